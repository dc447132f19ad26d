//! The funnel, held against contact in closed form.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use sweepkit_brep::shapes::{self, Corner};
use sweepkit_brep::{EdgeId, Solid};
use sweepkit_funnel::{Focus, Funnel, Lattice, Sheet, Site, ZeroSet};
use sweepkit_geometry::{Point, Vector};
use sweepkit_trajectory::{Motion, Trajectory};

fn translation(formulas: [&str; 3]) -> Motion {
    Motion::new().translate(formulas).unwrap()
}

fn find(solid: &Solid, motion: &Motion) -> (Funnel, ZeroSet) {
    let funnel = Funnel::new(solid, Arc::new(motion.clone()), 1e-3).unwrap();
    let zero_set = funnel.zero_set(0.2).unwrap();
    (funnel, zero_set)
}

/// The corners of the contact sheets, each with its time.
fn contacts(solid: &Solid, motion: &Motion) -> Vec<(Point, f64, Site)> {
    let (funnel, zero_set) = find(solid, motion);
    let mut found = Vec::new();
    for piece in zero_set.pieces.iter().filter(|piece| matches!(piece.sheet, Sheet::Contact { .. })) {
        for (corner, site) in piece.corners.into_iter().zip(piece.sites) {
            found.push((
                zero_set.points[corner as usize],
                funnel.passes()[piece.sheet.pass()].time(site.progress),
                site,
            ));
        }
    }
    assert!(found.len() > 20);
    found
}

/// The edges that sweep a sheet, and whether that sheet is buried.
fn swept_edges(zero_set: &ZeroSet) -> BTreeSet<(EdgeId, bool)> {
    let swept = zero_set.pieces.iter().filter_map(|piece| match piece.sheet {
        Sheet::EdgeSweep { edge, .. } => Some((edge, piece.buried)),
        _ => None,
    });
    swept.collect()
}

#[test]
fn a_ball_touches_along_the_great_circle_across_its_path() {
    let motion = translation(["30 * cos(4 * t)", "30 * sin(4 * t)", "50 * t"]);
    for (point, t, site) in contacts(&shapes::sphere(10.0).unwrap(), &motion) {
        let (sin, cos) = (4.0 * t).sin_cos();
        let arm = point - Point::new(30.0 * cos, 30.0 * sin, 50.0 * t);
        let ahead = Vector::new(-120.0 * sin, 120.0 * cos, 50.0) / 130.0;
        assert!((arm.norm() - 10.0).abs() < 1e-7 && arm.dot(&ahead).abs() < 1e-7, "{point} at {t}");
        assert!((site.normal - arm / 10.0).norm() < 1e-6);
    }
}

#[test]
fn a_tumbling_ellipsoid_touches_where_its_normal_is_across_the_velocity() {
    let turn = Motion::new().rotate([1.0, 1.0, 0.0], [0.0; 3], "150 * t").unwrap();
    let motion = turn.translate(["160 * t", "20 * sin(pi * t)", "10 * t^2"]).unwrap();
    let squares = Vector::new(196.0, 81.0, 36.0);
    for (point, t, _) in contacts(&shapes::ellipsoid([14.0, 9.0, 6.0]).unwrap(), &motion) {
        let state = motion.state(t);
        let body = state.pose.inverse_transform_point(&point);
        let gradient = body.coords.component_div(&squares);
        assert!((gradient.dot(&body.coords) - 1.0).abs() < 1e-7, "{point} at {t}");
        assert!(gradient.normalize().dot(&state.twist.velocity(body).normalize()).abs() < 1e-7, "{point} at {t}");
    }
}

#[test]
fn both_closed_curves_of_contact_inside_one_face_are_found() {
    let ring = shapes::torus(15.0, 5.0).unwrap();
    assert!(ring.edges().is_empty());
    let mut sectors = BTreeSet::new();
    for (point, ..) in contacts(&ring, &translation(["0", "0", "30 * t"])) {
        let radius = point.x.hypot(point.y);
        assert!(((radius - 15.0).abs() - 5.0).abs() < 1e-7);
        sectors.insert((radius > 15.0, ((point.y.atan2(point.x) + PI) / TAU * 8.0) as u8 % 8));
    }
    assert_eq!(sectors.len(), 2 * 8);
}

