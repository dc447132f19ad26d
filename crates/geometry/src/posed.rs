//! Procedural geometry that has been moved or scaled.

use std::sync::Arc;

use crate::error::Result;
use crate::{CurvePoint, Local, Point, Pose, ProceduralCurve, ProceduralSurface, SurfacePoint, Uv, Vector};

/// A curve scaled about the origin and then moved.
#[derive(Debug)]
pub(crate) struct PosedCurve {
    pub base: Arc<dyn ProceduralCurve>,
    pub scale: f64,
    pub pose: Pose,
}

impl ProceduralCurve for PosedCurve {
    fn eval(&self, s: f64) -> Result<CurvePoint> {
        let (at, pose, scale) = (self.base.eval(s)?, self.pose, self.scale);
        Ok(CurvePoint { point: pose * (at.point * scale), d1: pose * (at.d1 * scale), d2: pose * (at.d2 * scale) })
    }

    fn point(&self, s: f64) -> Result<Point> {
        Ok(self.pose * (self.base.point(s)? * self.scale))
    }

    fn breaks(&self) -> Vec<f64> {
        self.base.breaks()
    }

    fn bounds(&self) -> [f64; 2] {
        self.base.bounds()
    }

    fn period(&self) -> Option<f64> {
        self.base.period()
    }
}

#[derive(Debug)]
pub(crate) struct PosedSurface {
    pub base: Arc<dyn ProceduralSurface>,
    pub pose: Pose,
}

impl PosedSurface {
    fn moved(&self, at: SurfacePoint) -> SurfacePoint {
        let pose = self.pose;
        SurfacePoint { point: pose * at.point, du: pose * at.du, dv: pose * at.dv, normal: pose * at.normal }
    }
}

impl ProceduralSurface for PosedSurface {
    fn eval(&self, uv: Uv) -> Result<SurfacePoint> {
        Ok(self.moved(self.base.eval(uv)?))
    }

    fn eval_in_doubt(&self, uv: Uv) -> Result<SurfacePoint> {
        Ok(self.moved(self.base.eval_in_doubt(uv)?))
    }

    fn height(&self, p: Point, uv: Uv, precision: f64) -> Option<(f64, Vector)> {
        let (height, normal) = self.base.height(self.pose.inverse_transform_point(&p), uv, precision)?;
        Some((height, self.pose * normal))
    }

    fn place(&self, p: Point, hint: Option<Uv>) -> Result<Uv> {
        self.base.place(self.pose.inverse_transform_point(&p), hint)
    }

    fn point(&self, uv: Uv) -> Result<Point> {
        Ok(self.pose * self.base.point(uv)?)
    }

    fn local(&self, uv: Uv) -> Result<Local> {
        Ok(self.base.local(uv)?.transformed(&self.pose))
    }

    fn project(&self, p: Point, hint: Option<Uv>) -> Result<Uv> {
        self.base.project(self.pose.inverse_transform_point(&p), hint)
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        self.base.bounds()
    }
}
