//! Faces that touch themselves at a point.
//!
//! A solid may hold such a point as two vertices, with a neck or a slit of no width between them. To a reader that
//! joins what lies within the file's gaps they are one vertex, which it then has in this face and not in the
//! neighbours. So they are made one in all faces, and the loop that passed both becomes two loops.

use std::collections::BTreeMap;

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

/// Where two loops touch more than once, what lies between the touches is a region of its own. Each loop goes on
/// along the other there, unless both bound such regions already.
pub fn relink(draft: &mut Draft, face: usize) -> Step<()> {
    let mut passed = Vec::from_iter(corners(draft, face).into_iter().map(|at| (vertex(draft, face, at), at)));
    passed.sort_unstable();
    let mut touches = BTreeMap::<[usize; 2], Vec<[LoopCorner; 2]>>::new();
    for passes in passed.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, first), (_, second)] = *passes
            && first[0] != second[0]
        {
            touches.entry([first[0], second[0]]).or_default().push([first, second]);
        }
    }
    touches.retain(|_, places| places.len() > 1);
    if touches.is_empty() {
        return Ok(());
    }
    let chart = Chart::of(draft, &draft.faces[face])?;
    let rings = chart.rings(draft, &draft.faces[face])?;
    let winds = |ring: usize| {
        (0..2).any(|axis| chart.periods[axis].is_some_and(|period| rings[ring].advance()[axis].abs() > period / 2.0))
    };
    touches
        .retain(|pair, _| pair.iter().any(|&ring| winds(ring) || rings[ring].area(0, rings[ring].extent(0)[0]) < 0.0));
    let switches = BTreeMap::from_iter(touches.into_values().flatten().flat_map(|[a, b]| [(a, b), (b, a)]));
    let (starts, loops) = (corners(draft, face), &mut draft.faces[face].loops);
    let mut left = Vec::from_iter(loops.iter().map(|ring| Vec::from_iter(ring.iter().copied().map(Some))));
    let ring_from = |mut at: LoopCorner| {
        Vec::from_iter(std::iter::from_fn(|| {
            let (coedge, next) = (left[at[0]][at[1]].take()?, [at[0], (at[1] + 1) % left[at[0]].len()]);
            at = switches.get(&next).copied().unwrap_or(next);
            Some(coedge)
        }))
    };
    *loops = starts.into_iter().map(ring_from).filter(|ring| !ring.is_empty()).collect();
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

#[test]
fn a_hole_that_touches_its_face_twice_leaves_two_regions() {
    use sweepkit_geometry::{Curve, Pose, Surface};

    let places = [[0, 0], [4, 0], [8, 0], [8, 6], [4, 6], [0, 6], [2, 3], [6, 3]];
    let vertices = Vec::from(places.map(|[x, y]| Point::new(x.into(), y.into(), 0.0)));
    let mut draft =
        Draft { vertices, edges: Vec::new(), faces: Vec::new(), tolerance: 1e-3, accuracy: 0.0, is_exact: true };
    let loops = [&[0, 1, 2, 3, 4, 5, 0][..], &[1, 6, 4, 7, 1]].map(|ring| {
        Vec::from_iter(ring.windows(2).map(|ends| {
            let (origin, way) = (draft.vertices[ends[0]], draft.vertices[ends[1]] - draft.vertices[ends[0]]);
            let curve = Curve::Line { origin, direction: way.normalize() };
            draft.add_edge(Edge { curve, range: [0.0, way.norm()], ends: [VertexId(ends[0]), VertexId(ends[1])] })
        }))
    });
    let surface = Surface::Plane { frame: Pose::identity() };
    draft.faces.push(super::draft::DraftFace { surface, reversed: false, loops: loops.into(), windows: [None; 2] });
    relink(&mut draft, 0).unwrap();
    let passed = |ring: &Vec<Coedge>| Vec::from_iter(ring.iter().map(|&coedge| draft.ends(coedge)[0].0));
    assert_eq!(Vec::from_iter(draft.faces[0].loops.iter().map(passed)), [[0, 1, 6, 4, 5], [1, 2, 3, 4, 7]]);
}
