//! Finds where the pcurves of a face cross, which makes it invalid to other systems.

use nalgebra::Vector2;
use sweepkit_brep::VertexId;
use sweepkit_geometry::{Aabb, Bvh, Point, Surface, Uv};

use super::Step;
use super::clearance::{self, KeyPath};
use super::outline::EdgeKey;

/// A span that leaves its chord by less than this many tolerances counts as that.
const FLAT: f64 = 1e-3;
/// The most that readers may have to widen a path, in tolerances.
const WIDEST: f64 = 3.0;
/// The most halvings of two spans.
const DEEPEST: u32 = 40;

/// The places at which a span is held against a line.
const SHARES: [f64; 4] = [0.125, 0.375, 0.625, 0.875];

/// A cubic between two keys, in parameters that are scaled to lengths.
type Span = [EdgeKey; 2];

/// A place at which two of the paths cross, and readers would not allow for it.
///
/// Two that leave one vertex side by side often change places by a hair, and a vertex may poke through another path.
/// For the first, readers widen both until they hold the straight line from the vertex to the crossing.
/// `vertices` has those of each path, in the order of its keys.
pub fn find(paths: &[KeyPath], vertices: &[[VertexId; 2]], surface: &Surface, tolerance: f64) -> Step<Option<Point>> {
    let scale = clearance::scale(paths, surface)?;
    let ends =
        |KeyPath { keys, .. }: &KeyPath| Ok([surface.point(keys[0].uv)?, surface.point(keys[keys.len() - 1].uv)?]);
    let ends = paths.iter().map(ends).collect::<Step<Vec<_>>>()?;
    let scaled = |key: &EdgeKey| EdgeKey {
        s: key.s,
        uv: key.uv.coords.component_mul(&scale).into(),
        rate: key.rate.component_mul(&scale),
    };
    let paths = Vec::from_iter(paths.iter().map(|path| Vec::from_iter(path.keys.iter().map(scaled))));
    let spans =
        Vec::from_iter(paths.iter().enumerate().flat_map(|(path, keys)| (1..keys.len()).map(move |at| (path, at))));
    let span = |index: usize| [1, 0].map(|back| paths[spans[index].0][spans[index].1 - back]);
    let bounds = |index: usize| Aabb::of(hull(span(index)).map(|uv| Point::new(uv.x, uv.y, 0.0)));
    let unscaled = |uv: Uv| surface.point(uv.coords.component_div(&scale).into()).ok();
    let cross = |a: usize, b: usize| {
        let [one, other] = [a, b].map(|index| ends[spans[index].0]);
        (spans[a].0 != spans[b].0).then_some(())?;
        let is_inner = |point: &Point| one.iter().chain(&other).all(|end| (end - point).norm() > tolerance);
        let point = crossing([span(a), span(b)], FLAT * tolerance, DEEPEST, &|uv| unscaled(uv).filter(is_inner))?;
        let is_straight_to = |index: usize, end: usize| {
            let ((path, at), vertex) = (spans[index], ends[spans[index].0][end]);
            let keys = if end == 0 { &paths[path][..=at] } else { &paths[path][at - 1..] };
            let places = keys.windows(2).flat_map(|pair| SHARES.map(|share| pair[0].hermite(&pair[1], share)));
            let way = point - vertex;
            let mut before = places.filter_map(unscaled).filter(|at| (at - vertex).norm() < way.norm());
            before.all(|at| (at - vertex).cross(&way).norm() <= WIDEST * tolerance * way.norm())
        };
        let is_allowed = |[own, far]: [usize; 2]| {
            // The two sides of a neck have vertices of their own, which a reader would join.
            let [v, w] = [vertices[spans[a].0][own], vertices[spans[b].0][far]];
            let is_short_edge = || {
                (one[own] - other[far]).norm() <= tolerance
                    && vertices.iter().any(|&ends| ends == [v, w] || ends == [w, v])
            };
            (v == w || is_short_edge()) && is_straight_to(a, own) && is_straight_to(b, far)
        };
        (![[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().any(is_allowed)).then_some(point)
    };
    Ok(Bvh::new(&Vec::from_iter((0..spans.len()).map(bounds))).pairs(cross).into_iter().next())
}

/// The control points of a span.
fn hull([from, to]: Span) -> [Uv; 4] {
    let third = (to.s - from.s) / 3.0;
    [from.uv, from.uv + from.rate * third, to.uv - to.rate * third, to.uv]
}

/// The least and the greatest distance of some points to the left of a span's chord.
fn band([from, to]: Span, points: [Uv; 4]) -> [f64; 2] {
    let heading = (to.uv - from.uv).try_normalize(0.0).unwrap_or(Vector2::x());
    let widths = nalgebra::Vector4::from(points.map(|point| heading.perp(&(point - from.uv))));
    [widths.min(), widths.max()]
}

/// The first crossing of two spans for which there is a `place`.
fn crossing(spans: [Span; 2], flat: f64, depth: u32, place: &dyn Fn(Uv) -> Option<Point>) -> Option<Point> {
    let hulls = spans.map(hull);
    let [boxed, other] = hulls.map(|hull| Aabb::of(hull.map(|uv| Point::new(uv.x, uv.y, 0.0))));
    let own = [0, 1].map(|at| band(spans[at], hulls[at]));
    let is_beside = |at: usize| {
        let [low, high] = band(spans[at], hulls[1 - at]);
        low > own[at][1] || high < own[at][0]
    };
    (boxed.overlaps(&other) && !is_beside(0) && !is_beside(1)).then_some(())?;
    let bulges = own.map(|[low, high]| high - low);
    if bulges[0].max(bulges[1]) <= flat || depth == 0 {
        let ([a, b], apart) = (spans.map(|[from, to]| to.uv - from.uv), spans[1][0].uv - spans[0][0].uv);
        let shares = [apart.perp(&b), apart.perp(&a)].map(|area| area / a.perp(&b));
        return shares
            .iter()
            .all(|share| (0.0..=1.0).contains(share))
            .then(|| place(spans[0][0].uv + a * shares[0]))?;
    }
    let (wider, mut halved) = (usize::from(bulges[1] > bulges[0]), spans);
    let ([from, to], middle) = (spans[wider], spans[wider][0].between(&spans[wider][1], 0.5));
    [[from, middle], [middle, to]].into_iter().find_map(|half| {
        halved[wider] = half;
        crossing(halved, flat, depth - 1, place)
    })
}

#[test]
fn only_paths_that_run_straight_from_one_vertex_may_cross() {
    let path = |from: f64, bend: f64, slope: f64| {
        let key = |s: f64| EdgeKey {
            s,
            uv: Uv::new(s, s * (bend * s + slope)),
            rate: Vector2::new(1.0, 2.0 * bend * s + slope),
        };
        KeyPath { keys: [from, 0.7, 3.0].map(key).into(), reversed: false, is_fixed: false }
    };
    let plane = Surface::Plane { frame: sweepkit_geometry::Pose::identity() };
    let with_start = |start, from, slope| {
        let vertices = [[0, 1], [start, 2]].map(|ends| ends.map(VertexId));
        find(&[path(0.0, 0.0, 0.0), path(from, 0.1, slope)], &vertices, &plane, 1e-3).unwrap()
    };
    let crossing = |from, slope| with_start(if from == 0.0 { 0 } else { 3 }, from, slope);
    assert!(with_start(3, 0.0, -0.02).is_some());
    // These bulge by 0.001 and 0.025 before they cross.
    assert_eq!(crossing(0.0, -0.02), None);
    assert!((crossing(0.0, -0.1).unwrap() - Point::new(1.0, 0.0, 0.0)).norm() < 1e-3);
    assert!((crossing(0.05, -0.01).unwrap() - Point::new(0.1, 0.0, 0.0)).norm() < 1e-3);
    assert_eq!(crossing(0.2, -0.01), None);
    assert_eq!(crossing(0.0995, -0.01), None);
}
