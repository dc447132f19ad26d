//! A hierarchy of boxes.
//!
//! Each node holds four boxes in single precision, so one vector instruction tests them all. They are rounded outward,
//! and a box that passes is tested again as it was given. The tree follows the Z order of the boxes' centres.

use std::ops::Range;

use rayon::prelude::*;
use smallvec::SmallVec;
use wide::f32x4;

use crate::{Aabb, Point, Vector};

/// More than the rounding of two coordinates that are at most 1.
const MARGIN: f32 = 2.5e-7;
/// The bits of each coordinate in a place on the Z curve.
const BITS: u32 = 21;
/// The fewest boxes that are worth a thread of their own.
const BATCH: usize = 1000;

/// A hierarchy of boxes. Queries name the boxes by their index in the slice it was built from.
#[derive(Clone, Debug, Default)]
pub struct Bvh {
    /// Each after those below it, so the last is the root.
    nodes: Vec<Branching>,
    boxes: Vec<Aabb>,
    frame: BoxFrame,
}

/// The coordinates of the nodes, in which all boxes lie between −1 and 1.
#[derive(Clone, Copy, Debug, Default)]
struct BoxFrame {
    origin: Point,
    scale: f64,
}

/// The least and the greatest corner of a box in a [`BoxFrame`].
type Rough = [[f32; 3]; 2];

/// Four *lanes*, each of which is a box, another node or unused.
#[derive(Clone, Debug)]
struct Branching {
    min: [f32x4; 3],
    max: [f32x4; 3],
    /// The index of each lane's box or node.
    children: [u32; 4],
    /// One bit for each lane that is a box, and for each that is a node.
    leaves: u32,
    branches: u32,
}

/// The lanes whose bits are set.
#[inline]
fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % 4);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

impl BoxFrame {
    fn of(boxes: &[Aabb]) -> Self {
        let finite = boxes.iter().filter(|bounds| (bounds.max - bounds.min).sum().is_finite());
        let all = finite.fold(Aabb::EMPTY, |all, one| all.merged(one));
        let scale = 2.0 / (all.max - all.min).max();
        let origin = if all.center().coords.sum().is_finite() { all.center() } else { Point::origin() };
        Self { origin, scale: if scale.is_normal() && scale > 0.0 { scale } else { 1.0 } }
    }

    #[inline]
    fn place(&self, point: Point) -> [f32; 3] {
        let at = (point - self.origin) * self.scale;
        [at.x as f32, at.y as f32, at.z as f32]
    }

    #[inline]
    fn rough(&self, bounds: &Aabb) -> Rough {
        [self.place(bounds.min), self.place(bounds.max)]
    }

    /// How far along the Z curve the centre of a box lies.
    fn rank(&self, bounds: &Aabb) -> u64 {
        let at = (bounds.center() - self.origin) * self.scale;
        let spread = |x: f64| {
            let mut bits = u64::from((((x + 1.0) * f64::from(1 << (BITS - 1))) as u32).min((1 << BITS) - 1));
            bits = (bits | bits << 32) & 0x001f_0000_0000_ffff;
            bits = (bits | bits << 16) & 0x001f_0000_ff00_00ff;
            bits = (bits | bits << 8) & 0x100f_00f0_0f00_f00f;
            bits = (bits | bits << 4) & 0x10c3_0c30_c30c_30c3;
            (bits | bits << 2) & 0x1249_2492_4924_9249
        };
        spread(at.x) << 2 | spread(at.y) << 1 | spread(at.z)
    }
}

impl Branching {
    /// The lanes that overlap a region, among which may be unused ones.
    #[inline]
    fn overlapping(&self, [min, max]: &Rough) -> u32 {
        let along = |axis: usize| {
            self.min[axis].simd_le(f32x4::splat(max[axis])) & self.max[axis].simd_ge(f32x4::splat(min[axis]))
        };
        (along(0) & along(1) & along(2)).to_bitmask()
    }

