//! Least squares whose normal equations are banded, by Cholesky's method.

use wide::f64x4;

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
    pub fn add<const N: usize>(
        &mut self,
        indices: &[usize; N],
        entry: impl Fn(usize, usize) -> f64,
        target: impl Fn(usize) -> Vector,
    ) {
        for (i, &row) in indices.iter().enumerate() {
            self.targets[row] += target(i);
            for (j, &column) in indices[..=i].iter().enumerate() {
                let index = self.index(row, column);
                self.entries[index] += entry(i, j);
            }
        }
    }

    /// The unknowns, unless the equations leave some undetermined.
    pub fn solve(mut self) -> Option<Vec<Vector>> {
        let count = self.targets.len();
        // The reciprocals of the diagonal.
        let mut scales = Vec::with_capacity(count);
        for row in 0..count {
            let first = row.saturating_sub(self.reach);
            let start = self.index(row, first);
            let (above, rest) = self.entries.split_at_mut(start);
            let own = &mut rest[..=row - first];
            let other = |k: usize| &above[(first + k + 1) * self.reach + first..][..k];
            // Four columns at a time share the reading of this row.
            let whole = (row - first) / 4 * 4;
            for k in (0..whole).step_by(4) {
                let others = [other(k), other(k + 1), other(k + 2), other(k + 3)];
                for (step, sum) in dots(&own[..k], others).into_iter().enumerate() {
                    let sum = (k..k + step).fold(sum, |sum, near| sum + own[near] * others[step][near]);
                    own[k + step] = (own[k + step] - sum) * scales[first + k + step];
                }
            }
            for k in whole..row - first {
                own[k] = (own[k] - dot(&own[..k], other(k))) * scales[first + k];
            }
            let pivot = own[row - first] - dot(&own[..row - first], &own[..row - first]);
            own[row - first] = (pivot > 0.0).then(|| pivot.sqrt())?;
            scales.push(own[row - first].recip());
            let known: Vector = self.targets[first..row].iter().zip(&*own).map(|(target, &entry)| target * entry).sum();
            self.targets[row] = (self.targets[row] - known) * scales[row];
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

/// The products of `a`, whose length is a multiple of four, with the starts of four others.
#[inline]
fn dots(a: &[f64], others: [&[f64]; 4]) -> [f64; 4] {
    let [w, x, y, z] = others.map(|other| other[..a.len()].as_chunks::<4>().0);
    let mut sums = [f64x4::ZERO; 4];
    for ((((a, w), x), y), z) in a.as_chunks::<4>().0.iter().zip(w).zip(x).zip(y).zip(z) {
        for (sum, other) in sums.iter_mut().zip([w, x, y, z]) {
            *sum += f64x4::from_array(*a) * f64x4::from_array(*other);
        }
    }
    sums.map(|sum| sum.to_array().iter().sum())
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
