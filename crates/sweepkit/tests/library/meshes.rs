//! Sweeps that are asked for their mesh alone.

use std::collections::HashSet;
use std::f64::consts::PI;
use std::sync::Arc;

use sweepkit::geometry::Point;
use sweepkit::trim::PointQuery;
use sweepkit::{SweptMesh, Watch, sweep_mesh};

use crate::oracles::job;

const TOLERANCE: f64 = 0.01;
/// How many triangles are held against the distance to the moving solid.
const SAMPLES: usize = 800;

#[track_caller]
fn meshed(solid: &str, steps: &[&str]) -> SweptMesh {
    meshed_within(TOLERANCE, solid, steps)
}

/// A mesh that is a manifold in single precision, and whose sides lie within the tolerance of the true boundary.
#[track_caller]
fn meshed_within(tolerance: f64, solid: &str, steps: &[&str]) -> SweptMesh {
    let job = job(solid, steps);
    let swept = sweep_mesh(job.solid(), job.motion().clone(), tolerance).map_err(|error| error.to_string()).unwrap();
    let mesh = swept.mesh().unwrap();
    assert!(mesh.is_watertight());
    let rounded: HashSet<[u32; 3]> =
        mesh.points().iter().map(|at| [at.x, at.y, at.z].map(|x| (x as f32).to_bits())).collect();
    assert_eq!(rounded.len(), mesh.points().len());
    let query = PointQuery::new(job.solid(), Arc::new(job.motion().clone()), tolerance / 10.0).unwrap();
    let mut sides: Vec<[Point; 2]> =
        mesh.triangles().iter().map(|&[a, b, _]| [a, b].map(|at| mesh.points()[at as usize])).collect();
    // The longest err most.
    sides.sort_by(|[a, b], [c, d]| (d - c).norm().total_cmp(&(b - a).norm()));
    let sampled = sides.iter().take(SAMPLES / 2).chain(sides.iter().step_by(2 * sides.len() / SAMPLES + 1));
    for ([from, to], share) in sampled.flat_map(|side| [0.35, 0.5, 0.65].map(|share| (side, share))) {
        let distance = query.signed_distance(from.lerp(to, share)).unwrap().0;
        assert!(distance.abs() <= tolerance, "the side from {from} to {to} lies {distance} from the boundary");
    }
    swept
}

#[track_caller]
fn assert_volume(swept: &SweptMesh, expected: f64) {
    let report = swept.report();
    assert!((report.volume - expected).abs() < 0.3 * TOLERANCE * report.area, "{} is not {expected}", report.volume);
}

