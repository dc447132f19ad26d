//! Contact on a torus or a cylinder that moves in a plane with its spine.
//!
//! Its *crowns* are the two circles or lines on which its normal is that of the plane. They are in contact all along, and
//! `f` is the product of two factors: one that is zero on the crowns, and the contact function of the *wall* that stands
//! on the spine, upright on the plane. A face that ends at a crown, as a fillet does, needs only the second. With both,
//! solvers would stray onto the wrong branch where the two cross.

use std::cell::LazyCell;

use sweepkit_brep::{BrepError, FaceId, Solid};
use sweepkit_geometry::{Aabb, Local, Point, Pose, Surface, Vector};
use sweepkit_trajectory::Twist;

use crate::Pass;

/// The wall of a face that lies all to one side of its crowns.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wall {
    /// The cylinder about an axis. Its normal points away from that if `outward` is 1, and towards it if −1.
    Round { origin: Point, axis: Vector, outward: f64 },
    /// The plane with this normal.
    Flat(Vector),
}

/// For each face its wall in each pass, up to the last in which it has one.
#[derive(Debug, Default)]
pub(crate) struct Walls(Vec<Vec<Option<Wall>>>);

impl Walls {
    /// `sliding` gives the greatest value of `f` that counts as zero in a pass.
    pub fn new(solid: &Solid, passes: &[Pass], sliding: impl Fn(usize) -> f64) -> Result<Self, BrepError> {
        let (mesh, _) = solid.sketch()?;
        let nodes =
            |face: usize| mesh.faces[face].nodes.iter().map(|node| (mesh.points[node.point as usize], node.normal));
        let mut walls = vec![Vec::new(); solid.faces().len()];
        for (index, pass) in passes.iter().enumerate() {
            let twists = LazyCell::new(|| twists(pass));
            for (face, own) in solid.faces().iter().enumerate() {
                let either = match own.surface {
                    Surface::Torus { frame, major, .. } => of_torus(&frame, major, &twists, sliding(index)),
                    // In a straight pass the second factor is never zero.
                    Surface::Cylinder { frame, .. } if !pass.is_straight() => {
                        of_cylinder(&frame, nodes(face).map(|node| node.0), &twists, sliding(index))
                    }
                    _ => None,
                };
                let faces_along = |wall: &Wall| {
                    nodes(face).all(|(point, normal)| wall.at(point).is_none_or(|at| at.normal.dot(&normal) > -1e-6))
                };
                if let Some(wall) = either.into_iter().flatten().find(faces_along) {
                    walls[face].resize(index, None);
                    walls[face].push(Some(wall));
                }
            }
        }
        Ok(Self(walls))
    }

    /// The wall that stands in for a face in a pass, if one does.
    #[inline(always)]
    pub fn of(&self, face: FaceId, pass: usize) -> Option<&Wall> {
        self.0[face.0].get(pass)?.as_ref()
    }
}

impl Wall {
    /// The parallel wall through a point.
    pub fn at(&self, point: Point) -> Option<Local> {
        Some(match *self {
            Self::Round { origin, axis, outward } => {
                let offset = point - origin;
                let (out, distance) = nalgebra::Unit::try_new_and_get(offset - axis * axis.dot(&offset), 0.0)?;
                let around = axis.cross(&out);
                Local { point, normal: *out * outward, shape: around * around.transpose() * (outward / distance) }
            }
            Self::Flat(normal) => Local { point, normal, shape: Default::default() },
        })
    }
}

/// Samples of the twist in a pass.
pub(crate) fn twists(pass: &Pass) -> Vec<Twist> {
    let levels = pass.levels(0.1);
    let between = levels.windows(2).map(|pair| 0.38 * pair[0] + 0.62 * pair[1]);
    between.chain(levels.iter().copied()).map(|progress| pass.state(progress).twist).collect()
}

/// The greatest speed along the axis that a crown of a torus has. The major radius of a lemon is negative.
pub(crate) fn tilt(frame: &Pose, major: f64, twists: &[Twist]) -> f64 {
    let (axis, center) = (frame * Vector::z(), frame * Point::origin());
    let speed =
        |twist: &Twist| twist.velocity(center).dot(&axis).abs() + twist.angular.cross(&axis).norm() * major.abs();
    twists.iter().map(speed).fold(0.0, f64::max)
}

/// The wall of a torus, facing either way, if the torus stays in its plane.
fn of_torus(frame: &Pose, major: f64, twists: &[Twist], sliding: f64) -> Option<[Wall; 2]> {
    let (origin, axis) = (frame * Point::origin(), frame * Vector::z());
    (tilt(frame, major, twists) <= sliding).then(|| [1.0, -1.0].map(|outward| Wall::Round { origin, axis, outward }))
}

/// The same of a cylinder with these `points`, if its spine moves across itself in just one direction.
fn of_cylinder(frame: &Pose, points: impl Iterator<Item = Point>, twists: &[Twist], sliding: f64) -> Option<[Wall; 2]> {
    let extent = Aabb::of(points.map(|point| frame.inverse_transform_point(&point)));
    let (axis, ends) = (frame * Vector::z(), [extent.min, extent.max].map(|end| frame * Point::new(0.0, 0.0, end.z)));
    let ups = || twists.iter().flat_map(|twist| ends.map(|end| axis.cross(&twist.velocity(end))));
    let up = ups().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?.try_normalize(sliding)?;
    ups().all(|other| other.cross(&up).norm() <= sliding).then(|| [up.cross(&axis), axis.cross(&up)].map(Wall::Flat))
}
