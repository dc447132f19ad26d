//! A pose with its velocity and acceleration, and how these compose.

use std::ops::{Add, Mul, Neg, Sub};

use nalgebra::{Matrix3, Quaternion, Rotation3};
use serde::{Deserialize, Serialize};

use crate::{Jet, Point, Pose, Rotation, Vector};

/// The velocity of a rigid body, in the body's own frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Twist {
    /// The angular velocity, in radians per unit of time.
    pub angular: Vector,
    /// The velocity of the body's origin.
    pub linear: Vector,
}

impl Twist {
    /// The velocity of the body point `point`, in the body's frame.
    #[inline]
    pub fn velocity(&self, point: Point) -> Vector {
        self.angular.cross(&point.coords) + self.linear
    }

    /// The same velocity field in the frame that `pose` maps into.
    #[inline]
    fn pushed(self, pose: &Pose) -> Self {
        let angular = pose.rotation * self.angular;
        Self { angular, linear: pose.rotation * self.linear + pose.translation.vector.cross(&angular) }
    }

    /// The same velocity field in the frame that `pose` maps from.
    #[inline]
    fn pulled(self, pose: &Pose) -> Self {
        let back = pose.rotation.inverse();
        Self { angular: back * self.angular, linear: back * self.velocity(pose.translation.vector.into()) }
    }

    /// The Lie bracket.
    #[inline]
    fn bracket(self, other: Self) -> Self {
        Self {
            angular: self.angular.cross(&other.angular),
            linear: self.angular.cross(&other.linear) + self.linear.cross(&other.angular),
        }
    }
}

impl Add for Twist {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { angular: self.angular + other.angular, linear: self.linear + other.linear }
    }
}

impl Sub for Twist {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { angular: self.angular - other.angular, linear: self.linear - other.linear }
    }
}

impl Mul<f64> for Twist {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { angular: self.angular * factor, linear: self.linear * factor }
    }
}

impl Neg for Twist {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self * -1.0
    }
}

/// Where a body is at one time, and how it is moving.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    /// Maps the body's frame to the world.
    pub pose: Pose,
    /// The velocity, in the body's frame.
    pub twist: Twist,
    /// The derivative of `twist` in time.
    pub twist_rate: Twist,
}

impl State {
    /// A body that stands still.
    pub fn at_rest(pose: Pose) -> Self {
        Self { pose, twist: Twist::default(), twist_rate: Twist::default() }
    }

    /// This motion, carried along by `outer`: the pose is `outer.pose * self.pose`.
    #[must_use]
    pub fn then(&self, outer: &State) -> State {
        let carried = outer.twist.pulled(&self.pose);
        State {
            pose: outer.pose * self.pose,
            twist: self.twist + carried,
            twist_rate: self.twist_rate + outer.twist_rate.pulled(&self.pose) - self.twist.bracket(carried),
        }
    }

    /// The motion of the world as the body sees it.
    #[must_use]
    pub fn inverse(&self) -> State {
        State {
            pose: self.pose.inverse(),
            twist: -self.twist.pushed(&self.pose),
            twist_rate: -self.twist_rate.pushed(&self.pose),
        }
    }

    /// The same state in another time, given this state's own time as a function of that one.
    #[must_use]
    pub(crate) fn retimed(&self, time: Jet) -> State {
        State {
            pose: self.pose,
            twist: self.twist * time.d1,
            twist_rate: self.twist_rate * (time.d1 * time.d1) + self.twist * time.d2,
        }
    }

    /// Follows this motion by a [`translation`](Self::translation): `then`, for less.
    #[inline]
    pub(crate) fn translate(&mut self, shift: Jet<Vector>) {
        let back = self.pose.rotation.inverse();
        let velocity = back * shift.d1;
        self.pose.translation.vector += shift.value;
        self.twist.linear += velocity;
        self.twist_rate.linear += back * shift.d2 - self.twist.angular.cross(&velocity);
    }

    /// Follows this motion by a [`rotation`](Self::rotation): `then`, for less.
    #[inline]
    pub(crate) fn rotate(&mut self, axis: Vector, center: Vector, radians: Jet) {
        let State { pose, twist, .. } = State::rotation(axis, center, Jet::new(radians.value, 1.0, 0.0));
        let unit = twist.pulled(&self.pose);
        self.pose = pose * self.pose;
        self.twist_rate = self.twist_rate + unit * radians.d2 - self.twist.bracket(unit) * radians.d1;
        self.twist = self.twist + unit * radians.d1;
    }

    #[inline]
    pub(crate) fn translation(shift: Jet<Vector>) -> State {
        let along = |linear| Twist { angular: Vector::zeros(), linear };
        State { pose: shift.value.into(), twist: along(shift.d1), twist_rate: along(shift.d2) }
    }

    pub(crate) fn turned(rotation: Rotation) -> State {
        State::at_rest(Pose::from_parts(Default::default(), rotation))
    }

    /// A rotation by `radians` about the line through `center` along the unit vector `axis`.
    #[inline]
    pub(crate) fn rotation(axis: Vector, center: Vector, radians: Jet) -> State {
        let (sin, cos) = (0.5 * radians.value).sin_cos();
        let rotation = Rotation::new_unchecked(Quaternion::from_parts(cos, axis * sin));
        let unit = Twist { angular: axis, linear: center.cross(&axis) };
        State {
            pose: Pose::from_parts((center - rotation * center).into(), rotation),
            twist: unit * radians.d1,
            twist_rate: unit * radians.d2,
        }
    }

    /// The rotation that takes the x and z axes to two perpendicular unit vectors.
    pub(crate) fn frame(x: Jet<Vector>, z: Jet<Vector>) -> State {
        let y = z.cross(x);
        let spin = |a: Jet<Vector>, b: Jet<Vector>| (a.d1.dot(&b.value), a.d2.dot(&b.value) + a.d1.dot(&b.d1));
        let [about_x, about_y, about_z] = [spin(y, z), spin(z, x), spin(x, y)];
        let matrix = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[x.value, y.value, z.value]));
        let mut state = State::turned(Rotation::from_rotation_matrix(&matrix));
        state.twist.angular = Vector::new(about_x.0, about_y.0, about_z.0);
        state.twist_rate.angular = Vector::new(about_x.1, about_y.1, about_z.1);
        state
    }
}

/// The axis of a rotation times its angle, which is at most half a turn. Exact also for tiny angles.
pub(crate) fn rotation_vector(rotation: Rotation) -> Vector {
    let (sine, cosine) = (rotation.imag().norm(), rotation.w);
    if sine == 0.0 {
        Vector::zeros()
    } else {
        rotation.imag() * (2.0 * sine.atan2(cosine.abs()) / sine).copysign(cosine)
    }
}
