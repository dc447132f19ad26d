//! Tests of the public interface, held against closed forms.

mod closed_forms;
mod grown;
mod meshes;
mod random;

use sweepkit_brep::{Solid, shapes};
use sweepkit_carrier::combine;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Curve, Pose};

const TOLERANCE: f64 = 1e-3;

fn at(solid: Solid, [x, y, z]: [f64; 3]) -> Solid {
    solid.transformed(&Pose::translation(x, y, z))
}

fn block(from: [f64; 3], to: [f64; 3]) -> Solid {
    let size = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    at(shapes::cuboid(size).unwrap(), [0, 1, 2].map(|axis| (from[axis] + to[axis]) / 2.0))
}

fn combined(bodies: &[Solid], stock: Option<&Solid>) -> Result<Solid, SweepError> {
    Ok(combine(bodies, &[Pose::identity()], stock, TOLERANCE, &Default::default())?.solid)
}

/// The solid has this volume and so many faces, and lines and conics for edges.
fn assert_exact(solid: &Solid, volume: f64, faces: usize) {
    let found = solid.mass_properties().unwrap().volume;
    assert!((found - volume).abs() < 1e-6 * volume, "{found} is not {volume}");
    assert_eq!(solid.faces().len(), faces);
    assert!(!solid.edges().iter().any(|edge| matches!(edge.curve, Curve::Nurbs(_))));
}
