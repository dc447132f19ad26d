//! The triangles that may show, of the envelopes and of the stock.
//!
//! Each point has a *hub*, and the triangles of an operand with their hubs are cones that fill it. For an envelope the
//! hub is in the bit. So the cone of a buried triangle comes near no surface that shows, and may be left out. That leaves
//! false material inside the cut, but only in shells of its own.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{Grid, GridPoint, Operand};
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::cover::Cover;
use crate::envelope::{Envelope, Footing};
use crate::polygon::clipped;
use crate::stride::Stride;
use crate::{Maker, Mark, Workpiece};

#[derive(Clone, Copy)]
pub(crate) struct Tack {
    pub point: Point,
    pub place: GridPoint,
    /// The index of its hub among the tacks.
    pub hub: u32,
}

/// Triangles of which no more than two have a side in common.
#[derive(Default)]
pub(crate) struct Sheets {
    pub tacks: Vec<Tack>,
    pub marks: Vec<Mark>,
}

impl Sheets {
    /// The triangles of an envelope along `strides` that come into `region` and are not buried there.
    pub fn exposed(envelope: &Envelope, strides: &[Stride], cover: &Cover, region: &Aabb) -> Self {
        let (mut sheets, mut numbers, mut hint) = (Self::default(), FxHashMap::default(), None);
        let mut hubs = vec![None; strides.len() + 1];
        envelope.trace(|footings, stride| {
            let corners = clipped(footings.map(|at| envelope.point(at)), region);
            if !corners.is_empty() && !cover.buries(&corners, &mut hint) {
                let number = |at: Footing| {
                    *numbers.entry(at).or_insert_with(|| {
                        let hub = *hubs[at.pose as usize].get_or_insert_with(|| {
                            let (point, own) = (envelope.hub(at.pose), sheets.tacks.len() as u32);
                            sheets.add(Tack { point, place: envelope.place_other(point, own), hub: own })
                        });
                        sheets.add(Tack { point: envelope.point(at), place: envelope.place(at), hub })
                    })
                };
                let corners = footings.map(number);
                sheets.marks.push(Mark { corners, maker: Maker::Move(strides[stride].maker) });
            }
            true
        });
        sheets.part_shared_sides(envelope);
        sheets.tacks.shrink_to_fit();
        sheets.marks.shrink_to_fit();
        sheets
    }

    /// The stock, a `hair` smaller, with no side over `longest`. Its hub is `apex`.
    pub fn of_stock(stock: &Workpiece, longest: f64, hair: f64, apex: Point, grid: &Grid) -> Self {
        let mesh = &stock.mesh;
        let corners = mesh.triangles.iter().map(|mark| mark.corners).collect();
        let Operand { mut points, mut offsets, .. } = Operand::grown(mesh.points.clone(), corners, -hair);
        let (mut pending, mut marks, mut middles) = (mesh.triangles.clone(), Vec::new(), FxHashMap::default());
        while let Some(mark) = pending.pop() {
            let ends = |side: usize| [side, side + 1].map(|corner| mark.corners[corner % 3] as usize);
            let length = |side: usize| (points[ends(side)[0]] - points[ends(side)[1]]).norm();
            let side = (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or(0);
            if length(side) <= longest {
                marks.push(mark);
                continue;
            }
            let [from, to] = ends(side);
            let middle = *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                points.push(nalgebra::center(&points[from], &points[to]));
                offsets.push((offsets[from] + offsets[to]) / 2.0);
                points.len() as u32 - 1
            });
            pending.extend(mark.halves(side, middle));
        }
        let hub = points.len() as u32;
        let moved = points.into_iter().zip(offsets).chain([(apex, Vector::zeros())]).zip(1..);
        let tack = |((point, offset), key): ((Point, Vector), u64)| Tack {
            point,
            place: grid.place(point + offset, key.wrapping_neg()),
            hub,
        };
        Self { tacks: moved.map(tack).collect(), marks }
    }

    fn add(&mut self, tack: Tack) -> u32 {
        self.tacks.push(tack);
        self.tacks.len() as u32 - 1
    }

    /// Where a side is that of more than two triangles, or of two the same way round, gives all but one pair of them a
    /// point of their own in its middle.
    fn part_shared_sides(&mut self, envelope: &Envelope) {
        let (mut counts, mut middles) = (FxHashMap::<[u32; 2], u32>::default(), FxHashMap::default());
        counts.reserve(3 * self.marks.len());
        for index in 0..self.marks.len() {
            let corners = self.marks[index].corners;
            let mut parts = smallvec::SmallVec::<[usize; 4]>::from_slice(&[index]);
            for [from, to] in [0, 1, 2].map(|side| [corners[side], corners[(side + 1) % 3]]) {
                let rank = *counts.entry([from, to]).and_modify(|count| *count += 1).or_default();
                if rank == 0 {
                    continue;
                }
                let middle = *middles.entry((from.min(to), from.max(to), rank)).or_insert_with(|| {
                    let ([a, b], number) = ([from, to].map(|end| self.tacks[end as usize]), self.tacks.len() as u32);
                    let place = envelope.place_between([a.place, b.place], number);
                    self.add(Tack { point: nalgebra::center(&a.point, &b.point), place, hub: a.hub.min(b.hub) })
                });
                let side_in = |part: usize| {
                    let corners = self.marks[part].corners;
                    (0..3).find(|&side| corners[side] == from && corners[(side + 1) % 3] == to).map(|side| (part, side))
                };
                let Some((part, side)) = parts.iter().copied().find_map(side_in) else { continue };
                let [first, second] = self.marks[part].halves(side, middle);
                self.marks[part] = first;
                parts.push(self.marks.len());
                self.marks.push(second);
            }
        }
    }
}

impl Mark {
    /// Its two parts when a side gets a point.
    fn halves(&self, side: usize, middle: u32) -> [Self; 2] {
        let [from, to, apex] = [0, 1, 2].map(|step| self.corners[(side + step) % 3]);
        [[from, middle, apex], [middle, to, apex]].map(|corners| Self { corners, ..*self })
    }
}
