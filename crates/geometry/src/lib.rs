#![doc = include_str!("../README.md")]

mod aabb;
mod bvh;
mod curve;
mod error;
mod fit;
mod guide;
mod jet;
mod jobs;
mod nurbs;
mod polygon;
mod posed;
mod procedural;
mod recognize;
mod root;
mod surface;
mod triangle;

pub use aabb::Aabb;
pub use bvh::Bvh;
pub use curve::Curve;
pub use error::GeometryError;
pub use fit::{FittedSurface, fit_curve, fit_rough_curve, fit_rough_surface, fit_surface};
pub use guide::Guide;
pub use jet::{CurvePoint, Local, SurfacePoint};
pub use jobs::{heaviest_first, joined};
pub use nurbs::{NurbsCurve, NurbsSurface};
pub use polygon::encloses;
pub use procedural::{ProceduralCurve, ProceduralSurface};
pub use recognize::{clearest_axis, recognize_curve, recognize_surface};
pub use root::bracketed_root;
pub use surface::{Pole, Surface};
pub use triangle::{distance_between_segments, distance_to_triangle, nearest_on_triangle, triangles_are_apart};

/// A point in space.
pub type Point = nalgebra::Point3<f64>;
/// A vector in space.
pub type Vector = nalgebra::Vector3<f64>;
/// A point in the parameters of a surface.
pub type Uv = nalgebra::Point2<f64>;
/// A rigid placement, which maps local coordinates to the world's.
pub type Pose = nalgebra::Isometry3<f64>;

/// The value that differs from `value` by whole periods and is nearest to `hint`.
pub fn nearest_period(value: f64, hint: f64, period: f64) -> f64 {
    value + ((hint - value) / period).round() * period
}

/// The frame at `origin` with its z axis along `axis` and its x axis as near to `toward` as can be.
///
/// If `toward` lies along the axis, some other direction serves.
pub fn frame_from_axes(origin: Point, axis: Vector, toward: Vector) -> Pose {
    let z = axis.normalize();
    let y = z.cross(&toward).try_normalize(1e-9 * toward.norm()).unwrap_or_else(|| perpendicular(&z));
    let x = y.cross(&z).normalize();
    let rotation = nalgebra::UnitQuaternion::from_basis_unchecked(&[x, z.cross(&x), z]);
    Pose::from_parts(origin.into(), nalgebra::UnitQuaternion::new_normalize(*rotation))
}

/// Some unit vector at right angles to `direction`.
#[inline]
pub fn perpendicular(direction: &Vector) -> Vector {
    direction.cross(&Vector::ith(direction.iamin(), 1.0)).normalize()
}
