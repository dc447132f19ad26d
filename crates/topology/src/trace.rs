//! The exact curve of a strand: its anchors, and an interpolated guide that seeds them (the paper's §5.2).

use std::sync::Arc;

use sweepkit_funnel::Funnel;
use sweepkit_geometry::{Curve, CurvePoint, GeometryError, Guide, Point, ProceduralCurve, Vector, recognize_curve};

use crate::anchor::{Anchor, Meeting, meet};
use crate::strands::{REACH, Station};

/// The most times that a span of the guide is halved.
const DEEPEST: usize = 14;

/// A point that the guide passes through.
#[derive(Clone, Debug)]
struct Key {
    at: Meeting,
    anchors: Vec<Anchor>,
    /// The direction of the guide.
    heading: Vector,
    /// Whether the span that starts here is solved onto the anchors. If not, as where a crease fades out, the
    /// guide itself is the curve.
    solved: bool,
}

impl Key {
    /// Anchors with seeds a share of the way to another key.
    fn towards(&self, other: &Self, share: f64) -> Vec<Anchor> {
        self.anchors.iter().zip(&other.anchors).map(|(own, other)| own.towards(other, share)).collect()
    }
}

#[derive(Debug)]
struct Traced {
    funnel: Arc<Funnel>,
    guide: Guide,
    length: f64,
    keys: Vec<Key>,
}

/// An edge's geometry.
#[derive(Clone)]
pub(crate) struct Trace {
    pub curve: Curve,
    pub range: [f64; 2],
    /// The widest gap between the curve and its anchors.
    pub gap: f64,
}

impl ProceduralCurve for Traced {
    fn eval(&self, s: f64) -> Result<CurvePoint, GeometryError> {
        let (guess, (span, share)) = (self.guide.at(s), self.guide.span(s));
        if !self.keys[span].solved {
            return Ok(guess);
        }
        let (from, to, scales) = (&self.keys[span], &self.keys[span + 1], self.funnel.scales());
        let mut anchors = if share < 0.5 { from.towards(to, share) } else { to.towards(from, 1.0 - share) };
        let found = meet(&self.funnel, &mut anchors, guess.point, Some(guess.d1.normalize()), scales.gap);
        let found = found.filter(|found| found.gap < scales.gap);
        let Meeting { point, tangent, .. } =
            found.ok_or(GeometryError::NoConvergence { what: "a point of an edge", near: guess.point })?;
        // The point stays on the guide's normal plane, which fixes its speed.
        let speed =
            |tangent: Vector| (guess.d1.norm_squared() - (point - guess.point).dot(&guess.d2)) / tangent.dot(&guess.d1);
        Ok(CurvePoint { point, d1: tangent.map_or(guess.d1, |tangent| tangent * speed(tangent)), d2: guess.d2 })
    }

    fn bounds(&self) -> [f64; 2] {
        [0.0, self.length]
    }

    fn breaks(&self) -> Vec<f64> {
        self.guide.breaks()
    }
}

/// Traces the curve through `stations` from one vertex to another. Fails with the place where it cannot.
pub(crate) fn trace(funnel: &Arc<Funnel>, stations: &[Station], ends: [Point; 2]) -> Result<Trace, Point> {
    let tracer = Tracer { funnel };
    let mut keys = tracer.first_keys(stations, ends);
    aim(&mut keys);
    let mut refined = Vec::new();
    for pair in keys.windows(2) {
        tracer.subdivide(pair[0].clone(), &pair[1], DEEPEST, &mut refined)?;
    }
    refined.extend(keys.pop());
    let scales = funnel.scales();
    let worst = refined.iter().max_by(|a, b| a.at.gap.total_cmp(&b.at.gap)).ok_or(ends[0])?.at;
    if worst.gap > scales.gap {
        return Err(worst.point);
    }
    let touching = refined.iter().any(|key| key.at.tangent.is_none() || key.at.gap > scales.coincidence);
    let (mut s, mut knots) = (0.0, Vec::new());
    for (index, key) in refined.iter().enumerate() {
        s += (key.at.point - refined[index.max(1) - 1].at.point).norm();
        knots.push((s, key.at.point, key.heading));
    }
    let inexact = refined[..refined.len() - 1].iter().any(|key| !key.solved);
    let traced =
        Traced { funnel: funnel.clone(), guide: Guide::new(&knots).map_err(|_| ends[0])?, length: s, keys: refined };
    let trace = Trace { curve: Curve::Procedural(Arc::new(traced)), range: [0.0, s], gap: worst.gap };
    let tolerance = if touching || inexact { scales.resolution } else { 10.0 * scales.coincidence };
    let gap = worst.gap + if touching || inexact { scales.resolution } else { 0.0 };
    Ok(Trace { gap, ..recognize(&[&trace], tolerance).unwrap_or(trace) })
}

