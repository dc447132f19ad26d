//! The built-in solids against their closed forms.

use std::f64::consts::PI;

use sweepkit_brep::shapes::{self, Corner};
use sweepkit_brep::{BrepError, Fineness, Solid};
use sweepkit_geometry::{Point, Vector, nearest_on_triangle};

use crate::support::{assert_close, assert_meshes, assert_sound, random_pose, triangle_count};

fn corners(list: &[[f64; 3]]) -> Vec<Corner> {
    list.iter().map(|&[x, y, fillet]| Corner { at: [x, y], fillet }).collect()
}

fn circle(x: f64, y: f64, r: f64) -> Vec<Corner> {
    corners(&[[x - r, y - r, r], [x + r, y - r, r], [x + r, y + r, r], [x - r, y + r, r]])
}

/// The volume that a fillet of radius `r` takes from the rim of a cylinder of radius `outer`, by Pappus.
fn rim(outer: f64, r: f64) -> f64 {
    2.0 * PI * (r * r * (outer - r / 2.0) - PI * r * r / 4.0 * (outer - r + 4.0 * r / (3.0 * PI)))
}

/// Solids with their volumes, genera and numbers of faces.
fn catalogue() -> Vec<(Solid, f64, usize, usize)> {
    let bracket =
        corners(&[[0., 0., 0.], [36., 0., 0.], [36., 10., 3.], [10., 10., 4.], [10., 28., 0.], [0., 28., 0.]]);
    let bracket_area = 540.0 + (16.0 - 9.0) * (1.0 - PI / 4.0) - PI * 6.25;
    let soap = 22.0 * 12.0 * 6.0 + 8.0 * (264.0 + 72.0 + 132.0) + 16.0 * PI * 40.0 + 256.0 * PI / 3.0;
    let all = [
        (shapes::sphere(10.0), 4000.0 * PI / 3.0, 0, 1),
        (shapes::capsule(6.0, 36.0), PI * (864.0 + 288.0), 0, 3),
        (shapes::capsule(3.0, 6.0), 36.0 * PI, 0, 1),
        (shapes::ellipsoid([14.0, 9.0, 6.0]), 1008.0 * PI, 0, 1),
        (shapes::torus(15.0, 5.0), 750.0 * PI * PI, 1, 1),
        (shapes::cuboid([30.0, 20.0, 14.0]), 8400.0, 0, 6),
        (shapes::rounded_box([30.0, 20.0, 14.0], 4.0), soap, 0, 26),
        (shapes::cylinder(2.0, 300.0), 1200.0 * PI, 0, 3),
        (shapes::cone(6.0, 0.0, 10.0), 120.0 * PI, 0, 2),
        (shapes::cone(2.0, 5.0, 9.0), 117.0 * PI, 0, 3),
        (shapes::flat_cutter(10.0, 30.0), 750.0 * PI, 0, 3),
        (shapes::ball_cutter(6.0, 30.0), 261.0 * PI, 0, 3),
        (shapes::bull_cutter(12.0, 2.0, 30.0), 1080.0 * PI - rim(6.0, 2.0), 0, 4),
        (shapes::bull_cutter(12.0, 3.0, 30.0), 1080.0 * PI - rim(6.0, 3.0), 0, 4),
        (shapes::bull_cutter(12.0, 5.0, 30.0), 1080.0 * PI - rim(6.0, 5.0), 0, 4),
        (shapes::v_cutter(12.0, 90.0, 20.0), 576.0 * PI, 0, 3),
        (shapes::revolve(&corners(&[[6., 2., 0.], [12., 2., 0.], [12., -2., 0.], [6., -2., 0.]])), 432.0 * PI, 1, 4),
        (shapes::revolve(&circle(9.0, 1.0, 2.0)), 72.0 * PI * PI, 1, 1),
        (shapes::extrude(&bracket, &[circle(27.0, 5.0, 2.5)], 12.0), 12.0 * bracket_area, 1, 11),
    ];
    all.into_iter().map(|(solid, volume, genus, faces)| (solid.unwrap(), volume, genus, faces)).collect()
}

#[test]
fn each_shape_is_sound_and_has_its_volume() {
    for (solid, volume, genus, faces) in catalogue() {
        println!("volume {volume}");
        assert_eq!(solid.faces().len(), faces);
        assert_sound(&solid, volume, genus);
    }
}

#[test]
fn so_has_its_spline_form() {
    for (solid, volume, genus, _) in catalogue() {
        println!("volume {volume}");
        assert_sound(&solid.to_nurbs().unwrap(), volume, genus);
    }
}

#[test]
fn and_so_has_each_ten_metres_from_the_origin() {
    let mut random = fastrand::Rng::with_seed(1);
    for (solid, volume, genus, _) in catalogue() {
        println!("volume {volume}");
        assert_sound(&solid.transformed(&random_pose(&mut random, 1e4)), volume, genus);
    }
}

#[test]
fn area_and_centroid_of_a_cone() {
    let mass = shapes::cone(3.0, 0.0, 4.0).unwrap().mass_properties().unwrap();
    assert_close(mass.area, 24.0 * PI, 1e-9);
    assert!((mass.centroid - Point::new(0.0, 0.0, -1.0)).norm() < 1e-8);
}

#[test]
fn the_box_of_a_turned_ellipsoid_is_tight() {
    let pose = random_pose(&mut fastrand::Rng::with_seed(2), 0.0);
    let extent = shapes::ellipsoid([14.0, 9.0, 6.0]).unwrap().transformed(&pose).bounding_box().unwrap();
    for axis in 0..3 {
        let reach = (pose.inverse() * Vector::ith(axis, 1.0)).component_mul(&Vector::new(14.0, 9.0, 6.0)).norm();
        assert_close(extent.max[axis], reach, 1e-6);
        assert_close(extent.min[axis], -reach, 1e-6);
    }
}

