//! Faces that touch themselves at a point.

use sweepkit_brep::shapes::{Corner, extrude};
use sweepkit_brep::{Edge, Vertex, VertexId};

use super::*;

/// A prism on two triangles, with a neck of this width between them.
fn bow_tie(neck: f64) -> Solid {
    let outline = [[-5.0, -4.0], [0.0, -neck / 2.0], [5.0, -4.0], [5.0, 4.0], [0.0, neck / 2.0], [-5.0, 4.0]];
    extrude(&outline.map(|at| Corner { at, fillet: 0.0 }), &[], 2.0).unwrap()
}

#[test]
fn a_face_is_parted_at_a_neck_that_is_narrower_than_the_gaps() {
    for (neck, faces, vertices) in [(5e-7, 10, 10), (1e-2, 8, 12)] {
        let text = write(&bow_tie(neck), &WriteOptions::new(TOLERANCE)).unwrap();
        assert_eq!([count(&text, "ADVANCED_FACE"), count(&text, "VERTEX_POINT")], [faces, vertices]);
        let volume = read_solid(text.as_bytes()).unwrap().mass_properties().unwrap().volume;
        assert!((volume - 80.0 - 10.0 * neck).abs() < 1e-4, "{volume}");
    }
}

#[test]
fn a_loop_that_passes_one_vertex_twice_is_parted() {
    let prism = bow_tie(5e-7);
    let first = |at: VertexId| {
        let is_there = |other: &Vertex| (other.point - prism[at].point).norm() < 1e-6;
        VertexId(prism.vertices().iter().position(is_there).unwrap())
    };
    let edges = prism.edges().iter().map(|edge| Edge { ends: edge.ends.map(first), ..edge.clone() }).collect();
    let pinched = Solid::new(prism.vertices().to_vec(), edges, prism.faces().to_vec(), 1e-6).unwrap();
    assert_eq!(count(&write(&pinched, &WriteOptions::new(TOLERANCE)).unwrap(), "ADVANCED_FACE"), 10);
}
