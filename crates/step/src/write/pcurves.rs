//! The edges of a face in the parameters of its surface.
//!
//! A reader that lacks them must search for them. It may then take the wrong side of a seam, or stray onto the part
//! of a fitted surface that lies beyond the face and means nothing.

use nalgebra::{Matrix2, Matrix3x2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{GeometryError, NurbsCurve, Point, Surface, SurfacePoint, Uv, Vector};

use super::clearance::{self, KeyPath};
use super::draft::Draft;
use super::outline::{EdgeKey, SurfaceLoop, Track};
use super::{Step, crossings, twists};

/// The share of the tolerance by which an edge in the parameters may stray from the edge's foot.
const PCURVE_SHARE: f64 = 0.05;
/// The most that it may lie from the edge itself, in tolerances or in the solid's own gaps.
const WIDEST: f64 = 4.0;
/// Directions in which the surface moves by less than the root of this, relative to the other, are held back.
const DAMPING: f64 = 1e-4;
/// The most times that a span of it is halved.
const DEEPEST: u32 = 14;
/// The most times that the corners of a face are made straighter.
const MOST_UNTWISTINGS: usize = 3;
/// The spans that stand in for a zigzag.
const SHORTCUT_SPANS: u32 = 16;

/// The curves of `rings` on `surface`, as x and y. `near` takes the parameters of the rings near to the surface's.
pub fn on(
    draft: &Draft,
    surface: &Surface,
    rings: &[SurfaceLoop],
    near: impl Fn(Uv) -> Uv + Sync,
    is_fitted: bool,
) -> Step<FxHashMap<Coedge, NurbsCurve>> {
    let mut paths = paths(draft, surface, rings, near, is_fitted)?;
    keep_apart(draft, surface, rings, &mut paths, leeway(draft))?;
    let pcurve = |(coedge, path): (Coedge, KeyPath)| {
        follows(draft, surface, &draft.edges[coedge.edge.0], &path)?;
        Ok((coedge, spline(&path)?))
    };
    coedges(rings).zip(paths).map(pcurve).collect()
}

pub fn coedges(rings: &[SurfaceLoop]) -> impl Iterator<Item = Coedge> {
    rings.iter().flat_map(|ring| &ring.tracks).map(|track| track.coedge)
}

/// The curve through the keys of a path, as x and y.
pub fn spline(path: &KeyPath) -> Step<NurbsCurve> {
    let lifted = |key: &EdgeKey| (key.s, Point::new(key.uv.x, key.uv.y, 0.0), key.rate.push(0.0));
    NurbsCurve::hermite(&Vec::from_iter(path.keys.iter().map(lifted)))
}

/// The feet of the edges of `rings`, in the order of their [`coedges`].
pub fn paths(
    draft: &Draft,
    surface: &Surface,
    rings: &[SurfaceLoop],
    near: impl Fn(Uv) -> Uv + Sync,
    is_fitted: bool,
) -> Step<Vec<KeyPath>> {
    let trace = |track: &Track| {
        let edge = &draft.edges[track.coedge.edge.0];
        Pcurve { draft, edge, track, surface, near: &near, is_fitted }.trace()
    };
    let (coedges, mut all) = (Vec::from_iter(coedges(rings)), Vec::new());
    for ring in rings {
        let mut paths = ring.tracks.par_iter().map(trace).collect::<Vec<_>>().into_iter().collect::<Step<Vec<_>>>()?;
        for index in (0..paths.len()).filter(|_| is_fitted) {
            join(draft, surface, ring, &mut paths, index)?;
        }
        for (Track { coedge, .. }, keys) in ring.tracks.iter().zip(paths) {
            all.push(KeyPath { keys, reversed: coedge.reversed, is_fixed: coedges.contains(&coedge.opposite()) });
        }
    }
    Ok(all)
}

/// How near to an end one path may touch or cross another. An exact solid may have come so from another system, and its
/// own gaps cover that.
pub fn leeway(draft: &Draft) -> f64 {
    if draft.is_exact { draft.tolerance.max(0.5 * draft.gap()) } else { crossings::AT_END * draft.tolerance }
}

/// Gives the paths of `rings` their clearance, and refuses them if they still cross beyond some `leeway`.
pub fn keep_apart(
    draft: &Draft,
    surface: &Surface,
    rings: &[SurfaceLoop],
    paths: &mut [KeyPath],
    leeway: f64,
) -> Step<()> {
    if !draft.is_exact
        && let Some(near) = clearance::band(paths, surface, draft.tolerance)?
    {
        return Err(GeometryError::InvalidNear { why: "it has no width".into(), near });
    }
    clearance::part(paths, surface, draft.tolerance)?;
    let vertices = Vec::from_iter(coedges(rings).map(|coedge| draft.edges[coedge.edge.0].ends));
    let mut found = crossings::find(paths, surface, draft.tolerance)?;
    for _ in 0..MOST_UNTWISTINGS {
        if !twists::undo(paths, &vertices, &found, surface)? {
            break;
        }
        let strays = |(coedge, path): (Coedge, &KeyPath)| follows(draft, surface, &draft.edges[coedge.edge.0], path);
        if let Some(error) = coedges(rings).zip(&*paths).map(strays).find_map(Result::err) {
            return Err(crossed(error.place().unwrap_or(found[0].point)));
        }
        found = crossings::find(paths, surface, draft.tolerance)?;
    }
    let fault = found.iter().find(|crossing| crossing.to_nearest_end() >= leeway);
    fault.map_or(Ok(()), |fault| Err(crossed(fault.point)))
}

pub fn crossed(near: Point) -> GeometryError {
    GeometryError::InvalidNear { why: "its edges cross".into(), near }
}

/// A finished path must keep abreast of its edge. Readers widen the edge by the most that it does not.
fn follows(draft: &Draft, surface: &Surface, edge: &Edge, path: &KeyPath) -> Step<()> {
    let tolerance = WIDEST * draft.tolerance.max(draft.accuracy);
    for key in path.probes() {
        let near = edge.curve.point(key.s)?;
        let error = (surface.point(key.uv)? - near).norm();
        if error > tolerance {
            return Err(GeometryError::FitTooCoarse { error, tolerance, near });
        }
    }
    Ok(())
}

/// Makes the path of a ring's track end where the next one starts.
///
/// On a sheared surface, ends that are a hair apart in space lie far apart in the parameters, and a reader would
/// bridge them with an edge of no length.
fn join(draft: &Draft, surface: &Surface, ring: &SurfaceLoop, paths: &mut [Vec<EdgeKey>], index: usize) -> Step<()> {
    let next = (index + 1) % paths.len();
    // Each path with whether the joint is at its last key.
    let sides = [(index, !ring.tracks[index].coedge.reversed), (next, ring.tracks[next].coedge.reversed)];
    let [from, to] = sides.map(|(path, is_last)| paths[path][if is_last { paths[path].len() - 1 } else { 0 }].uv);
    // A reader meshes a long edge by long chords, and a shift of its end would tilt one of those across the face.
    let [first, second] =
        sides.map(|(path, _)| paths[path].windows(2).map(|pair| (pair[1].uv - pair[0].uv).norm()).sum::<f64>());
    let share = if first + second > 0.0 { second / (first + second) } else { 0.5 };
    let (middle, vertex) = (from.lerp(&to, share), draft.vertices[draft.ends(ring.tracks[index].coedge)[1].0]);
    if (surface.point(middle)? - vertex).norm() > draft.tolerance + draft.gap() {
        // They lie on the two layers of a fold.
        return Err(GeometryError::InvalidNear { why: "its edges do not meet on its surface".into(), near: vertex });
    }
    for ((path, is_last), end) in sides.into_iter().zip([from, to]) {
        let (keys, shift) = (&mut paths[path], middle - end);
        let reach = if shift.norm() > PCURVE_SHARE * draft.tolerance { 3.0 * shift.norm() } else { f64::MIN_POSITIVE };
        if is_last {
            keys.reverse();
        }
        let beyond = keys.iter().position(|key| (key.uv - end).norm() > reach).unwrap_or(keys.len() - 1);
        // The shift is harmless only nearby, so a key pins the path where that ends.
        let (near, far) = (keys[beyond - 1], keys[beyond]);
        let share = (reach - (near.uv - end).norm()) / (far.uv - near.uv).norm();
        if (1e-6..0.7).contains(&share) {
            keys.insert(beyond, near.between(&far, share));
        }
        keys[..beyond].iter_mut().for_each(|key| key.uv += shift * (1.0 - (key.uv - end).norm() / reach));
        if is_last {
            keys.reverse();
        }
    }
    Ok(())
}

struct Pcurve<'a, Near> {
    draft: &'a Draft,
    edge: &'a Edge,
    track: &'a Track,
    surface: &'a Surface,
    near: Near,
    is_fitted: bool,
}

