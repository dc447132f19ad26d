//! A scaffold whose sides are paired, and the removal of its features that have no width.
//!
//! Where sheets coincide or touch, trimming leaves steps, necks and specks that are only a hair wide. Their short
//! sides are contracted and their flat facets flipped away. Pairing, and not position, says what is connected, so a
//! neck that is contracted parts the surface there.

use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Point, Vector, nearest_on_triangle};

use crate::Encounter;
use crate::scaffold::{Scaffold, Side, on_side};

/// Features narrower than this share of the resolution are removed.
const NARROWEST: f64 = 0.3;
const MOST_TRIES: u8 = 16;
const GONE: u32 = u32::MAX;

/// What is wrong with a facet. The greatest is mended first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Flaw {
    /// It lies back to back on a larger neighbour.
    Folded,
    /// A corner lies on its longest side, whose length has these bits.
    Flat(u64),
    /// A side has no length.
    Short,
}

/// A [`Scaffold`] whose triangles are joined side to side, ready to be [assembled](crate::assemble).
#[derive(Clone, Debug)]
pub struct Shell {
    /// The facets.
    #[doc(hidden)]
    pub scaffold: Scaffold,
    /// For each side, numbered `3 * facet + side`, the side that it is joined to.
    #[doc(hidden)]
    pub twins: Vec<u32>,
    /// How the sheets meet at each crease, by its lower-numbered side, once they have been [compared](Self::compare).
    #[doc(hidden)]
    pub encounters: Vec<(u32, Encounter)>,
}

/// The side that is `steps` further round the same facet.
pub(crate) fn ahead(side: u32, steps: u32) -> u32 {
    side - side % 3 + (side + steps) % 3
}

impl Scaffold {
    /// Splits a side and its twin at `share`. Returns the two pairs of halves: in each, the new point is the second
    /// corner of the first half, and the first corner of the second. The surface stays, so they keep their sag.
    pub(crate) fn split_side(&mut self, twins: &mut Vec<u32>, side: u32, share: f64) -> [[u32; 2]; 2] {
        for index in [side, twins[side as usize]].map(|side| side as usize / 3) {
            self.facets[index].inherited = self.sag(&self.facets[index]);
        }
        let (middle, (facet, own)) = (self.points.len() as u32, self.side(side));
        self.points.push(self.point_in(facet, on_side(own, share)));
        let sides = [side, twins[side as usize]];
        let halves = [0, 1].map(|which| [sides[which] / 3, (self.facets.len() + which) as u32]);
        // Each pair of outer sides, by their old and their new numbers.
        let moves = [0, 1].map(|which| {
            [(ahead(sides[which], 2), 3 * halves[which][0] + 2), (ahead(sides[which], 1), 3 * halves[which][1] + 1)]
        });
        let renumbered =
            |old: u32| moves.as_flattened().iter().find(|moved| moved.0 == old).map_or(old, |moved| moved.1);
        let outer: Vec<[u32; 2]> =
            moves.as_flattened().iter().map(|&(old, new)| [new, renumbered(twins[old as usize])]).collect();
        for (side, share) in sides.into_iter().zip([share, 1.0 - share]) {
            let [first, second] = self.side(side).0.halves(side as usize % 3, share, middle);
            self.facets[side as usize / 3] = first;
            self.facets.push(second);
        }
        twins.extend([GONE; 6]);
        let [[a, b], [c, d]] = halves.map(|pair| pair.map(|facet| 3 * facet));
        for [one, other] in outer.into_iter().chain([[a, d], [b, c], [a + 1, b + 2], [c + 1, d + 2]]) {
            (twins[one as usize], twins[other as usize]) = (other, one);
        }
        halves
    }
}

impl Shell {
    /// Pairs the sides of a scaffold.
    ///
    /// # Errors
    /// If it is not closed.
    pub fn new(scaffold: Scaffold) -> Result<Self, SweepError> {
        Ok(Self { twins: scaffold.twins()?, scaffold, encounters: Vec::new() })
    }

    /// Finds the encounter at each crease. The facets must not change afterwards.
    #[doc(hidden)]
    pub fn compare(&mut self) {
        let (scaffold, twins) = (&self.scaffold, &self.twins);
        let is_crease =
            |&side: &u32| side < twins[side as usize] && scaffold.side(side).0.sides[side as usize % 3] == Side::Crease;
        let creases: Vec<u32> = (0..twins.len() as u32).into_par_iter().with_min_len(2000).filter(is_crease).collect();
        let encounter =
            |side: u32| (side, scaffold.encounter(scaffold.side(side), scaffold.side(twins[side as usize])));
        self.encounters = creases.into_par_iter().with_max_len(16).map(encounter).collect();
    }