    #[inline]
    fn distances_squared(&self, at: [f32; 3]) -> [f32; 4] {
        let gap = |axis: usize| {
            let x = f32x4::splat(at[axis]);
            let gap = (self.min[axis] - x).fast_max(x - self.max[axis]).fast_max(f32x4::ZERO);
            gap * gap
        };
        (gap(0) + gap(1) + gap(2)).to_array()
    }

    #[inline]
    fn lane(&self, lane: usize) -> Rough {
        let corner = |[x, y, z]: &[f32x4; 3]| [x.as_array()[lane], y.as_array()[lane], z.as_array()[lane]];
        [corner(&self.min), corner(&self.max)]
    }

    /// The box around some lanes.
    fn around(&self, mask: u32) -> Rough {
        let mut all = [[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]];
        for [min, max] in lanes(mask).map(|lane| self.lane(lane)) {
            for axis in 0..3 {
                all[0][axis] = if min[axis] < all[0][axis] { min[axis] } else { all[0][axis] };
                all[1][axis] = if max[axis] > all[1][axis] { max[axis] } else { all[1][axis] };
            }
        }
        all
    }
}

impl Bvh {
    /// The hierarchy of `boxes`.
    pub fn new(boxes: &[Aabb]) -> Bvh {
        let frame = BoxFrame::of(boxes);
        let mut order: Vec<_> = boxes.iter().map(|bounds| frame.rank(bounds)).zip(0..).collect();
        order.sort_unstable_by_key(key);
        Self::build(boxes.to_vec(), frame, &order)
    }

    /// The same hierarchy, built on several threads. Those may take up other tasks meanwhile, so hold no lock.
    pub fn in_parallel(boxes: Vec<Aabb>) -> Bvh {
        let frame = BoxFrame::of(&boxes);
        let ranked = |(item, bounds): (usize, &Aabb)| (frame.rank(bounds), item as u32);
        let mut order: Vec<_> = boxes.par_iter().enumerate().with_min_len(BATCH).map(ranked).collect();
        let middle = order.len() / 2;
        if middle > BATCH {
            let (low, _, high) = order.select_nth_unstable_by_key(middle, key);
            rayon::join(|| low.sort_unstable_by_key(key), || high.sort_unstable_by_key(key));
        } else {
            order.sort_unstable_by_key(key);
        }
        Self::build(boxes, frame, &order)
    }

    fn build(boxes: Vec<Aabb>, frame: BoxFrame, order: &[(u64, u32)]) -> Bvh {
        let mut tree = Bvh { nodes: Vec::with_capacity(order.len() / 2 + 1), boxes, frame };
        if !order.is_empty() {
            tree.add(order);
        }
        tree
    }

    /// Adds the node of some ranked boxes, after those below it.
    fn add(&mut self, order: &[(u64, u32)]) -> Rough {
        let (mut min, mut max) = ([[f32::INFINITY; 4]; 3], [[f32::NEG_INFINITY; 4]; 3]);
        let (mut children, mut leaves, mut branches) = ([0; 4], 0, 0);
        for (lane, part) in quarters(order).into_iter().enumerate().filter(|(_, part)| !part.is_empty()) {
            let [low, high] = if let [(_, item)] = order[part.clone()] {
                (children[lane], leaves) = (item, leaves | 1 << lane);
                let [low, high] = self.frame.rough(&self.boxes[item as usize]);
                [low.map(|x| x - MARGIN), high.map(|x| x + MARGIN)]
            } else {
                let rough = self.add(&order[part]);
                (children[lane], branches) = (self.nodes.len() as u32 - 1, branches | 1 << lane);
                rough
            };
            (0..3).for_each(|axis| (min[axis][lane], max[axis][lane]) = (low[axis], high[axis]));
        }
        let node =
            Branching { min: min.map(f32x4::from_array), max: max.map(f32x4::from_array), children, leaves, branches };
        let around = node.around(leaves | branches);
        self.nodes.push(node);
        around
    }

