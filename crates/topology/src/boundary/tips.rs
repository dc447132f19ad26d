//! Closes the tips of faces that turn out to have no width, or less than none, once the edges are exact.
//!
//! Where sheets nearly touch, the scaffold may place a vertex well beyond the point at which a face runs out. The two
//! edges that meet there then lie on each other, or cross. The faces on the two sides of such a tip overlap, so one
//! side of it can serve as the border between them.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_brep::{Coedge, VertexId};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Point, Surface, Vector, bracketed_root};

use crate::boundary::draft::{BoundaryDraft, PendingVertex};

/// A lens inside one face may be this many times wider than a slot between two, since both its edges lie on that face.
const INLAY: f64 = 16.0;
/// The cosine of the widest angle at which two edges may meet to make a tip.
const SHARP: f64 = 0.3;
/// The shares of an edge at which a tip's width is taken.
const SHARES: [f64; 16] =
    [1e-4, 3e-4, 1e-3, 3e-3, 0.008, 0.018, 0.04, 0.08, 0.14, 0.23, 0.35, 0.5, 0.65, 0.8, 0.92, 1.0];
/// For how many times the resolution two inexact edges must run together to be made one.
const TOGETHER: f64 = 40.0;
/// The same for exact edges of a face that has to be fitted.
const TOGETHER_IF_FITTED: f64 = 1000.0;
/// The most edges along one side of a tip.
const LONGEST: usize = 3;
/// Closing one tip may leave another, but no more than this many in a row.
const MOST_ROUNDS: usize = 32;

/// The two sides of a face's corner. Their coedges run away from the vertex.
struct FaceCorner<'a> {
    draft: &'a BoundaryDraft,
    face: usize,
    /// The side that would stay.
    kept: Vec<Coedge>,
    /// The side that would go, and the face beyond it.
    dropped: Coedge,
    beyond: usize,
    /// Whether the face's loop runs along `kept` towards the vertex.
    arrives: bool,
}

/// A point of the kept side, and how the dropped side lies abreast of it.
#[derive(Clone, Copy)]
struct Gauge {
    /// Which coedge of the kept side, and the share of the way along it.
    step: usize,
    share: f64,
    point: Point,
    /// The parameter of the foot on the dropped side, and the distance to it.
    foot: f64,
    distance: f64,
    /// The face's width, which is negative where the two sides have crossed.
    width: f64,
}

/// A corner that is to be closed as far as `end`.
struct Tip {
    kept: Vec<Coedge>,
    dropped: Coedge,
    arrives: bool,
    end: Gauge,
    /// How far the kept side lies from the face beyond the dropped one.
    gap: f64,
}

impl BoundaryDraft {
    /// Fails where two edges cross, and the faces beyond them are too far apart to share either, or where tips
    /// lead to others without end.
    pub fn close_tips(&mut self) -> Result<(), SweepError> {
        let mut due: Vec<usize> = (0..self.faces.len()).collect();
        let mut rounds = 0;
        while !due.is_empty() {
            let users = self.users();
            let corners: Vec<FaceCorner> = due.iter().flat_map(|&face| self.corners(face, &users)).collect();
            let mut tips: Vec<Tip> = corners.into_par_iter().with_max_len(4).filter_map(FaceCorner::tip).collect();
            tips.sort_by(|a, b| a.gap.total_cmp(&b.gap));
            if let Some(tip) = tips.first().filter(|_| rounds == MOST_ROUNDS) {
                return Err(self.unresolved("the tip of a face does not close", tip, &users));
            }
            let mut changed = FxHashSet::default();
            for tip in tips {
                let faces = tip.kept.iter().chain([&tip.dropped]).flat_map(|coedge| users[coedge.edge.0]);
                if faces.clone().all(|face| !changed.contains(&face)) {
                    if tip.gap > self.scales.gap {
                        return Err(self.unresolved("two edges of a face cross", &tip, &users));
                    }
                    self.close(&tip, &users);
                }
                changed.extend(faces);
            }
            due = changed.into_iter().collect();
            due.sort_unstable();
            rounds += 1;
        }
        Ok(())
    }

