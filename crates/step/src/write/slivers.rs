//! More vertices for the thin faces of a fitted solid.
//!
//! A reader that meshes coarsely takes each edge for a few chords. Those of a thin face would cross, or enclose
//! nothing.

use sweepkit_brep::{Coedge, EdgeId};
use sweepkit_geometry::{Curve, Point};

use super::Step;
use super::draft::Draft;

/// A face is a sliver if it is no wider than this share of its length.
const THIN: f64 = 0.03;
/// A band has a waist where it is no wider than these shares of its narrower end, and of its length.
const WAIST: [f64; 2] = [0.2, 2e-3];
/// The steps in which a side of a band is searched for that.
const STEPS: u32 = 16;

pub fn halve(draft: &mut Draft, face: usize) -> Step<()> {
    let ([ring], false) = (&draft.faces[face].loops[..], draft.is_exact) else { return Ok(()) };
    let places = match ring[..] {
        [a, b, c, d] => [waist(draft, a.edge, c.edge)?, waist(draft, b.edge, d.edge)?].concat(),
        [_] | [_, _] | [_, _, _] => Vec::from_iter(middle(draft, ring)?),
        _ => Vec::new(),
    };
    draft.split(places)
}

/// That of the longest edge, if the ring is a sliver.
fn middle(draft: &Draft, ring: &[Coedge]) -> Step<Option<(EdgeId, f64)>> {
    let chord = |coedge: &Coedge| draft.ends(*coedge).map(|end| draft.vertices[end.0]);
    let length = |coedge: &&Coedge| (chord(coedge)[1] - chord(coedge)[0]).norm();
    let Some(longest) = ring.iter().max_by(|a, b| length(a).total_cmp(&length(b))) else { return Ok(None) };
    let [from, to] = chord(longest);
    let is_near = |point: Point| (point - from).cross(&(to - from)).norm() < THIN * (to - from).norm_squared();
    for edge in ring.iter().map(|coedge| &draft.edges[coedge.edge.0]) {
        if !is_near(edge.curve.point(edge.parameter(0.5))?) {
            return Ok(None);
        }
    }
    Ok(Some((longest.edge, draft.edges[longest.edge.0].parameter(0.5))))
}

/// The place on each of two sides of a band at which it has a waist, if it does.
fn waist(draft: &Draft, one: EdgeId, other: EdgeId) -> Step<Vec<(EdgeId, f64)>> {
    let [near, far] = [one, other].map(|edge| &draft.edges[edge.0]);
    let [own, across] = [near, far].map(|edge| edge.ends.map(|end| draft.vertices[end.0]));
    let width = own.iter().flat_map(|a| across.map(|b| (a - b).norm())).fold(f64::INFINITY, f64::min);
    let mut narrowest = (WAIST[0] * width).min(WAIST[1] * (own[1] - own[0]).norm());
    let mut places = Vec::new();
    if one == other || matches!([&near.curve, &far.curve], [Curve::Line { .. }, Curve::Line { .. }]) {
        return Ok(places);
    }
    for s in (1..STEPS).map(|step| near.parameter(f64::from(step) / f64::from(STEPS))) {
        let point = near.curve.point(s)?;
        let foot = far.project(point)?;
        let width = (far.curve.point(foot)? - point).norm();
        if width < narrowest && (far.parameter(0.02)..far.parameter(0.98)).contains(&foot) {
            (narrowest, places) = (width, vec![(one, s), (other, foot)]);
        }
    }
    Ok(places)
}

#[test]
fn only_a_sliver_gets_another_vertex() {
    use sweepkit_brep::shapes::{Corner, extrude};

    for (height, added) in [(0.1, 2), (5.0, 0)] {
        let wedge =
            extrude(&[[0.0, 0.0], [10.0, 0.0], [6.0, height]].map(|at| Corner { at, fillet: 0.0 }), &[], 8.0).unwrap();
        let mut draft = Draft { is_exact: false, ..Draft::of(&wedge, 1e-3).unwrap() };
        (0..draft.faces.len()).for_each(|face| halve(&mut draft, face).unwrap());
        assert_eq!(draft.vertices.len(), 6 + added);
    }
}

#[test]
fn a_band_gets_two_vertices_at_its_waist() {
    use sweepkit_brep::Edge;
    use sweepkit_geometry::{Pose, Surface, Vector};

    for (apart, added) in [(0.005, 2), (0.5, 0)] {
        let mut draft = Draft {
            vertices: Vec::new(),
            edges: Vec::new(),
            faces: Vec::new(),
            tolerance: 1e-3,
            accuracy: 0.0,
            is_exact: false,
        };
        let [left, right] = [(-50.0, 0.0), (50.0 + apart, std::f64::consts::PI)].map(|(x, turn)| {
            let curve = Curve::Circle { frame: Pose::new(Vector::x() * x, Vector::z() * turn), radius: 50.0 };
            let ends = [-0.1, 0.1].map(|s| draft.add_vertex(curve.point(s).unwrap()));
            draft.add_edge(Edge { curve, range: [-0.1, 0.1], ends })
        });
        let [top, bottom] = [[left, right], [right, left]].map(|[from, to]| {
            let ends = [draft.ends(from)[1], draft.ends(to)[0]];
            let (origin, way) = (draft.vertices[ends[0].0], draft.vertices[ends[1].0] - draft.vertices[ends[0].0]);
            draft.add_edge(Edge {
                curve: Curve::Line { origin, direction: way.normalize() },
                range: [0.0, way.norm()],
                ends,
            })
        });
        let (surface, loops) = (Surface::Plane { frame: Pose::identity() }, vec![vec![left, top, right, bottom]]);
        draft.faces.push(super::draft::DraftFace { surface, reversed: false, loops, windows: [None; 2] });
        halve(&mut draft, 0).unwrap();
        assert_eq!(draft.vertices.len(), 4 + added);
        assert!(draft.vertices[4..].iter().all(|vertex| vertex.coords.norm() < apart + 1e-9));
    }
}
