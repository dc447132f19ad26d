//! Paths along the curves of a CAD model.

mod common;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use common::{assert_derivatives, assert_near, position};
use sweepkit_geometry::{Curve, NurbsCurve, Point, Pose, Vector};
use sweepkit_trajectory::{Motion, Orientation, Path, Trajectory};

fn follow(curves: &[(Curve, [f64; 2])], orientation: Orientation) -> Motion {
    Motion::new().follow(&Path::along_curves(curves).unwrap(), orientation).unwrap()
}

fn spline(last: [f64; 3]) -> Curve {
    let points = [[0.0, 0.0, 0.0], [40.0, 0.0, 4.0], [50.0, 35.0, 10.0], [15.0, 45.0, 30.0], [-9.0, 20.0, 15.0], last];
    let knots = vec![0.0, 0.0, 0.0, 0.0, 1.0, 2.5, 4.0, 4.0, 4.0, 4.0];
    let weights = vec![1.0, 0.8, 1.3, 1.0, 0.7, 1.0];
    Curve::Nurbs(Arc::new(NurbsCurve::new(3, knots, points.map(Point::from).to_vec(), Some(weights)).unwrap()))
}

#[test]
fn a_rational_spline_is_followed_exactly_in_either_direction_and_over_its_seam() {
    let (open, closed) = (spline([0.0, 0.0, 20.0]), spline([0.0; 3]));
    for (curve, range) in [(&open, [0.0, 4.0]), (&open, [3.0, 0.5]), (&closed, [3.0, 5.5]), (&closed, [0.5, -1.0])] {
        let motion = follow(&[(curve.clone(), range)], Orientation::Along);
        assert_derivatives(&motion);
        assert_near(position(&motion, 1.0), curve.point(range[1]).unwrap().into(), 1e-11);
        for point in [0.0, 0.2, 0.45, 0.9].map(|t| position(&motion, t)) {
            let foot = curve.point(curve.project(point.into(), None).unwrap()).unwrap();
            assert_near(point, foot.into(), 1e-9);
        }
    }
}

#[test]
fn an_ellipse_is_run_at_the_speed_of_its_perimeter() {
    let ellipse = Curve::Ellipse { frame: Pose::identity(), radii: [20.0, 10.0] };
    let motion = follow(&[(ellipse, [0.0, TAU])], Orientation::Frenet);
    // 80 times the complete elliptic integral of the second kind at m = 3/4.
    assert!((motion.state(0.3).twist.linear.norm() - 80.0 * 1.211_056_027_568_459_5).abs() < 1e-3);
    assert_eq!(motion.corners(), []);
    assert_derivatives(&motion);
}

#[test]
fn small_gaps_are_closed_and_wide_ones_refused() {
    let curves = |gap: f64| {
        let line = Curve::Line { origin: Point::new(10.0 + gap, 0.0, 0.0), direction: Vector::y() };
        [(line, [5.0, 0.0]), (Curve::Circle { frame: Pose::identity(), radius: 10.0 }, [0.0, -PI])]
    };
    let motion = follow(&curves(1e-3), Orientation::Fixed);
    assert_derivatives(&motion);
    assert_near(position(&motion, 1.0), [-10.0, 0.0, 0.0], 1e-12);
    assert!(Path::along_curves(&curves(0.5)).unwrap_err().to_string().contains("do not meet"));
}
