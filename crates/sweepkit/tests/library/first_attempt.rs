//! Jobs whose scaffold is hard to refine, or whose edges are hard to follow. No repair may hide that.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use sweepkit::{Stage, Watch};

use crate::oracles::{job, solved};

#[track_caller]
fn assert_lifts_at_once(solid: &str, steps: &[&str]) {
    let attempts = Arc::new(AtomicUsize::new(0));
    let count = attempts.clone();
    let watch = Watch::new(move |stage| _ = count.fetch_add(usize::from(stage == Stage::Assembly), Ordering::Relaxed));
    job(solid, steps).sweep_watched(&watch).unwrap().to_step("part").unwrap();
    assert_eq!(attempts.load(Ordering::Relaxed), 1);
    solved(solid, steps);
}

/// Sides that run over the cusp have their middles farther from both ends than those are apart.
#[test]
fn a_swallowtail_at_the_end_of_a_path_is_refined() {
    let poses = "keyframes = { interpolation = 'smooth', poses = [
        { time = 0, position = [0, 0, 0], roll_pitch_yaw = [0, 0, 0] },
        { time = 0.01, position = [-10.784, -12.532, 6.722], roll_pitch_yaw = [0, 0, 15] },
        { time = 0.387, position = [-15.305, -14.715, 11.546], roll_pitch_yaw = [0, 0, 42] },
        { time = 0.532, position = [-23.848, -7.672, 13.744], roll_pitch_yaw = [0, 0, 69] },
        { time = 0.878, position = [-23.224, -7.881, 13.317], roll_pitch_yaw = [0, 0, 84] }] }";
    assert_lifts_at_once("sphere.radius = 12", &[poses]);
}

/// Each of the long cylinders is split many times in a row before its facets are fine by the cavity.
#[test]
fn a_small_cavity_between_long_passes_is_refined() {
    let corners = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]].map(|at| at.map(|x| 24.9461 * f64::from(x)));
    let path = format!("follow.polyline = {:?}", [0, 1, 2, 0, 3, 1, 2, 3].map(|corner| corners[corner]));
    assert_lifts_at_once("sphere.radius = 24.5425", &[&path]);
}

/// Two fitted edges of the plane that the rim grazes lie on each other for over 2 mm.
#[test]
fn a_plane_that_narrows_to_a_curve_loses_that_strip() {
    let shaft = "revolve.profile = [[0, -13, 0], [15, -13, 1], [15, 0, 1], [5, 0, 1], [5, 13, 1], [0, 13, 0]]";
    let turn = "rotate = { axis = [1, 0, 0], center = [15, 15, 0], degrees = '-360 * t' }";
    assert_lifts_at_once(shaft, &[turn, "translate = [0, '30 * t', '-13 * t']"]);
}
