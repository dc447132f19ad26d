//! Queries on triangles, held against those on the exact solid and against closed forms.

use std::sync::Arc;

use fastrand::Rng;
use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Pose, Vector};
use sweepkit_query::{Approach, Collider, Figure, Location, PointQuery};
use sweepkit_trajectory::{Motion, Trajectory};

fn slide(by: [&str; 3]) -> Motion {
    Motion::new().translate(by).unwrap()
}

fn block(center: [f64; 3], size: [f64; 3]) -> Collider {
    Collider::new(Figure::Solid(&shapes::cuboid(size).unwrap().transformed(&Pose::from(center))), 1e-4).unwrap()
}

fn approach(body: &Collider, motion: Motion, clearance: f64, obstacle: &Collider) -> Approach {
    body.approach(Arc::new(motion), clearance, obstacle).unwrap()
}

#[test]
fn the_triangles_of_a_box_answer_as_the_box_does() {
    let (solid, mut random) = (shapes::cuboid([8.0, 5.0, 3.0]).unwrap(), Rng::with_seed(1));
    let (points, triangles) = Figure::Solid(&solid).triangles(0.1).unwrap();
    let tumble = slide(["3", "0", "abs(8 * t - 3)"]).rotate([1.0, 2.0, 3.0], [0.0; 3], "200 * t").unwrap();
    let spin = Motion::new().rotate([0.0, 0.0, 1.0], [6.0, 0.0, 0.0], "300 * t").unwrap();
    for (motion, clearance) in [(tumble, 0.0), (spin, 0.7), (slide(["9 * t", "0", "0"]), 0.0), (Motion::new(), 2.0)] {
        let figures = [Figure::Solid(&solid), Figure::Triangles(&points, &triangles)];
        let [exact, faceted] =
            figures.map(|it| PointQuery::of(it, Arc::new(motion.clone()), 1e-3).unwrap().grown(clearance));
        for _ in 0..40 {
            let point = motion.pose(random.f64()) * Point::from(Vector::from_fn(|_, _| 10.0 * random.f64() - 5.0));
            let [right, found] = [&exact, &faceted].map(|query| query.signed_distance(point).unwrap().0);
            assert!((found - right).abs() < 2e-5, "{point}: {found} is not {right}");
            match [&exact, &faceted].map(|query| query.locate(point).unwrap()) {
                [Location::Inside { first, last }, Location::Inside { first: from, last: to }] => {
                    assert!((first - from).abs().max((last - to).abs()) < 1e-4, "{point}: {first} {from} {last} {to}");
                }
                both => assert!(matches!(both, [Location::Outside { .. }, Location::Outside { .. }]), "{both:?}"),
            }
        }
    }
}

#[test]
fn a_corner_that_swings_past_a_wall_is_nearest_once() {
    let swing = Motion::new().rotate([0.0, 0.0, 1.0], [0.0; 3], "90 * t").unwrap();
    let (bar, wall) = (block([0.0; 3], [8.0, 6.0, 1.0]), block([0.0, 8.0, 0.0], [100.0, 2.0, 100.0]));
    let found = approach(&bar, swing.clone(), 0.5, &wall);
    assert!((found.distance - 1.5).abs() < 1e-4 && (found.point.y - 7.0).abs() < 1e-9 && !found.is_contact());
    assert!((found.time * 90.0 - 4.0_f64.atan2(3.0).to_degrees()).abs() < 0.5);
    let found = approach(&bar, swing, 3.0, &wall);
    assert!(found.is_contact() && (found.time * 90.0 - (0.8_f64.asin() - 0.6_f64.asin()).to_degrees()).abs() < 2e-3);
}

#[test]
fn a_body_that_slides_over_a_floor_keeps_its_distance() {
    let wander = Motion::new().rotate([0.0, 0.0, 1.0], [20.0, 0.0, 0.0], "700 * t").unwrap();
    let floor = block([0.0, 0.0, -2.0], [500.0, 500.0, 1.0]);
    assert!((approach(&block([0.0; 3], [2.0; 3]), wander, 0.0, &floor).distance - 0.5).abs() < 1e-4);
}

#[test]
fn the_first_contact_is_found_however_brief() {
    let (cube, foil) = (block([0.0; 3], [1.0; 3]), block([700.0, 0.0, 0.0], [0.001, 9.0, 9.0]));
    let found = approach(&cube, slide(["1000 * sin(pi * t)", "0", "0"]), 0.0, &foil);
    assert!(found.is_contact() && (1000.0 * (std::f64::consts::PI * found.time).sin() - 699.4995).abs() < 2e-4);
    assert!(found.time < 0.5 && (found.point.x - 700.0).abs() < 1e-3);
}

#[test]
fn one_figure_within_the_other_is_a_contact_from_the_start() {
    let (small, large) = (block([0.0; 3], [1.0; 3]), block([0.0; 3], [9.0; 3]));
    for (body, obstacle) in [(&small, &large), (&large, &small)] {
        let found = approach(body, slide(["t", "0", "0"]), 0.0, obstacle);
        assert_eq!((found.distance, found.time), (0.0, 0.0));
    }
}

#[test]
fn balls_are_as_far_apart_as_their_centres_say() {
    let mut random = Rng::with_seed(2);
    let ball = |center: Point| {
        Collider::new(Figure::Solid(&shapes::sphere(2.0).unwrap().transformed(&center.into())), 0.02).unwrap()
    };
    let motion = slide(["9", "0", "12 * t"]).rotate([0.0, 0.0, 1.0], [0.0; 3], "500 * t").unwrap();
    for _ in 0..8 {
        let center = Point::from(Vector::from_fn(|_, _| 24.0 * random.f64() - 12.0));
        let gap = |time: f64| (motion.pose(time) * Point::origin() - center).norm() - 4.0;
        let least = |end: f64| (0..=9000).map(|step| gap(end * f64::from(step) / 9000.0)).fold(f64::INFINITY, f64::min);
        let found = approach(&ball(Point::origin()), motion.clone(), 0.0, &ball(center));
        assert!((found.distance - least(1.0).max(0.0)).abs() < 0.02, "{center}: {found:?}");
        assert!(found.time == 0.0 || (least(found.time) - found.distance).abs() < 0.02, "{center}: {found:?}");
    }
}
