//! What STEP costs, as a multiple of the mesh alone.

use std::path::PathBuf;

use crate::timing::{Timing, geometric_mean};
use crate::{Outcome, tools};

#[derive(clap::Args)]
pub struct LiftsArguments {
    /// The job files
    #[arg(required = true)]
    jobs: Vec<PathBuf>,
    #[command(flatten)]
    timing: Timing,
}

pub fn run(arguments: &LiftsArguments) -> Outcome {
    let (stopwatch, folder) = (arguments.timing.stopwatch()?, tools::workshop("lifts")?);
    let mut ratios = Vec::new();
    for job in &arguments.jobs {
        let mesh = stopwatch.seconds(job, &folder.join("result.stl"))?;
        let exact = stopwatch.seconds(job, &folder.join("result.step"))?;
        println!("STL {mesh:7.3} s  STEP {exact:7.3} s  ratio {:5.1}  {}", exact / mesh, job.display());
        ratios.push(exact / mesh);
    }
    println!("STEP over STL: geometric mean {:.2}", geometric_mean(&ratios));
    Ok(())
}
