//! Finds the sides of facets that lie on each other.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::perpendicular;

use crate::scaffold::Scaffold;
use crate::shell::ahead;

/// The fewest sides that are worth a thread of their own.
const BATCH: usize = 3000;
const NONE: u32 = u32::MAX;

/// For each of so many `sides`, the only other one with the same key, or else `u32::MAX`.
///
/// The first part of a key is one of so many `points`, under which few sides should be filed.
pub fn partners<K: PartialEq>(sides: usize, points: usize, key: impl Fn(usize) -> (u32, K)) -> Vec<u32> {
    /// A key in the linked list of a point, with the first side that has it and how many do.
    struct Entry<K> {
        rest: K,
        side: u32,
        count: u32,
        next: u32,
    }
    let (mut latest, mut partners) = (vec![NONE; points], vec![NONE; sides]);
    let mut entries = Vec::<Entry<K>>::with_capacity(sides / 2);
    for side in 0..sides {
        let (point, rest) = key(side);
        let mut at = latest[point as usize];
        while let Some(entry) = entries.get(at as usize).filter(|entry| entry.rest != rest) {
            at = entry.next;
        }
        let Some(entry) = entries.get_mut(at as usize) else {
            let next = std::mem::replace(&mut latest[point as usize], entries.len() as u32);
            entries.push(Entry { rest, side: side as u32, count: 1, next });
            continue;
        };
        entry.count += 1;
        if entry.count == 2 {
            (partners[side], partners[entry.side as usize]) = (entry.side, side as u32);
        } else if entry.count == 3 {
            let second = std::mem::replace(&mut partners[entry.side as usize], NONE);
            partners[second as usize] = NONE;
        }
    }
    partners
}

impl Scaffold {
    /// For each side, numbered `3 * facet + side`, the side that runs the other way between the same points.
    ///
    /// Where more than two facets share a side they are paired around the empty space between them.
    ///
    /// # Errors
    /// If the scaffold is not closed.
    #[doc(hidden)]
    pub fn twins(&self) -> Result<Vec<u32>, SweepError> {
        let corners: Vec<[u32; 3]> =
            self.facets.par_iter().with_min_len(BATCH / 3).map(|facet| facet.corners).collect();
        let ends_of = |side: u32| [side, ahead(side, 1)].map(|corner| corners.as_flattened()[corner as usize]);
        let key = |side: u32| {
            let [a, b] = ends_of(side);
            (a.min(b), a.max(b))
        };
        let mut twins = partners(3 * corners.len(), self.points.len(), |side| key(side as u32));
        let is_odd = |&side: &u32| twins[side as usize] == NONE || ends_of(twins[side as usize]) == ends_of(side);
        let mut odd: Vec<u32> = (0..twins.len() as u32).into_par_iter().with_min_len(BATCH).filter(is_odd).collect();
        odd.sort_by_key(|&side| key(side));
        for group in odd.chunk_by(|&a, &b| key(a) == key(b)) {
            let ends: [u32; 2] = key(group[0]).into();
            let rises = |side: u32| ends_of(side) == ends;
            let mut fan = group.to_vec();
            if fan.len() > 2 {
                let angles: FxHashMap<u32, f64> =
                    fan.iter().map(|&side| (side, self.angle_about(ends, side))).collect();
                fan.sort_by(|a, b| angles[a].total_cmp(&angles[b]));
            }
            while let Some(first) = (0..fan.len()).find(|&i| rises(fan[i]) && !rises(fan[(i + 1) % fan.len()])) {
                let pair = [fan[first], fan[(first + 1) % fan.len()]];
                (twins[pair[0] as usize], twins[pair[1] as usize]) = (pair[1], pair[0]);
                fan.retain(|side| !pair.contains(side));
            }
            if let Some(&side) = fan.first() {
                return Err(self.unresolved("the envelope is not closed", self.side(side).0));
            }
        }
        Ok(twins)
    }

    fn angle_about(&self, ends: [u32; 2], side: u32) -> f64 {
        let (facet, side) = self.side(side);
        let [a, b, apex] = [ends[0], ends[1], facet.corners[(side + 2) % 3]].map(|point| self.points[point as usize]);
        let axis = (b - a).normalize();
        let x = perpendicular(&axis);
        (apex - a).dot(&axis.cross(&x)).atan2((apex - a).dot(&x))
    }
}

#[test]
fn only_keys_that_come_exactly_twice_are_paired() {
    let keys = [(0, 'a'), (1, 'a'), (0, 'b'), (0, 'a'), (1, 'c'), (1, 'c'), (1, 'c')];
    assert_eq!(partners(keys.len(), 2, |side| keys[side]), [3, NONE, NONE, 0, NONE, NONE, NONE]);
}
