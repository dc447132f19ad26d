//! Choosing the frame of an analytic surface so that its seam and poles keep clear of a patch.

use std::f64::consts::{PI, TAU};

use super::linear::Singular;
use crate::{Point, Pose, Surface, Vector, frame_from_axes};

/// The same surface with its seam in the widest gap between `points` and, on a sphere, its poles far from them.
pub(super) fn suit_frame(mut surface: Surface, points: &[Point]) -> Surface {
    if let Surface::Sphere { frame, .. } = &mut surface {
        let center = Point::from(frame.translation.vector);
        let directions: Vec<Vector> = points.iter().map(|p| (p - center).normalize()).collect();
        *frame = frame_from_axes(
            center,
            clearest_axis(&directions, &Singular::of(directions.iter().copied()).vectors()),
            Vector::x(),
        );
    }
    if let Surface::Sphere { frame, .. }
    | Surface::Cylinder { frame, .. }
    | Surface::Cone { frame, .. }
    | Surface::Torus { frame, .. } = &mut surface
    {
        let angle = |p: &Point| {
            let q = frame.inverse_transform_point(p);
            (q.coords.xy().norm() > 1e-9 * q.z.abs()).then(|| q.y.atan2(q.x))
        };
        *frame *= Pose::rotation(Vector::z() * widest_gap(points.iter().filter_map(angle).collect()));
    }
    surface
}

/// The middle of the widest gap between angles from -π to π.
fn widest_gap(mut angles: Vec<f64>) -> f64 {
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(0.0, |gap| (gap[0] + gap[1]) / 2.0)
}

/// The axis, of `candidates` and an even spread of others, whose ends are farthest from the unit vectors `directions`.
pub fn clearest_axis(directions: &[Vector], candidates: &[Vector]) -> Vector {
    const SPREAD: u32 = 96;
    let spiral = (0..SPREAD).map(|i| {
        let (z, turn) = ((f64::from(i) + 0.5) / f64::from(SPREAD), f64::from(i) * PI * (3.0 - 5.0_f64.sqrt()));
        Vector::new(turn.cos() * (1.0 - z * z).sqrt(), turn.sin() * (1.0 - z * z).sqrt(), z)
    });
    let nearness = |axis: Vector| (directions.iter().map(|d| d.dot(&axis).abs()).fold(0.0, f64::max), axis);
    let rated = candidates.iter().copied().chain(spiral).map(nearness);
    rated.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vector::z(), |best| best.1)
}
