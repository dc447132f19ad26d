//! Searches the track of one point for low values of the signed distance.
//!
//! Every span in which the solid may come near enough is sampled once. Its speed rules out most of them. In the rest,
//! `crossings` finds where the track gets below a level, or shows that it does not. For the least distance, that level
//! is just under the best so far, and `descent` goes on from each crossing to the bottom of its dip.

mod crossings;
mod descent;

use std::cell::Cell;

use sweepkit_geometry::Point;

use super::body::Body;
use super::error::{QueryError, Result};
use super::spans::Spans;
use super::track::{Moment, Sample, Stretch};

/// The precision of a distance, as a share of the solid's size.
const PRECISION: f64 = 5e-10;

/// The most times within spans at which one search may evaluate the motion.
const MOST_MOMENTS: usize = 20_000_000;

/// Of more spans than this, most are ruled out in runs. Their boxes would nearly all hold a point.
const MANY_SPANS: usize = 4096;

pub(super) struct Search<'a> {
    body: &'a Body,
    spans: &'a Spans,
    point: Point,
    precision: f64,
    moments: Cell<usize>,
}

impl<'a> Search<'a> {
    pub fn new(body: &'a Body, spans: &'a Spans, point: Point) -> Self {
        let rounding = 256.0 * f64::EPSILON * (point.coords.amax() + body.bounds.center().coords.amax());
        Self { body, spans, point, precision: rounding.max(PRECISION * body.bounds.diagonal()), moments: Cell::new(0) }
    }

    /// The same search, which settles for `precision`.
    pub fn coarsened(self, precision: f64) -> Self {
        Self { precision: precision.max(self.precision), ..self }
    }

    /// The least signed distance, and its time.
    pub fn least(&self) -> Result<(f64, f64)> {
        let mut candidates = self.candidates()?;
        candidates.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        let mut best = candidates.first().ok_or_else(|| self.unsettled(0.0))?.1;
        for (stretch, middle) in &candidates {
            if middle.value <= best.value {
                best = self.descend(stretch, *middle)?;
            }
            while let Some(lower) = self.below(stretch, middle, best.value - self.precision)? {
                best = self.descend(stretch, lower)?;
            }
        }
        let best = self.beside(best, &candidates)?;
        Ok((best.value, Spans::reported(best.time)))
    }

    /// Looks on both sides of a level sample, which may be the top of a low hump between two dips. Points over the
    /// crease of a swallowtail have such a track.
    fn beside(&self, mut best: Sample, candidates: &[(Stretch, Sample)]) -> Result<Sample> {
        let time = best.time;
        let holds = |stretch: &&Stretch| (stretch.moments[0].time..=stretch.moments[2].time).contains(&time);
        for stretch in candidates.iter().map(|candidate| &candidate.0).filter(holds) {
            for (end, share) in [0, 2].into_iter().flat_map(|end| [(end, 0.25), (end, 0.03)]) {
                let sample = self.sample(&self.moment(time + (stretch.moments[end].time - time) * share)?)?;
                if sample.value < best.value - self.precision {
                    best = self.descend(stretch, sample)?;
                }
            }
        }
        Ok(best)
    }

    /// The stretches that may hold the least distance, each with the sample at its middle.
    fn candidates(&self) -> Result<Vec<(Stretch, Sample)>> {
        if self.spans.frames.len() > MANY_SPANS {
            let sampled = |stretch: Stretch| self.sample(&stretch.moments[1]).map(|middle| (stretch, middle));
            return self.lowest_spans()?.into_iter().map(|span| sampled(self.stretch(span))).collect();
        }
        let (mut found, mut reach) = (Vec::with_capacity(16), f64::INFINITY);
        self.spans.hierarchy.nearest(self.point, |span| {
            let stretch = self.stretch(span);
            if stretch.nears(&self.body.bounds, reach) {
                let middle = self.sample(&stretch.moments[1]);
                reach = reach.min(middle.as_ref().map_or(0.0, |middle| middle.value.max(self.precision)));
                found.push(middle.map(|middle| (stretch, middle)));
            }
            (reach * reach).min(f64::MAX)
        });
        found.into_iter().collect()
    }

