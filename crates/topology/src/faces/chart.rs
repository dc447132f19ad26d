//! Chooses a chart for a region, or else the cut that brings it nearer to having one.
//!
//! No single pair of coordinates serves every face: (position on the curve of contact, time) fails wherever
//! that curve is born, splits or covers a whole plane. Several pairs are tried on the region's own points. A
//! small enough part of the boundary is always a graph over a plane, so cutting ends.

use std::sync::Arc;

use nalgebra::Matrix3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_funnel::{Coordinate, Sheet, SheetJet, Site, SweepError};
use sweepkit_geometry::{Aabb, Point, Surface, Vector};
use sweepkit_scaffold::{CENTER, is_sheared, on_side};

use crate::faces::graph::Graph;
use crate::faces::overlap::overlaps;
use crate::faces::patch::{SheetChart, SheetPatch};
use crate::faces::rating::{WORST_SCORE, height_chart, rate};
use crate::faces::seeds::Seeds;
use crate::faces::triangles::Triangles;
use crate::regions::spread::{principal_axes, spread};
use crate::regions::{Cut, Regions};
use crate::shell::ROUGHNESS;
use crate::shell::tile::Tile;

/// A region that is smaller than this many resolutions is as good as flat.
const SPECK: f64 = 8.0;

/// Normals that differ by less than this are parallel.
const PARALLEL: f64 = 1e-6;

/// A surface for a region, or the level set to cut it along.
pub(crate) enum Choice {
    Surface(Surface, Arc<Seeds>),
    /// With a point, the cut is made only around it.
    Cut(Cut, Option<Point>),
}

impl Regions {
    /// A part that was cut from a region may be analytic although the whole was not.
    pub fn choose(&self, region: usize, is_part: bool) -> Result<Choice, SweepError> {
        let seeds = std::cell::LazyCell::new(|| Arc::new(Seeds::new(&self.shell, &self.sample(region, usize::MAX))));
        let recognized = || is_part.then(|| self.recognize(region)).flatten();
        if let Some(surface) = self.carriers[region].clone().or_else(recognized).or_else(|| self.posed_surface(region))
        {
            return Ok(Choice::Surface(surface, seeds.clone()));
        }
        let (jets, sheet) = rayon::join(|| self.jets(region), || self.single_branch(region));
        if sheet.is_none() && self.has_lip_and_seam(region) {
            return Ok(Choice::Cut(self.middle_cut(region, Coordinate::Progress)?, None));
        }
        // Near the point of a swallowtail a chart in the solid and time folds, and only a graph follows the boundary.
        let (least, total) = jets
            .iter()
            .fold((f64::MAX, 0.0), |(least, total), jet| (least.min(jet.site.theta), total + jet.site.theta));
        let least_jump = if matches!(sheet, Some(Sheet::EdgeSweep { .. })) { 0.03 } else { 1e-3 };
        let regular = least * jets.len() as f64 > 0.002 * total
            && !self.any_side(region, |side| self.time_jumps(side, least_jump));
        let natural = sheet.filter(|_| regular).map(|sheet| self.natural_charts(sheet, &jets)).unwrap_or_default();
        let mut rated: Vec<(f64, SheetChart)> = natural.into_par_iter().filter_map(|pair| rate(pair, &jets)).collect();
        let mut samples: Vec<_> = jets.iter().map(|jet| (jet.point, jet.site.normal)).collect();
        // A graph must also reach the tiles that the region took over from others.
        let taken = self.members[region].iter().map(|&index| self.facet(index)).filter(|tile| tile.proxy.is_some());
        let taken = taken.filter(|tile| !is_sheared(tile.seed(CENTER).0, &tile.seed(CENTER).1));
        samples.extend(
            taken.map(|tile| (self.shell.point_in(tile, CENTER), tile.normal())).filter(|at| at.1 != Vector::zeros()),
        );
        let corners = || self.members[region].iter().flat_map(|&index| self.shell.triangle(self.facet(index)));
        let extent = Aabb::of(corners()).diagonal();
        if jets.is_empty() || extent < SPECK * self.shell.funnel.scales().resolution {
            let facets = self.members[region].iter().map(|&index| self.facet(index));
            let facing = facets.map(|facet| self.shell.area_vector(facet)).sum::<Vector>().try_normalize(0.0);
            samples = vec![(Point::origin(), facing.unwrap_or(Vector::z()))];
        }
        rated.extend(height_chart(&samples));
        rated.retain(|(score, _)| *score < WORST_SCORE);
        // A chart in the solid alone folds wherever contact turns back, which may be just beyond the facets.
        let is_timeless = |chart: &SheetChart| matches!(chart.coordinates[1], Coordinate::Body(_));
        rated.sort_by(|a, b| is_timeless(&a.1).cmp(&is_timeless(&b.1)).then(a.0.total_cmp(&b.0)));
        let mut wraps = None;
        for (_, chart) in rated {
            match self.flatten(region, &chart) {
                Some(flat) if !overlaps(&flat, &seeds, chart.plane().map(|[x, y]| x.cross(&y))) => {
                    let surface = match chart.plane() {
                        Some(axes) => Surface::Procedural(Arc::new(Graph::new(self, region, axes))),
                        None => Surface::Procedural(Arc::new(SheetPatch { seeds: seeds.clone(), chart, flat })),
                    };
                    return Ok(Choice::Surface(surface, seeds.clone()));
                }
                None => wraps = wraps.or(Some(chart.coordinates[0]).filter(|first| first.period().is_some())),
                _ => {}
            }
        }
        let unwrapping = wraps.map(|coordinate| self.middle_cut(region, coordinate));
        Ok(Choice::Cut(unwrapping.unwrap_or_else(|| self.halving(region, sheet, &jets))?, None))
    }

