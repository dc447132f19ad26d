//! The poses between which every point of the solid runs nearly straight.
//!
//! The motion is sampled finely, and as many samples in a row as can be are then spanned by one slab. So the rows of a
//! log cost nothing where they add nothing, and pauses vanish. Errors are measured at the corners of a box round the
//! solid, where they are greatest.

use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, Point, Pose};
use sweepkit_trajectory::{Trajectory, even_steps};

/// The fewest samples of the whole motion.
const SAMPLES: usize = 256;
/// The most samples.
const MOST_SAMPLES: usize = 4_000_000;
/// The share of the error that is for the motion between samples.
const BETWEEN: f64 = 0.04;
/// The most that the solid turns in a slab, in radians.
const TURN: f64 = 0.2;
/// The motion turns sharply where the cosine between the moves in two slabs is under this.
const SHARP: f64 = 0.7;
/// Times closer than this are one instant.
const INSTANT: f64 = 1e-13;

/// A pose at which one slab ends and the next begins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub time: f64,
    pub pose: Pose,
}

/// Where the corners of a box are at one time.
pub(crate) type Places = [Point; 8];

pub(crate) fn places(bounds: &Aabb, pose: &Pose) -> Places {
    bounds.corners().map(|corner| pose * corner)
}

/// The stops of a solid within `bounds`, for tracks that stay within `error` of their chords. There is just one if the
/// solid rests.
pub(crate) fn along(motion: &dyn Trajectory, bounds: &Aabb, error: f64) -> Result<Vec<Stop>, SweepError> {
    let (samples, error) = (samples(motion, bounds, BETWEEN * error)?, (1.0 - BETWEEN) * error);
    let spans = |from: usize, to: usize| {
        let ends = [from, to].map(|at| places(bounds, &samples[at].pose));
        samples[from].pose.rotation.angle_to(&samples[to].pose.rotation) <= TURN
            && samples[from + 1..to].iter().all(|sample| stray(&ends, &places(bounds, &sample.pose)) <= error)
    };
    let (mut stops, mut from) = (vec![samples[0]], 0);
    while from + 1 < samples.len() {
        from = farthest(from + 1, samples.len() - 1, |to| spans(from, to));
        stops.push(samples[from]);
    }
    stops.dedup_by(|later, earlier| later.pose == earlier.pose);
    Ok(stops)
}

/// Some stops in runs with no sharp turn, each of which begins with the last stop of the one before.
pub(crate) fn runs<'a>(stops: &'a [Stop], bounds: &Aabb) -> Vec<&'a [Stop]> {
    let is_sharp = |&at: &usize| {
        let [a, b, c] = [at - 1, at, at + 1].map(|at| places(bounds, &stops[at].pose));
        dot([&a, &b], [&b, &c]) < SHARP * (dot([&a, &b], [&a, &b]) * dot([&b, &c], [&b, &c])).sqrt()
    };
    let last = stops.len() - 1;
    let ends = Vec::from_iter([0].into_iter().chain((1..last).filter(is_sharp)).chain([last]));
    ends.windows(2).map(|ends| &stops[ends[0]..=ends[1]]).collect()
}

/// The scalar product of two moves of a box.
fn dot([a, b]: [&Places; 2], [c, d]: [&Places; 2]) -> f64 {
    (0..8).map(|at| (b[at] - a[at]).dot(&(d[at] - c[at]))).sum()
}

/// A number from `good` to `last` that `holds` while the next does not, found by doubling and halving.
fn farthest(mut good: usize, last: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut step = 1;
    while good < last && holds(last.min(good + step)) {
        (good, step) = (last.min(good + step), 2 * step);
    }
    let mut bad = last.min(good + step);
    while bad > good + 1 {
        let middle = good.midpoint(bad);
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}

/// How far a pose lies from the blend of two others that is nearest to it.
fn stray([from, to]: &[Places; 2], at: &Places) -> f64 {
    let [along, whole] = [at, to].map(|end| dot([from, end], [from, to]));
    let share = if along > 0.0 { (along / whole).min(1.0) } else { 0.0 };
    (0..8).map(|index| (from[index].lerp(&to[index], share) - at[index]).norm_squared()).fold(0.0, f64::max).sqrt()
}

/// Poses at all corners and knots, and so many between that the motion stays within `error` of their blends.
fn samples(motion: &dyn Trajectory, bounds: &Aabb, error: f64) -> Result<Vec<Stop>, SweepError> {
    let sample = |time: f64| {
        let state = motion.state(time);
        let is_finite = (state.pose.translation.vector.sum() + state.pose.rotation.coords.sum()).is_finite();
        let found = is_finite.then(|| (Stop { time, pose: state.pose }, state.twist.angular.norm()));
        found.ok_or_else(|| SweepError::bad_input("the motion is not finite").at(time))
    };
    let (mut done, mut pending) = (vec![sample(0.0)?.0], Vec::new());
    for [_, time] in even_steps(motion, SAMPLES) {
        pending.push(sample(time)?.0);
        while let (Some(&from), Some(&to)) = (done.last(), pending.last()) {
            let ((middle, spin), duration) = (sample(from.time.midpoint(to.time))?, to.time - from.time);
            let [start, end, between] = [from, to, middle].map(|stop| places(bounds, &stop.pose));
            // At an even pace, since a swing beyond an end may be back on the chord by the middle.
            let is_even = (0..8).all(|at| (start[at].lerp(&end[at], 0.5) - between[at]).norm() <= error);
            if (is_even && spin * duration <= TURN) || duration <= INSTANT {
                done.extend(pending.pop());
            } else {
                pending.push(middle);
            }
            if done.len() > MOST_SAMPLES {
                let what = format!("the motion needs more than the limit of {MOST_SAMPLES} poses at this tolerance");
                return Err(SweepError::bad_input(what).at(from.time));
            }
        }
    }
    Ok(done)
}
