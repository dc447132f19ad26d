//! The point of a sheet that divides a side of a facet.

use nalgebra::Vector2;
use sweepkit_brep::Edge;
use sweepkit_funnel::{Coordinate, Exact, Rail, Sheet, Site};
use sweepkit_geometry::{Curve, Point, Vector};

use crate::chord::LAPSE_WEIGHT;
use crate::refine::Found;
use crate::scaffold::{Facet, Grain, Scaffold, Side, blend, on_side};

/// A sheet is narrow for a side whose lapse is this many times its radius.
const NARROW: f64 = 4.0;
/// A point lies past an end of an edge if it does so by more than this share of the edge's parameters.
const PAST_END: f64 = 1e-6;
/// A face may slide where θ, times the solid's size, is under this.
pub(crate) const LEVEL: f64 = 1e-3;
/// The most that the normal swings out and back along a side.
const SWING: f64 = 0.3;
/// A point is at an end of a side if its span from that is under this share of the side's.
const AT_END: f64 = 0.01;
/// The most that the span from a point to an end may be, as a multiple of the side's.
const FARTHEST: f64 = 4.0;
/// A point halves a side if both parts have less than this share of its span.
const SHORTER: f64 = 0.5;
/// The weights with which a point returns to its sheet at a fixed progress.
const HOLD_TIME: [f64; 2] = [0.0, 1e3];
/// The stiffness with which a point only returns to its sheet.
const STIFF: f64 = 1.0;

impl Scaffold {
    /// A point of the envelope that divides a side into two shorter ones.
    pub(crate) fn halfway(&self, facet: &Facet, side: usize) -> Option<(Point, Site)> {
        let weights = on_side(side, 0.5);
        let (chord_middle, seed) = (self.point_in(facet, weights), blend(&facet.sites, weights));
        let carried =
            || self.funnel.passes()[facet.sheet.pass()].state(seed.progress).pose * self.body_middle(facet, side);
        let middle = if self.is_narrow(facet, side) { carried() } else { chord_middle };
        let ends = [side, (side + 1) % 3].map(|corner| (self.triangle(facet)[corner], &facet.sites[corner]));
        let whole = self.span(facet, side);
        let within = |share: f64| move |found: &(Point, Site)| self.halves(facet, side, found).max() < share * whole;
        let explicit = matches!(facet.sheet, Sheet::EdgeSweep { .. });
        let in_face = match facet.sides[side] {
            Side::Rail(rail) => matches!(self.rails[rail as usize], Rail::Level { .. }),
            _ => true,
        };
        if self.grain == Grain::Long
            && in_face
            && ends.iter().all(|end| end.1.theta.abs() < LEVEL)
            && let Some(jet) = self.funnel.slide(facet.sheet, middle, &seed)
        {
            return Some((jet.point, jet.site));
        }
        if let Side::Rail(rail) = facet.sides[side] {
            let on_rail = |middle: Point, seed: Site| {
                let found = self.funnel.rail_point(&self.rails[rail as usize], middle, &seed).ok()?;
                let own = || self.funnel.jet(facet.sheet, found.0, &Site { progress: found.1.progress, ..seed }).ok();
                let site = if seed.normal == Vector::zeros() { seed } else { own().map_or(seed, |jet| jet.site) };
                Some((found.0, site))
            };
            let halving = |middle: Point, seed: Site| {
                let is_near = |found: &(Point, Site)| (found.0 - middle).norm_squared() < 0.25 * whole;
                on_rail(middle, seed)
                    .filter(|found| is_near(found) && (explicit && self.grain == Grain::Even || within(0.9)(found)))
            };
            let found = halving(middle, seed)
                .or_else(|| self.in_funnel(facet, side).and_then(|(point, site)| halving(point, site)));
            if found.is_some() {
                return found;
            } else if self.grain == Grain::Even {
                return on_rail(middle, seed).filter(|found| self.divides(facet, side, found));
            }
            // The rail is a band beside a face that slides, and has branches near a cusp. A point of the face's own
            // sheet could lie past the face there, and one of the edge is at least a point of the solid.
            if let Rail::OnEdge { edge, pass, .. } = self.rails[rail as usize] {
                let curve = &self.funnel.solid()[edge].curve;
                let body = curve.point(curve.project(self.body_middle(facet, side), None).ok()?).ok()?;
                let point = self.funnel.passes()[pass].state(seed.progress).pose * body;
                return Some((point, self.funnel.jet(facet.sheet, point, &seed).map_or(seed, |jet| jet.site)));
            }
        }
        // The foot moves the point least, but near a cusp it may lie on the branch of just one end.
        let visible = ends[0].1.theta.min(ends[1].1.theta) > 0.0;
        let foot = visible.then(|| self.funnel.foot(facet.sheet, middle, &seed).ok()).flatten();
        let weights = [self.turn_weight_squared(facet.sheet).sqrt(), LAPSE_WEIGHT];
        let settled =
            || self.funnel.resemble(facet.sheet, middle, &seed, weights).ok().map(|jet| (jet.point, jet.site));
        let timely = |found: &(Point, Site)| {
            let lapse = (ends[0].1.progress - ends[1].1.progress).abs();
            (found.1.progress - seed.progress).abs() <= 0.15 * (lapse + (ends[0].0 - ends[1].0).norm())
        };
        if explicit {
            let even = || self.funnel.jet(facet.sheet, middle, &seed).ok().map(|jet| (jet.point, jet.site));
            let found = foot.filter(within(0.45)).filter(timely).or_else(even)?;
            return self.back_on_edge(facet, side, &found.1).or(Some(found));
        }
        let joins = |found: &(Point, Site)| {
            self.may_divide(facet, side, found.0, &found.1)
                && ends.iter().all(|end| self.may_join(facet.sheet, end.1, &found.1))
        };
        let found = foot.filter(within(0.45)).filter(joins).or_else(|| settled().filter(within(0.9)).filter(joins));
        found.or_else(|| self.in_funnel(facet, side))
    }

