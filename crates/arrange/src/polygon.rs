//! Covers the outlines in one facet with triangles, by clipping ears.
//!
//! Corners are rounded, so an outline may cross itself by a hair. Whatever its shape, each of its strokes becomes the
//! side of exactly one triangle, and the other sides come in pairs.

use robust::{Coord, orient2d};
use smallvec::SmallVec;
use sweepkit_geometry::Point;

use crate::grid::GridPoint;

/// An outline that encloses less than this share of the facet, times its own length, has no sure sense.
const NOISE: f64 = 4.0 * f64::EPSILON;

/// The strokes at whose starts a triangle has its corners, and for each side the stroke that it is.
pub(crate) type Ear = ([usize; 3], [Option<usize>; 3]);

/// A corner of a ring.
#[derive(Clone, Copy)]
struct RingLink {
    /// A stroke that starts here.
    start: usize,
    /// The stroke that leads to the next corner, unless a diagonal does.
    stroke: Option<usize>,
    previous: usize,
    next: usize,
}

struct LinkedRings<'a> {
    ends: &'a [[u32; 2]],
    places: &'a [[f64; 3]],
    facet: [Point; 3],
    links: SmallVec<[RingLink; 8]>,
}

/// The triangles within some strokes, given the numbers of the points at their ends and the barycentric coordinates of
/// their starts. Strokes that close no ring are left out. If there may be `strays`, so are holes in nothing.
pub(crate) fn triangulate(
    ends: &[[u32; 2]],
    places: &[[f64; 3]],
    facet: [GridPoint; 3],
    strays: bool,
) -> SmallVec<[Ear; 4]> {
    let mut rings = LinkedRings { ends, places, facet: facet.map(Point::from), links: SmallVec::new() };
    let (mut holes, mut outers): (SmallVec<[usize; 2]>, SmallVec<[usize; 2]>) =
        rings.chain().into_iter().partition(|&first| rings.is_hole(first));
    let rightmost = |rings: &LinkedRings, first: usize| {
        rings.ring(first).max_by(|&a, &b| rings.at(a).x.total_cmp(&rings.at(b).x)).unwrap_or(first)
    };
    holes.iter_mut().for_each(|hole| *hole = rightmost(&rings, *hole));
    holes.sort_by(|&a, &b| rings.at(b).x.total_cmp(&rings.at(a).x));
    for hole in holes {
        if strays && !rings.is_enclosed(hole, &outers) {
            continue;
        }
        match rings.seen_from(hole, &outers) {
            Some(outer) => rings.bridge(hole, outer),
            None => outers.push(hole),
        }
    }
    let mut ears = SmallVec::new();
    outers.into_iter().for_each(|first| rings.clip(first, &mut ears));
    ears
}

