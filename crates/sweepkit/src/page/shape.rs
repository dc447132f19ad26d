//! A solid or a result as the page draws it.

use super::nodes::{PageNode, joined, segments};
use super::text::packed;
use crate::brep::Fineness;
use crate::form::Surfaces;
use crate::geometry::{Aabb, Point, Vector};
use crate::mesh::MeshError;
use crate::trim::{Label, Polyhedron};
use crate::{Form, Solid};

/// The most that a triangle leaves its face, as a share of the solid's size.
const CHORD: f64 = 3e-4;
/// The most that the normal turns along a side, in radians. The curve of contact is interpolated from normals.
const ANGLE: f64 = 0.25;
/// The longest side on a solid that has a curve of contact, as a share of its size.
const LENGTH: f64 = 0.04;
/// True normals at one point are one if they differ by less than this.
const ALIKE: f32 = 0.02;
/// A side is drawn as an edge if true normals differ by more than this across it.
const CREASED: f32 = 0.3;
/// The same for the normals of flat triangles, which differ also where the surface is smooth.
const FOLDED: f32 = 0.6;
/// Those are one if they differ by less than this.
const SMOOTH: f32 = 0.1;

/// What the mesh of a solid is for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Contact,
    /// It must lie within this many millimetres of the solid.
    Measuring(f64),
    Looking,
}

pub struct Shape {
    pub center: Point,
    pub points: Vec<Point>,
    pub nodes: Vec<PageNode>,
    triangles: Vec<[u32; 3]>,
    segments: Vec<[u32; 4]>,
    /// The most that it lies from the solid that it stands for.
    chord: f64,
}

impl Shape {
    pub fn of_form(form: &Form, purpose: Purpose) -> Result<Self, MeshError> {
        match form.surfaces() {
            Surfaces::Exact(solid) => Self::of_solid(solid, purpose),
            Surfaces::Closed(mesh) => {
                Ok(Self::of_facets(mesh.points(), mesh.triangles().iter().map(|&at| (at, 0, 0.0))))
            }
        }
    }

    pub fn of_solid(solid: &Solid, purpose: Purpose) -> Result<Self, MeshError> {
        let size = solid.bounding_box()?.diagonal();
        let chord = if let Purpose::Measuring(within) = purpose { within.min(CHORD * size) } else { CHORD * size };
        let fineness = Fineness::chord(chord).with_angle(ANGLE);
        let fineness = if let Purpose::Contact = purpose { fineness.with_length(LENGTH * size) } else { fineness };
        let mesh = solid.tessellate(&fineness)?;
        let corners = (0..).zip(&mesh.faces).flat_map(|(group, face)| {
            let corner = move |node: u32| {
                let node = &face.nodes[node as usize];
                PageNode { point: node.point, group, time: 0.0, normal: node.normal.cast().into() }
            };
            face.triangles.iter().map(move |triangle| triangle.map(corner))
        });
        Ok(Self { chord, ..Self::new(&mesh.points, corners, ALIKE, |_, [left, right]| left.group != right.group) })
    }

    /// `group` gives that of each triangle.
    pub fn of_sweep(mesh: &Polyhedron<Label>, group: impl Fn(&Label) -> u32) -> Self {
        let corners = mesh.triangles.iter().map(|label| {
            let (flat, group) = (normal_of(&mesh.points, label.corners), group(label));
            [0, 1, 2].map(|corner| {
                let normal = label.normals[corner].try_normalize(0.0).map_or(flat, Into::into);
                PageNode { point: label.corners[corner], group, time: label.times[corner], normal }
            })
        });
        Self::new(&mesh.points, corners, ALIKE, |[own, twin], [left, right]| {
            mesh.triangles[own].sheet != mesh.triangles[twin].sheet
                || left.group != right.group
                || left.fold(right) > CREASED
        })
    }

    /// Flat triangles, each with its group and its time. A node has the time of a triangle that it belongs to.
    pub fn of_facets(points: &[Point], facets: impl Iterator<Item = ([u32; 3], u32, f32)>) -> Self {
        let corners = facets.map(|(corners, group, time)| {
            let normal = normal_of(points, corners);
            corners.map(|point| PageNode { point, group, time, normal })
        });
        Self::new(points, corners, SMOOTH, |_, [left, right]| left.group != right.group || left.fold(right) > FOLDED)
    }

    fn new(
        points: &[Point],
        corners: impl Iterator<Item = [PageNode; 3]>,
        fold: f32,
        is_edge: impl Fn([usize; 2], [&PageNode; 2]) -> bool,
    ) -> Self {
        let (nodes, triangles) = joined(points, corners, fold);
        let segments = segments(&nodes, &triangles, is_edge);
        Self { center: Aabb::of(points).center(), points: points.to_vec(), nodes, triangles, segments, chord: 0.0 }
    }

    /// The greatest distance of a point from `pivot`.
    pub fn reach(&self, pivot: Point) -> f64 {
        self.points.iter().map(|point| (point - pivot).norm()).fold(0.0, f64::max)
    }

    /// The script's `PackedShape`. Points are relative to `pivot`, so that single precision serves far from the origin.
    pub fn to_json(&self, pivot: Point) -> String {
        let points = self.nodes.iter().flat_map(|node| <[f64; 3]>::from(self.points[node.point as usize] - pivot));
        let normals = self.nodes.iter().flat_map(|node| node.normal);
        format!(
            r#"{{"radius":{},"chord":{},"points":{},"normals":{},"groups":{},"triangles":{},"segments":{}}}"#,
            self.reach(pivot),
            self.chord,
            packed(points.map(|x| (x as f32).to_le_bytes())),
            packed(normals.map(|x| ((x * f32::from(i16::MAX)).round() as i16).to_le_bytes())),
            packed(self.nodes.iter().map(|node| node.group.to_le_bytes())),
            packed(self.triangles.iter().flatten().map(|node| node.to_le_bytes())),
            packed(self.segments.iter().flatten().map(|node| node.to_le_bytes())),
        )
    }
}

fn normal_of(points: &[Point], corners: [u32; 3]) -> [f32; 3] {
    let [a, b, c] = corners.map(|corner| points[corner as usize]);
    (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or(Vector::z()).cast().into()
}
