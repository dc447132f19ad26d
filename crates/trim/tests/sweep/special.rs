//! Positions that the general method excludes, and results as a CAD user would have drawn them.

use std::f64::consts::PI;

use sweepkit_brep::shapes::{self, Corner};
use sweepkit_geometry::{Curve, Pose};
use sweepkit_trajectory::Motion;

use crate::support::*;

const STRAIGHT_TUBE: f64 = BALL + 100.0 * PI * 50.0;
const CAPSULE_FACES: &[(usize, &str)] = &[(1, "cylinder"), (2, "sphere")];
const SLOT: f64 = MILL + 60.0 * 300.0;
const SLOT_FACES: &[(usize, &str)] = &[(2, "cylinder"), (4, "plane")];

#[test]
fn planes_that_slide_give_a_longer_block() {
    let longer = swept(block(), straight([50.0, 0.0, 0.0]));
    longer.has_volume(80.0 * 280.0).has_faces(&[(6, "plane")]).is_simple();
    assert_eq!((longer.swept.solid().edges().len(), longer.swept.solid().vertices().len()), (12, 8));
}

#[test]
fn planes_and_cylinders_that_slide_give_a_longer_rounded_box() {
    let volume = SOAP + 50.0 * (280.0 - 16.0 * (4.0 - PI));
    swept(soap(), straight([50.0, 0.0, 0.0])).has_volume(volume).has_faces(&[
        (12, "cylinder"),
        (6, "plane"),
        (8, "sphere"),
    ]);
}

#[test]
fn a_hole_that_slides_stays_open() {
    let hole =
        corners(&[[4, 4], [10, 4], [10, 10], [4, 10]]).into_iter().map(|corner| Corner { fillet: 3.0, ..corner });
    let outline = corners(&[[0, 0], [30, 0], [30, 14], [14, 14], [14, 30], [0, 30]]);
    let bracket = shapes::extrude(&outline, &[hole.collect()], 12.0).unwrap();
    let longer = swept(bracket, straight([0.0, 0.0, 20.0]));
    longer.has_volume(32.0 * (644.0 - 9.0 * PI)).has_genus(1).has_faces(&[(1, "cylinder"), (8, "plane")]);
}

#[test]
fn a_plunge_is_a_longer_cylinder() {
    swept(mill(), straight([0.0, 0.0, -20.0])).has_volume(25.0 * PI * 50.0).has_faces(&[(1, "cylinder"), (2, "plane")]);
}

#[test]
fn a_slot_has_lines_and_circles_for_edges() {
    let slot = swept(mill(), straight([60.0, 0.0, 0.0]));
    slot.has_volume(SLOT).has_faces(SLOT_FACES);
    let count = |is: fn(&Curve) -> bool| slot.swept.solid().edges().iter().filter(|edge| is(&edge.curve)).count();
    assert_eq!(count(|curve| matches!(curve, Curve::Line { .. })), 8);
    assert_eq!(count(|curve| matches!(curve, Curve::Circle { .. })), 4);
}

#[test]
fn a_cutter_that_spins_cuts_the_same_slot() {
    swept(mill(), turn(Z, "3600 * t").then(straight([60.0, 0.0, 0.0]))).has_volume(SLOT).has_faces(SLOT_FACES);
}

#[test]
fn an_arc_shaped_slot_has_cylinders_for_walls() {
    let motion = translation(["30 * cos(pi * t)", "30 * sin(pi * t)", "0"]);
    swept(mill(), motion).has_volume(MILL + 300.0 * 30.0 * PI).has_faces(&[(4, "cylinder"), (2, "plane")]);
}

#[test]
fn a_ball_on_an_arc_sweeps_part_of_a_torus() {
    let motion = translation(["30 * cos(2 * t)", "30 * sin(2 * t)", "0"]);
    swept(ball(), motion).has_volume(BALL + 100.0 * PI * 60.0).has_faces(&[(2, "sphere"), (1, "torus")]);
}