    /// The cut that halves a region although it has a chart.
    pub fn halve(&self, region: usize) -> Result<Choice, SweepError> {
        Ok(Choice::Cut(self.halving(region, self.single_branch(region), &self.jets(region))?, None))
    }

    /// Jets spread over the region, out to its border.
    fn jets(&self, region: usize) -> Vec<SheetJet> {
        let (funnel, facets) = (&self.shell.funnel, self.sample(region, 300));
        let on_border = self.sides(region).filter(|&side| self.is_border(side)).map(|side| self.shell.side(side));
        let on_border: Vec<_> = on_border.filter(|(facet, _)| facet.proxy.is_none()).collect();
        let near_side = |side| on_side(side, 0.5).map(|weight| 0.01 + 0.97 * weight);
        let outer = on_border.iter().step_by(on_border.len() / 400 + 1).map(|&(facet, side)| (facet, near_side(side)));
        let jet = |(facet, weights): (&Tile, [f64; 3])| {
            let (sheet, seed) = facet.seed(weights);
            let rough = self.shell.point_in(facet, weights);
            let near = |(point, site): &(Point, Site)| {
                site.continues(&seed) && (point - rough).norm() < ROUGHNESS * funnel.scales().size
            };
            let (point, site) = funnel.foot(sheet, rough, &seed).ok().filter(near)?;
            funnel.jet(sheet, point, &site).ok().filter(|jet| jet.site.normal != Vector::zeros())
        };
        let places: Vec<_> = facets.into_iter().map(|facet| (facet, CENTER)).chain(outer).collect();
        places.into_par_iter().with_min_len(64).filter_map(jet).collect()
    }

    /// The region's sheet, if it has only one and progress is continuous over it.
    pub fn single_branch(&self, region: usize) -> Option<Sheet> {
        let facets = self.sample(region, usize::MAX);
        let sheet = facets.first()?.seed(CENTER).0;
        let alike = facets.iter().all(|facet| facet.corner_seed(0).0 == sheet);
        (alike && !self.any_side(region, |side| !self.is_fold(side) && self.time_jumps(side, 0.1))).then_some(sheet)
    }

    /// Whether a region is the sweep of one edge that has a lip, and joins itself at another time, as on a closed path.
    /// No graph can follow a lip, and the sheet's own chart serves once the two times are parted.
    fn has_lip_and_seam(&self, region: usize) -> bool {
        let facets = self.sample(region, usize::MAX);
        let is_seam = |side: u32| {
            let [own, other] = [self.facet(side / 3), self.beyond(side).0].map(|facet| facet.seed(CENTER).1.progress);
            !self.is_border(side) && !self.is_fold(side) && (own - other).abs() > self.shell.funnel.scales().size
        };
        facets.iter().any(|facet| facet.is_lip())
            && facets.iter().all(|facet| facet.sheet == facets[0].sheet)
            && self.any_side(region, is_seam)
    }

