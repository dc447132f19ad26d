//! The boundary of the first pose together with all advancing tetrahedra of some slabs.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{Operand, ahead};

use crate::Timed;
use crate::prisms::{Advance, Prisms};
use crate::stops::Stop;

/// Closed triangles that wind round just the points which the solid passes through.
pub(crate) struct Envelope {
    pub operand: Operand,
    /// The time of each point.
    times: Vec<f32>,
}

/// Three points of the solid, each at a stop.
type Face = [(u32, usize); 3];

impl Envelope {
    /// What the poses of the prisms differ by from those of the stops becomes the offsets.
    pub fn new(prisms: Prisms, stops: &[Stop]) -> Self {
        let all = 0..prisms.hull.triangles.len() as u32;
        let mut advances = Vec::with_capacity(all.len() * prisms.slabs());
        for (triangle, order) in all.clone().map(|triangle| (triangle, prisms.order(triangle))) {
            advances.extend((0..prisms.slabs()).map(|slab| prisms.advance(triangle, order, slab)));
        }
        let (mut operand, mut times, mut numbers) = (Operand::default(), Vec::new(), FxHashMap::default());
        let mut add = |face: Face| {
            let corners = face.map(|(point, stop)| {
                *numbers.entry((point, stop as u32)).or_insert_with(|| {
                    let place = stops[stop].pose * prisms.hull.points[point as usize];
                    operand.points.push(place);
                    operand.offsets.push(prisms.place(point, stop) - place);
                    times.push(stops[stop].time as f32);
                    times.len() as u32 - 1
                })
            });
            operand.triangles.push(corners);
        };
        all.for_each(|triangle| faces_of(&prisms, &advances, triangle, &mut add));
        Self { operand, times }
    }

    pub fn triangle(&self, index: u32) -> Timed {
        let corners = self.operand.triangles[index as usize];
        Timed { corners, times: corners.map(|point| self.times[point as usize]) }
    }
}

/// The faces that part the advancing tetrahedra of a triangle from all others. All advances before
/// the first slab, and nothing after the last.
fn faces_of(prisms: &Prisms, advances: &[Advance], triangle: u32, add: &mut impl FnMut(Face)) {
    let (hull, slabs, order) = (&prisms.hull, prisms.slabs(), prisms.order(triangle));
    let (mut face, mut was_advancing) = (hull.triangles[triangle as usize].map(|point| (point, 0)), true);
    for slab in 0..slabs {
        // A tetrahedron is named by the side that leaves the point which it moves.
        let advances = |side: u32| advances[side as usize / 3 * slabs + slab] >> (side % 3) & 1 == 1;
        for corner in order {
            let (side, from, to) = (3 * triangle + corner as u32, face[corner], (face[corner].0, slab + 1));
            if advances(side) != was_advancing {
                add(if was_advancing { face } else { [face[0], face[2], face[1]] });
            }
            was_advancing = advances(side);
            if was_advancing && !advances(ahead(hull.twins[side as usize], 1)) {
                add([from, face[(corner + 1) % 3], to]);
            }
            if was_advancing && !advances(hull.twins[ahead(side, 2) as usize]) {
                add([face[(corner + 2) % 3], from, to]);
            }
            face[corner] = to;
        }
    }
    if was_advancing {
        add(face);
    }
}
