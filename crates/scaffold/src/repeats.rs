//! Finds the facets that only repeat a part of the envelope which the solid has made before.
//!
//! Copies of one curved surface have different triangles, which cross each other everywhere. Trimming is spared that
//! if all copies but the first are known, and kept under it.

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector, nearest_on_triangle};

use crate::scaffold::{CENTER, Facet, Scaffold, blend, on_side};

/// The least progress, as a share of the solid's size, between a sheet and its copy within one pass.
const LEAST_LAPSE: f64 = 0.02;

/// What rules out most facets as the original of a repeat.
struct Summary {
    /// The pass and the progress of its earliest corner. A buried facet comes after all others.
    earliest: (usize, f64),
    normal: Vector,
    sag: f64,
}

impl Scaffold {
    /// Marks the facets whose middle and corners all lie on sheets of an earlier time.
    pub fn mark_repeats(&mut self) {
        let summary = |facet: &Facet| {
            let progress = facet.sites.iter().map(|site| site.progress).fold(f64::MAX, f64::min);
            let (pass, sag) = (if facet.buried { usize::MAX } else { facet.sheet.pass() }, self.sag(facet));
            let bounds = Aabb::of(self.triangle(facet)).grown(sag + self.funnel.scales().resolution);
            (Summary { earliest: (pass, progress), normal: facet.sites[0].normal, sag }, bounds)
        };
        let (summaries, boxes): (Vec<_>, _) = self.facets.par_iter().map(summary).unzip();
        let tree = Bvh::in_parallel(boxes);
        let repeats = |(facet, own): (&Facet, &Summary)| {
            let near_corner = |corner| on_side(corner, 0.0).map(|weight| 0.03 + 0.91 * weight);
            let mut places = [CENTER].into_iter().chain((0..3).map(near_corner));
            !facet.buried
                && !facet.deep
                && places.all(|weights| self.is_repeat((facet, own.sag), weights, &tree, &summaries))
        };
        let flags: Vec<bool> = self.facets.par_iter().zip(&summaries).with_max_len(128).map(repeats).collect();
        self.facets.iter_mut().zip(flags).for_each(|(facet, repeat)| facet.repeat = repeat);
    }

    fn is_repeat(&self, (facet, sag): (&Facet, f64), weights: [f64; 3], tree: &Bvh, summaries: &[Summary]) -> bool {
        let (scales, rough, (sheet, seed)) =
            (self.funnel.scales(), self.point_in(facet, weights), (facet.sheet, blend(&facet.sites, weights)));
        let (order, mut exact) = (|facet: &Facet, progress: f64| (facet.sheet.pass(), progress), None);
        let before = |lapse: f64| order(facet, seed.progress - lapse * scales.size);
        let covers = |index: usize| {
            if summaries[index].earliest >= before(LEAST_LAPSE) || summaries[index].normal.dot(&seed.normal) < 0.8 {
                return false;
            }
            let (other, slack) = (&self.facets[index], sag + summaries[index].sag + scales.flush());
            let under = nearest_on_triangle(rough, self.triangle(other));
            let offset = self.point_in(other, under) - rough;
            if offset.norm() > 1.5 * slack || offset.cross(&seed.normal).norm() > 0.5 * slack {
                return false;
            }
            let (other_sheet, other_seed) = (other.sheet, blend(&other.sites, under));
            if other_seed.theta <= 0.0 || order(other, other_seed.progress) >= before(0.5 * LEAST_LAPSE) {
                return false;
            }
            let lies_on = |(point, site): (Point, sweepkit_funnel::Site)| {
                let (foot, other_site) = self.funnel.foot(other_sheet, point, &other_seed).ok()?;
                let same = (foot - point).norm() < scales.flush() && (other_site.normal - site.normal).norm() < 1e-4;
                Some(
                    same && order(other, other_site.progress) < order(facet, site.progress - LEAST_LAPSE * scales.size),
                )
            };
            exact.get_or_insert_with(|| self.funnel.foot(sheet, rough, &seed).ok()).and_then(lies_on) == Some(true)
        };
        tree.find(&Aabb::of([rough]).grown(sag), covers).is_some()
    }
}
