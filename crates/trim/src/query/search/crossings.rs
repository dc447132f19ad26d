//! Finds the times at which a track crosses a level of the signed distance.
//!
//! The signed distance itself has kinks and brief dips, and only its speed bounds it: ruling out a dip where it is
//! constant, as under a sliding face, would take a sample every billionth of the way. But wherever it has the value
//! `level`, so has the untrimmed distance to some feature, and each of those is smooth and nearly convex or concave
//! along a steady track. So the crossings of each nearby feature are isolated by subdivision, where three samples
//! usually suffice, and then checked against the signed distance.

use sweepkit_geometry::bracketed_root;

use super::Search;
use super::track::{Moment, Sample, Stretch};
use crate::query::body::{Feature, Form};
use crate::query::error::Result;

/// Below this share of the solid's size, the rounded edges of an inward offset are too small to hide anything.
const SHALLOW: f64 = 1e-6;

/// A feature that is not yet ruled out, with its heights above the level at the ends of the stretch where known.
struct Watch<'a> {
    feature: &'a Feature,
    ends: [Option<Sample>; 2],
}

enum Verdict {
    Clear,
    CrossesOnce,
    Unknown,
}

/// Takes a crossing, and says whether to stop looking.
type Visit<'v> = &'v mut dyn FnMut(Sample) -> bool;

impl Search<'_> {
    /// Visits times in `stretch` at which the signed distance is at most `level`, to within half the precision. If the
    /// track gets below the level or comes out again, that time is among them. Returns whether `visit` stopped it.
    pub(super) fn crossings(&self, stretch: &Stretch, level: f64, visit: Visit<'_>) -> Result<bool> {
        let faces_only = level < 0.0 && -level < SHALLOW * self.body.bounds.diagonal();
        let mut watches = Vec::new();
        let watch = |index: usize| {
            let feature = &self.body.features[index];
            if !faces_only || matches!(feature.form, Form::Face { .. }) {
                watches.push(Watch { feature, ends: [None; 2] });
            }
        };
        self.body.hierarchy.search(|bounds| stretch.nears(bounds, level.abs()), watch);
        self.isolate(stretch, level, watches, visit)
    }

    fn isolate(&self, stretch: &Stretch, level: f64, watches: Vec<Watch<'_>>, visit: Visit<'_>) -> Result<bool> {
        let [start, middle, end] = stretch.moments;
        let mut offer = |time: f64| -> Result<bool> {
            let sample = self.sample(&self.moment(time)?)?;
            Ok(sample.value <= level + self.precision / 2.0 && visit(sample))
        };
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for Watch { feature, ends } in watches.into_iter().filter(|watch| is_near(watch.feature, stretch, level)) {
            let (verdict, heights) = self.judge(feature, stretch, level, ends);
            let root = match (verdict, heights) {
                (Verdict::Clear, _) => continue,
                (Verdict::CrossesOnce, [Some(first), _, Some(last)]) => {
                    self.root(feature, level, stretch, [first, last])
                }
                _ => None,
            };
            match root {
                Some(time) if offer(time)? => return Ok(true),
                Some(_) => {}
                None => {
                    early.push(Watch { feature, ends: [heights[0], heights[1]] });
                    late.push(Watch { feature, ends: [heights[1], heights[2]] });
                }
            }
        }
        if early.is_empty() {
            return Ok(false);
        }
        if stretch.reach <= self.precision / 4.0 || end.time - start.time <= 8.0 * f64::EPSILON {
            return offer(middle.time);
        }
        Ok(self.isolate(&self.between(start, middle)?, level, early, visit)?
            || self.isolate(&self.between(middle, end)?, level, late, visit)?)
    }

    /// What can be said of one feature in a stretch, and the heights that were taken for it.
    fn judge(
        &self,
        feature: &Feature,
        stretch: &Stretch,
        level: f64,
        ends: [Option<Sample>; 2],
    ) -> (Verdict, [Option<Sample>; 3]) {
        let short = stretch.reach * 2.0 <= feature.grain;
        if feature.form.is_local() && !short {
            return (Verdict::Unknown, [None; 3]);
        }
        let height = |index: usize| self.height(feature, level, &stretch.moments[index]);
        let Some(middle) = height(1) else {
            // A search that fails is far off its feature. The features next to it cover what is left of the stretch.
            let verdict = if stretch.reach * 16.0 <= feature.grain { Verdict::Clear } else { Verdict::Unknown };
            return (verdict, [ends[0], None, ends[1]]);
        };
        if middle.value.abs() > stretch.reach {
            return (Verdict::Clear, [None; 3]);
        }
        let heights = [ends[0].or_else(|| height(0)), Some(middle), ends[1].or_else(|| height(2))];
        match heights {
            [Some(first), _, Some(last)] if short && stretch.is_steady => (verdict([first, middle, last]), heights),
            _ => (Verdict::Unknown, heights),
        }
    }

    /// How far the untrimmed distance to a feature is above the level.
    fn height(&self, feature: &Feature, level: f64, moment: &Moment) -> Option<Sample> {
        let sample = moment.sample(self.body.untrimmed_distance(&feature.form, moment.point).ok()??);
        let level = if matches!(feature.form, Form::Face { .. }) { level } else { level.abs() };
        Some(Sample { value: sample.value - level, ..sample })
    }

    fn root(&self, feature: &Feature, level: f64, stretch: &Stretch, [first, last]: [Sample; 2]) -> Option<f64> {
        let height = |time| self.moment(time).ok().and_then(|moment| self.height(feature, level, &moment));
        let precision = (last.time - first.time) * self.precision / (16.0 * stretch.reach);
        let height = |time| height(time).map_or(f64::NAN, |sample| sample.value);
        bracketed_root(height, (first.time, first.value), (last.time, last.value), precision.max(f64::EPSILON))
    }
}

fn is_near(feature: &Feature, stretch: &Stretch, level: f64) -> bool {
    stretch.nears(&feature.bounds, level.abs())
        && match &feature.form {
            Form::Face { facet: Some(facet), .. } => facet.faces(stretch.chord(), stretch.sag, level),
            _ => true,
        }
}

/// Whether a function with at most one bend is zero between three samples.
///
/// One that is convex or concave lies between its chords and its tangents. For any other, the most that a slope
/// differs from a chord's is taken to bound how far it strays.
fn verdict([a, b, c]: [Sample; 3]) -> Verdict {
    let chord = |from: Sample, to: Sample| (to.value - from.value) / (to.time - from.time);
    let slopes = [a.slope, chord(a, b), b.slope, chord(b, c), c.slope];
    let (margin, turn, apexes) = if slopes.is_sorted() || slopes.iter().rev().is_sorted() {
        (0.0, 0.0, [a.tangents_meet(&b).1, b.tangents_meet(&c).1])
    } else {
        let turn = slopes.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
        (turn * (b.time - a.time), turn, [b.value; 2])
    };
    let all_beyond =
        |values: [f64; 5], margin: f64| values.iter().all(|&v| v > margin) || values.iter().all(|&v| v < -margin);
    if all_beyond([a.value, apexes[0], b.value, apexes[1], c.value], margin) {
        Verdict::Clear
    } else if !all_beyond(slopes, turn) {
        Verdict::Unknown
    } else if a.value * c.value > 0.0 {
        Verdict::Clear
    } else {
        Verdict::CrossesOnce
    }
}
