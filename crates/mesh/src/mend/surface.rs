//! Triangles while they are mended.

use rustc_hash::FxHashMap;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::{Mesh, MeshError};

pub(super) struct Surface {
    pub points: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    /// Whether each triangle faces the other way than it did.
    pub turned: Vec<bool>,
    pub bounds: Aabb,
}

/// A side of a triangle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Side {
    /// The lesser point first.
    pub ends: [u32; 2],
    pub triangle: usize,
    /// 1 if the triangle runs from the first end to the second, else -1.
    pub sense: i32,
}

impl Surface {
    /// The triangles of a mesh, with equal points joined and unused ones left out.
    pub fn of(mesh: &Mesh) -> Self {
        let (points, triangles) = joined(mesh.points(), mesh.triangles());
        Self { bounds: Aabb::of(&points), points, turned: vec![false; triangles.len()], triangles }
    }

    pub fn into_mesh(self) -> Result<Mesh, MeshError> {
        let (points, triangles) = joined(&self.points, &self.triangles);
        Mesh::new(points, triangles, vec![0; self.triangles.len()])
    }

    /// How far single precision may have moved a point.
    pub fn rounding(&self) -> f64 {
        f64::from(f32::EPSILON) * self.bounds.min.coords.amax().max(self.bounds.max.coords.amax())
    }

    pub fn distance(&self, a: u32, b: u32) -> f64 {
        (self.points[a as usize] - self.points[b as usize]).norm()
    }

    pub fn corners(&self, triangle: [u32; 3]) -> [Point; 3] {
        triangle.map(|index| self.points[index as usize])
    }

    pub fn area_vector(&self, triangle: [u32; 3]) -> Vector {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(&(c - a)) / 2.0
    }

    pub fn area(&self, triangles: &[[u32; 3]]) -> f64 {
        triangles.iter().map(|&triangle| self.area_vector(triangle).norm()).sum()
    }

    /// The volume of the cone from the middle of the mesh to a triangle.
    pub fn cone(&self, triangle: [u32; 3]) -> f64 {
        self.area_vector(triangle).dot(&(self.points[triangle[0] as usize] - self.bounds.center())) / 3.0
    }

    pub fn sides_of(&self, triangle: usize) -> [Side; 3] {
        let [a, b, c] = self.triangles[triangle];
        [[a, b], [b, c], [c, a]].map(|[a, b]| Side { ends: [a.min(b), a.max(b)], triangle, sense: b.cmp(&a) as i32 })
    }

    /// All sides, those with the same ends in a row.
    pub fn sides(&self) -> Vec<Side> {
        let mut sides: Vec<Side> = (0..self.triangles.len()).flat_map(|triangle| self.sides_of(triangle)).collect();
        sides.sort_unstable();
        sides
    }

    pub fn turn(&mut self, triangle: usize) {
        self.triangles[triangle].swap(1, 2);
        self.turned[triangle] ^= true;
    }

    /// Keeps the triangles that `keep` accepts by their number, and counts the others.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) -> usize {
        let before = self.triangles.len();
        let kept = (0..before).filter(|&at| keep(at)).map(|at| (self.triangles[at], self.turned[at]));
        (self.triangles, self.turned) = kept.unzip();
        before - self.triangles.len()
    }
}

/// The runs of sides that have the same ends.
pub(super) fn edges(sides: &[Side]) -> impl Iterator<Item = &[Side]> {
    sides.chunk_by(|a, b| a.ends == b.ends)
}

/// How many more of an edge's sides run forwards than backwards.
pub(super) fn excess(edge: &[Side]) -> i32 {
    edge.iter().map(|side| side.sense).sum()
}

fn joined(points: &[Point], triangles: &[[u32; 3]]) -> (Vec<Point>, Vec<[u32; 3]>) {
    let (mut distinct, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |index: u32| {
        let point = points[index as usize];
        *numbers.entry(point.map(|x| (x + 0.0).to_bits().swap_bytes())).or_insert_with(|| {
            distinct.push(point);
            distinct.len() as u32 - 1
        })
    };
    let triangles = triangles.iter().map(|triangle| triangle.map(&mut number)).collect();
    (distinct, triangles)
}
