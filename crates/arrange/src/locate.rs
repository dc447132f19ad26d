//! Where points lie with respect to a closed mesh, found from its triangles alone.

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, distance_to_triangle, triangles_are_apart};

use crate::{Polyhedron, Triangle};

/// Closed triangles, prepared for questions about points.
#[derive(Clone, Debug)]
pub struct Locator {
    triangles: Vec<[Point; 3]>,
    tree: Bvh,
}

impl Locator {
    /// Takes the corners of each triangle, anticlockwise from outside.
    pub fn new(triangles: Vec<[Point; 3]>) -> Self {
        Self { tree: Bvh::in_parallel(triangles.par_iter().map(Aabb::of).collect()), triangles }
    }

    /// Takes the triangles of a polyhedron.
    pub fn of<T: Triangle>(mesh: &Polyhedron<T>) -> Self {
        Self::new((0..mesh.triangles.len() as u32).into_par_iter().map(|index| mesh.triangle(index)).collect())
    }

    /// Whether a triangle comes within `reach` of a point.
    pub fn is_near(&self, point: Point, reach: f64) -> bool {
        let is_near = |index: usize| distance_to_triangle(point, self.triangles[index]) <= reach;
        self.tree.find(&Aabb::of([point]).grown(reach), is_near).is_some()
    }

    /// False if no triangle comes within `reach` of the one with these corners. It may be true although none does.
    pub fn may_be_near(&self, corners: [Point; 3], reach: f64) -> bool {
        let is_near = |index: usize| !triangles_are_apart(self.triangles[index], corners, reach);
        self.tree.find(&Aabb::of(corners).grown(reach), is_near).is_some()
    }

    /// The corners of the triangles.
    pub fn triangles(&self) -> &[[Point; 3]] {
        &self.triangles
    }

    /// The hierarchy of their boxes.
    pub fn tree(&self) -> &Bvh {
        &self.tree
    }

    /// The index of the nearest triangle and the distance to it. There must be one.
    pub fn closest(&self, point: Point) -> (usize, f64) {
        let closest = self.tree.nearest(point, |index| distance_to_triangle(point, self.triangles[index]).powi(2));
        closest.map_or((0, f64::INFINITY), |(index, squared)| (index, squared.sqrt()))
    }

    /// The same with a distance that is negative inside.
    pub fn nearest(&self, point: Point) -> (usize, f64) {
        let (index, distance) = self.closest(point);
        (index, if self.winding(point) > 0 { -distance } else { distance })
    }

    /// False if no triangle meets the flat, convex polygon with these corners. It may be true although none does.
    pub fn may_meet(&self, corners: &[Point]) -> bool {
        let parts = |[a, b, c]: [Point; 3], others: &[Point]| {
            let normal = (b - a).cross(&(c - a));
            [1.0, -1.0].iter().any(|sign| others.iter().all(|other| sign * normal.dot(&(other - a)) > 0.0))
        };
        let own = corners.first_chunk().copied();
        let meets = |index: usize| {
            let triangle = self.triangles[index];
            !parts(triangle, corners) && !own.is_some_and(|own| parts(own, &triangle))
        };
        self.tree.find(&Aabb::of(corners), meets).is_some()
    }

    /// How often the triangles wind round a point, by those that a ray along z meets.
    pub fn winding(&self, point: Point) -> i32 {
        let mut winding = 0;
        let ray = Aabb { min: point, max: Point::new(point.x, point.y, f64::from(f32::MAX).sqrt()) };
        self.tree.overlapping(&ray, |index| {
            let [a, b, c] = self.triangles[index].map(|corner| corner - point);
            let sides = [[b, c], [c, a], [a, b]];
            let areas = sides.map(|[from, to]| from.x * to.y - from.y * to.x);
            // A ray through a side belongs to the triangle on one hand of it, which both its triangles agree on.
            let signs = [0, 1, 2].map(|side| {
                let [from, to] = sides[side];
                let sign = |x: f64| i32::from(x > 0.0) - i32::from(x < 0.0);
                [areas[side], from.y - to.y, to.x - from.x].into_iter().map(sign).find(|&sign| sign != 0).unwrap_or(0)
            });
            let height = areas[0] * a.z + areas[1] * b.z + areas[2] * c.z;
            if signs == [signs[0]; 3] && height * f64::from(signs[0]) > 0.0 {
                winding += signs[0];
            }
        });
        winding
    }
}
