//! The criterion benchmarks.

use crate::{Outcome, tools};

#[derive(clap::Args)]
pub struct BenchArguments {
    /// Run only the benchmarks whose names match this regular expression, such as `brep/`, `stages/` or `growth/`
    filter: Option<String>,
    /// Run each benchmark once in the development profile, without measuring
    #[arg(long)]
    test: bool,
}

pub fn run(arguments: &BenchArguments) -> Outcome {
    let mut cargo = tools::cargo();
    cargo.arg(if arguments.test { "test" } else { "bench" });
    cargo
        .args([
            "--package",
            "sweepkit-benches",
            "--bench",
            "sweeps",
            "--bench",
            "programs",
            "--bench",
            "envelopes",
            "--",
        ])
        .args(&arguments.filter);
    if cargo.status()?.success() { Ok(()) } else { Err("a benchmark failed".into()) }
}
