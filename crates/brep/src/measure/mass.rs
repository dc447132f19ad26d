//! Volume, area and centroid, by quadrature on the exact faces.
//!
//! A coarse tessellation divides each face's parameters into triangles, of which those on the boundary have the true
//! curve for a side. Each is integrated as fans of rays from an apex to a side, so no point lies outside the face. A
//! triangle at a pole is a trapezium in the parameters, and its rays are meridians.

use nalgebra::Vector2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use sweepkit_geometry::{Aabb, Curve, CurvePoint, GeometryError, Point, Surface, Uv, nearest_period};

use super::quadrature::{Moments, Rule, gauss};
use crate::feet::{nearest, parameter_step};
use crate::tessellate::in_order;
use crate::tessellation::{Caps, Survey};
use crate::{BrepError, Face, FaceId, FaceMesh, Node, Solid, Tessellation};

/// The error allowed in the integrals over one face, as a share of the solid's area.
const PRECISION: f64 = 1e-9;

/// How many of its chords the tessellation may lie from the solid on average, before the integrals are distrusted.
const SLACK: f64 = 3.0;

/// A triangle whose perimeter is under this share of the solid's size holds far less than the error that is allowed.
const SPECK: f64 = 2e-5;

/// A side leaps where its rate of change misses its course in the parameters by this share of the solid's size.
const LEAP: f64 = 1e-5;
/// A leap is taken in a straight line once it is known to lie within this share of the side.
const SHORTEST_SPAN: f64 = 0.01;

/// A side is measured along its chord if it turns from that by fewer radians than this.
const ASKEW: f64 = 1.0;

/// The bulk of a solid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MassProperties {
    /// In cubic millimetres.
    pub volume: f64,
    /// In square millimetres.
    pub area: f64,
    /// The centre of the volume.
    pub centroid: Point,
}

impl Solid {
    /// The volume, the area and the centroid of the exact solid.
    ///
    /// The relative error is estimated, not proved, to be about 1e-8, plus that of the solid's own accuracy.
    ///
    /// # Errors
    ///
    /// If the solid cannot be tessellated, or a surface cannot be evaluated within its face.
    pub fn mass_properties(&self) -> Result<MassProperties, BrepError> {
        let first = self.integrate(&[])?;
        // A procedural surface may be undefined in the slivers by which a coarse mesh overhangs its face.
        let has_failed =
            |face: &FaceId| first.faces[face.0].is_err() && matches!(self[*face].surface, Surface::Procedural(_));
        let delicate: Vec<FaceId> = (0..first.faces.len()).map(FaceId).filter(has_failed).collect();
        let Integrals { faces, center, size, rough: [volume, doubt] } =
            if delicate.is_empty() { first } else { self.integrate(&delicate)? };
        let sum = faces.into_iter().sum::<Result<Moments, _>>()?;
        if (sum[1] * size.powi(3) - volume).abs() > doubt {
            return Err(GeometryError::NoConvergence { what: "the volume", near: center }.into());
        }
        let centroid = center + sum.fixed_rows::<3>(2) * (size / sum[1]);
        Ok(MassProperties { volume: sum[1] * size.powi(3), area: sum[0] * size * size, centroid })
    }

