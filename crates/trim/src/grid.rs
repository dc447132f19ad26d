//! An integer grid, on which orientation tests are exact.

use sweepkit_geometry::{Aabb, Point};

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

/// The sign of [`height`], which floating point mostly settles.
pub(crate) fn side(triangle: [Cell; 3], point: Cell) -> i8 {
    let from = |to: Cell| [0, 1, 2].map(|axis| (to[axis] - triangle[0][axis]) as f64);
    let (a, b, c) = (from(triangle[1]), from(triangle[2]), from(point));
    let (mut volume, mut bound) = (0.0, 0.0);
    for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let (first, second) = (a[j] * b[k], a[k] * b[j]);
        volume += (first - second) * c[i];
        bound += (first.abs() + second.abs()) * c[i].abs();
    }
    let volume = if volume.abs() >= 1e-15 * bound { volume } else { height(triangle, point) };
    i8::from(volume > 0.0) - i8::from(volume < 0.0)
}

/// The barycentric coordinates at which the line through two points meets a triangle, if it does.
pub(crate) fn pierce(triangle: [Cell; 3], [from, to]: [Cell; 2]) -> Option<[f64; 3]> {
    let around = |corner: usize| ([from, to, triangle[(corner + 1) % 3]], triangle[(corner + 2) % 3]);
    let sign = |corner: usize| side(around(corner).0, around(corner).1);
    let first = sign(0);
    (first != 0 && sign(1) == first && sign(2) == first).then(|| {
        let weights = [0, 1, 2].map(|corner| height(around(corner).0, around(corner).1));
        weights.map(|weight| weight / weights.iter().sum::<f64>())
    })
}

/// The cells of some points, on the finest grid that holds them all.
pub(crate) fn cells(points: &[Point]) -> Vec<Cell> {
    let bounds = Aabb::of(points);
    let scale = 1.99 * EXTENT as f64 / (bounds.max - bounds.min).max();
    let cell = |point: &Point| ((point - bounds.center()) * scale).map(|coordinate| coordinate.round() as i64).into();
    points.iter().map(cell).collect()
}
