//! Triangles that are joined side to side.
//!
//! Sides are numbered `3 * triangle + corner`, by the corner that they start from. Their pairing, and not position,
//! says what is connected.

mod manifold;
mod pairing;
mod simplify;
mod slivers;
mod star;
mod union;

use rayon::prelude::*;
use sweepkit_geometry::{Point, Vector};

pub(crate) use self::pairing::Buckets;
use crate::{ArrangeError, Border, NONE};

/// A triangle with whatever it carries.
pub trait Triangle: Clone + Send + Sync {
    /// Indices of its points, anticlockwise from outside.
    fn corners(&self) -> [u32; 3];

    /// Gives one corner another point.
    fn set_corner(&mut self, corner: usize, point: u32);

    /// Moves one corner to a corner of a neighbour, and takes over what that carries there.
    fn take_corner(&mut self, corner: usize, donor: &Self, donor_corner: usize) {
        self.set_corner(corner, donor.corners()[donor_corner]);
    }

    /// The part with the given corners, whose barycentric coordinates in this triangle are `weights`.
    #[must_use]
    fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], borders: [Border; 3]) -> Self;

    /// Whether it must stay although it has no width.
    fn may_be_flat(&self) -> bool {
        false
    }

    /// Is told that two sides were joined: `over` the two sides of a sliver that were joined to them, or else where
    /// the first side's triangle took the place of a fold.
    fn rejoin(triangles: &mut [Self], sides: [u32; 2], over: Option<[u32; 2]>) {
        let _ = (triangles, sides, over);
    }
}

impl Triangle for [u32; 3] {
    fn corners(&self) -> [u32; 3] {
        *self
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self[corner] = point;
    }

    fn part(&self, corners: [u32; 3], _: [[f64; 3]; 3], _: [Border; 3]) -> Self {
        corners
    }
}

/// A closed, oriented surface of triangles, which may have several connected parts.
#[derive(Clone, Debug)]
pub struct Polyhedron<T> {
    /// The points. Some may be unused.
    pub points: Vec<Point>,
    /// The triangles.
    pub triangles: Vec<T>,
    /// For each side, numbered `3 * triangle + corner`, the side that it is joined to.
    pub twins: Vec<u32>,
}

/// The side that is `steps` further round the same triangle.
#[inline]
pub fn ahead(side: u32, steps: u32) -> u32 {
    side - side % 3 + (side + steps) % 3
}

impl<T: Triangle> Polyhedron<T> {
    /// Joins each side to one that runs the other way between the same points.
    ///
    /// # Errors
    /// If a side has none.
    pub fn new(points: Vec<Point>, triangles: Vec<T>) -> Result<Self, ArrangeError> {
        let whole = Self::paired(points, triangles);
        let gap = whole.gaps(0..whole.triangles.len() as u32).next();
        gap.map_or(Ok(whole), |place| Err(ArrangeError::Open(place)))
    }

    /// The same without the connected parts that are open. If the largest is, the places at which it is.
    pub(crate) fn closed_parts(points: Vec<Point>, triangles: Vec<T>) -> Result<Self, Vec<Point>> {
        let mut whole = Self::paired(points, triangles);
        let parts = whole.parts();
        let largest = parts.iter().max_by_key(|&part| whole.area(part.iter().copied()).to_bits());
        let gaps = Vec::from_iter(whole.gaps(largest.into_iter().flatten().copied()));
        whole.remove_open(parts);
        if gaps.is_empty() { Ok(whole) } else { Err(gaps) }
    }

    /// Removes those of its `parts` that are open.
    pub(crate) fn remove_open(&mut self, mut parts: Vec<Vec<u32>>) {
        parts.retain(|part| self.gaps(part.iter().copied()).next().is_some());
        self.remove(parts.into_iter().flatten());
    }

    fn paired(points: Vec<Point>, triangles: Vec<T>) -> Self {
        let unpaired = Self { points, triangles, twins: Vec::new() };
        Self { twins: unpaired.pair(), ..unpaired }
    }

    /// The starts of those sides of some triangles that are their own twins.
    fn gaps(&self, indices: impl Iterator<Item = u32>) -> impl Iterator<Item = Point> {
        let sides = indices.flat_map(|index| 3 * index..3 * index + 3);
        sides.filter(|&side| self.twins[side as usize] == side).map(|side| self.points[self.ends(side)[0] as usize])
    }

    /// The same surface with other triangles, which must keep their corners.
    pub fn map<U: Send>(self, convert: impl Fn(&T) -> U + Sync + Send) -> Polyhedron<U> {
        Polyhedron {
            triangles: self.triangles.par_iter().map(convert).collect(),
            points: self.points,
            twins: self.twins,
        }
    }

    /// The points at the start and the end of a side.
    #[inline]
    pub fn ends(&self, side: u32) -> [u32; 2] {
        let corners = self.triangles[side as usize / 3].corners();
        [corners[side as usize % 3], corners[(side as usize + 1) % 3]]
    }

    /// The positions of a triangle's corners.
    #[inline]
    pub fn triangle(&self, index: u32) -> [Point; 3] {
        self.triangles[index as usize].corners().map(|corner| self.points[corner as usize])
    }

