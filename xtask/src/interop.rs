//! Has Open CASCADE read the STEP of the example jobs, and holds what it finds against sweepkit's own figures.

use std::fs;
use std::path::{Path, PathBuf};

use sweepkit::Job;

use crate::cad::{Figures, Reading};
use crate::{Outcome, root, tools};

#[derive(clap::Args)]
pub struct InteropArguments {
    /// Job files [default: every example]
    jobs: Vec<PathBuf>,
}

pub fn run(arguments: &InteropArguments) -> Outcome {
    let python = tools::python("cad")?;
    let mut jobs = arguments.jobs.clone();
    if jobs.is_empty() {
        jobs = fs::read_dir(root().join("testdata/jobs"))?.map(|entry| Ok(entry?.path())).collect::<Outcome<_>>()?;
        jobs.sort();
    }
    let mut failures = 0;
    for job in &jobs {
        let name = job.file_stem().unwrap_or_default().to_string_lossy();
        let outcome = check(&python, job, &name);
        failures += usize::from(outcome.is_err());
        println!("{name:20} {}", outcome.unwrap_or_else(|error| format!("FAILED: {error}")));
    }
    if failures == 0 { Ok(()) } else { Err(format!("{failures} of {} jobs failed", jobs.len()).into()) }
}

fn check(python: &Path, job: &Path, name: &str) -> Outcome<String> {
    let outcome = Job::load(job)?.run()?;
    let ((text, report), step) =
        (outcome.to_step_with_report(name)?, tools::workshop("interop")?.join(format!("{name}.step")));
    fs::write(&step, text)?;
    let reading = Reading::of(python, &step)?;
    let farthest = outcome.signed_distances(&reading.points)?.into_iter().map(f64::abs).fold(0.0, f64::max);
    Ok(reading.against(&Figures::of(&report), farthest)?)
}
