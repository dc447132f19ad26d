//! Stock, patterns and several bodies.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use sweepkit::geometry::{Point, Vector};
use sweepkit::{Error, Job, SceneMesh, Trajectory, Watch};

const TOLERANCE: f64 = 0.01;
const BLOCK: &str = "[stock]\nbox = { from = [0, 0, -10], to = [60, 40, 0] }\n";
const MILL: &str = "[solid]\nflat_cutter = { diameter = 10, length = 30 }\n";
const SEEDS: u64 = 24;

fn attempt(text: &str) -> Result<SceneMesh, Error> {
    Job::parse(text, "job.toml")?.scene_mesh(&Watch::default())
}

#[track_caller]
fn result(text: &str) -> SceneMesh {
    let result = attempt(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert!(result.mesh().unwrap().is_watertight(), "{text}");
    result
}

fn example(name: &str) -> Vec<Point> {
    let job = Job::load(crate::project_file("testdata/cuts").join(name)).unwrap();
    job.scene_mesh(&Watch::default()).unwrap().mesh().unwrap().points().to_vec()
}

/// A skin or a slit has no volume, and shows in the area.
#[track_caller]
fn assert_measures(text: &str, volume: f64, area: f64, shells: usize) {
    let report = result(text).report();
    assert!((report.volume - volume).abs() < 0.3 * TOLERANCE * area, "{text}\n{report:?} has not the volume {volume}");
    assert!((report.area / area - 1.0).abs() < 3e-3, "{text}\n{report:?} has not the area {area}");
    assert_eq!(report.shells, shells, "{text}");
}

#[test]
fn a_blind_slot_has_its_volume_removed() {
    let path = "[[motion]]\nfollow.polyline = [[15, 20, 3], [15, 20, -4], [45, 20, -4], [45, 20, 3]]";
    let cut = result(&format!("{BLOCK}{MILL}{path}"));
    assert!((cut.report().removed_volume.unwrap() - 4.0 * (300.0 + 25.0 * PI)).abs() < 0.3);
    let distance = |x, z| cut.combined().signed_distance(Point::new(x, 20.0, z)).unwrap();
    assert!((distance(30.0, -3.0) - 1.0).abs() < 1e-4 && (distance(30.0, -6.0) + 2.0).abs() < 1e-4);
    assert!((distance(-3.0, -5.0) - 3.0).abs() < 1e-4);
}

#[test]
fn a_cutter_that_runs_along_a_side_and_on_the_bottom_leaves_no_skin() {
    let path = "[[motion]]\nfollow.polyline = [[-9, -5, -10], [20, -5, -10], [20, 49, -10]]";
    assert_measures(&format!("{BLOCK}{MILL}{path}"), 20_000.0, 2.0 * 2000.0 + 10.0 * 260.0, 2);
}

#[test]
fn a_cutter_as_wide_as_a_rod_leaves_no_skin() {
    let plunge = "[[motion]]\ntranslate = [0, 0, \"12 - 12 * t\"]";
    let text = format!("[stock]\ncylinder = {{ radius = 5, height = 20 }}\n{MILL}{plunge}");
    assert_measures(&text, 250.0 * PI, 150.0 * PI, 1);
}

#[test]
fn a_ball_inside_the_stock_leaves_a_cavity() {
    let ball = "[solid]\nsphere = { radius = 3 }\n[[motion]]\ntranslate = [\"10 + 40 * t\", 20, -5]";
    assert_measures(&format!("{BLOCK}{ball}"), 24_000.0 - 396.0 * PI, 6800.0 + 276.0 * PI, 2);
}

#[test]
fn a_cutter_that_misses_or_touches_removes_nothing() {
    for height in [0, 7] {
        let report = result(&format!("{BLOCK}{MILL}[[motion]]\ntranslate = [\"60 * t\", 20, {height}]")).report();
        assert_eq!(report.removed_volume, Some(0.0));
        assert!((report.volume - 24_000.0).abs() < 1.0);
    }
    let ball = |z| format!("{BLOCK}[solid]\nsphere.radius = 5\n[[motion]]\ntranslate = [\"60 * t\", 20, {z}]");
    let [touch, graze] = [5.0, 4.97].map(|z| result(&ball(z)).report().removed_volume.unwrap());
    assert!(touch == 0.0 && (graze / (60.0 * 4.0 / 3.0 * 0.03 * 0.3_f64.sqrt()) - 1.0).abs() < 0.2, "{touch} {graze}");
}

#[test]
fn a_cutter_that_leaves_nothing_is_refused() {
    let all = "[solid]\nbox = { from = [-5, 0, -10], to = [0, 40, 0] }\n[[motion]]\ntranslate = [\"70 * t\", 0, 0]";
    let error = attempt(&format!("{BLOCK}{all}")).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("removes all of the stock"), "{error}");
}

