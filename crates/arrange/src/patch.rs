//! An arrangement that is too large for one piece of work, made patch by patch.
//!
//! Every test is exact, and a triangle has the same places in each portion. So where two portions agree on the winding
//! numbers round a triangle, they cut it alike, and their patches meet side to side.

use rayon::prelude::*;
use sweepkit_geometry::Point;

use crate::crossings::Crossings;
use crate::grid::{Grid, GridPoint, mixed};
use crate::outline::{self, Joint};
use crate::windings::Windings;
use crate::{ArrangeError, NONE, Piece, Polyhedron, Triangle, ahead};

/// Closed operands that agree with those of a larger arrangement near some of their triangles.
#[derive(Clone, Debug, Default)]
pub struct Portion {
    /// The points.
    pub points: Vec<Point>,
    /// The place of each on the [`Grid`] of the whole, with its offset.
    pub places: Vec<GridPoint>,
    /// The corners of each triangle, and the index of its operand. A side that this portion shares with another must
    /// be that of two triangles only.
    pub triangles: Vec<([u32; 3], u32)>,
    /// How many triangles, from the first, belong to this portion and to no other.
    pub own: usize,
}

/// The part of a boundary that one [`Portion`] has made.
#[derive(Clone, Debug)]
pub struct Patch<T> {
    /// A side that is joined to none has no twin.
    open: Polyhedron<T>,
    /// Each such side, after the names that its ends have in all patches.
    rim: Vec<([u64; 2], u32)>,
}

impl Portion {
    /// As [`arrange`](crate::arrange), for the portion's own triangles. Each piece goes through `convert`.
    ///
    /// # Errors
    /// If the operands are malformed or not closed, or too many triangles cross.
    pub fn arrange<const N: usize, T: Triangle>(
        self,
        rule: impl Fn([i32; N]) -> bool + Sync,
        convert: impl Fn(&Piece) -> T,
    ) -> Result<Patch<T>, ArrangeError> {
        let Self { points, mut places, triangles, own } = self;
        let fits = |&(corners, operand): &([u32; 3], u32)| {
            (operand as usize) < N && corners.iter().all(|&corner| (corner as usize) < points.len())
        };
        if places.len() != points.len() || !triangles.iter().all(fits) {
            return Err(ArrangeError::Malformed);
        }
        let pieces =
            triangles.iter().zip(0..).map(|(&(corners, operand), index)| Piece::whole(corners, operand, index));
        let mut whole = Polyhedron::new(points, pieces.collect())?;
        whole.cancel_opposites();
        for ends in whole.part_shared_sides() {
            places.push(Grid::between(ends.map(|end| places[end as usize]), places.len() as u64));
        }
        let crossings = Crossings::new(&whole, &places, usize::MAX)?;
        let is_own = |piece: &Piece| (piece.triangle as usize) < own;
        let filling = outline::fill(&crossings, &Windings::new(&crossings, &rule), is_own);
        let mut joints = Vec::from_iter((0..filling.points.len() as u32).map(Joint::Point));
        filling.numbers.iter().for_each(|(&joint, &number)| joints[number as usize] = joint);
        let triangles = Vec::from_iter(filling.pieces.iter().map(convert));
        let mut open = Polyhedron { twins: vec![NONE; 3 * triangles.len()], points: filling.points, triangles };
        let sides = Vec::from_iter((0..open.twins.len() as u32).map(|side| (open.ends(side), side)));
        let named = |(ends, side): ([u32; 2], u32)| (ends.map(|end| name(&crossings, joints[end as usize])), side);
        let rim = pair(sides, &mut open.twins).into_iter().map(named).collect();
        Ok(Patch { open, rim })
    }
}

impl<T: Triangle> Patch<T> {
    /// The closed surfaces that some patches make together. Those that have a rim are left out.
    pub fn join(patches: Vec<Self>) -> Polyhedron<T> {
        let (mut whole, mut rims) = (Polyhedron { points: vec![], triangles: vec![], twins: vec![] }, Vec::new());
        for Self { open, rim } in patches {
            let (first_point, first_side) = (whole.points.len() as u32, whole.twins.len() as u32);
            whole.points.extend(open.points);
            whole.twins.extend(open.twins.iter().map(|&twin| twin.saturating_add(first_side)));
            whole.triangles.extend(open.triangles.into_iter().map(|mut triangle| {
                (0..3).for_each(|corner| triangle.set_corner(corner, triangle.corners()[corner] + first_point));
                triangle
            }));
            rims.extend(rim.into_iter().map(|(names, side)| (names, side + first_side)));
        }
        pair(rims, &mut whole.twins).into_iter().for_each(|(_, side)| whole.twins[side as usize] = side);
        let has_rim =
            |&index: &u32| (0..3).map(|steps| ahead(3 * index, steps)).any(|at| whole.twins[at as usize] == at);
        let lost: Vec<u32> = whole.parts().into_iter().filter(|part| part.iter().any(has_rim)).flatten().collect();
        whole.remove(lost);
        whole.number_fans();
        whole
    }
}

/// Makes twins of sides that run between the same ends in opposite ways, and returns the rest.
fn pair<K: Copy + Ord + Send>(mut sides: Vec<([K; 2], u32)>, twins: &mut [u32]) -> Vec<([K; 2], u32)> {
    let line = |[from, to]: [K; 2]| [from.min(to), from.max(to)];
    sides.par_sort_unstable_by_key(|&(ends, side)| (line(ends), ends[0], side));
    let mut rest = Vec::new();
    for group in sides.chunk_by(|a, b| line(a.0) == line(b.0)) {
        let (rising, falling) = group.split_at(group.partition_point(|([from, to], _)| from < to));
        for (&(_, one), &(_, other)) in rising.iter().zip(falling) {
            (twins[one as usize], twins[other as usize]) = (other, one);
        }
        rest.extend(rising.iter().skip(falling.len()).chain(falling.iter().skip(rising.len())));
    }
    rest
}

/// A number that depends on the places of all that makes a joint, and not on their order.
fn name(crossings: &Crossings, joint: Joint) -> u64 {
    fn of_all<const N: usize>(names: [u64; N]) -> u64 {
        mixed(names.into_iter().fold(0, u64::wrapping_add))
    }
    let of_point =
        |point: u32| crossings.cells[point as usize].iter().fold(0, |name, &x| mixed(name ^ x as i64 as u64));
    let of_facet = |facet: u32| of_all(crossings.piece(facet).corners.map(of_point));
    match joint {
        Joint::Point(point) => of_point(point),
        Joint::Piercing(side, facet) => of_all([of_all(crossings.whole.ends(side).map(of_point)), of_facet(facet)]),
        Joint::Triple(facets) => of_all(facets.map(of_facet)),
    }
}
