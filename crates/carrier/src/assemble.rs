//! The solid of a solved net.

use sweepkit_brep::{Coedge, Edge, EdgeId, Face, Solid, Vertex, VertexId};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::Curve;

use crate::net::Net;
use crate::trace::Trace;

/// The solid, and the region of each face.
pub fn solid(net: &Net) -> Result<(Solid, Vec<usize>), SweepError> {
    let lengths = net.regions.lengths;
    let traced =
        net.living().filter_map(|strand| Some(net.strands[strand].trace.clone()?.map(|trace| (strand, trace))));
    let traces: Vec<(usize, Trace)> = SweepError::gather(traced)?;
    let widest = traces.iter().map(|traced| traced.1.gap).max_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((gap, place)) = widest.filter(|widest| widest.0.is_nan() || widest.0 > lengths.widest_gap()) {
        return Err(SweepError::unresolved(format!("faces that meet only to within {gap:.1e} mm"), place));
    }
    let (mut vertices, mut numbers) = (Vec::new(), vec![None; net.junctions.len()]);
    let (mut edges, mut coedges) = (Vec::new(), vec![None; net.links.len()]);
    for (strand, trace) in traces {
        let forward = 2 * strand + usize::from(trace.reversed);
        let ends = net.ends(forward).map(|end| {
            *numbers[end].get_or_insert_with(|| {
                vertices.push(Vertex { point: net.junctions[end].point() });
                VertexId(vertices.len() - 1)
            })
        });
        let coedge = Coedge { edge: EdgeId(edges.len()), reversed: false };
        (coedges[forward], coedges[forward ^ 1]) = (Some(coedge), Some(coedge.opposite()));
        edges.push(Edge { curve: trace.curve, range: trace.range, ends });
    }
    let (regions, faces) = faces(net, coedges).into_iter().unzip();
    let is_rough = |strand: usize| {
        let edge = net.strands[strand].known.map(|edge| &net.known[edge]);
        edge.is_some_and(|edge| matches!(edge.curve, Curve::Nurbs(_) | Curve::Procedural(_)))
    };
    let inherited = if net.living().any(is_rough) { lengths.accuracy } else { 0.0 };
    let accuracy = widest.map_or(0.0, |widest| widest.0).max(inherited);
    Ok((Solid::new(vertices, edges, faces, accuracy)?, regions))
}

/// The faces with their regions, given the coedge of each link.
fn faces(net: &Net, mut coedges: Vec<Option<Coedge>>) -> Vec<(usize, Face)> {
    let mut loops = vec![Vec::new(); net.regions.list.len()];
    for first in 0..coedges.len() {
        let links = std::iter::successors(Some(first), |&link| Some(net.links[link].next));
        let ring: Vec<Coedge> = links.map_while(|link| coedges[link].take()).collect();
        loops[net.links[first].region].extend((!ring.is_empty()).then_some(ring));
    }
    let face = |(region, loops): (usize, Vec<Vec<Coedge>>)| {
        let (surface, reversed) = (net.regions.surface(region).clone(), net.regions.list[region].reversed);
        (!loops.is_empty() || net.regions.is_nearly_closed(region))
            .then_some((region, Face { surface, reversed, loops }))
    };
    loops.into_iter().enumerate().filter_map(face).collect()
}
