//! A solid grown by a distance.
//!
//! Each triangle of the solid is carried out along its normals. The gaps that open over convex edges and vertices are
//! closed by pipes and spheres, and all others by walls down to the solid. That surface winds at least once round each
//! point within the distance, and round no other.

mod hull;
mod parallel;
mod sectors;

use sweepkit_arrange::{Operand, Triangle, arrange};
use sweepkit_brep::{Fineness, MOST_TRIANGLES, Solid};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::Aabb;

use self::hull::Hull;
use self::sectors::Sectors;
use crate::combine::unarranged;
use crate::lengths::Lengths;
use crate::{MESH_SHARE, lift_tiles, tile};

/// All points within `distance` of a solid, to within `tolerance`. Its edges and corners are round.
///
/// # Errors
/// If a length is not above zero, a sharp convex edge is neither a line nor a circle, a free-form face is hollow with a
/// radius under the distance, or the result fails its check.
pub fn grow(solid: &Solid, distance: f64, tolerance: f64, watch: &Watch) -> Result<Solid, SweepError> {
    if !(distance.is_finite() && distance > 0.0) {
        return Err(SweepError::bad_input(format!("a solid grows by a length above zero, not by {distance}")));
    }
    watch.begin(Stage::Envelope)?;
    let size = Aabb::of(&solid.sketch()?.0.points).grown(distance).diagonal();
    let lengths = Lengths::new(tolerance, size, solid.accuracy())?;
    // Half of the sag is the solid's own, and half that of an arc of the distance.
    let chord = MESH_SHARE * tolerance / 2.0;
    let step = (8.0 * chord / distance).sqrt().min(1.0);
    if 8.0 * std::f64::consts::PI / (step * step) > MOST_TRIANGLES as f64 / 4.0 {
        return Err(sweepkit_brep::BrepError::TooManyTriangles.into());
    }
    let mesh = solid.tessellate(&Fineness::chord(chord).with_angle(step))?;
    let hull = Hull::new(&Sectors::new(solid, &mesh, distance, step, &lengths)?)?;
    watch.begin(Stage::Trimming)?;
    let offsets = hull.normals.iter().map(|normal| normal * 2.0 * chord).collect();
    let operand =
        Operand { points: hull.points, triangles: hull.tiles.iter().map(Triangle::corners).collect(), offsets };
    let pieces = arrange([&operand], |[winding]| winding > 0).map_err(unarranged)?;
    let tiles =
        pieces.map(|piece| hull.tiles[piece.triangle as usize].part(piece.corners, piece.weights, piece.borders));
    let tiles = tile::cleaned(tiles, &lengths).ok_or_else(|| SweepError::bad_input("the solid encloses nothing"))?;
    let grown = lift_tiles(&tiles, &hull.carriers, &[], lengths, watch)?;
    match grown.sources.iter().find_map(|&carrier| hull.walls[carrier]) {
        Some(place) => Err(SweepError::unresolved("a corner or a hollow that cannot be grown", place)),
        None => Ok(grown.solid),
    }
}
