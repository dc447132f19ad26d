//! Curves in space for a body to follow.

mod curves;
mod joining;
mod rational;
mod segment;

use std::f64::consts::{FRAC_PI_2, TAU};

pub(crate) use segment::{PathSegment, integral};

use crate::error::{MAX_COORDINATE, direction, invalid, position};
use crate::spline::{Quintic, Stride, quintic_slopes};
use crate::{Jet, MotionError, Rotation, Vector};

/// The most segments in a path.
const MAX_SEGMENTS: usize = 100_000;

/// A connected curve in space, for [`Motion::follow`](crate::Motion::follow).
///
/// Start one with any constructor, and extend it with lines and arcs:
///
/// ```
/// use sweepkit_trajectory::{Motion, Orientation, Path, Trajectory};
///
/// let hook = Path::starting_at([0.0, 0.0, 0.0])?.line_to([40.0, 0.0, 0.0])?.tangent_arc_to([40.0, 20.0, 0.0])?;
/// let motion = Motion::new().follow(&hook, Orientation::Along)?;
/// assert!((motion.pose(1.0).rotation.angle().to_degrees() - 180.0).abs() < 1e-6);
/// # Ok::<(), sweepkit_trajectory::MotionError>(())
/// ```
///
/// Every method that builds a path refuses coordinates that are not finite or pass 10⁹, and more than 100,000
/// segments. A point that repeats the one before it is skipped.
#[derive(Clone, Debug)]
pub struct Path {
    start: Vector,
    end: Vector,
    pub(crate) segments: Vec<PathSegment>,
}

impl Path {
    /// A path that has no length yet.
    pub fn starting_at(point: [f64; 3]) -> Result<Self, MotionError> {
        Ok(Self::at(position("the start", point)?))
    }

    /// Straight lines through `points`.
    pub fn polyline(points: &[[f64; 3]]) -> Result<Self, MotionError> {
        Self::filleted_polyline(points, 0.0, false)
    }

    /// Straight lines through `points`, and back to the first if `closed`, with every corner rounded to `radius`.
    /// A closed path starts where its first straight line does.
    ///
    /// # Errors
    /// If there are not two distinct points, or a line is too short for the arcs at its ends.
    pub fn filleted_polyline(points: &[[f64; 3]], radius: f64, closed: bool) -> Result<Self, MotionError> {
        if !(0.0..=MAX_COORDINATE).contains(&radius) {
            return invalid(format!("the fillet is {radius}; it must be a radius of zero or more"));
        }
        let points = distinct(points, closed)?;
        let lines = points.len() - 1;
        let heading = |line: usize| (points[line % lines + 1] - points[line % lines]).normalize();
        // How far before and after a point its arc meets the lines.
        let setback = |point: usize| {
            if radius == 0.0 || (!closed && point.is_multiple_of(lines)) {
                return 0.0;
            }
            let (before, after) = (heading(point + lines - 1), heading(point));
            let tangent = (after - before).norm() / (after + before).norm();
            if tangent < 1e-9 { 0.0 } else { radius * tangent }
        };
        let mut path = Self::at(points[0] + heading(0) * setback(0));
        for line in 0..lines {
            let (from, to, last) = (points[line], points[line + 1], setback(line + 1));
            if setback(line) + last > (to - from).norm() * (1.0 + 1e-12) {
                let (from, to) = (from.as_slice(), to.as_slice());
                return invalid(format!(
                    "a fillet of {radius} does not fit on the line from {from:?} to {to:?}; use a smaller one"
                ));
            }
            path = path.line(to - heading(line) * last)?;
            if last > 0.0 {
                path = path.arc_leaving(heading(line), to + heading(line + 1) * last)?;
            }
        }
        Ok(path)
    }

