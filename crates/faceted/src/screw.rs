//! Motions that only turn about one line and slide along it, at any pace and also back and forth.
//!
//! Each slab of such a motion sweeps a copy of what the first does, so a volume can be doubled instead of swept.

use std::f64::consts::TAU;

use sweepkit_geometry::{Aabb, Point, Pose, Vector};

use crate::stops::{Stop, places};

/// Poses are on a screw if they leave it by less than this share of the solid's size and way, which is their rounding.
const ROUNDING: f64 = 1e-9;

/// A screw motion from one end of its range to the other. Its own time runs from 0 to 1.
pub(crate) struct Screw {
    center: Point,
    /// The whole turn as an axis times an angle, and the whole slide.
    turn: Vector,
    slide: Vector,
    start: Pose,
    /// How many even slabs it needs.
    pub slabs: usize,
    /// The motion's time at which it first reaches each of some rising times of the screw.
    firsts: Vec<[f64; 2]>,
}

impl Screw {
    /// The screw that some stops of a solid within `bounds` are all on, if they are, and it turns.
    pub fn through(stops: &[Stop], bounds: &Aabb) -> Option<Self> {
        let steps = Vec::from_iter(stops.windows(2).map(|pair| pair[1].pose * pair[0].pose.inverse()));
        let widest = steps.iter().max_by(|a, b| a.rotation.imag().norm().total_cmp(&b.rotation.imag().norm()))?;
        let (axis, shift) = (widest.rotation.imag().try_normalize(0.0)?, widest.translation.vector);
        let angle_of = |step: &Pose| 2.0 * (step.rotation.imag().dot(&axis) / step.rotation.w).atan();
        let (unit, slide) = (angle_of(widest), axis * shift.dot(&axis));
        let center = Point::from((shift - slide + axis.cross(&shift) / (unit / 2.0).tan()) / 2.0);
        let mut screw = Self { center, turn: axis * unit, slide, start: stops[0].pose, slabs: 1, firsts: Vec::new() };
        let mut ways = vec![0.0];
        steps.iter().for_each(|step| ways.push(ways[ways.len() - 1] + angle_of(step) / unit));
        let noise = ROUNDING * (bounds.diagonal() + (screw.start * bounds.center()).coords.norm());
        let is_on = |(stop, &way): (&Stop, &f64)| {
            let [own, other] = [stop.pose, screw.pose(way)].map(|pose| places(bounds, &pose));
            (0..8).all(|at| (own[at] - other[at]).norm() <= noise)
        };
        stops.iter().zip(&ways).all(is_on).then_some(())?;
        let [low, high] = [f64::min, f64::max].map(|pick| ways.iter().copied().fold(0.0, pick));
        // A turn that does not slide has passed through all after one round.
        let round = TAU / unit.abs();
        let is_round = high - low > round && slide.norm() * (high - low) <= noise;
        let (low, range) = if is_round { (low.max(-round), round) } else { (low, high - low) };
        let mut reached = [0.0; 2];
        for (stop, way) in stops.iter().zip(ways) {
            if way <= reached[0] || way >= reached[1] {
                reached = [way.min(reached[0]), way.max(reached[1])];
                screw.firsts.push([(way - low) / range, stop.time]);
            }
        }
        screw.firsts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (start, slabs) = (screw.pose(low), (range * (1.0 - ROUNDING)).ceil() as usize);
        Some(Self { turn: screw.turn * range, slide: slide * range, start, slabs, ..screw })
    }

    /// The move of the world that takes the solid on by some of the screw's time.
    pub fn advance(&self, time: f64) -> Pose {
        Pose::new(self.center.coords + self.slide * time, self.turn * time) * Pose::from(-self.center.coords)
    }

    pub fn pose(&self, time: f64) -> Pose {
        self.advance(time) * self.start
    }

    /// The motion's time at which it first reaches a time of the screw.
    pub fn time_of(&self, time: f64) -> f64 {
        let next = self.firsts.partition_point(|first| first[0] < time).clamp(1, self.firsts.len() - 1);
        let [[from, early], [to, late]] = [self.firsts[next - 1], self.firsts[next]];
        early + (late - early) * if to > from { ((time - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 }
    }
}
