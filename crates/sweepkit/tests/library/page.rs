//! The HTML page: what it holds, and that it needs nothing else.

use serde_json::Value;
use sweepkit::geometry::Vector;
use sweepkit::{Job, Motion, shapes, sweep};

/// The page of a ball of radius 10 that goes 50 along x, far from the origin.
fn page(name: &str) -> String {
    let motion = Motion::new().translate(["50 * t", "1e5", "0"]).unwrap();
    sweep(&shapes::sphere(10.0).unwrap(), motion, 1e-3).unwrap().to_html(name).unwrap()
}

fn scene_in(page: &str) -> Value {
    serde_json::from_str(page.split(r#"type="application/json">"#).nth(1).unwrap().split('<').next().unwrap()).unwrap()
}

fn numbers<const N: usize, T>(base64: &Value, number: impl Fn([u8; N]) -> T) -> Vec<T> {
    let digits: Vec<u8> = (b'A'..=b'Z').chain(b'a'..=b'z').chain(b'0'..=b'9').chain(*b"+/").collect();
    let values = base64.as_str().unwrap().bytes().filter_map(|digit| digits.iter().position(|&known| known == digit));
    let bits: Vec<u8> = values.flat_map(|value| (0..6).rev().map(move |bit| (value >> bit & 1) as u8)).collect();
    let bytes: Vec<u8> = bits.chunks_exact(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect();
    bytes.chunks_exact(N).map(|bytes| number(bytes.try_into().unwrap())).collect()
}

#[test]
fn the_scene_holds_the_sweep_its_times_and_the_motion() {
    let scene = scene_in(&page("ball"));
    let coordinates = numbers(&scene["result"]["points"], |bytes| f64::from(f32::from_le_bytes(bytes)));
    let points: Vec<Vector> = coordinates.chunks(3).map(Vector::from_column_slice).collect();
    let times = numbers(&scene["times"], |bytes| f64::from(f32::from_le_bytes(bytes)));
    assert!(points.len() > 100 && points.len() == times.len());
    let center = |time: f64| Vector::new(50.0 * time - 25.0, 0.0, 0.0);
    for (point, time) in points.iter().zip(times) {
        assert!(((point - center(time)).norm() - 10.0).abs() < 1e-4, "{point} at {time}");
    }

    let segments = numbers(&scene["result"]["segments"], |bytes| points[u32::from_le_bytes(bytes) as usize]);
    let length: f64 = segments.chunks(4).map(|ends| (ends[1] - ends[0]).norm()).sum();
    assert!((length / (40.0 * std::f64::consts::PI) - 1.0).abs() < 0.01, "two circles are not {length} long");
    assert!(segments.chunks(4).all(|ends| ends[..2] == ends[2..]));

    let track = &scene["tracks"][0];
    let times = numbers(&track["times"], f64::from_le_bytes);
    let [poses, twists] =
        ["poses", "twists"].map(|key| numbers(&track[key], |bytes| f64::from(f32::from_le_bytes(bytes))));
    assert_eq!((times[0], times[times.len() - 1], poses.len()), (0.0, 1.0, 7 * times.len()));
    for ((&time, pose), twist) in times.iter().zip(poses.chunks(7)).zip(twists.chunks(6)) {
        assert!((Vector::from_column_slice(&pose[..3]) - center(time)).norm() < 1e-4);
        assert_eq!((&pose[3..], twist), (&[0.0, 0.0, 0.0, 1.0][..], &[0.0, 0.0, 0.0, 50.0, 0.0, 0.0][..]));
    }
}

/// The contents of the page of one of the browser's test jobs.
fn contents(job: &str) -> Value {
    let job = Job::load(format!("{}/viewer/test/{job}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
    scene_in(&job.run().unwrap().to_html("job").unwrap())
}

fn texts<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn a_program_brings_its_tools_lines_and_faults() {
    let scene = contents("crash");
    assert_eq!(texts(&scene["actors"], "name"), ["tool 1", "holder", "tool 2"]);
    assert!(scene["stock"].is_object() && scene["design"].is_object());
    assert!(numbers(&scene["lines"], u32::from_le_bytes).ends_with(&[10, 11, 12, 13, 14, 15]));
    assert_eq!(texts(&scene["faults"], "text")[2], "Crash of a rapid move: line 14, tool 2");
}

#[test]
fn every_body_moves_and_the_name_of_an_obstacle_stays_text() {
    let scene = contents("names");
    assert_eq!(scene["tracks"].as_array().unwrap().len(), 2);
    assert!(texts(&scene["faults"], "text")[0].starts_with(r#"Nearest to </script><img src=x>"\@@script@@: "#));
}

#[test]
fn a_name_stays_text_and_nothing_is_loaded() {
    let page = page("</title><b>\"Nut\" & @@scene@@ ø");
    assert!(page.contains("<title>&#60;/title&#62;&#60;b&#62;&#34;Nut&#34; &#38; @@scene@@ ø</title>"));
    assert_eq!(page.matches("</script").count(), 2);
    for reference in ["<b>", "://", " src=", " href=", "\nimport "] {
        assert!(!page.contains(reference), "{reference}");
    }
}
