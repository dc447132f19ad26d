//! The changes to a net. Each keeps every link chained and paired.

use sweepkit_geometry::Point;

use super::{Junction, Link, Net, Strand};

impl Net<'_> {
    fn chain(&mut self, first: usize, second: usize) {
        (self.links[first].next, self.links[second].previous) = (second, first);
    }

    fn unchain(&mut self, link: usize) {
        self.chain(self.links[link].previous, self.links[link].next);
    }

    /// Makes a loop of their own of two links that run there and back. What led into one leads on from the other.
    fn isolate(&mut self, [one, other]: [usize; 2]) {
        for [leaving, arriving] in [[one, other], [other, one]] {
            self.chain(self.links[leaving].previous, self.links[arriving].next);
            self.chain(arriving, leaving);
        }
    }

    /// Has a strand and its junctions solved again.
    fn disturb(&mut self, strand: usize) {
        (self.strands[strand].is_tangent, self.strands[strand].trace) = (None, None);
        self.ends(2 * strand).into_iter().for_each(|end| self.junctions[end].solved = None);
    }

    fn remove(&mut self, strand: usize) {
        self.disturb(strand);
        self.strands[strand] = Strand::default();
    }

    /// The points of the mesh in the direction of a link.
    pub(super) fn points(&self, link: usize) -> Vec<Point> {
        let points = self.strands[link / 2].points.iter().copied();
        if link.is_multiple_of(2) { points.collect() } else { points.rev().collect() }
    }

    /// Ends a strand at one of its inner points, and returns the new strand that holds the rest.
    pub(super) fn split(&mut self, strand: usize, index: usize) -> usize {
        self.disturb(strand);
        let (rest, junction) = (self.strands.len(), self.junctions.len());
        let whole = &mut self.strands[strand];
        let points = whole.points[index..].to_vec();
        whole.points.truncate(index + 1);
        self.junctions.push(Junction::at(points[0]));
        self.strands.push(Strand { points, ..self.strands[strand].clone() });
        let [forward, backward] = [2 * strand, 2 * strand + 1];
        self.links.extend([Link { from: junction, ..self.links[forward] }, self.links[backward]]);
        self.links[backward].from = junction;
        self.chain(2 * rest, self.links[forward].next);
        self.chain(forward, 2 * rest);
        self.chain(self.links[backward].previous, 2 * rest + 1);
        self.chain(2 * rest + 1, backward);
        rest
    }

    /// Removes a strand and makes one of its junctions, given the links that leave them.
    pub(super) fn contract(&mut self, strand: usize, fans: &[Vec<usize>]) {
        let [kept, lost] = self.ends(2 * strand);
        let seed = self.junctions[kept].point().lerp(&self.junctions[lost].point(), 0.5);
        self.remove(strand);
        [2 * strand, 2 * strand + 1].into_iter().for_each(|link| self.unchain(link));
        fans[lost].iter().for_each(|&link| self.links[link].from = kept);
        self.junctions[kept] = Junction::at(seed);
    }

    /// Makes one strand of a link and the next, which alone meet at their junction. It lies on the edge `known`.
    pub(super) fn join(&mut self, link: usize, known: Option<usize>) {
        let next = self.links[link].next;
        let mut points = [self.points(link), self.points(next)].concat();
        points.dedup();
        points.resize(points.len().max(2), points[0]);
        if !link.is_multiple_of(2) {
            points.reverse();
        }
        let is_intact = self.strands[link / 2].is_intact && self.strands[next / 2].is_intact;
        self.links[link ^ 1].from = self.links[next ^ 1].from;
        self.remove(next / 2);
        [next, next ^ 1].into_iter().for_each(|link| self.unchain(link));
        self.strands[link / 2] = Strand { points, known, is_intact, ..Strand::default() };
        self.disturb(link / 2);
    }

    /// Closes the gap between two links of a region that run there and back. The strand of `lost` goes.
    pub(super) fn zip(&mut self, kept: usize, lost: usize) {
        self.remove(lost / 2);
        for end in 0..2 {
            let [stays, goes] = [self.ends(kept)[end], self.ends(lost ^ 1)[end]];
            self.links.iter_mut().filter(|link| link.from == goes).for_each(|link| link.from = stays);
        }
        self.isolate([kept, lost]);
        let Link { region, previous, next, .. } = self.links[lost ^ 1];
        self.links[kept].region = region;
        if next == lost ^ 1 {
            self.chain(kept, kept);
        } else {
            self.chain(previous, kept);
            self.chain(kept, next);
        }
        self.strands[kept / 2].is_intact = false;
        self.disturb(kept / 2);
    }

    /// Removes a strand, and gives the region on the left of its `link` to that on the right.
    pub(super) fn dissolve(&mut self, link: usize) {
        let [lost, kept] = [link, link ^ 1].map(|link| self.links[link].region);
        self.remove(link / 2);
        self.isolate([link, link ^ 1]);
        if lost == kept {
            return;
        }
        std::mem::take(&mut self.regions.list[lost].tiles).into_iter().for_each(|tile| self.regions.give(tile, kept));
        for link in 0..self.links.len() {
            if self.links[link].region == lost && self.is_living(link) {
                self.links[link].region = kept;
                self.disturb(link / 2);
            }
        }
    }
}
