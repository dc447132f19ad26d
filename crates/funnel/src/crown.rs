//! Contact on a torus that moves in its own plane.
//!
//! The *crowns* of a torus are the two circles on which its normal is its axis. In such a motion they are in contact
//! all round, and `f` is the product of two factors: one that is zero on the crowns, and the contact function of the
//! cylinder about the same axis. A face that ends at a crown, as the fillet of a cutter does, needs only the second.
//! With both, solvers would stray onto the wrong branch where the two cross.

use sweepkit_brep::{BrepError, FaceId, Solid};
use sweepkit_geometry::{Local, Point, Pose, Surface, Vector};

use crate::Pass;

/// A face on a torus that lies all outside its crowns, or all inside.
#[derive(Debug)]
pub(crate) struct Crowned {
    frame: Pose,
    /// 1 if its normal points away from the axis, and −1 if towards it.
    outward: f64,
    /// For each pass, whether the torus stays in its plane.
    level: Vec<bool>,
}

impl Crowned {
    /// For each face, what it is. `sliding` gives the greatest value of `f` that counts as zero in a pass.
    pub fn all(solid: &Solid, passes: &[Pass], sliding: impl Fn(usize) -> f64) -> Result<Vec<Option<Self>>, BrepError> {
        let (mesh, _) = solid.sketch()?;
        let of = |face: FaceId| {
            let Surface::Torus { frame, major, .. } = solid[face].surface else { return None };
            let leans = mesh.faces[face.0]
                .nodes
                .iter()
                .map(|node| radial(&frame, mesh.points[node.point as usize]).normalize().dot(&node.normal));
            let outward = [1.0, -1.0].into_iter().find(|sign| leans.clone().all(|lean| lean * sign > -1e-6))?;
            let level: Vec<bool> =
                passes.iter().enumerate().map(|(index, pass)| tilt(&frame, major, pass) <= sliding(index)).collect();
            level.contains(&true).then_some(Self { frame, outward, level })
        };
        Ok((0..solid.faces().len()).map(FaceId).map(of).collect())
    }

    /// The cylinder that stands in for the face at a point, if one does in this pass.
    pub fn cylinder(&self, pass: usize, point: Point) -> Option<Local> {
        let (out, distance) =
            self.level[pass].then(|| nalgebra::Unit::try_new_and_get(radial(&self.frame, point), 0.0))??;
        let around = (self.frame * Vector::z()).cross(&out);
        Some(Local {
            point,
            normal: *out * self.outward,
            shape: around * around.transpose() * (self.outward / distance),
        })
    }
}

/// The way from the axis to a point.
fn radial(frame: &Pose, point: Point) -> Vector {
    let (offset, axis) = (point - frame * Point::origin(), frame * Vector::z());
    offset - axis * axis.dot(&offset)
}

/// The greatest speed along the axis that a crown has in a pass, by samples.
pub(crate) fn tilt(frame: &Pose, major: f64, pass: &Pass) -> f64 {
    let (axis, center) = (frame * Vector::z(), frame * Point::origin());
    let levels = pass.levels(0.1);
    let between = levels.windows(2).map(|pair| 0.38 * pair[0] + 0.62 * pair[1]);
    let twists = between.chain(levels.iter().copied()).map(|progress| pass.state(progress).twist);
    twists
        .map(|twist| twist.velocity(center).dot(&axis).abs() + twist.angular.cross(&axis).norm() * major)
        .fold(0.0, f64::max)
}
