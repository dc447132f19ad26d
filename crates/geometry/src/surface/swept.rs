//! Surfaces of revolution and extrusion. Projecting onto one is projecting onto a plane curve.

use nalgebra::{Unit, UnitQuaternion};

use crate::curve::angle_near;
use crate::error::{Result, require};
use crate::jet::SurfaceJet;
use crate::{Curve, CurvePoint, Local, Point, SurfacePoint, Uv, Vector};

/// u turns the profile about the axis, and v runs along the profile.
pub(super) struct Revolution<'a> {
    pub profile: &'a Curve,
    pub origin: Point,
    pub axis: Unit<Vector>,
}

impl Revolution<'_> {
    fn radial(&self, vector: Vector) -> Vector {
        vector - self.axis.scale(vector.dot(&self.axis))
    }

    fn noise(&self, p: Point) -> f64 {
        1e-14 * (p.coords.amax() + self.origin.coords.amax()).max(1e-3)
    }

    /// The way from `v` into the profile: toward its farther end.
    fn inward(&self, v: f64) -> f64 {
        let [low, high] = self.profile.bounds();
        if high - v < v - low { -1.0 } else { 1.0 }
    }

    /// The unit vector from the axis to the profile at `v`, or its limit on the axis.
    fn outward(&self, at: &CurvePoint, v: f64) -> Result<Vector> {
        // That of a horn torus leaves the axis at a tangent.
        let on_axis = || {
            let across = (self.radial(at.d1) * self.inward(v)).try_normalize(1e-9 * at.d1.norm());
            across.or_else(|| self.radial(at.d2).try_normalize(0.0))
        };
        // A profile that ends on the axis may overshoot it by the rounding of a file.
        let [low, high] = self.profile.bounds();
        let at_end = self.profile.period().is_none() && (v - low).min(high - v) < 1e-7 * (high - low);
        let noise = self.noise(at.point) * if at_end { 1e6 } else { 1.0 };
        let outward = self.radial(at.point - self.origin).try_normalize(noise).or_else(on_axis);
        require(outward.is_some(), "the profile of a surface of revolution runs along its axis")?;
        Ok(outward.unwrap_or_default())
    }

    fn jet(&self, u: f64, at: &CurvePoint) -> SurfaceJet {
        let turn = UnitQuaternion::from_axis_angle(&self.axis, u);
        let (arm, dv) = (turn * (at.point - self.origin), turn * at.d1);
        let du = self.axis.cross(&arm);
        SurfaceJet {
            point: self.origin + arm,
            du,
            dv,
            duu: self.axis.cross(&du),
            duv: self.axis.cross(&dv),
            dvv: turn * at.d2,
        }
    }

    pub fn eval(&self, uv: Uv) -> Result<SurfacePoint> {
        let at = self.profile.eval(uv.y)?;
        let SurfaceJet { point, du, dv, .. } = self.jet(uv.x, &at);
        let normal = self.axis.cross(&self.outward(&at, uv.y)?).cross(&at.d1).try_normalize(0.0);
        require(normal.is_some(), "the profile of a surface of revolution stands still or runs around its axis")?;
        let normal = UnitQuaternion::from_axis_angle(&self.axis, uv.x) * normal.unwrap_or_default();
        Ok(SurfacePoint { point, du, dv, normal })
    }

    pub fn local(&self, uv: Uv) -> Result<Local> {
        let at = self.profile.eval(uv.y)?;
        let [low, high] = self.profile.bounds();
        let clearance = 1e-6 * if (high - low).is_finite() { high - low } else { 1.0 };
        let jet = self.jet(uv.x, &at);
        if jet.is_regular() && jet.du.norm() > clearance * jet.dv.norm() {
            return Ok(jet.local());
        }
        let exact = self.eval(uv)?;
        let away = self.outward(&at, uv.y)?.dot(&at.d1).signum();
        let beside = self.jet(uv.x, &self.profile.eval(uv.y + away * clearance)?);
        require(beside.is_regular(), "a surface of revolution has no curvature next to its axis")?;
        Ok(beside.local().moved_to(exact.point, exact.normal))
    }

    pub fn project(&self, p: Point, hint: Option<Uv>) -> Result<Uv> {
        let side = match hint {
            Some(hint) => Some(self.outward(&self.profile.eval(hint.y)?, hint.y)?),
            None => None,
        };
        let radial = self.radial(p - self.origin);
        let target = Point::new(radial.norm(), (p - self.origin).dot(&self.axis), 0.0);
        let mut v = self.profile.project_onto(|v| self.meridian(v, side), target, hint.map(|hint| hint.y))?;
        let at = self.profile.eval(v)?;
        let mut outward = self.outward(&at, v)?;
        if let Some(side) = side.filter(|side| side.dot(&outward) < -1.0 + 1e-9) {
            // The profile crosses the axis here, and the normal turns over with it: stop short on the hint's side.
            v += (2.0 * self.noise(at.point) - (at.point - self.origin).dot(&side)) / at.d1.dot(&side);
            outward = side;
        }
        let (x, y) = (radial.dot(&outward), radial.dot(&self.axis.cross(&outward)));
        Ok(Uv::new(angle_near(x, y, self.noise(p), hint.map(|hint| hint.x)), v))
    }

    /// The profile as (distance from the axis, height).
    ///
    /// Straight across the axis from `side` the distance is negative, so that a search keeps to its own sheet.
    fn meridian(&self, v: f64, side: Option<Vector>) -> Result<CurvePoint> {
        let at = self.profile.eval(v)?;
        let mut outward = self.outward(&at, v)?;
        if side.is_some_and(|side| side.dot(&outward) < -1.0 + 1e-9) {
            outward = -outward;
        }
        let flat = |vector: Vector| Vector::new(vector.dot(&outward), vector.dot(&self.axis), 0.0);
        let (point, mut d2) = (flat(at.point - self.origin), flat(at.d2));
        if point.x.abs() > self.noise(at.point) {
            d2.x += at.d1.dot(&self.axis.cross(&outward)).powi(2) / point.x;
        }
        Ok(CurvePoint { point: point.into(), d1: flat(at.d1), d2 })
    }
}

/// `profile(u) + v * direction`.
pub(super) struct Extrusion<'a> {
    pub profile: &'a Curve,
    pub direction: Vector,
}

impl Extrusion<'_> {
    pub fn jet(&self, uv: Uv) -> Result<SurfaceJet> {
        let (at, dv) = (self.profile.eval(uv.x)?, self.direction);
        let zero = Vector::zeros();
        let jet = SurfaceJet { point: at.point + dv * uv.y, du: at.d1, dv, duu: at.d2, duv: zero, dvv: zero };
        require(jet.is_regular(), "the profile of an extrusion stands still or runs along its direction")?;
        Ok(jet)
    }

    pub fn project(&self, p: Point, hint: Option<Uv>) -> Result<Uv> {
        let height = |vector: Vector| vector.dot(&self.direction) / self.direction.norm_squared();
        let flat = |vector: Vector| vector - self.direction * height(vector);
        let section = |u: f64| {
            let at = self.profile.eval(u)?;
            Ok(CurvePoint { point: p + flat(at.point - p), d1: flat(at.d1), d2: flat(at.d2) })
        };
        let u = self.profile.project_onto(section, p, hint.map(|hint| hint.x))?;
        Ok(Uv::new(u, height(p - self.profile.point(u)?)))
    }
}
