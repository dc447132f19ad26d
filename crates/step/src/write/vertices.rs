//! Puts each vertex where its lines and conics meet.
//!
//! Where surfaces are tangent, their common point is known to only half the digits. Edges that cross a hair beside
//! their vertex make a loop invalid to other systems.

use nalgebra::Matrix3;
use sweepkit_geometry::{Curve, Point, Vector};

use super::Step;
use super::draft::Draft;

/// A vertex is moved only if that takes it this many times nearer to its edges.
const GAIN: f64 = 100.0;
/// Keeps a vertex from sliding along edges that are tangent to each other.
const DAMPING: f64 = 1e-6;

/// An edge, and which of its ends.
type End = (usize, usize);

pub fn settle(draft: &mut Draft) {
    let mut fans = vec![Vec::new(); draft.vertices.len()];
    for (index, edge) in draft.edges.iter().enumerate() {
        (0..2).for_each(|end| fans[edge.ends[end].0].push((index, end)));
    }
    for (vertex, fan) in fans.iter().enumerate() {
        let is_conic = |&(edge, _): &End| !matches!(draft.edges[edge].curve, Curve::Nurbs(_));
        if fan.iter().all(is_conic)
            && let Ok(Some((point, parameters))) = meeting(draft, draft.vertices[vertex], fan)
        {
            draft.vertices[vertex] = point;
            fan.iter().zip(parameters).for_each(|(&(edge, end), s)| draft.edges[edge].range[end] = s);
        }
    }
}

/// The point by a vertex at which some edges meet, and its parameter on each, if that is clearly better.
fn meeting(draft: &Draft, vertex: Point, fan: &[End]) -> Step<Option<(Point, Vec<f64>)>> {
    let ends = fan.iter().map(|&(edge, end)| draft.edges[edge].curve.eval(draft.edges[edge].range[end]));
    let ends = ends.collect::<Step<Vec<_>>>()?;
    let across = |tangent: Vector| Matrix3::identity() - tangent * tangent.transpose() / tangent.norm_squared();
    let form = ends.iter().map(|end| across(end.d1)).sum::<Matrix3<f64>>() + Matrix3::identity() * DAMPING;
    let pull: Vector = ends.iter().map(|end| across(end.d1) * (end.point - vertex)).sum();
    let point = vertex + form.try_inverse().unwrap_or_default() * pull;
    let miss = |point: Point| ends.iter().map(|end| (across(end.d1) * (end.point - point)).norm()).fold(0.0, f64::max);
    let reach = (point - vertex).norm();
    let (mut parameters, mut is_short) = (Vec::new(), false);
    for (&(edge, side), end) in fan.iter().zip(&ends) {
        let range = draft.edges[edge].range;
        is_short |= end.d1.norm() * (range[1] - range[0]) < 4.0 * reach;
        parameters.push(range[side] + (point - end.point).dot(&end.d1) / end.d1.norm_squared());
    }
    let is_rounding = reach < GAIN * f64::EPSILON * vertex.coords.norm().max(1.0);
    let is_better = GAIN * miss(point) < miss(vertex) && reach <= draft.gap();
    Ok((is_better && !is_short && !is_rounding).then_some((point, parameters)))
}

#[test]
fn a_vertex_that_is_a_hair_off_goes_to_its_edges() {
    let block = sweepkit_brep::shapes::cuboid([4.0, 6.0, 8.0]).unwrap();
    let mut draft = Draft::of(&block, 1e-3).unwrap();
    let true_corner = draft.vertices[0];
    draft.vertices[0] += Vector::new(3e-7, 0.0, -1e-7);
    settle(&mut draft);
    assert!((draft.vertices[0] - true_corner).norm() < 1e-12);
}
