//! The parts of facets that lie on the boundary: first their outlines, then their triangles.
//!
//! An outline runs along sides and segments. Which stretches of those it takes follows from winding numbers and exact
//! order alone, so the outlines of neighbours always match. Nothing is kept of what is hidden.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sweepkit_geometry::Point;

use crate::crossings::{CrossingSegment, Crossings};
use crate::joint::{Joint, locate};
use crate::polygon::triangulate;
use crate::windings::{Facing, Winding, Windings};
use crate::{Border, NONE, Piece, Triangle};

/// A stretch of an outline, with the part of the facet on its left.
#[derive(Clone, Copy)]
pub(crate) struct Stroke {
    facet: u32,
    facing: Facing,
    border: Border,
    joints: [Joint; 2],
}

/// The strokes of all facets that are crossed, in the order of the facets.
pub(crate) fn of_all<const N: usize>(crossings: &Crossings, windings: &Windings<N>) -> Vec<Stroke> {
    let is_crossed = |&facet: &u32| !crossings.is_deep(facet) && !crossings.crossers(facet).is_empty();
    let crossed = (0..crossings.planes.len() as u32).into_par_iter().filter(is_crossed);
    let add = |strokes, facet| {
        let mut pen = Pen { crossings, windings, strokes };
        (3 * facet..3 * facet + 3).for_each(|side| pen.follow_side(side));
        pen.strokes
    };
    let mut strokes = crossed.fold(Vec::new, add).collect::<Vec<_>>().concat();
    strokes.par_sort_by_key(|stroke| stroke.facet);
    strokes
}

struct Pen<'a, const N: usize> {
    crossings: &'a Crossings<'a>,
    windings: &'a Windings<'a, N>,
    strokes: Vec<Stroke>,
}

impl<const N: usize> Pen<'_, N> {
    fn draw(&mut self, facet: u32, facing: Facing, border: Border, joints: [Joint; 2]) {
        self.strokes.extend((facing != Facing::Hidden).then_some(Stroke { facet, facing, border, joints }));
    }

    /// Draws along a side, and along the segments whose first end that is no point lies on it.
    fn follow_side(&mut self, side: u32) {
        let (facet, border, [first, last]) =
            (side / 3, Border::Side((side % 3) as u8), self.crossings.whole.ends(side));
        let mut front = self.windings.start(side);
        let (mut from, mut facing) = (Joint::Point(first), self.windings.facing(facet, front));
        for passage in self.crossings.along_side(side) {
            let before = front;
            front = self.windings.through(front, passage.facet, passage.enters);
            let segment = &self.crossings.segments[passage.segment as usize];
            let end = usize::from(segment.ends[0].side == NONE);
            if segment.ends[end].side == side && !self.crossings.is_deep(passage.facet) {
                self.follow_segment(segment, end, if passage.enters { before } else { front });
            }
            let next = self.windings.facing(facet, front);
            if next != facing {
                let to = Joint::piercing(self.crossings, side, passage.facet);
                self.draw(facet, facing, border, [from, to]);
                (from, facing) = (to, next);
            }
        }
        self.draw(facet, facing, border, [from, Joint::Point(last)]);
    }

    /// Draws along a segment, given the numbers in front of both its facets at one end.
    fn follow_segment(&mut self, segment: &CrossingSegment, end: usize, mut front: Winding<N>) {
        let mut passages = self.crossings.along_segment(segment);
        if end == 1 {
            front = passages.iter().fold(front, |front, at| self.windings.through(front, at.facet, !at.enters));
        }
        self.crossings.sort(&segment.ends, &mut passages);
        let (mut from, mut facings) = (Joint::of(self.crossings, &segment.ends[0]), self.facings(segment, front));
        for passage in passages {
            front = self.windings.through(front, passage.facet, passage.enters);
            let next = self.facings(segment, front);
            if next != facings {
                let to = Joint::triple(segment, passage.facet);
                self.crease(segment, facings, [from, to]);
                (from, facings) = (to, next);
            }
        }
        self.crease(segment, facings, [from, Joint::of(self.crossings, &segment.ends[1])]);
    }

    /// How each facet of a segment faces in front of the other and behind it, unless that makes no difference.
    fn facings(&self, segment: &CrossingSegment, front: Winding<N>) -> [[Facing; 2]; 2] {
        segment.facets.map(|facet| {
            let fronts = [front, self.windings.through(front, segment.other(facet), true)];
            let [before, behind] = fronts.map(|front| self.windings.facing(facet, front));
            if before == behind { [Facing::Hidden; 2] } else { [before, behind] }
        })
    }

    fn crease(&mut self, segment: &CrossingSegment, facings: [[Facing; 2]; 2], [from, to]: [Joint; 2]) {
        for (which, is_behind) in [(0, false), (0, true), (1, false), (1, true)] {
            let joints = if is_behind == (which == 0) { [from, to] } else { [to, from] };
            self.draw(segment.facets[which], facings[which][usize::from(is_behind)], Border::Crease, joints);
        }
    }
}

