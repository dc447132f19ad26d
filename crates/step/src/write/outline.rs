//! The loops of a face as continuous paths in the parameters of its surface.
//!
//! A loop that reaches a pole goes on along the pole's parameter line, the way that keeps the face on its left.

use nalgebra::{Matrix2, Vector2};
use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{Curve, Point, Pole, Surface, Uv, nearest_period};

use super::draft::{Draft, DraftFace};
use super::{Step, invalid};

/// The most times that a step along an edge is halved.
const DEEPEST: u32 = 14;
/// The most that one step may cover of a period.
const WIDEST_SHARE: f64 = 1.0 / 16.0;

/// A point of an edge on a surface.
#[derive(Clone, Copy, PartialEq)]
pub struct EdgeKey {
    pub s: f64,
    pub uv: Uv,
    /// The derivative of `uv` by `s`.
    pub rate: Vector2<f64>,
}

impl EdgeKey {
    /// The point of `curve` at `s`, on `surface`. Also gives their distance.
    pub fn on(surface: &Surface, curve: &Curve, s: f64, hint: Option<Uv>) -> Step<(EdgeKey, f64)> {
        let at = curve.eval(s)?;
        let uv = surface.project(at.point, hint)?;
        let foot = surface.eval(uv)?;
        let (du, dv) = (foot.du, foot.dv);
        let metric = Matrix2::new(du.dot(&du), du.dot(&dv), du.dot(&dv), dv.dot(&dv));
        let rate = metric.try_inverse().unwrap_or_default() * Vector2::new(du.dot(&at.d1), dv.dot(&at.d1));
        Ok((EdgeKey { s, uv, rate }, (foot.point - at.point).norm()))
    }

    /// The chord to `next` and the tangents at its ends, which are the chord where the parameters are singular.
    fn tangents(&self, next: &EdgeKey) -> [Vector2<f64>; 3] {
        let chord = next.uv - self.uv;
        let tame = |tangent: Vector2<f64>| if (tangent - chord).norm() <= chord.norm() { tangent } else { chord };
        [chord, tame(self.rate * (next.s - self.s)), tame(next.rate * (next.s - self.s))]
    }

    /// The point at `t`, from 0 to 1, of the cubic from here to `next`.
    pub fn hermite(&self, next: &EdgeKey, t: f64) -> Uv {
        self.cubic([next.uv - self.uv, self.rate * (next.s - self.s), next.rate * (next.s - self.s)], t)
    }

    /// The same, but never far from the chord.
    pub fn toward(&self, next: &EdgeKey, t: f64) -> Uv {
        self.cubic(self.tangents(next), t)
    }

    /// The key at `t` of the cubic from here to `next`.
    pub fn between(&self, next: &EdgeKey, t: f64) -> EdgeKey {
        let slope = (next.uv - self.uv) / (next.s - self.s);
        let rate = slope * (6.0 * t * (1.0 - t))
            + self.rate * ((1.0 - t) * (1.0 - 3.0 * t))
            + next.rate * (t * (3.0 * t - 2.0));
        EdgeKey { s: self.s + (next.s - self.s) * t, uv: self.hermite(next, t), rate }
    }

    /// With each parameter of the surface multiplied by that of `scale`.
    pub fn scaled(&self, scale: Vector2<f64>) -> EdgeKey {
        EdgeKey { s: self.s, uv: self.uv.coords.component_mul(&scale).into(), rate: self.rate.component_mul(&scale) }
    }

    fn cubic(&self, [chord, start, end]: [Vector2<f64>; 3], t: f64) -> Uv {
        self.uv + chord * t + ((start - chord) * (1.0 - t) - (end - chord) * t) * (t * (1.0 - t))
    }
}

/// A coedge on the surface.
pub struct Track {
    pub coedge: Coedge,
    /// In the order of travel.
    pub keys: Vec<EdgeKey>,
    /// Where the next track starts. This is not the last key at a pole.
    pub exit: Uv,
    /// The poles at its start and its end: 0 for the lower and 1 for the upper.
    pub poles: [Option<usize>; 2],
}

impl Track {
    pub fn last(&self) -> &EdgeKey {
        &self.keys[self.keys.len() - 1]
    }

