//! Unions and cuts whose volumes are known.

use std::f64::consts::{FRAC_PI_2, PI};

use sweepkit_brep::{FaceId, shapes};
use sweepkit_carrier::combine;
use sweepkit_funnel::{Cause, Watch};
use sweepkit_geometry::{Pose, Vector};

use crate::{TOLERANCE, assert_exact, at, block, combined};

#[test]
fn a_slot_with_round_ends_has_tangent_walls() {
    let end = |x| at(shapes::cylinder(5.0, 10.0).unwrap(), [x, 20.0, 0.0]);
    let cutters = [end(15.0), block([15.0, 15.0, -5.0], [45.0, 25.0, 5.0]), end(45.0)];
    let part = combined(&cutters, Some(&block([0.0, 0.0, -20.0], [60.0, 40.0, 0.0]))).unwrap();
    assert_exact(&part, 48_000.0 - 5.0 * (300.0 + 25.0 * PI), 11);
    assert_eq!((part.edges().len(), part.vertices().len()), (24, 16));
    assert!(part.accuracy() < 1e-9);
}

#[test]
fn flush_faces_become_one_or_vanish() {
    let (first, second) = (block([0.0; 3], [4.0; 3]), block([4.0, 0.0, 0.0], [9.0, 4.0, 2.0]));
    assert_exact(&combined(&[first.clone(), second], None).unwrap(), 104.0, 8);
    let parted = combined(&[block([1.0, 0.0, 0.0], [2.0, 4.0, 4.0])], Some(&first)).unwrap();
    assert_exact(&parted, 48.0, 12);
    assert_eq!(parted.shells().len(), 2);
}

#[test]
fn a_bore_that_is_cut_twice_has_one_wall() {
    let (drill, plate) = (shapes::cylinder(2.0, 8.0).unwrap(), shapes::cuboid([10.0, 10.0, 4.0]).unwrap());
    let turned = drill.transformed(&Pose::rotation(Vector::z()));
    let once = combined(&[drill], Some(&plate)).unwrap();
    assert_exact(&combined(&[turned], Some(&once)).unwrap(), 400.0 - 16.0 * PI, 7);
}

#[test]
fn a_cutter_that_touches_from_outside_leaves_no_mark() {
    let stock = block([0.0; 3], [6.0; 3]);
    let rod = at(shapes::cylinder(2.0, 3.0).unwrap(), [-2.0, 3.0, 3.0]);
    let ball = at(shapes::sphere(2.0).unwrap(), [3.0, 3.0, 8.0]);
    assert_exact(&combined(&[rod, ball], Some(&stock)).unwrap(), 216.0, 6);
}

#[test]
fn equal_rods_cross_in_ellipses() {
    let rod = shapes::cylinder(2.0, 10.0).unwrap();
    let across = rod.transformed(&Pose::rotation(Vector::x() * FRAC_PI_2));
    let cross = combined(&[rod, across], None).unwrap();
    assert_exact(&cross, 80.0 * PI - 128.0 / 3.0, cross.faces().len());
    assert!(cross.faces().len() <= 8);
}

#[test]
fn a_ball_caps_a_rod_or_leaves_a_cavity() {
    let ball = shapes::sphere(2.0).unwrap();
    let rod = at(shapes::cylinder(2.0, 6.0).unwrap(), [0.0, 0.0, 3.0]);
    assert_exact(&combined(&[ball.clone(), rod], None).unwrap(), (24.0 + 16.0 / 3.0) * PI, 3);
    let hollow = combined(&[ball], Some(&shapes::cuboid([6.0; 3]).unwrap())).unwrap();
    assert_exact(&hollow, 216.0 - 32.0 / 3.0 * PI, 7);
}

#[test]
fn a_tiny_cavity_is_kept() {
    let bubble = at(shapes::sphere(0.02).unwrap(), [0.0, 0.0, 49.9]);
    let hollow = combined(&[bubble], Some(&shapes::cuboid([100.0; 3]).unwrap())).unwrap();
    assert_eq!((hollow.faces().len(), hollow.shells().len()), (7, 2));
}

#[test]
fn a_dent_of_two_tolerances_is_kept() {
    let depth = 2.0 * TOLERANCE;
    let ball = at(shapes::sphere(5.0).unwrap(), [0.0, 0.0, 8.0 - depth]);
    let dented = combined(&[ball], Some(&shapes::cuboid([6.0; 3]).unwrap())).unwrap();
    assert_exact(&dented, 216.0 - PI * depth * depth * 5.0, 7);
}

#[test]
fn each_face_names_its_source() {
    let (drill, plate) = (shapes::cylinder(1.0, 8.0).unwrap(), shapes::cuboid([10.0, 10.0, 4.0]).unwrap());
    let copies = [-2.0, 2.0].map(|x| Pose::translation(x, 0.0, 0.0));
    let part = combine(std::slice::from_ref(&drill), &copies, Some(&plate), TOLERANCE, &Watch::default()).unwrap();
    let walls = Vec::from_iter(part.sources.iter().filter(|source| source.body == Some(0)).map(|source| source.copy));
    assert_eq!((walls, part.sources.len()), (vec![0, 1], 8));
    for (index, source) in part.sources.iter().enumerate() {
        let origin = if source.body.is_some() { &drill } else { &plate };
        assert_eq!(part.solid[FaceId(index)].surface.kind(), origin[source.face].surface.kind());
    }
}

#[test]
fn bad_input_is_refused() {
    let (cube, here) = ([block([0.0; 3], [1.0; 3])], [Pose::identity()]);
    assert!(combined(&[], None).unwrap_err().is_bad_input());
    assert!(combined(&cube, Some(&cube[0])).unwrap_err().to_string().contains("nothing is left"));
    for tolerance in [0.0, -1.0, f64::NAN, 1e-12] {
        assert!(combine(&cube, &here, None, tolerance, &Watch::default()).unwrap_err().is_bad_input());
    }
    let watch = Watch::default();
    watch.cancel();
    assert!(matches!(combine(&cube, &here, None, TOLERANCE, &watch).unwrap_err().cause, Cause::Cancelled));
}
