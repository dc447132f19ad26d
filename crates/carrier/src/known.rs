//! The edges of the solids that a mesh was made of. They need not be solved again.

use sweepkit_geometry::{Curve, Point};

#[derive(Clone, Debug)]
pub struct KnownEdge {
    pub curve: Curve,
    /// The carriers of its two faces.
    pub carriers: [usize; 2],
    /// Points of the mesh with their rising parameters, from end to end.
    pub samples: Vec<(Point, f64)>,
    /// Whether it cuts open a face whose surface has no period, and so must stay.
    pub is_seam: bool,
}

impl KnownEdge {
    /// Whether the curve carries on past the ends.
    pub fn is_endless(&self) -> bool {
        matches!(self.curve, Curve::Line { .. }) || self.curve.period().is_some()
    }

    pub fn ends(&self) -> [(Point, f64); 2] {
        [self.samples[0], self.samples[self.samples.len() - 1]]
    }

    /// About the parameter of a point near the edge.
    pub fn guess(&self, point: Point) -> f64 {
        let foot = |pair: &[(Point, f64)]| {
            let (share, distance) = on_chord(point, [pair[0].0, pair[1].0]);
            (distance, pair[0].1 + share * (pair[1].1 - pair[0].1))
        };
        self.samples.windows(2).map(foot).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(self.samples[0].1, |found| found.1)
    }

    /// The parameter of a point near the curve, within the edge unless that is endless.
    pub fn parameter(&self, point: Point, guess: f64) -> f64 {
        let (ends, found) = (self.ends(), || self.curve.project(point, Some(guess)).unwrap_or(guess));
        if self.is_endless() {
            return found();
        }
        ends.iter().find(|end| end.0 == point).map_or_else(|| found().clamp(ends[0].1, ends[1].1), |end| end.1)
    }

    /// The distance of a point from the curve.
    pub fn distance(&self, point: Point) -> f64 {
        self.curve.point(self.parameter(point, self.guess(point))).map_or(f64::INFINITY, |foot| (foot - point).norm())
    }
}

/// How far along a chord the foot of a point is, from 0 to 1, and how far the point is from it.
pub fn on_chord(point: Point, [from, to]: [Point; 2]) -> (f64, f64) {
    let along = to - from;
    let share = ((point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (share, (point - from - along * share).norm())
}
