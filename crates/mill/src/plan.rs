//! The stages that make the mesh of a cut.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use sweepkit_arrange::{Grid, Patch, Polyhedron};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_nc::Move;
use sweepkit_scaffold::unarranged;

use crate::cells::Cells;
use crate::cover::Cover;
use crate::envelope::Envelope;
use crate::sheets::Sheets;
use crate::stride::{Pacing, Stride};
use crate::tool::Tooling;
use crate::{Cutter, FINEST, Maker, Mark, Workpiece};

/// What lies further than this many tolerances from the stock's box, or from a cell, does not matter there.
const MARGIN: f64 = 3.0;
/// The stock is about as many strides long as the square root of the number of moves over this.
const SPARSE: f64 = 12.0;
/// The shares of the work that are done when the sheets are made, and when they are arranged.
const DONE: [f64; 2] = [0.3, 0.8];
/// About the fewest strides in a batch.
const BATCH: usize = 50_000;

/// A program near one stock.
pub(crate) struct Plan<'a> {
    /// Its region is the stock's box with a margin. Longer strides would tie too many cells together.
    pub pacing: Pacing<'a>,
    pub grid: Grid,
    counts: Vec<f32>,
}

impl<'a> Plan<'a> {
    pub fn new(
        stock: &Workpiece,
        cutters: &BTreeMap<u32, Cutter>,
        moves: &'a [Move],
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
        let pacing = Pacing { moves, tools, region, longest, tolerance };
        let counts = pacing.counts()?;
        let strides = (0..moves.len()).into_par_iter().flat_map_iter(|index| pacing.strides(index));
        let reach = |stride: Stride| stride.bounds(&pacing.tools[&stride.tool].whole);
        let all = strides.map(reach).reduce(|| region, |a, b| a.merged(&b));
        Ok(Self { grid: Grid::over(&all.grown(tolerance)), pacing, counts })
    }

    /// The stock less the cut, with slivers, and perhaps with false shells inside the cut.
    pub fn carve(
        &self,
        stock: &Workpiece,
        watch: &Watch,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Polyhedron<Mark>, SweepError> {
        watch.begin(Stage::Envelope)?;
        let mut sheets = vec![Sheets::of_stock(stock, self.pacing.longest, &self.grid)];
        sheets.extend(self.sheets(watch, &|share| progress(DONE[0] * share))?);
        watch.begin(Stage::Trimming)?;
        let cells = Cells::new(&sheets, self.pacing.region, MARGIN * self.pacing.tolerance);
        let patch = |cell| cells.patch(cell).map_err(|error| unarranged(error).near(cells.center(cell)));
        let patches = in_turn(cells.count(), patch, watch, &|share| progress(DONE[0] + (DONE[1] - DONE[0]) * share))?;
        drop(cells);
        drop(sheets);
        Ok(Patch::join(patches))
    }

    pub fn cover<'s>(&self, strides: &'s [Stride]) -> Cover<'s> {
        Cover::new(strides, &self.pacing.tools, &self.pacing.region, self.grid.scatter(), self.pacing.tolerance)
    }

    /// Those of each slice on each run.
    ///
    /// The moves are taken in *batches* from the last, which cut deepest. A batch is covered by itself, by the one
    /// after it and by the later moves that show. Other strides are forgotten, so memory follows the result.
    fn sheets(&self, watch: &Watch, progress: &(dyn Fn(f64) + Sync)) -> Result<Vec<Sheets>, SweepError> {
        let Pacing { moves, ref tools, ref region, .. } = self.pacing;
        let (mut batches, mut shows, mut later) = (Vec::new(), vec![false; moves.len()], Vec::new());
        let (mut end, mut run, mut envelopes) = (moves.len(), 0, 0);
        while end > 0 {
            let start = self.start_of_batch(end, BATCH.max(later.len() / 2));
            let mut strides = self.pacing.runs(start..end, &later, run);
            let own = strides.len();
            strides.append(&mut later);
            let (cover, runs) = (self.cover(&strides), strides[..own].chunk_by(|a, b| a.run == b.run));
            let tasks = Vec::from_iter(runs.flat_map(|run| tools[&run[0].tool].bits.iter().map(move |bit| (bit, run))));
            let make = |task: usize| {
                let (bit, run) = tasks[task];
                Ok(Sheets::unburied(&Envelope::new(bit, run, &self.grid, envelopes + task + 1), run, &cover, region))
            };
            let done = |share: f64| progress(1.0 - (end as f64 - share * (end - start) as f64) / moves.len() as f64);
            let mut sheets = in_turn(tasks.len(), make, watch, &done)?;
            sheets.retain(|sheets| !sheets.marks.is_empty());
            for mark in sheets.iter().flat_map(|sheets| &sheets.marks) {
                if let Maker::Move(index) = mark.maker {
                    shows[index as usize] = true;
                }
            }
            (run, envelopes) = (tasks.last().map_or(run, |(_, last)| last[0].run + 1), envelopes + tasks.len());
            strides.retain(|stride| (stride.maker as usize) < end || shows[stride.maker as usize]);
            (later, end) = (strides, start);
            batches.push(sheets);
        }
        Ok(batches.into_iter().rev().flatten().collect())
    }

    /// The last move from which on those before `end` have `count` strides, or the first of all.
    fn start_of_batch(&self, end: usize, count: usize) -> usize {
        let mut sum = 0.0;
        let fills = |own: &f32| {
            sum += f64::from(*own);
            sum >= count as f64
        };
        self.counts[..end].iter().rposition(fills).unwrap_or(0)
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
