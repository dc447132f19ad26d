//! Sweeps of boxes held against closed forms, and against the least distance to the boxes over time.

use std::f64::consts::PI;

use fastrand::Rng;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_faceted::Faceted;
use sweepkit_funnel::{SweepError, Watch};
use sweepkit_geometry::{Point, Pose, Vector};
use sweepkit_trajectory::{Motion, Trajectory};

/// Its place and its size. One whose size is negative is a hollow.
type Block = (Pose, Vector);

fn block(center: [f64; 3], size: [f64; 3]) -> Block {
    (center.into(), size.into())
}

fn faceted(blocks: &[Block], tolerance: f64) -> Result<Faceted, SweepError> {
    let (mut points, mut triangles) = (Vec::new(), Vec::new());
    for (pose, size) in blocks {
        let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let quads = quads.map(|quad| quad.map(|corner| corner + points.len() as u32));
        triangles.extend(quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]));
        let corner = |bits: usize| Vector::from_fn(|axis, _| size[axis] * ((bits >> axis & 1) as f64 - 0.5));
        points.extend((0..8).map(|bits| pose * Point::from(corner(bits))));
    }
    Faceted::new(&points, &triangles, tolerance)
}

type Mesh = Polyhedron<[u32; 3]>;

/// The sweep, grown if there is a clearance. The two steps then share the tolerance.
fn swept(blocks: &[Block], motion: &Motion, clearance: f64, tolerance: f64) -> Result<Mesh, SweepError> {
    let (share, watch) = (if clearance == 0.0 { 1.0 } else { 0.7 }, Watch::default());
    let Polyhedron { points, triangles, twins } = faceted(blocks, share * tolerance)?.swept(motion, &watch)?;
    let triangles = Vec::from_iter(triangles.iter().map(|triangle| triangle.corners));
    if clearance == 0.0 {
        return Ok(Polyhedron { points, triangles, twins });
    }
    Faceted::new(&points, &triangles, (1.0 - share) * tolerance)?.grown(clearance, &watch)
}

/// The volume must be right to within the area times `error`.
fn assert_volume(mesh: &Mesh, volume: f64, error: f64) {
    let all = 0..mesh.triangles.len() as u32;
    let found = mesh.enclosed(all.clone());
    assert!((found - volume).abs() <= error * mesh.area(all), "{found} is not {volume}");
}

fn steiner([a, b, c]: [f64; 3], radius: f64) -> f64 {
    a * b * c
        + 2.0 * (a * b + b * c + c * a) * radius
        + PI * (a + b + c) * radius.powi(2)
        + 4.0 / 3.0 * PI * radius.powi(3)
}

fn slide(by: [&str; 3]) -> Motion {
    Motion::new().translate(by).unwrap()
}

fn turn(degrees: &str) -> Motion {
    Motion::new().rotate([0.0, 0.0, 1.0], [0.0; 3], degrees).unwrap()
}

#[test]
fn a_grown_box_has_steiners_volume() {
    for (radius, way) in [(0.0, 4.0), (0.003, 4.0), (0.006, 4.0), (1.0, 0.0), (3.0, 7.0), (20.0, 1.0)] {
        let motion = slide([&format!("{way} * t"), "0", "0"]);
        let mesh = swept(&[block([0.0; 3], [3.0, 2.0, 5.0])], &motion, radius, 0.02).unwrap();
        assert_volume(&mesh, steiner([3.0 + way, 2.0, 5.0], radius), 0.004);
    }
}

#[test]
fn a_box_that_slides_and_lifts_leaves_no_crack() {
    let motion = slide(["10 * (t + 0.5 - abs(t - 0.5))", "0", "6 * (t - 0.5 + abs(t - 0.5))"]);
    let mesh = swept(&[block([0.0; 3], [4.0, 3.0, 2.0])], &motion, 0.0, 0.01).unwrap();
    assert_volume(&mesh, 14.0 * 3.0 * 2.0 + 4.0 * 3.0 * 6.0, 0.01);
    assert!((mesh.area(0..mesh.triangles.len() as u32) - 2.0 * (52.0 + 3.0 * 22.0)).abs() < 0.5);
}

#[test]
fn any_number_of_turns_makes_one_ring() {
    for degrees in ["360 * t", "-7200 * t", "400 * sin(9 * t)"] {
        let mesh = swept(&[block([10.0, 0.0, 0.0], [4.0, 6.0, 2.0])], &turn(degrees), 0.0, 0.02).unwrap();
        assert_volume(&mesh, 2.0 * PI * (144.0 + 9.0 - 64.0), 0.005);
        assert_eq!(2 * mesh.points.len(), mesh.triangles.len(), "{degrees}");
    }
}

#[test]
fn a_hollow_shrinks_and_closes() {
    let blocks = [block([0.0; 3], [10.0; 3]), block([0.0; 3], [-6.0; 3])];
    for (radius, hollow, shells) in [(0.0, 4.0 * 36.0, 2), (1.0, 2.0 * 16.0, 2), (2.5, 0.0, 1), (4.0, 0.0, 1)] {
        let mesh = swept(&blocks, &slide(["2 * t", "0", "0"]), radius, 0.02).unwrap();
        assert_eq!(mesh.parts().len(), shells);
        assert_volume(&mesh, steiner([12.0, 10.0, 10.0], radius) - hollow, 0.004);
    }
}

#[test]
fn a_foil_thinner_than_the_tolerance_sweeps_one_solid() {
    let motion = turn("90 * t").translate(["0", "0", "t^2"]).unwrap();
    let mesh = swept(&[block([30.0, 0.0, 0.0], [20.0, 0.002, 10.0])], &motion, 0.0, 0.02).unwrap();
    assert_eq!(mesh.parts().len(), 1);
    assert_volume(&mesh, PI / 4.0 * 1200.0 * 10.0, 0.01);
}

