//! Motions that turn within much less than the solid's size.

use crate::oracles::{job, solved};

/// A box that never moves back along an axis adds its three shadows to its own volume.
#[test]
fn a_box_that_steps_aside_sweeps_its_shadows() {
    for time in ["1e-4", "1e-3"] {
        let step = format!("(1 + tanh((t - 0.4) / {time})) / 2");
        let aside = format!("translate = ['0', '6 * {step}', '2 * {step}']");
        let sweep = solved("box.size = [8, 20, 16]", &[&aside, "translate = ['30 * t', '5 * t', '3 * t']"]);
        let (report, shadows) = (sweep.report().unwrap(), 30.0 * 20.0 * 16.0 + 11.0 * 8.0 * 16.0 + 5.0 * 8.0 * 20.0);
        // Faces that are all but planes become planes. In the mean that moves them by under a tenth of the tolerance.
        assert!((report.volume - 8.0 * 20.0 * 16.0 - shadows).abs() < 1e-4 * report.area, "{}", report.volume);
        assert!(sweep.swept().stopgaps().is_empty());
    }
}

#[test]
fn a_prism_that_is_twisted_on_its_way_needs_no_stopgaps() {
    let prism = "extrude = { profile = [[12, 0], [0, 12], [-11, 0], [1, -11]], height = 10 }";
    let twist = "rotate = { axis = [-0.136, 0.525, -0.84], degrees = '33.6 * (1 + tanh((t - 0.6) / 1.5e-4)) / 2' }";
    assert!(solved(prism, &[twist, "translate = ['40 * t', '-57 * t', '-41 * t']"]).swept().stopgaps().is_empty());
}

/// At the far end of the jerk the curve of contact crosses the whole cylinder within a micrometre of progress.
#[test]
fn the_rims_of_a_cylinder_are_followed_out_and_back() {
    let jerk = "rotate = { axis = [0.609, -0.492, -0.622], degrees = '11.1 * exp(-((t - 0.89564) / 9.53e-3)^2)' }";
    let line = "translate = ['-40.56 * t', '-19.83 * t', '-4 * t']";
    assert!(solved("cylinder = { radius = 10, height = 20 }", &[jerk, line]).swept().stopgaps().is_empty());
}

/// On the fillets at the far end of the jerk, edges run back along their own chords.
#[test]
fn the_volume_of_faces_with_hooked_edges_is_that_of_their_splines() {
    let jerk = "rotate = { axis = [-0.795, -0.595, -0.116], degrees = '49.3 * exp(-((t - 0.15392) / 1.47e-4)^2)' }";
    let line = "translate = ['64.75 * t', '45.57 * t', '-58.49 * t']";
    let mesh =
        job("box = { size = [24, 20, 28], fillet = 1 }", &[jerk, line]).sweep_mesh(None, &Default::default()).unwrap();
    let (_, (text, report)) = mesh.lift_for(|sweep| Ok((sweep.to_step("part")?, sweep.report()?))).unwrap();
    let read = sweepkit::step::read_solid(text.as_bytes()).unwrap().mass_properties().unwrap();
    assert!((report.volume - read.volume).abs() < 1e-4 * report.area, "{} is not {}", report.volume, read.volume);
}