    /// The middle of a side on the moving solid, unless the point that was `found` on its contact sheet halves it.
    ///
    /// Beside a saddle of `f` a side may join two branches of the funnel. Any point of the funnel then leaves it as
    /// long as it was, and halving would heap up facets without end. The solid all but slides between the branches, so
    /// it stands in for the sheet there.
    pub(crate) fn bridge(&self, facet: &Facet, side: usize, found: Option<Found>) -> Option<Found> {
        let shortens =
            |(point, _, site): Found| self.halves(facet, side, &(point, site)).max() < SHORTER * self.span(facet, side);
        (matches!(facet.sheet, Sheet::Contact { .. }) && !found.is_some_and(shortens)).then_some(())?;
        let seed = blend(&facet.sites, on_side(side, 0.5));
        let middle = self.funnel.passes()[facet.sheet.pass()].state(seed.progress).pose * self.body_middle(facet, side);
        self.funnel.jet(facet.sheet, middle, &seed).ok().map(|jet| (jet.point, facet.sheet, jet.site))
    }

    /// Whether a point of a contact sheet lies on the part of it that a side spans. Solvers may also end where only the
    /// face's surface or the motion goes on, or on another branch. Along a long side no distance in the world shows
    /// that.
    fn may_divide(&self, facet: &Facet, side: usize, point: Point, site: &Site) -> bool {
        let Sheet::Contact { face, pass } = facet.sheet else { return true };
        let (pass, weld) = (&self.funnel.passes()[pass], self.funnel.scales().weld());
        let [from, to] = [side, (side + 1) % 3].map(|corner| facet.sites[corner].normal);
        (-weld..pass.length() + weld).contains(&site.progress)
            && (site.normal - from.lerp(&to, 0.5)).norm() < (to - from).norm() + SWING
            && self
                .bounds
                .as_ref()
                .is_none_or(|bounds| bounds.holds(face, pass.state(site.progress).pose.inverse_transform_point(&point)))
    }

    /// The spans of the two sides into which a point divides one.
    fn halves(&self, facet: &Facet, side: usize, (point, site): &(Point, Site)) -> Vector2<f64> {
        let half = |corner: usize| {
            self.span_between(
                facet.sheet,
                (self.points[facet.corners[corner] as usize], &facet.sites[corner]),
                (*point, site),
            )
        };
        Vector2::new(half(side), half((side + 1) % 3))
    }

    /// Whether the sheet is a tube, a rim or a ribbon so narrow that the middle of a side says nothing of the place on
    /// it.
    pub(crate) fn is_narrow(&self, facet: &Facet, side: usize) -> bool {
        let [from, to] = [side, (side + 1) % 3].map(|corner| &facet.sites[corner]);
        let radius = match facet.sheet {
            Sheet::Contact { .. } => self.funnel.scales().size / from.theta.abs().min(to.theta.abs()),
            Sheet::EdgeSweep { edge, .. } => match &self.funnel.solid()[edge] {
                Edge { curve: Curve::Circle { radius, .. }, .. } => *radius,
                Edge { ends: [start, end], .. } if start == end => f64::INFINITY,
                Edge { ends: [start, end], .. } => {
                    (self.funnel.solid()[*end].point - self.funnel.solid()[*start].point).norm()
                }
            },
            Sheet::Posed { .. } => f64::INFINITY,
        };
        (from.progress - to.progress).abs() > NARROW * radius
    }

