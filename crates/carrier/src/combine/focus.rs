//! Where solids come near each other, so that their meshes must be fine.

use rayon::prelude::*;
use sweepkit_brep::{Fineness, Solid};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector};

use super::Instance;

/// Coarse triangles of all the solids at all their places.
pub struct Neighbours<'a> {
    instances: &'a [Instance],
    /// Each with the index of its instance.
    triangles: Vec<([Point; 3], usize)>,
    tree: Bvh,
    /// The box outside which nothing matters.
    stock: Option<Aabb>,
    chord: f64,
}

impl<'a> Neighbours<'a> {
    pub fn new(solids: &[&Solid], instances: &'a [Instance], chord: f64) -> Result<Self, SweepError> {
        let mesh = |solid: &&Solid| Ok(solid.tessellate(&Fineness::chord(chord))?);
        let meshes = SweepError::gather(solids.par_iter().map(mesh).collect::<Vec<_>>())?;
        let stock = instances.iter().find(|instance| instance.is_stock);
        let stock = stock.map(|stock| Aabb::of(&meshes[stock.solid].points).grown(2.0 * chord));
        let mut triangles = Vec::new();
        for (index, instance) in instances.iter().enumerate() {
            let mesh = &meshes[instance.solid];
            let corners = mesh.faces.iter().flat_map(|face| face.corners());
            let placed = corners.map(|corners| corners.map(|corner| instance.pose * mesh.points[corner as usize]));
            let matters = |corners: &[Point; 3]| stock.is_none_or(|stock| stock.overlaps(&Aabb::of(corners)));
            triangles.extend(placed.filter(matters).map(|corners| (corners, index)));
        }
        let tree = Bvh::in_parallel(triangles.iter().map(|triangle| Aabb::of(triangle.0)).collect());
        Ok(Self { instances, triangles, tree, stock, chord })
    }

    /// Whether a triangle of a solid may come `within` a distance of another instance, at any of the solid's places.
    pub fn is_near(&self, solid: usize, corners: [Point; 3], within: f64) -> bool {
        let margin = within + self.chord;
        self.instances.iter().enumerate().filter(|(_, instance)| instance.solid == solid).any(|(own, instance)| {
            let corners = corners.map(|corner| instance.pose * corner);
            let bounds = Aabb::of(corners).grown(margin);
            let meets = |at: usize| self.triangles[at].1 != own && !are_apart(corners, self.triangles[at].0, margin);
            self.stock.is_none_or(|stock| stock.overlaps(&bounds)) && self.tree.find(&bounds, meets).is_some()
        })
    }
}

/// Whether some direction shows two triangles to be more than `margin` apart. They may be degenerate.
fn are_apart(one: [Point; 3], other: [Point; 3], margin: f64) -> bool {
    let parts = |axis: Vector| {
        let [a, b] = [one, other].map(|corners| Vector::from(corners.map(|corner| (corner - one[0]).dot(&axis))));
        (a.min() - b.max()).max(b.min() - a.max()) > margin * axis.norm()
    };
    let [first, second] = [one, other].map(|[a, b, c]| [b - a, c - b, a - c]);
    let normals = [first, second].map(|sides| sides[0].cross(&sides[1]));
    let across = |sides: [Vector; 3]| sides.into_iter().any(|side| normals.iter().any(|at| parts(at.cross(&side))));
    normals.into_iter().any(parts)
        || across(first)
        || across(second)
        || first.iter().any(|a| second.iter().any(|b| parts(a.cross(b))))
}
