//! A solid as the page draws it.

use std::collections::HashMap;

use super::text::packed;
use crate::Solid;
use crate::brep::{FaceId, Fineness, Tessellation};
use crate::geometry::{Point, Vector};
use crate::mesh::MeshError;

/// The most that a triangle leaves its face, as a share of the solid's size.
const CHORD: f64 = 3e-4;
/// The most that the normal turns along a side, in radians. The curve of contact is interpolated from normals.
const ANGLE: f64 = 0.25;
/// The longest side, as a share of the solid's size. Times are interpolated along sides.
const LENGTH: f64 = 0.04;

/// A corner of triangles of one face.
pub struct Node {
    pub face: FaceId,
    pub point: Point,
    normal: Vector,
}

pub struct Shape {
    /// Points are written relative to this, so that single precision serves far from the origin.
    pub center: Point,
    pub radius: f64,
    pub nodes: Vec<Node>,
    triangles: Vec<[u32; 3]>,
    /// The segments of edges between two faces: start and end on the left face, then on the right one.
    segments: Vec<[u32; 4]>,
}

impl Shape {
    pub fn of(solid: &Solid) -> Result<Self, MeshError> {
        let bounds = solid.bounding_box()?;
        let (center, size) = (bounds.center(), bounds.diagonal());
        let mesh = solid.tessellate(&Fineness::chord(CHORD * size).with_angle(ANGLE).with_length(LENGTH * size))?;
        let (mut nodes, mut triangles) = (Vec::new(), Vec::new());
        for (index, face) in mesh.faces.iter().enumerate() {
            triangles.extend(face.triangles.iter().map(|triangle| triangle.map(|node| node + nodes.len() as u32)));
            nodes.extend(face.nodes.iter().map(|node| Node {
                face: FaceId(index),
                point: mesh.points[node.point as usize],
                normal: node.normal,
            }));
        }
        let radius = mesh.points.iter().map(|point| (point - center).norm()).fold(0.0, f64::max);
        let mut segments = segments(&mesh, &triangles);
        segments.retain(|&[left, _, right, _]| nodes[left as usize].face != nodes[right as usize].face);
        Ok(Self { center, radius, nodes, triangles, segments })
    }

    /// The script's `PackedShape`.
    pub fn to_json(&self, face_colors: &[[u8; 3]]) -> String {
        let vectors = |of: &dyn Fn(&Node) -> Vector| {
            packed(self.nodes.iter().flat_map(|node| <[f64; 3]>::from(of(node))).map(|x| (x as f32).to_le_bytes()))
        };
        format!(
            r#"{{"radius":{},"points":{},"normals":{},"colors":{},"triangles":{},"segments":{}}}"#,
            self.radius,
            vectors(&|node| node.point - self.center),
            vectors(&|node| node.normal),
            packed(self.nodes.iter().map(|node| face_colors[node.face.0])),
            packed(self.triangles.iter().flatten().map(|node| node.to_le_bytes())),
            packed(self.segments.iter().flatten().map(|node| node.to_le_bytes())),
        )
    }
}

/// The nodes on both sides of each segment of each edge. `triangles` are those of all faces, in order.
fn segments(mesh: &Tessellation, triangles: &[[u32; 3]]) -> Vec<[u32; 4]> {
    let sides = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]];
    let between_points = mesh.faces.iter().flat_map(|face| face.corners()).flat_map(|corners| sides(&corners));
    let nodes: HashMap<[u32; 2], [u32; 2]> = between_points.zip(triangles.iter().flat_map(sides)).collect();
    let segment = |pair: &[(u32, f64)]| {
        let (left, right) = (nodes.get(&[pair[0].0, pair[1].0])?, nodes.get(&[pair[1].0, pair[0].0])?);
        Some([left[0], left[1], right[1], right[0]])
    };
    mesh.edges.iter().flat_map(|edge| edge.windows(2)).filter_map(segment).collect()
}