#[test]
fn a_brief_swing_is_not_missed() {
    let motion = slide(["0", "0", "9 * exp(-((t - 0.4173) * 3000)^2)"]);
    assert_volume(&swept(&[block([0.0; 3], [1.0; 3])], &motion, 0.0, 0.01).unwrap(), 10.0, 0.001);
}

#[test]
fn triangles_have_the_times_at_which_they_are_touched() {
    let mesh = faceted(&[block([10.0, 0.0, 0.0], [0.1; 3])], 0.002).unwrap();
    let mesh = mesh.swept(&turn("-120 * t^2"), &Watch::default()).unwrap();
    for (&corner, &time) in mesh.triangles.iter().flat_map(|triangle| triangle.corners.iter().zip(&triangle.times)) {
        let point = mesh.points[corner as usize];
        assert!(
            (point.y.atan2(point.x).to_degrees() + 120.0 * f64::from(time).powi(2)).abs() < 2.0,
            "{point} at {time}"
        );
    }
}

#[test]
fn wrong_input_is_refused() {
    let (cube, still) = ([block([0.0; 3], [1.0; 3])], Motion::new());
    let points = [Point::origin(), Vector::x().into(), Vector::y().into()];
    let errors = [
        swept(&cube, &still, -1.0, 0.1).err(),
        swept(&cube, &still, 1e9, 0.1).err(),
        swept(&cube, &still, 0.0, f64::NAN).err(),
        swept(&[block([0.0; 3], [-1.0; 3])], &still, 0.0, 0.1).err(),
        swept(&[block([0.0; 3], [f64::INFINITY; 3])], &still, 0.0, 0.1).err(),
        swept(&[], &still, 0.0, 0.1).err(),
        Faceted::new(&points, &[[0, 1, 2]], 0.1).err(),
        Faceted::new(&points, &[[0, 1, 3]], 0.1).err(),
    ];
    assert!(errors.iter().all(|error| error.as_ref().is_some_and(SweepError::is_bad_input)), "{errors:?}");
}

/// The least signed distance to some boxes at some poses, each undone.
fn distance(blocks: &[Block], undone: &[Pose], point: Point) -> f64 {
    let to_block = |(pose, size): &Block| {
        let over = |undone: &Pose| pose.inverse_transform_point(&(undone * point)).coords.abs() - size / 2.0;
        let distances = undone.iter().map(over).map(|over| over.sup(&Vector::zeros()).norm() + over.max().min(0.0));
        distances.fold(f64::INFINITY, f64::min)
    };
    blocks.iter().map(to_block).fold(f64::INFINITY, f64::min)
}

#[test]
fn overlapping_boxes_that_tumble_are_within_the_tolerance_both_ways() {
    const TOLERANCE: f64 = 0.1;
    for seed in 0..6 {
        let mut random = Rng::with_seed(seed);
        let mut vector = |scale: f64| Vector::from_fn(|_, _| scale * (2.0 * random.f64() - 1.0));
        let blocks = [(); 3].map(|()| (Pose::new(vector(4.0), vector(2.0)), vector(6.0).abs().add_scalar(0.5)));
        let ([x, y, z], clearance) = (vector(8.0).into(), [0.0, 0.7, 2.0][seed as usize % 3]);
        let mut motion = Motion::new().rotate(vector(1.0).into(), vector(3.0).into(), "150 * t").unwrap();
        if seed % 4 > 0 {
            let by = [format!("{x} * t"), format!("{y} * sin(4 * t)"), format!("{z} * abs(t - 0.3)")];
            motion = motion.translate(by.each_ref().map(String::as_str)).unwrap();
        }
        let mesh = swept(&blocks, &motion, clearance, TOLERANCE).unwrap();
        let undone = Vec::from_iter((0..=3000).map(|step| motion.pose(f64::from(step) / 3000.0).inverse()));
        let (locator, truth) = (Locator::of(&mesh), |point| distance(&blocks, &undone, point) - clearance);
        for _ in 0..120 {
            let [a, b, c] = mesh.triangle(random.u32(..mesh.triangles.len() as u32));
            let on_mesh = a.lerp(&b, random.f64()).lerp(&c, random.f64());
            assert!(truth(on_mesh).abs() <= TOLERANCE, "{seed}: {on_mesh} is {} off", truth(on_mesh));
            let beside = on_mesh + Vector::from_fn(|_, _| random.f64() - 0.5) * 30.0_f64.powf(random.f64()) * 0.3;
            let (own, right) = (locator.nearest(beside).1, truth(beside));
            assert!(own.max(0.0) <= right.max(0.0) + TOLERANCE, "{seed}: {beside} is missed");
            assert!(right <= TOLERANCE || own > 0.0, "{seed}: {beside} is held");
        }
    }
}

#[test]
fn only_the_part_within_a_box_is_kept() {
    let row = faceted(&[0.0, 10.0, 20.0].map(|x| block([x, 0.0, 0.0], [4.0; 3])), 0.01).unwrap();
    let within = |from: f64, to: f64| {
        let bounds = sweepkit_geometry::Aabb::of([Point::new(from, -1e9, -1.0), Point::new(to, 9.0, 9.0)]);
        row.within(&bounds).unwrap().polyhedron().clone()
    };
    assert_volume(&within(-9.0, 9.0), 5.0 * 4.0 * 3.0, 1e-4);
    assert_volume(&within(4.0, 6.0), 3.0 * 64.0, 1e-4);
}
