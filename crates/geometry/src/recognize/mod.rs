//! Finding the analytic curve or surface that exact samples lie on.

mod curve;
mod framing;
mod linear;
mod surface;

pub use curve::recognize_curve;
pub use framing::clearest_axis;
pub use surface::recognize_surface;
