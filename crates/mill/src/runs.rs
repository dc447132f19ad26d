//! Strides in rows, with short ones joined and needless ones left out.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_geometry::{Point, Vector};
use sweepkit_nc::Way;

use crate::bit::LAYERS;
use crate::pivot::Pivot;
use crate::shares::{HAIR, PATH};
use crate::stride::{Pacing, Stride};

/// The most strides in a run.
const LONGEST_RUN: usize = 400;
/// The most lines that are joined into one.
const MOST_JOINED: usize = 2000;
/// Places are one if they are nearer than this share of the tolerance.
const SAME: f64 = HAIR / 4.0;

impl Pacing<'_> {
    /// Strides that sweep in the region what some moves do, within the share of the tolerance that is for paths, unless
    /// `others` sweep it. Each has the number of its run, from `run` on, in which it goes on from the one before.
    pub fn runs(&self, indices: Range<usize>, others: &[Stride], mut run: u32) -> Vec<Stride> {
        let strides = self.with_pivots(indices.into_par_iter().flat_map_iter(|index| self.strides(index)).collect());
        let is_line = |stride: &Stride| matches!(self.moves[stride.maker as usize].way, Way::Line { .. });
        let rows = strides.par_chunk_by(|a, b| is_line(a) && is_line(b) && self.follows(a, b));
        let mut strides: Vec<Stride> =
            rows.flat_map_iter(|row| row.chunks(MOST_JOINED)).flat_map_iter(|row| self.joined(row)).collect();
        strides.retain(|stride| stride.bounds(&self.tools[&stride.tool].bounds).overlaps(&self.region));
        let mut is_repeated =
            self.repeats(&Vec::from_iter(others.iter().chain(&strides))).into_iter().skip(others.len());
        strides.retain(|_| is_repeated.next() == Some(false));
        let mut first = 0;
        for index in 0..strides.len() {
            let is_parted = |pair: &[Stride]| !self.follows(&pair[0], &pair[1]) || pair.iter().any(Stride::rests);
            if index - first == LONGEST_RUN || index > 0 && is_parted(&strides[index - 1..=index]) {
                (run, first) = (run + 1, index);
            }
            strides[index].run = run;
        }
        strides
    }

    /// The strides with those of tight arcs replaced.
    fn with_pivots(&self, strides: Vec<Stride>) -> Vec<Stride> {
        let Self { moves, ref tools, tolerance, .. } = *self;
        let pivot = |stride: &Stride| {
            tools.get(&(stride.tool.0, true))?;
            Pivot::of(&moves[stride.maker as usize], tools[&stride.tool].cutter.radius(), tolerance)
        };
        let (mut all, mut next) = (Vec::with_capacity(strides.len()), 0);
        for row in strides.chunk_by(|a, b| a.maker == b.maker) {
            let (own, before) = (row[0], usize::checked_sub(next, 1).map(|index| &strides[index]));
            next += row.len();
            let Some(Pivot { poses, outer }) = pivot(&own) else {
                all.extend(row);
                continue;
            };
            // A run that ends at a pose has it already.
            let is_there = |rest: &Stride| {
                before.is_some_and(|before| self.follows(before, rest) && pivot(before).is_none())
                    || strides.get(next).is_some_and(|after| self.follows(rest, after) && pivot(after).is_none())
            };
            all.extend(poses.iter().map(|&pose| Stride { poses: [pose; 2], ..own }).filter(|rest| !is_there(rest)));
            all.extend(self.pace(&outer, (own.tool.0, true)).strides(own.maker));
        }
        all
    }

    fn follows(&self, before: &Stride, next: &Stride) -> bool {
        let (end, start) = (before.poses[1], next.poses[0]);
        let turn = (end.rotation.coords - start.rotation.coords).norm() * self.tools[&next.tool].bounds.diagonal();
        let gap = (end.translation.vector - start.translation.vector).norm() + turn;
        before.tool == next.tool && gap < SAME * self.tolerance
    }

    /// Few lines near a row of them. Each counts as made by the move of its longest part.
    fn joined(&self, row: &[Stride]) -> Vec<Stride> {
        let (mut pending, mut lines) = (vec![row], Vec::new());
        while let Some(row) = pending.pop() {
            let (first, last) = (row[0], row[row.len() - 1]);
            let (from, to) = (first.tips()[0], last.tips()[1]);
            let gap = |point: Point| {
                let share = ((point - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0);
                (point - from.lerp(&to, if share.is_nan() { 0.0 } else { share })).norm()
            };
            let gaps = (1..row.len()).map(|index| (index, gap(row[index].tips()[0])));
            match gaps.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((index, gap)) if gap > PATH * self.tolerance => pending.extend([&row[index..], &row[..index]]),
                Some(_) if (to - from).xy().norm() > self.longest || from == to => {
                    pending.extend([&row[row.len() / 2..], &row[..row.len() / 2]]);
                }
                _ => {
                    let length = |stride: &&Stride| (stride.tips()[1] - stride.tips()[0]).norm();
                    let main = row.iter().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(&first);
                    lines.push(Stride { poses: [first.poses[0], last.poses[1]], ..*main });
                }
            }
        }
        lines
    }

    /// For each stride, whether another does the same, or the same deeper down.
    fn repeats(&self, strides: &[&Stride]) -> Vec<bool> {
        let unit = SAME * self.tolerance;
        let widens =
            FxHashMap::from_iter(self.tools.iter().map(|(&at, tool)| (at, tool.cutter.meridian.only_widens())));
        // What a stride is from above, and the heights of its ends in that order.
        let plan = |stride: &Stride| {
            let is_upright = stride.poses.iter().all(|pose| pose.rotation * Vector::z() == Vector::z());
            let mut ends = stride.tips().map(|tip| <[i64; 3]>::from(tip.map(|x| (x / unit).round() as i64)));
            ends.sort_unstable();
            let [[a, b, first], [c, d, last]] = ends;
            is_upright.then_some(((stride.tool, [a, b, c, d]), [first, last]))
        };
        let mut deepest = FxHashMap::<_, (usize, [i64; 2])>::default();
        for (index, (key, heights)) in strides.iter().enumerate().filter_map(|(at, stride)| Some((at, plan(stride)?))) {
            let best = deepest.entry(key).or_insert((index, heights));
            if heights[0].saturating_add(heights[1]) < best.1[0].saturating_add(best.1[1]) {
                *best = (index, heights);
            }
        }
        let is_repeated = |(index, &stride): (usize, &&Stride)| {
            let Some((key, own)) = plan(stride) else { return false };
            let (other, deep) = deepest[&key];
            let top = deep[0].min(deep[1]) as f64 * unit + self.tools[&stride.tool].cutter.length();
            let takes_all = widens[&stride.tool] && top > self.region.max.z && deep[0] <= own[0] && deep[1] <= own[1];
            other != index && (deep == own || takes_all)
        };
        strides.par_iter().enumerate().map(is_repeated).collect()
    }
}

impl Stride {
    /// The layer of its bit. Runs take the layers in turn, so that surfaces which coincide mostly hide each other.
    pub fn layer(&self) -> usize {
        3 * self.run as usize % LAYERS
    }
}
