#![doc = include_str!("../README.md")]

mod analytic;
mod check;
mod defect;
mod error;
mod feet;
mod ids;
mod measure;
mod memo;
pub mod shapes;
mod sides;
mod solid;
mod splines;
mod tessellate;
mod tessellation;

pub use defect::Defect;
pub use error::BrepError;
pub use ids::{EdgeId, FaceId, VertexId};
pub use measure::MassProperties;
pub use solid::{Coedge, Edge, Face, Solid, Vertex};
pub use tessellate::{Detail, Fineness};
pub use tessellation::{FaceMesh, MOST_TRIANGLES, Node, Tessellation};
