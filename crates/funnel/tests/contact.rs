//! The contact function, θ and the curves of contact, held against closed forms.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use sweepkit_brep::{Face, FaceId, Solid, shapes};
use sweepkit_funnel::{CurveOfContact, Funnel, Sheet, Site};
use sweepkit_geometry::{Point, Pose, Surface, Vector};
use sweepkit_trajectory::{Motion, Trajectory};

const CHORD: f64 = 1e-3;

fn funnel(solid: &Solid, motion: &Motion) -> Funnel {
    Funnel::new(solid, Arc::new(motion.clone()), 1e-3).unwrap()
}

fn translation(formulas: [&str; 3]) -> Motion {
    Motion::new().translate(formulas).unwrap()
}

/// A turn about the origin, carried along a helix.
fn spinning_helix() -> Motion {
    let spin = Motion::new().rotate([1.0, 2.0, 2.0], [0.0; 3], "200 * t^2").unwrap();
    spin.translate(["6 * cos(4 * t)", "6 * sin(4 * t)", "10 * t"]).unwrap()
}

/// The position, velocity and acceleration on that helix.
fn helix(t: f64) -> (Point, Vector, Vector) {
    let (sin, cos) = (4.0 * t).sin_cos();
    (
        Point::new(6.0 * cos, 6.0 * sin, 10.0 * t),
        Vector::new(-24.0 * sin, 24.0 * cos, 10.0),
        Vector::new(cos, sin, 0.0) * -96.0,
    )
}

