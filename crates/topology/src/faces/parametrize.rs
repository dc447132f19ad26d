//! Gives each region a surface, and cuts those that have none.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Surface, heaviest_first};

use crate::faces::chart::Choice;
use crate::faces::seeds::Seeds;
use crate::regions::{Cut, Regions};

/// The most times that a region is cut in two, one within the other.
const MOST_CUTS: usize = 14;

/// The surface and the seeds of each region that has facets.
pub(crate) type Surfaces = BTreeMap<usize, (Surface, Arc<Seeds>)>;

/// The surface of each region, after cutting those that have no chart.
pub(crate) fn parametrize(regions: &mut Regions) -> Result<Surfaces, SweepError> {
    let (mut surfaces, mut faults) = (BTreeMap::new(), Vec::new());
    let whole = (0..regions.members.len()).filter(|&region| !regions.members[region].is_empty());
    let mut pending: Vec<(usize, Vec<Cut>)> = whole.map(|region| (region, Vec::new())).collect();
    // Cuts that split the same facets over and over lead nowhere.
    let most_facets = 4 * regions.shell.facets.len() + 10_000;
    // For each region, the number of cuts that it must have been through.
    let (mut unfitted, mut depths) = (regions.shell.unfitted.clone(), BTreeMap::new());
    while !pending.is_empty() {
        let is_creased = |(region, _): &(usize, Vec<_>)| {
            regions.carriers[*region].is_none() && regions.any_side(*region, |side| regions.is_inner_crease(side))
        };
        let creased: Vec<bool> = pending.par_iter().map(is_creased).collect();
        let crease_cut = |((region, done), is_creased): (&(usize, Vec<_>), bool)| {
            if is_creased { regions.crease_cut(*region, done) } else { Ok(None) }
        };
        let crease_cuts = SweepError::gather(pending.iter().zip(creased).map(crease_cut))?;
        let plan = |((region, done), cut): (&(usize, Vec<_>), Option<_>)| {
            let saddle = || regions.carriers[*region].is_none().then(|| regions.saddle_cut(*region, done))?;
            let due = cut.map(|cut| Choice::Cut(cut, None));
            due.or_else(|| saddle().map(|(cut, point)| Choice::Cut(cut, Some(point))))
                .map_or_else(|| regions.choose(*region, !done.is_empty()), Ok)
        };
        let choices =
            heaviest_first(pending.iter().zip(crease_cuts), |((region, _), _)| regions.members[*region].len(), plan);
        for ((region, mut done), choice) in std::mem::take(&mut pending).into_iter().zip(SweepError::gather(choices)?) {
            let (mut choice, mut depth) = (choice, depths.get(&region).copied().unwrap_or(0));
            if let Choice::Surface(Surface::Procedural(_), seeds) = &choice {
                if let Some(index) =
                    unfitted.iter().position(|&point| seeds.holds(point)).filter(|_| depth <= done.len())
                {
                    unfitted.remove(index);
                    depth = MOST_CUTS.min(done.len() + 2);
                }
                if depth > done.len() {
                    choice = regions.halve(region)?;
                }
            }
            match choice {
                Choice::Surface(surface, seeds) => {
                    regions.carriers[region] = Some(surface.clone()).filter(Surface::is_analytic);
                    if matches!(surface, Surface::Procedural(_)) {
                        regions.patches.insert(region as u32, surface.clone());
                    }
                    surfaces.insert(region, (surface, seeds));
                }
                Choice::Cut(..) if done.len() >= MOST_CUTS || regions.shell.facets.len() > most_facets => {
                    let tile = regions.facet(regions.members[region][0]);
                    faults.push(regions.shell.unresolved("a face has no chart", tile));
                }
                Choice::Cut(cut, around) => {
                    done.push(cut);
                    regions.saddles.extend(around.map(|point| (cut, point)));
                    for part in regions.cut(region, cut, around)? {
                        depths.insert(part, depth);
                        pending.push((part, done.clone()));
                    }
                }
            }
        }
    }
    SweepError::if_any(faults).map(|()| surfaces)
}
