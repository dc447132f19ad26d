//! A face as the file will hold it.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use nalgebra::{Isometry3, UnitQuaternion};
use rustc_hash::{FxHashMap, FxHashSet};
use sweepkit_brep::Coedge;
use sweepkit_geometry::{Curve, GeometryError, NurbsCurve, Pose, Surface, Vector, encloses, fit_curve, nearest_period};

use super::draft::{Draft, DraftFace};
use super::outline::{Chart, EdgeKey, SurfaceLoop, Track};
use super::{Step, fitted, invalid, offset, pcurves};

/// Two edges make a cusp if they part by fewer radians than this.
const CUSP: f64 = 1e-2;

pub struct WrittenFace {
    /// Explicit, and with its seam where the face has it.
    pub surface: Surface,
    /// The connected parts of the face: for each, its outer loop and then its holes.
    pub regions: Vec<Vec<Vec<Coedge>>>,
    /// Each edge in the parameters, as x and y, if the surface is fitted, or is curved and has a seam, a cusp or a
    /// fitted edge.
    pub pcurves: FxHashMap<Coedge, NurbsCurve>,
}

impl WrittenFace {
    /// The most that a pcurve ends away from the end of its edge.
    pub fn end_gap(&self, draft: &Draft) -> f64 {
        let gap = |(coedge, pcurve): (&Coedge, &NurbsCurve), s: f64| {
            let on_face = self.surface.point(pcurve.eval(s).point.xy()).ok()?;
            Some((draft.edges[coedge.edge.0].curve.point(s).ok()? - on_face).norm())
        };
        self.pcurves.iter().flat_map(|entry| entry.1.bounds().map(|s| gap(entry, s))).flatten().fold(0.0, f64::max)
    }
}

pub fn of(draft: &Draft, face: usize) -> Step<WrittenFace> {
    let face = &draft.faces[face];
    if face.loops.is_empty() {
        return Err(invalid("it has no loop, but its surface is not closed"));
    }
    let chart = Chart::of(draft, face)?;
    let rings = chart.rings(draft, face)?;
    let regions = regions(&rings, draft.tolerance);
    if needs_fit(&chart) {
        let (surface, pcurves) = fitted::fit(draft, &face.surface, &rings)?;
        return Ok(WrittenFace { surface, regions, pcurves });
    }
    let ranges = [0, 1].map(|axis| range(&chart, &rings, axis, face.windows[axis]));
    let surface = exchangeable(&face.surface, ranges, draft.tolerance)?;
    let pcurves = if has_seam(face) || is_horn(&chart, draft.gap()) {
        explicit_pcurves(draft, face, &surface)?
    } else {
        // A reader finds these for itself, but misses any sharp bend between the few points that it projects, and lets
        // the sides of a cusp cross.
        let is_delicate = !draft.is_exact && has_spline(draft, face) || has_cusp(&rings);
        let helps = is_delicate && !matches!(surface, Surface::Plane { .. });
        match helps.then(|| explicit_pcurves(draft, face, &surface)) {
            Some(Err(crossing @ GeometryError::InvalidNear { .. })) => return Err(crossing),
            found => found.and_then(Result::ok).unwrap_or_default(),
        }
    };
    Ok(WrittenFace { surface, regions, pcurves })
}

fn has_seam(face: &DraftFace) -> bool {
    let coedges: FxHashSet<Coedge> = face.loops.iter().flatten().copied().collect();
    coedges.iter().any(|&coedge| coedges.contains(&coedge.opposite()))
}

/// Whether both poles are one point. Nothing but its pcurve then tells which of them an edge ends in.
fn is_horn(chart: &Chart, gap: f64) -> bool {
    matches!(chart.poles, [Some(low), Some(high)] if (low.point - high.point).norm() <= 2.0 * gap)
}

/// Whether a loop leaves a vertex the way that it came.
fn has_cusp(rings: &[SurfaceLoop]) -> bool {
    let heading = |track: &Track, key: &EdgeKey| key.rate.normalize() * if track.coedge.reversed { -1.0 } else { 1.0 };
    let turns_back =
        |(from, to): (&Track, &Track)| (heading(from, from.last()) + heading(to, &to.keys[0])).norm() < CUSP;
    rings.iter().any(|ring| ring.tracks.iter().zip(ring.tracks.iter().cycle().skip(1)).any(turns_back))
}

fn has_spline(draft: &Draft, face: &DraftFace) -> bool {
    face.loops.iter().flatten().any(|coedge| matches!(draft.edges[coedge.edge.0].curve, Curve::Nurbs(_)))
}

