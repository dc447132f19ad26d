//! Solids grown by a distance, held against Steiner's formula and its like.

use std::f64::consts::PI;

use sweepkit_brep::{Solid, shapes};
use sweepkit_carrier::grow;

use crate::{assert_exact, block, combined};

fn grown(solid: &Solid, distance: f64) -> Solid {
    grow(solid, distance, 4e-3, &Default::default()).unwrap()
}

#[test]
fn convex_solids_grow_by_steiners_formula() {
    let ball = 4.0 / 3.0 * PI;
    assert_exact(&grown(&shapes::cuboid([3.0, 4.0, 5.0]).unwrap(), 1.0), 60.0 + 94.0 + 12.0 * PI + ball, 26);
    assert_exact(&grown(&shapes::cylinder(2.0, 5.0).unwrap(), 1.0), (20.0 + 28.0 + 5.0 + 2.0 * PI) * PI + ball, 5);
    let turning = 4.0 + 3.0 * (PI - (4.0_f64 / 3.0).atan());
    assert_exact(&grown(&shapes::cone(3.0, 0.0, 4.0).unwrap(), 1.0), (12.0 + 24.0 + turning) * PI + ball, 4);
}

/// The volume of a prism grown by 1, given the area of its outline grown by any distance up to that.
fn grown_prism(height: f64, area: impl Fn(f64) -> f64) -> f64 {
    let angles = (0..20_000).map(|step| (f64::from(step) + 0.5) / 20_000.0 * PI / 2.0);
    height * area(1.0) + angles.map(|angle| area(angle.cos()) * angle.cos()).sum::<f64>() * PI / 20_000.0
}

#[test]
fn a_hollow_corner_stays_sharp() {
    let angle = combined(&[block([3.0, 3.0, -1.0], [9.0, 9.0, 9.0])], Some(&block([0.0; 3], [6.0, 6.0, 2.0]))).unwrap();
    let volume = grown_prism(2.0, |by| 27.0 + 24.0 * by + (1.25 * PI - 1.0) * by * by);
    assert_exact(&grown(&angle, 1.0), volume, 35);
}

#[test]
fn a_hole_narrows_or_closes() {
    for (radius, faces, genus) in [(1.5, 29, 1), (0.6, 28, 0)] {
        let (drill, plate) = (shapes::cylinder(radius, 9.0).unwrap(), shapes::cuboid([6.0, 6.0, 2.0]).unwrap());
        let result = grown(&combined(&[drill], Some(&plate)).unwrap(), 1.0);
        let area = |by: f64| 36.0 + 24.0 * by + PI * (by * by - (radius - by).max(0.0).powi(2));
        assert_exact(&result, grown_prism(2.0, area), faces);
        assert_eq!(result.genus().unwrap(), genus);
    }
}

#[test]
fn a_distance_that_is_no_length_is_refused() {
    for distance in [0.0, -1.0, f64::INFINITY] {
        assert!(grow(&block([0.0; 3], [1.0; 3]), distance, 1e-3, &Default::default()).unwrap_err().is_bad_input());
    }
}