#[test]
fn copies_and_bodies_that_touch_are_one_solid() {
    let slab = "[solid]\nbox = { from = [0, 0, 0], to = [4, 4, 1] }\n[[motion]]\ntranslate = [0, 0, \"2 * t\"]";
    assert_measures(&format!("pattern = {{ count = 5, step = [4, 0, 0] }}\n{slab}"), 240.0, 304.0, 1);
    assert_measures(&format!("pattern = {{ count = 5, step = [5, 0, 0] }}\n{slab}"), 240.0, 400.0, 5);
    let round = "pattern = { count = 4, axis = [0, 0, 2], center = [4, 4, 9] }";
    assert_measures(&format!("{round}\n{slab}"), 192.0, 224.0, 1);
    let tube = "[[body]]\nsolid.revolve.profile = [[5, 0], [8, 0], [8, 6], [5, 6]]\n";
    let plug =
        "[[body]]\nsolid.flat_cutter = { diameter = 10, length = 2 }\nmotion = [{ translate = [0, 0, \"4 * t\"] }]";
    assert_measures(&format!("{tube}{plug}"), 384.0 * PI, 224.0 * PI, 1);
}

#[test]
fn the_steps_of_a_place_apply_in_order() {
    let place = "place = [{ translate = [10, 0, 0] }, { rotate = { axis = [0, 0, 1], degrees = 90 } }]";
    let text = format!("[solid]\nsphere.radius = 1\n{place}\n[[motion]]\ntranslate = [\"t\", 0, 0]");
    let center = Job::parse(&text, "job.toml").unwrap().solid().bounding_box().unwrap().center();
    assert!((center - Point::new(0.0, 10.0, 0.0)).norm() < 0.05, "{center}");
}

#[test]
fn wrong_scenes_are_refused() {
    let moved = format!("{MILL}[[motion]]\ntranslate = [\"t\", 0, 0]\n");
    for (text, expected) in [
        (format!("pattern = {{ count = 0, step = [1, 0, 0] }}\n{moved}"), "from 1 to 1000"),
        (format!("pattern = {{ count = 99999999999, step = [1, 0, 0] }}\n{moved}"), "from 1 to 1000"),
        (format!("pattern = {{ count = 2, axis = [0, 0, 0] }}\n{moved}"), "direction"),
        (format!("pattern = {{ count = 2 }}\n{moved}"), "`axis`"),
        (format!("{moved}[[body]]\nsolid.sphere.radius = 1"), "either [solid]"),
        (format!("{moved}[stock]\nbox = {{ from = [0, 0, 0] }}"), "two opposite corners"),
        (format!("{moved}{BLOCK}place = [{{ translate = [\"t\", 0, 0] }}]"), "constant"),
        ("[[body]]\nsolid.sphere.radius = 1\n".repeat(101), "100 bodies"),
    ] {
        let error = attempt(&text).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(expected), "{text}\n{error}");
    }
    let cut = Job::parse(&format!("{moved}{BLOCK}"), "job.toml").unwrap();
    assert!(cut.sweep().is_err_and(|error| error.is_bad_input()) && cut.untrimmed().is_err());
}

#[test]
fn the_flanks_of_the_gear_are_involutes() {
    let (pressure, pitch) = (20_f64.to_radians(), TAU / 12.0);
    let (base, involute) = (18.0 * pressure.cos(), |angle: f64| angle.tan() - angle);
    let points = example("gear.toml");
    let flanks = Vec::from_iter(points.iter().filter(|at| (17.3..20.9).contains(&at.xy().coords.norm())));
    assert!(flanks.len() > 24 * 10);
    for point in flanks {
        let half_gap = pitch / 4.0 + involute((base / point.xy().coords.norm()).acos()) - involute(pressure);
        let angle = point.y.atan2(point.x);
        // Two involutes of one circle are as far apart as their starts are along it.
        let error = base * ((angle - pitch * (angle / pitch).round()).abs() - half_gap);
        assert!(error.abs() < TOLERANCE, "{point} is {error} from the involute");
    }
}

