//! Poses against closed forms, derivatives against differences, and files as they come.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fs;
use std::path::Path;

use sweepkit_geometry::{Point, Vector};
use sweepkit_robot::{LinkGeometry, LinkShape, Robot, RobotError, RobotMotion};

/// Two arms of 400 and 300 mm in a plane 200 mm up, a quill that slides down, and a finger geared to the elbow.
const SCARA: &str = r#"<?xml version="1.0"?>
<robot name="scara" xmlns:xacro="http://wiki.ros.org/xacro">
  <link name="base">
    <inertial><mass value="heavy"/></inertial>
    <collision><geometry><box size="0.1 0.2 0.3"/></geometry></collision>
  </link>
  <joint name="shoulder" type="revolute">
    <parent link="base"/><child link="upper"/><origin xyz="0 0 0.2"/><axis xyz="0 0 2"/>
    <limit lower="-2" upper="2" effort="1" velocity="1"/>
  </joint>
  <link name="upper">
    <collision>
      <origin xyz="0.2 0 0" rpy="1.5707963267948966 0 1.5707963267948966"/>
      <geometry><cylinder radius="0.05" length="0.4"/></geometry>
    </collision>
    <visual><geometry><capsule radius="0.05" length="0.4"/></geometry><material/></visual>
    <collision><geometry><sphere radius="0"/></geometry></collision>
  </link>
  <link name="lower"/><link name="quill"/><link name="flange"/><link name="finger"/>
  <joint name="elbow" type="continuous">
    <parent link="upper"/><child link="lower"/><origin xyz="0.4 0 0"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="lift" type="prismatic">
    <parent link="lower"/><child link="quill"/><origin xyz="0.3 0 0"/><axis xyz="0 0 -1"/>
    <limit lower="0" upper="0.15" effort="1" velocity="1"/>
  </joint>
  <joint name="mount" type="fixed"><parent link="quill"/><child link="flange"/><origin xyz="0 0 -0.01"/></joint>
  <joint name="gear" type="continuous">
    <parent link="flange"/><child link="finger"/><mimic joint="elbow" multiplier="-2" offset="0.5"/>
  </joint>
  <gazebo><plugin name="${left as it is}"/></gazebo>
</robot>"#;

const MOVES: &str = "time,shoulder,elbow,lift\n10,0,0.5,0\n11,1,0.5,0.1\n14,-0.5,2,0.04\n";

fn play(urdf: &str, csv: &str) -> Result<RobotMotion, RobotError> {
    Robot::read(urdf.as_bytes(), Path::new("."))?.play(csv.as_bytes())
}

fn refusal(urdf: &str, csv: &str) -> String {
    play(urdf, csv).and_then(|motion| motion.parts(LinkGeometry::Collision)).err().expect("it is refused").to_string()
}

#[test]
fn poses_agree_with_the_closed_form() {
    let motion = play(SCARA, MOVES).unwrap();
    let finger = motion.link("finger").unwrap();
    let samples =
        [(0.0, [0.0, 0.5, 0.0]), (0.125, [0.5, 0.5, 50.0]), (0.5, [0.5, 1.0, 80.0]), (1.0, [-0.5, 2.0, 40.0])];
    for (t, [shoulder, elbow, lift]) in samples {
        let along = |radians: f64| Vector::new(radians.cos(), radians.sin(), 0.0);
        let flange = along(shoulder) * 400.0 + along(shoulder + elbow) * 300.0 + Vector::z() * (190.0 - lift);
        let gear = 0.5 - 2.0 * elbow;
        let tip = flange + (along(shoulder + elbow + FRAC_PI_2) * gear.cos() + Vector::z() * gear.sin()) * 20.0;
        for pose in [finger.pose(t), finger.state(t).pose] {
            assert!(((pose * Point::new(0.0, 20.0, 0.0)).coords - tip).norm() < 1e-10, "at {t}");
        }
    }
    assert_eq!((motion.time(0.25), finger.corners()), (11.0, vec![0.25]));
}

