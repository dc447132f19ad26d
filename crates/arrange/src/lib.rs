#![doc = include_str!("../README.md")]

mod axes;
mod crossings;
mod exposed;
mod gathered;
mod grid;
mod joint;
mod locate;
mod operand;
mod outline;
mod patch;
mod path;
mod piece;
mod polygon;
mod polyhedron;
mod shard;
mod windings;

use rayon::prelude::*;
use sweepkit_geometry::Point;

use crate::crossings::Crossings;
pub use crate::grid::{Grid, GridPoint};
pub use crate::locate::Locator;
pub use crate::operand::Operand;
pub use crate::patch::{Patch, Portion};
pub use crate::piece::{Border, Piece};
pub use crate::polyhedron::{Polyhedron, Triangle, ahead};
use crate::windings::Windings;

/// Why operands could not be arranged.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ArrangeError {
    /// A corner is no index of a point, a point is not finite, or the offsets are not one for each point.
    #[error("the points and triangles of an operand do not match")]
    Malformed,
    /// No side runs back along the side that starts at this point.
    #[error("the triangles are not closed")]
    Open(Point),
    /// Over ten million pairs of triangles cross, many of them near this point.
    #[error("too many triangles cross each other")]
    Crowded(Point),
}

/// The boundary of the space where `rule` holds of the winding numbers of the operands.
///
/// The rule must be false where all are zero, and either never fall or never rise with each of them.
///
/// # Errors
/// If an operand is malformed or not closed, or too many triangles cross.
pub fn arrange<const N: usize>(
    operands: [&Operand; N],
    rule: impl Fn([i32; N]) -> bool + Sync,
) -> Result<Polyhedron<Piece>, ArrangeError> {
    let (whole, cells) = operand::gather(&operands)?;
    boundary(Crossings::new(&whole, &cells, usize::MAX)?, rule)
}

/// As [`arrange`], or `None` if the square of the number of triangles that cross one is over `crowd` in the mean. The
/// time that is taken grows with that.
///
/// # Errors
/// As [`arrange`].
pub fn arrange_unless_crowded<const N: usize>(
    operands: [&Operand; N],
    rule: impl Fn([i32; N]) -> bool + Sync,
    crowd: usize,
) -> Result<Option<Polyhedron<Piece>>, ArrangeError> {
    let (whole, cells) = operand::gather(&operands)?;
    let crossings = Crossings::new(&whole, &cells, crowd.saturating_mul(whole.triangles.len())).ok();
    crossings.map(|crossings| boundary(crossings, rule)).transpose()
}

/// The boundary of the space round which an operand winds, given the triangles that are *deep*: well inside it. Those
/// count for winding numbers, but are neither crossed with each other nor cut. A cavity that touches one is left out.
/// If the largest part of the boundary does, the result is a place on each triangle at which it runs into them.
///
/// # Errors
/// As [`arrange`].
pub fn arrange_near(
    operand: &Operand,
    is_deep: impl Fn(u32) -> bool,
) -> Result<Result<Polyhedron<Piece>, Vec<Point>>, ArrangeError> {
    let (points, pieces) = {
        let (whole, cells) = operand::gather(&[operand])?;
        let deep = Vec::from_iter(whole.triangles.iter().map(|piece| is_deep(piece.triangle)));
        pieces(Crossings::sparing(&deep, &whole, &cells, usize::MAX)?, |[winding]| winding > 0)
    };
    Ok(Polyhedron::closed_parts(points, pieces))
}

fn boundary<const N: usize>(
    crossings: Crossings,
    rule: impl Fn([i32; N]) -> bool + Sync,
) -> Result<Polyhedron<Piece>, ArrangeError> {
    let (points, pieces) = pieces(crossings, rule);
    Polyhedron::new(points, pieces)
}

fn pieces<const N: usize>(
    mut crossings: Crossings,
    rule: impl Fn([i32; N]) -> bool + Sync,
) -> (Vec<Point>, Vec<Piece>) {
    let tree = std::mem::take(&mut crossings.tree);
    let windings = Windings::new(&crossings, tree, &rule);
    outline::fill(&crossings, &windings, outline::of_all(&crossings, &windings))
}

/// Calls `meet` with each two triangles of an operand that cross, and returns whether it accepted them all.
///
/// # Errors
/// As [`arrange`].
pub fn all_crossings(operand: &Operand, meet: impl Fn([u32; 2]) -> bool + Sync) -> Result<bool, ArrangeError> {
    let (whole, cells) = operand::gather(&[operand])?;
    let source = |facet: u32| whole.triangles[facet as usize].triangle;
    Ok(Crossings::new(&whole, &cells, usize::MAX)?.segments.par_iter().all(|segment| meet(segment.facets.map(source))))
}

/// No index.
const NONE: u32 = u32::MAX;
