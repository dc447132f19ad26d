//! The exact curve of a strand: its anchors, and an interpolated guide that seeds them (the paper's §5.2).

use std::sync::Arc;

use sweepkit_funnel::{Cause, Funnel, SweepError};
use sweepkit_geometry::{Curve, CurvePoint, GeometryError, Guide, Point, ProceduralCurve, Vector, recognize_curve};
use sweepkit_query::PointQuery;

use crate::edges::anchor::{Anchor, Meeting, distance_to_all, meet};
use crate::edges::keys::key::GuideKey;
use crate::edges::keys::keys;
use crate::edges::strands::Station;
use crate::shell::Shell;

/// How many points of a span that is not solved are held against the true boundary.
const DOUBTS_A_SPAN: f64 = 8.0;
/// An edge has a corner where it turns by `SHARP` radians within this many resolutions.
const CORNER: f64 = 120.0;
const SHARP: f64 = 0.7;

#[derive(Debug)]
struct Traced {
    funnel: Arc<Funnel>,
    query: Arc<PointQuery>,
    guide: Guide,
    length: f64,
    keys: Vec<GuideKey>,
}

/// An edge's geometry.
#[derive(Clone)]
pub(crate) struct Trace {
    pub curve: Curve,
    pub range: [f64; 2],
    /// The widest gap between the curve and its anchors.
    pub gap: f64,
    /// Parameters within the stretches that are not solved onto the anchors.
    pub doubts: Vec<f64>,
    /// The rising parameters at which it turns so sharply that it needs a vertex.
    pub corners: Vec<f64>,
}

impl Trace {
    /// The side of a stopgap, at which `faces` meet.
    pub fn straight(funnel: &Funnel, faces: &[Anchor], [from, to]: [Point; 2]) -> Result<Self, Point> {
        let (length, middle) = ((to - from).norm(), from.lerp(&to, 0.5));
        let gap = distance_to_all(funnel, faces, middle);
        let direction = (to - from).try_normalize(0.0).filter(|_| gap <= funnel.scales().gap).ok_or(middle)?;
        let curve = Curve::Line { origin: from, direction };
        // Between its ends and its middle the gap may be a little wider than at any.
        Ok(Self { curve, range: [0.0, length], gap: 1.25 * gap, doubts: Vec::new(), corners: Vec::new() })
    }

    /// The point at a share of the range.
    pub fn at(&self, share: f64) -> Option<Point> {
        self.curve.point(self.range[0] + (self.range[1] - self.range[0]) * share).ok()
    }
}

impl Traced {
    fn doubts(&self) -> Vec<f64> {
        let (breaks, shortest) = (self.guide.breaks(), self.funnel.scales().gap);
        let unsolved = breaks.windows(2).zip(&self.keys).filter(|(_, key)| !key.solved).map(|(span, _)| span);
        let spread = |span: &[f64]| {
            let (start, length) = (span[0], span[1] - span[0]);
            let count = (length / shortest).clamp(1.0, DOUBTS_A_SPAN) as u32;
            (0..count).map(move |step| start + length * f64::from(step) / f64::from(count))
        };
        unsolved.flat_map(spread).collect()
    }
}