#[test]
fn the_thread_has_the_profile_of_its_cutter() {
    let points = example("thread.toml");
    let is_on_flank = |at: &&Point| (4.75..5.95).contains(&at.xy().coords.norm()) && (4.0..10.5).contains(&at.z);
    let flanks = Vec::from_iter(points.iter().filter(is_on_flank));
    assert!(flanks.len() > 50);
    for point in flanks {
        let turns = (point.z - 13.0) / 2.0 - point.y.atan2(point.x) / TAU;
        let (sine, cosine) = 30_f64.to_radians().sin_cos();
        let error = 2.0 * (turns - turns.round()).abs() * cosine - (point.xy().coords.norm() - 4.7) * sine;
        assert!(error.abs() < TOLERANCE, "{point} is {error} from the flank");
    }
}

/// A cube that walks on a grid is flush with the stock and with its own track. Counting cells gives the result.
#[test]
fn random_walks_on_a_grid_leave_the_cells_that_they_miss() {
    const SIDE: i32 = 4;
    let cells = || (0..SIDE.pow(3)).map(|index| [index % SIDE, index / SIDE % SIDE, index / SIDE / SIDE]);
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let mut walk = vec![[0; 3].map(|_| random.i32(0..SIDE))];
        for _ in 0..random.u8(1..30) {
            let (mut next, axis) = (walk[walk.len() - 1], random.usize(0..3));
            next[axis] += if next[axis] < 0 || (next[axis] < SIDE && random.bool()) { 1 } else { -1 };
            walk.push(next);
        }
        let is_left = |cell: &[i32; 3]| cell.iter().all(|at| (0..SIDE).contains(at)) && !walk.contains(cell);
        let beside = |[x, y, z]: [i32; 3]| [-1, 1].map(|by| [[x + by, y, z], [x, y + by, z], [x, y, z + by]]).concat();
        let area = cells().filter(is_left).flat_map(beside).filter(|cell| !is_left(cell)).count();
        let cube = "solid.box = { from = [0, 0, 0], to = [1, 1, 1] }";
        let body = |part: &[[i32; 3]]| format!("[[body]]\n{cube}\nmotion = [{{ follow.polyline = {part:?} }}]\n");
        let middle = walk.len() / 2;
        let bodies = if seed % 2 == 0 { body(&walk) } else { body(&walk[..=middle]) + &body(&walk[middle - 1..]) };
        let text = format!("stock.box = {{ from = [0, 0, 0], to = {:?} }}\n{bodies}", [SIDE; 3]);
        let report = result(&text).report();
        assert!((report.volume - cells().filter(is_left).count() as f64).abs() < 0.02, "{text}\n{report:?}");
        assert!((report.area - area as f64).abs() < 0.1, "{text}\n{report:?} has not the area {area}");
    }
}

/// Whole numbers make the ball touch the rod's ends, and its own track.
#[test]
fn random_grooves_in_a_rod_lie_on_their_closed_form() {
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let mut place =
            |_| [0; 3].map(|_| 12.0 * random.f64() - 6.0).map(|x: f64| if seed % 2 == 0 { x.round() } else { x });
        let path = Vec::from_iter((0..4).map(&mut place));
        let text = format!(
            "stock.cylinder = {{ radius = 5, height = 8 }}\nsolid.sphere.radius = 2\nmotion = [{{ follow.polyline = {path:?} }}]"
        );
        let distance = |point: Vector| {
            let to_line = |ends: &[[f64; 3]]| {
                let (to_point, line) = (point - Vector::from(ends[0]), Vector::from(ends[1]) - Vector::from(ends[0]));
                (to_point - line * (to_point.dot(&line) / line.norm_squared()).clamp(0.0, 1.0)).norm()
            };
            let to_path = path.windows(2).map(to_line).fold(f64::INFINITY, f64::min);
            (point.xy().norm() - 5.0).max(point.z.abs() - 4.0).max(2.0 - to_path)
        };
        let mesh = result(&text).mesh().unwrap();
        for corners in mesh.triangles() {
            let [a, b, c] = corners.map(|at| mesh.points()[at as usize].coords);
            let errors = [a, (a + b) / 2.0, (a + b + c) / 3.0].map(distance);
            assert!(errors.iter().all(|error| error.abs() <= TOLERANCE), "{text}\n{errors:?} at {a}");
        }
    }
}

