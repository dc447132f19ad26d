//! Simple sweeps of smooth solids.

use std::f64::consts::PI;

use sweepkit_brep::shapes::{self, Corner};

use crate::support::*;

#[test]
fn a_ball_on_a_helix_is_a_tube_with_round_ends() {
    let tube = swept(ball(), translation(["30 * cos(8 * t)", "30 * sin(8 * t)", "100 * t"]));
    tube.has_volume(BALL + 100.0 * PI * 260.0).has_genus(0).is_simple();
    assert!((tube.area / (400.0 * PI + 20.0 * PI * 260.0) - 1.0).abs() < 1e-7);
}

#[test]
fn a_spinning_ball_sweeps_a_capsule() {
    let motion = turn([1.0, 2.0, 3.0], "400 * t").then(straight([60.0, 20.0, 30.0]));
    swept(ball(), motion).has_volume(BALL + 100.0 * PI * 70.0).has_faces(&[(1, "cylinder"), (2, "sphere")]);
}

#[test]
fn an_ellipsoid_adds_its_shadow_times_the_distance() {
    let shadow = PI * f64::hypot(9.0 * 6.0 * 40.0, 14.0 * 6.0 * 30.0).hypot(14.0 * 9.0 * 20.0);
    let egg = shapes::ellipsoid([14.0, 9.0, 6.0]).unwrap();
    swept(egg, straight([40.0, 30.0, 20.0])).has_volume(4.0 / 3.0 * PI * 756.0 + shadow).is_simple();
}

#[test]
fn a_capsule_of_splines_adds_its_shadow_times_the_distance() {
    let volume = CAPSULE + 36.0 * PI * 130.0 + 12.0 * 24.0 * 50.0;
    swept(capsule().to_nurbs().unwrap(), straight([30.0, 40.0, 120.0])).has_volume(volume).is_simple();
}

#[test]
fn a_capsule_on_a_helix() {
    let motion = translation(["30 * cos(3 * pi * t)", "30 * sin(3 * pi * t)", "90 * t"]);
    let volume = CAPSULE + 36.0 * PI * f64::hypot(90.0 * PI, 90.0) + 12.0 * 24.0 * 90.0 * PI;
    swept(capsule(), motion).has_volume(volume).holds_each_entry_once();
}

#[test]
fn a_twisting_dumbbell() {
    let half = [[0.0, 24.0, 0.0], [10.0, 24.0, 10.0], [10.0, 9.0, 10.0], [4.0, 4.5, 5.0]];
    let mirrored = half.into_iter().rev().map(|[radius, z, fillet]| [radius, -z, fillet]);
    let profile: Vec<_> =
        half.into_iter().chain(mirrored).map(|[r, z, fillet]| Corner { at: [r, z], fillet }).collect();
    let motion = turn([0.0, 1.0, 0.0], "90 * t").then(straight([0.0, 120.0, 0.0]));
    swept(shapes::revolve(&profile).unwrap(), motion).holds_each_entry_once().has_genus(0);
}

#[test]
fn a_tumbling_ellipsoid() {
    let motion = turn([1.0, 1.0, 0.0], "150 * t").then(translation(["160 * t", "20 * sin(pi * t)", "10 * t^2"]));
    swept(shapes::ellipsoid([14.0, 9.0, 6.0]).unwrap(), motion).holds_each_entry_once();
}

#[test]
fn a_turning_rounded_box() {
    let motion = turn([1.0, 2.0, 2.0], "15 * t").then(translation(["70 * t", "60 * t", "50 * t + 10 * t^2"]));
    swept(soap(), motion).holds_each_entry_once();
}

#[test]
fn a_drifting_ring_keeps_its_hole() {
    let motion = turn([1.0, 0.0, 0.0], "3 * t").then(translation(["3 * t^2", "2 * t", "25 * t"]));
    swept(ring(), motion).holds_each_entry_once().has_genus(1);
}
