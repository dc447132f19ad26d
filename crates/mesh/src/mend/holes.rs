//! Closes holes: each rim gets a lid, or two rims that face each other get a band.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use sweepkit_geometry::{Aabb, Bvh};

use super::Mending;
use super::surface::{Surface, edges, excess};
use crate::MeshError;
use crate::polygon::{MOST_CORNERS, area_vector, span};

/// The most sides without a twin.
const MOST_OPEN_SIDES: usize = 300_000;

/// How many of the nearest rims are tried for a band, and how many times as many sides they may have.
const PARTNERS: usize = 16;
const UNEVEN: usize = 100;

pub(super) fn close(surface: &mut Surface, mending: &mut Mending) -> Result<(), MeshError> {
    let rims = rims(surface)?;
    let boxes: Vec<Aabb> = rims.iter().map(|rim| Aabb::of(rim.iter().map(|&at| surface.points[at as usize]))).collect();
    let tree = Bvh::new(&boxes.iter().map(|bounds| Aabb::of([bounds.center()])).collect::<Vec<_>>());
    let mut lids: Vec<_> = rims.iter().map(|rim| Some(span(&surface.points, rim))).collect();
    for (at, rim) in rims.iter().enumerate() {
        let Some(lid) = lids[at].take() else { continue };
        let (mut near, reach) = (Vec::new(), boxes[at].diagonal().powi(2));
        tree.nearest_first(boxes[at].center(), |other| {
            near.push(other);
            if near.len() <= PARTNERS { reach } else { 0.0 }
        });
        let normal = area_vector(&surface.points, rim);
        let facing = near.into_iter().filter(|&other| {
            lids[other].is_some()
                && rims[other].len() <= UNEVEN * rim.len()
                && area_vector(&surface.points, &rims[other]).dot(&normal) < 0.0
        });
        let saving = |other: usize, band: &[[u32; 3]]| {
            surface.area(&lid) + surface.area(lids[other].as_deref().unwrap_or_default()) - surface.area(band)
        };
        let bands = facing.map(|other| (other, band(surface, rim, &rims[other])));
        let bands = bands.map(|(other, band)| (saving(other, &band), other, band));
        let filling = match bands.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 0.0) {
            Some((_, other, band)) => {
                lids[other] = None;
                band
            }
            None => lid,
        };
        mending.holes += 1;
        mending.hole_area += surface.area(&filling);
        surface.triangles.extend(filling.into_iter().filter(|[a, b, c]| a != b && b != c && c != a));
    }
    surface.turned.resize(surface.triangles.len(), false);
    Ok(())
}

/// The missing sides, in loops. The longest side goes first and takes the shortest way back, which follows a crack.
fn rims(surface: &Surface) -> Result<Vec<Vec<u32>>, MeshError> {
    let mut missing = Vec::new();
    for edge in edges(&surface.sides()) {
        let ([a, b], excess) = (edge[0].ends, excess(edge));
        missing.extend(std::iter::repeat_n(if excess > 0 { [b, a] } else { [a, b] }, excess.unsigned_abs() as usize));
    }
    if missing.len() > MOST_OPEN_SIDES {
        return Err(MeshError::NoInside(format!("more than {MOST_OPEN_SIDES} sides of its triangles are open")));
    }
    missing.sort_by_cached_key(|&[a, b]| Reverse(surface.distance(a, b).to_bits()));
    let mut onward: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    missing.iter().for_each(|&[a, b]| onward.entry(a).or_default().push(b));
    let mut rims = Vec::new();
    for [a, b] in missing {
        if !onward[&a].contains(&b) {
            continue;
        }
        let rim = shortest_way(surface, &onward, b, a);
        if rim.len() > MOST_CORNERS {
            return Err(MeshError::NoInside(format!("a hole has more than {MOST_CORNERS} sides")));
        }
        for (from, to) in rim.iter().zip(rim.iter().cycle().skip(1)) {
            let ends = onward.entry(*from).or_default();
            ends.iter().position(|end| end == to).map(|at| ends.remove(at));
        }
        rims.push(rim);
    }
    Ok(rims)
}

/// The points on the shortest way along missing sides. There is one, since as many leave each point as reach it.
fn shortest_way(surface: &Surface, onward: &FxHashMap<u32, Vec<u32>>, start: u32, end: u32) -> Vec<u32> {
    let (mut before, mut waiting) = (FxHashMap::default(), BinaryHeap::from([Reverse((0, start, None))]));
    while let Some(Reverse((length, point, from))) = waiting.pop().filter(|_| !before.contains_key(&end)) {
        if let std::collections::hash_map::Entry::Vacant(entry) = before.entry(point) {
            entry.insert(from);
            let step =
                |&next: &u32| ((f64::from_bits(length) + surface.distance(point, next)).to_bits(), next, Some(point));
            waiting.extend(onward[&point].iter().map(step).map(Reverse));
        }
    }
    let mut way: Vec<u32> = std::iter::successors(Some(end), |point| before[point]).collect();
    way.reverse();
    way
}

/// Triangles between two rims that run opposite ways, each with the shorter of the two possible new sides.
fn band(surface: &Surface, first: &[u32], second: &[u32]) -> Vec<[u32; 3]> {
    let start = (0..second.len()).min_by_key(|&at| surface.distance(first[0], second[at]).to_bits()).unwrap_or(0);
    let forwards = |steps: usize| first[steps % first.len()];
    let backwards = |steps: usize| second[(start + 2 * second.len() - steps) % second.len()];
    let (mut i, mut j, mut triangles) = (0, 0, Vec::new());
    while i < first.len() || j < second.len() {
        let [a, next_a, b, next_b] = [forwards(i), forwards(i + 1), backwards(j), backwards(j + 1)];
        if j == second.len() || i < first.len() && surface.distance(next_a, b) < surface.distance(a, next_b) {
            triangles.push([a, next_a, b]);
            i += 1;
        } else {
            triangles.push([next_b, b, a]);
            j += 1;
        }
    }
    triangles
}
