//! Gives each region that lies on the carriers of its neighbours to them.
//!
//! That makes one of carriers that are the same surface. It also removes what exists only because tiles are chords:
//! islands and strips between tangent carriers, and steps that are a hair high.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::regions::Regions;

/// So many tiles, spread over a region, are tried before the rest.
const PROBES: usize = 8;

impl Regions<'_> {
    /// Absorbs regions, the smallest first, until none can be.
    pub fn absorb(&mut self) {
        let mut is_due = vec![true; self.list.len()];
        while is_due.contains(&true) {
            let area = |region: usize| self.mesh.area(self.list[region].tiles.iter().copied());
            let mut due = Vec::from_iter((0..self.list.len()).filter(|&at| is_due[at]).map(|at| (area(at), at)));
            due.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, region) in due {
                is_due[region] = false;
                let border = self.border(region);
                let is_thin = self.is_thin(region, &border);
                let Some(shares) = self.shares(region, &border, is_thin) else { continue };
                self.list[region].was_thin = is_thin;
                border.iter().for_each(|&side| is_due[self.beyond(side)] = true);
                self.list[region].tiles.clear();
                shares.into_iter().for_each(|(tile, heir)| self.give(tile, heir));
            }
        }
    }

    /// The sides of a region that have another beyond them.
    fn border(&self, region: usize) -> Vec<u32> {
        let sides = self.list[region].tiles.iter().flat_map(|tile| 3 * tile..3 * tile + 3);
        sides.filter(|&side| self.beyond(side) != region).collect()
    }

    fn length(&self, side: u32) -> f64 {
        let [from, to] = self.mesh.ends(side).map(|end| self.mesh.points[end as usize]);
        (to - from).norm()
    }

    fn is_thin(&self, region: usize, border: &[u32]) -> bool {
        let perimeter: f64 = border.iter().map(|&side| self.length(side)).sum();
        2.0 * self.mesh.area(self.list[region].tiles.iter().copied()) <= self.lengths.weld * perimeter
    }

    /// Each tile of a region with the neighbour that takes it, if all are taken. The faces of one solid stay apart.
    fn shares(&self, region: usize, border: &[u32], is_thin: bool) -> Option<Vec<(u32, usize)>> {
        let tiles = &self.list[region].tiles;
        let is_loose =
            |side: &u32| !self.is_intact(*side) || self.list[self.beyond(*side)].carrier == self.list[region].carrier;
        border.iter().any(is_loose).then_some(())?;

        let open = Vec::from_iter(border.iter().copied().filter(|side| is_thin || is_loose(side)));
        let heirs = self.by_length(&open);
        let probes = || tiles.iter().step_by(tiles.len().div_ceil(PROBES));
        probes().all(|&tile| heirs.iter().any(|&heir| self.fits(tile, heir, is_thin))).then_some(())?;
        let takes_all = |heir: &&usize| probes().chain(tiles).all(|&tile| self.fits(tile, **heir, is_thin));
        match heirs.iter().find(takes_all) {
            Some(&heir) => Some(tiles.iter().map(|&tile| (tile, heir)).collect()),
            None => self.flooded(region, &open, is_thin),
        }
    }

    /// The regions beyond some sides. Those with more of them come first, and then those beyond a known edge. The edge
    /// so stays where a thin face goes, and holds the rim of a knife, which its two carriers alone would not.
    fn by_length(&self, sides: &[u32]) -> Vec<usize> {
        let mut shared = FxHashMap::<usize, f64>::default();
        let weight = |side: u32| if self.is_intact(side) { 0.5 } else { 1.0 } * self.length(side);
        sides.iter().for_each(|&side| *shared.entry(self.beyond(side)).or_default() += weight(side));
        let mut regions = Vec::from_iter(shared.keys().copied());
        regions.sort_by(|a, b| shared[b].total_cmp(&shared[a]).then(a.cmp(b)));
        regions
    }

    /// Lets one neighbour after another spread over a region from the `open` sides, as far as the tiles fit it.
    fn flooded(&self, region: usize, open: &[u32], any_way: bool) -> Option<Vec<(u32, usize)>> {
        let (tiles, mut taken) = (&self.list[region].tiles, FxHashMap::default());
        for heir in self.by_length(open) {
            let mut front =
                VecDeque::from_iter(open.iter().filter(|&&side| self.beyond(side) == heir).map(|at| at / 3));
            while let Some(tile) = front.pop_front() {
                if !taken.contains_key(&tile) && self.fits(tile, heir, any_way) {
                    taken.insert(tile, heir);
                    let inner = (3 * tile..3 * tile + 3).filter(|&side| self.beyond(side) == region);
                    front.extend(inner.map(|side| self.mesh.twins[side as usize] / 3));
                }
            }
        }
        tiles.iter().map(|tile| Some((*tile, *taken.get(tile)?))).collect()
    }
}
