//! Creases that have one region on both sides, and the cuts that part it.

use std::collections::BTreeMap;

use sweepkit_funnel::{Coordinate, Sheet, SweepError};
use sweepkit_geometry::{Point, Vector};
use sweepkit_scaffold::{CENTER, Side, on_side};

use crate::regions::{Cut, Regions};
use crate::shell::tile::Tile;

/// How far from its tip, as a share of the solid's size, a crease is cut across. The scaffold is rough at the tip.
const INSET: f64 = 2e-3;

impl Regions {
    /// The cut that parts the two sides of a crease inside a region, if there is such a crease.
    ///
    /// Creases so short and shallow that a spline can follow them are left inside the face instead. `done` holds
    /// the cuts that made the region.
    ///
    /// # Errors
    /// If every cut that would part it has been made.
    pub fn crease_cut(&mut self, region: usize, done: &[Cut]) -> Result<Option<Cut>, SweepError> {
        let scales = self.shell.funnel.scales();
        for crease in self.inner_creases(region) {
            let steepness = crease.iter().map(|&side| (self.steepness(side), side));
            let (angle, steepest) = steepness.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            let length = crease.iter().map(|&side| self.length(side)).sum::<f64>() / 2.0;
            let is_stub = |&(coordinate, value): &Cut| {
                let Coordinate::World(axis) = coordinate else { return false };
                crease
                    .iter()
                    .all(|&side| (self.start(side).coords.dot(&axis) - value).abs() < 3.0 * INSET * scales.size)
            };
            let faint = angle * length < 50.0 * scales.resolution
                || angle < 0.01
                || (length < 10.0 * INSET * scales.size && done.iter().any(is_stub));
            if faint {
                crease.iter().for_each(|&side| self.set_side(side, Side::Plain));
                continue;
            }
            let cuts =
                [self.across_tip(&crease), self.between_times(region, &crease), Some(self.between_normals(steepest))];
            let is_new =
                |cut: &Cut| !done.iter().any(|old| old.0 == cut.0 && (old.1 - cut.1).abs() < INSET * scales.size);
            let failure = || self.shell.unresolved("a crease ends inside a face", self.facet(steepest / 3));
            return cuts.into_iter().flatten().find(is_new).map(Some).ok_or_else(failure);
        }
        Ok(None)
    }

    fn start(&self, side: u32) -> Point {
        self.shell.triangle(self.facet(side / 3))[side as usize % 3]
    }

    /// The angle between the exact sheets at a side.
    fn steepness(&self, side: u32) -> f64 {
        let ((facet, own), (other, far)) = (self.shell.side(side), self.beyond(side));
        let [(sheet, here), (beyond, there)] = [facet.seed(on_side(own, 0.5)), other.seed(on_side(far, 0.5))];
        let (scales, lapse) = (self.shell.funnel.scales(), (here.progress - there.progress).abs());
        // Where an edge moves nearly along itself, its sweep turns through any angle within no width at all.
        let narrow = facet.proxy.is_some()
            || other.proxy.is_some()
            || lapse * here.uv.y.max(there.uv.y) < 20.0 * scales.resolution;
        if sheet == beyond && matches!(sheet, Sheet::EdgeSweep { .. }) && lapse < 0.03 * scales.size && narrow {
            return 0.0;
        }
        let exact = self.shell.exact(facet, on_side(own, 0.5)).zip(self.shell.exact(other, on_side(far, 0.5)));
        let rough = (here.normal - there.normal).norm();
        exact.map_or(rough, |(a, b)| (a.1 - b.1).norm().max(rough - 0.1))
    }

    /// Whether a side is a fold with one region on both sides.
    pub fn is_inner_crease(&self, side: u32) -> bool {
        self.is_fold(side) && !self.is_border(side)
    }

    /// Both sides of each connected crease that has the region on both sides.
    fn inner_creases(&self, region: usize) -> Vec<Vec<u32>> {
        let inner = |&side: &u32| self.is_inner_crease(side);
        let mut leaving = BTreeMap::<u32, Vec<u32>>::new();
        let ends = |side: u32| self.facet(side / 3).ends(side as usize % 3);
        self.sides(region).filter(inner).for_each(|side| leaving.entry(ends(side)[0]).or_default().push(side));
        let next = || {
            let (mut crease, mut pending) = (Vec::new(), vec![*leaving.keys().next()?]);
            while let Some(point) = pending.pop() {
                let sides = leaving.remove(&point).unwrap_or_default();
                pending.extend(sides.iter().map(|&side| ends(side)[1]));
                crease.extend(sides);
            }
            Some(crease)
        };
        std::iter::from_fn(next).collect()
    }

    /// A plane across a crease where it fades out, as at the point of a swallowtail.
    fn across_tip(&self, crease: &[u32]) -> Option<Cut> {
        let inset = INSET * self.shell.funnel.scales().size;
        let is_tip = |&&side: &&u32| {
            self.turn_until(self.shell.twins[side as usize], |next| self.is_border(next) || self.is_fold(next)) == side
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

    /// The instant that lies well between those which make the two sides of most of a crease.
    fn between_times(&self, region: usize, crease: &[u32]) -> Option<Cut> {
        let sheet = self.facet(crease[0] / 3).seed(CENTER).0;
        let is_alike = |&index: &u32| self.facet(index).seed(CENTER).0 == sheet;
        (!matches!(sheet, Sheet::Posed { .. }) && self.members[region].iter().all(is_alike)).then_some(())?;
        let times = |&side: &u32| {
            let sides = [self.shell.side(side), self.beyond(side)];
            let [a, b] = sides.map(|(facet, own)| facet.seed(on_side(own, 0.5)).1.progress);
            (a < b).then(|| (a, b, self.length(side)))
        };
        let spans: Vec<(f64, f64, f64)> = crease.iter().filter_map(times).collect();
        let parted = |level: f64| {
            let margin = |&(early, late, length): &(f64, f64, f64)| {
                length * ((level - early).min(late - level) / (late - early)).clamp(0.0, 0.2)
            };
            spans.iter().map(margin).sum::<f64>()
        };
        let least = 0.01 * self.shell.funnel.scales().size;
        let middles = spans
            .iter()
            .step_by(spans.len() / 50 + 1)
            .filter(|span| span.1 - span.0 > least)
            .map(|span| (span.0 + span.1) / 2.0);
        middles.max_by(|&a, &b| parted(a).total_cmp(&parted(b))).map(|level| (Coordinate::Progress, level))
    }

    /// The level of the normal that lies halfway between those on the two sides of a crease.
    fn between_normals(&self, side: u32) -> Cut {
        let normals = [self.facet(side / 3), self.beyond(side).0].map(Tile::normal);
        let across = (normals[0] - normals[1]).try_normalize(0.0).unwrap_or(Vector::x());
        (Coordinate::Facing(across), (normals[0] + normals[1]).dot(&across) / 2.0)
    }
}
