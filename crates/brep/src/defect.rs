//! The ways in which a solid can be unsound.

use sweepkit_geometry::Point;

use crate::{BrepError, EdgeId, FaceId, VertexId};

/// Something that is wrong with a solid, and where.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Defect {
    /// An edge is not used exactly once in each direction.
    #[error("{edge} is used {forward} times forwards and {backward} times backwards, not once each way")]
    UnpairedEdge {
        /// The edge.
        edge: EdgeId,
        /// How many coedges run with its parameter.
        forward: usize,
        /// How many run against it.
        backward: usize,
    },
    /// A coedge does not end where the next starts.
    #[error("a loop of {face} is broken after {edge}")]
    BrokenLoop {
        /// The face of the loop.
        face: FaceId,
        /// The edge before the break.
        edge: EdgeId,
    },
    /// An edge's curve does not end at its vertex.
    #[error("{vertex} is {gap:.3e} mm from the end of {edge}")]
    VertexOffEdge {
        /// The vertex.
        vertex: VertexId,
        /// The edge.
        edge: EdgeId,
        /// The distance between them.
        gap: f64,
    },
    /// An edge's curve leaves the surface of one of its faces.
    #[error("{edge} is {gap:.3e} mm from {face} near ({:.6}, {:.6}, {:.6})", at.x, at.y, at.z)]
    EdgeOffFace {
        /// The edge.
        edge: EdgeId,
        /// The face.
        face: FaceId,
        /// The widest gap found.
        gap: f64,
        /// Where it is.
        at: Point,
    },
    /// A shell faces inward, but is not a cavity in any material.
    #[error("the shell of {face} is inside out")]
    InsideOut {
        /// The lowest face of the shell.
        face: FaceId,
    },
    /// A shell faces outward, but lies within material.
    #[error("the shell of {face} lies inside the material of another")]
    BuriedShell {
        /// The lowest face of the shell.
        face: FaceId,
    },
    /// A face's loops enclose no region, or some geometry cannot be evaluated.
    #[error(transparent)]
    Unusable(#[from] BrepError),
}
