//! The triangles within the exposed outlines of a facet.

use smallvec::SmallVec;
use sweepkit_geometry::Point;

use crate::crossings::Crossings;
use crate::exposed::Exposure;
use crate::gathered::Gathered;
use crate::joint::{Joint, locate};
use crate::polygon::{Ear, triangulate};
use crate::{NONE, Piece, Polyhedron};

/// How often a joint is taken onto each of its facets.
const ROUNDS: usize = 2;
/// A triangle has a plane if the sine of an angle of it is over this.
const SURE: f64 = 1e-9;

/// A triangle within a facet: its corners with their barycentric coordinates, and the facet beyond each side.
pub(crate) type Shard = (u32, [(Joint, [f64; 3]); 3], [u32; 3]);

pub(crate) fn shards(crossings: &Crossings, exposure: &Exposure, facet: u32) -> SmallVec<[Shard; 2]> {
    if crossings.crossers(facet).is_empty() {
        let twins = [0, 1, 2].map(|corner| crossings.whole.twins[3 * facet as usize + corner]);
        let corners = [0, 1, 2].map(|at| (Joint::Point(crossings.facet(facet).corners[at]), Piece::WHOLE[at]));
        return (!twins.contains(&NONE)).then(|| (facet, corners, twins.map(|twin| twin / 3))).into_iter().collect();
    }
    let rings = exposure.rings(facet);
    let mut joints = SmallVec::<[Joint; 8]>::from_iter(rings.iter().map(|brink| brink.joints[0]));
    joints.sort_unstable();
    let number = |joint: Joint| joints.partition_point(|&other| other < joint) as u32;
    let ends = SmallVec::<[[u32; 2]; 8]>::from_iter(rings.iter().map(|brink| brink.joints.map(number)));
    let places = SmallVec::<[[f64; 3]; 8]>::from_iter(rings.iter().map(|at| locate(crossings, facet, at.joints[0])));
    let shard = |(corners, outer): Ear| {
        let beyond = outer.map(|brink| brink.map_or(facet, |brink| rings[brink].beyond));
        (facet, corners.map(|at| (rings[at].joints[0], places[at])), beyond)
    };
    triangulate(&ends, &places, crossings.plane(facet).triangle, true).into_iter().map(shard).collect()
}

/// Where a joint of a facet is without offsets: on that facet, and then taken onto each that makes the joint in turn.
pub(crate) fn settled(whole: &Polyhedron<Gathered>, facet: u32, joint: Joint, weights: [f64; 3]) -> Point {
    let facets = match joint {
        Joint::Point(point) => return whole.points[point as usize],
        Joint::Piercing(side, pierced) => [side / 3, whole.twins[side as usize] / 3, pierced],
        Joint::Triple(facets) => facets,
    };
    let onto = |point: Point, other: u32| {
        let (normal, corners) = (whole.area_vector(other), whole.triangle(other));
        let is_sure = normal.norm() > SURE * (corners[1] - corners[0]).norm() * (corners[2] - corners[0]).norm();
        if is_sure { point - normal * (normal.dot(&(point - corners[0])) / normal.norm_squared()) } else { point }
    };
    let [a, b, c] = whole.triangle(facet);
    [facets; ROUNDS].into_iter().flatten().fold(a + (b - a) * weights[1] + (c - a) * weights[2], onto)
}
