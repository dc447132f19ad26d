//! Grooves that a flat pin cuts in a drum. The front and the back of its rim sweep nearly the same surface.

use sweepkit::Sweep;
use sweepkit::brep::VertexId;
use sweepkit::geometry::{Point, Surface};

use crate::oracles::{job, solved};

const PIN: &str = "flat_cutter = { diameter = 10, length = 30 }";

fn steps(lift: &str, degrees: u32) -> [String; 3] {
    [
        "rotate = { axis = [0, 1, 0], degrees = 90 }".into(),
        format!("translate = [20, 0, '{lift}']"),
        format!("rotate = {{ axis = [0, 0, 1], degrees = '{degrees} * t' }}"),
    ]
}

fn groove(lift: &str, degrees: u32) -> Sweep {
    solved(PIN, &steps(lift, degrees).each_ref().map(String::as_str))
}

#[test]
fn creases_that_cross_where_the_pin_turns_back_meet_in_a_vertex() {
    let sweep = groove("10 * sin(2 * pi * t)", 180);
    let (solid, along) = (sweep.solid(), 50.0_f64.hypot(5.0) / 2.0_f64.sqrt());
    // The front and the back of the rim pass there while the drum is atan(5 / 50) short of, and past, the turn.
    let saddle = Point::new(along, along, 10.0 * (2.0 * 0.1_f64.atan()).cos());
    let is_at_saddle = |end: &VertexId| (solid[*end].point - saddle).norm() < 0.01;
    assert_eq!(solid.edges().iter().filter(|edge| edge.ends.iter().any(is_at_saddle)).count(), 4);
}

#[test]
fn a_groove_closes_on_itself() {
    let solid = groove("20 * sin(2 * pi * t)", 360).solid().clone();
    assert!(
        solid.faces().iter().all(|face| !matches!(face.surface, Surface::Plane { .. })),
        "a closed groove has no end"
    );
}

#[test]
fn the_floor_of_a_dwell_is_one_sphere() {
    let share = "min(2 * t, 1)";
    let steps = steps(&format!("12 * ({share} - sin(2 * pi * {share}) / (2 * pi))"), 120);
    let outcome = job(PIN, &steps.each_ref().map(String::as_str)).run().unwrap();
    let solid = sweepkit::step::read_solid(outcome.to_step("groove").unwrap().as_bytes()).unwrap();
    let corners = Vec::from_iter(solid.vertices().iter().map(|vertex| vertex.point));
    assert!(outcome.signed_distances(&corners).unwrap().iter().all(|distance| distance.abs() < 1e-3));
    let radii = solid.faces().iter().filter_map(|face| match face.surface {
        Surface::Sphere { radius, .. } => Some(radius),
        _ => None,
    });
    assert_eq!(radii.filter(|radius| (radius - 50.0_f64.hypot(5.0)).abs() < 1e-6).count(), 1);
}
