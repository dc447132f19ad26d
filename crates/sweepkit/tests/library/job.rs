//! Job files: what they mean, and how wrong ones are refused.

use std::f64::consts::PI;
use std::fs;
use std::path::PathBuf;

use sweepkit::geometry::Point;
use sweepkit::{Job, Trajectory};

const BALL: &str = "[solid]\nsphere = { radius = 10 }\n";
const ALONG_X: &str = "[[motion]]\ntranslate = [\"50 * t\", 0, 0]\n";

fn example(name: &str) -> PathBuf {
    crate::project_file("testdata/jobs").join(name)
}

fn refusal(text: &str) -> String {
    Job::parse(text, example("job.toml")).expect_err(text).to_string()
}

#[track_caller]
fn assert_refused(text: &str, expected: &[&str]) {
    let message = refusal(text);
    assert!(expected.iter().all(|part| message.contains(part)), "{text}\n{message}");
}

#[test]
fn the_examples_end_where_they_say() {
    for (name, expected, corners) in [
        ("capsule.toml", [100.0, 0.0, 0.0], 0),
        ("contour.toml", [8.0, 0.0, 0.0], 7),
        ("spring.toml", [-20.0, 0.0, 25.0], 0),
        ("conveyor.toml", [130.0, 10.0, 0.0], 3),
        ("twisted-tube.toml", [100.0, 65.0, 25.0], 0),
        ("hook.toml", [10.0, 40.0, 10.0], 2),
        ("five-axis.toml", [60.75, -1.5, 9.0], 0),
        ("pick-and-place.toml", [0.0, 40.0, 0.0], 2),
        ("barrel-cam.toml", [20.0, -30.0, 0.0], 2),
    ] {
        let job = Job::load(example(name)).unwrap_or_else(|error| panic!("{error}"));
        let end = job.motion().pose(1.0) * Point::origin();
        assert!((end - Point::from(expected)).norm() < 1e-9, "{name}: {end}");
        assert_eq!(job.motion().corners().len(), corners, "{name}");
    }
}

#[test]
fn the_examples_are_swept_also_without_the_keys_that_were_added_to_them() {
    for entry in fs::read_dir(example("")).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap().replace(", interpolation = \"smooth\"", "");
        let outcome = Job::parse(&text, &path).unwrap().run();
        assert!(outcome.unwrap().mesh().unwrap().is_watertight(), "{path:?}");
    }
}

#[test]
fn joining_spends_its_share_of_the_tolerances_and_no_more() {
    let point = |i: u32| f64::from(i) / 10.0;
    let points: Vec<_> = (0..=1000).map(point).map(|x| format!("[{x}, {:.3}, 0]", 8.0 * (x / 16.0).sin())).collect();
    let poses: Vec<_> = points.iter().map(|point| format!("{{ position = {point} }}")).collect();
    for step in
        [format!("follow.polyline = [{}]", points.join(",")), format!("keyframes.poses = [{}]", poses.join(","))]
    {
        for (tolerance, mesh_tolerance, most) in [(1e-3, 1e-2, 9e-4), (1.0, 4e-3, 2e-3)] {
            let text = format!("tolerance = {tolerance}\nmesh_tolerance = {mesh_tolerance}\n{BALL}[[motion]]\n{step}");
            let job = Job::parse(&text, "job.toml").unwrap();
            let spent = job.joining_error();
            assert!(job.motion().corners().is_empty() && spent > 0.0 && spent <= most, "{spent}");
            assert_eq!((job.tolerance(), job.mesh_tolerance().unwrap()), (tolerance - spent, mesh_tolerance - spent));
            for at in (0..=100).map(|i| job.motion().pose(f64::from(i) / 100.0).translation) {
                assert!((at.y - 8.0 * (at.x / 16.0).sin()).abs() < most + 5e-4);
            }
        }
    }
}