    /// The parameters at `s` of the edge, by interpolation.
    pub fn at(&self, s: f64) -> Uv {
        let is_before = |key: &EdgeKey| (key.s <= s) != self.coedge.reversed;
        let index = self.keys[1..self.keys.len() - 1].partition_point(is_before);
        let (from, to) = (&self.keys[index], &self.keys[index + 1]);
        from.toward(to, (s - from.s) / (to.s - from.s))
    }

    fn shift(&mut self, axis: usize, by: f64) {
        self.keys.iter_mut().for_each(|key| key.uv[axis] += by);
        self.exit[axis] += by;
    }
}

/// A loop on the surface.
pub struct SurfaceLoop {
    pub tracks: Vec<Track>,
}

impl SurfaceLoop {
    /// The least and the greatest value of a parameter, among the keys.
    pub fn extent(&self, axis: usize) -> [f64; 2] {
        let values = self.tracks.iter().flat_map(|track| track.keys.iter().map(|key| key.uv).chain([track.exit]));
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], uv| [low.min(uv[axis]), high.max(uv[axis])])
    }

    /// By how much the parameters differ after going round once.
    pub fn advance(&self) -> Vector2<f64> {
        self.tracks[self.tracks.len() - 1].exit - self.tracks[0].keys[0].uv
    }

    /// The signed area between the ring and the line on which parameter `axis` is `base`.
    pub fn area(&self, axis: usize, base: f64) -> f64 {
        let sign = if axis == 0 { 1.0 } else { -1.0 };
        let beside = |a: Uv, b: Uv| sign * ((a[axis] + b[axis]) / 2.0 - base) * (b[1 - axis] - a[1 - axis]);
        let span = |pair: &[EdgeKey]| {
            let [chord, start, end] = pair[0].tangents(&pair[1]);
            beside(pair[0].uv, pair[1].uv) + (start.perp(&chord) + chord.perp(&end)) / 10.0 - start.perp(&end) / 60.0
        };
        let track = |track: &Track| track.keys.windows(2).map(span).sum::<f64>() + beside(track.last().uv, track.exit);
        self.tracks.iter().map(track).sum()
    }

    /// Moves the ring by whole periods so that its middle lies in the one from `start`.
    pub fn place(&mut self, axis: usize, start: f64, period: f64) {
        let [low, high] = self.extent(axis);
        let by = -(((low + high) / 2.0 - start) / period).floor() * period;
        self.tracks.iter_mut().for_each(|track| track.shift(axis, by));
    }

    /// A polygon that is within about `sag` of the ring.
    pub fn polygon(&self, sag: f64) -> Vec<Uv> {
        let mut corners = Vec::new();
        for track in &self.tracks {
            for pair in track.keys.windows(2) {
                let [chord, start, end] = pair[0].tangents(&pair[1]);
                let bulge = (start.perp(&chord).abs() + end.perp(&chord).abs()) / (8.0 * chord.norm());
                let count = ((bulge / sag).sqrt().ceil() as u32).clamp(1, 256);
                corners.extend((0..count).map(|i| pair[0].toward(&pair[1], f64::from(i) / f64::from(count))));
            }
            corners.extend(track.poles[1].map(|_| track.last().uv));
        }
        corners
    }
}

/// A surface with the periods and poles that matter to one face.
#[derive(Clone)]
pub struct Chart {
    pub surface: Surface,
    pub periods: [Option<f64>; 2],
    /// The parameter that runs from pole to pole.
    pub meridian: usize,
    pub poles: [Option<Pole>; 2],
    /// A point of the surface between the poles.
    pub inside: Uv,
}

impl Chart {
    pub fn of(draft: &Draft, face: &DraftFace) -> Step<Chart> {
        let surface = face.surface.clone();
        let inside = match face.loops.first().map(|ring| &draft.edges[ring[0].edge.0]) {
            Some(_) if matches!(surface, Surface::Procedural(_)) => Uv::origin(),
            Some(edge) => surface.project(edge.curve.point(edge.parameter(0.382))?, None)?,
            None => surface.bounds().map(|[low, high]| (low + high) / 2.0).into(),
        };
        let (meridian, poles) = surface.poles(inside, draft.gap());
        let mut periods = surface.periods();
        periods[meridian] = periods[meridian].filter(|_| poles.iter().all(Option::is_none));
        Ok(Chart { surface, periods, meridian, poles, inside })
    }

