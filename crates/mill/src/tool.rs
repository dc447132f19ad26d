//! A cutter as one program uses it at one tolerance.

use std::collections::BTreeMap;

use sweepkit_funnel::SweepError;
use sweepkit_geometry::Aabb;
use sweepkit_nc::{Move, Way};

use crate::bit::Bit;
use crate::shares::{HAIR, PATH, TOOL, TWIST};
use crate::slice::Slice;
use crate::{Cutter, pivot};

/// The rings of a tool that turns are at most this share of its radius apart.
const SPACING: f64 = 0.5;

pub(crate) struct Tooling {
    pub cutter: Cutter,
    pub bits: Vec<Bit>,
    /// A box round the cutter, and one round that and its holder.
    pub bounds: Aabb,
    pub whole: Aabb,
    /// How far the rings of its bits leave their slices.
    pub sag: f64,
    /// How far those rings are apart at most. It is finite if the tool turns.
    pub spacing: f64,
    /// How far the sweep of a bit along a stride may fall short of being convex.
    pub slack: f64,
    tolerance: f64,
}

/// The number of a tool, and whether its [narrow](pivot::narrow) cutter is meant.
pub(crate) type ToolKey = (u32, bool);
/// The tools that a program uses.
pub(crate) type Toolings = BTreeMap<ToolKey, Tooling>;

impl Tooling {
    pub fn all(cutters: &BTreeMap<u32, Cutter>, moves: &[Move], tolerance: f64) -> Result<Toolings, SweepError> {
        let mut turns = BTreeMap::new();
        for one in moves {
            if !cutters.contains_key(&one.tool) {
                return Err(SweepError::bad_input(format!("line {}: tool {} is not listed", one.line, one.tool)));
            }
            *turns.entry(one.tool).or_insert(false) |= matches!(one.way, Way::Turning(_));
        }
        let of_tool = |(number, turns): (u32, bool)| {
            let narrow =
                pivot::narrow(&cutters[&number]).map(|cutter| ((number, true), Self::new(&cutter, false, tolerance)));
            narrow.into_iter().chain([((number, false), Self::new(&cutters[&number], turns, tolerance))])
        };
        Ok(turns.into_iter().flat_map(of_tool).collect())
    }

    fn new(cutter: &Cutter, turns: bool, tolerance: f64) -> Self {
        let is_round = cutter.meridian.0.iter().any(|flank| flank.center.is_some());
        let sag = TOOL * tolerance / if is_round { 2.0 } else { 1.0 };
        let slices = Slice::all(&cutter.meridian, sag);
        let bounds = slices.iter().fold(Aabb::EMPTY, |all, slice| all.merged(&slice.bounds())).grown(sag);
        let holder = cutter.holder.iter().flat_map(|meridian| Slice::all(meridian, sag));
        let spacing = if turns { SPACING * cutter.radius() } else { f64::INFINITY };
        Self {
            whole: holder.fold(bounds, |all, slice| all.merged(&slice.bounds())),
            bits: slices.iter().map(|slice| Bit::new(slice, sag, spacing, HAIR * tolerance)).collect(),
            slack: if turns { (PATH + 2.0 * TWIST) * tolerance } else { 0.0 },
            cutter: cutter.clone(),
            spacing,
            bounds,
            sag,
            tolerance,
        }
    }

    /// A bit as fine as its own.
    pub fn bit(&self, slice: &Slice) -> Bit {
        Bit::new(slice, self.sag, self.spacing, HAIR * self.tolerance)
    }
}
