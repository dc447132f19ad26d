//! A closed triangulation of the envelope that remembers where each triangle comes from.

use std::hash::BuildHasher;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use sweepkit_funnel::{FaceBounds, Funnel, Rail, Sheet, SheetTriangle, Site, SweepError, ZeroSet};
use sweepkit_geometry::{Point, Vector};

use crate::deep::Hull;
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

impl Side {
    /// A side on `rail`, which is added to `rails` if it is new.
    pub fn on(rail: Rail, rails: &mut Vec<Rail>) -> Self {
        // Rails are met pass by pass, so the search runs from the newest.
        let known = rails.iter().rposition(|other| *other == rail);
        Self::Rail(known.unwrap_or_else(|| {
            rails.push(rail);
            rails.len() - 1
        }) as u32)
    }
}

/// What equal rails have in common, and few others.
fn key_of(rail: &Rail) -> (usize, [u64; 3]) {
    match *rail {
        Rail::Track { point, pass } => (pass, [point.x, point.y, point.z].map(f64::to_bits)),
        Rail::PosedEdge { edge, pass, .. } | Rail::OnEdge { edge, pass, .. } => (pass, [edge.0 as u64; 3]),
        Rail::Level { sheet, .. } => (sheet.pass(), [FxBuildHasher.hash_one(sheet); 3]),
    }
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
    /// Whether it lies so far inside the volume that it is neither refined nor crossed with others like it.
    pub deep: bool,
    /// Whether it may span a gap between two branches of its sheet, with corners that only lie on the moving solid.
    pub bridging: bool,
}

/// The shape that refinement gives to facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    /// Well shaped in position, normal and time together, so that each point of a sheet has a seed nearby.
    Even,
    /// Long where a sheet is straight, so that they are few.
    Long,
}

/// A closed, oriented triangulation of the envelope.
#[derive(Clone, Debug)]
pub struct Scaffold {
    /// The points that facets refer to.
    pub points: Vec<Point>,
    /// The triangles.
    pub facets: Vec<Facet>,
    /// The rails that sides refer to.
    pub rails: Vec<Rail>,
    /// Points around which refinement went on without end. Going on would only tangle the facets.
    pub(crate) stuck: Vec<u32>,
    pub(crate) funnel: Arc<Funnel>,
    pub(crate) bounds: Option<Arc<FaceBounds>>,
    pub(crate) hull: Option<Arc<Hull>>,
    pub(crate) grain: Grain,
}

