#![doc = include_str!("../README.md")]

mod read;

pub use read::{Document, LengthUnit, ReadError, ReadErrorKind, Segment, SolidEntry, Wire, limits, read, read_solid};
