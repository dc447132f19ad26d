//! Motions through keyframes, and the tables that hold them.

mod common;

use std::f64::consts::FRAC_1_SQRT_2;

use common::{assert_derivatives, assert_near, position};
use nalgebra::{UnitQuaternion, Vector3};
use sweepkit_trajectory::Interpolation::{Screw, Smooth};
use sweepkit_trajectory::{Attitude, Interpolation, Keyframe, Keyframes, Trajectory};

fn table(text: &str, interpolation: Interpolation) -> Keyframes {
    Keyframes::from_csv(text.as_bytes(), interpolation).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn random_keyframes_are_met_with_exact_derivatives() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut triple = || [(); 3].map(|()| 80.0 * random.f64() - 40.0);
    let keys = [2.0, 3.0, 5.5, 6.0, 9.0, 12.0].map(|time| (time, triple(), triple()));
    let keyframes = keys.map(|(time, position, angles)| Keyframe {
        time: Some(time),
        position,
        attitude: Attitude::RollPitchYaw(angles),
    });
    for (interpolation, corners) in [(Smooth, 0), (Screw, 4)] {
        let motion = Keyframes::new(&keyframes, interpolation).unwrap();
        assert_eq!((motion.corners().len(), motion.knots().len()), (corners, 4 - corners));
        assert_derivatives(&motion);
        for (time, point, angles) in keys {
            let pose = motion.pose((time - 2.0) / 10.0);
            let turn = |axis, index: usize| UnitQuaternion::from_axis_angle(&axis, f64::to_radians(angles[index]));
            let expected = turn(Vector3::z_axis(), 2) * turn(Vector3::y_axis(), 1) * turn(Vector3::x_axis(), 0);
            assert_near(pose.translation.vector, point, 1e-11);
            assert_near((pose.rotation / expected).imag(), [0.0; 3], 1e-13);
        }
    }
}

#[test]
fn a_screw_carries_the_origin_on_a_helix() {
    let motion = table("x,y,z,roll,pitch,yaw\n10,0,0,0,0,0\n0,10,6,0,0,90", Screw);
    assert_near(position(&motion, 0.5), [10.0 * FRAC_1_SQRT_2, 10.0 * FRAC_1_SQRT_2, 3.0], 1e-13);
}

#[test]
fn a_steady_spin_stays_steady_across_the_wrap_of_its_angle() {
    let motion = table("x,y,z,roll,pitch,yaw\n0,0,0,0,0,100\n1,0,0,0,0,-160\n2,0,0,0,0,-60\n3,0,0,0,0,40", Smooth);
    assert_near(motion.state(0.41).twist.angular, [0.0, 0.0, 300f64.to_radians()], 1e-12);
}

#[test]
fn a_repeated_pose_is_a_pause_whatever_the_sign_of_its_quaternion() {
    let text = "x,y,z,qw,qx,qy,qz\n0,0,0,1,0,0,0\n9,0,0,.8,.6,0,0\n9,0,0,-.8,-.6,0,0\n9,0,0,.8,.6,0,0\n9,5,0,1,0,0,0";
    for interpolation in [Smooth, Screw] {
        let motion = table(text, interpolation);
        assert_eq!(motion.corners(), [0.25, 0.75]);
        assert_eq!(motion.state(0.4).twist, Default::default());
        assert_derivatives(&motion);
    }
    assert_near(table(text, Smooth).state(0.25 - 1e-12).twist.linear, [0.0; 3], 1e-8);
}

#[test]
fn a_tool_axis_is_reached_without_spinning_the_tool() {
    let motion = table("x,y,z,i,j,k\n0,0,0,0,0,-1\n5,0,0,0.6,0,-0.8\n9,0,0,0,3,-4", Screw);
    for (t, axis) in [(0.0, [0.0, 0.0, -1.0]), (0.5, [0.6, 0.0, -0.8]), (1.0, [0.0, 0.6, -0.8])] {
        assert_near(motion.pose(t).rotation * Vector3::z(), axis, 1e-14);
        assert!(motion.state(t).twist.angular.z.abs() < 1e-14);
    }
}

#[test]
fn tables_read_as_spreadsheets_save_them() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for bytes in [
        b"x,y,z\n0,0,0\n1270.0,-2.54,0\n".to_vec(),
        b"\xef\xbb\xbfX;Y;Z\r\n0;0;0\r\n;;\r\n\r\n1.270,00;-2,54;0\r\n".to_vec(),
        utf16("\u{feff}Pass 1: x y z of the tip\n\nz\ty\tx\tNote\n0\t0\t0\t\"a\nb\"\n0\t−2,54\t1270\t"),
        b"sep=,\rx (in), y [in], Z_in,Ma\xdf\r0,0,0,\r50, -0.1, 0,\r".to_vec(),
        b"\"x\",\"y\",\"z\"\n0,0,0\n\"1,270\",-2.54,0".to_vec(),
        b"# timestamp tx ty tz\n7 0 0 0\n# a remark\n 8   1.27e3 -2.54 +0".to_vec(),
    ] {
        let motion = Keyframes::from_csv(&bytes, Smooth).unwrap();
        assert_near(position(&motion, 1.0), [1270.0, -2.54, 0.0], 1e-12);
    }
}

#[test]
fn faults_of_a_table_name_the_line_and_the_cause() {
    for (text, expected) in [
        ("", "line 1: there is no header"),
        ("0,0,0\n1,1,1", "line 1: there is no header"),
        ("title\nx,y,z,roll,pitch\n", "line 2: the column `yaw` is missing"),
        ("x,y,z,rx,ry,rz\n", "line 1: the column `rx` could mean several"),
        ("x,y,z,i,j,k,roll,pitch,yaw\n", "line 1: the rotation is given twice"),
        ("x (ft),y,z\n", "unknown unit \"ft\""),
        ("x,y,z\n0,0,0\n\n\n1,5,2,0\n", "line 5: the row has 4 cells"),
        ("x;y;z\n0;0;0\n1.234;0;0\n", "line 3: \"1.234\" could be 1.234 or 1234"),
        ("x;y;z\n0,5;0;0\n1.5;0;0\n2,500;0;0", "line 4: \"2,500\" could be 2.5 or 2500"),
        ("x,y,z\n0,0,0\n#DIV/0!,1,1\n2,2,2", "line 3: \"#DIV/0!\" for `x` is not a number"),
        ("x,y,z\n0,0,0\n1,NaN,0\n", "line 3: \"NaN\" for `y` is not a number"),
        ("x,y,z\n0,0,0\n1,2\n", "line 3: the cell for `z` is empty"),
        ("t,x,y,z\n1,0,0,0\n1,2,0,0\n", "line 3: the time 1 is not after 1"),
        ("x,y,z,i,j,k\n0,0,0,0,0,1\n1,0,0,0,0,-1\n", "line 3: it is half a turn"),
        ("x,y,z,qw,qx,qy,qz\n0,0,0,0,0,0,0\n", "line 2: the quaternion must be"),
        ("x,y,z\n0,0,0\n", "at least two keyframes"),
    ] {
        let message = Keyframes::from_csv(text.as_bytes(), Smooth).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}
