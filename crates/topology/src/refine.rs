//! Brings a scaffold as near to its sheets as a caller needs, and no nearer.

use sweepkit_funnel::{Sheet, Site};
use sweepkit_geometry::{Point, Vector};

use crate::edit::Editor;
use crate::scaffold::{Facet, Scaffold, Side, blend, on_side};

/// The most facets that refinement makes. A scaffold this large is left as coarse as it is.
const MOST_FACETS: usize = 1_500_000;

/// The most times in a row that a point is put between points which are new themselves.
const MOST_GENERATIONS: u8 = 24;

/// The side of a facet, as a chord of its sheet.
#[derive(Clone, Copy)]
struct Chord {
    vector: Vector,
    normals: [Vector; 2],
    /// The progress between its ends.
    lapse: f64,
    /// How far the sheet may stray between ends that are near in space and far apart in time, as over a cusp.
    detour: f64,
}

impl Chord {
    /// An estimate of how far it lies from its sheet.
    fn sag(&self) -> f64 {
        let [from, to] = self.normals.map(|normal| normal.dot(&self.vector));
        if self.normals.contains(&Vector::zeros()) {
            return (from + to).abs() / 4.0;
        }
        ((from - to).abs() / 8.0).max((from + to).abs() / 20.0).max(self.detour)
    }

    /// The sag, and a little for twist and length, so that splitting the worst side does not make needles.
    fn badness(&self) -> f64 {
        self.sag() + ((self.normals[0] - self.normals[1]).norm() * 0.004 + 1e-9) * self.vector.norm()
    }
}

impl Scaffold {
    fn chord(&self, facet: &Facet, side: usize) -> Chord {
        let [a, b] = facet.ends(side).map(|point| self.points[point as usize]);
        let (from, to) = (&facet.sites[side], &facet.sites[(side + 1) % 3]);
        let lapse = (from.progress - to.progress).abs();
        let slack = (lapse - 2.0 * (b - a).norm()).max(0.0);
        let turn = (from.theta.abs().max(to.theta.abs()) * slack / self.funnel.scales().size)
            .min((from.normal - to.normal).norm());
        Chord { vector: b - a, normals: [from.normal, to.normal], lapse, detour: turn * slack / 16.0 }
    }

    /// An estimate of how far a facet lies from its sheet.
    pub fn sag(&self, facet: &Facet) -> f64 {
        (0..3).map(|side| self.chord(facet, side).sag()).fold(0.0, f64::max)
    }

    /// Splits facets until the sag of each is within `limit` of its corners.
    pub fn refine(&mut self, limit: impl Fn([Point; 3]) -> f64) {
        let mut editor = Editor::new(self);
        let mut generations = vec![0_u8; editor.around.len()];
        let mut pending: std::collections::VecDeque<u32> = (0..editor.scaffold.facets.len() as u32).collect();
        while let Some(index) = pending.pop_front().filter(|_| editor.dead.len() < MOST_FACETS) {
            let Some((ends, position)) = editor.worst_side(index, &limit) else { continue };
            let generation = generations[ends[0] as usize].max(generations[ends[1] as usize]) + 1;
            if generation > MOST_GENERATIONS {
                continue;
            }
            generations.push(generation);
            for halves in editor.split_onto_sheet(ends, position) {
                pending.extend(halves);
                pending.extend(editor.flip(halves[0], 2));
                pending.extend(editor.flip(halves[1], 1));
            }
        }
    }

    /// Evens out the slivers that the lattice leaves, without adding sag beyond `limit`.
    pub fn tidy(&mut self, limit: f64) {
        let mut editor = Editor::new(self);
        for _ in 0..3 {
            for point in 0..editor.around.len() as u32 {
                editor.thin_out(point, limit);
            }
            for index in 0..editor.dead.len() as u32 {
                for side in 0..3 {
                    editor.flip(index, side);
                }
            }
        }
        editor.finish();
    }

