//! A program, read from start to end.

use std::f64::consts::TAU;

use sweepkit_geometry::{Aabb, Point, Vector};

use crate::control::Interpreter;
use crate::text::{Flow, Listing};
use crate::{Move, ProgramError, Setup, Way};

/// The most moves that a program may make.
pub const MOST_MOVES: usize = 5_000_000;

/// A move of rotary axes is sampled at steps of this many radians for its box, in at most [`MOST_SAMPLES`] steps.
const SAMPLED_RADIANS: f64 = 0.02;
const MOST_SAMPLES: f64 = 4096.0;

/// What a program makes the tool do.
#[derive(Clone, Debug)]
pub struct Program {
    /// The moves in order. Those of no length are left out, and so are those whose place the program does not tell.
    pub moves: Vec<Move>,
    /// What had to be assumed, each with its line. The user should see these.
    pub notes: Vec<String>,
    /// The moves that come down from [`Setup::home`], by rising index.
    pub(crate) arrivals: Vec<usize>,
}

impl Program {
    /// Runs a program as a control would. The text is UTF-8, any code page that extends ASCII, or UTF-16 with a mark.
    pub fn read(bytes: &[u8], setup: &Setup) -> Result<Program, ProgramError> {
        Program::read_within(bytes, setup, MOST_MOVES)
    }

    /// The same with another limit than [`MOST_MOVES`]. The limits on loops are in proportion to it.
    pub fn read_within(bytes: &[u8], setup: &Setup, most_moves: usize) -> Result<Program, ProgramError> {
        let listing = Listing::new(bytes, setup.block_delete)?;
        let mut interpreter = Interpreter::new(setup, listing.has_tool_change(), most_moves)
            .map_err(|message| ProgramError { line: None, message })?;
        let mut flow = Flow::new(&listing, most_moves)?;
        while let Some(mut block) = flow.next_block(&mut interpreter.notes)? {
            interpreter.execute(&mut block).map_err(ProgramError::at(block.line))?;
        }
        interpreter.finish()
    }

    /// The box round the tool's tip on the moves that are not rapid, if there are any.
    ///
    /// A feed down from [`Setup::home`] counts only with its end. The box is exact for lines and circles, and
    /// sampled where rotary axes move.
    pub fn cutting_box(&self) -> Option<Aabb> {
        let mut all = Aabb::EMPTY;
        for (index, step) in self.moves.iter().enumerate().filter(|(_, step)| !step.is_rapid) {
            let first = if self.arrivals.binary_search(&index).is_ok() { 1.0 } else { 0.0 };
            let tip = |share| Point::from(step.pose(share).translation.vector);
            all = all.merged(&Aabb::of([first, 1.0].into_iter().chain(outermost_shares(step)).map(tip)));
        }
        (all != Aabb::EMPTY).then_some(all)
    }
}

/// The shares between the ends of a move at which it may touch its box.
fn outermost_shares(step: &Move) -> Vec<f64> {
    match &step.way {
        Way::Line { .. } => Vec::new(),
        Way::Arc { center, axis, radians, .. } => {
            let spoke: Vector = step.start.translation.vector - center.coords;
            let ahead = axis.cross(&spoke);
            let angles = (0..3).flat_map(|i| [1.0, -1.0].map(|sign| (sign * ahead[i]).atan2(sign * spoke[i])));
            let on_first_turn = angles.map(|angle| angle.rem_euclid(TAU)).filter(|angle| angle < radians);
            let on_last_turn = |angle: f64| angle + TAU * ((radians - angle) / TAU).floor();
            on_first_turn.flat_map(|angle| [angle / radians, on_last_turn(angle) / radians]).collect()
        }
        Way::Turning(turning) => {
            let steps = (turning.radians() / SAMPLED_RADIANS).ceil().min(MOST_SAMPLES);
            (1..steps as u32).map(|index| f64::from(index) / steps).collect()
        }
    }
}
