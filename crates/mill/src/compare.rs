//! The cut part against the design.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sweepkit_arrange::Locator;
use sweepkit_geometry::{Point, Vector, distance_to_triangle};

use crate::polygon::{Corners, below, halves};
use crate::{Machined, Maker, Workpiece};

/// The greatest depth is found to within this share of the tolerance.
const PRECISION: f64 = 0.3;
/// A depth counts from this many tolerances, which is more than the two meshes may differ where the solids do not.
const LEAST: f64 = 1.25;

/// Where the part is not as designed. Depths of about the mesh's tolerance or less do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The cut surface that lies deepest in the design.
    pub gouge: Option<Gouge>,
    /// The surface that lies furthest outside it.
    pub excess: Option<Excess>,
}

/// A place where a cutter has gone into the design.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Gouge {
    /// How far it is below the design's surface, in millimetres.
    pub depth: f64,
    /// The place.
    pub point: Point,
    /// The first line of the program that cuts there.
    pub line: u32,
    /// The number of the tool.
    pub tool: u32,
}

/// A place where material is left.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Excess {
    /// How far it is from the design, in millimetres.
    pub depth: f64,
    /// The place.
    pub point: Point,
}

/// A point of the part, with the design's nearest triangle and its signed distance.
#[derive(Clone, Copy)]
struct Gauged {
    point: Point,
    nearest: usize,
    distance: f64,
}

impl Machined {
    /// For each point of the mesh, its distance from the design, which is negative inside that.
    pub fn distances(&self, design: &Workpiece) -> Vec<f32> {
        self.mesh.points.par_iter().map(|&point| design.signed_distance(point) as f32).collect()
    }

    /// The deepest gouge and the thickest excess.
    pub fn compare(&self, design: &Workpiece) -> Comparison {
        let gauged: Vec<Gauged> = self.mesh.points.par_iter().map(|&point| gauge(&design.locator, point)).collect();
        let furthest = |sign: f64| {
            let marks =
                self.mesh.triangles.par_iter().filter(|mark| sign > 0.0 || matches!(mark.maker, Maker::Move(_)));
            let triangles = marks.map(|mark| (mark.corners.map(|at| gauged[at as usize]), mark.maker));
            let corners = triangles.clone().flat_map_iter(|(corners, _)| corners.map(|at| sign * at.distance));
            let precision = PRECISION * self.tolerance;
            let floor = corners.reduce(|| LEAST * self.tolerance, f64::max);
            let search = |(corners, maker): ([Gauged; 3], Maker)| {
                let mut climb = Climb { design: &design.locator, sign, precision, floor, best: None };
                corners.into_iter().for_each(|corner| climb.offer(corner));
                climb.within(&corners.map(|at| at.point));
                Some((climb.floor, climb.best?, maker))
            };
            triangles.filter_map(search).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let gouge = furthest(-1.0).and_then(|(depth, point, maker)| {
            let Maker::Move(maker) = maker else { return None };
            let one = &self.moves()[self.first_to_cut(point).unwrap_or(maker) as usize];
            Some(Gouge { depth, point, line: one.line, tool: one.tool })
        });
        Comparison { gouge, excess: furthest(1.0).map(|(depth, point, _)| Excess { depth, point }) }
    }

    /// The first move that comes as near to a point as any does.
    fn first_to_cut(&self, point: Point) -> Option<u32> {
        let nearest = self.truth.nearest(point, u32::MAX, [f64::NEG_INFINITY, 2.0 * self.tolerance])?;
        let reach = nearest.distance + PRECISION * PRECISION * self.tolerance;
        // Each step halves the moves that may be the first.
        let (mut none_before, mut first) = (0, nearest.maker);
        while none_before < first {
            let before = (none_before + first).div_ceil(2);
            match self.truth.nearest(point, before, [reach; 2]) {
                Some(earlier) => first = earlier.maker,
                None => none_before = before,
            }
        }
        Some(first)
    }
}

fn gauge(design: &Locator, point: Point) -> Gauged {
    let (nearest, distance) = design.nearest(point);
    Gauged { point, nearest, distance }
}

/// A search for the point whose distance from the design, times a sign, is greatest and at least `floor`.
struct Climb<'a> {
    design: &'a Locator,
    sign: f64,
    precision: f64,
    floor: f64,
    best: Option<Point>,
}

impl Climb<'_> {
    fn offer(&mut self, at: Gauged) {
        if self.sign * at.distance >= self.floor {
            (self.floor, self.best) = (self.sign * at.distance, Some(at.point));
        }
    }

    /// Searches a convex polygon.
    fn within(&mut self, corners: &[Point]) {
        let sum: Vector = corners.iter().map(|corner| corner.coords).sum();
        let middle = gauge(self.design, Point::from(sum / corners.len() as f64));
        self.offer(middle);
        let (goal, nearest) = (self.floor + self.precision, self.design.triangles()[middle.nearest]);
        let reach = corners.iter().map(|corner| (corner - middle.point).norm()).fold(0.0, f64::max);
        // The distance to one triangle is convex, so it is greatest at a corner.
        let stays_near = |part: &[Point]| part.iter().all(|&corner| distance_to_triangle(corner, nearest) <= goal);
        if self.sign * middle.distance + reach <= goal
            || stays_near(corners)
            || self.sign * middle.distance < 0.0 && !self.design.may_meet(corners)
        {
            return;
        }
        // Where the part lies on the design, it is taken away triangle by triangle.
        let (over, beside) = parted(corners, nearest, self.precision);
        let is_done = over.len() > 2 && stays_near(&over);
        let parts =
            if is_done && is_over(middle.point, nearest, self.precision) { beside } else { halves(corners).into() };
        parts.iter().filter(|part| part.len() > 2).for_each(|part| self.within(part));
    }
}

/// How far a point is outside each side of a triangle, as seen along its normal, less a margin.
fn beyond(point: &Point, [a, b, c]: [Point; 3], margin: f64) -> [f64; 3] {
    let normal = (b - a).cross(&(c - a));
    [(a, b), (b, c), (c, a)].map(|(from, to)| (to - from).cross(&normal).normalize().dot(&(point - from)) - margin)
}

fn is_over(point: Point, triangle: [Point; 3], margin: f64) -> bool {
    beyond(&point, triangle, margin / 4.0).iter().all(|&gap| gap < 0.0)
}

/// The part of a polygon that is over a triangle with half a margin, and the rest.
fn parted(corners: &[Point], triangle: [Point; 3], margin: f64) -> (Corners, Vec<Corners>) {
    let (mut over, mut beside) = (Corners::from_slice(corners), Vec::new());
    for side in 0..3 {
        let gap = |point: &Point| beyond(point, triangle, margin / 2.0)[side];
        beside.push(below(&over, |point| -gap(point)));
        over = below(&over, gap);
    }
    (over, beside)
}
