//! Solves the junctions on the carriers and known edges that meet there.

use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Point, Surface, Uv};

use super::{Junction, Net};
use crate::anchor::{Anchor, Anchors, Settled};

/// A vertex of the input or an apex that lies on all carriers is meant if it is within this many welds.
pub const NEAR_LANDMARK: f64 = 10.0;

/// What holds one junction.
struct Hold<'a> {
    /// The carriers that no known edge speaks for, and those edges.
    anchors: Anchors<'a>,
    /// The region of each of those carriers.
    regions: Vec<usize>,
    /// All carriers.
    carriers: Anchors<'a>,
}

impl Hold<'_> {
    fn indices(&self, sides: [usize; 2]) -> Option<[usize; 2]> {
        let [left, right] = sides.map(|side| self.regions.iter().position(|&region| region == side));
        Some([left?, right?])
    }
}

impl<'a> Net<'a> {
    /// Solves the junctions that have changed. Their strands must then be traced again.
    pub(super) fn solve_junctions(&mut self) -> Result<(), SweepError> {
        let fans = self.fans();
        let due =
            Vec::from_iter((0..fans.len()).filter(|&at| self.junctions[at].solved.is_none() && !fans[at].is_empty()));
        let solve = |&at: &usize| self.solved(self.junctions[at], &fans[at]);
        let solved = SweepError::gather(due.par_iter().map(solve).collect::<Vec<_>>())?;
        for (at, junction) in due.into_iter().zip(solved) {
            self.junctions[at] = junction;
            fans[at].iter().for_each(|link| self.strands[link / 2].trace = None);
        }
        Ok(())
    }

    /// A junction solved for the links that leave it.
    pub(super) fn solved(&self, junction: Junction, fan: &[usize]) -> Result<Junction, SweepError> {
        let (seed, lengths, mut hold) = (junction.seed, self.regions.lengths, self.hold(junction.seed, fan));
        let located = |error| SweepError::from(error).near(seed);
        if let Some(found) = self.landmark(seed, fan, &mut hold) {
            return Ok(Junction { solved: Some(found), is_corner: self.is_apex(found.point, fan), ..junction });
        }
        let (found, is_corner) = if junction.is_pinned {
            (hold.anchors.gently(seed).map_err(located)?, false)
        } else {
            let crossing = hold.anchors.crossing(seed, lengths.far_reach()).map_err(located)?;
            self.at_tangency(seed, crossing, fan, &hold)
        };
        let gap = hold.carriers.gap(found.point).map_err(located)?.max(found.gap);
        let found = self.landmark(found.point, fan, &mut hold).unwrap_or(Settled { gap, ..found });
        Ok(Junction { solved: Some(found), is_corner: is_corner || self.is_apex(found.point, fan), ..junction })
    }

    fn is_apex(&self, point: Point, fan: &[usize]) -> bool {
        fan.iter().any(|&link| apex(self.regions.surface(self.links[link].region)) == Some(point))
    }

    fn hold(&self, seed: Point, fan: &[usize]) -> Hold<'a> {
        let distinct = |mut all: Vec<usize>| {
            all.sort_unstable();
            all.dedup();
            all
        };
        let known = || fan.iter().filter_map(|link| self.strands[link / 2].known);
        let mut regions = distinct(fan.iter().flat_map(|link| self.sides(link / 2)).collect());
        let surfaces = |regions: &[usize]| Anchors {
            list: regions.iter().map(|&region| Anchor::Surface(self.regions.surface(region), None)).collect(),
            lengths: self.regions.lengths,
        };
        let carriers = surfaces(&regions);
        regions.retain(|&region| {
            !known().any(|edge| self.known[edge].carriers.contains(&self.regions.list[region].carrier))
        });
        let mut anchors = surfaces(&regions);
        let edges = distinct(known().collect()).into_iter().map(|edge| &self.known[edge]);
        anchors.list.extend(edges.map(|edge| Anchor::Curve(&edge.curve, edge.guess(seed))));
        Hold { anchors, regions, carriers }
    }

    /// The end of a known edge or the apex of a carrier that is meant by `point`. Solvers are at their worst there.
    fn landmark(&self, point: Point, fan: &[usize], hold: &mut Hold) -> Option<Settled> {
        let lengths = self.regions.lengths;
        let edges = fan.iter().filter_map(|link| self.strands[link / 2].known).map(|edge| &self.known[edge]);
        let ends = edges.flat_map(|edge| edge.ends().map(|end| end.0));
        let apexes = fan.iter().filter_map(|&link| apex(self.regions.surface(self.links[link].region)));
        let near = ends.chain(apexes).filter(|mark| (mark - point).norm() <= NEAR_LANDMARK * lengths.weld);
        let measured = |mark: Point| {
            let off = hold.anchors.gap(mark).ok()?;
            let allowed = if (mark - point).norm() <= lengths.weld { lengths.weld } else { lengths.fit };
            let gap = hold.carriers.gap(mark).ok()?.max(off);
            (off <= allowed + lengths.accuracy).then_some(Settled { point: mark, gap })
        };
        near.filter_map(measured).min_by(|a, b| (a.point - point).norm().total_cmp(&(b.point - point).norm()))
    }

    /// The junction where its tangent carriers touch, if they do, and whether that is a corner.
    fn at_tangency(&self, seed: Point, crossing: Settled, fan: &[usize], hold: &Hold) -> (Settled, bool) {
        let lengths = self.regions.lengths;
        let (mut tangent, mut shallow) = (Vec::new(), Vec::new());
        for strand in fan.iter().map(|link| link / 2) {
            let Some(pair) = hold.indices(self.sides(strand)) else { continue };
            if self.strands[strand].is_tangent == Some(true) {
                tangent.push(pair);
            } else if self.pair(strand).tangency(crossing.point).is_some_and(|found| found.gap <= lengths.fit) {
                shallow.push(pair);
            }
        }
        let touching = |start: Point, pairs: &[[usize; 2]], allowed: f64| {
            let found = (!pairs.is_empty()).then(|| hold.anchors.touching(start, pairs, lengths.reach))?;
            found.filter(|found| found.gap <= allowed)
        };
        let found = touching(seed, &tangent, lengths.weld.max(crossing.gap)).unwrap_or(crossing);
        let all = [tangent, shallow.clone()].concat();
        let corner = (!shallow.is_empty()).then(|| touching(found.point, &all, found.gap + lengths.fit)).flatten();
        (corner.unwrap_or(found), corner.is_some())
    }
}

pub fn apex(surface: &Surface) -> Option<Point> {
    matches!(surface, Surface::Cone { .. }).then_some(())?;
    let level = surface.bounds()[1].into_iter().find(|level| level.is_finite())?;
    surface.point(Uv::new(0.0, level)).ok()
}
