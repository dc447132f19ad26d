//! The boundary of a sweep, with the correspondence π back to the solid.

pub(crate) mod case;
pub(crate) mod draft;
mod necks;
mod overreach;
pub(crate) mod sources;
mod strips;
mod tips;

use std::collections::BTreeMap;
use std::sync::Arc;

use sweepkit_brep::{EdgeId, FaceId, Solid, VertexId};
use sweepkit_funnel::{Source, SweepError};
use sweepkit_geometry::{Point, Vector};

use crate::boundary::case::NextCase;
use crate::faces::seeds::Seeds;

/// The point of the solid that makes a point of the boundary, and when.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// The face or edge of the solid that it lies on.
    pub source: Source,
    /// The point, in the solid's own coordinates.
    pub point: Point,
    /// The boundary's outward normal, in the solid's own coordinates.
    pub normal: Vector,
    /// The motion's time, from 0 to 1.
    pub time: f64,
}

/// A solid bounded by an envelope, and the source of each of its entities.
#[derive(Clone, Debug)]
pub struct Boundary {
    pub(crate) solid: Solid,
    pub(crate) faces: Vec<(Vec<Source>, Arc<Seeds>)>,
    pub(crate) edges: Vec<Vec<Source>>,
    pub(crate) vertices: Vec<Vec<Source>>,
    pub(crate) cases: BTreeMap<NextCase, usize>,
    pub(crate) doubts: Vec<Point>,
    pub(crate) stopgaps: Vec<FaceId>,
    pub(crate) inexact: Vec<FaceId>,
}

impl Boundary {
    /// The solid.
    pub fn solid(&self) -> &Solid {
        &self.solid
    }

    /// What generated a face. There are several sources where faces on one surface were merged.
    pub fn face_sources(&self, face: FaceId) -> &[Source] {
        &self.faces[face.0].0
    }

    /// What generated an edge. A crease has the sources of both its faces.
    pub fn edge_sources(&self, edge: EdgeId) -> &[Source] {
        &self.edges[edge.0]
    }

    /// What generated a vertex.
    pub fn vertex_sources(&self, vertex: VertexId) -> &[Source] {
        &self.vertices[vertex.0]
    }

    /// Where and when the solid touches a face at the point of it nearest to `point`. If it does so more than
    /// once, as on a face that slides in itself, this is one of those contacts.
    ///
    /// # Errors
    /// If `point` is too far from the face for a contact to be found.
    pub fn origin(&self, face: FaceId, point: Point) -> Result<Origin, SweepError> {
        let seeds = &self.faces[face.0].1;
        let (index, jet) = seeds.foot(point)?;
        let sheet = seeds.sites[index].0;
        let time = seeds.funnel.passes()[sheet.pass()].time(jet.site.progress);
        Ok(Origin {
            source: Source::of(&seeds.funnel, sheet, jet.site.progress, jet.point),
            point: jet.body,
            normal: jet.body_normal(),
            time,
        })
    }

    /// Points of the edges where they are interpolated and not solved.
    pub fn doubts(&self) -> &[Point] {
        &self.doubts
    }

    /// The planar faces that close places which would not lift. They lie within the tolerance of the true boundary.
    pub fn stopgaps(&self) -> &[FaceId] {
        &self.stopgaps
    }

    /// The faces that have an edge which is not exactly on both its faces.
    pub fn inexact_faces(&self) -> &[FaceId] {
        &self.inexact
    }

    /// How often a case of GetNextCoedge was taken in building the loops.
    pub fn times_taken(&self, case: NextCase) -> usize {
        self.cases.get(&case).copied().unwrap_or(0)
    }
}
