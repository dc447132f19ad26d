use sweepkit_mill::{CrashKind, Cutter, Workpiece};

use crate::support::*;

fn crashes(cutter: Cutter, program: &str) -> Vec<(u32, CrashKind)> {
    cut(&plate(), cutter, program).crashes().unwrap().iter().map(|crash| (crash.line, crash.kind)).collect()
}

#[test]
fn a_rapid_crashes_only_into_what_is_there_at_that_moment() {
    let slot = "G0 X-10 Y15 Z5\nG1 Z-3 F100\nX30\n";
    for cutter in [flat(6.0), ball(6.0)] {
        assert_eq!(crashes(cutter.clone(), &format!("{slot}G0 X5\nZ5\n")), []);
        assert_eq!(crashes(cutter.clone(), &format!("{slot}G0 X30.1\nG1 X50\n")), [(4, CrashKind::Rapid)]);
        assert_eq!(crashes(cutter, &format!("{slot}G0 X5 Z-3.1\n")), [(4, CrashKind::Rapid)]);
    }
}

#[test]
fn a_rapid_finds_a_thin_rib_and_passes_a_seam() {
    let passes = |y: f64| format!("G0 X-10 Y10 Z5\nG1 Z-3 F100\nX50\nY{y}\nX-10\nG0 X20 Y10 Z-2\n");
    let across = |y: f64| crashes(flat(6.0), &passes(y).replace("G0 X20 Y10 Z-2", "X20\nG0 Y10"));
    assert_eq!(across(16.0), []);
    assert_eq!(across(16.1), [(7, CrashKind::Rapid)]);
}

#[test]
fn a_holder_crashes_where_the_cutter_is_too_short() {
    let tool =
        |diameter| revolved(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0], [0.0, 4.0]]).unwrap().with_holder(diameter, 30.0);
    let plunge = |depth: f64| format!("G0 X20 Y15 Z5\nG1 Z-{depth} F100\nG0 Z5\n");
    assert_eq!(crashes(tool(20.0).unwrap(), &plunge(4.0)), []);
    assert_eq!(crashes(tool(20.0).unwrap(), &plunge(4.1))[0], (2, CrashKind::Holder));
    assert_eq!(crashes(tool(6.0).unwrap(), &plunge(9.0)), []);
    assert_eq!(crashes(tool(6.0).unwrap(), "G0 X-10 Y15 Z5\nG1 Z-5 F100\nX20\n"), [(3, CrashKind::Holder)]);
}

#[test]
fn a_holder_that_circles_a_corner_of_the_stock_does_not_cut_across_it() {
    let tool = revolved(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]]).unwrap().with_holder(4.0, 30.0).unwrap();
    assert_eq!(crashes(tool, "G0 X47.5 Y15 Z5\nG1 Z-8 F100\nG3 I-27.5\n"), []);
}

#[test]
fn gouge_and_excess_have_their_depths_and_the_gouge_its_line() {
    let design = Workpiece::of(&block([0.0, 0.0, -10.0], [40.0, 30.0, -2.0]), TOLERANCE).unwrap();
    let faced = "G0 X-30 Y15 Z5\nG1 Z-2 F100\nX70\n";
    assert_eq!(cut(&plate(), flat(40.0), faced).compare(&design), Default::default());
    let dipped = "G0 X-10 Y15 Z5\nG1 Z-2 F100\nX20\nZ-2.4\nZ-2\nX50\n";
    let comparison = cut(&plate(), ball(6.0), dipped).compare(&design);
    let (gouge, excess) = (comparison.gouge.unwrap(), comparison.excess.unwrap());
    assert!(
        (gouge.depth - 0.4).abs() < TOLERANCE && gouge.line == 4 && (gouge.point.x - 20.0).abs() < 0.3,
        "{gouge:?}"
    );
    assert!((excess.depth - 2.0).abs() < TOLERANCE && excess.point.z.abs() < TOLERANCE, "{excess:?}");
}
