//! A triangle with a number.

use sweepkit_arrange::{Border, Triangle};

#[derive(Clone, Copy)]
pub(crate) struct Keyed {
    pub corners: [u32; 3],
    pub key: u32,
}

impl Triangle for Keyed {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn part(&self, corners: [u32; 3], _: [[f64; 3]; 3], _: [Border; 3]) -> Self {
        Self { corners, ..*self }
    }
}