    fn integrate(&self, delicate: &[FaceId]) -> Result<Integrals, BrepError> {
        let Survey { tessellation, caps, chord } = self.survey_within_faces(delicate)?;
        let extent = Aabb::of(&tessellation.points);
        let (center, size) = (extent.center(), extent.diagonal());
        let sides = boundary_sides(self, &tessellation);
        let triangles = || tessellation.faces.iter().flat_map(FaceMesh::corners);
        let corners = triangles().map(|corners| corners.map(|point| tessellation.points[point as usize]));
        let (area, volume) = corners.fold((0.0, 0.0), |(area, volume), [a, b, c]| {
            let normal = (b - a).cross(&(c - a)) / 2.0;
            (area + normal.norm(), volume + normal.dot(&(a - center)) / 3.0)
        });
        let rough = [volume, SLACK * (chord + self.accuracy()) * area];
        let tolerance = PRECISION * area / (size * size * (triangles().count() as f64).sqrt());
        let faces = self.faces().par_iter().zip(&tessellation.faces).zip(&caps).map(|((face, mesh), caps)| {
            let near_enough = 2.0 * self.accuracy() + 1e-6 * size;
            let knots = [0, 1].map(|axis| knots(&face.surface, axis));
            // Where edges are inexact, a procedural face may hold faint creases, which no rule integrates to the full.
            let is_rough = matches!(face.surface, Surface::Procedural(_)) && self.accuracy() > 1e-7 * size;
            let (tolerance, depths) = if is_rough { (30.0 * tolerance, [4, 2]) } else { (tolerance, [7, 5]) };
            let integrator =
                Integrator { face, caps, sides: &sides, knots, center, size, near_enough, tolerance, depths };
            let nodes =
                mesh.triangles.par_iter().with_min_len(16).map(|nodes| nodes.map(|node| mesh.nodes[node as usize]));
            let moments = |nodes: [Node; 3]| {
                integrator.bounded(nodes, nodes.map(|node| tessellation.points[node.point as usize]), chord)
            };
            Ok(in_order(nodes.map(moments))?.into_iter().sum::<Moments>())
        });
        Ok(Integrals { faces: faces.collect(), center, size, rough })
    }
}

/// The moments of each face, about `center` and in units of `size`.
struct Integrals {
    faces: Vec<Result<Moments, BrepError>>,
    center: Point,
    size: f64,
    /// The volume of the tessellation, and the most that the true one may differ from it.
    rough: [f64; 2],
}

/// The curve and its range between two points of the mesh, both ways round.
type Sides<'a> = FxHashMap<[u32; 2], (&'a Curve, [f64; 2])>;

fn boundary_sides<'a>(solid: &'a Solid, tessellation: &Tessellation) -> Sides<'a> {
    let mut sides = Sides::default();
    for (edge, points) in solid.edges().iter().zip(&tessellation.edges) {
        for (a, b) in points.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]) {
            sides.insert([a.0, b.0], (&edge.curve, [a.1, b.1]));
        }
    }
    sides
}

/// The rising values of a parameter at which a surface is not smooth, over three periods if it has any.
fn knots(surface: &Surface, axis: usize) -> Vec<f64> {
    let knots = match (surface, axis) {
        (Surface::Nurbs(nurbs), _) => nurbs.breaks()[axis].clone(),
        (Surface::Extrusion { profile: Curve::Nurbs(profile), .. }, 0)
        | (Surface::Revolution { profile: Curve::Nurbs(profile), .. }, 1) => profile.breaks(),
        (Surface::Offset { base, .. }, _) => return knots(base, axis),
        _ => return Vec::new(),
    };
    match surface.periods()[axis] {
        Some(period) => {
            [-period, 0.0, period].iter().flat_map(|shift| knots[1..].iter().map(move |x| x + shift)).collect()
        }
        None => knots[1..knots.len() - 1].to_vec(),
    }
}

/// Where the rays of a fan start.
#[derive(Clone, Copy)]
enum Apex {
    At(Uv),
    /// On the line of this pole, each on its own meridian.
    Pole(f64),
}

/// A side of a triangle, run from 0 to 1.
#[derive(Clone, Copy)]
struct TriangleSide<'a> {
    ends: [Uv; 2],
    curve: Option<(&'a Curve, [f64; 2])>,
}

/// A range of fractions of a side, and its ends in the parameters if it is to be taken straight.
type SideSpan = ([f64; 2], Option<[Uv; 2]>);

struct Integrator<'a> {
    face: &'a Face,
    caps: &'a Caps,
    sides: &'a Sides<'a>,
    knots: [Vec<f64>; 2],
    center: Point,
    size: f64,
    near_enough: f64,
    tolerance: f64,
    /// The most halvings along a side, and along a ray.
    depths: [usize; 2],
}

