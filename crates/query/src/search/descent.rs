//! Follows the signed distance downhill to a local minimum, which may be smooth or a kink.

use super::Search;
use crate::error::Result;
use crate::track::{Moment, Sample, Stretch};

/// The first step down from a given time, as a share of the solid's size.
const FIRST_STEP: f64 = 3e-3;

impl Search<'_> {
    /// The bottom of the dip that `start` lies in, or the end of the stretch if it falls all the way there.
    pub(super) fn descend(&self, stretch: &Stretch, start: Sample) -> Result<Sample> {
        self.descend_to(start, stretch.moments[if start.slope < 0.0 { 2 } else { 0 }])
    }

    /// The bottom of the dip that the track is in at `time`, and its time. The steps start short, so as not to leap a
    /// hump into the next dip.
    pub fn bottom(&self, time: f64) -> Result<(f64, f64)> {
        let frames = &self.spans.frames;
        let mut span = frames.partition_point(|frames| frames[2].time < time).min(frames.len() - 1);
        let start = self.moment(time.clamp(frames[span][0].time, frames[span][2].time))?;
        let mut best = self.sample(&start)?;
        let mut step = best.value.max(FIRST_STEP * self.body.bounds.diagonal()) / start.velocity.norm();
        loop {
            let (end, next) = if best.slope < 0.0 { (2, span + 1) } else { (0, span.wrapping_sub(1)) };
            let goal = (best.time - step.copysign(best.slope)).clamp(frames[span][0].time, frames[span][2].time);
            let from = best;
            best = self.descend_to(from, self.moment(goal)?)?;
            step *= 2.0;
            if best.time != goal || best.slope * from.slope <= 0.0 {
                return Ok((best.value, best.time));
            } else if goal == frames[span][end].time {
                let entry = (next < frames.len()).then(|| self.sample(&self.stretch(next).moments[2 - end]));
                match entry.transpose()?.filter(|entry| entry.slope * best.slope > 0.0) {
                    Some(entry) => (span, best) = (next, entry),
                    None => return Ok((best.value, best.time)),
                }
            }
        }
    }

    /// The lowest point found on the way from `start`, where the distance falls, to `end`.
    fn descend_to(&self, start: Sample, end: Moment) -> Result<Sample> {
        let enough = self.precision / 8.0;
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
            let (steepest, (kink, floor)) = (-best.slope * width, best.tangents_meet(&far));
            if steepest <= enough || width.abs() <= 4.0 * f64::EPSILON {
                return Ok(best);
            }
            let convex = falls(&far, &best) && kink != best.time && kink != far.time;
            let gain = if convex { best.value - floor } else { steepest };
            if gain > last_gain / 8.0 {
                (smooth, stalls) = (!smooth, stalls + 1);
            }
            last_gain = gain;
            // Where the track is concave the tangents meet short of the bottom, so one step further must gain nothing.
            let is_last = gain <= enough;
            // Every third step that gains little halves the bracket, so that it is sure to close.
            let time = if is_last {
                best.time + width * (8.0 * enough / steepest).min(0.5)
            } else if !convex || stalls >= 3 {
                stalls = 0;
                best.time + width / 2.0
            } else if smooth {
                best.time + width * best.slope / (best.slope - far.slope)
            } else {
                kink
            };
            let next = self.sample(&self.moment(time)?)?;
            if is_last && next.value > best.value - 4.0 * enough {
                return Ok(best);
            } else if next.value >= best.value {
                far = next;
            } else if falls(&next, &far) {
                best = next;
            } else {
                (best, far) = (next, best);
            }
        }
    }
}

#[test]
fn a_narrow_dip_beside_a_hump_is_followed_to_its_bottom() {
    use sweepkit_geometry::Point;

    // Just under the wall that the front of a pin's rim sweeps, and on the wall that its back sweeps a moment later.
    let motion = sweepkit_trajectory::Motion::new()
        .rotate([0.0, 1.0, 0.0], [0.0; 3], "90")
        .and_then(|motion| motion.translate(["25", "0", "12 * sin(2 * pi * t)"]))
        .and_then(|motion| motion.rotate([0.0, 0.0, 1.0], [0.0; 3], "330 * t"));
    let pin = sweepkit_brep::shapes::flat_cutter(10.0, 30.0).unwrap();
    let query = crate::PointQuery::new(&pin, std::sync::Arc::new(motion.unwrap()), 1e-3).unwrap();
    for (point, time) in [([6.48516, 54.79791, 14.20232], 0.237_584), ([7.597_426, 54.522_448, 7.566_259], 0.240_939)] {
        let (dip, least) = (query.dip(Point::from(point), time).unwrap(), query.signed_distance(point.into()).unwrap());
        assert!(least.0 < -5e-4 && (dip.0 - least.0).abs() < 1e-7, "{dip:?} is not {least:?}");
    }
}
