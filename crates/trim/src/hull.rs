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
        let mut hull = Self(shell).without_bubbles();
        hull.0.compare();
        Ok(hull)
    }

    fn visible(crossings: &Crossings) -> Result<Shell, SweepError> {
        let lifted = crossings.lifted;
        let (pieces, count) = pieces(crossings)?;
        let windings = windings(crossings, &pieces, count)?;
        let visible: Vec<&Piece> =
            pieces.iter().zip(windings).filter(|(_, winding)| *winding == 0).map(|(piece, _)| piece).collect();
        let part = |piece: &&Piece| {
            let (whole, facet) = lifted.facet(piece.facet);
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
        let places = || {
            let mut places = vec![Point::origin(); count];
            for (piece, corner) in visible.iter().flat_map(|piece| (0..3).map(move |corner| (piece, corner))) {
                places[piece.corners[corner] as usize] = crossings.on_grid(piece.facet, piece.weights[corner]);
            }
            places
        };
        let (places, facets) = rayon::join(places, || visible.par_iter().map(part).collect());
        let mut scaffold = lifted.whole.with(places, facets);
        let twins = scaffold.twins()?;
        // A point on a skirt is put on it, so that the skirt has no width and goes with the other slivers.
        let first_skirt = visible.partition_point(|piece| !lifted.is_skirt(piece.facet));
        let (firsts, fans) = fans(&twins, 3 * first_skirt);
        let point = |&side: &usize| {
            let (whole, facet) = lifted.facet(visible[side / 3].facet);
            whole.point_in(facet, visible[side / 3].weights[side % 3])
        };
        // One point for each fan of facets, so that the hull is a manifold.
        scaffold.points = firsts.par_iter().map(point).collect();
        scaffold.facets.par_iter_mut().zip(fans.as_chunks().0).for_each(|(facet, fans)| facet.corners = *fans);
        Ok(Shell { scaffold, twins, encounters: Vec::new() })
    }

    /// Drops the shells that are thinner than their own error: gaps between the chords of sheets that touch.
    fn without_bubbles(mut self) -> Self {
        let (mut keep, mut seen) = (vec![true; self.scaffold.facets.len()], vec![false; self.scaffold.facets.len()]);
        for start in 0..self.scaffold.facets.len() {
            if seen[start] {
                continue;
            }
            let shell = flood(start, &mut seen, |facet| [0, 1, 2].map(|side| self.twins[3 * facet + side] / 3));
            let (volume, error) = self.scaffold.enclosed(&shell);
            if volume.abs() <= error && 2 * shell.len() < self.scaffold.facets.len() || volume < 0.0 && -volume <= error
            {
                shell.iter().for_each(|&index| keep[index as usize] = false);
            }
        }
        if keep.contains(&false) {
            self.0.retain(|index| keep[index]);
        }
        self
    }
}

/// Numbers the fans of sides that leave one point, beginning with the side `first`. Returns the first side of each
/// fan, and the fan of each side.
fn fans(twins: &[u32], first: usize) -> (Vec<usize>, Vec<u32>) {
    let (mut firsts, mut fans) = (Vec::new(), vec![NONE; twins.len()]);
    for mut side in (first..twins.len()).chain(0..first) {
        firsts.extend((fans[side] == NONE).then_some(side));
        while fans[side] == NONE {
            fans[side] = firsts.len() as u32 - 1;
            side = twins[side - side % 3 + (side + 2) % 3] as usize;
        }
    }
    (firsts, fans)
}

/// The unseen items connected to `start`, each after a neighbour of it.
pub(crate) fn flood(start: usize, seen: &mut [bool], neighbours: impl Fn(usize) -> [u32; 3]) -> Vec<u32> {
    let mut found = if std::mem::replace(&mut seen[start], true) { Vec::new() } else { vec![start as u32] };
    let mut next = 0;
    while let Some(&item) = found.get(next) {
        let is_new = |&other: &u32| other != NONE && !std::mem::replace(&mut seen[other as usize], true);
        found.extend(neighbours(item as usize).into_iter().filter(is_new));
        next += 1;
    }
    found
}
