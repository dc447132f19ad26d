//! Keeps the fitted edges of planar faces clear of the others.
//!
//! Readers take no pcurves on a plane, so there the edges themselves are moved.

use std::sync::Arc;

use sweepkit_brep::{Edge, EdgeId};
use sweepkit_geometry::{Curve, Surface};

use super::clearance::KeyPath;
use super::draft::Draft;
use super::outline::Chart;
use super::{Step, pcurves};

/// Lines and conics may cross too, if one ends this many tolerances from its vertex.
const LOOSE: f64 = 0.1;
/// The most that an edge may be moved, in tolerances.
const FARTHEST: f64 = 0.6;

/// The new curves of those edges of a face that must give way.
pub fn part(draft: &Draft, face: usize) -> Step<Vec<(EdgeId, Curve)>> {
    let face = &draft.faces[face];
    let is_spline = |edge: EdgeId| matches!(draft.edges[edge.0].curve, Curve::Nurbs(_));
    let is_loose = |edge: EdgeId| {
        let Edge { curve, range, ends } = &draft.edges[edge.0];
        let misses = |end: usize| {
            curve.point(range[end]).is_ok_and(|at| (at - draft.vertices[ends[end].0]).norm() > LOOSE * draft.tolerance)
        };
        !is_spline(edge) && (misses(0) || misses(1))
    };
    let has = |kind: &dyn Fn(EdgeId) -> bool| face.loops.iter().flatten().any(|coedge| kind(coedge.edge));
    let is_rough = !draft.is_exact && (has(&is_spline) || has(&is_loose));
    let (Surface::Plane { frame }, true) = (&face.surface, is_rough) else { return Ok(Vec::new()) };
    let rings = Chart::of(draft, face)?.rings(draft, face)?;
    let mut paths = pcurves::paths(draft, &face.surface, &rings, |uv| uv, false)?;
    let edges = Vec::from_iter(pcurves::coedges(&rings).map(|coedge| coedge.edge));
    paths.iter_mut().zip(&edges).for_each(|(path, &edge)| path.is_fixed |= !is_spline(edge));
    let before = Vec::from_iter(paths.iter().map(|path| path.keys.clone()));
    // A loose edge cannot give way, and may pass right through another vertex.
    let leeway = if has(&is_loose) { 0.0 } else { pcurves::leeway(draft) };
    pcurves::keep_apart(draft, &face.surface, &rings, &mut paths, leeway)?;
    let moved = edges.into_iter().zip(paths).zip(before).filter(|((_, path), before)| path.keys != *before);
    let lifted = |((edge, path), _): ((EdgeId, KeyPath), _)| {
        for key in path.probes() {
            let near = draft.edges[edge.0].curve.point(key.s)?;
            if (frame.inverse_transform_point(&near).xy() - key.uv).norm() > FARTHEST * draft.tolerance {
                return Err(pcurves::crossed(near));
            }
        }
        Ok((edge, Curve::Nurbs(Arc::new(pcurves::spline(&path)?.mapped(|at| frame * at)))))
    };
    moved.map(lifted).collect()
}