#[test]
fn theta_is_negative_just_where_a_ball_reaches_past_the_centre_of_its_bend() {
    let mut signs = BTreeSet::new();
    for (point, t, site) in contacts(&shapes::sphere(10.0).unwrap(), &translation(["6 * cos(t)", "6 * sin(t)", "0"])) {
        let from_centre = point.x * t.cos() + point.y * t.sin();
        if from_centre.abs() > 1e-3 {
            assert_eq!(site.theta < 0.0, from_centre < 0.0, "{point} at {t}");
            signs.insert(site.theta < 0.0);
        }
    }
    assert_eq!(signs.len(), 2);
}

#[test]
fn only_the_edges_of_a_blocks_outline_sweep() {
    let block = shapes::cuboid([30.0, 20.0, 14.0]).unwrap();
    let (_, zero_set) = find(&block, &translation(["40 * t", "30 * t", "20 * t"]));
    // The outline avoids the corner that leads and the one that trails.
    let on_outline =
        |edge: &EdgeId| block[*edge].ends.iter().all(|&end| block[end].point.coords.map(f64::signum).sum().abs() < 2.0);
    let outline: BTreeSet<_> = (0..12).map(EdgeId).filter(on_outline).map(|edge| (edge, false)).collect();
    assert_eq!((swept_edges(&zero_set), outline.len()), (outline, 6));
    assert!(!zero_set.pieces.iter().any(|piece| matches!(piece.sheet, Sheet::Contact { .. })));
}

#[test]
fn the_sweep_of_a_concave_edge_is_buried() {
    let corners = [[0, 0], [30, 0], [30, 10], [10, 10], [10, 30], [0, 30]];
    let ell = shapes::extrude(&corners.map(|at| Corner { at: at.map(f64::from), fillet: 0.0 }), &[], 8.0).unwrap();
    let (_, zero_set) = find(&ell, &translation(["5 * t", "-4 * t", "3 * t"]));
    let buried: Vec<_> = swept_edges(&zero_set).into_iter().filter(|swept| swept.1).collect();
    assert_eq!(buried.len(), 1);
    for end in ell[buried[0].0].ends {
        assert!((ell[end].point.xy().coords.add_scalar(-10.0)).norm() < 1e-9);
    }
}

#[test]
fn passes_end_at_corners_reversals_and_pauses() {
    let ball = shapes::sphere(10.0).unwrap();
    let cases: [(_, &[[f64; 2]]); 4] = [
        (["50 * t^2", "0", "0"], &[[0.0, 1.0]]),
        (["50 * t", "40 * abs(t - 0.25)", "0"], &[[0.0, 0.25], [0.25, 1.0]]),
        (["50 * sin(pi * t)", "0", "0"], &[[0.0, 0.5], [0.5, 1.0]]),
        (["50 * min(t, 0.25)", "50 * max(t, 0.75)", "0"], &[[0.0, 0.25], [0.75, 1.0]]),
    ];
    for (formulas, expected) in cases {
        let motion = translation(formulas);
        let funnel = Funnel::new(&ball, Arc::new(motion.clone()), 1e-3).unwrap();
        assert_eq!(funnel.passes().len(), expected.len(), "{formulas:?}");
        for (pass, times) in funnel.passes().iter().zip(expected) {
            for (progress, &time) in [0.0, pass.length()].into_iter().zip(times) {
                let miss = pass.state(progress).pose.translation.vector - motion.pose(time).translation.vector;
                assert!(miss.norm() < 1e-4, "{formulas:?} at {time}");
            }
        }
    }
}

#[test]
fn a_bad_tolerance_and_a_still_motion_are_bad_input() {
    let ball = shapes::sphere(10.0).unwrap();
    for (x, tolerance, expected) in
        [("t", 0.0, "tolerance"), ("t", f64::NAN, "tolerance"), ("5", 1e-3, "does not move")]
    {
        let error = Funnel::new(&ball, Arc::new(translation([x, "0", "0"])), tolerance).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_lattice_is_fine_only_on_the_part_in_focus() {
    let (ball, motion) = (shapes::sphere(100.0).unwrap(), Arc::new(translation(["t", "0", "0"])));
    let near = sweepkit_geometry::Aabb::of([Point::new(0.0, 0.0, -100.0)]).grown(5.0);
    let counts = [Focus::ALL, Focus { world: near, body: near }].map(|focus| {
        let funnel = Funnel::new(&ball, motion.clone(), 1e-3).unwrap().with_focus(focus);
        let lattice = Lattice::new(&funnel, 0.2, 0.01).unwrap();
        let points = lattice.zero_set(lattice.slabs()).unwrap().points;
        [points.len(), points.iter().filter(|point| near.distance_squared(**point) == 0.0).count()]
    });
    assert!(10 * counts[1][0] < counts[0][0] && 2 * counts[1][1] > counts[0][1], "{counts:?}");
}
