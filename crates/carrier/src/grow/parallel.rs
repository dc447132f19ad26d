//! The surfaces that lie at one distance from a face, an edge or a vertex.

use sweepkit_brep::Face;
use sweepkit_geometry::{Curve, Point, Pose, Surface, Vector, frame_from_axes, perpendicular};

/// A parallel surface, and how points are carried onto it.
#[derive(Clone, Debug)]
pub struct Parallel {
    /// None if a hollow closes before the distance is reached.
    pub surface: Option<Surface>,
    /// How far points are carried: the distance, or the radius of that hollow.
    depth: f64,
}

impl Parallel {
    /// That of a face. A radius under `least` is none.
    pub fn of_face(face: &Face, distance: f64, least: f64) -> Self {
        let along = if face.reversed { -distance } else { distance };
        let round = |radius: f64, surface: Surface| {
            if radius + along > least { Self::at(surface, distance) } else { Self { surface: None, depth: radius } }
        };
        match face.surface {
            Surface::Plane { frame } => {
                Self::at(Surface::Plane { frame: frame * Pose::translation(0.0, 0.0, along) }, distance)
            }
            Surface::Cylinder { frame, radius } => round(radius, Surface::Cylinder { frame, radius: radius + along }),
            Surface::Sphere { frame, radius } => round(radius, Surface::Sphere { frame, radius: radius + along }),
            Surface::Torus { frame, major, minor } => {
                round(minor, Surface::Torus { frame, major, minor: minor + along })
            }
            Surface::Cone { frame, radius, half_angle } => {
                let frame = frame * Pose::translation(0.0, 0.0, -along / half_angle.sin());
                Self::at(Surface::Cone { frame, radius, half_angle }, distance)
            }
            ref base => Self::at(Surface::Offset { base: base.clone().into(), distance: along }, distance),
        }
    }

    /// That of an edge, if it is a line or a circle.
    pub fn of_edge(curve: &Curve, distance: f64) -> Option<Self> {
        let surface = match *curve {
            Curve::Line { origin, direction } => {
                Surface::Cylinder { frame: frame_from_axes(origin, direction, Vector::x()), radius: distance }
            }
            Curve::Circle { frame, radius } => Surface::Torus { frame, major: radius, minor: distance },
            _ => return None,
        };
        Some(Self::at(surface, distance))
    }

    /// That of a vertex. Its poles and its seam lie away from the `middle` direction.
    pub fn of_vertex(point: Point, middle: Vector, distance: f64) -> Self {
        let frame = frame_from_axes(point, perpendicular(&middle), -middle);
        Self::at(Surface::Sphere { frame, radius: distance }, distance)
    }

    fn at(surface: Surface, depth: f64) -> Self {
        Self { surface: Some(surface), depth }
    }

    /// Where a point is carried along a normal, and whether it was stopped on the way.
    ///
    /// Past the middle of a hollow the surface would be inside out, and take away what the other side has added. A
    /// point that would pass an axis goes to the pole instead.
    pub fn carry(&self, point: Point, normal: Vector) -> (Point, bool) {
        let carried = point + normal * self.depth;
        let (frame, pole) = match self.surface {
            Some(Surface::Cone { frame, radius, half_angle }) => (frame, -radius / half_angle.tan()),
            Some(Surface::Torus { frame, major, minor }) if minor > major.abs() => {
                (frame, (minor * minor - major * major).sqrt().copysign(frame.inverse_transform_point(&carried).z))
            }
            _ => return (carried, self.surface.is_none()),
        };
        let [from, to] = [point, carried].map(|at| frame.inverse_transform_point(&at).coords);
        let passes = match self.surface {
            Some(Surface::Cone { half_angle, .. }) => (to.z - pole) * half_angle < 0.0,
            _ => from.xy().dot(&to.xy()) < 0.0,
        };
        if passes { (frame * Point::new(0.0, 0.0, pole), true) } else { (carried, false) }
    }
}
