//! The command, run as a user runs it.

use std::f64::consts::PI;
use std::fs;
use std::process::Command;

use tempfile::TempDir;

const JOB: &str = "[solid]\nsphere = { radius = 10 }\n[[motion]]\ntranslate = [\"30 * t\", \"40 * t\", 0]\n";
const VOLUME: f64 = PI * (4000.0 / 3.0 + 5000.0);

/// A folder that holds `job.toml`.
struct Folder(TempDir);

impl Folder {
    fn with(job: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("job.toml", job);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn report(&self, name: &str) -> sweepkit::Report<Option<usize>> {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// Runs the command, checks its exit status and returns all that it printed.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        self.run_on(2, arguments, status)
    }

    #[track_caller]
    fn run_on(&self, threads: usize, arguments: &str, status: i32) -> String {
        let (ended, printed) = self.attempt(threads, arguments);
        assert_eq!(ended, Some(status), "{printed}");
        printed
    }

    fn attempt(&self, threads: usize, arguments: &str) -> (Option<i32>, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sweepkit"));
        command.current_dir(self.0.path()).env("RAYON_NUM_THREADS", threads.to_string());
        let output = command.args(arguments.split(' ')).output().unwrap();
        (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }
}

#[test]
fn a_sweep_writes_every_format_and_a_report() {
    let folder = Folder::with(JOB);
    folder.run("sweep job.toml -o a.stl -o a.STEP -o a.stp -o a.obj -o a.glb -o a.3mf --report a.json", 0);
    let report: serde_json::Value = serde_json::from_slice(&folder.read("a.json")).unwrap();
    assert!((report["volume"].as_f64().unwrap() / VOLUME - 1.0).abs() < 1e-7);
    assert!((report["area"].as_f64().unwrap() / (1400.0 * PI) - 1.0).abs() < 1e-7);
    assert_eq!((report["faces"].as_u64(), report["simple"].as_bool()), (Some(3), Some(true)));

    let stl = folder.read("a.stl");
    assert_eq!(stl.len(), 84 + 50 * u32::from_le_bytes(stl[80..84].try_into().unwrap()) as usize);
    assert!(folder.read("a.glb").starts_with(b"glTF") && folder.read("a.3mf").starts_with(b"PK"));
    assert_eq!(folder.read("a.STEP"), folder.read("a.stp"));
    let solid = sweepkit::read_solid(folder.0.path().join("a.stp")).unwrap();
    assert!((solid.mass_properties().unwrap().volume / VOLUME - 1.0).abs() < 1e-4);
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&JOB.replace("40 * t", "9 * t^2"));
    folder.run_on(1, "sweep job.toml -o a.stl -o a.step -o a.html --report a.json", 0);
    folder.run_on(3, "sweep job.toml -o b.stl -o b.step -o b.html --report b.json", 0);
    for kind in ["stl", "step", "html", "json"] {
        assert!(folder.read(&format!("a.{kind}")) == folder.read(&format!("b.{kind}")), "{kind}");
    }
}

#[test]
fn the_untrimmed_envelope_is_written_only_as_a_mesh() {
    let folder = Folder::with(JOB);
    assert!(folder.run("sweep job.toml --untrimmed -o a.stl", 0).contains("untrimmed"));
    assert!(folder.read("a.stl").len() > 1000);
    assert!(folder.run("sweep job.toml --untrimmed -o a.step", 2).contains("is no solid"));
    assert!(folder.run("sweep job.toml --untrimmed -o a.html", 2).contains("is no solid"));
}

#[test]
fn a_failed_run_leaves_the_folder_as_it_was() {
    let folder = Folder::with(JOB);
    folder.write("a.stl", "earlier");
    folder.write("fine.toml", format!("mesh_tolerance = 1e-6\n{JOB}"));
    folder.write("far.toml", JOB.replace(", 0]", ", 1e6]"));
    folder.write("still.toml", JOB.replace(" * t", ""));
    for (arguments, expected) in [
        ("sweep absent.toml -o a.stl", "error: absent.toml: there is no such file"),
        ("sweep still.toml -o a.stl", "error: still.toml: line 3: nothing in the motion depends on t"),
        ("sweep fine.toml -o a.stl", "error: fine.toml: line 1: a `mesh_tolerance` of 1e-6"),
        ("sweep far.toml -o a.stl", "a.stl: STL has single precision"),
        ("sweep job.toml -o a.stl -o a.ply", "a.ply: the extension chooses the format"),
        ("sweep job.toml -o a.stl -o absent/a.step", "the folder does not exist"),
        ("sweep job.toml -o a.stl -o ./a.stl", "named twice"),
        ("sweep job.toml -o a.stl --report .", "this is a folder"),
        ("sweep job.toml -o a.stl --report job.toml", "this is an input of the job"),
        (&format!("sweep job.toml -o a.stl --report {}", "a".repeat(300)), "cannot be written"),
    ] {
        let printed = folder.run(arguments, 2);
        assert!(printed.contains(expected), "{printed}");
        assert_eq!(folder.read("a.stl"), b"earlier");
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 5);
    }
}

