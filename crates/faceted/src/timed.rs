//! A triangle that knows when it was made.

use sweepkit_arrange::{Border, Triangle};

/// A triangle of the sweep of a [`Faceted`](crate::Faceted) solid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timed {
    /// Indices of its points, anticlockwise from outside.
    pub corners: [u32; 3],
    /// For each corner, about the time at which the solid touches it.
    pub times: [f32; 3],
}

impl Triangle for Timed {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn take_corner(&mut self, corner: usize, donor: &Self, donor_corner: usize) {
        (self.corners[corner], self.times[corner]) = (donor.corners[donor_corner], donor.times[donor_corner]);
    }

    fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], _: [Border; 3]) -> Self {
        let [a, b, c] = self.times;
        Self { corners, times: weights.map(|[_, y, z]| a + (b - a) * y as f32 + (c - a) * z as f32) }
    }
}