#[test]
fn only_edges_with_a_kink_are_sharp() {
    let sharp = |solid: Result<Solid, BrepError>| solid.unwrap().sharp_edges(1e-6).unwrap().len();
    assert_eq!(sharp(shapes::cuboid([1.0, 2.0, 3.0])), 12);
    assert_eq!(sharp(shapes::rounded_box([1.0, 2.0, 3.0], 0.2)), 0);
    assert_eq!(sharp(shapes::bull_cutter(12.0, 2.0, 30.0)), 1);
}

#[test]
fn a_fine_mesh_of_a_dome_has_little_more_than_the_fewest_triangles() {
    let (radius, chord) = (10.0, 2e-3);
    let capsule = shapes::capsule(radius, 4.0 * radius).unwrap();
    let mesh = capsule.tessellate(&Fineness::chord(chord)).unwrap();
    let domes = capsule.faces().iter().zip(&mesh.faces).filter(|(face, _)| face.surface.kind() == "sphere");
    let depth = |corners: [u32; 3]| {
        let centre = Vector::z() * radius.copysign(mesh.points[corners[0] as usize].z);
        let corners = corners.map(|corner| mesh.points[corner as usize] - centre);
        let weights = nearest_on_triangle(Point::origin(), corners);
        radius - (0..3).map(|i| corners[i].coords * weights[i]).sum::<Vector>().norm()
    };
    let depths: Vec<f64> = domes.flat_map(|(_, part)| part.corners()).map(depth).collect();
    assert!(depths.iter().all(|&depth| depth <= chord));
    // An equilateral triangle that dips by the chord has a circumradius of √(2 r c).
    let fewest = 4.0 * PI * radius * radius / (0.75 * 3.0_f64.sqrt() * 2.0 * radius * chord);
    assert!((depths.len() as f64) < 1.6 * fewest, "{} against {fewest}", depths.len());
}

#[test]
fn triangles_are_few() {
    let count =
        |solid: Result<Solid, BrepError>| triangle_count(&assert_meshes(&solid.unwrap(), Fineness::chord(0.01)));
    assert_eq!(count(shapes::cuboid([1.0, 2.0, 3.0])), 12);
    // A circle of radius 5 takes at least 50 chords, and each is the base of two triangles at each end.
    assert!(count(shapes::cylinder(5.0, 1000.0)) < 300);
    assert!(count(shapes::cone(5.0, 0.0, 20.0)) < 150);
    // Equilateral triangles that just meet the limit would number 4,800.
    assert!(count(shapes::sphere(10.0)) < 12_000);
}

#[test]
fn dimensions_that_make_no_solid_are_refused() {
    let square = corners(&[[0., 0., 0.], [9., 0., 0.], [9., 9., 0.], [0., 9., 0.]]);
    let cases = [
        (shapes::sphere(f64::NAN), "radius of a sphere"),
        (shapes::cuboid([1.0, -1.0, 1.0]), "y size"),
        (shapes::capsule(3.0, 5.0), "as short as"),
        (shapes::torus(2.0, 2.0), "less than its major"),
        (shapes::rounded_box([4.0, 4.0, 2.0], 1.0), "half its smallest"),
        (shapes::cone(0.0, 0.0, 1.0), "larger radius"),
        (shapes::bull_cutter(6.0, 4.0, 9.0), "no room"),
        (shapes::v_cutter(10.0, 10.0, 5.0), "more than its length"),
        (shapes::revolve(&[]), "three different corners"),
        (shapes::revolve(&circle(1.0, 0.0, 2.0)), "negative radius"),
        (shapes::revolve(&corners(&[[0., 0., 0.], [4., -1., 0.], [4., 1., 0.]])), "pinches"),
        (shapes::revolve(&corners(&[[0., 0., 0.], [4., 0., 9.], [0., 4., 0.]])), "too short for its fillets"),
        (shapes::extrude(&corners(&[[0., 0., 0.], [1., 0., 0.], [2., 0., 0.]]), &[], 1.0), "turns back"),
        (shapes::extrude(&corners(&[[0., 0., 0.], [4., 4., 0.], [4., 0., 0.], [0., 3., 0.]]), &[], 1.0), "crosses"),
        (shapes::extrude(&square, &[circle(8.0, 4.0, 2.0)], 1.0), "crosses"),
        (shapes::extrude(&square, &[circle(20.0, 4.0, 2.0)], 1.0), "outside"),
        (shapes::extrude(&square, &[circle(4.0, 4.0, 1.0), circle(4.0, 4.0, 2.0)], 1.0), "inside another"),
    ];
    for (result, words) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_thin_ring_does_not_fold_where_it_is_flat() {
    let ring = shapes::torus(5.0, 0.3).unwrap();
    let mesh = assert_meshes(&ring, Fineness::chord(f64::INFINITY).with_angle(0.2).with_length(20.0));
    // A grid of 45 by 45 cells just keeps its diagonals within the angle.
    assert!(triangle_count(&mesh) < 2 * 45 * 45);
}

#[test]
fn splines_that_are_analytic_are_simplified_and_others_stay() {
    let is_analytic = |solid: &Solid| solid.faces().iter().all(|face| face.surface.is_analytic());
    let cylinder = shapes::cylinder(3.0, 8.0).unwrap().to_nurbs().unwrap().simplified();
    assert!(is_analytic(&cylinder) && cylinder.check().is_ok());
    assert!((cylinder.mass_properties().unwrap().volume - 72.0 * PI).abs() < 1e-6);
    assert!(!is_analytic(&shapes::ellipsoid([3.0, 4.0, 5.0]).unwrap().to_nurbs().unwrap().simplified()));
}
