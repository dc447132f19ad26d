use std::f64::consts::TAU;

use sweepkit_geometry::{Curve, Uv, recognize_curve, recognize_surface};

use super::*;

/// Parameters from 0 to 1 in the ways that faces get sampled.
fn pattern(rng: &mut Rng, kind: usize) -> Uv {
    let (s, t, row) = (rng.f64(), rng.f64(), f64::from(rng.u8(..2)));
    [[s, t], [s, 1e-3 * t], [1e-3 * s, t], [s, s + 1e-3 * t], [s, row], [row, t], [0.02 * s, 0.02 * t]][kind].into()
}

fn sample(rng: &mut Rng, surface: &Surface, uv: Uv) -> (Point, Vector) {
    let at = surface.eval(uv).unwrap();
    (at.point + vector(rng, 1e-11), (at.normal + vector(rng, 1e-11)).normalize() * if rng.bool() { 1.0 } else { -1.0 })
}

#[test]
fn analytic_patches_are_recognized() {
    let mut rng = Rng::with_seed(1);
    for round in 0..280 {
        let frame = pose(&mut rng, if round % 2 == 0 { 10.0 } else { 10_000.0 });
        let radius = between(&mut rng, 2.0, 30.0);
        for (surface, height) in [
            (Surface::Plane { frame }, 9.0),
            (Surface::Sphere { frame, radius }, 1.0),
            (Surface::Cylinder { frame, radius }, 40.0),
            (Surface::Cone { frame, radius, half_angle: between(&mut rng, 0.01, 1.5) }, 10.0),
            (Surface::Torus { frame, major: between(&mut rng, 1.0, 200.0), minor: radius }, 1.2),
            (Surface::Torus { frame, major: -0.2 * radius, minor: radius }, 0.9),
        ] {
            let (start, turn) = (between(&mut rng, 0.0, 0.3), between(&mut rng, 0.5, 2.5));
            let mut draw = || {
                let share = pattern(&mut rng, round % 7);
                sample(&mut rng, &surface, Uv::new(share.x * turn, start + share.y * height))
            };
            let samples: Vec<_> = (0..60).map(|_| draw()).collect();
            let found = recognize_surface(&samples, 1e-7);
            let found = found.unwrap_or_else(|| panic!("pattern {}: {surface:?}", round % 7));
            assert_eq!(found.kind(), surface.kind(), "pattern {}", round % 7);
            for (p, _) in (0..10).map(|_| draw()) {
                let uv = found.project(p, None).unwrap();
                assert!((found.point(uv).unwrap() - p).norm() < 1e-6);
                assert!(found.kind() == "plane" || (0.5..TAU - 0.5).contains(&uv.x), "{found:?}");
            }
        }
    }
}

#[test]
fn other_surfaces_are_refused() {
    let mut rng = Rng::with_seed(2);
    for radii in [[9.0, 7.0, 5.0], [9.0, 9.0, 5.0], [9.0, 9.0, 9.0001]] {
        let (surface, places) = (ellipsoid(radii), (0..200).map(|_| pattern(&mut rng, 0)).collect::<Vec<_>>());
        let samples: Vec<_> = places.into_iter().map(|uv| sample(&mut rng, &surface, uv * 1.5)).collect();
        assert!(recognize_surface(&samples, 1e-7).is_none(), "{radii:?}");
    }
    assert!(recognize_surface(&[(Point::origin(), Vector::z()); 4], 1e-7).is_none());
}

#[test]
fn lines_and_conics_are_recognized_with_their_ranges() {
    let mut rng = Rng::with_seed(3);
    for round in 0..200 {
        let frame = pose(&mut rng, if round % 2 == 0 { 10.0 } else { 10_000.0 });
        let (start, length) = (between(&mut rng, -7.0, 7.0), [TAU, between(&mut rng, 0.2, 6.0)][round / 2 % 2]);
        for curve in [
            Curve::Line { origin: frame * Point::origin(), direction: frame * Vector::x() },
            Curve::Circle { frame, radius: between(&mut rng, 0.5, 100.0) },
            Curve::Ellipse { frame, radii: [between(&mut rng, 6.0, 60.0), 5.0] },
        ] {
            let at = |i: u32| curve.point(start + length * f64::from(i) / 8.0).unwrap();
            let (found, [from, to]) = recognize_curve(&(0..=8).map(at).collect::<Vec<_>>(), 1e-7).unwrap();
            assert_eq!(std::mem::discriminant(&found), std::mem::discriminant(&curve));
            for i in [0, 2, 8] {
                assert!((found.point(from + (to - from) * f64::from(i) / 8.0).unwrap() - at(i)).norm() < 1e-5);
            }
        }
    }
    let helix: Vec<_> = (0..9).map(f64::from).map(|s| Point::new((s / 2.0).cos(), (s / 2.0).sin(), 1e-4 * s)).collect();
    assert!(recognize_curve(&helix, 1e-7).is_none());
}
