//! Moves a scaffold into general position, for the tests that find its crossings and for those alone. The result
//! is solved on the exact surfaces afterwards and keeps nothing of it.
//!
//! The swept volume is closed, so sheets that touch belong together. Each point is therefore taken a hair outward, by
//! an amount of its own that leaves no four points in a plane.
//!
//! A facet that faces into the material must lie under the others that it runs along, or a slit would open between
//! their chords. It is sunk by more than they sag, and a *skirt* with no true width joins it to its neighbours.

use std::f64::consts::{FRAC_PI_2, PI};
use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use sweepkit_funnel::{Sheet, SweepError};
use sweepkit_geometry::{Point, Vector};
use sweepkit_topology::{Facet, Scaffold, Side};

use crate::hull::NONE;
use crate::pieces::WHOLE;

/// The unit of the outward move, as a share of the resolution.
const HAIR: f64 = 0.02;

pub(crate) struct Lifted<'a> {
    pub whole: &'a Scaffold,
    /// The facets of the skirts, which are numbered after those of the whole. Its points are all the true ones.
    skirts: Scaffold,
    /// The corners of every facet. Those of a sunk one are copies of its points.
    pub corners: Vec<[u32; 3]>,
    /// Where each point is taken to be.
    pub places: Vec<Point>,
}

/// The sum of the directions in which facets would move a point, and the most that any would move it.
#[derive(Clone, Copy, Default)]
struct Pull(Vector, f64);

impl<'a> Lifted<'a> {
    /// Each `draw` scatters the points differently.
    pub fn new(whole: &'a Scaffold, draw: u64) -> Self {
        let hair = HAIR * whole.funnel().scales().resolution;
        let (mut corners, pulls): (Vec<_>, Vec<_>) =
            whole.facets.par_iter().map(|facet| (facet.corners, pulls(whole, facet, hair))).unzip();
        let sunk: Vec<_> =
            (0..corners.len()).filter(|&index| pulls[index].0).map(|index| (index, corners[index])).collect();
        let (mut scaffold, mut copies) = (whole.with(whole.points.clone(), Vec::new()), vec![NONE; whole.points.len()]);
        let gather = || {
            for &(index, points) in &sunk {
                corners[index] = points.map(|point| {
                    if copies[point as usize] == NONE {
                        copies[point as usize] = scaffold.points.len() as u32;
                        scaffold.points.push(whole.points[point as usize]);
                    }
                    copies[point as usize]
                });
            }
            let mut totals = vec![Pull::default(); scaffold.points.len()];
            for (&point, pull) in corners.iter().flatten().zip(pulls.iter().flat_map(|pulls| &pulls.1)) {
                let total = &mut totals[point as usize];
                *total = Pull(total.0 + pull.0, total.1.max(pull.1));
            }
            totals
        };
        let (mut totals, borders) = rayon::join(gather, || borders(&sunk));
        let (mut hung, mut hubs) = (FxHashSet::default(), Vec::new());
        for (index, side) in borders {
            let (facet, [a, b]) = (&whole.facets[index], whole.facets[index].ends(side));
            let ([from, to], [under_a, under_b]) =
                ([WHOLE[side], WHOLE[(side + 1) % 3]], [side, (side + 1) % 3].map(|corner| corners[index][corner]));
            let (top, plain) = ([facet.sides[side], Side::Plain, Side::Plain], [Side::Plain; 3]);
            if hung.insert([a, b]) {
                scaffold.facets.push(facet.part([a, b, under_b], [from, to, to], top));
                scaffold.facets.push(facet.part([a, under_b, under_a], [from, to, from], plain));
                continue;
            }
            // Where four facets share a side, a second skirt must not be the very same triangles as the first.
            let (hub, middle) =
                (scaffold.points.len() as u32, [0, 1, 2].map(|corner| (from[corner] + to[corner]) / 2.0));
            scaffold.points.push(whole.point_in(facet, middle));
            let rim = [(a, from), (b, to), (under_b, to), (under_a, from)];
            for (step, ((start, here), (end, there))) in (0..4).map(|step| (rim[step], rim[(step + 1) % 4])).enumerate()
            {
                scaffold.facets.push(facet.part(
                    [start, end, hub],
                    [here, there, middle],
                    if step == 0 { top } else { plain },
                ));
            }
            hubs.push(rim.map(|(point, _)| point as usize));
        }
        let scattered = |index: usize| {
            Vector::from_fn(|axis, _| scatter((draw << 40) + 3 * index as u64 + axis as u64)) * (0.02 * hair)
        };
        let place = |(index, (point, pull)): (usize, (&Point, Pull))| {
            point + pull.0.try_normalize(1e-9).unwrap_or_default() * pull.1 + scattered(index)
        };
        for (point, copy) in (0..).zip(copies).filter(|&(_, copy)| copy != NONE) {
            // Sloping the skirt inward keeps it from lying in the plane of a sheet that it hangs from.
            let [outward, sunk] =
                [point, copy].map(|point| totals[point as usize].0.try_normalize(1e-9).unwrap_or_default());
            totals[copy as usize].0 = sunk - outward * 0.4;
        }
        let mut places: Vec<Point> = scaffold.points.par_iter().zip(totals).enumerate().map(place).collect();
        for rim in hubs {
            let middle = rim.iter().map(|&point| places[point].coords).sum::<Vector>() / 4.0;
            places.push(Point::from(middle + scattered(places.len()) * 200.0));
        }
        corners.extend(scaffold.facets.iter().map(|facet| facet.corners));
        Self { whole, skirts: scaffold, corners, places }
    }

