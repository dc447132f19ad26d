//! The motion, cut into spans of time that three samples describe.

use std::sync::Arc;

use nalgebra::Vector6;
use sweepkit_geometry::{Aabb, Bvh, Point};
use sweepkit_trajectory::{Trajectory, Twist};

use super::error::{QueryError, Result};
use super::track::{Frame, Stretch};

/// The most spans that a motion may need.
const MOST_SPANS: usize = 1 << 20;

/// The whole motion is looked at this many times for details that a span's own samples would miss.
const SAMPLES: f64 = 512.0;

/// The most that the solid turns in one span, in radians.
const TURN: f64 = 0.5;

/// How far inside a smooth piece of the motion its ends are sampled, and the shortest span.
const HAIR: f64 = 1e-14;

pub(super) struct Spans {
    motion: Arc<dyn Trajectory>,
    /// The start, the middle and the end of each span, in order of time.
    pub frames: Vec<[Frame; 3]>,
    /// Over boxes that hold the solid throughout each span.
    pub hierarchy: Bvh,
    /// Before each span and after the last, a bound on the way that any point of the solid has come.
    ways: Vec<f64>,
    centre: Point,
    size: f64,
}

impl Spans {
    /// `bounds` hold the solid at rest.
    pub fn new(motion: Arc<dyn Trajectory>, bounds: &Aabb) -> Result<Self> {
        let mut times: Vec<f64> =
            motion.corners().into_iter().chain(motion.knots()).filter(|t| 0.0 < *t && *t < 1.0).collect();
        times.extend([0.0, 1.0]);
        times.sort_by(f64::total_cmp);
        let (centre, size) = (bounds.center(), bounds.diagonal());
        let mut spans = Self { motion, frames: Vec::new(), hierarchy: Bvh::default(), ways: vec![0.0], centre, size };
        for piece in times.windows(2).filter(|piece| piece[1] - piece[0] > 4.0 * HAIR) {
            spans.divide(spans.frame(piece[0] + HAIR)?, spans.frame(piece[1] - HAIR)?)?;
        }
        let mut boxes = Vec::with_capacity(spans.frames.len());
        for (index, frames) in spans.frames.iter().enumerate() {
            let tracks = bounds.corners().map(|corner| Stretch::carried(frames, corner));
            boxes.push(tracks.iter().fold(Aabb::EMPTY, |all, track| all.merged(&track.bounds)));
            spans.ways.push(spans.ways[index] + 2.0 * tracks.iter().map(|track| track.reach).fold(0.0, f64::max));
        }
        Ok(Self { hierarchy: Bvh::new(&boxes), ..spans })
    }

    /// The frame between some spans' halves, and the farthest that a point of the solid gets from there within them.
    pub fn middle(&self, [from, to]: [usize; 2]) -> (&Frame, f64) {
        let middle = from.midpoint(to);
        (&self.frames[middle][0], (self.ways[middle] - self.ways[from]).max(self.ways[to] - self.ways[middle]))
    }

    pub fn frame(&self, time: f64) -> Result<Frame> {
        let state = self.motion.state(time);
        let Twist { angular, linear } = state.twist;
        let sum = angular.sum() + linear.sum() + state.pose.translation.vector.sum() + state.pose.rotation.coords.sum();
        if sum.is_finite() {
            Ok(Frame { time, pose: state.pose, twist: state.twist })
        } else {
            Err(QueryError::MotionNotFinite { time })
        }
    }

    /// A time as it is reported, with the ends of the motion exact.
    pub fn reported(time: f64) -> f64 {
        if time <= 2.0 * HAIR || time >= 1.0 - 2.0 * HAIR { time.round() } else { time }
    }

    fn divide(&mut self, start: Frame, end: Frame) -> Result<()> {
        if self.frames.len() == MOST_SPANS {
            return Err(QueryError::MotionTooLong { limit: MOST_SPANS });
        }
        let middle = self.frame((start.time + end.time) / 2.0)?;
        if end.time - start.time <= 8.0 * HAIR || self.is_plain([start, middle, end])? {
            self.frames.push([start, middle, end]);
            return Ok(());
        }
        self.divide(start, middle)?;
        self.divide(middle, end)
    }

    /// Whether the solid turns little, and each component of its twist is near the parabola through the three frames.
    fn is_plain(&self, frames: [Frame; 3]) -> Result<bool> {
        let duration = frames[2].time - frames[0].time;
        if frames.iter().any(|frame| frame.twist.angular.norm() * duration > TURN) {
            return Ok(false);
        }
        let [a, b, c] = frames.map(|frame| self.speeds(&frame));
        let miss = |x: f64| -> Result<Vector6<f64>> {
            let parabola = a * ((1.0 - x) * (1.0 - 2.0 * x)) + b * (4.0 * x * (1.0 - x)) + c * (x * (2.0 * x - 1.0));
            Ok((self.speeds(&self.frame(frames[0].time + x * duration)?) - parabola).abs())
        };
        let greatest = a.abs().sup(&b.abs()).sup(&c.abs());
        let negligible = Vector6::repeat(1e-10 * (self.size / duration + greatest.max()));
        let smooth_miss = miss(0.211)?.sup(&miss(0.789)?);
        if (smooth_miss - greatest * 0.02 - negligible).max() > 0.0 {
            return Ok(false);
        }
        // A smooth twist misses the parabola most at the two places above. A greater miss elsewhere is a detail.
        let count = (duration * SAMPLES).ceil();
        for step in 0..count as usize {
            if (miss((step as f64 + 0.5) / count)? - smooth_miss * 2.0 - negligible).max() > 0.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The twist as six speeds that parts of the solid have.
    fn speeds(&self, frame: &Frame) -> Vector6<f64> {
        let (turning, moving) = (frame.twist.angular * self.size, frame.twist.velocity(self.centre));
        Vector6::from_iterator(turning.iter().chain(&moving).copied())
    }
}
