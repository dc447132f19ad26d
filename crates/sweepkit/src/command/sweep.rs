//! `sweepkit sweep`.

use std::path::PathBuf;

use crate::{Error, Job};

use crate::command::run::{self, OutputArguments, Scope, Verdict};

pub const EXAMPLE: &str = r#"A job file, in which the time t runs from 0 to 1 and lengths are in mm:

  [solid]
  file = "part.step"

  [[motion]]
  rotate = { axis = [0, 0, 1], degrees = "90 * t" }

  [[motion]]
  translate = ["100 * t", 0, 0]"#;

#[derive(clap::Args)]
pub struct SweepArguments {
    /// The job file (TOML)
    job: PathBuf,
    #[command(flatten)]
    outputs: OutputArguments,
    /// Find only how near the bodies come to the obstacles, which needs no sweep
    #[arg(long, conflicts_with = "outputs")]
    obstacles_only: bool,
    /// Write the whole envelope, with the parts inside the volume left in. For meshes only
    #[arg(long, requires = "outputs", conflicts_with_all = ["report", "fail_on_fault", "obstacles_only"])]
    untrimmed: bool,
}

pub fn run(arguments: &SweepArguments) -> Result<Verdict, Error> {
    let scope = match (arguments.untrimmed, arguments.obstacles_only) {
        (true, _) => Scope::Untrimmed,
        (_, true) => Scope::Obstacles,
        _ => Scope::Whole,
    };
    run::run(|| Job::load(&arguments.job), &arguments.job, &arguments.outputs, scope)
}