/// The one line, circle or ellipse that consecutive traces lie on.
pub(crate) fn recognize(traces: &[&Trace], tolerance: f64) -> Option<Trace> {
    let sample = |count: u32| {
        let shares = |first: bool| (u32::from(!first)..=count).map(move |step| f64::from(step) / f64::from(count));
        let along = |(index, trace): (usize, &&Trace)| {
            let [from, to] = trace.range;
            shares(index == 0).map(|share| trace.curve.point(from + (to - from) * share).ok()).collect::<Vec<_>>()
        };
        traces.iter().enumerate().flat_map(along).collect::<Option<Vec<Point>>>()
    };
    recognize_curve(&sample(7)?, tolerance)?;
    let (curve, range) = recognize_curve(&sample(47)?, tolerance)?;
    Some(Trace { curve, range, gap: traces.iter().map(|trace| trace.gap).fold(0.0, f64::max) })
}

/// Sets each key's heading: the exact tangent if that runs with its neighbours, else the way they run.
fn aim(keys: &mut [Key]) {
    for index in 0..keys.len() {
        let chord =
            |from: usize, to: usize| (keys[to].at.point - keys[from].at.point).try_normalize(0.0).unwrap_or_default();
        let run = chord(index.max(1) - 1, index) + chord(index, (index + 1).min(keys.len() - 1));
        let span = (keys[(index + 1).min(keys.len() - 1)].at.point - keys[index.max(1) - 1].at.point).norm();
        keys[index].heading = heading(&keys[index].at, run, span);
    }
}

fn heading(at: &Meeting, run: Vector, span: f64) -> Vector {
    let run = run.try_normalize(0.0).unwrap_or(Vector::x());
    at.tangent
        .filter(|tangent| tangent.dot(&run).abs() > 0.7 && at.play < 0.3 * span)
        .map_or(run, |tangent| tangent * tangent.dot(&run).signum())
}

struct Tracer<'a> {
    funnel: &'a Funnel,
}

