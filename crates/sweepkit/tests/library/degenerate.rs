//! Jobs with a place where a sheet or its chart degenerates: a pinch, a fold, a pole or a touch.

use std::f64::consts::PI;
use std::sync::Arc;

use sweepkit::Mesh;
use sweepkit::geometry::Vector;
use sweepkit::trim::PointQuery;

use crate::oracles::{assert_volume, job, solved, solved_as_splines};

#[test]
fn a_face_has_no_buried_fold_beyond_a_pinch() {
    let job = job(
        "extrude = { height = 25.65625, profile = [[16.640625, 0.328125], [5.5625, 15.84375], [-12.515625, 9.4375], [-12.046875, -8.90625], [5.53125, -14.609375]] }",
        &[
            "rotate = { axis = [-0.160, 0.122, 0.980], degrees = '54.2 * t' }",
            "translate = ['22.36 * t + 2.61 * sin(2.23 * pi * t)', '-24.79 * t + 0.84 * sin(1.98 * pi * t)', '5.83 * t + 2.27 * sin(0.69 * pi * t)']",
        ],
    );
    let query = PointQuery::new(job.solid(), Arc::new(job.motion().clone()), 1e-3).unwrap();
    for &point in Mesh::of(job.sweep().unwrap().solid(), 0.01).unwrap().points() {
        assert!(query.signed_distance(point).unwrap().0.abs() < 2e-3, "{point}");
    }
}

#[test]
fn the_short_edges_at_a_pinch_may_be_true() {
    solved(
        "flat_cutter = { diameter = 19.71875, length = 32.84375 }",
        &[
            "rotate = { axis = [-0.889, 0.013, -0.458], degrees = '83.0 * t' }",
            "translate = ['5.62 * t + 1.86 * sin(2.31 * pi * t)', '20.69 * t + 1.51 * sin(1.74 * pi * t)', '7.17 * t + 0.45 * sin(2.13 * pi * t)']",
        ],
    );
}

#[test]
fn contact_may_turn_back_on_a_plane_just_beyond_the_facets() {
    solved(
        "box = { size = [14.125, 12.375, 16.9375] }",
        &[
            "rotate = { axis = [-0.389, 0.786, 0.480], degrees = '35.1 * t' }",
            "translate = ['-5.88 * t + 0.96 * sin(1.34 * pi * t)', '4.04 * t + 0.94 * sin(2.45 * pi * t)', '9.06 * t + 0.26 * sin(1.62 * pi * t)']",
        ],
    );
}

#[test]
fn a_cut_through_a_saddle_keeps_its_length_elsewhere() {
    solved(
        "cone = { bottom_radius = 8, top_radius = 2, height = 12 }",
        &["follow = { polyline = [[0, 0, 0], [0, 0, -20], [0, 20, -40], [-40, 20, -20], [-40, -20, -20], [0, 0, 0]] }"],
    );
}

#[test]
fn a_loop_may_pass_the_pole_of_a_horn_torus_twice() {
    let turn = "rotate = { axis = [0, 0, 1], center = [-11, 0, 0], degrees = '180 * t' }";
    let sweep = solved_as_splines("ellipsoid = { radii = [11, 9, 11] }", &[turn]);
    assert_volume(&sweep, 121.0 * PI * (11.0 * PI + 12.0));
}

#[test]
fn a_sliver_of_a_torus_that_loses_its_edges_is_no_whole_torus() {
    let job = job(
        "revolve = { profile = [[1, -15, 0], [14, -15, 1], [14, -1, 1], [4, -1, 1], [4, 15, 1], [1, 15, 0]] }",
        &["follow = { polyline = [[0, 0, 0], [-56, 0, 0], [-56, 56, 0], [-56, 0, 0]] }"],
    );
    let sweep = sweepkit::sweep(&job.solid().to_nurbs().unwrap(), job.motion().clone(), 1e-3).unwrap();
    assert_eq!(sweep.solid().shells().len(), 1);
}

#[test]
fn an_arc_may_end_a_hair_beyond_the_pole_of_a_horn_torus() {
    solved(
        "revolve = { profile = [[1, -7], [13, -7], [13, 0], [5, 1], [5, 7], [1, 7]] }",
        &["rotate = { axis = [0, 1, 0], center = [-13, 0, 0], degrees = '90 * t' }"],
    );
}

#[test]
fn closing_a_tip_leaves_no_edge_without_length() {
    let sweep = solved_as_splines(
        "revolve = { profile = [[1.1875, -10.265625], [13.453125, -10.265625], [13.453125, -0.8125], [4.96875, -0.8125], [4.96875, 10.265625], [1.1875, 10.265625]] }",
        &[
            "rotate = { axis = [-0.324, -0.352, -0.878], degrees = '69.4 * t' }",
            "translate = ['-46.29 * t + 4.37 * sin(2.15 * pi * t)', '-3.38 * t + 6.77 * sin(1.16 * pi * t)', '-10.35 * t + 1.83 * sin(1.78 * pi * t)']",
        ],
    );
    for edge in sweep.solid().edges() {
        let [start, middle] = [0.0, 0.5].map(|share| edge.curve.point(edge.parameter(share)).unwrap());
        assert!((middle - start).norm() > 1e-4, "{start}");
    }
}

#[test]
fn a_far_point_has_a_foot_from_a_ridge_or_a_level_valley() {
    let prism = "extrude = { profile = [[10, 1, 1], [1, 10, 1], [-9, 0, 1], [0, -9, 1]], height = 20 }";
    let cutter = "bull_cutter = { diameter = 22, length = 42, corner_radius = 2 }";
    for (solid, point, hint) in [
        (prism, [-9.0 + 0.5_f64.sqrt(), -0.5_f64.sqrt(), 11.5], [PI / 4.0, 10.0]),
        (cutter, [-0.006, -0.0145, 42.63], [1.3567, 2.0 * PI]),
    ] {
        let solid = job(solid, &["translate = ['t', 0, 0]"]).solid().to_nurbs().unwrap();
        for face in solid.faces() {
            let foot = face.surface.project(point.into(), Some(hint.into())).unwrap();
            let distance = |uv| (face.surface.point(uv).unwrap().coords - Vector::from(point)).norm();
            assert!(distance(foot) <= distance(face.surface.project(point.into(), Some(foot)).unwrap()) + 1e-3);
        }
    }
}
