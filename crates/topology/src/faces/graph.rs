//! A face of the envelope as a height above a plane.
//!
//! This chart needs nothing of the sheet but its normal, so it also serves at the point of a swallowtail, where the
//! sheet ends in cusps a hair beyond the face. Where the solver has several answers there, or none, the
//! query decides.

use std::sync::Arc;

use nalgebra::Matrix3;
use rayon::prelude::*;
use smallvec::SmallVec;
use sweepkit_funnel::{Cause, Coordinate, Exact, Sheet, SheetJet, Site, SweepError};
use sweepkit_geometry::{
    Aabb, Bvh, GeometryError, Local, Point, ProceduralSurface, SurfacePoint, Uv, Vector, nearest_on_triangle,
};
use sweepkit_scaffold::is_sheared;

use crate::faces::seeds::Seeds;
use crate::faces::triangles::Triangles;
use crate::regions::Regions;
use crate::shell::ROUGHNESS;

/// How far beyond the facets, as a share of the solid's size, their planes may stand in for the sheet.
const OVERHANG: f64 = 3e-3;
/// The most progress, as a share of the solid's size, between the two sides of a crease inside a face.
const NEAR_IN_TIME: f64 = 0.2;
const MOST_STEPS: usize = 20;
/// The search for a foot may have to halve its way onto a crease.
const MOST_FOOT_STEPS: usize = 60;
/// As a share of the solid's size.
const LAST_STEP: f64 = 1e-7;

type Branch = (Point, Sheet, Site);

#[derive(Debug)]
pub(crate) struct Graph {
    seeds: Arc<Seeds>,
    /// The directions of the two parameters, at right angles.
    axes: [Vector; 2],
    /// The seeds' triangles in the plane.
    flat: Triangles,
    /// For each of them, whether the face may have two branches nearby.
    forks: Vec<bool>,
}

impl Graph {
    /// Facets that the region took over from others seed it too, as it may lie on another branch there.
    pub fn new(regions: &Regions, region: usize, axes: [Vector; 2]) -> Self {
        let facets = regions.members[region].iter().map(|&index| regions.facet(index));
        let seeds = Arc::new(Seeds::new(&regions.shell, &facets.collect::<Vec<_>>()));
        let place = |point: Point| Point::new(point.coords.dot(&axes[0]), point.coords.dot(&axes[1]), 0.0);
        let flat = Triangles::new(seeds.world.corners.iter().map(|corners| corners.map(place)).collect());
        // Time jumps across a crease, and θ falls to zero where one is born.
        let size = seeds.funnel.scales().size;
        let jumps = |side: u32| {
            regions.facet(side / 3).corner_seed(side as usize % 3).1.theta < 0.05 || regions.time_jumps(side, 1e-3)
        };
        let facets = regions.members[region].par_iter().zip(&flat.corners).with_min_len(256);
        let rough = facets.filter(|(facet, _)| (3 * *facet..3 * *facet + 3).any(jumps));
        let rough = Bvh::new(&rough.map(|(_, corners)| Aabb::of(corners).grown(5e-3 * size)).collect::<Vec<_>>());
        let forks = flat.corners.iter().map(|corners| rough.find(&Aabb::of(corners), |_| true).is_some()).collect();

        Self { seeds, axes, flat, forks }
    }

    fn up(&self) -> Vector {
        self.axes[0].cross(&self.axes[1])
    }

    fn at(&self, point: Point, normal: Vector) -> SurfacePoint {
        let up = self.up();
        let [du, dv] = self.axes.map(|axis| axis - up * (normal.dot(&axis) / normal.dot(&up)));
        SurfacePoint { point, du, dv, normal }
    }

    fn shadow(&self, point: Point) -> Uv {
        Uv::from(self.axes.map(|axis| point.coords.dot(&axis)))
    }

    fn point(&self, uv: Uv) -> Result<Branch, SweepError> {
        self.solve(uv, false)
    }

