//! Where the scaffold must be finer before its crossings can be trusted.
//!
//! Triangles that cross steeply, far from any other crease, cross as the exact sheets do. Where they cross at a
//! shallow angle, or creases meet or end, that is only sure once they lie within the resolution of their sheets.

use std::collections::BTreeMap;

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, distance_to_triangle};
use sweepkit_topology::{Encounter, Facet, Scaffold, Side};

use crate::PointQuery;
use crate::hull::{Hull, NONE, flood};
use crate::pieces::WHOLE;
use crate::sweep::Crossing;

/// The most that facets at a crease may sag, as a share of how far their sheets part.
const SHARE_OF_DEPTH: f64 = 0.25;
/// The least sag that is asked for, as a share of the resolution.
const FINE: f64 = 0.7;
/// The least sag that is asked for all along a crease, as a share of the solid's size. Its exact curve is solved later.
const FINE_ALONG: f64 = 1e-4;
/// By how much the sag falls in one round. The creases are found again before it falls further.
pub(crate) const STEP: f64 = 14.0;

const FACETS_A_SPOT: usize = 6000;
/// Times nearer than this lead a search to the same dip.
const SAME_DIP: f64 = 1e-3;

/// A ball within which facets may sag by `limit`.
pub(crate) struct Spot {
    pub center: Point,
    pub radius: f64,
    pub limit: f64,
}

/// A side of the hull along which different surfaces cross.
pub(crate) struct Crease {
    facets: [usize; 2],
    ends: [u32; 2],
    angle: f64,
    /// How far the exact sheets part beyond the crease, or nothing if they only touch.
    depth: Option<f64>,
}

impl Hull {
    pub fn creases(&self) -> Vec<Crease> {
        let crease = |&(side, encounter): &(u32, Encounter)| {
            let (side, twin) = (side as usize, self.twins[side as usize] as usize);
            let (own, other) = (&self.scaffold.facets[side / 3], &self.scaffold.facets[twin / 3]);
            let depth = match encounter {
                Encounter::Coincide => return None,
                Encounter::Touch => None,
                Encounter::Cross { depth } => Some(depth),
            };
            let angle = (own.normal() - other.normal()).norm().min((own.normal() + other.normal()).norm());
            Some(Crease { facets: [side / 3, twin / 3], ends: own.ends(side % 3), angle, depth })
        };
        self.encounters.iter().filter_map(crease).collect()
    }

    /// Marks the facets that show through a sheet which they only touch, by asking the moving solid itself.
    pub fn mark_hidden(&mut self, creases: &[Crease], query: &PointQuery) {
        let funnel = self.scaffold.funnel();
        let depth = funnel.scales().weld().max(3.0 * funnel.solid().accuracy());
        let shallow = |crease: &&Crease| {
            crease
                .depth
                .is_none_or(|depth| crease.facets.iter().any(|&facet| self.scaffold.facets[facet].inherited > depth))
        };
        let time_of = |index: usize| self.scaffold.time_of(&self.scaffold.facets[index]);
        let touching = creases.iter().filter(shallow).flat_map(|&Crease { facets: [a, b], .. }| [[a, b], [b, a]]);
        let is_crease = |&side: &usize| self.scaffold.facets[side / 3].sides[side % 3] == Side::Crease;
        let rims = self.slivers().into_iter().flat_map(|index| 3 * index..3 * index + 3).filter(is_crease);
        // Each facet comes with a time at which it may be hidden: that of the sheet across a crease, or of a
        // neighbour's cover.
        let pairs = touching.chain(rims.map(|side| [side / 3, self.twins[side] as usize / 3]));
        let mut front: Vec<(usize, f64)> = pairs.map(|[own, other]| (own, time_of(other))).collect();
        let mut asked = vec![f64::INFINITY; self.scaffold.facets.len()];
        while !front.is_empty() {
            front.retain(|&(index, time)| {
                !self.scaffold.facets[index].hidden
                    && (std::mem::replace(&mut asked[index], time) - time).abs() > SAME_DIP
            });
            let sound = |&(index, hint): &(usize, f64)| {
                let facet = &self.scaffold.facets[index];
                if facet.sites.iter().map(|site| site.theta).sum::<f64>() < 0.0 {
                    return Some((index, 0.0, hint));
                }
                let (point, _) = self.scaffold.exact(facet, [1.0 / 3.0; 3])?;
                let (distance, time) = query.dip(point, hint).ok()?;
                (-distance > depth).then_some((index, -distance, time))
            };
            let hidden: Vec<_> = front.par_iter().with_max_len(8).filter_map(sound).collect();
            front.clear();
            for (index, depth, time) in hidden {
                let facet = &mut self.0.scaffold.facets[index];
                (facet.hidden, facet.depth) = (true, depth.max(facet.depth));
                front.extend(self.twins[3 * index..3 * index + 3].iter().map(|&twin| (twin as usize / 3, time)));
            }
        }
    }

