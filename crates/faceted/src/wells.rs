//! Finds and fills what a grown solid lacks.
//!
//! Pieces are chosen by how triangles meet. Where those are crumpled by a hair, a point or a side that stands out can
//! seem to lie in a hollow. Its piece is then missing, which leaves a *well* that may reach down to the solid.

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::Point;
use sweepkit_scaffold::unarranged;

use crate::Hull;
use crate::ball::Ball;
use crate::tidy::Widths;

/// A point is in a well if it is too near the solid by this many errors of the ball.
const DEEP: f64 = 1.2;
/// A filling has long faces, so its ball is finer by this factor.
const FINER: f64 = 4.0;
/// One in so many points is tried, besides those that are in doubt.
const STRIDE: usize = 8;
/// The most wells that are filled at a time, and the most times.
const MOST_WELLS: usize = 24;
const MOST_ROUNDS: u32 = 6;

pub(crate) struct Wells {
    pub solid: Locator,
    /// The distance by which it is grown, and how far from that the result may lie.
    pub radius: f64,
    pub error: f64,
    pub widths: Widths,
}

impl Wells {
    /// The grown solid without wells. The `doubtful` points are those of faces that should be buried.
    pub fn filled(&self, mut grown: Hull, doubtful: Vec<Point>) -> Result<Hull, SweepError> {
        let mut suspects = [doubtful, grown.points.iter().copied().step_by(STRIDE).collect()].concat();
        for round in 0.. {
            let mut wells = Vec::from_par_iter(suspects.par_iter().filter_map(|&point| self.under(point)));
            let Some(&(_, place)) = wells.first() else { break };
            if round == MOST_ROUNDS {
                return Err(SweepError::unresolved("the clearance leaves a hole", place));
            }
            wells.sort_by_key(|well| well.0);
            wells.dedup_by_key(|well| well.0);
            let ball = Ball::new(self.radius, self.error / FINER, round).map_err(unarranged)?;
            let chosen = wells.iter().step_by(wells.len().div_ceil(MOST_WELLS));
            let all = chosen.map(|well| rounded(self.solid.triangles()[well.0], &ball)).chain([grown]).collect();
            grown = Polyhedron::union(all, self.widths.hair).map_err(unarranged)?;
            self.widths.tidy(&mut grown);
            suspects.clone_from(&grown.points);
        }
        Ok(grown)
    }

    /// If a point is in a well: the nearest triangle of the solid, and the point.
    fn under(&self, point: Point) -> Option<(usize, Point)> {
        let (nearest, distance) = self.solid.closest(point);
        (distance < self.radius - DEEP * self.error).then_some((nearest, point))
    }
}

/// A triangle grown by a ball, each of whose points goes to the corner that is farthest its way.
fn rounded(triangle: [Point; 3], ball: &Ball) -> Hull {
    let mut hull = ball.hull.clone();
    for point in &mut hull.points {
        let way = point.coords;
        let farther = |best: Point, corner: Point| if (corner - best).dot(&way) > 0.0 { corner } else { best };
        *point = triangle.into_iter().fold(triangle[0], farther) + way;
    }
    hull
}

#[test]
fn a_corner_that_was_not_grown_is_filled_out() {
    let triangle = [[0.0, 0.0, 0.0], [8.0, 0.0, 0.0], [0.0, 6.0, 0.0]].map(Point::from);
    let short = [triangle[0], Point::new(6.5, 0.0, 0.0), triangle[2]];
    let wells =
        Wells { solid: Locator::new(vec![triangle]), radius: 2.0, error: 0.02, widths: Widths::new(0.03, 10.0) };
    let filled = wells.filled(rounded(short, &Ball::new(2.0, 0.005, 9).unwrap()), Vec::new()).unwrap();
    let volume = 2.0 * 2.0 * 24.0 + std::f64::consts::PI * (2.0 * 24.0 + 32.0 / 3.0);
    let all = 0..filled.triangles.len() as u32;
    assert!((filled.enclosed(all.clone()) - volume).abs() < 0.01 * filled.area(all));
}
