//! A face of the envelope as a procedural surface: its equations, a chart, and seeds.

use std::sync::Arc;

use sweepkit_funnel::{Cause, Coordinate, Jet, Sheet, Site, SweepError};
use sweepkit_geometry::{Aabb, GeometryError, Local, Point, ProceduralSurface, SurfacePoint, Uv, Vector};

use crate::seeds::{Seeds, Triangles};

/// Two coordinates that tell the points of a face apart. Each is scaled to roughly millimetres, with the
/// signs that make the surface's natural normal point outward.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chart {
    pub coordinates: [Coordinate; 2],
    pub scale: [f64; 2],
}

#[derive(Debug)]
pub(crate) struct Patch {
    pub seeds: Arc<Seeds>,
    pub chart: Chart,
    /// The seeds' triangles in the chart, at height zero.
    pub flat: Triangles,
}

impl Patch {
    fn jet(&self, uv: Uv) -> Result<Jet, SweepError> {
        let (index, weights) = self.flat.nearest(Point::new(uv.x, uv.y, 0.0));
        let ((sheet, seed), start) = (self.seeds.seed(index, weights), self.seeds.world.at(index, weights));
        let targets = [0, 1].map(|axis| (self.chart.coordinates[axis], uv[axis] / self.chart.scale[axis]));
        if let [(Coordinate::World(x), u), (Coordinate::World(y), v)] = targets {
            let above = start + x * (u - start.coords.dot(&x)) + y * (v - start.coords.dot(&y));
            if let Ok(jet) = self.pierce(sheet, seed, above, x.cross(&y)) {
                return Ok(jet);
            }
        }
        self.seeds.funnel.locate(sheet, self.seeds.funnel.jet(sheet, start, &seed)?, targets)
    }

    /// Where a line meets the visible branch of a sheet.
    fn pierce(&self, sheet: Sheet, mut seed: Site, mut point: Point, direction: Vector) -> Result<Jet, SweepError> {
        let funnel = &self.seeds.funnel;
        for _ in 0..20 {
            let foot;
            (foot, seed) = funnel.foot(sheet, point, &seed)?;
            let height = (point - foot).dot(&seed.normal);
            if height.abs() < funnel.scales().solver {
                return funnel.jet(sheet, foot, &seed);
            }
            point -= direction * (height / direction.dot(&seed.normal));
        }
        Err(SweepError::from(Cause::NoConvergence("a point of a face")).near(point))
    }
}

impl ProceduralSurface for Patch {
    fn eval(&self, uv: Uv) -> Result<SurfacePoint, GeometryError> {
        let jet = self.jet(uv)?;
        let normal = jet.site.normal;
        let [du, dv] = if let [Coordinate::World(x), Coordinate::World(y)] = self.chart.coordinates {
            let up = x.cross(&y);
            [x, y].map(|axis| axis - up * (normal.dot(&axis) / normal.dot(&up)))
        } else {
            jet.chart_steps(&self.chart.coordinates).0.map(|step| jet.d_point * step)
        };
        Ok(SurfacePoint { point: jet.point, du: du / self.chart.scale[0], dv: dv / self.chart.scale[1], normal })
    }

    fn local(&self, uv: Uv) -> Result<Local, GeometryError> {
        let jet = self.jet(uv)?;
        Ok(Local { point: jet.point, normal: jet.site.normal, shape: jet.shape() })
    }

    fn project(&self, point: Point, _hint: Option<Uv>) -> Result<Uv, GeometryError> {
        let (index, jet) = self.seeds.foot(point)?;
        let parameter = |axis: usize| {
            let (coordinate, scale) = (self.chart.coordinates[axis], self.chart.scale[axis]);
            let near = self.flat.corners[index][0][axis] / scale;
            (near + coordinate.difference(coordinate.measure(&jet).0, near)) * scale
        };
        Ok(Uv::new(parameter(0), parameter(1)))
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        let bounds = Aabb::of(self.flat.corners.iter().flatten().copied());
        let bounds = bounds.grown(0.05 * bounds.diagonal());
        [0, 1].map(|axis| [bounds.min[axis], bounds.max[axis]])
    }
}
