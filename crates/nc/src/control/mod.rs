//! From blocks to moves: the modes of a control, and what each block does under them.
//!
//! A block becomes [`Step`](track::Step)s of the axes. They pass through cutter compensation, and the
//! [`Track`](track::Track) turns them into moves in the stock's frame.

mod arcs;
mod codes;
mod compensation;
mod contour;
mod cycles;
mod offsets;
mod tools;
mod track;
mod travel;

use crate::error::{Checked, Notes};
use crate::text::Block;
use crate::{Program, ProgramError, Setup};
use codes::{Codes, Mode, Special};
use compensation::Compensator;
use cycles::Drilling;
use offsets::Offsets;
use tools::Spindle;
use track::Track;
use travel::Position;

pub(crate) use track::LONGEST;

/// X, Y and Z in millimetres, and A, B and C in degrees.
type Axes = nalgebra::Vector6<f64>;

/// A value for some of the axes.
type Target = [Option<f64>; 6];

const AXIS_LETTERS: &[u8; 6] = b"XYZABC";

pub(crate) struct Interpreter<'a> {
    setup: &'a Setup,
    pub notes: Notes,
    line: u32,
    mode: Mode,
    /// The canned cycle in force, which goes before the mode.
    drilling: Option<Drilling>,
    plane: [usize; 3],
    /// Millimetres for each unit.
    unit: f64,
    is_incremental: bool,
    has_absolute_centers: bool,
    returns_to_start: bool,
    position: Position,
    offsets: Offsets,
    spindle: Spindle,
    compensator: Compensator,
    track: Track,
}

impl<'a> Interpreter<'a> {
    pub fn new(setup: &'a Setup, has_tool_change: bool, most_moves: usize) -> Checked<Self> {
        setup.check()?;
        let mut interpreter = Interpreter {
            setup,
            notes: Notes::default(),
            line: 0,
            mode: Mode::Rapid,
            drilling: None,
            plane: [0, 1, 2],
            unit: 1.0,
            is_incremental: false,
            has_absolute_centers: false,
            returns_to_start: true,
            position: Position::default(),
            offsets: Offsets::new(&setup.offsets)?,
            spindle: Spindle::new(setup, has_tool_change),
            compensator: Compensator::default(),
            track: Track::new(setup, most_moves),
        };
        interpreter.control_tip(false)?;
        Ok(interpreter)
    }

    /// Runs one block, in the order that RS274/NGC lays down.
    pub fn execute(&mut self, block: &mut Block) -> Checked {
        self.line = block.line;
        let codes = Codes::take(block)?;
        self.set_modes(&codes);
        if codes.compensation == Some(codes::Compensation::Off) {
            self.compensator.switch(0.0, &mut self.track)?;
        }
        self.change_tool(block)?;
        codes::discard_m_codes(block)?;
        if let Some(compensation) = codes.compensation {
            self.compensate(compensation, block)?;
        }
        if let Some(controls_tip) = codes.controls_tip {
            self.control_tip(controls_tip)?;
        }
        if let Some(fixture) = codes.fixture {
            self.offsets.choose(fixture, block)?;
        }
        if let Some(special) = codes.special {
            self.run_special(special, block)?;
        }
        self.run_motion(block, codes.cycle.is_some())?;
        block.discard(b"FSHDN");
        block.expect_empty()
    }

    pub fn finish(mut self) -> Result<Program, ProgramError> {
        self.compensator.switch(0.0, &mut self.track).map_err(ProgramError::at(self.line))?;
        if self.track.moves.is_empty() {
            self.notes.add("idle", self.line.max(1), || "the program ends, and has made no move".into());
        }
        Ok(Program { moves: self.track.moves, notes: self.notes.into_texts(), arrivals: self.track.arrivals })
    }

    fn set_modes(&mut self, codes: &Codes) {
        self.mode = codes.mode.unwrap_or(self.mode);
        self.plane = codes.plane.unwrap_or(self.plane);
        self.unit = codes.unit.unwrap_or(self.unit);
        self.is_incremental = codes.is_incremental.unwrap_or(self.is_incremental);
        self.has_absolute_centers = codes.has_absolute_centers.unwrap_or(self.has_absolute_centers);
        self.returns_to_start = codes.returns_to_start.unwrap_or(self.returns_to_start);
        match codes.cycle {
            Some(Some(cycle)) => self.drilling.get_or_insert(Drilling::new(cycle)).cycle = cycle,
            Some(None) => self.drilling = None,
            None if codes.mode.is_some() => self.drilling = None,
            None => {}
        }
    }

    fn run_special(&mut self, special: Special, block: &mut Block) -> Checked {
        match special {
            // Fanuc gives the time in P, X or U.
            Special::Dwell => block.discard(if block.has(b'P') { b"P" } else { b"XU" }),
            // Coordinates are those of the tip, whatever the length of the tool.
            Special::ToolLength => block.discard(b"Z"),
            Special::GoHome => self.go_home(block)?,
            Special::MachineMove => self.move_in_machine_frame(block)?,
            Special::SetOffset => self.set_offset(block)?,
            Special::LocalShift => self.shift_locally(block)?,
            Special::Shift => self.shift(block)?,
            Special::ClearShift | Special::SuspendShift | Special::RestoreShift => self.offsets.switch_shift(special),
        }
        Ok(())
    }

    fn run_motion(&mut self, block: &mut Block, starts_cycle: bool) -> Checked {
        let names_axis = block.has_any(AXIS_LETTERS);
        match (self.drilling, self.mode) {
            (Some(drilling), _) if names_axis || starts_cycle || block.has_any(b"RQ") => self.drill(drilling, block),
            (None, Mode::Rapid | Mode::Feed) if names_axis => {
                let words = self.take_axes(block)?;
                let target = self.target(words)?;
                self.go(target, self.mode == Mode::Rapid, None)
            }
            (None, Mode::Clockwise | Mode::Counterclockwise) if names_axis || block.has_any(b"IJKR") => self.arc(block),
            _ => Ok(()),
        }
    }

    /// Takes the axis words, in millimetres and degrees.
    fn take_axes(&self, block: &mut Block) -> Checked<Target> {
        let mut words = AXIS_LETTERS.map(|letter| block.take(letter));
        words[..3].iter_mut().flatten().for_each(|length| *length *= self.unit);
        for (index, word) in words[3..].iter_mut().enumerate() {
            if word.is_some() && self.setup.machine.rotary(index).is_none() && word.take() != Some(0.0) {
                let letter = char::from(AXIS_LETTERS[3 + index]);
                return Err(format!(
                    "the machine has no {letter} axis; list it under `table` or `head` of the machine"
                ));
            }
        }
        Ok(words)
    }

    fn take_length(&self, block: &mut Block, letter: u8) -> Option<f64> {
        block.take(letter).map(|value| value * self.unit)
    }
}
