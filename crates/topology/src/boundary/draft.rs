//! The vertices, edges and faces of a result while they can still be changed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_brep::{Coedge, Edge, EdgeId, Face, FaceId, Solid, Vertex, VertexId};
use sweepkit_funnel::{Scales, Source, SweepError};
use sweepkit_geometry::Point;

use crate::boundary::Boundary;
use crate::boundary::case::NextCase;
use crate::faces::seeds::Seeds;

pub(crate) struct PendingVertex {
    pub point: Point,
    /// The distance to the farthest of its faces.
    pub gap: f64,
    pub sources: BTreeSet<Source>,
}

#[derive(Clone)]
pub(crate) struct PendingEdge {
    pub edge: Edge,
    /// The widest gap to its faces.
    pub gap: f64,
    /// Parameters at which no solver has put it on its faces.
    pub doubts: Vec<f64>,
    pub sources: Vec<Source>,
}

impl PendingEdge {
    fn doubtful_points(&self) -> impl Iterator<Item = Point> {
        let Edge { curve, range: [from, to], .. } = &self.edge;
        self.doubts.iter().filter(move |&s| from < s && s < to).filter_map(|&s| curve.point(s).ok())
    }
}

pub(crate) struct PendingFace {
    pub face: Face,
    pub sources: Vec<Source>,
    pub seeds: Arc<Seeds>,
    /// Whether it encloses a volume by itself, and so stays even if it has no loop.
    pub is_closed: bool,
    /// Whether it is a triangle of the shell.
    pub is_stopgap: bool,
    /// Whether it has taken over facets of other sheets, and so may lie two resolutions from its neighbours.
    pub is_merged: bool,
}

/// Edges that no face uses, and vertices that no such edge uses, are left out of the result.
pub(crate) struct BoundaryDraft {
    pub vertices: Vec<PendingVertex>,
    pub edges: Vec<PendingEdge>,
    pub faces: Vec<PendingFace>,
    pub scales: Scales,
}

impl BoundaryDraft {
    pub fn edge(&self, coedge: Coedge) -> &Edge {
        &self.edges[coedge.edge.0].edge
    }

    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [VertexId; 2] {
        let [first, last] = self.edge(coedge).ends;
        if coedge.reversed { [last, first] } else { [first, last] }
    }

    /// The edge's parameter at a share of the way along a coedge.
    pub fn parameter(&self, coedge: Coedge, share: f64) -> f64 {
        self.edge(coedge).parameter(if coedge.reversed { 1.0 - share } else { share })
    }

    /// The point at a share of the way along a coedge.
    pub fn point_of(&self, coedge: Coedge, share: f64) -> Option<Point> {
        self.edge(coedge).curve.point(self.parameter(coedge, share)).ok()
    }

    /// For each edge, the face that runs along it and the face that runs against it.
    pub fn users(&self) -> Vec<[usize; 2]> {
        let mut users = vec![[0; 2]; self.edges.len()];
        for (index, own) in self.faces.iter().enumerate() {
            own.face.coedges().for_each(|coedge| users[coedge.edge.0][usize::from(coedge.reversed)] = index);
        }
        users
    }

    /// Puts `vertex` at the parameter `s` of an edge. The edge keeps the part that `coedge` starts with.
    pub fn split(&mut self, coedge: Coedge, s: f64, vertex: VertexId, faces: [usize; 2]) {
        let (mut rest, far) = (self.edges[coedge.edge.0].clone(), usize::from(!coedge.reversed));
        let kept = &mut self.edges[coedge.edge.0].edge;
        (kept.range[far], kept.ends[far]) = (s, vertex);
        (rest.edge.range[1 - far], rest.edge.ends[1 - far]) = (s, vertex);
        let after = Coedge { edge: EdgeId(self.edges.len()), ..coedge };
        self.edges.push(rest);
        self.replace(faces, coedge, &[coedge, after]);
        self.replace(faces, coedge.opposite(), &[after.opposite(), coedge.opposite()]);
    }

    /// Puts a vertex at each corner within an edge. `corners` has the rising parameters of those of each edge.
    pub fn split_corners(&mut self, corners: &[Vec<f64>]) -> Result<(), SweepError> {
        let users = self.users();
        for (index, corners) in corners.iter().enumerate() {
            for &s in corners.iter().rev() {
                let point = self.edges[index].edge.curve.point(s)?;
                let (coedge, vertex) = (Coedge { edge: EdgeId(index), reversed: false }, VertexId(self.vertices.len()));
                self.vertices.push(PendingVertex { point, gap: 0.0, sources: BTreeSet::new() });
                self.split(coedge, s, vertex, users[index]);
            }
        }
        Ok(())
    }

    /// Makes one vertex of the ends of an edge that is shorter than the resolution.
    pub fn contract_if_short(&mut self, index: usize) {
        let Edge { ref curve, range: [from, to], ends: [kept, gone] } = self.edges[index].edge;
        let reach = |point: Point| (point - self.vertices[kept.0].point).norm();
        let length = reach(self.vertices[gone.0].point);
        let is_near = curve.point(from.midpoint(to)).is_ok_and(|middle| reach(middle) < self.scales.resolution);
        if kept == gone || length >= self.scales.resolution || !is_near {
            return;
        }
        let (gap, sources) = (self.vertices[gone.0].gap + length, std::mem::take(&mut self.vertices[gone.0].sources));
        self.vertices[kept.0].gap = self.vertices[kept.0].gap.max(gap);
        self.vertices[kept.0].sources.extend(sources);
        self.edges
            .iter_mut()
            .flat_map(|own| &mut own.edge.ends)
            .filter(|end| **end == gone)
            .for_each(|end| *end = kept);
        let rings = self.faces.iter_mut().flat_map(|own| &mut own.face.loops);
        rings.for_each(|ring| ring.retain(|coedge| coedge.edge.0 != index));
    }

