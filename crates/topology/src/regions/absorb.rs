//! Merges away the regions that are no face of the exact boundary, or too narrow to be written as one.
//!
//! Where sheets touch or nearly coincide, triangles of a buried sheet show through those of the visible one.
//! Such a region, and a true face narrower than the tolerance, goes to its neighbours, but only if every part
//! of it lies within the resolution of their sheets. The boundary therefore moves by no more than that.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sweepkit_funnel::{Sheet, Site};
use sweepkit_geometry::{Point, heaviest_first};
use sweepkit_scaffold::{CENTER, Side, is_sheared, on_side};

use crate::regions::Regions;
use crate::shell::ROUGHNESS;
use crate::shell::tile::Tile;

/// Faces narrower than this many resolutions are merged away if they can be.
const NARROW: f64 = 20.0;

/// Facets whose normals differ by less than this may stand for sheets that lie on each other.
const FLUSH: f64 = 0.02;

/// A neighbour with less than this share of a region's area cannot take it over, as its facets would be the only seeds.
const SPECK: f64 = 0.05;

/// A region that takes a facet, and the facet's seed on that region's sheet.
pub(crate) type Claim = (u32, (Sheet, Site));

/// The [settings](Regions::setting) in which regions found no taker.
pub(crate) type Kept = FxHashSet<u64>;

/// A region, and its borders if it was suspect before any was absorbed.
type Turn = (usize, Option<Vec<u32>>);