impl Integrator<'_> {
    /// The moments of a triangle, which must be in keeping with its `corners` in space and the mesh's `chord`.
    ///
    /// Points that coincide may lie far apart in the parameters, as the two poles of a horn torus do.
    fn bounded(&self, nodes: [Node; 3], [a, b, c]: [Point; 3], chord: f64) -> Result<Moments, BrepError> {
        let perimeter = (b - a).norm() + (c - b).norm() + (a - c).norm();
        if perimeter < SPECK * self.size {
            return Ok(Moments::zeros());
        }
        let moments = self.triangle(nodes)?;
        if moments[0].abs() * self.size * self.size > (perimeter + SLACK * chord).powi(2) {
            return Err(GeometryError::NoConvergence { what: "the volume", near: a }.into());
        }
        Ok(moments)
    }

    fn triangle(&self, nodes: [Node; 3]) -> Result<Moments, BrepError> {
        let y = self.caps.axis;
        let is_pole = |uv: Uv| self.caps.levels.contains(&Some(uv[y]));
        let sides = [0, 1, 2].map(|i| {
            let (from, to) = (nodes[i], nodes[(i + 1) % 3]);
            let mut ends = [from.uv, to.uv];
            if let Some(pole) = ends.iter().position(|&end| is_pole(end)) {
                ends[pole][1 - y] = ends[1 - pole][1 - y];
            }
            TriangleSide { ends, curve: self.sides.get(&[from.point, to.point]).copied() }
        });
        if let Some(pole) = nodes.iter().find(|node| is_pole(node.uv)) {
            let wide = sides.iter().filter(|side| side.curve.is_some() || side.ends[0][1 - y] != side.ends[1][1 - y]);
            return wide.map(|side| self.fan(Apex::Pole(pole.uv[y]), side)).sum();
        }
        let curved = || (0..3).filter(|&i| sides[i].curve.is_some());
        if curved().count() <= 1 {
            let base = curved().next().unwrap_or(0);
            return self.fan(Apex::At(nodes[(base + 2) % 3].uv), &sides[base]);
        }
        // The middle of the quadratic triangle through the middles of the sides.
        let mut middle = -(nodes[0].uv.coords + nodes[1].uv.coords + nodes[2].uv.coords) / 9.0;
        for side in &sides {
            middle += self.along(side, None, 0.5)?.0.coords * (4.0 / 9.0);
        }
        sides.iter().map(|side| self.fan(Apex::At(middle.into()), side)).sum()
    }

    fn fan(&self, apex: Apex, side: &TriangleSide) -> Result<Moments, BrepError> {
        let has_knots =
            self.knots.iter().any(|knots| !knots.is_empty()) || matches!(side.curve, Some((Curve::Nurbs(_), _)));
        let rule =
            Rule { tolerance: self.tolerance, smoothness: if has_knots { 1.5 } else { 2.0 }, depth: self.depths[0] };
        let chord = match side.curve {
            Some((curve @ Curve::Procedural(_), range)) => chord_to_follow(curve, range)?,
            _ => None,
        };
        let chord = chord.filter(|[from, to]| (to - from).norm() > self.near_enough);
        let ray = |fraction| {
            let (end, velocity) = self.along(side, chord, fraction)?;
            self.ray(apex, end, velocity)
        };
        if side.curve.is_some() && matches!(self.face.surface, Surface::Procedural(_)) {
            let mut moments = Moments::zeros();
            for (span, leap) in self.spans(side, chord)? {
                moments += match leap {
                    Some(ends) => self.fan(apex, &TriangleSide { ends, curve: None })?,
                    None => rule.integrate(span, &|_| 1.0, &ray)?,
                };
            }
            return Ok(moments);
        }
        let mut cuts = vec![0.0, 1.0];
        for (axis, knot, mut fraction) in self.crossings(side.ends) {
            // A curved side crosses the knot a little away from where its chord does.
            if side.curve.is_some() {
                let (uv, velocity) = self.along(side, chord, fraction)?;
                fraction += (knot - uv[axis]) / velocity[axis];
            }
            cuts.extend((0.0 < fraction && fraction < 1.0).then_some(fraction));
        }
        if let Some((curve @ (Curve::Nurbs(_) | Curve::Procedural(_)), [from, to])) = side.curve
            && chord.is_none()
        {
            let own = curve.breaks_in([from.min(to), from.max(to)]).into_iter().map(|s| (s - from) / (to - from));
            cuts.extend(own.filter(|fraction| (1e-6..1.0 - 1e-6).contains(fraction)));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).map(|cut| rule.integrate([cut[0], cut[1]], &|_| 1.0, &ray)).sum()
    }

    /// The spans of a curved side, each with its ends in the parameters if the side leaps from one to the other.
    ///
    /// Where an edge of a moving solid runs along itself, a short step in space is a long one in the parameters of its
    /// sweep. The side's rate of change does not show such a leap, and rays that followed it would leave out a wedge.
    fn spans(&self, side: &TriangleSide, chord: Option<[Point; 2]>) -> Result<Vec<SideSpan>, BrepError> {
        let (mut spans, mut pending) = (Vec::new(), vec![([0.0, 1.0], side.ends)]);
        while let Some(([from, to], ends)) = pending.pop() {
            let run = gauss([from, to], |fraction| Ok(self.along(side, chord, fraction)?.1))?;
            if (ends[0] + run - ends[1]).norm() < LEAP * self.size {
                spans.push(([from, to], None));
            } else if to - from < SHORTEST_SPAN {
                spans.push(([from, to], Some(ends)));
            } else {
                let middle = from.midpoint(to);
                let (uv, _) = self.along(side, chord, middle)?;
                pending.extend([([middle, to], [uv, ends[1]]), ([from, middle], [ends[0], uv])]);
            }
        }
        Ok(spans)
    }

    /// Where a straight line passes knots: the axis, the knot and the fraction of the way.
    fn crossings(&self, [from, to]: [Uv; 2]) -> impl Iterator<Item = (usize, f64, f64)> {
        self.knots.iter().enumerate().flat_map(move |(axis, knots)| {
            let [low, high] = [from[axis].min(to[axis]), from[axis].max(to[axis])];
            let passed = knots[knots.partition_point(|&x| x <= low)..].iter().take_while(move |&&x| x < high);
            let crossings = passed.map(move |&x| (axis, x, (x - from[axis]) / (to[axis] - from[axis])));
            crossings.filter(|crossing| (1e-6..1.0 - 1e-6).contains(&crossing.2))
        })
    }

    /// The parameters of a point of a side, and their rate of change. With a `chord`, `fraction` is measured along it.
    fn along(
        &self,
        side: &TriangleSide,
        chord: Option<[Point; 2]>,
        fraction: f64,
    ) -> Result<(Uv, Vector2<f64>), BrepError> {
        let step = side.ends[1] - side.ends[0];
        let guess = side.ends[0] + step * fraction;
        let Some((curve, [from, to])) = side.curve else { return Ok((guess, step)) };
        let (at, rate) = match chord {
            Some(chord) => abreast(curve, [from, to], chord, fraction)?,
            None => (curve.eval(from + fraction * (to - from))?, to - from),
        };
        let surface = &self.face.surface;
        let on_surface = |(uv, _): (Uv, f64)| Ok((uv, surface.eval(uv)?));
        let (mut uv, on) = match nearest(surface, at.point, Some(guess), self.near_enough).and_then(on_surface) {
            Err(_) if matches!(surface, Surface::Procedural(_)) => return Ok((guess, step)),
            found => found?,
        };
        for (axis, period) in surface.periods().into_iter().enumerate() {
            uv[axis] = period.map_or(uv[axis], |period| nearest_period(uv[axis], guess[axis], period));
        }

        Ok((uv, parameter_step(&on, &at.d1) * rate))
    }

    /// The moments that a ray sweeps out in unit time as its `end` moves.
    fn ray(&self, apex: Apex, end: Uv, velocity: Vector2<f64>) -> Result<Moments, BrepError> {
        let mut start = end;
        match apex {
            Apex::At(uv) => start = uv,
            Apex::Pole(level) => start[self.caps.axis] = level,
        }
        let step = end - start;
        let swept = step.perp(&velocity);
        let width = |t: f64| if let Apex::At(_) = apex { t } else { 1.0 };
        let mut cuts = vec![0.0, 1.0];
        cuts.extend(self.crossings([start, end]).map(|crossing| crossing.2));
        cuts.sort_by(f64::total_cmp);
        let rule = Rule { tolerance: self.tolerance, smoothness: 2.0, depth: self.depths[1] };
        // A procedural surface may end a hair inside its edge. The nearest point of the ray that it has stands in.
        let density = |t: f64| {
            let nearby = [1.0, 0.97, 0.85, 0.5].into_iter().map(|share| self.density(start + step * (t * share)));
            let mut nearby = nearby.take(if matches!(self.face.surface, Surface::Procedural(_)) { 4 } else { 1 });
            Ok(nearby.find(Result::is_ok).unwrap_or_else(|| self.density(start + step * t))? * swept)
        };
        cuts.windows(2).map(|cut| rule.integrate([cut[0], cut[1]], &width, &density)).sum()
    }

    /// The moments of the cone from the centre to a unit of the parameters, taken anticlockwise.
    fn density(&self, uv: Uv) -> Result<Moments, BrepError> {
        let at = self.face.surface.eval(uv)?;
        let (arm, area) = ((at.point - self.center) / self.size, at.du.cross(&at.dv) / (self.size * self.size));
        let volume = arm.dot(&area) / 3.0;
        let moment = arm * (0.75 * volume);
        let outward = if self.face.reversed { -at.normal } else { at.normal };
        Ok(Moments::new(area.dot(&outward), volume, moment.x, moment.y, moment.z))
    }
}

