//! Solids broken on purpose, and requests that make no sense.

use sweepkit_brep::{BrepError, Defect, Edge, EdgeId, Face, FaceId, Fineness, Solid, Vertex, VertexId, shapes};
use sweepkit_geometry::{Pose, Surface};

use crate::support::{assert_meshes, assert_sound};

type Parts = (Vec<Vertex>, Vec<Edge>, Vec<Face>);

fn changed(
    solid: Result<Solid, BrepError>,
    accuracy: f64,
    change: impl FnOnce(&mut Parts),
) -> Result<Solid, BrepError> {
    let solid = solid?;
    let mut parts = (solid.vertices().to_vec(), solid.edges().to_vec(), solid.faces().to_vec());
    change(&mut parts);
    Solid::new(parts.0, parts.1, parts.2, accuracy)
}

fn defects_of_block(change: impl FnOnce(&mut Parts)) -> Vec<Defect> {
    changed(shapes::cuboid([2.0, 3.0, 4.0]), 1e-6, change).unwrap().check().unwrap_err()
}

fn turn_loops(face: &mut Face) {
    for coedges in &mut face.loops {
        coedges.reverse();
        coedges.iter_mut().for_each(|coedge| coedge.reversed ^= true);
    }
}

/// Spheres, each with its x, its radius, and whether it faces inward.
fn spheres(list: &[(f64, f64, bool)]) -> Solid {
    let face = |&(x, radius, reversed): &(f64, f64, bool)| Face {
        surface: Surface::Sphere { frame: Pose::translation(x, 0.0, 0.0), radius },
        reversed,
        loops: vec![],
    };
    Solid::new(vec![], vec![], list.iter().map(face).collect(), 0.0).unwrap()
}

#[test]
fn a_missing_or_turned_face_leaves_edges_unpaired() {
    let missing = defects_of_block(|parts| drop(parts.2.pop()));
    assert!(missing.len() == 4 && missing.iter().all(|d| matches!(d, Defect::UnpairedEdge { forward: 0, .. })));
    let turned = defects_of_block(|parts| turn_loops(&mut parts.2[5]));
    assert!(turned.len() == 4 && turned.iter().all(|d| matches!(d, Defect::UnpairedEdge { backward: 2, .. })));
}

#[test]
fn coedges_out_of_order_break_a_loop() {
    let defects = defects_of_block(|parts| parts.2[3].loops[0].swap(0, 1));
    assert!(defects.iter().all(|defect| matches!(defect, Defect::BrokenLoop { face: FaceId(3), .. })));
}

#[test]
fn gaps_are_found_and_measured() {
    let defects = defects_of_block(|parts| parts.0[2].point.x += 0.01);
    assert_eq!(defects.len(), 3);
    assert!(defects.iter().all(|defect| defect.to_string().starts_with("vertex 2 is 1.000e-2 mm from")));
    let defects =
        defects_of_block(|parts| parts.2[5].surface = Surface::Plane { frame: Pose::translation(0.0, 0.0, 2.5) });
    assert_eq!(defects.len(), 4);
    assert!(defects.iter().all(|defect| matches!(defect, Defect::EdgeOffFace { face: FaceId(5), gap: 0.5, .. })));
}

#[test]
fn a_face_on_the_wrong_side_of_its_loop_is_found() {
    let defects = defects_of_block(|parts| parts.2[1].reversed ^= true);
    assert!(matches!(defects[..], [Defect::Unusable(BrepError::Unmeshable { face: FaceId(1), .. })]));
}

#[test]
fn shells_must_nest_rightly() {
    let defects = defects_of_block(|parts| {
        parts.2.iter_mut().for_each(turn_loops);
        parts.2.iter_mut().for_each(|face| face.reversed ^= true);
    });
    assert!(matches!(defects[..], [Defect::InsideOut { .. }]));
    let stray_cavity = spheres(&[(0.0, 3.0, false), (9.0, 1.0, true)]).check().unwrap_err();
    assert!(matches!(stray_cavity[..], [Defect::InsideOut { face: FaceId(1) }]));
    let buried = spheres(&[(0.0, 3.0, false), (1.0, 1.0, false)]).check().unwrap_err();
    assert!(matches!(buried[..], [Defect::BuriedShell { face: FaceId(1) }]));

    let rattle = spheres(&[(0.0, 3.0, false), (0.5, 2.0, true), (0.0, 1.0, false)]);
    assert_eq!(rattle.shells().len(), 3);
    assert_sound(&rattle, 80.0 * std::f64::consts::PI / 3.0, 0);
    assert!(spheres(&[(0.0, 3.0, false), (0.003, 2.995, true)]).check().is_ok());
}

#[test]
fn gaps_within_the_accuracy_do_no_harm() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut shift = || Pose::from(crate::support::random_vector(&mut random) * 0.003);
    for solid in
        [shapes::rounded_box([30.0, 20.0, 14.0], 4.0), shapes::v_cutter(9.0, 60.0, 20.0)].iter().cycle().take(12)
    {
        let solid = changed(solid.clone(), 0.01, |(vertices, edges, faces)| {
            vertices.iter_mut().for_each(|vertex| vertex.point = shift() * vertex.point);
            edges.iter_mut().for_each(|edge| edge.curve = edge.curve.transformed(&shift()));
            faces.iter_mut().for_each(|face| face.surface = face.surface.transformed(&shift()));
        });
        let solid = solid.unwrap();
        solid.check().unwrap();
        assert_meshes(&solid, Fineness::chord(0.02));
        assert_meshes(&solid, Fineness::chord(f64::INFINITY).with_angle(0.2).with_length(6.0));
    }
}

#[test]
fn malformed_parts_are_refused() {
    let message = |change: fn(&mut Parts)| changed(shapes::cuboid([1.0; 3]), 0.0, change).unwrap_err().to_string();
    assert!(message(|parts| parts.1[0].ends[1] = VertexId(99)).contains("vertex 99"));
    assert!(message(|parts| parts.2[0].loops[0][0].edge = EdgeId(99)).contains("edge 99"));
    assert!(message(|parts| parts.1[0].range.reverse()).contains("rising"));
    assert!(message(|parts| parts.0[0].point.x = f64::NAN).contains("not finite"));
    assert!(message(|parts| parts.2[0].loops.push(vec![])).contains("empty loop"));
    assert!(message(|parts| parts.2.clear()).contains("at least one face"));
}

#[test]
fn impossible_meshes_are_refused() {
    let (ball, bar) = (shapes::sphere(10.0).unwrap(), shapes::cylinder(10.0, 10.0).unwrap());
    assert!(matches!(ball.tessellate(&Fineness::chord(0.0)), Err(BrepError::Invalid(_))));
    for solid in [ball, bar] {
        for fineness in [Fineness::chord(1e-14), Fineness::chord(1.0).with_length(1e-3)] {
            assert!(matches!(solid.tessellate(&fineness), Err(BrepError::TooManyTriangles)));
        }
    }
    let endless = changed(shapes::cuboid([1.0; 3]), 0.0, |parts| parts.2[0].loops.clear()).unwrap();
    assert!(endless.tessellate(&Fineness::chord(0.1)).unwrap_err().to_string().contains("no loop"));
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let solid = shapes::rounded_box([30.0, 20.0, 14.0], 4.0).unwrap().to_nurbs().unwrap();
    let run = || (solid.tessellate(&Fineness::chord(0.01)).unwrap(), solid.mass_properties().unwrap());
    let [one, five] =
        [1, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run));
    assert!(one == five);
}
