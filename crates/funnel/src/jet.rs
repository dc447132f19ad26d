//! A point of a sheet with its derivatives, which is what every solver steps from.

use nalgebra::Matrix3;
use sweepkit_geometry::{Point, Vector};
use sweepkit_trajectory::State;

use crate::Site;

/// A point at or near a sheet, with derivatives by three unknowns: two along the solid, then progress.
///
/// The sheet is where `residual` is zero, so a step along it is orthogonal to `gradient`.
#[derive(Clone, Debug)]
pub struct SheetJet {
    /// The point in the world.
    pub point: Point,
    /// The point of the solid that is there.
    pub body: Point,
    /// Its parameters and normal.
    pub site: Site,
    /// The derivatives of `point`, as columns.
    pub d_point: Matrix3<f64>,
    /// The derivatives of the normal, as columns.
    pub d_normal: Matrix3<f64>,
    /// The derivatives of the sheet's equation.
    pub gradient: Vector,
    pub(crate) residual: f64,
    pub(crate) d_body: Matrix3<f64>,
    /// The derivative of an edge's parameter by arc length.
    pub(crate) d_along: f64,
    /// Whether the unknowns are those of a cone near its apex.
    pub(crate) at_tip: bool,
    pub(crate) state: State,
}

impl SheetJet {
    /// The derivative of the normal by position along the sheet, or zero at a cusp, where there is none.
    pub fn shape(&self) -> Matrix3<f64> {
        let [a, b] = tangents(self.gradient.normalize());
        let moves = Matrix3::from_columns(&[self.d_point * a, self.d_point * b, self.site.normal]);
        let turns = Matrix3::from_columns(&[self.d_normal * a, self.d_normal * b, Vector::zeros()]);
        let shape = moves.try_inverse().map(|inverse| turns * inverse);
        shape.filter(|shape| shape.norm().is_finite()).unwrap_or_default()
    }

    /// The radius of the solid's face, taken as a tube. It is negative if the face is concave.
    pub(crate) fn tube_radius(&self) -> Option<f64> {
        let bend = |axis: usize| self.d_normal.column(axis).dot(&self.d_point.column(axis));
        (!self.at_tip).then(|| (bend(0) + bend(1)).signum() / self.d_normal.columns(0, 2).norm())
    }

    /// The velocity in the world of a point of the solid, per unit of progress.
    pub fn velocity_of(&self, body: Point) -> Vector {
        self.state.pose * self.state.twist.velocity(body)
    }

    /// How the point of the solid moves under a step in the three unknowns.
    pub fn body_step(&self, step: Vector) -> Vector {
        self.d_body * step
    }

    /// The normal in the solid's frame.
    pub fn body_normal(&self) -> Vector {
        self.state.pose.inverse_transform_vector(&self.site.normal)
    }
}

/// Two unit vectors that make a right-handed frame with the unit vector `normal`.
#[inline]
pub(crate) fn tangents(normal: Vector) -> [Vector; 2] {
    // Frisvad's frame, with the sign that keeps it exact (Duff and others, 2017). It takes no square root.
    let sign = 1.0_f64.copysign(normal.z);
    let (x, y) = (normal.x, normal.y);
    let scale = -(sign + normal.z).recip();
    let mixed = x * y * scale;
    [Vector::new(1.0 + sign * x * x * scale, sign * mixed, -sign * x), Vector::new(mixed, sign + y * y * scale, -y)]
}
