//! Flat convex polygons, as what is left of a triangle that is clipped and halved.

use smallvec::SmallVec;
use sweepkit_geometry::{Aabb, Point};

pub(crate) type Corners = SmallVec<[Point; 8]>;

/// The part of a polygon whose coordinate along `axis` is at most `limit`, or at least that if `sign` is −1.
fn cut(corners: &[Point], axis: usize, limit: f64, sign: f64) -> Corners {
    below(corners, |corner| sign * (corner[axis] - limit))
}

/// The part of a polygon where a linear function is at most zero.
#[inline]
pub(crate) fn below(corners: &[Point], height: impl Fn(&Point) -> f64) -> Corners {
    let mut kept = Corners::new();
    for (index, from) in corners.iter().enumerate() {
        let to = corners.get(index + 1).unwrap_or(&corners[0]);
        let [own, next] = [from, to].map(&height);
        kept.extend((own <= 0.0).then_some(*from));
        kept.extend((own * next < 0.0).then(|| from.lerp(to, own / (own - next))));
    }
    kept
}

/// The part of a triangle that is in a box. It has no corners if there is none.
#[inline]
pub(crate) fn clipped(triangle: [Point; 3], region: &Aabb) -> Corners {
    let bounds = Aabb::of(triangle);
    if !bounds.overlaps(region) {
        return Corners::new();
    }
    let mut corners = Corners::from_slice(&triangle);
    for axis in 0..3 {
        if bounds.max[axis] > region.max[axis] {
            corners = cut(&corners, axis, region.max[axis], 1.0);
        }
        if bounds.min[axis] < region.min[axis] {
            corners = cut(&corners, axis, region.min[axis], -1.0);
        }
    }
    corners
}

/// A polygon cut across the middle of its box's longest side.
pub(crate) fn halves(corners: &[Point]) -> [Corners; 2] {
    let bounds = Aabb::of(corners);
    let axis = (bounds.max - bounds.min).imax();
    [1.0, -1.0].map(|sign| cut(corners, axis, bounds.center()[axis], sign))
}
