//! Random programs against `rs274`, the interpreter of LinuxCNC. `SWEEPKIT_NC_SEEDS` sets how many, and
//! makes it a failure if the interpreter is missing.

use std::f64::consts::TAU;
use std::process::{Command, Stdio};
use std::{env, fs, io};

use nalgebra::{Complex, Rotation3, Vector4};
use sweepkit_geometry::Vector;

use crate::{random, read, tip};

/// The interpreter prints four decimals, of an inch at worst, and of centres and offsets as well as of ends.
const PRINTED: f64 = 0.01;

/// Moves are compared at these shares of their way.
const SHARES: [f64; 4] = [0.0, 0.3, 0.7, 1.0];

/// Whether a move is rapid, and where it is at [`SHARES`].
type Sampled = (bool, [Vector; 4]);

#[test]
fn random_programs_agree_with_rs274() {
    let seeds = env::var("SWEEPKIT_NC_SEEDS").map_or(100, |count| count.parse().unwrap());
    let mut moves = 0;
    for seed in 0..seeds {
        let text = random::program(seed);
        let calls = match interpret(&text) {
            Ok(calls) => calls,
            Err(error) if error.kind() == io::ErrorKind::NotFound && env::var_os("SWEEPKIT_NC_SEEDS").is_none() => {
                return eprintln!("skipped: rs274 is not installed; Debian has it in linuxcnc-uspace");
            }
            Err(error) => panic!("cannot run rs274: {error}"),
        };
        let program = read(&text);
        let is_long = |(_, places): &Sampled| places.iter().any(|place| (place - places[0]).norm() > PRINTED);
        let sampled = program.moves[1..].iter().map(|it| (it.line, (it.is_rapid, SHARES.map(|share| tip(it, share)))));
        let mut theirs = moves_of(&calls).into_iter().filter(is_long);
        for (line, ours) in sampled.filter(|(_, ours)| is_long(ours)) {
            let other = theirs.next();
            let is_near = |places: [Vector; 4]| places.iter().zip(ours.1).all(|(a, b)| (a - b).norm() < PRINTED);
            let agrees = other.is_some_and(|(is_rapid, places)| is_rapid == ours.0 && is_near(places));
            assert!(agrees, "seed {seed}, line {line}: {ours:?} against {other:?} in\n{text}");
            moves += 1;
        }
        assert_eq!(theirs.next(), None, "seed {seed}:\n{text}");
    }
    println!("{moves} moves of {seeds} programs agree");
}

/// The calls that the interpreter prints.
fn interpret(text: &str) -> io::Result<String> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("in.ngc"), text)?;
    // Its table of tools is in inches.
    fs::write(folder.path().join("tools"), format!("T1 P1 D{}\n", 4.0 / 25.4))?;
    let mut command = Command::new("rs274");
    command.args(["-g", "-t", "tools", "in.ngc", "out"]).current_dir(&folder).env("HOME", folder.path());
    let output = command.stdin(Stdio::null()).output()?;
    assert!(output.status.success(), "rs274: {} in\n{text}", String::from_utf8_lossy(&output.stderr));
    fs::read_to_string(folder.path().join("out"))
}

fn moves_of(calls: &str) -> Vec<Sampled> {
    let (mut unit, mut plane, mut moves) = (1.0, [0, 1, 2], Vec::new());
    let [mut at, mut work, mut shift] = [Vector4::<f64>::zeros(); 3];
    for (name, arguments) in calls.lines().filter_map(|line| line.trim_end_matches(')').split_once('(')) {
        let numbers: Vec<f64> = arguments.split(',').filter_map(|number| number.trim().parse().ok()).collect();
        let scaled = |n: &[f64]| Vector4::new(n[0] * unit, n[1] * unit, n[2] * unit, n[3]);
        match name.rsplit(' ').next().unwrap() {
            "USE_LENGTH_UNITS" => unit = if arguments.ends_with("INCHES") { 25.4 } else { 1.0 },
            "SELECT_PLANE" if arguments.ends_with("XY") => plane = [0, 1, 2],
            "SELECT_PLANE" => plane = if arguments.ends_with("XZ") { [2, 0, 1] } else { [1, 2, 0] },
            "SET_G5X_OFFSET" => work = scaled(&numbers[1..]),
            "SET_G92_OFFSET" => shift = scaled(&numbers),
            name @ ("STRAIGHT_TRAVERSE" | "STRAIGHT_FEED") => {
                let to = scaled(&numbers) + work + shift;
                moves.push((name == "STRAIGHT_TRAVERSE", SHARES.map(|share| on_stock(at.lerp(&to, share)))));
                at = to;
            }
            "ARC_FEED" => {
                let ([u, v, across], origin) = (plane, work + shift);
                let mut to = origin + Vector4::w() * numbers[6];
                [(u, 0), (v, 1), (across, 5)].into_iter().for_each(|(axis, index)| to[axis] += numbers[index] * unit);
                let center = Complex::new(origin[u] + numbers[2] * unit, origin[v] + numbers[3] * unit);
                moves.push((false, SHARES.map(|share| on_stock(on_arc([at, to], [u, v], center, numbers[4], share)))));
                at = to;
            }
            _ => {}
        }
    }
    moves
}

/// `turns` is positive to the left, and counts the turn that is begun.
fn on_arc(ends: [Vector4<f64>; 2], [u, v]: [usize; 2], center: Complex<f64>, turns: f64, share: f64) -> Vector4<f64> {
    let [start, end] = ends.map(|end| Complex::new(end[u], end[v]) - center);
    let part =
        if (end - start).norm() < PRINTED { TAU } else { ((end / start).arg() * turns.signum()).rem_euclid(TAU) };
    let spoke = center + start * Complex::cis(share * turns.signum() * (part + TAU * (turns.abs() - 1.0)));
    let mut place = ends[0].lerp(&ends[1], share);
    (place[u], place[v]) = (spoke.re, spoke.im);
    place
}

fn on_stock(axes: Vector4<f64>) -> Vector {
    Rotation3::new(Vector::x() * -axes.w.to_radians()) * axes.xyz()
}