impl<Near: Fn(Uv) -> Uv> Pcurve<'_, Near> {
    /// The keys of a cubic with the parameter of the edge, in its order.
    fn trace(&self) -> Step<Vec<EdgeKey>> {
        let breaks = self.edge.curve.breaks_in(self.edge.range);
        // Near its ends an edge may meet a fold of the surface, so it is followed outward from within.
        let middle = if breaks.len() > 2 { breaks[breaks.len() / 2] } else { self.edge.parameter(0.5) };
        let mut keys = vec![self.key(middle, None)?];
        for &s in breaks.iter().rev().filter(|&&s| s < middle) {
            self.extend(&mut keys, self.key(s, None)?, 0)?;
        }
        keys.reverse();
        for &s in breaks.iter().filter(|&&s| s > middle) {
            self.extend(&mut keys, self.key(s, None)?, 0)?;
        }
        if self.is_fitted {
            self.straighten(&mut keys)?;
        }
        Ok(keys)
    }

    /// Replaces the runs of keys that zigzag by straighter ones, where those hold the edge as well.
    ///
    /// Near a fold, the least waver of an edge sends its foot far to and fro.
    fn straighten(&self, keys: &mut Vec<EdgeKey>) -> Step<()> {
        let turns_back = |three: &[EdgeKey]| (three[1].uv - three[0].uv).dot(&(three[2].uv - three[1].uv)) < 0.0;
        let mut start = 0;
        while let Some(first) = keys[start..].windows(3).position(turns_back).map(|index| start + index) {
            let lasts = (first..keys.len() - 2).rev().filter(|&index| turns_back(&keys[index..]));
            let mut found = None;
            for last in lasts.map(|index| index + 2) {
                let [first, last] = [first.saturating_sub(1), (last + 1).min(keys.len() - 1)];
                found = self.shortcut(keys[first], keys[last])?.map(|inner| (first + 1..last, inner));
                if found.is_some() {
                    break;
                }
            }
            start = found.as_ref().map_or(first + 1, |(range, inner)| (range.start + inner.len()).max(start + 1));
            if let Some((range, inner)) = found {
                keys.splice(range, inner);
            }
            start = start.min(keys.len());
        }
        Ok(())
    }

    /// Keys between two that leave the straight line only in the direction in which the surface moves most.
    fn shortcut(&self, from: EdgeKey, to: EdgeKey) -> Step<Option<Vec<EdgeKey>>> {
        let allowed = self.draft.tolerance + 0.5 * self.draft.gap();
        let place = |s: f64| {
            let (point, mut uv) = (self.edge.curve.point(s)?, from.uv.lerp(&to.uv, (s - from.s) / (to.s - from.s)));
            for _ in 0..4 {
                let at = self.surface.eval(uv)?;
                let slopes = Matrix3x2::from_columns(&[at.du, at.dv]);
                uv += slopes.tr_mul(&(point - at.point)) / slopes.norm_squared();
            }
            Step::Ok((uv, (self.surface.point(uv)? - point).norm()))
        };
        let (mut keys, step) = (vec![from], (to.s - from.s) / f64::from(SHORTCUT_SPANS));
        for s in (1..SHORTCUT_SPANS).map(|index| from.s + step * f64::from(index)) {
            let (uv, distance) = place(s)?;
            if distance > allowed {
                return Ok(None);
            }
            keys.push(EdgeKey { s, uv, rate: (place(s + 0.01 * step)?.0 - uv) / (0.01 * step) });
        }
        keys.push(to);
        for (pair, t) in keys.windows(2).flat_map(|pair| [(pair, 0.3), (pair, 0.7)]) {
            let key = pair[0].between(&pair[1], t);
            if (self.surface.point(key.uv)? - self.edge.curve.point(key.s)?).norm() > allowed {
                return Ok(None);
            }
        }
        Ok(Some(keys[1..keys.len() - 1].to_vec()))
    }

    /// Also makes sure that the surface holds the edge.
    fn key(&self, s: f64, start: Option<Uv>) -> Step<EdgeKey> {
        for (pole, key) in self.track.poles.iter().zip([&self.track.keys[0], self.track.last()]) {
            // From its last key an edge runs straight into a pole.
            let end = self.edge.range[usize::from(key.s > self.edge.parameter(0.5))];
            if pole.is_some() && (s - end).abs() < (key.s - end).abs() {
                return Ok(EdgeKey { s, uv: key.uv + key.rate * (s - end), rate: key.rate });
            }
        }
        let allowed = 2.0 * self.draft.tolerance + self.draft.gap();
        let (mut key, mut distance) = match self.foot(s, start)? {
            far if start.is_some() && far.1 > self.draft.tolerance => self.foot(s, None)?,
            near => near,
        };
        if distance > allowed && self.is_fitted {
            // Damped steps do not get far along a valley that bends.
            (key, distance) = self.foot(s, Some(self.surface.project(self.edge.curve.point(s)?, Some(key.uv))?))?;
        }
        if distance > allowed {
            return Err(self.too_coarse(distance, s));
        }
        Ok(key)
    }

    /// The foot of the edge's point, and its distance.
    ///
    /// Where a sweep nearly folds, a step along one parameter hardly moves the point, and the true foot leaps about.
    /// Steps are therefore damped, so that the foot stays by the track, which is continuous.
    fn foot(&self, s: f64, start: Option<Uv>) -> Step<(EdgeKey, f64)> {
        let hint = |s: f64| (self.near)(self.track.at(s));
        if !self.is_fitted {
            return EdgeKey::on(self.surface, &self.edge.curve, s, Some(hint(s)));
        }
        let (at, mut uv) = (self.edge.curve.eval(s)?, start.unwrap_or_else(|| hint(s)));
        let mut foot = self.surface.eval(uv)?;
        let solve = |foot: &SurfacePoint, wanted: Vector| {
            let slopes = Matrix3x2::from_columns(&[foot.du, foot.dv]);
            let metric = slopes.tr_mul(&slopes);
            let damped = metric + Matrix2::identity() * (DAMPING * metric.trace());
            damped.try_inverse().unwrap_or_default() * slopes.tr_mul(&wanted)
        };

        let mut share = 1.0;
        for _ in 0..12 {
            let (step, distance) = (solve(&foot, at.point - foot.point) * share, (foot.point - at.point).norm());
            if (foot.du * step.x + foot.dv * step.y).norm() < 1e-4 * self.draft.tolerance {
                break;
            }
            let moved = self.surface.eval(uv + step)?;
            if (moved.point - at.point).norm() < distance {
                (uv, foot, share) = (uv + step, moved, 1.0);
            } else {
                share /= 3.0;
            }
        }
        let ([first, last], reach) = (self.edge.range, 1e-5 * (self.edge.range[1] - self.edge.range[0]));
        let [before, after] = [(s - reach).max(first), (s + reach).min(last)];
        let mut rate = (hint(after) - hint(before)) / (after - before);
        for _ in 0..3 {
            rate += solve(&foot, at.d1 - foot.du * rate.x - foot.dv * rate.y);
        }
        Ok((EdgeKey { s, uv, rate }, (foot.point - at.point).norm()))
    }

    fn extend(&self, keys: &mut Vec<EdgeKey>, to: EdgeKey, depth: u32) -> Step<()> {
        let from = keys[keys.len() - 1];
        // Keys that are close seed those between them, so that all lie on one path.
        let between = |t: f64| self.key(from.s + (to.s - from.s) * t, (depth > 2).then(|| from.uv.lerp(&to.uv, t)));
        let mut error: f64 = 0.0;
        for t in [0.3, 0.7] {
            let foot = self.surface.point(between(t)?.uv)?;
            error = error.max((self.surface.point(from.hermite(&to, t))? - foot).norm());
        }
        // Where the foot leaps, the error stays however short the span is.
        let length = || Step::Ok((self.edge.curve.point(to.s)? - self.edge.curve.point(from.s)?).norm());
        // A reader replaces one that strays by more than the gaps of the file, and may then lose a seam at a pole.
        let allowed = (PCURVE_SHARE * self.draft.tolerance).min(self.draft.gap() / 2.0);
        if error > allowed && depth < DEEPEST && (depth < 2 || length()? > allowed) {
            self.extend(keys, between(0.5)?, depth + 1)?;
            return self.extend(keys, to, depth + 1);
        }
        if error <= 2.0 * self.draft.tolerance {
            keys.push(to);
            return Ok(());
        }
        // The surface passes the edge twice here, and the track has leapt to the other side of the fold.
        let (key, distance) = self.foot(to.s, Some(from.uv))?;
        keys.push(key);
        if distance > self.draft.tolerance + self.draft.gap() { Err(self.too_coarse(error, to.s)) } else { Ok(()) }
    }

    fn too_coarse(&self, error: f64, s: f64) -> GeometryError {
        let tolerance = self.draft.tolerance;
        self.edge
            .curve
            .point(s)
            .map_or_else(|cause| cause, |near| GeometryError::FitTooCoarse { error, tolerance, near })
    }
}
