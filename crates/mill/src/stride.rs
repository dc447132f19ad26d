//! Moves as strides, along which each point of a tool goes straight.

use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, Point, Pose, perpendicular};
use sweepkit_nc::{Move, Way};

use crate::MOST_STRIDES;
use crate::shares::{PATH, TWIST};
use crate::tool::{ToolKey, Tooling, Toolings};

/// The most radians through which rotary axes turn between the poses that show how tracks bend.
const SURVEY: f64 = 0.2;
/// An arc is not cut within this share of a chord from its ends.
const STUB: f64 = 0.01;

/// A part of a move, or one pose of it twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    pub poses: [Pose; 2],
    /// The index of the move.
    pub maker: u32,
    pub tool: ToolKey,
    /// The number of its run, once it is in one.
    pub run: u32,
}

impl Stride {
    /// A box round the places of one that moves with the tool.
    pub fn bounds(&self, carried: &Aabb) -> Aabb {
        carried.posed(&self.poses[0]).merged(&carried.posed(&self.poses[1]))
    }

    pub fn tips(&self) -> [Point; 2] {
        self.poses.map(|pose| pose.translation.vector.into())
    }

    pub fn rests(&self) -> bool {
        self.poses[0] == self.poses[1]
    }

    pub fn turns(&self) -> bool {
        self.poses[0].rotation != self.poses[1].rotation
    }
}

/// How the moves of a program are divided. Strides are made when they are asked for, since they are many.
pub(crate) struct Pacing<'a> {
    pub moves: &'a [Move],
    pub tools: Toolings,
    /// Strides on which neither the tool nor its holder comes in here are left out.
    pub region: Aabb,
    /// Few are longer than this.
    pub longest: f64,
    pub tolerance: f64,
}

impl Pacing<'_> {
    pub fn pace<'s>(&'s self, one: &'s Move, tool: ToolKey) -> Pace<'s> {
        let Self { ref region, longest, tolerance, .. } = *self;
        Pace { one, key: tool, tool: &self.tools[&tool], region, longest, tolerance }
    }

    /// The strides of the move with this index.
    pub fn strides(&self, index: usize) -> impl Iterator<Item = Stride> {
        self.pace(&self.moves[index], (self.moves[index].tool, false)).strides(index as u32)
    }

    /// About how many each move has, if all are within the limit.
    pub fn counts(&self) -> Result<Vec<f32>, SweepError> {
        let counts =
            Vec::from_par_iter(self.moves.par_iter().map(|one| self.pace(one, (one.tool, false)).count() as f32));
        let mut total = 0.0;
        for (one, &count) in self.moves.iter().zip(&counts) {
            total += f64::from(count);
            if total.is_nan() || total > MOST_STRIDES as f64 {
                return Err(SweepError::bad_input(format!(
                    "line {}: the moves up to here need more than the limit of {MOST_STRIDES} straight pieces; \
                     raise `mesh_tolerance`",
                    one.line
                )));
            }
        }
        Ok(counts)
    }
}

/// How one move is divided.
#[derive(Clone, Copy)]
pub(crate) struct Pace<'a> {
    one: &'a Move,
    key: ToolKey,
    tool: &'a Tooling,
    region: &'a Aabb,
    longest: f64,
    tolerance: f64,
}

impl Pace<'_> {
    /// Those that come into the region.
    pub fn strides(self, maker: u32) -> impl Iterator<Item = Stride> {
        let mut from = None;
        let stride = move |share| {
            let to = self.one.pose(share);
            Some(Stride { poses: [from.replace(to)?, to], maker, tool: self.key, run: 0 })
        };
        let counts = move |at: &Stride| !at.rests() && at.bounds(&self.tool.whole).overlaps(self.region);
        self.shares(self.count()).filter_map(stride).filter(counts)
    }

    fn start(&self) -> Point {
        self.one.start.translation.vector.into()
    }

    /// The number of strides. It is not whole for an arc, which is cut at the same angles wherever it starts.
    fn count(&self) -> f64 {
        match &self.one.way {
            &Way::Line { to } => {
                let [first, last] = self.within(to);
                if first < last {
                    ((last - first) * (to - self.start()).xy().norm() / self.longest).ceil().max(1.0)
                } else {
                    0.0
                }
            }
            &Way::Arc { to, center, axis, radians } => {
                let radius = (self.start() - center).norm().max((to - center).cross(&axis).norm());
                let chords = (PI * (radius / (2.0 * PATH * self.tolerance)).sqrt()).max(TAU * radius / self.longest);
                8.0 * (chords / 8.0).ceil().max(1.0) * radians / TAU
            }
            Way::Turning(turning) => self.count_turning((turning.radians() / SURVEY).ceil().max(1.0)),
        }
    }

    /// Tracks must be straight enough, and sides must not twist too much.
    fn count_turning(&self, spans: f64) -> f64 {
        if spans > MOST_STRIDES as f64 {
            return spans;
        }
        let of_span = |span: usize| {
            let [from, middle, to] = [0.0, 0.5, 1.0].map(|share| self.one.pose((span as f64 + share) / spans));
            let sag = |corner: &Point| (middle * corner - nalgebra::center(&(from * corner), &(to * corner))).norm();
            let sag = self.tool.bounds.corners().iter().map(sag).fold(0.0, f64::max);
            let twist = self.tool.spacing * from.rotation.angle_to(&to.rotation) / 4.0;
            let length = (to.translation.vector - from.translation.vector).norm();
            (sag / ((PATH - TWIST) * self.tolerance))
                .sqrt()
                .max(twist / (TWIST * self.tolerance))
                .max(length / self.longest)
        };
        (spans * (0..spans as usize).map(of_span).fold(1.0, f64::max)).ceil()
    }

    /// The shares of a line between which the tool may be in the region.
    fn within(&self, to: Point) -> [f64; 2] {
        let (carried, step) = (self.tool.whole.posed(&self.one.start), to - self.start());
        let (mut first, mut last) = (0.0_f64, 1.0_f64);
        for axis in 0..3 {
            let gaps = [self.region.min[axis] - carried.max[axis], self.region.max[axis] - carried.min[axis]];
            let [a, b] = gaps.map(|gap| gap / step[axis]);
            (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
        }
        [first, last]
    }

    /// The shares of the move at which strides end, from the start of the first.
    fn shares(&self, count: f64) -> impl Iterator<Item = f64> + use<> {
        let ([first, last], phase) = match self.one.way {
            Way::Line { to } => (self.within(to), 0.0),
            Way::Arc { center, axis, radians, .. } => {
                let (x, spoke) = (perpendicular(&axis), self.start() - center);
                let angle = spoke.dot(&axis.cross(&x)).atan2(spoke.dot(&x));
                ([0.0, 1.0], (angle / radians * count).rem_euclid(1.0))
            }
            Way::Turning(_) => ([0.0, 1.0], 0.0),
        };
        let inner = (1..).map(move |step| f64::from(step) - phase).skip_while(|&at| at < STUB);
        let inner = inner.take_while(move |&at| at < count - STUB).map(move |at| first + (last - first) * at / count);
        std::iter::once(first).chain(inner).chain([last]).filter(move |_| count > 0.0)
    }
}
