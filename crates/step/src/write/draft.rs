//! A copy of a solid that can be changed: its edges are explicit, and may be split.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_brep::{Coedge, Edge, EdgeId, Face, Solid, VertexId};
use sweepkit_geometry::{Curve, Point, Surface, fit_rough_curve};

use super::{Step, WriteError, in_order};

/// The share of the tolerance that a fitted edge may use. Curves are cheap, and the faces need the rest.
const EDGE_SHARE: f64 = 0.05;
/// The share of the tolerance, or of the solid's gaps, by which it may miss a step. Readers take a sharp jog beside
/// another edge for a crossing.
const STEP_SHARE: f64 = 0.5;

pub struct Draft {
    pub vertices: Vec<Point>,
    pub edges: Vec<Edge>,
    pub faces: Vec<DraftFace>,
    pub tolerance: f64,
    /// The widest gap in the solid.
    pub accuracy: f64,
    /// Whether nothing has to be fitted.
    pub is_exact: bool,
}

pub struct DraftFace {
    pub surface: Surface,
    /// Whether the outward normal is opposite to the surface's own.
    pub reversed: bool,
    /// The face lies left of these as seen from the side of the surface's own normal.
    pub loops: Vec<Vec<Coedge>>,
    /// For each closed parameter, where the one period that holds the face starts, once that is settled.
    pub windows: [Option<f64>; 2],
}

impl Draft {
    pub fn of(solid: &Solid, tolerance: f64) -> Result<Self, WriteError> {
        let roughness = STEP_SHARE * tolerance.max(solid.accuracy());
        let edges = solid.edges().par_iter().enumerate().map(|(index, edge)| {
            explicit(edge, EDGE_SHARE * tolerance, roughness).map_err(|cause| WriteError::Edge {
                edge: EdgeId(index),
                cause: cause.or_near(solid[edge.ends[0]].point),
            })
        });
        let face = |face: &Face| {
            let loops = face.loops.iter().map(|ring| if face.reversed { backwards(ring) } else { ring.clone() });
            DraftFace {
                surface: face.surface.clone(),
                reversed: face.reversed,
                loops: loops.collect(),
                windows: [None; 2],
            }
        };
        Ok(Self {
            vertices: solid.vertices().iter().map(|vertex| vertex.point).collect(),
            edges: in_order(edges)?,
            faces: solid.faces().iter().map(face).collect(),
            tolerance,
            accuracy: solid.accuracy(),
            is_exact: !solid.edges().iter().any(|edge| matches!(edge.curve, Curve::Procedural(_)))
                && !solid.faces().iter().any(|face| is_inexact(&face.surface)),
        })
    }

    /// Points this close together are one to the systems that read the file.
    pub fn gap(&self) -> f64 {
        (2.0 * self.accuracy).max(if self.is_exact { 1e-6 } else { 2.0 * EDGE_SHARE * self.tolerance })
    }

    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [VertexId; 2] {
        let [first, last] = self.edges[coedge.edge.0].ends;
        if coedge.reversed { [last, first] } else { [first, last] }
    }

    pub fn add_vertex(&mut self, point: Point) -> VertexId {
        self.vertices.push(point);
        VertexId(self.vertices.len() - 1)
    }

    pub fn add_edge(&mut self, edge: Edge) -> Coedge {
        self.edges.push(edge);

        Coedge { edge: EdgeId(self.edges.len() - 1), reversed: false }
    }

    /// Makes a B-spline of each arc that is no longer than a few gaps. A reader knows an arc by its vertices alone, and
    /// would go the long way round if they had changed places.
    pub fn bound_short_arcs(&mut self) -> Result<(), WriteError> {
        let shortest = 4.0 * self.gap();
        for (index, edge) in self.edges.iter_mut().enumerate().filter(|(_, edge)| edge.curve.period().is_some()) {
            let blame = |cause| WriteError::Edge { edge: EdgeId(index), cause };
            let speed = edge.curve.eval(edge.parameter(0.5)).map_err(blame)?.d1.norm();
            if edge.ends[0] != edge.ends[1] && speed * (edge.range[1] - edge.range[0]) < shortest {
                let spline = edge.curve.to_nurbs(edge.range).map_err(blame)?;
                (edge.range, edge.curve) = (spline.bounds(), Curve::Nurbs(Arc::new(spline)));
            }
        }
        Ok(())
    }

    /// Puts a vertex at each of these parameters of edges, in all the faces that use them.
    pub fn split(&mut self, mut places: Vec<(EdgeId, f64)>) -> Step<()> {
        // An edge keeps its first part, so its places are taken from the last.
        places.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        places.dedup_by(|a, b| a.0 == b.0 && b.1 - a.1 <= 1e-9 * (b.1 - self.edges[b.0.0].range[0]));
        for (edge, s) in places {
            let whole = self.edges[edge.0].clone();
            let vertex = self.add_vertex(whole.curve.point(s)?);
            (self.edges[edge.0].range[1], self.edges[edge.0].ends[1]) = (s, vertex);
            let rest = Edge { range: [s, whole.range[1]], ends: [vertex, whole.ends[1]], curve: whole.curve };
            let rest = self.add_edge(rest);
            for ring in self.faces.iter_mut().flat_map(|face| &mut face.loops) {
                for index in (0..ring.len()).rev() {
                    let Coedge { edge: used, reversed } = ring[index];
                    if used == edge {
                        ring.insert(index + usize::from(!reversed), Coedge { reversed, ..rest });
                    }
                }
            }
        }
        Ok(())
    }
}

fn backwards(ring: &[Coedge]) -> Vec<Coedge> {
    ring.iter().rev().copied().map(Coedge::opposite).collect()
}

/// Whether a surface has to be fitted, or is made from a curve that has.
fn is_inexact(surface: &Surface) -> bool {
    match surface {
        Surface::Procedural(_) | Surface::Offset { .. } => true,
        Surface::Revolution { profile, .. } | Surface::Extrusion { profile, .. } => {
            matches!(profile, Curve::Procedural(_))
        }
        _ => false,
    }
}

fn explicit(edge: &Edge, tolerance: f64, roughness: f64) -> Step<Edge> {
    if !matches!(edge.curve, Curve::Procedural(_)) {
        return Ok(edge.clone());
    }
    let spline = fit_rough_curve(&edge.curve, edge.range, tolerance, roughness)?;
    Ok(Edge { range: spline.bounds(), curve: Curve::Nurbs(Arc::new(spline)), ends: edge.ends })
}

#[test]
fn an_arc_as_short_as_the_gaps_becomes_a_spline() {
    let mut draft = Draft::of(&sweepkit_brep::shapes::cylinder(5.0, 8.0).unwrap(), 1e-3).unwrap();
    let rim = draft.edges.iter().position(|edge| edge.curve.period().is_some()).unwrap();
    draft.split(vec![(EdgeId(rim), draft.edges[rim].range[0] + 1e-7)]).unwrap();
    draft.bound_short_arcs().unwrap();
    let splines = draft.edges.iter().enumerate().filter(|(_, edge)| matches!(edge.curve, Curve::Nurbs(_)));
    assert_eq!(Vec::from_iter(splines.map(|found| found.0)), [rim]);
}
