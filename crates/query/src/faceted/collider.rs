//! A figure that is prepared to meet others.

use std::sync::Arc;

use sweepkit_arrange::Locator;
use sweepkit_geometry::{Aabb, Point, Pose};
use sweepkit_trajectory::Trajectory;

use super::Figure;
use super::approach::{Approach, Encounter};
use crate::error::Result;
use crate::require;
use crate::spans::Spans;

/// The share of the precision that the triangles of a solid take. The search has what two solids leave.
const CHORD: f64 = 0.25;

/// A figure that is prepared as a moving body, or as an obstacle to one.
#[derive(Clone, Debug)]
pub struct Collider {
    pub(super) locator: Locator,
    /// The root is the last.
    pub(super) clusters: Vec<Cluster>,
    bounds: Aabb,
    precision: f64,
}

/// A ball round some triangles.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cluster {
    pub center: Point,
    pub radius: f64,
    pub members: Members,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Members {
    Triangle(usize),
    Clusters([usize; 2]),
}

impl Collider {
    /// Prepares a figure for distances that are good to `precision` millimetres.
    ///
    /// # Errors
    /// If the precision is not positive, or as [`Figure::triangles`].
    pub fn new(figure: Figure, precision: f64) -> Result<Self> {
        require(precision > 0.0 && precision.is_finite(), "precision", "positive and finite")?;
        let (locator, mut clusters) = (figure.locator(CHORD * precision)?, Vec::new());
        add_cluster(locator.triangles(), &mut Vec::from_iter(0..locator.triangles().len()), &mut clusters);
        Ok(Self { bounds: Aabb::of(locator.triangles().as_flattened()), locator, clusters, precision })
    }

    /// The first contact of this body, grown by `clearance`, with an obstacle at rest, or else their least distance.
    /// Coming within half the precision may count as a contact.
    ///
    /// # Errors
    /// If the clearance is negative, or the motion is not finite or too long.
    pub fn approach(&self, motion: Arc<dyn Trajectory>, clearance: f64, obstacle: &Self) -> Result<Approach> {
        require(clearance >= 0.0 && clearance.is_finite(), "clearance", "finite and not negative")?;
        let (start, spans) = (motion.pose(0.0), Spans::new(motion, &self.bounds)?);
        // One may lie within the other with no triangles near each other, but only from the start.
        let held = self.point_in(obstacle, &start).map(|point| start * point);
        if let Some(point) = held.or_else(|| obstacle.point_in(self, &start.inverse())) {
            return Ok(Approach { distance: 0.0, time: 0.0, point });
        }
        let precision = (1.0 - 2.0 * CHORD) * self.precision.max(obstacle.precision);
        Encounter::new(self, &spans, &obstacle.locator, precision).approach(clearance)
    }

    /// A corner that `pose` takes into another figure.
    fn point_in(&self, other: &Self, pose: &Pose) -> Option<Point> {
        let is_in = |point: Point| other.bounds.distance_squared(point) == 0.0 && other.locator.winding(point) > 0;
        self.locator.triangles().iter().map(|corners| corners[0]).find(|corner| is_in(pose * corner))
    }
}

/// Adds the cluster of some triangles after those of its halves, and returns its index.
fn add_cluster(triangles: &[[Point; 3]], indices: &mut [usize], clusters: &mut Vec<Cluster>) -> usize {
    let corners = || indices.iter().flat_map(|&index| triangles[index]);
    let bounds = Aabb::of(corners());
    let center = bounds.center();
    let radius = corners().map(|corner| (corner - center).norm_squared()).fold(0.0, f64::max).sqrt();
    let members = if let [index] = *indices {
        Members::Triangle(index)
    } else {
        let (axis, half) = ((bounds.max - bounds.min).imax(), indices.len() / 2);
        let place = |&index: &usize| triangles[index].iter().map(|corner| corner[axis]).sum::<f64>();
        indices.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
        let (low, high) = indices.split_at_mut(half);
        Members::Clusters([low, high].map(|half| add_cluster(triangles, half, clusters)))
    };
    clusters.push(Cluster { center, radius, members });
    clusters.len() - 1
}
