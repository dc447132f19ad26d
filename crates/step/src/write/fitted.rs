//! The B-spline that stands in for a procedural face.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sweepkit_brep::Coedge;
use sweepkit_geometry::{NurbsCurve, NurbsSurface, Surface, Uv, fit_surface};

use super::draft::{Draft, opposite};
use super::outline::{Ring, Track};
use super::{Step, pcurves};

/// A B-spline for the part of `surface` inside `rings`, and their edges in its parameters.
pub fn fit(draft: &Draft, surface: &Surface, rings: &[Ring]) -> Step<(Surface, FxHashMap<Coedge, NurbsCurve>)> {
    let polygons: Vec<_> = rings.iter().map(|ring| ring.polygon(draft.tolerance / 4.0)).collect();
    let fitted = fit_surface(surface, &polygons, draft.tolerance)?;
    // Digits far below the tolerance only make the file longer.
    let scale = 10_f64.powi(5 - draft.tolerance.log10().floor() as i32);
    let spline = fitted.surface.mapped(|p| p.map(|x| (x * scale).round() / scale));
    // Open CASCADE takes a seam that is not exactly along v to run along u, with its sides apart in v.
    let is_turned = seam_sides(rings).is_some_and(|[a, b]| (fitted.parameters(a) - fitted.parameters(b)).iamax() == 0);
    let spline = Surface::Nurbs(Arc::new(if is_turned { quarter_turned(&spline)? } else { spline }));
    let near = |uv: Uv| {
        let uv = fitted.parameters(uv);
        if is_turned { Uv::new(uv.y, -uv.x) } else { uv }
    };
    let pcurves = pcurves::on(draft, &spline, rings, near)?;
    Ok((spline, pcurves))
}

/// One point of an edge that the face uses twice, on each of its sides.
fn seam_sides(rings: &[Ring]) -> Option<[Uv; 2]> {
    let tracks = || rings.iter().flat_map(|ring| &ring.tracks);
    let sides = |one: &Track| {
        let other = tracks().find(|other| other.coedge == opposite(one.coedge))?;
        Some([one.keys[0].uv, other.last().uv])
    };
    tracks().find_map(sides)
}

/// The same surface, with the point that was at (u, v) now at (v, -u).
fn quarter_turned(spline: &NurbsSurface) -> Step<NurbsSurface> {
    let ([p, q], [u, v], points) = (spline.degrees(), spline.knots(), spline.points());
    let rows = (0..points[0].len()).map(|j| points.iter().rev().map(|row| row[j]).collect()).collect();
    NurbsSurface::new([q, p], [v.to_vec(), u.iter().rev().map(|knot| -knot).collect()], rows, None)
}
