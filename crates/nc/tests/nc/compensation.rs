//! G41 and G42, with a tool of radius 2.

use std::f64::consts::PI;

use sweepkit_nc::Way;

use crate::{assert_near, outline, read, tip};

#[test]
fn the_tool_rolls_round_outer_corners_and_stops_short_at_inner_ones() {
    let path = |start: &str| outline(&read(&format!("G0 X-5 Y0 Z0|{start} G1 X0|X10|Z-1|Y10|G40 X20")));
    assert_eq!(path("G41"), "-5,0,500 > -5,0,0 - 0,2,0 - 8,2,0 - 8,2,-1 - 8,10,-1 - 20,10,-1");
    assert_eq!(path("G42 D31"), "-5,0,500 > -5,0,0 - 0,-2,0 - 10,-2,0 - 10,-2,-1 - 12,0,-1 - 12,10,-1 - 20,10,-1");
    assert_eq!(path("G41.1 D4"), path("G41"));
    assert_eq!(path("G41 D0"), path(""));
}

#[test]
fn a_circle_keeps_its_centre_and_a_path_that_doubles_back_is_rounded() {
    let bore = read("G0 X10 Y-5 Z0|G41 G1 Y0|G3 I-10 Z-4 P2|G40 G1 X0");
    assert_near(tip(&bore.moves[2], 0.25), [-8.0, 0.0, -1.0]);
    assert!(matches!(bore.moves[2].way, Way::Arc { radians, .. } if (radians - 4.0 * PI).abs() < 1e-12));
    assert_near(tip(&read("G0 X0 Y0 Z0|G41 G1 X10|X0").moves[2], 0.5), [12.0, 0.0, 0.0]);
}

#[test]
fn compensation_can_start_above_the_stock_and_end_with_a_retract() {
    let program = read("G0 X-5 Y0|G41 X0|G1 Z-1|X10|G40|G91 G28 Z0");
    assert_eq!(outline(&program), "0,2,500 - 0,2,-1 - 10,2,-1 > 10,2,500");
}

#[test]
fn arcs_that_are_tangent_but_for_rounding_keep_the_radius_from_the_path() {
    for seed in 0..200 {
        // A circle of radius 7 in pieces, written to three decimals.
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut text, mut angle) = ("G0 X7 Y-5 Z0|G41 G1 Y0".to_owned(), 0f64);
        for _ in 0..20 {
            let (i, j) = (-7.0 * angle.cos(), -7.0 * angle.sin());
            angle += 0.01 + random.f64();
            let (x, y) = (7.0 * angle.cos(), 7.0 * angle.sin());
            text += &format!("|G3 X{x:.3} Y{y:.3} I{:.3} J{:.3}", i + 1e-3 * random.f64(), j);
        }
        let moves = &read(&text).moves[2..];
        let turned: f64 =
            moves.iter().map(|it| if let Way::Arc { radians, .. } = it.way { radians } else { 0.0 }).sum();
        assert!((turned - angle).abs() < 0.02, "seed {seed}");
        assert!(moves.iter().all(|step| (tip(step, 0.5).norm() - 5.0).abs() < 3e-3), "seed {seed}");
    }
}
