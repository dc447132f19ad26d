//! The nearest point of a curve, by Newton's method inside a bracket that also closes on a kink.

use std::sync::Arc;

use crate::error::{Result, require};
use crate::{CurvePoint, GeometryError, Point, nearest_period};

/// A part of a curve that is nearly straight.
#[derive(Clone, Debug)]
pub(crate) struct Arch {
    /// The parameter of its middle.
    middle: f64,
    ends: [Point; 2],
    /// The curve lies within this of the chord.
    slack: f64,
}

impl Arch {
    /// Those between some parameters.
    pub fn between(eval: impl Fn(f64) -> Result<CurvePoint>, samples: &[f64]) -> Result<Arc<[Self]>> {
        let points = samples.iter().map(|&s| Ok(eval(s)?.point)).collect::<Result<Vec<_>>>()?;
        let arch = |(span, ends): (&[f64], &[Point])| {
            let arch = Self { middle: span[0].midpoint(span[1]), ends: [ends[0], ends[1]], slack: 0.0 };
            let sag = arch.least_distance(eval(arch.middle)?.point);
            Ok(Self { slack: 2.0 * sag + 0.02 * (ends[1] - ends[0]).norm(), ..arch })
        };
        samples.windows(2).zip(points.windows(2)).map(arch).collect()
    }

    fn least_distance(&self, p: Point) -> f64 {
        let (offset, chord) = (p - self.ends[0], self.ends[1] - self.ends[0]);
        let share = offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
        (offset - chord * share.clamp(0.0, 1.0)).norm() - self.slack
    }
}

/// The parameter at which `eval` comes nearest to `p`. Without a hint the search starts from all `arches`.
pub(crate) fn parameter(
    eval: impl Fn(f64) -> Result<CurvePoint>,
    ([low, high], period): ([f64; 2], Option<f64>),
    arches: impl FnOnce() -> Result<Arc<[Arch]>>,
    p: Point,
    hint: Option<f64>,
) -> Result<f64> {
    require(p.coords.sum().is_finite() && hint.is_none_or(f64::is_finite), "a point to project is not finite")?;
    let limits = if period.is_some() { [f64::NEG_INFINITY, f64::INFINITY] } else { [low, high] };
    let search = CurveSearch { eval, p, limits, width: high - low };
    let s = match hint {
        Some(hint) => search.descend(hint)?.s,
        None => search.nearest_of_all(&arches()?)?,
    };
    Ok(period.map_or(s, |period| nearest_period(s, hint.unwrap_or((low + high) / 2.0 - 1e-14 * period), period)))
}

struct CurveSearch<F> {
    eval: F,
    p: Point,
    limits: [f64; 2],
    width: f64,
}

#[derive(Clone, Copy)]
struct CurveProbe {
    s: f64,
    at: CurvePoint,
    distance: f64,
    /// Positive if the distance falls as s rises.
    pull: f64,
}

impl<F: Fn(f64) -> Result<CurvePoint>> CurveSearch<F> {
    fn probe(&self, s: f64) -> Result<CurveProbe> {
        let mut at = (self.eval)(s)?;
        let offset = self.p - at.point;
        if at.d1.norm() < 1e-12 * self.width.min(1e6) * at.d2.norm() {
            // Where the curve stands still, it leaves along its second derivative.
            at.d1 = at.d2 * (1e-6 * self.width.min(1e6) * if s >= self.limits[1] { -1.0 } else { 1.0 });
        }
        Ok(CurveProbe { s, at, distance: offset.norm(), pull: offset.dot(&at.d1) })
    }

    /// Descends from the middle of every arch that may hold a nearer point than the best so far.
    fn nearest_of_all(&self, arches: &[Arch]) -> Result<f64> {
        let mut starts = Vec::from_iter(arches.iter().map(|arch| (arch.least_distance(self.p), arch.middle)));
        let first = (0..starts.len()).min_by(|&a, &b| starts[a].0.total_cmp(&starts[b].0));
        let mut best = self.descend(starts.remove(first.ok_or_else(|| self.failure())?).1)?;
        starts.retain(|start| start.0 < best.distance);
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, s) in starts {
            if bound < best.distance {
                best = std::cmp::min_by(best, self.descend(s)?, |a, b| a.distance.total_cmp(&b.distance));
            }
        }
        Ok(best.s)
    }

    fn descend(&self, start: f64) -> Result<CurveProbe> {
        let [low, high] = self.limits;
        let mut here = self.probe(start.max(low).min(high))?;
        // A minimum lies between `here` and this parameter.
        let mut beyond: Option<f64> = None;
        let mut last_step = f64::INFINITY;
        for round in 0..300 {
            let speed = here.at.d1.norm();
            // From the axis of a circular arc every point is as near as any other, to the arc's own digits.
            if round > 30 && here.pull.abs() <= 1e-8 * speed * here.distance {
                return Ok(here);
            }
            let noise = 4.0 * f64::EPSILON * (self.p.coords.amax() + here.distance + here.s.abs() * speed);
            if here.pull.abs() <= noise * speed {
                return Ok(here);
            }
            let mut s = (here.s + self.newton_step(&here)).max(low).min(high);
            let (step, room) = ((s - here.s).abs(), beyond.map_or(f64::INFINITY, |far| (far - here.s).abs()));
            if step.min(room) * speed <= 4.0 * noise || step.min(room) <= 1e-15 * self.width.min(1.0) {
                return Ok(if step < room { CurveProbe { s, ..here } } else { here });
            }
            if let Some(far) = beyond.filter(|_| step > 0.9 * room || step > 0.5 * last_step) {
                s = (here.s + far) / 2.0;
            }
            last_step = (s - here.s).abs();
            let next = self.probe(s)?;
            // Procedural curves are noisier than rounding, so only a clear rise counts as one.
            if next.distance > here.distance + 1e4 * noise {
                beyond = Some(s);
            } else {
                beyond = if next.pull * here.pull < 0.0 { Some(here.s) } else { beyond };
                here = next;
            }
        }
        Err(self.failure())
    }

    /// Newton's step downhill, cut to about half a radian of turning.
    fn newton_step(&self, here: &CurveProbe) -> f64 {
        let CurvePoint { point, d1, d2 } = here.at;
        let square = d1.norm_squared();
        let bend = d2 - d1 * (d2.dot(&d1) / square);
        let stiffness = (square - (self.p - point).dot(&bend)).max(1e-15 * square);
        let reach = (0.5 * (square / d2.norm_squared()).sqrt()).max(1e-3 * self.width.min(1e6)).min(self.width / 4.0);
        (here.pull / stiffness).max(-reach).min(reach)
    }

    fn failure(&self) -> GeometryError {
        GeometryError::NoConvergence { what: "projection onto a curve", near: self.p }
    }
}
