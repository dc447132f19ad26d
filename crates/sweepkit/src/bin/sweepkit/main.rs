//! The `sweepkit` command.

mod cut;
mod findings;
mod inspect;
mod outputs;
mod progress;
mod run;
mod sweep;
mod wanted;

use std::io::{self, Write};
use std::panic;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use sweepkit::Error;

use crate::run::Verdict;

const BAD_INPUT: u8 = 2;
const UNSOLVED: u8 = 3;
const FAULTY: u8 = 4;

const STATUSES: &str = "Exit status: 0 done, 2 wrong input, 3 a valid job that could not be solved, \
    4 a gouge, crash or contact with --fail-on-fault.";

/// The exact volume that a moving solid passes through.
#[derive(Parser)]
#[command(version, after_help = STATUSES)]
enum Command {
    /// Do a job file: sweep solids, meshes or a robot, or cut stock with an NC program
    #[command(after_help = sweep::EXAMPLE)]
    Sweep(sweep::SweepArguments),
    /// Cut stock with an NC program, without a job file
    #[command(after_help = cut::EXAMPLE)]
    Cut(cut::CutArguments),
    /// Describe the solids of a STEP file, or a mesh
    Inspect {
        /// The file: STEP, .stl, .obj, .ply, .3mf, .glb or .dae
        file: PathBuf,
    },
}

impl Command {
    fn run(&self) -> Result<Verdict, Error> {
        match self {
            Self::Sweep(arguments) => sweep::run(arguments),
            Self::Inspect { file } => inspect::run(file).map(|()| Verdict::Passed),
            Self::Cut(arguments) => cut::run(arguments),
        }
    }
}

fn main() -> ExitCode {
    let command = Command::parse();
    let (status, message) = match panic::catch_unwind(|| rayon::scope(|_| command.run())) {
        Ok(Ok(Verdict::Passed)) => return ExitCode::SUCCESS,
        Ok(Ok(Verdict::Faulty)) => return ExitCode::from(FAULTY),
        Ok(Err(error)) => (if error.is_bad_input() { BAD_INPUT } else { UNSOLVED }, error.to_string()),
        Err(_) => (UNSOLVED, "this is a bug in sweepkit; please report it with the job".to_owned()),
    };
    note(&format!("error: {message}"));
    ExitCode::from(status)
}

/// Prints a line. A reader that has gone away, as `head` does, is no reason to fail.
fn say(line: &str) {
    writeln!(io::stdout(), "{line}").ok();
}

/// Prints a line to standard error.
fn note(line: &str) {
    writeln!(io::stderr(), "{line}").ok();
}
