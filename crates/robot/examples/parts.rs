//! Prints where the parts of a robot are at five times: `cargo run --example parts -- robot.urdf joints.csv`.

use std::error::Error;

use sweepkit_robot::{LinkGeometry, Robot};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, urdf, csv] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("name a URDF file and a CSV file".into());
    };
    let motion = Robot::open(urdf.as_ref())?.play(&std::fs::read(csv)?)?;
    for part in motion.parts(LinkGeometry::Collision)? {
        for t in [0.0, 0.25, 0.5, 0.75, 1.0] {
            let pose = part.motion.pose(t) * part.pose;
            let (place, turn) = (pose.translation.vector, pose.rotation.coords);
            println!("{} at {:.6}: {place:.9?}, turned by {turn:.12?}", part.link, motion.time(t));
        }
    }
    Ok(())
}
