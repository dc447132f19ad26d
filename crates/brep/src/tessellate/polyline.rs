//! The samples of an edge, which all its faces share.

use sweepkit_geometry::{Curve, Point, Vector};

use super::limits::{BOUNDARY_SHARE, Limits, cubic_sag, foot_on_chord, turn};
use crate::{BrepError, Edge, EdgeId, MOST_TRIANGLES, Solid};

/// A point of an edge's curve.
#[derive(Clone, Copy)]
pub struct EdgeSample {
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
    pub samples: Vec<EdgeSample>,
}

/// A sample with its unit tangent, or zero where the curve has none.
#[derive(Clone, Copy)]
struct HeadedSample {
    sample: EdgeSample,
    tangent: Vector,
}

fn sample(curve: &Curve, s: f64) -> Result<EdgeSample, BrepError> {
    Ok(EdgeSample { s, point: curve.point(s)? })
}

fn station(curve: &Curve, s: f64) -> Result<HeadedSample, BrepError> {
    // A procedural curve may have a point but no derivative where it ends.
    let Ok(at) = curve.eval(s) else { return Ok(HeadedSample { sample: sample(curve, s)?, tangent: Vector::zeros() }) };
    let tangent = Some(at.d1.normalize()).filter(|tangent| tangent.norm().is_finite()).unwrap_or_default();
    Ok(HeadedSample { sample: EdgeSample { s, point: at.point }, tangent })
}

/// A candidate for a segment, and into how many parts it must still be cut.
struct PendingSpan {
    ends: [HeadedSample; 2],
    middle: EdgeSample,
    excess: f64,
}

struct Sampler<'a> {
    curve: &'a Curve,
    breaks: Vec<EdgeSample>,
    limits: &'a Limits<'a>,
}

impl Sampler<'_> {
    /// Equal parts of a stretch of the curve, the last first.
    fn divide(&self, [first, mut to]: [HeadedSample; 2], parts: usize) -> Result<Vec<PendingSpan>, BrepError> {
        let step = (to.sample.s - first.sample.s) / parts as f64;
        let passed = |station: HeadedSample| self.breaks.partition_point(|at| at.s <= station.sample.s);
        let span = |i: usize| {
            let from = if i == 0 { first } else { station(self.curve, first.sample.s + step * i as f64)? };
            let middle = station(self.curve, (from.sample.s + to.sample.s) / 2.0)?;
            let excess = excess([from, middle, to], &self.breaks[passed(from)..passed(to)], self.limits);
            let ends = [from, std::mem::replace(&mut to, from)];
            Ok(PendingSpan { ends, middle: middle.sample, excess: excess / BOUNDARY_SHARE.sqrt() })
        };
        (0..parts).rev().map(span).collect()
    }

    /// As many parts as `excess` calls for. If they only just fail, a few more are cheaper than halving each.
    fn divide_enough(&self, ends: [HeadedSample; 2], excess: f64) -> Result<Vec<PendingSpan>, BrepError> {
        if excess > 12.0 {
            return self.divide(ends, 2);
        }
        let spans = self.divide(ends, excess.ceil() as usize)?;
        let worst = spans.iter().map(|span| span.excess).fold(0.0, f64::max);
        if 1.0 < worst && worst < 1.4 {
            self.divide(ends, (1.02 * worst * excess.ceil()).ceil() as usize)
        } else {
            Ok(spans)
        }
    }
}

impl Polyline {
    /// Samples an edge with at least `fewest` segments, as finely as its own curve requires.
    pub fn new(solid: &Solid, edge: &Edge, fewest: usize, limits: &Limits) -> Result<Self, BrepError> {
        let sampler = Sampler { curve: &edge.curve, breaks: inner_breaks(edge)?, limits };
        let ends = [station(&edge.curve, edge.range[0])?, station(&edge.curve, edge.range[1])?];
        let mut samples = vec![ends[0].sample];
        let mut ahead = sampler.divide(ends, fewest)?;
        while let Some(PendingSpan { ends, middle, excess }) = ahead.pop() {
            if samples.len() as f64 + excess > MOST_TRIANGLES as f64 / 8.0 {
                return Err(BrepError::TooManyTriangles);
            }
            if excess > 1.0 && ends[1].sample.s - ends[0].sample.s > 1e-9 * (edge.range[1] - edge.range[0]) {
                ahead.extend(sampler.divide_enough(ends, excess)?);
            } else {
                samples.extend([middle, ends[1].sample]);
            }
        }
        let end = samples.len() - 1;
        (samples[0].point, samples[end].point) = (solid[edge.ends[0]].point, solid[edge.ends[1]].point);
        Ok(Self { samples })
    }

    /// The same with points added at the rising parameters `splits`, but only one of any that nearly agree.
    pub fn with(&self, curve: &Curve, splits: &[Split]) -> Result<Self, BrepError> {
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
        Ok(Self { samples })
    }
}

/// The knots of an edge's curve within its range: detail hides between other samples, but not between these.
fn inner_breaks(edge: &Edge) -> Result<Vec<EdgeSample>, BrepError> {
    if !matches!(edge.curve, Curve::Nurbs(_) | Curve::Procedural(_)) {
        return Ok(Vec::new());
    }

    let mut breaks = edge.curve.breaks_in(edge.range);
    breaks.retain(|s| !edge.range.contains(s));
    breaks.extend([0.25, 0.75].map(|fraction| edge.parameter(fraction)));
    breaks.sort_by(f64::total_cmp);
    breaks.into_iter().map(|s| sample(&edge.curve, s)).collect()
}

fn excess([from, middle, to]: [HeadedSample; 3], passed: &[EdgeSample], limits: &Limits) -> f64 {
    let chord = [from.sample.point, to.sample.point];
    let along = chord[1] - chord[0];
    let length = (middle.sample.point - chord[0]).norm() + (chord[1] - middle.sample.point).norm();
    let (leaving, returning) = (along.cross(&from.tangent), to.tangent.cross(&along));
    let estimate = cubic_sag((leaving + returning).norm(), (leaving - returning).norm());
    let sag = passed.iter().chain([&middle.sample]).map(|at| foot_on_chord(at.point, chord).1).fold(estimate, f64::max);
    // A curve that strays from its chord has turned, even if its three tangents agree.
    let turned = (turn(&from.tangent, &middle.tangent) + turn(&middle.tangent, &to.tangent)).max(6.0 * sag / length);
    // A fine triangle must not have a coarse segment for a side, so segments look twice as far as triangles do.
    limits.around([chord[0], chord[1], chord[1]], || 4.0 * sag).excess(length, sag, turned)
}
