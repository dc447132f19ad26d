#![doc = include_str!("../README.md")]

mod error;
mod solid;
mod tessellate;

pub use error::BrepError;
pub use solid::{Coedge, Edge, EdgeId, Face, FaceId, Solid, Vertex, VertexId};
pub use tessellate::{FaceMesh, Fineness, MOST_TRIANGLES, Node, Tessellation};
