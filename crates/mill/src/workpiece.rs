//! A stock or a design.

use std::sync::Arc;

use sweepkit_arrange::{Locator, Operand, Polyhedron, arrange};
use sweepkit_brep::{Fineness, Solid};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, Point};
use sweepkit_scaffold::unarranged;

use crate::shares::WORKPIECE;
use crate::{Maker, Mark};

/// Shells of a mesh that come within this share of its size are joined.
const TOUCH: f64 = 1e-7;

/// A stock or a design, as closed triangles.
#[derive(Clone, Debug)]
pub struct Workpiece {
    pub(crate) mesh: Arc<Polyhedron<Mark>>,
    pub(crate) locator: Arc<Locator>,
    pub(crate) solid: Option<Solid>,
}

impl Workpiece {
    /// A solid, for a cut within `mesh_tolerance` millimetres.
    ///
    /// # Errors
    /// If it cannot be tessellated.
    pub fn of(solid: &Solid, mesh_tolerance: f64) -> Result<Self, SweepError> {
        let cover = solid.tessellate(&Fineness::chord(WORKPIECE * mesh_tolerance))?;
        let marks = (0..)
            .zip(&cover.faces)
            .flat_map(|(index, face)| face.corners().map(move |corners| Mark { corners, maker: Maker::Stock(index) }));
        let mesh = Polyhedron::new(cover.points.clone(), marks.collect()).map_err(unarranged)?;
        Ok(Self { solid: Some(solid.clone()), ..Self::new(mesh)? })
    }

    /// The space round which some closed triangles wind at least once. They are anticlockwise from outside.
    ///
    /// # Errors
    /// If they are not closed, or enclose nothing.
    pub fn of_triangles(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Result<Self, SweepError> {
        let touch = TOUCH * Aabb::of(&points).diagonal();
        let whole = arrange([&Operand::grown(points, triangles, touch)], |[winding]| winding > 0);
        let whole = whole.map_err(|error| SweepError::bad_input(error.to_string()))?;
        let mut mesh = whole.map(|piece| Mark { corners: piece.corners, maker: Maker::Stock(0) });
        mesh.remove_slivers(2.0 * touch);
        mesh.make_manifold(touch);
        Self::new(mesh)
    }

    fn new(mesh: Polyhedron<Mark>) -> Result<Self, SweepError> {
        if mesh.triangles.is_empty() {
            return Err(SweepError::bad_input("the triangles enclose nothing"));
        }
        Ok(Self { locator: Arc::new(Locator::of(&mesh)), mesh: Arc::new(mesh), solid: None })
    }

    /// The box round its triangles.
    pub fn bounds(&self) -> Aabb {
        Aabb::of(&self.mesh.points)
    }

    /// The distance to its triangles, which is negative inside.
    pub fn signed_distance(&self, point: Point) -> f64 {
        self.locator.nearest(point).1
    }
}
