//! The exact order in which facets cross a side or a segment.
//!
//! Each test is made in floating point with a bound on its error, and in big integers if that leaves it open.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive};
use smallvec::SmallVec;
use sweepkit_geometry::Vector;

use crate::NONE;
use crate::crossings::{CrossingSegment, Crossings, End};
use crate::grid::exact_height;

/// A bound on the relative error of a few operations in floating point.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A cross product that is shorter than this share of the product of its factors has lost too many digits.
const CANCELLED: f64 = 1e-3;

/// A facet that a straight path runs through.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    pub facet: u32,
    /// The segment that this is an end of, if the path is a side.
    pub segment: u32,
    /// Whether the path gets behind the facet.
    pub enters: bool,
    /// The least and the most that the share of the path before it may be.
    share: [f64; 2],
}

pub(crate) type Passages = SmallVec<[Passage; 8]>;

impl Crossings<'_> {
    /// The height of an end over a facet's plane, and a bound on its error.
    fn estimate(&self, end: &End, facet: u32) -> (f64, f64) {
        let [(a, low), (b, high)] = end.points.map(|point| self.plane(facet).estimate(self.cells[point as usize]));
        let [x, y] = end.weights;
        (x * a + y * b, x * (low + ROUNDING * a.abs()) + y * (high + ROUNDING * b.abs()))
    }

    /// That height exactly, times a positive number which depends on the end alone.
    fn exactly(&self, end: &End, facet: u32) -> BigInt {
        let over = |facet: u32| {
            end.points.map(|point| BigInt::from(exact_height(self.plane(facet).triangle, self.cells[point as usize])))
        };
        let [a, b] = over(facet);
        if end.pierced == NONE {
            return a;
        }
        let [start, stop] = over(end.pierced);
        stop.abs() * a + start.abs() * b
    }

    /// Whether an end lies in front of a facet's plane, unless it is a corner of the facet. Then the least and the
    /// most that its height may be in size.
    pub fn level(&self, end: &End, facet: u32) -> Option<(bool, [f64; 2])> {
        (end.pierced != NONE || !self.facet(facet).corners.contains(&end.points[0])).then_some(())?;
        let (height, error) = self.estimate(end, facet);
        let is_in_front =
            if height.abs() > error { height > 0.0 } else { self.exactly(end, facet).sign() == Sign::Plus };
        Some((is_in_front, [(height.abs() - error).max(0.0), height.abs() + error]))
    }

    /// Where the path between two ends runs through a facet's plane, if it does.
    fn passage(&self, ends: &[End; 2], facet: u32, segment: u32) -> Option<Passage> {
        let ((enters, start), (leaves, end)) = (self.level(&ends[0], facet)?, self.level(&ends[1], facet)?);
        let share = || [start[0] / (start[0] + end[1]) - ROUNDING, start[1] / (start[1] + end[0]) + ROUNDING];
        (enters != leaves).then(|| Passage { facet, segment, enters, share: share() })
    }

    /// Puts the passages of the path between two ends in order.
    pub fn sort(&self, ends: &[End; 2], passages: &mut [Passage]) {
        passages.sort_unstable_by(|a, b| {
            if a.share[1] < b.share[0] {
                Ordering::Less
            } else if b.share[1] < a.share[0] {
                Ordering::Greater
            } else {
                let [[a0, a1], [b0, b1]] =
                    [a, b].map(|at| ends.each_ref().map(|end| self.exactly(end, at.facet).abs()));
                (a0 * b1).cmp(&(b0 * a1)).then(a.facet.cmp(&b.facet))
            }
        });
    }

    /// The facets that a side runs through, in order.
    pub fn along_side(&self, side: u32) -> Passages {
        let ends = self.whole.ends(side).map(End::at);
        let is_on = |&&[_, index]: &&[u32; 2]| self.segments[index as usize].ends.iter().any(|end| end.side == side);
        let pierced = self.crossers(side / 3).iter().filter(is_on);
        let mut passages: Passages = pierced.filter_map(|&[facet, index]| self.passage(&ends, facet, index)).collect();
        self.sort(&ends, &mut passages);
        passages
    }

    /// The facets that cross both facets of a segment, each with its segment in the first or else in the second.
    pub fn thirds(&self, segment: &CrossingSegment) -> impl Iterator<Item = (u32, &CrossingSegment, u32)> {
        let [mut few, mut many] = segment.facets;
        if self.crossers(few).len() > self.crossers(many).len() {
            (few, many) = (many, few);
        }
        let others = self.crossers(many);
        let crosses_both = move |entry: &&[u32; 2]| others.binary_search_by_key(&entry[0], |other| other[0]).is_ok();
        let found = self.crossers(few).iter().filter(crosses_both);
        found.map(move |&[third, index]| (third, &self.segments[index as usize], many))
    }

    /// The facets that a segment runs through, in no order.
    pub fn along_segment(&self, segment: &CrossingSegment) -> Passages {
        // The three planes meet within the third facet if they do so on its segment with one of the two.
        let through = |(third, beside, remaining): (u32, &CrossingSegment, u32)| {
            self.passage(&segment.ends, third, NONE).filter(|_| self.passage(&beside.ends, remaining, NONE).is_some())
        };
        self.thirds(segment).filter_map(through).collect()
    }

    /// The barycentric coordinates in a facet at which the planes of two others meet it.
    pub fn meeting(&self, facet: u32, others: [u32; 2]) -> [f64; 3] {
        let [first, second] = others
            .map(|other| self.plane(facet).triangle.map(|corner| exact_height(self.plane(other).triangle, corner)));
        let [a, b] = [first, second].map(|heights| Vector::from(heights.map(|height| height as f64)));
        let mut weights = a.cross(&b);
        if weights.norm() < CANCELLED * a.norm() * b.norm() {
            let minor = |i: usize, j: usize| BigInt::from(first[i]) * second[j] - BigInt::from(first[j]) * second[i];
            weights = Vector::from([minor(1, 2), minor(2, 0), minor(0, 1)].map(|x| x.to_f64().unwrap_or_default()));
        }
        (weights.abs() / weights.abs().sum()).into()
    }
}
