//! A face of the envelope as a height above a plane.
//!
//! This chart needs nothing of the sheet but its normal, so it also serves at the point of a swallowtail, where the
//! sheet ends in cusps a hair beyond the face. Where the solver has no answer there, the facets stand in, but only
//! if they are themselves within the resolution of the sheet.

use std::sync::Arc;

use nalgebra::Matrix3;
use sweepkit_funnel::{Cause, Coordinate, Sheet, Site, SweepError};
use sweepkit_geometry::{
    Aabb, GeometryError, Local, Point, ProceduralSurface, SurfacePoint, Uv, Vector, nearest_on_triangle,
};

use crate::regions::Regions;
use crate::scaffold::{ROUGHNESS, on_side};
use crate::seeds::{Seeds, Triangles};

/// How far beyond the facets, as a share of the solid's size, their planes may stand in for the sheet.
const OVERHANG: f64 = 3e-3;
const MOST_STEPS: usize = 20;

type Found = (Point, Sheet, Site);

#[derive(Debug)]
pub(crate) struct Graph {
    seeds: Arc<Seeds>,
    /// The directions of the two parameters, at right angles.
    axes: [Vector; 2],
    /// The seeds' triangles in the plane.
    flat: Triangles,
    /// For each of them, whether the face may have two branches nearby.
    forks: Vec<bool>,
}

impl Graph {
    /// Facets that the region took over from others seed it too, as it may lie on another branch there.
    pub fn new(regions: &Regions, region: usize, axes: [Vector; 2]) -> Self {
        let facets = regions.members[region].iter().map(|&index| regions.facet(index));
        let seeds = Arc::new(Seeds::new(regions, &facets.collect::<Vec<_>>()));
        let place = |point: Point| Point::new(point.coords.dot(&axes[0]), point.coords.dot(&axes[1]), 0.0);
        let flat = Triangles::new(seeds.world.corners.iter().map(|corners| corners.map(place)).collect());
        // Time jumps across a crease, and θ falls to zero where one is born.
        let size = seeds.funnel.scales().size;
        let jumps = |side: u32| {
            regions.facet(side / 3).seed(on_side(side as usize % 3, 0.0)).1.theta < 0.05
                || regions.time_jumps(side, 1e-3)
        };
        let mut forks = vec![false; flat.corners.len()];
        for (index, &facet) in regions.members[region].iter().enumerate() {
            if (3 * facet..3 * facet + 3).any(jumps) {
                flat.tree().overlapping(&Aabb::of(flat.corners[index]).grown(5e-3 * size), |other| forks[other] = true);
            }
        }
        Self { seeds, axes, flat, forks }
    }

    fn up(&self) -> Vector {
        self.axes[0].cross(&self.axes[1])
    }

    fn at(&self, point: Point, normal: Vector) -> SurfacePoint {
        let up = self.up();
        let [du, dv] = self.axes.map(|axis| axis - up * (normal.dot(&axis) / normal.dot(&up)));
        SurfacePoint { point, du, dv, normal }
    }

    fn shadow(&self, point: Point) -> Uv {
        Uv::from(self.axes.map(|axis| point.coords.dot(&axis)))
    }

    fn point(&self, uv: Uv) -> Result<Found, SweepError> {
        let (funnel, up) = (&self.seeds.funnel, self.up());
        let (index, weights) = self.flat.nearest(Point::new(uv.x, uv.y, 0.0));
        let ((sheet, seed), start) = (self.seeds.seed(index, weights), self.seeds.world.at(index, weights));
        let shift = uv - self.shadow(start);
        let aside = self.axes[0] * shift.x + self.axes[1] * shift.y;
        let rough = start + aside - up * (aside.dot(&seed.normal) / up.dot(&seed.normal).max(0.1));
        let (sag, scales) = (self.seeds.sags[index], funnel.scales());
        let error = |found: &(Point, Site)| (found.0 - rough).dot(&seed.normal).abs();
        let likely = |found: &(Point, Site)| {
            error(found) < 2.5 * sag + scales.resolution + 2.0 * funnel.solid().accuracy() + 0.05 * shift.norm()
        };
        let located = || {
            let targets = [0, 1].map(|axis| (Coordinate::World(self.axes[axis]), uv[axis]));
            let jet = funnel.jet(sheet, start, &seed).and_then(|jet| funnel.locate(sheet, jet, targets));
            jet.ok().map(|jet| (jet.point, jet.site)).filter(|found| found.1.normal.dot(&up) > 0.0)
        };
        // Just past a cusp the tangent plane carries the sheet on.
        let extended = || {
            let jet = funnel.settle(sheet, rough, &seed, 1e-4).ok().filter(|jet| jet.site.normal.dot(&up) > 0.1)?;
            let (offset, normal) = (rough - jet.point, jet.site.normal);
            (offset.norm() < OVERHANG * scales.size)
                .then(|| (rough - up * (offset.dot(&normal) / up.dot(&normal)), jet.site))
        };
        let fine = sag + funnel.solid().accuracy() < 2.0 * scales.resolution
            && shift.norm() < OVERHANG * scales.size
            && seed.normal.dot(&up) > 0.0;
        let pierced = self.pierce(sheet, seed, rough);
        let found = pierced.filter(likely).or_else(|| located().filter(likely)).or_else(|| extended().filter(likely));
        let found = self.outermost(
            uv,
            index,
            found.or(fine.then_some((rough, seed))).map(|(point, site)| (point, sheet, site)),
            rough,
        );
        let failure = || SweepError::from(Cause::NoConvergence("a point of a face")).near(rough);
        let near = |found: &(Point, Site)| error(found) < ROUGHNESS * scales.size + shift.norm();
        found.or(pierced.filter(near).map(|(point, site)| (point, sheet, site))).ok_or_else(failure)
    }

