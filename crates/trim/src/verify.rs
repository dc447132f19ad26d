//! Holds a result against the definition of the swept volume before it is returned.
//!
//! The check shares no code with the envelope: it asks for the least distance to the moving solid over time,
//! which is zero exactly on the boundary.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_brep::{Defect, Face, FaceMesh, Node, Solid};
use sweepkit_funnel::{Cause, Scales, SweepError};
use sweepkit_geometry::{Point, Vector};
use sweepkit_mesh::Mesh;
use sweepkit_topology::Boundary;

use crate::PointQuery;

/// Points checked on each edge and on each face. Small results get more, up to `LEAST_POINTS` in all.
const POINTS_EACH: usize = 3;
const LEAST_POINTS: usize = 200;
/// A point of a mesh is checked if it is within this many tolerances of an edge.
const BESIDE: f64 = 5.0;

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
        let error = SweepError::from(Cause::Rejected(defect.to_string()));
        Err::<(), _>(place(result, defect).into_iter().fold(error, SweepError::near))
    };
    // Edges that are not exact may cross each other.
    let chord = (10.0 * gap).clamp(1e-4 * scales.size, 1e-3 * scales.size);
    let (points, loops) = rayon::join(
        || -> Result<_, SweepError> {
            SweepError::gather(result.check().err().iter().flatten().map(rejection))?;
            Ok(samples(result)
                .and_then(|points| verify_points(&[&points, boundary.doubts()].concat(), query, gap, passed)))
        },
        || result.check_loops(boundary.inexact_faces(), chord),
    );
    points.and_then(|points| loops.map_err(SweepError::from).and(points))
}

/// Checks the points of a mesh that are likeliest to be off the boundary: a few inside each face, in case the wrong
/// part of its surface was covered, and those just inside an edge, which may bulge in past them.
pub(crate) fn verify_mesh(mesh: &Mesh, query: &PointQuery, tolerance: f64) -> Result<(), SweepError> {
    let (mut owners, mut is_shared) = (vec![None; mesh.points().len()], vec![false; mesh.points().len()]);
    for (triangle, &face) in mesh.triangles().iter().zip(mesh.groups()) {
        for corner in triangle.map(|corner| corner as usize) {
            is_shared[corner] |= owners[corner].replace(face).is_some_and(|other| other != face);
        }
    }
    let mut suspects = BTreeSet::new();
    for &[a, b, c] in mesh.triangles() {
        for corners in [[a, b, c], [b, c, a], [c, a, b]].map(|corners| corners.map(|corner| corner as usize)) {
            if corners.map(|corner| is_shared[corner]) == [true, true, false] {
                let [from, to, apex] = corners.map(|corner| mesh.points()[corner]);
                let is_close = (to - from).cross(&(apex - from)).norm() < BESIDE * tolerance * (to - from).norm();
                suspects.extend(is_close.then_some(corners[2]));
            }
        }
    }
    let inner: Vec<usize> = (0..owners.len()).filter(|&point| !is_shared[point]).collect();
    for face in inner.chunk_by(|&a, &b| owners[a] == owners[b]) {
        suspects.extend(face.iter().step_by(face.len() / POINTS_EACH + 1));
    }
    verify_points(
        &Vec::from_iter(suspects.into_iter().map(|point| mesh.points()[point])),
        query,
        tolerance,
        &mut Passed::default(),
    )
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
    SweepError::gather(faults.into_iter().flatten().map(Err::<(), _>)).map(drop)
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
        let middle = |nodes: &[Node; 3]| {
            let middle = nodes.iter().map(|node| mesh.points[node.point as usize].coords).sum::<Vector>() / 3.0;
            face.surface.point(face.surface.project(middle.into(), Some(nodes[0].uv))?)
        };
        Vec::from_iter(within.iter().step_by(within.len() / each + 1).map(middle))
    };
    let share = |index: usize| (index as f64 + 0.5) / each as f64;
    let on_edges = (result.edges().par_iter())
        .flat_map_iter(|edge| (0..each).map(move |index| edge.curve.point(edge.parameter(share(index)))));
    let found: Vec<_> = on_edges.chain(result.faces().par_iter().zip(&mesh.faces).flat_map_iter(on_face)).collect();
    Ok(result.vertices().iter().map(|vertex| Ok(vertex.point)).chain(found).collect::<Result<_, _>>()?)
}
