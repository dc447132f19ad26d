//! Adding inner points to a face until its triangles meet the limits.
//!
//! Edges that are too long are split, and the triangulation is kept Delaunay in a metric that follows the curvature,
//! so triangles grow long in the directions in which the surface is flat.

use sweepkit_geometry::{Point, Surface, Vector};

use super::assess::{Assessor, Excess};
use super::limits::foot_on_chord;
use super::patch::{Patch, SurfaceSite};
use super::polyline::Split;
use super::region::FaceRegion;
use super::triangle::ChartTriangle;
use super::triangulation::{ChartPoint, PERIOD, Triangulation, add, fails_delaunay, is_far, is_pole, negate, orient};
use crate::{BrepError, MOST_TRIANGLES};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// Each pass about halves the edges that it splits, so this is far more than any face needs.
const MOST_PASSES: usize = 500;
/// The fewest triangles that are worth a thread of their own.
const BATCH: usize = 64;
/// When a face has this many points, its final size is forecast.
const FORECAST_AT: usize = 20_000;

/// A triangle is flat if its height in the chart is less than this share of its length.
const FLAT: f64 = 1e-5;

/// An edge that is this many times longer in space than in a procedural face's parameters may cross a step.
const STEEP: f64 = 20.0;

/// From this many inner points on, a face is checked for crowding.
const CROWD: usize = 25_000;

/// The marks of a triangle. A new one has 0.
const ESTIMATED: u8 = 1;
const CONFIRMED: u8 = 2;
const FAULTY: u8 = 3;

/// The splits of its boundary that a face could not do without, and those that would only unfold a triangle.
#[derive(Default)]
pub struct Wishes {
    pub needed: Vec<Split>,
    pub welcome: Vec<Split>,
}

pub(super) struct Refiner<'a> {
    pub patch: &'a Patch<'a>,
    pub region: &'a mut FaceRegion,
    wishes: Wishes,
    /// How many more splits may be spent on folds, which a singular chart could ask for without end.
    unfoldings: usize,
    pub suspects: Vec<usize>,
    /// The ends of the edges that were split. Where the metric changes quickly, flips would bring them back for ever.
    parted: FxHashSet<[usize; 2]>,
}

pub fn refine(patch: &Patch, region: &mut FaceRegion) -> Result<Wishes, BrepError> {
    let mesh = &region.mesh;
    let suspects = (0..mesh.halves.len()).step_by(2).filter(|&half| mesh.halves[half].inside).collect();
    let unfoldings = 1000 + 4 * mesh.spots.len();
    let mut refiner =
        Refiner { patch, region, wishes: Wishes::default(), unfoldings, suspects, parted: FxHashSet::default() };
    refiner.improve();
    if patch.limits.is_by_chord() && !matches!(patch.face.surface, Surface::Plane { .. }) {
        let mesh = &refiner.region.mesh;
        let mut front = (0..mesh.halves.len()).filter(|&half| mesh.segment(half).is_some()).collect();
        let mut most = FORECAST_AT;
        while !refiner.advance(&mut front, most) {
            most *= 4;
            if refiner.forecast() > MOST_TRIANGLES as f64 || 2 * refiner.region.mesh.spots.len() > MOST_TRIANGLES {
                return Err(BrepError::TooManyTriangles);
            }
        }
    }
    let detail = patch.detail();
    let crowding = 30.0 * patch.limits.grading.map_or(1.0, |_| patch.limits.chord / patch.limits.finest().chord);
    let mut next_audit = CROWD + 4 * refiner.region.mesh.spots.len();
    let (mut standard, mut forecast_at) = (ESTIMATED, FORECAST_AT);
    for _ in 0..MOST_PASSES {
        let faults = refiner.faults(detail, standard);
        if faults.is_empty() && standard == CONFIRMED {
            refiner.wishes.welcome.extend(overhangs(patch, refiner.region));
            return Ok(refiner.wishes);
        }
        if faults.is_empty() {
            standard = CONFIRMED;
        }
        faults.into_iter().try_for_each(|fault| refiner.mend(fault))?;
        let points = refiner.region.mesh.spots.len();
        // Points crowd without end along a step in the surface, far beyond what its curvature calls for.
        if points > next_audit {
            next_audit *= 2;
            if points as f64 > crowding * refiner.forecast() + CROWD as f64 && patch.limits.length.is_infinite() {
                break;
            }
        }
        if points > forecast_at {
            forecast_at = usize::MAX;
            if refiner.forecast() > MOST_TRIANGLES as f64 {
                return Err(BrepError::TooManyTriangles);
            }
        }
        if 2 * points > MOST_TRIANGLES {
            return Err(BrepError::TooManyTriangles);
        }
    }
    let latest = refiner.region.outline.sites.last().map_or_else(Point::origin, |site| site.point);
    Err(patch.error(latest, "its surface is not smooth"))
}

