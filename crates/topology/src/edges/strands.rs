//! The borders between regions, as rough edges of the result.
//!
//! A *strand* is a run of sides between the same two regions that lies on one rail, or on none.

use sweepkit_funnel::{Funnel, Rail, Sheet, Site};
use sweepkit_geometry::{Aabb, Point, heaviest_first};
use sweepkit_scaffold::{CENTER, SHEARED, on_side};

use crate::edges::anchor::{Anchor, AnchorFoot};
use crate::regions::Regions;
use crate::shell::REACH;
use crate::shell::tile::Tile;

/// A rough point of an edge, and what the exact point lies on.
#[derive(Clone, Debug)]
pub(crate) struct Station {
    pub point: Point,
    pub anchors: Vec<Anchor>,
    /// The surfaces on its left and right.
    pub faces: [Anchor; 2],
}

#[derive(Clone)]
pub(crate) struct Strand {
    /// Sides of facets of the region on the left, in order.
    pub sides: Vec<u32>,
    /// One more than there are sides.
    pub stations: Vec<Station>,
    pub rail: Option<u32>,
}

impl Strand {
    /// Consecutive strands as one.
    pub fn joined(chain: &[Self]) -> Self {
        let stations = chain[0].stations[..1].iter().chain(chain.iter().flat_map(|strand| &strand.stations[1..]));
        let sides = chain.iter().flat_map(|strand| &strand.sides).copied().collect();
        Self { sides, stations: stations.cloned().collect(), rail: None }
    }

    /// Whether it lies where an edge moves along itself. All sheets there run side by side within a hair.
    pub fn is_at_pinch(&self, regions: &Regions) -> bool {
        let pinched = |facet: &Tile| {
            let (sheet, site) = facet.seed(CENTER);
            matches!(sheet, Sheet::EdgeSweep { .. }) && site.uv.y < 0.2 * SHEARED
        };
        let extent = Aabb::of(self.stations.iter().map(|station| station.point)).diagonal();
        extent < 0.015 * regions.shell.funnel.scales().size
            && self.sides.iter().all(|&side| pinched(regions.facet(side / 3)) || pinched(regions.beyond(side).0))
    }

    /// Whether it is a side of a stopgap.
    pub fn is_straight(&self, regions: &Regions) -> bool {
        regions.is_by_stopgap(self.sides[0])
    }

    /// The side that passes nearest to `point`, and where it does.
    pub fn nearest(&self, point: Point) -> (u32, Point) {
        let foot = |(&side, ends): (&u32, &[Station])| {
            (side, ends[0].point.lerp(&ends[1].point, share_along(point, [ends[0].point, ends[1].point])))
        };
        let feet = self.sides.iter().zip(self.stations.windows(2)).map(foot);
        feet.min_by(|a, b| (a.1 - point).norm().total_cmp(&(b.1 - point).norm())).unwrap_or((self.sides[0], point))
    }

    /// Whether it only runs out and back.
    pub fn is_spur(&self, regions: &Regions) -> bool {
        self.course(regions).len() == 2
    }

    /// The stations without those of its spurs. Where two chords of one curve lie side by side, the rough edge runs
    /// out along one and back along the other.
    pub fn course(&self, regions: &Regions) -> Vec<&Station> {
        let mut kept = vec![&self.stations[0]];
        for (index, (&side, station)) in self.sides.iter().zip(&self.stations[1..]).enumerate() {
            let sag = regions.shell.sag(regions.facet(side / 3)).max(regions.shell.sag(regions.beyond(side).0));
            let width = 2.5 * sag + 4.0 * regions.shell.funnel.scales().resolution;
            let is_on = |point: Point, from: Point, to: Point| {
                (from.lerp(&to, share_along(point, [from, to])) - point).norm() < width
            };
            while let [.., before, tip] = kept[..] {
                let (a, b, c) = (before.point, tip.point, station.point);
                if (b - a).dot(&(c - b)) > 0.0 || !(is_on(c, a, b) || is_on(a, b, c)) {
                    break;
                }
                kept.pop();
            }
            if index + 1 == self.sides.len() || (station.point - kept[kept.len() - 1].point).norm() > width {
                kept.push(station);
            }
        }
        kept
    }
}

