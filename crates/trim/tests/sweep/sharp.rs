//! Sharp edges, corners and apexes. A translated solid adds its shadow times the distance, if no line of travel
//! meets it twice.

use std::f64::consts::{PI, TAU};

use sweepkit_brep::{Coedge, Edge, EdgeId, Face, Solid, Vertex, VertexId, shapes};
use sweepkit_geometry::{Curve, Point, Pose, Surface, Vector};

use crate::support::*;

#[test]
fn straight_convex_edges() {
    let volume = BLOCK + 40.0 * 280.0 + 30.0 * 420.0 + 20.0 * 600.0;
    let result = swept(block(), straight([40.0, 30.0, 20.0]));
    result.has_volume(volume).has_faces(&[(12, "plane")]).is_simple();
    assert!(result.swept.solid().edges().iter().all(|edge| matches!(edge.curve, Curve::Line { .. })));
}

#[test]
fn round_convex_edges() {
    swept(mill(), straight([48.0, 36.0, -10.0])).has_volume(MILL + 60.0 * 300.0 + 10.0 * 25.0 * PI).is_simple();
}

#[test]
fn round_edges_on_a_helix() {
    let motion = translation(["20 * cos(4 * t)", "20 * sin(4 * t)", "-12 * t"]);
    swept(mill(), motion).has_volume(MILL + 80.0 * 300.0 + 12.0 * 25.0 * PI).is_simple();
}

#[test]
fn edges_of_a_turning_block() {
    let motion = turn([1.0, 2.0, 2.0], "15 * t").then(translation(["70 * t", "60 * t", "50 * t + 10 * t^2"]));
    swept(block(), motion).holds_each_entry_once();
}

#[test]
fn a_bull_nose_cutter_that_leans() {
    let lean = turn([0.0, 1.0, 0.0], "12 + 5 * t").then(turn([1.0, 0.0, 0.0], "25 * t - 10"));
    let motion = lean.then(translation(["90 * t", "15 * t^2", "-4 * t"]));
    swept(shapes::bull_cutter(12.0, 2.0, 30.0).unwrap(), motion).holds_each_entry_once();
}

fn ell() -> Solid {
    shapes::extrude(&corners(&[[0, 0], [30, 0], [30, 10], [10, 10], [10, 30], [0, 30]]), &[], 8.0).unwrap()
}

#[test]
fn a_concave_edge_whose_faces_both_advance() {
    swept(ell(), straight([5.0, 4.0, 3.0])).has_volume(500.0 * 11.0 + 8.0 * 30.0 * 9.0).has_genus(0);
}

#[test]
fn a_concave_edge_with_one_face_advancing() {
    // The strip that the advancing wall covers dips into the other arm by a triangle with legs of 5 and 4.
    let area = 500.0 + 30.0 * 5.0 + 30.0 * 4.0 - 0.5 * 5.0 * 4.0;
    swept(ell(), straight([5.0, -4.0, 0.0])).has_volume(8.0 * area).has_genus(0);
}

#[test]
fn a_round_concave_edge() {
    let cutter = shapes::revolve(&corners(&[[0, 0], [10, 0], [10, 5], [4, 5], [4, 25], [0, 25]])).unwrap();
    swept(cutter, straight([60.0, 0.0, 0.0])).has_volume(820.0 * PI + 60.0 * 260.0).has_genus(0);
}

