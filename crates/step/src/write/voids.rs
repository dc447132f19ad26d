//! Cavities that touch the outside at a point or along a line.
//!
//! Open CASCADE tells a void by its first three vertices. If those lie on the outer shell, it makes a solid of it.

use sweepkit_brep::{EdgeId, FaceId};
use sweepkit_geometry::{Curve, Point};

use super::Step;
use super::draft::Draft;

/// The share of an edge at which it is split. It is no round number, at which the edge might touch too.
const SHARE: f64 = 0.382;

/// Gives the `first` face of a void more vertices, if one of its own lies on a surface of the `outer` faces.
pub fn mark(draft: &mut Draft, first: FaceId, outer: &[FaceId]) -> Step<()> {
    let is_outermost = |point: Point| {
        let surfaces = outer.iter().map(|face| &draft.faces[face.0].surface).filter(|surface| surface.is_analytic());
        let mut feet = surfaces.filter_map(|surface| surface.point(surface.project(point, None).ok()?).ok());
        feet.any(|foot| (foot - point).norm() <= draft.gap())
    };
    let mut edges = Vec::from_iter(draft.faces[first.0].loops.iter().flatten().map(|coedge| coedge.edge));
    if !edges.iter().flat_map(|edge| draft.edges[edge.0].ends).any(|end| is_outermost(draft.vertices[end.0])) {
        return Ok(());
    }
    // A straight edge may be the very line in which a curved face touches.
    let is_curved = |edge: &EdgeId| !matches!(draft.edges[edge.0].curve, Curve::Line { .. });
    if edges.iter().any(is_curved) {
        edges.retain(is_curved);
    }
    draft.split(edges.into_iter().map(|edge| (edge, draft.edges[edge.0].parameter(SHARE))).collect())
}
