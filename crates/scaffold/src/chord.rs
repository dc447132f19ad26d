//! The sides of facets as chords of their sheets: how long they are, and how far they sag.

use std::f64::consts::TAU;

use sweepkit_funnel::{Coordinate, Sheet, Site};
use sweepkit_geometry::{Aabb, Curve, Point, Vector};

use crate::scaffold::{Facet, Grain, Scaffold, is_sheared};

/// What a radian of the normal counts for in a chord's span, as a share of the solid's size.
const TURN_WEIGHT: f64 = 0.4;
/// What a unit of progress counts for.
pub(crate) const LAPSE_WEIGHT: f64 = 0.25;

/// The least share of [`TURN_WEIGHT`] on the sweep of an edge, however thin. It keeps sides from running right round it.
const THINNEST: f64 = 0.05;

/// The least that a radian of a round edge counts for, in radians of the normal.
const ARC_WEIGHT: f64 = 0.5;

/// A straight side costs as much as the sag of an arc whose radius is the solid's size over eight times this.
const LENGTH_WEIGHT: f64 = 1e-4;

/// The most radians by which the motion turns along a side of long grain.
const MOST_TURNING: f64 = 0.32;

/// A contact sheet is taken to be near a cusp where θ, times the solid's size, is under this.
const NEAR_CUSP: f64 = 0.5;

/// The most by which the height of a sheet over a facet may exceed the estimate of its sag.
const SURPRISE: f64 = 3.0;

/// The straight line between two points of a sheet.
#[derive(Clone, Copy)]
pub(crate) struct Chord {
    pub vector: Vector,
    /// The squared distance in position, normal and progress together. An envelope has cusps and folds in space,
    /// but in these seven dimensions it is smooth, so triangles that are well shaped there refine well.
    pub span: f64,
    /// An estimate of how far it lies from the sheet.
    pub sag: f64,
}

#[inline]
fn has_normal(site: &Site) -> bool {
    site.normal.x != 0.0 || site.normal.y != 0.0 || site.normal.z != 0.0
}

#[inline(always)]
fn sag_between(vector: Vector, from: &Site, to: &Site, size: f64, grain: Grain) -> f64 {
    let lapse = (from.progress - to.progress).abs();
    let (leaving, returning) = (from.normal.dot(&vector), to.normal.dot(&vector));
    if !(has_normal(from) && has_normal(to)) {
        return (leaving + returning).abs() / 4.0;
    }
    // Between ends that are near in space and far apart in time the sheet may stray, as over a cusp.
    let detour = if lapse * lapse > 4.0 * vector.norm_squared() {
        let (turn, slack) = ((from.normal - to.normal).norm(), lapse - 2.0 * vector.norm());
        (from.theta.abs().max(to.theta.abs()) * slack / size).min(turn) * slack / 16.0
    } else {
        0.0
    };
    // The cubic with these slopes is an arch and a wave. It is highest at the middle, at a third or at a quarter.
    let (arch, wave) = ((leaving - returning).abs() * 0.125, (leaving + returning).abs() * 0.05);
    let between = if grain == Grain::Long { (0.9 * arch + 0.7 * wave).max(0.7 * arch + wave) } else { wave };
    arch.max(between).max(detour)
}

impl Facet {
    /// An estimate of how far its sides lie from its sheet, given its corners and the solid's size.
    #[inline]
    pub fn sag(&self, corners: [Point; 3], size: f64) -> f64 {
        Vector::from(self.sags(corners, size, Grain::Even)).max()
    }

    #[inline]
    fn sags(&self, [a, b, c]: [Point; 3], size: f64, grain: Grain) -> [f64; 3] {
        let [x, y, z] = &self.sites;
        [
            sag_between(b - a, x, y, size, grain),
            sag_between(c - b, y, z, size, grain),
            sag_between(a - c, z, x, size, grain),
        ]
    }
}

impl Scaffold {
    #[inline]
    pub(crate) fn chord(&self, facet: &Facet, side: usize) -> Chord {
        let [from, to] = facet.ends(side).map(|end| self.points[end as usize]);
        Chord { vector: to - from, span: self.span(facet, side), sag: self.side_sag(facet, side) }
    }

    /// The [span](Chord::span) of a side.
    #[inline(always)]
    pub(crate) fn span(&self, facet: &Facet, side: usize) -> f64 {
        let end = |corner: usize| (self.points[facet.corners[corner] as usize], &facet.sites[corner]);
        self.span_between(facet.sheet, end(side), end((side + 1) % 3))
    }

