//! Random programs, half of them on a grid, against the cutter's poses taken densely.

use std::fmt::Write;

use fastrand::Rng;
use sweepkit_arrange::Locator;
use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Vector};
use sweepkit_mill::{Cutter, Machined, Workpiece};

use crate::support::*;

const TOLERANCE: f64 = 0.03;

/// A cutter, and its signed distance by radius and height.
fn cutter(rng: &mut Rng) -> (Cutter, Box<dyn Fn(f64, f64) -> f64>) {
    let (radius, length) = (f64::from(rng.u32(1..5)), [7.0, 30.0][rng.usize(..2)]);
    let rounded = move |radius: f64, corner: f64, length: f64, r: f64, z: f64| {
        let (wide, low) = (r - radius + corner, corner - z);
        (wide.max(0.0).hypot(low.max(0.0)) + wide.max(low).min(0.0) - corner).max(z - length)
    };
    let (solid, distance): (_, Box<dyn Fn(f64, f64) -> f64>) = match rng.u32(..5) {
        0 => (shapes::flat_cutter(2.0 * radius, length), Box::new(move |r, z| rounded(radius, 0.0, length, r, z))),
        1 => (shapes::ball_cutter(2.0 * radius, length), Box::new(move |r, z| rounded(radius, radius, length, r, z))),
        2 => (shapes::bull_cutter(2.0 * radius, 0.5, length), Box::new(move |r, z| rounded(radius, 0.5, length, r, z))),
        3 => {
            let distance = move |r: f64, z: f64| rounded(radius, 0.0, length, r, z).max((r - z) / 2.0_f64.sqrt());
            (shapes::v_cutter(2.0 * radius, 90.0, length), Box::new(distance))
        }
        _ => {
            let outline =
                [[0.0, 0.0], [radius + 1.0, 0.0], [radius + 1.0, 2.0], [1.0, 2.0], [1.0, length], [0.0, length]];
            let distance = move |r, z| rounded(radius + 1.0, 0.0, 2.0, r, z).min(rounded(1.0, 0.0, length, r, z));
            return (revolved(&outline).unwrap(), Box::new(distance));
        }
    };
    (Cutter::of(&solid.unwrap()).unwrap(), distance)
}

fn program(rng: &mut Rng) -> String {
    let (is_on_grid, is_rotary) = (rng.bool(), rng.u32(..6) == 0);
    let number = |rng: &mut Rng, low: f64, high: f64| {
        let value = low + (high - low) * rng.f64();
        if is_on_grid { (value / 2.0).round() * 2.0 } else { (value * 1e3).round() / 1e3 }
    };
    let mut text = format!("G0 X{} Y{} Z5 A0 F100\n", number(rng, 0.0, 40.0), number(rng, 0.0, 30.0));
    for _ in 0..rng.u32(2..14) {
        let (x, y, z) = (number(rng, -4.0, 44.0), number(rng, -4.0, 34.0), number(rng, -11.0, 1.0));
        let (turn, reach) = (rng.u32(2..4), number(rng, 1.0, 5.0));
        match rng.u32(..9) {
            0 => writeln!(text, "G1 X{x}"),
            1 => writeln!(text, "G1 Y{y}"),
            2 => writeln!(text, "G1 Z{z}"),
            3 => writeln!(text, "G1 X{x} Y{y}"),
            4 => writeln!(text, "G17 G{turn} I{reach}"),
            5 => writeln!(text, "G17 G{turn} J{reach} Z{z} P{}", rng.u32(1..3)),
            6 => writeln!(text, "G91 G18 G{turn} X{reach} Z-{reach} I{reach}\nG90"),
            7 if is_rotary => writeln!(text, "G1 X{x} A{}", number(rng, -20.0, 20.0)),
            _ => writeln!(text, "G1 X{x} Y{y} Z{z}"),
        }
        .unwrap();
    }
    text
}

