//! Holds an exact result against the definition of the swept volume before it is returned.
//!
//! The check shares no code with the envelope: it asks for the least distance to the moving solid over time,
//! which is zero exactly on the boundary.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_arrange::Locator;
use sweepkit_brep::{Defect, Face, FaceMesh, Node, Solid};
use sweepkit_funnel::{Cause, Scales, SweepError};
use sweepkit_geometry::Point;
use sweepkit_topology::Boundary;
use sweepkit_trajectory::Motion;

use crate::bubbles::{clear_places, is_clear};
use crate::{PointQuery, Trimmed};

/// Points checked on each edge and on each face. Small results get more, up to `LEAST_POINTS` in all.
const POINTS_EACH: usize = 3;
const LEAST_POINTS: usize = 200;
/// Meshes of one solid may lie this many times the sum of their chords apart, as they are only lightly probed.
const APART: f64 = 2.0;

/// The bits of the points that were found on the boundary. A result that is repaired in one place keeps most of them.
pub(crate) type Passed = FxHashSet<[u64; 3]>;

/// Checks that `result` is a valid solid and that points spread over it lie within `gap` of the true boundary.
pub(crate) fn verify(
    boundary: &Boundary,
    query: &PointQuery,
    scales: Scales,
    passed: &mut Passed,
) -> Result<(), SweepError> {
    let (result, gap) = (boundary.solid(), scales.gap);
    let rejection = |defect: &Defect| {
        let mut error = SweepError::from(Cause::Rejected(defect.to_string()));
        if let Defect::Unusable(cause) = defect {
            error.elsewhere = SweepError::from(cause.clone()).elsewhere;
        }
        place(result, defect).into_iter().fold(error, SweepError::near)
    };
    // Edges that are not exact may cross each other.
    let chord = (10.0 * gap).clamp(1e-4 * scales.size, 1e-3 * scales.size);
    let (points, loops) = rayon::join(
        || {
            SweepError::if_any(result.check().err().iter().flatten().map(rejection))?;
            verify_points(&[&samples(result)?, boundary.doubts()].concat(), query, gap, passed)
        },
        || result.check_loops(boundary.inexact_faces(), chord),
    );
    SweepError::gather([points, loops.map_err(SweepError::from)]).map(drop)
}

/// Checks that `result` has each cavity of the trimmed mesh, and that its boundary runs by points spread over them.
pub(crate) fn covers(result: &Solid, trimmed: &Trimmed) -> Result<(), SweepError> {
    let ((sketch, chord), mesh) = (result.sketch()?, &trimmed.mesh);
    let corners = sketch.faces.iter().flat_map(FaceMesh::corners);
    let locator = Locator::new(corners.map(|corners| corners.map(|corner| sketch.points[corner as usize])).collect());
    let (parts, reach) = (mesh.parts(), APART * (chord + trimmed.tolerance()));
    let missing =
        |what: &str, index: u32| Err(SweepError::from(Cause::Rejected(what.into())).near(mesh.triangle(index)[0]));
    if result.shells().len() < parts.len() {
        // The mesh may have closed a way into a cavity that is narrower than its tolerance. The place is still empty.
        let gap = trimmed.funnel.scales().gap;
        let own = PointQuery::new(result, Arc::new(Motion::new()), gap).ok();
        let is_empty = |place: &Point| own.as_ref().is_some_and(|own| is_clear(own, *place, gap));
        let mut cavities = parts.iter().filter(|part| mesh.enclosed(part.iter().copied()) < 0.0);
        if let Some(filled) = cavities.find(|part| !clear_places(mesh, part, &trimmed.query, gap).iter().any(is_empty))
        {
            return missing("it lacks a cavity", filled[0]);
        }
    }
    // A wall between two passes that touch is no part of the closed volume.
    let is_missed = |&&index: &&u32| {
        let point = mesh.triangle(index)[0];
        !locator.is_near(point, reach) && {
            let normal = mesh.area_vector(index).try_normalize(0.0).unwrap_or_default();
            locator.winding(point) <= 0
                || trimmed
                    .query
                    .signed_distance(point + normal * trimmed.tolerance() * APART)
                    .is_ok_and(|found| found.0 > trimmed.funnel.scales().gap)
        }
    };
    let mut samples = parts.iter().flat_map(|part| part.iter().step_by(part.len() / LEAST_POINTS + 1));
    samples.find(is_missed).map_or(Ok(()), |&index| missing("it lacks a part of the boundary", index))
}

