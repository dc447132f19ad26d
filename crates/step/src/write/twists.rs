//! Takes the twists out of the corners of a face.
//!
//! Two pcurves that leave a vertex side by side often change places by a hair. Readers try to mend that, and do not
//! always succeed. So both are made straight from one point until they have passed their last crossing.

use std::collections::BTreeMap;

use sweepkit_brep::VertexId;
use sweepkit_geometry::{Surface, Uv};

use super::Step;
use super::clearance::KeyPath;
use super::crossings::Crossing;
use super::outline::EdgeKey;

/// Paths are made straight for this many times the way to their crossing.
const PAST: f64 = 2.0;
/// The share of that way after which they bend back.
const STRAIGHT: f64 = 0.8;

/// A path, and whether its first (0) or its last (1) key is meant.
type End = (usize, usize);

/// Straightens the ends of those paths whose `crossings` lie by a vertex that they share, and returns whether any do.
/// `vertices` has those of each path, in the order of its keys.
pub fn undo(
    paths: &mut [KeyPath],
    vertices: &[[VertexId; 2]],
    crossings: &[Crossing],
    surface: &Surface,
) -> Step<bool> {
    let mut corners = BTreeMap::<[End; 2], f64>::new();
    for &Crossing { paths: [one, other], to_ends, .. } in crossings {
        let pairs = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter();
        let shared = pairs.filter(|&[own, far]| vertices[one][own] == vertices[other][far]);
        if let Some([own, far]) = shared.min_by(|a, b| to_ends[0][a[0]].total_cmp(&to_ends[0][b[0]])) {
            let mut corner = [(one, own), (other, far)];
            corner.sort_unstable();
            let way = corners.entry(corner).or_default();
            *way = way.max(to_ends[0][own]);
        }
    }
    for (corner, way) in &corners {
        let [a, b] = corner.map(|(path, end)| paths[path].keys[end * (paths[path].keys.len() - 1)].uv);
        let share = match corner.map(|(path, _)| paths[path].is_fixed) {
            [true, _] => 0.0,
            [_, true] => 1.0,
            _ => 0.5,
        };
        for &(path, end) in corner {
            if !paths[path].is_fixed {
                straighten(&mut paths[path].keys, end == 1, a.lerp(&b, share), PAST * way, surface)?;
            }
        }
    }
    Ok(!corners.is_empty())
}

/// Moves the first or the last key to `start`, and has the path run straight from there for some `way`.
fn straighten(keys: &mut Vec<EdgeKey>, is_last: bool, start: Uv, way: f64, surface: &Surface) -> Step<()> {
    if is_last {
        keys.reverse();
    }
    let vertex = surface.point(start)?;
    let reach = |key: &EdgeKey| Step::Ok((surface.point(key.uv)? - vertex).norm());
    let mut beyond = 1;
    while beyond + 1 < keys.len() && reach(&keys[beyond])? < way {
        beyond += 1;
    }
    let (near, far) = (reach(&keys[beyond - 1])?, reach(&keys[beyond])?);
    let share = (way - near) / (far - near);
    if (1e-3..STRAIGHT).contains(&share) {
        keys.insert(beyond, keys[beyond - 1].between(&keys[beyond], share));
    }
    let (first, goal) = (keys[0].s, keys[beyond]);
    let rate = (goal.uv - start) / (goal.s - first);
    let on_line = |share: f64| EdgeKey { s: first + (goal.s - first) * share, uv: start.lerp(&goal.uv, share), rate };
    keys.splice(..beyond, [0.0, STRAIGHT].map(on_line));
    if is_last {
        keys.reverse();
    }
    Ok(())
}

#[test]
fn paths_that_change_places_by_their_vertex_no_longer_cross() {
    use nalgebra::Vector2;

    let path = |bend: f64, slope: f64, sign: f64| {
        let key = |x: f64| EdgeKey {
            s: sign * x,
            uv: Uv::new(x, x * (bend * x + slope)),
            rate: Vector2::new(1.0, 2.0 * bend * x + slope) * sign,
        };
        let mut keys = Vec::from([0.0, 0.7, 3.0].map(key));
        keys.sort_by(|a, b| a.s.total_cmp(&b.s));
        KeyPath { keys, reversed: false, is_fixed: false }
    };
    let plane = Surface::Plane { frame: sweepkit_geometry::Pose::identity() };
    let mut paths = [path(0.0, 0.0, 1.0), path(0.1, -0.002, -1.0)];
    let found = super::crossings::find(&paths, &plane, 1e-3).unwrap();
    let vertices = |last| [[0, 1], [2, last]].map(|ends| ends.map(VertexId));
    assert!(!undo(&mut paths, &vertices(3), &found, &plane).unwrap());
    assert!(undo(&mut paths, &vertices(0), &found, &plane).unwrap());
    assert!(super::crossings::find(&paths, &plane, 1e-3).unwrap().is_empty());
    for key in paths[1].keys.windows(2).map(|pair| pair[0].between(&pair[1], 0.5)) {
        assert!((key.uv - Uv::new(-key.s, key.s * (0.1 * key.s + 0.002))).norm() < 1e-4, "{}", key.uv);
    }
}
