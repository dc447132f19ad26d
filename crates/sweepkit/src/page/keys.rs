//! Samples of a motion, between which the page interpolates linearly.

use super::shape::Shape;
use crate::Trajectory;
use crate::nc::{Move, Way};

/// The time, then position and quaternion (x, y, z, w) of the solid's centre, then its angular and linear velocity.
pub type Key = [f64; 14];

/// Evenly spaced samples that every motion gets. A prime, so that they do not beat with a whole number of turns.
const SAMPLES: u32 = 251;
/// How often a span between those may be halved.
const HALVINGS: u32 = 8;
/// How far the interpolated solid may stray, as a share of its radius.
const STRAY: f64 = 1e-3;
/// A corner has a key this much before it and one this much after, since the velocity jumps there.
const HAIR: f64 = 1e-9;

/// How many spans a move is shown in, unless it is straight.
const SPANS_OF_ARC: u32 = 8;

/// Keys with rising times, which place the solid's mesh in the sweep's.
pub fn of(motion: &dyn Trajectory, solid: &Shape, sweep: &Shape) -> Vec<Key> {
    let mut times: Vec<f64> = (0..=SAMPLES).map(|i| f64::from(i) / f64::from(SAMPLES)).collect();
    times.extend(motion.corners().into_iter().flat_map(|corner| [corner - HAIR, corner + HAIR]).chain(motion.knots()));
    times.sort_by(f64::total_cmp);
    for _ in 0..HALVINGS {
        let loose = times.windows(2).filter(|span| strays(motion, solid, [span[0], span[1]]));
        let middles: Vec<f64> = loose.map(|span| span[0].midpoint(span[1])).collect();
        if middles.is_empty() {
            break;
        }
        times.extend(middles);
        times.sort_by(f64::total_cmp);
    }
    let key = |time: f64| {
        let time = time.clamp(0.0, 1.0);
        let state = motion.state(time);
        let (at, turn) = (state.pose * solid.center - sweep.center, state.pose.rotation);
        let (spin, run) = (state.twist.angular, state.twist.velocity(solid.center));
        [time, at.x, at.y, at.z, turn.i, turn.j, turn.k, turn.w, spin.x, spin.y, spin.z, run.x, run.y, run.z]
    };
    times.into_iter().map(key).collect()
}

/// The same for a tool whose moves all take equally long.
pub fn of_moves(moves: &[Move], tool: &Shape, part: &Shape) -> Vec<Key> {
    let key = |index: usize, share: f64| {
        let (pose, time) = (moves[index].pose(share), (index as f64 + share) / moves.len() as f64);
        let (at, turn) = (pose * tool.center - part.center, pose.rotation);
        [time, at.x, at.y, at.z, turn.i, turn.j, turn.k, turn.w, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    };
    let shares = |index: usize| {
        let spans = if matches!(moves[index].way, Way::Line { .. }) { 1 } else { SPANS_OF_ARC };
        (u32::from(index > 0)..=spans).map(move |span| (index, f64::from(span) / f64::from(spans)))
    };
    (0..moves.len()).flat_map(shares).map(|(index, share)| key(index, share)).collect()
}

/// Whether the solid, halfway through a span, is too far from halfway between its ends.
fn strays(motion: &dyn Trajectory, solid: &Shape, [from, to]: [f64; 2]) -> bool {
    let [start, middle, end] = [from, from.midpoint(to), to].map(|time| motion.pose(time));
    let shift = (middle * solid.center - (start * solid.center).lerp(&(end * solid.center), 0.5)).norm();
    let turn = start.rotation.try_slerp(&end.rotation, 0.5, 0.0).unwrap_or(start.rotation).angle_to(&middle.rotation);
    shift / solid.radius + turn > STRAY || start.rotation.angle_to(&end.rotation) > 0.3
}