#[test]
fn a_cutter_that_is_mostly_far_away_cuts_at_its_times() {
    let path = "follow.polyline = [[-9000, 8, -4], [9000, 8, -4], [9000, 30, -2], [-9000, 30, -2]]";
    let job = Job::parse(&format!("{BLOCK}{MILL}[[motion]]\n{path}"), "job.toml").unwrap();
    let cut = job.scene_mesh(&Watch::default()).unwrap();
    assert!((cut.report().removed_volume.unwrap() - 60.0 * 10.0 * (4.0 + 2.0)).abs() < 0.3);
    let mesh = cut.combined().polyhedron();
    for label in mesh.triangles.iter().filter(|label| label.owner != sweepkit::trim::Owner::Stock) {
        for (corner, time) in label.corners.into_iter().zip(label.times) {
            let seen = job.motion().pose(time.into()).inverse_transform_point(&mesh.points[corner as usize]);
            assert!(seen.xy().coords.norm() < 5.1 && seen.z > -0.1, "{seen} at {time}");
        }
    }
    let (_, exact) = job.run().unwrap().to_step_with_report("slots").unwrap();
    assert!((exact.volume - (24_000.0 - 3600.0)).abs() < 1e-3);
}

/// The text of the STEP file of a scene, and the solid that it reads back as.
fn through_step(text: &str) -> (String, sweepkit::Solid) {
    let step = Job::parse(text, "job.toml").unwrap().run().unwrap().to_step("part").unwrap();
    let solid = sweepkit::step::read_solid(step.as_bytes()).unwrap();
    (step, solid)
}

#[test]
fn an_edge_that_passes_a_pole_by_a_hair_leaves_one_face() {
    for hair in [5e-5, 4e-4, 7e-4, -4e-4] {
        let egg = format!("solid.ellipsoid.radii = [10, 4.5, 8]\nmotion = [{{ translate = [{}, 20, 4] }}]", -hair);
        let (_, solid) = through_step(&format!("[[body]]\n{egg}\n{BLOCK}"));
        assert_eq!(solid.faces().len(), 7, "{hair}");
        // Half of a cap that is half a radius high.
        let removed = 24_000.0 - solid.mass_properties().unwrap().volume;
        assert!((removed - PI * 360.0 * 5.0 / 48.0).abs() < 0.05, "{hair}: {removed}");
    }
}

#[test]
fn the_sides_of_a_cusp_are_written_in_the_parameters_of_their_face() {
    let turn = "{ rotate = { axis = [0, 1, 0], degrees = '180 * t' } }, { translate = [20, 0, -5] }";
    let (step, _) =
        through_step(&format!("solid.cylinder = {{ radius = 6, height = 10 }}\nmotion = [{turn}]\n{BLOCK}"));
    assert!(step.contains("SPHERICAL_SURFACE") && step.contains("PCURVE"));
}

#[test]
fn a_cutter_may_touch_the_bottom_at_one_point() {
    let cutters = [
        ("ball_cutter = { diameter = 8, length = 30 }", PI * (16.0 * 6.0 + 128.0 / 3.0)),
        ("v_cutter = { diameter = 12, degrees = 90, length = 30 }", PI * (36.0 * 4.0 + 72.0)),
    ];
    for (cutter, removed) in cutters {
        let (_, solid) =
            through_step(&format!("solid.{cutter}\nmotion = [{{ translate = [20, 20, '5 - 15 * t'] }}]\n{BLOCK}"));
        assert!((24_000.0 - solid.mass_properties().unwrap().volume - removed).abs() < 1e-3, "{cutter}");
    }
}

#[test]
fn a_huge_ball_that_grazes_the_stock_cuts_it_to_the_tolerance() {
    let ball = "solid.sphere.radius = 3000\nmotion = [{ translate = ['80 * t - 10', 20, 2999] }]";
    let cut = result(&format!("mesh_tolerance = 0.002\n{ball}\n{BLOCK}"));
    let mesh = cut.combined().polyhedron();
    for corners in
        (0..mesh.triangles.len() as u32).map(|index| mesh.triangle(index)).filter(|at| at.iter().all(|at| at.z > -2.0))
    {
        let middle = corners.iter().map(|corner| corner.coords / 3.0).sum::<Vector>();
        let is_side = middle.x % 60.0 < 1e-6 || middle.y % 40.0 < 1e-6;
        assert!(is_side || ((middle.y - 20.0).hypot(middle.z - 2999.0) - 3000.0).abs() < 0.002, "{middle}");
    }
    assert!((cut.report().removed_volume.unwrap() - 2400.0 * (1.0 - 400.0 / 18_000.0)).abs() < 1.0);
}

