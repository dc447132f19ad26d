//! The part of a solid within a box.

use sweepkit_arrange::{Operand, arrange};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::Aabb;
use sweepkit_scaffold::unarranged;

use crate::Hull;
use crate::tidy::Widths;

/// The sides of a box by its [corners](Aabb::corners), anticlockwise from outside.
const SIDES: [[u32; 4]; 6] = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// That part, if there is one and a quarter of the triangles lie outside the box.
pub(crate) fn within(hull: &Hull, bounds: &Aabb, widths: Widths) -> Result<Option<Hull>, SweepError> {
    let count = hull.triangles.len();
    let outside = (0..count as u32).filter(|&index| !bounds.overlaps(&Aabb::of(hull.triangle(index)))).count();
    let own = Aabb::of(&hull.points);
    if 4 * outside < count || !bounds.overlaps(&own) {
        return Ok(None);
    }
    let corners = bounds.common(&own.grown(own.diagonal())).corners().to_vec();
    let sides = SIDES.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    let solid = Operand::grown(hull.points.clone(), hull.triangles.clone(), 0.0);
    let part =
        arrange([&solid, &Operand::grown(corners, sides, widths.hair)], |[solid, inside]| solid > 0 && inside > 0);
    let mut part = part.map_err(unarranged)?.map(|piece| piece.corners);
    widths.tidy(&mut part);
    Ok(Some(part).filter(|part| !part.triangles.is_empty()))
}
