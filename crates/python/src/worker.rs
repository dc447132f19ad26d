//! Runs work on other threads, while the caller's waits without the GIL, tells of progress and hears Ctrl-C.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use sweepkit::{Error, Stage, Watch};

use crate::errors;

/// How long the caller's thread waits before it looks for signals and progress.
const PATIENCE: Duration = Duration::from_millis(50);

/// What is being done, and what share of that is over if it is known.
type Status = (&'static str, Option<f64>);

/// The caller's line to some work. Clones share it.
#[derive(Clone)]
pub struct Worker {
    pub watch: Watch,
    /// What the caller has not yet been told.
    news: Arc<Mutex<Vec<Status>>>,
    /// Zero for one on each core.
    threads: usize,
}

impl Worker {
    pub fn new(threads: usize) -> Self {
        let news = Arc::<Mutex<Vec<Status>>>::default();
        let told = Arc::clone(&news);
        Self { watch: Watch::new(move |stage| add(&told, (name(stage), None))), news, threads }
    }

    /// One with as many threads, and a watch of its own.
    pub fn another(&self) -> Self {
        Self::new(self.threads)
    }

    pub fn tell(&self, status: Status) {
        add(&self.news, status);
    }

    /// Does `work`, and calls `progress` on this thread. If that or a signal's handler raises, the exception is passed
    /// on at once, and the work ends by itself when it next looks at the watch.
    ///
    /// Each call has its own pool: a forked child would wait for ever on the threads of a global one.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        let pool = pool.map_err(|error| PyOSError::new_err(error.to_string()))?;
        let slot = Arc::new((Mutex::new(None), Condvar::new()));
        let (filled, worker) = (Arc::clone(&slot), self.clone());
        pool.spawn(move || {
            let ended = panic::catch_unwind(AssertUnwindSafe(|| work(&worker)));
            *lock(&filled.0) = Some(ended);
            filled.1.notify_one();
        });
        loop {
            let ended = py.detach(|| {
                let waited = slot.1.wait_timeout_while(lock(&slot.0), PATIENCE, |ended| ended.is_none());
                waited.unwrap_or_else(PoisonError::into_inner).0.take()
            });
            py.check_signals().and_then(|()| self.report(progress)).inspect_err(|_| self.watch.cancel())?;
            if let Some(ended) = ended {
                return ended.map_err(|panic| errors::of_panic(&*panic))?.map_err(errors::of_error);
            }
        }
    }

    fn report(&self, progress: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let news = std::mem::take(&mut *lock(&self.news));
        progress
            .into_iter()
            .try_for_each(|progress| news.iter().try_for_each(|&status| progress.call1(status).map(drop)))
    }
}

/// Of several in a row for one stage, only the last is kept.
fn add(news: &Mutex<Vec<Status>>, status: Status) {
    let mut news = lock(news);
    news.pop_if(|last| last.0 == status.0);
    news.push(status);
}

fn name(stage: Stage) -> &'static str {
    match stage {
        Stage::Trimming => "trimming",
        Stage::Assembly => "solving faces",
        Stage::Checking => "checking",
        _ => "finding the envelope",
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