    /// A smooth curve through `points`, and smoothly back to the first if `closed`. It is the quintic spline with
    /// the least squared third derivative over knots spaced as the points are.
    ///
    /// # Errors
    /// If there are not two distinct points, or three for a closed curve.
    pub fn spline(points: &[[f64; 3]], closed: bool) -> Result<Self, MotionError> {
        let points = distinct(points, closed)?;
        if closed && points.len() < 4 {
            return invalid("a closed spline needs at least three distinct points");
        }
        let changes = points.windows(2).map(|pair| pair[1] - pair[0]);
        let spans: Vec<Stride> = changes.map(|change| Stride { width: change.norm(), change }).collect();
        let slopes = quintic_slopes(&spans, closed);
        let knot = |i: usize| Jet::new(points[i], slopes[i][0], slopes[i][1]);
        spans.iter().enumerate().try_fold(Self::at(points[0]), |path, (i, span)| {
            path.with(PathSegment::Polynomial(Quintic::hermite(knot(i), knot(i + 1), span.width)), points[i + 1])
        })
    }

    /// Adds a straight line.
    pub fn line_to(self, end: [f64; 3]) -> Result<Self, MotionError> {
        self.line(position("the end of a line", end)?)
    }

    /// Adds the circular arc that passes `through` a point on its way to `end`.
    ///
    /// # Errors
    /// If the three points lie on one line.
    pub fn arc_to(self, through: [f64; 3], end: [f64; 3]) -> Result<Self, MotionError> {
        let end = position("the end of an arc", end)?;
        let (a, b) = (position("a point of an arc", through)? - self.end, end - self.end);
        if a.cross(&b).norm() <= 1e-9 * a.norm() * b.norm() {
            return invalid("the three points of an arc lie on one line; use a line, or a turn for a whole circle");
        }
        // Inversion about the start takes the circle to a line that is parallel to its tangent there.
        self.arc_leaving((a / a.norm_squared() - b / b.norm_squared()).normalize(), end)
    }

    /// Adds the circular arc to `end` that leaves in the direction in which the path has arrived.
    ///
    /// # Errors
    /// If nothing comes before the arc, or `end` lies straight behind.
    pub fn tangent_arc_to(self, end: [f64; 3]) -> Result<Self, MotionError> {
        let Some(heading) = self.segments.last().map(|last| last.direction(1.0)) else {
            return invalid("a path cannot start with a tangent arc; give a point that the arc passes through");
        };
        self.arc_leaving(heading, position("the end of an arc", end)?)
    }

    /// Adds a right-handed turn about the line through `center` along `axis` that also advances by `rise` along the
    /// axis: an arc, a whole circle or a helix. Negative `degrees` turn the other way.
    ///
    /// # Errors
    /// If the axis is zero or the path ends on it.
    pub fn turn(self, axis: [f64; 3], center: [f64; 3], degrees: f64, rise: f64) -> Result<Self, MotionError> {
        let (axis, center) = (direction("the axis", axis)?, position("the center", center)?);
        if degrees == 0.0 || !degrees.is_finite() || !(0.0..=MAX_COORDINATE).contains(&rise.abs()) {
            return invalid("the angle of a turn must be finite and not zero, and its rise finite");
        }
        let center = center + axis * axis.dot(&(self.end - center));
        if same_point(center, self.end) {
            return invalid("a turn starts on its own axis; it needs a radius");
        }
        self.wind(axis, center, degrees.to_radians(), rise)
    }

    /// A helix about the line through `center` along `axis` that advances by `pitch` along the axis in each of its
    /// `turns`. It is right-handed if both are positive. It starts level with the center, on the side of +x (of +y
    /// if the axis is along x).
    ///
    /// # Errors
    /// If the axis is zero, the radius is not positive, or there are no turns.
    pub fn helix(axis: [f64; 3], center: [f64; 3], radius: f64, pitch: f64, turns: f64) -> Result<Self, MotionError> {
        if !(f64::MIN_POSITIVE..=MAX_COORDINATE).contains(&radius) {
            return invalid(format!("the radius of a helix is {radius}; it must be positive"));
        }
        let unit = direction("the axis", axis)?;
        let side = (Vector::x() - unit * unit.x).try_normalize(1e-6).unwrap_or_else(|| Vector::y() - unit * unit.y);
        Self::at(position("the center", center)? + side * radius).turn(axis, center, 360.0 * turns, pitch * turns.abs())
    }

