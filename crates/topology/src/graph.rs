//! A face of the envelope as a height above a plane.
//!
//! This chart needs nothing of the sheet but its normal, so it also serves at the point of a swallowtail, where the
//! sheet ends in cusps a hair beyond the face. Where the solver has no answer there, the facets stand in, but only
//! if they are themselves within the resolution of the sheet.

use std::sync::Arc;

use sweepkit_funnel::{Cause, Coordinate, Sheet, Site, SweepError};
use sweepkit_geometry::{GeometryError, Local, Point, ProceduralSurface, SurfacePoint, Uv, Vector};

use crate::regions::Regions;
use crate::scaffold::ROUGHNESS;
use crate::seeds::{Seeds, Triangles};

/// How far beyond the facets, as a share of the solid's size, their planes may stand in for the sheet.
const OVERHANG: f64 = 3e-3;
const MOST_STEPS: usize = 20;

#[derive(Debug)]
pub(crate) struct Graph {
    seeds: Arc<Seeds>,
    /// The directions of the two parameters, at right angles.
    axes: [Vector; 2],
    /// The seeds' triangles in the plane.
    flat: Triangles,
}

impl Graph {
    /// Facets that the region took over from others seed it too, as it may lie on another branch there.
    pub fn new(regions: &Regions, region: usize, axes: [Vector; 2]) -> Self {
        let facets = regions.members[region].iter().map(|&index| regions.facet(index));
        let seeds = Arc::new(Seeds::new(regions, &facets.collect::<Vec<_>>()));
        let place = |point: Point| Point::new(point.coords.dot(&axes[0]), point.coords.dot(&axes[1]), 0.0);
        let flat = Triangles::new(seeds.world.corners.iter().map(|corners| corners.map(place)).collect());
        Self { seeds, axes, flat }
    }

    fn up(&self) -> Vector {
        self.axes[0].cross(&self.axes[1])
    }

    fn shadow(&self, point: Point) -> Uv {
        Uv::from(self.axes.map(|axis| point.coords.dot(&axis)))
    }

    fn point(&self, uv: Uv) -> Result<(Point, Sheet, Site), SweepError> {
        let (funnel, up) = (&self.seeds.funnel, self.up());
        let (index, weights) = self.flat.nearest(Point::new(uv.x, uv.y, 0.0));
        let ((sheet, seed), start) = (self.seeds.seed(index, weights), self.seeds.world.at(index, weights));
        let shift = uv - self.shadow(start);
        let aside = self.axes[0] * shift.x + self.axes[1] * shift.y;
        let rough = start + aside - up * (aside.dot(&seed.normal) / up.dot(&seed.normal).max(0.1));
        let (sag, scales) = (self.seeds.sags[index], funnel.scales());
        let error = |found: &(Point, Site)| (found.0 - rough).dot(&seed.normal).abs();
        let likely = |found: &(Point, Site)| error(found) < 6.0 * sag + scales.resolution + 0.3 * shift.norm();
        let located = || {
            let targets = [0, 1].map(|axis| (Coordinate::World(self.axes[axis]), uv[axis]));
            let jet = funnel.jet(sheet, start, &seed).and_then(|jet| funnel.locate(sheet, jet, targets));
            jet.ok().map(|jet| (jet.point, jet.site)).filter(|found| found.1.normal.dot(&up) > 0.0)
        };
        let fine = sag < scales.resolution && shift.norm() < OVERHANG * scales.size && seed.normal.dot(&up) > 0.0;
        let pierced = self.pierce(sheet, seed, rough);
        let found = pierced.filter(likely).or_else(|| located().filter(likely)).or(fine.then_some((rough, seed)));
        let failure = || SweepError::from(Cause::NoConvergence("a point of a face")).near(rough);
        let near = |found: &(Point, Site)| error(found) < ROUGHNESS * scales.size + shift.norm();
        found.or(pierced.filter(near)).map(|(point, site)| (point, sheet, site)).ok_or_else(failure)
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
        let ((point, _, Site { normal, .. }), up) = (self.point(uv)?, self.up());
        let [du, dv] = self.axes.map(|axis| axis - up * (normal.dot(&axis) / normal.dot(&up)));
        Ok(SurfacePoint { point, du, dv, normal })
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