    /// The point over `uv`. One that looks right is taken without asking the query, unless it is `in_doubt`.
    fn solve(&self, uv: Uv, in_doubt: bool) -> Result<Branch, SweepError> {
        let (funnel, up) = (&self.seeds.funnel, self.up());
        let (index, weights) = self.flat.under(uv);
        let ((sheet, seed), start) = (self.seeds.seed(index, weights), self.seeds.world.at(index, weights));
        let shift = uv - self.shadow(start);
        let aside = self.axes[0] * shift.x + self.axes[1] * shift.y;
        let rough = start + aside - up * (aside.dot(&seed.normal) / up.dot(&seed.normal).max(0.1));
        let (sag, scales) = (self.seeds.sags[index], funnel.scales());
        let error = |found: &Branch| (found.0 - rough).dot(&seed.normal).abs();
        let slack = 2.5 * sag + scales.resolution + 2.0 * funnel.solid().accuracy() + 0.05 * shift.norm();
        let in_time = |found: &Branch| {
            let margin = 1e-3 * scales.size;
            (-margin..funnel.passes()[found.1.pass()].length() + margin).contains(&found.2.progress)
        };
        // Where time does not run evenly across a facet, a swallowtail may lie within it.
        let times = Vector::from(self.seeds.sites[index].1.map(|site| site.progress));
        let lapse = 0.2 * (times.max() - times.min()) + 3.0 * shift.norm() + 1e-3 * scales.size;
        let is_timely = |found: &Branch| (found.2.progress - seed.progress).abs() < lapse;
        let bulge = if self.forks[index] { 0.0 } else { self.seeds.bulge(index, weights) };
        let raised = rough + up * (bulge / up.dot(&seed.normal).max(0.1));
        let mut branches = SmallVec::<[Branch; 3]>::from_iter(self.pierce(sheet, seed, raised));
        if self.forks[index] {
            for (sheet, seed) in self.extremes(Point::new(uv.x, uv.y, 0.0), index) {
                let is_new = |new: &Branch| branches.iter().all(|old| (old.0 - new.0).norm() > scales.weld());
                branches.extend(self.pierce(sheet, seed, rough).filter(is_new));
            }
        }
        let is_near = |found: &Branch| error(found) < ROUGHNESS * scales.size + shift.norm();
        branches.retain(|found| is_near(found));
        // Where θ is low a crease may be near, and beyond the facets nothing tells of it.
        let is_charted = seed.theta > 0.5 || shift.norm() < 10.0 * scales.resolution;
        if let [only] = branches[..]
            && is_charted
            && !in_doubt
            && error(&only) < slack
            && in_time(&only)
            && is_timely(&only)
            && only.2.theta > 0.75 * seed.theta
        {
            return Ok(only);
        }
        if branches.iter().all(|found| error(found) >= slack) {
            // Normals tell nothing of the sag along a fold.
            let is_foretold = |found: &Branch| error(found) < slack || is_sheared(sheet, &found.2) && is_near(found);
            branches.extend(self.past_cusp((rough, sheet, seed), uv).filter(is_foretold));
        }
        let facets = (shift.norm() < OVERHANG * scales.size).then_some((rough, sheet, seed));
        self.judge(&branches, facets, 2.0 * slack + 0.25 * ROUGHNESS * scales.size, in_doubt)
            .ok_or_else(|| self.failure("a point of a face", (rough, sheet, seed)))
    }

    fn failure(&self, what: &'static str, (point, sheet, site): Branch) -> SweepError {
        let time = self.seeds.funnel.passes()[sheet.pass()].time(site.progress);
        SweepError::from(Cause::NoConvergence(what)).near(point).at(time)
    }

