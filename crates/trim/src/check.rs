//! Holds a mesh against the definition of the swept volume, both ways.
//!
//! Points of the mesh must lie on the true boundary, with the right sides before and behind them. And the truth must
//! lie in the mesh: points of the moving solid are inside it, and places that the solid never reaches are outside.
//! Only the solid, the motion and the triangles are used, and nothing of sheets or of their arrangement.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_funnel::{Cause, Focus, Funnel, SweepError};
use sweepkit_geometry::{Aabb, Point, Vector};
use sweepkit_query::PointQuery;

use crate::Label;

/// How many triangles are tried by their number and by their area, and how many places of the bounding box.
const SAMPLES: usize = 64;
/// The most doubtful points that are tried. They are first thinned to one in each cell of `CELL` tolerances.
const MOST_DOUBTS: usize = 2000;
const CELL: f64 = 20.0;
/// How many points of the moving solid are tried at each time, and at least in all.
const POSED_EACH: usize = 4;
const POSED_IN_ALL: usize = 2000;
/// The precision of distances, as a share of the tolerance.
pub(crate) const PRECISION: f64 = 0.03;
/// How far before and behind a triangle its sides are tried, in tolerances.
const BESIDE: f64 = 2.5;

/// A point is in a pit if the mean of the normals round it is shorter than this.
const PIT: f64 = 0.4;
/// It is on a spike instead if that mean clearly points away from its triangles.
const NOISE: f64 = 0.05;
/// A point is in a crack if the mesh holds all but one of so many places a tolerance away.
const AROUND: usize = 8;
/// The most plugs that are added at a time.
const MOST_PLUGS: usize = 6;

/// A place at which a mesh is wrong.
pub(crate) struct Fault {
    pub error: SweepError,
    /// How far around it the mesh may be wrong too.
    pub reach: f64,
    /// How deep within the volume it lies, if it is a point of the mesh.
    depth: Option<f64>,
    is_in_crack: bool,
}

/// Times at which the solid holds the deepest faults. Finer facets mend a dent more cheaply than plugs do, so only cracks
/// count until the mesh `is_finest`.
pub(crate) fn times_to_plug(faults: &[Fault], is_finest: bool) -> Vec<f64> {
    let chosen = faults.iter().filter(|fault| is_finest || fault.is_in_crack);
    let mut sunken =
        Vec::from_iter(chosen.filter_map(|fault| Some((fault.depth?, fault.error.point?, fault.error.time?))));
    sunken.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut times = Vec::new();
    while let Some((depth, deepest, time)) = sunken.pop().filter(|_| times.len() < MOST_PLUGS) {
        sunken.retain(|other| (other.1 - deepest).norm() > depth && other.2 != time);
        times.push(time);
    }
    times
}

struct Checker<'a> {
    mesh: &'a Polyhedron<Label>,
    locator: Locator,
    query: &'a PointQuery,
    focus: &'a Focus,
    tolerance: f64,
}

/// The places at which `mesh` is found to lie more than `tolerance` from the truth, beyond the solid's own gaps. Only
/// places in focus are tried.
pub(crate) fn faults(mesh: &Polyhedron<Label>, funnel: &Funnel, query: &PointQuery, tolerance: f64) -> Vec<Fault> {
    let (locator, focus) = (Locator::of(mesh), funnel.focus());
    let checker = Checker { mesh, locator, query, focus, tolerance: tolerance + 2.0 * funnel.solid().accuracy() };
    let bounds = Aabb::of(&mesh.points).common(&focus.world);
    let place = |index| bounds.min + (bounds.max - bounds.min).component_mul(&spread(index));
    let spread_out = spread_out(mesh, focus);
    let on_boundary = (spread_out.par_iter().map(|&index| (index, middle(mesh, index))).chain(checker.doubts()))
        .chain(checker.pits())
        .filter_map(|(index, point)| checker.on_boundary(index, point));
    let beside = spread_out.par_iter().step_by(2).flat_map_iter(|&index| beside(mesh, index, checker.tolerance));
    let sides = beside.chain((0..SAMPLES).into_par_iter().map(place)).filter(|&point| focus.holds(point));
    let sides = sides.filter_map(|point| checker.on_its_side(point));
    let posed = posed_points(funnel).into_par_iter().filter(|&(point, _)| focus.holds(point));
    let posed = posed.filter_map(|(point, time)| checker.holds(point, time));
    on_boundary.chain(sides).chain(posed).collect()
}

