//! The least distance over time, and the times of contact.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::{Location, PointQuery, QueryError};
use sweepkit_trajectory::{Motion, Orientation, Path, State, Trajectory};

use crate::forms::{self, KnownSolid, cuboid_distance};
use crate::{TOLERANCE, query, random_point, translation};

const Z: [f64; 3] = [0.0, 0.0, 1.0];

#[track_caller]
fn assert_near(found: f64, expected: f64, precision: f64) {
    assert!((found - expected).abs() <= precision, "{found} is not {expected}");
}

fn tumbling() -> Motion {
    let turning = Motion::new().rotate([1.0, 2.0, 0.5], [1.0, 0.0, 0.0], "200 * t * t").unwrap();
    turning.translate(["30 * t - 15", "6 * sin(2 * pi * t)", "3 * cos(5 * t)"]).unwrap()
}

/// The least of a function of time, by dense sampling and a ternary search in every dip.
fn least(distance: impl Fn(f64) -> f64) -> f64 {
    const STEPS: usize = 2000;
    let time = |step: usize| step.min(STEPS) as f64 / STEPS as f64;
    let values: Vec<f64> = (0..=STEPS).map(|step| distance(time(step))).collect();
    let is_dip =
        |&step: &usize| values[step] < values[step.saturating_sub(1)].min(values[(step + 1).min(STEPS)]) + 1e-14;
    let bottom = |step: usize| {
        let (mut low, mut high) = (time(step.saturating_sub(1)), time(step + 1));
        while high - low > 1e-12 {
            let third = (high - low) / 3.0;
            if distance(low + third) < distance(high - third) { high -= third } else { low += third }
        }
        distance(low)
    };
    (0..=STEPS).filter(is_dip).map(bottom).fold(f64::INFINITY, f64::min)
}

/// Checks random points, and from each one outside, the nearest point of the swept volume's boundary.
fn assert_least(form: &KnownSolid, motion: &Motion, count: usize) {
    let query = query(&form.solid, motion.clone());
    let at = |point: Point, time: f64| (form.distance)(motion.pose(time).inverse_transform_point(&point));
    let check = |point: Point| {
        let ((found, time), expected) = (query.signed_distance(point).unwrap(), least(|time| at(point, time)));
        assert!(found < expected + 3e-8, "{}: {found} is not {expected} at {point:?}", form.name);
        assert!((at(point, time) - found).abs() < 1e-8, "{}: {found} is not reached at {point:?}", form.name);
        assert!(query.depth_exceeds(point, -found + 1e-6).unwrap().is_none());
        assert!(at(point, query.depth_exceeds(point, -found - 1e-6).unwrap().unwrap()) < found + 1e-6);
        (found, time)
    };
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..count {
        let point = motion.pose(random.f64()) * random_point(&mut random, 9.0);
        let (distance, time) = check(point);
        if distance > 0.1 {
            let rise = |axis| at(point + Vector::ith(axis, 1e-5), time) - at(point - Vector::ith(axis, 1e-5), time);
            assert_near(check(point - Vector::from_fn(|axis, _| rise(axis)).normalize() * distance).0, 0.0, 1e-6);
        }
    }
}

#[test]
fn tumbling_solids_match_a_dense_search() {
    forms::all().iter().for_each(|form| assert_least(form, &tumbling(), 100));
}

#[test]
fn solids_of_many_narrow_faces_match_a_dense_search() {
    for (name, teeth) in [("prism", 0.0), ("gear", 0.4)] {
        let corner = |index: u32| {
            let (radius, angle) = (7.0 + teeth * f64::from(index % 2), TAU * f64::from(index) / 120.0);
            [radius * angle.cos(), radius * angle.sin()]
        };
        assert_least(&forms::extruded(name, &Vec::from_iter((0..120).map(corner))), &tumbling(), 25);
    }
}

#[test]
fn tumbling_splines_match_a_dense_search() {
    forms::all_as_splines().iter().for_each(|form| assert_least(form, &tumbling(), 25));
}

#[test]
fn one_long_span_and_a_motion_that_turns_back_match_a_dense_search() {
    for motion in [translation(["90 * t", "20 * t", "7 * t"]), translation(["20 * sin(7 * t)", "5 * sin(7 * t)", "0"])]
    {
        forms::all().iter().for_each(|form| assert_least(form, &motion, 40));
        forms::all_as_splines().iter().for_each(|form| assert_least(form, &motion, 8));
    }
}

