//! The result of each kind of motion, against the volume of a tube.

use std::f64::consts::{PI, TAU};

use sweepkit::{Job, Trajectory};

const RADIUS: f64 = 3.0;

/// A ball's sweep along a gentle open path is a tube, whose volume depends only on the path's length.
#[track_caller]
fn assert_tube(step: &str, length: Option<f64>) {
    let text = format!("solid.sphere.radius = {RADIUS}\n[[motion]]\n{step}");
    let job = Job::parse(&text, concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/paths/job.toml")).unwrap();
    let center = |i: u32| job.motion().pose(f64::from(i) / 2e4).translation.vector;
    let length = length.unwrap_or_else(|| (0..20_000).map(|i| (center(i + 1) - center(i)).norm()).sum());
    let sweep = job.sweep().unwrap_or_else(|error| panic!("{step}: {error}"));
    assert!(sweep.solid().check().is_ok(), "{step}");
    let (volume, expected) = (sweep.report().unwrap().volume, PI * RADIUS * RADIUS * (length + 4.0 / 3.0 * RADIUS));
    assert!((volume / expected - 1.0).abs() < 1e-6, "{step}: {volume}, not {expected}");
}

#[test]
fn a_filleted_polyline() {
    assert_tube("follow = { polyline = [[0, 0, 0], [30, 0, 0], [30, 30, 0]], fillet = 10 }", Some(40.0 + 5.0 * PI));
}

#[test]
fn lines_and_arcs_with_an_axis_locked() {
    let segments = "[{ line = [20, 0, 0] }, { arc = [20, 20, 0] }]";
    let step = format!("follow = {{ segments = {segments}, orientation = {{ locked = [0, 0, 1] }} }}");
    assert_tube(&step, Some(20.0 + 10.0 * PI));
}

#[test]
fn a_helix_with_the_frenet_frame() {
    let step = "follow = { helix = { radius = 20, pitch = 15, turns = 1.5 }, orientation = 'frenet' }";
    assert_tube(step, Some(1.5 * (20.0 * TAU).hypot(15.0)));
}

#[test]
fn a_spline_with_a_twist() {
    let points = "[[0, 0, 0], [40, 8, 4], [75, 30, 10], [100, 65, 25]]";
    assert_tube(&format!("follow = {{ spline = {points}, orientation = 'along', twist = '90 * t' }}"), None);
}

#[test]
fn the_curves_of_a_step_file() {
    assert_tube("follow.file = 'hook.step'", None);
}

#[test]
fn smooth_keyframes() {
    assert_tube("keyframes.file = 'five-axis.csv'", None);
}

#[test]
fn a_screw_between_keyframes() {
    let poses = "[{ position = [40, 0, 0] }, { position = [0, 40, 20], roll_pitch_yaw = [0, 0, 90] }]";
    assert_tube(&format!("keyframes = {{ poses = {poses}, interpolation = 'screw' }}"), Some((20.0 * PI).hypot(20.0)));
}

#[test]
fn an_inverse() {
    let steps = "[{ rotate = { axis = [0, 0, 1], degrees = '90 * t' } }, { translate = [20, 0, 0] }]";
    assert_tube(&format!("inverse = {steps}"), Some(10.0 * PI));
}

#[test]
fn a_piecewise_law_with_a_dwell() {
    assert_tube("translate = ['if(t < 0.25, 40 * t, t < 0.5, 10, 20 * t)', 0, 0]", Some(20.0));
}
