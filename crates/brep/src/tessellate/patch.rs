//! A face's surface as the mesher sees it: with its periods, its poles and a metric that suits the limits.

use std::f64::consts::TAU;

use nalgebra::Matrix3;
use sweepkit_geometry::{Curve, Point, Pole, Surface, SurfacePoint, Uv, Vector};

use super::limits::Limits;
use crate::feet::{nearest, parameter_step};
use crate::tessellation::Caps;
use crate::{BrepError, Face, FaceId, Solid};

/// A point of the surface.
#[derive(Clone, Copy, Default)]
pub struct SurfaceSite {
    pub uv: Uv,
    pub point: Point,
    /// Outward.
    pub normal: Vector,
    /// The form `[uu, uv, vv]` in which an edge that just meets the limits has about unit length.
    pub metric: [f64; 3],
    /// The curvature as a form on steps in space, `[xx, yy, zz, xy, yz, zx]`. It is positive where the face is convex.
    bend: [f32; 6],
}

impl SurfaceSite {
    /// A site of which only the place is known.
    pub fn at(uv: Uv, point: Point) -> Self {
        Self { uv, point, ..Self::default() }
    }

    /// About the lesser of the two principal curvatures in size, negative on a saddle.
    pub fn lesser_curvature(&self) -> f64 {
        let [xx, yy, zz, xy, yz, zx] = self.bend;
        let mixed = xy * xy + yz * yz + zx * zx;
        f64::from((xx * yy + yy * zz + zz * xx - 0.25 * mixed) / (xx * xx + yy * yy + zz * zz + 0.5 * mixed).sqrt())
    }

    /// The curvature along a step, times its squared length. It is not a number if the surface has none here.
    pub fn bend(&self, step: Vector) -> f64 {
        let (form, (x, y, z)) = (|term: usize| f64::from(self.bend[term]), (step.x, step.y, step.z));
        x * (form(0) * x + form(3) * y) + y * (form(1) * y + form(4) * z) + z * (form(2) * z + form(5) * x)
    }
}

pub struct Patch<'a> {
    pub id: FaceId,
    pub face: &'a Face,
    pub limits: &'a Limits<'a>,
    /// The parameter that is x, which runs around, and the one that is y, which runs from pole to pole.
    pub axes: [usize; 2],
    /// The periods of u and v.
    pub periods: [Option<f64>; 2],
    pub poles: [Option<Pole>; 2],
    /// A point of the face.
    pub start: Uv,
}

impl<'a> Patch<'a> {
    pub fn new(solid: &'a Solid, id: FaceId, limits: &'a Limits) -> Result<Self, BrepError> {
        let face = &solid[id];
        let start = match face.coedges().next().map(|coedge| &solid[coedge.edge]) {
            Some(_) if matches!(face.surface, Surface::Procedural(_)) => Uv::origin(),
            Some(edge) => face.surface.project(edge.curve.point(edge.parameter(0.382))?, None)?,
            None => face.surface.bounds().map(|[low, high]| (low + high) / 2.0).into(),
        };
        if !start.iter().all(|x| x.is_finite()) {
            return Err(BrepError::Invalid(format!("{id} has no loop, but its surface is endless")));
        }
        let (y, poles) = face.surface.poles(start, limits.noise.max(1e-7 * limits.size));
        let mut periods = face.surface.periods();
        periods[y] = periods[y].filter(|_| poles.iter().all(Option::is_none));
        Ok(Self { id, face, limits, axes: [1 - y, y], periods, poles, start })
    }

    pub fn caps(&self) -> Caps {
        Caps { axis: self.axes[1], levels: self.poles.map(|pole| pole.map(|pole| pole.level)) }
    }

    pub fn error(&self, near: Point, why: &'static str) -> BrepError {
        BrepError::Unmeshable { face: self.id, near, why, elsewhere: Vec::new() }
    }

    fn outward(&self, uv: Uv, at: &SurfacePoint) -> Result<SurfaceSite, BrepError> {
        if !(at.point.coords.norm_squared() + at.normal.norm_squared()).is_finite() {
            return Err(self.error(at.point, "its surface is not finite"));
        }
        Ok(SurfaceSite {
            uv,
            point: at.point,
            normal: if self.face.reversed { -at.normal } else { at.normal },
            ..SurfaceSite::default()
        })
    }

    /// The site at `uv`, without its metric.
    pub fn probe(&self, uv: Uv) -> Result<SurfaceSite, BrepError> {
        self.outward(uv, &self.face.surface.eval(uv)?)
    }

    /// The site under `point`, as nearly as matters to its height, from a `guess` and the `metric` thereabouts.
    pub fn under(&self, point: Point, guess: Uv, [uu, uv, vv]: [f64; 3]) -> Result<SurfaceSite, BrepError> {
        let quick = match &self.face.surface {
            Surface::Procedural(surface) => surface.height(point, guess, 0.02 * self.limits.finest().sag),
            surface => surface.local_near(point).map(|foot| ((point - foot.point).dot(&foot.normal), foot.normal)),
        };
        if let Some((height, normal)) = quick.filter(|found| found.0.abs() < 0.1 * self.limits.size) {
            let (du, dv) = Default::default();
            return self.outward(guess, &SurfacePoint { point: point - normal * height, du, dv, normal });
        }
        let at = self.face.surface.eval(guess)?;
        let step = parameter_step(&at, &(point - at.point));
        // The surface leaves its tangent plane by about four times this share of the allowed sag.
        let share = uu * step.x * step.x + 2.0 * uv * step.x * step.y + vv * step.y * step.y;
        let better = (0.004..1.0).contains(&share).then(|| self.probe(guess + step).ok()).flatten();
        better.map_or_else(|| self.outward(guess, &at), Ok)
    }

