//! The figures of a finished sweep.

use serde::{Deserialize, Serialize};

/// The figures of a sweep. Lengths are in millimetres.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The volume within the exact faces.
    pub volume: f64,
    /// The area of the exact faces.
    pub area: f64,
    /// The number of faces.
    pub faces: usize,
    /// The number of edges.
    pub edges: usize,
    /// The number of vertices.
    pub vertices: usize,
    /// The number of closed surfaces: one, and one more for each cavity.
    pub shells: usize,
    /// Whether the envelope was the boundary as it stood, without crossing itself.
    pub simple: bool,
    /// One place where it crossed, if it did.
    pub crossing: Option<Crossing>,
    /// The tolerance that was asked for.
    pub tolerance: f64,
    /// The widest gap within the input solid, if that is wider than the tolerance and so limits the result.
    pub input_accuracy: Option<f64>,
}

/// A place where the envelope of a sweep crosses itself.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// Where.
    pub point: [f64; 3],
    /// The two times at which the solid touches that point.
    pub times: [f64; 2],
}
