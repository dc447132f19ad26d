//! Finds the facets that show although their sheet is inside the volume.

use rayon::prelude::*;
use sweepkit_scaffold::{CENTER, Side};

use crate::shell::creases::Crease;
use crate::shell::{Encounter, Shell};

const NONE: u32 = u32::MAX;
/// Times nearer than this lead a search to the same dip.
const SAME_DIP: f64 = 1e-3;

impl Shell {
    /// How deep a point of the boundary may seem to lie, for the gaps of the input. A tile that is no deeper is not
    /// marked, but a sheet over it may still stand for it.
    pub(crate) fn doubtful_depth(&self) -> f64 {
        2.0 * self.funnel.solid().accuracy()
    }

    /// Marks the facets that show through a sheet which they only touch, by asking the moving solid itself.
    pub fn mark_hidden(&mut self) {
        let (funnel, query, creases) = (self.funnel.clone(), self.query.clone(), self.creases());
        let depth = funnel.scales().weld().max(self.doubtful_depth());
        let shallow = |crease: &&Crease| {
            crease.depth.is_none_or(|depth| crease.facets.iter().any(|&facet| self.facets[facet].inherited > depth))
        };
        let time_of = |index: usize| self.facets[index].time(&funnel);
        let touching = creases.iter().filter(shallow).flat_map(|&Crease { facets: [a, b], .. }| [[a, b], [b, a]]);
        // A sheet hides nothing that lies on it.
        let is_crease =
            |&side: &usize| self.facets[side / 3].sides[side % 3] == Side::Crease && !self.coincide_at(side);
        let rims = self.slivers().into_iter().flat_map(|index| 3 * index..3 * index + 3).filter(is_crease);
        // Each facet comes with a time at which it may be hidden: that of the sheet across a crease, or of a
        // neighbour's cover.
        let pairs = touching.chain(rims.map(|side| [side / 3, self.twins[side] as usize / 3]));
        let doubtful = Vec::from_iter(pairs).into_par_iter().filter(|&pair| !self.is_over(pair, depth));
        let mut front: Vec<(usize, f64)> = doubtful.map(|[own, other]| (own, time_of(other))).collect();
        let mut asked = vec![f64::INFINITY; self.facets.len()];
        while !front.is_empty() {
            front.retain(|&(index, time)| {
                !self.facets[index].hidden && (std::mem::replace(&mut asked[index], time) - time).abs() > SAME_DIP
            });
            let sound = |&(index, hint): &(usize, f64)| {
                let facet = &self.facets[index];
                if facet.sites.iter().map(|site| site.theta).sum::<f64>() < 0.0 {
                    return Some((index, 0.0, hint));
                }
                let (point, _) = self.exact(facet, CENTER)?;
                let (distance, time) = query.dip(point, hint).ok()?;
                (-distance > depth).then_some((index, -distance, time))
            };
            let hidden: Vec<_> = front.par_iter().with_max_len(8).filter_map(sound).collect();
            front.clear();
            for (index, depth, time) in hidden {
                let facet = &mut self.facets[index];
                (facet.hidden, facet.depth) = (true, depth.max(facet.depth));
                front.extend(self.twins[3 * index..3 * index + 3].iter().map(|&twin| (twin as usize / 3, time)));
            }
        }
    }

    /// Whether the middle of a facet is surely more than `height` over the sheet of another. That is quicker to find
    /// than the distance to the solid.
    fn is_over(&self, pair: [usize; 2], height: f64) -> bool {
        let [own, other] = pair.map(|index| &self.facets[index]);
        let found = || self.height([own.seed(CENTER), other.seed(CENTER)], self.point_in(own, CENTER));
        [own, other].iter().all(|tile| !tile.buried && tile.sites.iter().all(|site| site.theta > 0.0))
            && found().is_some_and(|found| found.1 > height)
    }

    /// Whether the sheets on the two hands of a side were found to be one surface.
    fn coincide_at(&self, side: usize) -> bool {
        let lower = self.twins[side].min(side as u32);
        let found = self.encounters.binary_search_by_key(&lower, |entry| entry.0);
        found.is_ok_and(|index| self.encounters[index].1 == Encounter::Coincide)
    }

    /// The facets of the narrow patches of one sheet that creases help to bound.
    fn slivers(&self) -> Vec<usize> {
        let mut seen = vec![false; self.facets.len()];
        let beyond = |index: usize, side: usize| {
            let (facet, other) = (&self.facets[index], self.twins[3 * index + side] / 3);
            if facet.sides[side] != Side::Crease && facet.sheet == self.facets[other as usize].sheet {
                other
            } else {
                NONE
            }
        };
        let creased = (0..self.facets.len()).filter(|&index| self.facets[index].sides.contains(&Side::Crease));
        let patches = creased.map(|start| flood(start, &mut seen, |index| [0, 1, 2].map(|side| beyond(index, side))));
        let narrow = |patch: &Vec<u32>| {
            let (mut area, mut perimeter, mut sag) = (0.0, 0.0, 0.0_f64);
            for index in patch.iter().map(|&index| index as usize) {
                let points = self.triangle(&self.facets[index]);
                (area, sag) =
                    (area + self.area_vector(&self.facets[index]).norm(), sag.max(self.facets[index].inherited));
                perimeter += (0..3)
                    .filter(|&side| beyond(index, side) == NONE)
                    .map(|side| (points[side] - points[(side + 1) % 3]).norm())
                    .sum::<f64>();
            }
            // Triangles show through a sheet that they nearly touch over a band as wide as they are.
            area < perimeter * (sag * self.funnel.scales().size).sqrt()
                && area > perimeter * self.funnel.scales().weld()
        };
        let patches: Vec<_> = patches.filter(|patch| !patch.is_empty()).collect();
        patches.into_par_iter().filter(narrow).flatten_iter().map(|index| index as usize).collect()
    }
}

/// The unseen items connected to `start`, each after a neighbour of it.
fn flood(start: usize, seen: &mut [bool], neighbours: impl Fn(usize) -> [u32; 3]) -> Vec<u32> {
    let mut found = if std::mem::replace(&mut seen[start], true) { Vec::new() } else { vec![start as u32] };
    let mut next = 0;
    while let Some(&item) = found.get(next) {
        let is_new = |&other: &u32| other != NONE && !std::mem::replace(&mut seen[other as usize], true);
        found.extend(neighbours(item as usize).into_iter().filter(is_new));
        next += 1;
    }
    found
}
