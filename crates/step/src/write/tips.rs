//! Uncrosses the sharp tips of faces.
//!
//! Two edges may end a hair beside their vertex, each on the other's side. If they part slowly they then cross far from
//! it, which readers do not always allow for.

use std::collections::BTreeSet;
use std::sync::Arc;

use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{Curve, NurbsCurve, Point};

use super::Step;
use super::draft::Draft;

/// The cosine of the widest angle that makes a tip.
const SHARP: f64 = 0.9;
/// Readers take ends that are nearer than this many millimetres for one point.
const SAME: f64 = 1e-7;

/// Bends the two edges of each crossed tip of a face, so that they end on their vertex.
pub fn uncross(draft: &mut Draft, face: usize) -> Step<()> {
    let mut ends = BTreeSet::new();
    for ring in &draft.faces[face].loops {
        for (before, &after) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let sides = [before.opposite(), after];
            if before.edge != after.edge && are_crossed(draft, sides)? {
                ends.extend(sides);
            }
        }
    }
    for side in ends {
        let vertex = draft.vertices[draft.ends(side)[0].0];
        draft.edges[side.edge.0] = bent(&draft.edges[side.edge.0], side.reversed, vertex)?;
    }
    Ok(())
}

/// Whether two coedges that leave a vertex side by side have changed places by the middle of the shorter.
fn are_crossed(draft: &Draft, sides: [Coedge; 2]) -> Step<bool> {
    let start = |side: Coedge| {
        let edge = &draft.edges[side.edge.0];
        let (s, middle) = (edge.range[usize::from(side.reversed)], edge.curve.point(edge.parameter(0.5))?);
        let at = edge.curve.eval(s)?;
        Step::Ok((at.point, at.d1.normalize() * if side.reversed { -1.0 } else { 1.0 }, middle, edge))
    };
    let mut starts = [start(sides[0])?, start(sides[1])?];
    starts.sort_by(|a, b| (a.2 - a.0).norm().total_cmp(&(b.2 - b.0).norm()));
    let [(from, heading, middle, _), (other_from, other_heading, _, other)] = starts;
    let beside = (other_from - from) - heading * heading.dot(&(other_from - from));
    if heading.dot(&other_heading) < SHARP || beside.norm() < SAME {
        return Ok(false);
    }
    let apart = other.curve.point(other.project(middle)?)? - middle;
    Ok(beside.dot(&apart) < -SAME * apart.norm())
}

/// An edge with one end moved to `goal`, by a shift that fades towards the other.
fn bent(edge: &Edge, is_last: bool, goal: Point) -> Step<Edge> {
    let spline = edge.curve.to_nurbs(edge.range)?;
    let mut points = spline.points();
    let last = points.len() - 1;
    let shift = goal - points[if is_last { last } else { 0 }];
    if shift.norm() < SAME / 2.0 {
        return Ok(edge.clone());
    }
    let mut ways = vec![0.0];
    ways.extend(points.windows(2).scan(0.0, |way, pair| {
        *way += (pair[1] - pair[0]).norm();
        Some(*way)
    }));
    for (point, share) in points.iter_mut().zip(ways.iter().map(|way| way / ways[last])) {
        *point += shift * if is_last { share } else { 1.0 - share };
    }
    if let Curve::Line { .. } = edge.curve {
        let way = points[last] - points[0];
        let curve = Curve::Line { origin: points[0], direction: way.normalize() };
        return Ok(Edge { curve, range: [0.0, way.norm()], ends: edge.ends });
    }
    let spline = NurbsCurve::new(spline.degree(), spline.knots().to_vec(), points, spline.weights())?;
    Ok(Edge { range: spline.bounds(), curve: Curve::Nurbs(Arc::new(spline)), ends: edge.ends })
}

#[test]
fn only_edges_that_cross_beside_their_tip_are_bent() {
    use sweepkit_brep::shapes::{Corner, extrude};
    use sweepkit_geometry::{Pose, Vector};

    let outline = [[0.0, 0.0], [10.0, 0.0], [10.0, 0.5]].map(|at| Corner { at, fillet: 0.0 });
    for (aside, left) in [(1e-4, 0.0), (-1e-4, 1e-4)] {
        let mut draft = Draft::of(&extrude(&outline, &[], 2.0).unwrap(), 1e-3).unwrap();
        let is_base = |edge: &Edge| {
            let [from, to] = edge.ends.map(|end| draft.vertices[end.0]);
            from.y == 0.0 && to.y == 0.0 && from.x != to.x
        };
        let base = draft.edges.iter().position(is_base).unwrap();
        draft.edges[base].curve = draft.edges[base].curve.transformed(&Pose::new(Vector::y() * aside, Vector::zeros()));
        (0..draft.faces.len()).for_each(|face| uncross(&mut draft, face).unwrap());
        let Edge { curve, range, .. } = &draft.edges[base];
        let mut ends = range.map(|s| curve.point(s).unwrap());
        ends.sort_by(|a, b| a.x.total_cmp(&b.x));
        assert!((ends[0].y.abs() - left).abs() < 1e-12 && (ends[1].y - aside).abs() < 1e-12, "{ends:?}");
    }
}
