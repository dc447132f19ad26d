//! Least squares whose normal equations are banded, by Cholesky's method.

use crate::Vector;

pub(super) struct Banded {
    /// How far left of the diagonal a row reaches.
    reach: usize,
    /// Each row from `reach` places left of the diagonal up to it.
    entries: Vec<f64>,
    targets: Vec<Vector>,
}

impl Banded {
    pub fn new(count: usize, reach: usize) -> Banded {
        Banded { reach, entries: vec![0.0; count * (reach + 1)], targets: vec![Vector::zeros(); count] }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.reach + column
    }

    /// Asks that the sum of the unknowns, given by rising index with their factors, be zero.
    pub fn penalize(&mut self, terms: &[(usize, f64)]) {
        for (i, &(row, a)) in terms.iter().enumerate() {
            for &(column, b) in &terms[..=i] {
                let index = self.index(row, column);
                self.entries[index] += a * b;
            }
        }
    }

    /// Adds normal equations in the unknowns `indices`, which rise. Only their lower triangle is read.
    pub fn add<const N: usize>(&mut self, indices: &[usize; N], matrix: &[[f64; N]; N], targets: &[Vector; N]) {
        for (i, &row) in indices.iter().enumerate() {
            self.targets[row] += targets[i];
            for (&column, entry) in indices[..=i].iter().zip(&matrix[i]) {
                let index = self.index(row, column);
                self.entries[index] += entry;
            }
        }
    }

    /// The unknowns, unless the equations leave some undetermined.
    pub fn solve(mut self) -> Option<Vec<Vector>> {
        let count = self.targets.len();
        for row in 0..count {
            let first = row.saturating_sub(self.reach);
            let start = self.index(row, first);
            let (above, rest) = self.entries.split_at_mut(start);
            let own = &mut rest[..=row - first];
            let mut target = self.targets[row];
            for (k, column) in (first..row).enumerate() {
                let other = &above[(column + 1) * self.reach + first..][..=k];
                own[k] = (own[k] - dot(&own[..k], &other[..k])) / other[k];
                target -= self.targets[column] * own[k];
            }
            let pivot = own[row - first] - dot(&own[..row - first], &own[..row - first]);
            own[row - first] = (pivot > 0.0).then(|| pivot.sqrt())?;
            self.targets[row] = target / own[row - first];
        }
        for row in (0..count).rev() {
            let value = self.targets[row] / self.entries[self.index(row, row)];
            self.targets[row] = value;
            for column in row.saturating_sub(self.reach)..row {
                let factor = self.entries[self.index(row, column)];
                self.targets[column] -= value * factor;
            }
        }
        Some(self.targets)
    }
}

/// Sums in eight lanes, which the compiler turns into vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for i in 0..8 {
            lanes[i] += a[i] * b[i];
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