/// The points and the pieces of the boundary. A point on several facets is placed on the last of them.
pub(crate) fn fill<const N: usize>(
    crossings: &Crossings,
    windings: &Windings<N>,
    strokes: Vec<Stroke>,
) -> (Vec<Point>, Vec<Piece>) {
    let (mut points, mut numbers) = (crossings.whole.points.clone(), FxHashMap::default());
    let mut places = Vec::with_capacity(strokes.len());
    strokes.par_iter().map(|stroke| locate(crossings, stroke.facet, stroke.joints[0])).collect_into_vec(&mut places);
    let mut placed_by = vec![(NONE, NONE); points.len()];
    let mut number = |joint: Joint| match joint {
        Joint::Point(point) => point,
        _ => {
            let next = (crossings.whole.points.len() + numbers.len()) as u32;
            *numbers.entry(joint).or_insert(next)
        }
    };
    let ends: Vec<[u32; 2]> = strokes.iter().map(|stroke| stroke.joints.map(&mut number)).collect();
    points.resize(points.len() + numbers.len(), Point::origin());
    placed_by.resize(points.len(), (0, 0));
    for ((stroke, &[start, _]), &weights) in strokes.iter().zip(&ends).zip(&places) {
        let rank = (crossings.facet(stroke.facet).operand, crossings.facet(stroke.facet).triangle);
        if placed_by[start as usize] <= rank {
            let [a, b, c] = crossings.whole.triangle(stroke.facet);
            (points[start as usize], placed_by[start as usize]) =
                (a + (b - a) * weights[1] + (c - a) * weights[2], rank);
        }
    }
    let of_facet = |facet: u32| {
        let piece = crossings.facet(facet).piece();
        let mut parts = SmallVec::<[Piece; 1]>::new();
        if crossings.crossers(facet).is_empty() {
            parts.extend(oriented(piece, windings.facing(facet, windings.start(3 * facet))));
            return parts;
        }
        let own = strokes.partition_point(|at| at.facet < facet)..strokes.partition_point(|at| at.facet <= facet);
        let (strokes, ends, places) = (&strokes[own.clone()], &ends[own.clone()], &places[own]);
        for (corners, outer) in triangulate(ends, places, crossings.plane(facet).triangle, false) {
            let borders = outer.map(|stroke| stroke.map_or(Border::Inner, |stroke| strokes[stroke].border));
            let part = piece.part(corners.map(|at| ends[at][0]), corners.map(|at| places[at]), borders);
            parts.extend(oriented(part, strokes[0].facing));
        }
        parts
    };
    let facets = (0..crossings.planes.len() as u32).into_par_iter().filter(|&facet| !crossings.is_deep(facet));
    let pieces = facets.flat_map_iter(of_facet).collect();
    (points, pieces)
}

/// A piece that faces out of the result, if it is on its boundary.
fn oriented(mut piece: Piece, facing: Facing) -> Option<Piece> {
    if facing == Facing::Backward {
        piece.corners.swap(1, 2);
        piece.weights.swap(1, 2);
        piece.borders.swap(0, 2);
    }
    (facing != Facing::Hidden).then_some(piece)
}
