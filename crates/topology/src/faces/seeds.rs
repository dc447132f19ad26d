//! The facets of one face, kept to seed the search for exact points on it.

use std::fmt;
use std::sync::Arc;

use sweepkit_funnel::{Coordinate, Exact, Funnel, Sheet, SheetJet, Site, SweepError};
use sweepkit_geometry::{Point, Vector, nearest_on_triangle};
use sweepkit_query::PointQuery;
use sweepkit_scaffold::{CENTER, blend, is_sheared};

use crate::faces::triangles::Triangles;
use crate::shell::Shell;
use crate::shell::tile::Tile;

/// An edge that lies this share of the solid's size beyond the facets, in the parameters, puts its face in doubt.
const OVERREACH: f64 = 5e-3;

pub(crate) struct Seeds {
    pub funnel: Arc<Funnel>,
    pub query: Arc<PointQuery>,
    pub world: Triangles,
    pub sites: Vec<(Sheet, [Site; 3])>,
    pub sags: Vec<f64>,
}

impl Seeds {
    pub fn new(shell: &Shell, facets: &[&Tile]) -> Self {
        let sites = |facet: &&Tile| (facet.corner_seed(0).0, [0, 1, 2].map(|corner| facet.corner_seed(corner).1));
        Self {
            funnel: shell.funnel.clone(),
            query: shell.query.clone(),
            world: Triangles::new(facets.iter().map(|facet| shell.triangle(facet)).collect()),
            sites: facets.iter().map(sites).collect(),
            sags: facets.iter().map(|facet| shell.sag(facet) + facet.depth).collect(),
        }
    }

    #[inline(always)]
    pub fn seed(&self, index: usize, weights: [f64; 3]) -> (Sheet, Site) {
        let (sheet, sites) = &self.sites[index];
        let mut seed = blend(sites, weights);
        // Along the path of a point at which an edge moves along itself, only the inside of a facet has a normal.
        if seed.normal == Vector::zeros() {
            seed.normal = blend(sites, CENTER).normal;
        }
        (*sheet, seed)
    }

    /// Whether a point of the boundary lies on this face.
    pub fn holds(&self, point: Point) -> bool {
        let (index, weights) = self.world.nearest(point);
        (self.world.at(index, weights) - point).norm() <= 2.0 * self.sags[index] + self.funnel.scales().gap
    }

    /// The motion's time at the nearest point of the facets.
    pub fn time_near(&self, point: Point) -> f64 {
        let (index, weights) = self.world.nearest(point);
        let (sheet, site) = self.seed(index, weights);
        self.funnel.passes()[sheet.pass()].time(site.progress)
    }

    /// About how far the sheet lies above a place on a facet, from the normals at its corners.
    pub fn bulge(&self, index: usize, weights: [f64; 3]) -> f64 {
        let (points, sites) = (&self.world.corners[index], &self.sites[index].1);
        let over = |a: usize, b: usize| {
            weights[a] * weights[b] * (points[b] - points[a]).dot(&(sites[b].normal - sites[a].normal))
        };
        (0.5 * (over(0, 1) + over(1, 2) + over(2, 0))).max(-self.sags[index]).min(self.sags[index])
    }

    /// The height of a point over the face, and the normal under it, if that is quickly found from a place on a facet.
    pub fn height(&self, index: usize, weights: [f64; 3], point: Point, precision: f64) -> Option<(f64, Vector)> {
        let (sheet, seed) = self.seed(index, weights);
        self.funnel.height(sheet, point, &seed, precision)
    }

    /// The exact point of the face nearest to `point`, and the facet that seeded it.
    pub fn foot(&self, point: Point) -> Result<(usize, SheetJet), SweepError> {
        let (index, weights) = self.world.nearest(point);
        let (sheet, seed) = self.seed(index, weights);
        let found = self.funnel.foot(sheet, point, &seed).and_then(|(foot, site)| self.funnel.jet(sheet, foot, &site));
        // Just past a cusp the distance has no least value in time, but the sheet goes on.
        Ok((index, found.or_else(|_| self.funnel.settle(sheet, point, &seed, 1e-4))?))
    }

    /// Whether the face is in part the sheared sweep of an edge.
    pub fn is_sheared(&self) -> bool {
        self.sites.iter().any(|(sheet, sites)| sites.iter().any(|site| is_sheared(*sheet, site)))
    }

    /// The point of an edge's sweep halfway from the facets to a point of its `border`, if that lies far beyond them.
    ///
    /// Near a pinch the sweep crosses its neighbour twice, side by side in space. An edge that was solved onto the
    /// wrong crossing adds a buried fold to the face, which shows only in the sweep's own parameters.
    pub fn overreach(&self, border: Point) -> Option<Point> {
        let (index, jet) = self.foot(border).ok()?;
        let sheet @ Sheet::EdgeSweep { edge, .. } = self.sites[index].0 else { return None };
        let along = Coordinate::Along { period: self.funnel.solid()[edge].curve.period() };
        let rate = along.measure(&jet).1.norm();
        let place = |site: Site| {
            Point::new(along.difference(site.uv.x, jet.site.uv.x) / rate, site.progress - jet.site.progress, 0.0)
        };
        let own = self.sites.iter().filter(|(own, _)| *own == sheet);
        let flat = Triangles::new(own.map(|(_, sites)| sites.map(place)).collect());
        let feet = (flat.corners.iter().enumerate())
            .map(|(index, &corners)| flat.at(index, nearest_on_triangle(Point::origin(), corners)).coords);
        let step = feet.min_by(|a, b| a.norm().total_cmp(&b.norm()))?;
        (step.norm() > OVERREACH * self.funnel.scales().size).then_some(())?;
        let targets =
            [(along, jet.site.uv.x + 0.5 * step.x * rate), (Coordinate::Progress, jet.site.progress + 0.5 * step.y)];
        Some(self.funnel.locate(sheet, jet.point, &jet.site, targets, Exact::Point).ok()?.point)
    }
}

impl fmt::Debug for Seeds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.world.fmt(out)
    }
}