/// A convex polyhedron whose faces run anticlockwise from outside, with the area vector of each.
fn polyhedron(points: &[Point], polygons: &[Vec<usize>]) -> (Solid, Vec<Vector>) {
    let (mut edges, mut faces, mut areas) = (Vec::<Edge>::new(), Vec::new(), Vec::new());
    for polygon in polygons {
        let sides = || polygon.iter().zip(polygon.iter().cycle().skip(1));
        let coedge = |(&from, &to): (&usize, &usize)| {
            let twin = edges.iter().position(|edge| edge.ends == [to, from].map(VertexId));
            let span = points[to] - points[from];
            let curve = Curve::Line { origin: points[from], direction: span.normalize() };
            edges.extend(twin.is_none().then_some(Edge {
                curve,
                range: [0.0, span.norm()],
                ends: [from, to].map(VertexId),
            }));
            Coedge { edge: EdgeId(twin.unwrap_or(edges.len() - 1)), reversed: twin.is_some() }
        };
        let area: Vector = sides().map(|(&from, &to)| 0.5 * points[from].coords.cross(&points[to].coords)).sum();
        let corner = points[polygon[0]];
        let frame = Pose::face_towards(&corner, &(corner + area), &(points[polygon[1]] - corner));
        faces.push(Face {
            surface: Surface::Plane { frame },
            reversed: false,
            loops: vec![sides().map(coedge).collect()],
        });
        areas.push(area);
    }
    (Solid::new(points.iter().map(|&point| Vertex { point }).collect(), edges, faces, 1e-12).unwrap(), areas)
}

#[test]
fn corners_of_any_valence() {
    for valence in [3, 4, 5, 9] {
        let angles = (0..valence).map(|index| TAU * index as f64 / valence as f64);
        let base = angles.map(|angle| Point::new(10.0 * angle.cos(), 10.0 * angle.sin(), 0.0));
        let points: Vec<Point> = base.chain([Point::new(0.0, 0.0, 15.0)]).collect();
        let mut polygons: Vec<_> = (0..valence).map(|index| vec![index, (index + 1) % valence, valence]).collect();
        polygons.push((0..valence).rev().collect());
        let (pyramid, areas) = polyhedron(&points, &polygons);

        let by = Vector::new(31.0, 17.0, 6.0);
        let shadow: f64 = areas.iter().map(|area| area.dot(&by).max(0.0)).sum();
        swept(pyramid, straight(by.into())).has_volume(areas[valence].norm() * 15.0 / 3.0 + shadow).is_simple();
    }
}

/// A cone of radius 8 and height 20, moved `across` its axis and `along` it.
#[track_caller]
fn assert_cone(across: f64, along: f64) {
    // Seen along the travel and cast on the plane of the base, the apex lies this far from the base's centre.
    let apex = (20.0 * across / along).abs().max(8.0);
    let shadow = 64.0 * (PI - (8.0 / apex).acos()) + 8.0 * (apex * apex - 64.0).sqrt();
    let volume = 64.0 * PI * 20.0 / 3.0 + if along == 0.0 { 160.0 * across } else { shadow * along.abs() };
    swept(shapes::cone(8.0, 0.0, 20.0).unwrap(), straight([0.6 * across, 0.8 * across, along]))
        .has_volume(volume)
        .has_genus(0);
}

#[test]
fn an_apex_on_the_outline() {
    assert_cone(40.0, 10.0);
    assert_cone(40.0, 0.0);
}

#[test]
fn an_apex_that_leads_or_trails() {
    assert_cone(5.0, 30.0);
    assert_cone(0.0, -30.0);
}

#[test]
fn an_apex_that_moves_along_a_line_of_its_cone() {
    assert_cone(12.0, 30.0);
}

#[test]
fn a_v_cutter_on_an_arc() {
    let motion = translation(["30 * cos(2 * t)", "30 * sin(2 * t)", "0"]);
    let volume = 36.0 * PI * (2.0 + 14.0) + 60.0 * (36.0 + 12.0 * 14.0);
    swept(shapes::v_cutter(12.0, 90.0, 20.0).unwrap(), motion).has_volume(volume).is_simple();
}

#[test]
fn an_edge_that_goes_from_smooth_to_sharp() {
    // The crease inside a ball's right-angled path is smooth at its ends, above and below the corner.
    let elbow = swept(ball(), polyline(&[[0, 0, 0], [40, 0, 0], [40, 40, 0]]));
    let volume = BALL + 100.0 * PI * 80.0 - 1000.0 * (4.0 - PI) / 3.0;
    let shadow = 20.0 * 80.0 + 100.0 * PI - 100.0 * (1.0 - PI / 4.0);
    swept(elbow.swept.solid().clone(), straight([0.0, 0.0, 25.0])).has_volume(volume + 25.0 * shadow).has_genus(0);
}
