//! Meshes that are fine in places.

use sweepkit_brep::{Detail, Fineness, shapes};
use sweepkit_geometry::{Point, distance_to_triangle};

use crate::support::{assert_closed, triangle_count};

#[test]
fn a_ball_is_fine_only_near_a_level() {
    let (ball, chords) = (shapes::sphere(5.0).unwrap(), [0.02, 5e-4]);
    let is_near = |corners: [Point; 3], within: f64| {
        corners.iter().any(|corner| corner.z <= 1.0 + within) && corners.iter().any(|corner| corner.z >= 1.0 - within)
    };
    let mesh = ball
        .tessellate_graded(chords.map(Fineness::chord), |corners, within| {
            if is_near(corners, within) { Detail::Fine } else { Detail::Coarse }
        })
        .unwrap();
    assert_closed(&mesh);
    for corners in mesh.faces[0].corners().map(|corners| corners.map(|corner| mesh.points[corner as usize])) {
        assert!(5.0 - distance_to_triangle(Point::origin(), corners) <= chords[usize::from(is_near(corners, 0.0))]);
    }
    assert!(5 * triangle_count(&mesh) < triangle_count(&ball.tessellate(&Fineness::chord(chords[1])).unwrap()));
}
