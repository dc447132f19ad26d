//! One smooth stretch of the motion, measured by distance instead of time.
//!
//! The swept volume depends on the path and not on the speed along it. With *progress*, the distance that
//! the solid has moved, as parameter, the twist has unit length even where the motion starts from rest.

use std::fmt;
use std::sync::Arc;

use nalgebra::Isometry3;
use sweepkit_trajectory::{State, Trajectory};

/// A time at which progress was integrated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub time: f64,
    pub progress: f64,
    pub speed: f64,
    /// Radians by which the solid and its twist have turned so far.
    pub turning: f64,
}

/// A stretch of the motion with no corner and no stop.
#[derive(Clone)]
pub struct Pass {
    motion: Arc<dyn Trajectory>,
    marks: Vec<Mark>,
    /// For each of some equal stretches of progress, the first mark that may end a span within it.
    index: Vec<usize>,
    /// The stretches in a unit of progress.
    per_length: f64,
}

impl Pass {
    pub(crate) fn new(motion: Arc<dyn Trajectory>, marks: Vec<Mark>) -> Self {
        let per_length = (2 * marks.len()) as f64 / marks[marks.len() - 1].progress;
        let first_after = |stretch: usize| {
            let before = marks.partition_point(|mark| mark.progress * per_length < stretch as f64);
            before.clamp(1, marks.len().max(2) - 1)
        };
        Self { motion, index: (0..2 * marks.len()).map(first_after).collect(), per_length, marks }
    }

    /// The progress at the end of the pass. It starts at zero.
    pub fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1].progress
    }

    /// The motion's time at `progress`.
    pub fn time(&self, progress: f64) -> f64 {
        self.invert(progress.clamp(0.0, self.length()))[0]
    }

    /// Pose, twist and twist rate per unit of progress. The motion is continued smoothly past both ends.
    pub fn state(&self, progress: f64) -> State {
        let inside = progress.clamp(0.0, self.length());
        let [time, speed, acceleration] = self.invert(inside);
        let (raw, pace) = (self.motion.state(time), speed.recip());
        let twist = raw.twist * pace;
        let twist_rate = (raw.twist_rate - twist * acceleration) * (pace * pace);
        let beyond = progress - inside;
        if beyond == 0.0 {
            return State { pose: raw.pose, twist, twist_rate };
        }
        let step = twist * beyond + twist_rate * (0.5 * beyond * beyond);
        let swerve = step.angular.cross(&step.linear);
        let shift = step.linear + swerve / 2.0 + step.angular.cross(&swerve) / 6.0;
        let pose = raw.pose * Isometry3::new(shift, step.angular);
        State { pose, twist: twist + twist_rate * beyond, twist_rate }
    }

    /// Values of progress, both ends included, between which nothing turns by much more than `angle`.
    pub(crate) fn levels(&self, angle: f64) -> Vec<f64> {
        let total = self.marks[self.marks.len() - 1].turning;
        let count = (total / angle).ceil().max(1.0) as usize;
        let inner = (1..count).map(|level| {
            let turning = total * level as f64 / count as f64;
            let after = self.marks.partition_point(|mark| mark.turning < turning);
            let (a, b) = (self.marks[after - 1], self.marks[after]);
            a.progress + (b.progress - a.progress) * (turning - a.turning) / (b.turning - a.turning)
        });
        std::iter::once(0.0).chain(inner).chain([self.length()]).collect()
    }

    /// The time at `progress`, with the first and second derivatives of progress there.
    fn invert(&self, progress: f64) -> [f64; 3] {
        let mut after = self.index[((progress * self.per_length) as usize).min(self.index.len() - 1)];
        while after + 1 < self.marks.len() && self.marks[after].progress < progress {
            after += 1;
        }
        let (a, b) = (self.marks[after - 1], self.marks[after]);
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