    /// The parameters of the foot of a point that is close to the face.
    fn nearest(&self, point: Point) -> Result<Uv, SweepError> {
        let (scales, mut uv) = (self.seeds.funnel.scales(), self.shadow(point));
        let (mut here, mut stride) = (self.point(uv)?, f64::INFINITY);
        for _ in 0..MOST_FOOT_STEPS {
            let (offset, normal) = (point - here.0, here.2.normal);
            let step = self.shadow(point - normal * offset.dot(&normal)) - uv;
            if step.norm() < scales.coincidence {
                return Ok(uv + step);
            } else if stride < scales.weld() {
                // No step leads nearer, as on a crease inside the face.
                return Ok(uv);
            }
            let step = step.cap_magnitude(stride);
            let next = self.point(uv + step)?;
            let gain = offset.norm() - (point - next.0).norm();
            if gain > -scales.solver {
                (uv, here) = (uv + step, next);
            }
            // A step that passes the foot has met a bend, which the next must not jump again.
            let ahead = self.shadow(point - next.2.normal * (point - next.0).dot(&next.2.normal)) - self.shadow(next.0);
            if gain <= -scales.solver || ahead.dot(&step) < -0.5 * step.norm_squared() {
                stride = 0.5 * step.norm();
            }
        }
        Err(self.failure("the nearest point of a face", here))
    }

    /// The branch that lies on the volume's boundary, or else the point of that boundary within `reach` of the facets.
    ///
    /// A crease too faint to be an edge is left inside the face, and the facets know only roughly where it runs.
    fn judge(&self, branches: &[Branch], facets: Option<Branch>, reach: f64, in_doubt: bool) -> Option<Branch> {
        let funnel = &self.seeds.funnel;
        let (scales, mut nearest) = (funnel.scales(), None::<(f64, Branch)>);
        for &found in branches {
            let (depth, time) = self.seeds.query.signed_distance(found.0).ok()?;
            let window = [-NEAR_IN_TIME, NEAR_IN_TIME]
                .map(|share| funnel.passes()[found.1.pass()].time(found.2.progress + share * scales.size));
            // A far part of the sweep covers the sheet only beyond an edge, where the face must carry on smoothly.
            let is_beyond = !in_doubt && depth < 0.0 && !(window[0]..=window[1]).contains(&time);
            let distance = if is_beyond { depth.abs().min(0.9 * scales.resolution) } else { depth.abs() };
            if distance < scales.coincidence + 2.0 * funnel.solid().accuracy() {
                return Some(found);
            }
            nearest = nearest.filter(|nearest| nearest.0 <= distance).or(Some((distance, found)));
        }
        let within = |most: f64| nearest.filter(|nearest| nearest.0 < most).map(|nearest| nearest.1);
        // By a sharp edge the upright line may miss the boundary, and the face goes on a little beyond that edge.
        within(scales.resolution).or_else(|| self.on_boundary(facets?, reach)).or_else(|| within(0.5 * scales.gap))
    }

    /// Where the upright line through a point of the facets meets the volume's boundary, within `reach`.
    fn on_boundary(&self, (rough, sheet, seed): Branch, reach: f64) -> Option<Branch> {
        let (scales, up, mut point) = (self.seeds.funnel.scales(), self.up(), rough);
        for _ in 0..MOST_STEPS {
            let (distance, _) =
                self.seeds.query.signed_distance(point).ok().filter(|_| (point - rough).norm() < reach)?;
            if distance.abs() < scales.weld() {
                return Some((point, sheet, seed));
            }
            point -= up * (distance / up.dot(&seed.normal).max(0.3));
        }
        None
    }

    /// The point over `uv` where the sheet is inside out, or just past a cusp, where its tangent plane carries it on.
    fn past_cusp(&self, (rough, sheet, seed): Branch, uv: Uv) -> Option<Branch> {
        let (funnel, up) = (&self.seeds.funnel, self.up());
        let targets = [0, 1].map(|axis| (Coordinate::World(self.axes[axis]), uv[axis]));
        let found = funnel.locate(sheet, rough, &seed, targets, Exact::Point);
        if let Some(jet) = found.ok().filter(|jet| jet.site.normal.dot(&up) > 0.0) {
            return Some((jet.point, sheet, jet.site));
        }
        let SheetJet { point, mut site, .. } = funnel.settle(sheet, rough, &seed, 1e-4).ok()?;
        // The sweep of an edge also ends where it folds back. Its normal vanishes there, and is reversed beyond.
        if is_sheared(sheet, &site) && site.normal.dot(&seed.normal) < 0.9 {
            site.normal = seed.normal;
        }
        let (offset, normal) = (rough - point, site.normal);
        (normal.dot(&up) > 0.1 && offset.norm() < OVERHANG * funnel.scales().size)
            .then(|| (rough - up * (offset.dot(&normal) / up.dot(&normal)), sheet, site))
    }