    /// The middle of the two points of the solid that make the ends of a side.
    fn body_middle(&self, facet: &Facet, side: usize) -> Point {
        let [from, to] = [side, (side + 1) % 3].map(|corner| {
            let pose = self.funnel.passes()[facet.sheet.pass()].state(facet.sites[corner].progress).pose;
            pose.inverse_transform_point(&self.points[facet.corners[corner] as usize])
        });
        from.lerp(&to, 0.5)
    }

    /// A point that divides a side in the funnel: halfway on the solid, or halfway in the motion's turning. Where the
    /// motion swerves, the curve of contact crosses the solid in no time, and the world is no guide.
    fn in_funnel(&self, facet: &Facet, side: usize) -> Option<(Point, Site)> {
        let (pass, body) = (&self.funnel.passes()[facet.sheet.pass()], self.body_middle(facet, side));
        let (ends, seed) =
            ([side, (side + 1) % 3].map(|corner| &facet.sites[corner]), blend(&facet.sites, on_side(side, 0.5)));
        let [first, last] = ends.map(|site| pass.turning(site.progress));
        let by_turning = ((first - last).abs() > 1e-6).then(|| pass.progress_at(first.midpoint(last)));
        let at = |progress: f64| {
            self.funnel.settle(facet.sheet, pass.state(progress).pose * body, &Site { progress, ..seed }, STIFF).ok()
        };
        let held = self.funnel.resemble(facet.sheet, pass.state(seed.progress).pose * body, &seed, HOLD_TIME).ok();
        let found = [self.funnel.graze(facet.sheet, body, ends), at(seed.progress), by_turning.and_then(at), held];
        let divides =
            |found: &(Point, Site)| self.divides(facet, side, found) && self.may_divide(facet, side, found.0, &found.1);
        let found = found.into_iter().flatten().map(|jet| (jet.point, jet.site)).filter(divides);
        let unevenness = |found: &(Point, Site)| {
            let halves = self.halves(facet, side, found);
            halves.max().powi(2) / halves.min()
        };
        found.min_by(|a, b| unevenness(a).total_cmp(&unevenness(b)))
    }

    /// Whether a point lies between the ends of a side in time, and at neither. Where contact turns back, the true
    /// middle is farther from both than they are from each other.
    fn divides(&self, facet: &Facet, side: usize, found: &(Point, Site)) -> bool {
        let (halves, whole) = (self.halves(facet, side, found), self.span(facet, side));
        let [from, to] = [side, (side + 1) % 3].map(|corner| facet.sites[corner].progress);
        (found.1.progress - from.midpoint(to)).abs() <= (from - to).abs() / 2.0 + self.funnel.scales().resolution
            && halves.min() > AT_END * whole
            && halves.max() < FARTHEST * whole
    }

    /// The middle of a side in the two parameters of an edge's sweep, if the site that was `found` for it lies past an
    /// end of the edge. A long chord leaves a narrow sweep that bends within itself, and the curve goes on there.
    fn back_on_edge(&self, facet: &Facet, side: usize, found: &Site) -> Option<(Point, Site)> {
        let Sheet::EdgeSweep { edge, .. } = facet.sheet else { return None };
        let Edge { curve, range: [low, high], .. } = &self.funnel.solid()[edge];
        let margin = PAST_END * (high - low);
        (curve.period().is_none() && !(low - margin..high + margin).contains(&found.uv.x)).then_some(())?;
        self.in_parameters(facet, side)
    }

    /// The middle of a side in the two parameters of an edge's sweep.
    pub(crate) fn in_parameters(&self, facet: &Facet, side: usize) -> Option<(Point, Site)> {
        let Sheet::EdgeSweep { edge, .. } = facet.sheet else { return None };
        let along = Coordinate::Along { period: self.funnel.solid()[edge].curve.period() };
        let [from, to] = [side, (side + 1) % 3].map(|corner| &facet.sites[corner]);
        let targets = [
            (along, from.uv.x + along.difference(to.uv.x, from.uv.x) / 2.0),
            (Coordinate::Progress, from.progress.midpoint(to.progress)),
        ];
        let jet = self.funnel.locate(facet.sheet, self.triangle(facet)[side], from, targets, Exact::Point).ok()?;
        Some((jet.point, jet.site))
    }
}