impl ProceduralCurve for Traced {
    fn eval(&self, s: f64) -> Result<CurvePoint, GeometryError> {
        let (guess, (span, share)) = (self.guide.at(s), self.guide.span(s));
        if !self.keys[span].solved {
            return Ok(guess);
        }
        let (from, to, scales) = (&self.keys[span], &self.keys[span + 1], self.funnel.scales());
        let mut anchors = if share < 0.5 {
            from.towards(&self.funnel, to, share)
        } else {
            to.towards(&self.funnel, from, 1.0 - share)
        };
        let found = meet(&self.funnel, &mut anchors, guess.point, Some(guess.d1.normalize()), scales.gap);
        let Some(Meeting { point, tangent, .. }) = found.filter(|found| found.gap < scales.coincidence) else {
            // Where the anchors only touch they fix no point, and the guide serves if it is measured to lie on them.
            // Where a rail forks its foot is unsure, and the boundary is the measure.
            let is_on = |anchor: &Anchor| {
                let foot = anchor.clone().foot(&self.funnel, guess.point);
                let distance = foot.map(|foot| (foot.point() - guess.point).norm());
                let depth = || self.query.signed_distance(guess.point).ok().map(|found| found.0.abs());
                distance.is_some_and(|distance| distance < scales.resolution)
                    || matches!(anchor, Anchor::Rail(..)) && depth().is_some_and(|depth| depth < scales.resolution)
            };
            if anchors.iter().all(is_on) {
                return Ok(guess);
            }
            let mut error = SweepError::from(Cause::NoConvergence("a point of an edge")).near(guess.point);
            error.time = anchors.iter().find_map(|anchor| anchor.time(&self.funnel));
            return Err(error.into());
        };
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

/// Traces the curve through `stations` from one vertex to another. There is none if it only runs out and back.
/// Fails with the places where it cannot be followed.
pub(crate) fn trace(
    Shell { funnel, query, .. }: &Shell,
    stations: &[&Station],
    ends: [Point; 2],
) -> Result<Option<Trace>, Vec<Point>> {
    let refined = keys(funnel, query, stations, ends)?;
    let scales = funnel.scales();
    let Some(worst) = refined.iter().map(|key| key.at).max_by(|a, b| a.gap.total_cmp(&b.gap)) else { return Ok(None) };
    if worst.gap > scales.gap {
        return Err(vec![worst.point]);
    }
    let touching = refined.iter().any(|key| key.at.tangent.is_none() || key.at.gap > scales.coincidence);
    let (mut s, mut knots) = (0.0, Vec::new());
    for (index, key) in refined.iter().enumerate() {
        s += (key.at.point - refined[index.max(1) - 1].at.point).norm();
        knots.push((s, key.at.point, key.heading));
    }
    let inexact = refined[..refined.len() - 1].iter().any(|key| !key.solved);
    let traced = Traced {
        funnel: funnel.clone(),
        query: query.clone(),
        guide: Guide::new(&knots).map_err(|_| vec![ends[0]])?,
        length: s,
        keys: refined,
    };
    let (doubts, corners) = (traced.doubts(), corners(&knots, CORNER * scales.resolution));
    let trace = Trace { curve: Curve::Procedural(Arc::new(traced)), range: [0.0, s], gap: worst.gap, doubts, corners };
    // Only between analytic faces is an edge likely to be a conic, and worth moving onto one.
    let analytic =
        stations[0].faces.iter().all(|face| matches!(face, Anchor::Surface(surface) if surface.is_analytic()));
    let tolerance = if (touching || inexact) && analytic { scales.resolution } else { 10.0 * scales.coincidence };
    let gap = worst.gap + if touching || inexact { scales.resolution } else { 0.0 };
    Ok(Some(Trace { gap, ..recognize(&[&trace], tolerance).unwrap_or(trace) }))
}

/// The keys of a guide around which it turns sharply within `reach`, clear of its ends and of each other.
fn corners(keys: &[(f64, Point, Vector)], reach: f64) -> Vec<f64> {
    let (mut corners, length) = (Vec::new(), keys[keys.len() - 1].0);
    for (first, &(start, _, heading)) in keys.iter().enumerate() {
        let near = &keys[first..first + keys[first..].partition_point(|key| key.0 < start + reach)];
        let (whole, previous) = (heading.angle(&near[near.len() - 1].2), corners.last().copied().unwrap_or(0.0));
        let middle = near.iter().find(|key| whole > SHARP && heading.angle(&key.2) > 0.4 * whole).map(|key| key.0);
        corners.extend(middle.filter(|&s| previous + reach < s && s < length - reach));
    }
    corners
}

/// The one line, circle or ellipse that consecutive traces lie on.
pub(crate) fn recognize(traces: &[&Trace], tolerance: f64) -> Option<Trace> {
    let sample = |count: u32| {
        let shares = |first: bool| (u32::from(!first)..=count).map(move |step| f64::from(step) / f64::from(count));
        let along =
            |(index, trace): (usize, &&Trace)| shares(index == 0).map(|share| trace.at(share)).collect::<Vec<_>>();
        traces.iter().enumerate().flat_map(along).collect::<Option<Vec<Point>>>()
    };
    recognize_curve(&sample(7)?, tolerance)?;
    let (curve, range) = recognize_curve(&sample(47)?, tolerance)?;

    Some(Trace {
        curve,
        range,
        gap: traces.iter().map(|trace| trace.gap).fold(0.0, f64::max),
        doubts: Vec::new(),
        corners: Vec::new(),
    })
}

#[test]
fn a_corner_is_found_once_and_a_wide_bend_is_none() {
    let bend = |radius: f64| {
        let key = |(s, angle): (f64, f64)| (s, Point::origin(), Vector::new(angle.cos(), angle.sin(), 0.0));
        let arc = (0..=8).map(|step| 0.2 * f64::from(step)).map(|angle| (5.0 + radius * angle, angle));
        Vec::from_iter([(0.0, 0.0)].into_iter().chain(arc).chain([(20.0, 1.6)]).map(key))
    };
    assert!(matches!(corners(&bend(0.01), 0.03)[..], [s] if (s - 5.008).abs() < 0.003));
    assert!(corners(&bend(1.0), 0.03).is_empty());
}
