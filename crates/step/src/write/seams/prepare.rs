//! What is done to a face on a closed surface before it is cut.

use rustc_hash::FxHashMap;
use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{Curve, Point, Surface, Vector, clearest_axis, frame_from_axes};

use crate::write::Step;
use crate::write::draft::Draft;
use crate::write::outline::Chart;

/// For each coedge, the one that follows it.
pub fn links(loops: &[Vec<Coedge>]) -> FxHashMap<Coedge, Coedge> {
    loops.iter().flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))).collect()
}

/// The loops that `links` form, as they are reached from `starts`.
pub fn cycles(mut links: FxHashMap<Coedge, Coedge>, starts: Vec<Coedge>) -> Vec<Vec<Coedge>> {
    let cycle = |mut here: Coedge| {
        let mut ring = Vec::new();
        while let Some(next) = links.remove(&here) {
            ring.push(std::mem::replace(&mut here, next));
        }
        ring
    };
    starts.into_iter().map(cycle).filter(|ring| !ring.is_empty()).collect()
}

/// Removes the edges that have the face on both sides.
pub fn drop_seams(loops: &mut Vec<Vec<Coedge>>) {
    let old = links(loops);
    let is_kept = |coedge: &Coedge| !old.contains_key(&coedge.opposite());
    let kept: Vec<Coedge> = loops.iter().flatten().copied().filter(is_kept).collect();
    let next = |coedge: &Coedge| {
        let around_vertex = std::iter::successors(Some(old[coedge]), |&seam| old.get(&seam.opposite()).copied());
        Some((*coedge, around_vertex.take(old.len()).find(is_kept)?))
    };
    *loops = cycles(kept.iter().filter_map(next).collect(), kept);
}

fn samples(edge: &Edge) -> Step<Vec<(f64, Point)>> {
    let count = edge.curve.breaks_in(edge.range).len().max(32);
    (0..=count).map(|i| edge.parameter(i as f64 / count as f64)).map(|s| Ok((s, edge.curve.point(s)?))).collect()
}

/// Turns a sphere so that its poles are far from the edges of its face, and on the axis of a circle if they can be.
pub fn turn_sphere(draft: &mut Draft, face: usize) -> Step<()> {
    /// The cosine of the angle within which a pole is too near an edge to be kept for the sake of a circle.
    const TOO_NEAR: f64 = 0.98;

    let Surface::Sphere { frame, radius } = draft.faces[face].surface else { return Ok(()) };
    let center = frame * Point::origin();
    let (mut directions, mut axes) = (Vec::new(), Vec::new());
    for edge in draft.faces[face].loops.iter().flatten().map(|coedge| &draft.edges[coedge.edge.0]) {
        directions.extend(samples(edge)?.iter().map(|(_, point)| (point - center) / radius));
        if let Curve::Circle { frame, .. } = edge.curve {
            axes.push(frame * Vector::z());
        }
    }
    axes.push(frame * Vector::z());
    let is_clear = |axis: &Vector| directions.iter().all(|direction| direction.dot(axis).abs() < TOO_NEAR);
    let axis = axes.into_iter().find(is_clear).unwrap_or_else(|| clearest_axis(&directions, &[]));
    draft.faces[face].surface = Surface::Sphere { frame: frame_from_axes(center, axis, frame * Vector::x()), radius };
    Ok(())
}

/// Puts a vertex wherever an edge of the face runs through a pole.
///
/// Where feet must be searched for, they do not tell on which side an edge passes a pole within the tolerance. It then
/// counts as running through it, across a gap.
pub fn split_at_poles(draft: &mut Draft, face: usize, chart: &Chart) -> Step<()> {
    for pole in chart.poles.iter().flatten() {
        let mut places = Vec::new();
        for coedge in draft.faces[face].loops.iter().flatten() {
            let edge = &draft.edges[coedge.edge.0];
            let distance = |point: Point| (point - pole.point).norm();
            if edge.ends.iter().any(|end| distance(draft.vertices[end.0]) <= 2.0 * draft.gap()) {
                continue;
            }
            let nearest = samples(edge)?.into_iter().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)));
            let s = edge.curve.project(pole.point, nearest.map(|sample| sample.0))?;
            let miss = distance(edge.curve.point(s)?);
            let reach = draft.gap() + if chart.surface.is_analytic() { 0.0 } else { draft.tolerance };
            if edge.range[0] < s && s < edge.range[1] && miss <= reach {
                places.push((coedge.edge, s));
                draft.accuracy = draft.accuracy.max(miss / 2.0);
            }
        }
        draft.split(places)?;
    }
    Ok(())
}
