//! A scaffold as an operand of an arrangement: how its points are moved while crossings are found.
//!
//! The swept volume is closed, so sheets that touch belong together. Each point is therefore taken a hair outward.
//!
//! A facet that faces into the material must lie under the others that it runs along, or a slit would open between
//! their chords. It is sunk by more than they sag, and a *skirt* with no true width joins it to its neighbours.

use std::f64::consts::{FRAC_PI_2, PI};
use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use sweepkit_arrange::{ArrangeError, Border, Operand, Piece, Polyhedron, arrange_near, arrange_unless_crowded};
use sweepkit_funnel::{Cause, Sheet, SweepError};
use sweepkit_geometry::{Point, Vector};

use crate::halfway::LEVEL;
use crate::{Facet, Grain, Scaffold, Side};

/// How far into the material a skirt slopes, for each unit that it hangs down.
const SLOPE: f64 = 0.4;
/// A facet of long grain is sunk by this many times its own sag and that around it, which are estimates.
const MARGIN: f64 = 1.5;
/// Facets are crowded if the square of the number that cross one is this in the mean.
const CROWDED: usize = 3000;

/// A scaffold with its skirts and offsets.
pub struct Padded<'a> {
    /// The scaffold.
    pub whole: &'a Scaffold,
    /// Its facets, then those of the skirts. The corners of a sunk facet are copies of its points.
    pub operand: Operand,
    skirts: Vec<Facet>,
}

/// The sum of the directions in which facets would move a point, and the most that any would move it.
#[derive(Clone, Copy, Default)]
struct Pull(Vector, f64);

impl<'a> Padded<'a> {
    /// Pads a scaffold by a few times `hair`.
    pub fn new(whole: &'a Scaffold, hair: f64) -> Self {
        let roughness = roughness(whole);
        let (mut triangles, pulls): (Vec<_>, Vec<_>) =
            whole.facets.par_iter().map(|facet| (facet.corners, pulls(whole, facet, hair, &roughness))).unzip();
        let sunk: Vec<_> =
            (0..triangles.len()).filter(|&index| pulls[index].0).map(|index| (index, triangles[index])).collect();
        let (mut points, mut copies) = (whole.points.clone(), vec![None; whole.points.len()]);
        let gather = || {
            for &(index, corners) in &sunk {
                triangles[index] = corners.map(|point| {
                    *copies[point as usize].get_or_insert_with(|| {
                        points.push(whole.points[point as usize]);
                        points.len() as u32 - 1
                    })
                });
            }
            let mut totals = vec![Pull::default(); points.len()];
            for (&point, pull) in triangles.iter().flatten().zip(pulls.iter().flat_map(|pulls| &pulls.1)) {
                let total = &mut totals[point as usize];
                *total = Pull(total.0 + pull.0, total.1.max(pull.1));
            }
            totals
        };
        let (mut totals, borders) = rayon::join(gather, || borders(&sunk));
        let skirt = |(index, side): (usize, usize)| {
            let (facet, [a, b]) = (&whole.facets[index], whole.facets[index].ends(side));
            let [(from, under_a), (to, under_b)] =
                [side, (side + 1) % 3].map(|corner| (Piece::WHOLE[corner], triangles[index][corner]));
            [
                facet.part([a, b, under_b], [from, to, to], [facet.sides[side], Side::Plain, Side::Plain]),
                facet.part([a, under_b, under_a], [from, to, from], [Side::Plain; 3]),
            ]
        };
        let skirts: Vec<Facet> = borders.into_iter().flat_map(skirt).collect();
        triangles.extend(skirts.iter().map(|facet| facet.corners));
        let direction = |pull: Pull| pull.0.try_normalize(1e-9).unwrap_or_default();
        for (point, copy) in copies.into_iter().enumerate().filter_map(|(point, copy)| Some((point, copy? as usize))) {
            // Sloping the skirt inward keeps it from lying in the plane of a sheet that it hangs from.
            totals[copy].0 = direction(totals[copy]) - direction(totals[point]) * SLOPE;
        }
        let offsets = totals.into_par_iter().map(|pull| direction(pull) * pull.1).collect();
        Self { whole, operand: Operand { points, triangles, offsets }, skirts }
    }

    /// The part that lies between winding number 0 and 1.
    ///
    /// # Errors
    /// If the scaffold is not closed or not finite, or a facet shows that was taken to be deep. The error then has every
    /// such place.
    pub fn visible(&self) -> Result<Polyhedron<Piece>, SweepError> {
        let visible = arrange_near(&self.operand, |triangle| self.facet_of(triangle).deep).map_err(unarranged)?;
        visible.map_err(|places| {
            SweepError::from(Cause::Unresolved("a crack leads into the volume".into())).near_all(&places)
        })
    }

    /// The same, unless its facets cross each other so often that halves of the motion are quicker.
    ///
    /// # Errors
    /// As [`visible`](Self::visible).
    pub fn visible_unless_crowded(&self) -> Result<Option<Polyhedron<Piece>>, SweepError> {
        arrange_unless_crowded([&self.operand], |[winding]| winding > 0, CROWDED).map_err(unarranged)
    }

    /// Whether a triangle of the operand was sunk, or is part of a skirt.
    pub fn is_sunk(&self, triangle: u32) -> bool {
        let corners = self.operand.triangles[triangle as usize];
        self.whole.facets.get(triangle as usize).is_none_or(|facet| facet.corners != corners)
    }