    /// The point of the envelope halfway along a side, if it is found nearby.
    fn halfway(&self, facet: &Facet, side: usize) -> Option<(Point, Site)> {
        let weights = on_side(side, 0.5);
        let (middle, seed) = (self.point_in(facet, weights), blend(&facet.sites, weights));
        let near = |found: &(Point, Site)| (found.0 - middle).norm() < 0.4 * self.chord(facet, side).vector.norm();
        if let Side::Rail(rail) = facet.sides[side] {
            let found = self.funnel.rail_foot(&self.rails[rail as usize], middle, &seed);
            let found = found.ok().map(|found| (found.point, found.site));
            return found
                .filter(|found| near(found) || (found.0 - middle).norm() < 0.05 * self.chord(facet, side).lapse);
        }
        let ends = [facet.sites[side], facet.sites[(side + 1) % 3]];
        let (lapse, length) = (self.chord(facet, side).lapse, self.chord(facet, side).vector.norm());
        // The foot moves the point least, but near a cusp it may lie on the branch of just one end.
        let on_branch = |found: &(Point, Site)| (found.1.progress - seed.progress).abs() <= 0.2 * (lapse + length);
        let visible = ends[0].theta.min(ends[1].theta) > 0.0;
        let foot = visible.then(|| self.funnel.foot(facet.sheet, middle, &seed).ok()).flatten();
        let settled = || self.funnel.settle(facet.sheet, middle, &seed, 0.1).ok().map(|jet| (jet.point, jet.site));
        let within = |found: &(Point, Site)| (found.0 - middle).norm() < 0.4 * length + 0.05 * lapse;
        foot.filter(near).filter(on_branch).or_else(|| settled().filter(within).filter(on_branch))
    }

    /// Whether a triangle faces the way that its sheet does. Where θ is negative the sheet is inside out.
    fn faces_well(&self, facet: &Facet) -> bool {
        let normal = self.area_vector(facet).normalize();
        let inward = facet.buried && matches!(facet.sheet, Sheet::Posed { .. });
        let agrees = |site: &Site| {
            let sign = if inward { -1.0 } else { site.theta.signum() };
            site.normal == Vector::zeros() || sign * site.normal.dot(&normal) > 0.8
        };
        facet.sites.iter().all(agrees)
    }
}

/// A point on the envelope, and the sheet and site that it was found by.
type Found = (Point, Sheet, Site);

