//! Cuts a region along a level set, so that its parts have charts and none of them borders itself.

use std::f64::consts::TAU;

use rayon::prelude::*;
use sweepkit_funnel::{Coordinate, Rail, Site, SweepError};
use sweepkit_geometry::{Aabb, Point};
use sweepkit_scaffold::{Side, on_side};

use crate::regions::{Cut, Regions};
use crate::shell::REACH;
use crate::shell::tile::Tile;

impl Regions {
    fn coordinate_at(&self, facet: &Tile, corner: usize, coordinate: Coordinate) -> Result<f64, SweepError> {
        let ((sheet, seed), point) = (facet.corner_seed(corner), self.shell.points[facet.corners[corner] as usize]);
        let failure = |_| self.shell.unresolved("a face cannot be measured for a cut", facet).near(point);
        Ok(match coordinate {
            Coordinate::Progress => seed.progress,
            Coordinate::World(axis) => point.coords.dot(&axis),
            Coordinate::Facing(axis) => seed.normal.dot(&axis),
            _ => coordinate.measure(&self.shell.funnel.first_jet(sheet, point, &seed).map_err(failure)?).0,
        })
    }

    /// The values of a coordinate at the corners of a facet.
    pub fn coordinates_of(&self, facet: &Tile, coordinate: Coordinate) -> Result<[f64; 3], SweepError> {
        let [a, b, c] = [0, 1, 2].map(|corner| self.coordinate_at(facet, corner, coordinate));
        Ok([a?, b?, c?])
    }

    /// The cut near the middle of a region's range, as far as can be from where its border turns or ends.
    pub fn middle_cut(&self, region: usize, coordinate: Coordinate) -> Result<Cut, SweepError> {
        let ends = |side: u32| {
            let (facet, side) = self.shell.side(side);
            self.coordinates_of(facet, coordinate).map(|values| [values[side], values[(side + 1) % 3]])
        };
        let mut avoid = Vec::new();
        for side in self.sides(region).filter(|&side| self.is_border(side)) {
            let next = self.next_border(side);
            let ([a, b], [c, d]) = (ends(side)?, ends(next)?);
            if coordinate.difference(b, a) * coordinate.difference(d, c) <= 0.0
                || self.beyond(side).0.region != self.beyond(next).0.region
            {
                avoid.push(b);
            }
        }
        let (low, high) = if let Some(period) = coordinate.period() {
            avoid = avoid.iter().map(|value| value.rem_euclid(period / 2.0)).collect();
            (0.0, period / 2.0)
        } else {
            let values = self.sample(region, 400).into_iter().map(|facet| self.coordinates_of(facet, coordinate));
            let values = SweepError::gather(values)?.into_iter().flatten();
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
            (low + 0.36 * (high - low), low + 0.66 * (high - low))
        };
        avoid.retain(|value| (low..high).contains(value));
        avoid.extend([low, high]);
        avoid.sort_by(f64::total_cmp);
        let widest = avoid.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        Ok((coordinate, widest.map_or(low, |gap| 0.513 * gap[0] + 0.487 * gap[1])))
    }

    /// Cuts a region where `coordinate` has `value`, and half a period on, or only `around` a point. Returns the parts.
    pub fn cut(
        &mut self,
        region: usize,
        (coordinate, value): Cut,
        around: Option<Point>,
    ) -> Result<Vec<usize>, SweepError> {
        let level = |at: f64| {
            let level = coordinate.period().map_or(at - value, |period| (TAU * (at - value) / period).sin());
            if level.abs() < self.shell.funnel.scales().solver { 0.0 } else { level }
        };
        let levels = |&index: &u32| {
            let (facet, reach) = (self.facet(index), REACH * self.shell.funnel.scales().size);
            let is_cut =
                around.is_none_or(|point| Aabb::of(self.shell.triangle(facet)).distance_squared(point) < reach * reach);
            Ok(if is_cut { self.coordinates_of(facet, coordinate)?.map(level) } else { [f64::NAN; 3] })
        };
        let levels: Vec<_> = self.members[region].par_iter().with_min_len(256).map(levels).collect();
        for (&index, levels) in self.members[region].iter().zip(SweepError::gather(levels)?) {
            self.shell.facets[index as usize].levels = levels;
        }
        self.split_at_zeros(region);

        let alike = |facet: &Tile, other: &Tile| {
            let [a, b] = [facet, other].map(|facet| facet.levels.iter().sum::<f64>());
            (a > 0.0) == (b > 0.0) || (a + b).is_nan()
        };
        let parted = |&side: &u32| !self.is_border(side) && !alike(self.facet(side / 3), self.beyond(side).0);
        let rail_at = |side: u32| {
            let (facet, own) = self.shell.side(side);
            let here = self.coordinate_at(facet, own, coordinate)?;
            let other_half =
                coordinate.period().filter(|period| coordinate.difference(here, value).abs() > period / 4.0);
            let (sheet, value) = (facet.corner_seed(own).0, value + other_half.unwrap_or(0.0) / 2.0);
            Ok((side, Some(Rail::Level { sheet, coordinate, value }).filter(|rail| self.shows(rail, side))))
        };
        let sides: Vec<u32> = self.sides(region).filter(parted).collect();
        for (side, rail) in SweepError::gather(sides.into_par_iter().map(rail_at).collect::<Vec<_>>())? {
            match rail {
                _ if self.is_fold(side) => {}
                Some(rail) => {
                    self.shell.facets[side as usize / 3].sides[side as usize % 3] =
                        Side::on(rail, &mut self.shell.rails);
                }
                None => self.set_side(side, Side::Crease),
            }
        }
        let parts = self.divide_unfolded(region, alike);
        Ok(self.without_crumbs(parts))
    }

