//! The limits past which a job is refused before any work is done. Each lies well above real use.
//!
//! A solid's *size* is the diagonal of its bounding box. STEP files have [limits of their own](crate::step::limits).

use std::f64::consts::{PI, TAU};

use crate::geometry::{Aabb, Pose};
use crate::trajectory::{State, even_steps};
use crate::{Error, InputError, Solid, Trajectory};

/// The largest job file, in bytes.
pub const JOB_BYTES: usize = 4 << 20;

/// The largest table of keyframes or joint values, in bytes.
pub const TABLE_BYTES: usize = 32 << 20;

/// The most steps in a job's motion.
pub const STEPS: usize = 100;

/// The most `[[body]]` tables in a job, and the most obstacles.
pub const BODIES: usize = 100;

/// The most solids in a scene, with each part of an assembly or a robot counted.
pub const PARTS: usize = 1000;

/// The largest NC program, in bytes.
pub const PROGRAM_BYTES: usize = 256 << 20;

/// The largest clearance, in mm.
pub const CLEARANCE: f64 = 1e5;

/// The most copies in a pattern.
pub const COPIES: usize = 1000;

/// The most whole turns that a solid may make.
pub const TURNS: f64 = crate::trajectory::MOST_TURNS;

/// The farthest that a solid may travel, in multiples of its size.
pub const TRAVEL: f64 = 1e5;

/// The most times that the velocity may swing to and fro or round, between the corners of a motion.
pub const SWINGS: f64 = 1e5;

/// The farthest that a solid may be from the origin, in mm.
pub const REACH: f64 = 1e9;

/// The finest tolerance, as a fraction of the solid's size.
pub const FINEST_TOLERANCE: f64 = 1e-9;

/// The finest tolerance, as a fraction of the solid's greatest distance from the origin.
pub const FINEST_TOLERANCE_AT_REACH: f64 = 1e-12;

/// The coarsest tolerance, in mm.
pub const COARSEST_TOLERANCE: f64 = 1e3;

/// The most triangles in a mesh, as estimated for a ball of the solid's size in the same motion.
pub const TRIANGLES: f64 = 2e7;

/// The most of a job's `tolerance` that is spent on joining dense poses and short lines into smooth passes. With the
/// default tolerance that covers the rounding of three coordinates to three decimals, which is up to 0.00087 mm.
pub const JOINING_SHARE: f64 = 0.9;

/// The most of a job's `mesh_tolerance` that is spent on the same.
pub const JOINING_SHARE_OF_MESH: f64 = 0.5;

/// The even steps that every motion is measured in. A prime, so that they do not beat with a whole number of turns.
pub(crate) const SAMPLES: usize = 509;

/// A bound on the speed of the points of a box.
pub(crate) fn speed(bounds: &Aabb, State { twist, .. }: &State) -> f64 {
    twist.velocity(bounds.center()).norm() + 0.5 * bounds.diagonal() * twist.angular.norm()
}

/// How large a sweep is, estimated from samples of its motion.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    size: f64,
    reach: f64,
    radians: f64,
    travel: f64,
    top_speed: f64,
    /// The integral of the acceleration.
    speed_change: f64,
    /// The integral of the acceleration's square root, which sets how many chords follow the motion.
    bending: f64,
}

impl Extent {
    pub fn of(solid: &Solid, motion: &dyn Trajectory) -> Result<Self, Error> {
        let bounds = solid.bounding_box().map_err(|error| InputError::new(format!("the solid is faulty: {error}")))?;
        Ok(Self::of_box(&bounds, motion))
    }

    pub fn of_box(bounds: &Aabb, motion: &dyn Trajectory) -> Self {
        let mut extent = Self { size: bounds.diagonal(), ..Self::default() };
        even_steps(motion, SAMPLES)
            .for_each(|[from, to]| extent.add(bounds, &motion.state(from.midpoint(to)), to - from));
        extent
    }

