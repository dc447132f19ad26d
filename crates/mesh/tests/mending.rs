//! Damaged meshes, against closed forms and the generalized winding number.

use std::collections::HashMap;
use std::f64::consts::TAU;

use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Vector, distance_to_triangle};
use sweepkit_mesh::{Mending, Mesh, MeshError};

type Triangles = Vec<[Point; 3]>;

fn corners(mesh: &Mesh) -> Triangles {
    mesh.triangles().iter().map(|triangle| triangle.map(|index| mesh.points()[index as usize])).collect()
}

fn cube(side: f64, center: [f64; 3]) -> Triangles {
    let mesh = Mesh::of(&shapes::cuboid([side; 3]).unwrap(), 0.01).unwrap();
    corners(&mesh).iter().map(|triangle| triangle.map(|corner| corner + Vector::from(center))).collect()
}

fn ring() -> Triangles {
    corners(&Mesh::of(&shapes::torus(15.0, 5.0).unwrap(), 0.2).unwrap())
}

fn turned(triangles: &[[Point; 3]]) -> Triangles {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

fn try_mend(triangles: &[[Point; 3]]) -> Result<(Mesh, Mending), MeshError> {
    let indices = (0..triangles.len() as u32).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect();
    Mesh::new(triangles.concat(), indices, vec![0; triangles.len()])?.mended()
}

/// Mends, and checks that each side has a twin.
fn mend(triangles: &[[Point; 3]]) -> (Mesh, Mending) {
    let (mesh, mending) = try_mend(triangles).unwrap();
    let mut excess = HashMap::new();
    for [a, b] in mesh.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        assert_ne!(a, b);
        *excess.entry([a.min(b), a.max(b)]).or_insert(0) += a.cmp(&b) as i32;
    }
    assert!(excess.values().all(|&excess| excess == 0));
    (mesh, mending)
}

fn assert_volume(triangles: &[[Point; 3]], volume: f64) -> Mending {
    let (mesh, mending) = mend(triangles);
    assert!((mesh.volume() - volume).abs() < 1e-9, "{} after {mending}", mesh.volume());
    mending
}

fn winding(triangles: &[[Point; 3]], eye: Point) -> f64 {
    let angle = |triangle: &[Point; 3]| {
        let [a, b, c] = triangle.map(|corner| (corner - eye).normalize());
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a)) / TAU
    };
    triangles.iter().map(angle).sum()
}

#[test]
fn sound_meshes_are_left_alone() {
    assert!(assert_volume(&cube(2.0, [0.0; 3]), 8.0).is_nothing());
    assert!(assert_volume(&[cube(2.0, [0.0; 3]), cube(2.0, [0.5; 3])].concat(), 16.0).is_nothing());
    assert!(assert_volume(&[cube(2.0, [0.0; 3]), cube(2.0, [2.0, 2.0, 0.0])].concat(), 16.0).is_nothing());
    assert!(assert_volume(&[cube(2.0, [0.0; 3]), turned(&cube(1.0, [0.0; 3]))].concat(), 7.0).is_nothing());
}

#[test]
fn shells_are_turned_outwards() {
    assert_eq!(assert_volume(&turned(&cube(2.0, [0.0; 3])), 8.0).turned, 12);
    assert_eq!(assert_volume(&[turned(&cube(2.0, [0.0; 3])), cube(1.0, [0.0; 3])].concat(), 7.0).turned, 24);
    assert_eq!(assert_volume(&[cube(2.0, [0.0; 3]), turned(&cube(1.0, [5.0; 3]))].concat(), 9.0).turned, 12);
}

#[test]
fn copies_walls_and_fins_are_dropped() {
    let one = cube(2.0, [0.0; 3]);
    assert_eq!(assert_volume(&[one.clone(), one.clone()].concat(), 8.0).doubled, 12);
    assert_eq!(assert_volume(&[one.clone(), turned(&one)].concat(), 8.0).doubled, 12);
    assert_eq!(assert_volume(&[one.clone(), turned(&one[..3])].concat(), 8.0).holes, 0);
    let mut open = cube(2.0, [2.0, 0.0, 0.0]);
    open.retain(|triangle| triangle.iter().any(|corner| corner.x > 1.0));
    assert_eq!(assert_volume(&[one.clone(), open].concat(), 16.0).to_string(), "dropped 2 triangles of loose sheets");
    let fin = [one[0][0], one[0][1], Point::new(7.0, 8.0, 9.0)];
    assert_eq!(assert_volume(&[one, vec![fin]].concat(), 8.0).loose, 1);
}

