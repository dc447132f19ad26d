use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::Matrix3;
use sweepkit_geometry::{Curve, NurbsCurve, Uv};

use super::*;

/// A parameter of the ellipsoid that often lies at or next to a knot, a seam or a pole.
fn awkward(rng: &mut Rng, end: u32) -> f64 {
    let knot = f64::from(rng.u32(0..=end));
    let beside = 10_f64.powf(between(rng, -16.0, 0.0)) * if rng.bool() { 1.0 } else { -1.0 };
    [knot, knot + beside, knot + beside, between(rng, 0.0, end.into())][rng.usize(..4)].clamp(0.0, end.into())
}

#[test]
fn feet_on_an_ellipsoid_match_its_equation() {
    let (mut rng, radii) = (Rng::with_seed(1), Vector::new(20.0, 12.0, 8.0));
    for reach in [0.0, 100.0, 10_000.0] {
        let frame = pose(&mut rng, reach);
        let surface = ellipsoid(radii.into()).transformed(&frame);
        assert_eq!(surface.periods(), [Some(4.0), None]);
        for round in 0..30_000 {
            let truth = surface.eval(Uv::new(awkward(&mut rng, 4), awkward(&mut rng, 2))).unwrap();
            let hint = Uv::new(awkward(&mut rng, 4) + 4.0 * f64::from(rng.i32(-1..=1)), awkward(&mut rng, 2));
            if surface.eval(hint).unwrap().normal.dot(&truth.normal) < 0.7 {
                continue;
            }
            let p = truth.point
                + truth.normal * [0.0, between(&mut rng, -2.5, 0.0), between(&mut rng, 0.0, 60.0)][round % 3];
            let (uv, foot) = surface.foot(p, hint).unwrap_or_else(|error| panic!("{error} from {hint}"));
            let allowed = 1e-11 * (1.0 + reach);
            assert!((foot.point - truth.point).norm() < allowed, "{uv} from {hint}: {}", foot.point - truth.point);
            assert!((uv.x - hint.x).abs() <= 2.0);

            let local = foot.transformed(&frame.inverse());
            let hessian = Matrix3::from_diagonal(&radii.map(|r| 1.0 / (r * r)));
            let gradient = hessian * local.point.coords;
            let tangent = Matrix3::identity() - local.normal * local.normal.transpose();
            assert!((local.normal - gradient.normalize()).norm() < allowed, "{uv}");
            assert!((local.shape - tangent * hessian * tangent / gradient.norm()).norm() < 1e-6, "{uv}");
        }
    }
}

#[test]
fn feet_from_near_hints_are_exact_on_splines_of_any_degree() {
    let mut rng = Rng::with_seed(7);
    for degrees in [[1, 3], [3, 2], [3, 3], [2, 5]] {
        let knots = degrees.map(|degree| {
            let inner = if degree == 1 { &[][..] } else { &[0.3, 0.45] };
            [&vec![0.0; degree + 1], inner, &vec![1.0; degree + 1]].concat()
        });
        let [rows, columns] = [0, 1].map(|axis| knots[axis].len() - degrees[axis] - 1);
        let mut control =
            |i: usize, j: usize| (Point::new(5.0 * i as f64, 5.0 * j as f64, rng.f64()), between(&mut rng, 0.8, 1.2));
        let (points, weights) = (0..rows).map(|i| (0..columns).map(|j| control(i, j)).unzip()).unzip();
        let surface = Surface::Nurbs(Arc::new(NurbsSurface::new(degrees, knots, points, Some(weights)).unwrap()));
        for _ in 0..500 {
            let uv = Uv::new(between(&mut rng, 0.05, 0.95), between(&mut rng, 0.05, 0.95));
            let (truth, aside) = (surface.local(uv).unwrap(), 10_f64.powf(between(&mut rng, -10.0, -1.5)));
            let p = truth.point + truth.normal * between(&mut rng, -0.3, 0.3);
            let (found, foot) = surface.foot(p, uv + vector(&mut rng, aside).xy()).unwrap();
            assert!((found - uv).norm() + (foot.point - truth.point).norm() < 1e-11, "{degrees:?} at {uv}");
            assert!((foot.normal - truth.normal).norm() < 1e-11 && (foot.shape - truth.shape).norm() < 1e-6);
        }
    }
}

fn polyline(points: &[Point]) -> Curve {
    let knots = (0..points.len() + 2).map(|i| i.clamp(1, points.len()) as f64).collect();
    Curve::Nurbs(Arc::new(NurbsCurve::new(1, knots, points.to_vec(), None).unwrap()))
}

