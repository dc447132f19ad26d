//! The B-spline that stands in for a procedural face.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sweepkit_brep::Coedge;
use sweepkit_geometry::{NurbsCurve, NurbsSurface, Surface, Uv, fit_rough_surface};

use super::draft::Draft;
use super::outline::{SurfaceLoop, Track};
use super::{Step, pcurves};

/// A solid whose gaps are this many tolerances wide was swept from a rough one. No other result has such gaps.
const ROUGH: f64 = 4.0;

/// A B-spline for the part of `surface` inside `rings`, and their edges in its parameters.
pub fn fit(draft: &Draft, surface: &Surface, rings: &[SurfaceLoop]) -> Step<(Surface, FxHashMap<Coedge, NurbsCurve>)> {
    let polygons: Vec<_> = rings.iter().map(|ring| ring.polygon(draft.tolerance / 4.0)).collect();
    // The gaps of a swept solid come back as steps in the faces of its sweep.
    let roughness = if draft.accuracy > ROUGH * draft.tolerance { draft.accuracy / 2.0 } else { 0.0 };
    let fitted = fit_rough_surface(surface, &polygons, draft.tolerance, roughness)?;
    // Digits far below the tolerance only make the file longer.
    let scale = 10_f64.powi(5 - draft.tolerance.log10().floor() as i32);
    let spline = fitted.surface.mapped(|p| p.map(|x| (x * scale).round() / scale));
    // Open CASCADE tells the sides of a slanting seam apart only if it runs the way that u rises.
    let [from, to] = seam_ends(rings).unwrap_or_default().map(|uv| fitted.parameters(uv));
    let heading = to - from;
    let turns = (heading.y.atan2(heading.x) / FRAC_PI_2).round().rem_euclid(4.0) as u32;
    let spline = Surface::Nurbs(Arc::new((0..turns).try_fold(spline, |spline, _| quarter_turned(&spline))?));
    let near = |uv: Uv| (0..turns).fold(fitted.parameters(uv), |uv, _| Uv::new(uv.y, -uv.x));
    let pcurves = pcurves::on(draft, &spline, rings, near, true)?;
    Ok((spline, pcurves))
}

/// The start and the end of an edge that the face uses twice.
fn seam_ends(rings: &[SurfaceLoop]) -> Option<[Uv; 2]> {
    let tracks = || rings.iter().flat_map(|ring| &ring.tracks);
    let is_seam = |one: &&Track| !one.coedge.reversed && tracks().any(|other| other.coedge == one.coedge.opposite());
    tracks().find(is_seam).map(|seam| [seam.keys[0].uv, seam.last().uv])
}

/// The same surface, with the point that was at (u, v) now at (v, -u).
fn quarter_turned(spline: &NurbsSurface) -> Step<NurbsSurface> {
    let ([p, q], [u, v], points) = (spline.degrees(), spline.knots(), spline.points());
    let rows = (0..points[0].len()).map(|j| points.iter().rev().map(|row| row[j]).collect()).collect();
    NurbsSurface::new([q, p], [v.to_vec(), u.iter().rev().map(|knot| -knot).collect()], rows, None)
}
