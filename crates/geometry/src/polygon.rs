//! Polygons in the parameters of a surface.

use crate::Uv;

/// Whether a closed polygon winds an odd number of times round a place.
pub fn encloses(polygon: &[Uv], p: Uv) -> bool {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let passing = sides.filter(|(a, b)| (a.y <= p.y) != (b.y <= p.y));
    passing.filter(|(a, b)| a.x + (b.x - a.x) * (p.y - a.y) / (b.y - a.y) > p.x).count() % 2 == 1
}