    /// The highest of `found` and the points on the other branches that facets nearby lie on.
    ///
    /// A crease too faint to be an edge is left inside the face, and the facets know only roughly where it runs.
    fn outermost(&self, uv: Uv, index: usize, found: Option<Found>, rough: Point) -> Option<Found> {
        if !self.forks[index] {
            return found;
        }
        let (scales, up) = (self.seeds.funnel.scales(), self.up());
        let height = |found: &Found| found.0.coords.dot(&up);
        let rivals = self.extremes(Point::new(uv.x, uv.y, 0.0), index).into_iter().filter_map(|(sheet, seed)| {
            let (point, site) = self.pierce(sheet, seed, rough)?;
            let in_time = (0.0..=self.seeds.funnel.passes()[sheet.pass()].length()).contains(&site.progress);
            let near = (point - rough).norm() < 3.0 * self.seeds.sags[index] + 8.0 * scales.resolution;
            (in_time && near).then_some((point, sheet, site))
        });
        rivals.fold(found, |best, rival| {
            best.filter(|best| height(best) > height(&rival) - scales.coincidence).or(Some(rival))
        })
    }

    /// The earliest and the latest seed of the facets around a place on or by one facet.
    fn extremes(&self, place: Point, index: usize) -> [(Sheet, Site); 2] {
        let (size, (sheet, sites)) = (self.seeds.funnel.scales().size, self.seeds.sites[index]);
        let radius = (0.1 * self.seeds.sags[index] * size).sqrt().clamp(1e-3 * size, 5e-3 * size);
        let mut extremes = [(sheet, sites[0]); 2];
        self.flat.tree().overlapping(&Aabb::of([place]).grown(radius), |other| {
            let weights = nearest_on_triangle(place, self.flat.corners[other]);
            let (own, site) = self.seeds.seed(other, weights);
            if own == sheet && (self.flat.at(other, weights) - place).norm() < radius {
                let corners = if other == index { &sites[..] } else { &[] };
                for &site in corners.iter().chain([&site]) {
                    extremes[0].1 = if site.progress < extremes[0].1.progress { site } else { extremes[0].1 };
                    extremes[1].1 = if site.progress > extremes[1].1.progress { site } else { extremes[1].1 };
                }
            }
        });
        extremes
    }

    /// Where the upright line through `point` meets the visible branch of a sheet.
    fn pierce(&self, sheet: Sheet, mut seed: Site, mut point: Point) -> Option<(Point, Site)> {
        let (funnel, up) = (&self.seeds.funnel, self.up());
        for _ in 0..MOST_STEPS {
            let foot;
            (foot, seed) = funnel.foot(sheet, point, &seed).ok().filter(|found| found.1.normal.dot(&up) > 0.0)?;
            let height = (point - foot).dot(&seed.normal);
            if (point - foot).norm() < 2.0 * funnel.scales().solver {
                return Some((point, seed));
            }
            point -= up * (height / up.dot(&seed.normal));
        }
        None
    }
}

impl ProceduralSurface for Graph {
    fn eval(&self, uv: Uv) -> Result<SurfacePoint, GeometryError> {
        let (point, _, site) = self.point(uv)?;
        Ok(self.at(point, site.normal))
    }

    fn eval_shape(&self, uv: Uv) -> Result<(SurfacePoint, Option<Matrix3<f64>>), GeometryError> {
        let (point, sheet, site) = self.point(uv)?;
        Ok((self.at(point, site.normal), self.seeds.funnel.jet(sheet, point, &site).ok().map(|jet| jet.shape())))
    }

    fn height(&self, point: Point, uv: Uv, precision: f64) -> Option<(f64, Vector)> {
        let (index, weights) = self.flat.nearest(Point::new(uv.x, uv.y, 0.0));
        (!self.forks[index]).then(|| self.seeds.height(index, weights, point, precision))?
    }

    fn local(&self, uv: Uv) -> Result<Local, GeometryError> {
        let (point, sheet, site) = self.point(uv)?;
        Ok(Local { point, normal: site.normal, shape: self.seeds.funnel.jet(sheet, point, &site)?.shape() })
    }

    fn project(&self, point: Point, _hint: Option<Uv>) -> Result<Uv, GeometryError> {
        let (scales, (index, weights)) = (self.seeds.funnel.scales(), self.seeds.world.nearest(point));
        if (self.seeds.world.at(index, weights) - point).norm() > ROUGHNESS * scales.size {
            return Ok(self.shadow(self.seeds.foot(point)?.1.point));
        }
        let mut uv = self.shadow(point);
        for _ in 0..4 {
            let (below, _, site) = self.point(uv)?;
            let next = self.shadow(point - site.normal * (point - below).dot(&site.normal));
            if (std::mem::replace(&mut uv, next) - next).norm() < scales.coincidence {
                break;
            }
        }
        Ok(uv)
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        self.flat.bounds()
    }
}
