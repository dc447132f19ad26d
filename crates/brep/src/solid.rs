//! The solid: vertices, edges and faces in arrays, which refer to each other by index.

use std::ops::Index;

use serde::{Deserialize, Serialize};
use sweepkit_geometry::{Aabb, Curve, GeometryError, Point, Pose, Surface};

use crate::memo::Memo;
use crate::tessellation::Survey;
use crate::{BrepError, EdgeId, FaceId, VertexId};

macro_rules! index {
    ($name:ident, $item:ident, $field:ident) => {
        impl Index<$name> for Solid {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$field[id.0]
            }
        }
    };
}

index!(VertexId, Vertex, vertices);
index!(EdgeId, Edge, edges);
index!(FaceId, Face, faces);

/// A point where edges end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vertex {
    /// Where it is.
    pub point: Point,
}

/// A stretch of a curve between two vertices, which may be one.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The curve that it lies on.
    pub curve: Curve,
    /// The rising range of the curve's parameter.
    pub range: [f64; 2],
    /// The vertices at the two ends of the range.
    pub ends: [VertexId; 2],
}

impl Edge {
    /// The parameter at `fraction` of the way through the range.
    pub fn parameter(&self, fraction: f64) -> f64 {
        self.range[0] + fraction * (self.range[1] - self.range[0])
    }

    /// The ends of so many `chords` at even steps of the parameter, and their box, grown by the first of them. That
    /// holds the edge if its speed is about even.
    ///
    /// # Errors
    /// If the curve cannot be evaluated.
    pub fn outline(&self, chords: usize) -> Result<(Vec<Point>, Aabb), GeometryError> {
        let point = |step: usize| self.curve.point(self.parameter(step as f64 / chords as f64));
        let points = (0..=chords).map(point).collect::<Result<Vec<_>, _>>()?;
        let bounds = Aabb::of(&points).grown((points[points.len().min(2) - 1] - points[0]).norm());
        Ok((points, bounds))
    }

    /// The parameter of the foot of a point, which is sought from the middle of the edge. It may lie past an end.
    ///
    /// # Errors
    /// If the search fails.
    pub fn project(&self, point: Point) -> Result<f64, GeometryError> {
        self.curve.project(point, Some(self.parameter(0.5)))
    }
}

/// An edge as one face uses it. Seen from outside the solid, the face lies on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Coedge {
    /// The edge.
    pub edge: EdgeId,
    /// Whether it is run against its parameter.
    pub reversed: bool,
}

impl Coedge {
    /// The same edge, run the other way.
    #[must_use]
    pub fn opposite(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }
}

/// A region of a surface.
///
/// A seam may be present, as an edge that the face uses twice, or absent. No edge is degenerate: a pole or an apex
/// may lie inside the face, at a vertex, or in the middle of an edge.
#[derive(Clone, Debug)]
pub struct Face {
    /// The surface that it lies on.
    pub surface: Surface,
    /// Whether the outward normal is opposite to the surface's own.
    pub reversed: bool,
    /// The closed chains that bound it, in any order. A whole sphere or torus has none.
    pub loops: Vec<Vec<Coedge>>,
}

impl Face {
    /// The coedges of all its loops.
    pub fn coedges(&self) -> impl Iterator<Item = Coedge> + '_ {
        self.loops.iter().flatten().copied()
    }

    /// The same region, with the material on its other side.
    #[must_use]
    pub fn turned_over(&self) -> Self {
        let loops =
            self.loops.iter().map(|coedges| coedges.iter().rev().map(|coedge| coedge.opposite()).collect()).collect();
        Self { surface: self.surface.clone(), reversed: !self.reversed, loops }
    }
}

/// A volume, given by its boundary. Lengths are in millimetres.
#[derive(Clone, Debug)]
pub struct Solid {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    faces: Vec<Face>,
    accuracy: f64,
    pub(crate) survey: Memo<Survey>,
    pub(crate) bounds: Memo<Aabb>,
}

