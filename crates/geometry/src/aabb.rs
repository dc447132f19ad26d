//! Axis-aligned boxes.

use std::borrow::Borrow;

use serde::{Deserialize, Serialize};

use crate::{Point, Pose, Vector};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aabb {
    /// The least of each coordinate.
    pub min: Point,
    /// The greatest of each coordinate.
    pub max: Point,
}

impl Aabb {
    /// The box that holds nothing and overlaps nothing.
    pub const EMPTY: Aabb = Aabb {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The smallest box around `points`.
    pub fn of(points: impl IntoIterator<Item = impl Borrow<Point>>) -> Aabb {
        points.into_iter().fold(Aabb::EMPTY, |all, p| all.merged(&Aabb { min: *p.borrow(), max: *p.borrow() }))
    }

    /// This box with `margin` added on every side.
    pub fn grown(&self, margin: f64) -> Aabb {
        Aabb { min: self.min - Vector::repeat(margin), max: self.max + Vector::repeat(margin) }
    }

    /// The smallest box around both.
    #[inline]
    pub fn merged(&self, other: &Aabb) -> Aabb {
        let lesser = |axis: usize| if other.min[axis] < self.min[axis] { other.min[axis] } else { self.min[axis] };
        let greater = |axis: usize| if other.max[axis] > self.max[axis] { other.max[axis] } else { self.max[axis] };
        Aabb { min: Point::new(lesser(0), lesser(1), lesser(2)), max: Point::new(greater(0), greater(1), greater(2)) }
    }

    /// The part that lies in both. It holds nothing if they are apart.
    pub fn common(&self, other: &Aabb) -> Aabb {
        Aabb { min: self.min.sup(&other.min), max: self.max.inf(&other.max) }
    }

    /// A box around this one when it has been moved.
    #[inline]
    pub fn posed(&self, pose: &Pose) -> Aabb {
        let reach = pose.rotation.to_rotation_matrix().matrix().abs() * (self.max - self.min) / 2.0;
        let center = pose * self.center();
        Aabb { min: center - reach, max: center + reach }
    }

    /// The corners. The bits of an index say along which axes it is the greater.
    #[inline]
    pub fn corners(&self) -> [Point; 8] {
        std::array::from_fn(|bits| [0, 1, 2].map(|axis| [self.min, self.max][bits >> axis & 1][axis]).into())
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn overlaps(&self, other: &Aabb) -> bool {
        // Without branches, which a search of a hierarchy would mostly mispredict.
        let along = |axis: usize| (self.min[axis] <= other.max[axis]) & (other.min[axis] <= self.max[axis]);
        along(0) & along(1) & along(2)
    }

    /// Whether `other` lies within this box.
    pub fn contains(&self, other: &Aabb) -> bool {
        self.merged(other) == *self
    }

    /// The squared distance to `p`, which is zero inside.
    #[inline]
    pub fn distance_squared(&self, p: Point) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let gap = |axis: usize| larger(larger(self.min[axis] - p[axis], p[axis] - self.max[axis]), 0.0).powi(2);
        gap(0) + gap(1) + gap(2)
    }

    /// The middle.
    #[inline]
    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The distance between opposite corners, which is zero for the empty box.
    pub fn diagonal(&self) -> f64 {
        (self.max - self.min).sup(&Vector::zeros()).norm()
    }
}
