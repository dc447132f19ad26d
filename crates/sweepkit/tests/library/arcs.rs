//! Circles that come as several edges, as many systems export them.

use std::collections::BTreeSet;
use std::f64::consts::{FRAC_PI_2, PI};

use sweepkit::brep::{Coedge, Edge, EdgeId, FaceId, Fineness, Vertex, VertexId};
use sweepkit::geometry::{Curve, Pose, Vector};
use sweepkit::trim::Source;
use sweepkit::{Motion, Solid, shapes, sweep};

use crate::oracles::assert_volume;

/// The same solid with each whole circle in quarters, of which every other one runs backwards.
fn quartered(solid: &Solid) -> Solid {
    let (mut vertices, mut edges, mut runs) = (solid.vertices().to_vec(), Vec::new(), Vec::new());
    for edge in solid.edges() {
        let first = edges.len();
        if let Curve::Circle { frame, radius } = edge.curve {
            let corners = [edge.ends[0].0, vertices.len(), vertices.len() + 1, vertices.len() + 2, edge.ends[1].0];
            vertices.extend(
                [0.25, 0.5, 0.75].map(|share| Vertex { point: edge.curve.point(edge.parameter(share)).unwrap() }),
            );
            edges.extend((0..4).map(|quarter| {
                let (from, ends) =
                    (edge.parameter(quarter as f64 / 4.0), [quarter, quarter + 1].map(|at| VertexId(corners[at])));
                let flipped = Curve::Circle { frame: frame * Pose::rotation(Vector::x() * PI), radius };
                match quarter % 2 {
                    0 => Edge { curve: edge.curve.clone(), range: [from, from + FRAC_PI_2], ends },
                    _ => Edge { curve: flipped, range: [-from - FRAC_PI_2, -from], ends: [ends[1], ends[0]] },
                }
            }));
        } else {
            edges.push(edge.clone());
        }
        runs.push(Vec::from_iter(
            (first..edges.len()).map(|index| Coedge { edge: EdgeId(index), reversed: (index - first) % 2 == 1 }),
        ));
    }
    let run = |coedge: &Coedge| {
        let forward = runs[coedge.edge.0].clone();
        if coedge.reversed { forward.into_iter().rev().map(Coedge::opposite).collect() } else { forward }
    };
    let mut faces = solid.faces().to_vec();
    faces.iter_mut().flat_map(|face| &mut face.loops).for_each(|ring| *ring = ring.iter().flat_map(run).collect());
    Solid::new(vertices, edges, faces, solid.accuracy()).unwrap()
}

#[test]
fn the_arcs_of_a_rim_make_one_face_and_each_is_its_source() {
    let (coin, motion) =
        (shapes::cylinder(5.0, 4.0).unwrap(), Motion::new().translate(["20 * t", "7 * t", "10 * t"]).unwrap());
    let parted = quartered(&coin);
    let (result, whole) = (sweep(&parted, motion.clone(), 1e-3).unwrap(), sweep(&coin, motion, 1e-3).unwrap());
    assert_volume(&result, 25.0 * PI * 14.0 + 40.0 * 20_f64.hypot(7.0));
    assert_eq!(result.solid().faces().len(), whole.solid().faces().len());

    let (mesh, mut arcs) = (result.solid().tessellate(&Fineness::chord(0.01)).unwrap(), BTreeSet::new());
    for (index, part) in mesh.faces.iter().enumerate() {
        for corners in part.corners() {
            let [a, b, c] = corners.map(|corner| mesh.points[corner as usize]);
            let origin = result.swept().origin(FaceId(index), a + ((b - a) + (c - a)) / 3.0).unwrap();
            let Source::Edge(arc) = origin.source else { continue };
            assert!(result.swept().face_sources(FaceId(index)).contains(&origin.source));
            let middle = parted[arc].curve.point(parted[arc].parameter(0.5)).unwrap();
            assert!((origin.point - middle).norm() < 10.0 * (PI / 8.0).sin() + 1e-9, "{origin:?}");
            arcs.insert(arc);
        }
    }
    // Half of each rim sweeps, and that reaches into three of its arcs.
    assert_eq!(arcs.len(), 6);
}
