//! Sweeps whose envelopes cross themselves.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use sweepkit_brep::EdgeId;
use sweepkit_funnel::{Stage, Watch};
use sweepkit_trajectory::Trajectory;
use sweepkit_trim::{Options, sweep, untrimmed};

use crate::oracles::entered_volume;
use crate::support::*;

#[test]
fn a_bend_tighter_than_the_ball_loses_its_swallowtails() {
    swept(ball(), translation(["60 * t", "300 * (t - 0.5)^2", "4 * t"])).is_trimmed_to_the_points_held().has_genus(0);
}

#[test]
fn a_path_that_passes_over_itself_closes_a_loop() {
    let motion = translation(["40 * ((3 * t - 1.5)^3 - (3 * t - 1.5))", "70 * (3 * t - 1.5)^2", "12 * t"]);
    let result = swept(ball(), motion);
    result.is_trimmed_to_the_points_held().has_genus(1);

    // The path passes over itself at t = 1/6 and 5/6, and the reported point is near the ball at both its times.
    let crossing = result.swept.crossing().unwrap();
    for (time, expected) in crossing.times.into_iter().zip([1.0 / 6.0, 5.0 / 6.0]) {
        let from_centre = result.motion.pose(time).inverse_transform_point(&crossing.point).coords.norm();
        assert!((time - expected).abs() < 0.06 && (from_centre - 10.0).abs() < 2.0, "{crossing:?}");
    }
}

#[test]
fn coils_that_overlap_make_a_pipe() {
    swept(ball(), translation(["25 * cos(3 * pi * t)", "25 * sin(3 * pi * t)", "21 * t"]))
        .is_trimmed_to_the_points_held()
        .has_genus(1);
}

#[test]
fn end_caps_that_overlap_meet_in_an_exact_crease() {
    // The ends are 2 * 30 * sin(0.2) apart.
    let result =
        swept(ball(), translation(["30 * cos(0.2 + (2 * pi - 0.4) * t)", "30 * sin(0.2 + (2 * pi - 0.4) * t)", "0"]));
    result.is_trimmed_to_the_points_held().has_genus(1);
    let solid = result.swept.solid();
    let creases = solid.sharp_edges(0.1).unwrap();
    assert!(!creases.is_empty());
    for EdgeId(index) in creases {
        let edge = &solid.edges()[index];
        for share in [0.1, 0.37, 0.8] {
            let point = edge.curve.point(edge.parameter(share)).unwrap();
            for time in [0.0, 1.0] {
                let from_centre = result.motion.pose(time).inverse_transform_point(&point).coords.norm();
                assert!((from_centre - 10.0).abs() < 1e-8, "{point}");
            }
        }
    }
}

#[test]
fn a_corner_in_space() {
    // Each corner that turns by an angle a takes 4/3 r³ (tan(a/2) - a/2) from the tube.
    let corner = 4000.0 / 3.0 * (1.0 - PI / 4.0);
    let result = swept(ball(), polyline(&[[0, 0, 0], [40, 0, 0], [40, 40, 0], [40, 40, 40]]));
    result.has_volume(BALL + 100.0 * PI * 120.0 - 2.0 * corner).has_genus(0);
}

#[test]
fn the_hole_of_a_washer_narrows() {
    swept(washer(), straight([4.0, 0.0, 0.0]))
        .has_volume(4.0 * (144.0 * PI + 24.0 * 4.0 - lens(6.0, 4.0)))
        .has_genus(1);
}

#[test]
fn the_hole_of_a_tilting_washer_stays_open() {
    let motion = turn([0.0, 1.0, 0.0], "5 * t").then(straight([2.0, 1.0, 20.0]));
    swept(washer(), motion).is_trimmed_to_the_points_held().has_genus(1);
}

#[test]
fn the_untrimmed_envelope_counts_every_entry() {
    let motion = turn([1.0, 2.0, 3.0], "200 * t").then(straight([20.0, 0.0, 5.0]));
    let envelope = untrimmed(&block(), Arc::new(motion.clone()), &Options::new(TOLERANCE), 0.01).unwrap();
    let expected = entered_volume(&block(), &motion);
    assert!((envelope.volume() / expected - 1.0).abs() < 3e-3, "{} is not {expected}", envelope.volume());
}

#[test]
fn a_rounded_box_that_rolls_over_a_hill() {
    let motion = turn([1.0, 0.0, 0.0], "6 * t").then(translation(["90 * t", "60 * t", "-40 * (t - 0.5)^2"]));
    swept(soap(), motion).is_trimmed_to_the_points_held().has_genus(0);
}

#[test]
fn the_thin_bands_of_a_flipping_ring_get_charts_at_the_first_assembly() {
    let (stages, mut options) = (Arc::new(Mutex::new(Vec::new())), Options::new(TOLERANCE));
    let seen = stages.clone();
    options.watch = Watch::new(move |stage| seen.lock().unwrap().push(stage));
    let motion = turn([0.0, 1.0, 0.0], "180 * t").translate(["60 * t", "5 * t", "4 * t"]).unwrap();
    sweep(&ring(), Arc::new(motion), &options).unwrap();
    // An assembly that fails is followed by more trimming.
    let stages = stages.lock().unwrap();
    assert_eq!(stages.iter().skip_while(|&&stage| stage != Stage::Assembly).nth(1), Some(&Stage::Checking));
}
