//! Simplified surfaces held against what they were, by brute force.

use fastrand::Rng;
use sweepkit_arrange::{Border, Polyhedron, Triangle};
use sweepkit_geometry::{Point, Vector, distance_to_triangle};

/// Its corners, its key, and the corners that it had at first.
#[derive(Clone, Debug)]
struct Keyed([u32; 3], bool, [u32; 3]);

impl Triangle for Keyed {
    fn corners(&self) -> [u32; 3] {
        self.0
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.0[corner] = point;
    }

    fn part(&self, corners: [u32; 3], _: [[f64; 3]; 3], _: [Border; 3]) -> Self {
        Self(corners, self.1, self.2)
    }
}

/// The cube from −1 to 1 with `count` squares along each edge, bent by `place`, with a key by the middle of each
/// square.
fn cube(count: i32, mut place: impl FnMut(Vector) -> Vector, key: impl Fn(Vector) -> bool) -> Polyhedron<Keyed> {
    let (mut numbers, mut points, mut triangles) = (std::collections::HashMap::new(), Vec::new(), Vec::new());
    let unit = |cell: [i32; 3]| Vector::from(cell.map(|x| f64::from(2 * x - count) / f64::from(count)));
    for (face, square) in (0..6).flat_map(|face| (0..count * count).map(move |square| (face, square))) {
        let mut cells = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[x, y]| {
            let mut cell = [face / 3 * count, square / count + x, square % count + y];
            cell.rotate_right(face as usize % 3);
            cell
        });
        if face < 3 {
            cells.reverse();
        }
        let [a, b, c, d] = cells.map(|cell| {
            *numbers.entry(cell).or_insert_with(|| {
                points.push(Point::from(place(unit(cell))));
                points.len() as u32 - 1
            })
        });
        triangles.extend([[a, b, c], [a, c, d]].map(|at| Keyed(at, key((unit(cells[0]) + unit(cells[2])) / 2.0), at)));
    }
    Polyhedron::new(points, triangles).unwrap()
}

fn all(mesh: &Polyhedron<Keyed>) -> std::ops::Range<u32> {
    0..mesh.triangles.len() as u32
}

/// The farthest that some points of the triangles of one mesh lie from those of another that have the same key.
fn farthest(from: &Polyhedron<Keyed>, to: &Polyhedron<Keyed>, random: &mut Rng) -> f64 {
    let distance = |index: u32| {
        let ([a, b, c], key) = (from.triangle(index), from.triangles[index as usize].1);
        let point = a.lerp(&b, random.f64().round()).lerp(&c, random.f64().powi(2)).lerp(&b, random.f64().powi(4));
        let alike = all(to).filter(|&other| to.triangles[other as usize].1 == key);
        alike.map(|other| distance_to_triangle(point, to.triangle(other))).fold(f64::INFINITY, f64::min)
    };
    all(from).map(distance).fold(0.0, f64::max)
}

#[test]
fn flat_faces_keep_only_their_corners() {
    let mut mesh = cube(20, |at| at, |_| true);
    mesh.simplify(1e-9, |triangle| triangle.1);
    assert_eq!((mesh.points.len(), mesh.triangles.len()), (8, 12));
    assert!((mesh.enclosed(all(&mesh)) - 8.0).abs() < 1e-12 && (mesh.area(all(&mesh)) - 24.0).abs() < 1e-12);
}

#[test]
fn a_border_keeps_only_its_corners() {
    let mut mesh = cube(20, |at| at, |at| at.z > 0.99 && at.xy().amax() < 0.5);
    mesh.simplify(1e-3, |triangle| triangle.1);
    assert_eq!(mesh.points.len(), 12);
    assert!((mesh.area(all(&mesh).filter(|&index| mesh.triangles[index as usize].1)) - 1.0).abs() < 1e-12);
}

#[test]
fn rough_and_curved_surfaces_stay_within_the_distance() {
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let (distance, roundness) = (0.02 + 0.1 * random.f64(), random.f64());
        let rough = 0.1 * distance * random.f64();
        let place = |at: Vector| at.lerp(&at.normalize(), roundness) * (1.0 + rough * random.f64());
        let before = cube(14, place, |at| at.x + 0.3 * at.y > 0.2);
        let mut after = before.clone();
        after.simplify(distance, |triangle| triangle.1);
        assert!(after.triangles.len() < before.triangles.len() / 2, "{seed}: {}", after.triangles.len());
        assert!(farthest(&before, &after, &mut random).max(farthest(&after, &before, &mut random)) <= distance);
        assert_eq!(2 * after.points.len(), after.triangles.len() + 4);
        let turn = |index: u32| {
            let [a, b, c] = after.triangles[index as usize].2.map(|corner| before.points[corner as usize]);
            after.area_vector(index).angle(&(b - a).cross(&(c - a))).to_degrees()
        };
        assert!(all(&after).map(turn).all(|degrees| degrees < 60.001));
        assert_eq!(Polyhedron::new(after.points.clone(), after.triangles.clone()).unwrap().twins, after.twins);
    }
}

#[test]
fn a_speck_stays_a_solid() {
    let mut mesh = cube(3, |at| at, |_| true);
    mesh.simplify(100.0, |_| ());
    assert!(mesh.triangles.len() >= 4 && mesh.enclosed(all(&mesh)) > 0.0);
}
