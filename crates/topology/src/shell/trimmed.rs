//! The part of a scaffold that shows.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_query::PointQuery;
use sweepkit_scaffold::{Padded, Side, Spot};

use crate::shell::tile::Tile;
use crate::shell::{Encounter, Shell, stopgaps};

/// Features narrower than this share of the resolution are removed.
const NARROWEST: f64 = 0.3;

impl Shell {
    /// The part of a scaffold that lies between winding number 0 and 1. Within the `closed` spots, where the scaffold
    /// must be fine, its triangles will be the faces.
    ///
    /// # Errors
    /// If the scaffold is not closed.
    pub fn trimmed(padded: &Padded, query: Arc<PointQuery>, closed: &[Spot]) -> Result<Self, SweepError> {
        let resolution = padded.whole.funnel().scales().resolution;
        let mut visible = padded.visible()?.map(|piece| {
            let (facet, sag) = padded.part(piece);
            Tile::new(facet, sag)
        });
        visible.number_fans();
        visible.remove_slivers(NARROWEST * resolution);
        // A part that is thinner than its own error is a gap between the chords of sheets that touch.
        let is_bubble = |part: &Vec<u32>| {
            let error =
                |&at: &u32| visible.area_vector(at).norm() * (visible.triangles[at as usize].inherited + resolution);
            let volume = visible.enclosed(part.iter().copied());
            volume.abs() <= part.iter().map(error).sum() && (volume < 0.0 || 2 * part.len() < visible.triangles.len())
        };
        let bubbles: Vec<_> = visible.parts().into_iter().filter(is_bubble).collect();
        visible.remove(bubbles.into_iter().flatten());
        stopgaps::mark(&mut visible, closed, NARROWEST * resolution);
        let mut shell = Self::of(visible, padded.whole, query);
        shell.encounters = shell.compare();
        Ok(shell)
    }

    /// The encounter at each crease.
    fn compare(&self) -> Vec<(u32, Encounter)> {
        let is_crease = |&side: &u32| {
            side < self.twins[side as usize] && self.side(side).0.sides[side as usize % 3] == Side::Crease
        };
        let creases: Vec<u32> =
            (0..self.twins.len() as u32).into_par_iter().with_min_len(2000).filter(is_crease).collect();
        let encounter = |side: u32| (side, self.encounter(self.side(side), self.side(self.twins[side as usize])));
        creases.into_par_iter().with_max_len(16).map(encounter).collect()
    }
}