fn verify_points(points: &[Point], query: &PointQuery, gap: f64, passed: &mut Passed) -> Result<(), SweepError> {
    let fault = |&point: &Point| match query.signed_distance(point) {
        Ok((distance, _)) if distance.abs() <= gap => None,
        Ok((distance, time)) => {
            let side = if distance < 0.0 { "inside" } else { "outside" };
            let what = format!("a point of it lies {:.1e} mm {side} the swept volume", distance.abs());
            Some(SweepError::from(Cause::Rejected(what)).near(point).at(time))
        }
        Err(error) => Some(SweepError::from(Cause::Rejected(error.to_string())).near(point)),
    };
    let bits = |point: &Point| [point.x, point.y, point.z].map(f64::to_bits);
    let is_sure = |point: &Point| passed.contains(&bits(point)) || query.is_clearly_within(*point, gap);
    let faults: Vec<Option<SweepError>> =
        points.par_iter().with_max_len(4).map(|point| if is_sure(point) { None } else { fault(point) }).collect();
    passed.extend(points.iter().zip(&faults).filter(|(_, fault)| fault.is_none()).map(|(point, _)| bits(point)));
    SweepError::if_any(faults.into_iter().flatten())
}

fn place(result: &Solid, defect: &Defect) -> Option<Point> {
    match *defect {
        Defect::VertexOffEdge { vertex, .. } => Some(result[vertex].point),
        Defect::EdgeOffFace { at, .. } => Some(at),
        Defect::UnpairedEdge { edge, .. } | Defect::BrokenLoop { edge, .. } => Some(result[result[edge].ends[0]].point),
        Defect::Unusable(ref error) => SweepError::from(error.clone()).point,
        Defect::InsideOut { face } | Defect::BuriedShell { face } => {
            result[face].coedges().next().map(|coedge| result[result.ends(coedge)[0]].point)
        }
        _ => result.vertices().first().map(|vertex| vertex.point),
    }
}

/// Every vertex, and points spread over each edge and face.
fn samples(result: &Solid) -> Result<Vec<Point>, SweepError> {
    let each = POINTS_EACH.max(LEAST_POINTS / (result.edges().len() + result.faces().len()).max(1));
    let (mesh, chord) = result.sketch()?;
    let mut on_edge = vec![false; mesh.points.len()];
    mesh.edges.iter().flatten().for_each(|&(point, _)| on_edge[point as usize] = true);
    // The middle of a narrow triangle may lie off the face, where its border is curved.
    let is_within = |nodes: &[Node; 3]| {
        let [a, b, c] = nodes.map(|node| mesh.points[node.point as usize]);
        nodes.iter().all(|node| !on_edge[node.point as usize])
            || (b - a).cross(&(c - a)).norm() > 4.0 * chord * (b - a).norm().max((c - a).norm()).max((c - b).norm())
    };
    let on_face = |(face, part): (&Face, &FaceMesh)| {
        let triangles = part.triangles.iter().map(|corners| corners.map(|corner| part.nodes[corner as usize]));
        let within: Vec<[Node; 3]> = triangles.filter(is_within).collect();
        // In space the middle may lie far under a face that is tightly curved, and be nearest to a point beyond it.
        let middle = |[a, b, c]: &[Node; 3]| face.surface.point(a.uv + ((b.uv - a.uv) + (c.uv - a.uv)) / 3.0);
        Vec::from_iter(within.iter().step_by(within.len() / each + 1).map(middle))
    };
    let share = |index: usize| (index as f64 + 0.5) / each as f64;
    let on_edges = (result.edges().par_iter())
        .flat_map_iter(|edge| (0..each).map(move |index| edge.curve.point(edge.parameter(share(index)))));
    let found: Vec<_> = on_edges.chain(result.faces().par_iter().zip(&mesh.faces).flat_map_iter(on_face)).collect();
    Ok(result.vertices().iter().map(|vertex| Ok(vertex.point)).chain(found).collect::<Result<_, _>>()?)
}
