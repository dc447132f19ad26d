//! One job in a process of its own.
//!
//! The child prints each stage as it begins, and then `passed` or its failure.

use std::io::{self, Read};
use std::process::{self, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, fs, panic, thread};

use sweepkit::Job;

use super::Checks;
use super::case::{Case, JobKind};
use super::oracles::{self, Oracle};
use super::verdict::{Failure, Kind};
use crate::cad::{Figures, Reading};
use crate::tools;

const PASSED: &str = "passed";

/// The parent's side: the failure of a seed, if it has one.
pub fn run(seed: u64, limit: Duration) -> io::Result<Option<Failure>> {
    let mut command = Command::new(env::current_exe()?);
    command.args(env::args_os().skip(1)).args(["--child", &seed.to_string()]);
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let mut pipe = child.stdout.take().ok_or_else(|| io::Error::other("the child has no output"))?;
    let (finished, wait) = mpsc::channel();
    let reader = thread::spawn(move || {
        let mut printed = String::new();
        let read = pipe.read_to_string(&mut printed);
        finished.send(()).ok();
        read.map(|_| printed)
    });
    let hung = wait.recv_timeout(limit).is_err();
    if hung {
        child.kill()?;
    }
    let status = child.wait()?;
    let printed = reader.join().map_err(|_| io::Error::other("the child's output was lost"))??;
    Ok(match (printed.lines().find_map(Failure::parse), printed.lines().last().unwrap_or("starting")) {
        (Some(failure), _) => Some(failure),
        (None, PASSED) => None,
        (None, stage) if hung => Some(Kind::Hang.because(format!("still {stage} after {limit:?}"))),
        (None, stage) => Some(Kind::Panic.because(format!("{status} while {stage}"))),
    })
}

/// The child's side.
pub fn serve(case: &Case, checks: Checks) {
    panic::set_hook(Box::new(|panic| {
        println!("{}", Kind::Panic.because(panic));
        process::exit(1);
    }));
    match attempt(case, checks) {
        Ok(()) => println!("{PASSED}"),
        Err(failure) => println!("{failure}"),
    }
}

fn attempt(case: &Case, checks: Checks) -> Result<(), Failure> {
    let folder = tempfile::tempdir().map_err(Failure::unchecked)?;
    let job = Job::load(case.write(folder.path()).map_err(Failure::unchecked)?).map_err(sweepkit::Error::from)?;
    let lifts = !checks.mesh_only && job.check_step().is_ok() && (checks.lift_parts || !case.is_part);
    println!("meshing");
    let (oracle, mesh, exact) = if case.kind == JobKind::Sweep {
        let solid =
            if case.as_splines { job.solid().to_nurbs().map_err(Failure::unchecked)? } else { job.solid().clone() };
        let swept = sweepkit::sweep_mesh(&solid, job.motion().clone(), case.mesh_tolerance());
        let (swept, oracle) = (swept.map_err(Failure::of_mesh)?, Oracle::of_sweep(case, &solid, job.motion().clone())?);
        let mesh = oracle.checked(swept.mesh(), swept.report().volume)?;
        println!("lifting");
        let exact = lifts.then(|| swept.lift_for(|sweep| Ok((sweep.to_step("stress")?, sweep.report()?))));
        (oracle, mesh, exact.transpose()?.map(|(_, (text, report))| (text, Figures::of(&report))))
    } else {
        let outcome = match job.run() {
            Err(sweepkit::Error::Sweep(error)) if matches!(error.cause, sweepkit::trim::Cause::NothingLeft(_)) => {
                return oracles::check_nothing_is_left(case, &job);
            }
            outcome => outcome.map_err(Failure::of_mesh)?,
        };
        let oracle = Oracle::of_outcome(case, outcome.clone());
        let mesh = oracle.checked(outcome.mesh(), outcome.report().volume)?;
        println!("lifting");
        let exact = lifts.then(|| outcome.to_step_with_report("stress")).transpose()?;
        (oracle, mesh, exact.map(|(text, report)| (text, Figures::of(&report))))
    };
    let Some((text, report)) = exact else { return Ok(()) };
    println!("reading STEP back");
    oracle.check_volume("the report", report.volume, &mesh)?;
    oracle.check_volume("the STEP file", oracles::volume_of_step(&text)?, &mesh)?;
    if checks.cad {
        println!("in Open CASCADE");
        let step = folder.path().join("result.step");
        fs::write(&step, text).map_err(Failure::unchecked)?;
        let reading = Reading::of(&tools::interpreter("cad"), &step).map_err(Failure::unchecked)?;
        reading.against(&report, oracle.farthest(&reading.points)?).map_err(|why| Kind::Wrong.because(why))?;
    }
    Ok(())
}
