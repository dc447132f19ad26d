//! Runs the commands and the jobs that the docs and the help show. Rustdoc runs their Rust, and pytest their Python.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sweepkit::{Job, Mesh, shapes};
use tempfile::TempDir;
use toml::Table;

/// What stands for the files that the docs leave to the reader.
const STAND_INS: [(&str, &str); 11] = [
    ("PART.step", "solids/bracket.step"),
    ("part.step", "solids/block.step"),
    ("capsule.step", "solids/capsule.step"),
    ("gripper.step", "solids/block.step"),
    ("dovetail.step", "solids/t-slot-cutter.step"),
    ("poses.csv", "paths/reach.csv"),
    ("arm.toml", "envelopes/arm.toml"),
    ("arm.urdf", "envelopes/arm.urdf"),
    ("arm.csv", "envelopes/arm.csv"),
    ("hand.obj", "envelopes/hand.obj"),
    ("gear.toml", "cuts/gear.toml"),
];
const PROGRAM: &str = "T1 M6\nG0 X10 Y10 Z5\nG1 Z-3 F200\nG1 X50\nG0 Z5\nM30\n";
const SWEEP: &str = "solid.sphere = { radius = 5 }\nmotion = [{ translate = ['20 * t', 0, 0] }]\n";
const CUT: &str = "file = 'part.nc'\ntools.1.flat_cutter = { diameter = 6, length = 20 }\n";

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The text of each block of the README and the docs that is in one of some languages.
fn blocks(languages: &[&str]) -> Vec<String> {
    let pages = entries(project().join("docs")).filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    let text = String::from_iter(pages.chain([project().join("README.md")]).map(|at| fs::read_to_string(at).unwrap()));
    let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.filter(|(language, _)| languages.contains(language)).map(|(_, block)| block.to_owned()).collect()
}

/// A folder with a copy of `testdata`, and the stand-ins beside it and among its jobs.
fn checkout() -> TempDir {
    let (top, testdata) = (tempfile::tempdir().unwrap(), project().join("testdata"));
    for file in entries(testdata.clone()).flat_map(entries) {
        let copy = top.path().join(file.strip_prefix(project()).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(file, copy).unwrap();
    }
    let cube = Mesh::of(&shapes::cuboid([9.0; 3]).unwrap(), 0.1).unwrap();
    for folder in [top.path().to_owned(), top.path().join("testdata/jobs")] {
        let create = |name: &str| fs::File::create(folder.join(name)).unwrap();
        STAND_INS.iter().for_each(|(name, file)| _ = fs::copy(testdata.join(file), folder.join(name)).unwrap());
        for (name, text) in [("part.nc", PROGRAM), ("JOB.toml", SWEEP), ("job.toml", SWEEP)] {
            fs::write(folder.join(name), text).unwrap();
        }
        ["PART.stl", "fence.stl"].into_iter().for_each(|name| cube.write_stl(create(name)).unwrap());
        cube.write_3mf(create("first-side.3mf")).unwrap();
    }
    top
}

/// The status of a line that begins with `sweepkit`, and all that it printed. A comment or a redirection is left out.
fn run(line: &str, folder: &Path) -> (i32, String) {
    let words = line.split_whitespace().skip(1).take_while(|word| !["#", ">"].contains(word));
    let output = Command::new(env!("CARGO_BIN_EXE_sweepkit")).current_dir(folder).args(words).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn assert_runs(line: &str, folder: &Path) -> String {
    let (status, printed) = run(line, folder);
    assert_eq!(status, 0, "{line}\n{printed}");
    printed
}

/// Runs a job, with what it lacks taken from the least one of its kind.
#[track_caller]
fn assert_solved(text: &str, top: &Path) {
    let mut job: Table = text.parse().unwrap();
    let has_bodies = job.contains_key("body") || job.contains_key("robot");
    let (table, least) = match job.get_mut("program") {
        Some(program) => (program.as_table_mut().unwrap(), CUT),
        None => (&mut job, if has_bodies { "" } else { SWEEP }),
    };
    least.parse::<Table>().unwrap().into_iter().for_each(|(key, value)| _ = table.entry(key).or_insert(value));
    let job = Job::parse(&job.to_string(), top.join("testdata/jobs/shown.toml"));
    let outcome = job.unwrap_or_else(|error| panic!("{text}\n{error}")).run();
    assert!(outcome.unwrap_or_else(|error| panic!("{text}\n{error}")).report().volume > 0.0, "{text}");
}

#[test]
fn every_command_runs() {
    let (top, script) = (checkout(), fs::read_to_string(project().join(".ci/run")).unwrap());
    for block in blocks(&["sh"]) {
        let mut folder = top.path().to_owned();
        for line in block.lines().map(|line| line.split('#').next().unwrap().trim()) {
            match line.split_once(' ').unwrap() {
                ("cd", below) => folder.push(below),
                ("sweepkit", _) => _ = assert_runs(line, &folder),
                _ => assert!(script.contains(line), "CI does not run `{line}`"),
            }
        }
    }
}

#[test]
fn the_walk_through_prints_what_it_shows() {
    let (top, [block]) = (checkout(), &blocks(&["console"])[..]) else { panic!("only one is expected") };
    let line = block.lines().next().unwrap();
    let (status, printed) = run(&line[2..], &top.path().join("testdata/programs"));
    assert_eq!(*block, format!("{line}\n{printed}$ echo $?\n{status}\n"));
}

#[test]
fn every_job_is_solved() {
    let (top, jobs) = (checkout(), blocks(&["toml"]));
    assert!(jobs.len() > 10);
    jobs.iter().filter(|text| !text.starts_with("[dependencies]")).for_each(|text| assert_solved(text, top.path()));
}

#[test]
fn the_examples_of_the_help_run() {
    let top = checkout();
    let [main, sweep, cut] =
        ["", "sweep", "cut"].map(|verb| assert_runs(&format!("sweepkit {verb} --help"), top.path()));
    let lines = Vec::from_iter(main.lines().chain(cut.lines()).filter(|line| line.starts_with("  sweepkit ")));
    assert!(lines.len() > 5);
    lines.iter().for_each(|line| _ = assert_runs(line, top.path()));
    assert_solved(&sweep[sweep.find("[solid]").unwrap()..], top.path());
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = assert_runs(&format!("sweepkit completions {shell}"), &project());
        assert!(["inspect", "after-tool", "obstacles-only"].iter().all(|word| script.contains(word)), "{shell}");
    }
}
