//! The triangles that may show, of the envelopes and of the stock. All face the material.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{Grid, GridPoint};
use sweepkit_geometry::{Aabb, Point};

use crate::cover::Cover;
use crate::envelope::{Envelope, Footing};
use crate::polygon::clipped;
use crate::stride::Stride;
use crate::{Maker, Mark, Workpiece};

/// A point, and where it is while crossings are found.
#[derive(Clone, Copy)]
pub(crate) struct Tack {
    pub point: Point,
    pub place: GridPoint,
}

#[derive(Default)]
pub(crate) struct Sheets {
    pub tacks: Vec<Tack>,
    pub marks: Vec<Mark>,
}

impl Sheets {
    /// The triangles of an envelope along `strides` that come into `region` and are not buried there.
    pub fn unburied(envelope: &Envelope, strides: &[Stride], cover: &Cover, region: &Aabb) -> Self {
        let (mut sheets, mut numbers, mut hint) = (Self::default(), FxHashMap::default(), None);
        envelope.trace(|footings, stride| {
            let corners = clipped(footings.map(|at| envelope.grown(at)), region);
            if !corners.is_empty() && !cover.buries(&corners, &mut hint) {
                let number = |at: Footing| {
                    *numbers.entry(at).or_insert_with(|| {
                        sheets.tacks.push(Tack { point: envelope.point(at), place: envelope.place(at) });
                        sheets.tacks.len() as u32 - 1
                    })
                };
                sheets.marks.push(Mark { corners: footings.map(number), maker: Maker::Move(strides[stride].maker) });
            }
            true
        });
        sheets.tacks.shrink_to_fit();
        sheets.marks.shrink_to_fit();
        sheets
    }

    /// The stock, with no side over `longest`.
    pub fn of_stock(stock: &Workpiece, longest: f64, grid: &Grid) -> Self {
        let (mut points, mut pending) = (stock.mesh.points.clone(), stock.mesh.triangles.clone());
        let (mut marks, mut middles) = (Vec::new(), FxHashMap::default());
        while let Some(mark) = pending.pop() {
            let from_side = |side: usize| [0, 1, 2].map(|step| mark.corners[(side + step) % 3]);
            let length = |[from, to, _]: &[u32; 3]| (points[*from as usize] - points[*to as usize]).norm();
            let turned = (0..3).map(from_side).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default();
            let [from, to, apex] = turned;
            if length(&turned) <= longest {
                marks.push(Mark { corners: [to, from, apex], ..mark });
                continue;
            }
            let middle = *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                points.push(nalgebra::center(&points[from as usize], &points[to as usize]));
                points.len() as u32 - 1
            });
            pending.extend([[from, middle, apex], [middle, to, apex]].map(|corners| Mark { corners, ..mark }));
        }
        let tack = |(point, key): (Point, u64)| Tack { point, place: grid.place(point, key) };
        Self { tacks: points.into_iter().zip(0..).map(tack).collect(), marks }
    }
}
