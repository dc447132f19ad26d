//! Finds the times at which a track crosses a level of the signed distance.
//!
//! The signed distance itself has kinks and brief dips, and only its speed bounds it: ruling out a dip where it is
//! constant, as under a sliding face, would take a sample every billionth of the way. But wherever it has the value
//! `level`, so has the untrimmed distance to some feature, and each of those is smooth and nearly convex or concave
//! along a steady track. So the crossings of each nearby feature are isolated by subdivision, where three samples
//! usually suffice, and then checked against the signed distance.

use std::cell::Cell;

use smallvec::SmallVec;
use sweepkit_geometry::bracketed_root;

use super::Search;
use crate::body::{BodyFeature, Feet, Form};
use crate::error::Result;
use crate::track::{Moment, Sample, Stretch};

/// A stretch that nears this many features is halved before any is looked at.
const CROWD: usize = 12;
/// It is not once it is this near to its chord, as a share of the solid's size.
const NARROWEST: f64 = 1e-4;

/// A feature that is not yet ruled out, with its heights above the level at the ends of the stretch where known.
struct Candidate<'a> {
    feature: &'a BodyFeature,
    ends: [Option<Sample>; 2],
}

type Watches<'a> = SmallVec<[Candidate<'a>; CROWD]>;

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
        // A track strays from its chord by a quarter as much in each half, so halving it leaves most features behind.
        let can_narrow = stretch.sag > (level.abs() / 4.0).max(NARROWEST * self.body.bounds.diagonal());
        let (mut watches, room) = (Watches::new(), Cell::new(if can_narrow { CROWD } else { usize::MAX }));
        let watch = |index: usize| {
            let feature = &self.body.features[index];
            if level >= 0.0 || self.body.is_felt_inside(&feature.form, -level, self.precision) {
                watches.push(Candidate { feature, ends: [None; 2] });
                room.set(room.get() - 1);
            }
        };
        self.body.hierarchy.search(|bounds| room.get() > 0 && stretch.nears(bounds, level.abs()), watch);
        if room.get() > 0 {
            return self.isolate(stretch, level, &watches, visit);
        }
        let [start, middle, end] = stretch.moments;
        Ok(self.crossings(&self.between(start, middle)?, level, visit)?
            || self.crossings(&self.between(middle, end)?, level, visit)?)
    }

    fn isolate(&self, stretch: &Stretch, level: f64, watches: &[Candidate<'_>], visit: Visit<'_>) -> Result<bool> {
        let [start, middle, end] = stretch.moments;
        let (mut early, mut late, mut solved) = (Watches::new(), Watches::new(), SmallVec::<[_; 2]>::new());
        let mut feet = stretch.moments.map(|moment| Feet::of(moment.point));
        for watch in watches.iter().filter(|watch| is_near(watch.feature, stretch, level)) {
            let (feature, (verdict, heights)) = (watch.feature, self.judge(watch, stretch, level, &mut feet));
            match (verdict, heights) {
                (Verdict::Clear, _) => continue,
                (Verdict::CrossesOnce, [Some(first), _, Some(last)]) => {
                    // Facets that share their feet share their crossing.
                    let same = |known: &[Option<Sample>; 3]| self.are_alike(known, &heights);
                    if feature.form.is_local() && solved.iter().any(same) {
                        continue;
                    }
                    if let Some(time) = self.root(feature, level, stretch, [first, last]) {
                        let moment = self.moment(time)?;
                        if self.may_reach(feature, &moment, level) && self.offer(&moment, level, visit)? {
                            return Ok(true);
                        }
                        solved.push(heights);
                        continue;
                    }
                }
                _ => {}
            }
            early.push(Candidate { feature, ends: [heights[0], heights[1]] });
            late.push(Candidate { feature, ends: [heights[1], heights[2]] });
        }
        if early.is_empty() {
            return Ok(false);
        }
        if stretch.reach <= self.precision / 4.0 || end.time - start.time <= 8.0 * f64::EPSILON {
            return self.offer(&middle, level, visit);
        }
        Ok(self.isolate(&self.between(start, middle)?, level, &early, visit)?
            || self.isolate(&self.between(middle, end)?, level, &late, visit)?)
    }

    /// Whether the feature itself may be at the distance `level`, where its untrimmed form is. A local feature also
    /// stands for its neighbours.
    fn may_reach(&self, feature: &BodyFeature, moment: &Moment, level: f64) -> bool {
        let reach = level.abs() + self.precision;
        feature.form.is_local() || feature.bounds.distance_squared(moment.point) <= reach * reach
    }

    /// Visits a time if the signed distance bears it out.
    fn offer(&self, moment: &Moment, level: f64, visit: Visit<'_>) -> Result<bool> {
        let sample = self.sample(moment)?;
        Ok(sample.value <= level + self.precision / 2.0 && visit(sample))
    }

    fn are_alike(&self, first: &[Option<Sample>; 3], second: &[Option<Sample>; 3]) -> bool {
        let alike = |(a, b): (Sample, Sample)| (a.value - b.value).abs() < self.precision / 16.0;
        first.iter().zip(second).all(|(a, b)| a.zip(*b).is_some_and(alike))
    }

    /// What can be said of one feature in a stretch, and the heights that were taken for it.
    fn judge(
        &self,
        &Candidate { feature, ends }: &Candidate<'_>,
        stretch: &Stretch,
        level: f64,
        feet: &mut [Feet; 3],
    ) -> (Verdict, [Option<Sample>; 3]) {
        let short = stretch.reach * 2.0 <= feature.grain;
        if feature.form.is_local() && !short {
            return (Verdict::Unknown, [None; 3]);
        }
        let mut height = |index: usize| self.height(feature, level, &stretch.moments[index], &mut feet[index]);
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
    fn height(&self, feature: &BodyFeature, level: f64, moment: &Moment, feet: &mut Feet) -> Option<Sample> {
        let sample = moment.sample(self.body.untrimmed_distance(&feature.form, feet).ok()??);
        let level = if matches!(feature.form, Form::Face { .. }) { level } else { level.abs() };
        Some(Sample { value: sample.value - level, ..sample })
    }

    fn root(&self, feature: &BodyFeature, level: f64, stretch: &Stretch, [first, last]: [Sample; 2]) -> Option<f64> {
        let height = |time| {
            self.moment(time).ok().and_then(|moment| self.height(feature, level, &moment, &mut Feet::of(moment.point)))
        };
        let precision = (last.time - first.time) * self.precision / (16.0 * stretch.reach);
        let height = |time| height(time).map_or(f64::NAN, |sample| sample.value);
        bracketed_root(height, (first.time, first.value), (last.time, last.value), precision.max(f64::EPSILON))
    }
}

fn is_near(feature: &BodyFeature, stretch: &Stretch, level: f64) -> bool {
    stretch.nears(&feature.bounds, level.abs())
        && match &feature.form {
            Form::Face { facet: Some(facet), .. } => facet.faces(stretch.chord(), stretch.sag, level),
            _ => true,
        }
}

/// A bound on the bottom of the dip, or the top of the hump, between two samples. The tangents are made twice as steep,
/// since a track that gathers speed towards a kink gets farther than they do.
fn extreme(from: Sample, to: Sample) -> f64 {
    let steeper = |sample: Sample| Sample { slope: 2.0 * sample.slope, ..sample };
    if from.slope * to.slope < 0.0 { steeper(from).tangents_meet(&steeper(to)).1 } else { from.value }
}

/// Whether the cubic between two samples turns back on the other side of zero from both.
///
/// Over the crease of a swallowtail the distance has two dips side by side, and three samples of it may look convex.
/// It is then nearly a quartic, which lies above this cubic.
fn wavers(from: Sample, to: Sample) -> bool {
    let ([start, end], rise) = ([from, to].map(|end| end.slope * (to.time - from.time)), to.value - from.value);
    let (square, cubic) = (3.0 * rise - 2.0 * start - end, start + end - 2.0 * rise);
    let root = -(square + (square * square - 3.0 * cubic * start).sqrt().copysign(square));
    let is_across = |x: f64| (from.value + x * (start + x * (square + x * cubic))) * from.value < 0.0;
    from.value * to.value > 0.0
        && [root / (3.0 * cubic), start / root].iter().any(|&x| 0.0 < x && x < 1.0 && is_across(x))
}

/// Whether a function with at most one bend is zero between three samples.
///
/// One that is convex or concave lies between its chords and its tangents. For any other, the most that a slope
/// differs from a chord's is taken to bound how far it strays.
fn verdict([a, b, c]: [Sample; 3]) -> Verdict {
    let chord = |from: Sample, to: Sample| (to.value - from.value) / (to.time - from.time);
    let slopes = [a.slope, chord(a, b), b.slope, chord(b, c), c.slope];
    let (margin, turn, apexes) = if slopes.is_sorted() || slopes.iter().rev().is_sorted() {
        (0.0, 0.0, [extreme(a, b), extreme(b, c)])
    } else {
        let turn = slopes.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
        (turn * (b.time - a.time), turn, [b.value; 2])
    };
    let all_beyond =
        |values: [f64; 5], margin: f64| values.iter().all(|&v| v > margin) || values.iter().all(|&v| v < -margin);
    if wavers(a, b) || wavers(b, c) {
        Verdict::Unknown
    } else if all_beyond([a.value, apexes[0], b.value, apexes[1], c.value], margin) {
        Verdict::Clear
    } else if !all_beyond(slopes, turn) {
        Verdict::Unknown
    } else if a.value * c.value > 0.0 {
        Verdict::Clear
    } else {
        Verdict::CrossesOnce
    }
}
