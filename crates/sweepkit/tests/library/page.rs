//! The HTML page: what it holds, and that it needs nothing else.

use serde_json::Value;
use sweepkit::geometry::Vector;
use sweepkit::{Motion, shapes, sweep};

/// The page of a ball of radius 10 that goes 50 along x, far from the origin.
fn page(name: &str) -> String {
    let motion = Motion::new().translate(["50 * t", "1e5", "0"]).unwrap();
    sweep(&shapes::sphere(10.0).unwrap(), motion, 1e-3).unwrap().to_html(name).unwrap()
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
    let page = page("ball");
    let scene = page.split(r#"type="application/json">"#).nth(1).unwrap().split('<').next().unwrap();
    let scene: Value = serde_json::from_str(scene).unwrap();

    let coordinates = numbers(&scene["sweep"]["points"], |bytes| f64::from(f32::from_le_bytes(bytes)));
    let points: Vec<Vector> = coordinates.chunks(3).map(Vector::from_column_slice).collect();
    let times = numbers(&scene["times"], |bytes| f64::from(f32::from_le_bytes(bytes)));
    assert!(points.len() > 100 && points.len() == times.len());
    let center = |time: f64| Vector::new(50.0 * time - 25.0, 0.0, 0.0);
    for (point, time) in points.iter().zip(times) {
        assert!(((point - center(time)).norm() - 10.0).abs() < 1e-4, "{point} at {time}");
    }

    let segments = numbers(&scene["sweep"]["segments"], |bytes| points[u32::from_le_bytes(bytes) as usize]);
    let length: f64 = segments.chunks(4).map(|ends| (ends[1] - ends[0]).norm()).sum();
    assert!((length / (40.0 * std::f64::consts::PI) - 1.0).abs() < 0.01, "two circles are not {length} long");
    assert!(segments.chunks(4).all(|ends| ends[..2] == ends[2..]));

    let keys = numbers(&scene["keys"], f64::from_le_bytes);
    assert_eq!((keys[0], keys[keys.len() - 14]), (0.0, 1.0));
    for key in keys.chunks(14) {
        assert!((Vector::from_column_slice(&key[1..4]) - center(key[0])).norm() < 1e-4);
        assert_eq!(key[4..], [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 50.0, 0.0, 0.0]);
    }
}

#[test]
fn a_name_stays_text_and_nothing_is_loaded() {
    let page = page("</title><b>\"Nut\" & {{scene}} ø");
    assert!(page.contains("<title>&#60;/title&#62;&#60;b&#62;&#34;Nut&#34; &#38; {{scene}} ø</title>"));
    assert_eq!(page.matches("</script").count(), 2);
    for reference in ["<b>", "://", " src=", " href=", "import "] {
        assert!(!page.contains(reference), "{reference}");
    }
}
