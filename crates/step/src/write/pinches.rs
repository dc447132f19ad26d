//! Faces that touch themselves at a point.
//!
//! A solid may hold such a point as two vertices, with a neck or a slit of no width between them. To a reader that
//! joins what lies within the file's gaps they are one vertex, which it then has in this face and not in the
//! neighbours. So they are made one in all faces, and the loop that passed both becomes two loops.

use sweepkit_brep::{Coedge, Edge, VertexId};
use sweepkit_geometry::{Aabb, Bvh, Point, Uv, nearest_period};

use super::Step;
use super::draft::Draft;
use super::outline::Chart;

/// Vertices are one if they lie within the gaps and within this share of the tolerance. To join any that are farther
/// apart would widen the gaps of a rough solid.
const ONE_POINT: f64 = 0.1;

/// A stretch of a loop has a size of its own if it gets this many gaps away from where it starts.
const AWAY: f64 = 4.0;

/// The start of a coedge: the index of its loop, and its own in the loop.
type LoopCorner = [usize; 2];

/// Joins the vertices at which `face` touches itself, and parts the loops that pass one vertex twice.
pub fn join(draft: &mut Draft, face: usize) -> Step<()> {
    let mut passed = Vec::from_iter(corners(draft, face).into_iter().map(|at| (at[0], vertex(draft, face, at).0)));
    passed.sort_unstable();
    for pair in passed.windows(2).filter(|pair| pair[0] == pair[1]) {
        part_loops(draft, face, VertexId(pair[0].1))?;
    }
    // Each round leaves one vertex fewer in use.
    while let Some([first, second]) = find(draft, face)? {
        let [kept, lost] = [first, second].map(|corner| vertex(draft, face, corner));
        draft.vertices[kept.0] = draft.vertices[kept.0].lerp(&draft.vertices[lost.0], 0.5);
        draft.edges.iter_mut().flat_map(|edge| &mut edge.ends).filter(|end| **end == lost).for_each(|end| *end = kept);
        // The two vertices may be on the loops of other faces too.
        (0..draft.faces.len()).try_for_each(|face| part_loops(draft, face, kept))?;
    }
    Ok(())
}

fn vertex(draft: &Draft, face: usize, [ring, index]: LoopCorner) -> VertexId {
    draft.ends(draft.faces[face].loops[ring][index])[0]
}

fn corners(draft: &Draft, face: usize) -> Vec<LoopCorner> {
    let loops = draft.faces[face].loops.iter().enumerate();
    loops.flat_map(|(ring, coedges)| (0..coedges.len()).map(move |index| [ring, index])).collect()
}

/// Two corners of a face with different vertices at one place.
fn find(draft: &Draft, face: usize) -> Step<Option<[LoopCorner; 2]>> {
    let corners = corners(draft, face);
    let point = |corner: &LoopCorner| draft.vertices[vertex(draft, face, *corner).0];
    let tree = Bvh::new(&Vec::from_iter(corners.iter().map(|corner| Aabb::of([point(corner)]))));
    let (mut pairs, reach) = (Vec::new(), draft.gap().min(ONE_POINT * draft.tolerance));
    for first in &corners {
        tree.overlapping(&Aabb::of([point(first)]).grown(reach), |other| {
            let second = &corners[other];
            pairs.extend(
                (first < second && (point(first) - point(second)).norm() <= reach).then_some([*first, *second]),
            );
        });
    }
    pairs.sort_unstable();
    for pair in pairs {
        let [a, b] = pair.map(|corner| vertex(draft, face, corner));
        // A short edge between the two would be left without a start and an end of its own.
        let is_short =
            |edge: &Edge| (edge.ends == [a, b] || edge.ends == [b, a]) && !leaves(draft, edge, point(&pair[0]));
        if a != b && !draft.edges.iter().any(is_short) && is_pinch(draft, face, pair, true)? {
            return Ok(Some(pair));
        }
    }
    Ok(None)
}

/// Splits each loop of a face that is pinched at `at`.
fn part_loops(draft: &mut Draft, face: usize, at: VertexId) -> Step<()> {
    let mut passes = corners(draft, face);
    passes.retain(|&corner| vertex(draft, face, corner) == at);
    for pair in passes.windows(2).filter(|pair| pair[0][0] == pair[1][0]) {
        if is_pinch(draft, face, [pair[0], pair[1]], false)? {
            let loops = &mut draft.faces[face].loops;
            let between = loops[pair[0][0]].drain(pair[0][1]..pair[1][1]).collect();
            loops.push(between);
            return part_loops(draft, face, at);
        }
    }
    Ok(())
}

/// Whether the middle of an edge is well away from a place.
fn leaves(draft: &Draft, edge: &Edge, place: Point) -> bool {
    edge.curve.point(edge.parameter(0.5)).is_ok_and(|point| (point - place).norm() > AWAY * draft.gap())
}

/// Whether two corners that are at one place in space are so in the parameters too, with some way to go between them.
/// If the parameters may `wrap`, those that differ by whole periods are the same.
fn is_pinch(draft: &Draft, face: usize, [first, second]: [LoopCorner; 2], wrap: bool) -> Step<bool> {
    let (place, face) = (draft.vertices[vertex(draft, face, first).0], &draft.faces[face]);
    if first[0] == second[0] {
        let ring = &face.loops[first[0]];
        let (between, around) = (&ring[first[1]..second[1]], [&ring[second[1]..], &ring[..first[1]]].concat());
        let leaves = |coedge: &Coedge| leaves(draft, &draft.edges[coedge.edge.0], place);
        let has_seam = between.iter().any(|coedge| around.contains(&coedge.opposite()));
        if has_seam || !between.iter().any(leaves) || !around.iter().any(leaves) {
            return Ok(false);
        }
    }
    let rings = Chart::of(draft, face)?.rings(draft, face)?;
    let uv = |[ring, index]: LoopCorner| -> Option<Uv> {
        let track = rings[ring].tracks.iter().find(|track| track.coedge == face.loops[ring][index])?;
        Some(track.keys[0].uv)
    };
    let periods = face.surface.periods().map(|period| period.filter(|_| wrap));
    let halfway = uv(first).zip(uv(second)).and_then(|(from, to)| {
        let to =
            [0, 1].map(|axis| periods[axis].map_or(to[axis], |period| nearest_period(to[axis], from[axis], period)));
        face.surface.point(from.lerp(&to.into(), 0.5)).ok()
    });
    Ok(halfway.is_some_and(|halfway| (halfway - place).norm() <= AWAY * draft.gap()))
}