    #[inline(always)]
    pub(crate) fn span_between(&self, sheet: Sheet, (a, from): (Point, &Site), (b, to): (Point, &Site)) -> f64 {
        let lapse = from.progress - to.progress;
        // The normal of an edge's sweep jumps where the edge moves along itself, unless it is scaled to vanish there.
        let smooth = |site: &Site| site.normal * if matches!(sheet, Sheet::EdgeSweep { .. }) { site.uv.y } else { 1.0 };
        let turns = matches!(sheet, Sheet::EdgeSweep { .. }) || has_normal(from) && has_normal(to);
        let mut turn = if turns { (smooth(from) - smooth(to)).norm_squared() } else { 0.0 };
        // In a tight bend an edge sweeps a thin tube, whose radius is about the lapse over the turn.
        if self.grain == Grain::Even
            && matches!(sheet, Sheet::EdgeSweep { pass, .. } if self.funnel.passes()[pass].bends_tightly())
        {
            let of_tube = self.funnel.scales().size * turn.sqrt() * lapse.abs() / self.turn_weight_squared(sheet);
            turn = of_tube.max(THINNEST.powi(2) * turn).min(turn);
        }
        // A circle that moves in its plane sweeps a flat tube, and a chord right across that has like normals at its
        // ends.
        if let Sheet::EdgeSweep { edge, .. } = sheet
            && let Curve::Circle { .. } | Curve::Ellipse { .. } = self.funnel.solid()[edge].curve
        {
            turn =
                turn.max((ARC_WEIGHT * Coordinate::Along { period: Some(TAU) }.difference(from.uv.x, to.uv.x)).powi(2));
        }
        (b - a).norm_squared() + (LAPSE_WEIGHT * lapse).powi(2) + turn * self.turn_weight_squared(sheet)
    }

    /// The square of what a radian of the normal counts for on a sheet. Round a thin tube that is the length which sags
    /// as much along it.
    #[inline(always)]
    pub(crate) fn turn_weight_squared(&self, sheet: Sheet) -> f64 {
        let size = self.funnel.scales().size;
        let most = (TURN_WEIGHT * size).powi(2);
        if self.grain == Grain::Even { most.min(size * self.funnel.radius(sheet)) } else { most }
    }

    /// The [sag](Chord::sag) of a side.
    #[inline(always)]
    pub(crate) fn side_sag(&self, facet: &Facet, side: usize) -> f64 {
        let [a, b] = facet.ends(side);
        let vector = self.points[b as usize] - self.points[a as usize];
        sag_between(vector, &facet.sites[side], &facet.sites[(side + 1) % 3], self.funnel.scales().size, self.grain)
    }

    pub(crate) fn spans(&self, facet: &Facet) -> [f64; 3] {
        [self.span(facet, 0), self.span(facet, 1), self.span(facet, 2)]
    }

    /// An estimate of how far a facet lies from its sheet.
    pub fn sag(&self, facet: &Facet) -> f64 {
        self.sag_on(facet, self.triangle(facet))
    }

    /// The same for a facet whose corners are at other points.
    #[inline]
    pub(crate) fn sag_on(&self, facet: &Facet, corners: [Point; 3]) -> f64 {
        self.sag_within(facet.sags(corners, self.funnel.scales().size, self.grain))
    }

    /// The sag of a facet whose sides have these. That of a sphere's triangle is greatest at the circumcentre, and
    /// other quadrics are spheres in a metric of their own.
    #[inline]
    pub(crate) fn sag_within(&self, [a, b, c]: [f64; 3]) -> f64 {
        let most = a.max(b).max(c);
        if self.grain == Grain::Long && 2.0 * most < a + b + c {
            // Where one side is all but straight, only rounding is left of the quotient.
            let at_center = 4.0 * a * b * c / (2.0 * (a * b + b * c + c * a) - a * a - b * b - c * c);
            at_center.max(most).min(most * 4.0 / 3.0)
        } else {
            most
        }
    }

    /// Whether a `height` of the sheet that was measured is about what its normals give as the `sag`. They show nothing
    /// of a groove between two like slopes, and facets of even grain have no other measure.
    pub(crate) fn is_foretold(&self, height: f64, sag: f64) -> bool {
        self.grain == Grain::Long || height <= SURPRISE * sag + self.funnel.scales().resolution
    }

    /// Whether a facet of long grain lies where its sheet is a smooth surface in the world, so that its sag alone may
    /// shape it.
    #[inline]
    pub(crate) fn is_regular(&self, facet: &Facet) -> bool {
        let is_regular = |site: &Site| has_normal(site) && site.theta > NEAR_CUSP && !is_sheared(facet.sheet, site);
        self.grain == Grain::Long && facet.sites.iter().all(is_regular)
    }