#[test]
fn a_cone_on_an_arc_sweeps_cones() {
    let motion = translation(["30 * cos(2 * t)", "30 * sin(2 * t)", "0"]);
    let volume = PI * 20.0 * (64.0 + 16.0 + 4.0) / 3.0 + 60.0 * 200.0;
    swept(shapes::cone(8.0, 2.0, 20.0).unwrap(), motion).has_volume(volume).has_faces(&[(4, "cone"), (2, "plane")]);
}

#[test]
fn contact_along_an_edge() {
    swept(capsule(), straight([0.0, 0.0, 40.0])).has_volume(CAPSULE + 36.0 * PI * 40.0).has_faces(CAPSULE_FACES);
}

#[test]
fn contact_through_vertices() {
    // The capsule's edges start on the x axis.
    swept(capsule(), straight([0.0, 40.0, 0.0])).has_volume(CAPSULE + 40.0 * CAPSULE_SIDE).is_simple();
}

#[test]
fn contact_through_poles_and_along_the_seam_and_the_equator() {
    for by in [[50.0, 0.0, 0.0], [0.0, 50.0, 0.0], [0.0, 0.0, 50.0]] {
        swept(ball(), straight(by)).has_volume(STRAIGHT_TUBE).has_faces(CAPSULE_FACES);
    }
}

#[test]
fn contact_through_the_poles_and_along_the_seam_of_a_spline() {
    for by in [[50.0, 0.0, 0.0], [0.0, 50.0, 0.0], [0.0, 0.0, 50.0]] {
        swept(ball().to_nurbs().unwrap(), straight(by)).has_volume(STRAIGHT_TUBE).has_genus(0);
    }
}

#[test]
fn a_ring_along_its_axis() {
    swept(ring(), straight([0.0, 0.0, 30.0])).has_volume(RING + 30.0 * 300.0 * PI).has_genus(1);
}

#[test]
fn an_edge_on_the_axis_of_rotation() {
    let door = Motion::new().rotate(Z, [15.0, 10.0, 0.0], "90 * t").unwrap();
    swept(block(), door).has_volume(BLOCK + 14.0 * 1300.0 * PI / 4.0).has_genus(0);
}

#[test]
fn a_motion_that_starts_and_ends_at_rest() {
    swept(ball(), translation(["25 - 25 * cos(pi * t)", "0", "0"])).has_volume(STRAIGHT_TUBE).has_faces(CAPSULE_FACES);
}

#[test]
fn a_motion_that_stops_for_an_instant() {
    swept(mill(), translation(["240 * (t - 0.5)^3", "0", "0"])).has_volume(SLOT).has_faces(SLOT_FACES);
}

#[test]
fn a_motion_that_pauses() {
    let motion = translation(["if(t < 0.25, 120 * t, t < 0.75, 30, 120 * t - 60)", "0", "0"]);
    swept(mill(), motion).has_volume(SLOT).has_faces(SLOT_FACES);
}

#[test]
fn a_motion_that_advances_nothing_gives_the_solid() {
    swept(ball(), turn([1.0, 1.0, 0.0], "90 * t")).has_volume(BALL).has_faces(&[(1, "sphere")]);
    swept(mill(), turn(Z, "500 * t")).has_volume(MILL).has_faces(&[(1, "cylinder"), (2, "plane")]);
}

#[test]
fn a_very_short_sweep() {
    swept(capsule(), straight([0.024, 0.032, 0.0])).has_volume(CAPSULE + 0.04 * CAPSULE_SIDE).has_genus(0);
    swept(block(), straight([0.01, 0.02, 0.03])).has_volume(BLOCK + 2.8 + 8.4 + 18.0).has_faces(&[(12, "plane")]);
}

#[test]
fn a_motion_far_from_the_origin() {
    swept(ball(), translation(["1e4 + 30 * t", "-8e3 + 40 * t", "5e3"]))
        .has_volume(STRAIGHT_TUBE)
        .has_faces(CAPSULE_FACES);
}

#[test]
fn a_solid_far_from_its_own_origin() {
    let far = mill().transformed(&Pose::translation(1e4, -8e3, 5e3));
    swept(far, straight([36.0, 48.0, 0.0])).has_volume(SLOT).has_faces(SLOT_FACES);
}
