#![doc = include_str!("../README.md")]

mod bit;
mod carriers;
mod cells;
mod check;
mod compare;
mod concentric;
mod cover;
mod crash;
mod cutter;
mod envelope;
mod lift;
mod machined;
mod meridian;
mod pivot;
mod plan;
mod polygon;
mod runs;
mod shares;
mod sheets;
mod slice;
mod stride;
mod tool;
mod truth;
mod workpiece;

pub use crate::compare::{Comparison, Excess, Gouge};
pub use crate::crash::{Crash, CrashKind};
pub use crate::cutter::Cutter;
pub use crate::machined::{Machined, Maker, Mark};
pub use crate::workpiece::Workpiece;

/// The most straight pieces that the moves of a program may need, with arcs and rotary moves as chords.
pub const MOST_STRIDES: usize = 20_000_000;
/// The finest tolerance, as a share of the size of the stock or of the largest tool.
pub const FINEST: f64 = 2e-7;
