//! Times sweepkit beside its peers on the jobs of `testdata/compare`, and measures the error of each mesh.
//!
//! sweepkit is timed as a whole process, from its files to STL. A peer is timed within its process, with its input
//! ready. It is refined until it is within the job's `mesh_tolerance` or takes too long, so its time is a lower bound.

mod entry;
mod peer;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::ValueEnum;
use sweepkit::Job;
use sweepkit::geometry::Point;

use self::entry::{Entry, JOBS};
use self::peer::Peer;
use crate::timing::{Stopwatch, Timing, geometric_mean};
use crate::{Outcome, root, tools};

#[derive(clap::Args)]
pub struct CompareArguments {
    /// Run only these jobs
    #[arg(value_parser = JOBS)]
    jobs: Vec<String>,
    /// Run only this peer. May be given several times
    #[arg(long = "peer", value_name = "PEER")]
    peers: Vec<Peer>,
    /// Stop refining a peer after a run of this many seconds
    #[arg(long, default_value_t = 10)]
    patience: u16,
    #[command(flatten)]
    timing: Timing,
}

/// The seconds that a mesh took, and its error in millimetres.
#[derive(Clone, Copy)]
struct Run {
    seconds: f64,
    error: f64,
}

/// One job, with what is needed to run it and to judge its meshes.
struct Contest<'a> {
    name: &'a str,
    entry: Entry,
    tolerance: f64,
    /// Only its distances are used, which come from the job's input.
    truth: sweepkit::Outcome,
    python: &'a Path,
    folder: PathBuf,
}

pub fn run(arguments: &CompareArguments) -> Outcome {
    let python = tools::python("peers")?;
    let stopwatch = arguments.timing.stopwatch()?;
    let peers = if arguments.peers.is_empty() { Peer::value_variants() } else { &arguments.peers };
    let mut ratios = Vec::new();
    for name in JOBS.iter().filter(|name| arguments.jobs.is_empty() || arguments.jobs.iter().any(|one| one == *name)) {
        println!("{name}");
        ratios.extend(Contest::new(name, &python)?.hold(&stopwatch, peers, f64::from(arguments.patience))?);
    }
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let mean = geometric_mean(&ratios);
        println!("against the fastest peer: least ratio {least:.1}, geometric mean {mean:.1}");
    }
    Ok(())
}

impl<'a> Contest<'a> {
    fn new(name: &'a str, python: &'a Path) -> Outcome<Self> {
        let folder = tools::workshop("compare")?;
        let entry = Entry::named(name, &folder)?;
        let job = Job::load(&entry.file)?;
        Ok(Self { name, entry, tolerance: job.mesh_tolerance()?, truth: job.run()?, python, folder })
    }

    /// Prints every result. Gives the time of the fastest peer over sweepkit's, among those that did not give up early.
    fn hold(&self, stopwatch: &Stopwatch, peers: &[Peer], patience: f64) -> Outcome<Option<f64>> {
        let tolerance = self.tolerance;
        let print = |who: &str, Run { seconds, error }| {
            let remark = if error <= tolerance { "" } else { ", short of the tolerance" };
            println!("  {who:11}{seconds:8.3} s  error {error:.4} mm{remark}");
        };
        let ours = self.sweepkit(stopwatch)?;
        print("sweepkit", ours);
        if ours.error > tolerance {
            return Err("sweepkit misses the tolerance".into());
        }
        let is_final = |run: &Run| run.error <= tolerance || run.seconds > patience;
        let mut times = Vec::new();
        for peer in peers {
            match peer.refine(self, patience, is_final)? {
                Ok(run) => {
                    print(peer.name(), run);
                    times.extend(is_final(&run).then_some(run.seconds));
                }
                Err(reason) => println!("  {:11}{reason}", peer.name()),
            }
        }
        let ratio = times.into_iter().reduce(f64::min).map(|fastest| fastest / ours.seconds);
        ratio.inspect(|ratio| println!("  the fastest peer takes {ratio:.1} times as long, or more"));
        Ok(ratio)
    }

    fn sweepkit(&self, stopwatch: &Stopwatch) -> Outcome<Run> {
        let [stl, samples] = ["sweepkit.stl", "samples.json"].map(|name| self.folder.join(name));
        let seconds = stopwatch.seconds(&self.entry.file, &stl)?;
        tools::run(self.script("sampling.py").args([&stl, &samples]))?;
        Ok(Run { seconds, error: self.error(&serde_json::from_slice::<Vec<_>>(&fs::read(samples)?)?)? })
    }

    fn script(&self, name: &str) -> Command {
        let mut python = Command::new(self.python);
        python.arg(root().join("xtask/python").join(name));
        python
    }

    /// The 99th percentile of the points' distances from the true boundary, which need no envelope.
    fn error(&self, points: &[Point]) -> Outcome<f64> {
        let mut distances = Vec::from_iter(self.truth.signed_distances(points)?.into_iter().map(f64::abs));
        distances.sort_by(f64::total_cmp);
        Ok(*distances.get(distances.len() * 99 / 100).ok_or("the mesh is empty")?)
    }
}