    /// The level halfway between the poles, if there are two.
    fn equator(&self) -> Option<f64> {
        Some((self.poles[0]?.level + self.poles[1]?.level) / 2.0)
    }

    /// The loops of `face`, each moved into the windows that the face has so far.
    pub fn rings(&self, draft: &Draft, face: &DraftFace) -> Step<Vec<SurfaceLoop>> {
        let mut rings = face.loops.iter().map(|ring| self.ring(draft, ring)).collect::<Step<Vec<_>>>()?;
        for axis in 0..2 {
            if let (Some(start), Some(period)) = (face.windows[axis], self.periods[axis]) {
                rings.iter_mut().for_each(|ring| ring.place(axis, start, period));
            }
        }
        Ok(rings)
    }

    fn ring(&self, draft: &Draft, coedges: &[Coedge]) -> Step<SurfaceLoop> {
        // Where the surface passes an edge twice, only the way there tells which side is meant.
        let first = coedges.iter().position(|&coedge| !coedges.contains(&coedge.opposite())).unwrap_or(0);
        let mut tracks: Vec<Track> = Vec::new();
        for &coedge in coedges[first..].iter().chain(&coedges[..first]) {
            let hint = tracks.last().filter(|last| last.poles[1].is_none()).map(|last| last.last().uv);
            let mut track = LoopTracer { chart: self, draft, edge: &draft.edges[coedge.edge.0] }.track(coedge, hint)?;
            if let Some(last) = tracks.last_mut() {
                last.exit = self.exit(last, &track);
                let shift = last.exit - track.keys[0].uv;
                (0..2).for_each(|axis| track.shift(axis, shift[axis]));
            }
            tracks.push(track);
        }
        let last = tracks.len() - 1;
        tracks[last].exit = self.exit(&tracks[last], &tracks[0]);
        Ok(SurfaceLoop { tracks })
    }

    /// The start of `next`, moved by whole periods to follow on from `track`.
    fn exit(&self, track: &Track, next: &Track) -> Uv {
        let (end, start) = (track.last().uv, next.keys[0].uv);
        let follow = |axis: usize| {
            let Some(period) = self.periods[axis] else { return start[axis] };
            let Some(pole) = track.poles[1] else { return nearest_period(start[axis], end[axis], period) };
            let way = if (pole == 0) == (axis == 0) { period } else { -period };
            let is_seam = next.coedge == track.coedge.opposite();
            nearest_period(start[axis], end[axis] + way * if is_seam { 1.0 } else { 0.5 - 1e-9 }, period)
        };
        Uv::new(follow(0), follow(1))
    }
}

struct LoopTracer<'a> {
    chart: &'a Chart,
    draft: &'a Draft,
    edge: &'a Edge,
}

