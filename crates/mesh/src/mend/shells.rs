//! Which side of a closed surface is inside, and whether there is enough of it.

use std::f64::consts::TAU;

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector};

use super::surface::{Surface, edges};
use crate::MeshError;
use crate::classes::Classes;

/// How many points of an inside-out shell are tested for lying in other shells.
const PROBES: usize = 64;

/// The barycentric coordinates of a probe, unlike any that a modeller would choose.
const WEIGHTS: [f64; 3] = [0.324_717_957, 0.271_828_183, 0.403_453_860];

/// A mesh encloses nothing if its volume over its area is less than this many roundings of single precision.
const THINNEST: f64 = 8.0;

/// The most area that may be added, as a share of the area that was there.
const MOST_ADDED: f64 = 0.8;

/// The most volume that may depend on how holes are closed, as a share of the whole.
const MOST_DOUBTFUL: f64 = 0.05;

/// How many points that volume is estimated from, and the steps that spread them evenly in a box.
const SAMPLES: usize = 1000;
const STEPS: Vector = Vector::new(0.819_172_513, 0.671_043_607, 0.549_700_478);

/// Turns a mesh that is inside out, and then each shell that is inside out and is no cavity of another.
pub(super) fn face_outwards(surface: &mut Surface) {
    if surface.triangles.iter().map(|&triangle| surface.cone(triangle)).sum::<f64>() < 0.0 {
        (0..surface.triangles.len()).for_each(|triangle| surface.turn(triangle));
    }
    let mut shells = Classes::new(surface.triangles.len());
    edges(&surface.sides()).for_each(|edge| edge.iter().for_each(|side| shells.join(side.triangle, edge[0].triangle)));
    let volume = |shell: &[usize]| shell.iter().map(|&at| surface.cone(surface.triangles[at])).sum::<f64>();
    let mut inverted: Vec<Vec<usize>> = shells.lists().into_iter().filter(|shell| volume(shell) < 0.0).collect();
    if inverted.is_empty() {
        return;
    }
    // The largest go first, so that a shell is right before its cavities are judged.
    inverted.sort_by_cached_key(|shell| std::cmp::Reverse(volume(shell).abs().to_bits()));
    let tree = hierarchy(surface);
    for shell in inverted {
        let is_cavity = shell.iter().step_by(shell.len().div_ceil(PROBES)).any(|&triangle| {
            let corners = surface.corners(surface.triangles[triangle]);
            let probe: Vector = corners.iter().zip(WEIGHTS).map(|(corner, weight)| corner.coords * weight).sum();
            winding(surface, &tree, probe.into(), |other| shell.binary_search(&other).is_err()) > 0
        });
        shell.iter().filter(|_| !is_cavity).for_each(|&triangle| surface.turn(triangle));
    }
}

/// Refuses a closed surface that is flat, or whose inside is mostly the work of the triangles after the `given` ones.
pub(super) fn require_inside(surface: &Surface, given: usize) -> Result<(), MeshError> {
    let (given, added) = surface.triangles.split_at(given);
    let volume: f64 = surface.triangles.iter().map(|&triangle| surface.cone(triangle)).sum();
    let (area, added_area) = (surface.area(given), surface.area(added));
    let why = if volume <= THINNEST * surface.rounding() * area || given.is_empty() {
        "it is a sheet that encloses no volume".into()
    } else if added_area > MOST_ADDED * area {
        format!("it is an open surface, whose holes have {:.0}% of its own area", 100.0 * added_area / area)
    } else if doubtful_volume(surface, added) > MOST_DOUBTFUL * volume {
        "it is so open that its volume depends on how the holes are closed".into()
    } else {
        return Ok(());
    };
    Err(MeshError::NoInside(why))
}

/// An estimate of the volume in which the closed surface disagrees with the generalized winding number of the open one.
fn doubtful_volume(surface: &Surface, added: &[[u32; 3]]) -> f64 {
    let (size, tree) = (surface.bounds.max - surface.bounds.min, std::sync::LazyLock::new(|| hierarchy(surface)));
    let samples = (1..=SAMPLES)
        .into_par_iter()
        .map(|n| surface.bounds.min + (STEPS * n as f64).map(f64::fract).component_mul(&size));
    let doubtful = samples.filter(|&point| {
        let share: f64 = added.iter().map(|&triangle| share_of_sphere(surface.corners(triangle), point)).sum();
        share.abs() > 0.5 && {
            let closed = winding(surface, &tree, point, |_| true);
            (closed > 0) != (f64::from(closed) - share > 0.5)
        }
    });
    size.product() * doubtful.count() as f64 / SAMPLES as f64
}

/// The signed solid angle of a triangle, as a share of the whole sphere.
fn share_of_sphere(corners: [Point; 3], eye: Point) -> f64 {
    let [a, b, c] = corners.map(|corner| (corner - eye).normalize());
    a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a)) / TAU
}

fn hierarchy(surface: &Surface) -> Bvh {
    Bvh::new(&surface.triangles.iter().map(|&triangle| Aabb::of(surface.corners(triangle))).collect::<Vec<_>>())
}

/// How often the triangles that count wind round a point, by their crossings with the ray above it.
fn winding(surface: &Surface, tree: &Bvh, point: Point, counts: impl Fn(usize) -> bool) -> i32 {
    let mut winding = 0;
    tree.overlapping(&Aabb { min: point, max: Point::new(point.x, point.y, surface.bounds.max.z) }, |triangle| {
        let [a, b, c] = surface.corners(surface.triangles[triangle]).map(|corner| corner - point);
        let turns = [a.cross(&b).z, b.cross(&c).z, c.cross(&a).z, a.dot(&b.cross(&c))];
        if counts(triangle) {
            winding +=
                i32::from(turns.iter().all(|&turn| turn > 0.0)) - i32::from(turns.iter().all(|&turn| turn < 0.0));
        }
    });
    winding
}