    fn unresolved(&self, what: &str, tip: &Tip, users: &[[usize; 2]]) -> SweepError {
        let seeds = &self.faces[users[tip.dropped.edge.0][0]].seeds;
        SweepError::unresolved(what, tip.end.point).at(seeds.time_near(tip.end.point))
    }

    /// Each corner of a face twice, with either side kept. The sides of stopgaps stay as they are.
    fn corners<'a>(&'a self, face: usize, users: &[[usize; 2]]) -> Vec<FaceCorner<'a>> {
        let mut corners = Vec::new();
        for (ring, arrives) in self.faces[face].face.loops.iter().flat_map(|ring| [(ring, false), (ring, true)]) {
            let ring: Vec<Coedge> =
                if arrives { ring.iter().rev().copied().map(Coedge::opposite).collect() } else { ring.clone() };
            for (index, &before) in ring.iter().enumerate().filter(|_| ring.len() > 1) {
                let kept = ring.iter().cycle().skip(index + 1).take(LONGEST.min(ring.len() - 1)).copied().collect();
                let beyond = users[before.edge.0][usize::from(before.reversed == arrives)];
                corners.push(FaceCorner { draft: self, face, kept, dropped: before.opposite(), beyond, arrives });
            }
        }
        let is_straight = |coedge: &Coedge| users[coedge.edge.0].iter().any(|&face| self.faces[face].is_stopgap);
        for corner in &mut corners {
            corner.kept.truncate(corner.kept.iter().position(is_straight).unwrap_or(LONGEST));
        }
        corners.retain(|corner| !corner.kept.is_empty() && !is_straight(&corner.dropped));
        corners
    }

    fn close(&mut self, Tip { kept, dropped, arrives, end, gap }: &Tip, users: &[[usize; 2]]) {
        let (last, faces, whole) = (kept[kept.len() - 1], users[dropped.edge.0], self.edges.len());
        if end.share < 1.0 {
            let gap = self.edges[last.edge.0].gap + end.distance;
            self.vertices.push(PendingVertex { point: end.point, gap, sources: Default::default() });
            self.split(last, self.parameter(last, end.share), VertexId(self.vertices.len() - 1), users[last.edge.0]);
        }
        let vertex = self.ends(last)[1];
        if self.ends(*dropped)[1] != vertex {
            self.vertices[vertex.0].gap = self.vertices[vertex.0].gap.max(end.distance);
            self.split(*dropped, end.foot, vertex, faces);
        }
        for coedge in kept {
            self.edges[coedge.edge.0].gap = self.edges[coedge.edge.0].gap.max(*gap);
        }
        let (run, twin): (Vec<Coedge>, _) = match arrives {
            true => (kept.iter().rev().copied().map(Coedge::opposite).collect(), dropped.opposite()),
            false => (kept.clone(), *dropped),
        };
        run.iter().chain([&twin.opposite()]).for_each(|&coedge| self.replace(faces, coedge, &[]));
        self.replace(faces, twin, &run);
        faces.iter().for_each(|&face| self.faces[face].face.loops.iter_mut().for_each(drop_spurs));
        (whole..self.edges.len()).for_each(|rest| self.contract_if_short(rest));
    }
}

/// Removes the edges that a loop only runs out along and back.
fn drop_spurs(ring: &mut Vec<Coedge>) {
    while let Some(index) = (0..ring.len()).find(|&index| ring[(index + 1) % ring.len()] == ring[index].opposite()) {
        let edge = ring[index].edge;
        ring.retain(|coedge| coedge.edge != edge);
    }
}

