//! Parts of job files.

use std::path::Path;

use sweepkit::{Job, Solid};
use toml::{Value, toml};

use crate::Outcome;

/// The solid that a table describes, in the job file at `path`.
pub fn solid(table: &Value, path: &Path) -> Outcome<Solid> {
    let text = toml! { solid = (table.clone())  motion = [{ translate = ["t", 0, 0] }] }.to_string();
    Ok(Job::parse(&text, path)?.solid().clone())
}
