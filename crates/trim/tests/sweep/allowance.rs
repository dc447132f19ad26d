//! Volumes with a clearance, conservative ones, and cuts from a mesh.

use std::f64::consts::PI;
use std::sync::Arc;

use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Pose};
use sweepkit_trajectory::Motion;
use sweepkit_trim::{Allowance, Combined, Figure, Focus, Volume, Watch};

const TOLERANCE: f64 = 0.1;

fn volume(figure: Figure, motion: Motion, allowance: Allowance) -> Volume {
    Volume::faceted(figure, Arc::new(motion), allowance, TOLERANCE, Focus::ALL, &Watch::default()).unwrap()
}

fn combined(body: Volume, stock: Option<Volume>) -> Combined {
    Combined::new(vec![vec![body]], &[Pose::identity()], stock, TOLERANCE, &Watch::default()).unwrap()
}

#[test]
fn a_ball_on_a_circle_stays_on_its_side_of_the_torus() {
    let ball = shapes::sphere(2.0).unwrap().transformed(&[9.0, 0.0, 0.0].into());
    for (clearance, is_conservative) in [(1.0, false), (0.0, true), (1.0, true)] {
        let round = Motion::new().rotate([0.0, 0.0, 1.0], [0.0; 3], "360 * t").unwrap();
        let ring = combined(volume(Figure::Solid(&ball), round, Allowance { clearance, is_conservative }), None);
        let height = |point: Point| (point.xy().coords.norm() - 9.0).hypot(point.z) - 2.0 - clearance;
        let allowed = if is_conservative { 0.0 } else { -TOLERANCE }..=TOLERANCE;
        for [a, b, c] in (0..ring.polyhedron().triangles.len() as u32).map(|index| ring.polyhedron().triangle(index)) {
            let points = [a, a.lerp(&b, 0.5), a.lerp(&b, 0.5).lerp(&c, 1.0 / 3.0)];
            assert!(points.iter().all(|&point| allowed.contains(&height(point))), "{:?}", points.map(height));
        }
        assert!((ring.signed_distance(Point::origin()).unwrap() - height(Point::origin())).abs() < 1e-4);
    }
}

#[test]
fn a_clearance_widens_a_slot_in_a_mesh() {
    let [plate, key] = [[20.0, 20.0, 4.0], [2.0; 3]].map(|size| shapes::cuboid(size).unwrap());
    let (points, triangles) = Figure::Solid(&plate).triangles(TOLERANCE).unwrap();
    let stock = volume(Figure::Triangles(&points, &triangles), Motion::new(), Allowance::default());
    let stroke = Motion::new().translate(["40 * t - 20", "0", "2"]).unwrap();
    let body = volume(Figure::Solid(&key), stroke, Allowance { clearance: 1.0, ..Allowance::default() });
    let removed = combined(body, Some(stock)).removed_volume().unwrap();
    assert!((removed - 20.0 * (6.0 + PI / 2.0)).abs() < 0.1 * TOLERANCE * 20.0 * 7.0, "{removed}");
}
