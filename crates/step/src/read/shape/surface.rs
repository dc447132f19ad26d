//! Surface entities.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use sweepkit_geometry::{Point, Pose, Surface, Vector};

use super::placement::frame;
use super::{Shapes, Sided, spline};
use crate::read::error::Result;
use crate::read::syntax::{Chain, Entity};

const DEGENERATE_TORUS: &str = "DEGENERATE_TOROIDAL_SURFACE";

pub(super) const ELEMENTARY: [&str; 5] =
    ["PLANE", "CYLINDRICAL_SURFACE", "CONICAL_SURFACE", "SPHERICAL_SURFACE", "TOROIDAL_SURFACE"];

const DERIVED: [&str; 5] = [
    "SURFACE_OF_REVOLUTION",
    "SURFACE_OF_LINEAR_EXTRUSION",
    "OFFSET_SURFACE",
    "RECTANGULAR_TRIMMED_SURFACE",
    "CURVE_BOUNDED_SURFACE",
];

impl Shapes<'_> {
    pub(in crate::read) fn surface(&self, entity: &Entity<'_>, chain: &Chain) -> Result<Sided> {
        let chain = &self.enter(entity, chain)?;
        if let Some(kind) = entity.among(&spline::SURFACES) {
            return spline::surface(entity, kind, self.units).map(Sided::natural);
        }
        if let Some(kind) = entity.among(&ELEMENTARY).or(entity.is(DEGENERATE_TORUS).then_some("TOROIDAL_SURFACE")) {
            return self.elementary(entity, kind);
        }
        let kind = entity.kind(&DERIVED, "a surface")?;
        let fields = entity.item(kind);
        let basis = || self.surface(&fields.get(0, "basis surface").entity()?, chain);
        match kind {
            "SURFACE_OF_REVOLUTION" => self.revolution(entity, chain),
            "SURFACE_OF_LINEAR_EXTRUSION" => self.extrusion(entity, chain),
            "OFFSET_SURFACE" => offset(entity, basis()?, self.units.length(fields.get(1, "distance"))?),
            "RECTANGULAR_TRIMMED_SURFACE" => {
                Ok(basis()?.flipped_if(fields.get(5, "u sense").flag()? != fields.get(6, "v sense").flag()?))
            }
            _ => basis(),
        }
    }

    fn elementary(&self, entity: &Entity<'_>, kind: &str) -> Result<Sided> {
        let frame = frame(entity.item("ELEMENTARY_SURFACE").get(0, "position"), self.units)?;
        let fields = entity.declared(kind, 2);
        let radius = fields.get(0, "radius");
        Ok(Sided::natural(match kind {
            "PLANE" => Surface::Plane { frame },
            "CYLINDRICAL_SURFACE" => Surface::Cylinder { frame, radius: self.units.positive_length(radius)? },
            "SPHERICAL_SURFACE" => Surface::Sphere { frame, radius: self.units.positive_length(radius)? },
            "CONICAL_SURFACE" => {
                let angle = fields.get(1, "half angle");
                let half_angle = angle.number()? * self.units.radians;
                if half_angle.abs() >= FRAC_PI_2 || half_angle == 0.0 {
                    return Err(angle.must("between zero and a right angle, in the file's unit of angle"));
                }
                self.cone(frame, self.units.length(radius)?, half_angle)
            }
            _ => return self.toroidal(entity, frame),
        }))
    }

    /// The nappe of a double cone that is in use, with an axis along which it widens. On both nappes the normal points
    /// away from the axis.
    pub(super) fn cone(&self, frame: Pose, radius: f64, half_angle: f64) -> Surface {
        let radius_at = |point: &Point| radius + frame.inverse_transform_point(point).z * half_angle.tan();
        let side = if self.used.iter().map(radius_at).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
        let (radius, half_angle) = (side * radius, side * half_angle);
        let frame = if half_angle < 0.0 { frame * Pose::rotation(Vector::x() * PI) } else { frame };
        let to_apex = Pose::translation(0.0, 0.0, (-radius).max(0.0) / half_angle.abs().tan());
        Surface::Cone { frame: frame * to_apex, radius: radius.max(0.0), half_angle: half_angle.abs() }
    }

    fn toroidal(&self, entity: &Entity<'_>, frame: Pose) -> Result<Sided> {
        let fields = entity.declared("TOROIDAL_SURFACE", 2);
        let major = self.units.length(fields.get(0, "major radius"))?;
        let minor = self.units.positive_length(fields.get(1, "minor radius"))?;
        if entity.is(DEGENERATE_TORUS) {
            let outer = entity.declared(DEGENERATE_TORUS, 4).get(0, "choice of the outer part").flag()?;
            let major = if outer { major.abs() } else { -major.abs() };
            if major <= -minor {
                return Err(entity.invalid("the torus has no inner part, as its minor radius is not the greater"));
            }
            return Ok(Sided::natural(Surface::Torus { frame, major, minor }));
        }
        Ok(self.torus(frame, major, minor))
    }

    /// The part of a torus that is in use. The profile may cross the axis or lie beyond it (a negative major radius),
    /// and there the formula's normal points into the tube.
    pub(super) fn torus(&self, frame: Pose, major: f64, minor: f64) -> Sided {
        if major.abs() <= 1e-12 * minor {
            return Sided::natural(Surface::Sphere { frame, radius: minor });
        }
        let miss = |major: f64| -> f64 {
            let local = self.used.iter().map(|point| frame.inverse_transform_point(point));
            local.map(|point| ((point.x.hypot(point.y) - major).hypot(point.z) - minor).abs()).sum()
        };
        let beyond = if major.abs() < minor { miss(-major) < 0.5 * miss(major) } else { major < 0.0 };
        Sided { surface: Surface::Torus { frame, major: if beyond { -major } else { major }, minor }, flipped: beyond }
    }
}

/// The surface at `distance` along the file's normal of `base`. The offset of an analytic surface is analytic.
fn offset(entity: &Entity<'_>, base: Sided, distance: f64) -> Result<Sided> {
    let distance = if base.flipped { -distance } else { distance };
    let grown = |radius: f64| match radius + distance {
        grown if grown > 0.0 => Ok(grown),
        _ => Err(entity.invalid(format!("the offset is not less than the surface's radius of {radius} mm"))),
    };
    let along_axis = |frame: Pose, length: f64| frame * Pose::translation(0.0, 0.0, length);
    let surface = match base.surface {
        Surface::Plane { frame } => Surface::Plane { frame: along_axis(frame, distance) },
        Surface::Cylinder { frame, radius } => Surface::Cylinder { frame, radius: grown(radius)? },
        Surface::Sphere { frame, radius } => Surface::Sphere { frame, radius: grown(radius)? },
        Surface::Torus { frame, major, minor } if major + minor + distance > 0.0 => {
            Surface::Torus { frame, major, minor: grown(minor)? }
        }
        Surface::Cone { frame, radius, half_angle } => {
            Surface::Cone { frame: along_axis(frame, -distance / half_angle.sin()), radius, half_angle }
        }
        Surface::Offset { base, distance: first } => Surface::Offset { base, distance: first + distance },
        other => Surface::Offset { base: Arc::new(other), distance },
    };
    Ok(Sided { surface, flipped: base.flipped })
}