    /// The facet that a triangle of the operand stands for, and its sag.
    pub fn facet(&self, triangle: u32) -> (&Facet, f64) {
        let corners = self.operand.triangles[triangle as usize].map(|corner| self.operand.points[corner as usize]);
        (self.facet_of(triangle), self.whole.sag_on(self.facet_of(triangle), corners))
    }

    fn facet_of(&self, triangle: u32) -> &Facet {
        let index = triangle as usize;
        self.whole.facets.get(index).unwrap_or_else(|| &self.skirts[index - self.whole.facets.len()])
    }

    /// The point of a triangle of the operand at barycentric coordinates.
    pub fn point_in(&self, triangle: u32, weights: [f64; 3]) -> Point {
        let [a, b, c] = self.operand.triangles[triangle as usize].map(|corner| self.operand.points[corner as usize]);
        a + (b - a) * weights[1] + (c - a) * weights[2]
    }

    /// The part of a facet that a piece of the arrangement is, and the sag of the whole facet.
    pub fn part(&self, piece: &Piece) -> (Facet, f64) {
        let (facet, sag) = self.facet(piece.triangle);
        (facet.part(piece.corners, piece.weights, piece.borders.map(|border| facet.side_at(border))), sag)
    }
}

impl Facet {
    /// What the side of a part of this facet lies on.
    pub fn side_at(&self, border: Border) -> Side {
        match border {
            Border::Side(side) => self.sides[usize::from(side)],
            Border::Crease => Side::Crease,
            Border::Inner => Side::Plain,
        }
    }
}

/// The error of a sweep whose triangles could not be arranged.
pub fn unarranged(error: ArrangeError) -> SweepError {
    match error {
        ArrangeError::Open(point) | ArrangeError::Crowded(point) => SweepError::unresolved(error.to_string(), point),
        _ => Cause::Unresolved(error.to_string()).into(),
    }
}

/// For each point, the most that a facet at it sags. Facets of even grain sag as their neighbours do, and need none.
fn roughness(whole: &Scaffold) -> Vec<f64> {
    let mut most = vec![0.0_f64; whole.points.len()];
    if whole.grain == Grain::Long {
        for (facet, sag) in whole.facets.iter().map(|facet| (facet, whole.sag(facet))) {
            facet.corners.iter().for_each(|&corner| most[corner as usize] = most[corner as usize].max(sag));
        }
    }
    most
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
fn pulls(whole: &Scaffold, facet: &Facet, hair: f64, roughness: &[f64]) -> (bool, [Pull; 3]) {
    let (points, normal, passes) = (whole.triangle(facet), facet.normal(), whole.funnel().passes());
    let angle = |corner: usize| {
        rough_angle(points[(corner + 1) % 3] - points[corner], points[(corner + 2) % 3] - points[corner])
    };
    let sink = |direction: Vector, depth: f64| {
        (true, [0, 1, 2].map(|corner| Pull(direction * (angle(corner) + 0.01), 8.0 * hair + depth)))
    };
    // Sheets that coincide are stacked by time and source, so that their facets seldom cross.
    let (pass, source) = (facet.sheet.pass(), scatter(FxBuildHasher.hash_one(facet.sheet)));
    let height = |corner: usize| {
        let time = (pass as f64 + facet.sites[corner].progress / passes[pass].length()) / passes.len() as f64;
        (1.5 + 2.0 * time + 0.5 * source) * hair
    };
    if is_thread(whole, facet) {
        return (false, [0, 1, 2].map(|corner| Pull(facet.sites[corner].normal, height(corner))));
    } else if whole.grain == Grain::Long {
        // A mesh has only the triangle, so that decides which way the winding number grows.
        let area = whole.area_vector(facet);
        let agreement = area.dot(&normal);
        if facet.buried || agreement <= 0.0 {
            let facing = if agreement == 0.0 {
                area.try_normalize(0.0).unwrap_or_default()
            } else {
                normal * agreement.signum()
            };
            let around = facet.corners.iter().map(|&at| roughness[at as usize]).fold(0.0, f64::max);
            return sink(facing, MARGIN * (whole.sag(facet) + around));
        }
    } else if facet.is_lip() && !facet.repeat {
        // Taken outward, a lip is wide enough for its facets not to cross.
        let height = 2.0 * whole.sag(facet) + 4.0 * hair;
        return (false, facet.sites.map(|site| Pull(site.normal, height)));
    } else if facet.buried {
        return sink(facet.facing(), 2.0 * whole.sag(facet));
    } else if facet.repeat
        || !matches!(facet.sheet, Sheet::EdgeSweep { .. }) && whole.area_vector(facet).dot(&normal) < 0.0
    {
        // The sweep of an edge is inside out only if it is buried, although a facet may fold over where it is sheared.
        return sink(-normal, 2.0 * whole.sag(facet));
    }
    (false, [0, 1, 2].map(|corner| Pull(normal * angle(corner), height(corner))))
}

/// Whether a facet lies where its sheet has shrunk to a line, as when a cylinder goes round a line of its own. It faces
/// no way, and with the others there it is opened into a thin tube.
fn is_thread(whole: &Scaffold, facet: &Facet) -> bool {
    facet.sites.iter().all(|site| site.theta.abs() < LEVEL) && whole.width(facet) < whole.funnel().scales().weld()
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
