use std::f64::consts::{PI, TAU};

use sweepkit_geometry::{
    Curve, CurvePoint, GeometryError, Local, ProceduralCurve, ProceduralSurface, SurfacePoint, Uv, fit_curve,
    fit_rough_curve, fit_rough_surface, fit_surface,
};

use super::*;

/// A helix of radius 30 and pitch 8π, at an uneven pace that is only C1.
#[derive(Debug)]
struct Coil;

impl ProceduralCurve for Coil {
    fn eval(&self, s: f64) -> Result<CurvePoint, GeometryError> {
        let (angle, rate) = (s + 0.02 * (s - 5.0) * (s - 5.0).abs(), 1.0 + 0.04 * (s - 5.0).abs());
        let (sin, cos) = angle.sin_cos();
        let d1 = Vector::new(-30.0 * sin, 30.0 * cos, 4.0);
        let d2 = Vector::new(cos, sin, 0.0) * (-30.0 * rate * rate) + d1 * 0.04_f64.copysign(s - 5.0);
        Ok(CurvePoint { point: Point::new(30.0 * cos, 30.0 * sin, 4.0 * angle), d1: d1 * rate, d2 })
    }

    fn breaks(&self) -> Vec<f64> {
        (0..=15).map(f64::from).collect()
    }
}

/// A unit circle that steps sideways by `STEP` at some angle.
#[derive(Debug)]
struct Stepped(f64);

const STEP: f64 = 2e-4;

impl ProceduralCurve for Stepped {
    fn eval(&self, s: f64) -> Result<CurvePoint, GeometryError> {
        let (sin, cos) = s.sin_cos();
        let point = Point::new(cos, sin, if s < self.0 { 0.0 } else { STEP });
        Ok(CurvePoint { point, d1: Vector::new(-sin, cos, 0.0), d2: Vector::new(-cos, -sin, 0.0) })
    }

    fn breaks(&self) -> Vec<f64> {
        vec![0.0, 1.0]
    }
}

#[test]
fn a_step_in_a_curve_becomes_a_gentle_ramp() {
    for place in [0.008, 0.1, 0.377, 0.95] {
        let spline = fit_rough_curve(&Curve::Procedural(Arc::new(Stepped(place))), [0.0, 1.0], 5e-5, 5e-4).unwrap();
        for at in (0..=20_000).map(|i| spline.eval(spline.bounds()[1] * f64::from(i) / 20_000.0)) {
            assert!((at.point.xy().coords.norm() - 1.0).abs() < 5e-5 && (-1e-9..STEP + 1e-9).contains(&at.point.z));
            assert!(at.d1.z.abs() < 0.1, "{place}: {}", at.d1);
        }
        assert!(spline.points().len() < 40, "{}", spline.points().len());
    }
}

#[test]
fn a_fitted_helix_is_within_the_tolerance() {
    let helix = Curve::Procedural(Arc::new(Coil));
    for tolerance in [1e-2, 1e-5] {
        let spline = fit_curve(&helix, [0.5, 14.0], tolerance).unwrap();
        let length = spline.bounds()[1];
        assert!((spline.eval(0.0).point - helix.point(0.5).unwrap()).norm() < 1e-13);
        assert!((spline.eval(length).point - helix.point(14.0).unwrap()).norm() < 1e-13);
        assert!(spline.points().len() < 900, "{}", spline.points().len());
        let mut s = 0.5;
        for p in (0..=5000).map(|i| spline.eval(length * f64::from(i) / 5000.0).point) {
            s = helix.project(p, Some(s)).unwrap();
            assert!((helix.point(s).unwrap() - p).norm() < tolerance);
        }
    }
    assert!(fit_curve(&helix, [0.0, 15.0], 1e-18).is_err());
    assert!(fit_curve(&helix, [3.0, 3.0], 1e-3).is_err());
}

/// A surface given by a formula, which fails more than a hair outside its domain.
#[derive(Clone, Copy, Debug)]
struct FormulaSurface {
    point: fn(f64, f64) -> Point,
    /// The domain as the image of the unit square.
    domain: fn(f64, f64) -> Uv,
    /// Positive outside the domain.
    outside: fn(f64, f64) -> f64,
}

impl ProceduralSurface for FormulaSurface {
    fn eval(&self, uv: Uv) -> Result<SurfacePoint, GeometryError> {
        assert!((self.outside)(uv.x, uv.y) < 1e-3, "{uv}");
        let at = |du: f64, dv: f64| (self.point)(uv.x + du, uv.y + dv);
        let (du, dv) = ((at(1e-5, 0.0) - at(-1e-5, 0.0)) / 2e-5, (at(0.0, 1e-5) - at(0.0, -1e-5)) / 2e-5);
        Ok(SurfacePoint { point: at(0.0, 0.0), du, dv, normal: du.cross(&dv).normalize() })
    }

    fn local(&self, _: Uv) -> Result<Local, GeometryError> {
        Err(GeometryError::Invalid("a fit needs no curvature".to_owned()))
    }

    fn project(&self, _: Point, _: Option<Uv>) -> Result<Uv, GeometryError> {
        Err(GeometryError::Invalid("a fit needs no projection".to_owned()))
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        [[-1e3, 1e3]; 2]
    }
}

impl FormulaSurface {
    fn boundary(&self) -> Vec<Vec<Uv>> {
        let sides = [|t| (t, 0.0), |t| (1.0, t), |t| (1.0 - t, 1.0), |t| (0.0, 1.0 - t)];
        let square = sides.into_iter().flat_map(|side: fn(f64) -> _| (0..400).map(move |i| side(f64::from(i) / 400.0)));
        vec![square.map(|(s, t)| (self.domain)(s, t)).collect()]
    }