    /// The facets of the narrow patches of one sheet that creases help to bound.
    fn slivers(&self) -> Vec<usize> {
        let (scaffold, mut seen) = (&self.scaffold, vec![false; self.scaffold.facets.len()]);
        let beyond = |index: usize, side: usize| {
            let (facet, other) = (&scaffold.facets[index], self.twins[3 * index + side] / 3);
            if facet.sides[side] != Side::Crease && facet.sheet == scaffold.facets[other as usize].sheet {
                other
            } else {
                NONE
            }
        };
        let creased =
            (0..self.scaffold.facets.len()).filter(|&index| scaffold.facets[index].sides.contains(&Side::Crease));
        let patches = creased.map(|start| flood(start, &mut seen, |index| [0, 1, 2].map(|side| beyond(index, side))));
        let narrow = |patch: &Vec<u32>| {
            let (mut area, mut perimeter, mut sag) = (0.0, 0.0, 0.0_f64);
            for index in patch.iter().map(|&index| index as usize) {
                let points = scaffold.triangle(&scaffold.facets[index]);
                (area, sag) = (
                    area + scaffold.area_vector(&scaffold.facets[index]).norm(),
                    sag.max(self.scaffold.facets[index].inherited),
                );
                perimeter += (0..3)
                    .filter(|&side| beyond(index, side) == NONE)
                    .map(|side| (points[side] - points[(side + 1) % 3]).norm())
                    .sum::<f64>();
            }
            // Triangles show through a sheet that they nearly touch over a band as wide as they are.
            area < perimeter * (sag * scaffold.funnel().scales().size).sqrt()
                && area > perimeter * scaffold.funnel().scales().weld()
        };
        let patches: Vec<_> = patches.filter(|patch| !patch.is_empty()).collect();
        patches.into_par_iter().filter(narrow).flatten_iter().map(|index| index as usize).collect()
    }

    /// The place and times of the steepest crease.
    pub fn crossing(&self, creases: &[Crease]) -> Option<Crossing> {
        let steepest = creases.iter().max_by(|a, b| a.angle.total_cmp(&b.angle))?;
        let [a, b] = steepest.facets.map(|facet| self.scaffold.time_of(&self.scaffold.facets[facet]));
        Some(Crossing { point: self.scaffold.points[steepest.ends[0] as usize], times: [a.min(b), a.max(b)] })
    }

