//! A solid grown by a distance.
//!
//! Each triangle of the solid is carried out along its normals. The gaps that open over convex edges and vertices are
//! closed by pipes and spheres, and all others by walls down to the solid. That surface winds at least once round each
//! point within the distance, and round no other.

mod hull;
mod parallel;
mod sectors;

use std::f64::consts::PI;

use sweepkit_arrange::{Triangle, all_crossings, arrange};
use sweepkit_brep::{BrepError, Fineness, MOST_TRIANGLES, Solid};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::Aabb;
use sweepkit_scaffold::unarranged;

use self::hull::Hull;
use self::sectors::Sectors;
use crate::lengths::Lengths;
use crate::{MESH_SHARE, lift_tiles, tile};

/// The first mesh has this many times the chord that crossings need.
const COARSE: f64 = 40.0;
/// The most, in radians, that a normal turns from one point to the next.
const WIDEST_STEP: f64 = 0.3;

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
    let fine = MESH_SHARE * tolerance / 2.0;
    let covered = |chord: f64| {
        let steps = [chord, fine].map(|chord| (8.0 * chord / distance).sqrt().min(WIDEST_STEP));
        if 8.0 * PI / (steps[0] * steps[0]) > MOST_TRIANGLES as f64 / 4.0 {
            return Err(BrepError::TooManyTriangles.into());
        }
        let mesh = solid.tessellate(&Fineness::chord(chord).with_angle(steps[0]))?;
        let hull = Hull::new(&Sectors::new(solid, &mesh, distance, steps, &lengths)?)?;
        watch.begin(Stage::Trimming).map(|()| (hull.operand(2.0 * chord), hull))
    };
    // A hull that does not cross itself, even when grown by its sag, has every border exactly and need not be fine.
    let (mut operand, mut hull) = covered(COARSE * fine)?;
    if hull.walls.iter().any(Option::is_some) || !all_crossings(&operand, |_| false).unwrap_or(false) {
        (operand, hull) = covered(fine)?;
    }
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
