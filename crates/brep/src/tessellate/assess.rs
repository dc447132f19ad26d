//! Judging one triangle against the limits: first from the normals at its corners, then from the curvatures there
//! or by probing the surface.

use sweepkit_geometry::{Point, Surface, Vector};

use super::limits::{Limits, angle_of_chord, cubic_sag, foot_on_chord};
use super::patch::Patch;
use super::region::FaceRegion;
use super::triangle::ChartTriangle;
use super::triangulation::{PERIOD, is_far, is_pole};

/// The most of a period that an inner edge may span. Under a half, no two edges join the same two vertices.
const WIDEST_SHARE: f64 = 0.2;
/// The share of the chord limit that the estimate for the inside of a triangle may reach.
const DOME_SHARE: f64 = 0.9;
/// A boundary segment that sags this many times the limit of its triangle is split.
const COARSE_BASE: f64 = 2.0;
/// The most probes inside one triangle.
const MOST_PROBES: f64 = 48.0;

/// Why a triangle cannot stay: a side, and into how many parts that should be cut.
#[derive(Clone, Copy)]
pub struct Excess {
    pub half: usize,
    pub excess: f64,
    /// Whether the triangle is within the limits, and only faces the wrong way.
    pub is_fold: bool,
}

/// How the surface arches over one side of a triangle.
#[derive(Default)]
struct Bow {
    /// Its signed height over the middle.
    height: f64,
    /// A bound on its distance anywhere.
    sag: f64,
    /// The squared distance between the normals at the ends, or zero if one has none.
    spread: f64,
}

impl Bow {
    /// Into how many parts side `i` must be cut, or any number up to 1 if it may stay.
    #[inline]
    fn excess(&self, limits: &Limits, triangle: &ChartTriangle, i: usize) -> f64 {
        // The angle is under 1.03 times its chord as far as the widest that is allowed.
        if limits.length.is_infinite() && self.spread < (limits.angle / 1.03).powi(2) {
            return if self.sag > limits.sag { (self.sag / limits.sag).sqrt() } else { 0.0 };
        }
        limits.excess(triangle.length(i), self.sag, self.turn())
    }

    fn turn(&self) -> f64 {
        angle_of_chord(self.spread.sqrt())
    }
}

/// The height of the surface's summit over a triangle, or zero if it is highest over a side.
fn dome(bows: &[Bow; 3]) -> f64 {
    // Heights are squared lengths in the second fundamental form, and the summit is over the circumcentre.
    let [a, b, c] = bows.each_ref().map(|bow| bow.sag);
    let is_convex = bows.iter().all(|bow| bow.height * bows[0].height > 0.0);
    let is_acute = a < b + c && b < c + a && c < a + b;
    if is_convex && is_acute { 4.0 * a * b * c / (2.0 * (a * b + b * c + c * a) - a * a - b * b - c * c) } else { 0.0 }
}

/// An excess above all others, if a side goes so far round the surface that its ends say nothing about it.
#[inline]
fn wrapping(region: &FaceRegion, triangle: &ChartTriangle, i: usize) -> Option<f64> {
    let step = region.mesh.step(triangle.sides[i]);
    let span = |axis: usize| if region.chart.wraps[axis] && !is_far(step) { step[axis].abs() } else { 0 };
    let share = span(0).max(span(1)) as f64 / PERIOD as f64;
    let shared = |end: usize| region.outline.shared.get(triangle.vertices[end])?.as_ref();
    (share > WIDEST_SHARE || shared(i).is_some_and(|own| shared((i + 1) % 3) == Some(own)))
        .then_some(1e9 * (1.0 + share))
}

pub struct Assessor<'a> {
    pub patch: &'a Patch<'a>,
    /// See [`Patch::detail`].
    pub detail: [f64; 2],
    /// Those of the triangle.
    pub limits: Limits<'a>,
}

impl<'a> Assessor<'a> {
    pub fn new(patch: &'a Patch<'a>, detail: [f64; 2], region: &FaceRegion, triangle: &ChartTriangle) -> Self {
        let assessor = Self { patch, detail, limits: *patch.limits };
        if matches!(patch.face.surface, Surface::Plane { .. }) {
            return assessor;
        }
        let within = || 2.0 * (0..3).map(|i| assessor.bow(region, triangle, i).sag).fold(0.0, f64::max);
        Self { limits: patch.limits.around(triangle.sites.map(|site| site.point), within), ..assessor }
    }

