//! The curve of a strand between its solved junctions.

mod section;
mod spline;
mod stations;

use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Curve, GeometryError, Point, Pose, recognize_curve};

use self::stations::Tracer;
use crate::known::{KnownEdge, on_chord};
use crate::net::Net;

/// The fewest points from which a line or a conic is recognized.
const WITNESSES: usize = 7;
/// Those must lie on it to within this share of the error of a fit.
const EXACT: f64 = 0.1;
/// Beyond those points a conic strays by up to this many times as much as among them.
const BEYOND: f64 = 30.0;
/// A miss of this share of an edge's length is rounding.
const ROUNDING: f64 = 1e-10;
/// Carriers hold a point firmly if the sine of their angle is above this.
const FIRM: f64 = 0.3;
/// An edge has missed such a point if it passes this many times the play from it.
const MISS: f64 = 3.0;
/// The number of chords in the outline of a curve that has few breaks.
const CHORDS: usize = 16;

#[derive(Clone, Debug)]
pub struct Trace {
    pub curve: Curve,
    pub range: [f64; 2],
    /// Whether the parameter falls along the strand.
    pub reversed: bool,
    /// The widest gap to its carriers and its junctions, and where that is.
    pub gap: (f64, Point),
    /// Points from end to end of the range, at the `marks`.
    pub outline: Vec<Point>,
    marks: Vec<f64>,
}

impl Trace {
    /// The point at a share of the range.
    pub fn at(&self, share: f64) -> Option<Point> {
        self.curve.point(self.range[0] + share * (self.range[1] - self.range[0])).ok()
    }

    /// The distance of a point that is near the edge.
    pub fn distance(&self, point: Point) -> f64 {
        let foot = |at: usize| (on_chord(point, [self.outline[at - 1], self.outline[at]]), at);
        let nearest = (1..self.outline.len()).map(foot).min_by(|a, b| a.0.1.total_cmp(&b.0.1));
        let Some(((share, distance), at)) = nearest else { return f64::INFINITY };
        if distance > (self.outline[at] - self.outline[at - 1]).norm() {
            return distance;
        }
        let guess = self.marks[at - 1] + share * (self.marks[at] - self.marks[at - 1]);
        let s = self.curve.project(point, Some(guess)).unwrap_or(guess).clamp(self.range[0], self.range[1]);
        self.curve.point(s).map_or(f64::INFINITY, |foot| (foot - point).norm())
    }
}

/// Traces a strand.
pub fn of(net: &Net, strand: usize) -> Result<Trace, SweepError> {
    let (own, junctions) = (&net.strands[strand], net.ends(2 * strand));
    let (ends, is_closed) = (junctions.map(|end| net.junctions[end].point()), junctions[0] == junctions[1]);
    let located = |error: GeometryError| SweepError::from(error.or_near(ends[0]));

    if let Some(edge) = own.known.map(|edge| &net.known[edge]) {
        return measured(net, strand, edge.curve.clone(), on_known(edge, &own.points, ends, is_closed), ends)
            .map_err(located);
    }
    let trace = solved(net, strand, ends, is_closed).map_err(located)?;
    match astray(net, strand, &trace, ends) {
        Some(place) => Err(SweepError::unresolved("an edge that leaves the border of the mesh", place)),
        None => Ok(trace),
    }
}

/// A point of the mesh that is firmly on both carriers, and that the edge has missed for another branch.
fn astray(net: &Net, strand: usize, trace: &Trace, ends: [Point; 2]) -> Option<Point> {
    let (points, lengths) = (&net.strands[strand].points, net.regions.lengths);
    let moved = [(ends[0] - points[0]).norm(), (ends[1] - points[points.len() - 1]).norm()];
    let is_missed = |&point: &Point| {
        let wedge = net.pair(strand).wedge(point).ok().filter(|wedge| wedge.sine > FIRM);
        // Where one solid's own triangles cross, they are coarse.
        let allowed =
            wedge.map_or(f64::INFINITY, |wedge| MISS * (wedge.play(&lengths) + lengths.sag) + lengths.accuracy);
        (0..2).all(|end| (point - ends[end]).norm() > moved[end] + allowed) && trace.distance(point) > allowed
    };
    points.iter().copied().step_by(points.len().div_ceil(CHORDS)).find(is_missed)
}

