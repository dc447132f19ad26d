//! Sweeps whose sheets coincide or touch.

use std::f64::consts::PI;

use crate::support::*;

/// What a square corner loses when it is rounded to the mill's radius.
const ROUNDED_OFF: f64 = 25.0 * (1.0 - PI / 4.0);

#[test]
fn a_ball_on_a_circle_is_a_torus() {
    let motion = translation(["30 * cos(2 * pi * t)", "30 * sin(2 * pi * t)", "0"]);
    swept(ball(), motion).has_volume(100.0 * PI * 60.0 * PI).has_genus(1).has_faces(&[(1, "torus")]);
}

#[test]
fn a_second_turn_adds_nothing() {
    let motion = translation(["30 * cos(3.4 * pi * t)", "30 * sin(3.4 * pi * t)", "0"]);
    swept(ball(), motion).has_volume(100.0 * PI * 60.0 * PI).has_genus(1);
}

#[test]
fn a_retraced_path_adds_nothing() {
    let result = swept(ball(), translation(["50 * sin(pi * t)", "0", "0"]));
    result.has_volume(BALL + 100.0 * PI * 50.0).has_faces(&[(1, "cylinder"), (2, "sphere")]);
}

#[test]
fn a_block_that_turns_once_is_a_cylinder() {
    swept(block(), turn(Z, "360 * t")).has_volume(325.0 * PI * 14.0).has_faces(&[(1, "cylinder"), (2, "plane")]);
}

#[test]
fn a_ring_that_turns_about_a_diameter_has_a_cavity() {
    let result = swept(ring(), turn([1.0, 0.0, 0.0], "180 * t"));
    result.has_volume(7.0 * BALL).has_faces(&[(2, "sphere")]);
    assert_eq!(result.swept.solid().shells().len(), 2);
}

#[test]
fn a_closed_contour_leaves_an_island() {
    let result = swept(mill(), polyline(&[[0, 0, 0], [50, 0, 0], [50, 30, 0], [0, 30, 0], [0, 0, 0]]));
    result
        .has_volume(30.0 * (2400.0 - 800.0 - 4.0 * ROUNDED_OFF))
        .has_genus(1)
        .has_faces(&[(4, "cylinder"), (10, "plane")]);
}

#[test]
fn the_floors_of_a_pocket_are_one_face() {
    let result = swept(mill(), polyline(&[[0, 0, 0], [40, 0, 0], [40, 7, 0], [0, 7, 0]]));
    let area = 45.0 * 17.0 - 2.0 * ROUNDED_OFF + 25.0 * PI - 0.5 * lens(5.0, 7.0);
    result.has_volume(30.0 * area).has_genus(0).has_faces(&[(4, "cylinder"), (5, "plane")]);
}

#[test]
fn plunge_cut_and_retract() {
    let result = swept(mill(), polyline(&[[0, 0, 10], [0, 0, 0], [40, 0, 0], [40, 0, 10]]));
    result.has_volume(MILL + 40.0 * 300.0 + 2.0 * 10.0 * 25.0 * PI).has_genus(0);
}
