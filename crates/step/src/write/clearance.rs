//! Keeps the pcurves of a face clear of each other.
//!
//! Where two edges touch, a corner touches an edge, or a face or a slit narrows to nothing, the least error makes their
//! pcurves cross. A reader then finds the face invalid, or cuts it up. There each is moved aside, by a part of the
//! tolerance.

use std::collections::BTreeMap;

use nalgebra::Vector2;
use sweepkit_geometry::{Aabb, Bvh, Point, Surface, Uv};

use super::Step;
use super::outline::EdgeKey;

/// The width that is kept open, and the distance within which two curves show on which side of each other they belong,
/// in tolerances.
const WIDTH: f64 = 0.3;
const NEARBY: f64 = 100.0;
/// The slope at which the width falls to zero towards a vertex.
const TAPER: f64 = 3e-3;
/// A width that is below this many tolerances is not kept open.
const FINEST: f64 = 1e-3;
/// The most times that paths are moved. Each moves half the way, and only where it has samples.
const MOST_ROUNDS: usize = 3;
/// Readers cannot tell two curves apart that keep the least width while they bow by this many times that.
const BOW: f64 = 50.0;
/// The most samples of one span.
const MOST_SAMPLES: f64 = 64.0;

/// The keys of one pcurve by rising parameter.
pub struct KeyPath {
    pub keys: Vec<EdgeKey>,
    /// Whether the loop runs against the parameter.
    pub reversed: bool,
    /// Whether it must stay exactly where it is, as a seam must.
    pub is_fixed: bool,
}

impl KeyPath {
    /// The keys at which it is held against its edge.
    pub fn probes(&self) -> impl Iterator<Item = EdgeKey> {
        self.keys.windows(2).flat_map(|pair| [0.0, 0.25, 0.5, 0.75].map(|share| pair[0].between(&pair[1], share)))
    }
}

/// A point of a span with another path running the other way beside it.
struct Narrow {
    span: usize,
    share: f64,
    place: Uv,
    /// The unit vector to the left of its loop, and how far that way the other path is.
    left: Vector2<f64>,
    width: f64,
    /// How far the other should be.
    wanted: f64,
}

/// The stretch of a path between two keys, in parameters that are scaled to lengths.
struct Span {
    path: usize,
    index: usize,
    /// Its keys, and points at even steps of its parameter. Both are in the direction of the loop.
    ends: [EdgeKey; 2],
    points: Vec<Uv>,
}

/// The spans of all paths, and the hierarchy of their bounds.
type SpanTree = (Vec<Span>, Bvh);

/// About the length of a unit of each parameter by some paths.
pub fn scale(paths: &[KeyPath], surface: &Surface) -> Step<Vector2<f64>> {
    let keys = &paths[0].keys;
    let at = surface.eval(keys[0].hermite(&keys[1], 0.5).lerp(&keys[keys.len() / 2].uv, 0.5))?;
    Ok(Vector2::new(at.du.norm(), at.dv.norm()))
}

/// The middle of a stretch on which two paths lie on each other for too long to be parted.
pub fn band(paths: &[KeyPath], surface: &Surface, tolerance: f64) -> Step<Option<Point>> {
    let scale = scale(paths, surface)?;
    let is_closed = |narrow: &Narrow| narrow.width.abs() < WIDTH * tolerance;
    let is_long = |run: &&[Narrow]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let way: f64 = run.windows(2).map(|pair| (pair[1].place - pair[0].place).norm()).sum();
        is_closed(first) && way * first.left.angle(&last.left) / 8.0 > BOW * WIDTH * tolerance
    };
    let narrows = narrows(paths, &spans(paths, scale, tolerance), scale, tolerance);
    let goes_on = |a: &Narrow, b: &Narrow| is_closed(a) == is_closed(b) && b.span <= a.span + 1;
    let mut runs = narrows.iter().filter(|(pair, _)| !pair.iter().all(|&path| paths[path].is_fixed));
    let found = runs.find_map(|(_, narrows)| narrows.chunk_by(goes_on).find(is_long));
    found.map(|run| surface.point(run[run.len() / 2].place.coords.component_div(&scale).into())).transpose()
}