impl Solid {
    /// A solid whose vertices, edges and faces meet to within `accuracy`.
    ///
    /// # Errors
    ///
    /// If there is no face, an index is out of range, a loop is empty, a range does not rise or a number is not
    /// finite. Nothing else is looked at here.
    pub fn new(vertices: Vec<Vertex>, edges: Vec<Edge>, faces: Vec<Face>, accuracy: f64) -> Result<Self, BrepError> {
        let solid = Self { vertices, edges, faces, accuracy, survey: Memo::default(), bounds: Memo::default() };
        solid.malformation().map_or(Ok(solid), |why| Err(BrepError::Invalid(why)))
    }

    fn malformation(&self) -> Option<String> {
        if !(self.accuracy.is_finite() && self.accuracy >= 0.0) {
            return Some(format!("a solid's accuracy must be a length, not {}", self.accuracy));
        }
        if self.faces.is_empty() {
            return Some("a solid needs at least one face".into());
        }
        if let Some(index) = self.vertices.iter().position(|vertex| !vertex.point.iter().all(|x| x.is_finite())) {
            return Some(format!("vertex {index} is not finite"));
        }
        for (index, Edge { range: [from, to], ends, .. }) in self.edges.iter().enumerate() {
            if !(from.is_finite() && to.is_finite() && from < to) {
                return Some(format!("the range of edge {index}, {from} to {to}, is not finite and rising"));
            }
            if let Some(end) = ends.iter().find(|end| end.0 >= self.vertices.len()) {
                return Some(format!("edge {index} ends at {end}, which does not exist"));
            }
        }
        for (index, face) in self.faces.iter().enumerate() {
            if face.loops.iter().any(Vec::is_empty) {
                return Some(format!("face {index} has an empty loop"));
            }
            if let Some(coedge) = face.coedges().find(|coedge| coedge.edge.0 >= self.edges.len()) {
                return Some(format!("face {index} uses {}, which does not exist", coedge.edge));
            }
        }
        None
    }

    /// The vertices, in the order of their [`VertexId`]s.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The edges, in the order of their [`EdgeId`]s.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The faces, in the order of their [`FaceId`]s.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The widest gap between a vertex and its edges, or an edge and its faces.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [VertexId; 2] {
        let [first, last] = self[coedge.edge].ends;
        if coedge.reversed { [last, first] } else { [first, last] }
    }

    /// For each edge, the faces that use it. A valid solid has two, which are the same face at a seam.
    pub fn edge_faces(&self) -> Vec<Vec<FaceId>> {
        let mut users = vec![Vec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.coedges().for_each(|coedge| users[coedge.edge.0].push(FaceId(index)));
        }
        users
    }

    /// The sets of faces that edges join, in the order of their lowest faces.
    pub fn shells(&self) -> Vec<Vec<FaceId>> {
        let users = self.edge_faces();
        let mut seen = vec![false; self.faces.len()];
        let mut shells = Vec::new();
        for first in 0..self.faces.len() {
            let (mut shell, mut pending) = (Vec::new(), vec![FaceId(first)]);
            while let Some(face) = pending.pop() {
                if !std::mem::replace(&mut seen[face.0], true) {
                    shell.push(face);
                    pending.extend(self[face].coedges().flat_map(|coedge| &users[coedge.edge.0]));
                }
            }
            shell.sort_unstable();
            shells.extend((!shell.is_empty()).then_some(shell));
        }
        shells
    }

    /// The same solid, moved.
    pub fn transformed(&self, pose: &Pose) -> Self {
        let edge = |edge: &Edge| Edge { curve: edge.curve.transformed(pose), ..*edge };
        let face = |face: &Face| Face { surface: face.surface.transformed(pose), ..face.clone() };
        Self {
            vertices: self.vertices.iter().map(|vertex| Vertex { point: pose * vertex.point }).collect(),
            edges: self.edges.iter().map(edge).collect(),
            faces: self.faces.iter().map(face).collect(),
            accuracy: self.accuracy,
            survey: Memo::default(),
            bounds: Memo::default(),
        }
    }
}
