//! The points through which the guide of an edge passes.
//!
//! Each is solved onto the edge's anchors if they meet clearly. Where they only touch, or cannot be followed, any
//! smooth curve that lies on both faces will do, and the scaffold's own rough edge shows where to find one.

mod curls;
mod first;
pub(super) mod key;
mod knots;
mod march;
mod tracer;

use sweepkit_funnel::Funnel;
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::PointQuery;

use crate::edges::keys::curls::without_curls;
use crate::edges::keys::key::GuideKey;
use crate::edges::keys::tracer::Tracer;
use crate::edges::strands::Station;

/// The most times that a span of the guide is halved.
const DEEPEST: usize = 16;
/// A turn back that is narrower than this many resolutions is the solver's own.
const CURL: f64 = 8.0;

/// How far past a fault an edge is taken up again, as a share of the solid's size.
const PAST: f64 = 0.015;
/// The most places that are named at which one edge cannot be followed.
const MOST_FAULTS: usize = 12;

/// The keys of the curve through `stations` from one vertex to another, or the places where it cannot be followed.
/// A closed curve that only runs out and back has none.
pub(crate) fn keys(
    funnel: &Funnel,
    query: &PointQuery,
    stations: &[&Station],
    ends: [Point; 2],
) -> Result<Vec<GuideKey>, Vec<Point>> {
    let tracer = Tracer { funnel, query, stations, ends };
    let mut first = tracer.without_spurs(tracer.first_keys());
    if first.len() == 2 && ends[0] == ends[1] {
        return Ok(Vec::new());
    }
    for index in 0..first.len() {
        let [before, here, after] =
            [index.max(1) - 1, index, (index + 1).min(first.len() - 1)].map(|index| first[index].at.point);
        let unit = |chord: Vector| chord.try_normalize(0.0).unwrap_or_default();
        first[index].aim(unit(here - before) + unit(after - here), (after - before).norm());
    }
    let (mut keys, mut from, mut goals) = (Vec::new(), first[0].clone(), &first[1..]);
    let mut faults = Vec::new();
    while let Some(to) = goals.first().filter(|_| faults.len() < MOST_FAULTS) {
        match tracer.follow(&from, goals, &mut keys) {
            Ok((reached, count)) => (from, goals) = (reached, &goals[count..]),
            Err(place) => {
                faults.push(place);
                // The rest is followed only to find its faults too, so that all are mended at once.
                (from, goals) =
                    tracer.past(place, &from, to).map_or_else(|| (to.clone(), &goals[1..]), |key| (key, goals));
            }
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    keys.push(from);
    Ok(without_curls(tracer.without_knots(keys), CURL * funnel.scales().resolution))
}

impl Tracer<'_> {
    /// Appends the keys from `from` up to one of the `goals`. Returns that one, and how many goals are then behind.
    fn follow(
        &self,
        from: &GuideKey,
        goals: &[GuideKey],
        keys: &mut Vec<GuideKey>,
    ) -> Result<(GuideKey, usize), Point> {
        let done = keys.len();
        let outcome = self.subdivide(from.clone(), goals[0].clone(), DEEPEST, keys);
        let astray = keys[done..].iter().find(|key| key.at.gap > self.funnel.scales().gap);
        let place = match outcome.and_then(|to| astray.map_or(Ok(to), |key| Err(key.at.point))) {
            Ok(to) => return Ok((to, 1)),
            Err(place) => place,
        };
        keys.truncate(done);
        let (steps, reached) = self.march(from, goals).ok_or(place)?;
        let onward = |from, to: &GuideKey| self.subdivide(from, to.clone(), DEEPEST, keys);
        Ok((steps[1..].iter().try_fold(steps[0].clone(), onward)?, reached + 1))
    }

    /// The first key between two that lies well past a place.
    fn past(&self, place: Point, from: &GuideKey, to: &GuideKey) -> Option<GuideKey> {
        let (between, clear) = (from.station + 1..to.station, PAST * self.funnel.scales().size);
        let distance = |index: &usize| (self.stations[*index].point - place).norm();
        let nearest = between.clone().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let mut key = (nearest..between.end).filter(|index| distance(index) > clear).find_map(|at| self.key_at(at))?;
        let run = self.stations[key.station + 1].point - self.stations[key.station - 1].point;
        key.aim(run, (to.at.point - key.at.point).norm());
        Some(key)
    }
}
