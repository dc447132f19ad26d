//! Moves a scaffold into general position, for the tests that find its crossings and for those alone. The result
//! is solved on the exact surfaces afterwards and keeps nothing of it.
//!
//! The swept volume is closed, so sheets that touch belong together. Each point is therefore taken a hair outward, by
//! an amount of its own that leaves no four points in a plane.
//!
//! A facet that faces into the material must lie under the others that it runs along, or a slit would open between
//! their chords. It is sunk by more than they sag, and a *skirt* with no true width joins it to its neighbours.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use sweepkit_funnel::Sheet;
use sweepkit_geometry::{Point, Vector};
use sweepkit_topology::{Facet, Scaffold, Side};

use crate::pieces::WHOLE;

/// The unit of the outward move, as a share of the resolution.
const HAIR: f64 = 0.02;

pub(crate) struct Lifted {
    /// The scaffold with its skirts. Its points are the true ones.
    pub scaffold: Scaffold,
    /// The index of the first facet that is part of a skirt.
    pub first_skirt: u32,
    /// Where each point is taken to be.
    pub places: Vec<Point>,
}

/// The sum of the directions in which facets would move a point, and the most that any would move it.
#[derive(Clone, Copy, Default)]
struct Pull(Vector, f64);

impl Lifted {
    /// Each `draw` scatters the points differently.
    pub fn new(whole: &Scaffold, draw: u64) -> Self {
        let hair = HAIR * whole.funnel().scales().resolution;
        let pulls: Vec<_> = whole.facets.par_iter().map(|facet| (facet.corners, pulls(whole, facet, hair))).collect();
        let mut facets = Vec::with_capacity(2 * whole.facets.len());
        facets.par_extend(whole.facets.par_iter().cloned());
        let (mut scaffold, mut totals) =
            (whole.with(whole.points.clone(), facets), vec![Pull::default(); whole.points.len()]);
        let (mut copies, mut open) =
            (FxHashMap::default(), FxHashMap::<[u32; 2], SmallVec<[(usize, usize); 1]>>::default());
        for (index, (corners, (sunk, pulls))) in pulls.into_iter().enumerate() {
            for (corner, pull) in pulls.into_iter().enumerate() {
                let mut point = corners[corner];
                if sunk {
                    point = *copies.entry(point).or_insert_with(|| {
                        scaffold.points.push(whole.points[point as usize]);
                        totals.push(Pull::default());
                        totals.len() as u32 - 1
                    });
                    scaffold.facets[index].corners[corner] = point;
                    let [from, to] = [corners[corner], corners[(corner + 1) % 3]];
                    if open.get_mut(&[to, from]).and_then(SmallVec::pop).is_none() {
                        open.entry([from, to]).or_default().push((index, corner));
                    }
                }
                let total = &mut totals[point as usize];
                *total = Pull(total.0 + pull.0, total.1.max(pull.1));
            }
        }
        let mut borders: Vec<(usize, usize)> = open.into_values().flatten().collect();
        borders.sort_unstable();
        let (mut hung, mut hubs) = (FxHashSet::default(), Vec::new());
        for (index, side) in borders {
            let (facet, [a, b]) = (&whole.facets[index], whole.facets[index].ends(side));
            let ([from, to], [under_a, under_b]) =
                ([WHOLE[side], WHOLE[(side + 1) % 3]], scaffold.facets[index].ends(side));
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
        for (&point, &copy) in &copies {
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
        Self { scaffold, first_skirt: whole.facets.len() as u32, places }
    }
}

/// Whether a facet is sunk, and how it would move its corners.
fn pulls(whole: &Scaffold, facet: &Facet, hair: f64) -> (bool, [Pull; 3]) {
    let (points, normal, passes) = (whole.triangle(facet), facet.normal(), whole.funnel().passes());
    let angle =
        |corner: usize| (points[(corner + 1) % 3] - points[corner]).angle(&(points[(corner + 2) % 3] - points[corner]));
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

/// A number between −1 and 1 that depends on `index` alone.
fn scatter(index: u64) -> f64 {
    let mut bits = index.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    for _ in 0..2 {
        bits = (bits ^ (bits >> 31)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    }
    (bits as i64) as f64 / i64::MAX as f64
}
