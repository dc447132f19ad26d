//! The last step of refinement, which keeps its promise: sag is measured, and sides are only halved.
//!
//! Normals tell the sag of a short side. A long one may cut the corner where the straight direction of its sheet bends,
//! and flips, which save many facets, can undo a split. Halving may leave facets that overlap on their sheet, but the
//! windings of those cancel.

use rayon::prelude::*;
use sweepkit_funnel::Sheet;
use sweepkit_geometry::{Curve, Point, Surface, Vector};

use crate::edit::Editor;
use crate::scaffold::{Facet, Scaffold, blend, on_side};

/// The most times that a facet is halved.
const MOST_HALVINGS: usize = 14;
/// After so many, each halving must shorten its side.
const FREE_HALVINGS: usize = 3;
/// The precision to which sag is measured, as a share of its limit.
const PRECISION: f64 = 0.04;
/// A point that is this many such precisions to one side of a side's middle says little of the sag there.
const ASIDE: f64 = 250.0;

/// The sweep of an edge may fold back nearby where the edge moves across itself more slowly than this.
const NEAR_FOLD: f64 = 0.2;
/// The shares of a side, from its end by a fold, at which it is held against that.
const FOLD_SHARES: [f64; 3] = [0.5, 0.25, 0.1];

impl Editor<'_> {
    /// Halves sides until the sag of each facet is within its `limit`, or there are `most`.
    pub fn bisect(&mut self, most: usize, limit: impl Fn(Sheet, [Point; 3], f64) -> f64 + Sync) {
        let mut pending = Vec::from_iter(0..self.dead.len() as u32);
        for round in 0..MOST_HALVINGS {
            let fault = |&index: &u32| {
                let facet = Some(self.facet(index)).filter(|_| !self.dead[index as usize])?;
                let limit = limit(facet.sheet, self.scaffold.triangle(facet), f64::INFINITY);
                limit.is_finite().then_some(())?;
                let side = self.scaffold.roughest_side(facet, limit)?;
                let (ends, found) = (facet.ends(side), self.halfway(facet.ends(side)));
                let is_plain = self.on_edge(ends).iter().all(|&(other, _)| self.facet(other).sheet == facet.sheet);
                match (is_plain && (round >= FREE_HALVINGS || found.is_none()))
                    .then(|| self.scaffold.bridge(facet, side, found))
                    .flatten()
                {
                    Some(bridge) => Some((ends, bridge, true)),
                    None => Some((ends, found?, false)),
                }
            };
            let faults: Vec<_> = pending.par_iter().filter_map(fault).collect();
            pending.clear();
            for (ends, found, is_bridge) in faults {
                if self.dead.len() < most && !self.on_edge(ends).is_empty() {
                    self.split_onto_sheet(ends, found);
                    for &index in &self.around[self.around.len() - 1] {
                        self.scaffold.facets[index as usize].bridging |= is_bridge;
                        pending.push(index);
                    }
                }
            }
            pending.sort_unstable();
            pending.dedup();
        }
    }
}

impl Scaffold {
    /// The side that sags most, if the facet sags more than `limit`.
    fn roughest_side(&self, facet: &Facet, limit: f64) -> Option<usize> {
        let [a, b, c] = self.triangle(facet);
        let lengths = Vector::new((b - a).norm(), (c - b).norm(), (a - c).norm());
        let longest = lengths.imax();
        let mut sags = Vector::from_fn(|side, _| self.side_sag(facet, side).max(self.overhang(facet, side)));
        // The middle of a short side is as far from the sheet as its ends, and halving would not change that.
        let is_long = |side: usize| lengths[side] > 4.0 * limit;
        let is_measurable = is_long(longest) && !self.is_flat(facet.sheet) && !facet.bridging;
        if self.sag_within(sags.into()) <= limit && is_measurable {
            let excess = |side| {
                let measured = self.measured_sag(facet, side, PRECISION * limit).unwrap_or(0.0);
                (measured - PRECISION * limit - self.arch(facet, side)).max(0.0)
            };
            // If the normals are right about the longest side, they are about the others. What they miss at the middle
            // is a hump, which also raises a side that is highest elsewhere.
            if excess(longest) > 0.0 {
                sags += Vector::from_fn(|side, _| if is_long(side) { excess(side) } else { 0.0 });
            }
        }
        let past_fold = || (0..3).find(|&side| is_long(side) && self.overshoots(facet, side, limit));
        (self.sag_within(sags.into()) > limit).then(|| sags.imax()).or_else(past_fold)
    }

