//! Distances to triangles and segments.

use crate::{Point, Vector};

/// The distance from `p` to a triangle, which may be degenerate.
#[inline]
pub fn distance_to_triangle(p: Point, corners @ [a, b, c]: [Point; 3]) -> f64 {
    let weights = nearest_on_triangle(p, corners);
    (a - p + (b - a) * weights[1] + (c - a) * weights[2]).norm()
}

/// The barycentric coordinates of the point of a triangle that is nearest to `p`.
///
/// The triangle may be degenerate.
#[inline(always)]
pub fn nearest_on_triangle(p: Point, corners: [Point; 3]) -> [f64; 3] {
    let [a, b, c] = corners;
    let (ab, ac, ap) = (b - a, c - a, p - a);
    let normal = ab.cross(&ac);
    let area = normal.norm_squared();
    if area > 1e-24 * ab.norm_squared() * ac.norm_squared() {
        let (v, w) = (ap.cross(&ac).dot(&normal) / area, ab.cross(&ap).dot(&normal) / area);
        if v >= 0.0 && w >= 0.0 && v + w <= 1.0 {
            return [(1.0 - v - w).max(0.0), v, w];
        }
    }
    let mut best = (f64::INFINITY, [1.0, 0.0, 0.0]);
    for (i, j) in [(0, 1), (1, 2), (2, 0)] {
        let (side, offset) = (corners[j] - corners[i], p - corners[i]);
        let t = (offset.dot(&side) / side.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let distance = (offset - side * t).norm_squared();
        if distance < best.0 {
            let mut weights = [0.0; 3];
            (weights[i], weights[j]) = (1.0 - t, t);
            best = (distance, weights);
        }
    }
    best.1
}

/// The distance between two line segments, and the point of the second that is nearest to the first.
///
/// They may be parallel or have no length.
#[inline]
pub fn distance_between_segments([a, b]: [Point; 2], [c, d]: [Point; 2]) -> (f64, Point) {
    let (first, second, between) = (b - a, d - c, c - a);
    let share = |along: f64, whole: f64| if along > 0.0 { (along / whole).min(1.0) } else { 0.0 };
    let normal = first.cross(&second);
    let s = share(between.cross(&second).dot(&normal), normal.norm_squared());
    let t = share((first * s - between).dot(&second), second.norm_squared());
    let s = share((second * t + between).dot(&first), first.norm_squared());
    ((between + second * t - first * s).norm(), c + second * t)
}

/// Whether some direction shows two triangles to be more than `margin` apart. They may be degenerate.
pub fn triangles_are_apart(one: [Point; 3], other: [Point; 3], margin: f64) -> bool {
    let parts = |axis: Vector| {
        let [a, b] = [one, other].map(|corners| Vector::from(corners.map(|corner| (corner - one[0]).dot(&axis))));
        (a.min() - b.max()).max(b.min() - a.max()) > margin * axis.norm()
    };
    let [first, second] = [one, other].map(|[a, b, c]| [b - a, c - b, a - c]);
    let normals = [first, second].map(|sides| sides[0].cross(&sides[1]));
    let across = |sides: [Vector; 3]| sides.into_iter().any(|side| normals.iter().any(|at| parts(at.cross(&side))));
    normals.into_iter().any(parts)
        || across(first)
        || across(second)
        || first.iter().any(|a| second.iter().any(|b| parts(a.cross(b))))
}
