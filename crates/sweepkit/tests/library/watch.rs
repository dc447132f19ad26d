//! Following a sweep, and stopping it.

use std::sync::{Arc, Mutex, OnceLock};

use sweepkit::{Job, Stage, Watch, sweep_watched};

fn job() -> Job {
    Job::parse("solid.sphere.radius = 3\nmotion = [{ translate = ['9 * t', 0, 0] }]", "job.toml").unwrap()
}

#[test]
fn a_watch_hears_of_the_stages() {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let heard = stages.clone();
    job().sweep_watched(&Watch::new(move |stage| heard.lock().unwrap().push(stage))).unwrap();
    let stages = stages.lock().unwrap();
    assert_eq!((stages.first(), stages.last()), (Some(&Stage::Envelope), Some(&Stage::Checking)));
}

#[test]
fn a_sweep_that_is_cancelled_on_its_way_ends_without_blaming_the_input() {
    let handle = Arc::new(OnceLock::<Watch>::new());
    let shared = handle.clone();
    let listener = move |stage| shared.get().into_iter().filter(|_| stage == Stage::Assembly).for_each(Watch::cancel);
    let (job, watch) = (job(), handle.get_or_init(|| Watch::new(listener)));
    let error = sweep_watched(job.solid(), job.motion().clone(), 1e-3, watch).unwrap_err();
    assert!(error.is_cancelled() && !error.is_bad_input(), "{error}");
}
