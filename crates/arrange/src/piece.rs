//! A triangle that knows which triangle of an operand it was cut from.

use sweepkit_geometry::Vector;

use crate::Triangle;

/// What a side of a part of a triangle lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Border {
    /// The whole triangle's side that starts at this corner.
    Side(u8),
    /// A line along which another triangle crosses.
    Crease,
    /// Nothing: it runs through the triangle.
    Inner,
}

/// A part of a triangle of an operand.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Indices of its points, anticlockwise from outside.
    pub corners: [u32; 3],
    /// The index of the operand.
    pub operand: u32,
    /// The index of the triangle in that.
    pub triangle: u32,
    /// The barycentric coordinates of each corner in that triangle. They run clockwise if the operand is subtracted.
    pub weights: [[f64; 3]; 3],
    /// What the side from each corner to the next lies on.
    pub borders: [Border; 3],
}

impl Piece {
    /// The weights of a triangle's own corners.
    pub const WHOLE: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
}

impl Triangle for Piece {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], borders: [Border; 3]) -> Self {
        let [a, b, c] = self.weights.map(Vector::from);
        let border = |border| if let Border::Side(side) = border { self.borders[usize::from(side)] } else { border };
        let weights = weights.map(|[x, y, z]| (a * x + b * y + c * z).into());
        Self { corners, weights, borders: borders.map(border), ..*self }
    }
}
