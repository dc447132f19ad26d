//! Sweeps a ball along a motion that is written in Rust, and compares the volume with that of a tube.

use std::f64::consts::PI;

use sweepkit::geometry::{Pose, Vector};
use sweepkit::trajectory::{State, Twist};
use sweepkit::{Trajectory, shapes, sweep};

/// A body that hangs along the catenary z = a cosh(x / a), from x = -a to a, and does not turn.
struct Catenary {
    a: f64,
}

impl Trajectory for Catenary {
    fn state(&self, t: f64) -> State {
        let (a, s) = (self.a, 2.0 * t - 1.0);
        // Twists are in the body's frame, whose axes here stay those of the world.
        let sliding = |linear| Twist { angular: Vector::zeros(), linear };
        State {
            pose: Pose::translation(a * s, 0.0, a * s.cosh()),
            twist: sliding(2.0 * a * Vector::new(1.0, 0.0, s.sinh())),
            twist_rate: sliding(4.0 * a * Vector::new(0.0, 0.0, s.cosh())),
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (radius, a) = (5.0, 40.0);
    let volume = sweep(&shapes::sphere(radius)?, Catenary { a }, 1e-3)?.report()?.volume;
    let length = 2.0 * a * 1_f64.sinh();
    let tube = PI * radius * radius * (length + 4.0 / 3.0 * radius);
    println!("volume {volume:.4} mm³; a tube with round ends has {tube:.4} mm³");
    Ok(())
}
