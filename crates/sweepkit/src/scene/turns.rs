//! A screw motion of many turns, as copies of its first. A thread is then swept once, however long it is.

use std::f64::consts::TAU;

use super::visits::Visit;
use crate::Trajectory;
use crate::geometry::Pose;
use crate::trajectory::{Twist, even_steps};

/// Fewer turns are swept as they are, and so are more than the most, which a pattern could not hold either.
const TURNS: std::ops::RangeInclusive<f64> = 2.5..=crate::limits::COPIES as f64;
/// Twists that differ by less than this share are the same.
const ROUNDING: f64 = 1e-11;
/// A turn must advance by this many tolerances, or its copies would lie on each other.
const LEAST_PITCH: f64 = 100.0;
/// The fewest times at which the twist is looked at.
const SAMPLES: usize = 97;

/// If a motion is a screw of several turns: its first part, of at most a turn, and the poses that take that to all.
pub(super) fn split(motion: &Visit, tolerance: f64) -> Option<(Visit, Vec<Pose>)> {
    let Twist { angular, linear } = motion.state(0.0).twist;
    let (turns, advance) = (angular.norm() / TAU, angular.try_normalize(0.0)?.dot(&linear).abs());
    (TURNS.contains(&turns) && advance > LEAST_PITCH * tolerance * turns && motion.corners().is_empty())
        .then_some(())?;
    let is_steady = |t: f64| {
        let twist = motion.state(t).twist;
        (twist.angular - angular).norm() <= ROUNDING * angular.norm()
            && (twist.linear - linear).norm() <= ROUNDING * linear.norm()
    };
    even_steps(motion, SAMPLES).all(|[_, time]| is_steady(time)).then_some(())?;
    let (count, start) = ((turns * (1.0 - ROUNDING)).ceil(), motion.pose(0.0).inverse());
    let poses = (0..count as usize).map(|rank| motion.pose(rank as f64 / count) * start).collect();
    Some((Visit { times: [motion.times[0], motion.time(count.recip())], ..motion.clone() }, poses))
}

#[test]
fn only_a_steady_screw_is_split() {
    let screw = |degrees: &str, rise: &str| {
        let turning = crate::Motion::new().rotate([0.0, 0.0, 1.0], [3.0, 0.0, 0.0], degrees).unwrap();
        Visit { motion: std::sync::Arc::new(turning.translate(["0", "0", rise]).unwrap()), times: [0.0, 1.0] }
    };
    let whole = screw("1260 * t", "7 * t");
    let (first, poses) = split(&whole, 1e-3).unwrap();
    assert_eq!(poses.len(), 4);
    assert!(((poses[3] * first.pose(0.5)).to_homogeneous() - whole.pose(0.875).to_homogeneous()).norm() < 1e-12);
    for (degrees, rise) in [("360 * t", "7 * t"), ("1260 * t", "0"), ("1260 * t", "7 * t + 0.001 * t^2")] {
        assert!(split(&screw(degrees, rise), 1e-3).is_none());
    }
}
