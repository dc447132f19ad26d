//! Curves with the parameter that ISO 10303-42 gives them, in the file's units.

use sweepkit_geometry::{Curve, Point};

use super::conic::Conic;
use super::path::{CLOSING, Segment, reversed};
use crate::read::error::Result;
use crate::read::limits;
use crate::read::syntax::Entity;

/// A trim may miss a whole round of a closed curve by this share of it, and still mean that. Files round 2π to as few
/// as five digits.
const WHOLE_ROUND: f64 = 1e-5;

/// Trims that are nearer than this share of a round are one.
const NO_ROUND: f64 = 1e-12;

pub(super) enum Parametrized {
    /// A curve whose own parameter is `scale` times the file's.
    Plain {
        curve: Curve,
        scale: f64,
    },
    Open(Conic),
    /// The stretch of a trimmed curve, or those of a composite one. The parameter runs from 0 through one after
    /// another.
    Joined(Vec<CurveLeg>),
}

/// The stretch of a curve from one parameter to another, over `length` of an outer parameter.
pub(super) struct CurveLeg {
    pub curve: Parametrized,
    pub ends: [f64; 2],
    pub length: f64,
}

impl CurveLeg {
    pub(super) fn new(curve: Parametrized, ends: [f64; 2]) -> Self {
        Self { curve, ends, length: (ends[1] - ends[0]).abs() }
    }

    fn parameter(&self, along: f64) -> f64 {
        let [from, to] = self.ends;
        (from + (to - from) * (along / self.length)).max(from.min(to)).min(from.max(to))
    }
}

/// The legs that have a length, each after the outer parameter at its start.
fn with_starts(legs: &[CurveLeg]) -> impl Iterator<Item = (f64, &CurveLeg)> {
    let legs = legs.iter().filter(|leg| leg.length > 0.0);
    legs.scan(0.0, |end, leg| Some((std::mem::replace(end, *end + leg.length), leg)))
}

/// In each method, `blamed` is the entity that an error names.
impl Parametrized {
    /// The range of the parameter, which may be endless.
    pub(super) fn range(&self) -> [f64; 2] {
        match self {
            Self::Plain { curve, scale } => curve.bounds().map(|bound| bound / scale.abs()),
            Self::Open(_) => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Joined(legs) => [0.0, legs.iter().map(|leg| leg.length).sum()],
        }
    }

    fn is_periodic(&self) -> bool {
        matches!(self, Self::Plain { curve, .. } if curve.period().is_some())
    }

    /// The value in the range that stands for `t`, which may be up to a round past the end of a closed curve.
    fn wrapped(&self, t: f64) -> f64 {
        let [low, high] = self.range();
        match t {
            _ if self.is_periodic() => t,
            _ if t > high => t - (high - low),
            _ if t < low => t + (high - low),
            _ => t,
        }
    }

    /// The nearest value to `t` at which the curve is defined.
    pub(super) fn clamped(&self, t: f64) -> f64 {
        let [low, high] = self.range();
        if self.is_periodic() { t } else { t.max(low).min(high) }
    }

    pub(super) fn point(&self, t: f64, blamed: &Entity<'_>) -> Result<Point> {
        match self {
            Self::Plain { curve, scale } => curve.point(self.wrapped(t) * scale).map_err(|error| blamed.invalid(error)),
            Self::Open(conic) => Ok(conic.point(t)),
            Self::Joined(legs) => {
                let t = self.clamped(self.wrapped(t));
                let last = with_starts(legs).take_while(|&(start, _)| start <= t).last();
                let (start, leg) = last.ok_or_else(|| blamed.invalid("its curve has no length"))?;
                leg.curve.point(leg.parameter(t - start), blamed)
            }
        }
    }

    /// The parameters between which a trim runs, with the curve if `forward`. On a closed curve that may be past the
    /// end of the range. On an open one it is whichever way leads there.
    pub(super) fn way(&self, [from, to]: [f64; 2], forward: bool, blamed: &Entity<'_>) -> Result<[f64; 2]> {
        let ([low, high], sign) = (self.range(), if forward { 1.0 } else { -1.0 });
        let (round, ahead) = (high - low, sign * (to - from));
        let is_closed = || -> Result<bool> {
            let [start, middle, end] = [low, low.midpoint(high), high].map(|t| self.point(t, blamed));
            let (start, middle, end) = (start?, middle?, end?);
            Ok((end - start).norm() <= limits::GAP.min(CLOSING * (middle - start).norm()))
        };
        if !round.is_finite() || !self.is_periodic() && (ahead > 0.0 || !is_closed()?) {
            return Ok([from, to]);
        }
        let length = ahead.rem_euclid(round);
        let slack = if ahead.abs() > round / 2.0 { WHOLE_ROUND } else { NO_ROUND } * round;
        Ok([from, from + sign * if length < slack { round } else { length }])
    }

    /// The path from one parameter to another, as [`Self::way`] gives them.
    pub(super) fn stretch(&self, [from, to]: [f64; 2], blamed: &Entity<'_>) -> Result<Vec<Segment>> {
        if to < from {
            return self.stretch([to, from], blamed).map(reversed);
        }
        let ([low, high], mut path) = (self.range(), Vec::new());
        let ranges = if self.is_periodic() || low <= from && to <= high {
            vec![[from, to]]
        } else {
            let round = high - low;
            [round, 0.0, -round].map(|shift| [(from + shift).max(low), (to + shift).min(high)]).into()
        };
        for range in ranges.into_iter().filter(|range| range[0] < range[1]) {
            path.extend(self.within(range, blamed)?);
        }
        Ok(path)
    }

    /// The path over a rising range that does not cross an end of the curve.
    fn within(&self, [from, to]: [f64; 2], blamed: &Entity<'_>) -> Result<Vec<Segment>> {
        Ok(match self {
            Self::Plain { curve, scale } => {
                let [start, end] = [from * scale, to * scale];
                vec![Segment { curve: curve.clone(), range: [start.min(end), start.max(end)], reversed: end < start }]
            }
            Self::Open(conic) => vec![Segment::whole(conic.arc(blamed, [from, to])?)],
            Self::Joined(legs) => {
                let stretch = |(start, leg): (f64, &CurveLeg)| {
                    leg.curve.stretch([from, to].map(|t| leg.parameter(t - start)), blamed)
                };
                with_starts(legs).map(stretch).collect::<Result<Vec<_>>>()?.concat()
            }
        })
    }
}
