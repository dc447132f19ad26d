//! The topology and the correspondence π of whole sweeps of each kind. The oracles confirm a result before it is
//! pinned.

use insta::assert_snapshot;
use sweepkit::brep::FaceId;

use crate::oracles::solved;

const BALL: &str = "sphere = { radius = 10 }";
const CAPSULE: &str = "capsule = { radius = 6, length = 36 }";
const EGG: &str = "ellipsoid = { radii = [12, 8, 6] }";
const RING: &str = "torus = { major = 15, minor = 5 }";
const BLOCK: &str = "box = { size = [30, 20, 14] }";
const SOAP: &str = "box = { size = [30, 20, 14], fillet = 4 }";
const DRUM: &str = "cylinder = { radius = 8, height = 20 }";
const CONE: &str = "cone = { bottom_radius = 8, top_radius = 0, height = 16 }";
const FLAT_CUTTER: &str = "flat_cutter = { diameter = 10, length = 30 }";
const BALL_CUTTER: &str = "ball_cutter = { diameter = 10, length = 30 }";
const BULL_CUTTER: &str = "bull_cutter = { diameter = 10, length = 30, corner_radius = 2 }";
const V_CUTTER: &str = "v_cutter = { diameter = 10, length = 30, degrees = 90 }";
const WASHER: &str = "revolve = { profile = [[6, -2], [12, -2], [12, 2], [6, 2]] }";
const BRACKET: &str = "extrude = { profile = [[0, 0], [20, 0], [20, 6], [6, 6], [6, 20], [0, 20]], height = 10 }";

/// The faces with their sources and loops, in an order that does not depend on how they are numbered.
fn topology(solid: &str, steps: &[&str]) -> String {
    let sweep = solved(solid, steps);
    let result = sweep.solid();
    let describe = |face: FaceId| {
        let mut loops: Vec<usize> = result[face].loops.iter().map(Vec::len).collect();
        loops.sort_unstable();
        format!("{:?} -> {} with loops of {loops:?}", sweep.swept().face_sources(face), result[face].surface.kind())
    };
    let mut lines: Vec<String> = (0..result.faces().len()).map(FaceId).map(describe).collect();
    lines.sort();
    let (vertices, edges, shells) = (result.vertices().len(), result.edges().len(), result.shells().len());
    let counts = format!("{vertices} vertices, {edges} edges, {} faces, {shells} shells", lines.len());
    format!("{counts}, genus {}\n{}", result.genus().unwrap(), lines.join("\n"))
}

// Smooth solids, and simple sweeps.

