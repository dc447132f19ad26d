//! The interface between a motion and the sweep.

use std::sync::Arc;

use crate::{Joined, Leeway, Pose, State};

/// The fewest even steps that a sampling takes from one [knot](Trajectory::knots) or corner to the next.
pub const STEPS_BETWEEN_KNOTS: usize = 4;

/// A continuous path of a rigid body over the times `0..=1`, twice differentiable between its corners.
pub trait Trajectory: Send + Sync {
    /// The pose, the twist and its rate at time `t`. At a corner, those of either side.
    ///
    /// A sweep calls this millions of times, so it should not allocate.
    fn state(&self, t: f64) -> State;

    /// The pose alone.
    fn pose(&self, t: f64) -> Pose {
        self.state(t).pose
    }

    /// The times at which the twist or its rate may jump, rising and strictly between 0 and 1.
    fn corners(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Times that a sampling should include so as to miss no detail, such as the knots of a spline; rising and
    /// strictly between 0 and 1. The motion is twice differentiable there, and
    /// [`STEPS_BETWEEN_KNOTS`] even steps from each to the next show all that it does.
    fn knots(&self) -> Vec<f64> {
        Vec::new()
    }

    /// A motion within `leeway` of this one that has fewer corners and knots, if one is known.
    ///
    /// [`Keyframes`](crate::Keyframes) join dense poses into few smooth passes and keep real corners, and a
    /// [`Motion`](crate::Motion) asks each of its steps. To join a path, see [`Path::joined`](crate::Path::joined).
    fn joined(&self, leeway: Leeway) -> Option<Joined> {
        let _ = leeway;
        None
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<T: Trajectory + ?Sized> Trajectory for $pointer {
            fn state(&self, t: f64) -> State {
                (**self).state(t)
            }
            fn pose(&self, t: f64) -> Pose {
                (**self).pose(t)
            }
            fn corners(&self) -> Vec<f64> {
                (**self).corners()
            }
            fn knots(&self) -> Vec<f64> {
                (**self).knots()
            }
            fn joined(&self, leeway: Leeway) -> Option<Joined> {
                (**self).joined(leeway)
            }
        }
    )*};
}

forward!(&T, Box<T>, Arc<T>);

/// The start and the end of steps that show all of a motion. There are at least `count`, and more where it has knots or
/// corners, between which they are even.
pub fn even_steps(motion: &dyn Trajectory, count: usize) -> impl Iterator<Item = [f64; 2]> + use<> {
    let mut times = [motion.corners(), motion.knots(), vec![0.0, 1.0]].concat();
    times.sort_by(f64::total_cmp);
    (1..times.len()).flat_map(move |index| {
        let (end, length) = (times[index], times[index] - times[index - 1]);
        let steps = ((length * count as f64).ceil() as usize).max(STEPS_BETWEEN_KNOTS);
        (0..steps).rev().map(move |left| [left + 1, left].map(|left| end - length * left as f64 / steps as f64))
    })
}

/// The times strictly inside `0..1` in rising order, with those that differ only by rounding made one.
pub(crate) fn inner_times(mut times: Vec<f64>) -> Vec<f64> {
    times.retain(|t| (SAME_TIME..=1.0 - SAME_TIME).contains(t));
    times.sort_by(f64::total_cmp);
    times.dedup_by(|later, earlier| *later - *earlier < SAME_TIME);
    times
}

/// Times closer than this are one instant.
pub(crate) const SAME_TIME: f64 = 1e-12;
