//! How many times the scaffold winds round the space just in front of each of its pieces.
//!
//! One ray gives the number for one piece of each connected part. It is carried from there to the rest, and changes
//! only on stepping over a crossing.

use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::Vector;
use sweepkit_topology::partners;

use crate::crossings::Crossings;
use crate::grid::{Cell, EXTENT, pierce, side};
use crate::hull::NONE;
use crate::pieces::Piece;

/// The winding number just in front of each piece. The pieces refer to so many `points`.
pub(crate) fn windings(crossings: &Crossings, pieces: &[Piece], points: usize) -> Result<Vec<i32>, SweepError> {
    let area = |piece: &Piece| {
        let [a, b, c] = piece.weights.map(Vector::from);
        crossings.plane(piece.facet).area() * a.dot(&b.cross(&c)).abs()
    };
    let (steps, areas): (_, Vec<f64>) = rayon::join(|| steps(pieces, points), || pieces.iter().map(area).collect());
    let (lifted, mut windings) = (crossings.lifted, vec![None; pieces.len()]);
    for start in 0..pieces.len() {
        if windings[start].is_some() {
            continue;
        }
        let part = carry(&steps, start, &mut windings)
            .map_err(|index| lifted.unresolved("crossings contradict each other", pieces[index].facet))?;
        let largest = part.iter().copied().max_by(|&a, &b| areas[a].total_cmp(&areas[b])).unwrap_or(start);
        let offset = cast(crossings, &pieces[largest]) - windings[largest].unwrap_or(0);
        part.iter().for_each(|&index| windings[index] = windings[index].map(|winding| winding + offset));
    }
    Ok(windings.into_iter().flatten().collect())
}

/// For each side of a piece, the piece beyond it and by how much the winding number rises on the way there.
type Steps = [(u32, i8); 3];

/// The steps within each sheet of the scaffold. None leads over a side that more than two facets share.
fn steps(pieces: &[Piece], points: usize) -> Vec<Steps> {
    // A side is filed under its lower end, by its higher end and the facet if it is a crossing within that.
    let key = |side: usize| {
        let (piece, own) = (&pieces[side / 3], side % 3);
        let (a, b) = (piece.corners[own], piece.corners[(own + 1) % 3]);
        (a.min(b), [a.max(b), if piece.rises[own] == 0 { NONE } else { piece.facet }])
    };
    let partners = partners(3 * pieces.len(), points, key);
    let step = |side: usize| {
        (if partners[side] == NONE { NONE } else { partners[side] / 3 }, pieces[side / 3].rises[side % 3])
    };
    let of_piece = |index: usize| [step(3 * index), step(3 * index + 1), step(3 * index + 2)];
    (0..pieces.len()).into_par_iter().with_min_len(1000).map(of_piece).collect()
}

/// Numbers the pieces that are connected to `start`, from zero there. Returns them, or one at which two ways disagree.
fn carry(steps: &[Steps], start: usize, windings: &mut [Option<i32>]) -> Result<Vec<usize>, usize> {
    let (mut part, mut next) = (vec![start], 0);
    windings[start] = Some(0);
    while let Some(&index) = part.get(next) {
        for (beyond, rise) in steps[index].into_iter().filter(|step| step.0 != NONE) {
            let expected = windings[index].map(|winding| winding + i32::from(rise));
            match std::mem::replace(&mut windings[beyond as usize], expected) {
                None => part.push(beyond as usize),
                known if known != expected => return Err(index),
                _ => {}
            }
        }
        next += 1;
    }
    Ok(part)
}

/// The winding number in front of a piece, from the facets that a ray leaves the volume through.
fn cast(crossings: &Crossings, piece: &Piece) -> i32 {
    let own = crossings.triangle(piece.facet);
    let weights = piece.weights.iter().map(|&weights| Vector::from(weights)).sum::<Vector>() / 3.0;
    let from: Cell = crossings.on_grid(piece.facet, weights.into()).map(f64::round).into();
    let to = [EXTENT + 12_345_678_901.0, EXTENT / 3.0 + 987_654_321.0, EXTENT / 7.0].map(f64::floor);
    let passage = |facet: u32| {
        let plane = crossings.plane(facet);
        let (before, after) = (plane.side(from), plane.side(to));
        (before * after < 0 && pierce(plane.triangle, [from, to]).is_some()).then_some(i32::from(after))
    };
    let others: i32 = (0..crossings.lifted.corners.len() as u32)
        .into_par_iter()
        .with_min_len(2000)
        .filter(|&facet| facet != piece.facet)
        .filter_map(passage)
        .sum();
    others - i32::from(side(own, to) < 0)
}