pub(crate) fn middle(mesh: &Polyhedron<Label>, index: u32) -> Point {
    let [a, b, c] = mesh.triangle(index);
    a + ((b - a) + (c - a)) / 3.0
}

/// Triangles in focus that are spread evenly by their number and by their area.
pub(crate) fn spread_out(mesh: &Polyhedron<Label>, focus: &Focus) -> Vec<u32> {
    let add = |sum: &mut f64, index: u32| {
        *sum += mesh.area_vector(index).norm();
        Some((index, *sum))
    };
    let all = (0..mesh.triangles.len() as u32).filter(|&index| focus.holds(middle(mesh, index)));
    let sums: Vec<(u32, f64)> = all.scan(0.0, add).collect();
    let Some(&(_, area)) = sums.last() else { return Vec::new() };
    let by_number = (0..SAMPLES).map(|index| (spread(index).x * sums.len() as f64) as usize);
    let by_area = (0..SAMPLES).map(|index| sums.partition_point(|&(_, sum)| sum < spread(index).y * area));
    by_number.chain(by_area).map(|rank| sums[rank].0).collect()
}

/// Points a little before and behind a triangle.
pub(crate) fn beside(mesh: &Polyhedron<Label>, index: u32, tolerance: f64) -> [Point; 2] {
    let normal = mesh.area_vector(index).try_normalize(0.0).unwrap_or_default();
    [BESIDE, -BESIDE].map(|steps| middle(mesh, index) + normal * (steps * tolerance))
}

/// One of a sequence of points that fill the unit cube evenly.
fn spread(index: usize) -> Vector {
    Vector::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902).map(|step| (0.5 + step * index as f64).fract())
}

/// Points of the solid's boundary at the corners and knots of its motion, which bound all its details, and between.
fn posed_points(funnel: &Funnel) -> Vec<(Point, f64)> {
    let (motion, Ok((sketch, _))) = (funnel.motion(), funnel.solid().sketch()) else { return Vec::new() };
    let mut times = [motion.corners(), motion.knots(), vec![0.0, 1.0]].concat();
    times.sort_by(f64::total_cmp);
    let each = POSED_EACH.max(POSED_IN_ALL / times.len());
    let place = |index: usize| {
        let (shares, from) = (spread(index), index / each);
        // Half are at the ends, where the solid shows most.
        let share = if index.is_multiple_of(2) { shares.x } else { shares.x.round() };
        let time = times[from] + (times[from + 1] - times[from]) * share;
        (motion.pose(time) * sketch.points[(shares.y * sketch.points.len() as f64) as usize], time)
    };
    (0..each * (times.len() - 1)).map(place).collect()
}

