//! Random motions, as steps of a job file.

use std::fmt;

use clap::ValueEnum;
use fastrand::Rng;

use super::solids::RandomShape;
use super::{cavities, parts};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Family {
    /// Up to 200° of turning about any axis, on a wavy path up to three times the solid's size
    General,
    /// Round numbers along the axes, and offsets that land on faces and edges
    Round,
    /// A polyline on a coarse grid
    Polyline,
    /// A few poses whose steps and times differ up to a hundredfold, with straight or smooth moves between
    Keyframes,
    /// A line with a jerk or a twist that lasts from a hundredth to a ten-thousandth of the time
    Brief,
    /// A ball or a ring that walls in a small place, wholly or nearly
    Cavity,
}

impl Family {
    /// The families take turns.
    pub fn of(seed: u64) -> Self {
        let families = Self::value_variants();
        families[(seed % families.len() as u64) as usize]
    }

    /// A solid, and the steps of its motion. A `part` has 50 faces or more.
    pub fn draw(self, random: &mut Rng, part: bool) -> (RandomShape, Vec<String>) {
        let shape = if part { parts::draw(random) } else { RandomShape::draw(random, self != Self::General) };
        let steps = match self {
            Self::General => general(random, shape.size()),
            Self::Round => round(random, shape.half),
            Self::Polyline => vec![polyline(random, shape.half)],
            Self::Keyframes => vec![keyframes(random, shape.size())],
            Self::Brief => brief(random, shape.size()),
            Self::Cavity => return cavities::draw(random),
        };
        (shape, steps)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(["general", "round", "polyline", "keyframes", "brief", "cavity"][*self as usize])
    }
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn sign(random: &mut Rng) -> f64 {
    pick(random, &[-1.0, 1.0])
}

/// A unit vector, even over the sphere.
pub fn direction(random: &mut Rng) -> [f64; 3] {
    let (z, (sin, cos)) = (2.0 * random.f64() - 1.0, (std::f64::consts::TAU * random.f64()).sin_cos());
    let radius = (1.0 - z * z).sqrt();
    [radius * cos, radius * sin, z]
}

fn general(random: &mut Rng, size: f64) -> Vec<String> {
    let turn =
        format!("rotate = {{ axis = {:.3?}, degrees = \"{:.1} * t\" }}", direction(random), 200.0 * random.f64());
    let length = size * (0.1 + 2.9 * random.f64());
    let path = direction(random).map(|share| {
        let (height, waves) = (0.15 * length * random.f64(), 0.5 + 2.0 * random.f64());
        format!("{:.2} * t + {height:.2} * sin({waves:.2} * pi * t)", share * length)
    });
    vec![turn, format!("translate = {path:?}")]
}

/// A turn, a shift, or both.
fn round(random: &mut Rng, half: [f64; 3]) -> Vec<String> {
    let (turns, shifts) = pick(random, &[(true, false), (false, true), (true, true)]);
    let mut steps = Vec::new();
    if turns {
        let mut axis = [0; 3];
        axis[random.usize(..3)] = 1;
        let center = half.map(|half| half * pick(random, &[0.0, 0.0, 0.0, 1.0, -1.0, 2.0]));
        let degrees = sign(random) * pick(random, &[45.0, 90.0, 180.0, 360.0]);
        steps.push(format!("rotate = {{ axis = {axis:?}, center = {center:?}, degrees = \"{degrees} * t\" }}"));
    }
    if shifts {
        let main = random.usize(..3);
        let shift = [0, 1, 2].map(|axis| {
            let distance = sign(random) * pick(random, &[half[axis], 2.0 * half[axis], 4.0 * half[axis], 10.0, 50.0]);
            if axis == main || random.u8(..4) == 0 { format!("{distance} * t") } else { "0".to_owned() }
        });
        steps.push(format!("translate = {shift:?}"));
    }
    steps
}

/// Two to six legs, mostly level and along the axes. They may retrace, cross and close.
fn polyline(random: &mut Rng, half: [f64; 3]) -> String {
    let pitch = pick(random, &[half[0], 2.0 * half[0], 10.0, 20.0]);
    let (axes, legs) = (pick(random, &[2, 2, 3]), random.usize(2..6));
    let mut points = vec![[0.0; 3]];
    for leg in 0..legs {
        let (mut point, main) = (points[leg], random.usize(..axes));
        for (axis, coordinate) in point.iter_mut().enumerate().take(axes) {
            if axis == main || random.u8(..4) == 0 {
                *coordinate += pitch * pick(random, &[-2.0, -1.0, 1.0, 2.0]);
            }
        }
        points.push(point);
    }
    if random.u8(..4) == 0 && points[legs] != points[0] {
        points.push(points[0]);
    }
    format!("follow = {{ polyline = {points:?} }}")
}

/// From 1 down to `least`, evenly in the logarithm.
pub fn down_to(random: &mut Rng, least: f64) -> f64 {
    least.powf(random.f64())
}

/// Three to five poses. Some lie on one line, and some turn, by a yaw that is written within -180 to 180.
fn keyframes(random: &mut Rng, size: f64) -> String {
    let (on_a_line, turns, mut heading) = (random.u8(..3) == 0, random.bool(), direction(random));
    let (mut time, mut position, mut yaw) = (0.0, [0.0; 3], pick(random, &[0.0, 170.0]));
    let mut poses = Vec::new();
    for _ in 0..random.usize(3..6) {
        let angles = [0.0, 0.0, (yaw + 180.0_f64).rem_euclid(360.0) - 180.0];
        poses.push(format!("{{ time = {time:.3}, position = {position:.3?}, roll_pitch_yaw = {angles:.0?} }}"));
        let length = 1.5 * size * down_to(random, 0.01);
        position = [0, 1, 2].map(|axis| position[axis] + length * heading[axis]);
        time += down_to(random, 0.01);
        if turns {
            // From 170 these wrap, and never land on 180.
            yaw += pick(random, &[3.0, 15.0, 27.0]);
        }
        if !on_a_line {
            heading = direction(random);
        }
    }
    let interpolation = pick(random, &["", ", interpolation = \"smooth\""]);
    format!("keyframes = {{ poses = [{}]{interpolation} }}", poses.join(", "))
}

/// The event goes there and back, or else stays.
fn brief(random: &mut Rng, size: f64) -> Vec<String> {
    let phase = format!("((t - {:.5}) / {:.2e})", 0.1 + 0.8 * random.f64(), 0.01 * down_to(random, 0.01));
    let event = if random.u8(..3) == 0 { format!("(1 + tanh{phase}) / 2") } else { format!("exp(-{phase}^2)") };
    let length = size * (0.5 + 2.5 * random.f64());
    let line = format!("translate = {:?}", direction(random).map(|share| format!("{:.2} * t", share * length)));
    let event = if random.bool() {
        let degrees = 10.0 + 50.0 * random.f64();
        format!("rotate = {{ axis = {:.3?}, degrees = \"{degrees:.1} * {event}\" }}", direction(random))
    } else {
        let height = size * (0.05 + 0.45 * random.f64());
        format!("translate = {:?}", direction(random).map(|share| format!("{:.2} * {event}", share * height)))
    };
    vec![event, line]
}