    /// Visits every box that overlaps `region`.
    pub fn overlapping(&self, region: &Aabb, mut visit: impl FnMut(usize)) {
        self.find(region, |item| {
            visit(item);
            false
        });
    }

    /// The first box that overlaps `region` and that `accept` takes.
    #[inline]
    pub fn find(&self, region: &Aabb, mut accept: impl FnMut(usize) -> bool) -> Option<usize> {
        let mut accept = |item: usize| self.boxes[item].overlaps(region) && accept(item);
        self.find_below(self.nodes.last()?, &self.frame.rough(region), &mut accept)
    }

    fn find_below(&self, node: &Branching, region: &Rough, accept: &mut impl FnMut(usize) -> bool) -> Option<usize> {
        let hits = node.overlapping(region);
        for lane in lanes(hits & node.leaves) {
            if accept(node.children[lane] as usize) {
                return Some(node.children[lane] as usize);
            }
        }
        for lane in lanes(hits & node.branches) {
            if let found @ Some(_) = self.find_below(&self.nodes[node.children[lane] as usize], region, accept) {
                return found;
            }
        }
        None
    }

    /// What `meet` makes of each pair of boxes that overlap, or miss by a millionth of the whole. The order is the
    /// same on any number of threads.
    pub fn pairs<T: Send>(&self, meet: impl Fn(usize, usize) -> Option<T> + Sync) -> Vec<T> {
        let Some(root) = self.nodes.len().checked_sub(1) else { return Vec::new() };
        let of_run = |first: usize| {
            let (mut found, mut pending) = (Vec::new(), Vec::with_capacity(64));
            for (index, own) in (first..).zip(&self.nodes[first..]).take(64).filter(|(_, own)| own.leaves != 0) {
                let region = own.around(own.leaves);
                pending.push(root);
                while let Some(at) = pending.pop() {
                    let (node, hits) = (&self.nodes[at], self.nodes[at].overlapping(&region));
                    let below = lanes(hits & node.branches).map(|lane| node.children[lane] as usize);
                    below.filter(|&child| child >= index).for_each(|child| pending.push(child));
                    for lane in lanes(if hits & node.leaves == 0 { 0 } else { own.leaves }) {
                        let later = if at == index { u32::MAX << (lane + 1) } else { u32::MAX };
                        for other in lanes(node.overlapping(&own.lane(lane)) & node.leaves & later) {
                            if let Some(outcome) = meet(own.children[lane] as usize, node.children[other] as usize) {
                                found.push(outcome);
                            }
                        }
                    }
                }
            }
            found
        };
        (0..self.nodes.len()).into_par_iter().step_by(64).with_max_len(1).flat_map_iter(of_run).collect()
    }

    /// The same for the pairs of boxes that overlap and of which at least one is `chosen`.
    pub fn pairs_with<T: Send>(
        &self,
        chosen: impl Fn(usize) -> bool + Sync,
        meet: impl Fn(usize, usize) -> Option<T> + Sync,
    ) -> Vec<T> {
        let of_run = |run: &[Branching]| {
            let items = run.iter().flat_map(|node| lanes(node.leaves).map(|lane| node.children[lane] as usize));
            let mut found = Vec::new();
            for item in items.filter(|&item| chosen(item)) {
                self.overlapping(&self.boxes[item], |other| {
                    found.extend((other > item || !chosen(other)).then(|| meet(item, other)).flatten());
                });
            }
            found
        };
        self.nodes.par_chunks(64).flat_map_iter(of_run).collect()
    }

