//! The *visits* of a body: the times in which it may meet the stock, and the part of it that may. Nothing else is
//! swept.

use std::sync::Arc;

use super::{Scene, SceneBody};
use crate::geometry::{Aabb, Bvh, Pose};
use crate::limits::{SAMPLES, speed};
use crate::trajectory::{State, even_steps};
use crate::trim::{Focus, SweepError};
use crate::{InputError, Trajectory};

/// A body is swept on through a gap between two visits unless it travels this many times its size there.
const LEAST_GAP: f64 = 2.0;
/// A body is near the stock within so many tolerances.
const APART: f64 = 4.0;
/// The most by which the box of a solid may be too small, as a share of its size.
const SHORTFALL: f64 = 0.005;
/// The most visits of one body. The shortest gaps are swept through.
const MOST_VISITS: usize = 100;

/// A motion between two of its times, slowed down to take the whole time.
#[derive(Clone)]
pub(super) struct Visit {
    pub motion: Arc<dyn Trajectory>,
    pub times: [f64; 2],
}

impl Visit {
    /// The time of the whole motion that one of its own stands for.
    pub fn time(&self, t: f64) -> f64 {
        self.times[0] + (self.times[1] - self.times[0]) * t
    }

    pub fn takes_time(&self) -> bool {
        self.times[0] < self.times[1]
    }

    /// An error of its sweep, with the time of the whole motion.
    pub fn dated(&self, mut error: SweepError) -> SweepError {
        error.time = error.time.map(|time| self.time(time));
        error
    }

    fn own(&self, mut times: Vec<f64>) -> Vec<f64> {
        times.iter_mut().for_each(|time| *time = (*time - self.times[0]) / (self.times[1] - self.times[0]));
        times.retain(|&time| 0.0 < time && time < 1.0);
        times
    }
}

impl Trajectory for Visit {
    fn state(&self, t: f64) -> State {
        let (State { pose, twist, twist_rate }, share) =
            (self.motion.state(self.time(t)), self.times[1] - self.times[0]);
        State { pose, twist: twist * share, twist_rate: twist_rate * (share * share) }
    }

    fn pose(&self, t: f64) -> Pose {
        self.motion.pose(self.time(t))
    }

    fn corners(&self) -> Vec<f64> {
        self.own(self.motion.corners())
    }

    fn knots(&self) -> Vec<f64> {
        self.own(self.motion.knots())
    }
}

impl Scene {
    /// The visits in which a copy of a body may come near the stock. There is at least one, which takes no
    /// time if it never does.
    pub(super) fn visits(&self, body: &SceneBody, tolerance: f64) -> Result<Vec<Visit>, InputError> {
        let visit = |times| Visit { motion: body.motion.clone(), times };
        let Some(places) = self.places(tolerance)?.filter(|_| body.moves()) else { return Ok(vec![visit([0.0, 1.0])]) };
        let places = Bvh::new(&Vec::from_iter(places.iter().map(|place| place.grown(self.clearance))));
        Ok(times_near(&surely(body.form.bounds()?), &body.motion, &places).into_iter().map(visit).collect())
    }

    /// What matters of a body in a visit, once it is grown by the clearance.
    pub(super) fn focus(&self, body: &SceneBody, visit: &Visit, tolerance: f64) -> Result<Focus, InputError> {
        let Some(places) = self.places(tolerance)? else { return Ok(Focus::ALL) };
        let (own, world) =
            (surely(body.form.bounds()?), places.iter().fold(Aabb::EMPTY, |all, place| all.merged(place)));
        let seen = |(pose, travel): (Pose, f64)| world.posed(&pose.inverse()).grown(travel);
        let steps = even_steps(visit, SAMPLES).map(|ends| step(&own.grown(self.clearance), visit, ends));
        Ok(Focus { world, body: steps.map(seen).fold(Aabb::EMPTY, |all, seen| all.merged(&seen)) })
    }

