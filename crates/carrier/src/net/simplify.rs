//! Removes the strands that have no length and the junctions that have no purpose, once they are solved.
//!
//! Each pass leaves alone what an earlier change has touched, and returns whether it changed anything.

use sweepkit_geometry::Point;

use super::{Junction, Net, along};
use crate::known::on_chord;
use crate::trace::Trace;

/// The shares of an edge at which it is held against another.
pub const SHARES: [f64; 7] = [0.5, 0.02, 0.98, 0.13, 0.31, 0.69, 0.87];
/// Junctions that have come this many times nearer than they were are on their way to one multiple root.
const CLOSING: f64 = 10.0;

impl Net<'_> {
    pub(super) fn is_settled(&self, link: usize) -> bool {
        self.is_living(link) && self.ends(link).iter().all(|&end| self.junctions[end].solved.is_some())
    }

    pub(super) fn traced(&self, link: usize) -> Option<&Trace> {
        self.strands[link / 2].trace.as_ref()?.as_ref().ok().filter(|_| self.is_settled(link))
    }

    /// Contracts the strands whose junctions have met or passed each other. If no one point will do for both, they
    /// stay where the mesh has them.
    pub(super) fn contract_short(&mut self) -> bool {
        let (fans, mut changed) = (self.fans(), false);
        for strand in 0..self.strands.len() {
            if !self.is_settled(2 * strand) || !self.is_short(strand, &fans) {
                continue;
            }
            let ends = self.ends(2 * strand);
            let [from, to] = ends.map(|end| self.junctions[end]);
            let weld = self.regions.lengths.weld;
            let is_one = || self.merged(strand, &fans).is_some_and(|gap| gap <= weld);
            if (from.point() - to.point()).norm() <= weld || from.is_pinned && to.is_pinned || is_one() {
                self.contract(strand, &fans);
            } else {
                ends.into_iter().for_each(|end| self.junctions[end].solved = None);
                ends.into_iter().for_each(|end| self.junctions[end].is_pinned = true);
            }
            changed = true;
        }
        changed
    }

    fn is_short(&self, strand: usize, fans: &[Vec<usize>]) -> bool {
        let (lengths, own) = (self.regions.lengths, &self.strands[strand]);
        let [from, to] = self.ends(2 * strand).map(|end| self.junctions[end].point());
        let [first, last] = [own.points[0], own.points[own.points.len() - 1]];
        let moved = (from - first).norm() + (to - last).norm();
        let is_whole = own.is_intact && moved <= lengths.weld && (to - from).norm() > lengths.fit;
        let is_apart = (to - from).norm() > lengths.weld && (to - from).dot(&(last - first)) > 0.0;
        if is_whole || is_apart && !self.is_closing(strand, fans) {
            return false;
        }
        let play = self.pair(strand).wedge(from).map_or(0.0, |wedge| wedge.play(&lengths));
        let radius = moved + lengths.weld + if own.is_intact { 0.0 } else { play };
        own.points.iter().all(|&point| on_chord(point, [from, to]).1 <= radius)
            || (to - from).norm() <= lengths.weld && !own.is_intact && self.is_spike(strand)
    }

    /// Whether the junctions of a strand have nearly met, and each would do for the other.
    fn is_closing(&self, strand: usize, fans: &[Vec<usize>]) -> bool {
        let (points, lengths) = (&self.strands[strand].points, self.regions.lengths);
        let [from, to] = self.ends(2 * strand).map(|end| self.junctions[end].point());
        CLOSING * (to - from).norm() < (points[points.len() - 1] - points[0]).norm()
            && self.merged(strand, fans).is_some_and(|gap| gap < lengths.fit)
    }

    /// The gap of one junction for both ends of a strand.
    fn merged(&self, strand: usize, fans: &[Vec<usize>]) -> Option<f64> {
        let ends = self.ends(2 * strand);
        let fan = Vec::from_iter(ends.iter().flat_map(|&end| &fans[end]).copied().filter(|link| link / 2 != strand));
        let middle = self.junctions[ends[0]].point().lerp(&self.junctions[ends[1]].point(), 0.5);
        Some(self.solved(Junction::at(middle), &fan).ok()?.solved?.gap)
    }

    /// Whether a strand comes back the way that it went.
    fn is_spike(&self, strand: usize) -> bool {
        let points = &self.strands[strand].points;
        let distance = |at: &usize| (points[*at] - points[0]).norm();
        let tip = (0..points.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let runs_along = |one: &[Point], other: &[Point]| {
            SHARES.into_iter().map(|share| along(one, share)).all(|point| {
                let play = self.pair(strand).wedge(point).map_or(0.0, |wedge| wedge.play(&self.regions.lengths));
                other.windows(2).any(|pair| on_chord(point, [pair[0], pair[1]]).1 <= 2.0 * play)
            })
        };
        runs_along(&points[..=tip], &points[tip..]) && runs_along(&points[tip..], &points[..=tip])
    }

    /// The links that end at a junction where only their strand and one other meet, and nothing else touches them.
    fn joinable(&self) -> Vec<usize> {
        let is_plain = |fan: &Vec<usize>| matches!(fan[..], [a, b] if a / 2 != b / 2 && self.links[a ^ 1].next == b && self.links[b ^ 1].next == a);
        let (fans, places) = (self.fans(), self.places());
        let is_alone = |fan: &&Vec<usize>| {
            let is_own =
                |other: usize| fans[other].is_empty() || fan.iter().any(|&link| self.ends(link).contains(&other));
            self.beside(self.links[fan[0]].from, &places).into_iter().all(is_own)
        };
        fans.iter().filter(|fan| is_plain(fan)).filter(is_alone).map(|fan| fan[0] ^ 1).collect()
    }

    /// Joins strands that follow each other on one known edge, or on none.
    pub(super) fn join_alike(&mut self) -> bool {
        self.join_where(|net, [link, next]| {
            let known = net.strands[link / 2].known;
            let is_closed = net.links[link].from == net.links[next ^ 1].from;
            let may_close = known.is_none_or(|edge| net.known[edge].is_endless());
            let is_corner = known.is_none() && net.junctions[net.links[next].from].is_corner;
            (known == net.strands[next / 2].known && !is_corner && (may_close || !is_closed)).then_some(known)
        })
    }

    /// Joins strands that follow each other where one lies on the curve of the other's known edge.
    pub(super) fn join_along_known(&mut self) -> bool {
        self.join_where(|net, links| {
            let carries = |[link, other]: [usize; 2]| {
                let (edge, trace) = (net.strands[link / 2].known?, net.traced(other)?);
                let (known, lengths) = (&net.known[edge], net.regions.lengths);
                let allowed = if net.strands[other / 2].is_intact { lengths.fit } else { lengths.weld };
                let is_on = |share: f64| trace.at(share).is_some_and(|point| known.distance(point) <= allowed);
                let is_closed = net.ends(links[0])[0] == net.ends(links[1])[1];
                ((known.is_endless() || !is_closed) && SHARES.into_iter().all(is_on)).then_some(Some(edge))
            };
            carries(links).or_else(|| carries([links[1], links[0]]))
        })
    }

    fn join_where(&mut self, edge_of_both: impl Fn(&Self, [usize; 2]) -> Option<Option<usize>>) -> bool {
        let mut changed = false;
        for link in self.joinable() {
            let next = self.links[link].next;
            if self.is_settled(link)
                && self.is_settled(next)
                && let Some(known) = edge_of_both(self, [link, next])
            {
                self.join(link, known);
                changed = true;
            }
        }
        changed
    }
}