#[test]
fn ball_on_a_line() {
    assert_snapshot!(topology(BALL, &[r#"translate = ["30 * t", "40 * t", 0]"#]));
}

#[test]
fn ball_on_a_helix() {
    assert_snapshot!(topology(BALL, &[r#"translate = ["30 * cos(5 * t)", "30 * sin(5 * t)", "40 * t"]"#]));
}

#[test]
fn egg_turning() {
    assert_snapshot!(topology(
        EGG,
        &[
            r#"rotate = { axis = [1, 2, 2], degrees = "40 * t" }"#,
            r#"translate = ["70 * t", "60 * t", "50 * t + 10 * t^2"]"#
        ]
    ));
}

#[test]
fn capsule_leaning() {
    assert_snapshot!(topology(
        CAPSULE,
        &[r#"rotate = { axis = [1, 0, 0], degrees = "60 * t" }"#, r#"translate = ["100 * t", 0, 0]"#]
    ));
}

// Sharp edges and apexes.

#[test]
fn block_on_a_diagonal() {
    assert_snapshot!(topology(BLOCK, &[r#"translate = ["30 * t", "40 * t", "50 * t"]"#]));
}

#[test]
fn drum_on_a_bend() {
    assert_snapshot!(topology(DRUM, &[r#"translate = ["70 * t", "60 * t", "50 * t + 10 * t^2"]"#]));
}

#[test]
fn cone_on_a_bend() {
    assert_snapshot!(topology(CONE, &[r#"translate = ["70 * t", "60 * t", "50 * t + 10 * t^2"]"#]));
}

#[test]
fn v_cutter_ramping() {
    assert_snapshot!(topology(V_CUTTER, &[r#"translate = ["40 * t", 0, "-5 * t"]"#]));
}

#[test]
fn bull_cutter_ramping() {
    assert_snapshot!(topology(BULL_CUTTER, &[r#"translate = ["40 * t", 0, "-5 * t"]"#]));
}

// Faces that slide, and motions from rest.

#[test]
fn block_along_its_edges() {
    assert_snapshot!(topology(BLOCK, &[r#"translate = ["50 * t", 0, 0]"#]));
}

#[test]
fn soap_along_its_edges() {
    assert_snapshot!(topology(SOAP, &[r#"translate = ["50 * t", 0, 0]"#]));
}

#[test]
fn flat_cutter_slotting() {
    assert_snapshot!(topology(FLAT_CUTTER, &[r#"translate = ["40 * t", 0, 0]"#]));
}

#[test]
fn ball_cutter_plunging() {
    assert_snapshot!(topology(BALL_CUTTER, &[r#"translate = [0, 0, "-20 * t"]"#]));
}

#[test]
fn ball_from_rest() {
    assert_snapshot!(topology(BALL, &[r#"translate = ["50 * t^2", 0, 0]"#]));
}

#[test]
fn ring_along_its_axis() {
    assert_snapshot!(topology(RING, &[r#"translate = [0, 0, "30 * t"]"#]));
}

// Envelopes that cross themselves.

#[test]
fn ball_round_a_tight_bend() {
    assert_snapshot!(topology(BALL, &[r#"translate = ["60 * t", "300 * (t - 0.5)^2", 0]"#]));
}

#[test]
fn ball_on_coils_that_overlap() {
    assert_snapshot!(topology(BALL, &[r#"translate = ["25 * cos(3 * pi * t)", "25 * sin(3 * pi * t)", "21 * t"]"#]));
}

#[test]
fn washer_on_a_diagonal() {
    assert_snapshot!(topology(WASHER, &[r#"translate = ["30 * t", 0, "8 * t"]"#]));
}

#[test]
fn bracket_on_a_diagonal() {
    assert_snapshot!(topology(BRACKET, &[r#"translate = ["30 * t", "20 * t", "10 * t"]"#]));
}

#[test]
fn block_on_a_hinge() {
    assert_snapshot!(topology(BLOCK, &[r#"rotate = { axis = [0, 0, 1], center = [40, 0, 0], degrees = "60 * t" }"#]));
}

// Sheets that coincide or touch.

#[test]
fn ball_round_a_corner() {
    assert_snapshot!(topology(BALL, &["follow.polyline = [[0, 0, 0], [40, 0, 0], [40, 40, 0]]"]));
}

#[test]
fn ball_there_and_back() {
    assert_snapshot!(topology(BALL, &["follow.polyline = [[0, 0, 0], [40, 0, 0], [10, 0, 0]]"]));
}

#[test]
fn flat_cutter_round_a_square() {
    assert_snapshot!(topology(
        FLAT_CUTTER,
        &["follow.polyline = [[0, 0, 0], [30, 0, 0], [30, 30, 0], [0, 30, 0], [0, 0, 0]]"]
    ));
}

#[test]
fn flat_cutter_pocketing() {
    assert_snapshot!(topology(
        FLAT_CUTTER,
        &["follow.polyline = [[0, 0, 0], [40, 0, 0], [40, 7, 0], [0, 7, 0], [0, 14, 0], [40, 14, 0]]"]
    ));
}

#[test]
fn block_up_a_step() {
    assert_snapshot!(topology(BLOCK, &["follow.polyline = [[0, 0, 0], [30, 0, 0], [30, 0, 14]]"]));
}

// Full turns, and cavities.

#[test]
fn block_turning_fully() {
    assert_snapshot!(topology(BLOCK, &[r#"rotate = { axis = [0, 0, 1], degrees = "360 * t" }"#]));
}

#[test]
fn ball_round_a_circle() {
    assert_snapshot!(topology(BALL, &[r#"rotate = { axis = [0, 0, 1], center = [30, 0, 0], degrees = "360 * t" }"#]));
}

#[test]
fn ring_round_a_cavity() {
    assert_snapshot!(topology(RING, &[r#"rotate = { axis = [1, 0, 0], degrees = "360 * t" }"#]));
}

// Keyframes.

#[test]
fn ball_cutter_between_poses() {
    assert_snapshot!(topology(
        BALL_CUTTER,
        &["keyframes.poses = [{ position = [0, 0, 0] }, { position = [40, 0, -5] }, { position = [40, 30, -8] }]"]
    ));
}