/// The edges of `face` on the exchangeable form of its surface.
fn explicit_pcurves(draft: &Draft, face: &DraftFace, surface: &Surface) -> Step<FxHashMap<Coedge, NurbsCurve>> {
    let windows = [if has_axis(surface) { Some(0.0) } else { face.windows[0] }, face.windows[1]];
    let face = DraftFace { surface: surface.clone(), loops: face.loops.clone(), windows, ..*face };
    let chart = Chart::of(draft, &face)?;
    let mut pcurves = pcurves::on(draft, surface, &chart.rings(draft, &face)?, |uv| uv, false)?;
    for &coedge in face.loops.iter().flatten() {
        if pcurves.contains_key(&coedge.opposite()) {
            pcurves.entry(coedge).and_modify(|seam| *seam = straightened(seam, &chart, windows));
        }
    }
    Ok(pcurves)
}

/// A side of a seam, exactly on the wall of its window. Open CASCADE tells the sides apart by their exact direction.
fn straightened(seam: &NurbsCurve, chart: &Chart, windows: [Option<f64>; 2]) -> NurbsCurve {
    let [from, to] = seam.bounds().map(|s| seam.eval(s).point);
    let axis = (to - from).xy().iamin();
    let (Some(start), Some(period)) = (windows[axis], chart.periods[axis]) else { return seam.clone() };
    seam.mapped(|mut p| {
        p[axis] = nearest_period(start, from[axis], period);
        p
    })
}

/// Whether u is an angle about an axis. The exchangeable form of such a surface is turned to start at the seam.
fn has_axis(surface: &Surface) -> bool {
    match surface {
        Surface::Plane { .. } => false,
        _ => surface.is_analytic() || matches!(surface, Surface::Revolution { .. }),
    }
}

/// The surface of an `ADVANCED_FACE` must be elementary, swept or a B-spline, so an offset is fitted too. One that is
/// closed or has a pole must keep its parameters, and is left to [`offset`].
fn needs_fit(chart: &Chart) -> bool {
    match chart.surface {
        Surface::Offset { .. } => chart.poles.iter().all(Option::is_none) && chart.periods == [None; 2],
        _ => matches!(chart.surface, Surface::Procedural(_)),
    }
}

/// A range of a parameter that holds the face with room to spare: its window if it is closed, and never past a pole.
fn range(chart: &Chart, rings: &[SurfaceLoop], axis: usize, window: Option<f64>) -> [f64; 2] {
    let extents = rings.iter().map(|ring| ring.extent(axis));
    let [low, high] = extents.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], [a, b]| [low.min(a), high.max(b)]);
    if let (Some(start), Some(period)) = (window, chart.periods[axis]) {
        return [start, start + period];
    }
    let [mut least, mut most] = chart.surface.bounds()[axis];
    if axis == chart.meridian {
        [least, most] =
            [chart.poles[0].map_or(least, |pole| pole.level), chart.poles[1].map_or(most, |pole| pole.level)];
    }
    let margin = 0.1 * (high - low);
    [low - margin.min((low - least) / 2.0), high + margin.min((most - high) / 2.0)]
}

/// The part of `surface` over `ranges` in a form that every system reads, with the same normal.
fn exchangeable(surface: &Surface, ranges: [[f64; 2]; 2], tolerance: f64) -> Step<Surface> {
    let turned = |frame: &Pose| frame * Pose::rotation(Vector::z() * ranges[0][0]);
    Ok(match *surface {
        Surface::Cylinder { ref frame, radius } => Surface::Cylinder { frame: turned(frame), radius },
        Surface::Sphere { ref frame, radius } => Surface::Sphere { frame: turned(frame), radius },
        Surface::Cone { ref frame, radius, half_angle } => {
            let height = (ranges[1][0] + ranges[1][1]) / 2.0;
            let widening = if half_angle < 0.0 { Vector::x() * 2.0 * FRAC_PI_2 } else { Vector::zeros() };
            let frame = turned(frame) * Pose::new(Vector::z() * height, widening);
            Surface::Cone { frame, radius: radius + height * half_angle.tan(), half_angle: half_angle.abs() }
        }
        Surface::Torus { ref frame, major, minor } if major > minor * (1.0 + 1e-12) => {
            Surface::Torus { frame: turned(frame), major, minor }
        }
        // Readers differ on which part of a torus that meets its axis is meant.
        Surface::Torus { ref frame, major, minor } => {
            let tube = Curve::Circle { frame: Pose::new(Vector::x() * major, Vector::x() * FRAC_PI_2), radius: minor };
            let profile = Curve::Nurbs(Arc::new(tube.to_nurbs(ranges[1])?));
            Surface::Revolution { profile, origin: Default::default(), axis: Vector::z() }.transformed(&turned(frame))
        }
        Surface::Revolution { ref profile, origin, axis } => {
            let turn = UnitQuaternion::from_scaled_axis(axis.normalize() * ranges[0][0]);
            let profile = bounded(profile, ranges[1], tolerance)?;
            Surface::Revolution {
                profile: profile.transformed(&Isometry3::rotation_wrt_point(turn, origin)),
                origin,
                axis,
            }
        }
        Surface::Extrusion { ref profile, direction } => {
            let is_spline = matches!(profile, Curve::Nurbs(_) | Curve::Procedural(_));
            let profile = if is_spline { bounded(profile, ranges[0], tolerance)? } else { profile.clone() };
            Surface::Extrusion { profile, direction: direction.normalize() }
        }
        Surface::Nurbs(ref spline) => {
            let whole =
                [0, 1].map(|axis| if spline.periods()[axis].is_some() { ranges[axis] } else { spline.bounds()[axis] });
            Surface::Nurbs(Arc::new(spline.restricted(whole)?))
        }
        Surface::Offset { .. } => offset::fit(surface, ranges, tolerance)?,
        _ => surface.clone(),
    })
}

