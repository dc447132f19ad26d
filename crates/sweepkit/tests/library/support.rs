//! Jobs that name files.

use std::fs;

use sweepkit::{InputError, Job, Outcome};

/// A job in a folder with some files.
pub fn job_with(text: &str, files: &[(&str, &[u8])]) -> Result<Job, InputError> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    Job::parse(text, folder.path().join("job.toml"))
}

/// Runs a job, whose mesh must be watertight and have `volume` to within `tolerance` over its area.
#[track_caller]
pub fn assert_volume(job: Result<Job, InputError>, volume: f64, tolerance: f64) -> Outcome {
    let outcome = job.unwrap().run().unwrap();
    let (mesh, report) = (outcome.mesh().unwrap(), outcome.report());
    assert!(mesh.is_watertight());
    for found in [mesh.volume(), report.volume] {
        assert!((found - volume).abs() < tolerance * report.area, "{found} is not {volume}");
    }
    outcome
}

#[track_caller]
pub fn assert_refused(job: Result<Job, InputError>, expected: &str) {
    let message = job.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}