impl Tracer<'_> {
    fn key(&self, anchors: &[Anchor], near: Point, across: Option<Vector>, reach: f64) -> Option<Key> {
        let mut anchors = anchors.to_vec();
        let at = meet(self.funnel, &mut anchors, near, across, reach)?;
        Some(Key { at, anchors, heading: Vector::zeros(), solved: false })
    }

    /// The two ends, and enough stations between them that the curve turns little from one to the next.
    fn first_keys(&self, stations: &[Station], ends: [Point; 2]) -> Vec<Key> {
        let scales = self.funnel.scales();
        let end_key = |station: &Station, vertex: Point| {
            let found = self.key(&station.anchors, vertex, None, scales.gap);
            let on_rail = matches!(station.anchors[0], Anchor::Rail(..));
            let slack = if on_rail { scales.gap } else { scales.resolution };
            let at = Meeting { point: vertex, gap: scales.coincidence * 2.0, tangent: None, play: 0.0 };
            let bare = Key { at, anchors: station.anchors.clone(), heading: Vector::zeros(), solved: false };
            found.filter(|key| (key.at.point - vertex).norm() <= slack).unwrap_or(bare)
        };
        let last = stations.len() - 1;
        let noise = 2.0 * (stations[0].point - ends[0]).norm().max((stations[last].point - ends[1]).norm());
        let mut keys = vec![end_key(&stations[0], ends[0])];
        self.pick(&stations[1..last], &end_key(&stations[last], ends[1]), noise + 4.0 * scales.resolution, &mut keys);
        keys
    }

    /// Appends keys up to `end`, by Douglas and Peucker's rule. Stations that lie behind either end of the
    /// chord, by less than `noise`, are the scaffold's error and are passed over.
    fn pick(&self, stations: &[Station], end: &Key, noise: f64, keys: &mut Vec<Key>) {
        let scales = self.funnel.scales();
        let (start, chord) = keys.last().map(|key| (key.at.point, end.at.point - key.at.point)).unwrap_or_default();
        let offset = |point: Point| {
            let share = (point - start).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
            let distance = (point - start - chord * share.clamp(0.0, 1.0)).norm();
            let inside = (0.03..0.97).contains(&share);
            if inside || distance > noise.max(0.2 * chord.norm()) { distance } else { 0.0 }
        };
        let farthest =
            (0..stations.len()).max_by(|&a, &b| offset(stations[a].point).total_cmp(&offset(stations[b].point)));
        let bulges = |point: Point| offset(point) > (0.02 * chord.norm()).max(2.0 * scales.resolution);
        let split = farthest.filter(|&index| bulges(stations[index].point)).and_then(|index| {
            let key = self.key(&stations[index].anchors, stations[index].point, None, REACH * scales.size)?;
            let trusted = offset(key.at.point) > (3.0 * key.at.play).min(5e-3 * scales.size);
            (trusted && offset(key.at.point) > 0.0).then_some((index, key))
        });
        let long = chord.norm() > 0.5 * scales.size && stations.len() > 2;
        let middle = || {
            Some((
                stations.len() / 2,
                self.key(
                    &stations[stations.len() / 2].anchors,
                    stations[stations.len() / 2].point,
                    None,
                    REACH * scales.size,
                )?,
            ))
        };
        let between = |(_, key): &(usize, Key)| {
            (0.03..0.97).contains(&((key.at.point - start).dot(&chord) / chord.norm_squared()))
        };
        match split.or_else(|| long.then(middle).flatten().filter(between)) {
            Some((index, key)) => {
                self.pick(&stations[..index], &key, noise, keys);
                self.pick(&stations[index + 1..], end, noise, keys);
            }
            None => keys.push(end.clone()),
        }
    }

    /// Appends `from` and as many keys before `to` as bring the guide within the resolution of the curve.
    fn subdivide(&self, mut from: Key, to: &Key, depth: usize, keys: &mut Vec<Key>) -> Result<(), Point> {
        let scales = self.funnel.scales();
        let chord = to.at.point - from.at.point;
        let guess = from.at.point + chord / 2.0 + (from.heading - to.heading) * (chord.norm() / 8.0);
        let run = (chord * 1.5 - (from.heading + to.heading) * (chord.norm() / 4.0)).try_normalize(0.0).ok_or(guess)?;
        let seeded = |anchors: Vec<Anchor>| self.key(&anchors, guess, Some(run), 0.3 * chord.norm() + scales.gap);
        let good = |key: &Key| key.at.gap < scales.resolution;
        let found = {
            let seeds = [(&from, to, 0.5), (to, &from, 0.5), (&from, to, 0.0), (to, &from, 0.0)];
            let mut found = seeds.into_iter().filter_map(|(near, far, share)| seeded(near.towards(far, share)));
            let first = found.next();
            // Where a sheet folds, the tangents that bent the guess may themselves be wrong.
            let straight = || {
                self.key(
                    &from.towards(to, 0.5),
                    from.at.point + chord / 2.0,
                    Some(chord.normalize()),
                    0.3 * chord.norm(),
                )
            };
            first.clone().filter(good).or_else(|| straight().filter(good)).or_else(|| found.find(good)).or(first)
        };
        let tiny = chord.norm() < 8.0 * scales.resolution || depth == 0;
        let Some(mut middle) = found else {
            // Between two good points that are very near, the chord is as good as the curve.
            return (chord.norm() < 1e-3 * scales.size).then(|| keys.push(from)).ok_or(guess);
        };
        middle.heading = heading(&middle.at, run, chord.norm());
        let clear = [&from, &middle, to]
            .iter()
            .all(|key| key.at.tangent.is_some() && key.at.gap < scales.coincidence && key.at.play < 0.3 * chord.norm());
        let error = (middle.at.point - guess).norm() + 0.15 * chord.norm() * (middle.heading - run).norm();
        let close = error < 0.25 * scales.resolution;
        let on_faces = || {
            let quarter = |key: &Key, sign: f64| {
                let point = key.at.point
                    + chord * (sign * 5.0 / 32.0)
                    + (key.heading * 9.0 - if sign > 0.0 { to.heading } else { from.heading } * 3.0)
                        * (sign * chord.norm() / 64.0);
                (key.towards(&middle, 0.5), point)
            };
            let holds = |(anchors, point): (Vec<Anchor>, Point)| {
                let near = |mut anchor: Anchor| {
                    anchor
                        .foot(self.funnel, point)
                        .is_some_and(|foot| (foot.point() - point).norm() < middle.at.gap + 0.5 * scales.resolution)
                };
                anchors.into_iter().all(near)
            };
            [quarter(&from, 1.0), (middle.anchors.clone(), guess), quarter(to, -1.0)].into_iter().all(holds)
        };
        if tiny || if clear { close } else { on_faces() } {
            from.solved = clear && close;
            from.at.gap = from.at.gap.max(middle.at.gap);
            keys.push(from);
            return Ok(());
        }
        self.subdivide(from, &middle, depth - 1, keys)?;
        self.subdivide(middle, to, depth - 1, keys)
    }
}
