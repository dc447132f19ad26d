//! Solves keys onto an edge, and halves the spans between them until the guide follows it.

use sweepkit_funnel::{Funnel, Rail};
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::PointQuery;

use crate::edges::anchor::{Anchor, Meeting, meet};
use crate::edges::keys::key::{GuideKey, cubic};
use crate::edges::strands::{Station, share_along};
use crate::shell::REACH;

pub(super) struct Tracer<'a> {
    pub funnel: &'a Funnel,
    pub query: &'a PointQuery,
    pub stations: &'a [&'a Station],
    pub ends: [Point; 2],
}

impl Tracer<'_> {
    pub fn key(
        &self,
        station: usize,
        anchors: &[Anchor],
        near: Point,
        across: Option<Vector>,
        reach: f64,
    ) -> Option<GuideKey> {
        let mut anchors = anchors.to_vec();
        let at = meet(self.funnel, &mut anchors, near, across, reach)?;
        let scales = self.funnel.scales();
        if matches!(
            anchors[..],
            [Anchor::Sheet(..), _]
                | [_, Anchor::Sheet(..)]
                | [Anchor::Rail(Rail::Level { .. } | Rail::Track { .. } | Rail::OnEdge { .. }, _)]
        ) && (at.point - self.stations[station].point).norm() > 10.0 * scales.gap
            && (at.point - near).norm() > scales.gap
        {
            // Sheets may cross again under the boundary or beyond their rails, and a rail may pass again. A search may
            // end there.
            (!self.query.is_off(at.point, scales.gap)).then_some(())?;
        }
        Some(GuideKey { at, anchors, heading: Vector::zeros(), solved: false, station })
    }

    /// A key that is not on the anchors exactly.
    pub fn loose(&self, station: usize, point: Point, gap: f64) -> GuideKey {
        let at = Meeting { point, gap: gap.max(2.0 * self.funnel.scales().coincidence), tangent: None, play: 0.0 };
        GuideKey {
            at,
            anchors: self.stations[station].anchors.clone(),
            heading: Vector::zeros(),
            solved: false,
            station,
        }
    }

    /// A key near `start` that lies on both faces, whatever rail they share.
    fn on_faces(&self, station: usize, start: Point, across: Option<Vector>, reach: f64) -> Option<GuideKey> {
        let at = meet(self.funnel, &mut self.stations[station].faces.clone(), start, across, reach)?;
        let mut key = self.loose(station, at.point, at.gap);
        key.at.play = at.play;
        Some(key)
    }

    fn is_good(&self, key: &GuideKey) -> bool {
        key.at.gap < self.funnel.scales().resolution
    }

    pub fn key_at(&self, index: usize) -> Option<GuideKey> {
        let (station, reach) = (&self.stations[index], REACH * self.funnel.scales().size);
        let exact = self.key(index, &station.anchors, station.point, None, reach).filter(|key| self.is_good(key));
        exact
            .or_else(|| self.on_faces(index, station.point, None, reach))
            .filter(|key| key.at.gap < self.funnel.scales().gap)
    }

    /// The point of the rough edge between two keys that is nearest to `point`, the station before it, and the
    /// share of the way to the next.
    fn rough(&self, from: &GuideKey, to: &GuideKey, point: Point) -> (Point, usize, f64) {
        let last = self.stations.len() - 2;
        let on_side = |index: usize| {
            let ends = [index, index + 1].map(|index| self.stations[index].point);
            let share = share_along(point, ends);
            (ends[0].lerp(&ends[1], share), index, share)
        };
        let sides = (from.station.min(last)..=to.station.min(last)).map(on_side);
        sides.min_by(|a, b| (a.0 - point).norm().total_cmp(&(b.0 - point).norm())).unwrap_or_else(|| on_side(last))
    }

    /// The best key about halfway between two.
    fn halfway(&self, from: &GuideKey, to: &GuideKey) -> Option<GuideKey> {
        let ((guess, run), chord) = (cubic(from, to, 0.5), to.at.point - from.at.point);
        let (along, straight) = (chord.try_normalize(0.0)?, from.at.point + chord / 2.0);
        let (run, reach) = (run.try_normalize(0.0).unwrap_or(along), 0.3 * chord.norm() + self.funnel.scales().gap);
        let (rough, station, share) = self.rough(from, to, straight);
        let rough = rough + along * along.dot(&(straight - rough));
        let seeds = || {
            let [before, after] = [station, station + 1].map(|index| self.stations[index].anchors.iter());
            before.zip(after).map(|(own, other)| own.towards(self.funnel, other, share)).collect::<Vec<_>>()
        };
        let nearer = station + usize::from(share > 0.5);
        let on_faces =
            |start: Point| self.on_faces(nearer, start, Some(along), reach).map(|key| GuideKey { station, ..key });
        let attempts: [&dyn Fn() -> Option<GuideKey>; 6] = [
            &|| self.key(station, &from.towards(self.funnel, to, 0.5), guess, Some(run), reach),
            &|| self.key(station, &seeds(), guess, Some(run), reach),
            &|| self.key(station, &seeds(), straight, Some(along), reach),
            &|| on_faces(straight),
            &|| self.key(station, &seeds(), rough, Some(along), reach),
            &|| on_faces(rough),
        ];
        // A key far to one side would make spans that are no shorter.
        let halves = |key: &GuideKey| (key.at.point - straight).norm() < 0.8 * chord.norm();
        let mut best: Option<GuideKey> = None;
        for key in attempts.into_iter().filter_map(|attempt| attempt()).filter(halves) {
            if self.is_good(&key) {
                return Some(key);
            }
            best = best.filter(|best| best.at.gap <= key.at.gap).or(Some(key));
        }
        // In a hairpin no plane across the chord finds the bend, but the rough edge runs through it.
        let between =
            Some(from.station.midpoint(to.station + 1)).filter(|&index| from.station < index && index < to.station);
        best.or_else(|| self.key_at(between?))
    }

    /// How far the cubic between two keys lies from the faces, if that is less than `most`.
    pub fn gap(&self, from: &GuideKey, to: &GuideKey, most: f64) -> Option<f64> {
        let at = |share: f64| {
            let point = cubic(from, to, share).0;
            let (_, station, share) = self.rough(from, to, point);
            let [before, after] = [station, station + 1].map(|index| &self.stations[index].faces);
            (0..2).try_fold(0.0_f64, |widest, side| {
                let mut face = if share < 0.5 {
                    before[side].towards(self.funnel, &after[side], share)
                } else {
                    after[side].towards(self.funnel, &before[side], 1.0 - share)
                };
                Some((face.foot(self.funnel, point)?.point() - point).norm())
                    .filter(|&gap| gap < most)
                    .map(|gap| gap.max(widest))
            })
        };
        let (middle, (early, late)) = (at(0.5)?, rayon::join(|| at(0.2), || at(0.8)));
        Some(middle.max(early?).max(late?))
    }

    /// Appends `from` and as many keys before `to` as bring the guide within the resolution of the curve.
    /// Returns `to`, or the place where that cannot be done within `depth` halvings.
    pub fn subdivide(
        &self,
        mut from: GuideKey,
        mut to: GuideKey,
        depth: usize,
        keys: &mut Vec<GuideKey>,
    ) -> Result<GuideKey, Point> {
        let (scales, chord) = (self.funnel.scales(), to.at.point - from.at.point);
        let (length, along) = (chord.norm(), chord.try_normalize(0.0).ok_or(to.at.point)?);
        // An end that has no tangent leaves as a parabola would.
        let mirrored = |heading: Vector| along * (2.0 * along.dot(&heading)) - heading;
        let unsure = |key: &GuideKey| key.tangent(key.heading, length).is_none_or(|tangent| tangent != key.heading);
        let free = [keys.is_empty() && unsure(&from), (to.at.point - self.ends[1]).norm() <= scales.gap && unsure(&to)];
        match free {
            [true, true] => (from.heading, to.heading) = (along, along),
            [true, false] => from.heading = mirrored(to.heading),
            [false, true] => to.heading = mirrored(from.heading),
            [false, false] => {}
        }
        let ((guess, run), middle) = (cubic(&from, &to, 0.5), self.halfway(&from, &to));
        let tiny = length < 8.0 * scales.resolution;
        let Some(mut middle) = middle else {
            // Where the anchors cannot be followed, a cubic that lies on both faces is as good as the curve.
            let holds = self.gap(&from, &to, scales.resolution).is_some();
            return holds.then(|| keys.push(from)).map(|()| to).ok_or(guess);
        };
        middle.aim(run.lerp(&chord, 0.5), length);
        let is_clear =
            |key: &GuideKey| key.at.tangent.is_some() && key.at.gap < scales.coincidence && key.at.play < 0.3 * length;
        let clear = [&from, &middle, &to].into_iter().all(is_clear);
        let error = (middle.at.point - guess).norm() + 0.15 * length * (middle.heading - run.normalize()).norm();
        from.solved = clear && error < 0.25 * scales.resolution;
        let least = middle.at.gap.max(from.at.gap).max(to.at.gap);
        // An edge that can be solved is followed even where its faces would allow another.
        // Where a vertex lies beside the exact curve, following that to the last would leave a hook.
        let hooks = free.contains(&true) && error > 0.03 * length && length < 0.01 * scales.size;
        let most = (least + 0.5 * scales.resolution).max(if hooks { 0.5 * scales.gap } else { 0.0 });
        let gap = (!clear).then(|| self.gap(&from, &to, most)).flatten();
        if from.solved || tiny || gap.is_some() {
            from.at.gap = from.at.gap.max(gap.unwrap_or(middle.at.gap));
            keys.push(from);
            return Ok(to);
        } else if middle.at.gap > scales.gap || depth == 0 {
            return Err(middle.at.point);
        }
        let middle = self.subdivide(from, middle, depth - 1, keys)?;
        self.subdivide(middle, to, depth - 1, keys)
    }
}
