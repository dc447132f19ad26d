//! One move of the tool, in millimetres in the stock's frame.

use std::sync::Arc;

use nalgebra::UnitQuaternion;
use sweepkit_geometry::{Point, Pose, Vector};

use crate::Machine;
use crate::machine::Control;

/// One move of one tool. It need not start where the move before it ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    /// The line of the file that asks for it, from 1.
    pub line: u32,
    /// The number of the tool, which is one of those listed.
    pub tool: u32,
    /// Whether it runs at the rapid rate, and so is not meant to cut.
    pub is_rapid: bool,
    /// Takes the tool, with its tip at the origin and its axis along +z, to where the move starts.
    pub start: Pose,
    /// How it goes on from there.
    pub way: Way,
}

/// The path of a [`Move`].
#[derive(Clone, Debug, PartialEq)]
pub enum Way {
    /// Straight, and the tool does not turn.
    Line {
        /// Where the tip ends.
        to: Point,
    },
    /// An arc or a helix, and the tool does not turn. The distance from the axis blends evenly from start to end.
    Arc {
        /// Where the tip ends.
        to: Point,
        /// The point of the axis that is level with the start.
        center: Point,
        /// The direction of the axis, of unit length.
        axis: Vector,
        /// The angle, right-handed about the axis. It is positive, and may exceed a turn.
        radians: f64,
    },
    /// Rotary axes move.
    Turning(Box<Turning>),
}

/// A move of rotary axes, each at an even rate, while the linear axes follow a line or an arc.
#[derive(Clone, Debug, PartialEq)]
pub struct Turning {
    pub(crate) machine: Arc<Machine>,
    pub(crate) control: Control,
    pub(crate) from: Point,
    /// A line or an arc.
    pub(crate) way: Way,
    /// A, B and C at the start and at the end.
    pub(crate) degrees: [Vector; 2],
}

impl Move {
    /// The pose of the tool when this share of the move, from 0 to 1, is done.
    pub fn pose(&self, share: f64) -> Pose {
        match &self.way {
            Way::Turning(turning) => turning.pose(share),
            way => Pose::from_parts(way.point(self.start.translation.vector.into(), share).into(), self.start.rotation),
        }
    }
}

impl Way {
    /// Where the tip is at `share`, if it starts at `from`.
    pub(crate) fn point(&self, from: Point, share: f64) -> Point {
        match *self {
            Way::Turning(ref turning) => turning.pose(share).translation.vector.into(),
            Way::Line { to } | Way::Arc { to, .. } if share == 1.0 => to,
            _ if share == 0.0 => from,
            Way::Line { to } => from + (to - from) * share,
            Way::Arc { to, center, axis, radians } => {
                let (spoke, rise) = (from - center, axis * (to - center).dot(&axis));
                let growth = 1.0 + share * ((to - center - rise).norm() / spoke.norm() - 1.0);
                center + UnitQuaternion::from_scaled_axis(axis * radians * share) * spoke * growth + rise * share
            }
        }
    }
}

impl Turning {
    /// The sum of the angles through which the rotary axes and the arc, if any, turn. The tool turns by no more.
    pub fn radians(&self) -> f64 {
        let arc = if let Way::Arc { radians, .. } = self.way { radians } else { 0.0 };
        (self.degrees[1] - self.degrees[0]).abs().sum().to_radians() + arc
    }

    fn pose(&self, share: f64) -> Pose {
        let degrees = self.degrees[0].lerp(&self.degrees[1], share);
        self.machine.tool_pose(self.way.point(self.from, share), &degrees, self.control)
    }
}