pub fn part(paths: &mut [KeyPath], surface: &Surface, tolerance: f64) -> Step<()> {
    let scale = scale(paths, surface)?;
    let mut layout = spans(paths, scale, tolerance);
    for _ in 0..MOST_ROUNDS {
        if !open(paths, narrows(paths, &layout, scale, tolerance), (surface, scale), tolerance)? {
            break;
        }
        layout = spans(paths, scale, tolerance);
    }
    for (path, span, key) in corner_moves(paths, &layout, scale, tolerance).into_iter().rev() {
        let keys = &mut paths[path].keys;
        let foot = keys[span].hermite(&keys[span + 1], (key.s - keys[span].s) / (keys[span + 1].s - keys[span].s));
        if keys[span].s < key.s
            && key.s < keys[span + 1].s
            && (surface.point(key.uv)? - surface.point(foot)?).norm() < tolerance
        {
            keys.insert(span + 1, key);
        }
    }
    Ok(())
}

/// Moves paths aside where their `narrows` are closed, and returns whether any were.
fn open(
    paths: &mut [KeyPath],
    narrows: BTreeMap<[usize; 2], Vec<Narrow>>,
    (surface, scale): (&Surface, Vector2<f64>),
    tolerance: f64,
) -> Step<bool> {
    let mut moves = vec![BTreeMap::new(); paths.len()];
    for ([own, _], narrows) in narrows {
        let side = narrows.iter().map(|narrow| narrow.width).sum::<f64>().signum();
        let is_closed =
            |narrow: &Narrow| side * narrow.width < 0.1 * narrow.wanted && narrow.wanted > FINEST * tolerance;
        if paths[own].is_fixed || !narrows.iter().any(is_closed) {
            continue;
        }
        for Narrow { span, share, left, width, wanted, .. } in narrows {
            let key = paths[own].keys[span].between(&paths[own].keys[span + 1], share);
            let shift = (left * (-0.5 * side * (wanted - side * width).max(0.0))).component_div(&scale);
            let is_slight = (surface.point(key.uv + shift)? - surface.point(key.uv)?).norm() < tolerance;
            if is_slight && side * width < 10.0 * wanted {
                moves[own].insert((span, share.to_bits()), EdgeKey { uv: key.uv + shift, ..key });
            }
        }
    }
    let has_moved = moves.iter().any(|moves| !moves.is_empty());
    for (path, moves) in paths.iter_mut().zip(moves) {
        for ((span, share), key) in moves.into_iter().rev() {
            match share {
                0 if span == 0 => {}
                0 => path.keys[span] = key,
                _ => path.keys.insert(span + 1, key),
            }
        }
    }
    Ok(has_moved)
}

/// The keys that lead a path round the corners of other paths which touch it or poke through it, each with its path and
/// its span, in order.
fn corner_moves(
    paths: &[KeyPath],
    (spans, tree): &SpanTree,
    scale: Vector2<f64>,
    tolerance: f64,
) -> Vec<(usize, usize, EdgeKey)> {
    let scaled = |uv: Uv| Uv::from(uv.coords.component_mul(&scale));
    let mut moves = Vec::new();
    for (own, KeyPath { keys, reversed, .. }) in paths.iter().enumerate() {
        // Each corner is the end of one path, whose way there shows on which side it belongs.
        let mut back = keys.iter().map(|key| scaled(key.uv));
        let mut back = std::iter::from_fn(|| if *reversed { back.next() } else { back.next_back() });
        let Some(corner) = back.next() else { continue };
        let Some(before) = back.find(|point| (point - corner).norm() > 10.0 * tolerance) else { continue };
        tree.overlapping(&Aabb::of([Point::new(corner.x, corner.y, 0.0)]).grown(2.0 * tolerance), |other| {
            let (Span { path, index, .. }, KeyPath { keys, is_fixed, .. }) = (&spans[other], &paths[spans[other].path]);
            let is_far = |key: &EdgeKey| (scaled(key.uv) - corner).norm() > NEARBY * tolerance;
            if *path == own || *is_fixed || !is_far(&keys[0]) || !is_far(&keys[keys.len() - 1]) {
                return;
            }
            let (from, to) = (&keys[*index], &keys[index + 1]);
            let nearer = |share: f64, _| {
                let key = from.between(to, share);
                let rate = key.rate.component_mul(&scale) * (to.s - from.s);
                (share + (corner - scaled(key.uv)).dot(&rate) / rate.norm_squared()).clamp(0.0, 1.0)
            };
            let key = from.between(to, (0..6).fold(0.5, nearer));
            let Some(heading) = key.rate.component_mul(&scale).try_normalize(0.0) else { return };
            let [width, away] = [corner, before].map(|point| heading.perp(&(point - scaled(key.uv))));
            let lack = WIDTH * tolerance - width * away.signum();
            let is_abreast = (corner - scaled(key.uv)).dot(&heading).abs() < 0.1 * tolerance;
            if is_abreast && away.abs() > 2.0 * tolerance && (0.9 * WIDTH * tolerance..2.0 * tolerance).contains(&lack)
            {
                let shift = Vector2::new(heading.y, -heading.x) * (lack * away.signum());
                moves.push((*path, *index, EdgeKey { uv: key.uv + shift.component_div(&scale), ..key }));
            }
        });
    }
    moves.sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.s.total_cmp(&b.2.s)));
    moves
}

