//! The coarse polygon through a record, and the corners and straight runs that it shows.
//!
//! Single steps cannot show them: the rounding of a dense log turns each step by many degrees.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::Vector6;

use super::record::PoseLog;
use super::simplify::{vertices, worst_over};

/// The outline lies within this many times the leeway of the poses. Noise that a curve can ignore then makes no
/// vertex, though it moves both a pose and the ends of its side.
const COARSE: f64 = 2.0;

/// At a corner, the change of heading times the shorter side is over this many times the outline's tolerance. On a
/// smooth curve it is at most 8, and noise adds the rest.
const CORNER_KINK: f64 = 12.0;

/// A vertex at which the cosine between the headings is below this is a corner, however short its sides.
const CORNER_COSINE: f64 = FRAC_1_SQRT_2;

/// Velocities that differ by less than this share are the same.
const SAME_VELOCITY: f64 = 1e-9;

/// An exactly straight run stays straight if it is this many times as long as a side near it.
const LONG: f64 = 4.0;

/// How many sides before and after a side are near it.
const NEAR_SIDES: usize = 2;

/// The least [`alignment`](PoseLog::alignment) of the ends of a side, which keeps it well under half a turn.
const LEAST_ALIGNMENT: f64 = 0.1;

/// The [`places`](PoseLog::places) and the [`breaks`](PoseLog::breaks) of a record that has neither yet.
pub(super) fn places_and_breaks(record: &PoseLog) -> (Vec<f64>, Vec<usize>) {
    let tolerance = COARSE * record.leeway.distance;
    let outline = polygon(record, [0, record.last()], tolerance);
    let mut places = vec![0.0];
    for side in outline.windows(2).map(|ends| [ends[0], ends[1]]) {
        let (start, width) = (places[side[0]], width(record, side));
        places.extend(shares(record, side).map(|(_, share)| start + width * share).chain([start + width]));
    }
    let corners =
        (1..outline.len() - 1).filter(|&i| is_corner(record, [outline[i - 1], outline[i], outline[i + 1]], tolerance));
    let ends: Vec<usize> = [0].into_iter().chain(corners).chain([outline.len() - 1]).collect();
    let mut breaks = vec![0];
    for smooth in ends.windows(2).map(|ends| &outline[ends[0]..=ends[1]]) {
        breaks.extend(long_straights(record, smooth).flatten().chain([smooth[smooth.len() - 1]]));
    }
    breaks.dedup();
    (places, breaks)
}

/// The vertices of a polygon within `tolerance` of a run of poses.
pub(super) fn polygon(record: &PoseLog, poses: [usize; 2], tolerance: f64) -> Vec<usize> {
    vertices(poses, |side @ [first, last]| {
        if record.alignment(side) < LEAST_ALIGNMENT {
            return Some(first.midpoint(last));
        }
        let error = |(pose, share)| (pose, record.size(record.points[pose] - record.between(side, share)));
        worst_over(tolerance, shares(record, side).map(error))
    })
}

/// How far along a side each pose between its ends is. That never falls, so a pose that goes back is far from its
/// place.
fn shares(record: &PoseLog, side @ [first, last]: [usize; 2]) -> impl Iterator<Item = (usize, f64)> {
    let chord = record.chord(side);
    (first + 1..last).scan(0.0, move |share: &mut f64, pose| {
        let own = if record.leeway.keeps_pace {
            width(record, [first, pose]) / width(record, side)
        } else {
            record.chord([first, pose]).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)
        };
        *share = own.clamp(*share, 1.0);
        Some((pose, *share))
    })
}

/// What a side adds to the place.
fn width(record: &PoseLog, side @ [first, last]: [usize; 2]) -> f64 {
    if record.leeway.keeps_pace { record.times[last] - record.times[first] } else { record.chord(side).norm() }
}

/// The change of the pose by the place: a unit vector unless the pace is kept.
fn velocity(record: &PoseLog, side: [usize; 2]) -> Vector6<f64> {
    record.chord(side) / width(record, side).max(f64::MIN_POSITIVE)
}

fn is_corner(record: &PoseLog, [before, vertex, after]: [usize; 3], tolerance: f64) -> bool {
    let sides = [[before, vertex], [vertex, after]];
    let ([arriving, leaving], [first, second]) =
        (sides.map(|side| velocity(record, side)), sides.map(|side| width(record, side)));
    // In time, a smooth motion may come to rest and turn back.
    let is_sharp = !record.leeway.keeps_pace && arriving.dot(&leaving) < CORNER_COSINE;
    is_sharp || (leaving - arriving).norm() * first.min(second) > CORNER_KINK * tolerance
}

/// The first and last poses of each long run that is exactly straight, within a part of the outline.
fn long_straights(record: &PoseLog, outline: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    let steps = (outline[0]..outline[outline.len() - 1]).map(|pose| [pose, pose + 1]);
    let mut runs: Vec<([usize; 2], f64, Vector6<f64>)> = Vec::new();
    for step in steps {
        let (width, velocity) = (width(record, step), velocity(record, step));
        match runs.last_mut() {
            Some((poses, length, first))
                if width == 0.0 || (velocity - *first).norm() <= SAME_VELOCITY * first.norm() =>
            {
                (poses[1], *length) = (step[1], *length + width);
            }
            _ => runs.push((step, width, velocity)),
        }
    }
    let is_long = move |&([first, last], length, _): &([usize; 2], f64, Vector6<f64>)| {
        let (start, end) =
            (outline.partition_point(|&pose| pose <= first) - 1, outline.partition_point(|&pose| pose < last));
        let near = &outline[start.saturating_sub(NEAR_SIDES)..outline.len().min(end + NEAR_SIDES + 1)];
        near.windows(2).any(|side| length > LONG * width(record, [side[0], side[1]]))
    };
    runs.into_iter().filter(is_long).map(|(poses, ..)| poses)
}
