//! One smooth stretch of the motion, measured by distance instead of time.
//!
//! The swept volume depends on the path and not on the speed along it. With *progress*, the distance that
//! the solid has moved, as parameter, the twist has unit length even where the motion starts from rest.

use std::fmt;
use std::sync::{Arc, OnceLock};

use nalgebra::Isometry3;
use sweepkit_trajectory::{State, Trajectory};

use crate::table::Table;

/// The most spans that are given tables, which take most of a kilobyte each.
const MOST_TABLES: usize = 20_000;
/// Fewer radians of turning than this are rounding.
const STRAIGHT: f64 = 1e-9;
/// A bend is tight if its radius is under this share of the solid's size.
pub(crate) const TIGHT: f64 = 0.05;

/// A time at which progress was integrated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub time: f64,
    pub progress: f64,
    pub speed: f64,
    /// Radians by which the solid and its twist have turned so far.
    pub turning: f64,
}

impl Mark {
    /// The mean radius on which the motion turns from here to a `later` mark.
    pub fn radius_to(&self, later: &Self) -> f64 {
        (later.progress - self.progress) / (later.turning - self.turning)
    }

    /// The same mark in a pass that starts at `first`.
    pub fn since(&self, first: &Self) -> Self {
        Self { progress: self.progress - first.progress, turning: self.turning - first.turning, ..*self }
    }
}

/// A stretch of the motion with no corner and no stop. A bend that is far tighter than the solid may be one by itself.
#[derive(Clone)]
pub struct Pass {
    pub(crate) motion: Arc<dyn Trajectory>,
    marks: Vec<Mark>,
    /// For each of some equal stretches of progress, the first mark that may end a span within it.
    index: Vec<usize>,
    /// The stretches in a unit of progress.
    per_length: f64,
    /// The table of the span after each mark, made when it is first needed.
    tables: Vec<OnceLock<Option<Box<Table>>>>,
    /// The states at its start and its end.
    ends: [OnceLock<Box<State>>; 2],
    /// The size of the solid.
    size: f64,
    /// The least radius on which it turns.
    tightest: f64,
}

impl Pass {
    pub(crate) fn new(motion: Arc<dyn Trajectory>, marks: Vec<Mark>, size: f64) -> Self {
        let per_length = (2 * marks.len()) as f64 / marks[marks.len() - 1].progress;
        let first_after = |stretch: usize| {
            let before = marks.partition_point(|mark| mark.progress * per_length < stretch as f64);
            before.clamp(1, marks.len().max(2) - 1)
        };
        let tables = vec![OnceLock::new(); marks.len().min(MOST_TABLES)];
        let tightest = marks.windows(2).map(|pair| pair[0].radius_to(&pair[1])).fold(f64::INFINITY, f64::min);
        let index = (0..2 * marks.len()).map(first_after).collect();
        Self { motion, index, per_length, marks, tables, ends: Default::default(), size, tightest }
    }

