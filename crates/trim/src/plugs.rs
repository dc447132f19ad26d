//! Fills the cracks that chords open within the volume.
//!
//! Where the motion swerves, an edge may sweep a fin that is thinner than its facets sag. Where those cross the winding
//! number is one too low, which cuts a slit into whatever else holds that place. The solid itself, at the time at which
//! it holds the place best, is part of the volume and fills the slit.

use sweepkit_arrange::Polyhedron;
use sweepkit_funnel::{Funnel, SweepError};

use crate::Label;
use crate::union::{moved, resting};

/// The solid at each of some times, to within `chord`.
pub(crate) fn plugs(funnel: &Funnel, times: &[f64], chord: f64) -> Result<Vec<Polyhedron<Label>>, SweepError> {
    let (solid, motion) = (resting(funnel.solid(), chord)?, funnel.motion());
    let posed = |&time: &f64| {
        let label = |label: &Label| {
            let source = label.source.as_given(funnel, (0, 0.0), solid.points[label.corners[0] as usize]);
            Label { source, times: [time as f32; 3], is_doubtful: true, ..*label }
        };
        moved(&solid, &motion.pose(time)).map(label)
    };
    Ok(times.iter().map(posed).collect())
}
