//! The parts of facets that lie on the boundary: first their outlines, then their triangles.
//!
//! An outline runs along sides and segments. Which stretches of those it takes follows from winding numbers and exact
//! order alone, so the outlines of neighbours always match. Nothing is kept of what is hidden.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sweepkit_geometry::Point;

use crate::crossings::{CrossingSegment, Crossings, End};
use crate::grid::piercing;
use crate::polygon::triangulate;
use crate::windings::{Facing, Winding, Windings};
use crate::{Border, NONE, Piece, Triangle};

/// A corner of an outline, named alike by all facets that have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Joint {
    Point(u32),
    /// The lower-numbered of two joined sides, and the facet that they run through.
    Piercing(u32, u32),
    /// Three facets, in rising order.
    Triple([u32; 3]),
}

/// A stretch of an outline, with the part of the facet on its left.
#[derive(Clone, Copy)]
struct Stroke {
    facet: u32,
    facing: Facing,
    border: Border,
    joints: [Joint; 2],
}

/// The boundary, or that part of it which comes from some facets.
pub(crate) struct Filling {
    pub points: Vec<Point>,
    /// The number of each point that is none of the operands'.
    pub numbers: FxHashMap<Joint, u32>,
    pub pieces: Vec<Piece>,
}

/// The strokes of the `wanted` facets that are crossed, in the order of the facets.
fn strokes<const N: usize>(
    crossings: &Crossings,
    windings: &Windings<N>,
    wanted: &(impl Fn(&Piece) -> bool + Sync),
) -> Vec<Stroke> {
    let crossed = (0..crossings.planes.len() as u32).into_par_iter().filter(|&at| !crossings.crossers(at).is_empty());
    let add = |strokes, facet| {
        let mut pen = Pen { crossings, windings, strokes };
        (3 * facet..3 * facet + 3).for_each(|side| pen.follow_side(side));
        pen.strokes
    };
    let mut strokes = crossed.fold(Vec::new, add).collect::<Vec<_>>().concat();
    strokes.retain(|stroke| wanted(crossings.piece(stroke.facet)));
    strokes.par_sort_by_key(|stroke| stroke.facet);
    strokes
}

struct Pen<'a, const N: usize> {
    crossings: &'a Crossings<'a>,
    windings: &'a Windings<'a, N>,
    strokes: Vec<Stroke>,
}

impl<const N: usize> Pen<'_, N> {
    fn joint(&self, end: &End) -> Joint {
        if end.side == NONE { Joint::Point(end.points[0]) } else { self.piercing(end.side, end.pierced) }
    }

    fn piercing(&self, side: u32, facet: u32) -> Joint {
        Joint::Piercing(side.min(self.crossings.whole.twins[side as usize]), facet)
    }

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
            if segment.ends[end].side == side {
                self.follow_segment(segment, end, if passage.enters { before } else { front });
            }
            let next = self.windings.facing(facet, front);
            if next != facing {
                let to = self.piercing(side, passage.facet);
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
        let (mut from, mut facings) = (self.joint(&segment.ends[0]), self.facings(segment, front));
        for passage in passages {
            front = self.windings.through(front, passage.facet, passage.enters);
            let next = self.facings(segment, front);
            if next != facings {
                let mut three = [segment.facets[0], segment.facets[1], passage.facet];
                three.sort_unstable();
                self.crease(segment, facings, [from, Joint::Triple(three)]);
                (from, facings) = (Joint::Triple(three), next);
            }
        }
        self.crease(segment, facings, [from, self.joint(&segment.ends[1])]);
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

/// The barycentric coordinates of a joint in one of its facets.
fn locate(crossings: &Crossings, facet: u32, joint: Joint) -> [f64; 3] {
    let corners = crossings.piece(facet).corners;
    match joint {
        Joint::Point(point) => corners.map(|corner| f64::from(corner == point)),
        Joint::Piercing(side, pierced) if pierced == facet => piercing(
            crossings.plane(facet).triangle,
            crossings.whole.ends(side).map(|end| crossings.cells[end as usize]),
        ),
        Joint::Piercing(side, pierced) => {
            let is_on = |end: &&End| {
                end.pierced == pierced
                    && end.side / 3 == facet
                    && end.points.iter().all(|at| crossings.whole.ends(side).contains(at))
            };
            let crossers = crossings.crossers(facet);
            let index = crossers[crossers.partition_point(|entry| entry[0] < pierced)][1];
            let ends = &crossings.segments[index as usize].ends;
            let end = ends.iter().find(is_on).unwrap_or(&ends[0]);
            // Rounded so that the two weights add up to 1 exactly, and the point lies exactly on the side.
            let share = (end.weights[1] + 1.0) - 1.0;
            corners.map(|at| f64::from(at == end.points[0]) * (1.0 - share) + f64::from(at == end.points[1]) * share)
        }
        Joint::Triple([a, b, c]) => crossings.meeting(
            facet,
            if facet == a {
                [b, c]
            } else if facet == b {
                [a, c]
            } else {
                [a, b]
            },
        ),
    }
}

/// What the `wanted` facets have of the boundary. A point on several facets is placed on the last of them.
pub(crate) fn fill<const N: usize>(
    crossings: &Crossings,
    windings: &Windings<N>,
    wanted: impl Fn(&Piece) -> bool + Sync,
) -> Filling {
    let strokes = strokes(crossings, windings, &wanted);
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
        let rank = (crossings.piece(stroke.facet).operand, crossings.piece(stroke.facet).triangle);
        if placed_by[start as usize] <= rank {
            let [a, b, c] = crossings.whole.triangle(stroke.facet);
            (points[start as usize], placed_by[start as usize]) =
                (a + (b - a) * weights[1] + (c - a) * weights[2], rank);
        }
    }
    let of_facet = |facet: u32| {
        let piece = crossings.piece(facet);
        let mut parts = SmallVec::<[Piece; 1]>::new();
        if crossings.crossers(facet).is_empty() {
            parts.extend(oriented(*piece, windings.facing(facet, windings.start(3 * facet))));
            return parts;
        }
        let own = strokes.partition_point(|at| at.facet < facet)..strokes.partition_point(|at| at.facet <= facet);
        let (strokes, ends, places) = (&strokes[own.clone()], &ends[own.clone()], &places[own]);
        for (corners, outer) in triangulate(ends, places, crossings.plane(facet).triangle) {
            let borders = outer.map(|stroke| stroke.map_or(Border::Inner, |stroke| strokes[stroke].border));
            let part = piece.part(corners.map(|at| ends[at][0]), corners.map(|at| places[at]), borders);
            parts.extend(oriented(part, strokes[0].facing));
        }
        parts
    };
    let facets = (0..crossings.planes.len() as u32).into_par_iter().filter(|&facet| wanted(crossings.piece(facet)));
    Filling { pieces: facets.flat_map_iter(of_facet).collect(), points, numbers }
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