fn spans(paths: &[KeyPath], scale: Vector2<f64>, tolerance: f64) -> SpanTree {
    let mut spans = Vec::new();
    for (path, KeyPath { keys, reversed, .. }) in paths.iter().enumerate() {
        for (index, pair) in keys.windows(2).enumerate() {
            let ends = [*reversed, !reversed].map(|is_last| pair[usize::from(is_last)].scaled(scale));
            let at = |share: f64| ends[0].hermite(&ends[1], share);
            let sag = (at(0.5) - at(0.0).lerp(&at(1.0), 0.5)).norm();
            let count = (8.0 * sag / (WIDTH * tolerance)).sqrt().ceil().clamp(2.0, MOST_SAMPLES) as u32;
            let points = (0..=count).map(|step| at(f64::from(step) / f64::from(count))).collect();
            spans.push(Span { path, index, ends, points });
        }
    }
    let tree = Bvh::new(&Vec::from_iter(spans.iter().map(Span::bounds)));
    (spans, tree)
}

/// For each path and another, where they run past each other nearby.
fn narrows(
    paths: &[KeyPath],
    (spans, tree): &SpanTree,
    scale: Vector2<f64>,
    tolerance: f64,
) -> BTreeMap<[usize; 2], Vec<Narrow>> {
    let scaled = |uv: Uv| Uv::from(uv.coords.component_mul(&scale));
    let mut narrows = BTreeMap::<_, Vec<_>>::new();
    for span in spans {
        let (KeyPath { keys, reversed, .. }, count) = (&paths[span.path], span.points.len() - 1);
        let mut others = Vec::new();
        let is_other = |other: &&Span| other.path != span.path && other.chord().dot(&span.chord()) < 0.0;
        tree.overlapping(&span.bounds().grown(NEARBY * tolerance), |other| {
            others.extend(Some(&spans[other]).filter(is_other))
        });
        for step in (0..count).filter(|_| !others.is_empty()) {
            let share = step as f64 / count as f64;
            let key = keys[span.index].between(&keys[span.index + 1], share);
            let Some(heading) = key.rate.component_mul(&scale).try_normalize(0.0) else { continue };
            let (here, heading) = (scaled(key.uv), if *reversed { -heading } else { heading });
            let widths = others.iter().filter_map(|other| Some((other.abreast(here, heading)?, other.path)));
            let nearest = widths.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
            if let Some((width, other)) = nearest.filter(|nearest| nearest.0.abs() < NEARBY * tolerance) {
                let from_end = |path: usize| {
                    let keys = &paths[path].keys;
                    (scaled(keys[0].uv) - here).norm().min((scaled(keys[keys.len() - 1].uv) - here).norm())
                };
                let wanted = (WIDTH * tolerance).min(TAPER * from_end(span.path).max(from_end(other)));
                let left = Vector2::new(-heading.y, heading.x);
                let narrow = Narrow { span: span.index, share, place: here, left, width, wanted };
                narrows.entry([span.path, other]).or_default().push(narrow);
            }
        }
    }
    narrows
}

impl Span {
    fn bounds(&self) -> Aabb {
        Aabb::of(self.points.iter().map(|uv| Point::new(uv.x, uv.y, 0.0)))
    }

    fn chord(&self) -> Vector2<f64> {
        self.points[self.points.len() - 1] - self.points[0]
    }

    /// How far to the left of a point and its heading the span passes, if it does so going the other way.
    fn abreast(&self, point: Uv, heading: Vector2<f64>) -> Option<f64> {
        let share = self.points.windows(2).enumerate().find_map(|(step, side)| {
            let [ahead, behind] = [0, 1].map(|end| (side[end] - point).dot(&heading));
            let passes = ahead >= 0.0 && behind < 0.0 && ahead - behind > 0.7 * (side[1] - side[0]).norm();
            passes.then(|| (step as f64 + ahead / (ahead - behind)) / (self.points.len() - 1) as f64)
        })?;
        // Beside a vertex the width is far less than the sag between the points.
        let key = self.ends[0].between(&self.ends[1], share);
        let slide = (point - key.uv).dot(&heading) / key.rate.dot(&heading) / (self.ends[1].s - self.ends[0].s);
        Some(heading.perp(&(self.ends[0].hermite(&self.ends[1], (share + slide).clamp(0.0, 1.0)) - point)))
    }
}

