//! Gives each swerve a pass of its own.
//!
//! In a *swerve* the motion turns within much less than the solid's size, as round a small blend between two moves. The
//! curve of contact then crosses the solid while that hardly moves. Within one pass this would be a step in the
//! funnel, and a bend in a face that no spline follows. Between two passes it is a corner like any other.

use crate::pass::{Mark, TIGHT};

/// A swerve lasts while its bend is [`TIGHT`]. At some time its radius is under this share of the solid's size.
const TIGHTEST: f64 = 0.005;
/// The radians by which it turns. After a sharper turn the solid goes back over its own sheets, and the two layers are
/// only told apart within one pass.
const TURNING: std::ops::Range<f64> = 0.1..2.5;

/// The marks of a smooth stretch of the motion, parted where a swerve starts or ends. `size` is that of the solid.
pub(crate) fn parted(marks: &[Mark], size: f64) -> Vec<Vec<Mark>> {
    let radii = Vec::from_iter(marks.windows(2).map(|pair| pair[0].radius_to(&pair[1]) / size));
    let mut bounds = vec![0];
    for run in radii.chunk_by(|a, b| (*a < TIGHT) == (*b < TIGHT)) {
        bounds.push(bounds[bounds.len() - 1] + run.len());
    }
    let length = |run: usize| Some(marks[*bounds.get(run + 1)?].progress - marks[bounds[run]].progress);
    let is_swerve = |&run: &usize| {
        let [from, to] = [bounds[run], bounds[run + 1]];
        // The bends of a ripple follow each other too closely to be corners.
        let mut neighbours = [run.checked_sub(1), Some(run + 1)].into_iter().flatten().filter_map(length);
        radii[from..to].iter().any(|&radius| radius < TIGHTEST)
            && TURNING.contains(&(marks[to].turning - marks[from].turning))
            && neighbours.all(|calm| Some(calm) > length(run))
    };
    let inner = (0..bounds.len() - 1).filter(is_swerve).flat_map(|run| [bounds[run], bounds[run + 1]]);
    let mut cuts = Vec::from_iter([0].into_iter().chain(inner).chain([marks.len() - 1]));
    cuts.dedup();
    let part = |ends: &[usize]| marks[ends[0]..=ends[1]].iter().map(|mark| mark.since(&marks[ends[0]])).collect();
    cuts.windows(2).map(part).collect()
}

#[test]
fn a_tight_blend_is_a_pass_but_a_wide_one_a_hairpin_and_a_ripple_are_none() {
    let times = |sideways: &str| {
        let motion = sweepkit_trajectory::Motion::new().translate(["40 * t", sideways, "0"]).unwrap();
        let ball = sweepkit_brep::shapes::sphere(10.0).unwrap();
        let funnel = crate::Funnel::new(&ball, std::sync::Arc::new(motion), 1e-3).unwrap();
        Vec::from_iter(funnel.passes().iter().map(|pass| pass.time(0.0)))
    };
    // A hyperbola, which turns by a right angle on a radius of 0.04.
    let blend = times("40 * sqrt((t - 0.5)^2 + 1e-6)");
    assert!(matches!(blend[..], [_, from, to] if (0.49..0.499).contains(&from) && (0.501..0.51).contains(&to)));
    for sideways in ["40 * sqrt((t - 0.5)^2 + 1e-2)", "4000 * sqrt((t - 0.5)^2 + 1e-6)", "0.1 * sin(400 * t)"] {
        assert_eq!(times(sideways).len(), 1, "{sideways}");
    }
}
