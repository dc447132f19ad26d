//! Jobs that each strain one stage, taken all the way to a mesh and to STEP and back.

use std::f64::consts::PI;

use sweepkit::Sweep;
use sweepkit::brep::FaceId;
use sweepkit::trim::Source;

use crate::oracles::{assert_edges_on_boundary, assert_volume, solved, solved_from_step};

fn is_analytic(sweep: &Sweep) -> bool {
    sweep.solid().faces().iter().all(|face| face.surface.is_analytic())
}

#[test]
fn a_ring_that_slides_in_its_plane_has_analytic_faces_from_its_one_face() {
    let sweep =
        solved("torus = { major = 6, minor = 1 }", &["follow = { polyline = [[0, 0, 0], [-20, 0, 0], [-20, 40, 0]] }"]);
    assert!(is_analytic(&sweep));
    for face in (0..sweep.solid().faces().len()).map(FaceId) {
        assert_eq!(sweep.swept().face_sources(face), [Source::Face(FaceId(0))]);
    }
}

#[test]
fn a_ball_that_turns_about_its_tangent_makes_a_horn_torus() {
    let sweep =
        solved("sphere = { radius = 8 }", &["rotate = { axis = [0, 0, 1], center = [-8, 0, 0], degrees = '180 * t' }"]);
    assert_volume(&sweep, 512.0 * PI * (PI + 4.0 / 3.0));
}

#[test]
fn a_bull_cutter_that_rises_by_a_hair_is_cut_lengthwise() {
    let sweep = solved(
        "bull_cutter = { diameter = 12, length = 30, corner_radius = 2 }",
        &["translate = ['30 * t', 0, '1e-3 * t']"],
    );
    assert!(sweep.solid().faces().len() < 16);
}

#[test]
fn retraced_concave_corners_hang_two_skirts_on_one_side() {
    let bracket = "extrude = { profile = [[-15, -16], [15, -16], [15, 3], [2, 3], [2, 16], [-15, 16]], height = 20 }";
    let sweep =
        solved(bracket, &["follow = { polyline = [[0, 0, 0], [-20, 0, 0], [0, 0, 0], [0, 20, 0], [-20, 20, 0]] }"]);
    assert_volume(&sweep, 20.0 * (50.0 * 52.0 - 13.0 * 13.0));
}

#[test]
fn a_face_near_a_cusp_lies_farther_from_its_facets_than_they_sag() {
    solved(
        "box = { size = [17.3125, 13.0625, 15.875] }",
        &[
            "rotate = { axis = [-0.071, 0.426, 0.902], degrees = '88.0 * t' }",
            "translate = ['-1.07 * t + 0.20 * sin(1.59 * pi * t)', '-2.87 * t + 0.35 * sin(2.12 * pi * t)', '-1.24 * t + 0.30 * sin(1.24 * pi * t)']",
        ],
    );
}

#[test]
fn lines_of_contact_are_born_at_the_tip_of_a_cone() {
    solved(
        "v_cutter = { diameter = 17.21875, length = 28.40625, degrees = 110.625 }",
        &[
            "rotate = { axis = [0.393, 0.696, 0.601], degrees = '172.1 * t' }",
            "translate = ['-59.64 * t + 4.16 * sin(2.04 * pi * t)', '-10.12 * t + 4.19 * sin(1.69 * pi * t)', '24.67 * t + 7.62 * sin(2.21 * pi * t)']",
        ],
    );
}

#[test]
fn a_closed_edge_that_only_runs_out_and_back_is_dropped() {
    solved(
        "flat_cutter = { diameter = 16, length = 34 }",
        &[
            "follow = { polyline = [[0.0, 0.0, 0.0], [0.0, -10.0, 0.0], [0.0, 10.0, 0.0], [-10.0, 10.0, 0.0], [-10.0, 30.0, 0.0], [0.0, 0.0, 0.0]] }",
        ],
    );
}

#[test]
fn an_edge_ends_where_its_fitted_face_folds() {
    solved(
        "box = { size = [13.03125, 18.15625, 11.6875] }",
        &[
            "rotate = { axis = [0.655, -0.716, -0.243], degrees = '22.6 * t' }",
            "translate = ['-0.06 * t + 0.30 * sin(2.24 * pi * t)', '-0.53 * t + 0.48 * sin(2.39 * pi * t)', '8.34 * t + 0.56 * sin(2.39 * pi * t)']",
        ],
    );
}

