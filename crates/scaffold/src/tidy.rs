//! Evens out the slivers that the lattice leaves in a scaffold.

use std::cell::LazyCell;

use smallvec::SmallVec;
use sweepkit_funnel::Site;
use sweepkit_geometry::distance_to_triangle;

use crate::edit::Editor;
use crate::scaffold::{Facet, Grain, Scaffold};

/// A scaffold has this many facets times the cube of the number of its [parts](crate::parts). They are so few because
/// one thread tidies a wide band along their borders.
const FACETS_A_CUBE: f64 = 100.0;
const ROUNDS: usize = 3;
/// In long grain, the share of the limit by which facets that will be split anyway may get rougher. Points that crowd
/// across the motion would otherwise be multiplied by each split along it.
const SLACK: f64 = 0.35;

impl Scaffold {
    /// Removes points and flips sides, and adds little sag beyond `limit`.
    pub fn tidy(&mut self, limit: f64) {
        let mut editor = Editor::new(self);
        let all = Vec::from_iter(0..editor.dead.len() as u32);
        let parts = editor.parts(&all, (all.len() as f64 / FACETS_A_CUBE).cbrt() as usize, 0);
        let mut due = vec![parts.is_empty(); editor.around.len()];
        let in_part = |part: &mut Editor, _: &_| {
            part.tidy(vec![true; part.around.len()], limit);
            std::mem::take(&mut part.pinned)
        };
        for (pinned, numbers) in editor.edit_parts(parts, in_part) {
            numbers.points.into_iter().zip(pinned).for_each(|(point, is_pinned)| due[point as usize] |= is_pinned);
        }
        editor.tidy(due, limit);
        editor.finish();
    }
}

impl Editor<'_> {
    /// Tidies at the points that are `due`, and then at those which that changes.
    fn tidy(&mut self, mut due: Vec<bool>, limit: f64) {
        for _ in 0..ROUNDS {
            let mut changed = vec![false; due.len()];
            for point in (0..due.len() as u32).filter(|&point| due[point as usize]) {
                let Some((to, site)) = self.heir(point, limit) else { continue };
                let ring = self.around[point as usize].iter().flat_map(|&index| self.facet(index).corners);
                ring.for_each(|other| changed[other as usize] = true);
                self.move_onto(point, to, site);
            }
            let mut sides = Vec::new();
            for point in (0..due.len()).filter(|&point| due[point] || changed[point]) {
                for &index in &self.around[point] {
                    let ends = |side: usize| self.facet(index).ends(side).map(|end| end as usize);
                    let is_own = |[from, to]: [usize; 2]| from == point && (from < to || !(due[to] || changed[to]));
                    sides.extend((0..3).filter(|&side| is_own(ends(side))).map(|side| (index, side)));
                }
            }
            for (index, side) in sides {
                let flipped = self.flip(index, side, limit).into_iter().flat_map(|other| [index, other]);
                flipped.flat_map(|index| self.facet(index).corners).for_each(|corner| changed[corner as usize] = true);
            }
            due = changed;
        }
    }

    /// The nearest neighbour that a point inside a sheet can be moved onto, leaving the facets good.
    fn heir<'a>(&'a self, point: u32, limit: f64) -> Option<(u32, Site)> {
        self.is_free(point).then_some(())?;
        let fan: SmallVec<[&Facet; 12]> = self.around[point as usize].iter().map(|&index| self.facet(index)).collect();
        let corner_in = |facet: &Facet| facet.corners.iter().position(|&corner| corner == point).unwrap_or(0);
        let following =
            |facet: &&'a Facet| (facet.corners[(corner_in(facet) + 1) % 3], &facet.sites[(corner_in(facet) + 1) % 3]);
        let mut ring: SmallVec<[(u32, &Site); 12]> = fan.iter().map(following).collect();
        let distance = |other: u32| (self.point(other) - self.point(point)).norm_squared();
        ring.sort_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        let lapse = ring
            .iter()
            .map(|other| (other.1.progress - fan[0].sites[corner_in(fan[0])].progress).abs())
            .fold(0.0, f64::max);
        let roughest = LazyCell::new(|| fan.iter().map(|facet| self.scaffold.sag(facet)).fold(0.0, f64::max));
        let keeps_good = |&(to, site): &(u32, Site)| {
            let moved = |facet: &Facet| {
                let mut moved = facet.clone();
                (moved.corners[corner_in(facet)], moved.sites[corner_in(facet)]) = (to, site);
                moved
            };
            let good = |facet: &&Facet| {
                let own = corner_in(facet);
                let near = |step: usize| {
                    let (other, at) = (&facet.sites[(own + step) % 3], self.point(facet.corners[(own + step) % 3]));
                    let apart = (other.progress - site.progress).abs();
                    other.normal.dot(&site.normal) > 0.95
                        && self.scaffold.may_join(facet.sheet, other, &site)
                        && (apart <= lapse || apart <= 3.0 * (at - self.point(to)).norm())
                };
                near(1) && near(2) && {
                    let moved = moved(facet);
                    let sag = self.scaffold.sag(&moved);
                    (sag <= limit || self.scaffold.grain == Grain::Long && sag <= *roughest + SLACK * limit)
                        && self.scaffold.faces_well(&moved)
                }
            };
            let shared =
                || ring.iter().filter(|(other, _)| *other != to && !self.on_edge([to, *other]).is_empty()).count();
            let kept = || fan.iter().filter(|facet| !facet.corners.contains(&to));
            let is_under = |facet: &&Facet| {
                let moved = moved(facet);
                let height = distance_to_triangle(self.point(point), self.scaffold.triangle(&moved));
                self.scaffold.is_foretold(height, self.scaffold.sag(&moved))
            };
            !self.is_pinned(to) && kept().all(good) && shared() == 2 && kept().any(is_under)
        };
        ring.iter().take(3).map(|&(to, site)| (to, *site)).find(keeps_good)
    }
}
