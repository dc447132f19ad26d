#![doc = include_str!("../README.md")]

mod body;
mod error;
mod faceted;
mod search;
mod spans;
mod track;

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sweepkit_brep::Solid;
use sweepkit_geometry::Point;
use sweepkit_trajectory::Trajectory;

use body::Body;
pub use error::QueryError;
use error::Result;
use faceted::FacetedSweep;
pub use faceted::{Approach, Collider, Figure};
use search::Search;
use spans::Spans;

/// The range of all distances.
const ALL: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// Where a point lies with respect to a swept volume.
///
/// The point is in *contact* whenever it is inside the solid or within the query's tolerance of it. Contact need not
/// last from the first time to the last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "location", rename_all = "snake_case")]
pub enum Location {
    /// At some time the solid holds the point deeper than the tolerance.
    Inside {
        /// The first time of contact.
        first: f64,
        /// The last time of contact.
        last: f64,
    },
    /// The solid comes within the tolerance of the point, but never holds it deeper than that.
    Boundary {
        /// The first time of contact.
        first: f64,
        /// The last time of contact.
        last: f64,
    },
    /// The solid stays farther away than the tolerance.
    Outside {
        /// The distance to the swept volume.
        distance: f64,
        /// A time at which the solid is that near.
        time: f64,
    },
}

/// Answers questions about points and the volume that a solid sweeps, without building that volume.
///
/// Distances are taken to the exact faces, and are good to about 1e-9 of the solid's size, or to the solid's own
/// accuracy if that is worse. That no contact is missed is an estimate and not a proof: the motion is sampled at 512
/// times and at its knots and corners, and must have no detail that falls between those.
///
/// Distances to [triangles](Figure::Triangles) are good to a hundredth of the tolerance. All triangles count, so where
/// shells overlap a depth is only that below the nearest.
pub struct PointQuery {
    moving: Moving,
    clearance: f64,
    tolerance: f64,
}

enum Moving {
    Solid(Box<(Body, Spans)>),
    Triangles(Box<FacetedSweep>),
}

impl PointQuery {
    /// Prepares for queries. Points within `tolerance` of the boundary of the swept volume count as on it.
    ///
    /// # Errors
    ///
    /// If the tolerance is not positive, the solid is not closed, or the motion is not finite or too long.
    pub fn new(solid: &Solid, motion: Arc<dyn Trajectory>, tolerance: f64) -> Result<Self> {
        Self::of(Figure::Solid(solid), motion, tolerance)
    }

    /// The same for a solid or for triangles.
    ///
    /// # Errors
    ///
    /// As [`Self::new`].
    pub fn of(figure: Figure, motion: Arc<dyn Trajectory>, tolerance: f64) -> Result<Self> {
        require(tolerance > 0.0 && tolerance.is_finite(), "tolerance", "positive and finite")?;
        let moving = if let Figure::Solid(solid) = figure {
            let body = Body::new(solid)?;
            let spans = Spans::new(motion, &body.bounds)?;
            Moving::Solid(Box::new((body, spans)))
        } else {
            Moving::Triangles(Box::new(FacetedSweep::new(figure, motion, tolerance)?))
        };
        Ok(Self { moving, clearance: 0.0, tolerance })
    }

    /// The query for the solid grown by `clearance`, which must not be negative. Distances are less by that much.
    #[must_use]
    pub fn grown(self, clearance: f64) -> Self {
        Self { clearance: self.clearance + clearance, ..self }
    }

    /// The least signed distance from `point` to the moving solid, and a time at which it is reached.
    ///
    /// Outside, this is the distance to the swept volume. Inside it is negative: the greatest depth of the point in
    /// the solid at any one time, which is at most its depth in the swept volume.
    ///
    /// # Errors
    ///
    /// If the point is not finite, or the solid's geometry or the motion cannot be evaluated.
    pub fn signed_distance(&self, point: Point) -> Result<(f64, f64)> {
        self.least(point, 0.0, ALL)
    }

    /// The [signed distance](Self::signed_distance), or up to `precision` more than it.
    ///
    /// # Errors
    ///
    /// As [`Self::signed_distance`].
    pub fn rough_distance(&self, point: Point, precision: f64) -> Result<f64> {
        Ok(self.least(point, precision, ALL)?.0)
    }

    /// The [rough distance](Self::rough_distance) if it is within `range`, and else some number beyond the same end.
    ///
    /// # Errors
    ///
    /// As [`Self::signed_distance`].
    pub fn distance_within(&self, point: Point, precision: f64, range: [f64; 2]) -> Result<f64> {
        Ok(self.least(point, precision, range)?.0)
    }

