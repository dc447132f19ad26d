//! Convex parts of a cutter, each between two heights.

use nalgebra::Vector2;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::meridian::{Flank, Level, Meridian, level};

/// How often the search for the place where a line is deepest in a slice halves its span, at most.
const HALVINGS: usize = 24;

/// The number of steps by which the corner below a height is looked up.
const RUNGS: usize = 256;

/// A convex solid of revolution with a meridian of lines. Its corners rise, and level ends are implied.
#[derive(Clone, Debug)]
pub(crate) struct Slice {
    corners: Vec<Level>,
    widest: Level,
    /// For each corner but the last, how fast the radius grows with the height above it.
    slopes: Vec<f64>,
    /// For even steps of height, the last corner that is no higher than where the step starts; and steps in a unit.
    ladder: ([u16; RUNGS], f64),
}

impl Slice {
    pub fn new(corners: Vec<Level>) -> Option<Self> {
        let widest = *corners.iter().max_by(|a, b| a.x.total_cmp(&b.x))?;
        (corners.len() > 1 && widest.x > 0.0).then_some(())?;
        let slopes = Vec::from_iter(corners.windows(2).map(|pair| (pair[1].x - pair[0].x) / (pair[1].y - pair[0].y)));
        // The corners are dense where the tool is curved, which is mostly below its widest place.
        let scale = RUNGS as f64 / (2.0 * widest.x).min(corners[slopes.len()].y - corners[0].y);
        let below =
            |rung: usize| corners[1..slopes.len()].partition_point(|at| (at.y - corners[0].y) * scale < rung as f64);
        let ladder = (std::array::from_fn(|rung| below(rung).min(usize::from(u16::MAX)) as u16), scale);
        Some(Self { corners, widest, slopes, ladder })
    }

    /// Slices that make up a cutter within `sag`.
    pub fn all(meridian: &Meridian, sag: f64) -> Vec<Self> {
        let of_row = |row: Vec<Flank>| {
            let corners = Vec::from_iter([row[0].from].into_iter().chain(row.iter().flat_map(|at| at.chords(sag))));
            if row[0].is_hollow() { corners.windows(2).map(<[_]>::to_vec).collect() } else { vec![corners] }
        };
        meridian.rows().into_iter().flat_map(of_row).filter_map(Self::new).collect()
    }

    /// The corners, from the lowest.
    pub fn corners(&self) -> &[Level] {
        &self.corners
    }

    pub fn heights(&self) -> [f64; 2] {
        [self.corners[0].y, self.corners[self.corners.len() - 1].y]
    }

    pub fn radius(&self) -> f64 {
        self.widest.x
    }

    pub fn bounds(&self) -> Aabb {
        let ([low, high], radius) = (self.heights(), self.radius());
        Aabb { min: Point::new(-radius, -radius, low), max: Point::new(radius, radius, high) }
    }

    /// What lies deeper than `depth` below the flanks and `inset` from the ends, if anything.
    pub fn eroded(&self, depth: f64, inset: f64) -> Option<Self> {
        let ([low, high], radius) = (self.heights(), self.radius());
        (high - low > 2.0 * inset).then_some(())?;
        let corners = [[0.0, low + inset], [radius, low + inset], [radius, high - inset], [0.0, high - inset]];
        let mut ring = corners.map(Level::from).to_vec();
        for pair in self.corners.windows(2) {
            let normal = Vector2::new(pair[1].y - pair[0].y, pair[0].x - pair[1].x).normalize();
            let height = |at: Level| (at - pair[0]).dot(&normal) + depth;
            let mut kept = Vec::new();
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let (own, next) = (height(from), height(to));
                kept.extend((own <= 0.0).then_some(from));
                kept.extend((own * next < 0.0).then(|| from + (to - from) * (own / (own - next))));
            }
            ring = kept;
        }
        // Of two corners at one height the wider stays.
        ring.sort_by(|a, b| a.y.total_cmp(&b.y).then(b.x.total_cmp(&a.x)));
        ring.dedup_by(|later, earlier| later.y == earlier.y);
        Self::new(ring)
    }

    /// The radius at a height within its own, and how fast that grows with the height.
    #[inline]
    fn radius_at(&self, height: f64) -> (f64, f64) {
        let rung = (((height - self.corners[0].y) * self.ladder.1) as usize).min(RUNGS - 1);
        let mut below = usize::from(self.ladder.0[rung]);
        while below + 1 < self.slopes.len() && self.corners[below + 1].y < height {
            below += 1;
        }
        (self.corners[below].x + self.slopes[below] * (height - self.corners[below].y), self.slopes[below])
    }

    /// Whether it holds `point` when its origin is at some place in a box.
    #[inline]
    pub fn reaches(&self, point: Point, origins: &Aabb) -> bool {
        let [low, high] = self.heights();
        let (low, high) = (low.max(point.z - origins.max.z), high.min(point.z - origins.min.z));
        let gap = |axis: usize| (origins.min[axis] - point[axis]).max(point[axis] - origins.max[axis]).max(0.0);
        let squared = gap(0).powi(2) + gap(1).powi(2);
        low <= high
            && squared <= self.radius().powi(2)
            && squared <= self.radius_at(self.widest.y.clamp(low, high)).0.powi(2)
    }

    /// Whether it meets the line from `start` along `step`.
    #[inline]
    pub fn meets(&self, start: Point, step: Vector) -> bool {
        let [low, high] = self.heights().map(|height| (height - start.z) / step.z);
        let (mut first, mut last) = (low.min(high).max(0.0), low.max(high).min(1.0));
        let nearest = -start.xy().coords.dot(&step.xy()) / step.xy().norm_squared();
        if first > last {
            return false;
        }
        // The room left at a share of the line is concave, so it lies below its tangents.
        let mut share = nearest.max(first).min(last);
        for _ in 0..HALVINGS {
            let point = start + step * share;
            let (at, (radius, slope)) = (level(point), self.radius_at(point.z));
            let (room, rate) = (radius - at.x, slope * step.z - point.xy().coords.dot(&step.xy()) / at.x);
            if room >= 0.0 {
                return true;
            }
            let even = share - room / rate;
            (first, last) = if rate > 0.0 { (even, last) } else { (first, even) };
            if rate == 0.0 || first > last || even.is_nan() {
                return false;
            }
            share = (first + last) / 2.0;
        }
        false
    }
}
