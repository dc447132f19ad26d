//! Faces as rational B-splines.

use std::f64::consts::{FRAC_PI_2, TAU};

use sweepkit_geometry::{Curve, NurbsSurface, Point, Pose, Surface, Vector};

use crate::tessellate::{Caps, Survey};
use crate::{BrepError, Face, FaceMesh, Solid};

/// How far a B-spline reaches past the mesh of its face, as a share of the range of each parameter.
const MARGIN: f64 = 0.125;

/// The control polygon of a rational B-spline curve.
pub struct Net {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<(Point, f64)>,
}

impl Net {
    fn line(ends: [Point; 2]) -> Self {
        Self { degree: 1, knots: vec![0.0, 0.0, 1.0, 1.0], points: ends.map(|end| (end, 1.0)).to_vec() }
    }

    /// The curve `center + x cos s + y sin s`, in pieces of at most a quarter turn.
    pub fn arc(center: Point, [x, y]: [Vector; 2], [from, to]: [f64; 2]) -> Self {
        let pieces = ((to - from) / FRAC_PI_2 - 1e-9).ceil() as usize;
        let step = (to - from) / (2 * pieces) as f64;
        let control = |i: usize| {
            let ((sin, cos), weight) = ((from + step * i as f64).sin_cos(), if i % 2 == 1 { step.cos() } else { 1.0 });
            (center + (x * cos + y * sin) / weight, weight)
        };
        let knots = [0].into_iter().chain((0..=pieces).flat_map(|i| [i, i])).chain([pieces]);
        Self { degree: 2, knots: knots.map(|i| i as f64).collect(), points: (0..=2 * pieces).map(control).collect() }
    }

    /// A curve over at least `range`.
    fn of(curve: &Curve, range: [f64; 2]) -> Option<Self> {
        let conic = |frame: &Pose, [a, b]: [f64; 2]| {
            Self::arc(frame * Point::origin(), [frame * Vector::x() * a, frame * Vector::y() * b], range)
        };
        Some(match curve {
            Curve::Line { origin, direction } => Self::line(range.map(|s| origin + direction * s)),
            Curve::Circle { frame, radius } => conic(frame, [*radius; 2]),
            Curve::Ellipse { frame, radii } => conic(frame, *radii),
            Curve::Nurbs(curve) => {
                let weights = curve.weights().into_iter().flatten().chain(std::iter::repeat(1.0));
                let points = curve.points().into_iter().zip(weights).collect();
                Self { degree: curve.degree(), knots: curve.knots().to_vec(), points }
            }
            _ => return None,
        })
    }

    /// The surface with this curve along u and `other` along v, whose control points are `place` of theirs.
    fn by(&self, other: &Self, place: impl Fn(Point, Point) -> Point) -> Result<NurbsSurface, BrepError> {
        let points = self.points.iter().map(|a| other.points.iter().map(|b| place(a.0, b.0)).collect()).collect();
        let weights = self.points.iter().map(|a| other.points.iter().map(|b| a.1 * b.1).collect()).collect();
        let knots = [self.knots.clone(), other.knots.clone()];
        Ok(NurbsSurface::new([self.degree, other.degree], knots, points, Some(weights))?)
    }

    /// This curve, along v, turned once about a unit axis.
    pub fn revolved(&self, origin: Point, axis: Vector) -> Result<NurbsSurface, BrepError> {
        Self::arc(Point::origin(), [Vector::x(), Vector::y()], [0.0, TAU]).by(self, |turn, point| {
            let foot = origin + axis * axis.dot(&(point - origin));
            foot + (point - foot) * turn.x + axis.cross(&(point - foot)) * turn.y
        })
    }

    /// This curve, along u, drawn out over `range` times `direction`.
    fn extruded(&self, direction: Vector, range: [f64; 2]) -> Result<NurbsSurface, BrepError> {
        self.by(&Self::line(range.map(|v| Point::from(direction * v))), |point, step| point + step.coords)
    }
}

impl Solid {
    /// The same solid with each face on a rational B-spline surface. Edges keep their curves.
    ///
    /// # Errors
    ///
    /// If a face is on an offset or a procedural surface, which have no exact B-spline form.
    pub fn to_nurbs(&self) -> Result<Self, BrepError> {
        let Survey { tessellation, caps, .. } = self.survey()?;
        let convert = |((face, mesh), caps): ((&Face, &FaceMesh), &Caps)| {
            let ranges = [0, 1].map(|axis| range(&face.surface, mesh, caps, axis));
            let why = || BrepError::Invalid(format!("no B-spline is exactly this {} surface", face.surface.kind()));
            let spline = spline(&face.surface, ranges).ok_or_else(why)??;
            Ok(Face { surface: Surface::Nurbs(spline.into()), ..face.clone() })
        };
        let faces = self.faces().iter().zip(&tessellation.faces).zip(&caps).map(convert);
        let faces = faces.collect::<Result<_, BrepError>>()?;
        Self::new(self.vertices().to_vec(), self.edges().to_vec(), faces, self.accuracy())
    }
}

/// A range of a parameter that holds the whole face, and passes no pole.
fn range(surface: &Surface, mesh: &FaceMesh, caps: &Caps, axis: usize) -> [f64; 2] {
    let [south, north] = if caps.axis == axis { caps.levels } else { [None; 2] };
    if let (Some(period), None, None) = (surface.periods()[axis], south, north) {
        return [0.0, period];
    }
    let values = || mesh.nodes.iter().map(|node| node.uv[axis]);
    let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
    let margin = MARGIN * (high - low);
    [(low - margin).max(south.unwrap_or(f64::NEG_INFINITY)), (high + margin).min(north.unwrap_or(f64::INFINITY))]
}

fn spline(surface: &Surface, [u, v]: [[f64; 2]; 2]) -> Option<Result<NurbsSurface, BrepError>> {
    let about = |frame: &Pose, meridian: Net| meridian.revolved(frame * Point::origin(), frame * Vector::z());
    let tube = |frame: &Pose, major: f64, minor: f64| {
        let axes = [Vector::x(), Vector::z()].map(|axis| frame * axis * minor);
        about(frame, Net::arc(frame * Point::new(major, 0.0, 0.0), axes, v))
    };
    let taper = |frame: &Pose, radius: f64, slope: f64| {
        about(frame, Net::line(v.map(|v| frame * Point::new(radius + slope * v, 0.0, v))))
    };
    Some(match surface {
        Surface::Plane { frame } => {
            Net::line(u.map(|u| frame * Point::new(u, 0.0, 0.0))).extruded(frame * Vector::y(), v)
        }
        Surface::Cylinder { frame, radius } => taper(frame, *radius, 0.0),
        Surface::Cone { frame, radius, half_angle } => taper(frame, *radius, half_angle.tan()),
        Surface::Sphere { frame, radius } => tube(frame, 0.0, *radius),
        Surface::Torus { frame, major, minor } => tube(frame, *major, *minor),
        Surface::Revolution { profile, origin, axis } => Net::of(profile, v)?.revolved(*origin, axis.normalize()),
        Surface::Extrusion { profile, direction } => Net::of(profile, u)?.extruded(*direction, v),
        Surface::Nurbs(surface) => Ok(NurbsSurface::clone(surface)),
        _ => return None,
    })
}
