//! A slice as a convex polyhedron.

use std::f64::consts::PI;

use rustc_hash::FxHashMap;
use sweepkit_geometry::{Point, Vector};

use crate::meridian::Level;
use crate::slice::Slice;

/// The number of sizes that hairs have.
pub(crate) const LAYERS: usize = 8;

/// By how many hairs the middle of a level end stands out from its rim. Its narrow faces must slope more than the
/// grid's scatter tilts them.
const DOME: f64 = 8.0;
/// A level end whose rim has more points than this gets rings within, or its long, narrow faces would cross too many.
const FINE: u32 = 64;
/// Each such ring has this many times fewer points than the one round it.
const COARSER: u32 = 6;

/// A side that leaves a point of a bit.
pub(crate) struct Spoke {
    pub to: u32,
    /// The faces on its left and on its right.
    pub faces: [u32; 2],
}

/// A polyhedron whose points lie on a slice.
pub(crate) struct Bit {
    pub points: Vec<Point>,
    /// How far each point is moved while crossings are found: a hair outwards, so that the bit takes what it
    /// touches. That also makes level ends slight domes and walls slight tapers, which slide along no usual move.
    hairs: Vec<Vector>,
    /// The first point of each ring, and how many it has.
    rings: Vec<[u32; 2]>,
    pub triangles: Vec<[u32; 3]>,
    pub spokes: Vec<Vec<Spoke>>,
}

impl Bit {
    /// Its rings leave the slice by at most `sag`, and are no further than `spacing` apart.
    pub fn new(slice: &Slice, sag: f64, spacing: f64, hair: f64) -> Self {
        let rings = rings(slice, sag, spacing);
        let (mut points, mut hairs, mut triangles, mut firsts) = (vec![], vec![], vec![], Vec::<[u32; 2]>::new());
        let ([low, high], radius) = (slice.heights(), slice.radius());
        for Ring { at, count, dome } in rings {
            let (own, rise) = ([points.len() as u32, count], (at.y - low) / (high - low));
            let (wider, longer) = (at.x / radius * (1.0 + rise), (1.0 + DOME * dome) * (2.0 * rise - 1.0));
            for (sin, cos) in (0..count).map(|step| (2.0 * PI * f64::from(step) / f64::from(count)).sin_cos()) {
                points.push(Point::new(at.x * cos, at.x * sin, at.y));
                hairs.push(Vector::new(wider * cos, wider * sin, longer) * hair);
            }
            triangles.extend(firsts.last().into_iter().flat_map(|&below| band(below, own)));
            firsts.push(own);
        }
        let sides =
            || triangles.iter().zip(0..).flat_map(|(&[a, b, c], at)| [([a, b], at), ([b, c], at), ([c, a], at)]);
        let left: FxHashMap<[u32; 2], u32> = sides().collect();
        let mut spokes = Vec::from_iter(points.iter().map(|_| Vec::new()));
        sides().for_each(|([from, to], at)| spokes[from as usize].push(Spoke { to, faces: [at, left[&[to, from]]] }));
        Self { points, hairs, rings: firsts, triangles, spokes }
    }

    /// Where a point is while crossings are found.
    #[inline]
    pub fn grown(&self, point: u32, layer: usize) -> Point {
        self.points[point as usize] + self.hairs[point as usize] * (1.0 + 0.5 * layer as f64 / LAYERS as f64)
    }

    /// A slice that lies `depth` under the faces, as they are grown in a layer.
    pub fn core(&self, layer: usize, depth: f64) -> Option<Slice> {
        let inner = |&[first, count]: &[u32; 2]| {
            let point = self.grown(first, layer);
            Level::new(point.x * (PI / f64::from(count)).cos().max(0.0), point.z)
        };
        Slice::new(self.rings.iter().map(inner).collect())?.eroded(depth, depth)
    }
}

#[derive(Clone, Copy)]
struct Ring {
    at: Level,
    /// The number of its points.
    count: u32,
    /// How far its hairs stand out along the axis: 0 at the widest ring, and 1 at a pole.
    dome: f64,
}

/// The rings between a pole and the next ring, from that inwards.
fn coarser(rim: Ring, pole: Ring) -> Vec<Ring> {
    let within = |ring: &Ring| {
        let count = (ring.count / COARSER).next_multiple_of(4);
        let radius = ring.at.x * (1.0 - 2.0 * (PI / f64::from(count)).powi(2));
        (ring.count > FINE && rim.at.y == pole.at.y).then_some(Ring { at: Level::new(radius, rim.at.y), count, ..rim })
    };
    let mut rings = Vec::from_iter(std::iter::successors(within(&rim), within));
    let step = (pole.dome - rim.dome) / (rings.len() + 1) as f64;
    rings.iter_mut().zip(1..).for_each(|(ring, rank)| ring.dome += step * f64::from(rank));
    rings
}

/// The rings from pole to pole.
fn rings(slice: &Slice, sag: f64, spacing: f64) -> Vec<Ring> {
    let poles = slice.heights().map(|height| Level::new(0.0, height));
    let mut corners = [&[poles[0]], slice.corners(), &[poles[1]]].concat();
    corners.dedup();
    let mut levels = vec![corners[0]];
    for pair in corners.windows(2) {
        let count = ((pair[1] - pair[0]).norm() / spacing).ceil().max(1.0);
        levels.extend((1..count as usize).map(|step| pair[0] + (pair[1] - pair[0]) * (step as f64 / count)));
        levels.push(pair[1]);
    }
    let count = |index: usize| {
        let (at, around) = (levels[index], &levels[index.saturating_sub(1)..levels.len().min(index + 2)]);
        // Only that part of a chord's sag counts which lies along the normal.
        let lean = around.windows(2).map(|pair| (pair[1] - pair[0]).normalize().y).fold(0.0, f64::max);
        let needed = (PI * (at.x * lean / (2.0 * sag)).sqrt()).max(2.0 * PI * at.x / spacing);
        // Walls along the axes and their diagonals then come out exact.
        let unit = if lean == 1.0 { 8.0 } else { 4.0 };
        if at.x == 0.0 { 1 } else { (unit * (needed / unit).ceil()).max(8.0) as u32 }
    };
    let ring =
        |index: usize| Ring { at: levels[index], count: count(index), dome: 1.0 - levels[index].x / slice.radius() };
    let (mut rings, last) = (Vec::from_iter((0..levels.len()).map(ring)), levels.len() - 1);
    rings.splice(last..last, coarser(rings[last - 1], rings[last]));
    rings.splice(1..1, coarser(rings[1], rings[0]).into_iter().rev());
    rings
}

/// The convex band between two rings, each given by its first point and its number of points.
fn band([low, below]: [u32; 2], [high, above]: [u32; 2]) -> impl Iterator<Item = [u32; 3]> {
    let sides = |count: u32| if count == 1 { 0 } else { count };
    let (mut under, mut over) = (0, 0);
    std::iter::from_fn(move || {
        let (lower, upper) = (low + under % below, high + over % above);
        let is_lower_next = u64::from(2 * under + 1) * u64::from(above) <= u64::from(2 * over + 1) * u64::from(below);
        if under < sides(below) && (over == sides(above) || is_lower_next) {
            under += 1;
            Some([lower, low + under % below, upper])
        } else {
            over += 1;
            (over <= sides(above)).then(|| [lower, high + over % above, upper])
        }
    })
}
