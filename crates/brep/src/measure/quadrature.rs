//! Adaptive Gauss quadrature of the five integrals behind the mass properties.

use nalgebra::{Vector2, Vector5};

use crate::BrepError;

/// Area, volume and the volume's three first moments, in a frame in which the solid has about unit size.
pub type Moments = Vector5<f64>;

/// The five-point Gauss rule on -1..1.
const NODES: [f64; 5] =
    [-0.906_179_845_938_664, -0.538_469_310_105_683, 0.0, 0.538_469_310_105_683, 0.906_179_845_938_664];
const WEIGHTS: [f64; 5] =
    [0.236_926_885_056_189, 0.478_628_670_499_366_5, 128.0 / 225.0, 0.478_628_670_499_366_5, 0.236_926_885_056_189];

/// The integral of `f` by that rule alone.
pub fn gauss(
    [from, to]: [f64; 2],
    f: impl Fn(f64) -> Result<Vector2<f64>, BrepError>,
) -> Result<Vector2<f64>, BrepError> {
    let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
    NODES.into_iter().zip(WEIGHTS).map(|(x, share)| Ok(f(middle + half * x)? * (share * half))).sum()
}

/// When to halve an interval.
#[derive(Clone, Copy)]
pub struct Rule {
    /// The error allowed in one interval.
    pub tolerance: f64,
    /// The relative error is taken to be the relative size of the last Legendre coefficients to this power. That of an
    /// analytic function is about 2.5, and that of one with a kink about 1.
    pub smoothness: f64,
    /// The most halvings. What an interval this short still misses at a jump or a singular point is accepted.
    pub depth: usize,
}

impl Rule {
    /// The integral of `f` times `weight`, which is a polynomial of low degree.
    pub fn integrate(
        self,
        [from, to]: [f64; 2],
        weight: &impl Fn(f64) -> f64,
        f: &impl Fn(f64) -> Result<Moments, BrepError>,
    ) -> Result<Moments, BrepError> {
        let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
        let (mut sum, mut scale, mut tails) = (Moments::zeros(), 0.0, [Moments::zeros(); 2]);
        for (x, share) in NODES.into_iter().zip(WEIGHTS) {
            let value = f(middle + half * x)? * (share * half);
            sum += value * weight(middle + half * x);
            scale += value[0].abs();
            tails[0] += value * (7.0 * (2.5 * x * x - 1.5) * x);
            tails[1] += value * (9.0 * ((4.375 * x * x - 3.75) * x * x + 0.375));
        }
        // The last coefficient can vanish by symmetry, so the one before it has a say.
        let [third, fourth] = tails.map(|tail| tail.xy().amax() / scale);
        let error = scale * fourth.max(third.powf(4.0 / 3.0)).powf(self.smoothness);
        if error > self.tolerance && self.depth > 0 {
            let finer = Self { depth: self.depth - 1, ..self };
            return Ok(finer.integrate([from, middle], weight, f)? + finer.integrate([middle, to], weight, f)?);
        }
        Ok(sum)
    }
}