    /// The worst fault that the corners alone give away.
    pub fn estimate(&self, region: &FaceRegion, triangle: &ChartTriangle) -> Option<Excess> {
        let (limits, hugs) = (&self.limits, self.hugs_boundary(region, triangle));
        let bow = |i: usize| if hugs { Bow::default() } else { self.bow(region, triangle, i) };
        let bows = [bow(0), bow(1), bow(2)];
        let fault = |(i, excess): (usize, f64)| Excess { half: triangle.sides[i], excess, is_fold: false };
        let free = || (0..3).filter(|&i| region.mesh.fixed(triangle.sides[i]).is_none());
        let mut worst = None::<(usize, f64)>;
        for i in free() {
            let excess = wrapping(region, triangle, i).unwrap_or_else(|| bows[i].excess(limits, triangle, i));
            if excess > 1.0 && worst.is_none_or(|worst| excess >= worst.1) {
                worst = Some((i, excess));
            }
        }
        if let Some(worst) = worst {
            return Some(fault(worst));
        }
        // In a graded mesh a coarse segment may be the base of a long triangle that reaches a fine place, as on a cone.
        let is_coarse = |i: &usize| bows[*i].sag > COARSE_BASE * limits.sag + limits.noise;
        if self.patch.limits.grading.is_some()
            && !matches!(self.patch.face.surface, Surface::Procedural(_))
            && let Some(base) = (0..3).find(is_coarse)
        {
            return Some(fault((base, 1.0)));
        }
        if dome(&bows) > DOME_SHARE * limits.chord {
            return Some(fault((free().max_by(|&i, &j| bows[i].sag.total_cmp(&bows[j].sag)).unwrap_or(0), 1.0)));
        }
        self.fold(region, triangle)
    }

    /// Whether a triangle lies so close along a boundary segment that it is as near to the face as that is.
    fn hugs_boundary(&self, region: &FaceRegion, triangle: &ChartTriangle) -> bool {
        let height = |i: usize| foot_on_chord(triangle.sites[(i + 2) % 3].point, triangle.chord(i)).1;
        (0..3).any(|i| region.mesh.fixed(triangle.sides[i]).is_some() && height(i) < self.limits.thinnest)
    }

    #[inline(always)]
    fn bow(&self, region: &FaceRegion, triangle: &ChartTriangle, i: usize) -> Bow {
        let ends = [i, (i + 1) % 3];
        let normals =
            [triangle.normal(self.patch, region, i, ends[1]), triangle.normal(self.patch, region, ends[1], i)];
        let along = triangle.sites[ends[1]].point - triangle.sites[i].point;
        let (leaving, returning) = (-normals[0].dot(&along), normals[1].dot(&along));
        Bow {
            height: (leaving + returning) / 8.0,
            sag: cubic_sag((leaving + returning).abs(), (leaving - returning).abs()),
            spread: if normals[0].norm_squared() * normals[1].norm_squared() > 0.0 {
                (normals[0] - normals[1]).norm_squared()
            } else {
                0.0
            },
        }
    }

    /// A triangle that is fine in the chart may still stand on edge, or lie face down, in space.
    fn fold(&self, region: &FaceRegion, triangle: &ChartTriangle) -> Option<Excess> {
        let [a, b, c] = &triangle.sites;
        let area = (b.point - a.point).cross(&(c.point - a.point));
        let normal = |i: usize| triangle.normal(self.patch, region, i, i);
        let upward = area.dot(&(normal(0) + normal(1) + normal(2))) / 3.0;
        if upward >= 0.0 && upward * upward >= 0.0625 * area.norm_squared() {
            return None;
        }
        let longest = (0..3).max_by(|&i, &j| triangle.length(i).total_cmp(&triangle.length(j)))?;
        let (length, limits) = (triangle.length(longest), &self.limits);
        let is_fold = upward < 0.25 * area.norm() - limits.thinnest * length && length > limits.shortest;
        is_fold.then_some(Excess { half: triangle.sides[longest], excess: 1.0, is_fold })
    }

