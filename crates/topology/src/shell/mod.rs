//! The triangles that an exact solid is lifted from.

mod creases;
mod encounter;
mod focus;
pub(crate) mod folds;
mod hidden;
mod stopgaps;
pub(crate) mod tile;
mod trimmed;

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_funnel::{Cause, Funnel, Rail, Source, SweepError};
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::PointQuery;
use sweepkit_scaffold::{CENTER, Scaffold, unarranged};

use crate::shell::tile::Tile;

/// The farthest that a tile may lie from its sheet, as a share of the solid's size.
pub(crate) const ROUGHNESS: f64 = 4e-3;

/// How far, as a share of the solid's size, the scaffold's edges and vertices may lie from the exact ones.
pub(crate) const REACH: f64 = 0.05;

/// How two sheets meet near a point where their facets cross.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encounter {
    /// They are one surface.
    Coincide,
    /// They touch, or pass each other by. Only the triangles cross.
    Touch,
    /// They cross, and part by about `depth` before they could cross again.
    Cross {
        /// In millimetres.
        depth: f64,
    },
}

/// The part of a [`Scaffold`] that bounds the volume, joined side to side and ready to be [assembled](crate::assemble).
#[derive(Clone, Debug)]
pub struct Shell {
    pub(crate) points: Vec<Point>,
    pub(crate) facets: Vec<Tile>,
    /// For each side, numbered `3 * tile + side`, the side that it is joined to.
    pub(crate) twins: Vec<u32>,
    pub(crate) rails: Vec<Rail>,
    pub(crate) funnel: Arc<Funnel>,
    /// The distance to the true result, which tells the branch of a sheet that is on the boundary.
    pub(crate) query: Arc<PointQuery>,
    /// Points of faces that no spline would follow.
    pub(crate) unfitted: Vec<Point>,
    /// How the sheets meet at each crease, by its lower-numbered side.
    pub(crate) encounters: Vec<(u32, Encounter)>,
}

impl Shell {
    /// The whole of a scaffold that does not cross itself.
    ///
    /// # Errors
    /// If it is not closed.
    pub fn new(scaffold: Scaffold) -> Result<Self, SweepError> {
        let funnel = scaffold.funnel();
        let query = PointQuery::new(funnel.solid(), funnel.motion(), funnel.scales().gap);
        Self::whole(&scaffold, Arc::new(query.map_err(|error| Cause::Unresolved(error.to_string()))?))
    }

    /// As [`new`](Self::new), with the distance to the true result at hand.
    ///
    /// # Errors
    /// If the scaffold is not closed.
    pub fn whole(scaffold: &Scaffold, query: Arc<PointQuery>) -> Result<Self, SweepError> {
        let tiles = scaffold.facets.par_iter().map(|facet| Tile::new(facet.clone(), 0.0)).collect();
        Ok(Self::of(Polyhedron::new(scaffold.points.clone(), tiles).map_err(unarranged)?, scaffold, query))
    }

    fn of(
        Polyhedron { points, triangles, twins }: Polyhedron<Tile>,
        scaffold: &Scaffold,
        query: Arc<PointQuery>,
    ) -> Self {
        let (rails, funnel) = (scaffold.rails.clone(), scaffold.funnel().clone());
        Self { points, facets: triangles, twins, rails, funnel, query, unfitted: Vec::new(), encounters: Vec::new() }
    }

    /// Its triangles, prepared for questions about places.
    pub fn locator(&self) -> Locator {
        Locator::new(self.facets.par_iter().map(|tile| self.triangle(tile)).collect())
    }

    /// Has the face at each of some points cut into quarters, because no spline would follow it whole. A later point
    /// divides one of the quarters.
    pub fn quarter_at(&mut self, points: &[Point]) {
        self.unfitted = points.to_vec();
    }

    /// Splits a side and its twin as [`Polyhedron::split`] does. The surface stays, so the halves keep their sag.
    pub(crate) fn split_side(&mut self, side: u32, share: f64) -> [[u32; 2]; 2] {
        use std::mem::take;
        for index in [side, self.twins[side as usize]].map(|side| side as usize / 3) {
            self.facets[index].inherited = self.sag(&self.facets[index]);
        }
        let mut surface = Polyhedron {
            points: take(&mut self.points),
            triangles: take(&mut self.facets),
            twins: take(&mut self.twins),
        };
        let halves = surface.split(side, share);
        Polyhedron { points: self.points, triangles: self.facets, twins: self.twins } = surface;
        halves
    }

    /// The tile and the index in it of a side.
    pub(crate) fn side(&self, side: u32) -> (&Tile, usize) {
        (&self.facets[side as usize / 3], side as usize % 3)
    }

    #[inline]
    pub(crate) fn triangle(&self, tile: &Tile) -> [Point; 3] {
        tile.corners.map(|corner| self.points[corner as usize])
    }

    /// The point of a tile at barycentric coordinates.
    #[inline]
    pub(crate) fn point_in(&self, tile: &Tile, weights: [f64; 3]) -> Point {
        let [a, b, c] = self.triangle(tile);
        a + (b - a) * weights[1] + (c - a) * weights[2]
    }

    /// A tile's normal, as long as its area.
    #[inline]
    pub(crate) fn area_vector(&self, tile: &Tile) -> Vector {
        let [a, b, c] = self.triangle(tile);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// An estimate of how far a tile lies from its sheet.
    pub(crate) fn sag(&self, tile: &Tile) -> f64 {
        tile.inherited.max(tile.sag(self.triangle(tile), self.funnel.scales().size))
    }

    /// The volume that the closed set of tiles with these indices encloses, and by how much that may be wrong.
    pub(crate) fn enclosed(&self, indices: &[u32]) -> (f64, f64) {
        let term = |&index: &u32| {
            let (tile, first) = (&self.facets[index as usize], &self.facets[indices[0] as usize]);
            let (area, arm) = (self.area_vector(tile), self.triangle(tile)[0] - self.triangle(first)[0]);
            (area.dot(&arm) / 3.0, area.norm() * (tile.inherited + self.funnel.scales().resolution))
        };
        indices.iter().map(term).fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1))
    }

    /// The exact point and normal that a point of a tile stands for.
    pub(crate) fn exact(&self, tile: &Tile, weights: [f64; 3]) -> Option<(Point, Vector)> {
        let ((sheet, seed), rough) = (tile.seed(weights), self.point_in(tile, weights));
        let (point, site) = self.funnel.foot(sheet, rough, &seed).ok()?;
        (site.normal != Vector::zeros() && (point - rough).norm() < ROUGHNESS * self.funnel.scales().size)
            .then_some((point, site.normal))
    }

    /// The entity of the caller's solid that makes the middle of a tile.
    pub(crate) fn source(&self, tile: &Tile) -> Source {
        let (sheet, site) = tile.seed(CENTER);
        Source::of(&self.funnel, sheet, site.progress, self.point_in(tile, CENTER))
    }

    /// An error that points at a tile.
    pub(crate) fn unresolved(&self, what: &str, tile: &Tile) -> SweepError {
        SweepError::unresolved(what, self.point_in(tile, CENTER)).at(tile.time(&self.funnel))
    }
}