/// The edge of a strand that lies on no known one.
fn solved(net: &Net, strand: usize, ends: [Point; 2], is_closed: bool) -> Result<Trace, GeometryError> {
    let (own, lengths) = (&net.strands[strand], net.regions.lengths);
    let carriers = net.sides(strand).map(|side| net.regions.surface(side));
    let measure = |curve: Curve, span: [f64; 2]| {
        let span = within_period(&curve, span, is_closed);
        measured(net, strand, curve, span, ends)
    };
    let section = section::ellipse(carriers, &[&ends[..1], &own.points, &ends[1..]].concat(), &lengths);
    if let Some(trace) =
        section.and_then(|(curve, span)| measure(curve, span).ok()).filter(|trace| trace.gap.0 <= lengths.weld)
    {
        return Ok(trace);
    }
    let tracer = Tracer { pair: net.pair(strand), is_tangent: own.is_tangent == Some(true) };
    let mut stations = tracer.stations(&own.points, ends)?;
    while stations.len() < WITNESSES + 2 {
        stations = tracer.doubled(&stations)?;
    }
    let inner = Vec::from_iter(stations[1..stations.len() - 1].iter().map(|station| station.point));
    let is_analytic = carriers.iter().all(|carrier| carrier.is_analytic());
    let conic = recognize_curve(&inner, EXACT * lengths.fit);
    if let Some((curve, range)) = conic.filter(|found| is_analytic || !matches!(found.0, Curve::Ellipse { .. })) {
        let curve = through_ends(&curve, range, &inner, ends).unwrap_or(curve);
        let span = [0, 1].map(|end| curve.project(ends[end], Some(range[end])).unwrap_or(range[end]));
        let allowed = stations.iter().map(|station| station.gap).fold(lengths.weld, f64::max);
        if let Some(trace) = measure(curve, span).ok().filter(|trace| trace.gap.0 <= allowed && !trace.reversed) {
            return Ok(trace);
        }
    }
    let spline = spline::fitted(&tracer, stations)?;
    measure(Curve::Nurbs(spline.clone().into()), spline.bounds())
}

/// A conic moved onto the ends of its edge, if it misses them only because it is not quite the curve of the `inner`
/// points. It would else cross the next edge beside their vertex.
fn through_ends(conic: &Curve, range: [f64; 2], inner: &[Point], ends: [Point; 2]) -> Option<Curve> {
    let foot = |point: Point, hint: Option<f64>| conic.point(conic.project(point, hint).ok()?).ok();
    let residual = inner.iter().try_fold(0.0, |most, &point| Some((foot(point, None)? - point).norm().max(most)))?;
    let feet = [foot(ends[0], Some(range[0]))?, foot(ends[1], Some(range[1]))?];
    let (chord, miss) = (ends[1] - ends[0], (feet[0] - ends[0]).norm().max((feet[1] - ends[1]).norm()));
    let is_shallow = inner.iter().all(|point| (point - ends[0]).norm() < chord.norm());
    (is_shallow && (ROUNDING * chord.norm()..=BEYOND * residual).contains(&miss)).then_some(())?;
    let turn = (feet[1] - feet[0]).cross(&chord) / chord.norm_squared();
    let to_origin = Pose::from(-feet[0].coords);
    Some(conic.transformed(&(Pose::new(ends[0].coords, turn) * to_origin)))
}

/// The parameters at which a strand starts and ends on a known edge.
fn on_known(edge: &KnownEdge, points: &[Point], ends: [Point; 2], is_closed: bool) -> [f64; 2] {
    if edge.curve.period().is_none() {
        return ends.map(|end| edge.parameter(end, edge.guess(end)));
    }
    let first = edge.parameter(ends[0], edge.guess(ends[0]));
    let last = points.iter().chain(&ends[1..]).fold(first, |s, &point| edge.parameter(point, s));
    within_period(&edge.curve, [first, last], is_closed)
}

/// A span of a curve that goes round no more than once, and exactly once if it is closed.
fn within_period(curve: &Curve, [from, to]: [f64; 2], is_closed: bool) -> [f64; 2] {
    let turn = curve.period().filter(|period| (to - from).abs() > period * if is_closed { 0.5 } else { 1.0 });
    [from, turn.map_or(to, |period| from + period.copysign(to - from))]
}

fn measured(net: &Net, strand: usize, curve: Curve, span: [f64; 2], ends: [Point; 2]) -> Result<Trace, GeometryError> {
    let (reversed, range) = (span[1] < span[0], [span[0].min(span[1]), span[0].max(span[1])]);
    if range[0] == range[1] {
        return Err(GeometryError::InvalidNear { why: "an edge has no length".into(), near: ends[0] });
    }
    let breaks = curve.breaks_in(range);
    let parts = CHORDS.div_ceil(breaks.len() - 1).max(2);
    let divide = |span: &[f64]| {
        let (from, step) = (span[0], (span[1] - span[0]) / parts as f64);
        (0..parts).map(move |part| from + step * part as f64)
    };
    let marks = Vec::from_iter(breaks.windows(2).flat_map(divide).chain([range[1]]));
    let outline = marks.iter().map(|&s| curve.point(s)).collect::<Result<Vec<_>, _>>()?;
    let mut gaps = Vec::new();
    for (end, s) in ends.into_iter().zip(span) {
        gaps.push(((curve.point(s)? - end).norm(), end));
    }
    // The input's own accuracy speaks for the detail of an edge that is as it was.
    let stride = if net.strands[strand].is_intact { outline.len() / CHORDS } else { 1 };
    for &point in outline.iter().skip(stride / 2).step_by(stride) {
        gaps.push((net.pair(strand).anchors.gap(point)?, point));
    }
    let gap = gaps.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, ends[0]));
    Ok(Trace { curve, range, reversed, gap, outline, marks })
}
