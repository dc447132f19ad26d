//! The least signed distance from a point to moving triangles.
//!
//! Periods are halved until each is known to stay above the best so far. The solid's speed shows that for most. Where
//! the track runs along the solid, its chord does: outside by its distance from all triangles, and inside because the
//! distance to any one triangle is convex.

use std::collections::BinaryHeap;
use std::sync::Arc;

use sweepkit_arrange::Locator;
use sweepkit_geometry::{Aabb, Point, distance_to_triangle};
use sweepkit_trajectory::Trajectory;

use super::Figure;
use super::gaps::nears;
use super::periods::{Period, Ranked};
use crate::error::{QueryError, Result};
use crate::spans::Spans;
use crate::track::Stretch;

/// The precision of a distance as a share of the tolerance, and at best as a share of the coordinates.
const PRECISION: f64 = 0.01;
const FINEST: f64 = 1e-9;
/// The most periods that one search may look at.
const MOST_PERIODS: usize = 10_000_000;

pub(crate) struct FacetedSweep {
    locator: Locator,
    bounds: Aabb,
    spans: Spans,
    precision: f64,
}

/// The track in a period, as seen at its middle.
struct Glance<'a> {
    period: Period,
    time: f64,
    distance: f64,
    /// The most by which the distance changes from there.
    reach: f64,
    nearest: &'a [Point; 3],
}

impl FacetedSweep {
    pub fn new(figure: Figure, motion: Arc<dyn Trajectory>, tolerance: f64) -> Result<Self> {
        let locator = figure.locator(PRECISION * tolerance)?;
        let bounds = Aabb::of(locator.triangles().as_flattened());
        let precision = (PRECISION * tolerance).max(FINEST * (bounds.diagonal() + bounds.center().coords.amax()));
        Ok(Self { spans: Spans::new(motion, &bounds)?, locator, bounds, precision })
    }

    /// The least signed distance and its time. The search ends under `floor`, and passes over all above `ceiling`.
    pub fn least(&self, point: Point, precision: f64, [floor, ceiling]: [f64; 2]) -> Result<(f64, f64)> {
        let precision = precision.max(self.precision).max(FINEST * point.coords.amax());
        let (mut best, mut pending, mut fresh) = ((f64::INFINITY, 0.0), BinaryHeap::new(), vec![self.spans.whole()]);
        for _ in 0..MOST_PERIODS {
            for period in fresh.drain(..) {
                if let Some(glance) = self.glance(period, point, best.0.min(ceiling)) {
                    best = if glance.distance < best.0 { (glance.distance, glance.time) } else { best };
                    pending.push(Ranked(glance.distance, glance));
                }
            }
            let Some(Ranked(_, glance)) = pending.pop().filter(|_| best.0 >= floor) else { return Ok(best) };
            if !self.stays_above(&glance, point, best.0.min(ceiling) - precision) {
                fresh.extend(self.spans.halves(&glance.period)?);
            }
        }
        Err(QueryError::Unsettled { point, time: best.1 })
    }

    /// The first and the last time at which the signed distance is at most `level`, as it is at the time `known`.
    pub fn first_and_last(&self, point: Point, level: f64, known: f64) -> Result<[f64; 2]> {
        let (first, last) = (self.outermost(point, level, false)?, self.outermost(point, level, true)?);
        Ok([first.map_or(known, |time| time.min(known)), last.map_or(known, |time| time.max(known))]
            .map(Spans::reported))
    }

    fn outermost(&self, point: Point, level: f64, is_backward: bool) -> Result<Option<f64>> {
        let (mut pending, precision) = (vec![self.spans.whole()], self.precision.max(FINEST * point.coords.amax()));
        for _ in 0..MOST_PERIODS {
            let Some(period) = pending.pop() else { return Ok(None) };
            let Some(glance) = self.glance(period, point, level) else { continue };
            if self.stays_above(&glance, point, level - precision) {
                continue;
            }
            if let Period::Plain(frames) = &glance.period {
                let entry = &frames[if is_backward { 2 } else { 0 }];
                if self.locator.nearest(entry.pose.inverse_transform_point(&point)).1 <= level {
                    return Ok(Some(entry.time));
                }
            }
            let [early, late] = self.spans.halves(&glance.period)?;
            pending.extend(if is_backward { [early, late] } else { [late, early] });
        }
        Err(QueryError::Unsettled { point, time: 0.0 })
    }

    /// Nothing, if the box round the solid stays farther than `level` from the point.
    fn glance(&self, period: Period, point: Point, level: f64) -> Option<Glance<'_>> {
        let (frame, reach) = match &period {
            Period::Spans(run) => self.spans.middle(*run),
            Period::Plain(frames) => (&frames[1], Stretch::of(frames, point).reach),
        };
        let (place, time) = (frame.pose.inverse_transform_point(&point), frame.time);
        (self.bounds.distance_squared(place).sqrt() - reach <= level.max(0.0)).then(|| {
            let (index, distance) = self.locator.nearest(place);
            Glance { period, time, distance, reach, nearest: &self.locator.triangles()[index] }
        })
    }

    /// Whether the signed distance is known to be at least `level` throughout a period.
    fn stays_above(&self, glance: &Glance, point: Point, level: f64) -> bool {
        if glance.distance - glance.reach >= level {
            return true;
        }
        let Period::Plain(frames) = &glance.period else { return false };
        let track = Stretch::of(frames, point);
        let is_shallow = |end: &Point| distance_to_triangle(*end, *glance.nearest) + track.sag <= -level;
        // The middle is within the sag of the chord, so the chord is outside if it is farther than that.
        track.chord().iter().all(is_shallow)
            || (glance.distance > track.sag + level.max(0.0)
                && !nears(&self.locator, &track, (level + track.sag).max(self.precision)))
    }
}