#[test]
fn a_seam_keeps_clear_of_the_point_where_its_face_touches_itself() {
    solved(
        "cone = { bottom_radius = 9, top_radius = 0, height = 20 }",
        &[
            "rotate = { axis = [1, 0, 0], center = [-9.0, 9.0, 0.0], degrees = '-360 * t' }",
            "translate = ['0', '18 * t', '0']",
        ],
    );
}

#[test]
fn an_edge_does_not_hook_into_a_vertex_beside_it() {
    solved(
        "cylinder = { radius = 10.5625, height = 22.75 }",
        &[
            "rotate = { axis = [-0.041, 0.364, 0.931], degrees = '181.2 * t' }",
            "translate = ['-23.35 * t + 3.99 * sin(1.59 * pi * t)', '-17.51 * t + 3.34 * sin(2.40 * pi * t)', '5.93 * t + 4.41 * sin(2.47 * pi * t)']",
        ],
    );
}

#[test]
fn a_face_without_size_is_dropped() {
    let sweep = solved(
        "cylinder = { radius = 9, height = 26 }",
        &[
            "follow = { polyline = [[0.0, 0.0, 0.0], [18.0, 0.0, 36.0], [54.0, -36.0, 54.0], [36.0, -36.0, 54.0], [18.0, -36.0, 18.0], [36.0, -36.0, 0.0], [0.0, 0.0, 0.0]] }",
        ],
    );
    assert!(sweep.solid().edges().iter().all(|edge| edge.range[1] - edge.range[0] > 1e-4));
}

#[test]
fn no_lens_of_a_corner_shows_in_the_torus_that_it_sweeps() {
    let steps = ["translate = [60, 0, 0]", "rotate = { axis = [0, 0, 1], degrees = '120 * t' }"];
    let sweep = solved("box = { size = [30, 20, 14], fillet = 4 }", &steps);
    assert!(is_analytic(&sweep) && sweep.solid().faces().iter().all(|face| face.coedges().count() > 2));
}

#[test]
fn a_face_that_touches_itself_after_a_full_turn_is_meshed_without_a_slit() {
    let steps =
        ["rotate = { axis = [1, 0, 0], center = [0, 10, 20], degrees = '-360 * t' }", "translate = ['-5 * t', 0, 0]"];
    solved("cone = { bottom_radius = 5, top_radius = 1, height = 20 }", &steps);
}

#[test]
fn two_edges_that_cross_short_of_their_vertex_are_cut_there() {
    solved(
        "flat_cutter = { diameter = 9.4375, length = 27.875 }",
        &[
            "rotate = { axis = [-0.869, 0.377, -0.322], degrees = '154.2 * t' }",
            "translate = ['7.95 * t + 1.46 * sin(1.23 * pi * t)', '9.30 * t + 0.18 * sin(1.12 * pi * t)', '-9.90 * t + 0.05 * sin(1.65 * pi * t)']",
        ],
    );
}

#[test]
fn an_edge_that_lies_on_two_others_leaves_no_face_between() {
    solved(
        "box = { size = [24, 12, 26], fillet = 3 }",
        &["rotate = { axis = [0, 0, 1], center = [0, 0, 13], degrees = '-45 * t' }", "translate = [0, '24 * t', 0]"],
    );
}

#[test]
fn a_notch_that_ends_on_a_vertex_is_not_taken_for_a_twist() {
    let sweep = solved(
        "box = { size = [8, 22, 10] }",
        &["follow = { polyline = [[0, 0, 0], [0, 0, -40], [0, -40, -40], [0, -60, -40], [0, 0, 0]] }"],
    );
    assert_eq!(sweep.solid().genus().unwrap(), 1);
}

