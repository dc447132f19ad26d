//! A B-spline for a procedural face, and the face's edges in its parameters.
//!
//! Beyond the face the B-spline means nothing and may come near the face again. With the edges given in its
//! parameters, a reader never has to search for them.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{GeometryError, NurbsCurve, Point, Surface, Uv, fit_surface};

use super::Step;
use super::draft::Draft;
use super::outline::{Key, Ring, Track};

/// The share of the tolerance by which an edge in the parameters may stray from the edge's foot.
const PCURVE_SHARE: f64 = 0.05;
/// The most times that a span of it is halved.
const DEEPEST: u32 = 10;

pub fn fit(draft: &Draft, surface: &Surface, rings: &[Ring]) -> Step<(Surface, FxHashMap<Coedge, NurbsCurve>)> {
    let polygons: Vec<_> = rings.iter().map(|ring| ring.polygon(draft.tolerance / 4.0)).collect();
    let fitted = fit_surface(surface, &polygons, draft.tolerance)?;
    // Digits far below the tolerance only make the file longer.
    let scale = 10_f64.powi(5 - draft.tolerance.log10().floor() as i32);
    let spline = Surface::Nurbs(Arc::new(fitted.surface.mapped(|p| p.map(|x| (x * scale).round() / scale))));
    let tracks: Vec<&Track> = rings.iter().flat_map(|ring| &ring.tracks).collect();
    let pcurve = |track: &&Track| {
        let edge = &draft.edges[track.coedge.edge.0];
        let tracer = Pcurve { draft, edge, spline: &spline, hint: |s| fitted.parameters(track.at(s)) };
        Ok((track.coedge, tracer.trace()?))
    };
    let pcurves = tracks.par_iter().map(pcurve).collect::<Vec<_>>().into_iter().collect::<Step<_>>()?;
    Ok((spline, pcurves))
}

struct Pcurve<'a, Hint> {
    draft: &'a Draft,
    edge: &'a Edge,
    spline: &'a Surface,
    hint: Hint,
}

impl<Hint: Fn(f64) -> Uv> Pcurve<'_, Hint> {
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

    /// Also makes sure that the fit holds the edge.
    fn key(&self, s: f64) -> Step<Key> {
        let (key, distance) = Key::on(self.spline, &self.edge.curve, s, Some((self.hint)(s)))?;
        if distance > 2.0 * self.draft.tolerance + self.draft.gap() {
            return Err(self.too_coarse(distance, s));
        }
        Ok(key)
    }

    fn extend(&self, keys: &mut Vec<Key>, to: Key, depth: u32) -> Step<()> {
        let from = keys[keys.len() - 1];
        let mut error: f64 = 0.0;
        for t in [0.3, 0.7] {
            let foot = self.spline.point(self.key(from.s + (to.s - from.s) * t)?.uv)?;
            error = error.max((self.spline.point(from.hermite(&to, t))? - foot).norm());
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
