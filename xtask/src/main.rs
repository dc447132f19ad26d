//! The project's chores, each run as `cargo xtask NAME`.

mod bench;
mod browser;
mod cad;
mod compare;
mod fuzz;
mod gallery;
mod interop;
mod lifts;
mod package;
mod page;
mod stress;
mod tables;
mod timing;
mod tools;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Time sweeps whole, by stage, and as they grow
    Bench(bench::BenchArguments),
    /// Install the peers from PyPI, and time them beside sweepkit at measured accuracy
    Compare(compare::CompareArguments),
    /// Feed the readers mutated input, and keep what makes one panic, stall or accept nonsense
    Fuzz(fuzz::FuzzArguments),
    /// Draw the pictures of the gallery again
    Gallery(gallery::GalleryArguments),
    /// Have Open CASCADE read and check the STEP of the example jobs
    Interop(interop::InteropArguments),
    /// Time some jobs to STEP and to STL, and give the ratio
    Lifts(lifts::LiftsArguments),
    /// Package the crates, build an outside project on them, and install the command from git
    Package,
    /// Work the pages of some jobs in a headless browser, and keep screenshots
    Page(page::PageArguments),
    /// Sweep seeded random jobs, and hold each result against the definition of the swept volume
    Stress(stress::StressArguments),
}

fn main() -> ExitCode {
    let outcome = match Chore::parse() {
        Chore::Bench(arguments) => bench::run(&arguments),
        Chore::Fuzz(arguments) => fuzz::run(&arguments),
        Chore::Compare(arguments) => compare::run(&arguments),
        Chore::Gallery(arguments) => gallery::run(&arguments),
        Chore::Interop(arguments) => interop::run(&arguments),
        Chore::Lifts(arguments) => lifts::run(&arguments),
        Chore::Package => package::run(),
        Chore::Page(arguments) => page::run(&arguments),
        Chore::Stress(arguments) => stress::run(&arguments),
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
