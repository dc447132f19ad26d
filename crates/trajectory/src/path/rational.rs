//! One span of a rational B-spline, with the four derivatives that a frame along it needs.

use std::sync::Arc;

use nalgebra::Vector4;

use crate::Vector;

#[derive(Clone, Debug)]
pub(crate) struct Rational {
    origin: Vector,
    /// Homogeneous coefficients about `origin`, in powers of `u - 0.5`.
    powers: Arc<[Vector4<f64>]>,
}

impl Rational {
    /// The span with these weighted control points and the twice `degree` knots about it, run from one parameter
    /// of `range` to the other.
    pub fn new(controls: &[(Vector, f64)], knots: &[f64], range: [f64; 2]) -> Self {
        let (degree, origin) = (controls.len() - 1, controls[0].0);
        let (middle, width) = (range[0].midpoint(range[1]), range[1] - range[0]);
        // De Boor's algorithm, on polynomials in place of points.
        let mut rows: Vec<Vec<Vector4<f64>>> =
            controls.iter().map(|&(point, weight)| vec![(point - origin).push(1.0) * weight]).collect();
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                let (low, high) = (knots[i - 1], knots[i + degree - level]);
                let mut blend = [&rows[i - 1][..], &[Vector4::zeros()]].concat();
                for power in 0..level {
                    let step = (rows[i][power] - rows[i - 1][power]) / (high - low);
                    blend[power] += step * (middle - low);
                    blend[power + 1] += step * width;
                }
                rows[i] = blend;
            }
        }
        Self { origin, powers: rows.swap_remove(degree).into() }
    }

    /// The point and its first four derivatives.
    pub fn derivatives(&self, u: f64) -> [Vector; 5] {
        let mut taylor = [Vector4::zeros(); 5];
        for coefficient in self.powers.iter().rev() {
            for order in (1..5).rev() {
                taylor[order] = taylor[order] * (u - 0.5) + taylor[order - 1];
            }
            taylor[0] = taylor[0] * (u - 0.5) + coefficient;
        }
        let mut quotient = [Vector::zeros(); 5];
        for order in 0..5 {
            let known: Vector = (0..order).map(|lower| quotient[lower] * taylor[order - lower].w).sum();
            quotient[order] = (taylor[order].xyz() - known) / taylor[0].w;
        }
        let [point, d1, d2, d3, d4] = quotient;
        [self.origin + point, d1, d2 * 2.0, d3 * 6.0, d4 * 24.0]
    }
}
