//! The scaffold's points on an integer grid, where orientation tests are exact.
//!
//! The swept volume is closed, so sheets that touch belong together. For these tests alone each point is
//! therefore taken a hair outward, by an amount of its own that leaves no four points in a plane. The result is
//! solved on the exact surfaces afterwards and keeps nothing of it.

use std::hash::BuildHasher;

use sweepkit_geometry::{Aabb, Point, Vector};
use sweepkit_topology::Scaffold;

pub(crate) type Cell = [i64; 3];

/// The largest coordinate. Determinants of differences of twice this still fit in 128 bits.
pub(crate) const EXTENT: i64 = 1 << 39;

/// Six times the signed volume: positive if `point` is in front of the anticlockwise `triangle`.
pub(crate) fn height(triangle: [Cell; 3], point: Cell) -> f64 {
    let from = |to: Cell| [0, 1, 2].map(|axis| i128::from(to[axis] - triangle[0][axis]));
    let (a, b, c) = (from(triangle[1]), from(triangle[2]), from(point));
    ((a[1] * b[2] - a[2] * b[1]) * c[0] + (a[2] * b[0] - a[0] * b[2]) * c[1] + (a[0] * b[1] - a[1] * b[0]) * c[2])
        as f64
}

/// The barycentric coordinates at which the line through two points meets a triangle, if it does.
pub(crate) fn pierce(triangle: [Cell; 3], [from, to]: [Cell; 2]) -> Option<[f64; 3]> {
    let weights = [0, 1, 2].map(|corner| height([from, to, triangle[(corner + 1) % 3]], triangle[(corner + 2) % 3]));
    let total: f64 = weights.iter().sum();
    weights.iter().all(|weight| weight * total > 0.0).then(|| weights.map(|weight| weight / total))
}

pub(crate) fn cells(scaffold: &Scaffold) -> Vec<Cell> {
    let hair = 0.02 * scaffold.funnel().scales().resolution;
    let mut lifts = vec![[(Vector::zeros(), 0.0_f64); 2]; scaffold.points.len()];
    for facet in &scaffold.facets {
        let (points, time) = (scaffold.triangle(facet), facet.sheet.pass() as f64);
        let (pass, passes) = (&scaffold.funnel().passes()[facet.sheet.pass()], scaffold.funnel().passes().len() as f64);
        for corner in 0..3 {
            let angle = (points[(corner + 1) % 3] - points[corner]).angle(&(points[(corner + 2) % 3] - points[corner]));
            // Sheets that coincide are stacked by time and source, so that their facets seldom cross.
            let time = (time + facet.sites[corner].progress / pass.length()) / passes;
            let rank = 1.5 + 2.0 * time + 0.5 * scatter(rustc_hash::FxBuildHasher.hash_one(facet.sheet));
            // A buried sheet may lie on a visible one and cancel it. It has to clear that one's chords.
            let amount = if facet.buried { 8.0 * hair + 2.0 * scaffold.sag(facet) } else { rank * hair };
            let lift = &mut lifts[facet.corners[corner] as usize][usize::from(facet.buried)];
            *lift = (lift.0 + facet.facing() * angle, lift.1.max(amount));
        }
    }
    let moved = |(index, point): (usize, &Point)| {
        let scatter = Vector::from_fn(|axis, _| scatter(3 * index as u64 + axis as u64));
        let lift = |(direction, amount): (Vector, f64)| direction.try_normalize(1e-9).unwrap_or_default() * amount;
        point + lift(lifts[index][0]) + lift(lifts[index][1]) + scatter * (0.02 * hair)
    };
    let points: Vec<Point> = scaffold.points.iter().enumerate().map(moved).collect();
    let bounds = Aabb::of(points.iter().copied());
    let scale = 1.99 * EXTENT as f64 / (bounds.max - bounds.min).max();
    points
        .iter()
        .map(|point| ((point - bounds.center()) * scale).map(|coordinate| coordinate.round() as i64).into())
        .collect()
}

/// A number between −1 and 1 that depends on `index` alone.
fn scatter(index: u64) -> f64 {
    let mut bits = index.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    for _ in 0..2 {
        bits = (bits ^ (bits >> 31)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    }
    (bits as i64) as f64 / i64::MAX as f64
}
