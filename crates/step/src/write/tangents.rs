//! Keeps apart the loops of a planar face that are tangent to each other in a vertex.
//!
//! A reader that intersects a conic with its tangent knows the double root to only half the digits. By the luck of
//! rounding it then finds two crossings beside the vertex, and calls the face invalid.

use std::collections::{BTreeMap, BTreeSet};

use sweepkit_brep::{Coedge, Edge, EdgeId};
use sweepkit_geometry::{Curve, Surface, Vector};

use super::Step;
use super::draft::{Draft, DraftFace};

/// By how many millimetres a conic shrinks. That is far above rounding, and below the gaps that readers notice.
const SHRINKAGE: f64 = 2e-8;
/// Edges are tangent if they part by fewer radians than this.
const PARALLEL: f64 = 1e-4;

/// An edge at a vertex.
struct Spoke {
    ring: usize,
    edge: EdgeId,
    heading: Vector,
    curvature: f64,
}

/// Shrinks the more curved of each two such edges of a face.
pub fn part(draft: &mut Draft, face: usize) -> Step<()> {
    let DraftFace { surface: Surface::Plane { .. }, loops, .. } = &draft.faces[face] else { return Ok(()) };
    let mut fans = BTreeMap::<_, Vec<_>>::new();
    for (ring, coedges) in loops.iter().enumerate().filter(|_| loops.len() > 1) {
        for &Coedge { edge, .. } in coedges {
            let Edge { curve, range, ends } = &draft.edges[edge.0];
            for (&vertex, &s) in ends.iter().zip(range) {
                let at = curve.eval(s)?;
                let curvature = at.d1.cross(&at.d2).norm() / at.d1.norm().powi(3);
                fans.entry(vertex).or_default().push(Spoke { ring, edge, heading: at.d1.normalize(), curvature });
            }
        }
    }
    let bends_from = |own: &Spoke, other: &Spoke| {
        own.ring != other.ring
            && own.heading.cross(&other.heading).norm() < PARALLEL
            && own.curvature >= other.curvature
    };
    let inner = fans.values().flat_map(|fan| fan.iter().filter(|own| fan.iter().any(|other| bends_from(own, other))));
    for edge in BTreeSet::from_iter(inner.map(|spoke| spoke.edge)) {
        match &mut draft.edges[edge.0].curve {
            Curve::Circle { radius, .. } => *radius -= SHRINKAGE,
            Curve::Ellipse { radii, .. } => *radii = radii.map(|radius| radius - SHRINKAGE),
            _ => {}
        }
    }
    Ok(())
}
