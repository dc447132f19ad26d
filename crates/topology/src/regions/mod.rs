//! Gathers facets into regions, one for each face of the result.
//!
//! A region starts as a connected part of one sheet. Regions that lie on one surface are then merged.

mod absorb;
mod analytic;
mod coincident;
mod cut;
mod halving;
mod rails;
mod saddle;
mod slit;
pub(crate) mod spread;
mod stopgaps;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_funnel::Coordinate;
use sweepkit_geometry::{Point, Surface};
use sweepkit_scaffold::{Side, on_side};

use crate::shell::Shell;
use crate::shell::tile::Tile;

/// The fewest sides that are worth a thread of their own.
const BATCH: usize = 2000;

/// A level set to cut along.
pub(crate) type Cut = (Coordinate, f64);

/// A manifold scaffold whose facets are labelled by region.
pub(crate) struct Regions {
    pub shell: Shell,
    /// The facets of each region. Some lists are empty.
    pub members: Vec<Vec<u32>>,
    /// The plane, cylinder, cone, sphere or torus that a region is known to lie on.
    pub carriers: Vec<Option<Surface>>,
    /// The procedural surface of each region that has been given one.
    pub patches: FxHashMap<u32, Surface>,
    /// The cuts that were made across saddles, and the exact point that each stands for.
    pub saddles: Vec<(Cut, Point)>,
}

impl Regions {
    pub fn new(shell: Shell) -> Self {
        let all = (0..shell.facets.len() as u32).collect();
        let mut regions = Self {
            shell,
            members: vec![all],
            carriers: vec![None],
            patches: FxHashMap::default(),
            saddles: Vec::new(),
        };
        regions.shell.facets.iter_mut().for_each(|facet| facet.region = 0);
        regions.divide_unfolded(0, |facet, other| (facet.sheet, facet.hidden) == (other.sheet, other.hidden));
        regions
    }

    pub fn is_fold(&self, side: u32) -> bool {
        self.facet(side / 3).is_fold(side as usize % 3, &self.shell.rails)
    }

    pub fn facet(&self, index: u32) -> &Tile {
        &self.shell.facets[index as usize]
    }

    /// The facet beyond a side, and its index for that side.
    pub fn beyond(&self, side: u32) -> (&Tile, usize) {
        self.shell.side(self.shell.twins[side as usize])
    }

    /// The sides of a region's facets.
    pub fn sides(&self, region: usize) -> impl Iterator<Item = u32> {
        self.members[region].iter().flat_map(|&facet| 3 * facet..3 * facet + 3)
    }

    pub fn any_side(&self, region: usize, test: impl Fn(u32) -> bool + Sync) -> bool {
        self.members[region].par_iter().with_min_len(256).any(|&facet| (3 * facet..3 * facet + 3).any(&test))
    }

    pub fn is_border(&self, side: u32) -> bool {
        self.facet(side / 3).region != self.beyond(side).0.region
    }

    /// Every side that is a border, in order.
    pub fn borders(&self) -> Vec<u32> {
        (0..self.shell.twins.len() as u32)
            .into_par_iter()
            .with_min_len(BATCH)
            .filter(|&side| self.is_border(side))
            .collect()
    }

    pub fn length(&self, side: u32) -> f64 {
        let [a, b] = self.facet(side / 3).ends(side as usize % 3).map(|point| self.shell.points[point as usize]);
        (b - a).norm()
    }

    pub fn area(&self, region: usize) -> f64 {
        self.members[region].iter().map(|&index| self.shell.area_vector(self.facet(index)).norm()).sum()
    }

    /// The most that a facet of a region sags.
    pub fn sag(&self, region: usize) -> f64 {
        let members = self.members[region].par_iter().with_min_len(256);
        members.map(|&index| self.shell.sag(self.facet(index))).reduce(|| 0.0, f64::max)
    }

    pub fn set_side(&mut self, side: u32, label: Side) {
        for side in [side as usize, self.shell.twins[side as usize] as usize] {
            self.shell.facets[side / 3].sides[side % 3] = label;
        }
    }

    /// The next side along the border of the side's region.
    pub fn next_border(&self, side: u32) -> u32 {
        self.turn_until(side, |side| self.is_border(side))
    }

