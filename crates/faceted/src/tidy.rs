//! Takes from a surface what is too small to matter.

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron, Triangle};
use sweepkit_geometry::{Aabb, distance_to_triangle};

use crate::Hull;
use crate::keyed::Keyed;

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

/// For each triangle, whether the wall behind its middle is thinner than twice `distance`.
pub(crate) fn thin_walls(hull: &Hull, distance: f64) -> Vec<bool> {
    let locator = Locator::of(hull);
    let all = || (0..hull.triangles.len() as u32).into_par_iter();
    let normals: Vec<_> = all().map(|index| hull.area_vector(index).try_normalize(0.0).unwrap_or_default()).collect();
    let is_thin = |index: u32| {
        let ([a, b, c], normal) = (hull.triangle(index), normals[index as usize]);
        let behind = a + ((b - a) + (c - a)) / 3.0 - normal * distance;
        let is_back = |other: usize| {
            normals[other].dot(&normal) < OPPOSED
                && distance_to_triangle(behind, locator.triangles()[other]) <= distance
        };
        locator.tree().find(&Aabb::of([behind]).grown(distance), is_back).is_some()
    };
    all().map(is_thin).collect()
}

/// A solid simplified within `distance`, but for walls so thin that their two sides might come to cross. A hole in one
/// would be swept into a tunnel.
pub(crate) fn thinned(hull: &Hull, distance: f64) -> Hull {
    // A key of its own keeps a triangle from being merged.
    let keyed = |((&corners, is_thin), index)| Keyed { corners, key: if is_thin { index } else { u32::MAX } };
    let triangles = hull.triangles.iter().zip(thin_walls(hull, distance)).zip(0..).map(keyed);
    let mut mesh =
        Polyhedron { points: hull.points.clone(), triangles: triangles.collect(), twins: hull.twins.clone() };
    mesh.simplify(distance, |triangle| triangle.key);
    mesh.map(Keyed::corners)
}
