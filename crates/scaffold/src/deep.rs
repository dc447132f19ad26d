//! Finds the facets that lie well inside the volume, where most of a real envelope is.
//!
//! They stay in the scaffold, which must be closed for its winding numbers, but no more work is spent on them.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_arrange::Locator;
use sweepkit_geometry::{Aabb, Bvh};

use crate::{Facet, Scaffold};

/// A facet may yet move by this many times its sag, as it is sunk or split along with a neighbour.
const MOVE: f64 = 2.0;

/// A mesh of the trimmed boundary. No facet lies outside the volume, so one that is far from this is inside.
#[derive(Clone, Debug)]
pub(crate) struct Hull {
    mesh: Arc<Locator>,
    tolerance: f64,
    /// The boxes in which it hides nothing, and their tree.
    windows: (Vec<Aabb>, Bvh),
}

impl Scaffold {
    /// Spares the facets that are hidden under a `mesh` of the boundary, which lies within `tolerance` of it.
    pub fn hide_under(&mut self, mesh: Locator, tolerance: f64) {
        self.hull = Some(Arc::new(Hull { mesh: Arc::new(mesh), tolerance, windows: Default::default() }));
    }

    /// Takes that back within some boxes, and returns whether a facet there was deep.
    pub fn reveal(&mut self, boxes: impl Iterator<Item = Aabb>) -> bool {
        let Some(Hull { windows: (all, tree), .. }) = self.hull.as_mut().map(Arc::make_mut) else { return false };
        all.extend(boxes);
        *tree = Bvh::new(all);
        let is_revealed = |facet: &mut Facet| {
            let bounds = || Aabb::of(facet.corners.map(|corner| self.points[corner as usize]));
            tree.find(&bounds(), |_| true).is_some() && std::mem::take(&mut facet.deep)
        };
        self.facets.par_iter_mut().filter(|facet| facet.deep).map(is_revealed).reduce(|| false, |a, b| a || b)
    }

    /// Marks the facets that stay hidden although those over them sag as much as the mesh that hides them.
    pub fn mark_deep(&mut self) {
        let Some(roughest) = self.hull.as_ref().map(|hull| hull.tolerance) else { return };
        let is_deep = |facet: &Facet| facet.deep || self.is_under(facet, MOVE * roughest);
        let flags: Vec<bool> = self.facets.par_iter().with_min_len(256).map(is_deep).collect();
        self.facets.iter_mut().zip(flags).for_each(|(facet, deep)| facet.deep = deep);
    }

    /// Whether the part of a sheet that a facet stands for lies more than `depth` inside the volume.
    pub(crate) fn is_under(&self, facet: &Facet, depth: f64) -> bool {
        let corners = self.triangle(facet);
        self.hull.as_deref().is_some_and(|Hull { mesh, tolerance, windows }| {
            !mesh.may_be_near(corners, tolerance + depth + MOVE * self.sag(facet))
                && windows.1.find(&Aabb::of(corners), |_| true).is_none()
        })
    }
}
