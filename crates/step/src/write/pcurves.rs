//! The edges of a face in the parameters of its surface.
//!
//! A reader that lacks them must search for them. It may then take the wrong side of a seam, or stray onto the part
//! of a fitted surface that lies beyond the face and means nothing.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{GeometryError, NurbsCurve, Point, Surface, Uv};

use super::Step;
use super::draft::Draft;
use super::outline::{Key, Ring, Track};

/// The share of the tolerance by which an edge in the parameters may stray from the edge's foot.
const PCURVE_SHARE: f64 = 0.05;
/// The most times that a span of it is halved.
const DEEPEST: u32 = 10;

/// The curves of `rings` on `surface`, as x and y. `near` takes the parameters of the rings near to the surface's.
pub fn on(
    draft: &Draft,
    surface: &Surface,
    rings: &[Ring],
    near: impl Fn(Uv) -> Uv + Sync,
) -> Step<FxHashMap<Coedge, NurbsCurve>> {
    let tracks: Vec<&Track> = rings.iter().flat_map(|ring| &ring.tracks).collect();
    let pcurve = |track: &&Track| {
        let edge = &draft.edges[track.coedge.edge.0];
        Ok((track.coedge, Pcurve { draft, edge, track, surface, near: &near }.trace()?))
    };
    tracks.par_iter().map(pcurve).collect::<Vec<_>>().into_iter().collect()
}

struct Pcurve<'a, Near> {
    draft: &'a Draft,
    edge: &'a Edge,
    track: &'a Track,
    surface: &'a Surface,
    near: Near,
}

impl<Near: Fn(Uv) -> Uv> Pcurve<'_, Near> {
    /// A cubic with the parameter of the edge.
    fn trace(&self) -> Step<NurbsCurve> {
        let breaks = self.edge.curve.breaks_in(self.edge.range);
        let mut keys = vec![self.key(breaks[0])?];
        for &s in &breaks[1..] {
            self.extend(&mut keys, self.key(s)?, 0)?;
        }
        let lifted = |key: &Key| (key.s, Point::new(key.uv.x, key.uv.y, 0.0), key.rate.push(0.0));
        NurbsCurve::hermite(&keys.iter().map(lifted).collect::<Vec<_>>())
    }

    /// Also makes sure that the surface holds the edge.
    fn key(&self, s: f64) -> Step<Key> {
        for (pole, key) in self.track.poles.iter().zip([&self.track.keys[0], self.track.last()]) {
            // From its last key an edge runs straight into a pole.
            let end = self.edge.range[usize::from(key.s > self.edge.parameter(0.5))];
            if pole.is_some() && (s - end).abs() < (key.s - end).abs() {
                return Ok(Key { s, uv: key.uv + key.rate * (s - end), rate: key.rate });
            }
        }
        let (key, distance) = Key::on(self.surface, &self.edge.curve, s, Some((self.near)(self.track.at(s))))?;
        if distance > 2.0 * self.draft.tolerance + self.draft.gap() {
            return Err(self.too_coarse(distance, s));
        }
        Ok(key)
    }

    fn extend(&self, keys: &mut Vec<Key>, to: Key, depth: u32) -> Step<()> {
        let from = keys[keys.len() - 1];
        let mut error: f64 = 0.0;
        for t in [0.3, 0.7] {
            let foot = self.surface.point(self.key(from.s + (to.s - from.s) * t)?.uv)?;
            error = error.max((self.surface.point(from.hermite(&to, t))? - foot).norm());
        }
        if error > PCURVE_SHARE * self.draft.tolerance && depth < DEEPEST {
            self.extend(keys, self.key((from.s + to.s) / 2.0)?, depth + 1)?;
            return self.extend(keys, to, depth + 1);
        }
        keys.push(to);
        if error > self.draft.tolerance { Err(self.too_coarse(error, to.s)) } else { Ok(()) }
    }

    fn too_coarse(&self, error: f64, s: f64) -> GeometryError {
        let tolerance = self.draft.tolerance;
        self.edge
            .curve
            .point(s)
            .map_or_else(|cause| cause, |near| GeometryError::FitTooCoarse { error, tolerance, near })
    }
}
