//! The boundary of the first pose together with all advancing tetrahedra of some slabs.

use sweepkit_arrange::{Operand, ahead};
use sweepkit_geometry::{Pose, Vector};

use crate::prisms::{ALL, Advance, Mover};
use crate::stops::Stop;
use crate::{Hull, Timed};

/// While crossings are found the solid drifts this way, so that no face slides. A drift leaves flat faces flat.
const DRIFT: Vector = Vector::new(0.549_700_477_902, -0.471_043_606_704, 0.689_172_513_396);

/// Closed triangles that wind round just the points which the solid passes through.
pub(crate) struct Envelope {
    pub operand: Operand,
    /// The time of each point.
    times: Vec<f32>,
}

impl Envelope {
    /// That of the slabs between some stops. Its sheets lie within `twist` of those that the sides sweep along straight
    /// tracks, and it drifts by `drift` in all.
    pub fn new(hull: &Hull, stops: &[Stop], twist: f64, drift: f64) -> Self {
        let drifts = Vec::from_iter((0..stops.len()).map(|at| DRIFT * (drift * at as f64 / stops.len() as f64)));
        let poses = Vec::from_iter(stops.iter().zip(&drifts).map(|(stop, &drift)| Pose::from(drift) * stop.pose));
        let (hull, layers) = untwisted(hull.clone(), &poses, twist);
        let (mover, mut faces) = (Mover::new(&hull), Vec::new());
        let (before, after) = (vec![ALL; hull.triangles.len()], vec![0; hull.triangles.len()]);
        for slab in 0..=layers.len() {
            let earlier = slab.checked_sub(1).map_or(&before, |slab| &layers[slab]);
            let mut add =
                |face: Face| faces.push(face.map(|(point, has_moved)| (point, slab as u32 + u32::from(has_moved))));
            faces_of(&mover, [earlier, layers.get(slab).unwrap_or(&after)], &mut add);
        }
        let mut envelope = Self { operand: Operand::default(), times: Vec::new() };
        // For each point of the solid, its latest stop and number among the even stops and among the odd ones.
        let mut numbers = vec![[(u32::MAX, 0); 2]; hull.points.len()];
        for face in faces {
            let corners = face.map(|(point, stop)| {
                let known = &mut numbers[point as usize][stop as usize % 2];
                if known.0 != stop {
                    *known = (stop, envelope.times.len() as u32);
                    envelope.operand.points.push(stops[stop as usize].pose * hull.points[point as usize]);
                    envelope.operand.offsets.push(drifts[stop as usize]);
                    envelope.times.push(stops[stop as usize].time as f32);
                }
                known.1
            });
            envelope.operand.triangles.push(corners);
        }
        envelope
    }

    pub fn triangle(&self, index: u32) -> Timed {
        let corners = self.operand.triangles[index as usize];
        Timed { corners, times: corners.map(|point| self.times[point as usize]) }
    }
}

/// The solid with its sides halved until none that may show is twisted, and what advances in each slab.
fn untwisted(mut hull: Hull, poses: &[Pose], twist: f64) -> (Hull, Vec<Vec<Advance>>) {
    loop {
        let (mover, mut is_due) = (Mover::new(&hull), vec![false; hull.twins.len()]);
        let advances = |pair: &[Pose]| {
            let layer = mover.layer(&pair[0], &pair[1]);
            layer.twisted_sides(twist).for_each(|side| is_due[side.min(hull.twins[side as usize]) as usize] = true);
            layer.advances
        };
        let layers = Vec::from_iter(poses.windows(2).map(advances));
        if !is_due.contains(&true) {
            return (hull, layers);
        }
        halve(&mut hull, &is_due);
    }
}

/// Halves some sides, the longest first.
fn halve(hull: &mut Hull, is_due: &[bool]) {
    let length = |side: u32| {
        let [from, to] = hull.ends(side).map(|end| hull.points[end as usize]);
        (to - from).norm_squared().to_bits()
    };
    let mut due = Vec::from_iter((0..is_due.len() as u32).filter(|&side| is_due[side as usize]));
    due.sort_by_cached_key(|&side| std::cmp::Reverse(length(side)));
    // A split numbers the other sides of its two triangles anew.
    let mut ranks = vec![usize::MAX; is_due.len()];
    due.iter().enumerate().for_each(|(rank, &side)| ranks[side as usize] = rank);
    for rank in 0..due.len() {
        let sides = [due[rank], hull.twins[due[rank] as usize]];
        let others = sides
            .map(|side| [0, 2, 1].map(|steps| std::mem::replace(&mut ranks[ahead(side, steps) as usize], usize::MAX)));
        let halves = hull.split(sides[0], 0.5);
        ranks.resize(hull.twins.len(), usize::MAX);
        for ([first, second], [_, back, on]) in halves.into_iter().zip(others) {
            for (side, rank) in [(3 * first + 2, back), (3 * second + 1, on)] {
                ranks[side as usize] = rank;
                due.get_mut(rank).into_iter().for_each(|due| *due = side);
            }
        }
    }
}

/// Three points of the solid, each with whether it is at the end of a slab.
type Face = [(u32, bool); 3];

/// The faces between advancing tetrahedra and others: within a slab, and between it and the one before.
fn faces_of(mover: &Mover, [earlier, own]: [&[Advance]; 2], add: &mut impl FnMut(Face)) {
    let hull = mover.hull;
    for (index, (&corners, order)) in hull.triangles.iter().zip(&mover.orders).enumerate() {
        let (mut face, mut was_advancing) = (corners.map(|point| (point, false)), earlier[index] >> order[2] & 1 == 1);
        for corner in order.map(usize::from) {
            let is_advancing = own[index] >> corner & 1 == 1;
            if is_advancing != was_advancing {
                add(if was_advancing { face } else { [face[0], face[2], face[1]] });
            }
            let (from, to, side) = (face[corner], (corners[corner], true), (3 * index + corner) as u32);
            // The tetrahedra beside this one move the same point. Each is named by the side that leaves it.
            let is_behind = |side: u32| own[side as usize / 3] >> (side % 3) & 1 == 0;
            if is_advancing && is_behind(ahead(hull.twins[side as usize], 1)) {
                add([from, face[(corner + 1) % 3], to]);
            }
            if is_advancing && is_behind(hull.twins[ahead(side, 2) as usize]) {
                add([face[(corner + 2) % 3], from, to]);
            }
            (face[corner], was_advancing) = (to, is_advancing);
        }
    }
}