impl Editor<'_> {
    /// The side to split, if the facet sags too much.
    fn worst_side(&self, index: u32, limit: impl Fn([Point; 3]) -> f64) -> Option<([u32; 2], Found)> {
        let (scaffold, facet) = (&*self.scaffold, self.facet(index));
        let (limit, tightest) = (limit(scaffold.triangle(facet)), 0.01 * scaffold.funnel.scales().size);
        let chords = [0, 1, 2].map(|side| scaffold.chord(facet, side));
        // Splitting a lesser side again and again while the worst cannot be split would never end.
        let worst = chords.iter().map(Chord::badness).fold(0.0, f64::max);
        let suspect = |side: &usize| {
            let chord = &chords[*side];
            let long = chord.vector.norm() > (tightest * limit).sqrt().max(4.0 * limit) || chord.detour > limit;
            long && (matches!(facet.sides[*side], Side::Rail(_))
                || chord.sag() > limit && chord.badness() > 0.6 * worst)
        };
        let mut sides: Vec<usize> = (0..3).filter(suspect).collect();
        sides.sort_by(|&a, &b| chords[b].badness().total_cmp(&chords[a].badness()));
        // Normals only estimate the sag, and say nothing of a rail that bends within its sheet. The point on
        // the envelope confirms it, which also ends the splitting where a sheet has no normal.
        sides.into_iter().find_map(|side| {
            let (found, Chord { vector, normals, .. }) = (self.halfway(facet.ends(side))?, chords[side]);
            let offset = found.0 - scaffold.point_in(facet, on_side(side, 0.5));
            let off = offset.cross(&vector).norm() / vector.norm();
            let winds = found.1 == facet.sheet
                && normals[0].dot(&normals[1]) > 0.9
                && found.2.normal.dot(&vector).abs() > 10.0 * limit;
            let confirmed = off > 0.5 * limit || winds || chords[side].detour > 4.0 * limit;
            (off > 2.0 * limit || chords[side].sag() > limit && confirmed).then_some((facet.ends(side), found))
        })
    }

    /// The middle of an edge, on its rail if another sheet lies beyond it.
    fn halfway(&self, ends: [u32; 2]) -> Option<Found> {
        let sharers = self.on_edge(ends);
        let on_rail = |&&(index, side): &&(u32, usize)| matches!(self.facet(index).sides[side], Side::Rail(_));
        let &(index, side) = sharers.iter().find(on_rail).or(sharers.first())?;
        let mut facet = self.facet(index).clone();
        if sharers.iter().all(|&(other, _)| self.facet(other).sheet == facet.sheet)
            && !self.scaffold.is_fold(&facet, side)
        {
            facet.sides[side] = Side::Plain;
        }
        self.scaffold.halfway(&facet, side).map(|(point, site)| (point, facet.sheet, site))
    }

    fn split_onto_sheet(&mut self, ends: [u32; 2], (point, sheet, site): Found) -> Vec<[u32; 2]> {
        let pairs = self.split(ends, 0.5, point);
        for &[first, second] in &pairs {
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
        pairs
    }

    /// Swaps a side for the other diagonal of its two facets if that is better. Returns the other facet.
    fn flip(&mut self, index: u32, side: usize) -> Option<u32> {
        let own = self.facet(index);
        if self.dead[index as usize] {
            return None;
        }
        let &[first, second] = self.on_edge(own.ends(side)).as_slice() else { return None };
        let (other_index, other_side) = if first.0 == index { second } else { first };
        let other = self.facet(other_index);
        if (other.sheet, other.buried) != (own.sheet, own.buried) || self.scaffold.is_fold(own, side) {
            return None;
        }
        let half = |near: &Facet, side: usize, far: &Facet, far_side: usize| {
            let (apex, far_apex) = ((side + 2) % 3, (far_side + 2) % 3);
            Facet {
                corners: [near.corners[side], far.corners[far_apex], near.corners[apex]],
                sites: [near.sites[side], far.sites[far_apex], near.sites[apex]],
                sides: [far.sides[(far_side + 1) % 3], Side::Plain, near.sides[apex]],
                ..*near
            }
        };
        let flipped = [half(own, side, other, other_side), half(other, other_side, own, side)];
        let scaffold = &*self.scaffold;
        let (old, new) = (scaffold.chord(own, side), scaffold.chord(&flipped[0], 1));
        let shorter = new.badness() < 0.9 * old.badness();
        let unfolds = || {
            let sag = |facets: [&Facet; 2]| scaffold.sag(facets[0]).max(scaffold.sag(facets[1]));
            !(scaffold.faces_well(own) && scaffold.faces_well(other))
                && sag([&flipped[0], &flipped[1]]) <= sag([own, other])
        };
        let near_in_time = new.lapse <= old.lapse.max(3.0 * new.vector.norm());
        let better = near_in_time && (shorter || unfolds()) && flipped.iter().all(|facet| scaffold.faces_well(facet));
        let diagonal = flipped[0].ends(1);
        if !better || diagonal[0] == diagonal[1] || !self.on_edge(diagonal).is_empty() {
            return None;
        }
        let [first, second] = flipped;
        self.replace(index, first);
        self.replace(other_index, second);
        Some(other_index)
    }

    /// Removes a point inside a sheet by moving it onto its nearest neighbour that keeps the facets good.
    fn thin_out(&mut self, point: u32, limit: f64) {
        let fan: Vec<&Facet> = self.around[point as usize].iter().map(|&index| self.facet(index)).collect();
        if fan.is_empty()
            || fan.iter().any(|facet| {
                (facet.sheet, facet.buried) != (fan[0].sheet, fan[0].buried)
                    || (0..3).any(|side| self.scaffold.is_fold(facet, side))
            })
        {
            return;
        }
        let corner_in = |facet: &Facet| facet.corners.iter().position(|&corner| corner == point).unwrap_or(0);
        let following =
            |facet: &&Facet| (facet.corners[(corner_in(facet) + 1) % 3], facet.sites[(corner_in(facet) + 1) % 3]);
        let mut ring: Vec<(u32, Site)> = fan.iter().map(following).collect();
        let distance = |other: u32| (self.point(other) - self.point(point)).norm_squared();
        ring.sort_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        let lapse = ring
            .iter()
            .map(|other| (other.1.progress - fan[0].sites[corner_in(fan[0])].progress).abs())
            .fold(0.0, f64::max);
        let keeps_good = |&(to, site): &(u32, Site)| {
            let good = |facet: &&Facet| {
                let mut moved = (*facet).clone();
                (moved.corners[corner_in(facet)], moved.sites[corner_in(facet)]) = (to, site);
                let near = |corner: usize| {
                    let (other, length) =
                        (moved.sites[corner], (self.point(moved.corners[corner]) - self.point(to)).norm());
                    (other.progress - site.progress).abs() <= lapse.max(3.0 * length)
                        && other.normal.dot(&site.normal) > 0.95
                };
                (0..3).all(near) && self.scaffold.sag(&moved) <= limit && self.scaffold.faces_well(&moved)
            };
            let shared =
                || ring.iter().filter(|(other, _)| *other != to && !self.on_edge([to, *other]).is_empty()).count();
            fan.iter().filter(|facet| !facet.corners.contains(&to)).all(good) && shared() == 2
        };
        let Some(&(to, site)) = ring.iter().take(3).find(|target| keeps_good(target)) else { return };
        for index in self.around[point as usize].clone() {
            let facet = &mut self.scaffold.facets[index as usize];
            facet.sites[corner_in(facet)] = site;
        }
        self.collapse(point, to);
    }
}
