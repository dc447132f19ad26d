//! Merges the regions whose sheets are one surface.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_scaffold::{CENTER, Side};

use crate::regions::Regions;
use crate::shell::Encounter;

/// A region with no more facets than this says little about its surface.
const FEW: usize = 12;

/// What is known of a region while others are merged into it.
#[derive(Clone, Default)]
struct Poll {
    /// Its sides that were judged, each with how much it speaks for a merger.
    votes: Vec<(u32, f64)>,
    /// The number of its facets when an analytic surface was last sought for it.
    tried: usize,
}

impl Regions {
    /// Removes the creases that are only an artefact of triangles on one surface crossing each other. Some
    /// encounters may be `known`, in the order of their sides.
    pub fn merge_coincident(&mut self, known: &[(u32, Encounter)]) {
        let judge = |side: u32| {
            (side < self.shell.twins[side as usize]).then_some(())?;
            let ((facet, own), (other, far)) = (self.shell.side(side), self.beyond(side));
            let changed = facet.proxy.is_some() || other.proxy.is_some() || facet.rejoined || other.rejoined;
            let suspect = facet.sides[own] == Side::Crease || changed && self.is_border(side);
            let encounter = || match known.binary_search_by_key(&side, |known| known.0) {
                Ok(index) => known[index],
                Err(_) => (side, self.shell.encounter((facet, own), (other, far))),
            };
            (suspect && !facet.is_unclaimed() && !other.is_unclaimed()).then(encounter)
        };
        let verdicts: Vec<(u32, Encounter)> =
            (0..self.shell.twins.len() as u32).into_par_iter().with_max_len(512).filter_map(judge).collect();
        let mut polls = vec![Poll::default(); self.members.len()];
        for &(side, encounter) in &verdicts {
            let weight = if encounter == Encounter::Coincide { 10.0 } else { -1.0 };
            self.pair(side).into_iter().for_each(|region| polls[region].votes.push((side, weight * self.length(side))));
        }
        let mut apart = FxHashSet::default();
        for &(side, _) in verdicts.iter().filter(|verdict| verdict.1 == Encounter::Coincide) {
            let pair = self.pair(side);
            if pair[0] != pair[1] {
                if apart.contains(&pair) || self.differ(pair, &mut polls) {
                    apart.insert(pair);
                    continue;
                }
                self.merge(side);
                let kept = self.facet(side / 3).region as usize;
                let votes = std::mem::take(&mut polls[pair[0] + pair[1] - kept].votes);
                polls[kept].votes.extend(votes);
            }
            self.set_side(side, Side::Plain);
        }
        let sides = verdicts.iter().filter(|verdict| verdict.1 == Encounter::Coincide).map(|verdict| verdict.0);
        self.spread_carriers(sides.flat_map(|side| [side, self.shell.twins[side as usize]]).collect());
    }

    /// Lets each analytic region take the facets that lie on its surface, from beyond some sides onward.
    ///
    /// Two branches of a sheet may cross in the funnel, and are then one region. If one of them lies on the surface of
    /// a neighbour, the border with that would run wherever their facets happen to cross.
    fn spread_carriers(&mut self, mut front: Vec<u32>) {
        let (mut tried, mut robbed) = (FxHashSet::default(), BTreeSet::new());
        while let Some(side) = front.pop() {
            let index = self.shell.twins[side as usize] / 3;
            let [taker, giver] = [side / 3, index].map(|index| self.facet(index).region as usize);
            let (Some(surface), None) = (&self.carriers[taker], &self.carriers[giver]) else { continue };
            let sample = || self.shell.exact(self.facet(index), CENTER);
            if tried.insert((index, taker)) && sample().is_some_and(|sample| self.lie_on(&[sample], surface)) {
                self.shell.facets[index as usize].region = taker as u32;
                self.members[taker].push(index);
                robbed.insert(giver);
                for side in 3 * index..3 * index + 3 {
                    let beyond = self.beyond(side).0.region as usize;
                    if beyond == giver {
                        front.push(side);
                    }
                    if beyond == giver || beyond == taker {
                        self.set_side(side, if beyond == giver { Side::Crease } else { Side::Plain });
                    }
                }
            }
        }
        robbed.into_iter().for_each(|region| _ = self.divide(region, |_, _| true));
    }

    /// The two regions at a side, the lower-numbered first.
    fn pair(&self, side: u32) -> [usize; 2] {
        let [a, b] = [self.facet(side / 3), self.beyond(side).0].map(|facet| facet.region as usize);
        [a.min(b), a.max(b)]
    }

    /// Whether two regions cross or touch along most of their border, or just one of them lies on an analytic surface.
    ///
    /// Where a fillet meets a face that slides, its sheet has a second branch that lies in that face's surface. A few
    /// facets on that branch must not join the two. Nor must a scrap of another sheet spoil an analytic region, or one
    /// with a lip, which only the chart of its own sheet can follow.
    fn differ(&mut self, pair: [usize; 2], polls: &mut [Poll]) -> bool {
        let is_real = |index: &&u32| self.facet(**index).proxy.is_none();
        let is_large = pair.map(|region| self.members[region].iter().filter(is_real).nth(FEW).is_some());
        let votes = std::cmp::min_by_key(&polls[pair[0]].votes, &polls[pair[1]].votes, |votes| votes.len());
        if is_large == [true; 2]
            && votes.iter().filter(|vote| self.pair(vote.0) == pair).map(|vote| vote.1).sum::<f64>() < 0.0
        {
            return true;
        }
        let [first, second] = pair.map(|region| self.facet(self.members[region][0]).sheet);
        (0..2).filter(|&own| is_large[own] && (is_large[1 - own] || first != second)).any(|own| {
            let (region, other) = (pair[own], pair[1 - own]);
            if self.outweighs(other, region) {
                return false;
            } else if self.carriers[region].is_none() && self.members[region].len() > 2 * polls[region].tried {
                (self.carriers[region], polls[region].tried) = (self.recognize(region), self.members[region].len());
            }
            let samples = || self.exact_samples(other, 20);
            let has_lip = || first != second && self.members[region].iter().any(|&index| self.facet(index).is_lip());
            self.carriers[region].as_ref().map_or_else(has_lip, |surface| !self.lie_on(&samples(), surface))
        })
    }
}