fn wavy_curve() -> Curve {
    let points = [(0.0, -8.0), (6.0, -8.0), (9.0, -2.0), (4.0, 3.0), (5.0, 8.0), (0.0, 8.0)];
    let knots = vec![0.0, 0.0, 0.0, 0.0, 0.3, 0.6, 1.0, 1.0, 1.0, 1.0];
    Curve::Nurbs(Arc::new(NurbsCurve::new(3, knots, points.map(|(x, z)| Point::new(x, 0.0, z)).into(), None).unwrap()))
}

fn bumpy_sheet(rng: &mut Rng) -> Surface {
    let mut row =
        |i: u32| (0..6).map(|j| Point::new(5.0 * f64::from(i), 5.0 * f64::from(j), 4.0 * rng.f64())).collect();
    let knots = vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 5.0, 5.0, 5.0];
    let sheet = NurbsSurface::new([2, 2], [knots.clone(), knots], (0..6).map(&mut row).collect(), None);
    Surface::Nurbs(Arc::new(sheet.unwrap()))
}

/// Every kind of surface, with a finite part of its bounds.
fn zoo(rng: &mut Rng) -> Vec<(Surface, [[f64; 2]; 2])> {
    let frame = pose(rng, 5.0);
    let skew = Curve::Line { origin: Point::new(4.0, 0.0, 0.0), direction: Vector::new(0.0, 0.6, 0.8) };
    let spindle = [(0.0, -9.0, 1.0), (6.0, -2.0, 1.0), (6.0, 3.0, 1.0), (0.0, 5.0, 1.0)];
    let surfaces = [
        Surface::Plane { frame },
        Surface::Cylinder { frame, radius: 5.0 },
        Surface::Cone { frame, radius: 3.0, half_angle: 0.5 },
        Surface::Sphere { frame, radius: 7.0 },
        Surface::Torus { frame, major: 9.0, minor: 3.0 },
        Surface::Torus { frame, major: 3.0, minor: 7.0 },
        Surface::Torus { frame, major: -3.0, minor: 9.0 },
        Surface::Revolution { profile: wavy_curve(), origin: Point::origin(), axis: Vector::z() }.transformed(&frame),
        Surface::Revolution { profile: skew, origin: Point::origin(), axis: Vector::z() },
        Surface::Extrusion { profile: wavy_curve(), direction: Vector::new(0.3, 1.0, 0.1) },
        Surface::Offset { base: Arc::new(ellipsoid([9.0, 7.0, 6.0])), distance: 1.5 },
        ellipsoid([15.0, 9.0, 3.0]),
        turned(1, &[0.0, 0.0, 1.0, 1.5, 3.0, 3.0], &spindle, [1.0, 1.5]).transformed(&frame),
        bumpy_sheet(rng),
    ];
    surfaces.map(|surface| (surface.clone(), surface.bounds().map(|range| range.map(|x| x.clamp(-30.0, 30.0))))).into()
}

#[test]
fn no_sample_is_nearer_than_the_projection() {
    let mut rng = Rng::with_seed(2);
    for (surface, [u, v]) in zoo(&mut rng) {
        let at = |i: u32, [low, high]: [f64; 2]| low + (high - low) * f64::from(i) / 120.0;
        let grid = (0..=120).flat_map(|i| (0..=120).map(move |j| Uv::new(at(i, u), at(j, v))));
        let grid: Vec<Point> = grid.map(|uv| surface.point(uv).unwrap()).collect();
        for _ in 0..300 {
            let p = Point::from(vector(&mut rng, 18.0));
            let found = (surface.point(surface.project(p, None).unwrap()).unwrap() - p).norm();
            let sampled = grid.iter().map(|q| (q - p).norm()).fold(f64::INFINITY, f64::min);
            assert!(found <= sampled + 1e-9, "{}: {found} for {sampled} at {p}", surface.kind());
        }
    }
}

#[test]
fn any_hint_leads_to_a_local_minimum() {
    let mut rng = Rng::with_seed(3);
    for (surface, bounds) in zoo(&mut rng) {
        for _ in 0..3000 {
            let p = Point::from(vector(&mut rng, 18.0));
            let hint = Uv::from(bounds.map(|[low, high]| between(&mut rng, low, high)));
            let (uv, foot) = surface.foot(p, hint).unwrap_or_else(|e| panic!("{}: {e} from {hint}", surface.kind()));
            let beside = [0, 1].map(|axis| {
                let ([low, high], value) = (surface.bounds()[axis], uv[axis] + between(&mut rng, -1e-5, 1e-5));
                if surface.periods()[axis].is_some() { value } else { value.clamp(low, high) }
            });
            let gain = (foot.point - p).norm() - (surface.point(beside.into()).unwrap() - p).norm();
            assert!(gain < 1e-9 || surface.kind() == "offset", "{}: {uv} for {p} from {hint}", surface.kind());
        }
    }
}

