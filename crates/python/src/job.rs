//! A job that has been read.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use sweepkit::{Job, RunOptions, Trajectory};

use crate::arrays::{self, Packed};
use crate::outcome::{DoneJob, json};
use crate::worker::Worker;

/// A job file with all that it names, in memory.
#[pyclass(frozen, module = "sweepkit._native")]
pub struct LoadedJob {
    job: Arc<Job>,
    threads: usize,
}

#[pymethods]
impl LoadedJob {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, threads: usize) -> PyResult<Self> {
        Ok(Self { job: Worker::new(threads).run(py, None, |_| Ok(Job::load(path)?.into()))?, threads })
    }

    /// The job file and the files that it names.
    fn inputs(&self) -> Vec<PathBuf> {
        self.job.inputs().to_vec()
    }

    /// What is left of `mesh_tolerance` for the mesh, unless that is past the limits.
    fn mesh_tolerance(&self) -> Option<f64> {
        self.job.mesh_tolerance().ok()
    }

    /// Two opposite corners of a box round the bodies.
    fn bounds(&self, py: Python<'_>) -> PyResult<Packed> {
        let job = Arc::clone(&self.job);
        let bounds = Worker::new(1).run(py, None, move |_| Ok(job.bounds()?))?;
        Ok(Packed::points(&[bounds.min, bounds.max]))
    }

    /// The first body's pose at each time, as 4 by 4 matrices in rows.
    fn poses(&self, py: Python<'_>, times: &[u8]) -> PyResult<Packed> {
        let (job, times) = (Arc::clone(&self.job), arrays::floats(times));
        Worker::new(1).run(py, None, move |_| {
            let rows = |&t: &f64| <[[f64; 4]; 4]>::from(job.motion().state(t).pose.to_homogeneous().transpose());
            Ok(Packed::floats(times.iter().flat_map(rows).flatten()))
        })
    }

    /// Refuses a job that can have no exact solid.
    fn check_step(&self) -> PyResult<()> {
        self.job.check_step().map_err(|error| crate::errors::of_error(error.into()))
    }

    /// The findings on the obstacles alone, as JSON.
    fn check_obstacles(&self, py: Python<'_>) -> PyResult<String> {
        let job = Arc::clone(&self.job);
        Worker::new(self.threads).run(py, None, move |_| Ok(json(&job.check_obstacles()?)))
    }

    /// Does the job.
    fn run(&self, py: Python<'_>, rough: bool, progress: Option<&Bound<'_, PyAny>>) -> PyResult<DoneJob> {
        let job = Arc::clone(&self.job);
        Worker::new(self.threads).run(py, progress, move |worker| {
            let (cutting, mut options) = (|share| worker.tell(("cutting", Some(share))), RunOptions::default());
            options.watch = worker.watch.clone();
            options.progress = Some(&cutting);
            options.is_rough = rough;
            Ok(DoneJob::new(job.run_with(&options)?, worker.clone()))
        })
    }
}
