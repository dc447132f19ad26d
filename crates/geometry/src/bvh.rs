//! Axis-aligned boxes and a hierarchy of them.

use std::borrow::Borrow;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{Point, Vector};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aabb {
    /// The least of each coordinate.
    pub min: Point,
    /// The greatest of each coordinate.
    pub max: Point,
}

impl Aabb {
    /// The box that holds nothing and overlaps nothing.
    pub const EMPTY: Aabb = Aabb {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The smallest box around `points`.
    pub fn of(points: impl IntoIterator<Item = impl Borrow<Point>>) -> Aabb {
        points.into_iter().fold(Aabb::EMPTY, |all, p| all.merged(&Aabb { min: *p.borrow(), max: *p.borrow() }))
    }

    /// This box with `margin` added on every side.
    pub fn grown(&self, margin: f64) -> Aabb {
        Aabb { min: self.min - Vector::repeat(margin), max: self.max + Vector::repeat(margin) }
    }

    /// The smallest box around both.
    #[inline]
    pub fn merged(&self, other: &Aabb) -> Aabb {
        let lesser = |axis: usize| if other.min[axis] < self.min[axis] { other.min[axis] } else { self.min[axis] };
        let greater = |axis: usize| if other.max[axis] > self.max[axis] { other.max[axis] } else { self.max[axis] };
        Aabb { min: Point::new(lesser(0), lesser(1), lesser(2)), max: Point::new(greater(0), greater(1), greater(2)) }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn overlaps(&self, other: &Aabb) -> bool {
        // Without branches, which a search of a hierarchy would mostly mispredict.
        let along = |axis: usize| (self.min[axis] <= other.max[axis]) & (other.min[axis] <= self.max[axis]);
        along(0) & along(1) & along(2)
    }

    /// The squared distance to `p`, which is zero inside.
    #[inline]
    pub fn distance_squared(&self, p: Point) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let gap = |axis: usize| larger(larger(self.min[axis] - p[axis], p[axis] - self.max[axis]), 0.0).powi(2);
        gap(0) + gap(1) + gap(2)
    }

    /// The middle.
    #[inline]
    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The distance between opposite corners, which is zero for the empty box.
    pub fn diagonal(&self) -> f64 {
        (self.max - self.min).sup(&Vector::zeros()).norm()
    }
}

/// A balanced hierarchy of boxes. Queries name the boxes by their index in the slice it was built from.
#[derive(Clone, Debug, Default)]
pub struct Bvh {
    /// In depth-first order, so that the first child of a node follows it.
    nodes: Vec<Node>,
    /// The node of each box.
    leaves: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Node {
    bounds: Aabb,
    /// The first node that is not below this one.
    after: u32,
    /// The box of a leaf.
    item: Option<u32>,
}

impl Bvh {
    /// The hierarchy of `boxes`.
    pub fn new(boxes: &[Aabb]) -> Bvh {
        Self::build(boxes, usize::MAX)
    }

    /// The same hierarchy, built on several threads. Those may take up other tasks meanwhile, so hold no lock.
    pub fn in_parallel(boxes: &[Aabb]) -> Bvh {
        Self::build(boxes, 1000)
    }

    /// More boxes than `shared` are split between two threads.
    fn build(boxes: &[Aabb], shared: usize) -> Bvh {
        let mut items: Vec<_> = boxes.iter().map(Aabb::center).zip(0..).collect();
        let mut nodes = vec![Node { bounds: Aabb::EMPTY, after: 0, item: None }; (2 * boxes.len()).saturating_sub(1)];
        if !items.is_empty() {
            Self::split(boxes, &mut items, &mut nodes, 0, shared);
        }
        let mut leaves = vec![0; boxes.len()];
        for (node, index) in nodes.iter().zip(0..) {
            node.item.into_iter().for_each(|item| leaves[item as usize] = index);
        }
        Bvh { nodes, leaves }
    }

    /// Fills `nodes`, the first of which has the index `first`, with the hierarchy of `items`.
    fn split(boxes: &[Aabb], items: &mut [(Point, u32)], nodes: &mut [Node], first: usize, shared: usize) {
        let after = (first + nodes.len()) as u32;
        if let [(_, item)] = *items {
            nodes[0] = Node { bounds: boxes[item as usize], after, item: Some(item) };
            return;
        }
        let spread = Aabb::of(items.iter().map(|item| item.0));
        let (axis, middle) = ((spread.max - spread.min).iamax(), items.len() / 2);
        items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let ((low, high), (left, right)) = (items.split_at_mut(middle), nodes[1..].split_at_mut(2 * middle - 1));
        let mut lower = || Self::split(boxes, low, left, first + 1, shared);
        let mut upper = || Self::split(boxes, high, right, first + 2 * middle, shared);
        if middle > shared {
            rayon::join(lower, upper);
        } else {
            lower();
            upper();
        }
        nodes[0] = Node { bounds: nodes[1].bounds.merged(&nodes[2 * middle].bounds), after, item: None };
    }

