//! The outlines of those parts of facets that lie in front of all that cross at their borders.
//!
//! If no winding number is negative, what lies behind a facet is inside. So every part of the boundary has such an
//! outline, and no winding number need be known.

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::crossings::{CrossingSegment, Crossings};
use crate::grid::{GridPoint, side};
use crate::joint::Joint;
use crate::path::Passage;
use crate::{NONE, ahead};

/// A stretch of an outline, with the part of the facet on its left.
#[derive(Clone, Copy)]
pub(crate) struct Brink {
    pub joints: [Joint; 2],
    /// The facet that goes on beyond it.
    pub beyond: u32,
    /// At a corner of the facet, the number of the sector that it bounds, from the side that leaves the corner.
    sectors: [u32; 2],
}

pub(crate) type Brinks = SmallVec<[Brink; 8]>;
/// The ends of the stretches of a side or a segment that are exposed.
type Stretches = SmallVec<[[Joint; 2]; 1]>;

pub(crate) struct Exposure<'a> {
    crossings: &'a Crossings<'a>,
    of_segments: Vec<Stretches>,
}

/// The stretches of a path at whose ends it is in front of the facets that it runs through.
fn stretches(ends: [Joint; 2], passages: &[Passage], joint: impl Fn(u32) -> Joint) -> Stretches {
    let (mut found, mut from) = (Stretches::new(), Some(ends[0]));
    for passage in passages {
        found.extend(from.filter(|_| passage.enters).map(|from| [from, joint(passage.facet)]));
        from = (!passage.enters).then(|| joint(passage.facet));
    }
    found.extend(from.map(|from| [from, ends[1]]));
    found
}

impl<'a> Exposure<'a> {
    /// For the facets whose numbers are less than `count`.
    pub fn new(crossings: &'a Crossings<'a>, count: u32) -> Self {
        let of_segment = |segment: &CrossingSegment| {
            if segment.facets.iter().all(|&facet| facet >= count) {
                return Stretches::new();
            }
            let mut passages = crossings.along_segment(segment);
            crossings.sort(&segment.ends, &mut passages);
            let ends = segment.ends.each_ref().map(|end| Joint::of(crossings, end));
            stretches(ends, &passages, |facet| Joint::triple(segment, facet))
        };
        Self { crossings, of_segments: crossings.segments.par_iter().map(of_segment).collect() }
    }

    /// The closed outlines in a facet.
    pub fn rings(&self, facet: u32) -> Brinks {
        let mut brinks = self.brinks(facet);
        let (start, end) = (|at: &Brink| (at.joints[0], at.sectors[0]), |at: &Brink| (at.joints[1], at.sectors[1]));
        brinks.sort_unstable_by_key(start);
        let (mut rings, mut is_seen) = (Brinks::new(), SmallVec::<[bool; 16]>::from_elem(false, brinks.len()));
        for first in 0..brinks.len() {
            let (before, mut next) = (rings.len(), Some(first));
            while let Some(at) = next.filter(|&at| !std::mem::replace(&mut is_seen[at], true)) {
                rings.push(brinks[at]);
                next = brinks.binary_search_by_key(&end(&brinks[at]), start).ok();
            }
            if next != Some(first) {
                rings.truncate(before);
            }
        }
        rings
    }

    fn brinks(&self, facet: u32) -> Brinks {
        let (crossings, mut brinks) = (self.crossings, Brinks::new());
        let corners = crossings.facet(facet).corners;
        let fans = corners.map(|point| self.fan(facet, point));
        for side in 3 * facet..3 * facet + 3 {
            let twin = crossings.whole.twins[side as usize];
            if twin == NONE {
                continue;
            }
            let (ends, last) = (crossings.whole.ends(side).map(Joint::Point), ahead(side, 1) as usize % 3);
            let exposed = stretches(ends, &crossings.along_side(side), |other| Joint::piercing(crossings, side, other));
            let sectors = |joints: [Joint; 2]| [0, if joints[1] == ends[1] { fans[last].len() as u32 } else { 0 }];
            brinks.extend(exposed.into_iter().map(|joints| Brink {
                joints,
                beyond: twin / 3,
                sectors: sectors(joints),
            }));
        }
        for &[beyond, index] in crossings.crossers(facet) {
            for &[from, to] in &self.of_segments[index as usize] {
                let joints =
                    if crossings.segments[index as usize].facets[0] == facet { [to, from] } else { [from, to] };
                let sector = |end: usize| {
                    let corner = corners.iter().position(|&point| joints[end] == Joint::Point(point))?;
                    Some(fans[corner].iter().position(|&other| other == index)? as u32 + u32::from(end == 0))
                };
                brinks.push(Brink { joints, beyond, sectors: [0, 1].map(|end| sector(end).unwrap_or(0)) });
            }
        }
        brinks
    }

    /// The indices of the segments that leave a corner of a facet, anticlockwise.
    fn fan(&self, facet: u32, point: u32) -> SmallVec<[u32; 4]> {
        let (crossings, mut fan) = (self.crossings, SmallVec::<[(u32, usize); 4]>::new());
        for &[_, index] in crossings.crossers(facet) {
            let segment = &crossings.segments[index as usize];
            let Some(near) = segment.ends.iter().position(|end| end.side == NONE && end.points[0] == point) else {
                continue;
            };
            // Seen from the corner, what lies behind the other facet is on the left if this holds.
            let hides_left = (segment.facets[0] == facet) == (near == 0);
            let is_on_the_right = |&&(earlier, near): &&(u32, usize)| {
                let level = crossings.level(&crossings.segments[earlier as usize].ends[1 - near], segment.other(facet));
                level.is_some_and(|(is_in_front, _)| is_in_front == hides_left)
            };
            fan.insert(fan.iter().filter(is_on_the_right).count(), (index, near));
        }
        fan.into_iter().map(|(index, _)| index).collect()
    }
}

/// For each side, that of the next triangle round it across the space in front, if this faces it.
pub(crate) fn facing_twins(triangles: &[[u32; 3]], places: &[GridPoint]) -> Vec<u32> {
    let corner = |side: u32, steps: u32| triangles[side as usize / 3][ahead(side, steps) as usize % 3];
    let line = |side: u32| {
        let (from, to) = (corner(side, 0), corner(side, 1));
        u64::from(from.min(to)) << 32 | u64::from(from.max(to))
    };
    let mut sides = Vec::from_iter((0..3 * triangles.len() as u32).map(|side| (line(side), side)));
    sides.par_sort_unstable();
    let mut twins = vec![NONE; sides.len()];
    for group in sides.chunk_by(|a, b| a.0 == b.0) {
        for &(_, own) in group {
            let (ends, apex) = ([0, 1].map(|at| places[corner(own, at) as usize]), |at| places[corner(at, 2) as usize]);
            let is_before = |one: u32, other: u32| side([ends[0], ends[1], apex(one)], apex(other)) > 0;
            let first = |one: u32, other: u32| {
                let halves = [one, other].map(|side| is_before(own, side));
                if halves == [true, false] || (halves[0] == halves[1] && is_before(one, other)) { one } else { other }
            };
            let next = group.iter().map(|entry| entry.1).filter(|&other| other != own).reduce(first);
            twins[own as usize] = next.filter(|&next| corner(next, 0) == corner(own, 1)).unwrap_or(NONE);
        }
    }
    twins
}
