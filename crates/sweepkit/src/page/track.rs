//! Samples of a motion, between which the page interpolates linearly.

use super::shape::Shape;
use super::text::packed;
use crate::Trajectory;
use crate::geometry::{Point, Pose, Vector};
use crate::nc::{Move, Way};

/// Evenly spaced samples that every motion gets. A prime, so that they do not beat with a whole number of turns.
const SAMPLES: u32 = 251;
/// How often a span between those may be halved.
const HALVINGS: u32 = 8;
/// How far the interpolated solid may stray, as a share of its radius.
const STRAY: f64 = 1e-3;
/// The most radians of a span.
const TURN: f64 = 0.3;
/// A corner has a key this much before it and one this much after, since the velocity jumps there.
const HAIR: f64 = 1e-9;
/// The most spans of one move.
const MOST_SPANS: f64 = 4096.0;

/// What happens from one key to the next.
#[derive(Clone, Copy)]
enum Gait {
    Feed,
    Rapid,
    /// The tool is not in use.
    Absent,
}

struct Key {
    time: f64,
    pose: Pose,
    gait: Gait,
}

pub struct Track {
    /// The point of the solid whose position is interpolated.
    pub pivot: Point,
    /// How far the interpolated solid may stray, in millimetres.
    stray: f64,
    /// Their times do not fall.
    keys: Vec<Key>,
    /// For each key, the angular velocity and that of the pivot, in the solid's frame. A tool has none.
    twists: Vec<[Vector; 2]>,
}

impl Track {
    pub fn of(motion: &dyn Trajectory, solid: &Shape) -> Self {
        let (pivot, radius) = (solid.center, solid.reach(solid.center));
        let mut times: Vec<f64> = (0..=SAMPLES).map(|i| f64::from(i) / f64::from(SAMPLES)).collect();
        times.extend(motion.corners().into_iter().flat_map(|corner| [corner - HAIR, corner + HAIR]));
        times.extend(motion.knots());
        times.sort_by(f64::total_cmp);
        for _ in 0..HALVINGS {
            let is_loose = |span: &&[f64]| {
                let poses = [span[0], span[0].midpoint(span[1]), span[1]].map(|time| motion.pose(time));
                sag(poses, pivot, radius) > STRAY * radius || poses[0].rotation.angle_to(&poses[2].rotation) > TURN
            };
            let middles: Vec<f64> = times.windows(2).filter(is_loose).map(|span| span[0].midpoint(span[1])).collect();
            if middles.is_empty() {
                break;
            }
            times.extend(middles);
            times.sort_by(f64::total_cmp);
        }
        let sample = |time: f64| {
            let time = time.clamp(0.0, 1.0);
            let state = motion.state(time);
            (Key { time, pose: state.pose, gait: Gait::Feed }, [state.twist.angular, state.twist.velocity(pivot)])
        };
        let (keys, twists) = times.into_iter().map(sample).unzip();
        Self { pivot, stray: STRAY * radius, keys, twists }
    }

    /// The way of one tool's tip through a program whose moves all take equally long.
    pub fn of_tool(moves: &[Move], tool: u32, length: f64, stray: f64) -> Self {
        let mut keys: Vec<Key> = Vec::new();
        for (index, one) in moves.iter().enumerate().filter(|(_, one)| one.tool == tool) {
            let (spans, gait) = (spans(one, length, stray), if one.is_rapid { Gait::Rapid } else { Gait::Feed });
            let time = |share: f64| (index as f64 + share) / moves.len() as f64;
            keys.pop_if(|last| last.time == time(0.0) && last.pose == one.start);
            let shares = (0..spans).map(|span| f64::from(span) / f64::from(spans));
            keys.extend(shares.map(|share| Key { time: time(share), pose: one.pose(share), gait }));
            keys.push(Key { time: time(1.0), pose: one.pose(1.0), gait: Gait::Absent });
        }
        Self { pivot: Point::origin(), stray, keys, twists: Vec::new() }
    }

    /// The script's `PackedTrack`, with positions relative to `center`.
    pub fn to_json(&self, center: Point) -> String {
        let pose = |key: &Key| {
            let (at, turn) = (key.pose * self.pivot - center, key.pose.rotation);
            [at.x, at.y, at.z, turn.i, turn.j, turn.k, turn.w]
        };
        let twists = self.twists.iter().flatten().flat_map(|&vector| <[f64; 3]>::from(vector));
        format!(
            r#"{{"stray":{},"times":{},"poses":{},"twists":{},"gaits":{}}}"#,
            self.stray,
            packed(self.keys.iter().map(|key| key.time.to_le_bytes())),
            packed(self.keys.iter().flat_map(pose).map(|x| (x as f32).to_le_bytes())),
            packed(twists.map(|x| (x as f32).to_le_bytes())),
            packed(self.keys.iter().map(|key| [key.gait as u8])),
        )
    }
}

/// How far a solid in the middle pose is from halfway between the other two.
fn sag([start, middle, end]: [Pose; 3], pivot: Point, radius: f64) -> f64 {
    let shift = (middle * pivot - (start * pivot).lerp(&(end * pivot), 0.5)).norm();
    let turn = start.rotation.try_slerp(&end.rotation, 0.5, 0.0).unwrap_or(start.rotation).angle_to(&middle.rotation);
    shift + turn * radius
}

/// How many even spans keep a tool of some length within `stray` of a move.
fn spans(one: &Move, length: f64, stray: f64) -> u32 {
    let radians = match &one.way {
        Way::Line { .. } => return 1,
        Way::Arc { radians, .. } => *radians,
        Way::Turning(turning) => turning.radians(),
    };
    let rough = (radians / TURN).ceil().clamp(1.0, MOST_SPANS);
    let sag_from =
        |start: f64| sag([0.0, 0.5, 1.0].map(|step| one.pose((start + step) / rough)), Point::origin(), length);
    // The sag falls with the square of the number of spans.
    (rough * (sag_from(0.0).max(sag_from(rough - 1.0)) / stray).sqrt()).ceil().clamp(rough, MOST_SPANS) as u32
}
