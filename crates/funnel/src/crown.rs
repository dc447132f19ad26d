//! Contact on a torus or a cylinder that moves in a plane with its spine.
//!
//! Its *crowns* are the two circles or lines on which its normal is that of the plane. They are in contact all along, and
//! `f` is the product of two factors: one that is zero on the crowns, and the contact function of the *wall* that stands
//! on the spine, upright on the plane. A face that ends at a crown, as a fillet does, needs only the second. With both,
//! solvers would stray onto the wrong branch where the two cross.

use sweepkit_brep::{BrepError, FaceId, Solid};
use sweepkit_geometry::{Local, Point, Pose, Surface, Vector};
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

/// For each face its wall in each pass, or no list if it never has one.
#[derive(Debug, Default)]
pub(crate) struct Walls(Vec<Vec<Option<Wall>>>);

impl Walls {
    /// `sliding` gives the greatest value of `f` that counts as zero in a pass.
    pub fn new(solid: &Solid, passes: &[Pass], sliding: impl Fn(usize) -> f64) -> Result<Self, BrepError> {
        let (mesh, _) = solid.sketch()?;
        let twists = std::cell::LazyCell::new(|| Vec::from_iter(passes.iter().map(twists)));
        let of_face = |face: FaceId| {
            let nodes = || mesh.faces[face.0].nodes.iter().map(|node| (mesh.points[node.point as usize], node.normal));
            let faces_along = |wall: &Wall| nodes().all(|(point, normal)| wall.normal(point).dot(&normal) > -1e-6);
            let walls = match solid[face].surface {
                Surface::Torus { frame, major, .. } => {
                    let (origin, axis) = (frame * Point::origin(), frame * Vector::z());
                    let wall =
                        [1.0, -1.0].map(|outward| Wall::Round { origin, axis, outward }).into_iter().find(faces_along);
                    Vec::from_iter(
                        (0..passes.len())
                            .map(|pass| wall.filter(|_| tilt(&frame, major, &twists[pass]) <= sliding(pass))),
                    )
                }
                Surface::Cylinder { frame, .. } => {
                    let heights = || nodes().map(|(point, _)| frame.inverse_transform_point(&point).z);
                    let spine = [heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max)];
                    let in_pass = |pass: usize| {
                        // In a straight pass the second factor is never zero.
                        (!passes[pass].is_straight()).then_some(())?;
                        let across = heading(&frame, spine, &twists[pass], sliding(pass))?;
                        [across, -across].map(Wall::Flat).into_iter().find(faces_along)
                    };
                    Vec::from_iter((0..passes.len()).map(in_pass))
                }
                _ => Vec::new(),
            };
            if walls.iter().any(Option::is_some) { walls } else { Vec::new() }
        };
        Ok(Self((0..solid.faces().len()).map(FaceId).map(of_face).collect()))
    }

    /// The wall that stands in for a face in a pass, if one does.
    #[inline(always)]
    pub fn of(&self, face: FaceId, pass: usize) -> Option<&Wall> {
        self.0[face.0].get(pass)?.as_ref()
    }
}

impl Wall {
    fn normal(&self, point: Point) -> Vector {
        self.at(point).map_or_else(Vector::zeros, |local| local.normal)
    }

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

/// The one direction in which the `spine` of a cylinder, given by two heights, moves across itself.
fn heading(frame: &Pose, spine: [f64; 2], twists: &[Twist], sliding: f64) -> Option<Vector> {
    let (axis, ends) = (frame * Vector::z(), spine.map(|height| frame * Point::new(0.0, 0.0, height)));
    let ups = || twists.iter().flat_map(|twist| ends.map(|end| axis.cross(&twist.velocity(end))));
    let up = ups().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?.try_normalize(sliding)?;
    ups().all(|other| other.cross(&up).norm() <= sliding).then(|| up.cross(&axis))
}
