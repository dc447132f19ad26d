//! Cuts a motion into passes at its corners, stops and swerves.

use std::sync::Arc;

use nalgebra::Vector6;
use sweepkit_geometry::{Point, bracketed_root};
use sweepkit_trajectory::{Trajectory, Twist};

use crate::pass::{Mark, Pass};
use crate::{SweepError, swerves};

/// Below this share of its mean speed the solid is at rest.
const REST: f64 = 1e-6;
/// How far inside a piece the motion is asked for its state at a corner.
const HAIR: f64 = 1e-13;
/// Even samples over the whole motion, before any are added where it turns.
const SAMPLES: f64 = 256.0;
/// The most turning between two marks, in radians.
const MARK_TURNING: f64 = 0.05;
/// The most marks in a pass: some thousands of full turns.
const MOST_MARKS: usize = 1_000_000;

/// A motion, seen through the velocities that it gives to a ball around the solid.
pub(crate) struct Course {
    pub motion: Arc<dyn Trajectory>,
    pub center: Point,
    pub radius: f64,
}

impl Course {
    pub fn passes(&self) -> Result<Vec<Pass>, SweepError> {
        let mut breaks = self.motion.corners();
        breaks.retain(|time| (0.0..1.0).contains(time));
        breaks.extend([0.0, 1.0]);
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|later, earlier| *later - *earlier < 100.0 * HAIR);
        let knots = self.motion.knots();
        let pieces: Vec<_> = breaks.windows(2).map(|ends| self.sample(ends[0], ends[1], &knots)).collect();
        if let Some(&(time, _)) = pieces.iter().flatten().find(|(_, speed)| !speed.is_finite()) {
            return Err(SweepError::bad_input("the motion's speed is not finite").at(time));
        }
        let steps = pieces.iter().flat_map(|piece| piece.windows(2));
        let travel: f64 = steps.map(|pair| (pair[1].0 - pair[0].0) * pair[0].1.min(pair[1].1)).sum();
        let rest = (REST * travel).max(1e-13 * self.radius);
        let stretches = pieces.into_iter().flat_map(|piece| self.moving_stretches(piece, rest));
        let (mut passes, size) = (Vec::new(), 2.0 * self.radius);
        for times in stretches {
            let parts = swerves::parted(&self.marks(&times)?, size);
            passes.extend(parts.into_iter().map(|marks| Pass::new(self.motion.clone(), marks, size)));
        }
        Ok(passes)
    }

    /// The velocity of the ball's centre, then that of its rim about the centre.
    fn velocities(&self, time: f64) -> Vector6<f64> {
        self.of_ball(self.motion.state(time).twist)
    }

    fn of_ball(&self, twist: Twist) -> Vector6<f64> {
        let (along, around) = (twist.velocity(self.center), twist.angular * self.radius);
        Vector6::new(along.x, along.y, along.z, around.x, around.y, around.z)
    }

    fn speed(&self, time: f64) -> f64 {
        self.velocities(time).norm()
    }

    /// The speed, scaled to be under `rest` wherever the solid stops within a hair of time. A stop that is very abrupt
    /// would else fit between two floating-point times.
    fn pace(&self, time: f64, rest: f64) -> f64 {
        let state = self.motion.state(time);
        self.of_ball(state.twist).norm() / (HAIR * self.of_ball(state.twist_rate).norm() / rest).max(1.0)
    }

    fn sample(&self, start: f64, end: f64, knots: &[f64]) -> Vec<(f64, f64)> {
        let (start, end) = (start + HAIR, end - HAIR);
        let mut fixed = vec![start];
        fixed.extend(knots.iter().filter(|&&knot| start + HAIR < knot && knot < end - HAIR));
        fixed.push(end);
        let between = fixed.windows(2).flat_map(|ends| {
            let count = ((ends[1] - ends[0]) * SAMPLES).ceil().max(4.0) as usize;
            (0..count).map(move |index| ends[0] + (ends[1] - ends[0]) * index as f64 / count as f64)
        });
        between.chain([end]).map(|time| (time, self.speed(time))).collect()
    }

    /// Runs of times at which the speed is above `rest`, each ending exactly where it falls to that.
    fn moving_stretches(&self, mut samples: Vec<(f64, f64)>, rest: f64) -> Vec<Vec<f64>> {
        let last = samples.len() - 1;
        for index in 0..=last {
            let (before, here, after) = (samples[index.max(1) - 1], samples[index], samples[(index + 1).min(last)]);
            if here.1 > rest && here.1 <= before.1.min(after.1) && here.1 < 0.6 * before.1.max(after.1) {
                let slowest = self.slowest(before.0, after.0);
                samples[index].1 = self.pace(here.0, rest);
                samples.push((slowest, self.pace(slowest, rest)));
            }
        }
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut stretches = vec![Vec::new()];
        for (index, &(time, speed)) in samples.iter().enumerate() {
            let (earlier, earlier_speed) = samples[index.max(1) - 1];
            if (earlier_speed > rest) != (speed > rest) {
                let excess = |time| self.pace(time, rest) - rest;
                let edge = bracketed_root(excess, (earlier, earlier_speed - rest), (time, speed - rest), 1e-15);
                if speed > rest {
                    stretches.push(Vec::new());
                }
                stretches.last_mut().into_iter().for_each(|stretch| stretch.extend(edge));
            }
            if speed > rest {
                stretches.last_mut().into_iter().for_each(|stretch| stretch.push(time));
            }
        }
        stretches.iter_mut().for_each(|stretch| stretch.dedup_by(|later, earlier| *later - *earlier < HAIR));
        stretches.retain(|stretch| stretch.len() > 1);
        stretches
    }

    /// The time of least speed between two others, by golden section.
    fn slowest(&self, mut low: f64, mut high: f64) -> f64 {
        for _ in 0..60 {
            let inset = 0.382 * (high - low);
            if self.speed(low + inset) < self.speed(high - inset) { high -= inset } else { low += inset }
        }
        low
    }

    fn marks(&self, times: &[f64]) -> Result<Vec<Mark>, SweepError> {
        let mut last = Mark { time: times[0], progress: 0.0, speed: self.speed(times[0]), turning: 0.0 };
        let mut marks = vec![last];
        let mut pending: Vec<f64> = times[1..].iter().rev().copied().collect();
        while let Some(&time) = pending.last() {
            let next = self.mark_after(last, time);
            let steady = next.speed.max(last.speed) < 1.4 * next.speed.min(last.speed);
            let smooth = steady && next.turning - last.turning < MARK_TURNING;
            if !next.turning.is_finite() {
                return Err(SweepError::bad_input("the motion is not finite").at(time));
            } else if marks.len() > MOST_MARKS {
                let what = "the velocity swings more often than the limit for an exact solid; sweep a mesh of it";
                return Err(SweepError::bad_input(what).at(time));
            } else if smooth {
                pending.pop();
                if next.progress > last.progress {
                    marks.push(next);
                }
                last = next;
            } else if time - last.time > 1e-15 {
                pending.push(0.5 * (last.time + time));
            } else {
                return Err(SweepError::bad_input("the motion has a corner that it does not declare").at(time));
            }
        }
        Ok(marks)
    }

    /// Integrates from `last` to `time` by Simpson's rule.
    fn mark_after(&self, last: Mark, time: f64) -> Mark {
        let [a, b, c] = [last.time, 0.5 * (last.time + time), time].map(|time| self.velocities(time));
        let distance = (time - last.time) * (a.norm() + 4.0 * b.norm() + c.norm()) / 6.0;
        let swerve = (b.normalize() - a.normalize()).norm() + (c.normalize() - b.normalize()).norm();
        let rotation = (time - last.time) * b.fixed_rows::<3>(3).norm() / self.radius;
        let turning = last.turning + swerve.max(rotation);
        Mark { time, progress: last.progress + distance, speed: c.norm(), turning }
    }
}
