//! Random solids on a grid, where much is flush or tangent, held against their distance functions.

use std::f64::consts::FRAC_PI_2;

use sweepkit_brep::{Fineness, Solid, shapes};
use sweepkit_geometry::{Point, Pose, Vector};

use crate::{TOLERANCE, combined};

struct Primitive {
    solid: Solid,
    /// Negative inside, and no larger than the distance.
    distance: Box<dyn Fn(Point) -> f64>,
}

fn primitive(random: &mut fastrand::Rng) -> Primitive {
    let [a, b, c] = [(); 3].map(|()| f64::from(random.u8(1..=3)));
    let (solid, local): (_, Box<dyn Fn(Vector) -> f64>) = match random.u8(..7) {
        0 | 1 => {
            (shapes::cuboid([a, b, c].map(|x| 2.0 * x)), Box::new(move |p| (p.abs() - Vector::new(a, b, c)).max()))
        }
        2..=4 => (shapes::cylinder(a, 2.0 * b), Box::new(move |p| (p.xy().norm() - a).max(p.z.abs() - b))),
        5 => (shapes::sphere(a), Box::new(move |p| p.norm() - a)),
        _ => {
            let side = move |p: Vector| (p.xy().norm() * 2.0 * b + (p.z - b) * a) / a.hypot(2.0 * b);
            (shapes::cone(a, 0.0, 2.0 * b), Box::new(move |p| side(p).max(-b - p.z)))
        }
    };
    let turn = [Vector::zeros(), Vector::x(), Vector::y()][random.usize(..3)] * FRAC_PI_2;
    let pose = Pose::new(Vector::from_fn(|_, _| f64::from(random.i8(-1..=1))), turn);
    let distance = Box::new(move |point| local(pose.inverse_transform_point(&point).coords));
    Primitive { solid: solid.unwrap().transformed(&pose), distance }
}

/// How often some triangles wind round a point.
fn winding(triangles: &[[Point; 3]], point: Point) -> f64 {
    let half_angle = |corners: &[Point; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize());
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    triangles.iter().map(half_angle).sum::<f64>() / std::f64::consts::TAU
}

#[test]
fn unions_and_cuts_on_a_grid_are_right() {
    let (chord, mut failures) = (0.02, Vec::new());
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let ([stock, one, other], is_cut) = ([(); 3].map(|()| primitive(&mut random)), seed % 2 == 0);
        let truth = |point| {
            let (own, taken) = ((stock.distance)(point), (one.distance)(point).min((other.distance)(point)));
            if is_cut { own.max(-taken) } else { own.min(taken) }
        };
        let all = [&one, &other, &stock].map(|primitive| primitive.solid.clone());
        let triangles = match if is_cut { combined(&all[..2], Some(&all[2])) } else { combined(&all, None) } {
            Ok(solid) => {
                let mesh = solid.tessellate(&Fineness::chord(chord)).unwrap();
                assert!(mesh.points.iter().all(|&point| truth(point).abs() < TOLERANCE), "seed {seed}");
                let corners = mesh.faces.iter().flat_map(|face| face.corners());
                corners.map(|corners| corners.map(|corner| mesh.points[corner as usize])).collect()
            }
            Err(error) if error.is_bad_input() => Vec::new(),
            Err(error) => {
                failures.push(format!("seed {seed}: {error}"));
                continue;
            }
        };
        let places = (0..200).map(|_| Point::from(Vector::from_fn(|_, _| 8.0 * random.f64() - 4.0)));
        for point in places.filter(|&point| truth(point).abs() > 2.0 * chord) {
            assert_eq!(winding(&triangles, point).round(), f64::from(truth(point) < 0.0), "seed {seed} at {point}");
        }
    }
    assert!(failures.len() <= 1, "{failures:#?}");
}
