//! The stages that make the mesh of a cut.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use sweepkit_arrange::{Grid, Patch, Polyhedron};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::Aabb;
use sweepkit_nc::Move;
use sweepkit_scaffold::unarranged;

use crate::cells::Cells;
use crate::cover::Cover;
use crate::envelope::Envelope;
use crate::runs::Sieve;
use crate::sheets::Sheets;
use crate::stride::{Stride, strides};
use crate::tool::{Tooling, Toolings};
use crate::{Cutter, FINEST, Mark, Workpiece};

/// What lies further than this many tolerances from the stock's box, or from a cell, does not matter there.
const MARGIN: f64 = 3.0;
/// The stock is about as many strides long as the square root of the number of moves over this.
const SPARSE: f64 = 12.0;
/// The shares of the work that are done when the sheets are made, and when they are arranged.
const DONE: [f64; 2] = [0.3, 0.8];

/// A program as strides near one stock.
pub(crate) struct Plan {
    pub tools: Toolings,
    pub strides: Vec<Stride>,
    /// The stock's box with a margin.
    pub region: Aabb,
    pub grid: Grid,
    /// Longer sides would tie too many cells together.
    longest: f64,
    tolerance: f64,
}

impl Plan {
    pub fn new(
        stock: &Workpiece,
        cutters: &BTreeMap<u32, Cutter>,
        moves: &[Move],
        tolerance: f64,
    ) -> Result<Self, SweepError> {
        let size = cutters.values().map(|one| one.length().max(one.radius())).fold(stock.bounds().diagonal(), f64::max);
        if !(FINEST * size..size).contains(&tolerance) {
            let finest = FINEST * size;
            return Err(SweepError::bad_input(format!(
                "`mesh_tolerance` must be from {finest:.1e} to {size:.1e} mm for a stock and tools of this size"
            )));
        }
        let (tools, region) = (Tooling::all(cutters, moves, tolerance)?, stock.bounds().grown(MARGIN * tolerance));
        let longest = region.diagonal() / ((moves.len() as f64).sqrt() / SPARSE).max(0.5);
        let strides = strides(moves, &tools, &region, longest, tolerance)?;
        let reach = |stride: &Stride| stride.bounds(&tools[&stride.tool].whole);
        let all = strides.par_iter().map(reach).reduce(|| region, |a, b| a.merged(&b));
        Ok(Self { grid: Grid::over(&all.grown(tolerance)), tools, strides, region, longest, tolerance })
    }

    /// The stock less the cut, with slivers, and perhaps with false shells inside the cut.
    pub fn carve(
        mut self,
        moves: &[Move],
        stock: &Workpiece,
        watch: &Watch,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Polyhedron<Mark>, SweepError> {
        watch.begin(Stage::Envelope)?;
        let Self { tools, region, longest, tolerance, strides, .. } = &mut self;
        let sieve = Sieve { moves, tools, region, longest: *longest, tolerance: *tolerance };
        *strides = sieve.runs(std::mem::take(strides));
        let sheets = self.sheets(stock, watch, &|share| progress(DONE[0] * share))?;
        watch.begin(Stage::Trimming)?;
        let cells = Cells::new(&sheets, self.region, MARGIN * self.tolerance);
        drop(self);
        let patch = |cell| cells.patch(cell).map_err(|error| unarranged(error).near(cells.center(cell)));
        let patches = in_turn(cells.count(), patch, watch, &|share| progress(DONE[0] + (DONE[1] - DONE[0]) * share))?;
        drop(cells);
        drop(sheets);
        Ok(Patch::join(patches))
    }

    pub fn cover(&self) -> Cover<'_> {
        Cover::new(&self.strides, &self.tools, &self.region, self.grid.scatter(), self.tolerance)
    }

    /// Those of the stock, and then those of each slice on each run.
    fn sheets(
        &self,
        stock: &Workpiece,
        watch: &Watch,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<Sheets>, SweepError> {
        let cover = self.cover();
        let runs = self.strides.chunk_by(|a, b| a.run == b.run);
        let tasks =
            Vec::from_iter(runs.flat_map(|run| self.tools[&run[0].tool].bits.iter().map(move |bit| (bit, run))));
        let make = |number: usize| {
            let Some((bit, run)) = number.checked_sub(1).map(|task| tasks[task]) else {
                return Ok(Sheets::of_stock(stock, self.longest, &self.grid));
            };
            Ok(Sheets::unburied(&Envelope::new(bit, run, &self.grid, number), run, &cover, &self.region))
        };
        in_turn(1 + tasks.len(), make, watch, progress)
    }
}

/// Does some numbered tasks, each whole on one thread as far as rayon allows.
fn in_turn<T: Send>(
    count: usize,
    task: impl Fn(usize) -> Result<T, SweepError> + Sync,
    watch: &Watch,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Vec<T>, SweepError> {
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = |_| {
        let numbers = std::iter::from_fn(|| Some(next.fetch_add(1, Relaxed)).filter(|&number| number < count));
        let results = numbers.take_while(|_| !watch.is_cancelled()).map(|number| (number, task(number)));
        Vec::from_iter(results.inspect(|_| progress((done.fetch_add(1, Relaxed) + 1) as f64 / count as f64)))
    };
    // One loop for each thread. A thread that waits within a task then cannot pile further tasks on it.
    let mut results: Vec<_> = (0..rayon::current_num_threads()).into_par_iter().flat_map_iter(work).collect();
    if watch.is_cancelled() {
        return Err(sweepkit_funnel::Cause::Cancelled.into());
    }
    results.sort_by_key(|result| result.0);
    SweepError::gather(results.into_iter().map(|result| result.1))
}
