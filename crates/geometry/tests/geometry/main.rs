//! Curves and surfaces against closed forms and brute force.

mod fitting;
mod projection;
mod recognition;
mod splines;
mod tools;

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use fastrand::Rng;
use sweepkit_geometry::{NurbsSurface, Point, Pose, Surface, Vector};

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn vector(rng: &mut Rng, reach: f64) -> Vector {
    Vector::from_fn(|_, _| between(rng, -reach, reach))
}

fn pose(rng: &mut Rng, reach: f64) -> Pose {
    Pose::new(vector(rng, reach), vector(rng, 3.0))
}

/// The control points of the unit circle in four quadratic arcs, with their weights.
fn unit_circle() -> Vec<(f64, f64, f64)> {
    let corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    corners.map(|(x, y)| (f64::from(x), f64::from(y), if x * y == 0 { 1.0 } else { FRAC_1_SQRT_2 })).to_vec()
}

/// The profile (radius, height, weight) turned about z and stretched along x and y. u runs from 0 to 4.
fn turned(degree: usize, knots: &[f64], profile: &[(f64, f64, f64)], [a, b]: [f64; 2]) -> Surface {
    let around = vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];
    let row = |(x, y, w): (f64, f64, f64)| -> (Vec<_>, Vec<_>) {
        profile.iter().map(|&(r, z, weight)| (Point::new(a * r * x, b * r * y, z), w * weight)).unzip()
    };
    let (points, weights) = unit_circle().into_iter().map(row).unzip();
    Surface::Nurbs(Arc::new(NurbsSurface::new([2, degree], [around, knots.to_vec()], points, Some(weights)).unwrap()))
}

/// With a seam and two poles. v runs from 0 to 2.
fn ellipsoid([a, b, c]: [f64; 3]) -> Surface {
    let profile: Vec<_> = unit_circle()[..5].iter().map(|&(x, y, w)| (y, -c * x, w)).collect();
    turned(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], &profile, [a, b])
}
