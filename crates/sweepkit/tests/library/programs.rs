//! Jobs with an NC program.

use std::f64::consts::PI;

use sweepkit::geometry::Point;
use sweepkit::mill::CrashKind;
use sweepkit::{InputError, Job, Mesh, shapes};

use crate::support::{assert_refused, assert_volume, job_with};

const BLOCK: &str = "[stock]\nbox = { from = [0, 0, -10], to = [60, 40, 0] }\n";
const WHOLE: f64 = 24_000.0;
const FLAT: &str = "1 = { flat_cutter = { diameter = 6, length = 30 } }\n";
const DRILL: &str = "T2 = { drill = { diameter = 4, length = 30 } }\n";

/// A slot across the block, 4 deep, and then a hole through it.
const SLOT_AND_HOLE: &str =
    "T1 M6\nG0 X-10 Y20 Z5\nG1 Z-4 F300\nG1 X30\nG1 X70\nG0 Z5\nT2 M6\nG0 X30 Y8 Z5\nG81 Z-14 R2\nG80\nM30\n";
const SLOT: f64 = 60.0 * 6.0 * 4.0;

fn job(program: &str, keys: &str, tools: &str) -> Result<Job, InputError> {
    let text = format!("{BLOCK}[program]\nfile = 'a.nc'\n{keys}\n[program.tools]\n{tools}");
    job_with(&text, &[("a.nc", program.as_bytes())])
}

fn two_tools(keys: &str) -> Result<Job, InputError> {
    job(SLOT_AND_HOLE, keys, &format!("{FLAT}{DRILL}"))
}

#[test]
fn the_stock_is_had_at_the_end_and_after_a_tool_or_a_line() {
    let outcome = assert_volume(two_tools(""), WHOLE - SLOT - 40.0 * PI, 0.001);
    assert!(!outcome.findings().has_fault());
    let distances = outcome.signed_distances(&[Point::new(30.0, 20.0, -3.0), Point::new(30.0, 20.0, -5.0)]).unwrap();
    assert!((distances[0] - 1.0).abs() < 0.01 && (distances[1] + 1.0).abs() < 0.01, "{distances:?}");
    assert_volume(two_tools("after_tool = 1"), WHOLE - SLOT, 0.001);
    assert_volume(two_tools("after_line = 7"), WHOLE - SLOT, 0.001);
    assert_volume(two_tools("after_line = 4"), WHOLE - SLOT / 2.0 - 18.0 * PI, 0.001);
}

#[test]
fn a_program_gives_step_with_the_exact_volume() {
    let (text, report) = two_tools("").unwrap().run().unwrap().to_step_with_report("slot").unwrap();
    assert!(text.starts_with("ISO-10303-21;"));
    assert!((report.removed_volume.unwrap() - (SLOT + 40.0 * PI)).abs() < 1e-3, "{report:?}");
    assert_eq!(report.faces, Some(11));
}

#[test]
fn a_tapered_ball_cuts_a_ball_and_a_cone() {
    let tool = "1 = { tapered_ball = { tip_diameter = 4, taper_degrees = 30, diameter = 20, length = 30 } }";
    // The cone leaves the ball at a height of 1, and its apex lies 2 below the tip.
    let cone = |height: f64| PI / 9.0 * (height + 2.0).powi(3);
    let removed = PI * (2.0 - 1.0 / 3.0) + cone(7.0) - cone(1.0);
    assert_volume(job("G0 X30 Y20 Z5\nG1 Z-7 F100\nM30", "", tool), WHOLE - removed, 0.0003);
}

#[test]
fn a_mesh_as_a_tool_cuts_what_it_fills_as_it_spins() {
    let plunge = "G0 X30 Y20 Z5\nG1 Z-7 F100\nM30";
    let text = format!(
        "{BLOCK}[program]\nfile = 'a.nc'\ntools.1 = {{ file = 'a.stl', place = [{{ translate = [0, 0, 10] }}] }}"
    );
    for (tool, removed) in [
        (shapes::cuboid([6.0, 8.0, 20.0]), 25.0 * PI * 7.0),
        (shapes::cone(0.0, 10.0, 20.0), 3.5 * 3.5 * PI * 7.0 / 3.0),
        (shapes::capsule(3.0, 20.0), 9.0 * PI * 4.0 + 18.0 * PI),
    ] {
        let mut stl = Vec::new();
        Mesh::of(&tool.unwrap(), 0.002).unwrap().write_stl(&mut stl).unwrap();
        assert_volume(job_with(&text, &[("a.stl", &stl), ("a.nc", plunge.as_bytes())]), WHOLE - removed, 0.0004);
    }
}

