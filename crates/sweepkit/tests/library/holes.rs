//! Plates with a small round hole, whose rims are four arcs each and sweep narrow tubes.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use sweepkit::Job;
use sweepkit::brep::FaceId;
use sweepkit::trim::Source;

use crate::oracles::{assert_volume, solved};

const COIN: &str = "extrude = { profile = [[-5, -5, 5], [5, -5, 5], [5, 5, 5], [-5, 5, 5]], height = 4 }";

/// A square plate that reaches `half` from its middle, with a hole of radius 1 at `x`.
fn plate(half: i32, height: i32, x: i32) -> String {
    let (left, right) = (x - 1, x + 1);
    let profile = format!("[[-{half}, -{half}], [{half}, -{half}], [{half}, {half}], [-{half}, {half}]]");
    let hole = format!("[[{left}, -1, 1], [{right}, -1, 1], [{right}, 1, 1], [{left}, 1, 1]]");
    format!("extrude = {{ profile = {profile}, holes = [{hole}], height = {height} }}")
}

#[test]
fn the_arcs_of_a_rim_make_one_face_and_each_is_its_source() {
    let step = "translate = ['20 * t', '7 * t', '10 * t']";
    let (sweep, whole) = (solved(COIN, &[step]), solved("cylinder = { radius = 5, height = 4 }", &[step]));
    assert_volume(&sweep, 25.0 * PI * 14.0 + 40.0 * 20_f64.hypot(7.0));
    assert_eq!(sweep.solid().faces().len(), whole.solid().faces().len());

    let job = Job::parse(&format!("[solid]\n{COIN}\n[[motion]]\n{step}\n"), "job.toml").unwrap();
    let mesh = sweep.solid().tessellate(&sweepkit::brep::Fineness::chord(0.01)).unwrap();
    let mut arcs = BTreeSet::new();
    for (index, part) in mesh.faces.iter().enumerate() {
        for corners in part.corners() {
            let [a, b, c] = corners.map(|corner| mesh.points[corner as usize]);
            let origin = sweep.swept().origin(FaceId(index), a + ((b - a) + (c - a)) / 3.0).unwrap();
            let Source::Edge(id) = origin.source else { continue };
            assert!(sweep.swept().face_sources(FaceId(index)).contains(&origin.source));
            let edge = &job.solid()[id];
            let middle = edge.curve.point(edge.parameter(0.5)).unwrap();
            assert!((origin.point - middle).norm() < 10.0 * (PI / 8.0).sin() + 1e-9);
            arcs.insert(id);
        }
    }
    // Half of each rim sweeps, and that reaches into three of its arcs.
    assert_eq!(arcs.len(), 6);
}

#[test]
fn the_crease_in_a_hole_that_closes_is_followed_round_its_hairpin() {
    solved(
        &plate(100, 5, 0),
        &[
            "rotate = { axis = [0.81, 0, -0.58], degrees = '52 * t' }",
            "translate = ['4.4 * t', '-38.3 * t', '122.1 * t']",
        ],
    );
}

#[test]
fn a_rim_that_moves_nearly_in_its_plane_is_refined_without_tangles() {
    solved(
        &plate(40, 1, 20),
        &[
            "rotate = { axis = [0.78, -0.57, 0.26], degrees = '44 * t' }",
            "translate = ['107.5 * t', '0.3 * t', '1.8 * t']",
        ],
    );
}

#[test]
fn a_tube_much_narrower_than_its_facets_are_long_is_searched_on_the_right_side() {
    solved(
        &plate(100, 2, 0),
        &[
            "rotate = { axis = [0.59, 0.81, 0.04], degrees = '50 * t' }",
            "translate = ['-98.3 * t', '248.8 * t', '54.9 * t']",
        ],
    );
}
