//! The rails that the borders of regions lie on.

use rayon::prelude::*;
use sweepkit_funnel::{Rail, Sheet};
use sweepkit_scaffold::{SHEARED, Side, blend, on_side};

use crate::regions::Regions;
use crate::shell::tile::Tile;

impl Regions {
    /// Gives back its rail to each border between a face's sheet and the sweep of one of its edges at the same
    /// time. Where that sweep is narrow, its facets cross the others and leave creases in the rail's place.
    pub fn restore_rails(&mut self) {
        let funnel = self.shell.funnel.clone();
        let rail_at = |side: u32| {
            (self.is_border(side) && self.rail_of(side).is_none()).then_some(())?;
            let ((facet, own), (other, far)) = (self.shell.side(side), self.beyond(side));
            let [(contact, seed), (sweep, beside)] = [facet.seed(on_side(own, 0.5)), other.seed(on_side(far, 0.5))];
            let (Sheet::Contact { face, pass }, Sheet::EdgeSweep { edge, .. }) = (contact, sweep) else { return None };
            let adjacent =
                sweep.pass() == pass && funnel.solid()[face].coedges().any(|coedge| funnel.leader(coedge.edge) == edge);
            (adjacent && (seed.progress - beside.progress).abs() < 0.03 * funnel.scales().size).then_some(())?;
            let (rail, middle) = (Rail::OnEdge { edge, face, pass }, self.shell.point_in(facet, on_side(own, 0.5)));
            let found = funnel.rail_foot(&rail, middle, &seed).ok()?;
            let slack = 3.0 * self.shell.sag(facet).max(self.shell.sag(other)) + 10.0 * funnel.scales().resolution;
            (beside.uv.y < SHEARED && found.site.theta > 0.0 && (found.point - middle).norm() < slack)
                .then_some((side, rail))
        };
        let rails: Vec<(u32, Rail)> = (0..self.shell.twins.len() as u32).into_par_iter().filter_map(rail_at).collect();
        for (side, rail) in rails {
            self.set_side(side, Side::Plain);
            self.shell.facets[side as usize / 3].sides[side as usize % 3] = Side::on(rail, &mut self.shell.rails);
        }
    }

    /// Makes a crease of each border whose rail does not lie on both its faces. Sheets that cross at a shallow angle
    /// each end a little under the other, and where their chords show that end the rough border runs along it.
    pub fn drop_false_rails(&mut self) {
        let scales = self.shell.funnel.scales();
        let is_false = |&side: &u32| {
            let (tile, other) = (self.facet(side / 3), self.beyond(side).0);
            let most = match tile.proxy.is_some() || other.proxy.is_some() {
                true => Some(0.5 * scales.gap),
                false => (tile.sheet.pass() != other.sheet.pass()).then(|| scales.weld()),
            };
            most.is_some_and(|most| self.rail_gap(side).is_some_and(|gap| gap > most))
        };
        let sides: Vec<u32> = self.borders().into_par_iter().filter(is_false).collect();
        sides.into_iter().for_each(|side| self.set_side(side, Side::Crease));
    }

    /// How far the rail that a side seeds lies from the sheets on its two hands.
    fn rail_gap(&self, side: u32) -> Option<f64> {
        let (rail, _) = self.rail_of(side).filter(|&(_, sharer)| sharer == side)?;
        let (funnel, (tile, own)) = (&self.shell.funnel, self.shell.side(side));
        let (middle, seed) = (self.shell.point_in(tile, on_side(own, 0.5)), blend(&tile.sites, on_side(own, 0.5)));
        let point = funnel.rail_foot(&self.shell.rails[rail as usize], middle, &seed).ok()?.point;
        let gap = |(tile, side): (&Tile, usize)| {
            let (sheet, seed) = tile.inner_seed(on_side(side, 0.5));
            funnel.foot(sheet, point, &seed).map_or(0.0, |(foot, _)| (foot - point).norm())
        };
        Some(gap((tile, own)).max(gap(self.beyond(side))))
    }

    /// The rail that a border lies on, and the side whose facet seeds it.
    pub fn rail_of(&self, side: u32) -> Option<(u32, u32)> {
        let rail = |side: u32| match self.facet(side / 3).sides[side as usize % 3] {
            Side::Rail(rail) => Some((rail, side)),
            _ => None,
        };
        [side, self.shell.twins[side as usize]].into_iter().filter_map(rail).min()
    }
}
