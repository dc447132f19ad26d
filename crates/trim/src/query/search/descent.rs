//! Follows the signed distance downhill to a local minimum, which may be smooth or a kink.

use super::Search;
use super::track::{Sample, Stretch};
use crate::query::error::Result;

impl Search<'_> {
    /// The bottom of the dip that `start` lies in, or the end of the stretch if it falls all the way there.
    pub(super) fn descend(&self, stretch: &Stretch, start: Sample) -> Result<Sample> {
        let enough = self.precision / 8.0;
        let end = stretch.moments[if start.slope < 0.0 { 2 } else { 0 }];
        if (start.slope * (end.time - start.time)).abs() <= enough {
            return Ok(start);
        }
        let falls = |from: &Sample, to: &Sample| from.slope * (to.time - from.time) < 0.0;
        // A minimum lies between `best`, from which the distance falls towards `far`, and `far`, which is no lower.
        let (mut best, mut far) = (start, self.sample(&end)?);
        if far.value < best.value {
            std::mem::swap(&mut best, &mut far);
        }
        let (mut smooth, mut last_gain, mut stalls) = (true, f64::INFINITY, 0);
        loop {
            let width = far.time - best.time;
            let (kink, floor) = best.tangents_meet(&far);
            let convex = falls(&far, &best) && kink != best.time && kink != far.time;
            let gain = if convex { best.value - floor } else { -best.slope * width };
            if !falls(&best, &far) || gain <= enough || width.abs() <= 4.0 * f64::EPSILON {
                return Ok(best);
            }
            if gain > last_gain / 8.0 {
                (smooth, stalls) = (!smooth, stalls + 1);
            }
            last_gain = gain;
            // Every third step that gains little halves the bracket, so that it is sure to close.
            let time = if !convex || stalls == 3 {
                stalls = 0;
                best.time + width / 2.0
            } else if smooth {
                best.time + width * best.slope / (best.slope - far.slope)
            } else {
                kink
            };
            let next = self.sample(&self.moment(time)?)?;
            if next.value >= best.value {
                far = next;
            } else if falls(&next, &far) {
                best = next;
            } else {
                (best, far) = (next, best);
            }
        }
    }
}
