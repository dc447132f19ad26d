//! Follows the borders of the regions.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_arrange::ahead;
use sweepkit_geometry::Point;

use super::junctions::{NEAR_LANDMARK, apex};
use super::{Junction, Link, Net, Strand};
use crate::known::KnownEdge;
use crate::regions::Regions;
use crate::tile::{NONE, edges_at};

struct Borders<'a> {
    regions: &'a Regions<'a>,
    known: &'a [KnownEdge],
}

impl Borders<'_> {
    fn twin(&self, side: u32) -> u32 {
        self.regions.mesh.twins[side as usize]
    }

    fn known(&self, side: u32) -> Option<usize> {
        edges_at(self.regions.mesh, side).into_iter().filter(|&edge| edge != NONE).min().map(|edge| edge as usize)
    }

    fn holds(&self, side: u32) -> bool {
        self.regions.of[side as usize / 3] as usize != self.regions.beyond(side)
            || self.known(side).is_some_and(|edge| self.known[edge].is_seam)
    }

    /// The next side of the border round the same region.
    fn next(&self, side: u32) -> u32 {
        let mut next = ahead(side, 1);
        while !self.holds(next) {
            next = ahead(self.twin(next), 1);
        }
        next
    }

    /// Whether a strand ends with this side.
    fn is_last(&self, side: u32) -> bool {
        let next = self.next(side);
        next == self.twin(side) || self.next(self.twin(next)) != self.twin(side) || self.known(next) != self.known(side)
    }

    /// The sides of the strand that starts with this one.
    fn strand(&self, first: u32) -> Vec<u32> {
        let next = |&side: &u32| (!self.is_last(side)).then(|| self.next(side)).filter(|&next| next != first);
        std::iter::successors(Some(first), next).collect()
    }

    /// The sides of each strand. Closed ones that have no junction come last.
    fn strands(&self) -> Vec<Vec<u32>> {
        let sides = Vec::from_iter((0..self.regions.mesh.twins.len() as u32).filter(|&side| self.holds(side)));
        let starts = sides.iter().filter(|&&side| self.is_last(self.twin(side)));
        let (mut is_taken, mut strands) = (vec![false; self.regions.mesh.twins.len()], Vec::new());
        for &first in starts.chain(&sides) {
            if !is_taken[first as usize] {
                let strand = self.strand(first);
                strand.iter().flat_map(|&side| [side, self.twin(side)]).for_each(|side| is_taken[side as usize] = true);
                strands.push(strand);
            }
        }
        strands
    }
}

impl<'a> Net<'a> {
    pub fn new(regions: Regions<'a>, known: &'a [KnownEdge]) -> Self {
        let (borders, mesh) = (Borders { regions: &regions, known }, regions.mesh);
        let chains = borders.strands();
        let both_ways = |sides: &Vec<u32>| {
            let ends = [sides[0], sides[sides.len() - 1]];
            [ends, [borders.twin(ends[1]), borders.twin(ends[0])]]
        };
        let ends = Vec::from_iter(chains.iter().flat_map(both_ways));
        let starting = FxHashMap::from_iter(ends.iter().enumerate().map(|(link, ends)| (ends[0], link)));
        let (mut numbers, mut junctions) = (FxHashMap::default(), Vec::new());
        let link = |&[first, last]: &[u32; 2]| {
            let point = mesh.ends(first)[0];
            let from = *numbers.entry(point).or_insert_with(|| {
                junctions.push(Junction::at(mesh.points[point as usize]));
                junctions.len() - 1
            });
            let region = regions.of[first as usize / 3] as usize;
            Link { region, from, next: starting[&borders.next(last)], previous: 0 }
        };
        let mut links = Vec::from_iter(ends.iter().map(link));
        (0..links.len()).for_each(|link| {
            let next = links[link].next;
            links[next].previous = link;
        });
        let strand = |sides: &Vec<u32>| {
            let corners = [mesh.ends(sides[0])[0]].into_iter().chain(sides.iter().map(|&side| mesh.ends(side)[1]));
            Strand {
                points: corners.map(|corner| mesh.points[corner as usize]).collect(),
                known: borders.known(sides[0]),
                is_intact: sides.iter().all(|&side| regions.is_intact(side)),
                ..Strand::default()
            }
        };
        let strands = chains.iter().map(strand).collect();
        Self { regions, known, links, strands, junctions }
    }

    /// Puts a junction wherever the carriers of a strand are tangent in a single point, or one has an apex. Two
    /// branches of their intersection cross there, and the strand turns from one into the other.
    pub(super) fn mark_corners(&mut self) {
        let is_due = |strand: &usize| self.strands[*strand].known.is_none();
        let due = Vec::from_iter(self.living().filter(is_due));
        let found: Vec<_> = due.par_iter().map(|&strand| self.corners(strand)).collect();
        for (strand, corners) in due.into_iter().zip(found) {
            corners.into_iter().rev().for_each(|index| _ = self.split(strand, index));
        }
    }

    /// The rising indices of the inner points of a strand that lie at such corners.
    fn corners(&self, strand: usize) -> Vec<usize> {
        let (points, lengths, mut pair) = (&self.strands[strand].points, self.regions.lengths, self.pair(strand));
        let sine = |point: &Point| {
            // From the outline of a carrier, the foot may have gone on along its far side.
            if !pair.anchors.gap(*point).is_ok_and(|gap| gap <= lengths.weld + lengths.sag + lengths.accuracy) {
                pair = self.pair(strand);
            }
            pair.wedge(*point).ok().filter(|wedge| wedge.is_shallow(&lengths)).map(|at| at.sine)
        };
        let sines = Vec::from_iter(points.iter().map(sine).enumerate());
        let corner = |run: &[(usize, Option<f64>)]| {
            let (index, _) = run.iter().filter_map(|at| Some((at.0, at.1?))).min_by(|a, b| a.1.total_cmp(&b.1))?;
            let is_inner = 0 < index && index + 1 < points.len();
            (is_inner && self.pair(strand).has_corner(points[index])).then_some(index)
        };
        let at_apex = |region: usize| {
            let tip = apex(self.regions.surface(region))?;
            let distance = |at: &usize| (points[*at] - tip).norm();
            let nearest = (0..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            (0 < nearest && nearest + 1 < points.len() && distance(&nearest) <= NEAR_LANDMARK * lengths.weld)
                .then_some(nearest)
        };
        let runs = sines
            .chunk_by(|a, b| a.1.is_some() == b.1.is_some())
            .filter(|_| self.strands[strand].is_tangent == Some(false));
        let corners =
            BTreeSet::from_iter(runs.filter_map(corner).chain(self.sides(strand).into_iter().filter_map(at_apex)));
        corners.into_iter().collect()
    }
}
