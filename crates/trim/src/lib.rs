#![doc = include_str!("../README.md")]

mod crossings;
mod focus;
mod folds;
mod grid;
mod hull;
mod lift;
mod pieces;
mod sweep;
mod verify;
mod windings;

pub use sweep::{Crossing, Options, Swept, sweep, sweep_refined, untrimmed};
pub use sweepkit_funnel::{Cause, Stage, SweepError, Watch};
pub use sweepkit_topology::{Origin, Source};
mod query;
pub use query::{Location, PointQuery, QueryError};