#[test]
fn the_report_of_a_mesh_counts_no_faces() {
    let swept = meshed("sphere = { radius = 10 }", &[r#"translate = ["50 * t", 0, 0]"#]);
    assert_volume(&swept, PI * (4000.0 / 3.0 + 5000.0));
    let report = serde_json::to_value(swept.report()).unwrap();
    assert!(["faces", "edges", "vertices"].iter().all(|key| report[key].is_null()));
    assert_eq!((swept.report().shells, swept.lift().unwrap().report().unwrap().faces), (1, 3));
}

#[test]
fn the_report_has_the_tolerance_of_the_job_although_its_path_was_joined() {
    let arc: Vec<_> =
        (0..200).map(|step| f64::from(step) * 0.005).map(|at| [20.0 * at.cos(), 20.0 * at.sin(), 0.0]).collect();
    let job = job("sphere = { radius = 3 }", &[&format!("follow.polyline = {arc:?}")]);
    assert!(job.joining_error() > 0.0);
    assert_eq!(job.sweep_mesh(None, &Watch::default()).unwrap().report().tolerance, 1e-3);
}

#[test]
fn long_sides_follow_a_bend() {
    meshed("sphere = { radius = 10 }", &[r#"translate = ["60 * t", "300 * (t - 0.5)^2", "5 * sin(3 * t)"]"#]);
}

#[test]
fn a_fine_pin_sweeps_a_thin_sheet() {
    let pin = "revolve = { profile = [[0, 0], [20, 0], [20, 95], [0.025, 95], [0.025, 100], [0, 100]] }";
    meshed(
        pin,
        &[r#"rotate = { axis = [0, 1, 0], degrees = "30 * t" }"#, r#"translate = ["20 * t", "5 * sin(3 * t)", 0]"#],
    );
}

#[test]
fn a_cutter_that_always_touches_the_axis_of_its_helix_bores_a_hole() {
    let helix = r#"translate = ["3 * cos(4 * pi * t)", "3 * sin(4 * pi * t)", "-2 * t"]"#;
    let volume = meshed("flat_cutter = { diameter = 6, length = 20 }", &[helix]).report().volume;
    // Every point of the bore is passed twice, one pitch apart, and for under half a turn each time.
    assert!((21.0..21.5).contains(&(volume / (36.0 * PI))), "{volume}");
}

#[test]
fn a_brief_twist_that_turns_back_is_followed() {
    let twist = r#"rotate = { axis = [1, 2, -2], degrees = "50 * exp(-((t - 0.5) / 1e-3)^2)" }"#;
    let cutter = "bull_cutter = { diameter = 10, length = 36, corner_radius = 3 }";
    meshed(cutter, &[twist, r#"translate = ["-16 * t", "-66 * t", "90 * t"]"#]);
}

#[test]
fn one_brief_jerk_is_one_swing() {
    let swept = meshed("box = { size = [4, 4, 4] }", &[r#"translate = [0, 0, "10 * exp(-((t - 0.5) / 1e-6)^2)"]"#]);
    assert_volume(&swept, 4.0 * 4.0 * 14.0);
}

#[test]
fn a_plate_with_holes_that_swings_in_its_plane_has_no_slit() {
    let hole = |x: i32| [[x, 3, 2], [x + 4, 3, 2], [x + 4, 7, 2], [x, 7, 2]];
    let holes: Vec<_> = (0..6).map(|rank| hole(22 + 6 * rank)).collect();
    let plate =
        format!("extrude = {{ profile = [[20, 0], [60, 0], [60, 10], [20, 10]], holes = {holes:?}, height = 4 }}");
    let swept = meshed(&plate, &[r#"rotate = { axis = [0, 0, 1], degrees = "360 * t" }"#]);
    assert_volume(&swept, 4.0 * PI * (3700.0 - 400.0));
    assert_eq!(swept.report().shells, 1);
}

#[test]
fn a_long_zigzag_clears_its_field() {
    let corner = |index: i32| [20 * ((index + 1) / 2 % 2), index / 2, 0];
    let zigzag: Vec<_> = (0..100).map(corner).collect();
    let swept = meshed("box = { size = [4, 4, 10] }", &[&format!("follow.polyline = {zigzag:?}")]);
    assert_volume(&swept, 24.0 * 53.0 * 10.0);
}

#[test]
fn a_small_cavity_stays_at_any_scale() {
    for reach in [3.0, 30.0] {
        let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
        let path = [0, 1, 2, 0, 3, 1, 2, 3].map(|corner: usize| corners[corner].map(|sign| reach * sign));
        let swept =
            meshed(&format!("sphere = {{ radius = {} }}", reach - 0.1), &[&format!("follow.polyline = {path:?}")]);
        assert_eq!(swept.report().shells, 2);
    }
}

#[test]
fn thin_fillets_are_pulled_along_a_path_that_is_nearly_straight() {
    let groove = "[9, -0.5, 0.125], [7.5, -0.5, 0.125], [7.5, 0.5, 0.125], [9, 0.5, 0.125]";
    let shaft = format!("revolve = {{ profile = [[0, -2], [9, -2], {groove}, [9, 2], [0, 2]] }}");
    let motion =
        smooth(&[(0.0, [0.0; 3], 0), (0.363, [-2.732, 45.254, -5.031], 0), (0.409, [-2.813, 46.607, -5.182], 0)]);
    meshed(&shaft, &[&motion]);
}

#[test]
fn a_side_that_sags_most_away_from_its_middle_is_within_the_tolerance() {
    let motion = smooth(&[(0.0, [0.0; 3], 0), (0.839, [-2.68, 3.342, 2.882], 3), (0.85, [-2.036, 4.977, 2.933], 6)]);
    meshed("ellipsoid = { radii = [5, 10, 4] }", &[&motion]);
}

#[test]
fn a_flat_face_that_turns_back_at_once_sweeps_nothing_past_its_edges() {
    let twist = r#"rotate = { axis = [0.55, -0.572, 0.609], degrees = "56.9 * exp(-((t - 0.8974) / 1.68e-4)^2)" }"#;
    meshed("box = { size = [20, 22, 14] }", &[twist, r#"translate = ["61.72 * t", "-17.3 * t", "34.31 * t"]"#]);
}

/// A step of smooth keyframes, each with its time, position and yaw.
fn smooth(poses: &[(f64, [f64; 3], i32)]) -> String {
    let pose = |(time, at, yaw): &_| format!("{{ time = {time}, position = {at:?}, roll_pitch_yaw = [0, 0, {yaw}] }}");
    format!(
        "keyframes = {{ poses = [{}], interpolation = 'smooth' }}",
        Vec::from_iter(poses.iter().map(pose)).join(", ")
    )
}

#[test]
fn contact_that_turns_back_on_a_fillet_takes_few_triangles() {
    let outline = "[[-18, -19, 2], [18, -19, 2], [18, 19, 2], [-18, 19, 2]]";
    let hole = "[[-2, -2, 0.5], [2, -2, 0.5], [2, 2, 0.5], [-2, 2, 0.5]]";
    let motion = smooth(&[
        (0.0, [0.0; 3], 170),
        (0.013, [1.576, -0.293, 1.276], 170),
        (0.475, [16.289, 24.833, 31.93], 170),
        (0.491, [15.175, 15.091, 45.236], 170),
    ]);
    let swept = meshed(&format!("extrude = {{ profile = {outline}, holes = [{hole}], height = 14 }}"), &[&motion]);
    assert!(swept.trimmed().triangles().len() < 20_000);
}

#[test]
fn the_rim_of_a_hole_that_dips_does_not_bridge_the_hole() {
    let outline = "[[-15, -15], [15, -15], [15, 15], [-15, 15]]";
    let hole = "[[-3, -3, 3], [3, -3, 3], [3, 3, 3], [-3, 3, 3]]";
    let motion = smooth(&[
        (0.0, [0.0; 3], 170),
        (0.014, [10.663, 2.258, -16.965], -175),
        (0.028, [-23.963, 12.093, -10.787], -160),
        (0.677, [-17.934, -1.304, 0.096], -133),
    ]);
    meshed(&format!("extrude = {{ profile = {outline}, holes = [{hole}], height = 12 }}"), &[&motion]);
}

#[test]
fn a_ball_that_leaps_from_rest_and_turns_back_at_once_sweeps_a_capsule() {
    for width in [3e-5, 1e-5] {
        let leap = format!("translate = [0, 0, '10 * exp(-((t - 0.3137) / {width})^2)']");
        assert_volume(&meshed("sphere = { radius = 3 }", &[&leap]), 126.0 * PI);
    }
}

#[test]
fn no_side_overshoots_the_fold_of_a_rim_that_moves_in_its_plane() {
    let wave = "translate = ['70 * t - 35', '8 * sin(2 * pi * t)', 7]";
    meshed_within(0.0042, "ball_cutter = { diameter = 8, length = 30 }", &[wave]);
}

/// A tube with grooves round it.
fn grooved_tube(grooves: u8) -> String {
    let groove = |index: u8| {
        let (low, bottom) = (2.15 * f64::from(index) - 12.4, [3.5, 5.0, 3.5, 4.5][usize::from(index % 4)]);
        format!("[6, {low}], [{bottom}, {}], [{bottom}, {}], [6, {}], ", low + 0.22, low + 0.86, low + 1.08)
    };
    let sides = String::from_iter((0..grooves).map(groove));
    format!("revolve = {{ profile = [[2, -14], [6, -14], {sides}[6, 14], [2, 14]] }}")
}

#[test]
fn the_fins_of_grooves_that_swerve_leave_no_crack() {
    let step = |by: f64| format!("'{by} * (1 + tanh((t - 0.26922) / 6.91e-3))'");
    let swerve = format!("translate = [{}, {}, {}]", step(-0.8), step(-1.205), step(-0.695));
    meshed(&grooved_tube(6), &[&swerve, "translate = ['4.31 * t', '62.45 * t', '8.83 * t']"]);
}

#[test]
fn grooves_that_twist_briefly_have_a_mesh() {
    let twist = "rotate = { axis = [0.867, 0.455, -0.203], degrees = '13.4 * exp(-((t - 0.73527) / 7.22e-3)^2)' }";
    meshed(&grooved_tube(3), &[twist, "translate = ['-23.94 * t', '53.6 * t', '-57.45 * t']"]);
}

#[test]
fn a_shallow_swallowtail_along_a_rounded_corner_leaves_no_groove() {
    let poses = [
        (0.0, [0.0; 3]),
        (0.159, [0.07125, 0.31675, -0.27825]),
        (0.779, [0.18675, 0.197, -0.38375]),
        (1.022, [0.26125, -0.31075, -0.995]),
        (1.044, [-0.39775, -0.401, 0.0585]),
    ];
    let poses = poses.map(|(time, at)| format!("{{ time = {time}, position = {at:?}, roll_pitch_yaw = [0, 0, 170] }}"));
    let motion = format!("keyframes = {{ interpolation = 'smooth', poses = [{}] }}", poses.join(", "));
    meshed_within(0.0025, "box = { size = [2, 6, 3], fillet = 0.75 }", &[&motion]);
}
