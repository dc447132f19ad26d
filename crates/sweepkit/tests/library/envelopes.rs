//! Meshes, clearance, obstacles and robots.

use std::f64::consts::{FRAC_PI_2, PI};

use sweepkit::geometry::Point;
use sweepkit::{InputError, Job, Mesh, shapes};

use crate::support::{assert_refused, assert_volume, job_with};

const SLIDE: &str = "[[motion]]\ntranslate = [\"40 * t\", 0, 0]\n";
const BALL: &str = "[solid]\nsphere = { radius = 10 }\n";

/// A ball of radius 50 on an arm of 300, which turns about z on a base that is a cube of 100.
const URDF: &str = r#"<robot name="crank">
    <link name="base"><collision><geometry><mesh filename="cube.stl" scale="0.1 -0.1 0.1"/></geometry></collision></link>
    <link name="arm"><collision><origin xyz="0.3 0 0"/><geometry><sphere radius="0.05"/></geometry></collision></link>
    <joint name="turn" type="revolute"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="1" velocity="1"/></joint></robot>"#;

/// A job beside the STL file of a cube of side 1, and the robot with its table.
fn job(text: &str) -> Result<Job, InputError> {
    let mut stl = Vec::new();
    Mesh::of(&shapes::cuboid([1.0; 3]).unwrap(), 0.01).unwrap().write_stl(&mut stl).unwrap();
    let table = format!("time,turn\n10,0\n12,{FRAC_PI_2}\n");
    job_with(text, &[("cube.stl", &stl), ("crank.urdf", URDF.as_bytes()), ("turn.csv", table.as_bytes())])
}

fn robot(rest: &str) -> Result<Job, InputError> {
    job(&format!("[robot]\nfile = 'crank.urdf'\njoints = 'turn.csv'\n{rest}"))
}

/// The volume of a box that is grown by `r`.
fn grown([a, b, c]: [f64; 3], r: f64) -> f64 {
    a * b * c + 2.0 * r * (a * b + b * c + c * a) + PI * r * r * (a + b + c) + 4.0 / 3.0 * PI * r.powi(3)
}

#[test]
fn a_mesh_has_its_unit_and_its_place() {
    let text = format!("[solid]\nfile = 'cube.stl'\nunit = 'cm'\nplace = [{{ translate = [0, 0, 50] }}]\n{SLIDE}");
    let outcome = assert_volume(job(&text), 5000.0, 0.01);
    let distances = outcome.signed_distances(&[Point::new(20.0, 0.0, 58.0), Point::new(20.0, 0.0, 53.0)]).unwrap();
    assert!((distances[0] - 3.0).abs() < 1e-3 && distances[1] < 0.0, "{distances:?}");
    assert!(outcome.to_step("cube").unwrap_err().is_bad_input());
}

#[test]
fn a_mesh_is_a_stock() {
    let plunge = "[[motion]]\ntranslate = [0, 0, \"60 * t - 30\"]";
    assert_volume(
        job(&format!("stock = {{ file = 'cube.stl', unit = 'in' }}\n{BALL}{plunge}")),
        25.4 * (25.4 * 25.4 - 100.0 * PI),
        0.01,
    );
}

#[test]
fn a_clearance_is_round_at_edges_and_corners() {
    for solid in ["file = 'cube.stl'\nunit = 'cm'", "box.size = [10, 10, 10]"] {
        assert_volume(job(&format!("clearance = 3\n[solid]\n{solid}\n{SLIDE}")), grown([50.0, 10.0, 10.0], 3.0), 0.01);
    }
}

#[test]
fn a_conservative_mesh_holds_the_sweep() {
    let mesh = job(&format!("mesh_tolerance = 0.2\nconservative = true\n{BALL}{SLIDE}"))
        .unwrap()
        .run()
        .unwrap()
        .mesh()
        .unwrap();
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|corner| mesh.points()[corner as usize].coords);
        for point in [a, (a + b) / 2.0, (a + b + c) / 3.0] {
            let outside = (point.x - point.x.clamp(0.0, 40.0)).hypot(point.yz().norm()) - 10.0;
            assert!((0.0..=0.2).contains(&outside), "{outside} at {point}");
        }
    }
}

#[test]
fn obstacles_give_the_least_distance_or_the_first_contact() {
    let obstacles = "[obstacles]\nbeside = { sphere.radius = 2, place = [{ translate = [30, 20, 0] }] }\n\
        wall = { file = 'cube.stl', unit = 'cm', place = [{ translate = [37, 0, 0] }] }";
    let found = job(&format!("clearance = 2\n{BALL}{SLIDE}{obstacles}")).unwrap().check_obstacles().unwrap();
    let [beside, wall] = &found.obstacles[..] else { panic!("{found:?}") };
    assert!(
        !beside.contact && (beside.distance - 6.0).abs() <= 0.01 && (beside.time - 0.75).abs() < 0.03,
        "{beside:?}"
    );
    assert!(wall.contact && (wall.time - 0.5).abs() < 1e-3 && (wall.point.x - 32.0).abs() <= 0.01, "{wall:?}");
    assert!(found.has_fault());
}

