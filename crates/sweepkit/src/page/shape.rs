//! A solid or a sweep as the page draws it.

use std::collections::HashMap;

use super::text::packed;
use crate::Solid;
use crate::brep::{FaceId, Fineness, Tessellation};
use crate::geometry::{Aabb, Point, Vector};
use crate::mesh::MeshError;
use crate::trim::{Label, Owner, Polyhedron, Source};

/// The most that a triangle leaves its face, as a share of the solid's size.
const CHORD: f64 = 3e-4;
/// The most that the normal turns along a side, in radians. The curve of contact is interpolated from normals.
const ANGLE: f64 = 0.25;
/// The longest side, as a share of the solid's size.
const LENGTH: f64 = 0.04;
/// Corners at one point of a sweep are one node if their normals and their times differ by less than this.
const ALIKE: f32 = 0.02;
/// A side of a sweep is drawn as an edge if normals differ by more than this across it.
const CREASED: f64 = 0.3;

/// A corner of triangles of one face.
pub struct PageNode {
    source: (Owner, Source),
    /// When the solid touches it.
    pub time: f32,
    pub point: Point,
    normal: Vector,
}

pub struct Shape {
    /// Points are written relative to this, so that single precision serves far from the origin.
    pub center: Point,
    pub radius: f64,
    pub nodes: Vec<PageNode>,
    triangles: Vec<[u32; 3]>,
    /// The segments of edges between two faces: start and end on the left face, then on the right one.
    segments: Vec<[u32; 4]>,
}

impl Shape {
    pub fn of(solid: &Solid, owner: Owner) -> Result<Self, MeshError> {
        let bounds = solid.bounding_box()?;
        let (center, size) = (bounds.center(), bounds.diagonal());
        let mesh = solid.tessellate(&Fineness::chord(CHORD * size).with_angle(ANGLE).with_length(LENGTH * size))?;
        let (mut nodes, mut triangles) = (Vec::new(), Vec::new());
        for (index, face) in mesh.faces.iter().enumerate() {
            triangles.extend(face.triangles.iter().map(|triangle| triangle.map(|node| node + nodes.len() as u32)));
            nodes.extend(face.nodes.iter().map(|node| PageNode {
                source: (owner, Source::Face(FaceId(index))),
                time: 0.0,
                point: mesh.points[node.point as usize],
                normal: node.normal,
            }));
        }
        let radius = mesh.points.iter().map(|point| (point - center).norm()).fold(0.0, f64::max);
        let mut segments = segments(&mesh, &triangles);
        segments.retain(|&[left, _, right, _]| nodes[left as usize].source != nodes[right as usize].source);
        Ok(Self { center, radius, nodes, triangles, segments })
    }

    pub fn of_sweep(mesh: &Polyhedron<Label>) -> Self {
        let (mut nodes, mut at_point) = (Vec::<PageNode>::new(), vec![Vec::new(); mesh.points.len()]);
        let mut triangles = Vec::with_capacity(mesh.triangles.len());
        for label in &mesh.triangles {
            let [a, b, c] = label.corners.map(|corner| mesh.points[corner as usize]);
            let flat = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or(Vector::z());
            triangles.push([0, 1, 2].map(|corner| {
                let (source, time, point) = ((label.owner, label.source), label.times[corner], [a, b, c][corner]);
                let normal = label.normals[corner].cast().try_normalize(0.0).unwrap_or(flat);
                let is_alike = |node: &PageNode| {
                    node.source == source && (node.time - time).abs().max((node.normal - normal).norm() as f32) < ALIKE
                };
                let known: &mut Vec<u32> = &mut at_point[label.corners[corner] as usize];
                known.iter().copied().find(|&node| is_alike(&nodes[node as usize])).unwrap_or_else(|| {
                    known.push(nodes.len() as u32);
                    nodes.push(PageNode { source, time, point, normal });
                    nodes.len() as u32 - 1
                })
            }));
        }
        let segment = |(side, &twin): (usize, &u32)| {
            let ends = |side: usize| [side % 3, (side + 1) % 3].map(|corner| triangles[side / 3][corner]);
            let (left, right) = (ends(side), ends(twin as usize));
            let (own, other) = (&nodes[left[0] as usize], &nodes[right[1] as usize]);
            let [near, far] = [side, twin as usize].map(|side| mesh.triangles[side / 3].sheet);
            let is_edge = near != far || own.source != other.source || (own.normal - other.normal).norm() > CREASED;
            (side < twin as usize && is_edge).then_some([left[0], left[1], right[1], right[0]])
        };
        let segments = mesh.twins.iter().enumerate().filter_map(segment).collect();
        let center = Aabb::of(&mesh.points).center();
        let radius = mesh.points.iter().map(|point| (point - center).norm()).fold(0.0, f64::max);
        Self { center, radius, nodes, triangles, segments }
    }

    /// Flat triangles, each with its owner and its time.
    pub fn of_facets(points: &[Point], facets: impl Iterator<Item = ([u32; 3], Owner, f32)>) -> Self {
        let (mut nodes, mut at_point) = (Vec::<PageNode>::new(), vec![Vec::new(); points.len()]);
        let triangle = |(corners, owner, time): ([u32; 3], Owner, f32)| {
            let [a, b, c] = corners.map(|corner| points[corner as usize]);
            let (source, normal) =
                ((owner, Source::Face(FaceId(0))), (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or(Vector::z()));
            corners.map(|corner| {
                let is_alike = |node: &PageNode| {
                    node.source == source && (node.time - time).abs().max((node.normal - normal).norm() as f32) < ALIKE
                };
                let known: &mut Vec<u32> = &mut at_point[corner as usize];
                known.iter().copied().find(|&node| is_alike(&nodes[node as usize])).unwrap_or_else(|| {
                    known.push(nodes.len() as u32);
                    nodes.push(PageNode { source, time, point: points[corner as usize], normal });
                    nodes.len() as u32 - 1
                })
            })
        };
        let (triangles, center) = (facets.map(triangle).collect(), Aabb::of(points).center());
        let radius = points.iter().map(|point| (point - center).norm()).fold(0.0, f64::max);
        Self { center, radius, nodes, triangles, segments: Vec::new() }
    }

    /// The script's `PackedShape`.
    pub fn to_json(&self, color: impl Fn(Owner, Source) -> [u8; 3]) -> String {
        let vectors = |of: &dyn Fn(&PageNode) -> Vector| {
            packed(self.nodes.iter().flat_map(|node| <[f64; 3]>::from(of(node))).map(|x| (x as f32).to_le_bytes()))
        };
        format!(
            r#"{{"radius":{},"points":{},"normals":{},"colors":{},"triangles":{},"segments":{}}}"#,
            self.radius,
            vectors(&|node| node.point - self.center),
            vectors(&|node| node.normal),
            packed(self.nodes.iter().map(|node| color(node.source.0, node.source.1))),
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
