//! Runs a peer through `peers.py`, ever more finely.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::json;
use sweepkit::Mesh;
use sweepkit::geometry::Point;

use super::entry::Task;
use super::{Contest, Run};
use crate::Outcome;

/// Each level halves the steps of the one before.
const LEVELS: u32 = 6;

/// A run is stopped after this many times the patience.
const OVERRUN: f64 = 8.0;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Peer {
    Manifold,
    Sweep3d,
    Gpytoolbox,
    Libigl,
}

/// What `peers.py` writes.
#[derive(Deserialize)]
#[serde(untagged)]
enum Answer {
    Mesh { seconds: f64, points: Vec<Point> },
    Refusal(String),
}

impl Peer {
    pub fn name(self) -> &'static str {
        ["manifold", "sweep3d", "gpytoolbox", "libigl"][self as usize]
    }

    /// The first run that `is_final`, else the last that gave a mesh, else why there is none.
    pub(super) fn refine(
        self,
        contest: &Contest,
        patience: f64,
        is_final: impl Fn(&Run) -> bool,
    ) -> Outcome<Result<Run, String>> {
        let mut last = None;
        for level in 0..LEVELS {
            match self.attempt(contest, 1 << level, Duration::from_secs_f64(OVERRUN * patience))? {
                Answer::Mesh { seconds, points } => last = Some(Run { seconds, error: contest.error(&points)? }),
                Answer::Refusal(reason) => return Ok(last.ok_or(reason)),
            }
            if last.as_ref().is_some_and(&is_final) {
                break;
            }
        }
        Ok(last.ok_or_else(String::new))
    }

    /// The chord in millimetres of the solid's mesh, and the number of poses.
    fn input_size(self, fineness: u32) -> (f64, u32) {
        let (chord, poses) = match self {
            Self::Manifold => (0.032, 25 * fineness),
            Self::Libigl => (0.08, 40 * fineness),
            Self::Gpytoolbox | Self::Sweep3d => (0.08, 100),
        };
        (chord / f64::from(fineness), poses)
    }

    fn attempt(self, contest: &Contest, fineness: u32, limit: Duration) -> Outcome<Answer> {
        let (chord, count) = self.input_size(fineness);
        let Task { body, poses, stock } = contest.entry.task(chord, count)?;
        let poses = Vec::from_iter(poses.iter().map(|pose| <[[f64; 4]; 4]>::from(pose.to_homogeneous().transpose())));
        let arrays = |mesh: &Mesh| json!([mesh.points(), mesh.triangles()]);
        let (body, stock) = (arrays(&body), stock.as_ref().map(arrays));
        let task = json!({ "job": contest.name, "fineness": fineness, "body": body, "poses": poses, "stock": stock });
        let [input, output] = ["task.json", "answer.json"].map(|name| contest.folder.join(name));
        let log = contest.folder.join(format!("{}.log", self.name()));
        fs::write(&input, task.to_string())?;
        let mut python = contest.script("peers.py");
        python.arg(self.name()).args([&input, &output]).stdout(Stdio::null()).stderr(File::create(&log)?);
        Ok(match succeeds_within(&mut python, limit)? {
            Some(true) => serde_json::from_slice(&fs::read(output)?)?,
            Some(false) => Answer::Refusal(format!("failed; see {}", log.display())),
            None => Answer::Refusal(format!("gave no answer in {} s", limit.as_secs())),
        })
    }
}

/// `None` if the command had to be stopped.
fn succeeds_within(command: &mut Command, limit: Duration) -> Outcome<Option<bool>> {
    let (mut child, started) = (command.spawn()?, Instant::now());
    while started.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status.success()));
        }
        thread::sleep(Duration::from_millis(50));
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}
