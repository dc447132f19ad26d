//! Sweeps a capsule, says what made each face of the result, and writes `capsule.step` and `capsule.html`.

use std::fs;

use sweepkit::brep::FaceId;
use sweepkit::{Motion, shapes, sweep};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let capsule = shapes::capsule(8.0, 40.0)?;
    let turn = Motion::new().rotate([1.0, 0.0, 0.0], [0.0; 3], "90 * t")?;
    let result = sweep(&capsule, turn.translate(["100 * t", "8 * sin(2 * pi * t)", "0"])?, 1e-3)?;
    println!("volume {:.3} mm³", result.report()?.volume);

    let solid = result.solid();
    for (index, face) in solid.faces().iter().enumerate() {
        println!("face {index} ({}) comes from {:?}", face.surface.kind(), result.swept().face_sources(FaceId(index)));
        let Some(coedge) = face.coedges().next() else { continue };
        let edge = &solid[coedge.edge];
        let point = edge.curve.point(edge.parameter(0.5))?;
        let origin = result.swept().origin(FaceId(index), point)?;
        println!("  {point:.2} is touched at t = {:.3} by the capsule's {:.2}", origin.time, origin.point);
    }

    fs::write("capsule.step", result.to_step("capsule")?)?;
    fs::write("capsule.html", result.to_html("capsule")?)?;
    Ok(())
}
