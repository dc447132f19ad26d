//! Brings a scaffold as near to its sheets as a caller needs, and no nearer.
//!
//! Sides are halved longest first (Rivara's rule) and flipped to be Delaunay, both by their spans. No triangle then
//! degenerates, however the envelope folds in space.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_funnel::{Sheet, Site};
use sweepkit_geometry::{Point, Vector};

use crate::edit::Editor;
use crate::parts::Numbers;
use crate::scaffold::{Facet, Grain, Scaffold, Side, on_side};

/// A new point is one generation after the later end of its side. Sides at a point of this one are not split.
const MOST_GENERATIONS: u8 = 72;
/// A split counts as so many generations if it leaves a side with over `HALVED` of the span, or lands on a neighbour.
const IDLE: u8 = 8;
const HALVED: f64 = 0.36;
/// A neighbour's longest side is halved first if its span is this many times greater.
const MUCH_LONGER: f64 = 2.0;
/// A new point has landed on a neighbour if their span is less than this share of that of half its side.
const NEAR: f64 = 0.03;
/// The most that a facet which was split or flipped may sag, as a share of the solid's size.
const ROUGHEST: f64 = 1e-3;
/// The most that normals differ along a flipped side of long grain. One that twists shows no sag, and has no middle.
const MOST_TWIST: f64 = 0.45;
/// The most flips that follow one split.
const MOST_FLIPS: usize = 64;

/// The fewest faulty facets that are worth a [part](crate::parts) of their own.
const FEWEST_FAULTY: usize = 60;
/// A part reaches this many facets beyond the faulty ones, since their neighbours are split too.
const RINGS: usize = 2;

impl Scaffold {
    /// Splits facets until the sag of each is within the `limit` that its sheet and corners give, or there are `most`.
    ///
    /// `limit` is also told the most that the facet may sag. It need not find a limit which is above that.
    pub fn refine(&mut self, most: usize, limit: impl Fn(Sheet, [Point; 3], f64) -> f64 + Sync) {
        let mut editor = Editor::new(self);
        let mut generations = vec![0_u8; editor.around.len()];
        editor.scaffold.stuck.iter().for_each(|&point| generations[point as usize] = MOST_GENERATIONS);
        let all = (0..editor.dead.len() as u32).into_par_iter();
        let mut faulty: Vec<u32> = all.filter(|&index| editor.fault(index, &limit, f64::INFINITY).is_some()).collect();
        let parts = editor.parts(&faulty, faulty.len() / FEWEST_FAULTY, RINGS);
        let room = most.saturating_sub(editor.dead.len()) / parts.len().max(1);
        let in_part = |part: &mut Editor, numbers: &Numbers| {
            let mut generations = numbers.points.iter().map(|&point| generations[point as usize]).collect();
            let seeds = numbers.facets.iter().take_while(|index| faulty.binary_search(index).is_ok()).count();
            let left = part.refine((0..seeds as u32).collect(), &mut generations, part.dead.len() + room, &limit);
            (left, generations)
        };
        let edited = editor.edit_parts(parts, in_part);
        if !edited.is_empty() {
            faulty.clear();
            generations.resize(editor.around.len(), 0);
        }
        for ((left, own), numbers) in edited {
            faulty.extend(left.into_iter().map(|index| numbers.facets[index as usize]));
            numbers
                .points
                .into_iter()
                .zip(own)
                .for_each(|(point, generation)| generations[point as usize] = generation);
        }
        editor.refine(faulty.into(), &mut generations, most, &limit);
        let stuck = (0..).zip(generations).filter(|(_, generation)| generation + IDLE >= MOST_GENERATIONS);
        editor.scaffold.stuck = stuck.map(|(point, _)| point).collect();
        if editor.scaffold.grain == Grain::Long {
            editor.bisect(most, &limit);
        }
        editor.finish();
    }
}

/// A point on the envelope, and the sheet and site that it was found by.
pub(crate) type Found = (Point, Sheet, Site);

