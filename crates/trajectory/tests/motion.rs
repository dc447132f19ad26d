//! Chains of translations and rotations.

mod common;

use common::{assert_derivatives, assert_near, position};
use sweepkit_trajectory::{Motion, MotionError, Trajectory};

const Z: [f64; 3] = [0.0, 0.0, 1.0];

fn tumbling() -> Result<Motion, MotionError> {
    Motion::new()
        .rotate([1.0, 2.0, 3.0], [4.0, -5.0, 6.0], "200 * t^2")?
        .translate(["60 * t", "8 * sin(2 * pi * t)", "3"])?
        .rotate([0.0, 1.0, 0.2], [-10.0, 0.0, 2.0], "50 * sin(pi * t)")?
        .translate(["exp(t)", "0", "-5 * t^3"])
}

#[test]
fn steps_apply_in_order_in_world_coordinates() -> Result<(), MotionError> {
    let arm = Motion::new().translate([10.0, 0.0, 0.0])?.rotate(Z, [2.0, 0.0, 0.0], "90 * t")?;
    assert_near(position(&arm, 1.0), [2.0, 8.0, 0.0], 1e-13);
    let spin = Motion::new().rotate(Z, [0.0; 3], "90 * t")?.translate([10.0, 0.0, 0.0])?;
    assert_near(position(&spin, 1.0), [10.0, 0.0, 0.0], 1e-13);
    Ok(())
}

#[test]
fn a_chain_and_its_inverse_have_exact_derivatives() -> Result<(), MotionError> {
    assert_derivatives(&tumbling()?);
    assert_derivatives(&tumbling()?.inverse());
    assert_derivatives(&tumbling()?.then(tumbling()?));
    Ok(())
}

#[test]
fn the_inverse_undoes_a_motion() -> Result<(), MotionError> {
    let state = tumbling()?.then(tumbling()?.inverse()).state(0.37);
    for part in [state.pose.translation.vector, state.pose.rotation.imag(), state.twist.linear, state.twist_rate.linear]
    {
        assert_near(part, [0.0; 3], 1e-11);
    }
    Ok(())
}

#[test]
fn kinks_of_formulas_are_corners() -> Result<(), MotionError> {
    let motion = Motion::new().translate(["abs(t - 0.5)", "min(t, 0.25)", "0"])?.rotate(Z, [0.0; 3], "max(t, 0.5)")?;
    assert_eq!(motion.clone().inverse().corners(), [0.25, 0.5]);
    assert_derivatives(&motion);
    Ok(())
}

#[test]
fn an_axis_must_be_a_direction() {
    let message = |axis| Motion::new().rotate(axis, [0.0; 3], "t").unwrap_err().to_string();
    assert!(message([0.0; 3]).contains("the axis is zero"));
    assert!(message([f64::NAN, 0.0, 1.0]).contains("must be finite"));
}
