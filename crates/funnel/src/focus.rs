//! The part of a sweep that a caller needs.

use sweepkit_geometry::{Aabb, Point};

/// A box outside which a sweep does not matter, as that round the stock of a cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Focus {
    /// The box.
    pub world: Aabb,
    /// A box in the solid's frame round all that ever comes into it.
    pub body: Aabb,
}

impl Focus {
    /// Everything matters.
    pub const ALL: Self = {
        let all = Aabb { min: Aabb::EMPTY.max, max: Aabb::EMPTY.min };
        Self { world: all, body: all }
    };

    /// With a `margin` all round.
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        Self { world: self.world.grown(margin), body: self.body.grown(margin) }
    }

    /// Whether a point of the world matters.
    pub fn holds(&self, point: Point) -> bool {
        self.world.distance_squared(point) == 0.0
    }

    /// Whether the part of a sheet that a triangle stands for may matter. It bulges by less than half the triangle's
    /// size.
    pub fn is_near(&self, corners: [Point; 3]) -> bool {
        let bounds = Aabb::of(corners);
        self.world.overlaps(&bounds) || self.world.overlaps(&bounds.grown(0.5 * bounds.diagonal()))
    }
}