#[test]
fn a_face_that_narrows_to_a_point_has_a_loop_on_each_side() {
    let sweep = solved(
        "capsule = { radius = 8, length = 28 }",
        &["rotate = { axis = [1, 0, 0], center = [16, 0, 0], degrees = '-45 * t' }"],
    );
    let solid = sweep.solid();
    for ring in solid.faces().iter().flat_map(|face| &face.loops) {
        let corners: Vec<_> = ring.iter().map(|&coedge| solid[solid.ends(coedge)[0]].point).collect();
        assert!((0..corners.len()).all(|a| (0..a).all(|b| (corners[a] - corners[b]).norm() > 1e-4)));
    }
}

#[test]
fn a_face_that_fails_only_in_its_fit_is_swept_again() {
    solved(
        "box = { size = [9.21875, 22.625, 21.46875] }",
        &[
            "rotate = { axis = [-0.157, 0.982, -0.108], degrees = '167.6 * t' }",
            "translate = ['-74.91 * t + 0.15 * sin(0.90 * pi * t)', '1.57 * t + 2.00 * sin(1.97 * pi * t)', '-39.60 * t + 10.61 * sin(1.37 * pi * t)']",
        ],
    );
}

#[test]
fn the_accuracy_takes_in_what_recognizing_a_surface_moves() {
    solved(
        "cylinder = { radius = 4.234375, height = 10.9375 }",
        &[
            "rotate = { axis = [0.453, 0.388, -0.803], degrees = '0.2 * t' }",
            "translate = ['-16.54 * t + 1.63 * sin(0.71 * pi * t)', '-32.91 * t + 4.39 * sin(1.30 * pi * t)', '18.91 * t + 0.69 * sin(1.25 * pi * t)']",
        ],
    );
}

#[test]
fn a_flat_triangle_of_a_chart_is_flipped_away() {
    solved(
        "box = { size = [18, 22, 24] }",
        &["rotate = { axis = [0, 1, 0], center = [-9, 0, 0], degrees = '-180 * t' }", "translate = ['-10 * t', 0, 0]"],
    );
}

#[test]
fn a_seam_to_a_pole_is_no_ellipse() {
    let sweep = solved("ellipsoid = { radii = [9, 9, 12] }", &["translate = [0, 0, '-50 * t']"]);
    assert_volume(&sweep, 81.0 * PI * (50.0 + 16.0));
    assert!(!sweep.to_step("part").unwrap().contains("ELLIPSE"));
}

#[test]
fn a_fitted_edge_has_its_curves_on_a_cylinder_too() {
    let sweep = solved(
        "capsule = { radius = 7, length = 42 }",
        &["rotate = { axis = [0, 1, 0], center = [7, 7, 0], degrees = '45 * t' }"],
    );
    let text = sweep.to_step("part").unwrap();
    let cylinders = text.lines().filter_map(|line| Some(line.split_once("=CYLINDRICAL_SURFACE")?.0));
    assert!(cylinders.into_iter().any(|id| text.contains(&format!("PCURVE('',{id},"))));
}

#[test]
fn a_tip_that_closes_on_the_far_end_of_an_edge_leaves_no_empty_edge() {
    solved(
        "box = { size = [10, 16, 28], fillet = 3 }",
        &["rotate = { axis = [1, 0, 0], center = [0, -8, 0], degrees = '-90 * t' }", "translate = [0, '50 * t', 0]"],
    );
}

#[test]
fn a_crease_that_bends_back_beside_a_tumbling_rim_is_followed() {
    solved(
        "flat_cutter = { diameter = 12.1875, length = 39.875 }",
        &[
            "rotate = { axis = [0.253, -0.509, -0.823], degrees = '105.1 * t' }",
            "translate = ['-1.93 * t + 1.30 * sin(2.09 * pi * t)', '-12.40 * t + 0.74 * sin(1.96 * pi * t)', '4.30 * t + 0.53 * sin(1.44 * pi * t)']",
        ],
    );
}

#[test]
fn a_narrow_wedge_of_a_horn_torus_has_one_loop_and_the_right_volume() {
    let sweep =
        solved("sphere = { radius = 6 }", &["rotate = { axis = [0, 0, 1], center = [0, 6, 6], degrees = '45 * t' }"]);
    assert_volume(&sweep, 216.0 * PI * (PI / 4.0 + 4.0 / 3.0));
}

