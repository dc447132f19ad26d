//! Lines, arcs, offsets, cycles, and what is known of the tool's place.

use sweepkit_geometry::Vector;
use sweepkit_nc::Setup;

use crate::{HOME, assert_near, outline, read, read_with, setup, tip};

#[test]
fn arcs_follow_their_closed_forms() {
    let root = 50f64.sqrt();
    for (arc, middle) in [
        ("G3 X0 Y10 I-10", [root, root, 0.0]),
        ("G3 X0 Y10 R10", [root, root, 0.0]),
        ("G2 X0 Y10 R-10", [-root, -root, 0.0]),
        ("G2 I-10", [-10.0, 0.0, 0.0]),
        ("G90.1 G3 X-10 Z-6 I0 J0 P2", [0.0, -10.0, -3.0]),
        ("G18 G2 X0 Z10 I-10", [root, 0.0, root]),
        ("G19 G3 Y-20 X14 J-10", [12.0, -10.0, 10.0]),
        ("G3 X-10.02 I-10", [0.0, 10.01, 0.0]),
        ("G91 G2 X-20.01 R10", [-0.005, -10.005, 0.0]),
    ] {
        assert_near(tip(&read(&format!("G0 X10 Y0 Z0|{arc}")).moves[1], 0.5), middle);
    }
}

#[test]
fn no_move_is_made_up_from_a_place_that_is_not_known() {
    for (text, expected) in [
        ("G0 X1 Y2 Z3", "1,2,500 > 1,2,3"),
        ("G0 Z-1|X1 Y2|Z3", "1,2,-1 > 1,2,3"),
        ("G0 X1 Y2|Z600|Z3", "1,2,600 > 1,2,3"),
        ("G0 X1 Y2 Z3|G91 G28 Z0|G90 X5|X7 Z4", "1,2,500 > 1,2,3 > 1,2,500 | 7,2,500 > 7,2,4"),
        ("G0 X1 Y2 Z3|G28 Z9|G91 Z5", "1,2,500 > 1,2,3 > 1,2,9 > 1,2,500"),
        ("G0 X1 Y2 Z3|G53 Z-5|G53 X-300|Z4|X6|Y1", "1,2,500 > 1,2,3 > 1,2,500 | 6,2,4 > 6,1,4"),
        ("G0 X1 Y2 Z3|G30|X4 Y5 Z6", "1,2,500 > 1,2,3 > 1,2,500 | 4,5,500 > 4,5,6"),
        ("G0 X1 Y2 Z-3|T1 M6|X9|Z4", "1,2,500 > 1,2,-3 | 9,2,500 > 9,2,4"),
        ("G0 X1 Y2 Z3|T1 M6|G1 X5 Z0", "1,2,500 > 1,2,3 - 5,2,0"),
        ("G92 X0 Y0 Z1|G91 G1 Z-2", "0,0,1 - 0,0,-1"),
        ("G81 X1 Y2 Z-3 R1|X4", "1,2,500 > 1,2,1 - 1,2,-3 > 1,2,500 | 4,2,500 > 4,2,1 - 4,2,-3 > 4,2,500"),
    ] {
        let program = read(text);
        assert_eq!((outline(&program).as_str(), program.notes.len()), (expected, 0), "{text}");
    }
}

#[test]
fn a_cut_before_x_or_y_is_given_starts_from_zero_with_a_note() {
    let program = read("G0 X3 Z1|G1 Z-1");
    assert_eq!(outline(&program), "3,0,1 - 3,0,-1");
    assert_eq!(program.notes, ["line 2: Y is not known here, and is taken as 0"]);
}

#[test]
fn offsets_move_the_program_on_the_stock() {
    let offsets = [("g55", Vector::new(100.0, 0.0, 0.0)), ("G54.1 P2", Vector::new(0.0, 50.0, 0.0))];
    let setup = Setup { offsets: offsets.map(|(name, origin)| (name.to_owned(), origin)).into(), ..setup() };
    for (text, end, notes) in [
        ("G1 X0 Y0 Z0|G55 X1", [101.0, 0.0, 0.0], 0),
        ("G0 X0 Y0 Z0|G154 P2 Y1", [0.0, 51.0, 0.0], 0),
        ("G1 X0 Y0 Z0|G56 X1", [1.0, 0.0, 0.0], 1),
        ("G0 X0 Y0 Z0|G20 G52 X1|X1", [50.8, 0.0, 0.0], 0),
        ("G10 L2 P1 X-400 Z-300|G10 L2 P3 X-340 Z-300|G1 X0 Y0 Z0|G56 X1 Z2", [61.0, 0.0, 2.0], 0),
    ] {
        let program = read_with(text, &setup);
        assert_near(tip(program.moves.last().unwrap(), 1.0), end);
        assert_eq!(program.notes.len(), notes, "{text}");
    }
}

#[test]
fn cycles_take_the_words_of_fanuc_and_haas() {
    for (text, expected) in [
        ("G99 G81 Z-1 R1 L0|X2|G80|Z9", " > 2,0,5 > 2,0,1 - 2,0,-1 > 2,0,1 > 2,0,9"),
        ("G91 G99 G82 X1 Z-2 R-4 P500 K2", " > 1,0,5 > 1,0,1 - 1,0,-1 > 1,0,1 > 2,0,1 - 2,0,-1 > 2,0,1"),
        ("M29 S100|G98 G84 Z-1 R1 Q.5", " > 0,0,1 - 0,0,-1 - 0,0,1 > 0,0,5"),
        ("G73 Z-2 R1 I2 J.5 K1", " > 0,0,1 - 0,0,-1 > 0,0,-0.746 - 0,0,-2 > 0,0,5"),
        ("G88 Z-1 R1 P1|G4 X2.", " > 0,0,1 - 0,0,-1 > 0,0,5"),
    ] {
        assert_eq!(outline(&read(&format!("G0 X0 Y0 Z5|{text}"))), format!("0,0,500 > 0,0,5{expected}"), "{text}");
    }
}

#[test]
fn moves_know_their_line_and_tool() {
    let two = Setup::new([(3, 1.0), (7, 1.0)], HOME);
    let made = |text, setup| read_with(text, setup).moves.iter().map(|it| (it.line, it.tool)).collect::<Vec<_>>();
    assert_eq!(made("G0 X0 Y0 Z9|T3 M6|T7||G0 Z0|M06|G0 Z1|T0 M6|G0 Z5", &two), [(5, 3), (7, 7)]);
    assert_eq!(made("T3|G0 X0 Y0 Z0|T7|G0 Z1", &two), [(2, 3), (4, 7)]);
    assert_eq!(made("T9 M6|G0 X0 Y0 Z0", &setup()), [(2, 1)]);
}

#[test]
fn the_cutting_box_holds_the_feeds_alone() {
    let all = read("G0 X10 Y0|G1 Z0|G3 X0 Y-10 Z-3 I-10|G0 X99 Z50").cutting_box().unwrap();
    assert_near(all.min.coords, [-10.0, -10.0, -3.0]);
    assert_near(all.max.coords, [10.0, 10.0, 0.0]);
    let turned = read("G0 X0 Y0 Z10|G1 A360").cutting_box().unwrap();
    assert!((turned.max - turned.min - Vector::new(0.0, 20.0, 20.0)).norm() < 2e-3);
    assert_eq!(read("G0 X1 Y1 Z1").cutting_box(), None);
}