    /// Visits every box that overlaps `region`.
    pub fn overlapping(&self, region: &Aabb, visit: impl FnMut(usize)) {
        self.search(|bounds| bounds.overlaps(region), visit);
    }

    /// The first box that overlaps `region` and that `accept` takes.
    pub fn find(&self, region: &Aabb, mut accept: impl FnMut(usize) -> bool) -> Option<usize> {
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            index = if node.bounds.overlaps(region) { index + 1 } else { node.after as usize };
            let item = node.item.map(|item| item as usize).filter(|&item| node.bounds.overlaps(region) && accept(item));
            if item.is_some() {
                return item;
            }
        }
        None
    }

    /// Visits the boxes that overlap box `item` and follow it in the hierarchy. Over all items that is each
    /// overlapping pair once.
    pub fn overlapping_after(&self, item: usize, visit: impl FnMut(usize)) {
        let leaf = self.leaves[item] as usize;
        self.search_from(leaf + 1, |bounds| bounds.overlaps(&self.nodes[leaf].bounds), visit);
    }

    /// Visits every box that `enter` accepts. It must also accept any box around one that it accepts.
    pub fn search(&self, enter: impl FnMut(&Aabb) -> bool, visit: impl FnMut(usize)) {
        self.search_from(0, enter, visit);
    }

    fn search_from(&self, mut index: usize, mut enter: impl FnMut(&Aabb) -> bool, mut visit: impl FnMut(usize)) {
        while let Some(node) = self.nodes.get(index) {
            if !enter(&node.bounds) {
                index = node.after as usize;
                continue;
            }
            if let Some(item) = node.item {
                visit(item as usize);
            }
            index += 1;
        }
    }

    /// The item nearest to `p` and its squared distance, given the squared distance to what each box holds.
    ///
    /// An infinite distance leaves an item out.
    pub fn nearest(&self, p: Point, mut distance_squared: impl FnMut(usize) -> f64) -> Option<(usize, f64)> {
        let mut best = (0, f64::INFINITY);
        if !self.nodes.is_empty() {
            self.approach(0, p, &mut distance_squared, &mut best);
        }
        best.1.is_finite().then_some(best)
    }

    /// Visits the boxes in the order of their squared distance from `p`, for as long as that is under what `visit` last
    /// returned. Unlike [`nearest`](Self::nearest), this is not led astray by a few large boxes.
    pub fn nearest_first(&self, p: Point, mut visit: impl FnMut(usize) -> f64) {
        // In falling order of their distances.
        let mut waiting = SmallVec::<[(f64, usize); 64]>::from_iter(self.nodes.first().map(|_| (0.0, 0)));
        let mut ceiling = f64::INFINITY;
        while let Some((_, index)) = waiting.pop().filter(|next| next.0 < ceiling) {
            if let Some(item) = self.nodes[index].item {
                ceiling = visit(item as usize);
                continue;
            }
            for child in [self.nodes[index + 1].after as usize, index + 1] {
                let own = self.nodes[child].bounds.distance_squared(p);
                if own < ceiling {
                    let place = waiting.iter().rposition(|other| other.0 >= own).map_or(0, |before| before + 1);
                    waiting.insert(place, (own, child));
                }
            }
        }
    }

    fn approach(&self, index: usize, p: Point, measure: &mut impl FnMut(usize) -> f64, best: &mut (usize, f64)) {
        if let Some(item) = self.nodes[index].item {
            let distance = measure(item as usize);
            if distance < best.1 {
                *best = (item as usize, distance);
            }
            return;
        }
        let children = [index + 1, self.nodes[index + 1].after as usize];
        let [a, b] = children.map(|child| (child, self.nodes[child].bounds.distance_squared(p)));
        for (child, distance) in if a.1 <= b.1 { [a, b] } else { [b, a] } {
            if distance < best.1 {
                self.approach(child, p, measure, best);
            }
        }
    }
}
