//! One operand of a combination: what a solid sweeps, or a solid at rest.

use std::sync::Arc;

use nalgebra::Matrix3;
use sweepkit_arrange::Polyhedron;
use sweepkit_brep::Solid;
use sweepkit_funnel::{Cause, Focus, SweepError};
use sweepkit_geometry::{Aabb, Point, Vector};
use sweepkit_query::PointQuery;
use sweepkit_trajectory::Trajectory;

use crate::union::resting;
use crate::{Label, Options, Owner, Trimmed};

/// The tolerance of an operand, as a share of the result's. The rest is for its shift, and for slivers.
const SHARE: f64 = 0.42;
/// A side is curved if its normals differ by more than this along it, which is above their rounding.
const CURVED: f64 = 2e-6;
/// Normals that are nearer than this belong to one smooth surface.
const SMOOTH: f64 = 0.3;
/// By how much the wish of a flat face to stay outweighs that of a curved one to move.
const FLAT_WEIGHT: f64 = 1e3;
/// The longest shift, which a sharp wedge asks for, in tolerances of the operand.
const LONGEST: f64 = 1.1;

/// A volume as a mesh, and as the distance to its true boundary.
#[derive(Clone, Debug)]
pub struct Volume {
    pub(super) mesh: Arc<Polyhedron<Label>>,
    pub(super) query: Arc<PointQuery>,
    /// A box round the mesh.
    pub(super) bounds: Aabb,
    /// The widest gap in the solid.
    pub(super) gap: f64,
    pub(super) tolerance: f64,
    /// Whether its triangles are its sheets.
    pub(super) is_faceted: bool,
    /// Whether the mesh holds the true volume.
    pub(super) is_conservative: bool,
}

impl Volume {
    /// What `solid` sweeps along `motion`, for a combination within `mesh_tolerance` millimetres. Out of `focus` its
    /// mesh is rough.
    ///
    /// # Errors
    /// As [`Trimmed::new`].
    pub fn swept(
        solid: &Solid,
        motion: Arc<dyn Trajectory>,
        options: &Options,
        mesh_tolerance: f64,
        focus: Focus,
    ) -> Result<Self, SweepError> {
        let tolerance = SHARE * mesh_tolerance;
        let Trimmed { mesh, query, .. } = Trimmed::focused(solid, motion, options, tolerance, focus)?;
        Ok(Self {
            bounds: Aabb::of(&mesh.points),
            mesh,
            query,
            gap: solid.accuracy(),
            tolerance,
            is_faceted: false,
            is_conservative: false,
        })
    }

    /// A solid at rest, for the same.
    ///
    /// # Errors
    /// If it cannot be tessellated, or is not closed.
    pub fn resting(solid: &Solid, mesh_tolerance: f64) -> Result<Self, SweepError> {
        let (tolerance, still) = (SHARE * mesh_tolerance, Arc::new(sweepkit_trajectory::Motion::new()));
        let query = PointQuery::new(solid, still, tolerance).map_err(|error| Cause::Unresolved(error.to_string()))?;
        let mesh = resting(solid, 0.9 * tolerance)?;
        let (bounds, gap) = (Aabb::of(&mesh.points), solid.accuracy());
        Ok(Self {
            mesh: Arc::new(mesh),
            query: Arc::new(query),
            bounds,
            gap,
            tolerance,
            is_faceted: false,
            is_conservative: false,
        })
    }

    /// The same volume as a part of a longer motion, which makes it between two `times`.
    #[must_use]
    pub fn during(mut self, [from, to]: [f64; 2]) -> Self {
        let times = Arc::make_mut(&mut self.mesh).triangles.iter_mut().flat_map(|label| &mut label.times);
        times.for_each(|time| *time = (from + (to - from) * f64::from(*time)) as f32);
        self
    }

    /// A mesh that holds a body's true volume, or lies within that of the stock.
    ///
    /// Where two curved surfaces coincide their chords cross, and would leave skins in a cut and slits in a union. So
    /// chords that lie on the wrong side are shifted by the most that they sag. Flat faces stay where they are.
    pub(super) fn shifted(&self, owner: Owner) -> Polyhedron<Label> {
        let (mut mesh, outward) = ((*self.mesh).clone(), if owner == Owner::Stock { -1.0 } else { 1.0 });
        if self.is_faceted {
            mesh.triangles.iter_mut().for_each(|label| label.owner = owner);
            return mesh;
        }
        let mut wishes = vec![Vec::<(Vector, bool)>::new(); mesh.points.len()];
        for label in &mesh.triangles {
            let (corners, normals) =
                (label.corners.map(|at| mesh.points[at as usize]), label.normals.map(|at| at.cast()));
            let is_wrong = (0..3).any(|side| outward * bend(corners, normals, side) > CURVED);
            for (corner, normal) in label.corners.into_iter().zip(normals) {
                wishes[corner as usize].push((normal, is_wrong));
            }
        }
        let shifts = Vec::from_iter(wishes.iter().map(|wishes| shift(wishes) * (outward * self.tolerance)));
        for label in &mut mesh.triangles {
            let along = |corner: usize| shifts[label.corners[corner] as usize].dot(&label.normals[corner].cast());
            (label.owner, label.shifts) = (owner, [0, 1, 2].map(|corner| along(corner) as f32).into());
        }
        mesh.points.iter_mut().zip(shifts).for_each(|(point, shift)| *point += shift);
        mesh
    }
}

/// By how much the normal turns along a side. It is positive where the surface is convex.
fn bend(corners: [Point; 3], normals: [Vector; 3], side: usize) -> f64 {
    let next = (side + 1) % 3;
    (normals[next] - normals[side]).dot(&(corners[next] - corners[side]).try_normalize(0.0).unwrap_or_default())
}

/// The move of a point that takes it a unit along the normals which ask for that, and not along the others.
fn shift(wishes: &[(Vector, bool)]) -> Vector {
    let (mut system, mut wanted) = (Matrix3::identity() * 0.01, Vector::zeros());
    for &(normal, _) in wishes {
        let moves = wishes.iter().any(|&(other, moves)| moves && (other - normal).norm() < SMOOTH);
        system += normal * normal.transpose() * if moves { 1.0 } else { FLAT_WEIGHT };
        wanted += normal * f64::from(moves);
    }
    system.cholesky().map_or(Vector::zeros(), |system| system.solve(&wanted).cap_magnitude(LONGEST))
}