impl Editor<'_> {
    /// Mends the `pending` facets and those that this makes, until there are `most`. Returns those that are left.
    fn refine(
        &mut self,
        mut pending: VecDeque<u32>,
        generations: &mut Vec<u8>,
        most: usize,
        limit: impl Fn(Sheet, [Point; 3], f64) -> f64,
    ) -> Vec<u32> {
        let (roughest, mut left) = (ROUGHEST * self.scaffold.funnel.scales().size, Vec::new());
        let (mut made, weld) = (FxHashSet::default(), self.scaffold.funnel.scales().weld());
        while let Some(index) = pending.pop_front_if(|_| self.dead.len() < most) {
            let (facet, is_rail) = (self.facet(index), |side: Side| matches!(side, Side::Rail(_)));
            if (0..3).any(|side| is_rail(facet.sides[side]) && self.may_be_shared(facet.ends(side))) {
                left.push(index);
                continue;
            }
            let Some(side) = self.fault(index, &limit, roughest) else { continue };
            let ends = self.longest_beyond(index, side);
            if self.may_be_shared(ends) {
                left.push(index);
                continue;
            }
            let parents = generations[ends[0] as usize].max(generations[ends[1] as usize]);
            let Some(found) = (parents < MOST_GENERATIONS).then(|| self.halfway(ends)).flatten() else { continue };
            // Only facets that lie on each other lead to one point twice, and splitting them would heap up more.
            if !made.insert((found.1, found.0.coords.push(found.2.progress).map(|x| (x / weld) as i64))) {
                continue;
            }
            let (whole, new) = (self.span_of(ends), generations.len());
            self.split_onto_sheet(ends, found);
            let is_halved = ends.iter().all(|&end| self.span_of([end, new as u32]) < HALVED * whole);
            let middle = self.merge_with_nearest(new as u32, ends) as usize;
            generations.push(parents + if is_halved && middle == new { 1 } else { IDLE });
            generations[middle] = generations[new];
            self.flip_around(middle);
            pending.extend(&self.around[middle]);
            pending.extend((!self.around[middle].contains(&index)).then_some(index));
        }
        left.extend(pending);
        left
    }

    /// A side that lies too far from the envelope.
    fn fault(&self, index: u32, limit: impl Fn(Sheet, [Point; 3], f64) -> f64, roughest: f64) -> Option<usize> {
        let (scaffold, facet) = (&*self.scaffold, self.facet(index));
        (!self.dead[index as usize] && !facet.deep).then_some(())?;
        let sags = Vector::new(scaffold.side_sag(facet, 0), scaffold.side_sag(facet, 1), scaffold.side_sag(facet, 2));
        let worst = (0..3).max_by(|&a, &b| sags[a].total_cmp(&sags[b]))?;
        let sag = scaffold.sag_within(sags.into());
        let is_rail = |&side: &usize| matches!(facet.sides[side], Side::Rail(_));
        let most = if (0..3).any(|side| is_rail(&side)) { f64::INFINITY } else { sag };
        let limit =
            if facet.repeat { roughest } else { limit(facet.sheet, scaffold.triangle(facet), most).min(roughest) };
        limit.is_finite().then_some(())?;
        // Normals say nothing of a rail that bends within its sheet.
        let astray = if scaffold.grain == Grain::Long { 1.0 } else { 2.0 };
        let bends = |&side: &usize| {
            let (middle, vector) = (scaffold.point_in(facet, on_side(side, 0.5)), scaffold.chord(facet, side).vector);
            let far = |found: Found| (found.0 - middle).cross(&vector).norm() > astray * limit * vector.norm();
            vector.norm() > 8.0 * limit && self.halfway(facet.ends(side)).is_some_and(far)
        };
        let side = if sag > limit { Some(worst) } else { (0..3).filter(is_rail).find(bends) };
        side.filter(|_| !scaffold.is_under(facet, 0.0))
    }

    /// The greatest span of an edge in the facets that share it.
    fn span_of(&self, ends: [u32; 2]) -> f64 {
        self.on_edge(ends).iter().map(|&(index, side)| self.scaffold.span(self.facet(index), side)).fold(0.0, f64::max)
    }

    /// The side at the end of a walk from this one over ever longer sides of neighbouring facets.
    fn longest_beyond(&self, index: u32, side: usize) -> [u32; 2] {
        let (mut ends, mut span) = (self.facet(index).ends(side), self.scaffold.span(self.facet(index), side));
        loop {
            let longer = |(other, shared): (u32, usize)| {
                let facet = Some(self.facet(other)).filter(|facet| !self.scaffold.is_regular(facet))?;
                let spans = self.scaffold.spans(facet);
                let side = Vector::from(spans).imax();
                (spans[side] > MUCH_LONGER * spans[shared].max(span)).then_some((facet.ends(side), spans[side]))
            };
            match self.on_edge(ends).into_iter().filter_map(longer).max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some(longest) => (ends, span) = longest,
                None => return ends,
            }
        }
    }

    /// The middle of an edge, on its rail if another sheet lies beyond it.
    pub fn halfway(&self, ends: [u32; 2]) -> Option<Found> {
        let sharers = self.on_edge(ends);
        let on_rail = |&&(index, side): &&(u32, usize)| matches!(self.facet(index).sides[side], Side::Rail(_));
        let &(index, side) = sharers.iter().find(on_rail).or(sharers.first())?;
        let mut facet = self.facet(index).clone();
        if sharers.iter().all(|&(other, _)| self.facet(other).sheet == facet.sheet)
            && !self.scaffold.is_fold(&facet, side)
        {
            facet.sides[side] = Side::Plain;
        }
        let found = self.scaffold.halfway(&facet, side)?;
        // On a thin ribbon the point that is nearest in the world may lie past the far corner of a facet.
        let is_astray = self.scaffold.grain == Grain::Even
            && facet.sides[side] == Side::Plain
            && sharers.iter().any(|&(index, side)| self.scaffold.overturns(self.facet(index), side, found.1));
        let (point, site) = if is_astray { self.scaffold.in_parameters(&facet, side)? } else { found };
        Some((point, facet.sheet, site))
    }

    pub fn split_onto_sheet(&mut self, ends: [u32; 2], (point, sheet, site): Found) {
        for [first, second] in self.split(ends, 0.5, point) {
            let (own, mut seed) = (self.facet(first).sheet, self.facet(first).sites[1]);
            let moving = |sheet| !matches!(sheet, Sheet::Posed { .. });
            if moving(own) && moving(sheet) && own.pass() == sheet.pass() {
                seed.progress = site.progress;
            }
            if seed.normal != Vector::zeros() {
                seed = self.scaffold.funnel.jet(own, point, &seed).map_or(seed, |jet| jet.site);
            }
            self.scaffold.facets[first as usize].sites[1] = seed;
            self.scaffold.facets[second as usize].sites[0] = seed;
        }
    }

    /// Flips the sides that face a new point for as long as that is better.
    fn flip_around(&mut self, point: usize) {
        let (mut pending, mut flips) = (self.around[point].clone(), 0);
        while let Some(index) = pending.pop().filter(|_| flips < MOST_FLIPS) {
            let corner = self.facet(index).corners.iter().position(|&corner| corner as usize == point);
            if let Some(other) = corner.and_then(|corner| self.flip(index, (corner + 1) % 3, f64::INFINITY)) {
                pending.extend([index, other]);
                flips += 1;
            }
        }
    }

    /// Swaps a side for the other diagonal of its two facets if that is better, and sags by no more than `limit`
    /// or than the side did. Returns the other facet.
    pub fn flip(&mut self, index: u32, side: usize, limit: f64) -> Option<u32> {
        let (other, [first, second]) = self.flipped(index, side, limit)?;
        self.replace(index, first);
        self.replace(other, second);
        Some(other)
    }

    /// The other facet of a side that is worth flipping, and what the two would become.
    fn flipped(&self, index: u32, side: usize, limit: f64) -> Option<(u32, [Facet; 2])> {
        let own = self.facet(index);
        if self.dead[index as usize] || self.may_be_shared(own.ends(side)) {
            return None;
        }
        let &[first, second] = self.on_edge(own.ends(side)).as_slice() else { return None };
        let (other_index, other_side) = if first.0 == index { second } else { first };
        let (scaffold, other) = (&*self.scaffold, self.facet(other_index));
        if other.kind() != own.kind() || scaffold.is_fold(own, side) {
            return None;
        }
        let old = scaffold.chord(own, side);
        let cosine = |facet: &Facet, side: usize| {
            let [a, b] = [1, 2].map(|step| scaffold.span(facet, (side + step) % 3));
            (a + b - old.span) / (2.0 * (a * b).sqrt())
        };
        let is_regular = scaffold.is_regular(own) && scaffold.is_regular(other);
        let cosines = if is_regular {
            scaffold.cost_of_flip((own, side), (other, other_side))
        } else {
            cosine(own, side) + cosine(other, other_side)
        };
        let ill = |facets: [&Facet; 2]| facets.iter().filter(|facet| !scaffold.faces_well(facet)).count();
        let ill_before = ill([own, other]);
        let overturned = |a: (&Facet, usize), b: (&Facet, usize)| {
            let count = |facet: &Facet| u8::from(scaffold.is_overturned(facet));
            count(a.0) + count(b.0) + u8::from(scaffold.are_folded(a, b))
        };
        let overturned_before = overturned((own, side), (other, other_side));
        if cosines > -1e-6 && ill_before == 0 && overturned_before == 0 {
            return None;
        }
        let half = |near: &Facet, side: usize, far: &Facet, far_side: usize| {
            let (apex, far_apex) = ((side + 2) % 3, (far_side + 2) % 3);
            Facet {
                corners: [near.corners[side], far.corners[far_apex], near.corners[apex]],
                sites: [near.sites[side], far.sites[far_apex], near.sites[apex]],
                sides: [far.sides[(far_side + 1) % 3], Side::Plain, near.sides[apex]],
                deep: near.deep && far.deep,
                ..near.clone()
            }
        };
        let flipped = [half(own, side, other, other_side), half(other, other_side, own, side)];
        let (new, ill_after) = (scaffold.chord(&flipped[0], 1), ill([&flipped[0], &flipped[1]]));
        let overturned_after = overturned((&flipped[0], 1), (&flipped[1], 1));
        let better = if overturned_after != overturned_before {
            overturned_after < overturned_before
        } else if cosines < -1e-6 {
            ill_after <= ill_before || cosines < -1.0 && !is_regular
        } else {
            ill_after == 0 && new.span < 1.5 * old.span && new.sag <= 2.0 * old.sag + scaffold.funnel.scales().weld()
        };
        let diagonal = flipped[0].ends(1);
        let is_new =
            || diagonal[0] != diagonal[1] && !self.may_be_shared(diagonal) && self.on_edge(diagonal).is_empty();
        let [_, from, to] = &flipped[0].sites;
        let is_twisted = scaffold.grain == Grain::Long
            && matches!(own.sheet, Sheet::Contact { .. })
            && (from.normal - to.normal).norm() > MOST_TWIST;
        let may_join = || scaffold.may_join(own.sheet, from, to) && !is_twisted;
        let is_foretold = || {
            let across = old.vector.cross(&new.vector).try_normalize(0.0).unwrap_or_default();
            let height = (self.point(diagonal[0]) - self.point(own.corners[side])).dot(&across).abs();
            overturned_before > 0 || ill_before > 0 || scaffold.is_foretold(height, old.sag + new.sag)
        };
        (better && may_join() && is_foretold() && new.sag <= limit.max(old.sag) && is_new())
            .then_some((other_index, flipped))
    }

    /// Whether a point lies inside one sheet.
    pub fn is_free(&self, point: u32) -> bool {
        let mut fan = self.around[point as usize].iter().map(|&index| self.facet(index)).peekable();
        let Some(&first) = fan.peek().filter(|_| !self.is_pinned(point)) else { return false };
        fan.all(|facet| facet.kind() == first.kind() && !(0..3).any(|side| self.scaffold.is_fold(facet, side)))
    }

    /// Makes one point of a new one and a neighbour that it has landed on. Returns the point that stays.
    ///
    /// The side between `ends` then ran over that neighbour, and without this its halves would fold over it.
    fn merge_with_nearest(&mut self, point: u32, ends: [u32; 2]) -> u32 {
        let spoke = |&index: &u32| {
            let facet = self.facet(index);
            let corner = facet.corners.iter().position(|&corner| corner == point)?;
            let [leaving, returning] = [corner, (corner + 2) % 3].map(|side| self.scaffold.span(facet, side));
            let (next, other) = ((corner + 1) % 3, facet.corners[(corner + 1) % 3]);
            let near = !ends.contains(&other) && leaving < NEAR * returning;
            near.then_some((leaving / returning, [(point, facet.sites[corner]), (other, facet.sites[next])]))
        };
        let nearest = self.around[point as usize].iter().filter_map(spoke).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, [new, old])) = nearest else { return point };
        let merger = [(new.0, old), (old.0, new)].into_iter().find(|pair| self.is_free(pair.0));
        let Some((from, (to, site))) = merger.filter(|_| !self.is_pinned(old.0)) else { return point };
        let ring = self.around[from as usize].iter().flat_map(|&index| self.facet(index).corners);
        let mut shared: Vec<u32> =
            ring.filter(|&other| other != from && other != to && !self.on_edge([to, other]).is_empty()).collect();
        shared.sort_unstable();
        shared.dedup();
        // A neighbour with three facets vanishes with them. Any other third neighbour in common would be pinched.
        let vanishing = shared.iter().filter(|&&other| self.around[other as usize].len() == 3 && self.is_free(other));
        if shared.len() > 2 + vanishing.count() {
            return point;
        }
        self.move_onto(from, to, site);
        to
    }

    pub fn move_onto(&mut self, from: u32, to: u32, site: Site) {
        for index in self.around[from as usize].clone() {
            let facet = &mut self.scaffold.facets[index as usize];
            (0..3).filter(|&corner| facet.corners[corner] == from).for_each(|corner| facet.sites[corner] = site);
        }
        self.collapse(from, to);
    }
}
