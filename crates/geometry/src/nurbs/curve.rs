//! Rational B-spline curves.

use std::sync::{Arc, OnceLock};

use nalgebra::Vector4;

use super::control::{COINCIDENT, Control, size};
use super::knots::{Knots, MAX_DEGREE};
use crate::curve::Arch;
use crate::error::{Result, require};
use crate::{CurvePoint, Point, Vector};

/// A B-spline curve, which may be rational. It is stored with clamped knots.
#[derive(Clone, Debug)]
pub struct NurbsCurve {
    knots: Knots,
    net: Vec<Control>,
    closed: bool,
    /// Where the search for a nearest point starts, once one was made.
    pub(crate) arches: OnceLock<Result<Arc<[Arch]>>>,
}

impl NurbsCurve {
    /// The curve with the full vector `knots`, which may be unclamped or periodic. It is closed if its ends meet.
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<Point>, weights: Option<Vec<f64>>) -> Result<NurbsCurve> {
        let mut knots = Knots::new(degree, knots, points.len())?;
        let mut rows = [Control::row(&points, weights.as_deref())?];
        knots.restrict(&mut rows, knots.bounds());
        Ok(NurbsCurve::survey(knots, rows))
    }

    pub(super) fn survey(knots: Knots, [net]: [Vec<Control>; 1]) -> NurbsCurve {
        let closed = (net[0].point - net[net.len() - 1].point).norm() < COINCIDENT * size(&net);
        NurbsCurve { knots, net, closed, arches: OnceLock::new() }
    }

    /// The C1 cubic through `keys`, each a parameter, a point and the derivative there. The parameters must rise.
    pub fn hermite(keys: &[(f64, Point, Vector)]) -> Result<NurbsCurve> {
        require(keys.len() >= 2, "a curve needs two keys or more")?;
        let mut points = vec![keys[0].1];
        for pair in keys.windows(2) {
            let third = (pair[1].0 - pair[0].0) / 3.0;
            points.extend([pair[0].1 + pair[0].2 * third, pair[1].1 - pair[1].2 * third]);
        }
        points.push(keys[keys.len() - 1].1);
        let breaks: Vec<f64> = keys.iter().map(|key| key.0).collect();
        NurbsCurve::new(3, Knots::clamped(3, &breaks, 2).values, points, None)
    }

    /// The part of this curve within the rising `range`, which may pass the seam of a closed curve.
    pub fn restricted(&self, range: [f64; 2]) -> Result<NurbsCurve> {
        let (mut knots, mut rows) = (self.knots.clone(), [self.net.clone()]);
        knots.cut(&mut rows, range, self.closed)?;
        Ok(NurbsCurve::survey(knots, rows))
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.knots.degree
    }

    /// The full, clamped knot vector.
    pub fn knots(&self) -> &[f64] {
        &self.knots.values
    }

    /// The control points.
    pub fn points(&self) -> Vec<Point> {
        self.net.iter().map(|control| control.point).collect()
    }

    /// The weights, unless they are all one.
    pub fn weights(&self) -> Option<Vec<f64>> {
        let weights = self.net.iter().map(|control| control.weight);
        weights.clone().any(|weight| weight != 1.0).then(|| weights.collect())
    }

    /// The range of the parameter.
    pub fn bounds(&self) -> [f64; 2] {
        self.knots.bounds()
    }

    /// The distinct knots.
    pub fn breaks(&self) -> Vec<f64> {
        self.knots.breaks()
    }

    /// The length of the range, if the curve is closed.
    pub fn period(&self) -> Option<f64> {
        self.closed.then(|| self.bounds()[1] - self.bounds()[0])
    }

    /// The image of this curve under an affine `map`.
    pub fn mapped(&self, map: impl Fn(Point) -> Point) -> NurbsCurve {
        let net = self.net.iter().map(|control| Control { point: map(control.point), ..*control }).collect();
        NurbsCurve { knots: self.knots.clone(), net, closed: self.closed, arches: OnceLock::new() }
    }

    /// The point and its derivatives at `s`. A closed curve wraps, and an open one continues its end spans.
    pub fn eval(&self, s: f64) -> CurvePoint {
        let s = if self.closed { self.knots.wrap(s) } else { s };
        match self.degree() {
            ..4 => self.sum::<4>(s),
            4..6 => self.sum::<6>(s),
            _ => self.sum::<{ MAX_DEGREE + 1 }>(s),
        }
    }

    fn sum<const N: usize>(&self, s: f64) -> CurvePoint {
        let basis = self.knots.basis::<N>(s);
        let net = &self.net[basis.first..=basis.first + self.degree()];
        let origin = net[if basis.terms[self.degree()][0] > 0.5 { self.degree() } else { 0 }].point;
        let mut sums = [Vector4::zeros(); 3];
        for (control, term) in net.iter().zip(&basis.terms) {
            let control = control.about(&origin);
            for (sum, factor) in sums.iter_mut().zip(term) {
                *sum += control * *factor;
            }
        }
        let [a, b, c] = sums.map(|sum| sum / sums[0].w);
        let d1 = b.xyz() - a.xyz() * b.w;
        CurvePoint { point: origin + a.xyz(), d1, d2: c.xyz() - d1 * (2.0 * b.w) - a.xyz() * c.w }
    }
}
