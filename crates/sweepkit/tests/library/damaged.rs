//! Random jobs on damaged meshes, against the distance to the sweep of the sound solids.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use sweepkit::geometry::{Aabb, Point, Pose, Vector};
use sweepkit::shapes::{self, Corner};
use sweepkit::trim::PointQuery;
use sweepkit::{Mesh, Solid};

use crate::support::job_with;

const TOLERANCE: f64 = 0.1;

fn vector(random: &mut Rng, reach: f64) -> Vector {
    Vector::from_fn(|_, _| reach * (2.0 * random.f64() - 1.0))
}

/// A prism on a star, somewhere near the origin. Its faces are flat, so its mesh is exact.
fn prism(random: &mut Rng) -> Solid {
    let count = random.u32(4..10);
    let corner = |rank: u32| {
        let (angle, radius) = (std::f64::consts::TAU * f64::from(rank) / f64::from(count), 4.0 + 8.0 * random.f64());
        Corner { at: [radius * angle.cos(), radius * angle.sin()], fillet: 0.0 }
    };
    let solid = shapes::extrude(&Vec::from_iter((0..count).map(corner)), &[], 3.0 + 12.0 * random.f64()).unwrap();
    solid.transformed(&Pose::new(vector(random, 6.0), vector(random, 2.0)))
}

/// The triangles of a solid with one of them missing, and others flipped, doubled, divided or shaken.
fn damage(solid: &Solid, random: &mut Rng) -> Vec<[Point; 3]> {
    let mesh = Mesh::of(solid, 0.01).unwrap();
    let (missing, mut damaged) = (random.usize(..mesh.triangles().len()), Vec::new());
    for (_, triangle) in mesh.triangles().iter().enumerate().filter(|(at, _)| *at != missing) {
        let [a, b, c] = triangle.map(|corner| mesh.points()[corner as usize]);
        match random.u32(..20) {
            0 => damaged.push([a, c, b]),
            1 => damaged.extend([[a, b, c], [b, c, a]]),
            2 => damaged.extend([[a, b, c], [a, c, b]]),
            3 => damaged.extend([[a, b, c], [a, a.lerp(&b, 0.5), b]]),
            4 => damaged.extend([[a, a.lerp(&b, 0.3), c], [a.lerp(&b, 0.3), b, c]]),
            5 => damaged.push([a + vector(random, 1e-4), b, c]),
            _ => damaged.push([a, b, c]),
        }
    }
    damaged
}

fn winding(mesh: &Mesh, eye: Point) -> f64 {
    let angle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| (mesh.points()[corner as usize] - eye).normalize());
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    mesh.triangles().iter().map(angle).sum::<f64>() / std::f64::consts::TAU
}

fn trial(seed: u64) -> Result<(), String> {
    let random = &mut Rng::with_seed(seed);
    let solids = Vec::from_iter((0..random.u32(1..3)).map(|_| prism(random)));
    let mut obj = String::new();
    for triangle in solids.iter().flat_map(|solid| damage(solid, random)) {
        triangle.iter().for_each(|point| writeln!(obj, "v {} {} {}", point.x, point.y, point.z).unwrap());
        obj += "f -3 -2 -1\n";
    }
    let (axis, run, degrees) = (vector(random, 1.0), vector(random, 30.0), random.u32(..150));
    let clearance = if random.u32(..3) == 0 { 1.5 } else { 0.0 };
    let text = format!(
        "mesh_tolerance = {TOLERANCE}\nclearance = {clearance}\nsolid.file = 'a.obj'\nmotion = [{{ rotate = {{ axis = {:?}, \
         degrees = '{degrees} * t' }} }}, {{ translate = ['{} * t', '{} * t^2', '{} * sin(2 * t)'] }}]",
        axis.as_slice(),
        run.x,
        run.y,
        run.z
    );
    let job = job_with(&text, &[("a.obj", obj.as_bytes())]).map_err(|error| error.to_string())?;
    let mesh = job.run().and_then(|outcome| outcome.mesh()).map_err(|error| error.to_string())?;
    let queries = solids.iter().map(|solid| PointQuery::new(solid, Arc::new(job.motion().clone()), 1e-3).unwrap());
    let queries = Vec::from_iter(queries);
    let distances = |point| queries.iter().map(move |query| query.signed_distance(point).unwrap().0 - clearance);
    let bounds = Aabb::of(mesh.points()).grown(2.0);
    for _ in 0..30 {
        let on = mesh.points()[random.usize(..mesh.points().len())];
        let anywhere = bounds.center() + vector(random, 0.5).component_mul(&(bounds.max - bounds.min));
        for (point, is_on) in [(on, true), (on + vector(random, 0.5), false), (anywhere, false)] {
            let distance = distances(point).fold(f64::INFINITY, f64::min);
            if distance.abs() > TOLERANCE && (is_on || (winding(&mesh, point) > 0.5) != (distance < 0.0)) {
                return Err(format!("WRONG: {point} is at {distance}"));
            }
        }
    }
    if mesh.is_watertight() { Ok(()) } else { Err("WRONG: not watertight".into()) }
}

/// Ten jobs, or those whose seeds `DAMAGED_SEEDS` names, as in `0..500`.
#[test]
fn damaged_meshes_sweep_what_the_sound_solids_do() {
    let seeds = std::env::var("DAMAGED_SEEDS").unwrap_or("0..10".into());
    let [from, to] = <[&str; 2]>::from(seeds.split_once("..").unwrap()).map(|seed| seed.parse::<u64>().unwrap());
    let faults = Vec::from_iter((from..to).filter_map(|seed| trial(seed).err().map(|why| format!("{seed}: {why}"))));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
