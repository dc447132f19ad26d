//! The motion of one link: the joints above it, one after the other.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use sweepkit_geometry::Pose;
use sweepkit_trajectory::{State, Trajectory, Twist};

use crate::joint::{Freedom, Joint};
use crate::log::Course;

/// Between two knots or corners, all joints together turn by at most so many radians.
const KNOT_RADIANS: f64 = FRAC_PI_2;

/// Rates that differ by less than this share of their size differ only by the rounding of times and values.
const SAME_RATE: f64 = 1e-12;

pub(crate) struct Chain {
    times: Arc<[f64]>,
    /// The joints that move, from the root down.
    drives: Vec<Drive>,
    /// The link in the frame of the last of them.
    tail: Pose,
}

struct Drive {
    /// The joint in the frame of the moving one above it.
    origin: Pose,
    freedom: Freedom,
    values: Arc<[f64]>,
}

impl Chain {
    /// The joints go from the root down.
    pub fn new<'a>(times: Arc<[f64]>, joints: impl Iterator<Item = (&'a Joint, &'a Course)>) -> Chain {
        let (mut drives, mut tail) = (Vec::new(), Pose::identity());
        for (joint, course) in joints {
            tail *= joint.origin;
            match (joint.freedom, course) {
                (None, _) => {}
                (Some(freedom), Course::Still(value)) => tail *= freedom.pose(*value),
                (Some(freedom), Course::Moving(values)) => {
                    drives.push(Drive { origin: std::mem::take(&mut tail), freedom, values: values.clone() });
                }
            }
        }
        Chain { times, drives, tail }
    }

    pub fn is_moving(&self) -> bool {
        !self.drives.is_empty()
    }

    /// The row before time `t`, and the share of the way from it to the next.
    fn locate(&self, t: f64) -> (usize, f64) {
        let row = self.times[1..self.times.len() - 1].partition_point(|&time| time <= t);
        (row, (t - self.times[row]) / (self.times[row + 1] - self.times[row]))
    }

    fn rate(&self, drive: &Drive, row: usize) -> f64 {
        (drive.values[row + 1] - drive.values[row]) / (self.times[row + 1] - self.times[row])
    }

    /// The inner rows at which a joint changes its rate.
    fn corner_rows(&self) -> impl Iterator<Item = usize> {
        let differ = |a: f64, b: f64| (a - b).abs() > SAME_RATE * a.abs().max(b.abs());
        let changes = move |drive, row| differ(self.rate(drive, row - 1), self.rate(drive, row));
        (1..self.times.len() - 1).filter(move |&row| self.drives.iter().any(|drive| changes(drive, row)))
    }
}

impl Drive {
    fn pose(&self, row: usize, share: f64) -> Pose {
        self.origin * self.freedom.pose(self.values[row] + share * (self.values[row + 1] - self.values[row]))
    }
}

impl Trajectory for Chain {
    fn state(&self, t: f64) -> State {
        let (row, share) = self.locate(t);
        let carried = self.drives.iter().fold(State::at_rest(Pose::identity()), |above, drive| {
            let twist = drive.freedom.twist(self.rate(drive, row));
            State { pose: drive.pose(row, share), twist, twist_rate: Twist::default() }.then(&above)
        });
        State::at_rest(self.tail).then(&carried)
    }

    fn pose(&self, t: f64) -> Pose {
        let (row, share) = self.locate(t);
        self.drives.iter().fold(Pose::identity(), |above, drive| above * drive.pose(row, share)) * self.tail
    }

    fn corners(&self) -> Vec<f64> {
        self.corner_rows().map(|row| self.times[row]).collect()
    }

    fn knots(&self) -> Vec<f64> {
        let (mut knots, mut from) = (Vec::new(), 0);
        for to in self.corner_rows().chain([self.times.len() - 1]) {
            let turning = self.drives.iter().filter(|drive| matches!(drive.freedom, Freedom::Turn(_)));
            let radians: f64 = turning.map(|drive| (drive.values[to] - drive.values[from]).abs()).sum();
            let (steps, start, end) = ((radians / KNOT_RADIANS).ceil(), self.times[from], self.times[to]);
            knots.extend((1..steps as u32).map(|step| start + (end - start) * f64::from(step) / steps));
            from = to;
        }
        knots
    }
}
