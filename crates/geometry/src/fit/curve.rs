//! A cubic that matches the points and tangents of a curve at its knots.
//!
//! Only the shape of the curve enters, so a parameter that is uneven or not smooth costs no knots.

use crate::error::{Result, require};
use crate::{Curve, GeometryError, NurbsCurve, Point, Vector};

/// The most knots that a fit may have.
const MOST_KNOTS: usize = 50_000;
/// About the slope of the ramp that leads over a step.
const RAMP: f64 = 0.005;

/// A C1 cubic B-spline within `tolerance` of `curve` over the rising `range`, as measured at five places a span.
///
/// Its parameter is close to its length, from zero. It has the same end points and end tangents, and is up to a
/// hundred times closer near its ends, so that two curves that meet in a cusp do not cross there.
pub fn fit_curve(curve: &Curve, range: [f64; 2], tolerance: f64) -> Result<NurbsCurve> {
    fit_rough_curve(curve, range, tolerance, 0.0)
}

/// As [`fit_curve`], but a step in the curve is crossed on a gentle ramp, which may miss it by `roughness`.
pub fn fit_rough_curve(curve: &Curve, range: [f64; 2], tolerance: f64, roughness: f64) -> Result<NurbsCurve> {
    require(tolerance > 0.0, "the tolerance of a fit must be positive")?;
    require(range[0] < range[1] && (range[1] - range[0]).is_finite(), "the range of a fit must rise")?;
    let fitter = Fitter { curve, range, tolerance, roughness };
    let breaks = curve.breaks_in(range);
    // Enough first spans that no detail hides between the places where one is checked.
    let count = (breaks.len() / 8).max(2);
    let first = |i: usize| {
        let place = (i * (breaks.len() - 1)) as f64 / count as f64;
        let span = (place as usize).min(breaks.len() - 2);
        fitter.station(if i == count {
            range[1]
        } else {
            breaks[span] + (breaks[span + 1] - breaks[span]) * (place - span as f64)
        })
    };
    let mut ahead = (1..=count).rev().map(first).collect::<Result<Vec<_>>>()?;
    let mut here = first(0)?;
    let mut keys = vec![(0.0, here.point, here.tangent)];
    while let Some(&next) = ahead.last() {
        let span = CubicSpan::between(&here, &next);
        let (error, allowed) = (fitter.error(&span, [here.s, next.s])?, fitter.allowed([here.s, next.s]));
        // What bends or has a corner turns its tangent, and a step does not.
        let is_step = error > span.length * (RAMP + (next.tangent - here.tangent).norm() / 4.0);
        if error <= allowed || is_step && error <= roughness {
            let start = keys[keys.len() - 1].0;
            if start + span.length > start {
                keys.push((start + span.length, next.point, next.tangent));
            }
            here = next;
            ahead.pop();
        } else if keys.len() + ahead.len() > MOST_KNOTS || next.s - here.s < 1e-13 * (range[1] - range[0]) {
            return Err(GeometryError::FitTooCoarse { error, tolerance, near: here.point });
        } else {
            // The error of a cubic falls with the fourth power of its length.
            let parts = (1.1 * (error / allowed).powf(0.25)).ceil().min(4.0) as u32;
            for part in (1..parts).rev() {
                ahead.push(fitter.station(here.s + (next.s - here.s) * f64::from(part) / f64::from(parts))?);
            }
        }
    }
    NurbsCurve::hermite(&keys)
}

#[derive(Clone, Copy)]
struct CurveStation {
    s: f64,
    point: Point,
    tangent: Vector,
}

struct Fitter<'a> {
    curve: &'a Curve,
    range: [f64; 2],
    tolerance: f64,
    roughness: f64,
}

impl Fitter<'_> {
    fn station(&self, s: f64) -> Result<CurveStation> {
        let at = self.curve.eval(s)?;
        let width = self.range[1] - self.range[0];
        let speed = at.d1.norm();
        if speed.is_finite() && speed > 1e-9 * width * at.d2.norm() {
            return Ok(CurveStation { s, point: at.point, tangent: at.d1 / speed });
        }
        // Where the parameter is singular, a short chord gives the direction.
        let [before, after] = [(s - 1e-4 * width).max(self.range[0]), (s + 1e-4 * width).min(self.range[1])];
        let chord = self.curve.point(after)? - self.curve.point(before)?;
        require(chord.norm() > 0.0, "a curve to fit stands still")?;
        Ok(CurveStation { s, point: at.point, tangent: chord.normalize() })
    }

    fn allowed(&self, [from, to]: [f64; 2]) -> f64 {
        let from_end = (to - self.range[0]).min(self.range[1] - from) / (self.range[1] - self.range[0]);
        self.tolerance * (10.0 * from_end).powi(2).clamp(0.01, 1.0)
    }

    fn error(&self, span: &CubicSpan, [from, to]: [f64; 2]) -> Result<f64> {
        let mut worst: f64 = 0.0;
        for share in [0.5, 0.13, 0.31, 0.69, 0.87] {
            let distance = span.distance(self.curve.point(from + (to - from) * share)?);
            require(distance.is_finite(), "a curve to fit is not finite")?;
            worst = worst.max(distance);
            if worst > self.tolerance.max(self.roughness) {
                break;
            }
        }
        // The largest error may lie between the places.
        Ok(1.1 * worst)
    }
}

/// One cubic, as a polynomial over 0 to 1.
struct CubicSpan {
    start: Point,
    powers: [Vector; 3],
    length: f64,
}

impl CubicSpan {
    fn between(from: &CurveStation, to: &CurveStation) -> CubicSpan {
        let chord = to.point - from.point;
        // This speed follows a circle to sixth order.
        let cosine = (from.tangent + to.tangent).norm() / 2.0;
        let length = chord.norm() * 2.0 / (1.0 + cosine);
        let (a, b) = (from.tangent * length, to.tangent * length);
        CubicSpan { start: from.point, powers: [a, chord * 3.0 - a * 2.0 - b, a + b - chord * 2.0], length }
    }

    /// An upper bound on the distance to `p` that is tight when `p` is near.
    fn distance(&self, p: Point) -> f64 {
        let [a, b, c] = self.powers;
        let offset = |t: f64| p - self.start - (a + (b + c * t) * t) * t;
        let step = |t: f64, along: Vector| {
            (t + offset(t).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
        };
        offset((0..4).fold(step(0.0, a + b + c), |t, _| step(t, a + (b * 2.0 + c * (3.0 * t)) * t))).norm()
    }
}
