//! The `sweepkit` command, for a program that ships it under its own roof.

mod cut;
mod findings;
mod inspect;
mod outputs;
mod progress;
mod run;
mod sweep;
mod wanted;

use std::ffi::OsString;
use std::io::{self, Write};
use std::panic;
use std::path::PathBuf;

use clap::{CommandFactory, Parser};

use self::run::Verdict;
pub use self::wanted::mesh_file;
use crate::Error;

const BAD_INPUT: u8 = 2;
const UNSOLVED: u8 = 3;
const FAULTY: u8 = 4;

const EXAMPLES: &str = "Examples:
  sweepkit sweep job.toml -o swept.step -o swept.html          # a solid or a mesh that moves
  sweepkit sweep gear.toml -o gear.step                        # what that leaves of a [stock]
  sweepkit sweep arm.toml -o envelope.stl --report found.json  # a [robot], and how near it comes to [obstacles]
  sweepkit cut part.nc --tool flat:6 -o part.html              # an NC program
  sweepkit inspect part.step                                   # the solids in a file
  sweepkit completions bash                                    # a script for your shell

Exit status: 0 done, 2 wrong input, 3 a valid job that could not be solved, \
4 a gouge, crash or contact with --fail-on-fault.";

/// The exact volume that a moving solid passes through.
#[derive(Parser)]
#[command(name = "sweepkit", version, after_help = EXAMPLES)]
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
    /// Print a script that completes commands and options in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(&self) -> Result<Verdict, Error> {
        match self {
            Self::Sweep(arguments) => sweep::run(arguments),
            Self::Inspect { file } => inspect::run(file).map(|()| Verdict::Passed),
            Self::Cut(arguments) => cut::run(arguments),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Self::command(), "sweepkit", &mut script);
                say(String::from_utf8_lossy(&script).trim_end());
                Ok(Verdict::Passed)
            }
        }
    }
}

/// Does what the `arguments` ask, of which the first is the program's name, and gives the exit status.
///
/// This is the whole life of a process: it may exit, takes over the signals that end it, and does not free its result.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = Command::parse_from(arguments);
    let (status, message) = match panic::catch_unwind(|| rayon::scope(|_| command.run())) {
        Ok(Ok(Verdict::Passed)) => return 0,
        Ok(Ok(Verdict::Faulty)) => return FAULTY,
        Ok(Err(error)) => (if error.is_bad_input() { BAD_INPUT } else { UNSOLVED }, error.to_string()),
        Err(_) => (UNSOLVED, "this is a bug in sweepkit; please report it with the job".to_owned()),
    };
    note(&format!("error: {message}"));
    status
}

/// Prints a line. A reader that has gone away, as `head` does, is no reason to fail.
fn say(line: &str) {
    writeln!(io::stdout(), "{line}").ok();
}

/// Prints a line to standard error.
fn note(line: &str) {
    writeln!(io::stderr(), "{line}").ok();
}
