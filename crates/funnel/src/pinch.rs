//! Points at which a sharp edge moves along itself.
//!
//! Both its faces are in contact there, so their two curves F^e cross, and the edge's sweep narrows to a point
//! between two wedges that face opposite ways. A polygon that spanned the point would be twisted.

use nalgebra::{Matrix2, Vector2};
use sweepkit_brep::EdgeId;

use crate::{Funnel, SweepError};

/// The search for a pinch ends at a step of this share of a cell, and fails after so many steps.
const PRECISION: f64 = 1e-8;
const MOST_STEPS: usize = 30;

/// A point of the plane of an edge's parameter and progress.
pub(crate) type EdgeTime = Vector2<f64>;

/// Where two segments cross.
pub(crate) fn crossing([a, b]: [EdgeTime; 2], [c, d]: [EdgeTime; 2]) -> Option<EdgeTime> {
    let shares = Matrix2::from_columns(&[b - a, c - d]).lu().solve(&(c - a))?;
    shares.iter().all(|share| (1e-6..1.0 - 1e-6).contains(share)).then(|| a + (b - a) * shares.x)
}

impl Funnel {
    /// The pinch within half a `cell` of `guess`, if one is found.
    pub(crate) fn pinch(
        &self,
        edge: EdgeId,
        pass: usize,
        guess: EdgeTime,
        cell: EdgeTime,
    ) -> Result<Option<EdgeTime>, SweepError> {
        let (curve, path) = (&self.solid[edge].curve, &self.passes[pass]);
        let mut place = guess;
        for _ in 0..MOST_STEPS {
            let (at, state) = (curve.eval(place.x)?, path.state(place.y));
            let w = state.twist.velocity(at.point);
            let by_edge = at.d2.cross(&w) + at.d1.cross(&state.twist.angular.cross(&at.d1));
            let slopes =
                nalgebra::Matrix3x2::from_columns(&[by_edge, at.d1.cross(&state.twist_rate.velocity(at.point))]);
            let step = slopes.tr_mul(&slopes).lu().solve(&slopes.tr_mul(&at.d1.cross(&w)));
            match step.map(|step| place - step) {
                Some(next) if (next - place).component_div(&cell).amax() < PRECISION => return Ok(Some(next)),
                Some(next) if (next - guess).component_div(&cell).amax() < 0.5 => place = next,
                _ => break,
            }
        }
        Ok(None)
    }
}