/// The share of the way between two ends at which the nearest point to another lies.
pub(crate) fn share_along(point: Point, [from, to]: [Point; 2]) -> f64 {
    ((point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

impl Regions {
    /// All strands, grouped into chains that run from one meeting of three or more regions to the next.
    pub fn chains(&self) -> Vec<Vec<Strand>> {
        let borders = self.borders();
        let twin = |side: u32| self.shell.twins[side as usize];
        let goes_on = |side: u32| {
            let next = self.next_border(side);
            (self.next_border(twin(next)) == twin(side) && !self.is_by_stopgap(side)).then_some(next)
        };
        let (mut seen, mut chains) = (vec![false; self.shell.twins.len()], Vec::new());
        for &start in borders.iter().filter(|&&side| goes_on(twin(side)).is_none()).chain(&borders) {
            let mut sides = Vec::new();
            let mut next = Some(start);
            while let Some(side) = next.filter(|&side| !seen[side as usize]) {
                (seen[side as usize], seen[twin(side) as usize]) = (true, true);
                sides.push(side);
                next = goes_on(side);
            }
            chains.extend((!sides.is_empty()).then_some((sides, next.is_some())));
        }
        heaviest_first(chains, |(sides, _)| sides.len(), |(sides, closed)| self.strands(sides, closed))
    }

    /// A facet that was taken over seeds a rail of its new sheet with its new site.
    fn rail_seed(&self, side: u32, corner: usize, rail: u32) -> Site {
        let facet = self.facet(side / 3);
        match (self.shell.rails[rail as usize], facet.proxy.as_deref().copied()) {
            (Rail::OnEdge { face, pass, .. }, Some((sheet, site)))
                if sheet == (Sheet::Contact { face, pass }) && sheet != facet.sheet =>
            {
                site
            }
            (Rail::Level { sheet, .. }, Some((taker, site))) if sheet == taker => site,
            _ => facet.sites[corner],
        }
    }

    /// The station at the start (0) or end (1) of a side.
    fn station(&self, side: u32, end: usize) -> Station {
        let corner_in = |sharer: u32| (sharer as usize + if sharer == side { end } else { 1 - end }) % 3;
        let anchors = match self.rail_of(side) {
            Some((rail, sharer)) => {
                vec![Anchor::Rail(self.shell.rails[rail as usize], self.rail_seed(sharer, corner_in(sharer), rail))]
            }
            None => self.surfaces(side, end).to_vec(),
        };
        let mut faces = self.surfaces(side, end);
        for (face, facet) in faces.iter_mut().zip([self.facet(side / 3), self.beyond(side).0]) {
            self.patches.get(&facet.region).into_iter().for_each(|patch| *face = Anchor::Surface(patch.clone()));
        }
        Station { point: self.shell.triangle(self.facet(side / 3))[corner_in(side)], anchors, faces }
    }

    /// The surfaces left and right of a side, seeded at its start (0) or end (1).
    pub fn surfaces(&self, side: u32, end: usize) -> [Anchor; 2] {
        [(side, end), (self.shell.twins[side as usize], 1 - end)].map(|(side, end)| {
            let (facet, own) = self.shell.side(side);
            let (sheet, site) = facet.seed(on_side(own, end as f64));
            self.carriers[facet.region as usize].clone().map_or(Anchor::Sheet(sheet, site), Anchor::Surface)
        })
    }

    fn strands(&self, mut sides: Vec<u32>, closed: bool) -> Vec<Strand> {
        let rail = |side: u32| self.rail_of(side).map(|(rail, _)| rail);
        if let Some(change) = sides.windows(2).position(|pair| rail(pair[0]) != rail(pair[1])).filter(|_| closed) {
            sides.rotate_left(change + 1);
        }
        let strand = |sides: &[u32]| {
            let starts = sides.iter().map(|&side| self.station(side, 0));
            Strand {
                sides: sides.to_vec(),
                stations: starts.chain([self.station(sides[sides.len() - 1], 1)]).collect(),
                rail: rail(sides[0]),
            }
        };
        let mut strands: Vec<Strand> = sides.chunk_by(|&a, &b| rail(a) == rail(b)).map(strand).collect();
        if let [first, .., last] = &strands[..] {
            let apart = (first.stations[0].point - last.stations[last.sides.len()].point).norm();
            let whole = (apart < self.shell.funnel.scales().gap).then(|| Strand::joined(&strands));
            if let Some(spur) = whole.filter(|whole| whole.is_spur(self)) {
                return vec![spur];
            }
        }
        for _ in 0..2 {
            strands = self.extend_rails(strands);
            strands = strands.iter().rev().map(|strand| self.reversed(strand)).collect();
        }
        strands
    }

    fn reversed(&self, strand: &Strand) -> Strand {
        let sides = strand.sides.iter().rev().map(|&side| self.shell.twins[side as usize]).collect();
        Strand { sides, stations: strand.stations.iter().rev().cloned().collect(), rail: strand.rail }
    }

    /// Lets each rail run on over the following strands for as long as it is their border too.
    fn extend_rails(&self, strands: Vec<Strand>) -> Vec<Strand> {
        let mut joined: Vec<Strand> = Vec::new();
        for strand in strands {
            match joined.last_mut().and_then(|last| Some((self.continuation(last, &strand)?, last))) {
                Some((stations, last)) => {
                    last.sides.extend(strand.sides);
                    last.stations.extend(stations);
                }
                None => joined.push(strand),
            }
        }
        joined
    }

    /// The stations after the first of `next`, as stations of the rail of `last`, if it is the same curve.
    fn continuation(&self, last: &Strand, next: &Strand) -> Option<Vec<Station>> {
        if last.rail == next.rail {
            return Some(next.stations[1..].to_vec());
        }
        let funnel: &Funnel = &self.shell.funnel;
        let scales = funnel.scales();
        let mut rail = last.rail.and(last.stations.last())?.anchors[0].clone();
        let adopt = |station: &Station| {
            let AnchorFoot::Curve { point: on_rail, tangent } = rail.foot(funnel, station.point)? else { return None };
            // Past the end of a rail all feet are that end, which also lies on what follows.
            ((on_rail - station.point).dot(&tangent).abs() < scales.gap).then_some(())?;
            let holds = |anchor: &Anchor| {
                let mut anchor = anchor.clone();
                let (before, after) = (anchor.foot(funnel, station.point)?, anchor.foot(funnel, on_rail)?);
                let level = match (before, after) {
                    (AnchorFoot::Surface { normal: a, .. }, AnchorFoot::Surface { normal: b, .. }) => a.dot(&b) > 0.99,
                    _ => true,
                };
                Some(level && (after.point() - on_rail).norm() < scales.resolution)
            };
            let near = (on_rail - station.point).norm() < 0.2 * REACH * scales.size;
            (near && station.anchors.iter().all(|anchor| holds(anchor) == Some(true))).then(|| Station {
                point: on_rail,
                anchors: vec![rail.clone()],
                faces: station.faces.clone(),
            })
        };
        next.stations[1..].iter().map(adopt).collect()
    }
}