    /// The first fault that probing finds: at the middles of the sides that are `due`, and then inside.
    pub fn confirm(&self, region: &FaceRegion, triangle: &ChartTriangle, due: [bool; 3]) -> Option<Excess> {
        let limits = &self.limits;
        if matches!(self.patch.face.surface, Surface::Plane { .. }) || self.hugs_boundary(region, triangle) {
            return None;
        }
        let fault = |i: usize| Excess { half: triangle.sides[i], excess: 2.0, is_fold: false };
        let is_brief = limits.is_coarse && matches!(self.patch.face.surface, Surface::Procedural(_));
        // Within the middles of its three sides, a triangle that is small for its surface has no room for a bump.
        let probes =
            if is_brief { 1 } else { Some(self.probes(region, triangle)).filter(|&probes| probes > 1).unwrap_or(0) };
        for (i, &half) in triangle.sides.iter().enumerate() {
            if is_brief || !due[i] || region.mesh.fixed(half).is_some() || probes == 0 && self.is_cubic(triangle, i) {
                continue;
            }
            let weights = [0, 1, 2].map(|corner| if corner == (i + 2) % 3 { 0.0 } else { 0.5 });
            if self.strays(region, triangle, weights, 1.03 * limits.sag) {
                return Some(fault(i));
            }
        }
        let strays = |i: usize| self.strays(region, triangle, scattered(i), 1.02 * DOME_SHARE * limits.chord);
        let longest = || {
            let free = |&i: &usize| region.mesh.fixed(triangle.sides[i]).is_none();
            let order = |i: &usize, j: &usize| triangle.length(*i).total_cmp(&triangle.length(*j));
            let longest = (0..3).max_by(order)?;
            (0..3)
                .filter(|i| free(i) && triangle.length(*i) > 0.7 * triangle.length(longest))
                .max_by(order)
                .or(Some(longest))
        };
        (0..probes).any(strays).then(longest)?.map(fault)
    }

    /// Whether the curvatures at the ends of a side are those of the cubic that its estimate assumes. The quintic that
    /// has both then differs from that by less than a probe would allow.
    fn is_cubic(&self, triangle: &ChartTriangle, i: usize) -> bool {
        let (from, to, limits) = (triangle.sites[i], triangle.sites[(i + 1) % 3], &self.limits);
        let along = to.point - from.point;
        let (leaving, returning) = (-from.normal.dot(&along), to.normal.dot(&along));
        let miss = (from.bend(along) - 4.0 * leaving + 2.0 * returning).abs()
            + (to.bend(along) - 4.0 * returning + 2.0 * leaving).abs();
        !triangle.vertices.into_iter().any(is_pole)
            && miss < 1.9 * limits.sag
            && miss * miss < (0.25 * limits.angle).powi(2) * along.norm_squared()
    }

    /// How many probes it takes to miss no bump of the surface within a triangle.
    fn probes(&self, region: &FaceRegion, triangle: &ChartTriangle) -> usize {
        let corners = triangle.spots.map(|spot| region.chart.uv(spot));
        let [across, along] = [0, 1].map(|axis| {
            self.detail[axis]
                * (0..3).map(|i| (corners[i][axis] - corners[(i + 1) % 3][axis]).abs()).fold(0.0, f64::max)
        });
        (1.0 + across + along + across * along).min(MOST_PROBES) as usize
    }

    /// Whether the surface is farther than `allowed` from the triangle at these weights, or has turned too far there.
    fn strays(&self, region: &FaceRegion, triangle: &ChartTriangle, weights: [f64; 3], allowed: f64) -> bool {
        let flat = Point::from((0..3).map(|i| triangle.sites[i].point.coords * weights[i]).sum::<Vector>());
        let spot = triangle.spot(weights);
        // Outside its face a surface may be anything, and the boundary's own samples speak for that part.
        if triangle.beyond(region, spot, flat).is_some() {
            return false;
        }
        let metric = [0, 1, 2].map(|k| (0..3).map(|i| weights[i] * triangle.sites[i].metric[k]).sum());
        let Ok(site) = self.patch.under(flat, region.chart.uv(region.chart.reduced(spot)), metric) else {
            return false;
        };
        let limits = &self.limits;
        let has_turned = |i: usize| {
            let corner = &triangle.sites[i];
            (corner.normal - site.normal).norm() > 1.25 * limits.angle
                && (corner.point - site.point).norm() > limits.shortest
                && !is_pole(triangle.vertices[i])
        };
        (site.point - flat).dot(&site.normal).abs() > allowed || (0..3).any(|i| weights[i] > 0.0 && has_turned(i))
    }
}

/// Barycentric weights that fill a triangle evenly, starting at its centre.
fn scattered(index: usize) -> [f64; 3] {
    let [a, b] = [0.754_877_666_2, 0.569_840_291].map(|step| (1.0 / 3.0 + step * index as f64).fract());
    if a + b > 1.0 { [1.0 - a, 1.0 - b, a + b - 1.0] } else { [a, b, 1.0 - a - b] }
}