    /// Adds a straight line back to the start, unless the path ends there.
    pub fn close(self) -> Result<Self, MotionError> {
        let start = self.start;
        self.line(start)
    }

    /// Whether the path ends where it starts.
    pub fn is_closed(&self) -> bool {
        same_point(self.start, self.end)
    }

    /// The unit tangent at the start, if the path has any length.
    pub fn start_direction(&self) -> Option<[f64; 3]> {
        self.segments.first().map(|first| first.direction(0.0).into())
    }

    fn at(start: Vector) -> Self {
        Self { start, end: start, segments: Vec::new() }
    }

    fn with(mut self, segment: PathSegment, end: Vector) -> Result<Self, MotionError> {
        if self.segments.len() == MAX_SEGMENTS {
            return too_long();
        }
        self.segments.push(segment);
        self.end = end;
        Ok(self)
    }

    fn line(self, end: Vector) -> Result<Self, MotionError> {
        let start = self.end;
        if same_point(start, end) { Ok(self) } else { self.with(PathSegment::Line { start, end }, end) }
    }

    fn arc_leaving(self, heading: Vector, end: Vector) -> Result<Self, MotionError> {
        let chord = end - self.end;
        let (ahead, normal) = (heading.dot(&chord), heading.cross(&chord));
        let aside = normal.norm();
        if aside <= 1e-9 * chord.norm() {
            return if ahead >= 0.0 { self.line(end) } else { invalid("an arc cannot end straight behind its start") };
        }
        let axis = normal / aside;
        let center = self.end + axis.cross(&heading) * (chord.norm_squared() / (2.0 * aside));
        let angle = 2.0 * aside.atan2(ahead);
        Ok(Self { end, ..self.wind(axis, center, angle, 0.0)? })
    }

    /// Adds a helix in segments of at most a quarter turn, whose joints tell a sampler how fast it winds.
    fn wind(mut self, axis: Vector, center: Vector, angle: f64, rise: f64) -> Result<Self, MotionError> {
        let count = (angle.abs() / FRAC_PI_2 - 1e-9).ceil().max(1.0);
        if count > MAX_SEGMENTS as f64 {
            return too_long();
        }
        let (angle, rise, out) = (angle / count, axis * (rise / count), self.end - center);
        for i in (0..count as u32).map(f64::from) {
            let x = Rotation::from_scaled_axis(axis * (angle * i % TAU)) * out;
            let segment = PathSegment::Helix { center: center + rise * i, x, y: axis.cross(&x), angle, rise };
            let end = segment.point(1.0);
            self = self.with(segment, end)?;
        }
        Ok(self)
    }
}

fn too_long<T>() -> Result<T, MotionError> {
    invalid(format!("the path has more than the limit of {MAX_SEGMENTS} segments; sweep it in parts"))
}

/// Whether two points differ only by rounding.
pub(crate) fn same_point(a: Vector, b: Vector) -> bool {
    (a - b).amax() <= 1e-12 * a.amax().max(1.0)
}

/// The points without repeats, and if `closed` with the first again at the end.
fn distinct(points: &[[f64; 3]], closed: bool) -> Result<Vec<Vector>, MotionError> {
    if points.len() > MAX_SEGMENTS + 1 {
        return too_long();
    }
    let again = points.first().filter(|_| closed);
    let mut points = points.iter().chain(again).map(|&p| position("a point", p)).collect::<Result<Vec<_>, _>>()?;
    points.dedup_by(|a, b| same_point(*a, *b));
    if points.len() < 2 { invalid("a path needs at least two distinct points") } else { Ok(points) }
}