#[test]
fn a_ball_on_a_circle_gives_a_torus() {
    let orbit = Motion::new().rotate(Z, [20.0, 0.0, 0.0], "720 * t").unwrap();
    let query = query(&shapes::sphere(3.0).unwrap(), orbit);
    let mut random = fastrand::Rng::with_seed(1);
    for point in (0..200).map(|_| random_point(&mut random, 30.0)).chain([Point::new(20.0, 0.0, 1.0), Point::origin()])
    {
        assert_near(
            query.signed_distance(point).unwrap().0,
            ((point.x - 20.0).hypot(point.y) - 20.0).hypot(point.z) - 3.0,
            1e-8,
        );
    }
}

#[test]
fn a_thin_plate_that_flies_past_is_not_missed() {
    let query = query(&shapes::cuboid([1e-3, 10.0, 10.0]).unwrap(), translation(["1e4 * t", "0", "0"]));
    let (distance, time) = query.signed_distance(Point::new(3141.59, 1.0, 2.0)).unwrap();
    assert_near(distance, -5e-4, 1e-8);
    assert_near(time, 0.314159, 1e-11);
}

#[test]
fn a_tiny_tooth_on_a_sliding_face_is_not_missed() {
    let outline = &[[-7.0, -2.0], [7.0, -2.0], [7.0, 0.0], [3.001, 0.0], [3.0, 1e-4], [2.999, 0.0], [-7.0, 0.0]];
    let query = query(&forms::extruded("tooth", outline).solid, translation(["-6 * t", "0", "0"]));
    assert_near(query.signed_distance(Point::new(-1.7, 3e-4, 0.0)).unwrap().0, 2e-4, 1e-8);
    assert_near(query.signed_distance(Point::new(-1.7, 0.0, 0.0)).unwrap().0, -1e-4 / 1.01f64.sqrt(), 2e-8);
}

#[test]
fn a_brief_twitch_of_the_motion_is_not_missed() {
    let motion = translation(["5 * t", "0", "0.001 * exp(-((t - 0.37) / 0.002)^2)"]);
    let (distance, time) =
        query(&shapes::cuboid([20.0, 8.0, 4.0]).unwrap(), motion).signed_distance(Point::new(0.0, 0.0, 2.0)).unwrap();
    assert_near(distance, -1e-3, 1e-8);
    assert_near(time, 0.37, 1e-4);
}

#[test]
fn a_path_with_corners_gives_the_least_over_its_legs() {
    let corners = [[0.0, 0.0, 0.0], [40.0, 0.0, 0.0], [40.0, 7.0, 0.0], [0.0, 7.0, 0.0]];
    let motion = Motion::new().follow(&Path::polyline(&corners).unwrap(), Orientation::default()).unwrap();
    let corners = corners.map(Point::from);
    let query = query(&shapes::cuboid([4.0; 3]).unwrap(), motion);
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let point = random_point(&mut random, 8.0).map(f64::round) + Vector::new(38.0, 3.0, 0.0);
        let leg = |ends: &[Point]| {
            let half = (ends[1] - ends[0]).abs() / 2.0 + Vector::repeat(2.0);
            cuboid_distance(point - ends[0].lerp(&ends[1], 0.5).coords, half.into())
        };
        assert_near(
            query.signed_distance(point).unwrap().0,
            corners.windows(2).map(leg).fold(f64::INFINITY, f64::min),
            1e-8,
        );
    }
}

struct Counted(Motion, AtomicUsize);

impl Trajectory for Counted {
    fn state(&self, t: f64) -> State {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.state(t)
    }
}

#[test]
fn a_constant_distance_takes_few_samples() {
    let spin = Motion::new().rotate(Z, [0.0; 3], "360 * t").unwrap();
    let cylinder = shapes::cylinder(3.0, 20.0).unwrap();
    for solid in [cylinder.to_nurbs().unwrap(), cylinder] {
        for motion in [spin.clone(), translation(["0", "0", "t"]), spin.clone().translate(["0", "0", "t^2"]).unwrap()] {
            let counted = Arc::new(Counted(motion, AtomicUsize::new(0)));
            let query = PointQuery::new(&solid, counted.clone(), TOLERANCE).unwrap();
            for height in [0.0, 1e-7, -1e-7, 2.0, -1.0] {
                counted.1.store(0, Ordering::Relaxed);
                assert_near(query.signed_distance(Point::new(0.6, 0.8, 0.0) * (3.0 + height)).unwrap().0, height, 1e-9);
                assert!(counted.1.load(Ordering::Relaxed) < 300, "{:?} samples at {height}", counted.1);
            }
        }
    }
}