#[test]
fn a_horn_that_ends_short_of_its_point_reads_back() {
    solved(
        "box = { size = [12, 12, 20], fillet = 3 }",
        &["rotate = { axis = [1, 0, 0], center = [12, -6, 0], degrees = '90 * t' }"],
    );
}

#[test]
fn a_crease_keeps_its_shape_up_to_its_corner() {
    let path = "follow = { polyline = [[0, 0, 0], [0, 10, 0], [-10, 10, 0], [-20, 10, 0], [-20, 20, 0], [0, 0, 0]] }";
    assert_edges_on_boundary("sphere = { radius = 5 }", path);
}

#[test]
fn an_edge_between_faces_that_touch_is_checked_all_along() {
    let part = "revolve = { profile = [[2, -15, 0], [10, -15, 1], [10, 0, 1], [5, 1, 1], [5, 15, 1], [2, 15, 0]] }";
    assert_edges_on_boundary(part, "follow = { polyline = [[0, 0, 0], [0, 20, 0], [0, 0, 0]] }");
}

#[test]
fn a_fitted_face_with_a_point_on_a_chord_of_its_boundary_reads_back() {
    solved(
        "box = { size = [21.03125, 8.78125, 9.75] }",
        &[
            "rotate = { axis = [-0.681, -0.210, -0.702], degrees = '159.7 * t' }",
            "translate = ['42.54 * t + 2.50 * sin(1.56 * pi * t)', '-0.90 * t + 0.42 * sin(0.80 * pi * t)', '-8.42 * t + 2.30 * sin(2.34 * pi * t)']",
        ],
    );
}

#[test]
fn no_face_keeps_a_spike_of_no_width_where_its_edges_also_seem_to_cross() {
    let sweep = solved_from_step(
        "v_cutter = { diameter = 13.34375, length = 26.90625, degrees = 63.28125 }",
        &[
            "rotate = { axis = [-0.357, -0.915, -0.191], degrees = '143.3 * t' }",
            "translate = ['-21.51 * t + 4.33 * sin(0.52 * pi * t)', '-11.75 * t + 3.50 * sin(0.56 * pi * t)', '-16.90 * t + 1.20 * sin(2.47 * pi * t)']",
        ],
    );
    let solid = sweep.solid();
    for ring in solid.faces().iter().flat_map(|face| &face.loops).filter(|ring| ring.len() > 2) {
        let corners = ring.iter().zip(ring.iter().cycle().skip(1));
        for pair in corners.flat_map(|(a, b)| [[a, b], [b, a]]) {
            let [edge, other] = pair.map(|coedge| &solid.edges()[coedge.edge.0]);
            let distance = |share: f64| {
                let point = edge.curve.point(edge.parameter(share)).unwrap();
                let foot = other.curve.project(point, None).unwrap().clamp(other.range[0], other.range[1]);
                (other.curve.point(foot).unwrap() - point).norm()
            };
            assert!([0.0, 0.5, 1.0].into_iter().any(|share| distance(share) > 2.5e-4), "{pair:?} lie on each other");
        }
    }
}

#[test]
fn specks_at_the_middle_of_a_horn_torus_add_nothing_to_the_volume() {
    let ring = sweepkit::shapes::torus(8.0, 2.0).unwrap().to_nurbs().unwrap();
    let turn = sweepkit::Motion::new().rotate([0.0, 0.0, 1.0], [0.0, 8.0, 2.0], "45 * t").unwrap();
    let sweep = sweepkit::sweep(&ring, turn, 1e-3).unwrap();
    let mesh = sweep.mesh(0.002).unwrap();
    assert!((sweep.report().unwrap().volume - mesh.volume()).abs() < 0.002 * mesh.area());
    // Its STEP file is either right or refused.
    if let Ok(text) = sweep.to_step("ring") {
        let volume = sweepkit::step::read_solid(text.as_bytes()).unwrap().mass_properties().unwrap().volume;
        assert!((volume - mesh.volume()).abs() < 0.002 * mesh.area(), "{volume}");
    }
}

#[test]
fn a_file_that_does_not_read_back_is_made_again_from_a_finer_sweep() {
    solved_from_step(
        "torus = { major = 11, minor = 3 }",
        &["rotate = { axis = [0, 1, 0], center = [0, 0, 3], degrees = '45 * t' }"],
    );
}
