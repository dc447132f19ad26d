//! Text, expressions, loops and calls.

use sweepkit_nc::{Program, Setup};

use crate::{outline, read, read_with, setup, tip};

/// The X at the end of each move after the first.
fn stops(text: &str) -> Vec<f64> {
    read(&format!("G1 X0 Y0 Z0|{text}")).moves[1..].iter().map(|step| tip(step, 1.0).x).collect()
}

#[test]
fn text_is_read_however_it_is_typed_or_saved() {
    let clean = "G0 X1 Y2 Z3\nG1 X-0.5\n";
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [
        &b"\xef\xbb\xbfg00x1.y+2z3\r\ng01 x - .5\r\n"[..],
        b"%\r:12 (\xd8 6 (rough); 50%)\rN10 G0 X1 (a) Y2\tZ3;\r/N20 G1\xc2\xa0X-.5 ; X9 (\rM30\r%\r\x1a",
        b"% part\nO0001\n(sad :( )\nG5.1 Q1\nG0 G43 H1 X1 Y2 Z3 M8\nG187 P2 E.1\nG1 X-.5\n%\nG1 X9",
        &utf16,
    ] {
        assert_eq!(outline(&Program::read(bytes, &setup()).unwrap()), outline(&read(clean)));
    }
    let skipping = Setup { block_delete: true, ..setup() };
    assert_eq!(outline(&read_with("G0 X1 Y2 Z3|/X5|N3 /2 X6|G1 X-0.5", &skipping)), outline(&read(clean)));
}

#[test]
fn expressions_have_their_values() {
    for (expression, value) in [
        ("[1+2*3**2-8/4/2]", 18.0),
        ("[-7 MOD 3]", 2.0),
        ("[1 LT 2 AND 0.1*3 EQ 0.3 XOR 0]", 1.0),
        ("[ATAN[1]/[-1] + ATAN[1,1] + ATAN[1]]", 225.0),
        ("-[FIX[-2.5] + FUP[2.1] + ROUND[2.5]]", -3.0),
        ("[SIN[30] * SQRT[16] + LN[EXP[2]] + ACOS[0]]", 94.0),
        ("[##1 + #<Tool Size> + EXISTS[#<other>]]", 12.0),
    ] {
        let stop = stops(&format!("#1=2 #2=3+4 #<toolsize>=5|X{expression}"))[0];
        assert!((stop - value).abs() < 1e-12, "{expression} is {stop}");
    }
    assert_eq!(stops("#1=1|#1=2 X#1|X#1"), [1.0, 2.0]);
    assert_eq!(read("G0 X#510 Y0 Z0").notes, ["line 1: #510 has not been set, and is taken as 0"]);
}

#[test]
fn programs_of_fanuc_and_haas_loop_and_call() {
    for (text, expected) in [
        ("M98 P7 L2|M98 P20007|X9|M30|O7|G91 X1|G90 M99", &[1.0, 2.0, 3.0, 4.0, 9.0][..]),
        ("M97 P10 L2|X9|M30|N10 G91 X1|G90|M99", &[1.0, 2.0, 9.0]),
        ("#24=5|G65 P8 X3 A1|X#24|M30|O8|X[#24+#1]|M99", &[4.0, 5.0]),
        ("#1=0|WHILE [#1 LT 3] DO1|#1=#1+1|IF [#1 EQ 2] THEN #1=2.5|X#1|END1", &[1.0, 2.5, 3.5]),
        ("#1=0|N5 #1=#1+1|X#1|IF [#1 LT 2] GOTO 5|GOTO 9|X7|N9|X8", &[1.0, 2.0, 8.0]),
        ("M98 P7|X5|N6 X6|M99|X7|O7|X1|M99 P6", &[1.0, 6.0]),
    ] {
        assert_eq!(stops(text), expected, "{text}");
    }
}

#[test]
fn subroutines_recurse_and_keep_their_own_parameters() {
    let factorial =
        "o<f> sub|#<n>=#1|o1 if [#1 LE 1]|o<f> return [1]|o1 endif|o<f> call [#1-1]|o<f> endsub [#<n>*#<_value>]";
    assert_eq!(stops(&format!("{factorial}|#1=7|o<f> call [5]|X#<_value>|X#1")), [120.0, 7.0]);
}

#[test]
fn a_break_leaves_its_own_loop_alone() {
    let inner = "o2 do|G91 X1|o2 break|X50|o2 while [1]";
    assert_eq!(
        stops(&format!("o0 repeat [2]|#1=0|o1 do|#1=[#1+1]|{inner}|o1 while [#1 LT 2]|o0 endrepeat")),
        [1.0, 2.0, 3.0, 4.0]
    );
}
