//! The part of a solid within a box.

use sweepkit_brep::{FaceMesh, Solid, shapes};
use sweepkit_funnel::{SweepError, Watch};
use sweepkit_geometry::{Aabb, Pose};

use crate::combine;

/// It is worth having if it is rid of so many faces. Its new edges make a solid harder to sweep.
const FEWEST_FACES: usize = 8;

/// The part of `solid` within `bounds`, to within `tolerance`, unless few of its faces lie outside them, or all.
///
/// # Errors
/// As [`combine`].
pub fn clip(solid: &Solid, bounds: &Aabb, tolerance: f64, watch: &Watch) -> Result<Option<Solid>, SweepError> {
    let (sketch, chord) = solid.sketch()?;
    let extent = |face: &FaceMesh| Aabb::of(face.nodes.iter().map(|node| sketch.points[node.point as usize]));
    let outside = sketch.faces.iter().filter(|face| !bounds.overlaps(&extent(face).grown(chord))).count();
    if !(FEWEST_FACES..sketch.faces.len()).contains(&outside) {
        return Ok(None);
    }
    let (own, mut blocks) = (Aabb::of(&sketch.points), Vec::new());
    for axis in 0..3 {
        // Each reaches further than those before it, so that none are flush.
        let room = own.grown(own.diagonal() * 0.1 * (axis + 1) as f64);
        let (mut low, mut high) = (room, room);
        (low.max[axis], high.min[axis]) = (bounds.min[axis], bounds.max[axis]);
        for block in [low, high].into_iter().filter(|block| block.overlaps(&own)) {
            blocks.push(shapes::cuboid((block.max - block.min).into())?.transformed(&Pose::from(block.center())));
        }
    }
    Ok(Some(combine(&blocks, &[Pose::identity()], Some(solid), tolerance, watch)?.solid))
}
