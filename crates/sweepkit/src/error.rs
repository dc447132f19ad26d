//! Why a job was not done.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::brep::BrepError;
use crate::geometry::{GeometryError, Point};
use crate::mesh::MeshError;
use crate::step::WriteError;
use crate::trim::{Cause, QueryError, SweepError};

/// Why a job was not done: its input is wrong, or it is valid and could not be solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a value is wrong.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The sweep failed.
    #[error(transparent)]
    Sweep(#[from] SweepError),
    /// A distance could not be found.
    #[error("a distance could not be found: {0}")]
    Query(#[from] QueryError),
    /// A solid could not be measured.
    #[error("the solid could not be measured: {0}")]
    Measure(#[from] BrepError),
    /// The result could not be meshed.
    #[error("the result could not be meshed: {0}")]
    Mesh(#[from] MeshError),
    /// The result could not be written as STEP.
    #[error("the result could not be written as STEP: {0}")]
    Step(#[from] WriteError),
    /// The mesh was made, but not the exact solid or its STEP file.
    #[error("{0}\nonly the exact solid failed: a mesh of this job can be had, as .stl, .obj, .glb or .3mf")]
    Unlifted(Box<Error>),
}

impl Error {
    /// Whether the input is at fault. If not, the job is valid, and was cancelled or could not be solved.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Input(_) => true,
            Self::Sweep(error) => error.is_bad_input(),
            Self::Query(_) | Self::Measure(_) | Self::Mesh(_) | Self::Step(_) | Self::Unlifted(_) => false,
        }
    }

    /// Where the work failed, in world coordinates, if it failed at one place.
    pub fn place(&self) -> Option<Point> {
        match self {
            Self::Sweep(error) => error.point,
            Self::Unlifted(error) => error.place(),
            Self::Measure(error) | Self::Mesh(MeshError::Tessellation(error)) => error.place(),
            Self::Step(error) => error.place(),
            _ => None,
        }
    }

    /// The same as a fault that a lift can see to.
    pub(crate) fn for_lift(&self) -> SweepError {
        let is_unfitted =
            |error: &WriteError| matches!(error, WriteError::Face { cause: GeometryError::FitTooCoarse { .. }, .. });
        let faults = match self {
            Self::Sweep(error) => return error.clone(),
            Self::Measure(error) | Self::Mesh(MeshError::Tessellation(error)) => return error.clone().into(),
            Self::Step(WriteError::Several { errors, .. }) => &errors[..],
            Self::Step(error) => std::slice::from_ref(error),
            _ => return SweepError::from(Cause::Rejected(self.to_string())).near_all(self.place().as_slice()),
        };
        // Faults of the other kind have another remedy, and wait for the next attempt.
        let alike = faults.iter().filter(|fault| is_unfitted(fault) == is_unfitted(&faults[0]));
        let cause = if is_unfitted(&faults[0]) { Cause::Unfitted } else { Cause::Rejected }(self.to_string());
        SweepError::from(cause).near_all(&Vec::from_iter(alike.filter_map(WriteError::place)))
    }

    /// The same error, which also says that the mesh can be had if the job is valid.
    #[must_use]
    pub fn with_mesh_at_hand(self) -> Self {
        if self.is_bad_input() || self.is_cancelled() { self } else { Self::Unlifted(Box::new(self)) }
    }

    /// Whether the sweep ended because its [`Watch`](crate::Watch) was cancelled.
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Sweep(SweepError { cause: Cause::Cancelled, .. }))
    }
}

/// A fault in the input, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file at fault, if the input came from one.
    pub file: Option<PathBuf>,
    /// The line, counted from 1, if the fault has one.
    pub line: Option<usize>,
    /// What is wrong, and what to do about it.
    pub message: String,
}

impl InputError {
    /// A fault with no place.
    pub fn new(message: impl fmt::Display) -> Self {
        Self { file: None, line: None, message: message.to_string() }
    }

    /// A fault of a file.
    pub fn in_file(file: &Path, message: impl fmt::Display) -> Self {
        Self { file: Some(file.to_owned()), ..Self::new(message) }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)
    }
}
