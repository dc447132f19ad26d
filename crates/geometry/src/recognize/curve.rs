//! Lines, circles and ellipses.

use nalgebra::{Matrix2, Vector2, Vector3, Vector6};

use super::linear::{Singular, least_squares};
use crate::{Curve, Point, Pose, Vector, frame_from_axes};

/// A conic this many times larger than its samples cannot be evaluated accurately there.
const LARGEST: f64 = 1e5;

/// The line, circle or ellipse that passes within `tolerance` of five or more `points`, and their range on it.
///
/// The points are in order, less than half a turn apart, and the last may repeat the first. The curve runs their way.
pub fn recognize_curve(points: &[Point], tolerance: f64) -> Option<(Curve, [f64; 2])> {
    if points.len() < 5 || !points.iter().all(|p| p.coords.sum().is_finite()) {
        return None;
    }
    let accept = |curve: Curve| range_on(&curve, points, tolerance).map(|range| (curve, range));
    let direction = (points[points.len() - 1] - points[0]).try_normalize(tolerance);
    if let Some(line) = direction.and_then(|direction| accept(Curve::Line { origin: points[0], direction })) {
        return Some(line);
    }
    let plane = Flat::of(points, tolerance)?;
    plane.circle().and_then(accept).or_else(|| plane.ellipse().and_then(accept))
}

/// The range that `points` cover, if they all lie on `curve` in its order.
fn range_on(curve: &Curve, points: &[Point], tolerance: f64) -> Option<[f64; 2]> {
    let first = curve.project(points[0], None).ok()?;
    let spacing = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).fold(0.0, f64::max);
    let (mut last, mut before) = (first, points[0]);
    for &p in points {
        let s = curve.project(p, Some(parameter_guess(curve, p, last))).ok()?;
        let at = curve.eval(s).ok()?;
        ((at.point - p).norm() <= tolerance && (last - s) * at.d1.norm() <= tolerance).then_some(())?;
        // Points of a line may lie on both sides of a very thin ellipse, which between them would run round its end.
        let between = curve.point(last.midpoint(s)).ok()?;
        ((between - before.lerp(&p, 0.5)).norm() <= spacing + 2.0 * tolerance).then_some(())?;
        (last, before) = (s, p);
    }
    if let Some(period) = curve.period() {
        let closes = (points[0] - points[points.len() - 1]).norm() <= tolerance;
        if closes && (last - first - period).abs() < 1.0 {
            last = first + period;
        } else if last - first > period {
            return None;
        }
    }
    (first < last).then_some([first, last])
}

/// The parameter that `p` would have if it lay on an ellipse, which keeps the search off the ellipse's other side.
fn parameter_guess(curve: &Curve, p: Point, last: f64) -> f64 {
    let Curve::Ellipse { frame, radii } = curve else { return last };
    let q = frame.inverse_transform_point(&p);
    crate::curve::angle_near(q.x / radii[0], q.y / radii[1], 0.0, Some(last))
}

/// Points in their common plane, running anticlockwise, centred and scaled to about one.
struct Flat {
    frame: Pose,
    size: f64,
    points: Vec<Vector2<f64>>,
}

impl Flat {
    fn of(points: &[Point], tolerance: f64) -> Option<Flat> {
        let middle = points[0] + points.iter().map(|p| p - points[0]).sum::<Vector>() / points.len() as f64;
        let size = points.iter().map(|p| (p - middle).norm()).fold(0.0, f64::max);
        let [normal, _, along] = Singular::of(points.iter().map(|p| p - middle)).vectors();
        if size <= tolerance || points.iter().any(|p| (p - middle).dot(&normal).abs() > tolerance) {
            return None;
        }
        let area: Vector = points.windows(2).map(|pair| (pair[0] - points[0]).cross(&(pair[1] - points[0]))).sum();
        let frame = frame_from_axes(middle, normal * area.dot(&normal).signum(), along);
        let points = points.iter().map(|p| frame.inverse_transform_point(p).coords.xy() / size).collect();
        Some(Flat { frame, size, points })
    }

    fn frame_at(&self, center: Vector2<f64>, toward: Vector2<f64>) -> Pose {
        self.frame * Pose::new(center.push(0.0) * self.size, Vector::z() * toward.y.atan2(toward.x))
    }

    /// Solves |p|² = 2 c·p + k for the centre c.
    fn circle(&self) -> Option<Curve> {
        let rows: Vec<_> = self.points.iter().map(|p| (Vector3::new(p.x, p.y, 1.0), p.norm_squared())).collect();
        let solution = least_squares(&rows, 1e-14);
        let center = solution.xy() / 2.0;
        let radius = (solution.z + center.norm_squared()).sqrt();
        let frame = self.frame_at(center, self.points[0] - center);
        (radius < LARGEST).then_some(Curve::Circle { frame, radius: radius * self.size })
    }

    /// Finds the conic pᵀ A p + b·p + c = 0.
    fn ellipse(&self) -> Option<Curve> {
        let rows = self.points.iter().map(|p| Vector6::new(p.x * p.x, 2.0 * p.x * p.y, p.y * p.y, p.x, p.y, 1.0));
        let conic = Singular::of(rows).vectors()[0];
        let (form, linear) = (Matrix2::new(conic[0], conic[1], conic[1], conic[2]), Vector2::new(conic[3], conic[4]));
        let center = form.try_inverse()? * linear / -2.0;
        let form = form / -(conic[5] + linear.dot(&center) / 2.0);
        let (sin, cos) = ((-2.0 * form.m12).atan2(form.m22 - form.m11) / 2.0).sin_cos();
        let axes = [Vector2::new(cos, sin), Vector2::new(-sin, cos)];
        let radii = axes.map(|axis| 1.0 / axis.dot(&(form * axis)).sqrt());
        let ellipse = Curve::Ellipse { frame: self.frame_at(center, axes[0]), radii: radii.map(|r| r * self.size) };
        radii.iter().all(|&radius| 0.0 < radius && radius < LARGEST).then_some(ellipse)
    }
}

#[test]
fn points_that_change_sides_on_a_thin_ellipse_are_no_arc_of_it() {
    let ellipse = Curve::Ellipse { frame: Pose::identity(), radii: [20.0, 1e-4] };
    let on = |parameters: [f64; 5]| range_on(&ellipse, &parameters.map(|s| ellipse.point(s).unwrap()), 1e-3);
    assert!(on([4.9, 5.0, 5.1, 5.2, 5.3]).is_some_and(|[from, to]| (to - from - 0.4).abs() < 1e-6));
    assert_eq!(on([4.9, 7.6, 7.7, 7.8, 7.9]), None);
}