    /// Whether a level set lies on the boundary at a side. Where a coordinate jumps, it runs under a crease.
    fn shows(&self, rail: &Rail, side: u32) -> bool {
        let (funnel, (facet, own)) = (&self.shell.funnel, self.shell.side(side));
        let middle = self.shell.point_in(facet, on_side(own, 0.5));
        let Ok(found) = funnel.rail_foot(rail, middle, &facet.seed(on_side(own, 0.5)).1) else { return false };
        let is_under = |(facet, own): (&Tile, usize)| {
            let (sheet, seed) = facet.seed(on_side((own + 2) % 3, 0.0));
            let depth = |(foot, site): (Point, Site)| (foot - found.point).dot(&site.normal);
            funnel
                .foot(sheet, found.point, &seed)
                .map(depth)
                .is_ok_and(|depth| depth > 0.5 * funnel.scales().resolution)
        };
        (found.point - middle).norm() < REACH * funnel.scales().size
            && !is_under((facet, own))
            && !is_under(self.beyond(side))
    }

    /// Gives the crumbs that a cut leaves where the scaffold is rough to the larger parts beside them.
    fn without_crumbs(&mut self, parts: std::ops::Range<usize>) -> Vec<usize> {
        let mut order: Vec<(f64, usize)> = parts.clone().map(|part| (self.area(part), part)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = (0.01 * order[order.len() - 1].0).min((0.01 * self.shell.funnel.scales().size).powi(2));
        for &(_, crumb) in order.iter().filter(|part| part.0 < least) {
            let sibling = |side: &u32| self.is_border(*side) && parts.contains(&(self.beyond(*side).0.region as usize));
            let Some(claims) = self.flood(crumb, self.sides(crumb).filter(sibling)) else { continue };
            let (sides, facets) = (self.sides(crumb).collect::<Vec<_>>(), std::mem::take(&mut self.members[crumb]));
            self.give(&facets, &claims);
            for side in sides {
                if !self.is_border(side) {
                    self.set_side(side, Side::Plain);
                }
            }
        }
        parts.filter(|&part| !self.members[part].is_empty()).collect()
    }

    /// Splits the region's facets until none has corners on both sides of level zero.
    fn split_at_zeros(&mut self, region: usize) {
        let mut pending = self.members[region].clone();
        while let Some(index) = pending.pop() {
            let levels = self.facet(index).levels;
            let Some(side) = (0..3).find(|&side| levels[side] * levels[(side + 1) % 3] < 0.0) else { continue };
            let share = levels[side] / (levels[side] - levels[(side + 1) % 3]);
            for [first, second] in self.shell.split_side(3 * index + side as u32, share) {
                let owner = self.facet(first).region as usize;
                self.members[owner].push(second);
                if owner == region {
                    let rise = self.facet(first).levels[0].abs() + self.facet(second).levels[1].abs();
                    if first == index || self.facet(first).levels[1].abs() < 1e-6 * rise {
                        self.shell.facets[first as usize].levels[1] = 0.0;
                        self.shell.facets[second as usize].levels[0] = 0.0;
                    }
                    pending.extend([first, second]);
                }
            }
        }
    }
}
