//! Finds the sides that run between the same points.

use rayon::prelude::*;
use sweepkit_geometry::perpendicular;

use crate::{Polyhedron, Triangle};

/// The fewest sides that are worth a thread of their own.
const BATCH: usize = 3000;

/// A sorted list of pairs for each of some keys.
pub(crate) struct Buckets {
    starts: Vec<u32>,
    entries: Vec<[u32; 2]>,
}

impl Buckets {
    /// Files some `entries` under keys that are less than `count`.
    pub fn sorted<I: Iterator<Item = (u32, [u32; 2])>>(count: usize, entries: impl Fn() -> I) -> Self {
        let mut starts = vec![0; count + 2];
        entries().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut filed = vec![[0; 2]; starts[count + 1] as usize];
        entries().for_each(|(key, entry)| {
            filed[starts[key as usize + 1] as usize] = entry;
            starts[key as usize + 1] += 1;
        });
        for ends in starts[..=count].windows(2) {
            filed[ends[0] as usize..ends[1] as usize].sort_unstable_by_key(|&[a, b]| u64::from(a) << 32 | u64::from(b));
        }
        Self { starts, entries: filed }
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[[u32; 2]] {
        &self.entries[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

impl<T: Triangle> Polyhedron<T> {
    /// For the lower-numbered end of each side, twice its other end plus one if the side starts there, and the side.
    fn sides_by_ends(&self) -> Buckets {
        let corners: Vec<[u32; 3]> = self.triangles.par_iter().with_min_len(BATCH).map(T::corners).collect();
        let entry =
            |([from, to], side): ([u32; 2], u32)| (from.min(to), [2 * from.max(to) + u32::from(from > to), side]);
        let entries = || corners.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).zip(0..).map(entry);
        Buckets::sorted(self.points.len(), entries)
    }

    /// The twin of each side. One that has none is its own.
    pub(super) fn pair(&self) -> Vec<u32> {
        let (buckets, mut twins) = (self.sides_by_ends(), Vec::from_iter(0..3 * self.triangles.len() as u32));
        let mut join = |one: u32, other: u32| (twins[one as usize], twins[other as usize]) = (other, one);
        for point in 0..self.points.len() {
            for sides in buckets.of(point as u32).chunk_by(|a, b| a[0] / 2 == b[0] / 2) {
                match *sides {
                    [[rising, one], [falling, other]] if rising != falling => join(one, other),
                    _ => self.pair_around(sides, &mut join),
                }
            }
        }
        twins
    }

    /// Pairs more than two sides with the same ends across the empty space between their triangles.
    fn pair_around(&self, sides: &[[u32; 2]], mut join: impl FnMut(u32, u32)) {
        let [from, to] = self.ends(sides[0][1]).map(|end| self.points[end as usize]);
        let axis = (to - from).normalize();
        let (x, y) = (perpendicular(&axis), axis.cross(&perpendicular(&axis)));
        let angle = |&[key, side]: &[u32; 2]| {
            let apex = self.points[self.ends(crate::ahead(side, 2))[0] as usize] - from;
            (apex.dot(&y).atan2(apex.dot(&x)), key % 2 == 0, side)
        };
        let mut fan = Vec::from_iter(sides.iter().map(angle));
        fan.sort_by(|a, b| a.0.total_cmp(&b.0));
        while let Some(first) = (0..fan.len()).find(|&at| fan[at].1 && !fan[(at + 1) % fan.len()].1) {
            let pair = [fan[first].2, fan[(first + 1) % fan.len()].2];
            join(pair[0], pair[1]);
            fan.retain(|entry| !pair.contains(&entry.2));
        }
    }

    /// Splits each pair of joined sides that runs between the same points as another. Returns the ends of the side that
    /// each new point halves. No two joined triangles may have the same three points.
    pub(crate) fn part_shared_sides(&mut self) -> Vec<[u32; 2]> {
        let (buckets, mut halved) = (self.sides_by_ends(), Vec::new());
        let mut is_due = vec![false; self.twins.len()];
        for point in 0..self.points.len() as u32 {
            let repeats = buckets.of(point).windows(2).filter(|pair| pair[0][0] == pair[1][0] && pair[0][0] % 2 == 0);
            repeats.for_each(|pair| is_due[pair[1][1] as usize] = true);
        }
        let mut pending: Vec<u32> = (0..is_due.len() as u32).filter(|&side| is_due[side as usize]).collect();
        while let Some(side) = pending.pop() {
            if !std::mem::take(&mut is_due[side as usize]) {
                continue;
            }
            // The other sides of the two triangles get new numbers.
            let others = [side, self.twins[side as usize]]
                .map(|side| [2, 1].map(|steps| std::mem::take(&mut is_due[crate::ahead(side, steps) as usize])));
            halved.push(self.ends(side));
            let halves = self.split(side, 0.5);
            is_due.resize(self.twins.len(), false);
            let renumbered = halves.map(|[first, second]| [3 * first + 2, 3 * second + 1]);
            for (&side, _) in renumbered.as_flattened().iter().zip(others.as_flattened()).filter(|(_, due)| **due) {
                is_due[side as usize] = true;
                pending.push(side);
            }
        }
        halved
    }
}