    /// Spots that cover the creases whose facets are not yet fine enough.
    pub fn spots(&self, creases: &[Crease]) -> Vec<Spot> {
        let (scaffold, scales) = (&self.scaffold, self.scaffold.funnel().scales());
        let fine = FINE * scales.resolution;
        let mut valence = vec![0_u32; scaffold.points.len()];
        creases.iter().flat_map(|crease| crease.ends).for_each(|end| valence[end as usize] += 1);
        for (side, &twin) in self.twins.iter().enumerate() {
            let (own, other) = (&scaffold.facets[side / 3], &scaffold.facets[twin as usize / 3]);
            let on_rail = own.sides[side % 3] != Side::Crease && other.sides[twin as usize % 3] != Side::Crease;
            valence[own.corners[side % 3] as usize] += u32::from(own.sheet != other.sheet && on_rail);
        }
        let junctions = scaffold.points.iter().zip(&valence).filter(|(_, valence)| ![0, 2].contains(*valence));
        let junctions = Bvh::new(&junctions.map(|(point, _)| Aabb::of([point])).collect::<Vec<_>>());
        let mut spots = Vec::new();
        for (crease, depth) in creases.iter().filter_map(|crease| Some((crease, crease.depth?))) {
            // A sheet that faces into the material shows only where it was sunk through a thin wall.
            let sunk = |facet: &Facet| {
                (facet.buried || facet.sites.iter().all(|site| site.theta < 0.0))
                    && scaffold.width(facet, WHOLE) > 10.0 * scales.resolution
            };
            let depth = if crease.facets.iter().any(|&facet| sunk(&scaffold.facets[facet])) { 0.0 } else { depth };
            let sag =
                self.scaffold.facets[crease.facets[0]].inherited.max(self.scaffold.facets[crease.facets[1]].inherited);
            let doubt = 3.0 * sag / crease.angle.max((8.0 * sag / scales.size).sqrt());
            let mut add = |center, radius: f64, wanted: f64| {
                spots.extend((sag > 1.5 * wanted).then(|| Spot {
                    center,
                    radius: radius + doubt,
                    limit: wanted.max(sag / STEP),
                }));
            };
            let [a, b] = crease.ends.map(|end| scaffold.points[end as usize]);
            let count = ((b - a).norm() / (0.02 * scales.size)).ceil().max(1.0);
            for step in 0..count as u32 {
                let wanted = (SHARE_OF_DEPTH * depth).max(fine).max(FINE_ALONG * scales.size);
                add(a.lerp(&b, (f64::from(step) + 0.5) / count), 0.5 * (b - a).norm() / count, wanted);
            }
            for end in crease.ends.map(|end| end as usize).into_iter().filter(|&end| valence[end] != 2) {
                let (point, mut near) = (scaffold.points[end], 0);
                junctions.search(|bounds| bounds.distance_squared(point) < 4.0 * doubt * doubt, |_| near += 1);
                // A junction that is alone is where the exact sheets have one.
                if near > 1 || valence[end] != 3 {
                    add(point, 0.0, fine);
                }
            }
        }
        spots
    }
}

/// Refines every facet that reaches into a spot, visible or not.
pub(crate) fn refine<'a>(scaffold: &mut Scaffold, spots: &'a [Spot]) {
    if spots.is_empty() {
        return;
    }
    // Thousands of spots may lie on each other. Among those of about one limit, the first that is found will do.
    let mut classes = BTreeMap::<i32, Vec<&Spot>>::new();
    spots.iter().for_each(|spot| classes.entry((3.0 * spot.limit.log2()).floor() as i32).or_default().push(spot));
    let with_tree = |spots: Vec<&'a Spot>| {
        let least = spots.iter().map(|spot| spot.limit).fold(f64::INFINITY, f64::min);
        (least, Bvh::new(&Vec::from_iter(spots.iter().map(|spot| Aabb::of([spot.center]).grown(spot.radius)))), spots)
    };
    let classes: Vec<_> = classes.into_par_iter().map(|(_, spots)| with_tree(spots)).collect();
    // Where a sheet degenerates no refinement satisfies a spot, so each may add only so many facets.
    let most = scaffold.facets.len() + (FACETS_A_SPOT * spots.len()).min(3 * scaffold.facets.len() + FACETS_A_SPOT);
    scaffold.refine(most, |corners, sag| {
        let bounds = Aabb::of(corners);
        let reaches = |spot: &Spot| distance_to_triangle(spot.center, corners) <= spot.radius;
        let limit = |(_, tree, spots): &(f64, Bvh, Vec<&Spot>)| {
            Some(spots[tree.find(&bounds, |index| reaches(spots[index]))?].limit)
        };
        classes.iter().take_while(|class| class.0 < sag).find_map(limit).unwrap_or(f64::INFINITY)
    });
}
