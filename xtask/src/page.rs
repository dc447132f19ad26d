//! Writes the pages of some jobs, and has `viewer/test` work them in a browser.

use std::fs;
use std::process::Command;

use crate::browser::{Browser, page_of};
use crate::{Outcome, root, tools};

/// A sweep with overlapping passes, then one of each kind of result, then two jobs with known faults.
const JOBS: [&str; 7] = [
    "testdata/jobs/pocket.toml",
    "testdata/jobs/capsule.toml",
    "testdata/cuts/gear.toml",
    "testdata/programs/plate.toml",
    "testdata/envelopes/arm.toml",
    "crates/sweepkit/viewer/test/crash.toml",
    "crates/sweepkit/viewer/test/names.toml",
];

#[derive(clap::Args)]
pub struct PageArguments {
    #[command(flatten)]
    browser: Browser,
}

pub fn run(PageArguments { browser }: &PageArguments) -> Outcome {
    let (folder, viewer) = (tools::workshop("page")?, root().join("crates/sweepkit/viewer"));
    for job in JOBS.map(|job| root().join(job)) {
        fs::write(folder.join(job.file_name().unwrap_or_default()).with_extension("html"), page_of(&job)?)?;
    }
    if !viewer.join("node_modules/puppeteer-core").exists() {
        tools::run(Command::new("npm").args(["ci", "--no-audit", "--no-fund"]).current_dir(&viewer))?;
    }
    let mut tests = Command::new("npm");
    tests.arg("test").current_dir(viewer).env("PAGES", &folder).env("BROWSER", browser.path()?);
    print!("{}", tools::run(&mut tests)?);
    println!("The pages and their screenshots are in {}", folder.display());
    Ok(())
}
