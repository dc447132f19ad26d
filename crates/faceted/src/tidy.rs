//! Takes from a surface what is too small to matter.

use rayon::prelude::*;
use sweepkit_arrange::{Border, Polyhedron, Triangle};
use sweepkit_geometry::{Aabb, Bvh, distance_to_triangle};

use crate::Hull;

/// Features narrower than this share of the tolerance are removed, or than this share of the solid's size if that is
/// less.
const NARROWEST: f64 = 0.004;
const NARROWEST_OF_SIZE: f64 = 1e-5;
/// The move that parts surfaces which touch, as a share of that width.
const HAIR: f64 = 0.1;
/// A cavity is filled if its volume over its area is under this share of the tolerance.
const BUBBLE: f64 = 0.02;
/// Triangles lie back to back if the cosine between their normals is under this.
const OPPOSED: f64 = -0.7;

/// The lengths below the tolerance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Widths {
    /// What is narrower is removed.
    pub sliver: f64,
    /// The move that parts surfaces which touch.
    pub hair: f64,
    bubble: f64,
}

impl Widths {
    pub fn new(tolerance: f64, size: f64) -> Self {
        let sliver = (NARROWEST * tolerance).min(NARROWEST_OF_SIZE * size);
        Self { sliver, hair: HAIR * sliver, bubble: BUBBLE * tolerance }
    }

    /// Removes the slivers, specks and bubbles that an arrangement leaves.
    pub fn tidy<T: Triangle>(&self, mesh: &mut Polyhedron<T>) {
        mesh.remove_slivers(self.sliver);
        let is_void = |part: &Vec<u32>| {
            let (volume, area) = (mesh.enclosed(part.iter().copied()), mesh.area(part.iter().copied()));
            (-self.bubble * area..=self.hair * area).contains(&volume)
        };
        let voids = Vec::from_iter(mesh.parts().into_iter().filter(is_void).flatten());
        mesh.remove(voids);
        mesh.number_fans();
    }
}

/// Simplifies a solid within `distance`, but for walls so thin that their two sides might come to cross. A hole in one
/// would be swept into a tunnel.
pub(crate) fn thin(hull: &mut Hull, distance: f64) {
    let all = || (0..hull.triangles.len() as u32).into_par_iter();
    let tree = Bvh::in_parallel(all().map(|index| Aabb::of(hull.triangle(index))).collect());
    let normals: Vec<_> = all().map(|index| hull.area_vector(index).try_normalize(0.0).unwrap_or_default()).collect();
    let marked = |index: u32| {
        let ([a, b, c], normal) = (hull.triangle(index), normals[index as usize]);
        let behind = a + ((b - a) + (c - a)) / 3.0 - normal * distance;
        let is_back = |other: usize| {
            normals[other].dot(&normal) < OPPOSED
                && distance_to_triangle(behind, hull.triangle(other as u32)) <= distance
        };
        let is_thin = tree.find(&Aabb::of([behind]).grown(distance), is_back).is_some();
        Keyed { corners: hull.triangles[index as usize], key: is_thin.then_some(index) }
    };
    let triangles = all().map(marked).collect();
    let (points, twins) = (std::mem::take(&mut hull.points), std::mem::take(&mut hull.twins));
    let mut keyed = Polyhedron { points, triangles, twins };
    keyed.simplify(distance, |triangle| triangle.key);
    *hull = keyed.map(Keyed::corners);
}

/// A triangle that may have a key of its own, which keeps it from being merged.
#[derive(Clone)]
struct Keyed {
    corners: [u32; 3],
    key: Option<u32>,
}

impl Triangle for Keyed {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn part(&self, corners: [u32; 3], _: [[f64; 3]; 3], _: [Border; 3]) -> Self {
        Self { corners, ..*self }
    }
}
