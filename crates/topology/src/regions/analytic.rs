//! Finds the regions that lie on a plane, a quadric or a torus, and merges those that share one.

use rayon::prelude::*;
use sweepkit_funnel::Sheet;
use sweepkit_geometry::{Point, Surface, Vector, recognize_surface};
use sweepkit_scaffold::CENTER;

use crate::regions::Regions;

/// Normals that differ by more than this are not those of a plane, and by less than `BENT` show no other surface.
const WARPED: f64 = 1e-5;
const BENT: f64 = 0.02;
/// A region is much larger than another if it has this many times the facets.
const MUCH_LARGER: usize = 8;

impl Regions {
    /// Exact points and normals spread over a region.
    pub(super) fn exact_samples(&self, region: usize, count: usize) -> Vec<(Point, Vector)> {
        let facets = self.sample(region, count);
        let spread = [CENTER, [0.8, 0.1, 0.1], [0.1, 0.8, 0.1], [0.1, 0.1, 0.8], [0.45, 0.45, 0.1], [0.1, 0.45, 0.45]];
        let spread = &spread[..(count / facets.len().max(1)).clamp(1, 6)];
        facets
            .par_iter()
            .with_min_len(16)
            .flat_map_iter(|facet| spread.iter().filter_map(|&weights| self.shell.exact(facet, weights)))
            .collect()
    }

    /// Whether every sample lies on `surface`.
    pub(super) fn lie_on(&self, samples: &[(Point, Vector)], surface: &Surface) -> bool {
        let tolerance = self.shell.funnel.scales().flush();
        let on = |(point, normal): &(Point, Vector)| {
            let foot = surface.project(*point, None).and_then(|uv| surface.eval(uv));
            foot.is_ok_and(|foot| (foot.point - point).norm() <= tolerance && foot.normal.cross(normal).norm() < 1e-4)
        };
        !samples.is_empty() && samples.iter().all(on)
    }

    /// Whether a region is analytic and much larger than another. It is then enough to hold the other against it.
    pub(super) fn outweighs(&self, region: usize, other: usize) -> bool {
        self.carriers[region].is_some() && self.members[region].len() > MUCH_LARGER * self.members[other].len()
    }

    /// The solid's own surface, moved, if the whole region is posed on it.
    pub fn posed_surface(&self, region: usize) -> Option<Surface> {
        let is_posed = |&index: &u32| matches!(self.facet(index).corner_seed(0).0, Sheet::Posed { .. });
        let first = self.members[region].iter().find(|&&index| self.facet(index).proxy.is_none());
        first.is_none_or(is_posed).then_some(())?;
        let facets = self.sample(region, usize::MAX);
        let (sheet, site) = facets.first()?.seed(CENTER);
        let Sheet::Posed { face, pass, .. } = sheet else { return None };
        let funnel = &self.shell.funnel;
        let pose = funnel.passes()[pass].state(site.progress).pose;
        facets
            .iter()
            .all(|facet| facet.corner_seed(0).0 == sheet)
            .then(|| funnel.solid()[face].surface.transformed(&pose))
    }

    /// The analytic surface that a region lies on.
    pub fn recognize(&self, region: usize) -> Option<Surface> {
        if let Some(surface) = self.posed_surface(region).filter(Surface::is_analytic) {
            return Some(surface);
        }
        let samples = self.exact_samples(region, 60);
        // A curved surface has freedom enough to fit any patch that barely bends.
        let bend = samples.iter().map(|sample| (sample.1 - samples[0].1).norm()).fold(0.0, f64::max);
        (!(WARPED..=BENT).contains(&bend)).then_some(())?;
        let surface = recognize_surface(&samples, 10.0 * self.shell.funnel.scales().coincidence)?;
        let least = if matches!(surface, Surface::Torus { .. }) { 10.0 * BENT } else { BENT };
        (bend > least || matches!(surface, Surface::Plane { .. })).then_some(())?;
        self.lie_on(&self.exact_samples(region, 400), &surface).then_some(surface)
    }

    /// The surface that a region had before others were merged into it, if those lie within the resolution of it. A
    /// sheet may leave it very slowly, as where a rise follows a dwell.
    fn kept_carrier(&self, region: usize) -> Option<Surface> {
        let surface = self.carriers[region].clone().filter(|_| !self.members[region].is_empty())?;
        let is_near = |&(point, _): &(Point, Vector)| {
            let foot = surface.project(point, None).and_then(|uv| surface.point(uv));
            foot.is_ok_and(|foot| (foot - point).norm() <= self.shell.funnel.scales().resolution)
        };
        self.exact_samples(region, 400).iter().all(is_near).then_some(surface)
    }

    /// Finds the analytic regions, and merges neighbours that lie on one analytic surface.
    pub fn merge_analytic(&mut self) {
        let regions = || (0..self.members.len()).into_par_iter().with_max_len(1);
        let carriers: Vec<_> =
            regions().map(|region| self.recognize(region).or_else(|| self.kept_carrier(region))).collect();
        let is_by_carrier =
            |region| self.sides(region).any(|side| carriers[self.beyond(side).0.region as usize].is_some());
        let samples: Vec<_> = regions()
            .map(|region| if is_by_carrier(region) { self.exact_samples(region, 30) } else { Vec::new() })
            .collect();
        self.carriers = carriers;
        let mut tried = rustc_hash::FxHashSet::default();
        let original: Vec<u32> = self.shell.facets.iter().map(|facet| facet.region).collect();
        for side in self.borders() {
            let pair = [side, self.shell.twins[side as usize]].map(|side| original[side as usize / 3] as usize);
            let normals = [self.facet(side / 3), self.beyond(side).0].map(|facet| facet.seed(CENTER).1.normal);
            if self.is_border(side) && normals[0].dot(&normals[1]) > 0.0 && tried.insert(pair) {
                let [own, other] = [self.facet(side / 3), self.beyond(side).0].map(|facet| facet.region as usize);
                if self.outweighs(other, own) {
                    continue;
                }
                let may_fit =
                    |surface: &Surface| samples[pair[1]].is_empty() || self.lie_on(&samples[pair[1]], surface);
                let shared = self.carriers[own].clone().filter(may_fit);
                if shared.as_ref().is_some_and(|surface| self.lie_on(&self.exact_samples(other, 200), surface)) {
                    self.merge(side);
                    let merged = self.facet(side / 3).region as usize;
                    self.carriers[merged] = shared;
                }
            }
        }
    }
}
