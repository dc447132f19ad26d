//! Explicit curves as B-splines, exactly.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::error::{Result, require};
use crate::nurbs::knots::Knots;
use crate::{Curve, GeometryError, NurbsCurve};

impl Curve {
    /// The part of this curve over the rising `range`, as a B-spline whose parameter agrees at least at its knots.
    ///
    /// Fails for a procedural curve, which takes [`fit_curve`](crate::fit_curve).
    pub fn to_nurbs(&self, range: [f64; 2]) -> Result<NurbsCurve> {
        let [from, to] = range;
        match self {
            Curve::Line { .. } => {
                NurbsCurve::new(1, vec![from, from, to, to], vec![self.point(from)?, self.point(to)?], None)
            }
            Curve::Circle { .. } | Curve::Ellipse { .. } => self.arcs(range),
            Curve::Nurbs(curve) => curve.restricted(range),
            Curve::Procedural(_) => Err(GeometryError::Invalid("a procedural curve is no exact B-spline".to_owned())),
        }
    }

    /// Rational quadratic arcs of up to a quarter turn.
    fn arcs(&self, [from, to]: [f64; 2]) -> Result<NurbsCurve> {
        require(from < to && to - from < 2.0 * TAU, "the range of an arc must rise by less than two turns")?;
        let count = ((to - from) / FRAC_PI_2 - 1e-9).ceil().max(1.0) as u32;
        let step = (to - from) / f64::from(count);
        let breaks: Vec<f64> = (0..count).map(|i| from + step * f64::from(i)).chain([to]).collect();
        let (mut points, mut weights) = (vec![self.point(from)?], vec![1.0]);
        for arc in breaks.windows(2) {
            let start = self.eval(arc[0])?;
            points.extend([start.point + start.d1 * (step / 2.0).tan(), self.point(arc[1])?]);
            weights.extend([(step / 2.0).cos(), 1.0]);
        }
        NurbsCurve::new(2, Knots::clamped(2, &breaks, 2).values, points, Some(weights))
    }
}
