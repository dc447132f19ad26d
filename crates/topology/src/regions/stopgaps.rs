//! Makes a planar face of each tile that is a stopgap.

use std::collections::BTreeSet;

use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Surface, frame_from_axes};
use sweepkit_scaffold::Side;

use crate::regions::Regions;

impl Regions {
    /// Takes the stopgaps out of their regions, which may fall apart.
    pub fn part_stopgaps(&mut self) -> Result<(), SweepError> {
        let all = 0..self.shell.facets.len() as u32;
        let (stopgaps, mut left) = (Vec::from_iter(all.filter(|&at| self.facet(at).is_stopgap)), BTreeSet::new());
        for index in stopgaps {
            let (tile, [a, b, _]) = (self.facet(index), self.shell.triangle(self.facet(index)));
            let normal = self.shell.area_vector(tile).try_normalize(0.0);
            let normal = normal.ok_or_else(|| self.shell.unresolved("a face has no area", tile))?;
            left.insert(tile.region as usize);
            self.shell.facets[index as usize].region = self.members.len() as u32;
            self.members.push(vec![index]);
            self.carriers.push(Some(Surface::Plane { frame: frame_from_axes(a, normal, b - a) }));
            (3 * index..3 * index + 3).for_each(|side| self.set_side(side, Side::Crease));
        }
        for region in left {
            let carrier = self.carriers[region].take();
            self.divide(region, |_, _| true).for_each(|part| self.carriers[part] = carrier.clone());
        }
        Ok(())
    }

    /// Whether a side has a stopgap on either hand, and so is a straight edge of its own.
    pub fn is_by_stopgap(&self, side: u32) -> bool {
        self.facet(side / 3).is_stopgap || self.beyond(side).0.is_stopgap
    }
}
