#![doc = include_str!("../README.md")]

#[expect(dead_code, reason = "the reader makes moves")]
mod machine;
mod moves;
mod setup;

pub use machine::{Machine, Rotary};
pub use moves::{Move, Turning, Way};
pub use setup::{Setup, ToolSize};