fn length(curve: &CurveOfContact) -> f64 {
    curve.points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// The curve is a circle that runs anticlockwise about a unit `axis`.
#[track_caller]
fn assert_circle(curve: &CurveOfContact, center: Point, axis: Vector, radius: f64) {
    assert!(curve.is_closed && curve.points.first() == curve.points.last());
    let mut angle = 0.0;
    for pair in curve.points.windows(2) {
        let [a, b] = [pair[0] - center, pair[1] - center];
        assert!((a.norm() - radius).abs() < 1e-8 && a.dot(&axis).abs() < 1e-8, "{}", pair[0]);
        assert!(radius - a.lerp(&b, 0.5).norm() < CHORD);
        angle += a.cross(&b).dot(&axis).atan2(a.dot(&b));
    }
    assert!((angle - TAU).abs() < 1e-9, "{angle}");
}

#[test]
fn f_and_theta_of_a_ball_depend_only_on_the_path_of_its_centre() {
    let motion = spinning_helix();
    let ball = funnel(&shapes::sphere(10.0).unwrap(), &motion);
    for t in [0.0, 0.3, 1.0] {
        let (center, velocity, acceleration) = helix(t);
        let at = |normal: Vector| {
            ball.contact_at(FaceId(0), motion.pose(t).inverse_transform_point(&(center + normal * 10.0)), t).unwrap()
        };
        let slanted = Vector::new(2.0, -3.0, 6.0) / 7.0;
        assert!((at(slanted).value - slanted.dot(&velocity)).abs() < 1e-10);
        for normal in [acceleration, -acceleration, velocity.cross(&slanted)].map(|way| way.normalize()) {
            assert!(at(normal).value.abs() < 1e-10);
            assert!((at(normal).theta - (velocity.norm_squared() / 10.0 - normal.dot(&acceleration))).abs() < 1e-9);
        }
    }
}

#[test]
fn f_is_linear_on_a_plane_that_turns() {
    let block = shapes::cuboid([30.0, 20.0, 14.0]).unwrap();
    let is_top = |face: &FaceId| block[*face].coedges().all(|coedge| block[block.ends(coedge)[0]].point.z > 0.0);
    let top = (0..6).map(FaceId).find(is_top).unwrap();
    // The angle is t + t² radians about the line along x through y = 3.
    let door = funnel(&block, &Motion::new().rotate([1.0, 0.0, 0.0], [0.0, 3.0, 0.0], "(t + t^2) * 180 / pi").unwrap());
    let contact = door.contact_at(top, Point::new(4.0, 8.0, 7.0), 0.5).unwrap();
    assert!((contact.value - 2.0 * 5.0).abs() < 1e-10 && (contact.rate - 2.0 * 5.0).abs() < 1e-10);
    assert!((contact.gradient - Vector::y() * 2.0).norm() < 1e-10);
    // The plane touches a cylinder of radius 7 from outside, so that the block covers each line of contact next.
    assert!((door.contact_at(top, Point::new(4.0, 3.0, 7.0), 0.5).unwrap().theta + 7.0 * 4.0).abs() < 1e-10);

    let curves = door.curves_of_contact(0.0, CHORD).unwrap();
    let on_top = Vec::from_iter(curves.iter().filter(|curve| curve.face == top));
    assert_eq!((curves.len(), on_top.len()), (4, 1));
    let ends = [on_top[0].points[0], on_top[0].points[on_top[0].points.len() - 1]];
    assert!((ends[0] - Point::new(-15.0, 3.0, 7.0)).norm() + (ends[1] - Point::new(15.0, 3.0, 7.0)).norm() < 1e-9);
    assert!(!on_top[0].is_closed && (length(on_top[0]) - 30.0).abs() < 1e-9);
}

#[test]
fn a_ball_touches_along_the_great_circle_across_its_path() {
    let ball = shapes::sphere(10.0).unwrap();
    for t in [0.0, 0.4, 1.0] {
        let (curves, (center, velocity, _)) =
            (funnel(&ball, &spinning_helix()).curves_of_contact(t, CHORD).unwrap(), helix(t));
        assert_eq!(curves.len(), 1);
        assert_circle(&curves[0], center, velocity.normalize(), 10.0);
    }
    // Along its seam, and through both its poles.
    let curves = funnel(&ball, &translation(["0", "8 * t", "0"])).curves_of_contact(0.5, CHORD).unwrap();
    assert_eq!(curves.len(), 1);
    assert_circle(&curves[0], Point::new(0.0, 4.0, 0.0), Vector::y(), 10.0);
}

#[test]
fn a_ring_that_rises_touches_along_two_circles_inside_its_one_face() {
    let ring = funnel(&shapes::torus(15.0, 5.0).unwrap(), &translation(["0", "0", "30 * t"]));
    let mut curves = ring.curves_of_contact(0.5, CHORD).unwrap();
    curves.sort_by(|a, b| length(a).total_cmp(&length(b)));
    assert_eq!(curves.len(), 2);
    assert_circle(&curves[0], Point::new(0.0, 0.0, 15.0), -Vector::z(), 10.0);
    assert_circle(&curves[1], Point::new(0.0, 0.0, 15.0), Vector::z(), 20.0);
}

#[test]
fn a_ring_that_moves_in_its_plane_touches_along_curves_that_cross() {
    let ring = funnel(&shapes::torus(15.0, 5.0).unwrap(), &translation(["30 * t", "0", "0"]));
    let curves = ring.curves_of_contact(0.0, CHORD).unwrap();
    for point in curves.iter().flat_map(|curve| &curve.points) {
        assert!((point.x * (point.x.hypot(point.y) - 15.0)).abs() < 1e-7, "{point}");
    }
    // Its two crowns, and two sections of its tube. Chords fall short by a third of their sag for each radian.
    let total: f64 = curves.iter().map(length).sum();
    assert!((total - 2.0 * TAU * (15.0 + 5.0)).abs() < 8.0 * PI * CHORD, "{total}");
}

#[test]
fn an_ellipsoid_touches_in_the_plane_that_is_conjugate_to_its_path() {
    let egg = funnel(&shapes::ellipsoid([14.0, 9.0, 6.0]).unwrap(), &translation(["3 * t", "4 * t", "5 * t"]));
    let curves = egg.curves_of_contact(0.0, CHORD).unwrap();
    assert!(curves.len() == 1 && curves[0].is_closed && curves[0].points.len() > 50);
    for point in &curves[0].points {
        let gradient = point.coords.component_div(&Vector::new(196.0, 81.0, 36.0));
        assert!(
            (gradient.dot(&point.coords) - 1.0).abs() < 1e-8 && gradient.dot(&Vector::new(3.0, 4.0, 5.0)).abs() < 1e-8
        );
    }
}

#[test]
fn a_cone_touches_along_two_rulings_that_meet_at_its_apex() {
    let cone = funnel(&shapes::cone(6.0, 0.0, 8.0).unwrap(), &translation(["3 * t", "4 * t", "0"]));
    let curves = cone.curves_of_contact(0.0, CHORD).unwrap();
    assert_eq!(curves.len(), 1);
    assert!(matches!(cone.solid()[curves[0].face].surface, Surface::Cone { .. }));
    assert!(curves[0].points.iter().all(|point| (3.0 * point.x + 4.0 * point.y).abs() < 1e-8));
    assert!((length(&curves[0]) - 20.0).abs() < 1e-7);
}

#[test]
fn a_face_that_slides_has_no_curve() {
    let bar = funnel(&shapes::cylinder(5.0, 20.0).unwrap(), &translation(["0", "0", "9 * t"]));
    assert!(bar.curves_of_contact(0.5, CHORD).unwrap().is_empty());
}

#[test]
fn a_wrong_time_face_point_or_chord_is_bad_input() {
    let (ball, top) = (funnel(&shapes::sphere(10.0).unwrap(), &spinning_helix()), Point::new(0.0, 0.0, 10.0));
    let errors = [
        (ball.contact_at(FaceId(0), top, 1.5).unwrap_err(), "time"),
        (ball.contact_at(FaceId(1), top, 0.5).unwrap_err(), "no face 1"),
        (ball.contact_at(FaceId(0), top * f64::NAN, 0.5).unwrap_err(), "not finite"),
        (ball.curves_of_contact(f64::NAN, CHORD).unwrap_err(), "time"),
        (ball.curves_of_contact(0.5, 0.0).unwrap_err(), "chord"),
    ];
    for (error, expected) in errors {
        assert!(error.is_bad_input() && error.to_string().contains(expected), "{error}");
    }
}

/// The inner part of a torus that crosses its axis has a negative major radius.
#[test]
fn a_lemon_that_tips_over_is_in_contact_on_its_equator() {
    let (major, minor) = (-6.0, 10.0);
    let face =
        Face { surface: Surface::Torus { frame: Pose::identity(), major, minor }, reversed: false, loops: vec![] };
    let lemon = Solid::new(vec![], vec![], vec![face], 0.0).unwrap();
    let tipping = Motion::new().rotate([0.0, 1.0, 0.0], [0.0; 3], "90 * t").unwrap();
    let funnel = funnel(&lemon, &tipping);
    // The normal lines of the equator pass through the axis of the turn, and no others in this plane do.
    let seed = Site { progress: 0.0, uv: Default::default(), normal: Vector::x(), theta: 1.0 };
    let sheet = Sheet::Contact { face: FaceId(0), pass: 0 };
    let found = funnel.settle(sheet, Point::new(3.9, 0.0, 0.8), &seed, 1.0).unwrap();
    assert!((found.body - Point::new(major + minor, 0.0, 0.0)).norm() < 1e-8, "{}", found.body);
    // In a unit of progress the rim of the solid's ball moves by one.
    let (radius, size) = (major + minor, funnel.scales().size);
    let theta = radius * (radius / minor - 1.0) * 4.0 / size;
    assert!((found.site.theta - theta).abs() < 1e-6, "{} is not {theta}", found.site.theta);
}

/// A jerk along x, out and back, whose tip at t = 0.75 has a radius of 2e-6.
fn hairpin() -> Motion {
    translation(["8 * exp(-((t - 0.75) / 4e-4)^2)", "14 * t", "0"])
}

/// The pass that holds the tip of that hairpin, and the progress there.
fn tip(funnel: &Funnel) -> (usize, f64) {
    let index = funnel.passes().iter().rposition(|pass| pass.time(0.0) < 0.75).unwrap();
    let (pass, mut ends) = (&funnel.passes()[index], [0.0, funnel.passes()[index].length()]);
    for _ in 0..60 {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(pass.time(middle) > 0.75)] = middle;
    }
    (index, ends[0])
}