/// A weighted mean of sites. Parameters on the solid may wrap, so they come from one site alone.
#[inline]
pub fn blend(sites: &[Site; 3], weights: [f64; 3]) -> Site {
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
pub fn on_side(side: usize, share: f64) -> [f64; 3] {
    let mut weights = [0.0; 3];
    (weights[side], weights[(side + 1) % 3]) = (1.0 - share, share);
    weights
}

/// An edge that moves across itself more slowly than this sweeps a surface too sheared for triangles to follow.
pub const SHEARED: f64 = 0.1;

/// Whether a site lies on a sheared part of an edge's sweep.
pub fn is_sheared(sheet: Sheet, site: &Site) -> bool {
    matches!(sheet, Sheet::EdgeSweep { .. }) && site.uv.y < SHEARED
}

/// The barycentric coordinates of a triangle's middle.
pub const CENTER: [f64; 3] = [1.0 / 3.0; 3];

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
        Self { corners, sites, sides, ..*self }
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

    /// The sheet's normal at the middle of the facet, or zero if it has none.
    pub fn normal(&self) -> Vector {
        blend(&self.sites, CENTER).normal
    }

    /// The side that the facet would face if it lay exactly on its sheet. Buried parts may be inside out.
    pub fn facing(&self) -> Vector {
        let site = blend(&self.sites, CENTER);
        let inward = self.buried && matches!(self.sheet, Sheet::Posed { .. });
        site.normal * if inward { -1.0 } else { site.theta.signum() }
    }

    /// Whether the surface may have an angle along a side even if one sheet is on both sides of it: at a
    /// crease, and along the path of an apex. `rails` are those of its scaffold.
    pub fn is_fold(&self, side: usize, rails: &[Rail]) -> bool {
        match self.sides[side] {
            Side::Plain => false,
            Side::Crease => true,
            Side::Rail(rail) => {
                matches!((self.sheet, &rails[rail as usize]), (Sheet::Contact { .. }, Rail::Track { .. }))
            }
        }
    }

    /// The motion's time at its middle.
    pub fn time(&self, funnel: &Funnel) -> f64 {
        funnel.passes()[self.sheet.pass()].time(blend(&self.sites, CENTER).progress)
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
        Ok(Self::of(funnel.clone(), funnel.zero_set(angle)?, Grain::Even))
    }

    /// The scaffold on a zero set of `funnel`.
    pub fn of(funnel: Arc<Funnel>, set: ZeroSet, grain: Grain) -> Self {
        let facet = |SheetTriangle { corners, sites, sheet, buried, .. }| Facet {
            corners,
            sites,
            sides: [Side::Plain; 3],
            sheet,
            buried,
            repeat: false,
            deep: false,
            bridging: false,
        };
        let facets = set.pieces.into_par_iter().map(facet).collect();
        let (points, bounds) = (set.points, set.bounds);
        let mut scaffold =
            Self { points, facets, rails: Vec::new(), stuck: Vec::new(), funnel, bounds, hull: None, grain };
        let mut known = FxHashMap::<_, SmallVec<[u32; 2]>>::default();
        for (facet, side, rail) in set.rails {
            let (alike, rails) = (known.entry(key_of(&rail)).or_default(), &mut scaffold.rails);
            let index = alike.iter().copied().find(|&index| rails[index as usize] == rail).unwrap_or_else(|| {
                alike.push(rails.len() as u32);
                rails.push(rail);
                rails.len() as u32 - 1
            });
            scaffold.facets[facet].sides[side] = Side::Rail(index);
        }
        let mut editor = Editor::new(&mut scaffold);
        editor.weld();
        editor.erase_inner_tracks();
        editor.finish();
        scaffold
    }

    /// A scaffold of the same envelope with other points and facets, which are parts of this one's.
    pub(crate) fn with(&self, points: Vec<Point>, facets: Vec<Facet>) -> Self {
        Self {
            points,
            facets,
            rails: self.rails.clone(),
            stuck: Vec::new(),
            bounds: self.bounds.clone(),
            funnel: self.funnel.clone(),
            hull: self.hull.clone(),
            grain: self.grain,
        }
    }

    /// The solid and motion that it is the envelope of.
    pub fn funnel(&self) -> &Arc<Funnel> {
        &self.funnel
    }

    /// The positions of a facet's corners.
    #[inline]
    pub fn triangle(&self, facet: &Facet) -> [Point; 3] {
        let [a, b, c] = facet.corners;
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// The point of a facet at barycentric coordinates.
    #[inline]
    pub fn point_in(&self, facet: &Facet, weights: [f64; 3]) -> Point {
        let [a, b, c] = self.triangle(facet);
        a + (b - a) * weights[1] + (c - a) * weights[2]
    }

    /// A facet's normal, as long as its area.
    #[inline]
    pub fn area_vector(&self, facet: &Facet) -> Vector {
        let [a, b, c] = self.triangle(facet);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// The least height of a facet.
    pub fn width(&self, facet: &Facet) -> f64 {
        width(self.triangle(facet))
    }

    pub(crate) fn is_fold(&self, facet: &Facet, side: usize) -> bool {
        facet.is_fold(side, &self.rails)
    }
}

/// The least height of a triangle.
pub fn width([a, b, c]: [Point; 3]) -> f64 {
    (b - a).cross(&(c - a)).norm() / (b - a).norm().max((c - a).norm()).max((c - b).norm()).max(f64::MIN_POSITIVE)
}
