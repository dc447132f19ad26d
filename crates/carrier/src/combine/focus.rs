//! Where solids come near each other, so that their meshes must be fine.

use rayon::prelude::*;
use sweepkit_brep::{Detail, Fineness, Solid, Tessellation};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Bvh, Point, Surface, triangles_are_apart};

use super::{HAIRS, Instance};

/// The sketches of solids show only roughly where they meet, and are estimated less carefully than other meshes.
const SKETCH_MARGIN: f64 = 2.0;

/// A mesh of each solid: to within the second chord near others, roughly outside the stock, and else to the first.
pub fn meshes(
    solids: &[&Solid],
    instances: &[Instance],
    chords: [f64; 2],
    watch: &Watch,
) -> Result<Vec<Tessellation>, SweepError> {
    let sketches = SweepError::gather(solids.iter().map(|solid| Ok(solid.sketch()?)))?;
    let stock = instances.iter().find(|instance| instance.is_stock).map(|stock| sketches[stock.solid]);
    let stock = stock.map(|(mesh, chord)| Aabb::of(&mesh.points).grown(SKETCH_MARGIN * chord));
    let graded = |chords: [f64; 2], others: &Neighbours| {
        let mesh = |(index, solid): (usize, &&Solid)| {
            watch.begin(Stage::Trimming)?;
            Ok(solid.tessellate_graded(chords.map(Fineness::chord), |corners, within| {
                others.detail(index, corners, within)
            })?)
        };
        SweepError::gather(solids.par_iter().enumerate().map(mesh).collect::<Vec<_>>())
    };
    let nobody =
        Neighbours { instances, triangles: Vec::new(), tree: Bvh::new(&[]), stock, hair: 4.0 * HAIRS[1] * chords[1] };
    let coarse = graded(chords, &nobody)?;
    graded(chords, &nobody.with(solids, &coarse, chords[0]))
}

/// Coarse triangles of all the solids at all their places.
struct Neighbours<'a> {
    instances: &'a [Instance],
    /// Each with the index of its instance, and how far it may lie from its face.
    triangles: Vec<([Point; 3], usize, f64)>,
    tree: Bvh,
    /// The box outside which nothing matters.
    stock: Option<Aabb>,
    /// Solids that come this near each other cross once they are grown.
    hair: f64,
}

impl Neighbours<'_> {
    fn with(self, solids: &[&Solid], meshes: &[Tessellation], chord: f64) -> Self {
        let mut triangles = Vec::new();
        for (index, instance) in self.instances.iter().enumerate() {
            let (solid, mesh) = (solids[instance.solid], &meshes[instance.solid]);
            for (face, cover) in solid.faces().iter().zip(&mesh.faces) {
                let sag = if matches!(face.surface, Surface::Plane { .. }) { 0.0 } else { chord };
                let placed = cover.corners().map(|corners| corners.map(|at| instance.pose * mesh.points[at as usize]));
                triangles.extend(placed.filter(|corners| self.matters(corners, chord)).map(|at| (at, index, sag)));
            }
        }
        let tree = Bvh::in_parallel(triangles.iter().map(|(corners, _, sag)| Aabb::of(corners).grown(*sag)).collect());
        Self { triangles, tree, ..self }
    }

    fn matters(&self, corners: &[Point; 3], within: f64) -> bool {
        self.stock.is_none_or(|stock| stock.overlaps(&Aabb::of(corners).grown(within)))
    }

    /// The detail that is wanted `within` a distance of a triangle of a solid, at any of the solid's places.
    fn detail(&self, solid: usize, corners: [Point; 3], within: f64) -> Detail {
        let (within, mut detail) = (within + self.hair, Detail::Sketchy);
        for (own, instance) in self.instances.iter().enumerate().filter(|(_, instance)| instance.solid == solid) {
            let corners = corners.map(|corner| instance.pose * corner);
            let meets = |at: usize| {
                let (other, owner, sag) = self.triangles[at];
                owner != own && !triangles_are_apart(corners, other, within + sag)
            };
            if self.matters(&corners, within) {
                detail = Detail::Coarse;
                if self.tree.find(&Aabb::of(corners).grown(within), meets).is_some() {
                    return Detail::Fine;
                }
            }
        }
        detail
    }
}