#[test]
fn a_twist_turns_the_solid_about_its_path() {
    let text = format!("{BALL}[[motion]]\nfollow = {{ polyline = [[0, 0, 0], [0, 9, 0]], twist = \"90 * t\" }}");
    let end = Job::parse(&text, "job.toml").unwrap().motion().pose(1.0) * Point::new(0.0, 0.0, 1.0);
    assert!((end - Point::new(1.0, 9.0, 0.0)).norm() < 1e-12);
}

#[test]
fn built_in_solids_have_their_volumes() {
    for (solid, volume) in [
        ("sphere = { radius = 3 }", 36.0 * PI),
        ("capsule = { radius = 3, length = 10 }", 72.0 * PI),
        ("ellipsoid = { radii = [3, 2, 1] }", 8.0 * PI),
        ("torus = { major = 5, minor = 2 }", 40.0 * PI * PI),
        ("box = { size = [3, 4, 5] }", 60.0),
        ("box = { size = [3, 4, 5], fillet = 1 }", 28.0 + 22.0 / 3.0 * PI),
        ("cylinder = { radius = 2, height = 5 }", 20.0 * PI),
        ("cone = { bottom_radius = 2, height = 3 }", 4.0 * PI),
        ("revolve = { profile = [[1, 0], [2, 0], [2, 1], [1, 1]] }", 3.0 * PI),
        ("extrude = { profile = [[0, 0], [9, 0], [0, 9]], holes = [[[1, 1], [2, 1], [1, 2]]], height = 2 }", 80.0),
        ("flat_cutter = { diameter = 6, length = 10 }", 90.0 * PI),
        ("ball_cutter = { diameter = 6, length = 10 }", 81.0 * PI),
        ("bull_cutter = { diameter = 6, corner_radius = 1, length = 10 }", (85.0 + 2.0 / 3.0 + PI) * PI),
        ("v_cutter = { diameter = 6, degrees = 90, length = 10 }", 72.0 * PI),
    ] {
        let job = Job::parse(&format!("[solid]\n{solid}\n{ALONG_X}"), "job.toml").unwrap();
        let found = job.solid().mass_properties().unwrap().volume;
        assert!((found - volume).abs() < 1e-7 * volume, "{solid}: {found}, not {volume}");
    }
}

#[test]
fn marked_and_wide_text_reads_like_clean_text() {
    let text = format!("\u{feff}# Größe\ntolerance = 2e-4\n{BALL}{ALONG_X}").replace('\n', "\r\n");
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let folder = tempfile::tempdir().unwrap();
    for bytes in [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
        fs::write(folder.path().join("job.toml"), bytes).unwrap();
        assert_eq!(Job::load(folder.path().join("job.toml")).unwrap().tolerance(), 2e-4);
    }
}

#[test]
fn a_wrong_step_is_refused_with_its_line_and_a_hint() {
    for (step, expected) in [
        ("translat = [1, 2, 3]", "did you mean `translate`?"),
        ("rotate = { axis = [0, 0, 1], angle = \"t\" }", "did you mean `degrees`?"),
        ("rotate = { axis = [0, 0, 0], degrees = \"t\" }", "the axis is zero"),
        ("rotate = { axis = [0, 0, 1, 0], degrees = \"t\" }", "expected 3 values but found 4"),
        ("translate = [\"t\", 0]", "expected 3 values but found 2"),
        ("translate =\u{a0}[\"t\", 0, 0]", "no-break space"),
        ("translate = [9 * t, 0, 0]", "a formula goes in quotes"),
        ("translate = [\"sine(t)\", 0, 0]", "unknown name `sine`"),
        ("translate = [\"1 / (t - 0.3)\", 0, 0]", "not finite at t = 0.3"),
        ("translate = [\"t\", nan, 0]", "not finite"),
        ("translate = [\"1e-6 * sin(1e9 * t)\", 0, 0]", "swings to and fro"),
        (
            "keyframes.poses = [{ position = [0, 0, 0] }, { position = [1, 0, 0], roll_pitch_yaw = [0, 0, 270] }]",
            "write -90",
        ),
        ("tolerance = 0.1", "put `tolerance` at the top of the file"),
        ("follow = { spline = [[0, 0, 0], [1, 0, 0]], fillet = 2 }", "`fillet` goes only with `polyline`"),
        ("follow = { polyline = [[0, 0, 0], [1, 0, 0]], orientation = \"frenel\" }", "did you mean `frenet`?"),
        ("follow = { file = \"../paths/hook.step\", name = \"barb\" }", "1: \"bend\""),
        ("follow = { helix = { radius = 9, pitch = 1, turns = 2e4 }, orientation = 'along' }", "limit of 1000 turns"),
        ("follow = { file = \"../solids/ball.step\" }", "no free curve"),
        ("keyframes = { file = \"absent.csv\" }", "absent.csv: there is no such file"),
        ("keyframes = { poses = [{ time = 1, position = [0, 0, 0] }, { position = [1, 0, 0] }] }", "keyframe 2"),
    ] {
        assert_refused(&format!("{BALL}[[motion]]\n{step}"), &["job.toml: line 4: ", expected]);
    }
}

