//! Sweeps whose boundary has a point or a line at which sheets fold, pinch, touch or repeat.

use std::f64::consts::PI;

use sweepkit_brep::shapes;
use sweepkit_mesh::Mesh;

use crate::support::*;

#[test]
fn a_swallowtail_that_runs_into_an_end_cap() {
    let path = ["9 * t + 4 * sin(2.3 * pi * t)", "-14 * t + 3 * sin(0.8 * pi * t)", "5 * t + 3 * sin(1.9 * pi * t)"];
    swept(ball(), translation(path)).is_trimmed_to_the_points_held().has_genus(0);
}

#[test]
fn sharp_edges_that_move_along_themselves() {
    let motion = turn([1.0, 2.0, 3.0], "200 * t").then(translation(["90 * t", "15 * sin(pi * t)", "10 * t"]));
    swept(block(), motion).is_trimmed_to_the_points_held().has_genus(0);
}

#[test]
fn a_spinning_ellipsoid_has_creases_with_one_sheet_on_both_sides() {
    let motion = turn([0.2, 0.1, 1.0], "200 * t").then(straight([12.0, 0.0, 3.0]));
    swept(shapes::ellipsoid([14.0, 9.0, 6.0]).unwrap(), motion).is_trimmed_to_the_points_held().has_genus(0);
}

#[test]
fn walls_that_touch_leave_no_crack() {
    let result = swept(block(), polyline(&[[0, 0, 0], [40, 0, 0], [40, 20, 0], [0, 20, 0]]));
    result.has_volume(70.0 * 40.0 * 14.0).has_faces(&[(6, "plane")]);
}

#[test]
fn a_fillet_is_not_merged_with_the_floor_that_slides_beside_it() {
    let cutter = shapes::bull_cutter(22.0, 1.0, 30.0).unwrap();
    let result = swept(cutter, polyline(&[[0, 0, 0], [0, -22, 0], [-22, -22, 0], [-11, 0, 0]]));
    result.lies_on_the_boundary();
    assert!(result.swept.solid().faces().iter().all(|face| face.surface.is_analytic()));
}

#[test]
fn a_retraced_plunge_before_a_cut() {
    let result = swept(mill(), polyline(&[[0, 0, 0], [0, 0, 10], [0, 0, 0], [20, 0, 0]]));
    result.has_volume(25.0 * PI * 40.0 + 20.0 * 10.0 * 30.0).has_genus(0);
}

#[test]
fn a_plate_thinner_than_the_tolerance_keeps_its_volume() {
    let result = swept(shapes::cuboid([100.0, 100.0, 1e-4]).unwrap(), translation(["40 * t", "10 * t^2", "0"]));
    assert!((result.volume / (1e-4 * 100.0 * 150.0) - 1.0).abs() < 1e-5, "{}", result.volume);
}

#[test]
fn a_volume_that_touches_itself_along_a_line_has_a_manifold_mesh() {
    let cube = shapes::cuboid([10.0; 3]).unwrap();
    let result = swept(cube, polyline(&[[0, 0, 0], [20, 0, 0], [20, 30, 0], [-10, 30, 0], [-10, 10, 0]]));
    result.has_volume(1000.0 * 11.0);
    let mesh = Mesh::of(result.swept.solid(), 0.01).unwrap();
    let place = |point: u32| mesh.points()[point as usize].map(|x| (x * 1e4).round() as i64).coords.data.0;
    let sides = mesh.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).map(|side| side.map(place));
    assert_eq!(sides.collect::<std::collections::BTreeSet<_>>().len(), 3 * mesh.triangles().len());
}
