//! Refinement around chosen places.

use std::collections::BTreeMap;

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, distance_to_triangle};

use crate::Scaffold;

/// The most facets that one spot adds.
const FACETS_A_SPOT: usize = 6000;

/// A ball within which facets must be fine.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// Its centre.
    pub center: Point,
    /// Its radius.
    pub radius: f64,
    /// The most that a facet which reaches into it may sag.
    pub limit: f64,
}

impl Spot {
    /// Whether a point lies within so many of its radii.
    pub fn holds(&self, point: Point, radii: f64) -> bool {
        (self.center - point).norm() <= radii * self.radius
    }
}

impl Scaffold {
    /// Refines every facet that reaches into a spot, visible or not.
    pub fn refine_at<'a>(&mut self, spots: &'a [Spot]) {
        if spots.is_empty() {
            return;
        }
        // Thousands of spots may lie on each other. Among those of about one limit, the first that is found will do.
        let mut classes = BTreeMap::<i32, Vec<&Spot>>::new();
        spots.iter().for_each(|spot| classes.entry((3.0 * spot.limit.log2()).floor() as i32).or_default().push(spot));
        let with_tree = |spots: Vec<&'a Spot>| {
            let least = spots.iter().map(|spot| spot.limit).fold(f64::INFINITY, f64::min);
            (
                least,
                Bvh::new(&Vec::from_iter(spots.iter().map(|spot| Aabb::of([spot.center]).grown(spot.radius)))),
                spots,
            )
        };
        let classes: Vec<_> = classes.into_par_iter().map(|(_, spots)| with_tree(spots)).collect();
        // Where a sheet degenerates no refinement satisfies a spot, so each may add only so many facets.
        let most = self.facets.len() + (FACETS_A_SPOT * spots.len()).min(3 * self.facets.len() + FACETS_A_SPOT);
        self.refine(most, |_, corners, sag| {
            let bounds = Aabb::of(corners);
            let reaches = |spot: &Spot| distance_to_triangle(spot.center, corners) <= spot.radius;
            let limit = |(_, tree, spots): &(f64, Bvh, Vec<&Spot>)| {
                Some(spots[tree.find(&bounds, |index| reaches(spots[index]))?].limit)
            };
            classes.iter().take_while(|class| class.0 < sag).find_map(limit).unwrap_or(f64::INFINITY)
        });
    }
}
