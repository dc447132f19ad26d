//! Surfaces of extrusion and revolution. Those that are planes, quadrics of revolution or tori are read as such.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use sweepkit_geometry::{Curve, GeometryError, Point, Pose, Surface, Vector};

use super::path::Segment;
use super::placement::{frame, frame_along, vector};
use super::{Shapes, Sided};
use crate::read::error::{ReadErrorKind, Result};
use crate::read::syntax::{Chain, Entity};

/// Directions that differ by less than this are parallel; likewise for lengths, relative to the size of the profile.
const ALIGNED: f64 = 1e-9;

impl Shapes<'_> {
    pub(super) fn extrusion(&self, entity: &Entity<'_>, chain: &Chain) -> Result<Sided> {
        let Segment { curve, reversed, .. } = self.profile(entity, chain)?;
        let direction = vector(entity.declared("SURFACE_OF_LINEAR_EXTRUSION", 2).get(0, "axis"), self.units)?.0;
        let sided = match curve {
            Curve::Line { origin, direction: along } => {
                let normal = along.cross(&direction).try_normalize(ALIGNED);
                let normal = normal.ok_or_else(|| entity.invalid("the line is extruded along itself"))?;
                Sided::natural(Surface::Plane { frame: frame_along(origin, normal, Some(along)) })
            }
            Curve::Circle { frame, radius } if (frame * Vector::z()).cross(&direction).norm() < ALIGNED => {
                let flipped = (frame * Vector::z()).dot(&direction) < 0.0;
                Sided { surface: Surface::Cylinder { frame, radius }, flipped }
            }
            profile => Sided::natural(Surface::Extrusion { profile, direction }),
        };
        Ok(sided.flipped_if(reversed))
    }

    pub(super) fn revolution(&self, entity: &Entity<'_>, chain: &Chain) -> Result<Sided> {
        let profile = self.profile(entity, chain)?;
        let axis = frame(entity.declared("SURFACE_OF_REVOLUTION", 2).get(0, "axis"), self.units)?;
        let sided = match profile.curve {
            Curve::Line { origin, direction } => self.revolved_line(entity, &profile, axis, origin, direction)?,
            Curve::Circle { frame, radius } => self.revolved_ellipse(entity, &profile, axis, frame, [radius; 2])?,
            Curve::Ellipse { frame, radii } => self.revolved_ellipse(entity, &profile, axis, frame, radii)?,
            _ => general(self.used_part(&profile, axis).map_err(|error| entity.invalid(error))?, axis),
        };
        Ok(sided.flipped_if(profile.reversed))
    }

    fn profile(&self, entity: &Entity<'_>, chain: &Chain) -> Result<Segment> {
        let curve = entity.item("SWEPT_SURFACE").get(0, "swept curve").entity()?;
        match <[Segment; 1]>::try_from(self.path(&curve, chain)?) {
            Ok([only]) => Ok(only),
            Err(_) => Err(curve.error(ReadErrorKind::Unsupported, "the profile of a surface must be a single curve")),
        }
    }

    fn revolved_line(
        &self,
        entity: &Entity<'_>,
        profile: &Segment,
        axis: Pose,
        origin: Point,
        direction: Vector,
    ) -> Result<Sided> {
        let (start, along) = (axis.inverse_transform_point(&origin), axis.inverse_transform_vector(&direction));
        let (offset, slope) = (start.xy().coords, along.xy());
        if slope.norm() < ALIGNED {
            if offset.norm() == 0.0 {
                return Err(entity.invalid("the line is revolved about itself"));
            }
            return Ok(Sided {
                surface: Surface::Cylinder { frame: axis, radius: offset.norm() },
                flipped: along.z < 0.0,
            });
        }
        if offset.perp(&slope).abs() > ALIGNED * (1.0 + start.coords.norm()) * slope.norm() {
            return Ok(general(profile.curve.clone(), axis));
        }
        let on_axis = -offset.dot(&slope) / slope.norm_squared();
        let frame = axis * Pose::translation(0.0, 0.0, start.z + on_axis * along.z);
        if along.z.abs() >= ALIGNED {
            let surface = self.cone(frame, 0.0, (slope.norm() / along.z.abs()).atan());
            return Ok(Sided { surface, flipped: along.z < 0.0 });
        }
        // The two halves of the line cover the plane with opposite normals.
        let used = self.used_parameter(profile).map_err(|error| entity.invalid(error))?.unwrap_or(0.0);
        Ok(Sided { surface: Surface::Plane { frame }, flipped: used >= on_axis - ALIGNED })
    }

    /// Revolves a circle or an ellipse. One that crosses the axis gives two sheets, of which one is kept.
    fn revolved_ellipse(
        &self,
        entity: &Entity<'_>,
        profile: &Segment,
        axis: Pose,
        frame: Pose,
        radii: [f64; 2],
    ) -> Result<Sided> {
        let local = axis.inverse() * frame;
        let (centre, normal) = (local.translation.vector, local * Vector::z());
        if normal.z.abs() > ALIGNED || centre.dot(&normal).abs() > ALIGNED * (centre.norm() + radii[0]) {
            return Ok(general(profile.curve.clone(), axis));
        }
        // The profile's signed distance from the axis is `middle + swing * cos(s - phase)`. Where it is positive, the
        // profile runs anticlockwise about the centre with the axis upwards, and the normal points outwards.
        let outward = Vector::z().cross(&normal);
        let (middle, cosine, sine) = (
            centre.dot(&outward),
            radii[0] * (local * Vector::x()).dot(&outward),
            radii[1] * (local * Vector::y()).dot(&outward),
        );
        let (swing, phase) = (cosine.hypot(sine), sine.atan2(cosine));
        let used = self.used_parameter(profile).map_err(|error| entity.invalid(error))?;
        let positive = match used.or_else(|| Some(self.parameter_on_pcurve()? * self.units.radians)) {
            _ if middle.abs() >= swing => middle > 0.0,
            Some(s) => middle + swing * (s - phase).cos() > 0.0,
            None if middle.abs() > ALIGNED * swing && !self.used.is_empty() => {
                self.miss(axis, local, radii, outward) < self.miss(axis, local, radii, -outward)
            }
            // A face with no edges bulges outwards, and with nothing else to go by, so does any other.
            None => self.face_sense() != profile.reversed,
        };
        let major = if positive { middle } else { -middle };
        if radii[0] == radii[1] {
            let frame = axis * Pose::translation(0.0, 0.0, centre.z);
            let major = if major.abs() <= ALIGNED * swing { 0.0 } else { major };
            return Ok(self.torus(frame, major, radii[0]).flipped_if(!positive));
        }
        if middle.abs() >= swing {
            return Ok(general(profile.curve.clone(), axis));
        }
        let (centre, half) = (if positive { phase } else { phase + PI }, (-major / swing).acos());
        let arc = profile.curve.to_nurbs([centre - half, centre + half]).map_err(|error| entity.invalid(error))?;
        Ok(general(Curve::Nurbs(Arc::new(arc)), axis))
    }

    /// How far the used points are from an ellipse when they are turned to the side `side` of the axis. The ellipse's
    /// frame and the side are in the frame `axis`.
    fn miss(&self, axis: Pose, ellipse: Pose, radii: [f64; 2], side: Vector) -> f64 {
        let about_axis = self.used.iter().map(|point| axis.inverse_transform_point(point));
        let turned = about_axis.map(|at| Point::from(side * at.x.hypot(at.y) + Vector::z() * at.z));
        let in_ellipse = turned.map(|at| ellipse.inverse_transform_point(&at));
        in_ellipse.map(|at| ((at.x / radii[0]).hypot(at.y / radii[1]) - 1.0).abs()).sum()
    }

    /// The part of a spline profile that is in use: what its trim leaves, and one half of one that has its middle on
    /// the axis, as a parabola or a hyperbola has.
    fn used_part(&self, profile: &Segment, axis: Pose) -> std::result::Result<Curve, GeometryError> {
        let Curve::Nurbs(spline) = &profile.curve else { return Ok(profile.curve.clone()) };
        let [mut low, mut high] = profile.range;
        let radius = |fraction| profile.point(fraction).map(|point| axis.inverse_transform_point(&point).xy().coords);
        if radius(0.5)?.norm() < ALIGNED * radius(0.0)?.norm() && radius(0.25)?.dot(&radius(0.75)?) < 0.0 {
            let middle = profile.parameter(0.5);
            match self.parameter_on_edge(profile)?.or_else(|| self.parameter_on_pcurve()) {
                Some(s) if s < middle => high = middle,
                _ => low = middle,
            }
        }
        let [first, last] = spline.bounds();
        let is_part = first <= low && high <= last && [low, high] != [first, last];
        Ok(if is_part { Curve::Nurbs(Arc::new(spline.restricted([low, high])?)) } else { profile.curve.clone() })
    }

    /// A parameter within the stretch of the profile that the face uses, if the profile is trimmed or if the face has
    /// an edge along it.
    fn used_parameter(&self, profile: &Segment) -> std::result::Result<Option<f64>, GeometryError> {
        if profile.is_bounded()
            && profile.curve.period().is_none_or(|_| profile.range[1] - profile.range[0] < TAU - ALIGNED)
        {
            return Ok(Some(profile.parameter(0.5)));
        }
        self.parameter_on_edge(profile)
    }
}

fn general(profile: Curve, axis: Pose) -> Sided {
    Sided::natural(Surface::Revolution { profile, origin: axis * Point::origin(), axis: axis * Vector::z() })
}
