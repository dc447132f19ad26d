//! How many times each operand winds round the space just in front of each facet.
//!
//! One ray gives the numbers for one facet of each connected part. They are carried from there along the sides of
//! facets, and change only where a side runs through another facet.

use rayon::prelude::*;
use sweepkit_geometry::Bvh;

use crate::crossings::Crossings;
use crate::grid::{EXTENT, GridPoint, pierces};
use crate::{NONE, ahead};

/// How far rays stray from the x axis, in units of the grid, so that they run along nothing.
const SKEW: [f64; 2] = [1_234_567.0, 7_654_321.0];

/// A winding number for each operand.
pub(crate) type Winding<const N: usize> = [i32; N];

/// Which way a part of a facet faces, if it is on the boundary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Facing {
    Hidden,
    Forward,
    Backward,
}

pub(crate) struct Windings<'a, const N: usize> {
    crossings: &'a Crossings<'a>,
    rule: &'a (dyn Fn(Winding<N>) -> bool + Sync),
    /// For each side, the numbers in front of its facet where it starts.
    starts: Vec<Winding<N>>,
}

fn plus<const N: usize>(a: Winding<N>, b: Winding<N>, sign: i32) -> Winding<N> {
    std::array::from_fn(|operand| a[operand] + sign * b[operand])
}

impl<'a, const N: usize> Windings<'a, N> {
    /// Rays are cast through the `tree` of the facets.
    pub fn new(crossings: &'a Crossings<'a>, tree: Bvh, rule: &'a (dyn Fn(Winding<N>) -> bool + Sync)) -> Self {
        let mut windings = Self { crossings, rule, starts: Vec::new() };
        let facets = 0..crossings.planes.len() as u32;
        let round = |facet: u32| if crossings.is_deep(facet) { [[[0; N]; 2]; 3] } else { windings.round(facet) };
        let mut rounds: Vec<_> = facets.clone().into_par_iter().map(round).collect();
        let (mut is_known, mut pending) = (Vec::from_iter(facets.clone().map(|at| crossings.is_deep(at))), Vec::new());
        for first in facets {
            pending.extend((!is_known[first as usize]).then(|| (3 * first, windings.cast(first, &tree))));
            is_known[first as usize] = true;
            while let Some((side, start)) = pending.pop() {
                let round = &mut rounds[side as usize / 3];
                let offset = plus(start, round[side as usize % 3][0], -1);
                *round = round.map(|ends| ends.map(|winding| plus(winding, offset, 1)));
                for own in (0..3).map(|steps| ahead(side, steps)) {
                    let twin = crossings.whole.twins[own as usize];
                    if !std::mem::replace(&mut is_known[twin as usize / 3], true) {
                        pending.push((twin, round[own as usize % 3][1]));
                    }
                }
            }
        }
        windings.starts = rounds.iter().flatten().map(|ends| ends[0]).collect();
        windings
    }

    /// The numbers in front of a side's facet, where the side starts.
    pub fn start(&self, side: u32) -> Winding<N> {
        self.starts[side as usize]
    }

    /// The numbers after passing to the back of a facet, or else to its front.
    pub fn through(&self, mut winding: Winding<N>, facet: u32, enters: bool) -> Winding<N> {
        winding[self.crossings.facet(facet).operand as usize] += if enters { 1 } else { -1 };
        winding
    }

    /// Which way a facet faces where it has these numbers in front.
    pub fn facing(&self, facet: u32, front: Winding<N>) -> Facing {
        match ((self.rule)(front), (self.rule)(self.through(front, facet, true))) {
            (false, true) => Facing::Forward,
            (true, false) => Facing::Backward,
            _ => Facing::Hidden,
        }
    }

    /// The numbers at the start and the end of each side of a facet, less those at the start of the first.
    fn round(&self, facet: u32) -> [[Winding<N>; 2]; 3] {
        // The changes along each side, and then round the corner after it.
        let (mut changes, corners) = ([[[0; N]; 2]; 3], self.crossings.facet(facet).corners);
        for segment in self.crossings.segments_in(facet) {
            for (index, end) in segment.ends.iter().enumerate().filter(|(_, end)| end.pierced != facet) {
                let change = match end.side {
                    NONE => &mut changes[(0..3).find(|&at| corners[(at + 1) % 3] == end.points[0]).unwrap_or(0)][1],
                    side => &mut changes[side as usize % 3][0],
                };
                *change = self.through(*change, segment.other(facet), segment.enters(facet, index));
            }
        }
        let mut sum = [0; N];
        let mut pass = |change| {
            let next = plus(sum, change, 1);
            std::mem::replace(&mut sum, next)
        };
        changes.map(|changes| changes.map(&mut pass))
    }

    /// The numbers in front of a facet at the start of its first side, by a path from far away to its middle and on to
    /// its first corner.
    fn cast(&self, facet: u32, tree: &Bvh) -> Winding<N> {
        let (crossings, [a, b, c]) = (self.crossings, self.crossings.plane(facet).triangle);
        let middle: GridPoint = std::array::from_fn(|axis| (a[axis] + b[axis] + c[axis]) / 3.0);
        let far = [EXTENT + SKEW[0], middle[1] + SKEW[0], middle[2] + SKEW[1]];
        let follow = |winding: &mut Winding<N>, other: u32, [from, to]: [GridPoint; 2], must_pierce: bool| {
            let plane = crossings.plane(other);
            if plane.side(from) * plane.side(to) < 0 && (!must_pierce || pierces(plane.triangle, [from, to])) {
                *winding = self.through(*winding, other, plane.side(from) > 0);
            }
        };
        let mut winding = [0; N];
        let is_in_way = crossings.axes.meeting([middle, far]);
        tree.search(is_in_way, |other| follow(&mut winding, other as u32, [far, middle], true));
        if crossings.plane(facet).side(far) < 0 {
            winding = self.through(winding, facet, false);
        }
        for &[other, _] in crossings.crossers(facet) {
            // One that has the corner crosses along a ray from it, which may lie between the middle and the side.
            let has_corner = crossings.facet(other).corners.contains(&crossings.facet(facet).corners[0]);
            follow(&mut winding, other, [middle, if has_corner { b } else { a }], !has_corner);
        }
        winding
    }
}
