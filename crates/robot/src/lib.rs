#![doc = include_str!("../README.md")]

mod chain;
mod columns;
mod error;
mod joint;
mod log;
mod motion;
mod packages;
mod robot;
mod shape;
mod urdf;

pub use error::RobotError;
pub use motion::{LinkPart, RobotMotion};
pub use robot::Robot;
pub use shape::{LinkGeometry, LinkShape};

/// URDF counts in metres.
const METRE: f64 = 1000.0;

/// The largest length in metres, and the largest angle in radians.
const LARGEST: f64 = 1e6;