#[test]
fn contact_is_found_at_the_tip_of_a_hairpin() {
    let funnel = funnel(&shapes::sphere(5.0).unwrap(), &hairpin());
    let (pass, progress) = tip(&funnel);
    let (sheet, center) = (Sheet::Contact { face: FaceId(0), pass }, Point::new(8.0, 10.5, 0.0));
    for normal in (-20..=20).map(|step| Vector::new(1.0, 0.01 * f64::from(step), 0.3).normalize()) {
        let seed = Site { progress, uv: Default::default(), normal, theta: 1.0 };
        let jet = funnel.settle(sheet, center + normal * 5.0, &seed, 1e-12).unwrap();
        assert!((jet.point - center - normal * 5.0).norm() < 1e-5, "{}", jet.point);
    }
}

#[test]
fn the_foot_on_the_sweep_of_an_edge_is_found_beyond_the_tip_of_a_hairpin() {
    let block = shapes::cuboid([10.0; 3]).unwrap();
    let funnel = funnel(&block, &hairpin());
    let (pass, progress) = tip(&funnel);
    let is_upright = |edge: &sweepkit_brep::Edge| edge.ends.iter().all(|&end| block[end].point.xy().coords.min() > 0.0);
    let edge = sweepkit_brep::EdgeId(block.edges().iter().position(is_upright).unwrap());
    let seed = Site { progress: progress - 1e-5, uv: Default::default(), normal: Vector::x(), theta: 1.0 };
    let sheet = Sheet::EdgeSweep { edge, pass, left_advances: true };
    let (foot, _) = funnel.foot(sheet, Point::new(13.001, 15.5, 1.0), &seed).unwrap();
    assert!((foot - Point::new(13.0, 15.5, 1.0)).norm() < 1e-8, "{foot}");
}