    /// Visits every box that `enter` accepts. It must also accept any box around one that it accepts.
    pub fn search(&self, mut enter: impl FnMut(&Aabb) -> bool, mut visit: impl FnMut(usize)) {
        let mut pending = SmallVec::<[&Branching; 32]>::from_iter(self.nodes.last());
        let unit = self.frame.scale.recip();
        let point = |[x, y, z]: [f32; 3]| self.frame.origin + Vector::new(x.into(), y.into(), z.into()) * unit;
        while let Some(node) = pending.pop() {
            for item in lanes(node.leaves).map(|lane| node.children[lane] as usize) {
                if enter(&self.boxes[item]) {
                    visit(item);
                }
            }
            for lane in lanes(node.branches) {
                let [min, max] = node.lane(lane);
                if enter(&Aabb { min: point(min), max: point(max) }) {
                    pending.push(&self.nodes[node.children[lane] as usize]);
                }
            }
        }
    }

    /// The item nearest to `p` and its squared distance, given the squared distance to what each box holds.
    ///
    /// An infinite distance leaves an item out.
    pub fn nearest(&self, p: Point, mut distance_squared: impl FnMut(usize) -> f64) -> Option<(usize, f64)> {
        let mut best = (0, f64::INFINITY);
        self.nearest_first(p, |item| {
            let distance = distance_squared(item);
            best = if distance < best.1 { (item, distance) } else { best };
            best.1
        });
        best.1.is_finite().then_some(best)
    }

    /// Visits the boxes in the order of their squared distance from `p`, for as long as that is under what `visit` last
    /// returned.
    pub fn nearest_first(&self, p: Point, mut visit: impl FnMut(usize) -> f64) {
        // Distances to nodes are rounded down, and must not overflow.
        let (at, unit) = (self.frame.place(p).map(|x| x.clamp(-1e18, 1e18)), (1.0 - 1e-5) / self.frame.scale.powi(2));
        // In falling order of their distances, each with whether it is a box.
        let mut waiting = SmallVec::<[(f64, u32, bool); 64]>::new();
        waiting.extend(self.nodes.len().checked_sub(1).map(|root| (0.0, root as u32, false)));
        let mut ceiling = f64::INFINITY;
        while let Some((_, index, is_box)) = waiting.pop().filter(|next| next.0 < ceiling) {
            if is_box {
                ceiling = visit(index as usize);
                continue;
            }
            let node = &self.nodes[index as usize];
            let distances = node.distances_squared(at);
            for lane in lanes(node.leaves | node.branches) {
                let (child, is_box) = (node.children[lane], node.leaves >> lane & 1 == 1);
                let own = if is_box {
                    self.boxes[child as usize].distance_squared(p)
                } else {
                    f64::from(distances[lane]) * unit
                };
                if own < ceiling {
                    waiting.push((own, child, is_box));
                    let list = waiting.as_mut_slice();
                    let mut place = list.len() - 1;
                    while place > 0 && list[place - 1].0 < own {
                        list[place] = list[place - 1];
                        place -= 1;
                    }
                    list[place] = (own, child, is_box);
                }
            }
        }
    }
}

/// The order of ranked boxes, in one comparison.
#[inline]
fn key(&(rank, item): &(u64, u32)) -> u128 {
    u128::from(rank) << 32 | u128::from(item)
}

/// Up to four runs of some ranked boxes, made by cutting the longest at the coarsest step in its ranks.
fn quarters(order: &[(u64, u32)]) -> [Range<usize>; 4] {
    if order.len() <= 4 {
        return std::array::from_fn(|lane| lane..order.len().min(lane + 1));
    }
    let mut parts = [0..order.len(), 0..0, 0..0, 0..0];
    for next in 1..4 {
        let longest = (0..next).max_by_key(|&part| parts[part].len()).unwrap_or(0);
        let run = &order[parts[longest].clone()];
        let cut = match (run[0].0 ^ run[run.len() - 1].0).checked_ilog2() {
            // Halves of a short run fill their nodes better.
            Some(bit) if run.len() > 8 => run.partition_point(|&(rank, _)| rank >> bit & 1 == 0),
            _ => run.len() / 2,
        };
        parts[next] = parts[longest].start + cut..parts[longest].end;
        parts[longest].end = parts[next].start;
    }
    parts
}
