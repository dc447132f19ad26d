//! A triangle of the gathered operands. Nearly all are whole, and take little room.

use crate::{Border, Piece, Triangle};

#[derive(Clone)]
pub(crate) struct Gathered {
    pub corners: [u32; 3],
    pub operand: u32,
    pub triangle: u32,
    /// The part of that triangle which it is, if it was split. The corners of this are not kept up.
    part: Option<Box<Piece>>,
}

impl Gathered {
    pub fn whole(corners: [u32; 3], operand: u32, triangle: u32) -> Self {
        Self { corners, operand, triangle, part: None }
    }

    pub fn piece(&self) -> Piece {
        let Self { corners, operand, triangle, .. } = *self;
        let whole = Piece { corners, operand, triangle, weights: Piece::WHOLE, borders: [0, 1, 2].map(Border::Side) };
        self.part.as_deref().map_or(whole, |&part| Piece { corners, ..part })
    }
}

impl Triangle for Gathered {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], borders: [Border; 3]) -> Self {
        Self { corners, part: Some(Box::new(self.piece().part(corners, weights, borders))), ..*self }
    }
}
