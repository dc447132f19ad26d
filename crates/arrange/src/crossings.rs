//! Where triangles cross each other. A triangle of the gathered operands is called a *facet*.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use rayon::prelude::*;
use sweepkit_geometry::Bvh;

use crate::axes::Axes;
use crate::gathered::Gathered;
use crate::grid::{GridPoint, Plane, height, side};
use crate::polyhedron::Buckets;
use crate::{ArrangeError, NONE, Polyhedron};

/// The most crossings, which take about a gigabyte.
const MOST_SEGMENTS: usize = 10_000_000;
/// One facet in so many is asked how crowded they are. If the answer is too low by `OVERRUN` times, the search gives
/// up.
const SAMPLED: usize = 61;
const OVERRUN: usize = 3;
/// How many facets are asked where the crowd is.
const WITNESSES: usize = 64;

/// A point of the operands, or the place where a side pierces a facet.
#[derive(Clone, Copy)]
pub(crate) struct End {
    /// The start and the end of the side, or the point twice.
    pub points: [u32; 2],
    /// The weight of each, to full relative precision.
    pub weights: [f64; 2],
    /// The side, numbered `3 * facet + corner`, and the facet that it pierces. A point has neither.
    pub side: u32,
    pub pierced: u32,
}

impl End {
    pub fn at(point: u32) -> Self {
        Self { points: [point; 2], weights: [1.0, 0.0], side: NONE, pierced: NONE }
    }
}

/// The line along which two facets cross. In the first, what lies behind the second is on the left.
pub(crate) struct CrossingSegment {
    pub facets: [u32; 2],
    pub ends: [End; 2],
}

impl CrossingSegment {
    /// The facet that crosses `facet` here.
    pub fn other(&self, facet: u32) -> u32 {
        self.facets[usize::from(self.facets[0] == facet)]
    }

    /// Whether a walk round `facet` gets behind the other facet at an end, rather than in front of it.
    pub fn enters(&self, facet: u32, end: usize) -> bool {
        (self.facets[0] == facet) == (end == 1)
    }
}

pub(crate) struct Crossings<'a> {
    pub whole: &'a Polyhedron<Gathered>,
    pub cells: &'a [GridPoint],
    /// Whether each facet is [deep](crate::arrange_near). It may be empty.
    deep: &'a [bool],
    pub planes: Vec<Plane>,
    pub axes: Axes,
    /// Over the facets, along the axes.
    pub tree: Bvh,
    pub segments: Vec<CrossingSegment>,
    /// For each facet, those that cross it in rising order, each with its segment.
    crossers: Buckets,
}

impl<'a> Crossings<'a> {
    /// Gives up as soon as there are too many, or if by a sample the squares of the numbers of facets that cross each
    /// sum to more than `most_pairs`. Whether it does is the same in any order.
    pub fn new(
        whole: &'a Polyhedron<Gathered>,
        cells: &'a [GridPoint],
        most_pairs: usize,
    ) -> Result<Self, ArrangeError> {
        Self::sparing(&[], whole, cells, most_pairs)
    }

    /// The same without the crossings between two facets that are both `deep`.
    pub fn sparing(
        deep: &'a [bool],
        whole: &'a Polyhedron<Gathered>,
        cells: &'a [GridPoint],
        most_pairs: usize,
    ) -> Result<Self, ArrangeError> {
        let corners: Vec<[u32; 3]> = whole.triangles.par_iter().map(|piece| piece.corners).collect();
        let triangles = || corners.par_iter().map(|corners| corners.map(|point| cells[point as usize]));
        let axes = Axes::of(&corners, cells);
        let (tree, planes): (_, Vec<Plane>) = rayon::join(
            || Bvh::in_parallel(triangles().map(|triangle| axes.bounds(triangle)).collect()),
            || triangles().map(Plane::of).collect(),
        );
        let cross = |a: usize, b: usize| {
            let (a, b) = (a.min(b), a.max(b));
            let (corners, planes) = ([corners[a], corners[b]], [&planes[a], &planes[b]]);
            segment([a as u32, b as u32], corners, planes, straddling(corners, planes)?)
        };
        let sampled = |facet: usize| {
            let mut count = 0;
            tree.overlapping(&axes.bounds(planes[facet].triangle), |at| {
                count += usize::from(cross(facet, at).is_some())
            });
            SAMPLED * count * count
        };
        let crowded = || {
            let worst = (0..planes.len()).step_by(planes.len() / WITNESSES + 1).max_by_key(|&facet| sampled(facet));
            ArrangeError::Crowded(whole.triangle(worst.unwrap_or(0) as u32)[0])
        };
        if most_pairs < usize::MAX && (0..planes.len()).step_by(SAMPLED).map(sampled).sum::<usize>() > most_pairs {
            return Err(crowded());
        }
        let counts = Vec::from_iter(corners.iter().map(|_| AtomicUsize::new(0)));
        let (found, pairs, is_crowded) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
        let count = |segment: &CrossingSegment| {
            let [a, b] = segment.facets.map(|facet| counts[facet as usize].fetch_add(1, Relaxed));
            let more = 2 * (a + b + 1);
            if pairs.fetch_add(more, Relaxed) + more > most_pairs.saturating_mul(OVERRUN)
                || found.fetch_add(1, Relaxed) >= MOST_SEGMENTS
            {
                is_crowded.store(true, Relaxed);
            }
        };
        let meet = |a: usize, b: usize| if is_crowded.load(Relaxed) { None } else { cross(a, b).inspect(count) };
        let segments =
            if deep.contains(&true) { tree.pairs_with(|facet| !deep[facet], meet) } else { tree.pairs(meet) };
        if is_crowded.into_inner() {
            return Err(crowded());
        }
        let entries = || {
            let both = |(&CrossingSegment { facets: [a, b], .. }, index): (&CrossingSegment, u32)| {
                [(a, [b, index]), (b, [a, index])]
            };
            segments.iter().zip(0..).flat_map(both)
        };
        Ok(Self { whole, cells, deep, crossers: Buckets::sorted(planes.len(), entries), planes, axes, tree, segments })
    }

