//! A closed triangulation of the envelope that remembers where each triangle comes from.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_funnel::{Funnel, Piece, Rail, Sheet, Site, SweepError};
use sweepkit_geometry::{Point, Vector};

use crate::edit::Editor;

/// What the side of a facet lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Nothing of note.
    Plain,
    /// The scaffold's rail with this index, on which the facet's own sites are seeds.
    Rail(u32),
    /// A line along which two facets crossed.
    Crease,
}

/// A triangle of a [`Scaffold`].
#[derive(Clone, Debug)]
pub struct Facet {
    /// Indices of its points, anticlockwise from outside.
    pub corners: [u32; 3],
    /// Where each corner lies on the sheet.
    pub sites: [Site; 3],
    /// The side from each corner to the next.
    pub sides: [Side; 3],
    /// The sheet that it stands for.
    pub sheet: Sheet,
    /// Whether that part of the sheet is surely inside the volume.
    pub buried: bool,
    /// Whether it lies on a sheet of an earlier time, which shows in its place.
    pub repeat: bool,
    /// Whether the exact point at its middle was found to be inside the volume, although the facet shows.
    pub hidden: bool,
    /// How deep that point lies.
    pub depth: f64,
    /// Whether a step was removed from beside it, so that the sheet beyond may be the same surface as its own.
    pub(crate) rejoined: bool,
    /// The sag of the facet that it was cut from without being brought nearer to its sheet.
    pub inherited: f64,
    /// The face that it will be part of.
    pub(crate) region: u32,
    /// The sheet that stands in for its own, once it has been merged into a neighbouring face.
    pub(crate) proxy: Option<Box<(Sheet, Site)>>,
    /// A value at each corner, which is interpolated when the facet is split. It is not a number where a cut stops.
    pub(crate) levels: [f64; 3],
}

/// A closed, oriented triangulation of the envelope, or of its visible part.
#[derive(Clone, Debug)]
pub struct Scaffold {
    /// The points that facets refer to.
    #[doc(hidden)]
    pub points: Vec<Point>,
    /// The triangles.
    #[doc(hidden)]
    pub facets: Vec<Facet>,
    pub(crate) rails: Vec<Rail>,
    /// Points around which refinement went on without end. Going on would only tangle the facets.
    pub(crate) stuck: Vec<u32>,
    pub(crate) funnel: Arc<Funnel>,
}

/// A weighted mean of sites. Parameters on the solid may wrap, so they come from one site alone.
#[inline]
pub(crate) fn blend(sites: &[Site; 3], weights: [f64; 3]) -> Site {
    let ([a, b, c], [x, y, z]) = (sites, weights);
    let normal = a.normal * x + b.normal * y + c.normal * z;
    let nearest = if x >= y && x >= z {
        a
    } else if y >= z {
        b
    } else {
        c
    };
    Site {
        progress: a.progress * x + b.progress * y + c.progress * z,
        uv: nearest.uv,
        normal: if normal.norm_squared() > 1e-18 { normal * normal.norm().recip() } else { Vector::zeros() },
        theta: a.theta * x + b.theta * y + c.theta * z,
    }
}

/// The weights of the point at `share` of a side.
pub(crate) fn on_side(side: usize, share: f64) -> [f64; 3] {
    let mut weights = [0.0; 3];
    (weights[side], weights[(side + 1) % 3]) = (1.0 - share, share);
    weights
}

/// The farthest that a facet may lie from its sheet, as a share of the solid's size.
pub(crate) const ROUGHNESS: f64 = 4e-3;

/// An edge that moves across itself more slowly than this sweeps a surface too sheared for triangles to follow.
pub(crate) const SHEARED: f64 = 0.1;

/// Whether a site lies on a sheared part of an edge's sweep.
pub(crate) fn is_sheared(sheet: Sheet, site: &Site) -> bool {
    matches!(sheet, Sheet::EdgeSweep { .. }) && site.uv.y < SHEARED
}

pub(crate) const CENTER: [f64; 3] = [1.0 / 3.0; 3];

