//! Point queries, held against distances in closed form.

mod at_rest;
mod faceted;
mod forms;
mod moving;

use std::sync::Arc;

use sweepkit_brep::Solid;
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::PointQuery;
use sweepkit_trajectory::Motion;

const TOLERANCE: f64 = 1e-6;

fn query(solid: &Solid, motion: Motion) -> PointQuery {
    PointQuery::new(solid, Arc::new(motion), TOLERANCE).unwrap()
}

fn translation(formulas: [&str; 3]) -> Motion {
    Motion::new().translate(formulas).unwrap()
}

fn random_point(random: &mut fastrand::Rng, reach: f64) -> Point {
    Vector::from_fn(|_, _| reach * (2.0 * random.f64() - 1.0)).into()
}
