//! What can go wrong in building, meshing or measuring a solid.

use sweepkit_geometry::{GeometryError, Point};

use crate::FaceId;

/// Why a solid could not be built, meshed or measured.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BrepError {
    /// An argument makes no sense. The text says which, and why.
    #[error("{0}")]
    Invalid(String),
    /// A curve or a surface could not be evaluated.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
    /// A face could not be covered with triangles.
    #[error("cannot mesh {face} near ({:.6}, {:.6}, {:.6}): {why}", near.x, near.y, near.z)]
    Unmeshable {
        /// The face.
        face: FaceId,
        /// Where the trouble is.
        near: Point,
        /// What the trouble is.
        why: &'static str,
        /// Where other faces had trouble at the same step.
        elsewhere: Vec<Point>,
    },
    /// The mesh would be larger than [`MOST_TRIANGLES`](crate::MOST_TRIANGLES).
    #[error("the mesh would have more than {} triangles: ask for a coarser one", crate::MOST_TRIANGLES)]
    TooManyTriangles,
}

impl BrepError {
    /// Where it happened, if that is known.
    pub fn place(&self) -> Option<Point> {
        match self {
            Self::Geometry(error) => error.place(),
            Self::Unmeshable { near, .. } => Some(*near),
            Self::Invalid(_) | Self::TooManyTriangles => None,
        }
    }
}
