//! Judging one triangle against the limits: first from the normals at its corners, then by probing the surface.

use sweepkit_geometry::{Point, Surface};

use super::limits::{cubic_sag, foot_on_chord, turn};
use super::patch::{Patch, Site};
use super::region::Region;
use super::triangulation::{PERIOD, Spot, add, is_far, is_pole, negate};
use crate::BrepError;

/// The most of a period that an inner edge may span. Under a half, no two edges join the same two vertices.
const WIDEST_SHARE: f64 = 0.2;
/// The most probes inside one triangle.
const MOST_PROBES: f64 = 48.0;

/// Why a triangle cannot stay: a side, and into how many parts that should be cut.
#[derive(Clone, Copy)]
pub struct Fault {
    pub half: usize,
    pub excess: f64,
    /// Whether the triangle is within the limits, and only faces the wrong way.
    pub is_fold: bool,
}

/// A triangle with its corners in one period. A pole has the normal that it has on this side.
pub struct Triangle {
    pub sides: [usize; 3],
    pub vertices: [usize; 3],
    pub spots: [Spot; 3],
    pub sites: [Site; 3],
}

impl Triangle {
    /// The triangle with these corners, at these steps from the first, which is finite.
    pub fn new(patch: &Patch, region: &Region, vertices: [usize; 3], steps: [Spot; 3]) -> Result<Self, BrepError> {
        let mut spots = steps.map(|step| add(region.mesh.spots[vertices[0]], step));
        let mut sites = vertices.map(|vertex| region.outline.sites[vertex]);
        for i in (0..3).filter(|&i| is_pole(vertices[i])) {
            let others =
                [spots[(i + 1) % 3], spots[(i + 2) % 3]].map(|spot| if is_far(spot) { spots[0] } else { spot });
            let x = (others[0][0] + others[1][0]) / 2;
            let y = region.chart.height(patch.poles[vertices[i]].map_or(0.0, |pole| pole.level));
            // Just short of an apex it is certain which half of the cone is meant.
            sites[i].normal = patch.probe(region.chart.uv([x, y + (others[0][1] - y) / 1_000_000]))?.normal;
            spots[i] = [x, y];
        }
        Ok(Self { sides: [0; 3], vertices, spots, sites })
    }

    /// The triangle of a half-edge with a finite origin.
    pub fn of(patch: &Patch, region: &Region, half: usize) -> Result<Self, BrepError> {
        let (mesh, sides) = (&region.mesh, region.mesh.sides(half));
        let steps = [[0, 0], mesh.step(half), negate(mesh.step(sides[2]))];
        Ok(Self { sides, ..Self::new(patch, region, sides.map(|side| mesh.origin(side)), steps)? })
    }

    fn chord(&self, i: usize) -> [Point; 2] {
        [self.sites[i].point, self.sites[(i + 1) % 3].point]
    }

    fn length(&self, i: usize) -> f64 {
        (self.sites[(i + 1) % 3].point - self.sites[i].point).norm()
    }

    /// The spot with these barycentric weights. A pole has no x, and so no say in it.
    pub fn spot(&self, weights: [f64; 3]) -> Spot {
        let mean = |axis: usize, weights: [f64; 3]| {
            let sum: f64 = (0..3).map(|i| weights[i] * (self.spots[i][axis] - self.spots[0][axis]) as f64).sum();
            self.spots[0][axis] + (sum / weights.iter().sum::<f64>()) as i64
        };
        [mean(0, [0, 1, 2].map(|i| if is_pole(self.vertices[i]) { 0.0 } else { weights[i] })), mean(1, weights)]
    }

    /// The boundary segment, if any, that has `spot` between itself and its curve: outside the face, that is.
    pub fn beyond(&self, region: &Region, spot: Spot, point: Point) -> Option<usize> {
        (0..3).find_map(|i| {
            let segment = region.mesh.segment(self.sides[i])?;
            let (offset, (fraction, _)) = (add(spot, negate(self.spots[i])), foot_on_chord(point, self.chord(i)));
            region.in_bulge(&region.outline.segments[segment], offset, fraction).then_some(segment)
        })
    }
}

pub struct Assessor<'a> {
    pub patch: &'a Patch<'a>,
    /// See [`Patch::detail`].
    pub detail: [f64; 2],
}

