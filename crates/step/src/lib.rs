#![doc = include_str!("../README.md")]

mod read;
mod write;

pub use read::{Document, LengthUnit, ReadError, ReadErrorKind, Segment, SolidEntry, Wire, limits, read, read_solid};
pub use write::{WriteError, WriteOptions, write};
