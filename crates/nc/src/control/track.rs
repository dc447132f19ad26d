//! From steps of the machine's axes to moves in the stock's frame.

use std::sync::Arc;

use nalgebra::UnitQuaternion;
use sweepkit_geometry::{Point, Pose, Vector};

use super::Axes;
use crate::error::Checked;
use crate::machine::Control;
use crate::{Machine, Move, Setup, Turning, Way};

/// No coordinate may be larger, in millimetres, and no angle in degrees a hundred times larger.
pub(crate) const LONGEST: f64 = 1e6;

/// Places that differ by fewer millimetres or degrees differ only by rounding, anywhere within [`LONGEST`].
pub(super) const SAME_PLACE: f64 = 1e-9;

/// One move of the axes.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub line: u32,
    pub tool: Option<u32>,
    pub is_rapid: bool,
    pub from: Axes,
    pub to: Axes,
    pub bend: Option<Bend>,
    pub extent: Extent,
}

/// What makes a step an arc, as in [`Way::Arc`].
#[derive(Clone, Copy)]
pub(super) struct Bend {
    pub center: Point,
    pub axis: Vector,
    pub radians: f64,
}

/// How much of a step is known to happen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Whole,
    /// The tool comes down to the end from above the stock.
    Arrival,
    /// The tool rises from the start to above the stock.
    Departure,
    Nothing,
}

impl Step {
    pub fn check(&self) -> Checked {
        let is_near = |place: Vector, limit: f64| place.iter().all(|value| value.abs() <= limit);
        let has_near_center = self.bend.is_none_or(|bend| is_near(bend.center.coords, 100.0 * LONGEST));
        if is_near(self.to.xyz(), LONGEST) && is_near(degrees(&self.to), 100.0 * LONGEST) && has_near_center {
            return Ok(());
        }
        Err(format!("the move goes past the limits of {LONGEST} mm and {} degrees", 100.0 * LONGEST))
    }

    /// The way of the linear axes, carried by `frame`.
    fn way(&self, frame: &Pose) -> Way {
        let to = frame * Point::from(self.to.xyz());
        self.bend.map_or(Way::Line { to }, |Bend { center, axis, radians }| Way::Arc {
            to,
            center: frame * center,
            axis: frame * axis,
            radians,
        })
    }
}

pub(super) fn degrees(axes: &Axes) -> Vector {
    axes.fixed_rows::<3>(3).into_owned()
}

/// The moves so far.
pub(super) struct Track {
    pub moves: Vec<Move>,
    pub arrivals: Vec<usize>,
    machine: Arc<Machine>,
    control: Control,
    home: f64,
    /// The last angles, and their [`Machine::frame`].
    frame: Option<(Vector, (Pose, UnitQuaternion<f64>))>,
    steps: usize,
    most_moves: usize,
}

impl Track {
    pub fn new(setup: &Setup, most_moves: usize) -> Track {
        let (machine, control) = (Arc::new(setup.machine.clone()), Control::Slides { tool_length: 0.0 });
        let (moves, arrivals) = (Vec::new(), Vec::new());
        Track { moves, arrivals, machine, control, home: setup.home, frame: None, steps: 0, most_moves }
    }

    pub fn control(&self) -> Control {
        self.control
    }

    pub fn set_control(&mut self, control: Control) {
        (self.control, self.frame) = (control, None);
    }

    /// Counts a step against the limit, whether or not it makes a move.
    pub fn count(&mut self) -> Checked {
        self.steps += 1;
        if self.steps > self.most_moves {
            return Err(format!("the program makes more than {} moves", self.most_moves));
        }
        Ok(())
    }

    pub fn push(&mut self, step: Step) -> Checked {
        let Some((start, way)) = self.path(&step) else { return Ok(()) };
        match step.tool {
            Some(tool) => {
                if step.extent == Extent::Arrival {
                    self.arrivals.push(self.moves.len());
                }
                self.moves.push(Move { line: step.line, tool, is_rapid: step.is_rapid, start, way });
                Ok(())
            }
            None if step.is_rapid => Ok(()),
            None => Err("this move cuts, but no tool is in the spindle; load one first, as with T1 M6".into()),
        }
    }

    fn path(&mut self, step: &Step) -> Option<(Pose, Way)> {
        let (from, angles) = (Point::from(step.from.xyz()), [degrees(&step.from), degrees(&step.to)]);
        match step.extent {
            Extent::Nothing => None,
            Extent::Arrival => {
                let (low, high) = self.column(&step.to)?;
                Some((high, Way::Line { to: low.translation.vector.into() }))
            }
            Extent::Departure => {
                let (low, high) = self.column(&step.from)?;
                Some((low, Way::Line { to: high.translation.vector.into() }))
            }
            Extent::Whole if (angles[1] - angles[0]).amax() > SAME_PLACE => {
                let (machine, way) = (self.machine.clone(), step.way(&Pose::identity()));
                let turning = Turning { machine, control: self.control, from, way, degrees: angles };
                Some((self.machine.tool_pose(from, &angles[0], self.control), Way::Turning(Box::new(turning))))
            }
            Extent::Whole if step.bend.is_none() && (step.to - step.from).amax() <= SAME_PLACE => None,
            Extent::Whole => {
                let (frame, rotation) = self.frame(angles[0]);
                Some((Pose::from_parts((frame * from).into(), rotation), step.way(&frame)))
            }
        }
    }

    fn frame(&mut self, angles: Vector) -> (Pose, UnitQuaternion<f64>) {
        self.frame.take_if(|(known, _)| *known != angles);
        self.frame.get_or_insert_with(|| (angles, self.machine.frame(&angles, self.control))).1
    }

    /// The tool at `axes` and straight above at the height of home, unless it is that high already.
    fn column(&self, axes: &Axes) -> Option<(Pose, Pose)> {
        let table = self.machine.table_pose(&degrees(axes));
        let low = self.machine.tool_pose(axes.xyz().into(), &degrees(axes), self.control);
        let rise = self.home - (table * low).translation.z;
        let high = low.translation.vector + table.rotation.inverse() * Vector::z() * rise;
        (rise > SAME_PLACE).then(|| (low, Pose::from_parts(high.into(), low.rotation)))
    }
}
