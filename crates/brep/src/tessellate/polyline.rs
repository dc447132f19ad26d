//! The samples of an edge, which all its faces share.

use sweepkit_geometry::{Curve, Point, Vector};

use super::MOST_TRIANGLES;
use super::limits::{BOUNDARY_SHARE, Limits, cubic_sag, foot_on_chord, turn};
use crate::{BrepError, Edge, EdgeId, Solid};

/// A point of an edge's curve.
#[derive(Clone, Copy)]
pub struct Sample {
    pub s: f64,
    pub point: Point,
}

/// A request for one more sample on an edge.
#[derive(Clone, Copy)]
pub struct Split {
    pub edge: EdgeId,
    pub s: f64,
}

/// Samples at the even places are points of the mesh. Those between tell where the curve runs between them.
pub struct Polyline {
    pub samples: Vec<Sample>,
}

/// A sample with its unit tangent, or zero where the curve has none.
#[derive(Clone, Copy)]
struct Station {
    sample: Sample,
    tangent: Vector,
}

fn sample(curve: &Curve, s: f64) -> Result<Sample, BrepError> {
    Ok(Sample { s, point: curve.point(s)? })
}

fn station(curve: &Curve, s: f64) -> Result<Station, BrepError> {
    // A procedural curve may have a point but no derivative where it ends.
    let Ok(at) = curve.eval(s) else { return Ok(Station { sample: sample(curve, s)?, tangent: Vector::zeros() }) };
    let tangent = Some(at.d1.normalize()).filter(|tangent| tangent.norm().is_finite()).unwrap_or_default();
    Ok(Station { sample: Sample { s, point: at.point }, tangent })
}

impl Polyline {
    /// Samples an edge with at least `fewest` segments, as finely as its own curve requires.
    pub fn new(solid: &Solid, edge: &Edge, fewest: usize, limits: &Limits) -> Result<Self, BrepError> {
        let (curve, [first, last]) = (&edge.curve, edge.range);
        let breaks = inner_breaks(edge)?;
        let mut from = station(curve, first)?;
        let mut samples = vec![from.sample];
        let mut ahead = vec![station(curve, last)?];
        for i in (1..fewest).rev() {
            ahead.push(station(curve, edge.parameter(i as f64 / fewest as f64))?);
        }
        while let Some(&to) = ahead.last() {
            let (s, span) = (from.sample.s, to.sample.s - from.sample.s);
            let middle = station(curve, s + span / 2.0)?;
            let passed = &breaks[breaks.partition_point(|b| b.s <= s)..breaks.partition_point(|b| b.s <= to.sample.s)];
            let excess = excess([from, middle, to], passed, limits) / BOUNDARY_SHARE.sqrt();
            if samples.len() as f64 + excess > MOST_TRIANGLES as f64 / 8.0 {
                return Err(BrepError::TooManyTriangles);
            }
            if excess <= 1.0 || excess.is_nan() || span < 1e-9 * (last - first) {
                samples.extend([middle.sample, to.sample]);
                from = to;
                ahead.pop();
            } else if excess > 8.0 {
                ahead.push(middle);
            } else {
                let parts = (1.02 * excess).ceil();
                for i in (1..parts as usize).rev() {
                    ahead.push(station(curve, s + span * i as f64 / parts)?);
                }
            }
        }
        let end = samples.len() - 1;
        (samples[0].point, samples[end].point) = (solid[edge.ends[0]].point, solid[edge.ends[1]].point);
        Ok(Self { samples })
    }

    /// Adds points at the rising parameters `splits`, but only one of any that nearly agree.
    pub fn split(&mut self, curve: &Curve, splits: &[Split]) -> Result<(), BrepError> {
        let mut splits = splits.iter().map(|split| split.s).peekable();
        let mut samples = vec![self.samples[0]];
        for segment in self.samples.windows(3).step_by(2) {
            let (start, end) = (segment[0].s, segment[2].s);
            let mut from = start;
            while let Some(s) = splits.next_if(|&s| s < end) {
                if s > from && (from == start || s - from > 0.01 * (end - start)) {
                    samples.extend([sample(curve, (from + s) / 2.0)?, sample(curve, s)?]);
                    from = s;
                }
            }
            samples.extend([if from == start { segment[1] } else { sample(curve, (from + end) / 2.0)? }, segment[2]]);
        }
        self.samples = samples;
        Ok(())
    }
}

/// The knots of an edge's curve within its range: detail hides between other samples, but not between these.
fn inner_breaks(edge: &Edge) -> Result<Vec<Sample>, BrepError> {
    if !matches!(edge.curve, Curve::Nurbs(_) | Curve::Procedural(_)) {
        return Ok(Vec::new());
    }
    let [first, last] = edge.range;
    let wrap = |s: f64| edge.curve.period().map_or(s, |period| first + (s - first).rem_euclid(period));
    let mut breaks: Vec<f64> = edge.curve.breaks().into_iter().map(wrap).filter(|&s| first < s && s < last).collect();
    breaks.extend([0.25, 0.75].map(|fraction| edge.parameter(fraction)));
    breaks.sort_by(f64::total_cmp);
    breaks.into_iter().map(|s| sample(&edge.curve, s)).collect()
}

fn excess([from, middle, to]: [Station; 3], passed: &[Sample], limits: &Limits) -> f64 {
    let chord = [from.sample.point, to.sample.point];
    let along = chord[1] - chord[0];
    let length = (middle.sample.point - chord[0]).norm() + (chord[1] - middle.sample.point).norm();
    let (leaving, returning) = (along.cross(&from.tangent), to.tangent.cross(&along));
    let estimate = cubic_sag((leaving + returning).norm(), (leaving - returning).norm());
    let sag = passed.iter().chain([&middle.sample]).map(|at| foot_on_chord(at.point, chord).1).fold(estimate, f64::max);
    // A curve that strays from its chord has turned, even if its three tangents agree.
    let turned = (turn(&from.tangent, &middle.tangent) + turn(&middle.tangent, &to.tangent)).max(6.0 * sag / length);
    limits.excess(length, sag, turned)
}
