#![doc = include_str!("../README.md")]

#[cfg(feature = "cli")]
pub mod command;
mod error;
mod files;
mod form;
mod job;
pub mod limits;
mod machining;
mod outcome;
mod page;
mod provenance;
mod read_back;
mod report;
mod scene;
mod sweep;
mod swept_mesh;

pub use error::{Error, InputError};
pub use files::{read_document, read_solid};
pub use form::Form;
pub use job::{Job, RunOptions};
pub use outcome::Outcome;
pub use provenance::Provenance;
pub use report::{Findings, Report, Stopgaps};
pub use scene::{Encounter, Scene, SceneMesh};
pub use sweep::{Sweep, sweep, sweep_watched};
pub use swept_mesh::{SweptMesh, sweep_mesh};

pub use sweepkit_brep::{self as brep, Solid, shapes};
pub use sweepkit_geometry as geometry;
pub use sweepkit_mesh::{self as mesh, Mesh};
pub use sweepkit_mill as mill;
pub use sweepkit_nc as nc;
pub use sweepkit_robot as robot;
pub use sweepkit_step as step;
pub use sweepkit_topology as topology;
pub use sweepkit_trajectory::{self as trajectory, Motion, Trajectory};
pub use sweepkit_trim::{self as trim, Crossing, Stage, Watch};
