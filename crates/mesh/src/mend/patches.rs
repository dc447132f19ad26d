//! Patches: the triangles that hang together across edges with exactly two sides.

use rustc_hash::FxHashMap;
use sweepkit_geometry::Vector;

use super::surface::{Side, Surface, edges, excess};

/// A patch is flat if its area exceeds that of its shadow by less than this share.
const FLAT: f64 = 1e-6;

struct Patch {
    triangles: Vec<usize>,
    /// Those that face the other way than the first.
    contrary: Vec<usize>,
}

fn patches(surface: &Surface) -> Vec<Patch> {
    let mut neighbours = vec![Vec::new(); surface.triangles.len()];
    for edge in edges(&surface.sides()) {
        if let [a, b] = edge {
            neighbours[a.triangle].push((b.triangle, a.sense == b.sense));
            neighbours[b.triangle].push((a.triangle, a.sense == b.sense));
        }
    }
    let (mut seen, mut patches) = (vec![false; neighbours.len()], Vec::new());
    for first in 0..neighbours.len() {
        let (mut patch, mut waiting) = (Patch { triangles: Vec::new(), contrary: Vec::new() }, vec![(first, false)]);
        while let Some((triangle, is_contrary)) = waiting.pop() {
            if !std::mem::replace(&mut seen[triangle], true) {
                patch.triangles.push(triangle);
                patch.contrary.extend(is_contrary.then_some(triangle));
                waiting.extend(neighbours[triangle].iter().map(|&(next, differs)| (next, is_contrary != differs)));
            }
        }
        patches.extend((!patch.triangles.is_empty()).then_some(patch));
    }
    patches.sort_by_cached_key(|patch| area(surface, &patch.triangles).to_bits());
    patches
}

fn area(surface: &Surface, triangles: &[usize]) -> f64 {
    triangles.iter().map(|&triangle| surface.area_vector(surface.triangles[triangle]).norm()).sum()
}

/// The edges on which a patch is not closed, each with the patch's own excess.
fn border(surface: &Surface, patch: &Patch) -> Vec<([u32; 2], i32)> {
    let mut sides: Vec<Side> = patch.triangles.iter().flat_map(|&triangle| surface.sides_of(triangle)).collect();
    sides.sort_unstable();
    edges(&sides).map(|edge| (edge[0].ends, excess(edge))).filter(|&(_, excess)| excess != 0).collect()
}

/// The excess of each edge that has one.
fn excesses(surface: &Surface) -> FxHashMap<[u32; 2], i32> {
    edges(&surface.sides()).map(|edge| (edge[0].ends, excess(edge))).filter(|&(_, excess)| excess != 0).collect()
}

/// Takes `times` a patch's border from the excesses.
fn subtract(excesses: &mut FxHashMap<[u32; 2], i32>, border: &[([u32; 2], i32)], times: i32) {
    border.iter().for_each(|&(ends, own)| *excesses.entry(ends).or_default() -= times * own);
}

/// Makes each patch face the way that most of its area does, or the other way if it then fits its neighbours better.
pub(super) fn orient(surface: &mut Surface) {
    let patches = patches(surface);
    for patch in &patches {
        let is_outvoted = 2.0 * area(surface, &patch.contrary) > area(surface, &patch.triangles);
        patch.contrary.iter().chain(patch.triangles.iter().filter(|_| is_outvoted)).for_each(|&at| surface.turn(at));
    }
    let mut excesses = excesses(surface);
    for patch in &patches {
        let border = border(surface, patch);
        let gain = border.iter().map(|(ends, own)| {
            let excess = excesses.get(ends).copied().unwrap_or(0);
            excess.abs() - (excess - 2 * own).abs()
        });
        if gain.sum::<i32>() > 0 {
            subtract(&mut excesses, &border, 2);
            patch.triangles.iter().for_each(|&triangle| surface.turn(triangle));
        }
    }
}

/// Drops flat patches whose whole border is in excess, such as fins and inner walls, and counts their triangles.
/// One that is open all round stays: it may be a face with a crack on each side.
pub(super) fn drop_sheets(surface: &mut Surface) -> usize {
    let mut excesses = excesses(surface);
    if excesses.is_empty() {
        return 0;
    }
    let crowded: Vec<_> = edges(&surface.sides()).filter(|edge| edge.len() > 2).map(|edge| edge[0].ends).collect();
    let mut keep = vec![true; surface.triangles.len()];
    for patch in patches(surface) {
        let border = border(surface, &patch);
        let shadow: Vector = patch.triangles.iter().map(|&at| surface.area_vector(surface.triangles[at])).sum();
        if area(surface, &patch.triangles) <= (1.0 + FLAT) * shadow.norm()
            && border.iter().any(|(ends, _)| crowded.binary_search(ends).is_ok())
            && border.iter().all(|(ends, own)| excesses.get(ends).is_some_and(|excess| excess * own > 0))
        {
            subtract(&mut excesses, &border, 1);
            patch.triangles.iter().for_each(|&triangle| keep[triangle] = false);
        }
    }
    surface.retain(|triangle| keep[triangle])
}