    /// Checks a fit and its normals at random places, many on the boundary, and that it stays regular beyond.
    fn assert_fits(self, tolerance: f64, most_points: usize) {
        let fit = fit_surface(&Surface::Procedural(Arc::new(self)), &self.boundary(), tolerance).unwrap();
        let count = fit.surface.points().concat().len();
        assert!(count <= most_points, "{count} control points");
        let (spline, mut rng) = (Surface::Nurbs(Arc::new(fit.surface.clone())), Rng::with_seed(1));
        for _ in 0..5000 {
            let [s, t] = [0; 2].map(|_| between(&mut rng, -0.1, 1.1).clamp(0.0, 1.0));
            let uv = (self.domain)(s, t);
            let exact = self.eval(uv).unwrap();
            let (_, foot) = spline.foot(exact.point, fit.parameters(uv)).unwrap();
            assert!((foot.point - exact.point).norm() < tolerance, "{uv}: {}", (foot.point - exact.point).norm());
            assert!(foot.normal.dot(&exact.normal) > 0.999, "{uv}");
            let beyond = spline.eval(fit.parameters(uv) + vector(&mut rng, 0.05).xy()).unwrap();
            assert!(beyond.normal.dot(&exact.normal) > 0.9, "{uv}");
        }
    }
}

/// A tube of radius 10 around a helix of radius 40.
fn tube(u: f64, v: f64) -> Point {
    let (turn, around) = (u / 40.0, v / 10.0);
    let (outward, forward) = (Vector::new(turn.cos(), turn.sin(), 0.0), Vector::new(-turn.sin(), turn.cos(), 0.125));
    let up = outward.cross(&forward).normalize();
    Point::new(0.0, 0.0, 5.0 * turn) + outward * (40.0 + 10.0 * around.cos()) + up * (10.0 * around.sin())
}

#[test]
fn half_a_helical_tube() {
    let half = FormulaSurface {
        point: tube,
        domain: |s, t| Uv::new(100.0 * TAU * s, 10.0 * PI * t),
        outside: |u, v| (-u).max(u - 100.0 * TAU).max(-v).max(v - 10.0 * PI),
    };
    half.assert_fits(1e-3, 800);
    half.assert_fits(1e-4, 1500);
}

#[test]
fn thin_slanting_strips() {
    let straight = FormulaSurface {
        point: tube,
        domain: |s, t| Uv::new(200.0 * s, 120.0 * s + 0.3 * t),
        outside: |u, v| (v - 0.6 * u - 0.15).abs() - 0.15,
    };
    straight.assert_fits(1e-4, 1500);
    let bent_sliver = FormulaSurface {
        point: tube,
        domain: |s, t| Uv::new(100.0 * s, 40.0 * s * s + 1e-3 * t),
        outside: |u, v| (v - 0.004 * u * u).abs() - 1e-3,
    };
    bent_sliver.assert_fits(1e-4, 1500);
}

#[test]
fn a_triangle_with_a_cusp_and_unbounded_curvature() {
    let horn = FormulaSurface {
        point: |u, v| Point::new(u, v, 0.05 * (u * u + v * v).powf(0.75) + (v / 9.0).sin()),
        domain: |s, t| Uv::new(40.0 * s, 30.0 * s * s * t),
        outside: |u, v| (-v).max(v - 30.0 * (u / 40.0).powi(2)).max(u - 40.0),
    };
    horn.assert_fits(1e-4, 1000);
}

#[test]
fn jumps_of_curvature() {
    let square = FormulaSurface {
        point: |u, v| Point::new(u, v, 0.05 * (u - 13.0).max(0.0).powi(2) + 3.0 * (v / 9.0).sin()),
        domain: |s, t| Uv::new(30.0 * s, 30.0 * t),
        outside: |u, v| (u - 15.0).abs().max((v - 15.0).abs()) - 15.0,
    };
    square.assert_fits(1e-4, 1000);
    let slanting =
        FormulaSurface { point: |u, v| Point::new(u, v, 0.02 * (u - 0.5 * v - 6.0).max(0.0).powi(2)), ..square };
    slanting.assert_fits(1e-3, 3000);
}

#[test]
fn a_step_is_fitted_only_as_roughness() {
    let cliff = FormulaSurface {
        point: |u, v| Point::new(u, v, if u > 0.37 { 1.0 } else { 0.0 }),
        domain: |s, t| Uv::new(s, t),
        outside: |_, _| 0.0,
    };
    let surface = Surface::Procedural(Arc::new(cliff));
    assert!(matches!(fit_surface(&surface, &cliff.boundary(), 1e-3), Err(GeometryError::FitTooCoarse { .. })));
    let rough = |roughness| fit_rough_surface(&surface, &cliff.boundary(), 1e-3, roughness);
    assert!((0.01..=1.0).contains(&rough(1.0).unwrap().error));
    assert!(matches!(rough(0.01), Err(GeometryError::FitTooCoarse { .. })));
    assert!(matches!(fit_surface(&surface, &[], 1e-3), Err(GeometryError::Invalid(_))));
}

#[test]
fn knots_follow_a_ridge_that_runs_aslant() {
    let roof = FormulaSurface {
        point: |u, v| Point::new(u, v, 0.2 * (0.8 * u - 0.6 * v).hypot(0.5)),
        domain: |s, t| Uv::new(80.0 * s - 40.0, 80.0 * t - 40.0),
        outside: |u, v| u.abs().max(v.abs()) - 40.0,
    };
    roof.assert_fits(1e-4, 2700);
}
