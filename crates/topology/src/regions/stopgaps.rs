//! Makes a planar face of each tile that is a stopgap.

use std::collections::BTreeSet;

use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Surface, frame_from_axes};
use sweepkit_scaffold::{Side, width};

use crate::regions::Regions;

/// A tile is flat if it is narrower than this share of the distance at which points are welded.
const FLAT: f64 = 0.5;

impl Regions {
    /// Takes the stopgaps out of their regions, which may fall apart. One that is flat joins the stopgap along it.
    pub fn part_stopgaps(&mut self) -> Result<(), SweepError> {
        let stopgaps = (0..self.shell.facets.len() as u32).filter(|&at| self.facet(at).is_stopgap);
        let is_flat = |&at: &u32| width(self.shell.triangle(self.facet(at))) < FLAT * self.shell.funnel.scales().weld();
        let (mut flat, wide): (Vec<u32>, Vec<u32>) = stopgaps.partition(is_flat);
        let left = BTreeSet::from_iter(flat.iter().chain(&wide).map(|&at| self.facet(at).region as usize));
        let first = self.members.len();
        for index in wide {
            let [a, b, c] = self.shell.triangle(self.facet(index));
            let frame = frame_from_axes(a, (b - a).cross(&(c - a)).normalize(), b - a);
            self.members.push(Vec::new());
            self.carriers.push(Some(Surface::Plane { frame }));
            self.make_stopgap(index, self.members.len() - 1);
        }
        while !flat.is_empty() {
            let along = |index: u32| {
                let longest = (3 * index..3 * index + 3).max_by_key(|&side| self.length(side).to_bits())?;
                Some(self.beyond(longest).0.region as usize).filter(|&region| region >= first)
            };
            let Some((rank, region)) = flat.iter().enumerate().find_map(|(rank, &at)| Some((rank, along(at)?))) else {
                return Err(self.shell.unresolved("a face has no area", self.facet(flat[0])));
            };
            self.make_stopgap(flat.remove(rank), region);
        }
        for region in left {
            let carrier = self.carriers[region].take();
            self.divide(region, |_, _| true).for_each(|part| self.carriers[part] = carrier.clone());
        }
        Ok(())
    }

    fn make_stopgap(&mut self, index: u32, region: usize) {
        self.shell.facets[index as usize].region = region as u32;
        self.members[region].push(index);
        (3 * index..3 * index + 3).for_each(|side| self.set_side(side, Side::Crease));
    }

    /// Whether a side has a stopgap on either hand, and so is a straight edge of its own.
    pub fn is_by_stopgap(&self, side: u32) -> bool {
        self.facet(side / 3).is_stopgap || self.beyond(side).0.is_stopgap
    }
}
