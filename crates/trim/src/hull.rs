//! The part of a scaffold that lies between winding number 0 and 1.

use std::ops::Deref;

use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::Point;
use sweepkit_topology::{Scaffold, Shell, Side};

use crate::crossings::Crossings;
use crate::lift::Lifted;
use crate::pieces::{Piece, pieces};
use crate::windings::windings;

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
        let windings = windings(crossings, &pieces, count)?;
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
            places[piece.corners[corner] as usize] = crossings.on_grid(piece.facet, piece.weights[corner]);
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