    /// Whether a facet is known to be hidden. Not all that cross it were then found.
    pub fn is_deep(&self, facet: u32) -> bool {
        self.deep.get(facet as usize) == Some(&true)
    }

    /// The facets that cross one, in rising order, each with the index of its segment.
    pub fn crossers(&self, facet: u32) -> &[[u32; 2]] {
        self.crossers.of(facet)
    }

    pub fn segments_in(&self, facet: u32) -> impl Iterator<Item = &CrossingSegment> {
        self.crossers(facet).iter().map(|&[_, index]| &self.segments[index as usize])
    }

    pub fn facet(&self, facet: u32) -> &Gathered {
        &self.whole.triangles[facet as usize]
    }

    pub fn plane(&self, facet: u32) -> &Plane {
        &self.planes[facet as usize]
    }
}

/// The corners of each facet that lie in front of the other, as bits, unless they are joined by a side or one lies to
/// one side of the other but for a point in common.
#[inline]
fn straddling([first, second]: [[u32; 3]; 2], [a, b]: [&Plane; 2]) -> Option<[u8; 2]> {
    let shared = |[x, y, z]: [u32; 3], [p, q, r]: [u32; 3]| {
        let is_shared = |point: u32| u8::from((point == p) | (point == q) | (point == r));
        is_shared(x) | is_shared(y) << 1 | is_shared(z) << 2
    };
    let own = Some(shared(first, second)).filter(|&own| own & own.wrapping_sub(1) == 0)?;
    Some([b.parts(&a.triangle, own)?, a.parts(&b.triangle, shared(second, first))?])
}

/// Each facet meets the plane of the other between two of its sides, or between one and the point that they have in
/// common. Both lie on one line, and the segment is their overlap.
fn segment(facets: [u32; 2], corners: [[u32; 3]; 2], planes: [&Plane; 2], fronts: [u8; 2]) -> Option<CrossingSegment> {
    let common = corners[0].into_iter().find(|point| corners[1].contains(point));
    // The sides at the start and at the end of a facet's part of the line, each from the front to the back.
    let sides_of = |own: usize| {
        let is_common = |corner: usize| common == Some(corners[own][corner]);
        let sign = |corner| if is_common(corner) { 0 } else { 2 * (fronts[own] >> corner & 1) as i8 - 1 };
        let (signs, mut sides) = ([sign(0), sign(1), sign(2)], [None; 2]);
        for (from, to) in [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(from, to)| signs[from] * signs[to] < 0) {
            let falls = signs[from] > 0;
            let line = if falls { [from, to] } else { [to, from] }.map(|corner| &planes[own].triangle[corner]);
            sides[usize::from(falls == (own == 0))] = Some((from, line));
        }
        sides
    };
    let sides = [sides_of(0), sides_of(1)];
    let is_earlier = |first: usize, second: usize| {
        let ((_, [front, back]), (_, [from, to])) = (sides[0][first]?, sides[1][second]?);
        Some(side([*front, *back, *from], *to) > 0)
    };
    if common.is_none() && (!is_earlier(0, 1)? || is_earlier(1, 0)?) {
        return None;
    }
    let end = |at: usize| {
        let own = usize::from(is_earlier(at, at)? == (at == 0));
        let (from, to) = sides[own][at].map(|(from, _)| (from, (from + 1) % 3))?;
        let [start, end] = [from, to].map(|at| height(planes[1 - own].triangle, planes[own].triangle[at]).abs());
        Some(End {
            points: [corners[own][from], corners[own][to]],
            weights: [end / (start + end), start / (start + end)],
            side: 3 * facets[own] + from as u32,
            pierced: facets[1 - own],
        })
    };
    let ends = [end(0), end(1)];
    ends[0].or(ends[1])?;
    let at_common = common.map(End::at);
    Some(CrossingSegment { facets, ends: [ends[0].or(at_common)?, ends[1].or(at_common)?] })
}