    /// The spans that are left when runs of them are halved until the solid's speed rules them out.
    fn lowest_spans(&self) -> Result<Vec<usize>> {
        let (mut runs, mut least, mut found) = (vec![[0, self.spans.frames.len()]], f64::INFINITY, Vec::new());
        while !runs.is_empty() {
            let mut floors = Vec::with_capacity(runs.len());
            for &run in &runs {
                let (frame, reach) = self.spans.middle(run);
                let value = self.sample(&Moment::new(frame, self.point))?.value;
                least = least.min(value);
                floors.push(value - reach);
            }
            for ([from, to], _) in std::mem::take(&mut runs).into_iter().zip(floors).filter(|run| run.1 <= least) {
                match from.midpoint(to) {
                    middle if middle == from => found.push(from),
                    middle => runs.extend([[from, middle], [middle, to]]),
                }
            }
        }
        Ok(found)
    }

    /// A time at which the signed distance is less than `level`.
    pub fn any_below(&self, level: f64) -> Result<Option<f64>> {
        let (level, mut sampled) = (level - self.precision, Vec::new());
        for stretch in self.stretches_within(level) {
            let middle = self.sample(&stretch.moments[1])?;
            if middle.value <= level {
                return Ok(Some(middle.time));
            }
            sampled.push((stretch, middle));
        }
        sampled.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        for (stretch, middle) in &sampled {
            if let Some(lower) = self.below(stretch, middle, level)? {
                return Ok(Some(Spans::reported(lower.time)));
            }
        }
        Ok(None)
    }

    /// A sample at or under `level` in a stretch whose middle is above it.
    fn below(&self, stretch: &Stretch, middle: &Sample, level: f64) -> Result<Option<Sample>> {
        let mut found = None;
        if middle.value - stretch.reach <= level && stretch.nears(&self.body.bounds, level.max(0.0)) {
            self.crossings(stretch, level, &mut |sample| {
                found = Some(sample);
                true
            })?;
        }
        Ok(found)
    }

    /// The first and the last time at which the signed distance is at most `level`, as it is at the time `known`.
    pub fn first_and_last(&self, level: f64, known: f64) -> Result<[f64; 2]> {
        let stretches: Vec<Stretch> = self.stretches_within(level).collect();
        let first = self.outermost(stretches.iter(), level, 0, f64::min)?.map_or(known, |time| time.min(known));
        let last = self.outermost(stretches.iter().rev(), level, 2, f64::max)?.map_or(known, |time| time.max(known));
        Ok([first, last].map(Spans::reported))
    }

    /// The `outer` time at or under `level` in the first stretch that has one. Each is entered by the moment `entry`.
    fn outermost<'s>(
        &self,
        stretches: impl Iterator<Item = &'s Stretch>,
        level: f64,
        entry: usize,
        outer: fn(f64, f64) -> f64,
    ) -> Result<Option<f64>> {
        for stretch in stretches {
            let entered = self.sample(&stretch.moments[entry])?;
            let mut found = (entered.value <= level).then_some(entered.time);
            if found.is_none() && entered.value - 2.0 * stretch.reach <= level {
                self.crossings(stretch, level, &mut |sample| {
                    found = Some(found.map_or(sample.time, |time| outer(time, sample.time)));
                    false
                })?;
            }
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// In order of time, the stretches in which the signed distance may be at most `level`.
    fn stretches_within(&self, level: f64) -> impl Iterator<Item = Stretch> {
        let (reach, mut spans) = (level.max(0.0), Vec::new());
        self.spans
            .hierarchy
            .search(|bounds| bounds.distance_squared(self.point) <= reach * reach, |span| spans.push(span));
        spans.sort_unstable();
        spans.into_iter().map(|span| self.stretch(span)).filter(move |stretch| stretch.nears(&self.body.bounds, reach))
    }

    fn stretch(&self, span: usize) -> Stretch {
        Stretch::of(&self.spans.frames[span], self.point)
    }

    fn between(&self, start: Moment, end: Moment) -> Result<Stretch> {
        Ok(Stretch::new([start, self.moment((start.time + end.time) / 2.0)?, end]))
    }

    /// Every loop of a search passes through here, so this count bounds them all.
    fn moment(&self, time: f64) -> Result<Moment> {
        self.moments.set(self.moments.get() + 1);
        if self.moments.get() > MOST_MOMENTS {
            return Err(self.unsettled(time));
        }
        Ok(Moment::new(&self.spans.frame(time)?, self.point))
    }

    fn sample(&self, moment: &Moment) -> Result<Sample> {
        Ok(moment.sample(self.body.signed_distance(moment.point)?))
    }

    fn unsettled(&self, time: f64) -> QueryError {
        QueryError::Unsettled { point: self.point, time }
    }
}
