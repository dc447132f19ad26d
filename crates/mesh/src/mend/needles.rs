//! Takes out triangles whose corners are in a line, by dividing the neighbour across their longest side.

use rustc_hash::FxHashMap;

use super::surface::Surface;

/// Flips the longest side of each needle, and counts the needles among the first `given` triangles.
pub(super) fn flip_away(surface: &mut Surface, given: usize) -> usize {
    let is_needle = |&at: &usize| needle(surface, surface.triangles[at]).is_some();
    let mut waiting: Vec<usize> = (0..surface.triangles.len()).filter(is_needle).collect();
    if waiting.is_empty() {
        return 0;
    }
    let among_given = |waiting: &[usize]| waiting.iter().filter(|&&at| at < given).count();
    let before = among_given(&waiting);
    let sides = |[a, b, c]: [u32; 3]| [[a, b], [b, c], [c, a]];
    let mut owners: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    for (at, &triangle) in surface.triangles.iter().enumerate() {
        owners.extend(sides(triangle).map(|side| (side, at)));
    }
    // Each flip leaves fewer needles, or as many with a shorter side, so this ends.
    while let Some(at) = waiting.pop() {
        let Some([a, b, middle]) = needle(surface, surface.triangles[at]) else { continue };
        let Some(&other) = owners.get(&[b, a]) else { continue };
        let across = surface.triangles[other];
        let Some(&apex) = across.iter().find(|&&corner| corner != a && corner != b && corner != middle) else {
            continue;
        };
        let halves = [[middle, a, apex], [apex, b, middle]];
        let needles =
            |pair: [[u32; 3]; 2]| pair.iter().filter(|&&triangle| needle(surface, triangle).is_some()).count();
        let is_better = (needles(halves), surface.distance(middle, apex))
            < (needles([[a, b, middle], across]), surface.distance(a, b));
        if is_better && sides(across).contains(&[b, a]) && !owners.contains_key(&[middle, apex]) {
            owners.remove(&[a, b]);
            owners.remove(&[b, a]);
            for (at, half) in [at, other].into_iter().zip(halves) {
                surface.triangles[at] = half;
                owners.extend(sides(half).map(|side| (side, at)));
                waiting.extend(sides(half).iter().filter_map(|&[from, to]| owners.get(&[to, from])));
            }
        }
    }
    before.saturating_sub((0..given).filter(|&at| needle(surface, surface.triangles[at]).is_some()).count())
}

/// The corners of a triangle that is no higher than rounding, beginning with its longest side.
fn needle(surface: &Surface, triangle @ [a, b, c]: [u32; 3]) -> Option<[u32; 3]> {
    let length = |&[from, to, _]: &[u32; 3]| surface.distance(from, to);
    let longest = [[a, b, c], [b, c, a], [c, a, b]].into_iter().max_by_key(|turn| length(turn).to_bits())?;
    (2.0 * surface.area_vector(triangle).norm() <= surface.rounding() * length(&longest)).then_some(longest)
}
