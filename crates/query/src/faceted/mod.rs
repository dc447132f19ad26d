//! Queries on bodies that are closed triangles.

mod approach;
mod collider;
mod gaps;
mod periods;
mod sweep;

use std::borrow::Cow;

use sweepkit_arrange::Locator;
use sweepkit_brep::{Fineness, Solid};
use sweepkit_geometry::Point;

pub use self::approach::Approach;
pub use self::collider::Collider;
pub(crate) use self::sweep::FacetedSweep;
use crate::error::{QueryError, Result};
use crate::require;

/// The shape of a body, of the stock or of an obstacle.
#[derive(Clone, Copy, Debug)]
pub enum Figure<'a> {
    /// An exact solid.
    Solid(&'a Solid),
    /// The space that triangles wind round at least once. They are indices of the points, anticlockwise from outside,
    /// and must be closed. They may cross each other.
    Triangles(&'a [Point], &'a [[u32; 3]]),
}

type Indexed<'a> = (Cow<'a, [Point]>, Cow<'a, [[u32; 3]]>);

impl<'a> Figure<'a> {
    /// Its points and triangles. Those of a solid lie within `chord` of it.
    ///
    /// # Errors
    /// If a solid cannot be tessellated, there is no triangle, or a corner is no finite point.
    pub fn triangles(self, chord: f64) -> Result<Indexed<'a>> {
        let (points, triangles): Indexed = match self {
            Self::Solid(solid) => {
                let cover = solid.tessellate(&Fineness::chord(chord))?;
                let triangles = cover.faces.iter().flat_map(|face| face.corners()).collect();
                (cover.points.into(), triangles)
            }
            Self::Triangles(points, triangles) => (points.into(), triangles.into()),
        };
        let is_point = |&at: &u32| points.get(at as usize).is_some_and(|at| at.coords.norm_squared().is_finite());
        require(triangles.iter().flatten().all(is_point), "corners of the triangles", "finite points")?;
        if triangles.is_empty() { Err(QueryError::NotClosed) } else { Ok((points, triangles)) }
    }

    fn locator(self, chord: f64) -> Result<Locator> {
        let (points, triangles) = self.triangles(chord)?;
        Ok(Locator::new(triangles.iter().map(|corners| corners.map(|at| points[at as usize])).collect()))
    }
}
