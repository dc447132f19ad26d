//! Keeps apart two edges of a planar face that leave a vertex side by side.
//!
//! Their distance grows as the square of that from the vertex, so the least error of a fit makes them cross. Readers
//! make their own pcurves on a plane, so it is the fitted edge that must give way.

use std::sync::Arc;

use sweepkit_brep::{Coedge, Edge};
use sweepkit_geometry::{Curve, NurbsCurve, Point, Surface, Vector};

use super::Step;
use super::draft::Draft;

/// The cosine of the widest angle that is a cusp.
const ALONGSIDE: f64 = 0.999;
/// The most that an edge is moved, in tolerances.
const FURTHEST: f64 = 0.2;
/// An edge is looked at from its vertex outward, at shares of its range that grow by a root of two up to a half.
const SAMPLES: i32 = 32;

/// Opens the cusps of a face, if it is planar.
pub fn open(draft: &mut Draft, face: usize) -> Step<()> {
    let (Surface::Plane { frame }, false) = (&draft.faces[face].surface, draft.is_exact) else { return Ok(()) };
    let normal = frame * Vector::z();
    for ring in draft.faces[face].loops.clone() {
        for (before, &after) in ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(a, b)| a.edge != b.edge) {
            for [own, other] in [[before.opposite(), after], [after, before.opposite()]] {
                if let Some(spline) = aside(draft, [own, other], normal)? {
                    draft.edges[own.edge.0].curve = Curve::Nurbs(Arc::new(spline));
                }
            }
        }
    }
    Ok(())
}

/// The parameter at a share of the way along a coedge.
fn parameter(edge: &Edge, coedge: Coedge, share: f64) -> f64 {
    edge.parameter(if coedge.reversed { 1.0 - share } else { share })
}

/// The spline of `own` with its start moved aside, if it is one and crosses `other`, which starts at the same vertex.
fn aside(draft: &Draft, [own, other]: [Coedge; 2], normal: Vector) -> Step<Option<NurbsCurve>> {
    let [edge, neighbour] = [own, other].map(|coedge| &draft.edges[coedge.edge.0]);
    let Curve::Nurbs(spline) = &edge.curve else { return Ok(None) };
    let heading = |edge: &Edge, coedge: Coedge| {
        let rate = edge.curve.eval(parameter(edge, coedge, 0.0))?.d1;
        Step::Ok(rate.try_normalize(0.0).unwrap_or_default() * if coedge.reversed { -1.0 } else { 1.0 })
    };
    let (ahead, vertex) = (heading(edge, own)?, draft.vertices[draft.ends(own)[0].0]);
    if ahead.dot(&heading(neighbour, other)?) < ALONGSIDE {
        return Ok(None);
    }
    // How far to the left of the other edge the spline runs, as far as the place where the two have clearly parted.
    let (left, furthest) = (normal.cross(&ahead), FURTHEST * draft.tolerance);
    let (mut foot, mut widths) = (parameter(neighbour, other, 0.0), Vec::new());
    for power in (2..SAMPLES).rev() {
        let point = spline.eval(parameter(edge, own, 0.5_f64.sqrt().powi(power))).point;
        foot = neighbour.curve.project(point, Some(foot))?;
        let width = (point - neighbour.curve.point(foot)?).dot(&left);
        widths.push((width, (point - vertex).norm()));
        if width.abs() > furthest {
            break;
        }
    }
    let side = widths[widths.len() - 1].0.signum();
    let wrong = widths.iter().filter(|(width, _)| side * width < 0.0);
    let (depth, reach) = wrong.fold((0.0, 0.0), |(depth, _), &(width, way)| (width.abs().max(depth), way));
    if !(f64::EPSILON * vertex.coords.norm()..furthest / 2.0).contains(&depth) || reach == 0.0 {
        return Ok(None);
    }
    // The control points are moved that bear on the stretch where they cross, and a little more.
    let mut points = spline.points();
    let in_turn = |index: usize| if own.reversed { points.len() - 1 - index } else { index };
    let is_near = |point: Point| (point - vertex).norm() <= 2.0 * reach;
    let near = (0..points.len()).take_while(|&index| is_near(points[in_turn(index)])).count();
    for index in Vec::from_iter((0..(near + 1).min(points.len() - 1)).map(in_turn)) {
        points[index] += left * (2.0 * side * depth);
    }
    NurbsCurve::new(spline.degree(), spline.knots().to_vec(), points, spline.weights()).map(Some)
}

#[test]
fn a_spline_that_crosses_its_tangent_by_a_hair_gives_way() {
    use sweepkit_brep::VertexId;

    for (side, reversed) in [(1.0, false), (-1.0, false), (1.0, true)] {
        let key = |s: f64| {
            let (x, rate) = if reversed { (2.0 - s, -1.0) } else { (s, 1.0) };
            (s, Point::new(x, side * (0.025 * x * x - 2e-6), 0.0), Vector::new(1.0, side * 0.05 * x, 0.0) * rate)
        };
        let parabola = Curve::Nurbs(Arc::new(NurbsCurve::hermite(&[0.0, 1.0, 2.0].map(key)).unwrap()));
        let line = Curve::Line { origin: Point::origin(), direction: Vector::x() };
        let edges = [parabola, line].map(|curve| Edge { curve, range: [0.0, 2.0], ends: [VertexId(0); 2] }).into();
        let vertices = vec![Point::origin()];
        let draft = Draft { vertices, edges, faces: Vec::new(), tolerance: 1e-3, accuracy: 0.0, is_exact: false };
        let coedge = |edge, reversed| Coedge { edge: sweepkit_brep::EdgeId(edge), reversed };
        let moved = aside(&draft, [coedge(0, reversed), coedge(1, false)], Vector::z()).unwrap().unwrap();
        for point in (0..=2000).map(|step| moved.eval(f64::from(step) / 1000.0).point) {
            assert!(side * point.y > 0.0 && (side * point.y - 0.025 * point.x.powi(2)).abs() < 1e-5, "{point}");
        }
    }
}
