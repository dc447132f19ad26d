//! The boundary of the space round which nothing winds, made patch by patch from the triangles near it.
//!
//! Every test is exact, and a triangle has the same places in each portion. So two portions cut it alike, and their
//! patches meet side to side.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_geometry::Point;

use crate::crossings::Crossings;
use crate::exposed::{Exposure, facing_twins};
use crate::gathered::Gathered;
use crate::grid::{GridPoint, mixed};
use crate::joint::Joint;
use crate::shard::{Shard, settled, shards};
use crate::{ArrangeError, Polyhedron, Triangle};

/// Some triangles of closed surfaces whose winding number is nowhere negative, with all others that meet them.
///
/// Any triangle may be missing that does not touch the space round which nothing winds. If that space is unbounded,
/// like the outside of a union, so is the result's inside. A solid to be cut goes in turned inside out.
#[derive(Clone, Debug, Default)]
pub struct Portion {
    /// The points.
    pub points: Vec<Point>,
    /// The place of each on the [`Grid`](crate::Grid) of the whole, with its offset.
    pub places: Vec<GridPoint>,
    /// Indices of points, anticlockwise from the side with the lower winding number.
    pub triangles: Vec<[u32; 3]>,
    /// How many triangles, from the first, belong to this portion and to no other.
    pub own: usize,
}

/// The part of a boundary that one [`Portion`] has made.
#[derive(Clone, Debug)]
pub struct Patch<T> {
    /// A side that is joined to none is its own twin.
    open: Polyhedron<T>,
    /// Each side that another patch may have the twin of.
    rim: Vec<Seam<u64>>,
}

/// A side, with what it has in common with its twin alone.
#[derive(Clone, Copy, Debug)]
struct Seam<K> {
    ends: [K; 2],
    /// The facet that it is in, and the one beyond.
    facets: [K; 2],
    side: u32,
}

impl Portion {
    /// The parts of its own triangles that may be on the boundary, turned over so that they face away from the space
    /// that they bound. `make` gets the corners of each, and the index of the triangle that it is a part of.
    ///
    /// # Errors
    /// If an index is out of range, or too many triangles cross.
    pub fn exposed<T: Triangle>(self, make: impl Fn([u32; 3], u32) -> T) -> Result<Patch<T>, ArrangeError> {
        self.exposed_within(usize::MAX, make)
    }

    /// As [`exposed`](Self::exposed), with a limit on the mean square of the number of triangles that cross one.
    ///
    /// # Errors
    /// Also [`ArrangeError::Crowded`] if it is over `crowd`.
    pub fn exposed_within<T: Triangle>(
        self,
        crowd: usize,
        make: impl Fn([u32; 3], u32) -> T,
    ) -> Result<Patch<T>, ArrangeError> {
        let Self { points, places, triangles, own } = self;
        if places.len() != points.len() || triangles.iter().flatten().any(|&corner| corner as usize >= points.len()) {
            return Err(ArrangeError::Malformed);
        }
        let own = own.min(triangles.len()) as u32;
        let pieces = triangles.iter().zip(0..).map(|(&corners, index)| Gathered::whole(corners, 0, index));
        let whole = Polyhedron { points, twins: facing_twins(&triangles, &places), triangles: pieces.collect() };
        let crossings = Crossings::new(&whole, &places, crowd.saturating_mul(triangles.len()))?;
        let exposure = Exposure::new(&crossings, own);
        let shards: Vec<Shard> =
            (0..own).into_par_iter().flat_map_iter(|at| shards(&crossings, &exposure, at)).collect();
        let (mut open, mut seams) = (Polyhedron { points: vec![], triangles: vec![], twins: vec![] }, Vec::new());
        let (mut joints, mut numbers) = (Vec::new(), FxHashMap::default());
        for (facet, corners, beyond) in shards {
            let [a, b, c] = corners.map(|(joint, weights)| {
                *numbers.entry(joint).or_insert_with(|| {
                    open.points.push(settled(&whole, facet, joint, weights));
                    joints.push(joint);
                    joints.len() as u32 - 1
                })
            });
            open.triangles.push(make([a, c, b], facet));
            for (ends, beyond) in [([a, c], beyond[2]), ([c, b], beyond[1]), ([b, a], beyond[0])] {
                seams.push(Seam { ends, facets: [facet, beyond], side: seams.len() as u32 });
            }
        }
        open.twins = (0..seams.len() as u32).collect();
        let (outer, inner): (Vec<_>, Vec<_>) = seams.into_iter().partition(|seam| seam.facets[1] >= own);
        pair(inner, &mut open.twins);
        let named = |Seam { ends, facets, side }: Seam<u32>| Seam {
            ends: ends.map(|end| name(&crossings, joints[end as usize])),
            facets: facets.map(|facet| name(&crossings, Joint::Triple([facet; 3]))),
            side,
        };
        Ok(Patch { open, rim: outer.into_iter().map(named).collect() })
    }
}