#[test]
fn the_sides_of_a_neck_or_a_slit_that_cross_by_a_hair_are_parted() {
    for reversed in [false, true] {
        let parabola = |side: f64| {
            let key = |s: f64| EdgeKey {
                s,
                uv: Uv::new(s, side * (0.1 * s * s - 2e-5)),
                rate: Vector2::new(1.0, side * 0.2 * s),
            };
            KeyPath {
                keys: [-3.0, -1.1, 0.7, 3.0].map(key).into(),
                reversed: reversed == (side < 0.0),
                is_fixed: false,
            }
        };
        let mut paths = [parabola(-1.0), parabola(1.0)];
        part(&mut paths, &Surface::Plane { frame: sweepkit_geometry::Pose::identity() }, 1e-3).unwrap();
        for (path, side) in paths.iter().zip([-1.0, 1.0]) {
            for (pair, step) in path.keys.windows(2).flat_map(|pair| (0..50).map(move |step| (pair, step))) {
                let uv = pair[0].hermite(&pair[1], f64::from(step) / 50.0);
                assert!(side * uv.y > 5e-5 && (side * uv.y - 0.1 * uv.x * uv.x).abs() < 2e-4, "{uv}");
            }
        }
    }
}

#[test]
fn an_edge_gives_way_to_a_corner_that_pokes_through_it_by_a_hair() {
    for side in [-1.0, 1.0] {
        let line = |from: Uv, to: Uv| {
            let key = |s: f64| EdgeKey { s, uv: from.lerp(&to, s), rate: to - from };
            KeyPath { keys: [0.0, 0.5, 1.0].map(key).into(), reversed: false, is_fixed: false }
        };
        let corners =
            [[-4.0, 0.0], [5.0, 0.0], [3.0, 6.0], [1.0, -2e-4], [-2.0, 6.0]].map(|[x, y]| Uv::new(x, side * y));
        let mut paths = [0, 1, 2, 3, 4].map(|index| line(corners[index], corners[(index + 1) % 5]));
        part(&mut paths, &Surface::Plane { frame: sweepkit_geometry::Pose::identity() }, 1e-3).unwrap();
        let under = paths[0].keys.iter().find(|key| (key.uv.x - 1.0).abs() < 1e-6).unwrap();
        assert!((side * under.uv.y + 5e-4).abs() < 1e-9, "{}", under.uv);
        assert!(paths[1..].iter().all(|path| path.keys.len() == 3));
    }
}

#[test]
fn the_sides_of_a_tip_that_lie_on_each_other_by_their_vertex_are_parted() {
    let side = |steps: &[f64], height: fn(f64) -> f64, reversed| {
        let key = |&s: &f64| EdgeKey { s, uv: Uv::new(s, s * s + height(s)), rate: Vector2::new(1.0, 2.0 * s) };
        KeyPath { keys: steps.iter().map(key).collect(), reversed, is_fixed: false }
    };
    let stepped = |s: f64| if s < 0.007 { -1e-5 * s } else { 0.01 * s };
    let mut paths =
        [side(&[0.0, 0.3, 0.6], |_| 0.0, false), side(&[0.0, 0.002, 0.004, 0.006, 0.01, 0.6], stepped, true)];
    part(&mut paths, &Surface::Plane { frame: sweepkit_geometry::Pose::identity() }, 1e-3).unwrap();
    for key in &paths[1].keys[1..] {
        assert!(key.uv.y - key.uv.x.powi(2) > TAPER / 4.0 * key.uv.x, "{}", key.uv);
    }
}

#[test]
fn sides_that_lie_on_each_other_round_a_long_bend_are_a_band() {
    let arc = |radius: f64, angle: f64, reversed| {
        let key = |s: f64| {
            let (sin, cos) = s.sin_cos();
            EdgeKey { s, uv: Uv::new(cos, sin) * radius, rate: Vector2::new(-sin, cos) * radius }
        };
        KeyPath { keys: (-8..=8).map(|step| key(angle * f64::from(step) / 16.0)).collect(), reversed, is_fixed: false }
    };
    let plane = Surface::Plane { frame: sweepkit_geometry::Pose::identity() };
    let found = |width, angle| band(&[arc(6.0 + width, angle, false), arc(6.0, angle, true)], &plane, 1e-3).unwrap();
    assert!((found(1e-5, 0.4).unwrap() - Point::new(6.0, 0.0, 0.0)).norm() < 0.2);
    assert_eq!([found(1e-3, 0.4), found(1e-5, 0.05)], [None; 2]);
}
