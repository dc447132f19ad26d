//! Where the border of a region touches itself: in a point, which then is a junction on both sides, or along a
//! stretch, where the region has no width and is closed up.

use sweepkit_geometry::{Aabb, Bvh, Point};

use super::Net;
use super::simplify::SHARES;
use crate::known::on_chord;

/// Junctions are at one place if they lie within so many welds. Each may be a weld from the other's edge.
const BESIDE: f64 = 2.0;
/// An edge leaves a chord of its outline by less than this share of that.
const BULGE: f64 = 0.25;
/// Faces lie back to back if they face opposite ways and the sine of their angle is under this.
const BACK_TO_BACK: f64 = 0.1;

impl Net<'_> {
    /// The tree of all junctions, also those that are no longer used.
    pub(super) fn places(&self) -> Bvh {
        Bvh::new(&Vec::from_iter(self.junctions.iter().map(|junction| Aabb::of([junction.point()]))))
    }

    fn are_beside(&self, junction: usize, point: Point) -> bool {
        (self.junctions[junction].point() - point).norm() <= BESIDE * self.regions.lengths.weld
    }

    /// The junctions at the place of one, with itself.
    pub(super) fn beside(&self, junction: usize, places: &Bvh) -> Vec<usize> {
        let (point, mut found) = (self.junctions[junction].point(), Vec::new());
        places.overlapping(&Aabb::of([point]).grown(BESIDE * self.regions.lengths.weld), |other| found.push(other));
        found.retain(|&other| self.are_beside(other, point));
        found.sort_unstable();
        found
    }

    /// Splits each strand at a junction of its regions that lies on it.
    pub(super) fn split_touched(&mut self) -> bool {
        let (fans, places) = (self.fans(), self.places());
        let touches = self.living().filter_map(|strand| Some((strand, self.touch(strand, &fans, &places)?)));
        let touches = Vec::from_iter(touches);
        for &(strand, point) in &touches {
            let points = &mut self.strands[strand].points;
            let distance = |at: &usize| on_chord(point, [points[*at - 1], points[*at]]).1;
            let index = (1..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(1);
            points.insert(index, point);
            self.split(strand, index);
        }
        !touches.is_empty()
    }

    /// The place of such a junction. What one solid of the input has so is left as it is.
    fn touch(&self, strand: usize, fans: &[Vec<usize>], places: &Bvh) -> Option<Point> {
        let (trace, weld, mut near) = (self.traced(2 * strand)?, self.regions.lengths.weld, Vec::new());
        for chord in trace.outline.windows(2) {
            let bounds = Aabb::of(chord).grown(weld + BULGE * (chord[1] - chord[0]).norm());
            places.overlapping(&bounds, |junction| near.push(junction));
        }
        near.sort_unstable();
        near.dedup();
        let is_new = |link: &usize| !(self.strands[strand].is_intact && self.strands[link / 2].is_intact);
        let touches = |junction: usize| {
            let (fan, point) = (&fans[junction], self.junctions[junction].point());
            let is_close = fan.iter().any(is_new)
                && fan.iter().any(|&link| self.sides(strand).contains(&self.links[link].region))
                && !self.ends(2 * strand).iter().any(|&end| self.are_beside(end, point));
            (is_close && trace.distance(point) <= weld).then_some(point)
        };
        near.into_iter().find_map(touches)
    }

    /// Closes up each region between two of its links that lie on each other.
    pub(super) fn zip_thin(&mut self) -> bool {
        let (fans, places, mut changed) = (self.fans(), self.places(), false);
        for link in 0..self.links.len() {
            if !self.is_settled(link) {
                continue;
            }
            let mut others = self.beside(self.ends(link)[1], &places).into_iter().flat_map(|junction| &fans[junction]);
            if let Some(&other) = others.find(|&&other| self.runs_back(link, other)) {
                self.zip_either(link, other);
                changed = true;
            }
        }
        changed
    }

    /// Whether `other`, which starts where `link` ends, runs back on it with nothing of their region between them.
    fn runs_back(&self, link: usize, other: usize) -> bool {
        let (Some(there), Some(back)) = (self.traced(link), self.traced(other)) else { return false };
        let (both, weld) = ([link / 2, other / 2], self.regions.lengths.weld);
        let is_on = |share: f64| {
            [(there, back), (back, there)].iter().all(|(a, b)| a.at(share).is_some_and(|at| b.distance(at) <= weld))
        };
        // Where a solid has parted along a line of tangency, the two knives that are left stay apart.
        let is_knife = |strand: usize| {
            let wedge = there.at(0.5).and_then(|middle| self.pair(strand).wedge(middle).ok());
            wedge.is_some_and(|wedge| wedge.is_knife && wedge.sine < BACK_TO_BACK)
        };
        let follows = self.links[link].next == other || self.links[other].next == link;
        both[0] != both[1]
            && self.links[link].region == self.links[other].region
            && !both.iter().all(|&strand| self.strands[strand].is_intact)
            && self.are_beside(self.ends(other)[1], self.junctions[self.links[link].from].point())
            && SHARES.into_iter().all(is_on)
            && (follows || !both.into_iter().all(is_knife))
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
