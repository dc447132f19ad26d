//! The tiles of one solid, which know its faces and edges.

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;
use sweepkit_brep::{Solid, Tessellation};
use sweepkit_geometry::{Point, Vector};

use crate::known::KnownEdge;
use crate::tile::{NONE, Tile};

/// The longest move that a sharp wedge gets, in moves of a face.
const LONGEST: f64 = 2.0;
/// Keeps a point from sliding along faces that are nearly tangent.
const DAMPING: f64 = 0.01;

pub struct Cover {
    pub points: Vec<Point>,
    /// For each point, the move that takes each of its faces about a unit outward.
    pub outward: Vec<Vector>,
    /// The carrier of each is the index of its face.
    pub tiles: Vec<Tile>,
    pub known: Vec<KnownEdge>,
}

impl Cover {
    pub fn new(solid: &Solid, mesh: &Tessellation) -> Self {
        let (mut known, mut segments) = (Vec::new(), FxHashMap::default());
        for ((edge, samples), faces) in solid.edges().iter().zip(&mesh.edges).zip(solid.edge_faces()) {
            let [left, right] = faces[..] else { continue };
            let is_seam = left == right;
            if is_seam && solid[left].surface.periods() != [None; 2] {
                continue;
            }
            // A point of a closed curve without a period has one parameter in each half.
            let halves = [&samples[..=samples.len() / 2], &samples[samples.len() / 2..]];
            let is_halved = edge.ends[0] == edge.ends[1] && edge.curve.period().is_none();
            for part in if is_halved { halves.to_vec() } else { vec![&samples[..]] } {
                segments.extend(part.windows(2).map(|pair| (sorted(pair[0].0, pair[1].0), known.len() as u32)));
                let samples = part.iter().map(|&(point, s)| (mesh.points[point as usize], s)).collect();
                known.push(KnownEdge { curve: edge.curve.clone(), carriers: [left.0, right.0], samples, is_seam });
            }
        }
        let mut tiles = Vec::new();
        for (index, face) in mesh.faces.iter().enumerate() {
            tiles.extend(face.corners().map(|corners| {
                let edge = |side: usize| segments.get(&sorted(corners[side], corners[(side + 1) % 3])).copied();
                Tile { corners, carrier: index as u32, edges: [0, 1, 2].map(|side| edge(side).unwrap_or(NONE)) }
            }));
        }
        Self { points: mesh.points.clone(), outward: outward(mesh), tiles, known }
    }
}

fn sorted(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

fn outward(mesh: &Tessellation) -> Vec<Vector> {
    let mut systems = vec![(Matrix3::identity() * DAMPING, Vector::zeros()); mesh.points.len()];
    for node in mesh.faces.iter().flat_map(|face| &face.nodes) {
        let (matrix, wanted) = &mut systems[node.point as usize];
        *matrix += node.normal * node.normal.transpose();
        *wanted += node.normal;
    }
    let solve = |(matrix, wanted): (Matrix3<f64>, Vector)| {
        let found = matrix.cholesky().map(|matrix| matrix.solve(&wanted).cap_magnitude(LONGEST));
        found.filter(|found| found.norm().is_finite()).unwrap_or_default()
    };
    systems.into_iter().map(solve).collect()
}