#[test]
fn a_point_in_the_middle_of_a_side_leaves_no_needle() {
    let mut triangles = cube(2.0, [0.0; 3]);
    let [a, b, c] = triangles.remove(0);
    let steps: Vec<Point> = (0..=4).map(|step| a.lerp(&b, f64::from(step) / 4.0)).collect();
    triangles.extend(steps.windows(2).map(|side| [side[0], side[1], c]));
    let mesh = mend(&triangles).0;
    assert!(mesh.is_watertight() && (mesh.volume() - 8.0).abs() < 1e-12);
    assert!(corners(&mesh).iter().all(|[a, b, c]| (b - a).cross(&(c - a)).norm() > 0.1));
}

#[test]
fn a_missing_face_or_band_is_put_back() {
    let mut open = cube(2.0, [0.0; 3]);
    open.retain(|triangle| triangle.iter().any(|corner| corner.z < 0.0));
    assert_eq!(assert_volume(&open, 8.0).to_string(), "closed 1 hole of 4.000 mm² in all");
    // Two cups that face each other across a gap of 0.2.
    let mirrored: Triangles = open.iter().map(|t| t.map(|p| Point::new(p.x, p.y, 2.2 - p.z))).collect();
    assert_eq!(assert_volume(&[open, turned(&mirrored)].concat(), 16.8).holes, 1);
}

#[test]
fn cracks_round_every_triangle_are_welded() {
    let mut random = fastrand::Rng::with_seed(1);
    let shaken: Triangles = ring().iter().map(|t| t.map(|p| p.map(|x| x + 1e-3 * random.f64()))).collect();
    let (mesh, mending) = mend(&shaken);
    assert_eq!((mesh.genus(), mending.holes), (Some(1), 0));
    assert!(mending.widest_weld < 2e-3);
}

#[test]
fn random_damage_leaves_the_inside_as_it_was() {
    let whole = [ring(), cube(12.0, [15.0, 0.0, 3.0])].concat();
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut damaged = Vec::new();
        for (at, &[a, b, c]) in whole.iter().enumerate() {
            match random.u32(0..30) {
                0 if at < whole.len() - 12 => {}
                1 => damaged.push([a, c, b]),
                2 => damaged.extend([[a, b, c], [b, c, a]]),
                3 => damaged.extend([[a, c, b], [a, b, c]]),
                4 => damaged.extend([[a, b, c], [a, a, b]]),
                5 => damaged.extend([[a, a.lerp(&b, 0.3), c], [a.lerp(&b, 0.3), b, c]]),
                _ => damaged.push([a, b, c]),
            }
        }
        random.shuffle(&mut damaged);
        let mended = corners(&mend(&damaged).0);
        for _ in 0..50 {
            let point = Point::from([22.0, 22.0, 10.0].map(|reach| reach * (2.0 * random.f64() - 1.0)));
            if whole.iter().all(|&triangle| distance_to_triangle(point, triangle) > 0.7) {
                assert!((winding(&mended, point) - winding(&whole, point)).abs() < 1e-6, "seed {seed} at {point}");
            }
        }
    }
}

#[test]
fn a_mesh_with_no_inside_is_refused() {
    let one = cube(2.0, [0.0; 3]);
    let faces = |keep: fn(&Point) -> bool| one.iter().copied().filter(move |triangle| triangle.iter().all(keep));
    let flat: Triangles = faces(|p| p.z > 0.0).collect();
    let bent: Triangles = faces(|p| p.z > 0.0).chain(faces(|p| p.x > 0.0)).collect();
    for triangles in [flat, bent, vec![[Point::origin(); 3]], Vec::new()] {
        assert!(matches!(try_mend(&triangles), Err(MeshError::NoInside(_))), "{triangles:?}");
    }
}