#[test]
fn a_ribbed_holder_over_the_stock_changes_nothing() {
    let ribs =
        (0..6).map(|rib| f64::from(20 + 2 * rib)).flat_map(|z| [[5.0, z], [9.0, z], [9.0, z + 1.0], [5.0, z + 1.0]]);
    let profile = Vec::from_iter([[0.0, 0.0], [5.0, 0.0]].into_iter().chain(ribs).chain([[0.0, 31.0]]));
    let tool = format!("solid.revolve.profile = {profile:?}\nmotion = [{{ translate = ['80 * t - 10', 20, -4] }}]");
    for (clearance, removed) in [(0.0, 2400.0), (1.0, 60.0 * (58.0 + PI / 2.0))] {
        let outcome =
            Job::parse(&format!("clearance = {clearance}\n{tool}\n{BLOCK}"), "job.toml").unwrap().run().unwrap();
        assert!((outcome.report().removed_volume.unwrap() - removed).abs() < 5.0);
        assert!((outcome.to_step_with_report("slot").unwrap().1.removed_volume.unwrap() - removed).abs() < 1e-3);
    }
}

#[test]
fn a_hole_that_touches_the_side_of_its_face_stays_clear_of_it_in_step() {
    let (_, solid) =
        through_step(&format!("[[body]]\nsolid.sphere.radius = 4\nmotion = [{{ translate = [20, 4, 0] }}]\n{BLOCK}"));
    let rims = solid.edges().iter().filter_map(|edge| match edge.curve {
        sweepkit::geometry::Curve::Circle { frame, radius }
            if (frame * sweepkit::geometry::Vector::z()).z.abs() > 0.99 =>
        {
            Some(frame.translation.y - radius)
        }
        _ => None,
    });
    let room = rims.fold(f64::INFINITY, f64::min);
    assert!((1e-8..1e-7).contains(&room), "{room}");
}

#[test]
fn a_crumpled_place_of_one_copy_leaves_no_crumb_within_another() {
    let text = "mesh_tolerance = 0.01
        pattern = { count = 4, axis = [0, 0, 1] }
        stock.box.size = [42, 32, 28]
        solid.cone = { bottom_radius = 7.921875, top_radius = 2.875, height = 23 }
        [[motion]]
        rotate = { axis = [-0.887, 0.460, -0.041], degrees = '167.5 * t' }
        [[motion]]
        translate = [
            '-13.57 * t + 5.38 * sin(0.81 * pi * t) - 8.366',
            '47.24 * t + 7.08 * sin(1.42 * pi * t) - 16',
            '-66.79 * t + 10.18 * sin(0.68 * pi * t) + 1.943',
        ]";
    let cut = Job::parse(text, "job.toml").unwrap().scene_mesh(&Watch::default()).unwrap();
    let mesh = cut.combined().polyhedron();
    for point in mesh.parts().iter().map(|part| mesh.triangle(part[0])[0]) {
        assert!(cut.combined().signed_distance(point).unwrap().abs() < 0.01, "{point}");
    }
}

#[test]
fn a_cavity_whose_corners_all_touch_the_outside_gets_one_that_does_not() {
    let cone = "solid.v_cutter = { diameter = 8, length = 9, degrees = 90 }\nmotion = [{ translate = [4, 4, -10] }]";
    let (text, solid) = through_step(&format!("[[body]]\n{cone}\n{BLOCK}"));
    assert!(text.contains("BREP_WITH_VOIDS"));
    let first = &solid[solid.bodies().unwrap()[0][1][0]];
    let mut corners = first.coedges().map(|coedge| solid[solid.ends(coedge)[0]].point);
    assert!(corners.any(|corner| corner.x.min(corner.y).min(corner.z + 10.0) > 0.01));
}

#[test]
fn a_slit_of_no_width_with_fitted_edges_is_refused_and_has_a_mesh() {
    let text = "stock.box.size = [46, 38, 34]
        solid.sphere.radius = 11
        motion = [{ follow.polyline = [[23, 8, -6], [23, 18, -6], [3, -2, -6], [3, 18, -6]] }]";
    let outcome = Job::parse(text, "job.toml").unwrap().run().unwrap();
    assert!(outcome.mesh().unwrap().is_watertight());
    assert!(outcome.to_step("part").unwrap_err().to_string().contains("lie on each other, near"));
}