impl Regions {
    /// Returns whether any region was absorbed. Those that were `kept` before are not tried again.
    pub fn absorb(&mut self, kept: &mut Kept) -> bool {
        let study = |region: usize| (self.area(region), region, self.borders_if_suspect(region));
        let mut order: Vec<_> = (0..self.members.len()).into_par_iter().with_max_len(1).map(study).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut any, mut changed) = (false, vec![false; self.members.len()]);
        let mut pending: Vec<Turn> = order.into_iter().map(|(_, region, borders)| (region, borders)).collect();
        while !pending.is_empty() {
            let is_due = self.unhindered(&pending);
            let judge = |(region, borders): &Turn| {
                let borders = if changed[*region] { self.borders_if_suspect(*region) } else { borders.clone() }?;
                let setting = self.setting(*region, &borders);
                (!kept.contains(&setting)).then(|| (self.claims(*region, &borders), borders, setting))
            };
            let due = pending.iter().zip(&is_due).filter_map(|(turn, &is_due)| is_due.then_some(turn));
            let mut verdicts = heaviest_first(due, |turn| self.members[turn.0].len(), judge).into_iter();
            let (mut is_due, mut is_stale) = (is_due.into_iter(), vec![false; self.members.len()]);
            pending.retain(|&(region, _)| {
                let verdict = is_due.next().filter(|&is_due| is_due).and_then(|_| verdicts.next());
                let Some(verdict) = verdict.filter(|_| !is_stale[region]) else { return true };
                if let Some((None, _, setting)) = verdict {
                    kept.insert(setting);
                } else if let Some((Some(claims), borders, _)) = verdict {
                    for neighbour in borders.into_iter().map(|side| self.beyond(side).0.region as usize) {
                        (changed[neighbour], is_stale[neighbour]) = (true, true);
                    }
                    let facets = std::mem::take(&mut self.members[region]);
                    self.give(&facets, &claims);
                    any = true;
                }
                false
            });
        }
        any
    }

    /// For each region, whether no suspect that comes before it is its neighbour. All those can be judged at once.
    fn unhindered(&self, order: &[Turn]) -> Vec<bool> {
        let mut waits = vec![false; self.members.len()];
        let is_free = |(region, borders): &Turn| {
            let is_free = !waits[*region];
            borders.iter().flatten().for_each(|&side| waits[self.beyond(side).0.region as usize] = true);
            is_free
        };
        order.iter().map(is_free).collect()
    }

    /// A number that changes with a region, or with who its neighbours are.
    fn setting(&self, region: usize, borders: &[u32]) -> u64 {
        let neighbours = Vec::from_iter(borders.iter().map(|&side| (side, self.beyond(side).0.region)));
        FxBuildHasher.hash_one((region, self.members[region].len(), neighbours))
    }

    fn borders_if_suspect(&self, region: usize) -> Option<Vec<u32>> {
        let borders: Vec<u32> = self.sides(region).filter(|&side| self.is_border(side)).collect();
        self.is_suspect(region, &borders).then_some(borders)
    }

    /// Gives the spikes that one region drives into another, where the two only touch, to that other.
    pub fn blunt(&mut self) {
        let (mut given, mut robbed) = (vec![false; self.shell.facets.len()], FxHashSet::default());
        let mut pending: Vec<u32> = self.borders().into_iter().map(|side| side / 3).collect();
        pending.dedup();
        while let Some(index) = pending.pop() {
            let facet = self.facet(index);
            let borders = || (3 * index..3 * index + 3).filter(|&side| self.is_border(side));
            let Some(side) = borders().nth(1) else { continue };
            let (other, far) = self.beyond(side);
            let narrow =
                sweepkit_scaffold::width(self.shell.triangle(facet)) < NARROW * self.shell.funnel.scales().resolution;
            let (region, owner, (sheet, seed)) =
                (facet.region as usize, other.region, other.inner_seed(on_side(far, 0.5)));
            let within = borders().all(|side| self.beyond(side).0.region == owner);
            // Between sheets that lie on each other the border may run anywhere, and is best kept short.
            let is_free = |side: u32| {
                let beyond = self.beyond(side).0;
                facet.sides[side as usize % 3] == Side::Crease
                    && beyond.corner_seed(0).0 == sheet
                    && (beyond.normal() - facet.normal()).norm() < FLUSH
            };
            let is_spike = narrow && within || !given[index as usize] && borders().all(is_free);
            if let Some(site) = is_spike.then(|| self.site_on(index, sheet, &seed)).flatten() {
                given[index as usize] = true;
                robbed.insert(region);
                self.give(&[index], &FxHashMap::from_iter([(index, (owner, (sheet, site)))]));
                pending.extend((3 * index..3 * index + 3).map(|side| self.shell.twins[side as usize] / 3));
            }
        }
        let mut listed = FxHashSet::default();
        for region in robbed {
            // A spike that was given back is listed twice.
            self.members[region].retain(|&index| {
                self.shell.facets[index as usize].region as usize == region
                    && (!given[index as usize] || listed.insert(index))
            });
        }
    }

    /// Whether a region's area is at least `least`.
    fn is_larger(&self, region: usize, least: f64) -> bool {
        let mut area = 0.0;
        self.members[region].iter().any(|&index| {
            area += self.shell.area_vector(self.facet(index)).norm();
            area >= least
        })
    }

    /// Whether a region is inside the volume. Its first facet is its own, and those that it took over do not bring it
    /// out.
    fn is_hidden(&self, region: usize) -> bool {
        let mut facets = self.members[region].iter().map(|&index| self.facet(index));
        facets.clone().next().is_some_and(Tile::is_unclaimed) || facets.all(|facet| facet.hidden || facet.buried)
    }

    /// Whether a region is hidden, narrow, or largely bounded by creases.
    fn is_suspect(&self, region: usize, borders: &[u32]) -> bool {
        let facets = self.members[region].iter().map(|&index| self.facet(index));
        let area: f64 = facets.map(|facet| self.shell.area_vector(facet).dot(&facet.normal())).sum();
        let sag = self.sag(region);
        let perimeter: f64 = borders.iter().map(|&side| self.length(side)).sum();
        let creases = borders.iter().filter(|&&side| self.facet(side / 3).sides[side as usize % 3] == Side::Crease);
        let narrow = 2.0 * area <= perimeter * (NARROW * self.shell.funnel.scales().resolution + sag);
        let small = 2.0 * area <= perimeter * 0.02 * self.shell.funnel.scales().size;
        !borders.is_empty()
            && (narrow
                || self.is_hidden(region)
                || small && creases.map(|&side| self.length(side)).sum::<f64>() > 0.3 * perimeter)
    }

    /// A new owner for every facet of a region: one neighbour for all if possible, else several.
    fn claims(&self, region: usize, borders: &[u32]) -> Option<FxHashMap<u32, Claim>> {
        let mut shared = std::collections::BTreeMap::<u32, f64>::new();
        let least = if self.is_hidden(region) { 0.0 } else { SPECK * self.area(region) };
        borders.iter().for_each(|&side| *shared.entry(self.beyond(side).0.region).or_default() += self.length(side));
        shared.retain(|&neighbour, _| self.is_larger(neighbour as usize, least));
        let offers = borders.iter().copied().filter(|&side| shared.contains_key(&self.beyond(side).0.region));
        let mut neighbours = Vec::from_iter(shared.clone());
        neighbours.sort_by(|a, b| b.1.total_cmp(&a.1));
        let alone = |&(neighbour, _): &(u32, f64)| {
            self.flood(region, borders.iter().copied().filter(|&side| self.beyond(side).0.region == neighbour))
        };
        let single = || neighbours.iter().take(if self.is_hidden(region) { 0 } else { 4 }).find_map(alone);
        single().or_else(|| self.flood(region, offers)).or_else(|| self.crumb(region, borders))
    }

    /// Gives a region that is no wider than its own error to the neighbour with the longest side on it, although no
    /// solver can tell how near that lies. Such crumbs are left where a sheet has no normal to speak of.
    fn crumb(&self, region: usize, borders: &[u32]) -> Option<FxHashMap<u32, Claim>> {
        let (resolution, area, sag) = (self.shell.funnel.scales().resolution, self.area(region), self.sag(region));
        let width = 2.0 * area / borders.iter().map(|&side| self.length(side)).sum::<f64>();
        // A hidden one shows where the chords of its neighbours sag, as in the floor of a narrow groove.
        let around = || borders.iter().map(|&side| self.shell.sag(self.beyond(side).0)).fold(sag, f64::max);
        let error = if self.is_hidden(region) { 2.0 * around() + 8.0 * resolution } else { resolution };
        let rank = |&side: &u32| (!self.beyond(side).0.hidden, self.length(side).to_bits());
        let (other, far) = self.beyond(borders.iter().copied().max_by_key(rank).filter(|_| width < error)?);
        let claim = (other.region, other.inner_seed(on_side(far, 0.5)));
        Some(self.members[region].iter().map(|&index| (index, claim)).collect())
    }

    /// Spreads the sheets beyond `borders` over the region, as far as they stay near it. A hidden facet belongs to
    /// the sheet that hides it, and goes to another only if that one does not reach it.
    pub fn flood(&self, region: usize, borders: impl Iterator<Item = u32>) -> Option<FxHashMap<u32, Claim>> {
        let offer = |side: u32| {
            let (other, far) = self.beyond(side);
            (side / 3, (other.region, other.inner_seed(on_side(far, 0.5))))
        };
        let (mut offers, mut lesser): (Vec<(u32, Claim)>, _) = (borders.map(offer).collect(), VecDeque::new());
        let mut claims = FxHashMap::default();
        loop {
            let is_first = !offers.is_empty();
            let mut wave = if is_first { std::mem::take(&mut offers) } else { Vec::from_iter(lesser.pop_front()) };
            if wave.is_empty() {
                break;
            }
            // Nothing if the offer must wait, and else the site if it is taken.
            let judge = |&(index, (_, (sheet, seed))): &(u32, Claim)| {
                (!is_first || self.hides(index, sheet, &seed)).then(|| self.site_on(index, sheet, &seed))
            };
            wave.retain(|offer| !claims.contains_key(&offer.0));
            // The first offer for each facet is sure to be judged, so those are judged at once.
            let mut offered = FxHashSet::default();
            let firsts: Vec<_> = wave.iter().map(|offer| offered.insert(offer.0).then_some(offer)).collect();
            let verdicts: Vec<_> = firsts.into_par_iter().map(|offer| offer.map(judge)).collect();
            for (offer @ (index, (owner, (sheet, _))), verdict) in wave.into_iter().zip(verdicts) {
                if claims.contains_key(&index) {
                    continue;
                }
                match verdict.unwrap_or_else(|| judge(&offer)) {
                    None => lesser.push_back(offer),
                    Some(None) => {}
                    Some(Some(site)) => {
                        claims.insert(index, (owner, (sheet, site)));
                        let inner = (3 * index..3 * index + 3).filter(|&side| !self.is_border(side));
                        offers.extend(inner.map(|side| (self.shell.twins[side as usize] / 3, (owner, (sheet, site)))));
                    }
                }
            }
        }
        (claims.len() == self.members[region].len()).then_some(claims)
    }

    /// Whether a sheet passes over a facet at the depth that the facet was found to have, if it has one.
    fn hides(&self, index: u32, sheet: Sheet, seed: &Site) -> bool {
        let (facet, funnel) = (self.facet(index), &self.shell.funnel);
        let over = || {
            let (point, _) = self.shell.exact(facet, CENTER)?;
            funnel.foot(sheet, point, seed).ok().map(|(foot, site)| (foot - point).dot(&site.normal))
        };
        facet.depth == 0.0 || over().is_some_and(|over| (over - facet.depth).abs() < 0.2 * facet.depth)
    }

    /// A seed for a facet on another sheet, if that sheet can stand for it.
    ///
    /// It can if the facet lies within the resolution of it. A hidden facet may lie under it by as much as
    /// triangles err.
    fn site_on(&self, index: u32, sheet: Sheet, seed: &Site) -> Option<Site> {
        let (facet, funnel) = (self.facet(index), &self.shell.funnel);
        let (own, site) = facet.seed(CENTER);
        // Where an edge's sweep is sheared its facets cross each other, and leave crumbs of the very same surface.
        if own == sheet && is_sheared(own, &site) && (site.progress - seed.progress).abs() < 0.02 * funnel.scales().size
        {
            return Some(site);
        }
        let (resolution, deepest) = (funnel.scales().resolution, ROUGHNESS * funnel.scales().size);
        let above = if facet.buried { deepest } else { 2.0 * resolution };
        // A sheared sweep rounds off the edge between its neighbours. Without it that edge stands out by under half its
        // width.
        let rounds = is_sheared(own, &site);
        // What a hidden region took over lies on that region's sheet, and is as hidden.
        let is_hidden = facet.hidden || facet.proxy.is_some() && self.is_hidden(facet.region as usize);
        let below = if facet.buried || is_hidden {
            deepest
        } else {
            resolution * if rounds { 3.6 } else { 2.0 } + self.shell.doubtful_depth()
        };
        let close = |point: Point| {
            funnel.foot(sheet, point, seed).is_ok_and(|(foot, site)| {
                site.continues(seed)
                    && (point - foot).norm() <= if (point - foot).dot(&site.normal) < 0.0 { below } else { above }
            })
        };
        let near = |weights: [f64; 3]| {
            let rough = self.shell.point_in(facet, weights);
            let exact = || self.shell.exact(facet, weights).map(|exact| exact.0);
            close(rough) || exact().is_some_and(close)
        };
        let center = || {
            funnel
                .foot(sheet, self.shell.point_in(facet, CENTER), seed)
                .ok()
                .map(|foot| foot.1)
                .filter(|site| site.continues(seed))
                .unwrap_or(*seed)
        };
        let rim = || (0..3).all(|side| near(on_side(side, 0.0)) && near(on_side(side, 0.5)));
        (near(CENTER) && (facet.hidden || rim())).then(center)
    }

    pub fn give(&mut self, facets: &[u32], claims: &FxHashMap<u32, Claim>) {
        for &index in facets {
            let (owner, seed) = claims[&index];
            let facet = &mut self.shell.facets[index as usize];
            let own = facet.seed(CENTER);
            let lapse = (own.1.progress - seed.1.progress).abs();
            let stays =
                own.0 == seed.0 && !facet.hidden && !facet.buried && lapse < 1e-3 * self.shell.funnel.scales().size;
            (facet.region, facet.proxy) = (owner, if stays { facet.proxy.take() } else { Some(Box::new(seed)) });
            self.members[owner as usize].push(index);
        }
        for side in facets.iter().flat_map(|&index| 3 * index..3 * index + 3) {
            let ((facet, own), (other, far)) = (self.shell.side(side), self.beyond(side));
            let on_rail = [facet.sides[own], other.sides[far]].iter().any(|side| matches!(side, Side::Rail(_)));
            let same_branch =
                facet.seed(CENTER).0 == other.seed(CENTER).0 && facet.sheet == other.sheet && !self.is_fold(side);
            if self.is_border(side) && !on_rail || !self.is_border(side) && !same_branch {
                // Whether it is a true crease is for `merge_coincident` to say.
                self.set_side(side, Side::Crease);
            }
        }
    }
}
