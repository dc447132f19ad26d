//! The path of a fixed point as the moving solid sees it.

use sweepkit_geometry::{Aabb, Point, Pose, Vector};
use sweepkit_trajectory::Twist;

use crate::body::Reading;

/// The solid's pose and twist at one time.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub time: f64,
    pub pose: Pose,
    pub twist: Twist,
}

/// The place and the velocity of the point in the solid's own coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub time: f64,
    pub point: Point,
    pub velocity: Vector,
}

impl Moment {
    pub fn new(frame: &Frame, fixed: Point) -> Self {
        let point = frame.pose.inverse_transform_point(&fixed);
        Self { time: frame.time, point, velocity: -frame.twist.velocity(point) }
    }

    pub fn sample(&self, reading: Reading) -> Sample {
        Sample { time: self.time, value: reading.distance, slope: reading.gradient.dot(&self.velocity) }
    }
}

/// A distance at one time, and its rate of change.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub time: f64,
    pub value: f64,
    pub slope: f64,
}

impl Sample {
    /// Where the tangent here meets the tangent at `other`, kept between the two: the time and the value.
    pub fn tangents_meet(&self, other: &Sample) -> (f64, f64) {
        let duration = other.time - self.time;
        let share = (other.value - self.value - other.slope * duration) / ((self.slope - other.slope) * duration);
        let elapsed = duration * if share > 0.0 { share.min(1.0) } else { 0.0 };
        (self.time + elapsed, self.value + self.slope * elapsed)
    }
}

/// The track during a span of time, or during a part of one.
pub(crate) struct Stretch {
    /// The start, the middle and the end.
    pub moments: [Moment; 3],
    /// No less than the way from the middle to either end.
    pub reach: f64,
    /// No less than the distance of the track from its chord.
    pub sag: f64,
    pub bounds: Aabb,
    /// Whether the velocity changes so little that the track is much like a straight line.
    pub is_steady: bool,
}

impl Stretch {
    pub fn new(moments: [Moment; 3]) -> Self {
        let (points, velocities) = (moments.map(|moment| moment.point), moments.map(|moment| moment.velocity));
        let duration = moments[2].time - moments[0].time;
        let speed = velocities.iter().map(Vector::norm).fold(0.0, f64::max);
        let change = (velocities[0] - velocities[1]).norm().max((velocities[2] - velocities[1]).norm());
        let sag = sag(points, velocities, duration);
        let reach = (1.05 * speed + 0.25 * change) * duration / 2.0;
        Self { moments, reach, sag, bounds: Aabb::of(points).grown(sag), is_steady: change <= 0.4 * speed }
    }

    /// The track of a point that is fixed in the world.
    pub fn of(frames: &[Frame; 3], fixed: Point) -> Self {
        Self::new(frames.each_ref().map(|frame| Moment::new(frame, fixed)))
    }

    /// The track through the world of a point that is fixed in the solid.
    pub fn carried(frames: &[Frame; 3], point: Point) -> Self {
        Self::new(frames.each_ref().map(|Frame { time, pose, twist }| Moment {
            time: *time,
            point: pose * point,
            velocity: pose * twist.velocity(point),
        }))
    }

    pub fn chord(&self) -> [Point; 2] {
        [self.moments[0].point, self.moments[2].point]
    }

    /// Whether the track may come within `distance` of a box.
    #[inline(always)]
    pub fn nears(&self, bounds: &Aabb, distance: f64) -> bool {
        let gaps = (bounds.min - self.bounds.max).sup(&(self.bounds.min - bounds.max)).sup(&Vector::zeros());
        gaps.norm_squared() <= distance * distance && self.chord_nears(bounds, distance + self.sag)
    }

    /// Whether no plane along both the chord and an axis keeps the chord farther than `distance` from a box.
    fn chord_nears(&self, bounds: &Aabb, distance: f64) -> bool {
        let [from, to] = self.chord();
        let (along, half) = (to - from, (bounds.max - bounds.min) / 2.0);
        let across = along.cross(&(bounds.center() - from));
        [[0, 1, 2], [1, 2, 0], [2, 0, 1]].into_iter().all(|[axis, a, b]| {
            let gap = across[axis].abs() - half[a] * along[b].abs() - half[b] * along[a].abs();
            gap <= 0.0 || gap * gap <= distance * distance * (along[a] * along[a] + along[b] * along[b])
        })
    }
}

/// The most that a path strays from its chord in a span of time, given its points and velocities at the start, the
/// middle and the end. This is exact for a parabola, times a margin.
fn sag(points: [Point; 3], velocities: [Vector; 3], duration: f64) -> f64 {
    let chord = points[2] - points[0];
    let by_velocity = velocities.iter().map(|velocity| (velocity * duration - chord).norm()).fold(0.0, f64::max) / 4.0;
    1.5 * by_velocity.max((points[0] + chord / 2.0 - points[1]).norm())
}
