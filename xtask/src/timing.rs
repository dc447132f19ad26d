//! Times the command as a whole process.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::{Outcome, root, tools};

/// Which command is timed, and how often.
#[derive(clap::Args)]
pub struct Timing {
    /// The sweepkit command to time [default: a release build]
    #[arg(long)]
    binary: Option<PathBuf>,
    /// How many times it is run, of which the median counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
}

pub struct Stopwatch {
    binary: PathBuf,
    runs: usize,
}

impl Timing {
    /// Builds the command, unless one was given.
    pub fn stopwatch(&self) -> Outcome<Stopwatch> {
        if self.binary.is_none() {
            tools::run(tools::cargo().args(["build", "--release", "--package", "sweepkit", "--target-dir", "target"]))?;
        }
        let binary = self.binary.clone().unwrap_or_else(|| root().join("target/release/sweepkit"));
        Ok(Stopwatch { binary, runs: self.runs.into() })
    }
}

impl Stopwatch {
    /// The seconds from a job's file to an output.
    pub fn seconds(&self, job: &Path, output: &Path) -> Outcome<f64> {
        let mut times = Vec::new();
        for _ in 0..self.runs {
            let started = Instant::now();
            let run = Command::new(&self.binary).arg("sweep").arg(job).arg("-o").arg(output).output()?;
            times.push(started.elapsed().as_secs_f64());
            if !run.status.success() {
                return Err(String::from_utf8_lossy(&run.stderr).into());
            }
        }
        times.sort_by(f64::total_cmp);
        Ok(times[self.runs / 2])
    }
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
