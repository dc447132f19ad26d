//! Creases that have one region on both sides, and the cuts that part it.

use rustc_hash::FxHashMap;
use sweepkit_funnel::{Coordinate, Sheet};
use sweepkit_geometry::{Point, Vector};

use crate::regions::Regions;
use crate::scaffold::{CENTER, Side, on_side};

/// How far from its tip, as a share of the solid's size, a crease is cut across. The scaffold is rough at the tip.
const INSET: f64 = 2e-3;

impl Regions {
    /// The cut that parts the two sides of a crease inside a region, if there is such a crease.
    ///
    /// Creases so short and shallow that a spline can follow them are left inside the face instead. `done` holds
    /// the cuts that made the region.
    pub fn crease_cut(&mut self, region: usize, done: &[(Coordinate, f64)]) -> Option<(Coordinate, f64)> {
        let scales = self.scaffold.funnel.scales();
        loop {
            let crease = self.inner_crease(region)?;
            let (angle, steepest) =
                crease.iter().map(|&side| (self.steepness(side), side)).max_by(|a, b| a.0.total_cmp(&b.0))?;
            let length = crease.iter().map(|&side| self.length(side)).sum::<f64>() / 2.0;
            let is_stub = |&(coordinate, value): &(Coordinate, f64)| {
                let Coordinate::World(axis) = coordinate else { return false };
                crease
                    .iter()
                    .all(|&side| (self.start(side).coords.dot(&axis) - value).abs() < 3.0 * INSET * scales.size)
            };
            let faint = angle * length < 50.0 * scales.resolution
                || (length < 10.0 * INSET * scales.size && done.iter().any(is_stub));
            if !faint {
                let cuts = [
                    self.across_tip(&crease),
                    self.between_times(region, steepest),
                    Some(self.between_sides(steepest)),
                ];
                let is_new = |cut: &(Coordinate, f64)| {
                    !done.iter().any(|old| old.0 == cut.0 && (old.1 - cut.1).abs() < INSET * scales.size)
                };
                if let Some(cut) = cuts.into_iter().flatten().find(is_new) {
                    return Some(cut);
                }
            }
            crease.iter().for_each(|&side| self.set_side(side, Side::Plain));
        }
    }

    fn start(&self, side: u32) -> Point {
        self.scaffold.triangle(self.facet(side / 3))[side as usize % 3]
    }

    /// The angle between the exact sheets at a side.
    fn steepness(&self, side: u32) -> f64 {
        let ((facet, own), (other, far)) = (self.scaffold.side(side), self.beyond(side));
        let exact = self.scaffold.exact(facet, on_side(own, 0.5)).zip(self.scaffold.exact(other, on_side(far, 0.5)));
        exact.map_or(0.0, |(a, b)| (a.1 - b.1).norm())
    }

    /// Both sides of one connected crease that has the region on both sides.
    fn inner_crease(&self, region: usize) -> Option<Vec<u32>> {
        let inner = |&side: &u32| self.is_fold(side) && !self.is_border(side);
        let mut leaving = FxHashMap::<u32, Vec<u32>>::default();
        let ends = |side: u32| self.facet(side / 3).ends(side as usize % 3);
        self.sides(region).filter(inner).for_each(|side| leaving.entry(ends(side)[0]).or_default().push(side));
        let (mut crease, mut pending) = (Vec::new(), vec![*leaving.keys().min()?]);
        while let Some(point) = pending.pop() {
            let sides = leaving.remove(&point).unwrap_or_default();
            pending.extend(sides.iter().map(|&side| ends(side)[1]));
            crease.extend(sides);
        }
        Some(crease)
    }

    /// A plane across a crease where it fades out, as at the point of a swallowtail.
    fn across_tip(&self, crease: &[u32]) -> Option<(Coordinate, f64)> {
        let inset = INSET * self.scaffold.funnel.scales().size;
        let is_tip = |&&side: &&u32| {
            self.turn_until(self.twins[side as usize], |next| self.is_border(next) || self.is_fold(next)) == side
        };
        let cut_at = |&side: &u32| {
            let tip = self.start(side);
            let offsets = crease.iter().map(|&side| self.start(side) - tip);
            let nearest = offsets
                .clone()
                .map(|offset| offset.norm())
                .filter(|&distance| distance > inset)
                .fold(f64::INFINITY, f64::min);
            let near: Vec<Vector> = offsets.filter(|offset| offset.norm() <= nearest.max(10.0 * inset)).collect();
            let along = near.iter().sum::<Vector>().try_normalize(0.0)?;
            // A twig of the crease has the rest of it on both sides.
            near.iter()
                .all(|offset| offset.dot(&along) > -inset)
                .then(|| (Coordinate::World(along), tip.coords.dot(&along) + inset))
        };
        crease.iter().filter(is_tip).find_map(cut_at)
    }

    /// The instant halfway between those that make the two sides of a crease.
    fn between_times(&self, region: usize, side: u32) -> Option<(Coordinate, f64)> {
        let ((facet, own), (other, far)) = (self.scaffold.side(side), self.beyond(side));
        let [a, b] = [facet.seed(on_side(own, 0.5)), other.seed(on_side(far, 0.5))].map(|seed| seed.1.progress);
        let timed = self.single_branch(region).is_some_and(|sheet| !matches!(sheet, Sheet::Posed { .. }));
        (timed && (a - b).abs() > 0.01 * self.scaffold.funnel.scales().size)
            .then_some((Coordinate::Progress, (a + b) / 2.0))
    }

    /// The plane that halves the angle at a crease, set a little to one side so that it does not run along it.
    fn between_sides(&self, side: u32) -> (Coordinate, f64) {
        let normals = [self.facet(side / 3), self.beyond(side).0].map(|facet| facet.seed(CENTER).1.normal);
        let across = (normals[0] - normals[1]).try_normalize(0.0).unwrap_or(Vector::x());
        (Coordinate::World(across), self.start(side).coords.dot(&across) + 0.03 * self.scaffold.funnel.scales().size)
    }
}