#[test]
fn twists_and_their_rates_agree_with_differences_on_random_arms() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut three = |by: &str| [(); 3].map(|()| (2.0 * random.f64() - 1.0).to_string()).join(by);
        let mut urdf = r#"<robot name="r"><link name="0"/>"#.to_owned();
        for index in 0..6 {
            let kind = if (seed + index) % 4 == 0 { "prismatic" } else { "continuous" };
            let (child, xyz, rpy, axis) = (index + 1, three(" "), three(" "), three(" "));
            urdf += &format!(
                r#"<link name="{child}"/><joint name="j{index}" type="{kind}"><parent link="{index}"/>
                <child link="{child}"/><origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/></joint>"#
            );
        }
        let rows = [(); 3].map(|()| format!("{},{}\n", three(","), three(","))).concat();
        let link = play(&(urdf + "</robot>"), &format!("j0,j1,j2,j3,j4,j5\n{rows}")).unwrap().link("6").unwrap();
        let (step, point) = (1e-6, Point::new(100.0, -200.0, 300.0));
        for t in [0.1, 0.45, 0.8] {
            let [before, now, after] = [t - step, t, t + step].map(|t| link.state(t));
            let velocity = (after.pose * point - before.pose * point) / (2.0 * step);
            assert!((now.pose * now.twist.velocity(point) - velocity).norm() < 1e-4, "seed {seed}");
            let error = (after.twist - before.twist) * (0.5 / step) - now.twist_rate;
            assert!(error.angular.norm() < 1e-6 && error.linear.norm() < 1e-3, "seed {seed}: {error:?}");
        }
    }
}

#[test]
fn a_link_has_corners_only_where_its_own_joints_do_and_knots_where_they_spin() {
    let motion = play(SCARA, &format!("shoulder,elbow\n0,0\n0.5,0\n1,{}\n", 3.9 * PI)).unwrap();
    let (upper, lower) = (motion.link("upper").unwrap(), motion.link("lower").unwrap());
    assert!(upper.corners().is_empty() && upper.knots().is_empty());
    assert_eq!((lower.corners(), lower.knots().len()), (vec![0.5], 8));
    assert!(lower.knots().iter().all(|&t| 0.5 < t && t < 1.0));
}

#[test]
fn parts_are_in_millimetres() {
    let motion = play(SCARA, MOVES).unwrap();
    let [base, upper] = &motion.parts(LinkGeometry::Collision).unwrap()[..] else { panic!("not two parts") };
    assert_eq!((&base.shape, base.is_moving), (&LinkShape::Box { size: Vector::new(100.0, 200.0, 300.0) }, false));
    assert_eq!((&upper.shape, upper.is_moving), (&LinkShape::Cylinder { radius: 50.0, length: 400.0 }, true));
    assert!((upper.pose * Point::new(0.0, 0.0, 200.0) - Point::new(400.0, 0.0, 0.0)).norm() < 1e-12);
    let visual = motion.parts(LinkGeometry::Visual).unwrap();
    assert_eq!(visual[0].shape, LinkShape::Capsule { radius: 50.0, length: 400.0 });
    assert_eq!(motion.links_without(LinkGeometry::Visual), ["base"]);
}

#[test]
fn tables_are_read_as_people_save_them() {
    let expected = play(SCARA, "time,shoulder,lift\n0,0,0\n2,1.5707963267948966,0.0125\n").unwrap();
    for csv in [
        "\u{feff}Run 7\r\nTime,12:30\r\n\r\nTime (s);SHOULDER [deg];lift_mm\r\n0;0;0\r\n;;\r\n2;90;12,5\r\n",
        "lift (cm)\tshoulder_deg\tmount\n0\t0\t0\n1.25\t90\t0\n",
        ",t,shoulder (°),lift,\n0,0,0,0,\n1,0,0,0,\n2,2,90,0.0125,\n",
    ] {
        let [pose, expected] = [&play(SCARA, csv).unwrap(), &expected].map(|it| it.link("quill").unwrap().pose(0.7));
        assert!((pose.to_matrix() - expected.to_matrix()).amax() < 1e-10, "{csv}");
    }
    let still = play(SCARA, "lift\n0.1\n").unwrap().link("quill").unwrap();
    assert!((still.pose(0.3).translation.vector - Vector::new(700.0, 0.0, 100.0)).norm() < 1e-12);
}

