//! Finds the facets that only repeat a part of the envelope which the solid has made before.
//!
//! Copies of one curved surface have different triangles, which cross each other everywhere. Trimming is spared that
//! if all copies but the first are known, and kept under it.

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, nearest_on_triangle};

use crate::scaffold::{CENTER, Facet, Scaffold, on_side};

/// The least progress, as a share of the solid's size, between a sheet and its copy within one pass.
const LEAST_LAPSE: f64 = 0.02;

impl Scaffold {
    /// Marks the facets whose middle and corners all lie on sheets of an earlier time.
    #[doc(hidden)]
    pub fn mark_repeats(&mut self) {
        let reach =
            |facet: &Facet| Aabb::of(self.triangle(facet)).grown(self.sag(facet) + self.funnel.scales().resolution);
        let tree = Bvh::in_parallel(&self.facets.par_iter().map(reach).collect::<Vec<_>>());
        let repeats = |facet: &Facet| {
            let near_corner = |corner| on_side(corner, 0.0).map(|weight| 0.03 + 0.91 * weight);
            let mut places = [CENTER].into_iter().chain((0..3).map(near_corner));
            !facet.buried && places.all(|weights| self.is_repeat(facet, weights, &tree))
        };
        let flags: Vec<bool> = self.facets.par_iter().with_max_len(128).map(repeats).collect();
        self.facets.iter_mut().zip(flags).for_each(|(facet, repeat)| facet.repeat = repeat);
    }

    fn is_repeat(&self, facet: &Facet, weights: [f64; 3], tree: &Bvh) -> bool {
        let (scales, rough, (sheet, seed)) = (self.funnel.scales(), self.point_in(facet, weights), facet.seed(weights));
        let (sag, mut exact, mut found) = (self.sag(facet), None, false);
        tree.overlapping(&Aabb::of([rough]).grown(sag), |index| {
            let other = &self.facets[index];
            let order = |facet: &Facet, progress: f64| (facet.sheet.pass(), progress);
            let earliest = other.sites.iter().map(|site| site.progress).fold(f64::MAX, f64::min);
            let latest = order(facet, seed.progress - LEAST_LAPSE * scales.size);
            if found
                || other.buried
                || order(other, earliest) >= latest
                || other.sites[0].normal.dot(&seed.normal) < 0.8
            {
                return;
            }
            let under = nearest_on_triangle(rough, self.triangle(other));
            let offset = self.point_in(other, under) - rough;
            let (other_sheet, other_seed) = other.seed(under);
            let slack = sag + self.sag(other) + scales.weld();
            if offset.norm() > 1.5 * slack || offset.cross(&seed.normal).norm() > 0.5 * slack || other_seed.theta <= 0.0
            {
                return;
            }
            let lies_on = |(point, site): (Point, sweepkit_funnel::Site)| {
                let (foot, other_site) = self.funnel.foot(other_sheet, point, &other_seed).ok()?;
                let same = (foot - point).norm() < scales.weld() && (other_site.normal - site.normal).norm() < 1e-4;
                Some(
                    same && order(other, other_site.progress) < order(facet, site.progress - LEAST_LAPSE * scales.size),
                )
            };
            found =
                exact.get_or_insert_with(|| self.funnel.foot(sheet, rough, &seed).ok()).and_then(lies_on) == Some(true);
        });
        found
    }
}
