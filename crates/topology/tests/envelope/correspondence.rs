//! The correspondence π from the envelope back to the solid.

use std::collections::BTreeSet;

use sweepkit_brep::{EdgeId, Solid, VertexId};
use sweepkit_geometry::Point;
use sweepkit_topology::Source;
use sweepkit_trajectory::{Motion, Trajectory};

use crate::support::{bent_diagonal, block, capsule, envelope, faces, samples, swaying, translation};

/// The distance from a point to the vertex, curve or surface of a source.
fn distance(solid: &Solid, source: Source, point: Point) -> f64 {
    let foot = match source {
        Source::Vertex(vertex) => Ok(solid[vertex].point),
        Source::Edge(edge) => solid[edge].curve.point(solid[edge].curve.project(point, None).unwrap()),
        Source::Face(face) => solid[face].surface.point(solid[face].surface.project(point, None).unwrap()),
    };
    (foot.unwrap() - point).norm()
}

/// How many of the entities come from a vertex, from an edge and from a face. Each must have one source.
fn census<'a>(sources: impl Iterator<Item = &'a [Source]>) -> [usize; 3] {
    let mut counts = [0; 3];
    for sources in sources {
        match sources {
            [Source::Vertex(_)] => counts[0] += 1,
            [Source::Edge(_)] => counts[1] += 1,
            [Source::Face(_)] => counts[2] += 1,
            several => panic!("{several:?}"),
        }
    }
    counts
}

#[test]
fn sharp_edges_sweep_faces_and_vertices_sweep_edges() {
    let boundary = envelope(&block(), &translation(["40 * t", "30 * t", "20 * t"]));
    let solid = boundary.solid();
    assert_eq!(census(faces(solid).map(|face| boundary.face_sources(face))), [0, 6, 6]);
    assert_eq!(census((0..solid.edges().len()).map(|edge| boundary.edge_sources(EdgeId(edge)))), [6, 18, 0]);
    assert_eq!(census((0..solid.vertices().len()).map(|vertex| boundary.vertex_sources(VertexId(vertex)))), [14, 0, 0]);
}

#[test]
fn a_merged_face_keeps_all_its_sources() {
    let block = block();
    let boundary = envelope(&block, &translation(["50 * t", "0", "0"]));
    assert_eq!(boundary.solid().faces().len(), 6);
    let mut all = BTreeSet::new();
    for face in faces(boundary.solid()) {
        all.extend(boundary.face_sources(face).iter().copied());
    }
    assert!(faces(&block).all(|face| all.contains(&Source::Face(face))), "{all:?}");
    assert_eq!(faces(boundary.solid()).filter(|&face| boundary.face_sources(face).len() > 1).count(), 4);
}

/// The origin of each point of a face lies on the face's source, and the motion takes it to that point.
fn assert_origins(solid: &Solid, motion: &Motion) {
    let boundary = envelope(solid, motion);
    for sample in samples(boundary.solid()) {
        let origin = boundary.origin(sample.face, sample.point).unwrap();
        let pose = motion.pose(origin.time);
        assert!(boundary.face_sources(sample.face).contains(&origin.source));
        assert!(distance(solid, origin.source, origin.point) < 1e-8, "{origin:?}");
        assert!((pose * origin.point - sample.point).norm() < 1e-7, "{origin:?} for {}", sample.point);
        assert!((pose * origin.normal - sample.normal).norm() < 1e-7, "{origin:?} for {}", sample.normal);
    }
}

#[test]
fn origins_on_a_smooth_solid_are_carried_to_their_points() {
    assert_origins(&capsule(), &swaying());
}

#[test]
fn origins_on_a_sharp_solid_are_carried_to_their_points() {
    assert_origins(&block(), &bent_diagonal());
}

/// When the solid touches a point of an edge or a vertex, it does so with that entity's source.
fn assert_borders_lie_on_their_sources(solid: &Solid, motion: &Motion) {
    let boundary = envelope(solid, motion);
    let result = boundary.solid();
    for (index, (edge, beside)) in result.edges().iter().zip(result.edge_faces()).enumerate() {
        let middle = (edge.curve.point(edge.parameter(0.4)).unwrap(), boundary.edge_sources(EdgeId(index)));
        let ends = edge.ends.map(|end| (result[end].point, boundary.vertex_sources(end)));
        for (point, sources) in ends.into_iter().chain([middle]) {
            let time = boundary.origin(beside[0], point).unwrap().time;
            let body = motion.pose(time).inverse_transform_point(&point);
            assert!(!sources.is_empty());
            assert!(sources.iter().all(|&source| distance(solid, source, body) < 1e-6), "{sources:?} at {point}");
        }
    }
}

#[test]
fn edges_and_vertices_of_a_smooth_sweep_lie_on_their_sources() {
    assert_borders_lie_on_their_sources(&capsule(), &swaying());
}

#[test]
fn edges_and_vertices_of_a_sharp_sweep_lie_on_their_sources() {
    assert_borders_lie_on_their_sources(&block(), &bent_diagonal());
}
