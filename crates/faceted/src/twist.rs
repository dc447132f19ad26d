//! Halves the sides whose sweep may show, until two triangles in each slab are near it.

use sweepkit_arrange::ahead;
use sweepkit_geometry::{Pose, Vector};

use crate::Hull;
use crate::prisms::Prisms;

/// A side counts as longer than another from this ratio on.
const LONGER: f64 = 1.05;

/// Halves sides until the faces that may show lie within `limit` of what the sides sweep along straight tracks.
pub(crate) fn untwist(prisms: &mut Prisms, limit: f64) {
    let steps = Vec::from_iter(prisms.poses.windows(2).map(|pair| pair[0].inv_mul(&pair[1])));
    // Halving a side may change what makes up for a contrary tetrahedron farther off.
    while halve_all(prisms, &steps, limit) {}
}

/// Goes through all triangles and their halves once. Returns whether it halved any.
fn halve_all(prisms: &mut Prisms, steps: &[Pose], limit: f64) -> bool {
    let count = prisms.hull.triangles.len();
    let turn = steps.iter().map(|step| step.rotation.angle()).fold(0.0, f64::max);
    let mut pending = Vec::from_iter((0..count as u32).rev());
    let mut is_pending = vec![true; pending.len()];
    while let Some(triangle) = pending.pop() {
        is_pending[triangle as usize] = false;
        let corners = prisms.hull.triangle(triangle);
        let mut sides = [0, 1, 2].map(|at| ((corners[(at + 1) % 3] - corners[at]).norm(), 3 * triangle + at as u32));
        sides.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut long = sides.into_iter().filter(|side| side.0 * turn > 4.0 * limit).map(|side| side.1);
        let is_due = |&side: &u32| {
            let is_twisted = |&slab: &usize| is_twisted(prisms, side, &steps[slab], limit);
            (0..steps.len()).filter(is_twisted).any(|slab| may_show(prisms, side, slab))
        };
        if let Some(side) = long.find(is_due) {
            let side = longest_near(&prisms.hull, side);
            let halves = prisms.halve(side).into_iter().flatten().chain([triangle]);
            is_pending.resize(prisms.hull.triangles.len(), false);
            pending.extend(halves.filter(|&half| !std::mem::replace(&mut is_pending[half as usize], true)));
        }
    }
    prisms.hull.triangles.len() > count
}

/// The side that is to be halved before this one, so that no triangle gets much narrower than it was: the end of a
/// walk over ever longer sides.
fn longest_near(hull: &Hull, mut side: u32) -> u32 {
    let length = |side: u32| {
        let [from, to] = hull.ends(side).map(|end| hull.points[end as usize]);
        (to - from).norm_squared()
    };
    loop {
        let others = [side, hull.twins[side as usize]].into_iter().flat_map(|side| [ahead(side, 1), ahead(side, 2)]);
        match others.max_by(|&a, &b| length(a).total_cmp(&length(b))) {
            Some(other) if length(other) > LONGER.powi(2) * length(side) => side = other,
            _ => return side,
        }
    }
}

/// Whether a side borders on a face of the envelope in a slab. A neighbour that has no sense speaks for itself.
fn may_show(prisms: &Prisms, side: u32, slab: usize) -> bool {
    let beyond = prisms.hull.twins[side as usize] / 3;
    prisms.sense(side / 3, slab).is_none_or(|is_advancing| is_advancing && prisms.sense(beyond, slab) == Some(false))
}

/// Whether the sweep of a side lies more than `limit` from its two triangles, given the solid's step as it sees it.
fn is_twisted(prisms: &Prisms, side: u32, step: &Pose, limit: f64) -> bool {
    let [from, to] = prisms.hull.ends(side).map(|end| prisms.hull.points[end as usize]);
    let (along, first, second): (Vector, _, _) = (to - from, step * to - from, step * from - to);
    if (first - second - 2.0 * along).norm_squared() <= (4.0 * limit).powi(2) {
        return false;
    }
    // If the quadrilateral is convex, only the gap between its diagonals counts.
    let normal = first.cross(&second);
    let shares = [second, first].map(|other| along.cross(&other).dot(&normal) / normal.norm_squared());
    let skew = (shares[0] - 0.5).abs().max((shares[1] - 0.5).abs());
    !(skew <= 0.5 && along.dot(&normal).abs() * (0.5 + skew) <= limit * normal.norm())
}