impl Facet {
    /// The part of this facet with the given corners, whose barycentric coordinates in it are `weights`.
    #[must_use]
    pub fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], sides: [Side; 3]) -> Self {
        let site = |weights: [f64; 3]| match weights {
            [1.0, 0.0, 0.0] => self.sites[0],
            [0.0, 1.0, 0.0] => self.sites[1],
            [0.0, 0.0, 1.0] => self.sites[2],
            _ => blend(&self.sites, weights),
        };
        let sites = [site(weights[0]), site(weights[1]), site(weights[2])];
        let levels = weights.map(|weights| Vector::from(weights).dot(&Vector::from(self.levels)));
        Self { corners, sites, sides, levels, proxy: self.proxy.clone(), ..*self }
    }

    /// The two parts of this facet when a side is split at `share` by the point `middle`.
    pub(crate) fn halves(&self, side: usize, share: f64, middle: u32) -> [Self; 2] {
        let [a, b, c] = [0, 1, 2].map(|step| (side + step) % 3);
        let (at, corners, sides, corner) =
            (on_side(side, share), self.corners, self.sides, |corner| on_side(corner, 0.0));
        [
            self.part([corners[a], middle, corners[c]], [corner(a), at, corner(c)], [sides[a], Side::Plain, sides[c]]),
            self.part([middle, corners[b], corners[c]], [at, corner(b), corner(c)], [sides[a], sides[b], Side::Plain]),
        ]
    }

    /// The sheet and a seed on it at barycentric coordinates.
    #[inline]
    pub(crate) fn seed(&self, weights: [f64; 3]) -> (Sheet, Site) {
        self.proxy.as_deref().copied().unwrap_or_else(|| (self.sheet, blend(&self.sites, weights)))
    }

    /// The sheet and a seed on it at a corner.
    #[inline]
    pub(crate) fn corner_seed(&self, corner: usize) -> (Sheet, Site) {
        self.proxy.as_deref().copied().unwrap_or((self.sheet, self.sites[corner]))
    }

    /// Whether it is part of a *lip*: where an edge moves nearly along itself, its sweep rounds off the angle between
    /// two sheets, and may be much narrower than its facets sag.
    pub fn is_lip(&self) -> bool {
        let [a, b, c] = [&self.sites[0].normal, &self.sites[1].normal, &self.sites[2].normal];
        matches!(self.sheet, Sheet::EdgeSweep { .. })
            && !self.buried
            && self.sites.iter().any(|site| site.uv.y < SHEARED)
            && [a.cross(b), b.cross(c), c.cross(a)].iter().any(|turn| turn.norm() > 0.05)
    }

    /// Whether it is hidden, and no other sheet stands in for it yet.
    pub(crate) fn is_unclaimed(&self) -> bool {
        self.hidden && self.proxy.is_none()
    }

    /// What neighbours must have in common for the side between them to be moved.
    pub(crate) fn kind(&self) -> (Sheet, bool, bool) {
        (self.sheet, self.buried, self.repeat)
    }

    /// The points at the ends of a side.
    #[inline]
    pub fn ends(&self, side: usize) -> [u32; 2] {
        [self.corners[side], self.corners[(side + 1) % 3]]
    }
}

impl Scaffold {
    /// The untrimmed envelope, found on a lattice with steps of about `angle` radians.
    ///
    /// # Errors
    /// If the solid cannot be tessellated or evaluated.
    pub fn new(funnel: Arc<Funnel>, angle: f64) -> Result<Self, SweepError> {
        let slabs = funnel.slabs(angle)?;
        let pieces: Vec<&Piece> = slabs.pieces.iter().flatten().collect();
        let facets = pieces.into_par_iter().map(|piece| Facet {
            corners: piece.corners,
            sites: piece.sites,
            sides: [Side::Plain; 3],
            sheet: piece.sheet,
            buried: piece.buried,
            repeat: false,
            hidden: false,
            depth: 0.0,
            rejoined: false,
            inherited: 0.0,
            region: 0,
            proxy: None,
            levels: [0.0; 3],
        });
        let mut scaffold =
            Self { points: slabs.points, facets: facets.collect(), rails: Vec::new(), stuck: Vec::new(), funnel };
        for (facet, side, rail) in slabs.rails {
            scaffold.facets[facet].sides[side] = scaffold.rail_side(rail);
        }
        let mut editor = Editor::new(&mut scaffold);
        editor.weld();
        editor.erase_inner_tracks();
        editor.finish();
        Ok(scaffold)
    }