impl FaceCorner<'_> {
    fn tip(self) -> Option<Tip> {
        let [kept, dropped] =
            [self.kept[0], self.dropped].map(|coedge| Some(self.heading(coedge, self.draft.parameter(coedge, 0.0))?.1));
        (self.kept[0].edge != self.dropped.edge && kept?.dot(&dropped?) > SHARP).then_some(())?;
        let stations = self.stations();
        [Self::crossing, Self::slot, Self::parting]
            .iter()
            .find_map(|end| self.closed_to(end(&self, &stations)?, &stations))
    }

    /// The tip that reaches to `end`, if the two sides meet there.
    fn closed_to(&self, end: Gauge, stations: &[Gauge]) -> Option<Tip> {
        let is_shared_end =
            end.share == 1.0 && self.draft.ends(self.kept[end.step])[1] == self.draft.ends(self.dropped)[1];
        (is_shared_end || end.foot != self.draft.parameter(self.dropped, 1.0)).then_some(())?;
        let passed = stations.iter().filter(|station| (station.step, station.share) <= (end.step, end.share));
        let gap = passed.map(|station| self.gap(station)).fold(0.0, f64::max);
        // What looks like a twist may be a notch or a hole that ends on a vertex. Only edges that cross are surely at
        // fault.
        let allowed = self.draft.scales.gap;
        let far = self.draft.vertices[self.draft.ends(self.dropped)[1].0].point;
        let is_fault = end.step == 0 && end.share < 1.0 && (end.point - far).norm() > 10.0 * allowed;
        (end.distance < allowed && (gap < allowed || is_fault)).then(|| Tip {
            kept: self.kept[..=end.step].to_vec(),
            dropped: self.dropped,
            arrives: self.arrives,
            end,
            gap,
        })
    }

    /// The point at a parameter of a coedge's edge, and the direction in which the coedge runs there.
    fn heading(&self, coedge: Coedge, s: f64) -> Option<(Point, Vector)> {
        let at = self.draft.edge(coedge).curve.eval(s).ok()?;
        Some((at.point, at.d1.try_normalize(0.0)? * if coedge.reversed { -1.0 } else { 1.0 }))
    }

    fn station(&self, step: usize, share: f64, hint: f64) -> Option<Gauge> {
        let (kept, edge) = (self.kept[step], self.draft.edge(self.dropped));
        let point = self.draft.point_of(kept, share)?;
        let foot = edge.curve.project(point, Some(hint)).ok()?.clamp(edge.range[0], edge.range[1]);
        let ((abreast, heading), face) = (self.heading(self.dropped, foot)?, &self.draft.faces[self.face].face);
        // A sheared chart magnifies what is a hair in space, and it is there that the loop must not cross.
        let (offset, normal) = if let Surface::Procedural(surface) = &face.surface {
            let here = surface.place(point, None).ok()?;
            let (at, across) = (surface.eval(here).ok()?, surface.place(abreast, Some(here)).ok()? - here);
            (at.du * across.x + at.dv * across.y, at.normal)
        } else {
            (abreast - point, face.surface.eval(face.surface.project(point, None).ok()?).ok()?.normal)
        };
        let width = offset.dot(&normal.cross(&heading)) * if face.reversed == self.arrives { 1.0 } else { -1.0 };
        Some(Gauge { step, share, point, foot, distance: (abreast - point).norm(), width })
    }

    /// Stations from the vertex outward, until the face clearly opens or the dropped side ends.
    fn stations(&self) -> Vec<Gauge> {
        let (draft, scales, mut stations) = (self.draft, self.draft.scales, Vec::<Gauge>::new());
        let vertex = draft.vertices[draft.ends(self.dropped)[0].0].point;
        // Exact edges that have once parted the right way do not wander back.
        let (least, slope) = if self.slack() < scales.weld() && !self.is_inlay() {
            (scales.resolution, 0.0)
        } else {
            (10.0 * scales.gap, 0.1)
        };
        for (step, share) in (0..self.kept.len()).flat_map(|step| SHARES.map(|share| (step, share))) {
            let hint = stations.last().map_or(draft.parameter(self.dropped, 0.0), |last| last.foot);
            let Some(station) = self.station(step, share, hint) else { break };
            let is_shared_end = share == 1.0 && draft.ends(self.kept[step])[1] == draft.ends(self.dropped)[1];
            if station.foot == draft.parameter(self.dropped, 1.0) && !is_shared_end {
                break;
            }
            stations.push(station);
            let opens = station.width > least + slope * (station.point - vertex).norm();
            if opens || is_shared_end || share == 1.0 && station.width > scales.resolution {
                break;
            }
        }
        stations
    }

    /// How far the two edges at the vertex may lie from where they belong.
    fn slack(&self) -> f64 {
        [self.kept[0], self.dropped].iter().map(|coedge| self.draft.edges[coedge.edge.0].gap).sum()
    }

    /// Whether one face lies beyond both sides.
    fn is_inlay(&self) -> bool {
        let twin = if self.arrives { self.kept[0] } else { self.kept[0].opposite() };
        self.draft.faces[self.beyond].face.coedges().any(|coedge| coedge == twin)
    }

    /// The last place at which the two sides cross, if they lie the wrong way round before it.
    fn crossing(&self, stations: &[Gauge]) -> Option<Gauge> {
        let (draft, scales) = (self.draft, self.draft.scales);
        let vertex = &draft.vertices[draft.ends(self.dropped)[0].0];
        let is_clear = |station: &Gauge| (station.point - vertex.point).norm() > 4.0 * (vertex.gap + scales.resolution);
        let crossed = stations.iter().rposition(|station| station.width < -0.1 * scales.weld() && is_clear(station))?;
        let Some(open) = (crossed..stations.len()).find(|&index| stations[index].width > 0.0) else {
            return stations[crossed..].iter().find(|station| station.share == 1.0).copied();
        };
        let (before, after) = (stations[open - 1], stations[open]);
        let from = if before.step == after.step { before.share } else { 0.0 };
        let width = |share| self.station(after.step, share, before.foot).map_or(f64::NAN, |station| station.width);
        let share = bracketed_root(width, (from, before.width), (after.share, after.width), 1e-7)?;
        let found = self.station(after.step, share, before.foot)?;
        // A crossing at a vertex makes no new one.
        let is_at = |end: &&Gauge| end.share == 1.0 && (end.point - found.point).norm() < 4.0 * scales.resolution;
        Some(*stations.iter().find(is_at).unwrap_or(&found))
    }

    /// The end of the first kept edge, if all of that lies on the dropped side.
    fn slot(&self, stations: &[Gauge]) -> Option<Gauge> {
        let (whole, scales) = (stations.get(..SHARES.len())?, self.draft.scales);
        let narrow = (scales.resolution + self.slack()).min(scales.gap);
        let (end, widest) = (*whole.last()?, if self.is_inlay() { INLAY * scales.resolution } else { narrow });
        (end.distance < narrow && whole.iter().all(|station| station.distance < widest)).then_some(end)
    }

    /// Where two edges part, if they run together for some way first. Their order there is a matter of chance, if they
    /// are inexact or their face has to be fitted.
    fn parting(&self, stations: &[Gauge]) -> Option<Gauge> {
        let (draft, scales) = (self.draft, self.draft.scales);
        let apart = stations.iter().position(|station| station.distance > 0.5 * scales.resolution)?;
        let (before, after) = (*stations[..apart].last()?, stations[apart]);
        let length = (before.point - draft.vertices[draft.ends(self.dropped)[0].0].point).norm();
        let (is_inexact, is_fitted) =
            (self.slack() >= scales.weld(), !draft.faces[self.face].face.surface.is_analytic());
        let is_long = is_inexact && length > TOGETHER * scales.resolution
            || is_fitted && length > TOGETHER_IF_FITTED * scales.resolution;
        (after.step == 0 && is_long).then_some(())?;
        let excess = |station: Gauge| station.distance - 0.75 * scales.resolution;
        if excess(after) < 0.0 {
            return Some(after);
        }
        let at = |share| self.station(0, share, before.foot);
        at(bracketed_root(
            |share| at(share).map_or(f64::NAN, excess),
            (before.share, excess(before)),
            (after.share, excess(after)),
            1e-7,
        )?)
    }

    /// How far the face beyond the dropped side is from a station, and from this face halfway across the tip.
    fn gap(&self, station: &Gauge) -> f64 {
        let by_edge = station.distance + self.draft.edges[self.dropped.edge.0].gap;
        let foot = |face: usize, point: Point| {
            let surface = &self.draft.faces[face].face.surface;
            surface.point(surface.project(point, None).ok()?).ok()
        };
        let by_face = || {
            let abreast = self.draft.edge(self.dropped).curve.point(station.foot).ok()?;
            let points = [station.point, foot(self.face, station.point.lerp(&abreast, 0.5))?];
            points
                .into_iter()
                .try_fold(0.0_f64, |widest, point| Some(widest.max((foot(self.beyond, point)? - point).norm())))
        };
        by_face().map_or(by_edge, |gap| gap.min(by_edge))
    }
}