    /// Puts a run of coedges in the place of one, which is in one of `faces`.
    pub fn replace(&mut self, faces: [usize; 2], old: Coedge, new: &[Coedge]) {
        for face in faces {
            for ring in &mut self.faces[face].face.loops {
                if let Some(index) = ring.iter().position(|&coedge| coedge == old) {
                    ring.splice(index..=index, new.iter().copied());
                    return;
                }
            }
        }
    }

    /// The result, whose entities lie `accuracy` farther apart than their own gaps say.
    pub fn finish(mut self, accuracy: f64, cases: BTreeMap<NextCase, usize>) -> Result<Boundary, SweepError> {
        self.faces.iter_mut().for_each(|own| own.face.loops.retain(|ring| !ring.is_empty()));
        let merging = |is_merged: bool| if is_merged { 2.0 * self.scales.resolution } else { 0.0 };
        let merged = merging(self.faces.iter().any(|own| own.is_merged));
        self.faces.retain(|own| own.is_closed || !own.face.loops.is_empty());
        let used: BTreeSet<usize> = self.faces.iter().flat_map(|own| own.face.coedges()).map(|c| c.edge.0).collect();
        let users = self.users();
        let gaps: Vec<f64> = used.par_iter().map(|&edge| self.widest_gap(edge, users[edge])).collect();
        let is_inexact = |&(&edge, gap): &(&usize, &f64)| {
            accuracy + gap + merging(users[edge].iter().any(|&face| self.faces[face].is_merged)) > self.scales.weld()
        };
        let inexact: BTreeSet<usize> =
            used.iter().zip(&gaps).filter(is_inexact).flat_map(|(&edge, _)| users[edge]).collect();
        let mut doubts: Vec<Point> =
            used.par_iter().flat_map_iter(|&edge| self.edges[edge].doubtful_points()).collect();
        doubts.par_extend(self.faces.par_iter().flat_map_iter(|own| self.overreaches(own)));
        let (mut order, mut vertex_of) = (Vec::new(), vec![None; self.vertices.len()]);
        let (mut edges, mut edge_sources, mut edge_of) = (Vec::new(), Vec::new(), vec![EdgeId(0); self.edges.len()]);
        for index in used {
            let PendingEdge { edge, sources, .. } = &self.edges[index];
            let ends = edge.ends.map(|VertexId(end)| {
                self.vertices[end].sources.extend(sources);
                *vertex_of[end].get_or_insert_with(|| {
                    order.push(end);
                    VertexId(order.len() - 1)
                })
            });
            edge_of[index] = EdgeId(edges.len());
            edges.push(Edge { ends, ..edge.clone() });
            edge_sources.push(sources.clone());
        }
        let stopgaps = (0..self.faces.len()).filter(|&face| self.faces[face].is_stopgap).map(FaceId).collect();
        let renumbered = |PendingFace { mut face, sources, seeds, .. }| {
            face.loops.iter_mut().flatten().for_each(|coedge| coedge.edge = edge_of[coedge.edge.0]);
            (face, (sources, seeds))
        };
        let (faces, face_sources) = self.faces.into_iter().map(renumbered).unzip();
        let vertices = order.iter().map(|&index| &self.vertices[index]);
        let points = vertices.clone().map(|vertex| Vertex { point: vertex.point }).collect();
        Ok(Boundary {
            solid: Solid::new(points, edges, faces, accuracy + merged + gaps.into_iter().fold(0.0, f64::max))?,
            faces: face_sources,
            edges: edge_sources,
            vertices: vertices.map(|vertex| lowest(&vertex.sources)).collect(),
            cases,
            doubts,
            stopgaps,
            inexact: inexact.into_iter().map(FaceId).collect(),
        })
    }

    /// The widest gap at an edge. Those that recognizing a conic or an analytic surface makes are measured, up to
    /// what is allowed. The result's check finds any that are wider.
    fn widest_gap(&self, index: usize, faces: [usize; 2]) -> f64 {
        let PendingEdge { edge, gap, .. } = &self.edges[index];
        let ends = edge.ends.map(|end| &self.vertices[end.0]);
        let surfaces = faces.map(|face| &self.faces[face].face.surface);
        let miss = |share: f64, vertex: Option<&PendingVertex>| {
            let point = edge.curve.point(edge.parameter(share)).ok()?;
            let analytic = surfaces.iter().filter(|surface| surface.is_analytic());
            let feet = analytic.filter_map(|surface| surface.point(surface.project(point, None).ok()?).ok());
            feet.chain(vertex.map(|vertex| vertex.point)).map(|near| (near - point).norm()).reduce(f64::max)
        };
        let measured = [miss(0.0, Some(ends[0])), miss(0.5, None), miss(1.0, Some(ends[1]))];
        measured.into_iter().flatten().fold(0.0, f64::max).min(self.scales.gap).max(gap + ends[0].gap.max(ends[1].gap))
    }
}

/// The sources of the lowest dimension.
fn lowest(sources: &BTreeSet<Source>) -> Vec<Source> {
    let kind = sources.first().map(std::mem::discriminant);
    sources.iter().copied().filter(|source| Some(std::mem::discriminant(source)) == kind).collect()
}
