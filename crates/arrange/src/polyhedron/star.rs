//! The triangles round one point, and how far they stray when the point is moved onto a neighbour.
//!
//! Before the move, *spokes* run from the point to the *rim*; after it, from the target. Laid over each other they cut
//! the star into cells, each within one old and one new triangle. Where two spokes cross they are matched at their
//! nearest points. Triangles are convex, so no point of a cell strays farther than its corners, in either direction.

use smallvec::SmallVec;
use sweepkit_geometry::{Point, Vector, distance_between_segments, distance_to_triangle};

/// The least cosine of the angle by which a triangle turns in all.
const LEAST_COSINE: f64 = 0.5;
/// No triangle gets narrower than this many times the limit, unless one of the star was.
const NARROWEST: f64 = 2.0;

pub(super) type Around<T> = SmallVec<[T; 16]>;

/// A triangle of a star.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    /// Its side that leaves the middle.
    pub side: u32,
    /// Where that ends, as seen from the middle.
    pub spoke: Vector,
    /// Its normal, as long as twice its area.
    pub normal: Vector,
    /// The normal that it had at first.
    pub facing: Vector,
    /// How far it may lie from the first surface, and that from it.
    pub error: f64,
}

/// The errors of the triangles that are left when the middle moves to the end of the first spoke, or `None` if one is
/// over `limit` or a triangle would turn over. A `border` is the spoke that must stay in line with the first.
pub(super) fn errors_after(star: &[Wedge], border: Option<usize>, limit: f64) -> Option<Around<f64>> {
    let (count, middle) = (star.len(), Point::origin());
    let rim = |index: usize| Point::from(star[index].spoke);
    (1..count - 1).all(|index| stays_sound(star, index, limit)).then_some(())?;
    // The new triangle that the middle is matched with, and how far that is.
    let (home, height) = match border {
        Some(border) => (border.min(count - 2), distance_to_triangle(middle, [rim(0), rim(border), rim(border)])),
        None => (1..count - 1)
            .map(|index| (index, distance_to_triangle(middle, [rim(0), rim(index), rim(index + 1)])))
            .min_by(|a, b| a.1.total_cmp(&b.1))?,
    };
    let worst = |wedges: &[Wedge]| wedges.iter().map(|wedge| wedge.error).fold(0.0, f64::max);
    (height + worst(star) <= limit).then_some(())?;
    let stray = |new: usize| {
        let crossed = if new <= home { 1..new } else { new + 1..count };
        let gaps = crossed.map(|old| distance_between_segments([middle, rim(old)], [rim(0), rim(new)]).0);
        gaps.fold(0.0, f64::max)
    };
    let (mut errors, mut before) = (Around::new(), 0.0_f64);
    for index in 1..count - 1 {
        let after = stray(index + 1);
        let error = match index.cmp(&home) {
            std::cmp::Ordering::Less => worst(&star[..=index]) + before.max(after),
            std::cmp::Ordering::Equal => worst(star) + before.max(after).max(height),
            std::cmp::Ordering::Greater => worst(&star[index..]) + before.max(after),
        };
        errors.push((error <= limit).then_some(error)?);
        before = after;
    }
    Some(errors)
}

/// Whether a triangle neither turns far nor loses its width.
fn stays_sound(star: &[Wedge], index: usize, limit: f64) -> bool {
    let [target, from, to] = [0, index, index + 1].map(|at| star[at].spoke);
    let (old, new) = (star[index].facing, (from - target).cross(&(to - target)));
    let turn = old.dot(&new);
    let is_upright = turn > 0.0 && turn * turn > LEAST_COSINE.powi(2) * old.norm_squared() * new.norm_squared();
    let width_squared = |normal: Vector, [a, b]: [Vector; 2]| {
        normal.norm_squared() / a.norm_squared().max(b.norm_squared()).max((a - b).norm_squared())
    };
    is_upright && {
        let width = width_squared(new, [from - target, to - target]);
        let was = |at: usize| width_squared(star[at].normal, [star[at].spoke, star[(at + 1) % star.len()].spoke]);
        width >= (NARROWEST * limit).powi(2) || (0..star.len()).any(|at| was(at) <= width)
    }
}