    /// The progress at the end of the pass. It starts at zero.
    pub fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1].progress
    }

    /// The motion's time at `progress`.
    pub fn time(&self, progress: f64) -> f64 {
        let inside = progress.clamp(0.0, self.length());
        self.invert(self.span(inside), inside)[0]
    }

    /// Pose, twist and twist rate per unit of progress. The motion is continued smoothly past both ends.
    #[inline(always)]
    pub fn state(&self, progress: f64) -> State {
        if !(0.0..=self.length()).contains(&progress) {
            return self.continued(progress);
        }
        let span = self.span(progress);
        let (start, end) = (self.marks[span].progress, self.marks[span + 1].progress);
        let fit = || {
            let exact = |share: f64| self.exact(span, start + (end - start) * share);
            Table::fit(exact, end - start, self.size).map(Box::new)
        };
        match self.tables.get(span).and_then(|table| table.get_or_init(fit).as_ref()) {
            Some(table) => table.state((progress - start) / (end - start)),
            None => self.exact(span, progress),
        }
    }

    /// The state within a span, from the motion itself.
    fn exact(&self, span: usize, progress: f64) -> State {
        let [time, speed, acceleration] = self.invert(span, progress);
        let (raw, pace) = (self.motion.state(time), speed.recip());
        let twist = raw.twist * pace;
        State { pose: raw.pose, twist, twist_rate: (raw.twist_rate - twist * acceleration) * (pace * pace) }
    }

    /// The state past an end.
    fn continued(&self, progress: f64) -> State {
        let inside = progress.clamp(0.0, self.length());
        let end = self.ends[usize::from(progress > 0.0)].get_or_init(|| self.exact(self.span(inside), inside).into());
        let (State { pose, twist, twist_rate }, beyond) = (**end, progress - inside);
        let step = twist * beyond + twist_rate * (0.5 * beyond * beyond);
        let swerve = step.angular.cross(&step.linear);
        let shift = step.linear + swerve / 2.0 + step.angular.cross(&swerve) / 6.0;
        let pose = pose * Isometry3::new(shift, step.angular);
        State { pose, twist: twist + twist_rate * beyond, twist_rate }
    }

    /// Values of progress, both ends included, between which nothing turns by much more than `angle`.
    pub fn levels(&self, angle: f64) -> Vec<f64> {
        let total = self.marks[self.marks.len() - 1].turning;
        let count = (total / angle).ceil().max(1.0) as usize;
        let inner = (1..count).map(|level| self.progress_at(total * level as f64 / count as f64));
        std::iter::once(0.0).chain(inner).chain([self.length()]).collect()
    }

    /// Whether the solid moves along a line without turning.
    pub fn is_straight(&self) -> bool {
        self.turning(self.length()) < STRAIGHT
    }

    /// Whether it turns anywhere on a radius far under the solid's size.
    #[inline]
    pub fn bends_tightly(&self) -> bool {
        self.tightest < TIGHT * self.size
    }

    /// The radians by which the solid and its twist have turned up to `progress`.
    pub fn turning(&self, progress: f64) -> f64 {
        let inside = progress.clamp(0.0, self.length());
        let (a, b) = (self.marks[self.span(inside)], self.marks[self.span(inside) + 1]);
        a.turning + (b.turning - a.turning) * (inside - a.progress) / (b.progress - a.progress)
    }

    /// The progress at which some positive [`turning`](Self::turning) is reached.
    pub fn progress_at(&self, turning: f64) -> f64 {
        let after = self.marks.partition_point(|mark| mark.turning < turning).clamp(1, self.marks.len() - 1);
        let (a, b) = (self.marks[after - 1], self.marks[after]);
        a.progress + (b.progress - a.progress) * (turning - a.turning) / (b.turning - a.turning)
    }

    /// The share of a `step` from `progress` within which the motion turns by no more than `angle`.
    #[inline]
    pub(crate) fn share_within(&self, progress: f64, step: f64, angle: f64) -> f64 {
        if step.abs() <= angle * self.tightest {
            return 1.0;
        }
        let (here, there) = (self.turning(progress), self.turning(progress + step));
        if (there - here).abs() <= angle {
            1.0
        } else {
            (self.progress_at(here + angle.copysign(step)) - progress) / step
        }
    }

    /// The mark that begins the span which holds `progress`.
    #[inline]
    fn span(&self, progress: f64) -> usize {
        let mut after = self.index[((progress * self.per_length) as usize).min(self.index.len() - 1)];
        while after + 1 < self.marks.len() && self.marks[after].progress < progress {
            after += 1;
        }
        after - 1
    }

    /// The time at `progress` within a span, with the first and second derivatives of progress there.
    fn invert(&self, span: usize, progress: f64) -> [f64; 3] {
        let (a, b) = (self.marks[span], self.marks[span + 1]);
        let (span, rise) = (b.time - a.time, b.progress - a.progress);
        let linear = a.speed * span;
        let cubic = linear + b.speed * span - 2.0 * rise;
        let square = rise - linear - cubic;
        let slope = |x: f64| linear + x * (2.0 * square + 3.0 * x * cubic);
        // Speeds at neighbouring marks differ by under a half, so the cubic is nearly straight and four
        // Newton steps reach rounding error.
        let mut x = (progress - a.progress) / rise;
        for _ in 0..4 {
            let step = (x * (linear + x * (square + x * cubic)) - (progress - a.progress)) / slope(x);
            x -= step;
            if step * step * (square.abs() + 3.0 * cubic.abs()) < 2e-16 * rise {
                break;
            }
        }
        [a.time + span * x.clamp(0.0, 1.0), slope(x) / span, (2.0 * square + 6.0 * x * cubic) / (span * span)]
    }
}

impl fmt::Debug for Pass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Pass({}..{})", self.time(0.0), self.time(self.length()))
    }
}
