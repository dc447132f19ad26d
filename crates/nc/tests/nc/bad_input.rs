//! What is refused, and with which line.

use sweepkit_geometry::Vector;
use sweepkit_nc::{Program, Setup};

use crate::{HOME, setup};

#[test]
fn a_fault_is_refused_with_its_line() {
    let setup = Setup::new([(1, 2.0), (2, 2.0)], HOME);
    for (text, line, cause) in [
        ("G68 X0 Y0 R30", 3, "G68 is not supported"),
        ("G5.1 X1 I1 J1", 3, "G5.1 is not supported"),
        ("M21", 3, "M21 is not supported"),
        ("G1 X5 R2", 3, "`R2` has no meaning"),
        ("G1 U5", 3, "`U5` has no meaning"),
        ("G1 X1e3", 3, "`E3` has no meaning"),
        ("G1 X5 ,C1", 3, "`,C1` is not understood"),
        ("G1 X5,5", 3, "the decimal mark is a point"),
        ("G1 X1.2.3", 3, "`1.2.3` is not a number"),
        ("G1 X−5", 3, "'−' is not G-code"),
        ("G1 X1 X2", 3, "X is given twice"),
        ("G1 X1 (open", 3, "not closed"),
        ("G90 G91", 3, "G91 contradicts"),
        ("G1 B5", 3, "no B axis"),
        ("G1 X2000000", 3, "past the limits"),
        ("G2 X10 I4", 3, "4.0000 mm at its start but 6.0000 mm at its end"),
        ("G2 X10 R4", 3, "too small"),
        ("G2 R4", 3, "cannot end where it starts"),
        ("G2 X10", 3, "needs either R"),
        ("G2 X10 I5 K1", 3, "K is not in the plane"),
        ("T5|M6", 4, "tool 5 is not listed; the tools are 1, 2"),
        ("T0 M6|G1 X1", 4, "no tool is in the spindle"),
        ("G28|G91 G1 Z-1", 4, "height, which is not known"),
        ("G81 Z-1", 3, "needs R"),
        ("G83 Z-1 R1", 3, "need Q"),
        ("G81 Z2 R1", 3, "below the bottom"),
        ("G41 G1 X10|Y1|X0", 4, "does not fit the corner"),
        ("G41 G1 X10|G3 Y2 J1", 4, "does not fit this arc"),
        ("G41 G1 X10|G40 G3 Y8 J4", 4, "must be straight"),
        ("G41 G1 X10|T2 M6", 4, "give G40 first"),
        ("G10 L1 P1 R2", 3, "only with L2 and L20"),
        ("X[1/0]", 3, "no finite value"),
        ("X#<depth>", 3, "`DEPTH` has not been set"),
        ("X#5041", 3, "state of the machine"),
        ("#5221=4", 3, "cannot be set"),
        (&format!("X{}1", "[".repeat(100_000)), 3, "nests more than 64"),
        ("M98 P9", 3, "O9 is not in this file"),
        ("M98 P9|M30|O9", 3, "has no M99"),
        ("GOTO 4", 3, "no line N4"),
        ("o1 while [1]", 3, "never closed"),
        ("o1 if [1]|o2 endif", 4, "does not match"),
        ("o1 sub|o1 call|o1 endsub|o1 call", 4, "calls nest more than 64"),
        ("o1 while [1]|o1 endwhile", 4, "more than 2000 turns"),
        (&format!("N1 X[{}1]|GOTO 1", "1+".repeat(1000)), 3, "more than 200000 characters"),
        ("G83 Z-9 R1 Q0.0000001", 3, "more than 10000 moves"),
    ] {
        let bytes = format!("T1 M6|G0 X0 Y0 Z0|{text}").replace('|', "\n").into_bytes();
        let error = Program::read_within(&bytes, &setup, 10_000).expect_err(text);
        assert!(error.line == Some(line) && error.message.contains(cause), "{error}");
    }
}

#[test]
fn a_file_that_does_nothing_does_not_pass_unremarked() {
    assert_eq!(Program::read(b" (empty)\n", &setup()).unwrap_err().to_string(), "line 1: the file holds no G-code");
    assert_eq!(
        Program::read(b"G0 X1\nM30", &setup()).unwrap().notes,
        ["line 2: the program ends, and has made no move"]
    );
}

#[test]
fn a_wrong_setup_is_refused_without_a_line() {
    let on = |machine| Setup { machine: toml::from_str(machine).unwrap(), ..setup() };
    for (setup, cause) in [
        (Setup::default(), "no tool is listed"),
        (Setup::new([(4, -1.0)], HOME), "of tool 4"),
        (Setup { offsets: [("G60".into(), Vector::zeros())].into(), ..setup() }, "`G60` is no work offset"),
        (on("table = ['X']"), "A, B or C"),
        (on("table = ['A']\nhead = ['a']"), "twice"),
        (on("head = [{ letter = 'B', axis = [0, 0, 0] }]"), "needs a direction"),
    ] {
        let error = Program::read(b"M2", &setup).unwrap_err();
        assert!(error.line.is_none() && error.message.contains(cause), "{error}");
    }
}
