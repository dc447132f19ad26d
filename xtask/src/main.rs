//! The project's chores, each run as `cargo xtask NAME`.

mod bench;
mod fuzz;
mod stress;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

type Outcome = Result<(), Box<dyn Error>>;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time sweeps whole, by stage, and as they grow
    Bench(bench::Arguments),
    /// Feed the readers mutated input, and keep what makes one panic, stall or accept nonsense
    Fuzz(fuzz::Arguments),
    /// Sweep seeded random jobs, and hold each result against the definition of the swept volume
    Stress(stress::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Fuzz(arguments) => fuzz::run(&arguments),
        Task::Stress(arguments) => stress::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// The top folder of the project.
fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}
