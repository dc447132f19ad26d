#![doc = include_str!("../README.md")]

mod classes;
mod mend;
mod mesh;
mod polygon;
mod read;
mod write;

pub use mend::Mending;
pub use mesh::{Mesh, MeshError};
pub use read::MeshFormat;
