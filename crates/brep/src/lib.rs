#![doc = include_str!("../README.md")]

mod analytic;
mod check;
mod error;
mod measure;
mod memo;
pub mod shapes;
mod sides;
mod solid;
mod splines;
mod tessellate;

pub use check::Defect;
pub use error::BrepError;
pub use measure::MassProperties;
pub use solid::{Coedge, Edge, EdgeId, Face, FaceId, Solid, Vertex, VertexId};
pub use tessellate::{FaceMesh, Fineness, MOST_TRIANGLES, Node, Tessellation};
