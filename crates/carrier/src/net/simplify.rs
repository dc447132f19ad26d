//! Removes the strands that have no length and the gaps between strands that have no width, once they are solved.
//!
//! Each pass leaves alone what an earlier change has touched, and returns whether it changed anything.

use super::{Junction, Net, length};
use crate::known::on_chord;
use crate::trace::Trace;

/// The shares of an edge at which it is held against another.
const SHARES: [f64; 7] = [0.5, 0.0, 1.0, 0.13, 0.31, 0.69, 0.87];

impl Net<'_> {
    fn is_settled(&self, link: usize) -> bool {
        self.is_living(link) && self.ends(link).iter().all(|&end| self.junctions[end].solved.is_some())
    }

    fn traced(&self, link: usize) -> Option<&Trace> {
        self.strands[link / 2].trace.as_ref()?.as_ref().ok().filter(|_| self.is_settled(link))
    }

    /// Contracts the strands whose junctions have met or passed each other. If no one point will do for both, they
    /// stay where the mesh has them.
    pub(super) fn contract_short(&mut self) -> bool {
        let (fans, mut changed) = (self.fans(), false);
        for strand in 0..self.strands.len() {
            if !self.is_settled(2 * strand) || !self.is_short(strand) {
                continue;
            }
            let ends = self.ends(2 * strand);
            let [from, to] = ends.map(|end| self.junctions[end]);
            let weld = self.regions.lengths.weld;
            let is_one = || {
                let fan = ends.iter().flat_map(|&end| &fans[end]).copied().filter(|link| link / 2 != strand);
                let both = self.solved(Junction::at(from.point().lerp(&to.point(), 0.5)), &Vec::from_iter(fan));
                both.is_ok_and(|both| both.solved.is_some_and(|found| found.gap <= weld))
            };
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

    fn is_short(&self, strand: usize) -> bool {
        let (lengths, own) = (self.regions.lengths, &self.strands[strand]);
        let [from, to] = self.ends(2 * strand).map(|end| self.junctions[end].point());
        let [first, last] = [own.points[0], own.points[own.points.len() - 1]];
        let moved = (from - first).norm() + (to - last).norm();
        let is_whole = own.is_intact && moved <= lengths.weld && (to - from).norm() > lengths.fit;
        if is_whole || (to - from).norm() > lengths.weld && (to - from).dot(&(last - first)) > 0.0 {
            return false;
        }
        let play = self.pair(strand).wedge(from).map_or(0.0, |wedge| wedge.play(&lengths));
        let radius = moved + lengths.weld + if own.is_intact { 0.0 } else { play };
        own.points.iter().all(|&point| on_chord(point, [from, to]).1 <= radius)
    }

    /// The links that end at a junction where only their strand and one other meet.
    fn joinable(&self) -> Vec<usize> {
        let is_plain = |fan: &Vec<usize>| matches!(fan[..], [a, b] if a / 2 != b / 2 && self.links[a ^ 1].next == b && self.links[b ^ 1].next == a);
        self.fans().into_iter().filter(is_plain).map(|fan| fan[0] ^ 1).collect()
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

    /// Closes the region between two links that follow each other, if the shorter lies on the longer.
    pub(super) fn zip_thin(&mut self) -> bool {
        let mut changed = false;
        for link in 0..self.links.len() {
            let next = self.links[link].next;
            let Some([short, long]) = self.overlapping(link, next) else { continue };
            let far = self.ends(short)[usize::from(short == next)];
            if far != self.ends(long)[usize::from(long == next)] {
                let part = self.part_at(long, far, long == next);
                self.zip_either(short, part);
            } else {
                self.zip_either(short, long);
            }
            changed = true;
        }
        changed
    }

    /// The shorter and the longer of a link and the next, if the one runs back on the other.
    fn overlapping(&self, link: usize, next: usize) -> Option<[usize; 2]> {
        let mut both = [(link, self.traced(link)?), (next, self.traced(next)?)];
        (link / 2 != next / 2 && !both.iter().all(|(link, _)| self.strands[link / 2].is_intact)).then_some(())?;
        both.sort_by(|a, b| length(&a.1.outline).total_cmp(&length(&b.1.outline)));
        let [(short, near), (long, far)] = both;
        let weld = self.regions.lengths.weld;
        let is_on = |share: f64| near.at(share).is_some_and(|point| far.distance(point) <= weld);
        SHARES.into_iter().all(is_on).then_some([short, long])
    }

    /// Splits the strand of a link at a junction that lies on it. Returns the link of its first or else its last part.
    fn part_at(&mut self, link: usize, junction: usize, is_first: bool) -> usize {
        let (point, points) = (self.junctions[junction].point(), &mut self.strands[link / 2].points);
        let distance = |at: &usize| on_chord(point, [points[*at - 1], points[*at]]).1;
        let index = (1..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(1);
        points.insert(index, point);
        let rest = self.split(link / 2, index);
        (self.links[2 * rest].from, self.links[link | 1].from) = (junction, junction);
        if link.is_multiple_of(2) == is_first { link } else { 2 * rest + link % 2 }
    }

    /// Zips two links, keeping a known edge. No strand is left between regions that lie on one carrier.
    fn zip_either(&mut self, one: usize, other: usize) {
        let [kept, lost] = if self.strands[other / 2].known.is_some() { [other, one] } else { [one, other] };
        self.zip(kept, lost);
        let lies_on = |link: &usize| {
            let [own, other] = [*link, link ^ 1].map(|link| self.links[link].region);
            own == other || self.regions.list[own].tiles.iter().all(|&tile| self.regions.fits(tile, other, false))
        };
        let is_seam = self.strands[kept / 2].known.is_some_and(|edge| self.known[edge].is_seam);
        if let Some(link) = [kept, kept ^ 1].into_iter().find(lies_on).filter(|_| !is_seam) {
            self.dissolve(link);
        }
    }
}