impl LinkedRings<'_> {
    fn at(&self, link: usize) -> Coord<f64> {
        let [_, x, y] = self.places[self.links[link].start];
        Coord { x, y }
    }

    fn number(&self, link: usize) -> u32 {
        self.ends[self.links[link].start][0]
    }

    fn ring(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), move |&link| Some(self.links[link].next).filter(|&next| next != first))
    }

    /// Joins the strokes end to start, and returns a link of each ring.
    fn chain(&mut self) -> SmallVec<[usize; 2]> {
        let mut order: SmallVec<[usize; 8]> = (0..self.ends.len()).collect();
        order.sort_unstable_by_key(|&stroke| (self.ends[stroke][0], stroke));
        let (mut is_taken, mut firsts) = (SmallVec::<[bool; 8]>::from_elem(false, order.len()), SmallVec::new());
        for seed in 0..order.len() {
            let (first, mut free) = (self.links.len(), Some(seed).filter(|&seed| !is_taken[seed]));
            while let Some(stroke) = free {
                let own = self.links.len();
                is_taken[stroke] = true;
                self.links.push(RingLink {
                    start: stroke,
                    stroke: Some(stroke),
                    previous: own.wrapping_sub(1),
                    next: own + 1,
                });
                let end = self.ends[stroke][1];
                if end == self.ends[seed][0] {
                    (self.links[first].previous, self.links[own].next) = (own, first);
                    firsts.push(first);
                    break;
                }
                let leaving = order[order.partition_point(|&other| self.ends[other][0] < end)..].iter().copied();
                free = leaving.take_while(|&other| self.ends[other][0] == end).find(|&other| !is_taken[other]);
            }
        }
        firsts
    }

    fn is_hole(&self, first: usize) -> bool {
        let origin = self.at(first);
        let (mut area, mut length) = (0.0, 0.0);
        for link in self.ring(first) {
            let [a, b] = [link, self.links[link].next].map(|link| self.at(link));
            area += (a.x - origin.x) * (b.y - origin.y) - (a.y - origin.y) * (b.x - origin.x);
            length += (b.x - a.x).abs() + (b.y - a.y).abs();
        }
        area < -NOISE * length
    }

    /// Whether the rightmost corner of a hole is within the outer rings: the next stroke to its right rises.
    fn is_enclosed(&self, hole: usize, outers: &[usize]) -> bool {
        let from = self.at(hole);
        let hit = |link: usize| {
            let [a, b] = [link, self.links[link].next].map(|link| self.at(link));
            let (rises, turn) = (a.y < b.y, orient2d(a, b, from));
            let is_met = (a.y <= from.y) != (b.y <= from.y) && turn != 0.0 && (turn > 0.0) == rises;
            is_met.then(|| (a.x + (b.x - a.x) * (from.y - a.y) / (b.y - a.y), rises))
        };
        let strokes = outers.iter().flat_map(|&outer| self.ring(outer)).filter(|&at| self.links[at].stroke.is_some());
        strokes.filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|nearest| nearest.1)
    }

    /// A corner of the outer rings that the rightmost corner of a hole can see.
    fn seen_from(&self, hole: usize, outers: &[usize]) -> Option<usize> {
        let from = self.at(hole);
        let hit = |(outer, link): (usize, usize)| {
            let [a, b] = [link, self.links[link].next].map(|link| self.at(link));
            let x = a.x + (b.x - a.x) * (from.y - a.y) / (b.y - a.y);
            (a.y <= from.y && from.y < b.y && orient2d(a, b, from) >= 0.0).then_some((x, outer, link))
        };
        let sides = outers.iter().flat_map(|&outer| self.ring(outer).map(move |link| (outer, link)));
        let (x, outer, link) = sides.filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let far = if self.at(link).x > self.at(self.links[link].next).x { link } else { self.links[link].next };
        // Of the corners in the triangle between the ray and that end, the one nearest to the ray in angle is seen.
        let (foot, end) = (Coord { x, y: from.y }, self.at(far));
        let triangle = if end.y > from.y { [from, foot, end] } else { [from, end, foot] };
        let is_in_the_way = |&link: &usize| {
            let at = self.at(link);
            (from.x..=end.x).contains(&at.x) && holds(triangle, at) && self.opens_to(link, from)
        };
        let slope = |&link: &usize| {
            let at = self.at(link);
            ((at.y - from.y).abs().atan2(at.x - from.x), at.x)
        };
        let nearer = |a: &usize, b: &usize| slope(a).0.total_cmp(&slope(b).0).then(slope(a).1.total_cmp(&slope(b).1));
        Some(self.ring(outer).filter(is_in_the_way).min_by(nearer).unwrap_or(far))
    }

    /// Whether a point lies within the angle of a ring at a corner.
    fn opens_to(&self, link: usize, point: Coord<f64>) -> bool {
        let [a, b, c] = [self.links[link].previous, link, self.links[link].next].map(|link| self.at(link));
        let (first, second) = (orient2d(a, b, point) >= 0.0, orient2d(b, c, point) >= 0.0);
        if orient2d(a, b, c) > 0.0 { first && second } else { first || second }
    }

    /// Makes one ring of a hole and the ring round it, by a diagonal between two corners.
    fn bridge(&mut self, hole: usize, outer: usize) {
        let [hole_copy, outer_copy] = [self.links.len(), self.links.len() + 1];
        self.links.extend([self.links[hole], self.links[outer]]);
        (self.links[outer].stroke, self.links[hole_copy].stroke) = (None, None);
        let (before, after) = (self.links[hole].previous, self.links[outer].next);
        for [from, to] in [[outer, hole], [before, hole_copy], [hole_copy, outer_copy], [outer_copy, after]] {
            (self.links[from].next, self.links[to].previous) = (to, from);
        }
    }

    /// How well shaped the ear at a corner is. It is negative if that is no ear, and then best for the least area.
    fn merit(&self, link: usize) -> f64 {
        let corners = [self.links[link].previous, link, self.links[link].next];
        let (triangle, numbers) = (corners.map(|link| self.at(link)), corners.map(|link| self.number(link)));
        let area = orient2d(triangle[0], triangle[1], triangle[2]);
        let [x, y] =
            [triangle.map(|at| at.x), triangle.map(|at| at.y)].map(|[a, b, c]| a.min(b).min(c)..=a.max(b).max(c));
        let blocks = |other: usize| {
            let at = self.at(other);
            x.contains(&at.x) && y.contains(&at.y) && !numbers.contains(&self.number(other)) && holds(triangle, at)
        };
        if area <= 0.0 || self.ring(link).any(blocks) {
            return -area.abs();
        }
        let [origin, first, second] = self.facet;
        let [a, b, c] = triangle.map(|at| (first - origin) * at.x + (second - origin) * at.y);
        area / ((b - a).norm_squared() + (c - b).norm_squared() + (a - c).norm_squared())
    }

    /// Clips the best ear of a ring until nothing is left.
    fn clip(&mut self, first: usize, ears: &mut SmallVec<[Ear; 4]>) {
        let mut left: SmallVec<[(usize, f64); 8]> = self.ring(first).map(|link| (link, 0.0)).collect();
        let mut is_fresh = false;
        while left.len() > 2 {
            let best = (0..left.len()).max_by(|&a, &b| left[a].1.total_cmp(&left[b].1)).unwrap_or(0);
            // Clipping one ear may free another that is not beside it.
            if left.len() > 3 && left[best].1 <= 0.0 && !is_fresh {
                left.iter_mut().for_each(|(link, merit)| *merit = self.merit(*link));
                is_fresh = true;
                continue;
            }
            let link = left.swap_remove(best).0;
            let RingLink { previous, next, .. } = self.links[link];
            let last = if left.len() == 2 { self.links[next].stroke } else { None };
            let strokes = [self.links[previous].stroke.take(), self.links[link].stroke, last];
            let corners = [previous, link, next];
            let [a, b, c] = corners.map(|link| self.number(link));
            ears.extend((a != b && b != c && c != a).then(|| (corners.map(|link| self.links[link].start), strokes)));
            (self.links[previous].next, self.links[next].previous, is_fresh) = (next, previous, false);
            if left.len() > 3 {
                let beside = left.iter_mut().filter(|entry| entry.0 == previous || entry.0 == next);
                beside.for_each(|(link, merit)| *merit = self.merit(*link));
            }
        }
    }
}

/// Whether a point lies in an anticlockwise triangle, or on its border.
fn holds([a, b, c]: [Coord<f64>; 3], point: Coord<f64>) -> bool {
    orient2d(a, b, point) >= 0.0 && orient2d(b, c, point) >= 0.0 && orient2d(c, a, point) >= 0.0
}
