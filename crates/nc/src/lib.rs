#![doc = include_str!("../README.md")]

mod control;
mod error;
mod machine;
mod moves;
mod program;
mod setup;
mod text;

pub use error::ProgramError;
pub use machine::{Machine, Rotary};
pub use moves::{Move, Turning, Way};
pub use program::{MOST_MOVES, Program};
pub use setup::{Setup, ToolSize};
