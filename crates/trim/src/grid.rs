//! An integer grid, on which orientation tests are exact.

use sweepkit_geometry::{Aabb, Point};

/// Whole numbers, which floating point holds exactly.
pub(crate) type Cell = [f64; 3];

/// The largest coordinate. Determinants of differences of twice this still fit in 128 bits.
pub(crate) const EXTENT: f64 = (1_i64 << 39) as f64;

/// Six times the signed volume: positive if `point` is in front of the anticlockwise `triangle`.
pub(crate) fn height(triangle: [Cell; 3], point: Cell) -> f64 {
    let from = |to: Cell| {
        let [x, y, z] = step(triangle[0], to);
        [i128::from(x as i64), i128::from(y as i64), i128::from(z as i64)]
    };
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
    /// A bound on the error of a height, per unit of the way from the first corner along the axes.
    error: f64,
}

impl Plane {
    #[inline]
    pub fn of(triangle: [Cell; 3]) -> Self {
        let (a, b) = (step(triangle[0], triangle[1]), step(triangle[0], triangle[2]));
        let (first, second) = ([a[1] * b[2], a[2] * b[0], a[0] * b[1]], [a[2] * b[1], a[0] * b[2], a[1] * b[0]]);
        let error = |axis: usize| 1e-15 * (first[axis].abs() + second[axis].abs());
        let normal = [first[0] - second[0], first[1] - second[1], first[2] - second[2]];
        Self { triangle, normal, error: error(0) + error(1) + error(2) }
    }

    /// Twice the triangle's area.
    pub fn area(&self) -> f64 {
        self.normal.iter().map(|part| part * part).sum::<f64>().sqrt()
    }

    /// The [`height`] of a point in floating point, and a bound on its error.
    #[inline]
    fn estimate(&self, point: Cell) -> (f64, f64) {
        let (c, n) = (step(self.triangle[0], point), &self.normal);
        (n[0] * c[0] + n[1] * c[1] + n[2] * c[2], self.error * (c[0].abs() + c[1].abs() + c[2].abs()))
    }

    /// Whether the corners of a triangle that are not `shared` surely all lie on one side. Most neighbours in a mesh
    /// do, so this has no branch.
    #[inline]
    pub fn clears(&self, triangle: &[Cell; 3], shared: [bool; 3]) -> bool {
        let (mut above, mut below) = (true, true);
        for (&corner, is_shared) in triangle.iter().zip(shared) {
            let (volume, bound) = self.estimate(corner);
            above &= is_shared | (volume > bound);
            below &= is_shared | (volume < -bound);
        }
        above | below
    }

    #[inline]
    pub fn side(&self, point: Cell) -> i8 {
        let (volume, bound) = self.estimate(point);
        let volume = if volume.abs() >= bound { volume } else { height(self.triangle, point) };
        i8::from(volume > 0.0) - i8::from(volume < 0.0)
    }
}

#[inline]
fn step(from: Cell, to: Cell) -> [f64; 3] {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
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
    let scale = 1.99 * EXTENT / (bounds.max - bounds.min).max();
    let center = bounds.center();
    // Adding this rounds away the fraction.
    let shift = 1.5 * (1_i64 << 52) as f64;
    points.iter().map(|point| ((point - center) * scale).map(|x| (x + shift) - shift).into()).collect()
}