impl Checker<'_> {
    /// Points of the triangles that show although they should be hidden, or that are rougher than was asked: the
    /// middles of the largest, and the corners that have only such triangles round them.
    fn doubts(&self) -> Vec<(u32, Point)> {
        let (labels, mut is_sound) = (&self.mesh.triangles, vec![false; self.mesh.points.len()]);
        labels
            .iter()
            .filter(|label| !label.is_doubtful)
            .flat_map(|label| label.corners)
            .for_each(|corner| is_sound[corner as usize] = true);
        let mut doubts = Vec::from_iter((0..labels.len() as u32).filter(|&index| labels[index as usize].is_doubtful));
        doubts.sort_by_cached_key(|&index| std::cmp::Reverse(self.mesh.area_vector(index).norm().to_bits()));
        let points = |index: u32| {
            let corners = labels[index as usize].corners.into_iter().filter(|&corner| !is_sound[corner as usize]);
            corners
                .map(|corner| self.mesh.points[corner as usize])
                .chain([middle(self.mesh, index)])
                .map(move |point| (index, point))
        };
        let mut cells = FxHashSet::default();
        let is_first =
            |(_, point): &(u32, Point)| cells.insert(point.map(|x| (x / (CELL * self.tolerance)).floor() as i64));
        doubts
            .into_iter()
            .flat_map(points)
            .filter(|&(_, point)| self.focus.holds(point))
            .filter(is_first)
            .take(MOST_DOUBTS)
            .collect()
    }

    /// The points at the bottom of pits and slits, each with one of its triangles. A crack ends in those.
    fn pits(&self) -> Vec<(u32, Point)> {
        #[derive(Clone, Default)]
        struct Fan {
            triangle: u32,
            angle: f64,
            normal: Vector,
            /// The directions in which its triangles leave the point.
            heading: Vector,
        }
        let mut fans = vec![Fan::default(); self.mesh.points.len()];
        for (triangle, label) in (0..).zip(&self.mesh.triangles) {
            let (points, normal) = (self.mesh.triangle(triangle), self.mesh.area_vector(triangle));
            let sides = [0, 1, 2].map(|at| (points[(at + 1) % 3] - points[at]).try_normalize(0.0).unwrap_or_default());
            for (corner, point) in label.corners.into_iter().enumerate() {
                let (fan, [leaving, arriving]) = (&mut fans[point as usize], [sides[corner], sides[(corner + 2) % 3]]);
                // This rises with the angle, and is about as large.
                let angle = (leaving + arriving).norm();
                (fan.triangle, fan.angle) = (triangle, fan.angle + angle);
                fan.normal += normal.try_normalize(0.0).unwrap_or_default() * angle;
                fan.heading += (leaving - arriving) * angle;
            }
        }
        let is_pit = |fan: &Fan| {
            fan.normal.norm() < PIT * fan.angle && fan.normal.dot(&fan.heading) > -NOISE * fan.angle.powi(2)
        };
        let pits = fans.iter().zip(&self.mesh.points).filter(|&(fan, &point)| is_pit(fan) && self.focus.holds(point));
        let pits = Vec::from_iter(pits.map(|(fan, &point)| (fan.triangle, point)));
        pits.iter().copied().step_by(pits.len() / MOST_DOUBTS + 1).collect()
    }

    fn fault(&self, what: String, point: Point, time: Option<f64>, reach: f64) -> Fault {
        let error = SweepError::from(Cause::Rejected(what)).near(point);
        Fault {
            error: time.into_iter().fold(error, SweepError::at),
            reach: reach + CELL * self.tolerance,
            depth: None,
            is_in_crack: false,
        }
    }

    /// A point of a triangle must lie on the boundary.
    fn on_boundary(&self, index: u32, point: Point) -> Option<Fault> {
        let precision = PRECISION * self.tolerance;
        let rough = self.query.rough_distance(point, precision);
        (!rough.is_ok_and(|rough| (precision - self.tolerance..=self.tolerance).contains(&rough))).then_some(())?;
        let reach = Aabb::of(self.mesh.triangle(index)).diagonal() / 2.0;
        match self.query.signed_distance(point) {
            Ok((distance, _)) if distance.abs() <= self.tolerance => None,
            Ok((distance, time)) => {
                let side = if distance < 0.0 { "inside" } else { "outside" };
                let what = format!("a point of its mesh lies {:.1e} mm {side} the swept volume", distance.abs());
                let near = |index| point + (spread(index + 1) - Vector::repeat(0.5)).normalize() * self.tolerance;
                Some(Fault {
                    depth: (distance < 0.0).then_some(-distance),
                    is_in_crack: (0..AROUND).filter(|&index| self.locator.winding(near(index)) <= 0).count() <= 1,
                    ..self.fault(what, point, Some(time), reach)
                })
            }
            Err(error) => Some(self.fault(error.to_string(), point, None, reach)),
        }
    }

    /// A point must be on the same side of the mesh as of the boundary, unless it is near either.
    fn on_its_side(&self, point: Point) -> Option<Fault> {
        let is_inside = self.locator.winding(point) > 0;
        let time = match self.query.depth_exceeds(point, if is_inside { -self.tolerance } else { self.tolerance }) {
            Ok(time) => time,
            Err(error) => return Some(self.fault(error.to_string(), point, None, 0.0)),
        };
        let what = if is_inside {
            "its mesh holds a place that the solid misses"
        } else {
            "its mesh misses a place that the solid holds"
        };
        (time.is_some() != is_inside && !self.locator.is_near(point, self.tolerance))
            .then(|| self.fault(what.into(), point, time, 0.0))
    }

    /// A point of the moving solid must be in the mesh.
    fn holds(&self, point: Point, time: f64) -> Option<Fault> {
        (self.locator.winding(point) <= 0 && !self.locator.is_near(point, self.tolerance))
            .then(|| self.fault("its mesh misses a point of the moving solid".into(), point, Some(time), 0.0))
    }
}