    /// Keeps the facets that `keep` accepts, which must be whole connected parts.
    #[doc(hidden)]
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let kept: Vec<usize> = (0..self.scaffold.facets.len()).filter(|&index| keep(index)).collect();
        let mut numbers = vec![GONE; self.scaffold.facets.len()];
        kept.iter().zip(0..).for_each(|(&old, new)| numbers[old] = new);
        let twins = kept.iter().flat_map(|&old| &self.twins[3 * old..3 * old + 3]);
        self.twins = twins.map(|&twin| 3 * numbers[twin as usize / 3] + twin % 3).collect();
        let mut numbers = numbers.into_iter();
        self.scaffold.facets.retain(|_| numbers.next() != Some(GONE));
    }

    /// Removes every facet that is much narrower than the resolution, and closes every crack and fin that is.
    #[doc(hidden)]
    pub fn remove_slivers(&mut self) {
        let facets = (0..self.scaffold.facets.len() as u32).into_par_iter();
        let mut pending = BinaryHeap::from(facets.filter_map(|index| self.flaw(index)).collect::<Vec<_>>());
        let mut tries = vec![0_u8; self.scaffold.points.len()];
        let mut queued: FxHashSet<(Flaw, u32)> = pending.iter().copied().collect();
        while let Some((flaw, side)) = pending.pop() {
            queued.remove(&(flaw, side));
            let now = self.flaw(side / 3);
            if now != Some((flaw, side)) {
                pending.extend(now.filter(|&flaw| queued.insert(flaw)));
                continue;
            }
            // Mending one flaw may make another that undoes it. A corner is given up after some tries.
            let (facet, own) = self.scaffold.side(side);
            if flaw != Flaw::Short {
                let tries = tries.get_mut(facet.corners[(own + 2) % 3] as usize).filter(|tries| **tries < MOST_TRIES);
                let Some(tries) = tries else { continue };
                *tries += 1;
            }
            let changed = match flaw {
                Flaw::Short => self.contract(side),
                Flaw::Flat(_) => self.flatten(side),
                Flaw::Folded => self.sink(side),
            };
            pending
                .extend(changed.into_iter().filter_map(|index| self.flaw(index)).filter(|&flaw| queued.insert(flaw)));
        }
        let alive: Vec<bool> = self.twins.iter().step_by(3).map(|&twin| twin != GONE).collect();
        self.retain(|index| alive[index]);
    }

    /// The start and the end of a side, and the opposite corner.
    fn points(&self, side: u32) -> [Point; 3] {
        let (facet, own) = self.scaffold.side(side);
        [0, 1, 2].map(|step| self.scaffold.points[facet.corners[(own + step) % 3] as usize])
    }

    /// What is wrong with a facet, and at which side.
    fn flaw(&self, index: u32) -> Option<(Flaw, u32)> {
        let (points, narrowest) = (self.points(3 * index), NARROWEST * self.scaffold.funnel.scales().resolution);
        let facet = &self.scaffold.facets[index as usize];
        let lengths = Vector::from_fn(|side, _| (points[(side + 1) % 3] - points[side]).norm());
        let normal = (points[1] - points[0]).cross(&(points[2] - points[0]));
        let folded = |&side: &u32| {
            let (apex, [from, to, far]) = (self.points(side)[2], self.points(self.twins[side as usize]));
            let other = (to - from).cross(&(far - from));
            // The corner must be well inside the other facet, or the parts of that would be slivers.
            let inside = |a: Point, b: Point| {
                (b - a).cross(&(apex - a)).dot(&other) > 2.0 * narrowest * (b - a).norm() * other.norm()
            };
            normal.dot(&other) < 0.0
                && other.dot(&(apex - from)).abs() < narrowest * other.norm()
                && inside(to, far)
                && inside(far, from)
        };
        if self.twins[3 * index as usize] == GONE {
            None
        } else if lengths.min() < 2.0 * narrowest {
            Some((Flaw::Short, 3 * index + lengths.imin() as u32))
        } else if facet.is_lip() && !facet.sides.contains(&Side::Crease) {
            None
        } else if normal.norm() < narrowest * lengths.max() {
            let side = 3 * index + lengths.imax() as u32;
            let ([from, to, apex], far) = (self.points(side), self.points(self.twins[side as usize])[2]);
            // Removing it must not leave another that is as long.
            let worse = |end: Point| {
                let longest = (far - end).norm().max((far - apex).norm());
                longest > 0.999 * lengths.max()
                    && (far - end).cross(&(apex - end)).norm()
                        < narrowest.min(2.0 * normal.norm() / lengths.max()) * longest
            };
            (!worse(from) && !worse(to)).then(|| (Flaw::Flat(lengths.max().to_bits()), side))
        } else {
            (3 * index..3 * index + 3).find(folded).map(|side| (Flaw::Folded, side))
        }
    }

    /// Removes a facet that lies on the larger facet beyond a side, and the part of that which it covers.
    fn sink(&mut self, inner: u32) -> Vec<u32> {
        let outer = self.twins[inner as usize];
        let (small, own) = self.scaffold.side(inner);
        let (large, far) = self.scaffold.side(outer);
        let (apex, [a, b, c]) = (small.corners[(own + 2) % 3], [0, 1, 2].map(|step| (far + step) % 3));
        let at = nearest_on_triangle(self.scaffold.points[apex as usize], self.scaffold.triangle(large));
        let (corners, corner) = (large.corners, |corner| on_side(corner, 0.0));
        let mut parts = [
            large.part(
                [corners[c], corners[a], apex],
                [corner(c), corner(a), at],
                [large.sides[c], Side::Plain, Side::Plain],
            ),
            large.part(
                [corners[b], corners[c], apex],
                [corner(b), corner(c), at],
                [large.sides[b], Side::Plain, Side::Plain],
            ),
        ];
        parts.iter_mut().for_each(|part| part.inherited = self.scaffold.sag(large));
        let [first, second] = [outer - outer % 3, inner - inner % 3];
        let moves = [
            (ahead(outer, 2), first),
            (ahead(outer, 1), second),
            (ahead(inner, 1), first + 1),
            (ahead(inner, 2), second + 2),
        ];
        let renumbered = |old: u32| moves.iter().find(|moved| moved.0 == old).map_or(old, |moved| moved.1);
        let pairs = moves.map(|(old, new)| [new, renumbered(self.twins[old as usize])]);
        let [one, other] = parts;
        (self.scaffold.facets[first as usize / 3], self.scaffold.facets[second as usize / 3]) = (one, other);
        for [one, other] in pairs.into_iter().chain([[first + 2, second + 1]]) {
            (self.twins[one as usize], self.twins[other as usize]) = (other, one);
        }
        for [new, beyond] in [pairs[2], pairs[3]] {
            let label = self.scaffold.side(beyond).0.sides[beyond as usize % 3];
            self.label([new, beyond], [Side::Crease, label], true);
        }
        pairs.as_flattened().iter().map(|side| side / 3).collect()
    }

    /// Puts a point on a side abreast of the opposite corner, and contracts the side between the two.
    fn flatten(&mut self, side: u32) -> Vec<u32> {
        let [from, to, apex] = self.points(side);
        let [[first, _], _] = self.scaffold.split_side(
            &mut self.twins,
            side,
            (apex - from).dot(&(to - from)) / (to - from).norm_squared(),
        );
        self.contract(3 * first + 1)
    }

    /// Moves the start of a side onto its end, and removes its two facets. Returns the facets that were moved.
    fn contract(&mut self, side: u32) -> Vec<u32> {
        // A facet that is joined to itself goes by its third side, which is a loop.
        let is_open = |&side: &u32| self.twins[side as usize] / 3 != side / 3;
        let side = (0..3).map(|steps| ahead(side, steps)).find(is_open).unwrap_or(side);
        let (twin, (facet, own)) = (self.twins[side as usize], self.scaffold.side(side));
        let end = facet.ends(own)[1];
        let around = |&at: &u32| Some(self.twins[ahead(at, 2) as usize]).filter(|&next| next != side);
        let fan: Vec<u32> = std::iter::successors(Some(side), around).collect();
        fan.iter().for_each(|&at| self.scaffold.facets[at as usize / 3].corners[at as usize % 3] = end);
        for gone in [side, twin] {
            let inner = [1, 2].map(|steps| ahead(gone, steps));
            let outer = inner.map(|inner| self.twins[inner as usize]);
            if !outer.contains(&GONE) && outer[0] != inner[1] {
                self.join(outer, inner);
            }
            (0..3).for_each(|steps| self.twins[ahead(gone, steps) as usize] = GONE);
        }
        fan.into_iter().map(|at| at / 3).collect()
    }

    /// Joins the two `outer` sides that were joined to the `inner` sides of a vanishing facet.
    fn join(&mut self, outer: [u32; 2], inner: [u32; 2]) {
        (self.twins[outer[0] as usize], self.twins[outer[1] as usize]) = (outer[1], outer[0]);
        let label = |side: u32| self.scaffold.side(side).0.sides[side as usize % 3];
        let sheet = |side: u32| self.scaffold.side(side).0.sheet;
        let labels = [0, 1].map(|which| match label(outer[which]) {
            Side::Plain if sheet(outer[which]) == sheet(inner[0]) => label(inner[1 - which]),
            own => own,
        });
        let across_step = labels.contains(&Side::Crease) || !outer.iter().any(|&side| sheet(side) == sheet(inner[0]));
        self.label(outer, labels, across_step);
    }

    /// Labels two sides that are newly joined. A rail stays the border of two sheets, and any other is a crease.
    fn label(&mut self, outer: [u32; 2], mut labels: [Side; 2], across_step: bool) {
        let sheet = |side: u32| self.scaffold.side(side).0.sheet;
        if labels.iter().any(|label| matches!(label, Side::Rail(_))) && sheet(outer[0]) != sheet(outer[1]) {
            labels = labels.map(|label| if label == Side::Crease { Side::Plain } else { label });
        } else if across_step || sheet(outer[0]) != sheet(outer[1]) {
            labels = [Side::Crease; 2];
        }
        for (side, label) in outer.into_iter().zip(labels) {
            let facet = &mut self.scaffold.facets[side as usize / 3];
            facet.sides[side as usize % 3] = label;
            facet.rejoined |= across_step;
        }
    }
}
