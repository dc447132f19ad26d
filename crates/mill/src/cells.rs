//! Arranges the sheets cell by cell, so that memory holds the crossings of one cell on each thread.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_arrange::{ArrangeError, Patch, Portion};
use sweepkit_geometry::{Aabb, Bvh, Point};

use crate::Mark;
use crate::sheets::{Sheets, Tack};

/// The most triangles in a clump.
const CLUMP: usize = 128;
/// The most clumps in a cell.
const CELL: usize = 96;

/// A triangle: the index of its sheets, and its index in those.
type Member = [u32; 2];

pub(crate) struct Cells<'a> {
    sheets: &'a [Sheets],
    region: Aabb,
    /// How far a cell's triangles must be from those that it leaves out.
    margin: f64,
    /// In an order in which each run of [`CLUMP`] is compact, and each run of [`CELL`] clumps.
    members: Vec<Member>,
    clumps: Vec<Aabb>,
    tree: Bvh,
}

impl<'a> Cells<'a> {
    pub fn new(sheets: &'a [Sheets], region: Aabb, margin: f64) -> Self {
        let mut cells = Self { sheets, region, margin, members: Vec::new(), clumps: Vec::new(), tree: Bvh::new(&[]) };
        let of_sheets =
            |(number, own): (usize, &Sheets)| (0..own.marks.len() as u32).map(move |at| [number as u32, at]);
        let middle = |member| (cells.bounds(member).center().coords.cast::<f32>().into(), member);
        let mut members: Vec<_> = sheets.par_iter().enumerate().flat_map_iter(of_sheets).map(middle).collect();
        order(&mut members);
        cells.members = members.into_iter().map(|(_, member)| member).collect();
        let around = |clump: &[Member]| clump.iter().fold(Aabb::EMPTY, |all, &at| all.merged(&cells.bounds(at)));
        let clumps: Vec<Aabb> = cells.members.par_chunks(CLUMP).map(around).collect();
        Self { tree: Bvh::new(&clumps), clumps, ..cells }
    }

    pub fn count(&self) -> usize {
        self.clumps.len().div_ceil(CELL)
    }

    /// A box round the part of a triangle that is in the region.
    fn bounds(&self, [number, index]: Member) -> Aabb {
        let sheets = &self.sheets[number as usize];
        let all = Aabb::of(sheets.marks[index as usize].corners.map(|at| sheets.tacks[at as usize].point));
        Aabb { min: all.min.sup(&self.region.min), max: all.max.inf(&self.region.max) }
    }

    /// The middle of a cell.
    pub fn center(&self, cell: usize) -> Point {
        self.clumps.iter().skip(cell * CELL).take(CELL).fold(Aabb::EMPTY, |all, clump| all.merged(clump)).center()
    }

    /// What the triangles of a cell have of the cut part.
    pub fn patch(&self, cell: usize) -> Result<Patch<Mark>, ArrangeError> {
        let own = &self.members[cell * CELL * CLUMP..self.members.len().min((cell + 1) * CELL * CLUMP)];
        let mut members = own.to_vec();
        members.sort_unstable();
        members.extend(self.around(cell));
        let (mut portion, mut numbers) = (Portion { own: own.len(), ..Portion::default() }, FxHashMap::default());
        let mark = |[number, index]: Member| self.sheets[number as usize].marks[index as usize];
        for &member in &members {
            let number = |index: u32| {
                *numbers.entry([member[0], index]).or_insert_with(|| {
                    let Tack { point, place } = self.sheets[member[0] as usize].tacks[index as usize];
                    portion.points.push(point);
                    portion.places.push(place);
                    portion.points.len() as u32 - 1
                })
            };
            let corners = mark(member).corners.map(number);
            portion.triangles.push(corners);
        }
        portion.exposed(|corners, triangle| Mark { corners, ..mark(members[triangle as usize]) })
    }

    /// The triangles of other cells that may meet those of one.
    fn around(&self, cell: usize) -> Vec<Member> {
        let boxes = Vec::from_iter(self.clumps.iter().skip(cell * CELL).take(CELL).map(|at| at.grown(self.margin)));
        let (tree, mut near) = (Bvh::new(&boxes), Vec::new());
        boxes
            .iter()
            .for_each(|bounds| self.tree.overlapping(bounds, |at| near.extend((at / CELL != cell).then_some(at))));
        near.sort_unstable();
        near.dedup();
        let members = near.into_iter().flat_map(|clump| self.members.iter().skip(clump * CLUMP).take(CLUMP));
        members.copied().filter(|&member| tree.find(&self.bounds(member), |_| true).is_some()).collect()
    }
}

/// Sorts triangles by their middles into cells, and those into clumps.
fn order(members: &mut [([f32; 3], Member)]) {
    if members.len() <= CLUMP {
        return;
    }
    let bounds = Aabb::of(members.iter().map(|(middle, _)| Point::from(middle.map(f64::from))));
    let axis = (bounds.max - bounds.min).imax();
    let unit = if members.len() > CELL * CLUMP { CELL * CLUMP } else { CLUMP };
    let half = members.len().div_ceil(unit) / 2 * unit;
    members.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1)));
    let (low, high) = members.split_at_mut(half);
    rayon::join(|| order(low), || order(high));
}
