//! Meshes that know nothing but their carriers.

use std::f64::consts::PI;

use sweepkit_arrange::{Operand, Piece, Polyhedron, arrange};
use sweepkit_brep::{Fineness, Solid, shapes};
use sweepkit_carrier::{MESH_SHARE, lift};
use sweepkit_geometry::{Pose, Surface, Vector};

use crate::{TOLERANCE, assert_exact, at, block};

/// The first solid less the others, as inscribed triangles; the carrier of each operand's triangles; the carriers.
fn cut(solids: &[Solid]) -> (Polyhedron<Piece>, [Vec<usize>; 2], Vec<Surface>) {
    let (mut operands, mut labels, mut carriers) = <([Operand; 2], [Vec<usize>; 2], Vec<Surface>)>::default();
    for (rank, solid) in solids.iter().enumerate() {
        let (mesh, side) = (solid.tessellate(&Fineness::chord(MESH_SHARE * TOLERANCE)).unwrap(), rank.min(1));
        let triangles = Vec::from_iter(mesh.faces.iter().flat_map(|face| face.corners()));
        let grown = Operand::grown(mesh.points.clone(), triangles, 1e-3 * TOLERANCE * rank as f64);
        let first = operands[side].points.len() as u32;
        operands[side].triangles.extend(grown.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
        operands[side].points.extend(grown.points);
        operands[side].offsets.extend(grown.offsets);
        for (face, cover) in solid.faces().iter().zip(&mesh.faces) {
            labels[side].extend(cover.triangles.iter().map(|_| carriers.len()));
            carriers.push(face.surface.clone());
        }
    }
    (arrange([&operands[0], &operands[1]], |[stock, taken]| stock > 0 && taken <= 0).unwrap(), labels, carriers)
}

fn lifted(solids: &[Solid]) -> Solid {
    let (mesh, labels, carriers) = cut(solids);
    let carrier = |piece: &Piece| labels[piece.operand as usize][piece.triangle as usize];
    lift(&mesh, carrier, &carriers, TOLERANCE, &Default::default()).unwrap().solid
}

#[test]
fn a_slot_cut_in_two_passes_has_one_face_for_each_wall() {
    let mut solids = vec![block([0.0, 0.0, -20.0], [60.0, 40.0, 0.0])];
    for floor in [-2.0, -5.0] {
        let rod = shapes::cylinder(5.0, 4.0).unwrap().transformed(&Pose::rotation(Vector::z() * floor));
        solids.extend([15.0, 45.0].map(|x| at(rod.clone(), [x, 20.0, floor + 2.0])));
        solids.push(block([15.0, 15.0, floor], [45.0, 25.0, floor + 4.0]));
    }
    let part = lifted(&solids);
    assert_exact(&part, 48_000.0 - 5.0 * (300.0 + 25.0 * PI), 11);
    assert_eq!((part.edges().len(), part.vertices().len()), (24, 16));
}

#[test]
fn the_ragged_border_of_a_ball_and_its_groove_becomes_a_circle() {
    let groove = shapes::cylinder(1.0, 4.0).unwrap().transformed(&Pose::rotation(Vector::y() * PI / 2.0));
    let ball = shapes::sphere(1.0).unwrap().transformed(&Pose::rotation(Vector::new(0.3, 0.5, 0.7)));
    let part = lifted(&[block([-3.0; 3], [3.0, 3.0, 0.0]), at(groove, [2.0, 0.0, 0.0]), ball]);
    assert_exact(&part, 108.0 - 1.5 * PI - PI / 3.0, 8);
}

#[test]
fn wrong_carriers_are_refused() {
    let (mesh, labels, mut carriers) = cut(&[block([0.0; 3], [4.0; 3]), shapes::cylinder(1.0, 2.0).unwrap()]);
    let carrier = |piece: &Piece| labels[piece.operand as usize][piece.triangle as usize];
    assert!(lift(&mesh, carrier, &carriers[..2], TOLERANCE, &Default::default()).unwrap_err().is_bad_input());
    carriers[0] = carriers[0].transformed(&Pose::translation(0.01, 0.01, 0.01));
    assert!(lift(&mesh, carrier, &carriers, TOLERANCE, &Default::default()).unwrap_err().point.is_some());
}
