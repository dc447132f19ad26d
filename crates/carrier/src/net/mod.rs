//! The strands between regions and the junctions where they meet.
//!
//! A strand has two links, numbered `2 * strand` along it and `2 * strand + 1` against it. Each link has its region on
//! the left, and is chained to the next round that.

mod build;
mod edit;
mod junctions;
mod simplify;
mod touching;

use rayon::prelude::*;
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::Point;

use crate::anchor::Settled;
use crate::known::KnownEdge;
use crate::pair::Pair;
use crate::regions::Regions;
use crate::trace::{self, Trace};

/// A round mends all that does not touch another mend, so few are needed.
const MOST_ROUNDS: usize = 500;
/// A strand is tangent if it is so at this many places.
const TANGENT_PROBES: usize = 7;

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub region: usize,
    /// The junction that it starts from.
    pub from: usize,
    pub next: usize,
    pub previous: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Strand {
    /// The points of the mesh along it. It has none once it is removed.
    pub points: Vec<Point>,
    /// The known edge that it lies on.
    pub known: Option<usize>,
    /// Whether that edge has both its faces all along it.
    pub is_intact: bool,
    /// Whether its carriers are tangent all along it, once that was found.
    pub is_tangent: Option<bool>,
    pub trace: Option<Result<Trace, SweepError>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Junction {
    /// Where the mesh has it.
    pub seed: Point,
    pub solved: Option<Settled>,
    /// Whether it must stay by its seed.
    pub is_pinned: bool,
    /// Whether carriers that cross along a strand are tangent here, so that the strand may turn a corner.
    pub is_corner: bool,
}

impl Junction {
    fn at(seed: Point) -> Self {
        Self { seed, solved: None, is_pinned: false, is_corner: false }
    }

    pub fn point(&self) -> Point {
        self.solved.map_or(self.seed, |solved| solved.point)
    }
}

pub struct Net<'a> {
    pub regions: Regions<'a>,
    pub known: &'a [KnownEdge],
    pub links: Vec<Link>,
    pub strands: Vec<Strand>,
    pub junctions: Vec<Junction>,
}

impl<'a> Net<'a> {
    /// Solves all junctions and traces all strands, removing what turns out to have no length or no width.
    pub fn solve(&mut self, watch: &Watch) -> Result<(), SweepError> {
        self.classify();
        self.mark_corners();
        for _ in 0..MOST_ROUNDS {
            watch.begin(Stage::Assembly)?;
            self.classify();
            self.solve_junctions()?;
            if self.contract_short() || self.join_alike() {
                continue;
            }
            self.trace();
            if !(self.zip_thin() || self.split_touched() || self.join_along_known()) {
                return Ok(());
            }
        }
        let restless = self.junctions.iter().rfind(|junction| junction.solved.is_none()).unwrap_or(&self.junctions[0]);
        Err(SweepError::unresolved("edges that lie on each other", restless.seed))
    }

    /// The strands that are not removed.
    pub fn living(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.strands.len()).filter(|&strand| self.is_living(2 * strand))
    }

    fn is_living(&self, link: usize) -> bool {
        !self.strands[link / 2].points.is_empty()
    }

    /// The junctions at which a link starts and ends.
    pub fn ends(&self, link: usize) -> [usize; 2] {
        [self.links[link].from, self.links[link ^ 1].from]
    }

    /// The regions to the left and the right of a strand.
    pub fn sides(&self, strand: usize) -> [usize; 2] {
        [self.links[2 * strand].region, self.links[2 * strand + 1].region]
    }

    pub fn pair(&self, strand: usize) -> Pair<'a> {
        Pair::new(&self.regions, self.sides(strand))
    }

    /// For each junction, the links that leave it.
    fn fans(&self) -> Vec<Vec<usize>> {
        let mut fans = vec![Vec::new(); self.junctions.len()];
        let links = self.living().flat_map(|strand| [2 * strand, 2 * strand + 1]);
        links.for_each(|link| fans[self.links[link].from].push(link));
        fans
    }

    /// Finds which of the new strands are tangent.
    fn classify(&mut self) {
        let is_tangent = |strand: usize| {
            let points = &self.strands[strand].points;
            let mut probes = (0..TANGENT_PROBES).map(|at| along(points, (at as f64 + 0.5) / TANGENT_PROBES as f64));
            self.strands[strand].known.is_none() && probes.all(|point| self.pair(strand).tangency(point).is_some())
        };
        let due = Vec::from_iter(self.living().filter(|&strand| self.strands[strand].is_tangent.is_none()));
        let found: Vec<bool> = due.par_iter().map(|&strand| is_tangent(strand)).collect();
        due.into_iter().zip(found).for_each(|(strand, found)| self.strands[strand].is_tangent = Some(found));
    }

    /// Traces the strands that have changed.
    fn trace(&mut self) {
        let due = Vec::from_iter(self.living().filter(|&strand| self.strands[strand].trace.is_none()));
        let traces: Vec<_> = due.par_iter().with_max_len(1).map(|&strand| trace::of(self, strand)).collect();
        due.into_iter().zip(traces).for_each(|(strand, trace)| self.strands[strand].trace = Some(trace));
    }
}

pub fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// The point at a share of the length of a polyline.
pub fn along(points: &[Point], share: f64) -> Point {
    let mut left = share * length(points);
    for pair in points.windows(2) {
        let step = (pair[1] - pair[0]).norm();
        if left < step {
            return pair[0].lerp(&pair[1], left / step);
        }
        left -= step;
    }
    points[points.len() - 1]
}
