//! Where the tool is, as far as the program tells, and how it gets to the next place.
//!
//! A control knows its home and the place of its tool changer, and a program does not. So that no guess of them can
//! cut or crash, the tool leaves for them straight up and comes back straight down, and what it does between is left
//! out.

use sweepkit_geometry::Point;

use super::offsets::given;
use super::track::{Bend, Extent, Step};
use super::{AXIS_LETTERS, Axes, Interpreter, Target};
use crate::Machine;
use crate::error::Checked;
use crate::machine::Control;
use crate::text::Block;

const Z: usize = 2;

/// The programmed place of the axes, with the offsets added.
pub(super) struct Position {
    pub at: Axes,
    /// If Z is not known, the tool is above the stock.
    pub is_known: [bool; 6],
    /// Whether Z was lost to a tool change. Some machines then go back to where they were.
    may_resume: bool,
}

impl Default for Position {
    fn default() -> Position {
        Position { at: Axes::zeros(), is_known: [false, false, false, true, true, true], may_resume: false }
    }
}

impl Position {
    pub fn leave_for_tool_change(&mut self) {
        self.may_resume |= std::mem::take(&mut self.is_known[Z]);
    }

    /// Takes the tool to be at its height from before a tool change, if it has not been anywhere since.
    pub fn resume(&mut self) {
        self.is_known[Z] |= std::mem::take(&mut self.may_resume);
    }

    /// How far an axis is past `value`. An axis whose place was not known is at `value` from now on.
    pub fn identify(&mut self, axis: usize, value: f64) -> f64 {
        if axis == Z {
            self.resume();
        }
        if !std::mem::replace(&mut self.is_known[axis], true) {
            self.at[axis] = value;
        }
        self.at[axis] - value
    }

    /// Gives the same place of the tool under another control.
    pub fn convert(&mut self, machine: &Machine, before: Control, after: Control) {
        let (place, degrees) = (Point::from(self.at.xyz()), self.at.fixed_rows::<3>(3).into_owned());
        let tip = machine.tool_pose(place, &degrees, before).translation.vector;
        let converted = machine.frame(&degrees, after).0.inverse_transform_point(&tip.into());
        self.at.fixed_rows_mut::<3>(0).copy_from(&converted.coords);
        if self.is_known.contains(&false) && degrees.iter().any(|angle| angle % 360.0 != 0.0) {
            *self = Position { at: self.at, ..Position::default() };
        }
    }
}

impl Interpreter<'_> {
    /// Where axis words send the axes.
    pub(super) fn target(&mut self, words: Target) -> Checked<Target> {
        self.offsets.settle();
        let (origin, mut target) = (self.offsets.origin(), [None; 6]);
        for (axis, value) in given(words) {
            target[axis] = if self.is_incremental {
                self.advanced(axis, value)?
            } else if axis > Z && self.setup.machine.rotary(axis - 3).is_some_and(|rotary| rotary.shortest) {
                Some(nearest_turn(origin[axis] + value, self.position.at[axis]))
            } else {
                Some(origin[axis] + value)
            };
        }
        Ok(target)
    }

    fn advanced(&mut self, axis: usize, distance: f64) -> Checked<Option<f64>> {
        if distance == 0.0 {
            return Ok(None);
        }
        if axis == Z {
            self.position.resume();
            if !self.position.is_known[Z] && distance > 0.0 {
                return Ok(None);
            }
        }
        Ok(Some(self.place_of(axis)? + distance))
    }

    /// The place of an axis on which a move depends. X and Y are taken to be at zero if they are not known.
    pub(super) fn place_of(&mut self, axis: usize) -> Checked<f64> {
        if !self.position.is_known[axis] {
            if axis == Z {
                return Err(
                    "this move depends on the tool's height, which is not known; move to a Z under G90 first".into()
                );
            }
            self.position.identify(axis, self.offsets.origin()[axis]);
            let letter = char::from(AXIS_LETTERS[axis]);
            self.notes.add(["X", "Y"][axis], self.line, || format!("{letter} is not known here, and is taken as 0"));
        }
        Ok(self.position.at[axis])
    }

    /// Moves in a straight line, or along a bend.
    pub(super) fn go(&mut self, target: Target, is_rapid: bool, bend: Option<Bend>) -> Checked {
        if !is_rapid && given(target).any(|(axis, value)| axis != Z && value != self.position.at[axis]) {
            self.position.resume();
        }
        let (was_low, is_low) = (self.position.is_known[Z], self.position.is_known[Z] || target[Z].is_some());
        for (axis, value) in target[..Z].iter().enumerate() {
            if self.compensator.is_on() || (!is_rapid && is_low && (was_low || value.is_none())) {
                self.place_of(axis)?;
            }
        }
        let (from, knew_all) = (self.position.at, !self.position.is_known.contains(&false));
        for (axis, value) in given(target) {
            (self.position.at[axis], self.position.is_known[axis]) = (value, true);
        }
        self.position.may_resume &= !is_low;
        let arrives = !was_low && !self.position.is_known.contains(&false);
        let extent = if arrives {
            Extent::Arrival
        } else if knew_all {
            Extent::Whole
        } else {
            Extent::Nothing
        };
        if !is_rapid {
            self.note_offset_of_cut();
        }
        self.step(from, is_rapid, bend, extent)
    }

    /// Rises clear of the stock.
    pub(super) fn lift(&mut self) -> Checked {
        if !self.position.is_known.contains(&false) {
            self.step(self.position.at, true, None, Extent::Departure)?;
        }
        (self.position.is_known[Z], self.position.may_resume) = (false, false);
        Ok(())
    }

    fn step(&mut self, from: Axes, is_rapid: bool, bend: Option<Bend>, extent: Extent) -> Checked {
        let step =
            Step { line: self.line, tool: self.spindle.tool, is_rapid, from, to: self.position.at, bend, extent };
        step.check()?;
        if self.compensator.is_on() && self.plane[2] != Z {
            return Err("G41 and G42 are supported only in the plane of G17".into());
        }
        self.compensator.push(step, &mut self.track)
    }

    /// G28 and G30: by way of the place that the words give, their axes go home. With no words, all do.
    pub(super) fn go_home(&mut self, block: &mut Block) -> Checked {
        self.compensator.expect_off("G28 or G30")?;
        let (names_axis, words) = (block.has_any(AXIS_LETTERS), self.take_axes(block)?);
        let via = self.target(words)?;
        if via != [None; 6] {
            self.go(via, true, None)?;
        }
        self.leave(if names_axis { words.map(|word| word.and(Some(0.0))) } else { [Some(0.0); 6] })
    }

    /// G53.
    pub(super) fn move_in_machine_frame(&mut self, block: &mut Block) -> Checked {
        self.compensator.expect_off("G53")?;
        let [x, y, z, a, b, c] = self.take_axes(block)?;
        self.leave([x, y, z, None, None, None])?;
        if [a, b, c] == [None; 3] { Ok(()) } else { self.go([None, None, None, a, b, c], true, None) }
    }

    /// Puts axes at places in the machine's frame, by an unknown way. Only angles are the same there as in the stock's.
    fn leave(&mut self, places: Target) -> Checked {
        if places[Z].is_some() {
            self.lift()?;
        }
        for (axis, value) in given(places) {
            (self.position.at[axis], self.position.is_known[axis]) = (value, axis > Z);
        }
        Ok(())
    }
}

fn nearest_turn(degrees: f64, from: f64) -> f64 {
    sweepkit_geometry::nearest_period(degrees, from, 360.0)
}
