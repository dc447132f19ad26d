//! The exchange structure of ISO 10303-21, with no knowledge of any schema.
//!
//! One pass over the file notes where each entity starts. An entity is parsed only when it is asked for, so a fault
//! in one that the solid does not use does no harm, and memory stays near the size of the file.

mod entity;
mod file;
mod lexer;
mod parser;
mod text;

pub(super) use entity::{Chain, Entity, Field};
pub(super) use file::File;
