//! How far a solver may trust one step.

use sweepkit_geometry::Vector;
use sweepkit_trajectory::State;

use crate::{Funnel, Sheet, SheetJet};

/// The most that one step may turn the solid, in radians, at the rate at which it starts.
const STEP_TURNING: f64 = 0.25;
/// The most that it may turn the normal, or the motion in all.
const WHOLE_TURNING: f64 = 2.0 * STEP_TURNING;

impl Funnel {
    /// The longest step in progress over which the motion would be nearly uniform if it went on as it is.
    pub(crate) fn stride(&self, state: &State) -> f64 {
        let swerve = state.twist_rate.velocity(self.center).norm();
        let spin_up = state.twist_rate.angular.norm() * 0.5 * self.scales.size;
        (STEP_TURNING / (state.twist.angular.norm() + swerve + spin_up)).min(0.25 * self.scales.size)
    }

    /// The share that may be taken of a `step` from some progress of a pass, where the motion is in `state`. That
    /// tells nothing of a tight bend ahead, and a step across one would end on another branch of the sheet.
    #[inline]
    pub(crate) fn share_to_take(&self, (pass, progress): (usize, f64), state: &State, step: f64) -> f64 {
        let share = (self.stride(state) / step.abs()).min(1.0);
        share * self.passes[pass].share_within(progress, share * step, WHOLE_TURNING)
    }

    /// The part that may be taken of a step in the three unknowns of a jet.
    pub(crate) fn limited(&self, sheet: Sheet, jet: &SheetJet, step: Vector) -> Vector {
        let bend = (jet.d_normal * Vector::new(step.x, step.y, 0.0)).norm() / WHOLE_TURNING;
        let step = step / bend.max(step.xy().norm() / (0.5 * self.scales.size)).max(1.0);
        step * self.share_to_take((sheet.pass(), jet.site.progress), &jet.state, step.z)
    }
}
