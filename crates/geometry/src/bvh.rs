//! Axis-aligned boxes and a hierarchy of them.

use std::borrow::Borrow;

use serde::{Deserialize, Serialize};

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
        Aabb { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn overlaps(&self, other: &Aabb) -> bool {
        (0..3).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }

    /// The squared distance to `p`, which is zero inside.
    #[inline]
    pub fn distance_squared(&self, p: Point) -> f64 {
        (self.min - p).sup(&(p - self.max)).sup(&Vector::zeros()).norm_squared()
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
        let mut items: Vec<_> = boxes.iter().map(Aabb::center).zip(0..).collect();
        let mut bvh = Bvh { nodes: Vec::with_capacity(2 * boxes.len()), leaves: vec![0; boxes.len()] };
        if !items.is_empty() {
            bvh.split(boxes, &mut items);
        }
        bvh
    }

    fn split(&mut self, boxes: &[Aabb], items: &mut [(Point, u32)]) -> Aabb {
        let index = self.nodes.len();
        let first = items[0].1;
        self.nodes.push(Node { bounds: boxes[first as usize], after: index as u32 + 1, item: Some(first) });
        self.leaves[first as usize] = index as u32;
        if items.len() > 1 {
            let spread = Aabb::of(items.iter().map(|item| item.0));
            let (axis, middle) = ((spread.max - spread.min).iamax(), items.len() / 2);
            items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (low, high) = items.split_at_mut(middle);
            let bounds = self.split(boxes, low).merged(&self.split(boxes, high));
            self.nodes[index] = Node { bounds, after: self.nodes.len() as u32, item: None };
        }
        self.nodes[index].bounds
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
