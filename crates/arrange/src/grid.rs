//! An integer grid, on which orientation tests are exact.

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Point};

/// A place on a [`Grid`]: whole numbers, which floating point holds exactly.
pub type GridPoint = [f64; 3];

/// The largest coordinate. Determinants of differences of twice this still fit in 128 bits.
pub(crate) const EXTENT: f64 = (1_i64 << 39) as f64;

/// The most that a coordinate is scattered, in steps.
const SCATTER: f64 = 200.0;

/// [`exact_height`], rounded.
pub(crate) fn height(triangle: [GridPoint; 3], point: GridPoint) -> f64 {
    exact_height(triangle, point) as f64
}

/// Six times the signed volume: positive if `point` is in front of the anticlockwise `triangle`.
pub(crate) fn exact_height(triangle: [GridPoint; 3], point: GridPoint) -> i128 {
    let from = |to: GridPoint| {
        let [x, y, z] = step(triangle[0], to);
        [i128::from(x as i64), i128::from(y as i64), i128::from(z as i64)]
    };
    let (a, b, c) = (from(triangle[1]), from(triangle[2]), from(point));
    (a[1] * b[2] - a[2] * b[1]) * c[0] + (a[2] * b[0] - a[0] * b[2]) * c[1] + (a[0] * b[1] - a[1] * b[0]) * c[2]
}

/// The sign of [`height`], which floating point mostly settles.
#[inline]
pub(crate) fn side(triangle: [GridPoint; 3], point: GridPoint) -> i8 {
    Plane::of(triangle).side(point)
}

/// A triangle, prepared for asking the [`side`] of many points.
pub(crate) struct Plane {
    pub triangle: [GridPoint; 3],
    normal: [f64; 3],
    /// A bound on the error of a height, per unit of the way from the first corner along the axes.
    error: f64,
}

impl Plane {
    #[inline]
    pub fn of(triangle: [GridPoint; 3]) -> Self {
        let (a, b) = (step(triangle[0], triangle[1]), step(triangle[0], triangle[2]));
        let (first, second) = ([a[1] * b[2], a[2] * b[0], a[0] * b[1]], [a[2] * b[1], a[0] * b[2], a[1] * b[0]]);
        let error = |axis: usize| 1e-15 * (first[axis].abs() + second[axis].abs());
        let normal = [first[0] - second[0], first[1] - second[1], first[2] - second[2]];
        Self { triangle, normal, error: error(0) + error(1) + error(2) }
    }

    /// The [`height`] of a point in floating point, and a bound on its error.
    #[inline]
    pub fn estimate(&self, point: GridPoint) -> (f64, f64) {
        let (c, n) = (step(self.triangle[0], point), &self.normal);
        (n[0] * c[0] + n[1] * c[1] + n[2] * c[2], self.error * (c[0].abs() + c[1].abs() + c[2].abs()))
    }

    /// If it parts the corners of a triangle that are not `shared`, which of them lie in front. Each corner is one bit.
    #[inline]
    pub fn parts(&self, triangle: &[GridPoint; 3], shared: u8) -> Option<u8> {
        let (bound, mut above, mut below) = (self.error * 6.0 * EXTENT, 0, 0);
        for (corner, &point) in triangle.iter().enumerate() {
            let (volume, _) = self.estimate(point);
            (above, below) = (above | u8::from(volume > bound) << corner, below | u8::from(volume < -bound) << corner);
        }
        if above | below | shared != 0b111 {
            let is_above = |corner: &usize| shared >> corner & 1 == 0 && self.side(triangle[*corner]) > 0;
            above = (0..3).filter(is_above).map(|corner| 1 << corner).sum();
        }
        (above != 0 && above | shared != 0b111).then_some(above)
    }

    #[inline]
    pub fn side(&self, point: GridPoint) -> i8 {
        let (volume, bound) = self.estimate(point);
        let volume = if volume.abs() > bound { volume } else { height(self.triangle, point) };
        i8::from(volume > 0.0) - i8::from(volume < 0.0)
    }
}

#[inline]
fn step(from: GridPoint, to: GridPoint) -> [f64; 3] {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

/// Whether the line through two points meets a triangle.
pub(crate) fn pierces([a, b, c]: [GridPoint; 3], [from, to]: [GridPoint; 2]) -> bool {
    let first = side([from, to, b], c);
    first != 0 && side([from, to, c], a) == first && side([from, to, a], b) == first
}

/// The barycentric coordinates at which the line through two points meets a triangle.
pub(crate) fn piercing([a, b, c]: [GridPoint; 3], [from, to]: [GridPoint; 2]) -> [f64; 3] {
    let weights = [height([from, to, b], c), height([from, to, c], a), height([from, to, a], b)];
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

/// The finest grid that holds a box. Tests on its points are exact.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    center: Point,
    scale: f64,
    /// Coordinates are multiples of this.
    step: f64,
}

impl Grid {
    /// The grid for points within `bounds`.
    pub fn over(bounds: &Aabb) -> Self {
        let scale = 1.99 * EXTENT / (bounds.max - bounds.min).max().max(f64::EPSILON);
        Self { center: bounds.center(), scale, step: 1.0 }
    }

    /// The place of a point, moved by some 10⁻¹⁰ of the grid's extent so that no four with different keys lie in a
    /// plane.
    #[inline]
    pub fn place(&self, point: Point, key: u64) -> GridPoint {
        let noise =
            |axis: usize| (mixed(key.wrapping_mul(3).wrapping_add(axis as u64)) as i64) as f64 / i64::MAX as f64;
        let coordinate =
            |axis: usize| (point[axis] - self.center[axis]) * self.scale + SCATTER * self.step * noise(axis);
        [0, 1, 2].map(|axis| ((coordinate(axis) / self.step) as i64) as f64 * self.step)
    }

    /// The most that [`place`](Self::place) moves a point.
    pub fn scatter(&self) -> f64 {
        1.75 * SCATTER * self.step / self.scale
    }

    /// Whether a place is on the side from which a triangle is anticlockwise.
    #[inline]
    pub fn is_in_front(triangle: [GridPoint; 3], place: GridPoint) -> bool {
        side(triangle, place) > 0
    }
}

/// The places of some points on the finest grid that holds them all. Coordinates are multiples of three, which puts the
/// middle of a triangle on the grid too.
pub(crate) fn scattered(points: &[Point]) -> Vec<GridPoint> {
    let grid = Grid { step: 3.0, ..Grid::over(&Aabb::of(points)) };
    points.par_iter().enumerate().with_min_len(1000).map(|(index, &point)| grid.place(point, index as u64)).collect()
}

/// Bits that look random, and depend on `key` alone.
#[inline]
pub(crate) fn mixed(key: u64) -> u64 {
    let mut bits = key.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    for _ in 0..2 {
        bits = (bits ^ (bits >> 31)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    }
    bits
}
