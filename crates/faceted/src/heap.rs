//! Trims the faces of many pieces, most of which are buried, to the boundary of their union.

use std::cell::LazyCell;

use sweepkit_arrange::{ArrangeError, GridPoint, Locator, Operand, Patch, Polyhedron, Portion, arrange};
use sweepkit_geometry::{Aabb, Bvh, Point};

use crate::keyed::Keyed;

/// How many triangles of a closed surface are asked whether it is on the boundary.
const VOTES: usize = 5;

/// Closed triangles whose winding number is nowhere negative.
#[derive(Default)]
pub(crate) struct Heap {
    pub operand: Operand,
    /// The place of each point on a grid, with its offset.
    pub places: Vec<GridPoint>,
    /// The indices of the triangles that are not known to be buried.
    pub unburied: Vec<u32>,
    /// A point in or on each connected part of the union.
    pub witnesses: Vec<Point>,
}

impl Heap {
    pub fn triangle(&self, index: u32) -> [Point; 3] {
        self.operand.triangles[index as usize].map(|corner| self.operand.points[corner as usize])
    }

    /// The boundary, with the triangle that each part comes from as its key. `width` is more than any offset.
    ///
    /// It is `None` if the square of the number of triangles that cross one is over `crowd` in the mean.
    pub fn boundary(&self, width: f64, crowd: usize) -> Result<Option<Polyhedron<Keyed>>, ArrangeError> {
        let mut shown = self.unburied.clone();
        let patch = loop {
            let triangles = Vec::from_iter(shown.iter().map(|&index| self.operand.triangles[index as usize]));
            let (points, places) = (self.operand.points.clone(), self.places.clone());
            let make = |corners, index: u32| Keyed { corners, key: shown[index as usize] };
            let patch = match (Portion { points, places, own: triangles.len(), triangles }).exposed_within(crowd, make)
            {
                Err(ArrangeError::Crowded(_)) if crowd < usize::MAX => return Ok(None),
                patch => patch?,
            };
            // A triangle that is buried by less than the scatter of the grid may show, and leaves a gap if it is
            // missing.
            let (gaps, count) = (patch.gaps(), shown.len());
            let tree = Bvh::new(&Vec::from_iter(gaps.iter().map(|ends| Aabb::of(ends).grown(width))));
            let is_by_gap = |&index: &u32| tree.find(&Aabb::of(self.triangle(index)), |_| true).is_some();
            shown.extend((0..self.operand.triangles.len() as u32).filter(is_by_gap));
            shown.sort_unstable();
            shown.dedup();
            if shown.len() == count {
                break patch;
            }
        };
        let mut mesh = turned_over(Patch::join(vec![patch]));
        self.remove_buried(&mut mesh, width);
        let locator = Locator::of(&mesh);
        if self.witnesses.iter().all(|&point| locator.is_near(point, width) || locator.winding(point) > 0) {
            return Ok(Some(mesh));
        }
        let whole = arrange([&self.operand], |[winding]| winding > 0)?;
        Ok(Some(whole.map(|piece| Keyed { corners: piece.corners, key: piece.triangle })))
    }

    /// Removes the closed surfaces that have the union in front of them.
    fn remove_buried(&self, mesh: &mut Polyhedron<Keyed>, width: f64) {
        let all = 0..self.operand.triangles.len() as u32;
        let (locator, parts) =
            (LazyCell::new(|| Locator::new(all.map(|at| self.triangle(at)).collect())), mesh.parts());
        let is_covered = |&&index: &&u32| {
            let ([a, b, c], normal) = (mesh.triangle(index), mesh.area_vector(index).try_normalize(0.0));
            normal.is_none_or(|normal| locator.winding(a + ((b - a) + (c - a)) / 3.0 + normal * width) > 0)
        };
        let is_buried = |part: &Vec<u32>| {
            let mut largest = part.clone();
            let last = VOTES.min(part.len()) - 1;
            let area = |&index: &u32| mesh.area_vector(index).norm_squared();
            largest.select_nth_unstable_by(last, |a, b| area(b).total_cmp(&area(a)));
            // One place outside shows that the surface is on the boundary. It may be a narrow gap in most places.
            largest[..=last].iter().chain(part.iter().step_by(part.len() / VOTES + 1)).all(|index| is_covered(&index))
        };
        let buried = Vec::from_iter(parts.into_iter().filter(is_buried).flatten());
        mesh.remove(buried);
    }
}

fn turned_over(mut mesh: Polyhedron<Keyed>) -> Polyhedron<Keyed> {
    mesh.triangles.iter_mut().for_each(|triangle| triangle.corners.swap(1, 2));
    mesh.twins.iter_mut().for_each(|twin| *twin = *twin + 2 - 2 * (*twin % 3));
    mesh.twins.chunks_exact_mut(3).for_each(|twins| twins.swap(0, 2));
    mesh
}
