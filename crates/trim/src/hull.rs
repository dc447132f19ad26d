//! The part of a scaffold that lies between winding number 0 and 1.

use std::ops::Deref;

use nalgebra::Matrix3;
use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Point, Vector};
use sweepkit_topology::{Scaffold, Shell, Side};

use crate::crossings::Crossings;
use crate::grid::{Cell, EXTENT, pierce, side};
use crate::lift::Lifted;
use crate::pieces::{Piece, pieces};

/// The visible part of a scaffold.
pub(crate) struct Hull(pub Shell);

impl Deref for Hull {
    type Target = Shell;

    fn deref(&self) -> &Shell {
        &self.0
    }
}

pub(crate) const NONE: u32 = u32::MAX;

impl Hull {
    /// Three facets may cross too nearly in one line for their order to be told. That depends on the scatter that
    /// puts the scaffold in general position, so it is then drawn anew.
    pub fn of(scaffold: &Scaffold) -> Result<Self, SweepError> {
        let drawn = |draw| Self::visible(&Crossings::new(&Lifted::new(scaffold, draw)));
        let mut shell = drawn(0).or_else(|_| drawn(1)).or_else(|_| drawn(2))?;
        shell.remove_slivers();
        Ok(Self(shell).without_bubbles())
    }

    fn visible(crossings: &Crossings) -> Result<Shell, SweepError> {
        let whole = crossings.scaffold;
        let (pieces, count) = pieces(crossings)?;
        let windings = windings(crossings, &pieces)?;
        let visible: Vec<&Piece> =
            pieces.iter().zip(windings).filter(|(_, winding)| *winding == 0).map(|(piece, _)| piece).collect();
        let part = |piece: &&Piece| {
            let facet = &whole.facets[piece.facet as usize];
            let side = |side: usize| {
                let on = |own: &usize| {
                    [side, (side + 1) % 3].iter().all(|&corner| piece.weights[corner][(own + 2) % 3] == 0.0)
                };
                if piece.rises[side] != 0 {
                    Side::Crease
                } else {
                    (0..3).find(on).map_or(Side::Plain, |own| facet.sides[own])
                }
            };
            let mut part = facet.part(piece.corners, piece.weights, [0, 1, 2].map(side));
            part.inherited = whole.sag(facet);
            part
        };
        // Facets are paired where they are on the grid, since only there are sheets that coincide in order.
        let mut places = vec![Point::origin(); count];
        for (piece, corner) in visible.iter().flat_map(|piece| (0..3).map(move |corner| (piece, corner))) {
            places[piece.corners[corner] as usize] = on_grid(crossings, piece.facet, piece.weights[corner]);
        }
        let mut scaffold = whole.with(places, visible.par_iter().map(part).collect());
        let twins = scaffold.twins()?;
        // One point for each fan of facets, so that the hull is a manifold.
        let mut seen = vec![false; twins.len()];
        scaffold.points.clear();
        // A point on a skirt is put on it, so that the skirt has no width and goes with the other slivers.
        let skirts = (0..twins.len()).filter(|side| visible[side / 3].facet >= crossings.first_skirt);
        for start in skirts.chain(0..twins.len()) {
            let (piece, mut side) = (visible[start / 3], start);
            if !seen[start] {
                scaffold.points.push(whole.point_in(&whole.facets[piece.facet as usize], piece.weights[start % 3]));
            }
            while !std::mem::replace(&mut seen[side], true) {
                scaffold.facets[side / 3].corners[side % 3] = scaffold.points.len() as u32 - 1;
                side = twins[side - side % 3 + (side + 2) % 3] as usize;
            }
        }
        Ok(Shell { scaffold, twins })
    }

    /// Drops the shells that are thinner than their own error: gaps between the chords of sheets that touch.
    fn without_bubbles(mut self) -> Self {
        let (mut keep, mut seen) = (vec![true; self.scaffold.facets.len()], vec![false; self.scaffold.facets.len()]);
        for start in 0..self.scaffold.facets.len() {
            let shell = flood(start, &mut seen, |facet| [0, 1, 2].map(|side| self.twins[3 * facet + side] / 3));
            let (volume, error) = self.scaffold.enclosed(shell.iter().map(|&index| &self.scaffold.facets[index]));
            if volume.abs() <= error && 2 * shell.len() < self.scaffold.facets.len() || volume < 0.0 && -volume <= error
            {
                shell.iter().for_each(|&index| keep[index] = false);
            }
        }
        if keep.contains(&false) {
            self.0.retain(|index| keep[index]);
        }
        self
    }
}

