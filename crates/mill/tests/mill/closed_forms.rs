use std::f64::consts::PI;

use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Pose, Vector};
use sweepkit_mill::{Cutter, Workpiece};

use crate::support::*;

const THROUGH: &str = "G0 X-10 Y15 Z5\nG1 Z-3 F100\nX50\n";

#[test]
fn a_slot_has_the_section_of_its_cutter() {
    assert_removed(&cut(&plate(), flat(6.0), THROUGH), 40.0 * 18.0, 0.0);
    assert_removed(&cut(&plate(), ball(6.0), THROUGH), 40.0 * PI * 4.5, 40.0 * 3.0 * PI);
    let vee = Cutter::of(&shapes::v_cutter(10.0, 90.0, 20.0).unwrap()).unwrap();
    assert_removed(&cut(&plate(), vee, THROUGH), 40.0 * 9.0, 40.0);
    let bull = Cutter::of(&shapes::bull_cutter(6.0, 1.0, 20.0).unwrap()).unwrap();
    assert_removed(&cut(&plate(), bull, THROUGH), 40.0 * (16.0 + PI / 2.0), 40.0 * PI);
}

#[test]
fn cutters_that_are_not_convex_undercut() {
    let tee = revolved(&[[0.0, 0.0], [5.0, 0.0], [5.0, 2.0], [2.0, 2.0], [2.0, 20.0], [0.0, 20.0]]).unwrap();
    assert_removed(&cut(&plate(), tee, THROUGH), 40.0 * (20.0 + 4.0), 40.0);
    let dovetail = revolved(&[[0.0, 0.0], [4.0, 0.0], [2.0, 2.0], [2.0, 20.0], [0.0, 20.0]]).unwrap();
    assert_removed(&cut(&plate(), dovetail, THROUGH), 40.0 * (12.0 + 4.0), 40.0);
}

