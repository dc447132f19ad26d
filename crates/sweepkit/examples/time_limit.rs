//! Follows the stages of a sweep, and gives up on it after ten seconds.

use std::thread;
use std::time::Duration;

use sweepkit::{Motion, Watch, shapes, sweep_watched};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let watch = Watch::new(|stage| println!("{stage:?}"));
    let timer = watch.clone();
    thread::spawn(move || {
        thread::sleep(Duration::from_secs(10));
        timer.cancel();
    });

    let coil = Motion::new().translate(["25 * cos(5 * pi * t)", "25 * sin(5 * pi * t)", "35 * t"])?;
    match sweep_watched(&shapes::sphere(10.0)?, coil, 1e-3, &watch) {
        Ok(spring) => println!("volume {:.3} mm³", spring.report()?.volume),
        Err(error) if error.is_cancelled() => println!("out of time"),
        Err(error) => return Err(error.into()),
    }
    Ok(())
}
