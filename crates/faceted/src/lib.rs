#![doc = include_str!("../README.md")]

mod ball;
mod clip;
mod envelope;
mod grow;
mod heap;
mod keyed;
mod prisms;
mod screw;
mod shares;
mod stops;
mod stretches;
mod tidy;
mod timed;
mod twist;
mod wells;

use std::borrow::Cow;

use sweepkit_arrange::{ArrangeError, Operand, Polyhedron, arrange};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Point};
use sweepkit_scaffold::unarranged;
use sweepkit_trajectory::Trajectory;

use crate::stretches::Sweeper;
use crate::tidy::Widths;
pub use crate::timed::Timed;

/// Plain triangles that are joined side to side.
type Hull = Polyhedron<[u32; 3]>;

/// A solid whose boundary is triangles that do not cross each other.
#[derive(Clone, Debug)]
pub struct Faceted {
    hull: Hull,
    tolerance: f64,
    widths: Widths,
}

impl Faceted {
    /// The space that closed triangles wind round at least once, for results within `tolerance` millimetres. They run
    /// anticlockwise from outside, and may cross each other.
    ///
    /// # Errors
    /// If the tolerance is not positive, or the triangles are not closed or enclose nothing.
    pub fn new(points: &[Point], triangles: &[[u32; 3]], tolerance: f64) -> Result<Self, SweepError> {
        if !(tolerance.is_finite() && tolerance > 0.0) {
            return Err(SweepError::bad_input(format!("the mesh tolerance must be positive, not {tolerance}")));
        }
        let widths = Widths::new(tolerance, Aabb::of(points).diagonal());
        let operand = Operand::grown(points.to_vec(), triangles.to_vec(), widths.hair);
        let resolved = arrange([&operand], |[winding]| winding > 0).map_err(|error| match error {
            ArrangeError::Crowded(_) => unarranged(error),
            ArrangeError::Open(point) => SweepError::bad_input(error.to_string()).near(point),
            _ => SweepError::bad_input(error.to_string()),
        })?;
        let mut hull = resolved.map(|piece| piece.corners);
        widths.tidy(&mut hull);
        if hull.triangles.is_empty() {
            return Err(SweepError::bad_input("the triangles enclose no volume"));
        }
        Ok(Self { hull, tolerance, widths })
    }

    /// Its boundary.
    pub fn polyhedron(&self) -> &Polyhedron<[u32; 3]> {
        &self.hull
    }

    /// Its part within a box, or all of it if that would not save a quarter of its triangles or leave nothing.
    ///
    /// # Errors
    /// If too many triangles cross.
    pub fn within(&self, bounds: &Aabb) -> Result<Cow<'_, Self>, SweepError> {
        let part = clip::within(&self.hull, bounds, self.widths)?;
        Ok(part.map_or(Cow::Borrowed(self), |hull| Cow::Owned(Self { hull, ..*self })))
    }

    /// The boundary of all the space that the solid passes through. The motion may be still.
    ///
    /// # Errors
    /// If the motion is not finite or too long, or too many triangles cross.
    pub fn swept(&self, motion: &dyn Trajectory, watch: &Watch) -> Result<Polyhedron<Timed>, SweepError> {
        watch.begin(Stage::Envelope)?;
        let Self { tolerance, widths, .. } = *self;
        let (hull, joining) = (tidy::thinned(&self.hull, shares::THINNING * tolerance), shares::JOINING * tolerance);
        let (bounds, is_thin) = (Aabb::of(&hull.points), tidy::thin_walls(&hull, joining).contains(&true));
        let stops = stops::along(motion, &bounds, shares::CHORDS * tolerance)?;
        Sweeper { hull: &hull, bounds, twist: shares::TWIST * tolerance, is_thin, widths, watch }
            .volume(&stops, joining)
    }

    /// The boundary of all the space within `clearance` of the solid.
    ///
    /// # Errors
    /// If the clearance is negative or over a million tolerances, or too many triangles cross.
    pub fn grown(&self, clearance: f64, watch: &Watch) -> Result<Polyhedron<[u32; 3]>, SweepError> {
        if !(clearance.is_finite() && clearance >= 0.0) {
            return Err(SweepError::bad_input(format!("the clearance must be zero or more, not {clearance}")));
        }
        let hull = tidy::thinned(&self.hull, shares::THINNING_TO_GROW * self.tolerance);
        grow::grown(hull, clearance, shares::BALL * self.tolerance, self.widths, watch)
    }
}
