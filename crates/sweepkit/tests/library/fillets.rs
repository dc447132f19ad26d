//! Small fillets, and fillets beside walls that slide.

use std::f64::consts::PI;

use sweepkit::geometry::Surface;

use crate::oracles::{assert_edges_on_boundary, assert_volume, solved};

/// A plate with round corners, whose pocket has two walls across the x axis.
const POCKETED: &str = "extrude = { profile = [[-17, -10, 3], [17, -10, 3], [17, 10, 3], [-17, 10, 3]], \
    holes = [[[-3, 0, 1], [3, 0, 1], [3, 6, 1], [-3, 6, 1]]], height = 10 }";

/// The line along which a concave fillet meets such a wall sweeps it inside out.
#[test]
fn the_walls_of_a_pocket_that_slide_have_no_slits() {
    let turn = "rotate = { axis = [1, 0, 0], center = [0, 0, 10], degrees = '-90 * t' }";
    let sweep = solved(POCKETED, &[turn, "translate = [0, 0, '-10 * t']"]);
    assert!(sweep.swept().stopgaps().is_empty());
    assert_eq!(sweep.solid().genus().unwrap(), 0);
}

/// The solid is a cylinder grown by a ball, and so is its shadow.
#[test]
fn a_roller_with_small_fillets_sweeps_its_shadow() {
    let (radius, height, fillet) = (5.75, 29.5, 0.25);
    let roller = "revolve = { profile = [[0, -15], [6, -15, 0.25], [6, 15, 0.25], [0, 15]] }";
    let sweep = solved(roller, &["translate = ['20 * t', 0, '15 * t']"]);
    let own = PI * radius * radius * height
        + 2.0 * PI * radius * (radius + height) * fillet
        + PI * (height + PI * radius) * fillet * fillet
        + 4.0 / 3.0 * PI * f64::powi(fillet, 3);
    let (minor, side) = (0.6 * radius, 0.8 * height);
    let step = |index: u32| f64::from(index) / 1000.0 * 2.0 * PI;
    let ellipse: f64 = (0..1000).map(step).map(|at| (radius * at.sin()).hypot(minor * at.cos()) * step(1)).sum();
    let shadow = PI * radius * minor + 2.0 * radius * side + (ellipse + 2.0 * side + PI * fillet) * fillet;
    assert_volume(&sweep, own + 25.0 * shadow);
    assert!(sweep.swept().stopgaps().is_empty());
}

#[test]
fn a_shoulder_with_small_fillets_is_followed_along_three_lines() {
    let bush = "revolve.profile = [[2, -13], [10, -13, 0.25], [10, 10, 0.25], [8, 10, 0.25], [8, 13, 0.25], [2, 13]]";
    let path = "follow.polyline = [[0, 0, 0], [13.79, -3.27, -7.04], [32.85, -4.75, -10.98], [39.84, -7.7, -31.93]]";
    assert!(solved(bush, &[path]).swept().stopgaps().is_empty());
}

/// Halfway the roller moves along its axis, and the curve of contact on the fillet's edge forks.
#[test]
fn an_edge_is_followed_through_the_instant_at_which_a_whole_wall_is_in_contact() {
    let roller = "revolve.profile = [[0, -9], [8, -9, 0.25], [8, 9, 0.25], [0, 9]]";
    let sweep = solved(roller, &["translate = ['22.68 * sin(3.09 * t)', 0, '22.68 * cos(3.09 * t)']"]);
    assert!(sweep.swept().stopgaps().is_empty());
}

/// The curve of contact at the start runs along the shank, and then turns square to go round it.
#[test]
fn an_edge_stays_straight_up_to_a_corner() {
    assert_edges_on_boundary(
        "revolve.profile = [[0, 0], [10, 0], [10, 5], [4, 5], [4, 25], [0, 25]]",
        "rotate = { axis = [0, 1, 0], center = [20, 10, 12.5], degrees = '-90 * t' }",
    );
}

#[test]
fn teeth_whose_tips_differ_by_rounding_sweep_one_cylinder() {
    let corner = |index: usize| {
        let (share, reach) = [(0.0, 9.0), (0.2, 12.0), (0.45, 12.0), (0.65, 9.0)][index % 4];
        let (sin, cos) = (2.0 * PI * ((index / 4) as f64 + share) / 5.0).sin_cos();
        [reach * cos, reach * sin]
    };
    let gear = format!("extrude = {{ profile = {:.4?}, height = 6 }}", Vec::from_iter((0..20).map(corner)));
    let sweep = solved(&gear, &["rotate = { axis = [0, 0, 1], degrees = '90 * t' }"]);
    let is_rim =
        |surface: &Surface| matches!(surface, Surface::Cylinder { radius, .. } if (radius - 12.0).abs() < 1e-3);
    assert_eq!(sweep.solid().faces().iter().filter(|face| is_rim(&face.surface)).count(), 1);
    assert!((sweep.report().unwrap().volume / (PI * 144.0 * 6.0) - 1.0).abs() < 1e-4);
}

/// The wall is in contact along two lines and round a circle, whose sheets touch all along where those cross.
#[test]
fn a_bush_that_swings_in_the_plane_of_its_axis_has_no_saddles() {
    let bush = "revolve.profile = [[2, -8], [11, -8, 0.25], [11, 8, 0.25], [2, 8]]";
    let swing = "rotate = { axis = [1, 0, 0], center = [11, 22, 8], degrees = '60 * t' }";
    assert!(solved(bush, &[swing, "translate = [0, 0, '-30.3 * t']"]).swept().stopgaps().is_empty());
}
