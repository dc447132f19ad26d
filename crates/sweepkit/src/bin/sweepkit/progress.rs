//! A progress bar on standard error, for jobs that are long enough to need one.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use sweepkit::{Stage, Watch};

/// A job that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const WIDTH: usize = 24;

/// What is being done, and about what share of a job is over when that begins.
#[derive(Clone, Copy)]
pub struct Task(&'static str, f64);

pub const MESHING: Task = Task("meshing", 0.75);
pub const FITTING: Task = Task("fitting STEP", 0.8);
pub const DRAWING: Task = Task("making the page", 0.9);
pub const MEASURING: Task = Task("measuring", 0.95);
const ENVELOPE: Task = Task("finding the envelope", 0.05);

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

/// Draws until it is dropped, and then wipes its line. It does nothing unless standard error is a terminal.
pub struct Progress {
    /// `None` ends the drawing.
    tasks: Sender<Option<Task>>,
    painter: Option<JoinHandle<()>>,
}

impl Progress {
    pub fn start() -> Self {
        let (tasks, receiver) = mpsc::channel();
        let paint = move || paint(&receiver, DELAY, &mut io::stderr()).unwrap_or_default();
        Self { tasks, painter: io::stderr().is_terminal().then(|| thread::spawn(paint)) }
    }

    pub fn begin(&self, task: Task) {
        self.tasks.send(Some(task)).ok();
    }

    pub fn watch(&self) -> Watch {
        let tasks = self.tasks.clone();
        Watch::new(move |stage| tasks.send(Some(stage.into())).unwrap_or_default())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.tasks.send(None).ok();
        self.painter.take().map(JoinHandle::join);
    }
}

/// The bar never goes back, though a stage may be run again.
fn paint(tasks: &Receiver<Option<Task>>, delay: Duration, out: &mut dyn Write) -> io::Result<()> {
    let (started, Task(mut name, mut share), mut drawn) = (Instant::now(), ENVELOPE, 0);
    loop {
        match tasks.recv_timeout(REDRAW) {
            Ok(Some(task)) => (name, share) = (task.0, task.1.max(share)),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(None) | Err(RecvTimeoutError::Disconnected) => break,
        }
        if started.elapsed() >= delay {
            let bar = "#".repeat((share * WIDTH as f64) as usize);
            let line = format!("[{bar:WIDTH$}] {:.1} s, {name}", started.elapsed().as_secs_f64());
            drawn = line.len().max(drawn);
            out.write_all(format!("\r{line:drawn$}").as_bytes())?;
        }
    }
    if drawn > 0 { write!(out, "\r{}\r", " ".repeat(drawn)) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn painted(delay: Duration) -> String {
        let ((sender, receiver), mut out) = (mpsc::channel(), Vec::new());
        for stage in [Some(Stage::Assembly), Some(Stage::Trimming), None] {
            sender.send(stage.map(Task::from)).unwrap();
        }
        paint(&receiver, delay, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn the_bar_holds_its_place_when_a_stage_is_repeated_and_is_wiped_at_the_end() {
        let text = painted(Duration::ZERO);
        let ["", first, second, wipe, ""] = text.split('\r').collect::<Vec<_>>()[..] else { panic!("{text:?}") };
        assert!(first.ends_with("solving faces") && second.trim_end().ends_with("trimming"));
        assert_eq!([first, second].map(|line| line.matches('#').count()), [WIDTH / 2; 2]);
        assert_eq!(wipe, " ".repeat(second.len()));
    }

    #[test]
    fn a_short_job_prints_nothing() {
        assert_eq!(painted(Duration::MAX), "");
    }
}