    /// A triangle's normal, as long as its area.
    #[inline]
    pub fn area_vector(&self, index: u32) -> Vector {
        let [a, b, c] = self.triangle(index);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// The area of some triangles.
    pub fn area(&self, indices: impl IntoIterator<Item = u32>) -> f64 {
        indices.into_iter().map(|index| self.area_vector(index).norm()).sum()
    }

    /// The volume that some triangles enclose, which must be whole connected parts. That of a cavity is negative.
    pub fn enclosed(&self, indices: impl IntoIterator<Item = u32>) -> f64 {
        let mut origin = None;
        let term = |index: u32| {
            let corner = self.triangle(index)[0];
            self.area_vector(index).dot(&(corner - *origin.get_or_insert(corner))) / 3.0
        };
        indices.into_iter().map(term).sum()
    }

    /// The triangles of each connected part.
    pub fn parts(&self) -> Vec<Vec<u32>> {
        let (mut is_seen, mut parts) = (vec![false; self.triangles.len()], Vec::new());
        for first in 0..self.triangles.len() {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let (mut part, mut next) = (vec![first as u32], 0);
            while let Some(&index) = part.get(next) {
                let beyond = self.twins[3 * index as usize..][..3].iter().map(|twin| twin / 3);
                part.extend(beyond.filter(|&other| !std::mem::replace(&mut is_seen[other as usize], true)));
                next += 1;
            }
            parts.push(part);
        }
        parts
    }

    /// Removes whole connected parts, given by their triangles.
    pub fn remove(&mut self, indices: impl IntoIterator<Item = u32>) {
        indices.into_iter().for_each(|index| self.unlink(index));
        self.compact();
    }

    /// Splits a side and its twin at `share`. Returns the two pairs of halves: in each, the new point is the second
    /// corner of the first half, and the first corner of the second.
    pub fn split(&mut self, side: u32, share: f64) -> [[u32; 2]; 2] {
        let (middle, [from, to]) = (self.points.len() as u32, self.ends(side).map(|end| self.points[end as usize]));
        self.points.push(from.lerp(&to, share));
        let sides = [side, self.twins[side as usize]];
        let halves = [0, 1].map(|which| [sides[which] / 3, (self.triangles.len() + which) as u32]);
        let moves = [0, 1].map(|which| {
            [(ahead(sides[which], 2), 3 * halves[which][0] + 2), (ahead(sides[which], 1), 3 * halves[which][1] + 1)]
        });
        let outer = self.moved([moves[0][0], moves[0][1], moves[1][0], moves[1][1]]);
        for (side, share) in sides.into_iter().zip([share, 1.0 - share]) {
            let (whole, [a, b, c]) =
                (&self.triangles[side as usize / 3], [0, 1, 2].map(|step| ahead(side, step) as usize % 3));
            let (corners, unit, along) =
                (whole.corners(), crate::Piece::WHOLE, |corner: usize| Border::Side(corner as u8));
            let at = std::array::from_fn(|corner| unit[a][corner] * (1.0 - share) + unit[b][corner] * share);
            let first = whole.part(
                [corners[a], middle, corners[c]],
                [unit[a], at, unit[c]],
                [along(a), Border::Inner, along(c)],
            );
            let second = whole.part(
                [middle, corners[b], corners[c]],
                [at, unit[b], unit[c]],
                [along(a), along(b), Border::Inner],
            );
            self.triangles[side as usize / 3] = first;
            self.triangles.push(second);
        }
        self.twins.extend([NONE; 6]);
        let [[a, b], [c, d]] = halves.map(|pair| pair.map(|index| 3 * index));
        outer.into_iter().chain([[a, d], [b, c], [a + 1, b + 2], [c + 1, d + 2]]).for_each(|pair| self.join(pair));
        halves
    }

    /// For sides that get new numbers, each new number with that of its twin.
    fn moved(&self, moves: [(u32, u32); 4]) -> [[u32; 2]; 4] {
        let renumbered = |old: u32| moves.iter().find(|moved| moved.0 == old).map_or(old, |moved| moved.1);
        moves.map(|(old, new)| [new, renumbered(self.twins[old as usize])])
    }

    fn join(&mut self, [one, other]: [u32; 2]) {
        (self.twins[one as usize], self.twins[other as usize]) = (other, one);
    }

    /// Marks a triangle as gone.
    fn unlink(&mut self, index: u32) {
        self.twins[3 * index as usize..][..3].fill(NONE);
    }

    fn is_gone(&self, index: u32) -> bool {
        self.twins[3 * index as usize] == NONE
    }

    /// The sides that leave the start of a side, in turn.
    fn fan(&self, first: u32) -> impl Iterator<Item = u32> {
        let around = move |&side: &u32| Some(self.twins[ahead(side, 2) as usize]).filter(|&next| next != first);
        std::iter::successors(Some(first), around)
    }

    /// Drops the triangles that are gone.
    fn compact(&mut self) {
        if !self.twins.contains(&NONE) {
            return;
        }
        let mut count = 0;
        let mut number = |index: u32| {
            count += u32::from(!self.is_gone(index));
            if self.is_gone(index) { NONE } else { count - 1 }
        };
        let numbers: Vec<u32> = (0..self.triangles.len() as u32).map(&mut number).collect();
        self.twins.retain(|&twin| twin != NONE);
        self.twins.iter_mut().for_each(|twin| *twin = 3 * numbers[*twin as usize / 3] + *twin % 3);
        let mut numbers = numbers.into_iter();
        self.triangles.retain(|_| numbers.next() != Some(NONE));
    }
}