impl<T: Triangle> Patch<T> {
    /// The ends of the sides at which its largest connected part is open.
    pub fn gaps(&self) -> Vec<[Point; 2]> {
        let largest = self.open.parts().into_iter().max_by_key(Vec::len).unwrap_or_default();
        let sides = largest.into_iter().flat_map(|index| 3 * index..3 * index + 3);
        let open = sides.filter(|&side| self.open.twins[side as usize] == side);
        open.map(|side| self.open.ends(side).map(|end| self.open.points[end as usize])).collect()
    }

    /// The closed surfaces that some patches make together. The whole boundary is among them. Any other lies where the
    /// winding number is positive, and only a test of a point can tell.
    pub fn join(patches: Vec<Self>) -> Polyhedron<T> {
        let (mut whole, mut rims) = (Polyhedron { points: vec![], triangles: vec![], twins: vec![] }, Vec::new());
        for Self { open, rim } in patches {
            let (first_point, first_side) = (whole.points.len() as u32, whole.twins.len() as u32);
            whole.points.extend(open.points);
            whole.twins.extend(open.twins.iter().map(|&twin| twin + first_side));
            whole.triangles.extend(open.triangles.into_iter().map(|mut triangle| {
                (0..3).for_each(|corner| triangle.set_corner(corner, triangle.corners()[corner] + first_point));
                triangle
            }));
            rims.extend(rim.into_iter().map(|seam| Seam { side: seam.side + first_side, ..seam }));
        }
        pair(rims, &mut whole.twins);
        whole.remove_open(whole.parts());
        whole.number_fans();
        whole
    }
}

/// Makes twins of the sides that belong together.
fn pair<K: Copy + Ord + Send>(mut seams: Vec<Seam<K>>, twins: &mut [u32]) {
    let sorted = |[one, other]: [K; 2]| [one.min(other), one.max(other)];
    let key = |seam: &Seam<K>| (sorted(seam.ends), sorted(seam.facets));
    seams.par_sort_unstable_by_key(|seam| (key(seam), seam.ends[0], seam.side));
    for group in seams.chunk_by(|a, b| key(a) == key(b)) {
        let (rising, falling) = group.split_at(group.partition_point(|seam| seam.ends[0] < seam.ends[1]));
        for (one, other) in rising.iter().zip(falling) {
            (twins[one.side as usize], twins[other.side as usize]) = (other.side, one.side);
        }
    }
}

/// A number that depends on the places of all that makes a joint, and not on their order.
fn name(crossings: &Crossings, joint: Joint) -> u64 {
    fn of_all<const N: usize>(names: [u64; N]) -> u64 {
        mixed(names.into_iter().fold(0, u64::wrapping_add))
    }
    let of_point =
        |point: u32| crossings.cells[point as usize].iter().fold(0, |name, &x| mixed(name ^ x as i64 as u64));
    let of_facet = |facet: u32| of_all(crossings.facet(facet).corners.map(of_point));
    match joint {
        Joint::Point(point) => of_point(point),
        Joint::Piercing(side, facet) => of_all([of_all(crossings.whole.ends(side).map(of_point)), of_facet(facet)]),
        Joint::Triple(facets) => of_all(facets.map(of_facet)),
    }
}
