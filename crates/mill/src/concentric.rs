//! Gives one radius to arcs that differ only by the rounding of a program's numbers, so that they make one wall.

use std::collections::BTreeMap;

use sweepkit_geometry::{Point, Vector};
use sweepkit_nc::{Move, Way};

/// Centres are one if they round to the same multiple of this share of the leeway.
const SAME: f64 = 0.01;

/// The moves with each such arc moved by at most `leeway`, and the most that one was moved.
pub(crate) fn evened(moves: &[Move], leeway: f64) -> (Vec<Move>, f64) {
    let mut groups = BTreeMap::<_, Vec<(f64, f64, usize)>>::new();
    for (index, one) in moves.iter().enumerate() {
        if let Way::Arc { to, center, axis, .. } = one.way {
            let [first, last] = [one.start.translation.vector.into(), to].map(|end| spoke(end, center, axis).norm());
            let whole = |vector: Vector, unit: f64| <[i64; 3]>::from(vector.map(|x| (x / unit).round() as i64));
            let line = (
                whole(spoke(center, Point::origin(), axis), SAME * leeway),
                whole(axis.abs(), f64::from(f32::EPSILON)),
            );
            groups.entry((one.tool, line)).or_default().push((first.min(last), first.max(last), index));
        }
    }
    let (given, mut moves, mut most) = (moves, moves.to_vec(), 0.0_f64);
    for mut arcs in groups.into_values() {
        arcs.retain(|&(least, greatest, _)| least > leeway && greatest - least <= 2.0 * leeway);
        arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut rest = &arcs[..];
        while let Some(&(least, ..)) = rest.first() {
            let alike;
            (alike, rest) = rest.split_at(rest.iter().take_while(|arc| arc.1 - least <= 2.0 * leeway).count());
            let shift = (alike.iter().map(|arc| arc.1).fold(least, f64::max) - least) / 2.0;
            most = most.max(shift);
            alike.iter().for_each(|&(.., index)| set_radius(&mut moves[index], least + shift));
        }
    }
    follow_arcs(given, &mut moves, SAME * leeway);
    (moves, most)
}

/// Moves the ends of lines as the ends of arcs above or below them were moved.
fn follow_arcs(given: &[Move], moves: &mut [Move], unit: f64) {
    let key = |end: &Vector| [end.x, end.y].map(|x| (x / unit).round() as i64);
    let ends = |one: &Move| [0.0, 1.0].map(|share| one.pose(share).translation.vector);
    let arcs = given.iter().zip(&*moves).filter(|(one, _)| matches!(one.way, Way::Arc { .. }));
    let moved = arcs.flat_map(|(before, after)| ends(before).into_iter().zip(ends(after)));
    let places = BTreeMap::from_iter(moved.filter(|(from, to)| from.z == to.z).map(|(from, to)| (key(&from), to)));
    for one in moves {
        if let Way::Line { to } = &mut one.way {
            for end in [&mut one.start.translation.vector, &mut to.coords] {
                *end = places.get(&key(end)).map_or(*end, |place| place.xy().push(end.z));
            }
        }
    }
}

/// The way from an axis to a point.
fn spoke(point: Point, center: Point, axis: Vector) -> Vector {
    (point - center) - axis * (point - center).dot(&axis)
}

fn set_radius(one: &mut Move, radius: f64) {
    if let Way::Arc { to, center, axis, .. } = &mut one.way {
        for end in [&mut one.start.translation.vector, &mut to.coords] {
            let spoke = spoke((*end).into(), *center, *axis);
            *end += spoke * (radius / spoke.norm() - 1.0);
        }
    }
}