#[test]
fn a_robot_sweeps_its_links_and_its_payload() {
    let tube = |radius: f64, arm: f64| PI * radius * radius * (arm * FRAC_PI_2 + 4.0 / 3.0 * radius);
    let payload =
        "[[robot.payload]]\nlink = 'arm'\nsolid = { sphere.radius = 20, place = [{ translate = [500, 0, 0] }] }";
    let outcome = assert_volume(robot(payload), 1e6 + tube(50.0, 300.0) + tube(20.0, 500.0), 0.2);
    assert_eq!(outcome.report().shells, 3);
}

#[test]
fn a_placed_robot_meets_a_wall_at_the_time_of_its_table() {
    let obstacles = "[obstacles]\nfloor.box = { from = [-999, -999, 40], to = [999, 999, 50] }\n\
        wall.box = { from = [-999, 200, 0], to = [999, 300, 999] }";
    let base = "place = [{ translate = [0, 0, 100] }]";
    let found = robot(&format!(
        "{base}\n{}",
        obstacles.replace("999, 999, 50]", "100, 100, 50]").replace("-999, -999, 40", "-100, -100, 40")
    ));
    let found = found.unwrap().check_obstacles().unwrap();
    let [floor, wall] = &found.obstacles[..] else { panic!("{found:?}") };
    assert!(!floor.contact, "the base stands on it: {floor:?}");
    // The ball's centre is at y = 150 after a third of the turn.
    assert!(
        wall.contact && wall.body == "arm" && (wall.log_time.unwrap() - (10.0 + 2.0 / 3.0)).abs() < 3e-3,
        "{wall:?}"
    );
}

#[test]
fn the_example_robot_clears_its_wall() {
    let found = Job::load(crate::project_file("testdata/envelopes/arm.toml")).unwrap().check_obstacles().unwrap();
    assert!(!found.has_fault() && found.obstacles[0].body == "the payload of hand", "{found:?}");
}

#[test]
fn keys_in_the_wrong_place_are_refused() {
    assert_refused(job(&format!("clearance = -1\n{BALL}{SLIDE}")), "line 1: `clearance` is -1");
    assert_refused(job(&format!("clearance = nan\n{BALL}{SLIDE}")), "line 1: `clearance` is NaN");
    assert_refused(job(&format!("{BALL}clearance = 1\n{SLIDE}")), "put `clearance` at the top");
    assert_refused(job(&format!("{BALL}unit = 'm'\n{SLIDE}")), "go only with `file`");
    assert_refused(job(&format!("{BALL}holder = {{ diameter = 1, length = 1 }}\n{SLIDE}")), "go only with a tool");
    assert_refused(job(&format!("[solid]\nfile = 'a.glb'\nunit = 'm'\n{SLIDE}")), "line 3: `unit` goes only with STL");
    assert_refused(job(&format!("[solid]\nfile = 'cube.stl'\nindex = 0\n{SLIDE}")), "a mesh is taken whole");
    assert_refused(job(&format!("{BALL}{SLIDE}[design]\nsphere.radius = 1")), "only with [program]");
    assert_refused(robot(BALL), "[[robot.payload]]");
    assert_refused(robot("payload = [{ link = 'hand', solid.sphere.radius = 1 }]"), "hand");
}

#[test]
fn a_fin_of_no_thickness_gets_its_whole_clearance() {
    let text = "mesh_tolerance = 3.90625e-4\nclearance = 0.001953125\n\
        solid.bull_cutter = { diameter = 0.0625, corner_radius = 0.015625, length = 0.28125 }\n\
        [[motion]]\nrotate = { axis = [-0.329, 0.925, -0.191], degrees = '42.7 * exp(-((t - 0.40076) / 3.6e-4)^2)' }\n\
        [[motion]]\ntranslate = ['-23.43 * t / 128', '-25.05 * t / 128', '-70.31 * t / 128']\n\
        [[motion]]\ntranslate = [-19.4296875, 23.0703125, 8.1796875]";
    let outcome = Job::parse(text, "job.toml").unwrap().run().unwrap();
    let (mesh, fin) = (outcome.mesh().unwrap(), Point::new(-19.3018, 23.0554, 8.1482));
    let near = Vec::from_iter(mesh.points().iter().copied().filter(|point| (point - fin).norm() < 0.005));
    let distances = outcome.signed_distances(&near).unwrap();
    assert!(!near.is_empty() && distances.iter().all(|distance| distance.abs() < 3.90625e-4), "{distances:?}");
}