#[test]
fn inspect_describes_a_solid_and_refuses_a_cut_off_file() {
    let (folder, step) = (Folder::with(JOB), include_bytes!("../../../testdata/solids/bull-mill.step"));
    folder.write("mill.step", step);
    folder.write("cut.step", &step[..step.len() / 2]);
    let printed = folder.run("inspect mill.step", 0);
    let volume = PI * (36.0 * 28.0 + 32.0 + 8.0 * PI + 16.0 / 3.0);
    for expected in ["1 solid", "millimetre", "1 cylinder, 2 plane, 1 torus", "(1 sharp)", &format!("{volume:.3} mm³")]
    {
        assert!(printed.contains(expected), "{expected}: {printed}");
    }
    assert!(folder.run("inspect cut.step", 2).contains("error: cut.step: "));
}

#[test]
fn a_result_written_as_step_is_swept_again() {
    let folder = Folder::with(JOB);
    folder.run("sweep job.toml -o capsule.step", 0);
    folder.write("again.toml", "[solid]\nfile = \"capsule.step\"\n[[motion]]\ntranslate = [0, 0, \"25 * t\"]\n");
    folder.run("sweep again.toml -o again.step --report again.json", 0);
    let report: serde_json::Value = serde_json::from_slice(&folder.read("again.json")).unwrap();
    let volume = VOLUME + 25.0 * (100.0 * PI + 20.0 * 50.0);
    assert!((report["volume"].as_f64().unwrap() / volume - 1.0).abs() < 1e-7);
}

/// No valid job is unsolvable by design, so this one has a solid far thinner than its tolerance.
#[test]
fn a_hard_job_is_right_or_ends_with_status_3_and_a_place() {
    let folder = Folder::with("solid.box.size = [100, 1e-5, 1e-5]\n[[motion]]\ntranslate = ['40 * t', '10 * t^2', 0]");
    folder.write("a.stl", "earlier");
    let (status, printed) = folder.attempt(2, "sweep job.toml -o a.stl --report a.json");
    if status == Some(0) {
        assert!((folder.report("a.json").volume / (100.0 * 10.0 * 1e-5) - 1.0).abs() < 1e-3);
    } else {
        assert!(status == Some(3) && printed.starts_with("error: ") && printed.contains("near ("), "{printed}");
        assert_eq!(folder.read("a.stl"), b"earlier");
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 2);
    }
}

#[test]
fn gaps_in_the_input_are_reported_when_they_pass_the_tolerance() {
    let job = JOB.replace("sphere = { radius = 10 }", "file = 'mill.step'");
    let (folder, step) = (Folder::with(&job), include_str!("../../../testdata/solids/flat-mill.step"));
    let widen = |line: &str| line.replace(",5.)", if line.contains("CYLINDRICAL_SURFACE") { ",5.01)" } else { ",5.)" });
    folder.write("mill.step", step.lines().map(widen).collect::<String>());
    assert!(folder.run("sweep job.toml -o a.stl --report a.json", 0).contains("gaps of up to 1.0e-2 mm"));
    let report = folder.report("a.json");
    assert!((report.input_accuracy.unwrap() - 0.01).abs() < 1e-9);
    assert!((report.volume - 30.0 * (25.0 * PI + 500.0)).abs() < 0.01 * report.area);

    folder.write("job.toml", format!("tolerance = 0.02\n{job}"));
    assert!(!folder.run("sweep job.toml --report a.json", 0).contains("gaps"));
    assert_eq!(folder.report("a.json").input_accuracy, None);
}

