//! Rational B-spline curves and surfaces.

mod curve;
mod glide;
pub(crate) mod knots;
mod layout;
mod nearest;
mod powers;
mod surface;

pub use curve::NurbsCurve;
pub use surface::NurbsSurface;

use nalgebra::Vector4;

use crate::error::{Result, require};
use crate::{Aabb, Point};

/// Control points nearer than this share of the size of their net are taken to be one.
const COINCIDENT: f64 = 1e-7;

/// A control point with its weight.
#[derive(Clone, Copy, Debug)]
struct Control {
    point: Point,
    weight: f64,
}

impl Control {
    /// Pairs `points` with `weights`, and checks both.
    fn row(points: &[Point], weights: Option<&[f64]>) -> Result<Vec<Control>> {
        require(points.iter().all(|p| p.coords.norm_squared().is_finite()), "a control point is not finite")?;
        if let Some(weights) = weights {
            require(weights.len() == points.len(), "a B-spline needs one weight for each control point")?;
            require(weights.iter().all(|&w| w > 0.0 && w.is_finite()), "the weights of a B-spline must be positive")?;
        }
        let weight = |i: usize| weights.map_or(1.0, |weights| weights[i]);
        Ok(points.iter().enumerate().map(|(i, &point)| Control { point, weight: weight(i) }).collect())
    }

    /// The blend in homogeneous coordinates. That of two equal points is exactly that point.
    fn toward(&self, other: &Control, t: f64) -> Control {
        let weight = self.weight + (other.weight - self.weight) * t;
        Control { point: self.point + (other.point - self.point) * (t * other.weight / weight), weight }
    }

    /// Homogeneous coordinates about `origin`. An origin nearby spares derivatives from cancellation.
    #[inline]
    fn about(&self, origin: &Point) -> Vector4<f64> {
        let offset = (self.point - origin) * self.weight;
        Vector4::new(offset.x, offset.y, offset.z, self.weight)
    }
}

fn size(net: &[Control]) -> f64 {
    Aabb::of(net.iter().map(|control| control.point)).diagonal()
}
