//! Shares jobs of very different sizes among threads.

use std::cmp::Reverse;

use rayon::prelude::*;

/// The outcome of `run` for each job, in their order. The jobs of the greatest `weight` are begun first, so that no
/// thread is left alone with a long one at the end.
pub fn heaviest_first<J: Send, T: Send>(
    jobs: impl IntoIterator<Item = J>,
    weight: impl Fn(&J) -> usize,
    run: impl Fn(J) -> T + Sync,
) -> Vec<T> {
    let jobs = Vec::from_iter(jobs);
    if jobs.len() < 2 {
        return jobs.into_iter().map(run).collect();
    }
    let mut outcomes: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
    let (mut queue, run) = (Vec::from_iter(jobs.into_iter().zip(&mut outcomes)), &run);
    queue.sort_by_cached_key(|(job, _)| Reverse(weight(job)));
    rayon::scope_fifo(|scope| {
        for (job, outcome) in queue {
            scope.spawn_fifo(move |_| *outcome = Some(run(job)));
        }
    });
    outcomes.into_iter().flatten().collect()
}

/// The outcomes of some jobs in one list. New memory is slow to touch, so all threads fill it.
pub fn joined<T: Clone + Send + Sync>(lists: &[Vec<T>]) -> Vec<T> {
    let items: Vec<&T> = lists.iter().flatten().collect();
    items.into_par_iter().with_min_len(1000).cloned().collect()
}

#[test]
fn heavy_jobs_start_first_and_outcomes_keep_the_order_of_the_jobs() {
    let (pool, started) =
        (rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap(), std::sync::Mutex::new(vec![]));
    let run = |job: usize| {
        started.lock().unwrap().push(job);
        10 * job
    };
    assert_eq!(pool.install(|| heaviest_first([2, 7, 1, 4], |&job| job, run)), [20, 70, 10, 40]);
    assert_eq!(*started.lock().unwrap(), [7, 4, 2, 1]);
}
