//! The surfaces that a cutter makes on a move, in closed form.

use std::f64::consts::PI;

use sweepkit_geometry::{Curve, Point, Pose, Surface, Vector, frame_from_axes};
use sweepkit_nc::{Move, Way};

use crate::meridian::{Flank, Level, Meridian};

/// Directions that differ by fewer radians than this are one.
const PARALLEL: f64 = 1e-9;

/// The sheets of a move that have closed forms, and then the cutter's surfaces at its two ends. Lengths under `noise`
/// are none.
pub(crate) fn of_move(one: &Move, meridian: &Meridian, noise: f64) -> Vec<Surface> {
    let seen = |point: Point| one.start.inverse_transform_point(&point);
    let sheets = match one.way {
        Way::Line { to } => along_line(meridian, seen(to).coords, noise),
        Way::Arc { to, center, axis, .. } => {
            along_arc(meridian, seen(to), seen(center), one.start.inverse_transform_vector(&axis), noise)
        }
        Way::Turning(_) => Vec::new(),
    };
    let posed = |pose: Pose| meridian.0.iter().filter_map(move |flank| revolved(flank, &pose, noise));
    let ends = [0.0, 1.0].into_iter().flat_map(|share| posed(one.pose(share)));
    sheets.iter().map(|sheet| sheet.transformed(&one.start)).chain(ends).collect()
}

/// The surface that a flank turns into about the z axis of a frame. Its radii may be negative.
fn revolved(flank: &Flank, frame: &Pose, noise: f64) -> Option<Surface> {
    let (step, height) = (flank.to - flank.from, flank.center.unwrap_or(flank.from).y);
    let (frame, side) = (frame * Pose::translation(0.0, 0.0, height), (flank.at(0.5).x).signum());
    Some(match flank.center {
        Some(center) if center.x.abs() <= noise => Surface::Sphere { frame, radius: (flank.from - center).norm() },
        Some(center) => Surface::Torus { frame, major: side * center.x, minor: (flank.from - center).norm() },
        None if step.y.abs() <= noise => Surface::Plane { frame },
        None if step.x.abs() <= noise => (flank.from.x.abs() > noise).then(|| cylinder(frame, flank.from.x.abs()))?,
        None => {
            let frame = if side * step.x * step.y < 0.0 { frame * Pose::rotation(Vector::x() * PI) } else { frame };
            Surface::Cone { frame, radius: (side * flank.from.x).max(0.0), half_angle: (step.x / step.y).abs().atan() }
        }
    })
}

fn cylinder(frame: Pose, radius: f64) -> Surface {
    Surface::Cylinder { frame, radius }
}

fn plane(origin: Point, normal: Vector) -> Surface {
    Surface::Plane { frame: frame_from_axes(origin, normal, Vector::x()) }
}

/// The circles of a cutter at which flanks meet.
fn rims(meridian: &Meridian) -> impl Iterator<Item = Level> {
    meridian.0.iter().map(|flank| flank.to).filter(|rim| rim.x > 0.0)
}

/// The radius of a flank's arc, and its centre.
fn circle(flank: &Flank) -> Option<(f64, Level)> {
    flank.center.map(|center| ((flank.from - center).norm(), center))
}

/// The sheets of a straight `step` from the origin.
fn along_line(meridian: &Meridian, step: Vector, noise: f64) -> Vec<Surface> {
    let (direction, run) = (step.normalize(), step.xy().norm());
    if run <= PARALLEL * step.norm() {
        let radii = rims(meridian).map(|rim| rim.x).chain([meridian.radius()]);
        return radii.map(|radius| cylinder(Pose::identity(), radius)).collect();
    }
    let (ahead, is_level) = (step.xy().push(0.0) / run, direction.z.abs() <= PARALLEL);
    let (mut sheets, left) = (Vec::new(), Vector::z().cross(&ahead));
    let place = |at: Level, spoke: Vector| Point::from(spoke * at.x + Vector::z() * at.y);
    for (flank, side) in meridian.0.iter().flat_map(|flank| [(flank, 1.0), (flank, -1.0)]) {
        if let Some((radius, center)) = circle(flank) {
            let frame = frame_from_axes(place(center, left * side), direction, Vector::z());
            sheets.extend((is_level || center.x.abs() <= noise).then(|| cylinder(frame, radius)));
            continue;
        }
        // A cone touches its sheet along the two lines whose normals are across the step.
        let slope = (flank.to - flank.from).normalize();
        let forward = if is_level { 0.0 } else { slope.x * step.z / (slope.y * run) };
        let spoke = ahead * forward + left * (side * (1.0 - forward * forward).sqrt());
        sheets.extend(
            (forward.abs() < 1.0).then(|| plane(place(flank.from, spoke), spoke * slope.y - Vector::z() * slope.x)),
        );
    }
    sheets.extend(rims(meridian).map(|rim| {
        let frame = frame_from_axes(Point::new(0.0, 0.0, rim.y), Vector::z(), left);
        let profile = Curve::Circle { frame, radius: rim.x };
        if is_level { Surface::Plane { frame } } else { Surface::Extrusion { profile, direction } }
    }));
    sheets
}

/// The sheets of an arc from the origin.
fn along_arc(meridian: &Meridian, to: Point, center: Point, axis: Vector, noise: f64) -> Vec<Surface> {
    let (rise, mut sheets) = ((to - center).dot(&axis), Vec::new());
    let (center, major) = through(center, to - axis * rise, noise);
    if axis.xy().norm() <= PARALLEL {
        let frame = Pose::from(center.coords);
        let walls =
            rims(meridian).filter(|_| rise.abs() > noise).map(|rim| Flank::line(rim, rim + nalgebra::Vector2::y()));
        let flanks = meridian.0.iter().copied().filter(|_| rise.abs() <= noise).chain(walls);
        for (flank, side) in flanks.flat_map(|flank| [(flank, 1.0), (flank, -1.0)]) {
            let moved = |at: Level| Level::new(major + side * at.x, at.y);
            let flank = Flank { from: moved(flank.from), to: moved(flank.to), center: flank.center.map(moved) };
            sheets.extend(revolved(&flank, &frame, noise));
        }
    } else if rise.abs() <= noise {
        for (minor, ball) in meridian.0.iter().filter_map(circle).filter(|(_, ball)| ball.x.abs() <= noise) {
            let frame = frame_from_axes(center + Vector::z() * ball.y, axis, Vector::z());
            sheets.push(Surface::Torus { frame, major, minor });
        }
        let sides = rims(meridian).filter(|_| axis.z.abs() <= PARALLEL).flat_map(|rim| [rim.x, -rim.x]);
        sheets.extend(sides.map(|offset| plane(Point::from(axis * offset), axis)));
    }
    sheets
}

/// The centre and the radius of a circle from the origin to a point. It is about `center` if that is within `noise`.
fn through(center: Point, to: Point, noise: f64) -> (Point, f64) {
    let (first, last) = (center.coords.norm(), (to - center).norm());
    if (first - last).abs() <= 2.0 * noise {
        return (center, (first + last) / 2.0);
    }
    let center = center + to.coords * (0.5 - center.coords.dot(&to.coords) / to.coords.norm_squared());
    (center, center.coords.norm())
}
