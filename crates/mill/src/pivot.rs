//! Level arcs that are no wider than their flat cutter, as round a corner or at the bottom of a bore.
//!
//! On the inner side all sheets of such an arc pass through its centre, where each would cross every other. So it is
//! swept as a few poses of the cutter, which take all near the centre, and a narrow cutter along the outer wall.

use std::f64::consts::{FRAC_PI_2, TAU};

use sweepkit_geometry::{Point, Pose, Vector};
use sweepkit_nc::{Move, Way};

use crate::Cutter;
use crate::meridian::{Flank, Level, Meridian};
use crate::shares::PATH;

/// The radius of the narrow cutter as a share of the whole. It reaches what poses a quarter turn apart leave.
const NARROW: f64 = 0.35;
/// The most by which an arc may be wider than its cutter, as a share of that, for the narrow one still to reach.
const WIDER: f64 = 0.05;
/// The fewest radians between poses. An arc that is so much wider than its cutter as to need more is swept as it is.
const LEAST_STEP: f64 = 0.15;
/// Directions that differ by fewer radians than this are one, and so are heights within this share of the tolerance.
const NOISE: f64 = 1e-6;

/// The narrow cutter that goes with one, if that is a plain cylinder.
pub(crate) fn narrow(cutter: &Cutter) -> Option<Cutter> {
    let &[_, Flank { from, to, center: None }, _] = &cutter.meridian.0[..] else { return None };
    let wall = Flank::line(Level::new(NARROW * from.x, from.y), Level::new(NARROW * to.x, to.y));
    let is_plain = cutter.meridian.0[0].to.y == cutter.meridian.heights()[0] && to.y == cutter.length();
    (is_plain && (to.x - from.x).abs() <= NOISE * NOISE * to.x)
        .then(|| Cutter { meridian: Meridian::through([wall], 0.0), holder: Vec::new() })
}

/// What takes the place of a tight arc.
pub(crate) struct Pivot {
    /// Poses of the whole cutter, from the start to the end.
    pub poses: Vec<Pose>,
    /// The move of the narrow one.
    pub outer: Move,
}

impl Pivot {
    /// For a move of a plain cylinder with this radius, if it is such an arc.
    pub fn of(one: &Move, radius: f64, tolerance: f64) -> Option<Self> {
        let Way::Arc { to, center, axis, radians } = one.way else { return None };
        let from = Point::from(one.start.translation.vector);
        let is_level = axis.cross(&(one.start * Vector::z())).norm() <= NOISE * NOISE
            && (to - from).dot(&axis).abs() <= NOISE * tolerance;
        let [first, last] = [from, to].map(|end| (end - center).norm());
        // Poses leave a corner where the arc leaves a fillet of this radius. A spiral is no nearer to its poses.
        let (fillet, room) = ((first.max(last) - radius).max(0.0), PATH * tolerance);
        (fillet <= WIDER * radius).then_some(())?;
        let mut step = (2.0 * (fillet / (fillet + room / (1.0 + WIDER))).acos()).min(FRAC_PI_2);
        if first.max(last) > radius - (first - last).abs() {
            step = step.min(room * radians / (first - last).abs());
        }
        (is_level && step >= LEAST_STEP && (2.0 * LEAST_STEP..2.0 * TAU).contains(&radians) && first.min(last) > room)
            .then_some(())?;
        let count = (radians / step).ceil();
        let out = |end: Point| end + (end - center).normalize() * (1.0 - NARROW) * radius;
        let start = Pose::from_parts(out(from).into(), one.start.rotation);
        Some(Self {
            poses: (0..=count as usize).map(|index| one.pose(index as f64 / count)).collect(),
            outer: Move { start, way: Way::Arc { to: out(to), center, axis, radians }, ..*one },
        })
    }
}
