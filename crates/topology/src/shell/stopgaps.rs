//! The last resort: round a place that will not lift, the tiles themselves become faces.

use sweepkit_arrange::Polyhedron;
use sweepkit_geometry::{Vector, distance_to_triangle};
use sweepkit_scaffold::Spot;

use crate::shell::tile::Tile;

/// Marks the tiles that reach into some spots, and thins them by as much as the spots let them sag.
pub(super) fn mark(visible: &mut Polyhedron<Tile>, spots: &[Spot], narrowest: f64) {
    let Some(limit) = spots.iter().map(|spot| spot.limit).reduce(f64::min) else { return };
    let mut pending = Vec::from_iter(0..visible.triangles.len() as u32);
    while let Some(index) = pending.pop() {
        let corners = visible.triangle(index);
        let reached = spots.iter().filter(|spot| distance_to_triangle(spot.center, corners) <= spot.radius);
        let Some(radius) = reached.map(|spot| spot.radius).reduce(f64::min) else { continue };
        let (side, length) = Vector::from_fn(|side, _| (corners[(side + 1) % 3] - corners[side]).norm()).argmax();
        // A long tile gives up only its part by the spot.
        if length > radius {
            pending.extend(visible.split(3 * index + side as u32, 0.5).as_flattened());
        } else {
            visible.triangles[index as usize].is_stopgap = true;
        }
    }
    visible.remove_slivers(narrowest);
    visible.simplify(limit, |tile| (!tile.is_stopgap).then_some(tile.corners));
}