    /// Whether a rough search shows `point` to lie within `gap` of the boundary. If not, it still may.
    pub fn is_clearly_within(&self, point: Point, gap: f64) -> bool {
        self.rough_distance(point, 0.25 * gap).is_ok_and(|rough| rough.abs() < 0.5 * gap)
    }

    /// Whether `point` is known to lie `gap` or more from the boundary.
    pub fn is_off(&self, point: Point, gap: f64) -> bool {
        !self.is_clearly_within(point, gap) && self.signed_distance(point).is_ok_and(|found| found.0.abs() >= gap)
    }

    /// A time at which the solid holds `point` deeper than `depth`, if there is one. A negative depth asks whether the
    /// solid ever comes nearer than that distance. This stops at the first such time that it finds.
    ///
    /// # Errors
    ///
    /// As [`Self::signed_distance`], or if the depth is not finite.
    pub fn depth_exceeds(&self, point: Point, depth: f64) -> Result<Option<f64>> {
        require(depth.is_finite(), "depth", "finite")?;
        let (point, level) = (finite(point)?, self.clearance - depth);
        match &self.moving {
            Moving::Solid(solid) => Search::new(&solid.0, &solid.1, point).any_below(level),
            Moving::Triangles(sweep) => {
                let (distance, time) = sweep.least(point, 0.0, [level; 2])?;
                Ok((distance < level).then_some(time))
            }
        }
    }

    /// The least signed distance in the dip that the track of `point` is in at `time`, and when that is. For triangles
    /// it is the least of all.
    ///
    /// # Errors
    ///
    /// As [`Self::signed_distance`].
    pub fn dip(&self, point: Point, time: f64) -> Result<(f64, f64)> {
        let Moving::Solid(solid) = &self.moving else { return self.signed_distance(point) };
        let (distance, time) = Search::new(&solid.0, &solid.1, finite(point)?).bottom(time)?;
        Ok((distance - self.clearance, time))
    }

    /// Whether `point` is inside the swept volume, on its boundary or outside.
    ///
    /// A point that a face slides over or just touches, but that the solid never holds, counts as on the boundary.
    ///
    /// # Errors
    ///
    /// As [`Self::signed_distance`].
    pub fn locate(&self, point: Point) -> Result<Location> {
        if let Some(time) = self.depth_exceeds(point, self.tolerance)? {
            let [first, last] = self.contact(point, time)?;
            return Ok(Location::Inside { first, last });
        }
        let (distance, time) = self.signed_distance(point)?;
        if distance > self.tolerance {
            return Ok(Location::Outside { distance, time });
        }
        let [first, last] = self.contact(point, time)?;
        Ok(Location::Boundary { first, last })
    }

    /// [`Self::locate`] for each of the points, in parallel.
    ///
    /// # Errors
    ///
    /// That of the first point for which [`Self::locate`] fails.
    pub fn locate_all(&self, points: &[Point]) -> Result<Vec<Location>> {
        points.par_iter().map(|&point| self.locate(point)).collect::<Vec<_>>().into_iter().collect()
    }

    fn least(&self, point: Point, precision: f64, range: [f64; 2]) -> Result<(f64, f64)> {
        let (distance, time) = match &self.moving {
            Moving::Solid(solid) => Search::new(&solid.0, &solid.1, finite(point)?).coarsened(precision).least(),
            Moving::Triangles(sweep) => sweep.least(finite(point)?, precision, range.map(|end| end + self.clearance)),
        }?;
        Ok((distance - self.clearance, time))
    }

    /// The first and the last time of contact, given one such time.
    fn contact(&self, point: Point, known: f64) -> Result<[f64; 2]> {
        let level = self.clearance + self.tolerance;
        match &self.moving {
            Moving::Solid(solid) => Search::new(&solid.0, &solid.1, point).first_and_last(level, known),
            Moving::Triangles(sweep) => sweep.first_and_last(point, level, known),
        }
    }
}

impl fmt::Debug for PointQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointQuery").field("tolerance", &self.tolerance).finish_non_exhaustive()
    }
}

fn require(holds: bool, name: &'static str, range: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(QueryError::Argument { name, range }) }
}

fn finite(point: Point) -> Result<Point> {
    require(point.coords.norm_squared().is_finite(), "point", "finite").map(|()| point)
}
