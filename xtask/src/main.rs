//! The project's chores, each run as `cargo xtask NAME`.

mod bench;
mod browser;
mod compare;
mod fuzz;
mod gallery;
mod interop;
mod package;
mod page;
mod stress;
mod tools;
mod walkthrough;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time sweeps whole, by stage, and as they grow
    Bench(bench::Arguments),
    /// Install the peers from PyPI, and time them beside sweepkit at measured accuracy
    Compare(compare::Arguments),
    /// Feed the readers mutated input, and keep what makes one panic, stall or accept nonsense
    Fuzz(fuzz::Arguments),
    /// Draw the pictures of the gallery again
    Gallery(gallery::Arguments),
    /// Have Open CASCADE read and check the STEP of the example jobs
    Interop(interop::Arguments),
    /// Package the crates, build an outside project on them, and install the command from git
    Package,
    /// Open a job's HTML page in headless Chromium, work its controls, and keep screenshots
    Page(page::Arguments),
    /// Sweep seeded random jobs, and hold each result against the definition of the swept volume
    Stress(stress::Arguments),
    /// Cut the timing screw from a blank in build123d, as the docs describe
    Walkthrough,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Fuzz(arguments) => fuzz::run(&arguments),
        Task::Compare(arguments) => compare::run(&arguments),
        Task::Gallery(arguments) => gallery::run(&arguments),
        Task::Interop(arguments) => interop::run(&arguments),
        Task::Package => package::run(),
        Task::Page(arguments) => page::run(&arguments),
        Task::Stress(arguments) => stress::run(&arguments),
        Task::Walkthrough => walkthrough::run(),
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