impl LoopTracer<'_> {
    fn track(&self, coedge: Coedge, hint: Option<Uv>) -> Step<Track> {
        let mut range = self.edge.range;
        // A pole has no one angle, so the edge is followed only to a short way from it.
        for (end, share) in [(0, 0.125), (1, 0.875)] {
            if self.poles_at(self.draft.vertices[self.edge.ends[end].0]).next().is_some() {
                let (curve, inner) = (&self.edge.curve, self.edge.parameter(share));
                let length = (curve.point(inner)? - curve.point(range[end])?).norm();
                range[end] += (inner - range[end]) * (100.0 * self.draft.gap() / length).min(0.5);
            }
        }
        let mut stops = self.stops(range);
        if coedge.reversed {
            stops.reverse();
        }
        let ends = self.draft.ends(coedge).map(|vertex| self.draft.vertices[vertex.0]);
        let mut keys = vec![self.first_key(&stops, hint)?];
        for &s in &stops[1..] {
            self.extend(&mut keys, s, 0)?;
        }
        let mut poles = [None; 2];
        for (end, index) in [0, keys.len() - 1].into_iter().enumerate() {
            let value = &mut keys[index].uv[self.chart.meridian];
            let apart = |pole: &(usize, Pole)| (pole.1.level - *value).abs();
            if let Some((which, pole)) = self.poles_at(ends[end]).min_by(|a, b| apart(a).total_cmp(&apart(b))) {
                (poles[end], *value) = (Some(which), pole.level);
            }
        }
        Ok(Track { coedge, exit: keys[keys.len() - 1].uv, keys, poles })
    }

    fn poles_at(&self, point: Point) -> impl Iterator<Item = (usize, Pole)> {
        let poles = self.chart.poles.into_iter().enumerate().filter_map(|(which, pole)| Some((which, pole?)));
        poles.filter(move |(_, pole)| (pole.point - point).norm() <= 2.0 * self.draft.gap())
    }

    /// Parameters that follow the density of the edge's knots.
    fn stops(&self, range: [f64; 2]) -> Vec<f64> {
        let breaks = self.edge.curve.breaks_in(range);
        let count = (breaks.len() / 6).max(8);
        let stop = |i: usize| {
            let (span, share) = (i * (breaks.len() - 1) / count, i * (breaks.len() - 1) % count);
            breaks[span] + (breaks[span + 1] - breaks[span]) * share as f64 / count as f64
        };
        (0..count).map(stop).chain([range[1]]).collect()
    }

    /// Without a hint, starts within the edge and walks back: corners are where a surface meets itself.
    fn first_key(&self, stops: &[f64], mut hint: Option<Uv>) -> Step<EdgeKey> {
        if hint.is_none() {
            hint = self.chart.poles.iter().any(Option::is_some).then_some(self.chart.inside);
            for &s in stops[1..4].iter().rev() {
                hint = Some(self.key(s, hint)?.uv);
            }
        }
        self.key(stops[0], hint)
    }

    /// The key at `s`, found from `hint` if that leads to it.
    fn key(&self, s: f64, hint: Option<Uv>) -> Step<EdgeKey> {
        let find = |hint| EdgeKey::on(&self.chart.surface, &self.edge.curve, s, hint);
        let near = find(hint);
        let (mut key, distance) = match near {
            Ok((_, distance)) if distance <= self.draft.gap() + self.draft.tolerance => near?,
            Ok(near) => find(None).ok().filter(|anywhere| anywhere.1 < near.1 / 2.0).unwrap_or(near),
            Err(_) => find(None)?,
        };
        if distance > 100.0 * (self.draft.gap() + self.draft.tolerance) {
            return Err(invalid(&format!("one of its edges is {distance:.1e} away from its surface")));
        }
        for axis in 0..2 {
            // A profile that closes on the axis is read between its poles, however far the hint is.
            let near = self.chart.equator().filter(|_| axis == self.chart.meridian).or(hint.map(|hint| hint[axis]));
            if let (Some(period), Some(near)) = (self.chart.surface.periods()[axis], near) {
                key.uv[axis] = nearest_period(key.uv[axis], near, period);
            }
        }
        Ok(key)
    }

    /// Adds keys up to `s`, so close that the cubics between them follow the edge.
    fn extend(&self, keys: &mut Vec<EdgeKey>, s: f64, depth: u32) -> Step<()> {
        let from = keys[keys.len() - 1];
        let middle = self.key((from.s + s) / 2.0, Some(from.uv))?;
        let to = self.key(s, Some(middle.uv))?;
        if depth < DEEPEST && !self.is_short(&from, &middle, &to)? {
            self.extend(keys, middle.s, depth + 1)?;
            return self.extend(keys, s, depth + 1);
        }
        keys.extend([middle, to]);
        Ok(())
    }

    /// Whether the cubic that skips `middle` nearly passes it. The two that are kept are some ten times closer.
    fn is_short(&self, from: &EdgeKey, middle: &EdgeKey, to: &EdgeKey) -> Step<bool> {
        let is_wide = |axis: usize| {
            let covered = (middle.uv[axis] - from.uv[axis]).abs() + (to.uv[axis] - middle.uv[axis]).abs();
            self.chart.periods[axis].is_some_and(|period| covered > 2.0 * WIDEST_SHARE * period)
        };
        let (at, miss) = (self.chart.surface.eval(middle.uv)?, from.toward(to, 0.5) - middle.uv);
        let along = (at.du * middle.rate.x + at.dv * middle.rate.y).try_normalize(0.0).unwrap_or_default();
        let miss = at.du * miss.x + at.dv * miss.y;
        Ok(!is_wide(0) && !is_wide(1) && (miss - along * miss.dot(&along)).norm() <= 2.0 * self.draft.tolerance)
    }
}
