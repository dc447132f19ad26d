//! The triangles that may show, of the envelopes and of the stock. All face the material.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{Grid, GridPoint};
use sweepkit_geometry::{Aabb, Point};

use crate::cover::{Cover, Swath};
use crate::envelope::Envelope;
use crate::polygon::clipped;
use crate::stride::Stride;
use crate::{Maker, Mark, Workpiece};

/// A point, and where it is while crossings are found.
#[derive(Clone, Copy)]
pub(crate) struct Tack {
    pub point: Point,
    pub place: GridPoint,
}

/// What is known of a point of a bit at one pose.
#[derive(Clone, Copy)]
struct Sighting<'a> {
    pose: u32,
    point: Point,
    /// If it is in the region, a sweep that buries it, if there is one.
    holder: Option<Option<Swath<'a>>>,
    /// Its index among the tacks, once it has one.
    tack: Option<u32>,
}

impl Sighting<'_> {
    const NONE: Self = Self { pose: u32::MAX, point: Point::new(0.0, 0.0, 0.0), holder: None, tack: None };
}

#[derive(Default)]
pub(crate) struct Sheets {
    pub tacks: Vec<Tack>,
    pub marks: Vec<Mark>,
}

impl Sheets {
    /// The triangles of an envelope along `strides` that come into `region` and are not buried there.
    pub fn unburied(envelope: &Envelope, strides: &[Stride], cover: &Cover, region: &Aabb) -> Self {
        let (mut sheets, mut hint) = (Self::default(), None);
        // The points of the two poses of a stride. Most belong to several triangles.
        let mut known = vec![Sighting::NONE; 2 * envelope.points()];
        envelope.trace(|footings, stride| {
            let slots = footings.map(|at| 2 * at.point as usize + at.pose as usize % 2);
            for (at, slot) in footings.into_iter().zip(slots) {
                if known[slot].pose != at.pose {
                    let point = envelope.grown(at);
                    let near = slots
                        .iter()
                        .filter(|&&other| known[other].pose.wrapping_add(1) >= at.pose)
                        .find_map(|&other| known[other].holder?);
                    let holder = (region.distance_squared(point) == 0.0).then(|| cover.holder(point, near));
                    known[slot] = Sighting { pose: at.pose, point, holder, tack: None };
                }
            }
            let (points, holders) = (slots.map(|at| known[at].point), slots.map(|at| known[at].holder));
            hint = holders.into_iter().flatten().flatten().next().or(hint);
            let shows = match holders {
                [Some(None), ..] | [_, Some(None), _] | [.., Some(None)] => true,
                [Some(Some(a)), Some(Some(b)), Some(Some(c))] if cover.is_one([a, b, c], &points) => false,
                _ => Some(clipped(points, region))
                    .is_some_and(|part| !part.is_empty() && !cover.buries(&part, &mut hint)),
            };
            if shows {
                let corners = [0, 1, 2].map(|corner| {
                    *known[slots[corner]].tack.get_or_insert_with(|| {
                        let at = footings[corner];
                        sheets.tacks.push(Tack { point: envelope.point(at), place: envelope.place(at) });
                        sheets.tacks.len() as u32 - 1
                    })
                });
                sheets.marks.push(Mark { corners, maker: Maker::Move(strides[stride].maker) });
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
