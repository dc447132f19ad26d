//! The definition of the cut: the least distance to a moving cutter. It knows nothing of strides, slices or bits.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point};
use sweepkit_nc::{Move, Way};

use crate::Cutter;
use crate::meridian::{Meridian, level};

/// A part of a move that turns through fewer radians than this is so straight that its ends and middle bound it.
const GENTLE: f64 = 0.5;
/// One that turns through fewer than this comes nearest to a convex cutter once.
const STRAIGHT: f64 = 0.06;
/// A hollow flank is taken to be convex over this part of its length.
const HOLLOW: f64 = 8.0;
/// The search ends when the point moves by less than this share of the tolerance.
const PRECISION: f64 = 1e-3;
/// The same if a distance is asked for only to compare it with the tolerance.
const ROUGH: f64 = 2e-2;
/// The most boxes in the hierarchy. Moves in a row share one if there are more.
const MOST_BOXES: usize = 200_000;
/// The share of a span that the golden section cuts off.
const GOLDEN: f64 = 0.381_966_011_250_105_1;

/// How near a cutter comes to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    /// It is negative if the point gets inside.
    pub distance: f64,
    /// The index of the move.
    pub maker: u32,
}

#[derive(Debug)]
struct Shape {
    meridian: Meridian,
    /// Parts of the cutter that are convex, but for those of hollow flanks.
    parts: Vec<Meridian>,
    /// A point that moves less than this comes nearest to each part once.
    detail: f64,
}

#[derive(Debug)]
pub(crate) struct Truth {
    pub moves: Arc<Vec<Move>>,
    shapes: BTreeMap<u32, Shape>,
    tree: Bvh,
    /// How many moves each of its boxes holds.
    row: usize,
    tolerance: f64,
}

/// The angle through which a move turns.
pub(crate) fn radians(one: &Move) -> f64 {
    match &one.way {
        Way::Line { .. } => 0.0,
        Way::Arc { radians, .. } => *radians,
        Way::Turning(turning) => turning.radians(),
    }
}

impl Truth {
    /// The tool of each move must be among the cutters.
    pub fn new(cutters: &BTreeMap<u32, Cutter>, moves: Arc<Vec<Move>>, tolerance: f64) -> Self {
        let shape = |Cutter { meridian, .. }: &Cutter| {
            let hollows = meridian.0.iter().filter(|flank| flank.is_hollow());
            let detail = hollows.map(|flank| (flank.to - flank.from).norm() / HOLLOW).fold(f64::INFINITY, f64::min);
            let parts = meridian.rows().into_iter().map(|row| Meridian::through(row, 0.0)).collect();
            Shape { meridian: meridian.clone(), parts, detail: detail.max(tolerance) }
        };
        let shapes = BTreeMap::from_iter(cutters.iter().map(|(&number, cutter)| (number, shape(cutter))));
        let bounds = |one: &Move| {
            let ([low, high], radius) = (shapes[&one.tool].meridian.heights(), shapes[&one.tool].meridian.radius());
            let own = Aabb { min: Point::new(-radius, -radius, low), max: Point::new(radius, radius, high) };
            let count = (radians(one) / GENTLE).ceil().max(1.0);
            let boxes = (0..=count as usize).map(|step| own.posed(&one.pose(step as f64 / count)));
            let all = boxes.fold(Aabb::EMPTY, |all, next| all.merged(&next));
            // No track leaves its chords by more than this.
            all.grown(all.diagonal() * radians(one).min(GENTLE) / 4.0)
        };
        let row = moves.len().div_ceil(MOST_BOXES).max(1);
        let of_row = |row: &[Move]| row.iter().map(bounds).fold(Aabb::EMPTY, |all, next| all.merged(&next));
        let tree = Bvh::in_parallel(moves.par_chunks(row).map(of_row).collect());
        Self { moves, shapes, tree, row, tolerance }
    }

    /// The nearest of the moves whose index is less than `before`, unless none comes within `reach`. The search ends
    /// once the distance is under `enough`.
    pub fn nearest(&self, point: Point, before: u32, [enough, reach]: [f64; 2]) -> Option<Nearest> {
        let precision = if enough.is_finite() { ROUGH } else { PRECISION } * self.tolerance;
        let mut best = Nearest { distance: reach, maker: u32::MAX };
        self.tree.nearest_first(point, |leaf| {
            for index in leaf * self.row..self.moves.len().min(before as usize).min((leaf + 1) * self.row) {
                let (one, mut distance) = (&self.moves[index], best.distance);
                let search = Search { one, shape: &self.shapes[&one.tool], point, precision, enough };
                search.lower([0.0, 1.0].map(|share| (share, search.seen(share))), &mut distance);
                if distance < best.distance {
                    best = Nearest { distance, maker: index as u32 };
                }
            }
            if best.distance < enough { 0.0 } else { best.distance.max(precision).powi(2) }
        });
        (best.maker != u32::MAX).then_some(best)
    }

    /// The distance to the cut, which is negative inside, but no further from zero than `reach`.
    pub fn clamped(&self, point: Point, before: u32, reach: f64) -> f64 {
        self.nearest(point, before, [-reach, reach]).map_or(reach, |nearest| nearest.distance.max(-reach))
    }
}

/// One point as one moving cutter sees it.
struct Search<'a> {
    one: &'a Move,
    shape: &'a Shape,
    point: Point,
    precision: f64,
    enough: f64,
}

impl Search<'_> {
    fn seen(&self, share: f64) -> Point {
        self.one.pose(share).inverse_transform_point(&self.point)
    }

    fn distance(&self, seen: Point) -> f64 {
        self.shape.meridian.nearest(level(seen)).1
    }

    /// Lowers `least` to the least distance between two shares of the move, each with the point as it is seen then.
    fn lower(&self, [first, last]: [(f64, Point); 2], least: &mut f64) {
        let share = (first.0 + last.0) / 2.0;
        let (middle, angle) = ((share, self.seen(share)), radians(self.one) * (last.0 - first.0));
        let reach = (1.0 + angle) * (middle.1 - first.1).norm().max((last.1 - middle.1).norm());
        let distance = self.distance(middle.1);
        *least = least.min(distance);
        if *least < self.enough || angle <= GENTLE && distance - reach >= *least {
            return;
        }
        if angle > STRAIGHT || reach > self.shape.detail {
            self.lower([first, middle], least);
            return self.lower([middle, last], least);
        }
        let speed = 2.0 * reach / (last.0 - first.0);
        for part in &self.shape.parts {
            let distance = |share: f64| part.nearest(level(self.seen(share))).1;
            let (mut low, mut high, mut best) = (first.0, last.0, (share, part.nearest(level(middle.1)).1));
            while (high - low) * speed > self.precision && best.1 - (high - low) * speed < *least {
                let is_later = high - best.0 > best.0 - low;
                let trial = best.0 + GOLDEN * (if is_later { high } else { low } - best.0);
                let trial = (trial, distance(trial));
                let (better, worse) = if trial.1 < best.1 { (trial, best) } else { (best, trial) };
                *(if worse.0 < better.0 { &mut low } else { &mut high }) = worse.0;
                best = better;
            }
            *least = least.min(self.distance(self.seen(best.0)));
        }
    }
}