    /// The site at `uv`, with its metric.
    pub fn site(&self, uv: Uv) -> Result<SurfaceSite, BrepError> {
        let (at, shape) = self.face.surface.eval_shape(uv)?;
        let side = if self.face.reversed { -1.0 } else { 1.0 };
        let terms = |w: Matrix3<f64>| [w.m11, w.m22, w.m33, w.m12 + w.m21, w.m23 + w.m32, w.m31 + w.m13];
        let bend = shape.map_or([f32::NAN; 6], |shape| terms(shape).map(|term| (side * term) as f32));
        Ok(SurfaceSite { metric: self.metric(&at, shape), bend, ..self.outward(uv, &at)? })
    }

    fn metric(&self, at: &SurfacePoint, shape: Option<Matrix3<f64>>) -> [f64; 3] {
        let Limits { sag, angle, length, size, shortest, .. } = *self.limits;
        // The metric only guides the shapes of triangles, so where curvature blows up it is cut off or left out.
        let shape = shape.filter(|shape| shape.norm().is_finite());
        let shape = shape.map(|shape| shape / (shape.norm() * shortest).max(1.0)).unwrap_or_default();
        let form =
            |a: Vector, b: Vector| [a.dot(&a), a.dot(&b), b.dot(&b)].map(|x| if x.is_finite() { x } else { 0.0 });
        let (first, third) = (form(at.du, at.dv), form(shape * at.du, shape * at.dv));
        // With its curvatures made positive, the second form is (third + |K| first) / (|k1| + |k2|).
        let gauss = (shape.trace().powi(2) - shape.norm_squared()).abs() / 2.0;
        let bending = 1.0 / (8.0 * sag * (shape.norm_squared() + 2.0 * gauss).sqrt().max(1e-9 / size));
        let of_third = bending + angle.powi(-2);
        let of_first = bending * gauss + length.min(size).powi(-2) + 1e-7 * of_third * shape.norm_squared();
        let mut metric = [0, 1, 2].map(|i| of_first * first[i] + of_third * third[i]);
        if let Some(period) = self.periods[self.axes[0]] {
            // A parallel bends within the surface, so its chords cut inside it: by less than a quarter of a triangle's
            // width, or that triangle would fold.
            let [x, y] = self.axes.map(|axis| 2 * axis);
            let bend = ((TAU / period).powi(2) - third[x]).max(0.0).sqrt() * first[x].sqrt();
            metric[x] = metric[x].max(bend * (metric[y] / first[y]).sqrt() / 2.0);
        }
        metric
    }

    /// The parameters of a point of the boundary, found from `hint` if that leads to it.
    pub fn locate(&self, point: Point, hint: Option<Uv>) -> Result<Uv, BrepError> {
        let surface = &self.face.surface;
        if let Surface::Procedural(surface) = surface {
            return Ok(surface.place(point, hint)?);
        }
        let (mut uv, _) = nearest(surface, point, hint, self.limits.noise + 1e-6 * self.limits.size)?;
        // A profile that runs on past the axis must be read between its poles.
        let y = self.axes[1];
        if let ([Some(south), Some(north)], Some(period)) = (self.poles, surface.periods()[y]) {
            uv[y] -= period * ((uv[y] - (south.level + north.level) / 2.0) / period).round();
        }
        Ok(uv)
    }

    /// The shortest way from one site to another, in periods: the larger of its shares of those of u and v.
    pub fn share_of_period(&self, from: Uv, to: Uv) -> f64 {
        let share = |axis: usize| self.periods[axis].map_or(0.0, |period| (to[axis] - from[axis]) / period);
        [share(0), share(1)].iter().map(|share| (share - share.round()).abs()).fold(0.0, f64::max)
    }

    /// How many independent bumps could hide in a unit of u, and in a unit of v.
    pub fn detail(&self) -> [f64; 2] {
        detail(&self.face.surface)
    }
}

fn detail(surface: &Surface) -> [f64; 2] {
    let density = |breaks: &[f64]| match breaks {
        [first, .., last] if (last - first).is_finite() => breaks.len() as f64 / (last - first),
        _ => 0.0,
    };
    let of_profile = |profile: &Curve| if let Curve::Nurbs(_) = profile { density(&profile.breaks()) } else { 0.0 };
    match surface {
        Surface::Revolution { profile, .. } => [0.0, of_profile(profile)],
        Surface::Extrusion { profile, .. } => [of_profile(profile), 0.0],
        Surface::Nurbs(nurbs) => nurbs.breaks().map(|breaks| density(&breaks)),
        Surface::Offset { base, .. } => detail(base),
        Surface::Procedural(_) => surface.bounds().map(|[low, high]| 4.0 / (high - low)),
        _ => [0.0; 2],
    }
}
