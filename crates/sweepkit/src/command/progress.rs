//! A progress bar on standard error.

use std::time::Duration;

use crate::{Stage, Watch};
use indicatif::{ProgressBar, ProgressStyle};

const REDRAW: Duration = Duration::from_millis(100);
const TEMPLATE: &str = "[{bar:24}] {elapsed}, {msg}";
/// The length of the bar, of which a task has a share.
const STEPS: u64 = 100;

/// What is being done, and about what share of a job is over when that begins.
#[derive(Clone, Copy)]
pub struct Task(&'static str, f64);

pub const MESHING: Task = Task("meshing", 0.85);
pub const FITTING: Task = Task("fitting STEP", 0.8);
pub const DRAWING: Task = Task("making the page", 0.9);
pub const MEASURING: Task = Task("measuring", 0.75);
const ENVELOPE: Task = Task("finding the envelope", 0.05);

/// The cutting of a program, of which `share` is done.
pub fn cutting(share: f64) -> Task {
    Task("cutting", ENVELOPE.1 + share * (MEASURING.1 - ENVELOPE.1))
}

impl From<Stage> for Task {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Trimming => Self("trimming", 0.25),
            Stage::Assembly => Self("solving faces", 0.5),
            Stage::Checking => Self("checking", 0.65),
            _ => ENVELOPE,
        }
    }
}

impl Task {
    /// The bar never goes back, though a stage may be run again.
    fn show(self, bar: &ProgressBar) {
        bar.set_position(bar.position().max((self.1 * STEPS as f64) as u64));
        bar.set_message(self.0);
    }
}

/// Draws until it is dropped, and then wipes its line. It does nothing unless standard error is a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid").progress_chars("# ");
        let bar = ProgressBar::new(STEPS).with_style(style);
        ENVELOPE.show(&bar);
        if !bar.is_hidden() {
            bar.enable_steady_tick(REDRAW);
        }
        Self(bar)
    }

    pub fn begin(&self, task: Task) {
        task.show(&self.0);
    }

    pub fn watch(&self) -> Watch {
        let bar = self.0.clone();
        Watch::new(move |stage| Task::from(stage).show(&bar))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

#[test]
fn the_bar_holds_its_place_when_a_stage_is_repeated_and_ends_with_the_job() {
    let progress = Progress::start();
    let bar = progress.0.clone();
    [Stage::Assembly, Stage::Trimming].into_iter().for_each(|stage| progress.begin(stage.into()));
    assert_eq!((bar.position(), bar.message().as_str()), (STEPS / 2, "trimming"));
    drop(progress);
    assert!(bar.is_finished());
}
