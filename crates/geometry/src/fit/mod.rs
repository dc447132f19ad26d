//! B-splines that stand in for procedural curves and surfaces in files.

mod banded;
mod block;
mod curve;
mod domain;
mod net;
mod surface;

pub use curve::{fit_curve, fit_rough_curve};
pub use surface::{FittedSurface, fit_rough_surface, fit_surface};
