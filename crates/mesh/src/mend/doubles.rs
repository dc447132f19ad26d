//! Drops triangles that have the corners of another.

use rustc_hash::FxHashMap;

use super::Mending;
use super::surface::{Surface, edges};

/// Keeps one of each set of copies. Copies that cancel, as on the wall between two bodies, are all dropped unless that
/// would leave a hole.
pub(super) fn drop_doubles(surface: &mut Surface, mending: &mut Mending) {
    let mut copies: Vec<([u32; 3], usize, i32)> = (0..surface.triangles.len())
        .map(|triangle| {
            let mut corners = surface.triangles[triangle];
            corners.sort_unstable();
            (corners, triangle, surface.sides_of(triangle).iter().map(|side| side.sense).sum())
        })
        .collect();
    copies.sort_unstable();
    let (mut keep, mut cancelled) = (vec![false; copies.len()], Vec::new());
    for set in copies.chunk_by(|a, b| a.0 == b.0) {
        let sense = set.iter().map(|copy| copy.2).sum::<i32>().signum();
        match set.iter().find(|copy| copy.2 == sense) {
            Some(copy) => keep[copy.1] = true,
            None => cancelled.push(set[0].1),
        }
    }
    if !keep.contains(&true) {
        // The whole mesh is two-sided.
        cancelled.iter().for_each(|&triangle| keep[triangle] = true);
    } else if !cancelled.is_empty() {
        restore(surface, &cancelled, &mut keep);
    }
    mending.doubled = surface.retain(|triangle| keep[triangle]);
}

/// Keeps the cancelled triangles that lie beyond a side with no twin.
fn restore(surface: &Surface, cancelled: &[usize], keep: &mut [bool]) {
    let sides = surface.sides();
    let mut kept: FxHashMap<[u32; 2], usize> =
        edges(&sides).map(|edge| (edge[0].ends, edge.iter().filter(|side| keep[side.triangle]).count())).collect();
    let mut spare: FxHashMap<[u32; 2], Vec<usize>> = FxHashMap::default();
    for side in cancelled.iter().flat_map(|&triangle| surface.sides_of(triangle)) {
        spare.entry(side.ends).or_default().push(side.triangle);
    }
    let mut waiting = cancelled.to_vec();
    while let Some(triangle) = waiting.pop() {
        let ends = surface.sides_of(triangle).map(|side| side.ends);
        if !keep[triangle] && ends.iter().any(|ends| kept[ends] == 1) {
            keep[triangle] = true;
            for ends in ends {
                *kept.entry(ends).or_default() += 1;
                waiting.extend(spare.remove(&ends).unwrap_or_default());
            }
        }
    }
}