#[test]
fn derivatives_and_curvature_match_differences() {
    let mut rng = Rng::with_seed(4);
    for (surface, bounds) in zoo(&mut rng) {
        for _ in 0..50 {
            let uv = Uv::from(bounds.map(|[low, high]| low + (high - low) * between(&mut rng, 0.02, 0.98)));
            let (at, local) = (surface.eval(uv).unwrap(), surface.local(uv).unwrap());
            assert!((at.du.cross(&at.dv).normalize() - local.normal).norm() < 1e-12);
            for (step, tangent) in [(Uv::new(1e-6, 0.0), at.du), (Uv::new(0.0, 1e-6), at.dv)] {
                let [a, b] = [-1.0, 1.0].map(|sign| surface.eval(uv + step.coords * sign).unwrap());
                assert!(((b.point - a.point) / 2e-6 - tangent).norm() < 1e-6, "{}", surface.kind());
                assert!(((b.normal - a.normal) / 2e-6 - local.shape * tangent).norm() < 1e-6, "{}", surface.kind());
            }
        }
    }
}

#[test]
fn a_revolved_ellipse_has_its_limits_at_the_poles() {
    let profile = Curve::Ellipse { frame: Pose::rotation(Vector::x() * FRAC_PI_2), radii: [6.0, 9.0] };
    let surface = Surface::Revolution { profile, origin: Point::origin(), axis: Vector::z() };
    for x in [0.0, 1e-12, -1e-9, 1e-5, -1e-3] {
        let (_, foot) = surface.foot(Point::new(x, 0.0, 12.0), Uv::new(1.0, 1.2)).unwrap();
        assert!((foot.normal - Vector::z()).norm() <= x.abs() + 1e-12, "{x}: {}", foot.normal);
        assert!((foot.shape.trace() - 2.0 * 9.0 / 36.0).abs() < 1e-5, "{x}: {}", foot.shape);
    }
}

#[test]
fn a_horn_has_a_level_normal_where_it_touches_its_axis() {
    let corners = vec![Point::origin(), Point::new(0.0, 0.0, 2.0), Point::new(2.0, 0.0, 2.0)];
    let profile =
        Curve::Nurbs(Arc::new(NurbsCurve::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], corners, None).unwrap()));
    let surface = Surface::Revolution { profile, origin: Point::origin(), axis: Vector::z() };
    let normal = surface.eval(Uv::new(FRAC_PI_2, 0.0)).unwrap().normal;
    assert!((normal - Vector::y()).norm() < 1e-12, "{normal}");
}

#[test]
fn curves_find_their_nearest_points() {
    let mut rng = Rng::with_seed(5);
    let zigzag: Vec<Point> = (0..12).map(|_| vector(&mut rng, 9.0).into()).collect();
    for curve in [wavy_curve(), polyline(&zigzag), Curve::Ellipse { frame: pose(&mut rng, 2.0), radii: [9.0, 1.0] }] {
        let [low, high] = curve.bounds();
        let distance = |s: f64, p: Point| (curve.point(s).unwrap() - p).norm();
        for _ in 0..300 {
            let p = Point::from(vector(&mut rng, 12.0));
            let found = distance(curve.project(p, None).unwrap(), p);
            assert!((0..=1100).all(|i| found <= distance(low + (high - low) * f64::from(i) / 1100.0, p) + 1e-10));
            let hint = between(&mut rng, low, high);
            assert!(distance(curve.project(p, Some(hint)).unwrap(), p) <= distance(hint, p));
        }
    }
}

#[test]
fn angles_stay_near_the_hint() {
    let ball = Surface::Sphere { frame: Pose::identity(), radius: 2.0 };
    assert_eq!(ball.project(Point::new(0.0, 0.0, 5.0), Some(Uv::new(7.0, 0.0))).unwrap(), Uv::new(7.0, FRAC_PI_2));
    assert_eq!(ball.project(Point::new(5.0, 0.0, 0.0), Some(Uv::new(6.0, 0.0))).unwrap(), Uv::new(TAU, 0.0));
}