#[test]
fn several_solids_move_as_one_unless_one_is_chosen() {
    let job = |choice: &str| JOB.replace("sphere = { radius = 10 }", &format!("file = 'BALLS.STP'\n{choice}"));
    let folder = Folder::with(&job(""));
    folder.write("BALLS.STP", include_bytes!("../../../testdata/assemblies/two-balls.step"));
    assert!(folder.run("sweep job.toml --report a.json", 0).contains("all 2 solids of BALLS.STP"));
    assert!(folder.report("a.json").volume > 1.01 * VOLUME);
    for choice in ["name = 'large'", "index = 1"] {
        folder.write("job.toml", job(choice));
        folder.run("sweep job.toml --report a.json", 0);
        assert!((folder.report("a.json").volume / VOLUME - 1.0).abs() < 1e-4);
    }
}

#[cfg(unix)]
#[test]
fn an_output_is_written_through_links_to_a_file_that_does_not_exist_yet() {
    let folder = Folder::with(JOB);
    let path = |name: &str| folder.0.path().join(name);
    fs::create_dir(path("sub")).unwrap();
    for (link, to) in [("a.json", "sub/b.json"), ("sub/b.json", "c.json"), ("lost.stl", "no/a.stl"), ("o.stl", "o.stl")]
    {
        std::os::unix::fs::symlink(to, path(link)).unwrap();
    }
    folder.run("sweep job.toml --report a.json", 0);
    assert!(path("a.json").is_symlink() && path("sub/b.json").is_symlink());
    assert!((folder.report("sub/c.json").volume / VOLUME - 1.0).abs() < 1e-4);
    assert!(folder.run("sweep job.toml -o lost.stl", 2).contains("the folder does not exist"));
    assert!(folder.run("sweep job.toml -o o.stl", 2).contains("cannot be written"));
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_no_temporary_file_and_one_that_is_ignored_stays_so() {
    use std::os::unix::process::ExitStatusExt;
    use std::time::{Duration, Instant};

    // A command that is started in the background ignores Ctrl-C, and so may this test.
    let hears_ctrl_c = !Command::new("sh").args(["-c", "kill -INT $$"]).status().unwrap().success();
    let cases = [
        ("", "TERM", Some(libc::SIGTERM)),
        ("", "INT", hears_ctrl_c.then_some(libc::SIGINT)),
        ("trap '' HUP;", "HUP", None),
    ];
    for (prelude, signal, ending) in cases {
        let folder = Folder::with(JOB);
        folder.write("a.stl", "earlier");
        let in_folder =
            |script: &str| Command::new("sh").args(["-c", script]).current_dir(folder.0.path()).spawn().unwrap();
        let files = || fs::read_dir(folder.0.path()).unwrap().count();
        // With no reader at the pipe, the command waits while its mesh is complete and not yet in place.
        in_folder("mkfifo pipe").wait().unwrap();
        let command = env!("CARGO_BIN_EXE_sweepkit");
        let mut child = in_folder(&format!("{prelude} exec '{command}' sweep job.toml -o a.stl --report pipe"));
        let started = Instant::now();
        while files() < 4 {
            assert!(started.elapsed() < Duration::from_secs(60), "no temporary file came");
            std::thread::sleep(Duration::from_millis(10));
        }
        in_folder(&format!("kill -{signal} {}", child.id())).wait().unwrap();
        if ending.is_none() {
            assert!(!folder.read("pipe").is_empty());
        }
        assert_eq!(child.wait().unwrap().signal(), ending);
        assert_eq!((files(), folder.read("a.stl") == b"earlier"), (3, ending.is_some()));
    }
}

#[test]
fn a_cut_is_written_as_a_mesh_a_page_and_step() {
    let folder = Folder::with(&format!("{JOB}[stock]\nbox = {{ from = [-20, -20, -20], to = [60, 60, 0] }}"));
    folder.run("sweep job.toml -o a.stl -o a.html --report a.json", 0);
    assert!((folder.report("a.json").removed_volume.unwrap() / VOLUME - 0.5).abs() < 1e-3);
    folder.run("sweep job.toml -o a.step --report a.json", 0);
    assert!((folder.report("a.json").removed_volume.unwrap() / VOLUME - 0.5).abs() < 1e-6);
    folder.write("job.toml", format!("{JOB}[stock]\nbox = {{ from = [0, 0, 20], to = [9, 9, 29] }}"));
    assert!(folder.run("sweep job.toml -o a.stl", 0).contains("misses the stock"));
}

#[test]
fn a_mesh_is_described_and_swept_and_gives_no_step() {
    let folder = Folder::with(&JOB.replace("sphere = { radius = 10 }", "file = 'HAND.OBJ'"));
    folder.write("HAND.OBJ", include_str!("../../../testdata/envelopes/hand.obj").replace("f 4 3 2 1", ""));
    let printed = folder.run("inspect HAND.OBJ", 0);
    for part in ["triangles 10", "50 × 90 × 70 mm", "closed 1 hole of 1600.000 mm²"] {
        assert!(printed.contains(part), "{printed}");
    }
    assert!(folder.run("sweep job.toml -o a.stl -o a.html", 0).contains("note: HAND.OBJ was mended: closed 1 hole"));
    assert!(folder.run("sweep job.toml -o a.step", 2).contains("STEP needs exact faces, but body 0 is a mesh"));
}

#[test]
fn a_contact_fails_only_when_asked_to_and_needs_no_sweep() {
    let folder = Folder::with(&format!("{JOB}[obstacles]\nwall.box = {{ from = [25, -99, -99], to = [26, 99, 99] }}"));
    assert!(folder.run("sweep job.toml", 0).contains("contact: body 0 meets wall at t = 0."));
    folder.run("sweep job.toml --fail-on-fault -o a.stl", 4);
    assert!(!folder.read("a.stl").is_empty());
    folder.run("sweep job.toml --obstacles-only --fail-on-fault --report a.json", 4);
    let report: serde_json::Value = serde_json::from_slice(&folder.read("a.json")).unwrap();
    assert!(report["volume"].is_null() && (report["obstacles"][0]["time"].as_f64().unwrap() - 0.5).abs() < 1e-3);
}

#[test]
fn a_program_is_cut_from_short_forms() {
    let folder = Folder::with("");
    folder.write("slot.nc", "T1 M6\nG0 X-10 Y20 Z5\nG1 Z-4 F300\nG1 X70\nG0 Z5\nM30\n");
    for stock in ["60x40x10", "0,0,-10:60,40,0"] {
        folder.run(&format!("cut slot.nc --stock {stock} --tool flat:6 --report a.json -o a.html --fail-on-fault"), 0);
        assert!((folder.report("a.json").volume - (24_000.0 - 60.0 * 6.0 * 4.0)).abs() < 5.0);
    }
    folder.write("job.toml", folder.run("cut slot.nc -s 60x40x10 -t 1=flat:6,length=3,holder=20x30 --print-job", 0));
    assert!(folder.run("sweep job.toml --fail-on-fault", 4).contains("crash: line 4, tool 1: the holder"));
    assert!(
        folder.run("cut slot.nc -t ball:6", 0).contains("from (-14.000, 16.000, -5.000) to (74.000, 24.000, 0.000)")
    );
    for (arguments, expected) in [
        ("slot.nc -t flat", "flat:DIAMETER"),
        ("slot.nc -t flat:6,35", "decimals take a point"),
        ("slot.nc -t flat:-6", "diameter"),
        ("slot.nc -t flat:6 -t ball:6", "give each its number"),
        ("slot.nc -t 2=flat:6 -t 3=ball:6", "slot.nc: line "),
        ("slot.nc -t flat:6 -s 60x40", "60x40x20"),
        ("absent.nc -t flat:6", "error: absent.nc: there is no such file"),
    ] {
        let printed = folder.run(&format!("cut {arguments}"), 2);
        assert!(printed.contains(expected), "{printed}");
    }
}
