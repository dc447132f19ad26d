//! Where the scaffold must be finer because a swallowtail may hide within its facets.
//!
//! The shell only says which parts of the scaffold show. Refinement changes that little, so one shell serves for
//! several passes.

use rayon::prelude::*;
use smallvec::SmallVec;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector, distance_to_triangle};
use sweepkit_scaffold::{Facet, Scaffold, Spot};

use crate::shell::Shell;
use crate::shell::focus::STEP;
use crate::shell::tile::Tile;

/// A swallowtail that is no deeper than this many resolutions is left inside its faces.
const FAINT: f64 = 1.5;
/// The most by which θ is taken to dip within a facet.
const STEEPEST: f64 = 3.0;

/// The search for swallowtails under a shell.
pub struct Folds<'a> {
    shell: &'a Shell,
    /// Over the facets of the shell, each grown by its sag.
    tree: Bvh,
}

impl<'a> Folds<'a> {
    /// Prepares the search.
    pub fn new(shell: &'a Shell) -> Self {
        let bounds = |facet: &Tile| Aabb::of(shell.triangle(facet)).grown(facet.inherited);
        Self { shell, tree: Bvh::in_parallel(shell.facets.par_iter().map(bounds).collect()) }
    }

    /// The spots of the scaffold that the shell was made from, or of a refinement of that.
    pub fn spots(&self, whole: &Scaffold) -> Vec<Spot> {
        let (mut near, shallow) = rayon::join(|| self.near(whole), || self.shallow(whole));
        near.extend(shallow);
        near
    }

    /// Whether a point is within `reach` of a part of the shell's sheets that faces as it does.
    fn is_by_shell(&self, point: Point, normal: Vector, reach: f64) -> bool {
        let is_by = |index: usize| {
            let facet = &self.shell.facets[index];
            facet.sites[0].normal.dot(&normal) > 0.8
                && distance_to_triangle(point, self.shell.triangle(facet)) < reach.max(facet.inherited)
        };
        self.tree.find(&Aabb::of([point]).grown(reach), is_by).is_some()
    }

    /// Spots where θ comes so near to zero that a swallowtail may lie between the corners of a facet that shows.
    fn near(&self, whole: &Scaffold) -> Vec<Spot> {
        let scales = whole.funnel().scales();
        let spot = |facet: &Facet| {
            let [a, b, c] = &facet.sites;
            let (thetas, times) =
                (Vector::new(a.theta, b.theta, c.theta), Vector::new(a.progress, b.progress, c.progress));
            // Towards an apex θ grows without bound, which is no sign that it dips.
            let (rise, lapse) = ((thetas.max() - thetas.min()).min(STEEPEST), times.max() - times.min());
            let is_deep = |lapse: f64| rise * lapse * lapse / (16.0 * scales.size) > 2.0 * scales.resolution;
            (thetas.min() < 0.7 * rise && is_deep(lapse) && !(facet.buried || facet.repeat || facet.deep))
                .then_some(())?;
            let (center, normal) = (whole.triangle(facet)[thetas.imin()], facet.sites[thetas.imin()].normal);
            let limit = (0.25 * whole.sag(facet)).max(2.0 * scales.resolution);
            let shows = is_deep(whole.passing_time(facet)) && self.is_by_shell(center, normal, scales.resolution);
            shows.then_some(Spot { center, radius: 5e-3 * scales.size, limit })
        };
        whole.facets.par_iter().with_max_len(1024).filter_map(spot).collect()
    }

    /// Spots over the inside-out parts of the envelope that lie just under the shell. Each is a shallow swallowtail,
    /// whose crease the facets do not show until they are finer than it is deep.
    fn shallow(&self, whole: &Scaffold) -> Vec<Spot> {
        let scales = whole.funnel().scales();
        // For each point that is inside out: its normal, and the greatest sag and reach of the facets around it.
        let of_facet = |facet: &Facet| {
            (!facet.deep && facet.sites.iter().any(|site| site.theta < 0.0)).then_some(())?;
            let (points, sag) = (whole.triangle(facet), whole.sag(facet));
            let suspect = |corner: usize| {
                let reach = points.iter().map(|point| (point - points[corner]).norm()).fold(0.0, f64::max);
                (facet.corners[corner], (facet.sites[corner].normal, sag, reach))
            };
            Some(SmallVec::<[_; 3]>::from_iter((0..3).filter(|&corner| facet.sites[corner].theta < 0.0).map(suspect)))
        };
        let mut around = vec![None::<(Vector, f64, f64)>; whole.points.len()];
        for (point, (normal, sag, reach)) in whole.facets.iter().filter_map(of_facet).flatten() {
            let most = around[point as usize].get_or_insert((normal, sag, reach));
            (most.1, most.2) = (most.1.max(sag), most.2.max(reach));
        }
        let spot = |(&center, around): (&Point, Option<(Vector, f64, f64)>)| {
            let (normal, sag, reach) = around?;
            (sag > 3.0 * scales.resolution && self.is_by_shell(center, normal, 3.0 * sag)).then_some(())?;
            let depth = -self.shell.query.rough_distance(center, 0.1 * scales.resolution).ok()?;
            let limit = (0.3 * depth).max(2.0 * scales.resolution).max(sag / STEP);
            let radius = reach.min(0.01 * scales.size);
            (depth > FAINT * scales.resolution && sag > 1.5 * limit).then_some(Spot { center, radius, limit })
        };
        whole.points.par_iter().zip(around).with_max_len(128).filter_map(spot).collect()
    }
}
