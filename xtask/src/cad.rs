//! What Open CASCADE makes of a STEP file.

use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use sweepkit::Report;
use sweepkit::geometry::Point;

use crate::{Outcome, root, tools};

/// The widest gap that it may have to bridge, in tolerances.
const WIDEST_GAP: f64 = 5.0;

/// What `interop.py` prints.
#[derive(Deserialize)]
pub struct Reading {
    solids: usize,
    valid: bool,
    gap: f64,
    volume: f64,
    /// Points of the faces and the edges.
    pub points: Vec<Point>,
}

/// What a report says of the exact solid.
pub struct Figures {
    pub volume: f64,
    area: f64,
    shells: usize,
    tolerance: f64,
}

impl Figures {
    pub fn of<T>(report: &Report<T>) -> Self {
        let tolerance = report.tolerance.max(report.input_accuracy.unwrap_or(0.0));
        Self { volume: report.volume, area: report.area, shells: report.shells, tolerance }
    }
}

impl Reading {
    pub fn of(python: &Path, step: &Path) -> Outcome<Self> {
        let printed = tools::run(Command::new(python).arg(root().join("xtask/python/interop.py")).arg(step))?;
        Ok(serde_json::from_str(printed.lines().last().unwrap_or_default())?)
    }

    /// A summary, which is an error unless the reading agrees with the report. `farthest` is the greatest distance of
    /// its points from the true boundary.
    pub fn against(&self, report: &Figures, farthest: f64) -> Result<String, String> {
        let (&Self { solids, valid, gap, .. }, excess) = (self, self.volume - report.volume);
        let tolerance = report.tolerance;
        let faults = [
            (!valid || solids == 0 || solids > report.shells, "is invalid"),
            (gap > WIDEST_GAP * tolerance, "has a wide gap"),
            (self.points.is_empty() || farthest > tolerance, "lies off the boundary"),
            (excess.abs() > tolerance * report.area, "has another volume"),
        ];
        let summary = format!(
            "{solids} solid, gaps of {gap:.1e} mm, volume off by {:.1e} of itself, points within {farthest:.1e} mm",
            excess / report.volume,
        );
        match faults.into_iter().find(|fault| fault.0) {
            Some((_, fault)) => Err(format!("in Open CASCADE it {fault}: {summary}")),
            None => Ok(summary),
        }
    }
}