#[test]
fn a_result_is_the_stock_of_the_next_set_up() {
    let mut first = Vec::new();
    two_tools("after_tool = 1").unwrap().run().unwrap().mesh().unwrap().write_3mf(&mut first).unwrap();
    let turned = "place = [{ rotate = { axis = [1, 0, 0], center = [0, 20, -5], degrees = 180 } }]";
    let text = format!("[stock]\nfile = 'a.3mf'\n{turned}\n[program]\nfile = 'a.nc'\nafter_line = 6\ntools.{FLAT}");
    let second = job_with(&text, &[("a.3mf", &first), ("a.nc", SLOT_AND_HOLE.as_bytes())]);
    assert!(second.as_ref().unwrap().check_step().unwrap_err().message.contains("the stock is a mesh"));
    assert_volume(second, WHOLE - 2.0 * SLOT, 0.002);
}

#[test]
fn crashes_are_listed_in_order() {
    let tool = "1 = { flat_cutter = { diameter = 6, length = 5 }, holder = { diameter = 20, length = 30 } }";
    let program = "G0 X-20 Y10 Z5\nG0 Z-2\nG0 X80\nG0 Y30\nG1 Z-6 F100\nG1 X-20\nM30";
    let outcome = job(program, "", tool).unwrap().run().unwrap();
    let crashes = Vec::from_iter(outcome.findings().crashes.iter().map(|crash| (crash.line, crash.kind)));
    assert_eq!(crashes, [(3, CrashKind::Rapid), (6, CrashKind::Holder)]);
}

#[test]
fn a_design_may_be_a_mesh() {
    let mut stl = Vec::new();
    Mesh::of(&shapes::cuboid([60.0, 40.0, 7.0]).unwrap(), 0.01).unwrap().write_stl(&mut stl).unwrap();
    let design = "[design]\nfile = 'a.stl'\nplace = [{ translate = [30, 20, -6.5] }]";
    let text = format!("{BLOCK}[program]\nfile = 'a.nc'\nafter_line = 6\ntools.{FLAT}{design}");
    let outcome = job_with(&text, &[("a.stl", &stl), ("a.nc", SLOT_AND_HOLE.as_bytes())]).unwrap().run().unwrap();
    let found = outcome.findings();
    assert!((found.gouge.as_ref().unwrap().depth - 1.0).abs() <= 0.01, "{found:?}");
    assert!((found.excess.as_ref().unwrap().depth - 3.0).abs() <= 0.01, "{found:?}");
}

#[test]
fn the_walk_through_finds_its_gouge_and_none_once_it_is_put_right() {
    let [text, program] = ["toml", "nc"]
        .map(|kind| std::fs::read_to_string(crate::project_file(&format!("testdata/programs/plate.{kind}"))).unwrap());
    let found =
        |program: &str| job_with(&text, &[("plate.nc", program.as_bytes())]).unwrap().run().unwrap().findings().clone();
    let gouge = found(&program).gouge.unwrap();
    assert!((gouge.depth - 0.4).abs() <= 0.01 && [12, 13].contains(&gouge.line) && gouge.tool == 1, "{gouge:?}");
    let mended = found(&program.replace("Y30.4", "Y30"));
    assert!(!mended.has_fault() && mended.excess.is_none(), "{mended:?}");
}

#[test]
fn a_wrong_program_or_tool_is_refused_with_its_line() {
    assert_refused(job("G0 X0 Y0 Z5\nG1 X5 G123\n", "", FLAT), "a.nc: line 2: ");
    assert_refused(job("", "", ""), "the job has no tools");
    assert_refused(job("", "", &FLAT.replace("1 =", "mill =")), "line 7: a tool goes by its number");
    assert_refused(job("", "", &format!("{FLAT}T{FLAT}")), "tool 1 is listed twice");
    assert_refused(job("", "", &FLAT.replace("} }", "}, holder = { diameter = -1, length = 9 } }")), "line 7: ");
    assert_refused(job("", "", &format!("{FLAT}[solid]\nsphere.radius = 1")), "cannot have [solid]");
    assert_refused(two_tools("after_tool = 9"), "line 5: the program makes no move with tool 9");
    assert_refused(two_tools("after_line = 1"), "line 5: the program makes no move up to line 1");
}
