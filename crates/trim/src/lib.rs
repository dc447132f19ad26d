#![doc = include_str!("../README.md")]

mod bubbles;
mod check;
mod combine;
mod label;
mod lift;
mod plugs;
mod stretches;
mod trimmed;
mod troubles;
mod union;
mod verify;

use std::sync::Arc;

pub use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_brep::Solid;
pub use sweepkit_funnel::{Cause, Focus, Source, Stage, SweepError, Watch};
pub use sweepkit_query::{Approach, Collider, Figure, Location, PointQuery, QueryError};
pub use sweepkit_topology::Origin;
use sweepkit_trajectory::Trajectory;

pub use crate::combine::{Allowance, Combined, Volume};
pub use crate::label::{Crossing, Label, Owner};
pub use crate::lift::{Accept, Swept};
pub use crate::trimmed::{Options, Trimmed, untrimmed};

/// Sweeps `solid` along `motion`, and lifts the exact boundary.
///
/// # Errors
/// If the input is wrong, or the boundary could not be built or failed its check. The error says where and when.
pub fn sweep(solid: &Solid, motion: Arc<dyn Trajectory>, options: &Options) -> Result<Swept, SweepError> {
    let mesh_tolerance = options.view_tolerance(solid.bounding_box()?.diagonal());
    Trimmed::new(solid, motion, options, mesh_tolerance)?.lift(&mut |_| Ok(()))
}