#[test]
fn points_are_located_with_their_times_of_contact() {
    let query = query(&shapes::cuboid([10.0, 4.0, 4.0]).unwrap(), translation(["50 * t", "0", "0"]));
    let points =
        [[20.0, 1.0, 0.0], [20.0, 2.0, 2.0], [-5.0, 0.0, 0.0], [53.0, 0.0, 0.0], [58.0, 6.0, 0.0]].map(Point::from);
    let located = query.locate_all(&points).unwrap();
    let expected = [(true, 0.3, 0.5), (false, 0.3, 0.5), (false, 0.0, 0.0), (true, 0.96, 1.0)];
    for (location, (inside, start, end)) in located.iter().zip(expected) {
        let (Location::Inside { first, last } | Location::Boundary { first, last }) = *location else {
            panic!("outside")
        };
        assert_eq!(matches!(location, Location::Inside { .. }), inside);
        assert_near(first, start, TOLERANCE / 40.0);
        assert_near(last, end, TOLERANCE / 40.0);
    }
    assert!(matches!(located[4], Location::Outside { distance, time: 1.0 } if (distance - 5.0).abs() < 1e-9));
}

#[test]
fn contact_spans_every_pass() {
    let orbit = Motion::new().rotate(Z, [-20.0, 0.0, 0.0], "1080 * t").unwrap();
    let location = query(&shapes::sphere(3.0).unwrap(), orbit).locate(Point::new(-40.0, 0.0, 0.0)).unwrap();
    let Location::Inside { first, last } = location else { panic!("{location:?}") };
    let half = 2.0 * ((3.0 + TOLERANCE) / 40.0).asin() / TAU;
    assert_near(first, (0.5 - half) / 3.0, 1e-9);
    assert_near(last, (2.5 + half) / 3.0, 1e-9);
}

#[test]
fn bad_arguments_are_refused() {
    let ball = shapes::sphere(1.0).unwrap();
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(PointQuery::new(&ball, Arc::new(Motion::new()), tolerance), Err(QueryError::Argument { .. })));
    }
    let query = query(&ball, Motion::new());
    assert!(matches!(query.locate_all(&[Point::new(0.0, f64::NAN, 0.0)]), Err(QueryError::Argument { .. })));
    assert!(matches!(query.depth_exceeds(Point::origin(), f64::NAN), Err(QueryError::Argument { .. })));
}

#[test]
fn a_motion_that_is_not_finite_is_refused() {
    struct Broken;
    impl Trajectory for Broken {
        fn state(&self, t: f64) -> State {
            State::at_rest(Vector::repeat(if t < 0.7 { 0.0 } else { f64::NAN }).into())
        }
    }
    let result = PointQuery::new(&shapes::sphere(1.0).unwrap(), Arc::new(Broken), TOLERANCE);
    assert!(matches!(result, Err(QueryError::MotionNotFinite { time }) if time >= 0.7));
}

#[test]
fn the_lower_of_two_dips_side_by_side_is_found() {
    let motion = translation(["8 * t - 4", "(8 * t - 4)^2 / 10", "0"]);
    let (query, random) = (query(&shapes::sphere(5.1).unwrap(), motion), &mut fastrand::Rng::with_seed(4));
    for _ in 0..200 {
        // Just past the centre of the bend.
        let point = Point::new(0.01 * (random.f64() - 0.5), 5.0 + 0.2 * random.f64(), 0.0);
        let center = |x: f64| Point::new(x, x * x / 10.0, 0.0);
        let expected = least(|t| (point - center(8.0 * t - 4.0)).norm() - 5.1);
        assert_near(query.signed_distance(point).unwrap().0, expected, 1e-7);
    }
}

#[test]
fn a_path_of_very_many_lines_is_as_near_as_its_nearest() {
    let corner = |index: u32| [20.0 * (f64::from(index) / 500.0).cos(), 20.0 * (f64::from(index) / 700.0).sin(), 0.0];
    let corners = Vec::from_iter((0..10_000).map(corner));
    let motion = Motion::new().follow(&Path::polyline(&corners).unwrap(), Orientation::default()).unwrap();
    let (query, mut random) = (query(&shapes::sphere(3.0).unwrap(), motion), fastrand::Rng::with_seed(5));
    for point in
        (0..40).map(|_| Point::from(random_point(&mut random, 22.0).coords.component_mul(&Vector::new(1.0, 1.0, 0.2))))
    {
        let to_line = |ends: &[[f64; 3]]| {
            let (from, to) = (Point::from(ends[0]), Point::from(ends[1]));
            let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
            (point - from.lerp(&to, share.clamp(0.0, 1.0))).norm()
        };
        let expected = corners.windows(2).map(to_line).fold(f64::INFINITY, f64::min) - 3.0;
        assert!((query.signed_distance(point).unwrap().0 - expected).abs() < 1e-7, "{point}");
    }
}
