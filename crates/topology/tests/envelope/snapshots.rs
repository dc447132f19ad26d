//! The faces of some envelopes, pinned in an order that does not depend on how they are numbered.

use insta::assert_snapshot;
use sweepkit_brep::{Solid, shapes};
use sweepkit_topology::Source;
use sweepkit_trajectory::Motion;

use crate::support::{bent_diagonal, block, capsule, envelope, faces, translation};

fn name(source: &Source) -> String {
    match source {
        Source::Vertex(vertex) => format!("vertex {}", vertex.0),
        Source::Edge(edge) => format!("edge {}", edge.0),
        Source::Face(face) => format!("face {}", face.0),
    }
}

fn topology(solid: &Solid, motion: &Motion) -> String {
    let boundary = envelope(solid, motion);
    let result = boundary.solid();
    let describe = |face| {
        let sources: Vec<String> = boundary.face_sources(face).iter().map(name).collect();
        let mut loops: Vec<usize> = result[face].loops.iter().map(Vec::len).collect();
        loops.sort_unstable();
        format!("{} -> {} with loops of {loops:?}", sources.join(", "), result[face].surface.kind())
    };
    let mut lines: Vec<String> = faces(result).map(describe).collect();
    lines.sort();
    let (vertices, edges, genus) = (result.vertices().len(), result.edges().len(), result.genus().unwrap());
    format!("{vertices} vertices, {edges} edges, {} faces, genus {genus}\n{}", lines.len(), lines.join("\n"))
}

#[test]
fn capsule_on_a_bend() {
    assert_snapshot!(topology(&capsule(), &translation(["80 * t", "20 * t^2", "9 * t^3"])));
}

#[test]
fn capsule_sideways() {
    assert_snapshot!(topology(&capsule(), &translation(["0", "40 * t", "0"])));
}

#[test]
fn turning_block() {
    assert_snapshot!(topology(&block(), &bent_diagonal()));
}

#[test]
fn turning_rounded_box() {
    assert_snapshot!(topology(&shapes::rounded_box([30.0, 20.0, 14.0], 4.0).unwrap(), &bent_diagonal()));
}

#[test]
fn ramping_flat_cutter() {
    assert_snapshot!(topology(
        &shapes::flat_cutter(10.0, 30.0).unwrap(),
        &translation(["48 * t", "36 * t", "-10 * t"])
    ));
}