fn bounded(profile: &Curve, range: [f64; 2], tolerance: f64) -> Step<Curve> {
    let is_procedural = matches!(profile, Curve::Procedural(_));
    let spline = if is_procedural { fit_curve(profile, range, tolerance / 10.0)? } else { profile.to_nurbs(range)? };
    Ok(Curve::Nurbs(Arc::new(spline)))
}

/// Sorts loops into outer ones, which run anticlockwise, and the holes that each holds.
fn regions(rings: &[SurfaceLoop], tolerance: f64) -> Vec<Vec<Vec<Coedge>>> {
    let mut sized: Vec<(f64, &SurfaceLoop)> =
        rings.iter().map(|ring| (ring.area(0, ring.extent(0)[0]), ring)).collect();
    sized.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (outers, holes) = sized.split_at(sized.partition_point(|ring| ring.0 > 0.0).max(1));

    let mut regions: Vec<_> = outers.iter().map(|outer| vec![coedges(outer.1)]).collect();
    let polygons: Vec<_> = outers[1..].iter().map(|outer| outer.1.polygon(tolerance)).collect();
    for (_, hole) in holes {
        let keys = &hole.tracks[0].keys;
        let smallest = polygons.iter().rposition(|polygon| encloses(polygon, keys[keys.len() / 3].uv));
        regions[smallest.map_or(0, |index| index + 1)].push(coedges(hole));
    }
    regions
}

/// The coedges of a ring. Open CASCADE may swap the sides of a seam unless it meets the reversed use first.
fn coedges(ring: &SurfaceLoop) -> Vec<Coedge> {
    let mut coedges: Vec<Coedge> = ring.tracks.iter().map(|track| track.coedge).collect();
    let start = coedges.iter().position(|&coedge| coedge.reversed && coedges.contains(&coedge.opposite()));
    coedges.rotate_left(start.unwrap_or(0));
    coedges
}

#[test]
fn the_pcurves_of_an_exact_solid_keep_within_its_gaps() {
    use sweepkit_brep::shapes::{Corner, revolve};

    // The fillet sweeps a torus that crosses its axis, whose profile is written as a rational spline.
    let profile = [([0.0, 0.0], 0.0), ([3.0, 0.0], 0.0), ([3.0, 9.0], 2.0), ([0.0, 9.0], 0.0)];
    let mut draft = Draft::of(&revolve(&profile.map(|(at, fillet)| Corner { at, fillet })).unwrap(), 1e-3).unwrap();
    let face = draft.faces.iter().position(|face| matches!(face.surface, Surface::Torus { .. })).unwrap();
    super::seams::cut_open(&mut draft, face).unwrap();
    let written = of(&draft, face).unwrap();
    assert_eq!(written.pcurves.len(), 4);
    for (coedge, pcurve) in &written.pcurves {
        let edge = &draft.edges[coedge.edge.0];
        for s in (0..=200).map(|step| edge.parameter(f64::from(step) / 200.0)) {
            let on_face = written.surface.point(pcurve.eval(s).point.xy()).unwrap();
            assert!((on_face - edge.curve.point(s).unwrap()).norm() < draft.gap());
        }
    }
}
