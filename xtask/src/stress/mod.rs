//! Seeded random jobs, each held against oracles that share no code with the envelope.
//!
//! A seed alone determines its job. Each job runs in a process of its own, so that a hang or a crash costs one seed.

mod case;
mod cavities;
mod child;
mod motions;
mod oracles;
mod parts;
mod programs;
mod scenes;
mod setting;
mod solids;
mod verdict;

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use crate::{Outcome, root, tools};
use case::{Case, JobKind};
use motions::Family;
use verdict::Kind;

/// The most seeds that the tally names for one cause.
const SEEDS_SHOWN: usize = 8;

#[derive(clap::Args)]
pub struct StressArguments {
    /// The seeds to run, from A up to but without B
    #[arg(long, value_name = "A..B", default_value = "0..30", value_parser = parse_range)]
    seeds: Range<u64>,
    /// The kinds of job, which take turns
    #[arg(long, value_delimiter = ',', default_value = "sweep")]
    kinds: Vec<JobKind>,
    /// Give each job a size from 0.1 mm to 10 m, and put two in three far from the origin
    #[arg(long)]
    scaled: bool,
    /// Run only those of the seeds whose motion is of this family
    #[arg(long)]
    family: Option<Family>,
    /// The seconds after which a job counts as hung
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    limit: u64,
    #[command(flatten)]
    checks: Checks,
    /// The percentage of jobs whose exact solid may be missing. Any other failure fails the run
    #[arg(long, value_name = "PERCENT", default_value_t = 2.0)]
    unsolved: f64,
    /// Write this seed's job to target/stress/SEED, and run it
    #[arg(long, value_name = "SEED", conflicts_with_all = ["seeds", "family", "export"])]
    replay: Option<u64>,
    /// Write the jobs to target/stress/SEED instead of running them
    #[arg(long)]
    export: bool,
    /// Run one job in this process, reporting to the parent
    #[arg(long, hide = true)]
    child: Option<u64>,
}

#[derive(Clone, Copy, clap::Args)]
struct Checks {
    /// Lift no exact solid
    #[arg(long)]
    mesh_only: bool,
    /// Lift those of solids with 50 faces or more too
    #[arg(long)]
    lift_parts: bool,
    /// Have Open CASCADE read and check each STEP file
    #[arg(long)]
    cad: bool,
}

fn parse_range(text: &str) -> Result<Range<u64>, &'static str> {
    let range = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.filter(|range| !range.is_empty()).ok_or("write two rising numbers, as in 0..100")
}

pub fn run(arguments: &StressArguments) -> Outcome {
    let (limit, draw) =
        (Duration::from_secs(arguments.limit), |seed| Case::new(seed, &arguments.kinds, arguments.scaled));
    if let Some(seed) = arguments.child {
        child::serve(&draw(seed)?, arguments.checks);
        return Ok(());
    }
    arguments.checks.cad.then(|| tools::python("cad")).transpose()?;
    if let Some(seed) = arguments.replay {
        return replay(&draw(seed)?, limit);
    }
    let mut cases = arguments.seeds.clone().map(draw).collect::<Outcome<Vec<_>>>()?;
    cases.retain(|case| arguments.family.is_none_or(|family| family == case.family));
    if arguments.export {
        return cases.iter().try_for_each(export);
    }
    let mut tally = Tally::default();
    for case in cases {
        tally.jobs += 1;
        if let Some(failure) = child::run(case.seed, limit)? {
            println!("{case}: {failure}");
            tally.causes.entry((failure.kind, failure.cause())).or_default().push(case.seed);
        }
    }
    tally.print();
    tally.judge(arguments.unsolved)
}

fn export(case: &Case) -> Outcome {
    let job = case.export(&root().join(format!("target/stress/{}", case.seed)))?;
    println!("{}", job.display());
    Ok(())
}

fn replay(case: &Case, limit: Duration) -> Outcome {
    println!("{}", case.text()?);
    export(case)?;
    let start = Instant::now();
    match child::run(case.seed, limit)? {
        Some(failure) => Err(format!("{case}: {failure}").into()),
        None => {
            println!("{case}: passed in {:.1?}", start.elapsed());
            Ok(())
        }
    }
}

#[derive(Default)]
struct Tally {
    jobs: usize,
    causes: BTreeMap<(Kind, String), Vec<u64>>,
}

impl Tally {
    fn count(&self, counts: impl Fn(Kind) -> bool) -> usize {
        self.causes.iter().filter(|((kind, _), _)| counts(*kind)).map(|(_, seeds)| seeds.len()).sum()
    }

    fn print(&self) {
        println!("\n{} of {} jobs passed", self.jobs - self.count(|_| true), self.jobs);
        let mut causes: Vec<_> = self.causes.iter().collect();
        causes.sort_by_key(|(_, seeds)| std::cmp::Reverse(seeds.len()));
        for ((kind, cause), seeds) in causes {
            println!("{:5}  {kind:?}: {cause}  {:?}", seeds.len(), &seeds[..seeds.len().min(SEEDS_SHOWN)]);
        }
    }

    fn judge(&self, percent_allowed: f64) -> Outcome {
        let (unsolved, grave) = (self.count(|kind| kind == Kind::Unsolved), self.count(|kind| kind != Kind::Unsolved));
        if self.jobs == 0 {
            Err("none of these seeds is of that family".into())
        } else if grave > 0 || 100.0 * unsolved as f64 > percent_allowed * self.jobs as f64 {
            Err(format!("{unsolved} unsolved and {grave} worse; `cargo xtask stress --replay SEED` shows one").into())
        } else {
            Ok(())
        }
    }
}
