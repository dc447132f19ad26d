//! Finds where the pcurves of a face cross, which makes it invalid to other systems.

use nalgebra::Vector2;
use sweepkit_geometry::{Aabb, Bvh, Point, Surface, Uv};

use super::Step;
use super::clearance::{self, KeyPath};
use super::outline::EdgeKey;

/// A span that leaves its chord by less than this many tolerances counts as that.
const FLAT: f64 = 1e-3;
/// A crossing within this many tolerances of an end is at that end.
pub const AT_END: f64 = 0.1;
/// The most halvings of two spans.
const DEEPEST: u32 = 40;

/// A cubic between two keys, in parameters that are scaled to lengths.
type Span = [EdgeKey; 2];

/// A place at which two paths cross.
pub struct Crossing {
    pub point: Point,
    pub paths: [usize; 2],
    /// For each of the two, the distances to its first and its last key.
    pub to_ends: [[f64; 2]; 2],
}

impl Crossing {
    pub fn to_nearest_end(&self) -> f64 {
        self.to_ends.as_flattened().iter().copied().fold(f64::INFINITY, f64::min)
    }
}

/// A crossing of each two spans of different paths that have any, but not where both end.
pub fn find(paths: &[KeyPath], surface: &Surface, tolerance: f64) -> Step<Vec<Crossing>> {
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
    let cross = |a: usize, b: usize| {
        let paths = Some([spans[a].0, spans[b].0]).filter(|[one, other]| one != other)?;
        let at = |uv: Uv| {
            let point = surface.point(uv.coords.component_div(&scale).into()).ok()?;
            let to_ends = paths.map(|path| ends[path].map(|end| (end - point).norm()));
            let is_joint = to_ends.iter().all(|[first, last]| first.min(*last) <= AT_END * tolerance);
            (!is_joint).then_some(Crossing { point, paths, to_ends })
        };
        crossing([span(a), span(b)], FLAT * tolerance, DEEPEST, &at)
    };
    Ok(Bvh::new(&Vec::from_iter((0..spans.len()).map(bounds))).pairs(cross))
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
fn crossing(spans: [Span; 2], flat: f64, depth: u32, place: &dyn Fn(Uv) -> Option<Crossing>) -> Option<Crossing> {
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
fn crossings_are_found_but_at_the_ends() {
    let path = |from: f64, bend: f64, slope: f64| {
        let key = |s: f64| EdgeKey {
            s,
            uv: Uv::new(s, s * (bend * s + slope)),
            rate: Vector2::new(1.0, 2.0 * bend * s + slope),
        };
        KeyPath { keys: [from, 0.7, 3.0].map(key).into(), reversed: false, is_fixed: false }
    };
    let plane = Surface::Plane { frame: sweepkit_geometry::Pose::identity() };
    let crossings = |from, slope| find(&[path(0.0, 0.0, 0.0), path(from, 0.1, slope)], &plane, 1e-3).unwrap();
    for (from, slope) in [(0.0, -0.02), (0.05, -0.01)] {
        let [Crossing { point, .. }] = crossings(from, slope)[..] else { panic!("not one crossing") };
        assert!((point - Point::new(-10.0 * slope, 0.0, 0.0)).norm() < 1e-3);
    }
    assert!(crossings(0.2, -0.01).is_empty() && crossings(0.0, 0.01).is_empty());
}