#[test]
fn faults_of_a_table_are_named() {
    for (csv, cause) in [
        ("time,shoulder,wrist\n0,0,0\n", "line 1: the column `wrist` names no joint; the joints are shoulder, elbow"),
        ("time,q1,q2\n0,0,0\n", "`q1` names no joint"),
        ("0,0,0\n1,1,1\n", "no header"),
        ("time,shoulder\n0,0\n1,45\n", "line 3: `shoulder` is at 45 radians, far past its limits of -2 to 2"),
        ("time,lift\n0,0\n1,20\n", "head the column `lift (mm)`"),
        ("time,lift (deg)\n0,0\n", "use m, cm, mm or in"),
        ("time,elbow,Elbow\n0,0,0\n", "the same as one before"),
        ("time,elbow\n0,0\n2,1\n2,2\n", "line 4: the time 2 is not later"),
        ("time,elbow\n0,0\n1,\n", "line 3: the cell for `elbow` is empty"),
        ("time,elbow\n0,0\n1,900000\n", "100000 turns"),
        ("time,mount\n0,1\n", "`mount` is not a revolute"),
        ("time,elbow\n", "from 1 to 1000000 rows"),
    ] {
        assert!(refusal(SCARA, csv).contains(cause), "{}", refusal(SCARA, csv));
    }
    assert!(play(SCARA, "shoulder\n0\n2.1\n").is_ok());
    assert!(play(SCARA, MOVES).unwrap().link("hand").err().unwrap().message.contains("the links are base, upper"));
}

#[test]
fn faults_of_a_robot_are_named() {
    let deep = format!("{}{}<link name=\"stray\"/>", "<link>".repeat(100_000), "</link>".repeat(100_000));
    for (old, new, cause) in [
        ("<gazebo>", "<xacro:arm/><gazebo>", "line 31: this is a xacro file; expand it first with `xacro "),
        ("0 0 0.2", "0 0 ${height}", "xacro"),
        ("0 0 0.2", "0 0,2", "line 7: the joint that starts here is not valid URDF"),
        ("0 0 0.2", "0 0 nan", "joint `shoulder`: the numbers of an origin"),
        ("0 0 2", "0 0 0", "joint `shoulder`: its axis has no direction"),
        ("0.1 0.2 0.3", "0.1 -0.2 0.3", "link `base`: a shape has the size -0.2"),
        ("0.1 0.2 0.3", "0.1 0 0.3", "flat"),
        ("<box ", "<cone ", "line 3: the link that starts here"),
        ("<child link=\"upper\"", "<child link=\"uper\"", "there is no link `uper`"),
        ("<child link=\"upper\"", "<child link=\"lower\"", "child of another joint"),
        ("<parent link=\"base\"", "<parent link=\"quill\"", "form a loop"),
        ("<gazebo>", "<link name=\"stray\"/><gazebo>", "no joints join the link `stray` to `base`"),
        ("<gazebo>", "<link name=\"base\"/><gazebo>", "another link is named `base`"),
        ("<gazebo>", &format!("{deep}<gazebo>"), "line 31: the link"),
        ("mimic joint=\"elbow\"", "mimic joint=\"gear\"", "`gear` mimics itself"),
        ("</robot>", "", "ends before </robot>"),
        ("</inertial>", "", "not XML"),
        ("robot", "sdf", "not <sdf>"),
        ("collision", "contact", "no link has collision geometry"),
    ] {
        let message = refusal(&SCARA.replace(old, new), MOVES);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn meshes_are_found_without_ros() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    for file in ["work/arm-main/urdf/near.stl", "work/arm-main/a.stl", "work/hand/b.stl", "work/c.stl", "far/d.stl"] {
        fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
        fs::write(root.join(file), "").unwrap();
    }
    fs::write(root.join("work/arm-main/package.xml"), "<package><name>arm</name></package>").unwrap();
    let shape = |filename: &str| {
        let (path, mesh) = (root.join("work/arm-main/urdf/r.urdf"), format!(r#"mesh filename="{filename}" scale"#));
        fs::write(&path, SCARA.replace("box size", &mesh)).unwrap();
        let robot = Robot::open(&path)?.with_package("tools", &root.join("far"));
        Ok::<_, RobotError>(robot.play(MOVES.as_bytes())?.parts(LinkGeometry::Collision)?.remove(0).shape)
    };
    for (filename, path) in [
        ("near.stl", "work/arm-main/urdf/near.stl"),
        ("package://arm/a.stl", "work/arm-main/a.stl"),
        ("package://hand/b.stl", "work/hand/b.stl"),
        ("package://work/c.stl", "work/c.stl"),
        ("package://tools/d.stl", "far/d.stl"),
        (&format!("file://{}", root.join("far/d.stl").display()), "far/d.stl"),
    ] {
        assert_eq!(
            shape(filename),
            Ok(LinkShape::Mesh { path: root.join(path), scale: Vector::new(100.0, 200.0, 300.0) })
        );
    }
    assert!(shape("package://leg/a.stl").unwrap_err().message.contains("no folder named `leg`"));
    assert!(shape("gone.stl").unwrap_err().message.contains("`gone.stl` is not at"));
}
