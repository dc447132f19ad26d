//! Rapid moves and holders that meet the stock as it is at that moment.
//!
//! The envelope of the slightly eroded tool, a *probe*, must lie outside the stock or in what earlier moves have cut.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::Machined;
use crate::bit::Bit;
use crate::cover::{Cover, Swath};
use crate::envelope::Envelope;
use crate::meridian::Meridian;
use crate::plan::Plan;
use crate::polygon::{clipped, halves};
use crate::shares::TOOL;
use crate::slice::Slice;
use crate::stride::Stride;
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
        let cover = plan.cover();
        let probes = |tool: &Tooling| {
            let depth = tool.sag + tool.slack + DEEPER * self.tolerance;
            let of = |kind, meridian: &Meridian| {
                let slices = Slice::all(meridian, TOOL * self.tolerance).into_iter();
                let eroded = slices.filter_map(|slice| {
                    slice.eroded(depth, depth.min(slice.bounds().max.z / 4.0 - slice.bounds().min.z / 4.0))
                });
                Vec::from_iter(eroded.map(|slice| (kind, slice.bounds(), tool.bit(&slice))))
            };
            let holder = tool.cutter.holder.iter().flat_map(|meridian| of(CrashKind::Holder, meridian));
            Vec::from_iter(of(CrashKind::Rapid, &tool.cutter.meridian).into_iter().chain(holder))
        };
        let probes = BTreeMap::from_iter(plan.tools.iter().map(|(&number, tool)| (number, probes(tool))));
        let of_move = |strides: &[Stride]| {
            let (maker, one) = (strides[0].maker, &self.moves()[strides[0].maker as usize]);
            let crash = |(kind, bounds, bit): &(CrashKind, Aabb, Bit)| {
                let is_near = strides.iter().any(|stride| stride.bounds(bounds).overlaps(&plan.region));
                (is_near && (one.is_rapid || *kind == CrashKind::Holder)).then_some(())?;
                // The cutter clears the way for its own holder, unless that goes first.
                let [from, to] = strides[0].tips();
                let leads = *kind == CrashKind::Holder && (to - from).dot(&(one.start * Vector::z())) <= 0.0;
                let grazing = GRAZING * plan.tools[&strides[0].tool].cutter.radius();
                let mut search =
                    Probing { part: self, cover: &cover, before: maker + u32::from(leads), grazing, hint: None };
                let (envelope, mut point) = (Envelope::new(bit, strides, &plan.grid, 0), None);
                envelope.trace(|footings, _| {
                    point = search.material(&clipped(footings.map(|at| envelope.point(at)), &plan.region));
                    point.is_none()
                });
                Some(Crash { line: one.line, tool: one.tool, kind: *kind, point: point? })
            };
            Vec::from_iter(probes[&strides[0].tool].iter().filter_map(crash))
        };
        let mut crashes: Vec<Crash> =
            plan.strides.par_chunk_by(|a, b| a.maker == b.maker).flat_map_iter(of_move).collect();
        let mut seen = std::collections::BTreeSet::new();
        crashes.retain(|crash| seen.insert((crash.line, crash.kind)));
        Ok(crashes)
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