/// The items that pass a test whose outcome is hard to foresee. This takes no branch on it.
fn sieve(items: impl ExactSizeIterator<Item = usize>, test: impl Fn(usize) -> bool) -> Vec<usize> {
    let (mut passed, mut count) = (vec![0; items.len()], 0);
    for item in items {
        passed[count] = item;
        count += usize::from(test(item));
    }
    passed.truncate(count);
    passed
}

fn pair(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// The squared length of a side in the chart.
fn length(mesh: &Triangulation, side: usize) -> f64 {
    mesh.step(side).map(|x| x as f64).iter().map(|x| x * x).sum()
}

fn longest(mesh: &Triangulation, triangle: &ChartTriangle) -> usize {
    let [a, b, c] = triangle.sides;
    [b, c].into_iter().fold(a, |best, side| if length(mesh, side) >= length(mesh, best) { side } else { best })
}

/// The longest side of a triangle that is flat in the chart.
fn base(mesh: &Triangulation, triangle: &ChartTriangle) -> Option<usize> {
    let ([a, b, c], side) = (triangle.spots, longest(mesh, triangle));
    (!is_far(mesh.step(side)) && (orient(a, b, c) as f64) < FLAT * length(mesh, side)).then_some(side)
}

/// The splits of the segments whose curves bulge out through the other sides of their triangles.
fn overhangs(patch: &Patch, region: &FaceRegion) -> Vec<Split> {
    if !(patch.limits.overhang.is_finite() && matches!(patch.face.surface, Surface::Procedural(_))) {
        return Vec::new();
    }
    let FaceRegion { mesh, outline, .. } = region;
    let overhang = |half: usize| {
        let segment = &outline.segments[mesh.segment(half)?];
        let chord = segment.ends.map(|end| outline.sites[end].point);
        let (fraction, height) = foot_on_chord(outline.sites[mesh.apex(half)].point, chord);
        let bulge = 1.0 / region.in_bulges(segment, mesh.quad(half)[1])?;
        let is_crossed = 4.0 * bulge * fraction.max(1.0 - fraction) > 1.0;
        (is_crossed && bulge * height > patch.limits.overhang).then(|| segment.split(0.5))
    };
    (0..mesh.halves.len()).filter_map(overhang).collect()
}

/// The order in which faults are mended: the gross ones first, and like ones along a Z curve through the chart. That
/// keeps neighbours near each other in memory.
fn urgency(fault: &Excess, spot: ChartPoint) -> (i32, u64) {
    let spread = |x: i64| {
        let steps = [
            (16, 0x0000_ffff_0000_ffff),
            (8, 0x00ff_00ff_00ff_00ff),
            (4, 0x0f0f_0f0f_0f0f_0f0f),
            (2, 0x3333_3333_3333_3333),
            (1, 0x5555_5555_5555_5555),
        ];
        steps.iter().fold(u64::from(((x + PERIOD) >> 16) as u32), |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    (-(4.0 * fault.excess.log2()) as i32, spread(spot[0]) << 1 | spread(spot[1]))
}

impl Refiner<'_> {
    /// The faults of the triangles that are not yet known to meet `standard`, the worst first.
    fn faults(&mut self, detail: [f64; 2], standard: u8) -> Vec<Excess> {
        let (region, mesh) = (&*self.region, &self.region.mesh);
        let due = sieve(0..mesh.halves.len(), |half| (mesh.halves[half].mark < standard) & mesh.halves[half].inside);
        let due = sieve(due.into_iter(), |half| mesh.leads(half));
        // Of two triangles that are both due, only one probes the side between them.
        let is_own = |side: usize| {
            !mesh.halves[side].probed && (side.is_multiple_of(2) || mesh.halves[side ^ 1].mark >= CONFIRMED)
        };
        let judge = |&half: &usize| {
            let triangle = ChartTriangle::of(self.patch, region, half);
            let assessor = Assessor::new(self.patch, detail, region, &triangle);
            let mut fault =
                if mesh.halves[half].mark < ESTIMATED { assessor.estimate(region, &triangle) } else { None };
            let mut probed = [false; 3];
            if standard == CONFIRMED && fault.is_none_or(|fault| fault.is_fold) {
                probed = triangle.sides.map(is_own);
                fault = assessor.confirm(region, &triangle, probed).or(fault);
            }
            (half, probed, fault.map(|fault| (urgency(&fault, triangle.spots[0]), fault)))
        };
        let verdicts: Vec<_> = due.par_iter().with_min_len(BATCH).with_max_len(2 * BATCH).map(judge).collect();
        for &(half, probed, fault) in &verdicts {
            for (side, probed) in self.region.mesh.sides(half).into_iter().zip(probed) {
                let halves = &mut self.region.mesh.halves;
                halves[side].mark = if fault.is_some() { FAULTY } else { standard };
                if probed && fault.is_none() {
                    (halves[side].probed, halves[side ^ 1].probed) = (true, true);
                }
            }
        }
        let mut faults = Vec::with_capacity(verdicts.len());
        faults.extend(verdicts.into_iter().filter_map(|verdict| verdict.2));
        faults.par_sort_unstable_by_key(|(urgency, fault)| (*urgency, fault.half));
        faults.into_iter().map(|(_, fault)| fault).collect()
    }

    /// Splits the side at fault, or notes that the boundary is in the way.
    fn mend(&mut self, fault: Excess) -> Result<(), BrepError> {
        if self.region.mesh.halves[fault.half].mark != FAULTY {
            return Ok(());
        }
        let mut in_the_way = Vec::new();
        if let Some(segment) = self.region.mesh.fixed(fault.half) {
            in_the_way.push(segment);
        } else if !fault.is_fold || self.unfoldings > 0 {
            self.unfoldings -= usize::from(fault.is_fold);
            let half = self.region.mesh.grounded(fault.half);
            if fault.is_fold && self.unfold_by_flip(half) {
                return Ok(());
            }
            if !fault.is_fold && self.spans_step(half)? {
                let mesh = &mut self.region.mesh;
                mesh.sides(fault.half).iter().for_each(|&side| mesh.halves[side].mark = CONFIRMED);
                return Ok(());
            }
            match self.split(half, fault.excess)? {
                None => return Ok(()),
                Some(segments) => in_the_way = segments,
            }
        }
        let splits = in_the_way.iter().map(|&segment| self.region.outline.segments[segment].split(0.5));
        if fault.is_fold { &mut self.wishes.welcome } else { &mut self.wishes.needed }.extend(splits);
        if fault.is_fold {
            // The fold stays for now, but the triangle must still be within the limits.
            self.region.mesh.sides(fault.half).iter().for_each(|&side| self.region.mesh.halves[side].mark = ESTIMATED);
        }
        Ok(())
    }

    /// Whether an edge of a procedural face is to stay as it is, because it is within the solid's own gaps. The surface
    /// may have a step as high as those. A higher one is an error, as no split could make an edge across it shorter.
    fn spans_step(&self, half: usize) -> Result<bool, BrepError> {
        let (FaceRegion { mesh, outline, .. }, patch) = (&*self.region, self.patch);
        if !matches!(patch.face.surface, Surface::Procedural(_)) {
            return Ok(false);
        }
        let mut ends = [half, half ^ 1].map(|side| outline.sites[mesh.origin(side)]);
        let length = |[from, to]: [SurfaceSite; 2]| (to.point - from.point).norm();
        let whole = length(ends);
        if whole <= patch.limits.noise.max(patch.limits.shortest) || whole < STEEP * (ends[1].uv - ends[0].uv).norm() {
            return Ok(whole <= patch.limits.noise);
        }
        for _ in 0..20 {
            let Ok(middle) = patch.probe(ends[0].uv.lerp(&ends[1].uv, 0.5)) else { return Ok(false) };
            let [first, second] = [[ends[0], middle], [middle, ends[1]]];
            ends = if length(first) > length(second) { first } else { second };
            if length(ends) < 0.5 * whole {
                return Ok(false);
            }
        }
        Err(patch.error(ends[0].point, "its surface has a step"))
    }

    /// Flips an edge if the two new triangles then face outward.
    fn unfold_by_flip(&mut self, half: usize) -> bool {
        let FaceRegion { mesh, outline, .. } = &mut *self.region;
        let [from, to, left, right] = [mesh.origin(half), mesh.origin(half ^ 1), mesh.apex(half), mesh.apex(half ^ 1)]
            .map(|corner| &outline.sites[corner]);
        let is_upright = |corners: [&SurfaceSite; 3]| {
            let area = (corners[1].point - corners[0].point).cross(&(corners[2].point - corners[0].point));
            area.dot(&corners.iter().map(|corner| corner.normal).sum::<Vector>()) > 1.5 * area.norm()
        };
        let is_new = !self.parted.contains(&pair(mesh.apex(half), mesh.apex(half ^ 1)));
        let helps = is_new && mesh.can_flip(half) && is_upright([from, right, left]) && is_upright([right, to, left]);
        if helps {
            mesh.flip(half);
        }
        helps
    }

    /// Splits an inner edge, or returns the boundary segments that would have to be split first.
    fn split(&mut self, half: usize, excess: f64) -> Result<Option<Vec<usize>>, BrepError> {
        let (patch, region) = (self.patch, &*self.region);
        let triangle = ChartTriangle::of(patch, region, half);
        // An edge that needs three parts is better cut at a third than in half, which would end in four.
        let fraction = if 2.0 < excess && excess < 2.9 { 1.0 / 3.0 } else { 0.5 };
        let spot = triangle.spot([1.0 - fraction, fraction, 0.0]);
        let offset = add(spot, negate(triangle.spots[0]));
        let flat = triangle.sites[0].point + (triangle.sites[1].point - triangle.sites[0].point) * fraction;
        let twin = ChartTriangle::of(patch, region, region.mesh.next(half ^ 1));
        let is_near = |site: &SurfaceSite| {
            foot_on_chord(site.point, triangle.chord(0)).1 <= patch.limits.finest().chord.min(0.01 * patch.limits.size)
        };
        let is_procedural = matches!(patch.face.surface, Surface::Procedural(_));
        // Flat triangles lie along seams and meridians. They add nothing to an integral, so a survey may keep them.
        let keeps_flats = (patch.limits.is_coarse || patch.limits.chord.is_infinite()) && !is_procedural;
        // The edge of a spline may be straight in its chart however short, so that is split only for a chord that
        // strays.
        let may_split = |&base: &usize| {
            is_procedural
                || region.mesh.fixed(base).is_none()
                || patch.probe(region.chart.uv(region.chart.reduced(spot))).is_ok_and(|site| !is_near(&site))
        };
        // Points on the short sides of a flat triangle would creep up to its long one without end.
        let is_longer = |&base: &usize| length(&region.mesh, base) > length(&region.mesh, half);
        let longer = |own| base(&region.mesh, own).filter(is_longer).filter(may_split);
        if let Some(base) = longer(&twin).or_else(|| longer(&triangle)).filter(|_| !keeps_flats) {
            return match region.mesh.fixed(base) {
                Some(segment) => Ok(Some(vec![segment])),
                None => self.split(region.mesh.grounded(base), 1.0),
            };
        }
        let beyond_twin = || twin.beyond(region, add(twin.spots[0], offset), flat);
        if let Some(segment) = triangle.beyond(region, spot, flat).or_else(beyond_twin) {
            return Ok(Some(vec![segment]));
        }
        let spot = region.chart.reduced(spot);
        let site = match patch.site(region.chart.uv(spot)) {
            Ok(site) if region.mesh.can_split(half, offset) => site,
            Ok(site) if keeps_flats || is_near(&site) => return Ok(Some(Vec::new())),
            // The edge is in a triangle of no area in the chart, which has one in space.
            Ok(_) => {
                let area = |own: &ChartTriangle| orient(own.spots[0], own.spots[1], own.spots[2]);
                let flat = if area(&triangle) < area(&twin) { &triangle } else { &twin };
                let (side, sides) = (longest(&region.mesh, flat), [triangle.sides, twin.sides]);
                if let Some(segment) = region.mesh.fixed(side) {
                    return Ok(Some(vec![segment]));
                }
                // Flipping its longest side mends such a triangle. One in a stack of them must wait for those around
                // it.
                let mesh = &mut self.region.mesh;
                sides.as_flattened().iter().for_each(|&side| mesh.halves[side].mark = 0);
                if mesh.can_flip(side) {
                    mesh.flip(mesh.grounded(side));
                }
                return Ok(None);
            }
            Err(error) => {
                let at_ends = |ends: &[usize; 2]| ends.iter().any(|end| triangle.vertices[..2].contains(end));
                let segments = &region.outline.segments;
                let near: Vec<usize> = (0..segments.len()).filter(|&i| at_ends(&segments[i].ends)).collect();
                return if near.is_empty() { Err(error) } else { Ok(Some(near)) };
            }
        };
        self.parted.insert(pair(triangle.vertices[0], triangle.vertices[1]));
        self.region.outline.sites.push(site);
        let vertex = self.region.mesh.add_vertex(spot);
        self.suspects.extend(self.region.mesh.split_edge(half, vertex, offset));
        self.improve();
        Ok(None)
    }

    /// Flips the suspects towards a Delaunay triangulation in the metric.
    pub fn improve(&mut self) {
        let FaceRegion { mesh, chart, outline, .. } = &mut *self.region;
        let heights = self.patch.poles.map(|pole| pole.map_or(0, |pole| chart.height(pole.level)));
        mesh.improve(&mut self.suspects, |mesh: &Triangulation, half| {
            let corners = [mesh.origin(half), mesh.origin(half ^ 1), mesh.apex(half), mesh.apex(half ^ 1)];
            let metric = |corner: usize| Vector::from(outline.sites[corners[corner]].metric);
            let sum = metric(0) + metric(1) + metric(2) + metric(3);
            let [end, left, right] = mesh.quad(half);
            // For this test a pole stands at its true height, straight above or below the corner across from it.
            let place = |spot: ChartPoint, corner: usize, across: ChartPoint| match is_far(spot) {
                true => [across[0], heights[corners[corner]] - mesh.spots[corners[0]][1]],
                false => spot,
            };
            let quad = [place(end, 1, [0, 0]), place(left, 2, right), place(right, 3, left)];
            fails_delaunay(quad, chart.metric(sum.into())) && !self.parted.contains(&pair(corners[2], corners[3]))
        });
    }

    /// A low estimate of the number of triangles that the face will have: its area in the metric.
    fn forecast(&self) -> f64 {
        let FaceRegion { mesh, chart, outline, .. } = &*self.region;
        let density = |side: usize| {
            let [xx, xy, yy] = chart.metric(outline.sites[mesh.origin(side)].metric);
            (xx * yy - xy * xy).max(0.0).sqrt()
        };
        let finite =
            (0..mesh.halves.len()).filter(|&h| mesh.leads(h) && !is_pole(mesh.origin(h ^ 1)) && !is_pole(mesh.apex(h)));
        let count = |half: usize| {
            let [end, apex, _] = mesh.quad(half);
            orient([0, 0], end, apex) as f64 * mesh.sides(half).map(density).into_iter().fold(f64::INFINITY, f64::min)
        };
        finite.map(count).sum()
    }
}