/// Places beside the mesh and all over the stock must be on the side of it that the poses say.
fn check(part: &Machined, distance: &dyn Fn(f64, f64) -> f64, rng: &mut Rng) -> Result<(), Point> {
    const STEPS: u32 = 1500;
    let poses =
        part.moves().iter().flat_map(|one| (0..=STEPS).map(|step| one.pose(f64::from(step) / f64::from(STEPS))));
    let poses = Vec::from_iter(poses.map(|pose| pose.inverse()));
    let (mesh, locator) = (part.polyhedron(), Locator::of(part.polyhedron()));
    for round in 0..40 {
        let random = Vector::from_fn(|_, _| rng.f64());
        let point = match round % 2 {
            0 => Point::new(40.0 * random.x, 30.0 * random.y, -10.0 * random.z),
            _ => mesh.triangle(rng.u32(..mesh.triangles.len() as u32))[0] + random.add_scalar(-0.5) * 0.5,
        };
        let seen = poses.iter().map(|pose| pose * point);
        let cut = seen.map(|at| distance(at.xy().coords.norm(), at.z)).fold(f64::INFINITY, f64::min);
        let truth = ((point - Point::new(20.0, 15.0, -5.0)).abs() - Vector::new(20.0, 15.0, 5.0)).max().max(-cut);
        // Between two poses the cutter may come a little nearer.
        if !(-TOLERANCE - 0.05..=TOLERANCE).contains(&truth) && (locator.winding(point) == 1) != (truth < 0.0) {
            return Err(point);
        }
    }
    Ok(())
}

/// `SWEEPKIT_MILL_SEEDS=1000..2000` tries others.
#[test]
fn random_programs_leave_what_their_poses_leave() {
    let seeds = std::env::var("SWEEPKIT_MILL_SEEDS").unwrap_or("0..40".into());
    let [first, end] = <[&str; 2]>::from(seeds.split_once("..").unwrap()).map(|seed| seed.parse::<u64>().unwrap());
    let stock = Workpiece::of(&plate(), TOLERANCE).unwrap();
    let fault = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        let ((cutter, distance), program) = (cutter(&mut rng), program(&mut rng));
        let fault = match try_cut(&stock, cutter.clone(), &program, TOLERANCE) {
            Ok(part) if !part.to_mesh().unwrap().is_watertight() => "not watertight".into(),
            Ok(part) => format!("wrong at {}", check(&part, &distance, &mut rng).err()?),
            Err(error) => error.to_string(),
        };
        Some(format!("seed {seed}: {fault}; radius {}, length {}; {program:?}", cutter.radius(), cutter.length()))
    };
    let faults = Vec::from_iter((first..end).filter_map(fault));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_circle_much_wider_than_its_cutter_is_cut_in_its_whole_width() {
    let stock = Workpiece::of(&plate(), TOLERANCE).unwrap();
    let part = try_cut(&stock, flat(2.0), "G0 X16 Y15 Z5\nG1 Z-2 F100\nG3 I3.9\n", TOLERANCE).unwrap();
    let area = 2.0 * std::f64::consts::TAU * 3.9;
    assert!((part.removed_volume() - 2.0 * area).abs() < 2.0 * area * TOLERANCE);
}

#[test]
fn the_neck_of_a_cutter_is_found_beside_the_level_top_of_its_head() {
    let tee = revolved(&[[0.0, 0.0], [3.0, 0.0], [3.0, 2.0], [1.0, 2.0], [1.0, 30.0], [0.0, 30.0]]).unwrap();
    let part = cut(&plate(), tee, "G0 X10 Y12 Z5\nG1 Z-3 F100\nY9\nX18\n");
    assert!((part.signed_distance(Point::new(9.02, 9.0, -0.93)) - 0.02).abs() < 1e-4);
}

#[test]
fn a_raster_of_many_cells_is_the_same_on_any_number_of_threads() {
    let mut program = String::from("G0 X-2 Y0 Z5 F100\n");
    for (row, step) in (0..40).flat_map(|row| (0..=60).map(move |step| (row, step))) {
        let (x, y) = (f64::from(if row % 2 == 0 { step } else { 60 - step }) * 0.7 - 1.0, f64::from(row) * 0.8);
        writeln!(program, "G1 X{x:.3} Y{y:.3} Z{:.3}", (x / 3.0).sin() * (y / 4.0).cos() - 3.0).unwrap();
    }
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| cut(&plate(), ball(2.0), &program))
    };
    let part = on(1);
    assert!(part.polyhedron().triangles.len() > 25_000);
    assert_eq!(part.to_mesh().unwrap(), on(3).to_mesh().unwrap());
}