impl Assessor<'_> {
    /// The worst fault that the corners alone give away.
    pub fn estimate(&self, region: &Region, triangle: &Triangle) -> Option<Fault> {
        let hugs = self.hugs_boundary(region, triangle);
        let free = (0..3).filter(|&i| region.mesh.fixed(triangle.sides[i]).is_none());
        let worst = free.map(|i| (i, self.excess(region, triangle, i, hugs))).max_by(|a, b| a.1.total_cmp(&b.1));
        match worst {
            Some((i, excess)) if excess > 1.0 => Some(Fault { half: triangle.sides[i], excess, is_fold: false }),
            _ => self.fold(triangle),
        }
    }

    /// Whether a triangle lies so close along a boundary segment that it is as near to the face as that is.
    fn hugs_boundary(&self, region: &Region, triangle: &Triangle) -> bool {
        let height = |i: usize| foot_on_chord(triangle.sites[(i + 2) % 3].point, triangle.chord(i)).1;
        (0..3).any(|i| region.mesh.fixed(triangle.sides[i]).is_some() && height(i) < self.patch.limits.thinnest)
    }

    fn excess(&self, region: &Region, triangle: &Triangle, i: usize, hugs: bool) -> f64 {
        let (limits, step) = (self.patch.limits, region.mesh.step(triangle.sides[i]));
        let ends = [i, (i + 1) % 3];
        let [mut from, mut to] = ends.map(|end| triangle.sites[end]);
        let span = |axis: usize| if region.chart.wraps[axis] && !is_far(step) { step[axis].abs() } else { 0 };
        let wrapping = span(0).max(span(1)) as f64 / (WIDEST_SHARE * PERIOD as f64);
        let [a, b] = ends.map(|end| region.outline.shared.get(triangle.vertices[end]).copied().flatten());
        if wrapping > 1.0 || (a.is_some() && a == b) {
            return 1e6 * wrapping.max(1.0);
        }
        if hugs {
            return triangle.length(i) / limits.length;
        }
        // Along an edge to an apex, the normal at the apex is the one in that edge's own direction.
        if let Some(pole) = ends.into_iter().find(|&end| is_pole(triangle.vertices[end])) {
            let other = triangle.spots[ends[0] + ends[1] - pole];
            let near = [other[0], triangle.spots[pole][1] + (other[1] - triangle.spots[pole][1]) / 1_000_000];
            if let Ok(site) = self.patch.probe(region.chart.uv(near)) {
                if pole == i { &mut from } else { &mut to }.normal = site.normal;
            }
        }
        let along = to.point - from.point;
        let (leaving, returning) = (-from.normal.dot(&along), to.normal.dot(&along));
        let sag = cubic_sag((leaving + returning).abs(), (leaving - returning).abs());
        limits.excess(along.norm(), sag, turn(&from.normal, &to.normal))
    }

    /// A triangle that is fine in the chart may still stand on edge, or lie face down, in space.
    fn fold(&self, triangle: &Triangle) -> Option<Fault> {
        let [a, b, c] = &triangle.sites;
        let area = (b.point - a.point).cross(&(c.point - a.point));
        let upward = area.dot(&(a.normal + b.normal + c.normal)) / 3.0;
        if upward >= 0.3 * area.norm() {
            return None;
        }
        let longest = (0..3).max_by(|&i, &j| triangle.length(i).total_cmp(&triangle.length(j)))?;
        let (length, limits) = (triangle.length(longest), self.patch.limits);
        let is_fold = upward < 0.3 * area.norm() - limits.thinnest * length && length > limits.shortest;
        is_fold.then_some(Fault { half: triangle.sides[longest], excess: 1.0, is_fold })
    }

    /// The first fault that probing finds: at the middles of the sides that are not yet probed, and then inside.
    pub fn confirm(&self, region: &mut Region, triangle: &Triangle) -> Option<Fault> {
        let limits = self.patch.limits;
        if matches!(self.patch.face.surface, Surface::Plane { .. }) || self.hugs_boundary(region, triangle) {
            return None;
        }
        let fault = |i: usize| Fault { half: triangle.sides[i], excess: 2.0, is_fold: false };
        for (i, &half) in triangle.sides.iter().enumerate() {
            if region.mesh.halves[half].probed || region.mesh.fixed(half).is_some() {
                continue;
            }
            let weights = [0, 1, 2].map(|corner| if corner == (i + 2) % 3 { 0.0 } else { 0.5 });
            if self.strays(region, triangle, weights, 1.04 * limits.sag) {
                return Some(fault(i));
            }
            (region.mesh.halves[half].probed, region.mesh.halves[half ^ 1].probed) = (true, true);
        }
        let strays = |i: usize| self.strays(region, triangle, scattered(i), 0.96 * limits.chord);
        let longest = || {
            let free = |&i: &usize| region.mesh.fixed(triangle.sides[i]).is_none();
            let order = |i: &usize, j: &usize| triangle.length(*i).total_cmp(&triangle.length(*j));
            let longest = (0..3).max_by(order)?;
            (0..3)
                .filter(|i| free(i) && triangle.length(*i) > 0.7 * triangle.length(longest))
                .max_by(order)
                .or(Some(longest))
        };
        (0..self.probes(region, triangle)).any(strays).then(longest)?.map(fault)
    }

    /// How many probes it takes to miss no bump of the surface within a triangle.
    fn probes(&self, region: &Region, triangle: &Triangle) -> usize {
        let corners = triangle.spots.map(|spot| region.chart.uv(spot));
        let [across, along] = [0, 1].map(|axis| {
            self.detail[axis]
                * (0..3).map(|i| (corners[i][axis] - corners[(i + 1) % 3][axis]).abs()).fold(0.0, f64::max)
        });
        (1.0 + across + along + across * along).min(MOST_PROBES) as usize
    }

    /// Whether the surface is farther than `allowed` from the triangle at these weights, or has turned too far there.
    fn strays(&self, region: &Region, triangle: &Triangle, weights: [f64; 3], allowed: f64) -> bool {
        let flat =
            Point::from((0..3).map(|i| triangle.sites[i].point.coords * weights[i]).sum::<sweepkit_geometry::Vector>());
        let spot = triangle.spot(weights);
        // Outside its face a surface may be anything, and the boundary's own samples speak for that part.
        if triangle.beyond(region, spot, flat).is_some() {
            return false;
        }
        let metric = [0, 1, 2].map(|k| (0..3).map(|i| weights[i] * triangle.sites[i].metric[k]).sum());
        let Ok(site) = self.patch.under(flat, region.chart.uv(region.chart.reduced(spot)), metric) else {
            return false;
        };
        let limits = self.patch.limits;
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