    /// The border sides that leave the same point as `side`, in order within one fan of facets.
    pub fn borders_around(&self, side: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(side), move |&at| {
            Some(self.next_border(self.shell.twins[at as usize])).filter(|&next| next != side)
        })
    }

    pub fn turn_until(&self, side: u32, stops: impl Fn(u32) -> bool) -> u32 {
        let following = |side: u32| side - side % 3 + (side + 1) % 3;
        let mut next = following(side);
        while !stops(next) && self.shell.twins[next as usize] != side {
            next = following(self.shell.twins[next as usize]);
        }
        next
    }

    /// Whether progress differs by more than a `share` of the solid's size across a side within a region.
    pub fn time_jumps(&self, side: u32, share: f64) -> bool {
        let ((facet, own), (other, far)) = (self.shell.side(side), self.beyond(side));
        let middle = |facet: &Tile, side: usize| {
            (facet.corner_seed(side).1.progress + facet.corner_seed((side + 1) % 3).1.progress) / 2.0
        };
        let (lapse, least) = ((middle(facet, own) - middle(other, far)).abs(), share * self.shell.funnel.scales().size);
        // Sites are interpolated, so only exact ones can tell a small jump.
        let exact = |(facet, own): (&Tile, usize)| {
            let (sheet, seed) = facet.inner_seed(on_side(own, 0.5));
            self.shell
                .funnel
                .foot(sheet, self.shell.point_in(facet, on_side(own, 0.5)), &seed)
                .ok()
                .map(|foot| foot.1.progress)
        };
        !self.is_border(side)
            && lapse > least
            && exact((facet, own)).zip(exact((other, far))).is_none_or(|(a, b)| (a - b).abs() > least)
    }

    /// Replaces a region by its parts that are connected by `alike` facets without a fold, and returns those.
    pub fn divide_unfolded(&mut self, region: usize, alike: impl Fn(&Tile, &Tile) -> bool) -> std::ops::Range<usize> {
        self.divide(region, |this, side| !this.is_fold(side) && alike(this.facet(side / 3), this.beyond(side).0))
    }

    /// Replaces a region by its parts that are connected over the sides that `join`, and returns those.
    fn divide(&mut self, region: usize, join: impl Fn(&Self, u32) -> bool) -> std::ops::Range<usize> {
        let first = self.members.len();
        for start in std::mem::take(&mut self.members[region]) {
            if self.facet(start).region != region as u32 {
                continue;
            }
            let (label, mut part, mut next) = (self.members.len() as u32, vec![start], 0);
            self.shell.facets[start as usize].region = label;
            while let Some(&index) = part.get(next) {
                for side in 3 * index..3 * index + 3 {
                    let other = self.shell.twins[side as usize] / 3;
                    if self.facet(other).region == region as u32 && join(self, side) {
                        self.shell.facets[other as usize].region = label;
                        part.push(other);
                    }
                }
                next += 1;
            }
            self.members.push(part);
            self.carriers.push(None);
        }
        first..self.members.len()
    }

    /// Makes the two regions at a side one.
    fn merge(&mut self, side: u32) {
        let mut pair = [self.facet(side / 3).region as usize, self.beyond(side).0.region as usize];
        pair.sort_by_key(|&region| self.members[region].len());
        let [small, large] = pair;
        if small != large {
            let moved = std::mem::take(&mut self.members[small]);
            moved.iter().for_each(|&index| self.shell.facets[index as usize].region = large as u32);
            self.members[large].extend(moved);
            self.carriers[large] = self.carriers[large].take().or(self.carriers[small].take());
        }
    }

    /// About `count` facets of a region that stand for their own sheet: half spread by area, half by number.
    pub fn sample(&self, region: usize, count: usize) -> Vec<&Tile> {
        let facets = self.members[region].iter().map(|&index| self.facet(index));
        let mut real = Vec::with_capacity(facets.len());
        real.extend(facets.clone().filter(|facet| facet.proxy.is_none()));
        if real.is_empty() {
            real.extend(facets);
        }
        if real.len() <= count {
            return real;
        }
        let area = |facet: &Tile| self.shell.area_vector(facet).norm();
        let total = real.iter().map(|facet| area(facet)).sum::<f64>().max(f64::MIN_POSITIVE);
        let (share, mut credit) = (1.0 / real.len() as f64, 1.0);
        let due = |facet: &&Tile| {
            credit += 0.5 * count as f64 * (share + area(facet) / total);
            let due = credit >= 1.0;
            credit = if due { 0.0 } else { credit };
            due
        };
        real.retain(due);
        real
    }
}