/// The ends of a part of a curve, unless that turns so far from the line between them that the line is no measure of it.
fn chord_to_follow(curve: &Curve, [from, to]: [f64; 2]) -> Result<Option<[Point; 2]>, BrepError> {
    let ends = [curve.point(from)?, curve.point(to)?];
    let way = (ends[1] - ends[0]) * (to - from);
    for s in curve.breaks_in([from.min(to), from.max(to)]) {
        if curve.eval(s)?.d1.angle(&way) > ASKEW {
            return Ok(None);
        }
    }
    Ok(Some(ends))
}

/// The point of a curve that is `fraction` of the way along its chord, and the rate of its parameter by that fraction.
///
/// A procedural curve is smoother than its own parameter, which would slow the quadrature.
fn abreast(
    curve: &Curve,
    [from, to]: [f64; 2],
    chord: [Point; 2],
    fraction: f64,
) -> Result<(CurvePoint, f64), BrepError> {
    let axis = (chord[1] - chord[0]) / (chord[1] - chord[0]).norm_squared();
    let (mut bracket, mut share) = ([0.0, 1.0], fraction);
    for _ in 0..60 {
        let at = curve.eval(from + share * (to - from))?;
        let (miss, slope) = ((at.point - chord[0]).dot(&axis) - fraction, at.d1.dot(&axis));
        bracket[usize::from(miss > 0.0)] = share;
        let newton = share - miss / (slope * (to - from));
        if miss.abs() < 1e-8 || bracket[1] - bracket[0] < 1e-9 {
            return Ok((at, if slope == 0.0 { 0.0 } else { 1.0 / slope }));
        }
        share = if bracket[0] < newton && newton < bracket[1] { newton } else { (bracket[0] + bracket[1]) / 2.0 };
    }
    Err(GeometryError::NoConvergence { what: "a point along an edge", near: chord[0] }.into())
}
