//! Finds the edges of a planar face that lie on each other, and cross by the errors of their fits.
//!
//! Readers allow that only to edges from one vertex. A file cannot part the others, since readers find the pcurves of a
//! plane for themselves.

use sweepkit_brep::{Edge, Face, Solid};
use sweepkit_geometry::{Bvh, Curve, Point, Surface, Vector};

/// The steps in which an edge is held against another.
const STEPS: usize = 24;
/// The share of a weld by which it must cross that.
const FAINT: f64 = 1e-3;

/// A place at which a fitted edge changes from one side of another to the other, and stays within a `weld` of it.
pub fn weaving(solid: &Solid, face: &Face, weld: f64) -> Option<Point> {
    let Surface::Plane { frame } = &face.surface else { return None };
    let edges = Vec::from_iter(face.coedges().map(|coedge| &solid[coedge.edge]));
    let is_fitted = |edge: &Edge| matches!(edge.curve, Curve::Nurbs(_));
    edges.iter().any(|edge| is_fitted(edge)).then_some(())?;
    let outlines = edges.iter().map(|edge| edge.outline(STEPS).ok());
    let (samples, boxes): (Vec<_>, Vec<_>) = outlines.collect::<Option<_>>()?;
    let tree = Bvh::new(&Vec::from_iter(boxes.iter().map(|bounds| bounds.grown(weld))));
    let crossing = |own: usize, other: usize| {
        let ends = |index: usize| [0, STEPS].map(|step| samples[index][step]);
        let is_apart = ends(own).iter().all(|a| ends(other).iter().all(|b| (a - b).norm() > weld));
        (is_apart && is_fitted(edges[own])).then_some(())?;
        let (inner, normal) = (&samples[own][1..STEPS], frame * Vector::z());
        let widths = Vec::from_iter(inner.iter().map(|&point| aside(edges[other], point, normal, weld).unwrap_or(0.0)));
        widths.windows(2).position(|pair| pair[0] * pair[1] < -(FAINT * weld).powi(2)).map(|step| inner[step])
    };
    tree.pairs(|a, b| crossing(a, b).or_else(|| crossing(b, a))).into_iter().next()
}

/// How far to the left of an edge a point lies, if it is within `reach`.
fn aside(edge: &Edge, point: Point, normal: Vector, reach: f64) -> Option<f64> {
    let s = edge.project(point).ok()?;
    let foot = edge.curve.eval(s.clamp(edge.range[0], edge.range[1])).ok()?;
    let (way, left) = (point - foot.point, normal.cross(&foot.d1).try_normalize(0.0)?);
    (way.norm() < reach).then(|| way.dot(&left))
}