#[test]
fn a_corner_rounding_cutter_leaves_a_fillet() {
    let corner = |x, y, fillet| shapes::Corner { at: [x, y], fillet };
    let corners =
        [(0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (1.0, 2.5, 2.0), (4.0, 2.5, 0.0), (4.0, 9.0, 0.0), (0.0, 9.0, 0.0)];
    let cutter = Cutter::of(&shapes::revolve(&corners.map(|(x, y, fillet)| corner(x, y, fillet))).unwrap()).unwrap();
    assert_removed(&cut(&plate(), cutter, THROUGH), 40.0 * (5.0 + 4.0 + 2.0 * (4.0 - PI)), 40.0 * 2.0 * PI);
}

#[test]
fn passes_that_touch_and_a_floor_on_the_bottom_leave_no_skin() {
    let part = cut(&plate(), flat(10.0), "G0 X-10 Y5 Z5\nG1 Z-10 F100\nX50\nY15\nX-10\n");
    assert_removed(&part, 40.0 * 20.0 * 10.0, 0.0);
    let mesh = part.to_mesh().unwrap();
    assert!((mesh.area() - (4.0 * 400.0 + 200.0)).abs() < 1e-3, "{}", mesh.area());
}

#[test]
fn a_contour_through_the_stock_parts_it() {
    let part = cut(&plate(), flat(4.0), "G0 X28 Y15 Z5\nG1 Z-11 F100\nG3 I-8\n");
    assert_eq!(part.polyhedron().parts().len(), 2);
    assert_removed(&part, PI * (100.0 - 36.0) * 10.0, 2.0 * PI * 16.0 * 10.0);
    assert!((part.signed_distance(Point::new(20.0, 15.0, -5.0)) + 5.0).abs() < 1e-6);
    assert!((part.signed_distance(Point::new(20.0, 22.0, -5.0)) - 1.0).abs() < 1e-4);
}

#[test]
fn an_arc_round_a_corner_leaves_it_sharp_and_a_tight_circle_leaves_a_floor() {
    let round = "G0 X-9 Y13 Z5\nG1 Z-4 F100\nX20\nG2 X23 Y10 J-3\nG1 Y-9\n";
    let solid = cut(&plate(), flat(6.0), round).lift(1e-3, &Default::default()).unwrap();
    assert!(solid.vertices().iter().any(|vertex| (vertex.point - Point::new(20.0, 10.0, -4.0)).norm() < 1e-3));
    let volume = 12000.0 - 4.0 * (6.0 * 30.0 + 9.0 * PI);
    assert!((solid.mass_properties().unwrap().volume - volume).abs() < 1e-2);
    let bore = cut(&plate(), flat(6.0), "G0 X21 Y15 Z5\nG1 Z-4 F100\nG3 I-1\n");
    assert_removed(&bore, 16.0 * PI * 4.0, 8.0 * PI * 4.0);
    assert_eq!(bore.to_mesh().unwrap().genus(), Some(0));
}

#[test]
fn a_helix_of_the_cutters_radius_bores_a_hole() {
    let part = cut(&plate(), flat(4.0), "G0 X22 Y15 Z1\nG3 I-2 Z-11 P12 F100\n");
    assert_removed(&part, PI * 16.0 * 10.0, PI * 8.0 * 10.0);
    assert_eq!((part.polyhedron().parts().len(), part.to_mesh().unwrap().genus()), (1, Some(1)));
}

#[test]
fn a_rotary_axis_turns_a_groove() {
    let bar = shapes::cylinder(10.0, 30.0).unwrap().transformed(&Pose::rotation(Vector::y() * PI / 2.0));
    let part = cut(&bar, flat(4.0), "G0 X0 Y0 Z20 A0\nG1 Z8 F100\nA360\n");
    // The flat end reaches the radius 8 over its whole width, along the middle of its face.
    let area = 2.0 * PI * 10.0 * 30.0;
    assert_removed(&part, PI * (100.0 - 64.0) * 4.0, area / 4.0);
}

#[test]
fn a_result_is_the_stock_of_the_next_set_up() {
    let first = cut(&plate(), flat(6.0), THROUGH).to_mesh().unwrap();
    let stock = Workpiece::of_triangles(first.points().to_vec(), first.triangles().to_vec()).unwrap();
    let part = try_cut(&stock, flat(6.0), "G0 X20 Y-10 Z5\nG1 Z-3 F100\nY40\n", TOLERANCE).unwrap();
    assert_removed(&part, 24.0 * 18.0, 0.1);
}

#[test]
fn a_pocket_of_many_passes_has_one_floor_and_one_face_for_each_wall() {
    let level = |depth| format!("G1 Z-{depth}\nX30\nY13\nX10\nY16\nX30\nY20\nX10\nY10\nX30\nY20\nX10\nY10\n");
    let part = cut(&plate(), flat(6.0), &format!("G0 X10 Y10 Z5 F100\n{}", String::from_iter((1..=4).map(level))));
    let solid = part.lift(1e-3, &Default::default()).unwrap();
    assert_eq!(solid.faces().len(), 6 + 1 + 4 + 4);
    let volume = 12000.0 - 4.0 * (26.0 * 16.0 - (4.0 - PI) * 9.0);
    assert!((solid.mass_properties().unwrap().volume - volume).abs() < 1e-3);
}

#[test]
fn radii_that_differ_by_rounding_make_one_wall() {
    let bore = cut(&plate(), flat(4.0), "G0 X21.001 Y15 Z1\nG3 I-1.001 Z-5 P3 F100\nG1 X21\nG3 I-1 Z-13 P4\n");
    assert_eq!(bore.lift(2e-3, &Default::default()).unwrap().faces().len(), 7);
    let ramp = cut(&plate(), flat(4.0), "G0 X21 Y15 Z1\nG3 I-1 Z-5 P3 F100\n").lift(2e-3, &Default::default());
    assert!(ramp.unwrap_err().to_string().contains("line 2"));
}

#[test]
fn what_cannot_be_cut_is_refused() {
    let hollow = revolved(&[[2.0, 0.0], [3.0, 0.0], [3.0, 9.0], [2.0, 9.0]]).unwrap_err();
    assert!(hollow.is_bad_input() && hollow.to_string().contains("hollow"));
    assert!(Cutter::of(&plate()).unwrap_err().to_string().contains("revolution"));
    let stock = Workpiece::of(&plate(), TOLERANCE).unwrap();
    let refusal = |cutter, program, tolerance| try_cut(&stock, cutter, program, tolerance).unwrap_err().to_string();
    assert!(refusal(flat(90.0), "G0 X20 Y15 Z5\nG1 Z-11 F9\n", TOLERANCE).contains("all of the stock"));
    assert!(refusal(flat(6.0), THROUGH, 1e-9).contains("mesh_tolerance"));
    assert!(refusal(flat(6.0), "G0 X0 Y0 Z5 A0\nG1 A90000000 F9\n", TOLERANCE).contains("line 2"));
    assert_eq!(cut(&plate(), flat(6.0), "G0 X-10 Y15 Z0\nG1 X50 F9\n").removed_volume(), 0.0);
}

#[test]
fn a_ring_is_cut_at_any_scale_and_far_from_the_origin() {
    for (scale, far) in [(0.01, 0.0), (200.0, 0.0), (1.0, 20_000.0)] {
        let (tolerance, at) = (TOLERANCE * scale, |x: f64| far + scale * x);
        let stock = Workpiece::of(&block([far, far, -10.0 * scale], [at(40.0), at(30.0), 0.0]), tolerance).unwrap();
        let cutter = Cutter::of(&shapes::ball_cutter(4.0 * scale, 20.0 * scale).unwrap()).unwrap();
        let program =
            format!("G0 X{} Y{} Z{scale}\nG1 Z-{} F9\nG3 I-{}\n", at(28.0), at(15.0), 2.0 * scale, 8.0 * scale);
        let removed = try_cut(&stock, cutter, &program, tolerance).unwrap().removed_volume() / scale.powi(3);
        assert!((removed - 32.0 * PI * PI).abs() < 32.0 * PI * PI * TOLERANCE, "{scale}: {removed}");
    }
}

#[test]
fn two_ramps_that_cross_have_a_vertex_where_they_touch() {
    let program = "G0 X20 Y-5 Z5\nG1 Z-1 F100\nY35 Z-1.1\nG0 Z5\nX0 Y15\nG1 Z-1\nX40 Z-1.1\n";
    let solid = cut(&plate(), flat(6.0), program).lift(1e-3, &Default::default()).unwrap();
    let saddle = Point::new(20.0 - 4.5_f64.sqrt(), 15.0 - 4.5_f64.sqrt(), -1.05);
    assert!(solid.vertices().iter().any(|vertex| (vertex.point - saddle).norm() < 1e-2));
}

#[test]
fn the_first_moves_of_a_long_program_still_count() {
    // A slot, then a plunge into it at the rapid rate, and 120,000 moves that deepen a pocket beside it.
    let mut program = String::from("G0 X-10 Y25 Z5\nG1 Z-3 F100\nX50\nG0 Z5\nX20\nZ-2\nZ5\nX-5 Y3\n");
    for level in 1..=60 {
        program += &format!("G0 X-5 Y3\nG1 Z{}\n", f64::from(level) / -10.0);
        for (row, step) in (0..4).flat_map(|row| (0..=500).map(move |step| (row, step))) {
            let x = f64::from(if row % 2 == 0 { step } else { 500 - step }) / 10.0 - 5.0;
            program += &format!("X{x:.1} Y{}\n", 3 + 4 * row);
        }
    }
    let part = cut(&plate(), flat(6.0), &program);
    assert_removed(&part, 40.0 * (6.0 * 3.0 + 18.0 * 6.0), 1.0);
    assert!(part.crashes().unwrap().is_empty());
}
