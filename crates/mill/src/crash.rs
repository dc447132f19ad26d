//! Rapid moves and holders that meet the stock as it is at that moment.
//!
//! The envelope of the slightly eroded tool, a *probe*, must lie outside the stock or in what earlier moves have cut.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector};

use crate::Machined;
use crate::bit::Bit;
use crate::cover::{Cover, Swath};
use crate::envelope::Envelope;
use crate::meridian::Meridian;
use crate::plan::Plan;
use crate::polygon::{clipped, halves};
use crate::shares::TOOL;
use crate::slice::Slice;
use crate::stride::{Pacing, Stride};
use crate::tool::Tooling;

/// A probe lies this many tolerances deeper in its tool than the cover does.
const DEEPER: f64 = 1.3;
/// What is no further than this share of the tolerance from a cut is the seam between two passes, and no material.
const SEAM: f64 = 0.05;
/// Where a probe only grazes what has been cut, it is searched down to this share of the tool's radius.
const GRAZING: f64 = 0.05;

/// What has met the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CrashKind {
    /// The cutter, on a rapid move.
    Rapid,
    /// The holder, on any move.
    Holder,
}

/// A move that meets the stock where it must not.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Crash {
    /// The line of the program.
    pub line: u32,
    /// The number of the tool.
    pub tool: u32,
    /// What has met the stock.
    pub kind: CrashKind,
    /// A point of the stock that it passes through.
    pub point: Point,
}

impl Machined {
    /// The crashes in order, one of each kind for a line. One counts if it is about three tolerances deep.
    ///
    /// # Errors
    /// None that [`new`](Self::new) has not given.
    pub fn crashes(&self) -> Result<Vec<Crash>, SweepError> {
        let plan = Plan::new(&self.stock, &self.cutters, self.moves(), self.tolerance)?;
        let (pacing, all) = (&plan.pacing, || (0..self.moves().len()).into_par_iter());
        let probes =
            BTreeMap::from_iter(pacing.tools.iter().map(|(key, tool)| (key, Probe::all(tool, self.tolerance))));
        let boxes = |stride: Stride| probes[&stride.tool].iter().filter_map(move |probe| probe.reach(&stride, pacing));
        let is_probed = |&index: &usize| pacing.strides(index).flat_map(boxes).next().is_some();
        let probed = Vec::from_par_iter(all().filter(is_probed).flat_map_iter(|index| pacing.strides(index)));
        let tree = Bvh::in_parallel(probed.iter().copied().flat_map(boxes).collect());
        let is_near =
            |stride: &Stride| tree.find(&stride.bounds(&pacing.tools[&stride.tool].bounds), |_| true).is_some();
        let near = Vec::from_par_iter(all().flat_map_iter(|index| pacing.strides(index).filter(is_near)));
        let cover = plan.cover(&near);
        let of_row = |row: &[Stride]| {
            Vec::from_iter(probes[&row[0].tool].iter().filter_map(|probe| self.crash(probe, row, &plan, &cover)))
        };
        let rows = probed.par_chunk_by(|a, b| a.maker == b.maker && a.poses[1] == b.poses[0]);
        let (mut crashes, mut seen) = (rows.flat_map_iter(of_row).collect::<Vec<_>>(), BTreeSet::new());
        crashes.retain(|crash| seen.insert((crash.line, crash.kind)));
        Ok(crashes)
    }

    /// The crash of a probe on a row of strides of one move, if it has one.
    fn crash(&self, probe: &Probe, row: &[Stride], plan: &Plan, cover: &Cover) -> Option<Crash> {
        let (one, is_holder) = (&self.moves()[row[0].maker as usize], probe.kind == CrashKind::Holder);
        row.iter().find_map(|stride| probe.reach(stride, &plan.pacing))?;
        // The cutter clears the way for its own holder, unless that goes first.
        let rises = |stride: &Stride| (stride.tips()[1] - stride.tips()[0]).dot(&(stride.poses[0] * Vector::z())) > 0.0;
        let before = row[0].maker + u32::from(is_holder && !row.iter().any(rises));
        let grazing = GRAZING * plan.pacing.tools[&row[0].tool].cutter.radius();
        let mut search = Probing { part: self, cover, before, grazing, hint: None };
        let (envelope, mut point) = (Envelope::new(&probe.bit, row, &plan.grid, 0), None);
        envelope.trace(|footings, _| {
            point = search.material(&clipped(footings.map(|at| envelope.point(at)), &plan.pacing.region));
            point.is_none()
        });
        Some(Crash { line: one.line, tool: one.tool, kind: probe.kind, point: point? })
    }
}

struct Probe {
    kind: CrashKind,
    bounds: Aabb,
    bit: Bit,
}

impl Probe {
    /// A box round it on a stride, if it may crash there.
    fn reach(&self, stride: &Stride, pacing: &Pacing) -> Option<Aabb> {
        let counts = self.kind == CrashKind::Holder || pacing.moves[stride.maker as usize].is_rapid;
        counts.then(|| stride.bounds(&self.bounds)).filter(|bounds| bounds.overlaps(&pacing.region))
    }

    /// One for each slice of a tool and of its holder.
    fn all(tool: &Tooling, tolerance: f64) -> Vec<Self> {
        let depth = tool.sag + tool.slack + DEEPER * tolerance;
        let of = |(kind, meridian): (CrashKind, &Meridian)| {
            Slice::all(meridian, TOOL * tolerance).into_iter().filter_map(move |slice| {
                let [low, high] = slice.heights();
                let eroded = slice.eroded(depth, depth.min((high - low) / 4.0))?;
                Some(Self { kind, bounds: eroded.bounds(), bit: tool.bit(&eroded) })
            })
        };
        let holder = tool.cutter.holder.iter().map(|meridian| (CrashKind::Holder, meridian));
        [(CrashKind::Rapid, &tool.cutter.meridian)].into_iter().chain(holder).flat_map(of).collect()
    }
}

/// A search for material that the moves before one have left.
struct Probing<'a> {
    part: &'a Machined,
    cover: &'a Cover<'a>,
    before: u32,
    grazing: f64,
    hint: Option<Swath<'a>>,
}

impl Probing<'_> {
    /// A point of a polygon that is in the material.
    fn material(&mut self, corners: &[Point]) -> Option<Point> {
        let (Machined { stock, truth, tolerance, .. }, size) = (self.part, Aabb::of(corners).diagonal());
        let held = self.cover.holds(corners.first().map(|_| corners)?, self.before, &mut self.hint);
        if held == Ok(true) || !stock.locator.may_meet(corners) && stock.locator.winding(corners[0]) <= 0 {
            return None;
        }
        if let Err(bare) = held {
            let (whole, cut) = (stock.signed_distance(bare), truth.clamped(bare, self.before, size + tolerance));
            if whole < 0.0 && cut > SEAM * tolerance {
                return Some(bare);
            }
            let grazes = || size < self.grazing && corners.iter().all(|&at| self.cover.find(at, self.before).is_none());
            if whole.max(-cut) >= size || (whole < 0.0 && grazes()) {
                return None;
            }
        }
        (size > *tolerance).then_some(())?;
        halves(corners).iter().find_map(|half| self.material(half))
    }
}