    /// If there is a stock, a box round it as each copy of the bodies has it.
    fn places(&self, tolerance: f64) -> Result<Option<Vec<Aabb>>, InputError> {
        let Some(stock) = &self.stock else { return Ok(None) };
        let stock = surely(stock.bounds()?).grown(APART * tolerance);
        Ok(Some(self.copies.iter().map(|copy| stock.posed(&copy.inverse())).collect()))
    }
}

fn surely(bounds: Aabb) -> Aabb {
    bounds.grown(SHORTFALL * bounds.diagonal())
}

/// The pose in the middle of a step, and twice as far as a point of a box gets from where it is then.
fn step(bounds: &Aabb, motion: &dyn Trajectory, [from, to]: [f64; 2]) -> (Pose, f64) {
    let states = [from.max(0.0), from.midpoint(to), to].map(|time| motion.state(time));
    (states[1].pose, (to - from) * states.iter().map(|state| speed(bounds, state)).fold(0.0, f64::max))
}

/// The times between which a moving box may meet any of some `places`. They lie amid steps that are clear of them.
fn times_near(bounds: &Aabb, motion: &dyn Trajectory, places: &Bvh) -> Vec<[f64; 2]> {
    // Each is the middles of the first and the last of some clear steps in a row, with the travel on those.
    let (mut gaps, mut was_clear) = (Vec::<([f64; 2], f64)>::new(), false);
    let steps = Vec::from_iter(even_steps(motion, SAMPLES).map(|ends| (ends[0].midpoint(ends[1]), ends)));
    for &(middle, ends) in &steps {
        let (pose, travel) = step(bounds, motion, ends);
        let is_clear = travel.is_finite() && places.find(&bounds.posed(&pose).grown(travel), |_| true).is_none();
        match gaps.last_mut().filter(|_| was_clear && is_clear) {
            Some(([_, last], sum)) => (*last, *sum) = (middle, *sum + travel),
            None => gaps.extend(is_clear.then_some(([middle; 2], travel))),
        }
        was_clear = is_clear;
    }
    let last = gaps.pop_if(|_| was_clear).map_or(1.0, |gap| gap.0[0]);
    if last == steps[0].0 {
        return vec![[0.0; 2]];
    }
    gaps.reverse();
    let first = gaps.pop_if(|gap| gap.0[0] == steps[0].0).map_or(0.0, |gap| gap.0[1]);
    gaps.retain(|&([from, to], travel)| from < to && travel > LEAST_GAP * bounds.diagonal());
    gaps.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut ends = Vec::from_iter(gaps.iter().take(MOST_VISITS - 1).flat_map(|gap| gap.0).chain([first, last]));
    ends.sort_by(f64::total_cmp);
    ends.as_chunks().0.to_vec()
}

#[test]
fn a_swing_is_swept_only_where_it_passes_the_stock() {
    use crate::geometry::Point;
    let (cube, swing) = (Aabb::of([Point::origin()]).grown(1.0), ["100 * cos(2 * pi * t)", "0", "0"]);
    let near =
        |steps: [&str; 3]| times_near(&cube, &crate::Motion::new().translate(steps).unwrap(), &Bvh::new(&[cube]));
    let (visits, half) = (near(swing), 0.02_f64.asin() / std::f64::consts::TAU);
    assert_eq!(visits.len(), 2);
    for ([from, to], middle) in visits.into_iter().zip([0.25, 0.75]) {
        assert!(from < middle - half && middle + half < to && to - from < 5.0 * half, "{from} to {to}");
    }
    assert_eq!(near([swing[0], "9", "0"]), [[0.0; 2]]);
    assert_eq!(near(["t", "0", "0"]), [[0.0, 1.0]]);
    let [[from, to]] = near(["50 - 50 * exp(-((t - 0.3) / 1e-5)^2)", "0", "0"])[..] else { panic!() };
    assert!(from < 0.3 && 0.3 < to && to - from < 1e-4);
}