    /// Whether a side may join two sites. In long grain, one over which the motion turns far may be short and straight
    /// in the world, and yet have no middle on its sheet.
    pub(crate) fn may_join(&self, sheet: Sheet, from: &Site, to: &Site) -> bool {
        let pass = &self.funnel.passes()[sheet.pass()];
        self.grain == Grain::Even || (pass.turning(from.progress) - pass.turning(to.progress)).abs() < MOST_TURNING
    }

    /// By how much the other diagonal of two facets is worse than their common side, between −1 and 1. Sag counts, and
    /// length a little.
    pub(crate) fn cost_of_flip(&self, (own, side): (&Facet, usize), (other, far): (&Facet, usize)) -> f64 {
        let size = self.funnel.scales().size;
        let cost = |ends: [(&Facet, usize); 2]| {
            let [from, to] = ends.map(|(facet, corner)| (facet.corners[corner % 3], &facet.sites[corner % 3]));
            let vector = self.points[to.0 as usize] - self.points[from.0 as usize];
            sag_between(vector, from.1, to.1, size, self.grain) + LENGTH_WEIGHT * vector.norm_squared() / size
        };
        let (old, new) = (cost([(own, side), (own, side + 1)]), cost([(own, side + 2), (other, far + 2)]));
        (new - old) / (new + old)
    }

    /// The progress in which the points of the solid that make a facet pass one place. The two sides of a swallowtail
    /// within the facet are no farther apart than that.
    pub fn passing_time(&self, facet: &Facet) -> f64 {
        let (pass, points) = (&self.funnel.passes()[facet.sheet.pass()], self.triangle(facet));
        let states = facet.sites.map(|site| pass.state(site.progress));
        let bodies = [0, 1, 2].map(|corner| states[corner].pose.inverse_transform_point(&points[corner]));
        let speeds = [0, 1, 2].map(|corner| states[corner].twist.velocity(bodies[corner]).norm());
        Aabb::of(bodies).diagonal() / Vector::from(speeds).min()
    }

    /// Whether a facet of an edge's sweep runs the wrong way round in the sweep's two parameters. Refining it would lay
    /// ever more facets over its neighbours.
    pub(crate) fn is_overturned(&self, facet: &Facet) -> bool {
        let (Sheet::EdgeSweep { edge, left_advances, .. }, [a, b, c]) = (facet.sheet, &facet.sites) else {
            return false;
        };
        let along = Coordinate::Along { period: self.funnel.solid()[edge].curve.period() };
        let [first, second] = [b, c].map(|site| [along.difference(site.uv.x, a.uv.x), site.progress - a.progress]);
        (first[0] * second[1] - first[1] * second[0]) * if left_advances { 1.0 } else { -1.0 } < 0.0
    }

    /// Whether a facet would be overturned in part if a side were divided at `site`.
    pub(crate) fn overturns(&self, facet: &Facet, side: usize, site: Site) -> bool {
        let half_is = |corner: usize| {
            let mut half = facet.clone();
            half.sites[corner % 3] = site;
            self.is_overturned(&half)
        };
        matches!(facet.sheet, Sheet::EdgeSweep { .. })
            && !self.is_overturned(facet)
            && (half_is(side) || half_is(side + 1))
    }

    /// Whether two facets near a cusp lie on each other in the funnel, that is in the solid and in progress. Their
    /// shapes in the world say nothing of that. Each comes with the side that they share.
    pub(crate) fn are_folded(&self, (facet, side): (&Facet, usize), (other, far): (&Facet, usize)) -> bool {
        let Sheet::Contact { pass, .. } = facet.sheet else { return false };
        let corners = [(facet, side), (facet, side + 1), (facet, side + 2), (other, far + 2)];
        if corners.iter().all(|&(facet, corner)| facet.sites[corner % 3].theta > NEAR_CUSP) {
            return false;
        }
        let [from, to, left, right] = corners.map(|(facet, corner)| {
            let (point, progress) = (self.points[facet.corners[corner % 3] as usize], facet.sites[corner % 3].progress);
            self.funnel.passes()[pass].state(progress).pose.inverse_transform_point(&point).coords.push(progress)
        });
        let (base, left, right) = (to - from, left - from, right - from);
        left.dot(&right) * base.norm_squared() > left.dot(&base) * right.dot(&base)
    }

    /// Whether a triangle faces the way that its sheet does. Where θ is negative the sheet is inside out.
    #[inline(always)]
    pub(crate) fn faces_well(&self, facet: &Facet) -> bool {
        let area = self.area_vector(facet);
        let least = 0.8 * area.norm();
        let inward = facet.buried && matches!(facet.sheet, Sheet::Posed { .. });
        let agrees = |site: &Site| {
            let sign = if inward { -1.0 } else { site.theta.signum() };
            sign * site.normal.dot(&area) > least || !has_normal(site)
        };
        facet.sites.iter().all(agrees)
    }
}
