//! Triangles that span a closed polygon in space.

use sweepkit_geometry::{Point, Vector};

/// The most corners of a polygon. The time to span one grows with their square.
pub(crate) const MOST_CORNERS: usize = 10_000;

/// The normal of a polygon times its area, as seen along that normal.
pub(crate) fn area_vector(points: &[Point], polygon: &[u32]) -> Vector {
    let arm = |corner: u32| points[corner as usize] - points[polygon[0] as usize];
    polygon.windows(2).map(|side| arm(side[0]).cross(&arm(side[1])) / 2.0).sum()
}

/// Triangles whose border is the polygon. They do not overlap if the polygon, seen along its normal, is simple.
pub(crate) fn span(points: &[Point], polygon: &[u32]) -> Vec<[u32; 3]> {
    if let &[a, b, c] = polygon {
        return vec![[a, b, c]];
    }
    let normal = area_vector(points, polygon);
    let turn = |a: u32, b: u32, c: u32| {
        let [a, b, c] = [a, b, c].map(|corner| points[corner as usize]);
        (b - a).cross(&(c - a)).dot(&normal)
    };
    let ear = |ring: &[u32], at: usize| [ring.len() - 1, 0, 1].map(|step| ring[(at + step) % ring.len()]);
    // An ear that holds any corner holds one that is not convex.
    let is_hollow = |[a, b, c]: &[u32; 3]| turn(*a, *b, *c) <= 0.0;
    let hollows = Vec::from_iter((0..polygon.len()).map(|at| ear(polygon, at)).filter(is_hollow).map(|ear| ear[1]));
    // Ears that hold no other corner come first, and among them the one with the shortest new side.
    let cost = |ring: &[u32], at: usize| {
        let [a, b, c] = ear(ring, at);
        let is_corner = |p: u32| [a, b, c].iter().any(|&corner| points[corner as usize] == points[p as usize]);
        let holds = |&p: &u32| turn(c, a, p) >= 0.0 && turn(a, b, p) >= 0.0 && turn(b, c, p) >= 0.0 && !is_corner(p);
        let is_blocked = turn(a, b, c) <= 0.0 || hollows.iter().any(holds);
        (is_blocked, (points[a as usize] - points[c as usize]).norm_squared().to_bits())
    };
    let mut ring = polygon.to_vec();
    let mut costs: Vec<_> = (0..ring.len()).map(|at| cost(&ring, at)).collect();
    let mut triangles = Vec::new();
    while let Some(at) = (0..ring.len()).min_by_key(|&at| costs[at]).filter(|_| ring.len() > 2) {
        triangles.push(ear(&ring, at));
        ring.remove(at);
        costs.remove(at);
        for beside in [at + ring.len() - 1, at].map(|beside| beside % ring.len()) {
            costs[beside] = cost(&ring, beside);
        }
    }
    triangles
}
