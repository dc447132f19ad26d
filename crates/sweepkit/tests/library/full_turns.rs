//! Solids that turn all the way round a fixed axis.

use std::f64::consts::PI;

use sweepkit::Sweep;
use sweepkit::brep::FaceId;
use sweepkit::geometry::Point;
use sweepkit::trim::Source;

use crate::oracles::{assert_volume, solved};

fn turned(solid: &str, axis: &str, center: &str, degrees: &str) -> Sweep {
    solved(solid, &[&format!("rotate = {{ axis = {axis}, center = {center}, degrees = '{degrees}' }}")])
}

fn kinds(sweep: &Sweep) -> Vec<&'static str> {
    let mut kinds: Vec<_> = sweep.solid().faces().iter().map(|face| face.surface.kind()).collect();
    kinds.sort_unstable();
    kinds
}

#[test]
fn a_block_makes_a_cylinder_about_its_middle_and_a_tube_about_an_axis_beside_it() {
    let block = "box = { size = [6, 8, 10] }";
    let cylinder = turned(block, "[0, 0, 1]", "[0, 0, 0]", "360 * t");
    assert_eq!(kinds(&cylinder), ["cylinder", "plane", "plane"]);
    assert_volume(&cylinder, 250.0 * PI);
    let tube = turned(block, "[0, 0, 1]", "[13, 0, 0]", "-900 * t^2");
    assert_eq!(kinds(&tube), ["cylinder", "cylinder", "plane", "plane"]);
    assert_volume(&tube, 10.0 * PI * (16.0 * 16.0 + 16.0 - 100.0));
}

#[test]
fn a_swing_to_and_fro_counts_if_it_spans_a_turn() {
    let ring = turned("sphere = { radius = 3 }", "[1, 2, 3]", "[0, 9, -6]", "190 * sin(2 * pi * t)");
    assert_eq!(kinds(&ring), ["torus"]);
    assert_volume(&ring, 18.0 * PI * PI * 117.0_f64.sqrt());
}

#[test]
fn a_ring_that_spins_about_its_diameter_leaves_a_cavity() {
    let shell = turned("torus = { major = 7, minor = 2 }", "[1, 0, 0]", "[0, 0, 0]", "360 * t");
    assert_eq!(shell.report().unwrap().shells, 2);
    assert_volume(&shell, 4.0 / 3.0 * PI * (729.0 - 125.0));
}

#[test]
fn a_solid_that_touches_the_axis_makes_a_horn() {
    // By Pappus's rule, as the section through the axis is the profile.
    let horn = turned("ellipsoid = { radii = [7, 12, 7] }", "[0, 0, 1]", "[0, -12, 0]", "360 * t");
    assert_volume(&horn, 2.0 * PI * 12.0 * PI * 12.0 * 7.0);
}

#[test]
fn a_solid_of_revolution_about_its_own_axis_is_itself() {
    let cone = turned("cone = { bottom_radius = 5, top_radius = 0, height = 9 }", "[0, 0, 1]", "[0, 0, 0]", "720 * t");
    assert_volume(&cone, 75.0 * PI);
    assert!(cone.report().unwrap().simple);
}

#[test]
fn a_sheet_that_forks_gives_a_face_for_each_branch() {
    let sweep = turned("cylinder = { radius = 5, height = 18 }", "[1, 0, 0]", "[5, 5, 9]", "360 * t");
    assert_eq!(kinds(&sweep).iter().filter(|kind| **kind == "plane").count(), 2);
}

#[test]
fn a_point_of_the_result_is_where_its_origin_is_at_its_time() {
    let sweep = turned("sphere = { radius = 2 }", "[0, 0, 1]", "[-10, 0, 0]", "360 * t");
    let origin = sweep.swept().origin(FaceId(0), Point::new(-10.0, 12.0, 0.0)).unwrap();
    assert_eq!(origin.source, Source::Face(FaceId(0)));
    assert!((origin.time - 0.25).abs() < 1e-9 && (origin.point - Point::new(2.0, 0.0, 0.0)).norm() < 1e-8);
}
