//! Runs the steps of `docs/timing-screw.md`.

use std::fs;
use std::process::Command;

use sweepkit::Job;

use crate::{Outcome, root, tools};

pub fn run() -> Outcome {
    let (python, folder) = (tools::python("cad")?, tools::workshop("walkthrough")?);
    fs::write(folder.join("groove.step"), Job::load(tools::example("timing-screw"))?.sweep()?.to_step("groove")?)?;
    let mut cut = Command::new(python);
    cut.current_dir(&folder).arg(root().join("docs/timing_screw.py")).arg(root().join("testdata/solids/bottle.step"));
    print!("{}", tools::run(&mut cut)?);
    println!("{}", folder.join("screw.step").display());
    Ok(())
}
