use std::f64::consts::TAU;

use sweepkit_geometry::{Curve, GeometryError, NurbsCurve, Uv};

use super::*;

#[test]
fn a_periodic_cubic_closes_and_wraps() {
    let square = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].map(|(x, y)| Point::new(x, y, 0.0));
    let points = square.iter().cycle().take(7).copied().collect();
    let curve = NurbsCurve::new(3, (-3..8).map(f64::from).collect(), points, None).unwrap();
    assert_eq!((curve.period(), curve.bounds()), (Some(4.0), [0.0, 4.0]));
    for knot in -5_i32..9 {
        let (at, corner) = (curve.eval(knot.into()), square[(knot + 1).rem_euclid(4) as usize]);
        assert!((at.point - corner * (2.0 / 3.0)).norm() < 1e-14);
        assert!((at.d2 + corner.coords * 2.0).norm() < 1e-13);
    }
}

#[test]
fn a_part_of_a_rational_circle_keeps_its_parameter_and_curvature() {
    let (points, weights) = unit_circle().into_iter().map(|(x, y, w)| (Point::new(x, y, 0.0), w)).unzip();
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).into();
    let circle = NurbsCurve::new(2, knots, points, Some(weights)).unwrap();
    let part = circle.restricted([0.3, 3.0]).unwrap();
    assert_eq!((part.period(), part.bounds()), (None, [0.3, 3.0]));
    for s in (3..=30).map(|i| f64::from(i) / 10.0) {
        let at = part.eval(s);
        assert!((at.point - circle.eval(s).point).norm() < 1e-14);
        assert!((at.d1.cross(&at.d2).z / at.d1.norm().powi(3) - 1.0).abs() < 1e-13);
    }
}

#[test]
fn parts_of_closed_splines_may_pass_the_seam() {
    let ellipse = Curve::Ellipse { frame: Pose::identity(), radii: [3.0, 2.0] };
    let whole = ellipse.to_nurbs([1.0, 1.0 + TAU]).unwrap();
    let part = whole.restricted([-1.0, 3.0]).unwrap();
    let Surface::Nurbs(egg) = ellipsoid([3.0, 2.0, 1.0]) else { unreachable!() };
    let patch = egg.restricted([[-1.0, 3.0], [0.5, 2.0]]).unwrap();
    assert_eq!((part.period(), patch.periods()), (None, [Some(4.0), None]));
    for s in (-10..=30).map(|i| f64::from(i) / 10.0) {
        let p = part.eval(s).point;
        assert!((p - whole.eval(s).point).norm() < 1e-14);
        assert!(((p.x / 3.0).hypot(p.y / 2.0) - 1.0).abs() < 1e-14);
        assert!((egg.isoline(1, 0.7).eval(s).point - egg.isoline(0, s).eval(0.7).point).norm() < 1e-14);
        assert!((patch.point(Uv::new(s, 0.7)) - egg.point(Uv::new(s, 0.7))).norm() < 1e-14);
    }
}

#[test]
fn malformed_splines_are_refused() {
    let points = vec![Point::origin(), Point::new(1.0, 0.0, 0.0)];
    let knots = vec![0.0, 0.0, 1.0, 1.0];
    for attempt in [
        NurbsCurve::new(0, vec![0.0, 0.5, 1.0], points.clone(), None),
        NurbsCurve::new(usize::MAX, knots.clone(), points.clone(), None),
        NurbsCurve::new(1, vec![0.0, 1.0], points.clone(), None),
        NurbsCurve::new(1, vec![0.0, 1.0, 1.0, 2.0], points.clone(), None),
        NurbsCurve::new(1, vec![0.0, 0.0, f64::NAN, 1.0], points.clone(), None),
        NurbsCurve::new(1, knots.clone(), points.clone(), Some(vec![1.0, 0.0])),
        NurbsCurve::new(1, knots.clone(), points.clone(), Some(vec![1.0])),
    ] {
        assert!(matches!(attempt, Err(GeometryError::Invalid(_))));
    }
    let ragged = vec![points.clone(), points[..1].to_vec()];
    assert!(NurbsSurface::new([1, 1], [knots.clone(), knots.clone()], ragged, None).is_err());
    assert!(NurbsSurface::new([1, 1], [knots.clone(), knots], Vec::new(), None).is_err());
}