fn on_grid(crossings: &Crossings, facet: u32, weights: [f64; 3]) -> Point {
    let triangle = crossings.triangle(facet);
    (Matrix3::from_fn(|axis, corner| triangle[corner][axis] as f64) * Vector::from(weights)).into()
}

/// The unseen items connected to `start`, each after a neighbour of it.
pub(crate) fn flood(start: usize, seen: &mut [bool], neighbours: impl Fn(usize) -> [u32; 3]) -> Vec<usize> {
    let mut found = if std::mem::replace(&mut seen[start], true) { Vec::new() } else { vec![start] };
    let mut next = 0;
    while let Some(&item) = found.get(next) {
        let others = neighbours(item).into_iter().filter(|&other| other != NONE).map(|other| other as usize);
        found.extend(others.filter(|&other| !std::mem::replace(&mut seen[other], true)));
        next += 1;
    }
    found
}

/// The piece beyond each side on the same sheet of the scaffold, unless more than two facets share the side.
fn neighbours(pieces: &[Piece]) -> Vec<[u32; 3]> {
    let key = |side: usize| {
        let (piece, side) = (&pieces[side / 3], side % 3);
        let (a, b) = (piece.corners[side], piece.corners[(side + 1) % 3]);
        (u64::from(a.min(b)) << 32 | u64::from(a.max(b)), if piece.rises[side] == 0 { NONE } else { piece.facet })
    };
    let mut sides: Vec<_> = (0..3 * pieces.len()).into_par_iter().map(|side| (key(side), side as u32)).collect();
    sides.par_sort_unstable_by_key(|side| side.0);
    let mut neighbours = vec![[NONE; 3]; pieces.len()];
    for group in sides.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, a), (_, b)] = *group {
            (neighbours[a as usize / 3][a as usize % 3], neighbours[b as usize / 3][b as usize % 3]) = (b / 3, a / 3);
        }
    }
    neighbours
}

/// The winding number just in front of each piece.
fn windings(crossings: &Crossings, pieces: &[Piece]) -> Result<Vec<i32>, SweepError> {
    let (scaffold, neighbours) = (crossings.scaffold, neighbours(pieces));
    let (mut windings, mut seen) = (vec![None; pieces.len()], vec![false; pieces.len()]);
    let area = |piece: &Piece| {
        let [a, b, c] = piece.weights.map(|weights| on_grid(crossings, piece.facet, weights));
        (b - a).cross(&(c - a)).norm()
    };
    for start in 0..pieces.len() {
        let part = flood(start, &mut seen, |piece| neighbours[piece]);
        let Some((_, largest)) = part
            .par_iter()
            .with_min_len(1000)
            .map(|&index| (area(&pieces[index]), index))
            .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
        else {
            continue;
        };
        windings[start] = Some(0);
        for (index, side) in part
            .iter()
            .flat_map(|&index| (0..3).map(move |side| (index, side)))
            .filter(|&(index, side)| neighbours[index][side] != NONE)
        {
            let expected = windings[index].map(|winding: i32| winding + i32::from(pieces[index].rises[side]));
            let beyond = &mut windings[neighbours[index][side] as usize];
            if std::mem::replace(beyond, expected).is_some_and(|known| Some(known) != expected) {
                return Err(scaffold
                    .unresolved("crossings contradict each other", &scaffold.facets[pieces[index].facet as usize]));
            }
        }
        let offset = cast(crossings, &pieces[largest]) - windings[largest].unwrap_or(0);
        part.iter().for_each(|&index| windings[index] = windings[index].map(|winding| winding + offset));
    }
    Ok(windings.into_iter().flatten().collect())
}

/// The winding number in front of a piece, from the facets that a ray leaves the volume through.
fn cast(crossings: &Crossings, piece: &Piece) -> i32 {
    let own = crossings.triangle(piece.facet);
    let weights = piece.weights.iter().map(|&weights| Vector::from(weights)).sum::<Vector>() / 3.0;
    let from: Cell = [0, 1, 2]
        .map(|axis| (0..3).map(|corner| own[corner][axis] as f64 * weights[corner]).sum::<f64>().round() as i64);
    let to = [EXTENT + 12_345_678_901, EXTENT / 3 + 987_654_321, EXTENT / 7];
    let passage = |facet: u32| {
        let plane = crossings.plane(facet);
        let (before, after) = (plane.side(from), plane.side(to));
        (before * after < 0 && pierce(plane.triangle, [from, to]).is_some()).then_some(i32::from(after))
    };
    let others: i32 = (0..crossings.scaffold.facets.len() as u32)
        .into_par_iter()
        .with_min_len(2000)
        .filter(|&facet| facet != piece.facet)
        .filter_map(passage)
        .sum();
    others - i32::from(side(own, to) < 0)
}
