//! Exact solids of sweeps whose sheets cross at shallow angles, lie on each other, or are very thin.

use sweepkit::Sweep;
use sweepkit::brep::Edge;
use sweepkit::geometry::Surface;

use crate::oracles::solved;

fn count(sweep: &Sweep, is_wanted: impl Fn(&Surface) -> bool) -> usize {
    sweep.solid().faces().iter().filter(|face| is_wanted(&face.surface)).count()
}

#[test]
fn a_ball_on_short_lines_has_a_tube_for_each_and_a_wedge_at_each_corner() {
    let point = |x: f64| [0.6 * x, 10.0 * (x / 12.0).sin(), 2.0 * (x / 7.0).cos()];
    let points = Vec::from_iter((0..7).map(f64::from).map(point));
    let sweep = solved("sphere = { radius = 3 }", &[&format!("follow.polyline = {points:?}")]);
    assert_eq!(count(&sweep, |surface| matches!(surface, Surface::Cylinder { .. })), 6);
    assert_eq!(count(&sweep, |surface| !matches!(surface, Surface::Cylinder { .. })), 7);
}

#[test]
fn a_mill_on_a_helix_of_its_own_radius_leaves_one_wall_and_no_core() {
    let helix = "translate = ['3 * cos(4 * pi * t)', '3 * sin(4 * pi * t)', '-2 * t']";
    let sweep = solved("flat_cutter = { diameter = 6, length = 10 }", &[helix]);
    let is_wall =
        |surface: &Surface| matches!(surface, Surface::Cylinder { radius, .. } if (radius - 6.0).abs() < 1e-6);
    assert_eq!((count(&sweep, is_wall), sweep.solid().genus().unwrap()), (1, 0));
}

#[test]
fn a_pin_that_is_thinner_than_facets_sag_sweeps_a_fin() {
    let part = "revolve = { profile = [[0, 0], [20, 0], [20, 95], [0.03, 95], [0.03, 100], [0, 100]] }";
    let sweep = solved(part, &["rotate = { axis = [0, 1, 0], degrees = '30 * t' }", "translate = ['9 * t', 't^2', 0]"]);
    let highest = sweep.solid().vertices().iter().map(|vertex| vertex.point.z).fold(0.0, f64::max);
    assert!((highest - 100.0).abs() < 0.01, "{highest}");
}

/// One circle of the ring has all its normals through the pivot. It is in contact all round, and sweeps a sphere twice.
#[test]
fn a_ring_that_swings_about_a_point_of_its_axis_has_a_sphere_on_each_side() {
    let swing = "rotate = { axis = [0, 1, 0], center = [0, 0, -24], degrees = '50 * t' }";
    let sweep = solved("torus = { major = 7, minor = 1 }", &[swing]);
    for wanted in [24.0, 26.0] {
        assert_eq!(
            count(
                &sweep,
                |surface| matches!(surface, Surface::Sphere { radius, .. } if (radius - wanted).abs() < 1e-6)
            ),
            1
        );
    }
}

#[test]
fn a_hollow_that_only_the_mesh_closes_needs_no_stopgaps() {
    let sweep = solved(
        "torus = { major = 5.3285, minor = 5.2491 }",
        &["rotate = { axis = [1, 0, 0], degrees = '19.927 * t' }"],
    );
    assert!(sweep.swept().stopgaps().is_empty() && sweep.solid().faces().len() < 20);
}

#[test]
fn a_face_that_narrows_to_a_line_is_parted_there() {
    let outline = "profile = [[-17, -6], [17, -6], [17, 6], [-17, 6]]";
    let holes =
        "holes = [[[-13, -2, 0.5], [-9, -2, 0.5], [-9, 2, 0.5], [-13, 2, 0.5]], [[9, -2], [13, -2], [13, 2], [9, 2]]]";
    let turn = "rotate = { axis = [0, 1, 0], center = [0, 0, 2], degrees = '180 * t' }";
    let solid = solved(&format!("extrude = {{ {outline}, {holes}, height = 4 }}"), &[turn]).solid().clone();
    let middle = |edge: &Edge| edge.curve.point(edge.parameter(0.5)).unwrap();
    let lies_on = |short: &Edge, long: &Edge| {
        let s = long.curve.project(middle(short), None).unwrap().clamp(long.range[0], long.range[1]);
        (long.curve.point(s).unwrap() - middle(short)).norm() < 1e-6
    };
    for face in solid.faces() {
        for (a, b) in face.coedges().flat_map(|a| face.coedges().map(move |b| (a.edge, b.edge))) {
            assert!(a == b || !lies_on(&solid[a], &solid[b]), "{}", middle(&solid[a]));
        }
    }
}