    /// A scaffold of the same envelope with other points and facets, which are parts of this one's.
    #[must_use]
    #[doc(hidden)]
    pub fn with(&self, points: Vec<Point>, facets: Vec<Facet>) -> Self {
        Self { points, facets, rails: self.rails.clone(), stuck: Vec::new(), funnel: self.funnel.clone() }
    }

    /// A clone, made by all threads.
    #[must_use]
    #[doc(hidden)]
    pub fn duplicate(&self) -> Self {
        Self { stuck: self.stuck.clone(), ..self.with(self.points.clone(), self.facets.par_iter().cloned().collect()) }
    }

    /// The solid and motion that it is the envelope of.
    pub fn funnel(&self) -> &Funnel {
        &self.funnel
    }

    /// Rails are met pass by pass, so the search runs from the newest.
    pub(crate) fn rail_side(&mut self, rail: Rail) -> Side {
        let known = self.rails.iter().rposition(|other| *other == rail);
        Side::Rail(known.unwrap_or_else(|| {
            self.rails.push(rail);
            self.rails.len() - 1
        }) as u32)
    }

    /// The positions of a facet's corners.
    #[inline]
    #[doc(hidden)]
    pub fn triangle(&self, facet: &Facet) -> [Point; 3] {
        let [a, b, c] = facet.corners;
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// The point of a facet at barycentric coordinates.
    #[inline]
    #[doc(hidden)]
    pub fn point_in(&self, facet: &Facet, weights: [f64; 3]) -> Point {
        let [a, b, c] = self.triangle(facet);
        a + (b - a) * weights[1] + (c - a) * weights[2]
    }

    /// A facet's normal, as long as its area.
    #[inline]
    #[doc(hidden)]
    pub fn area_vector(&self, facet: &Facet) -> Vector {
        let [a, b, c] = self.triangle(facet);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// The volume that the closed set of facets with these indices encloses, and by how much that may be wrong.
    #[doc(hidden)]
    pub fn enclosed(&self, indices: &[u32]) -> (f64, f64) {
        let term = |&index: &u32| {
            let (facet, first) = (&self.facets[index as usize], &self.facets[indices[0] as usize]);
            let (area, arm) = (self.area_vector(facet), self.triangle(facet)[0] - self.triangle(first)[0]);
            (area.dot(&arm) / 3.0, area.norm() * (facet.inherited + self.funnel.scales().resolution))
        };
        let add = |sum: (f64, f64), term: (f64, f64)| (sum.0 + term.0, sum.1 + term.1);
        // Runs of a fixed length round alike on any number of threads.
        let runs: Vec<_> = indices.par_chunks(1000).map(|run| run.iter().map(term).fold((0.0, 0.0), add)).collect();
        runs.into_iter().fold((0.0, 0.0), add)
    }

    /// The least height of the part of a facet with the given barycentric corners.
    #[doc(hidden)]
    pub fn width(&self, facet: &Facet, part: [[f64; 3]; 3]) -> f64 {
        let [a, b, c] = part.map(|weights| self.point_in(facet, weights));
        (b - a).cross(&(c - a)).norm() / (b - a).norm().max((c - a).norm()).max((c - b).norm()).max(f64::MIN_POSITIVE)
    }

    /// Whether the surface may have an angle along a side even if one sheet is on both sides of it: at a
    /// crease, and along the path of an apex.
    pub(crate) fn is_fold(&self, facet: &Facet, side: usize) -> bool {
        match facet.sides[side] {
            Side::Plain => false,
            Side::Crease => true,
            Side::Rail(rail) => {
                matches!((facet.sheet, &self.rails[rail as usize]), (Sheet::Contact { .. }, Rail::Track { .. }))
            }
        }
    }

    /// The motion's time at the middle of a facet.
    #[doc(hidden)]
    pub fn time_of(&self, facet: &Facet) -> f64 {
        self.funnel.passes()[facet.sheet.pass()].time(blend(&facet.sites, CENTER).progress)
    }

    /// An error that points at a facet.
    #[doc(hidden)]
    pub fn unresolved(&self, what: &str, facet: &Facet) -> SweepError {
        SweepError::unresolved(what, self.point_in(facet, CENTER)).at(self.time_of(facet))
    }

    /// The facet and the index in it of a side numbered `3 * facet + side`.
    pub(crate) fn side(&self, side: u32) -> (&Facet, usize) {
        (&self.facets[side as usize / 3], side as usize % 3)
    }
}
