//! The input of an arrangement, and how it is brought into general position.

use rayon::prelude::*;
use sweepkit_geometry::{Point, Vector};

use crate::gathered::Gathered;
use crate::grid::{self, GridPoint};
use crate::{ArrangeError, Polyhedron};

/// A closed set of triangles. It may cross itself, and have any number of parts.
#[derive(Clone, Debug, Default)]
pub struct Operand {
    /// The points.
    pub points: Vec<Point>,
    /// Indices of points, anticlockwise from the side with the lower winding number.
    pub triangles: Vec<[u32; 3]>,
    /// How far each point is moved while crossings are found, and then moved back. This decides what becomes of
    /// surfaces that lie on each other. It must be more than 10⁻⁸ of the extent of all operands to count.
    pub offsets: Vec<Vector>,
}

impl Operand {
    /// An operand that counts as grown by about `hair`, so that it joins what it touches.
    pub fn grown(points: Vec<Point>, triangles: Vec<[u32; 3]>, hair: f64) -> Self {
        let mut offsets = vec![Vector::zeros(); points.len()];
        for corners in triangles.iter().filter(|corners| corners.iter().all(|&at| (at as usize) < points.len())) {
            let [a, b, c] = corners.map(|corner| points[corner as usize]);
            let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
            for (corner, (first, second)) in corners.iter().zip([(b - a, c - a), (c - b, a - b), (a - c, b - c)]) {
                offsets[*corner as usize] += normal * first.angle(&second);
            }
        }
        offsets.iter_mut().for_each(|offset| *offset = offset.try_normalize(0.0).unwrap_or_default() * hair);
        Self { points, triangles, offsets }
    }

    fn is_well_formed(&self) -> bool {
        self.offsets.len() == self.points.len()
            && self.triangles.iter().flatten().all(|&corner| (corner as usize) < self.points.len())
            && self.points.iter().zip(&self.offsets).all(|(point, offset)| (point + offset).coords.sum().is_finite())
    }
}

/// All operands as one polyhedron in which no two triangles have two points in common but the ends of a side that joins
/// them, and the place of each point on the grid.
pub(crate) fn gather(operands: &[&Operand]) -> Result<(Polyhedron<Gathered>, Vec<GridPoint>), ArrangeError> {
    let (mut points, mut offsets, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
    for (operand, number) in operands.iter().zip(0..) {
        if !operand.is_well_formed() {
            return Err(ArrangeError::Malformed);
        }
        let first = points.len() as u32;
        let piece =
            |(index, corners): (usize, &[u32; 3])| Gathered::whole(corners.map(|at| first + at), number, index as u32);
        pieces.par_extend(operand.triangles.par_iter().enumerate().map(piece));
        points.extend(&operand.points);
        offsets.extend(&operand.offsets);
    }
    pieces.retain(|&Gathered { corners: [a, b, c], .. }| a != b && b != c && c != a);
    let mut whole = Polyhedron::new(points, pieces)?;
    whole.cancel_opposites();
    for [a, b] in whole.part_shared_sides() {
        let middle: Vector = offsets[a as usize] + offsets[b as usize];
        offsets.push(middle / 2.0);
    }
    let places: Vec<Point> = whole.points.iter().zip(offsets).map(|(point, offset)| point + offset).collect();
    let cells = grid::scattered(&places);
    Ok((whole, cells))
}
