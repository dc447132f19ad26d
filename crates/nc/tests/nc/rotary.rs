//! Tables and heads.

use sweepkit_geometry::{Aabb, Point, Vector};
use sweepkit_nc::{Machine, Setup, ToolSize};

use crate::{assert_near, read, read_with, setup, tip};

fn on(machine: &str) -> Setup {
    let tools = [(1, ToolSize { radius: 2.0, length: 30.0 })].into();
    Setup { machine: toml::from_str(machine).unwrap(), tools, ..setup() }
}

#[test]
fn by_default_a_turns_the_stock_about_x() {
    let moves = read("G0 X0 Y0 Z10|G1 X8 A180|A90 B0|G2 Y0 X12 I2").moves;
    assert_near(tip(&moves[1], 0.5), [4.0, 10.0, 0.0]);
    assert_near(moves[1].pose(0.5) * Vector::z(), [0.0, 1.0, 0.0]);
    assert_near(tip(&moves[3], 0.5), [10.0, 10.0, -2.0]);
    assert_near(tip(&read("G0 A90|X1 Y0 Z10").moves[0], 0.0), [1.0, 500.0, 0.0]);
}

#[test]
fn a_trunnion_carries_its_table() {
    let setup = on("table = [{ letter = 'A', center = [0, 0, -20] }, 'c']");
    let end = read_with("G0 X5 Y0 Z10|G1 A90 C90", &setup).moves[1].pose(1.0);
    assert_near(end.translation.vector, [30.0, -5.0, -20.0]);
    assert_near(end * Vector::z(), [1.0, 0.0, 0.0]);
}

#[test]
fn a_head_swings_the_tip_unless_the_tip_is_controlled() {
    let setup = on("head = [{ letter = 'B', center = [0, 0, 70] }]");
    let swung = read_with("G0 X0 Y0 Z0|G1 B90|G43.4 Y1|B0 X0 Z0|G49 Y2", &setup).moves;
    assert_near(tip(&swung[1], 1.0 / 3.0), [-50.0, 0.0, 100.0 - 7500f64.sqrt()]);
    assert_near(tip(&swung[2], 1.0), [-100.0, 1.0, 100.0]);
    assert_near(tip(&swung[3], 0.5), [-50.0, 1.0, 50.0]);
    assert_near(swung[3].pose(0.5) * Vector::z(), [0.5f64.sqrt(), 0.0, 0.5f64.sqrt()]);
    assert_near(tip(&swung[4], 1.0), [0.0, 2.0, 0.0]);
}

#[test]
fn under_tip_control_the_tip_goes_straight_in_the_stock_and_leaves_along_the_spindle() {
    let moves = read_with("G43.4 H1|G0 X0 Y0 Z0|G1 Y10 A90|G53 Z0", &on("table = ['A']")).moves;
    assert_near(tip(&moves[1], 0.3), [0.0, 3.0, 0.0]);
    assert_near(tip(&moves[2], 1.0), [0.0, 500.0, 0.0]);
}

#[test]
fn an_axis_may_be_reversed_and_take_the_short_way() {
    let text = "G0 X0 Y0 Z10 A350|G1 A10";
    assert_near(tip(&read(text).moves[1], 0.5), [0.0, 0.0, -10.0]);
    let short = read_with(text, &on("table = [{ letter = 'A', axis = [-2, 0, 0], shortest = true }]"));
    assert_near(tip(&short.moves[1], 0.5), [0.0, 0.0, 10.0]);
    assert!(tip(&short.moves[1], 1.0).y < 0.0);
}

#[test]
fn the_safe_height_clears_the_stock_at_any_angle() {
    let stock = Aabb { min: Point::new(10.0, 20.0, -5.0), max: Point::new(90.0, 60.0, 15.0) };
    let mut setup = on("table = [{ letter = 'A', center = [0, 0, -20] }, { letter = 'C', center = [-30, 0, 0] }]");
    setup.home = setup.machine.safe_height(&stock);
    for (a, c) in (0..24).flat_map(|a| (0..24).map(move |c| (15 * a, 15 * c))) {
        let start = read_with(&format!("G0 X0 Y0 Z0 A{a} C{c}"), &setup).moves[0].start.inverse();
        let corner = |bits: usize| Vector::from_fn(|axis, _| [stock.min, stock.max][bits >> axis & 1][axis]);
        assert!((0..8).all(|bits| (start * Point::from(corner(bits))).z < 0.0));
    }
}

#[test]
fn a_wrong_description_says_what_is_expected() {
    for (text, cause) in
        [("table = ['AC']", "\"A\", \"B\", \"C\" or"), ("head = [{ letter = 'B', pivot = 3 }]", "`center`")]
    {
        assert!(toml::from_str::<Machine>(text).unwrap_err().to_string().contains(cause));
    }
}