#[test]
fn a_wrong_motion_is_refused() {
    for (steps, expected) in [
        ("translate = [9, 0, 0]", "\"9 * t\""),
        ("", "needs one of `translate`"),
        ("translate = [1, 0, 0]\nrotate = { axis = [0, 0, 1], degrees = \"t\" }", "has both `translate` and `rotate`"),
        ("rotate = { axis = [0, 0, 1], degrees = \"1e9 * t\" }", "turns, past the limit of 1000"),
        ("translate = [\"1e8 * t\", 0, 0]", "past the limit of 100000 times"),
        ("translate = [\"t\", \"1e7 * exp(-((t - 0.5008) / 1e-5)^2)\", 0]", "past the limit of 100000 times"),
        ("rotate = { axis = [0, 0, 1], degrees = \"1e6 * exp(-((t - 0.5008) / 1e-5)^2)\" }", "turns, past the limit"),
        ("translate = [\"t\", 1e12, 0]", "from the origin"),
    ] {
        assert_refused(&format!("{BALL}[[motion]]\n{steps}"), &["job.toml: line 3: ", expected]);
    }
    assert_refused(&format!("{BALL}{}", ALONG_X.repeat(101)), &["line 203: ", "limit of 100 steps"]);
    assert_refused(&format!("{BALL}[motion]\ntranslate = [1, 0, 0]"), &["line 3: ", "two brackets"]);
    assert_refused(&format!("motion = {}", "[{ inverse = ".repeat(10_000)), &["line 1: "]);
    assert_refused(BALL, &["the job has no motion"]);
}

#[test]
fn a_wrong_solid_is_refused() {
    for (solid, expected) in [
        ("file = \"absent.step\"", &["job.toml: line 2: ", "absent.step: there is no such file"]),
        ("file = \"C:\\parts\\a.step\"", &["line 2: ", "single quotes"]),
        ("file = \"capsule.toml\"", &["capsule.toml: ", "export the part as STEP"]),
        ("file = \"../solids/ball.step\"\nindex = 3", &["ball.step: ", "no solid at index 3"]),
        ("sphere = { radius = -1 }", &["line 2: ", "radius"]),
        ("sphere = 10", &["line 2: ", "sphere = { radius = 10 }"]),
        ("", &["line 1: ", "needs one of `file`, `sphere`"]),
    ] {
        assert_refused(&format!("[solid]\n{solid}\n{ALONG_X}"), expected);
    }
    assert_refused("", &["the job has no solid"]);
}

#[test]
fn impossible_tolerances_are_refused() {
    for key in ["tolerance", "mesh_tolerance"] {
        for value in ["0", "-1e-3", "nan", "inf", "1e-15"] {
            assert_refused(&format!("\n{key} = {value}\n{BALL}{ALONG_X}"), &["line 2: ", key, "it must be from"]);
        }
    }
    let job = Job::parse(&format!("mesh_tolerance = 1e-6\n{BALL}{ALONG_X}"), "job.toml").unwrap();
    assert!(job.mesh_tolerance().unwrap_err().to_string().contains("triangles, past the limit"));
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 30).unwrap();
    assert!(Job::load(file.path()).unwrap_err().message.contains("limit of 4 MiB"));
}
