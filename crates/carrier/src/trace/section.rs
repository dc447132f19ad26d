//! The section of an extruded circle by a plane. A cutter on a shallow ramp leaves one that is too flat to be
//! recognized.

use std::f64::consts::TAU;

use sweepkit_geometry::{Curve, Point, Surface, Vector, frame_from_axes, nearest_period};

use crate::lengths::Lengths;

/// An ellipse this many times the size cannot be evaluated accurately.
const LARGEST: f64 = 1e4;

/// The ellipse in which two carriers meet, if they are such a pair, and the span on it of some points in a row.
pub fn ellipse(carriers: [&Surface; 2], points: &[Point], lengths: &Lengths) -> Option<(Curve, [f64; 2])> {
    let ([Surface::Plane { frame: plane }, Surface::Extrusion { profile, direction }]
    | [Surface::Extrusion { profile, direction }, Surface::Plane { frame: plane }]) = carriers
    else {
        return None;
    };
    let Curve::Circle { frame, radius } = profile else { return None };
    let normal = plane * Vector::z();
    let cast = |vector: Vector| vector - direction * (normal.dot(&vector) / normal.dot(direction));
    let center = plane * Point::origin() + cast(frame.translation.vector - plane.translation.vector);
    let [a, b] = [Vector::x(), Vector::y()].map(|axis| cast(frame * axis * *radius));
    // These are conjugate half diameters. The axes are the pair at right angles.
    let (sin, cos) = ((2.0 * a.dot(&b)).atan2(a.norm_squared() - b.norm_squared()) / 2.0).sin_cos();
    let axes = [a * cos + b * sin, b * cos - a * sin];
    let radii = axes.map(|axis| axis.norm());
    (radii[0] < LARGEST * lengths.size && radii[1] > lengths.weld && radii[0] - radii[1] > lengths.solver)
        .then_some(())?;
    let angle = |point: &Point| {
        let [x, y] = axes.map(|axis| (point - center).dot(&axis) / axis.norm_squared());
        y.atan2(x)
    };
    let first = angle(points.first()?);
    let last = points.iter().fold(first, |last, point| nearest_period(angle(point), last, TAU));
    Some((Curve::Ellipse { frame: frame_from_axes(center, axes[0].cross(&axes[1]), axes[0]), radii }, [first, last]))
}