    /// Whether a side leaves the sweep of an edge by more than `limit` where that folds back. If the sweep is flat, no
    /// normal shows that.
    fn overshoots(&self, facet: &Facet, side: usize, limit: f64) -> bool {
        let [from, to] = [side, (side + 1) % 3].map(|corner| facet.sites[corner].uv.y);
        let is_off = |share: f64| {
            let weights = on_side(side, if from < to { share } else { 1.0 - share });
            let (point, seed) = (self.point_in(facet, weights), blend(&facet.sites, weights));
            let is_near = |other: Point| (other - point).norm() <= limit;
            !self.funnel.jet(facet.sheet, point, &seed).is_ok_and(|jet| is_near(jet.point))
                && !self.funnel.foot(facet.sheet, point, &seed).is_ok_and(|foot| is_near(foot.0))
        };
        let may_show = matches!(facet.sheet, Sheet::EdgeSweep { .. }) && !facet.buried;
        may_show && from.min(to) < NEAR_FOLD && FOLD_SHARES.into_iter().any(is_off)
    }

    /// The sag at the middle of a side, by the normals at its ends.
    fn arch(&self, facet: &Facet, side: usize) -> f64 {
        let [from, to] = facet.ends(side).map(|end| self.points[end as usize]);
        (facet.sites[side].normal - facet.sites[(side + 1) % 3].normal).dot(&(to - from)).abs() / 8.0
    }

    /// How high the sheet may lie over the buried end of a side that cuts off a cusp. The distance to the moving solid
    /// is there a cubic in time.
    fn overhang(&self, facet: &Facet, side: usize) -> f64 {
        let [from, to] = [side, (side + 1) % 3].map(|corner| &facet.sites[corner]);
        if from.theta * to.theta >= 0.0 {
            return 0.0;
        }
        let [a, b] = facet.ends(side).map(|end| self.points[end as usize]);
        let step = (b - a).dot(&from.normal).abs().max((b - a).dot(&to.normal).abs());
        step.min(
            (from.theta - to.theta).abs() * (from.progress - to.progress).powi(2) / (12.0 * self.funnel.scales().size),
        )
    }

    fn is_flat(&self, sheet: Sheet) -> bool {
        matches!(sheet, Sheet::Posed { face, .. } if matches!(self.funnel.solid()[face].surface, Surface::Plane { .. }))
    }

    /// How far the middle of a side lies from its sheet.
    fn measured_sag(&self, facet: &Facet, side: usize, precision: f64) -> Option<f64> {
        let (middle, seed) = (self.point_in(facet, on_side(side, 0.5)), blend(&facet.sites, on_side(side, 0.5)));
        if self.is_narrow(facet, side) {
            // A miss along the tangent plane may be one right across the sheet.
            let chord = self.chord(facet, side).vector;
            return self.halfway(facet, side).map(|(point, _)| (middle - point).cross(&chord).norm() / chord.norm());
        }
        let by_halving = || {
            let (point, site) = self.halfway(facet, side)?;
            // A chord of a round edge may span a hole, which the edge passes only at another time and height.
            let is_round = matches!(facet.sheet, Sheet::EdgeSweep { edge, .. }
                if !matches!(self.funnel.solid()[edge].curve, Curve::Line { .. }));
            let is_aside = is_round && (middle - point).cross(&site.normal).norm() > ASIDE * precision;
            let foot = is_aside.then(|| self.funnel.foot(facet.sheet, middle, &seed).ok()).flatten();
            let to_foot = foot.map_or(0.0, |(foot, _)| (middle - foot).norm().min((middle - point).norm()));
            Some((middle - point).dot(&site.normal).abs().max(to_foot))
        };
        self.funnel
            .height(facet.sheet, middle, &seed, precision / 4.0)
            .map(|found| found.0)
            .or_else(by_halving)
            .map(f64::abs)
    }
}