    fn add(&mut self, bounds: &Aabb, state: &State, duration: f64) {
        let (center, radius) = (bounds.center(), 0.5 * self.size);
        let (spin, velocity) = (state.twist.angular, state.twist.velocity(center));
        let acceleration = (state.twist_rate.velocity(center) + spin.cross(&velocity)).norm()
            + radius * (state.twist_rate.angular.norm() + spin.norm_squared());
        self.reach = self.reach.max((state.pose * center).coords.norm() + radius);
        self.radians += spin.norm() * duration;
        let speed = speed(bounds, state);
        self.travel += speed * duration;
        self.top_speed = self.top_speed.max(speed);
        self.speed_change += acceleration * duration;
        self.bending += acceleration.sqrt() * duration;
    }

    pub fn is_still(&self) -> bool {
        self.travel == 0.0
    }

    pub fn check_motion(&self) -> Result<(), InputError> {
        let Self { reach, radians, travel, speed_change, size, .. } = *self;
        let message = if !(travel + speed_change).is_finite() {
            "the motion is not finite at every time from 0 to 1".to_owned()
        } else if radians > TAU * TURNS * (1.0 + 1e-9) {
            format!("the motion makes {:.4e} turns, past the limit of {TURNS}; sweep it in parts", radians / TAU)
        } else if travel > TRAVEL * size {
            format!(
                "the motion is {travel:.3e} mm long, past the limit of {TRAVEL} times the solid's size; sweep it in parts"
            )
        } else if speed_change > 4.0 * SWINGS * self.top_speed {
            format!("the motion swings to and fro more than the limit of {SWINGS} times; check its frequencies")
        } else if reach > REACH {
            format!("the solid gets {reach:.3e} mm from the origin, past the limit of {REACH:e}; move it nearer")
        } else {
            return Ok(());
        };
        Err(InputError::new(message))
    }

    pub fn check_tolerance(&self, name: &str, tolerance: f64) -> Result<(), InputError> {
        let finest = (FINEST_TOLERANCE * self.size).max(FINEST_TOLERANCE_AT_REACH * self.reach);
        if (finest..=COARSEST_TOLERANCE).contains(&tolerance) {
            return Ok(());
        }
        Err(InputError::new(format!(
            "`{name}` is {tolerance:e}; for this solid and motion it must be from {:.1e} to {COARSEST_TOLERANCE} mm",
            1.05 * finest
        )))
    }

    /// That of the solid with a clearance all round.
    pub fn grown(&self, clearance: f64) -> Self {
        Self { size: self.size + 2.0 * clearance, reach: self.reach + clearance, ..*self }
    }

    /// That of a copy at `pose`.
    pub fn moved(&self, pose: &Pose) -> Self {
        Self { reach: self.reach + pose.translation.vector.norm(), ..*self }
    }

    pub fn check_mesh(&self, mesh_tolerance: f64) -> Result<(), InputError> {
        Self::check_meshes(&[*self], mesh_tolerance)
    }

    /// Checks some sweeps that make one mesh.
    pub fn check_meshes(all: &[Self], mesh_tolerance: f64) -> Result<(), InputError> {
        all.iter().try_for_each(|one| one.check_tolerance("mesh_tolerance", mesh_tolerance))?;
        // A chord of length c lies c² k / 8 from a curve that bends by k.
        let triangles = |one: &Self| {
            let around = PI * (one.size / (4.0 * mesh_tolerance)).sqrt();
            around * (0.5 * around + 2.0 * one.bending / (8.0 * mesh_tolerance).sqrt())
        };
        let triangles: f64 = all.iter().map(triangles).sum();
        if triangles <= TRIANGLES {
            return Ok(());
        }
        Err(InputError::new(format!(
            "a `mesh_tolerance` of {mesh_tolerance:e} could take {triangles:.1e} triangles, past the limit of \
             {TRIANGLES:e}; use {:.1e} or more",
            1.05 * mesh_tolerance * triangles / TRIANGLES
        )))
    }
}