    fn natural_charts(&self, sheet: Sheet, jets: &[SheetJet]) -> Vec<[Coordinate; 2]> {
        let [_, minor, major] = spread(jets.iter().map(|jet| jet.body.coords));
        match sheet {
            Sheet::Posed { .. } => Vec::new(),
            Sheet::EdgeSweep { edge, .. } => {
                vec![[
                    Coordinate::Along { period: self.shell.funnel.solid()[edge].curve.period() },
                    Coordinate::Progress,
                ]]
            }
            Sheet::Contact { .. } => {
                let pivot = pivot(jets);
                let [reference, ..] = principal_axes(jets.iter().map(|jet| jet.velocity_of(pivot).normalize()));
                // The direction of the curve of contact in the solid, which is the same at all times on a cylinder.
                let along = |jet: &SheetJet| {
                    jet.body_step(jet.gradient.cross(&Vector::z())).try_normalize(0.0).unwrap_or_default()
                };
                let [.., lengthwise] = principal_axes(jets.iter().map(along));
                let turn = |of_normal| Coordinate::Turn { pivot, reference, of_normal };
                let firsts = [turn(false), turn(true), Coordinate::Body(lengthwise), Coordinate::Body(major)];
                // The normal lines of a plane meet nowhere, and an angle about some other point may fold anywhere.
                let is_flat = jets.iter().all(|jet| (jet.body_normal() - jets[0].body_normal()).norm() < PARALLEL);
                let timed =
                    firsts.into_iter().skip(if is_flat { 2 } else { 0 }).map(|first| [first, Coordinate::Progress]);
                timed.chain([[Coordinate::Body(major), Coordinate::Body(minor)]]).collect()
            }
        }
    }

    /// The seeds' triangles in a chart, unless a periodic coordinate winds around the region.
    fn flatten(&self, region: usize, chart: &SheetChart) -> Option<Triangles> {
        let (funnel, first) = (&self.shell.funnel, chart.coordinates[0]);
        let measure = |index: u32, corner: usize| {
            let facet = self.facet(index);
            // At an apex neither the normal nor an angle is defined, so look just inside the facet.
            let inset = if facet.sites[corner].normal == Vector::zeros() { 0.01 } else { 0.0 };
            let weights = on_side(corner, 0.0).map(|weight| inset + (1.0 - 3.0 * inset) * weight);
            let (sheet, seed) = facet.seed(weights);
            let jet = funnel.first_jet(sheet, self.shell.point_in(facet, weights), &seed).ok()?;
            Some(chart.coordinates.map(|coordinate| coordinate.measure(&jet).0))
        };
        let has_own = self.members[region].iter().any(|&index| self.facet(index).proxy.is_none());
        let seeding = self.members[region].iter().filter(|&&index| !has_own || self.facet(index).proxy.is_none());
        let place = |[u, v]: [f64; 2]| Point::new(u * chart.scale[0], v * chart.scale[1], 0.0);
        if let Some([x, y]) = chart.plane() {
            let shadow = |point: Point| place([point.coords.dot(&x), point.coords.dot(&y)]);
            return Some(Triangles::new(
                seeding.map(|&index| self.shell.triangle(self.facet(index)).map(shadow)).collect(),
            ));
        }
        let mut flat = FxHashMap::<u32, [[f64; 2]; 3]>::default();
        // Facets that have the same site at a point share its coordinates.
        let (mut known, precision) = (FxHashMap::default(), 1e6 / funnel.scales().size);
        let mut pending = vec![(self.members[region][0], None::<f64>)];
        while let Some((index, near)) = pending.pop() {
            if let Some(placed) = flat.get(&index) {
                if first.period().zip(near).is_some_and(|(period, near)| (placed[0][0] - near).abs() > 0.5 * period) {
                    return None;
                }
                continue;
            }
            let mut at = |corner: usize| {
                let (facet, site) = (self.facet(index), self.facet(index).sites[corner]);
                if facet.proxy.is_some() || site.normal == Vector::zeros() {
                    return measure(index, corner);
                }
                *known
                    .entry((
                        facet.corners[corner],
                        (site.progress * precision) as i64,
                        (site.normal.sum() * 1e3) as i64,
                    ))
                    .or_insert_with(|| measure(index, corner))
            };
            let mut corners = [at(0)?, at(1)?, at(2)?];
            let near = near.unwrap_or(corners[0][0]);
            corners.iter_mut().for_each(|corner| corner[0] = near + first.difference(corner[0], near));
            flat.insert(index, corners);
            let inner = (3 * index..3 * index + 3).filter(|&side| !self.is_border(side));
            pending
                .extend(inner.map(|side| (self.shell.twins[side as usize] / 3, Some(corners[side as usize % 3][0]))));
        }
        Some(Triangles::new(
            seeding.map(|index| flat.get(index).map(|corners| corners.map(place))).collect::<Option<_>>()?,
        ))
    }
}

/// The point of the solid nearest to the normal lines at the jets: the centre, on a sphere.
fn pivot(jets: &[SheetJet]) -> Point {
    let holds = jets
        .iter()
        .map(|jet| (Matrix3::identity() * (1.0 + 1e-9) - jet.body_normal() * jet.body_normal().transpose(), jet.body));
    let (matrix, sum) =
        holds.fold((Matrix3::zeros(), Vector::zeros()), |sum, (hold, at)| (sum.0 + hold, sum.1 + hold * at.coords));
    matrix.lu().solve(&sum).unwrap_or_default().into()
}
