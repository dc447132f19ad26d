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
#[inline]
pub(crate) fn side(triangle: [Cell; 3], point: Cell) -> i8 {
    Plane::of(triangle).side(point)
}

/// A triangle, prepared for asking the [`side`] of many points.
pub(crate) struct Plane {
    pub triangle: [Cell; 3],
    normal: [f64; 3],
    /// For each part of the normal, a bound on the error that it brings into a height, per unit of length.
    errors: [f64; 3],
}

impl Plane {
    #[inline]
    pub fn of(triangle: [Cell; 3]) -> Self {
        let (a, b) = (step(triangle[0], triangle[1]), step(triangle[0], triangle[2]));
        let (first, second) = ([a[1] * b[2], a[2] * b[0], a[0] * b[1]], [a[2] * b[1], a[0] * b[2], a[1] * b[0]]);
        let error = |axis: usize| 1e-15 * (first[axis].abs() + second[axis].abs());
        let normal = [first[0] - second[0], first[1] - second[1], first[2] - second[2]];
        Self { triangle, normal, errors: [error(0), error(1), error(2)] }
    }

    #[inline]
    pub fn side(&self, point: Cell) -> i8 {
        let (c, n, e) = (step(self.triangle[0], point), &self.normal, &self.errors);
        let (volume, bound) =
            (n[0] * c[0] + n[1] * c[1] + n[2] * c[2], e[0] * c[0].abs() + e[1] * c[1].abs() + e[2] * c[2].abs());
        let volume = if volume.abs() >= bound { volume } else { height(self.triangle, point) };
        i8::from(volume > 0.0) - i8::from(volume < 0.0)
    }
}

#[inline]
fn step(from: Cell, to: Cell) -> [f64; 3] {
    [(to[0] - from[0]) as f64, (to[1] - from[1]) as f64, (to[2] - from[2]) as f64]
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
