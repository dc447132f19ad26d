//! Small least-squares problems, solved without squaring their condition.

use nalgebra::{SMatrix, SVector};

/// A matrix of `N` columns, turned by one-sided Jacobi rotations until they are orthogonal.
pub(super) struct Singular<const N: usize> {
    rows: Vec<SVector<f64, N>>,
    turn: SMatrix<f64, N, N>,
}

impl<const N: usize> Singular<N> {
    pub fn of(rows: impl IntoIterator<Item = SVector<f64, N>>) -> Self {
        let mut matrix = Singular { rows: rows.into_iter().collect(), turn: SMatrix::identity() };
        // Convergence is quadratic and takes under ten sweeps. Every caller checks its result against the samples.
        for _ in 0..30 {
            let pairs = (0..N).flat_map(|j| (0..j).map(move |i| (i, j)));
            if pairs.filter(|&(i, j)| matrix.rotate(i, j)).count() == 0 {
                break;
            }
        }
        matrix
    }

    fn product(&self, i: usize, j: usize) -> f64 {
        self.rows.iter().map(|row| row[i] * row[j]).sum()
    }

    /// Makes two columns orthogonal, and tells whether they were not.
    fn rotate(&mut self, i: usize, j: usize) -> bool {
        let add = |(a, b, c): (f64, f64, f64), row: &SVector<f64, N>| {
            (a + row[i] * row[i], b + row[j] * row[j], c + row[i] * row[j])
        };
        let (a, b, c) = self.rows.iter().fold((0.0, 0.0, 0.0), add);
        let skew = c.abs() > 1e-15 * (a * b).sqrt() && a.min(b) > 1e-36 * a.max(b);
        if skew {
            let ratio = (b - a) / (2.0 * c);
            let tan = ratio.signum() / (ratio.abs() + ratio.hypot(1.0));
            let cos = 1.0 / tan.hypot(1.0);
            let turned = |x: f64, y: f64| (cos * (x - tan * y), cos * (tan * x + y));
            for row in &mut self.rows {
                (row[i], row[j]) = turned(row[i], row[j]);
            }
            for k in 0..N {
                (self.turn[(k, i)], self.turn[(k, j)]) = turned(self.turn[(k, i)], self.turn[(k, j)]);
            }
        }
        skew
    }

    /// The right singular vectors, from the one that the matrix shrinks most.
    pub fn vectors(&self) -> [SVector<f64, N>; N] {
        let mut order: [usize; N] = std::array::from_fn(|i| i);
        order.sort_by(|&i, &j| self.product(i, i).total_cmp(&self.product(j, j)));
        order.map(|i| self.turn.column(i).into_owned())
    }
}

/// The shortest x that best satisfies `row · x = value`. Directions weaker than `cutoff` of the strongest stay zero.
pub(super) fn least_squares<const N: usize>(equations: &[(SVector<f64, N>, f64)], cutoff: f64) -> SVector<f64, N> {
    let matrix = Singular::of(equations.iter().map(|equation| equation.0));
    let squares = SVector::<f64, N>::from_fn(|i, _| matrix.product(i, i));
    let pulls: SVector<f64, N> = matrix.rows.iter().zip(equations).map(|(row, equation)| row * equation.1).sum();
    let least = cutoff * cutoff * squares.max();
    matrix.turn * pulls.zip_map(&squares, |pull, square| if square > least { pull / square } else { 0.0 })
}