    pub fn is_skirt(&self, facet: u32) -> bool {
        facet as usize >= self.whole.facets.len()
    }

    /// Whether a facet was sunk, or is part of a skirt.
    pub fn is_sunk(&self, facet: u32) -> bool {
        self.is_skirt(facet) || self.corners[facet as usize] != self.whole.facets[facet as usize].corners
    }

    /// A facet where it truly lies, and the scaffold that has its points.
    pub fn facet(&self, facet: u32) -> (&Scaffold, &Facet) {
        match (facet as usize).checked_sub(self.whole.facets.len()) {
            Some(skirt) => (&self.skirts, &self.skirts.facets[skirt]),
            None => (self.whole, &self.whole.facets[facet as usize]),
        }
    }

    /// An error that points at a facet.
    pub fn unresolved(&self, what: &str, facet: u32) -> SweepError {
        let (scaffold, facet) = self.facet(facet);
        scaffold.unresolved(what, facet)
    }
}

/// The sides of some facets that no other of them runs back along, in order. Facets come by index and corners.
fn borders(facets: &[(usize, [u32; 3])]) -> Vec<(usize, usize)> {
    let mut open = FxHashMap::<[u32; 2], SmallVec<[(usize, usize); 1]>>::default();
    open.reserve(2 * facets.len());
    for &(index, corners) in facets {
        for side in 0..3 {
            let [from, to] = [corners[side], corners[(side + 1) % 3]];
            if open.get_mut(&[to, from]).and_then(SmallVec::pop).is_none() {
                open.entry([from, to]).or_default().push((index, side));
            }
        }
    }
    let mut borders: Vec<(usize, usize)> = open.into_values().flatten().collect();
    borders.sort_unstable();
    borders
}

/// Whether a facet is sunk, and how it would move its corners.
fn pulls(whole: &Scaffold, facet: &Facet, hair: f64) -> (bool, [Pull; 3]) {
    let (points, normal, passes) = (whole.triangle(facet), facet.normal(), whole.funnel().passes());
    let angle = |corner: usize| {
        rough_angle(points[(corner + 1) % 3] - points[corner], points[(corner + 2) % 3] - points[corner])
    };
    // The sweep of an edge is never inside out, although a facet may fold over where it is sheared.
    let is_inside_out =
        || !matches!(facet.sheet, Sheet::EdgeSweep { .. }) && whole.area_vector(facet).dot(&normal) < 0.0;
    if facet.is_lip() && !facet.repeat {
        // Taken outward, a lip is wide enough for its facets not to cross.
        let height = 2.0 * whole.sag(facet) + 4.0 * hair;
        return (false, facet.sites.map(|site| Pull(site.normal, height)));
    } else if facet.buried || facet.repeat || is_inside_out() {
        let (direction, depth) =
            (if facet.buried { facet.facing() } else { -normal }, 8.0 * hair + 2.0 * whole.sag(facet));
        return (true, [0, 1, 2].map(|corner| Pull(direction * (angle(corner) + 0.01), depth)));
    }
    // Sheets that coincide are stacked by time and source, so that their facets seldom cross.
    let (pass, source) = (facet.sheet.pass(), scatter(FxBuildHasher.hash_one(facet.sheet)));
    let time =
        |corner: usize| (pass as f64 + facet.sites[corner].progress / passes[pass].length()) / passes.len() as f64;
    (false, [0, 1, 2].map(|corner| Pull(normal * angle(corner), (1.5 + 2.0 * time(corner) + 0.5 * source) * hair)))
}

/// The angle between two vectors to within a hundredth, or zero if one has no length.
fn rough_angle(a: Vector, b: Vector) -> f64 {
    let cosine = (a.dot(&b) / (a.norm_squared() * b.norm_squared()).sqrt()).clamp(-1.0, 1.0);
    let acute = (1.0 - cosine.abs()).sqrt() * (FRAC_PI_2 - 0.163 * cosine.abs());
    if cosine < 0.0 { PI - acute } else { acute.max(0.0) }
}

/// A number between −1 and 1 that depends on `index` alone.
fn scatter(index: u64) -> f64 {
    let mut bits = index.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    for _ in 0..2 {
        bits = (bits ^ (bits >> 31)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    }
    (bits as i64) as f64 / i64::MAX as f64
}
