//! One joint, checked and in millimetres.

use nalgebra::UnitQuaternion;
use sweepkit_geometry::{Pose, Vector};
use sweepkit_trajectory::Twist;
use urdf_rs::JointType;

use crate::{LARGEST, METRE};

/// A value is far past a limit if it is past it by this share of the range, and by [`Freedom::least_excess`].
const FAR_SHARE: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub name: String,
    /// The index of the link above.
    pub parent: usize,
    /// The link below in the frame of the link above, when the value is zero.
    pub origin: Pose,
    /// None if no single value moves it.
    pub freedom: Option<Freedom>,
    pub limits: Option<[f64; 2]>,
    pub mimic: Option<Mimic>,
}

/// How a joint moves, with its unit axis.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Freedom {
    /// By radians.
    Turn(Vector),
    /// By metres.
    Slide(Vector),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mimic {
    /// The index of the joint that leads.
    pub leader: usize,
    pub multiplier: f64,
    pub offset: f64,
}

impl Joint {
    pub fn new(joint: &urdf_rs::Joint, parent: usize, leader: Option<usize>) -> Result<Joint, String> {
        let axis = || {
            let axis = Vector::from(joint.axis.xyz.0).normalize();
            if (axis.norm() - 1.0).abs() < 0.5 { Ok(axis) } else { Err("its axis has no direction".to_owned()) }
        };
        let freedom = match joint.joint_type {
            JointType::Revolute | JointType::Continuous => Some(Freedom::Turn(axis()?)),
            JointType::Prismatic => Some(Freedom::Slide(axis()?)),
            JointType::Fixed | JointType::Floating | JointType::Planar | JointType::Spherical => None,
        };
        // Exporters write two zeros where no limit was given.
        let is_limited = joint.joint_type != JointType::Continuous && joint.limit.lower < joint.limit.upper;
        let mimic = joint.mimic.as_ref().zip(leader).map(|(mimic, leader)| Mimic {
            leader,
            multiplier: mimic.multiplier.unwrap_or(1.0),
            offset: mimic.offset.unwrap_or(0.0),
        });
        let limits = is_limited.then_some([joint.limit.lower, joint.limit.upper]);
        Ok(Joint { name: joint.name.clone(), parent, origin: pose(&joint.origin)?, freedom, limits, mimic })
    }

    /// Refuses a value that is far past a limit.
    pub fn check(&self, value: f64) -> Result<(), String> {
        let name = &self.name;
        let (Some(freedom), Some([lower, upper])) = (self.freedom, self.limits) else { return Ok(()) };
        if (lower - value).max(value - upper) <= (FAR_SHARE * (upper - lower)).max(freedom.least_excess()) {
            return Ok(());
        }
        let (unit, other, short) = match freedom {
            Freedom::Turn(_) => ("radians", "degrees", "deg"),
            Freedom::Slide(_) => ("metres", "millimetres", "mm"),
        };
        Err(format!(
            "`{name}` is at {value} {unit}, far past its limits of {lower} to {upper}; if the values are {other}, \
             head the column `{name} ({short})`"
        ))
    }
}

impl Freedom {
    fn least_excess(self) -> f64 {
        match self {
            Freedom::Turn(_) => 0.1,
            Freedom::Slide(_) => 0.01,
        }
    }

    pub fn pose(self, value: f64) -> Pose {
        match self {
            Freedom::Turn(axis) => {
                let (sin, cos) = (0.5 * value).sin_cos();
                let rotation = UnitQuaternion::new_unchecked(nalgebra::Quaternion::from_parts(cos, axis * sin));
                Pose::from_parts(Default::default(), rotation)
            }
            Freedom::Slide(axis) => (axis * value * METRE).into(),
        }
    }

    pub fn twist(self, rate: f64) -> Twist {
        match self {
            Freedom::Turn(axis) => Twist { angular: axis * rate, linear: Vector::zeros() },
            Freedom::Slide(axis) => Twist { angular: Vector::zeros(), linear: axis * rate * METRE },
        }
    }
}

/// An `<origin>`.
pub(crate) fn pose(origin: &urdf_rs::Pose) -> Result<Pose, String> {
    if !origin.xyz.iter().chain(&origin.rpy.0).all(|value| value.abs() <= LARGEST) {
        return Err(format!("the numbers of an origin must be at most {LARGEST}"));
    }
    let [roll, pitch, yaw] = origin.rpy.0;
    let rotation = UnitQuaternion::from_euler_angles(roll, pitch, yaw);
    Ok(Pose::from_parts((Vector::from(origin.xyz.0) * METRE).into(), rotation))
}