    /// The earliest and the latest seed of the facets around a place on or by one facet.
    fn extremes(&self, place: Point, index: usize) -> [(Sheet, Site); 2] {
        let (size, (sheet, sites)) = (self.seeds.funnel.scales().size, self.seeds.sites[index]);
        let radius = (0.1 * self.seeds.sags[index] * size).sqrt().clamp(1e-3 * size, 5e-3 * size);
        let mut extremes = [(sheet, sites[0]); 2];
        self.flat.tree().overlapping(&Aabb::of([place]).grown(radius), |other| {
            let weights = nearest_on_triangle(place, self.flat.corners[other]);
            let (own, site) = self.seeds.seed(other, weights);
            if own == sheet && (self.flat.at(other, weights) - place).norm() < radius {
                let corners = if other == index { &sites[..] } else { &[] };
                for &site in corners.iter().chain([&site]) {
                    extremes[0].1 = if site.progress < extremes[0].1.progress { site } else { extremes[0].1 };
                    extremes[1].1 = if site.progress > extremes[1].1.progress { site } else { extremes[1].1 };
                }
            }
        });
        extremes
    }

    /// Where the upright line through `point` meets the visible branch of a sheet.
    fn pierce(&self, sheet: Sheet, mut seed: Site, mut point: Point) -> Option<Branch> {
        let (funnel, up) = (&self.seeds.funnel, self.up());
        for _ in 0..MOST_STEPS {
            let foot;
            (foot, seed) = funnel.foot(sheet, point, &seed).ok().filter(|found| found.1.normal.dot(&up) > 0.0)?;
            let height = (point - foot).dot(&seed.normal);
            // The error of a step is about its square times the curvature, so the last needs no trial.
            let is_last = (point - foot).cross(&seed.normal).norm() < 2.0 * funnel.scales().solver
                && height.abs() < LAST_STEP * funnel.scales().size * up.dot(&seed.normal);
            point -= up * (height / up.dot(&seed.normal));
            if is_last {
                return Some((point, sheet, seed));
            }
        }
        None
    }
}

impl ProceduralSurface for Graph {
    fn eval(&self, uv: Uv) -> Result<SurfacePoint, GeometryError> {
        let (point, _, site) = self.point(uv)?;
        Ok(self.at(point, site.normal))
    }

    fn eval_in_doubt(&self, uv: Uv) -> Result<SurfacePoint, GeometryError> {
        let (point, _, site) = self.solve(uv, true)?;
        Ok(self.at(point, site.normal))
    }

    fn eval_shape(&self, uv: Uv) -> Result<(SurfacePoint, Option<Matrix3<f64>>), GeometryError> {
        let (point, sheet, site) = self.point(uv)?;
        Ok((self.at(point, site.normal), self.seeds.funnel.jet(sheet, point, &site).ok().map(|jet| jet.shape())))
    }

    fn height(&self, point: Point, uv: Uv, precision: f64) -> Option<(f64, Vector)> {
        let (index, weights) = self.flat.under(uv);
        (!self.forks[index]).then(|| self.seeds.height(index, weights, point, precision))?
    }

    fn local(&self, uv: Uv) -> Result<Local, GeometryError> {
        let (point, sheet, site) = self.point(uv)?;
        Ok(Local { point, normal: site.normal, shape: self.seeds.funnel.jet(sheet, point, &site)?.shape() })
    }

    fn project(&self, point: Point, _hint: Option<Uv>) -> Result<Uv, GeometryError> {
        let (scales, (index, weights)) = (self.seeds.funnel.scales(), self.seeds.world.nearest(point));
        if (self.seeds.world.at(index, weights) - point).norm() > ROUGHNESS * scales.size {
            return Ok(self.shadow(self.seeds.foot(point)?.1.point));
        }
        Ok(self.nearest(point)?)
    }

    fn place(&self, point: Point, _hint: Option<Uv>) -> Result<Uv, GeometryError> {
        Ok(self.shadow(point))
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        self.flat.bounds()
    }
}
