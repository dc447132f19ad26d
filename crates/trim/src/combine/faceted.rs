//! The volume of a body that is swept as triangles: a mesh, or any body with an allowance.

use std::sync::Arc;

use sweepkit_arrange::Polyhedron;
use sweepkit_faceted::Faceted;
use sweepkit_funnel::{Cause, SweepError, Watch};
use sweepkit_geometry::Aabb;
use sweepkit_query::{Figure, PointQuery, QueryError};
use sweepkit_trajectory::Trajectory;

use super::Volume;
use crate::Label;

/// The share of the tolerance that the removal of slivers from a combination may take, either way.
const SLIVERS: f64 = 0.05;
/// The share of the rest that the triangles of an exact solid take.
const CHORD: f64 = 0.25;
/// The tolerance of the query, as a share of the mesh's.
const QUERY: f64 = 0.01;

/// The room that is added round what a body sweeps.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Allowance {
    /// The sweep is grown by so many millimetres, and is round at its corners.
    pub clearance: f64,
    /// The mesh is nowhere inside the true volume, and outside it by at most the tolerance.
    pub is_conservative: bool,
}

impl Volume {
    /// What a figure sweeps along `motion` with an allowance, for a combination within `mesh_tolerance` millimetres. The
    /// motion may be still. All triangles of the result have the first face as their source.
    ///
    /// # Errors
    /// If the figure is not closed or encloses nothing, the clearance is negative, the motion is not finite or too
    /// long, or too many triangles cross.
    pub fn faceted(
        figure: Figure,
        motion: Arc<dyn Trajectory>,
        allowance: Allowance,
        mesh_tolerance: f64,
        watch: &Watch,
    ) -> Result<Self, SweepError> {
        let Allowance { clearance, is_conservative } = allowance;
        if !(mesh_tolerance.is_finite() && mesh_tolerance > 0.0) {
            return Err(SweepError::bad_input(format!("the mesh tolerance must be positive, not {mesh_tolerance}")));
        } else if !(clearance.is_finite() && clearance >= 0.0) {
            return Err(SweepError::bad_input(format!("the clearance must be zero or more, not {clearance}")));
        }
        // A conservative mesh is one of half the tolerance round a volume that is larger by the other half.
        let margin = if is_conservative { mesh_tolerance / 2.0 } else { 0.0 };
        let error = (1.0 - SLIVERS) * mesh_tolerance - margin;
        let (chord, gap) =
            if let Figure::Solid(solid) = figure { (CHORD * error, solid.accuracy()) } else { (0.0, 0.0) };
        let (points, triangles) = figure.triangles(chord).map_err(unqueried)?;
        let solid = Faceted::new(&points, &triangles, error - chord)?;
        // Triangles that are buried, or that enclose less than nothing, are no part of the truth.
        let outer = Figure::Triangles(&solid.polyhedron().points, &solid.polyhedron().triangles);
        let truth = if matches!(figure, Figure::Solid(_)) { figure } else { outer };
        let (swept, query) = rayon::join(
            || solid.swept(&motion, clearance + margin, watch),
            || PointQuery::of(truth, motion.clone(), QUERY * mesh_tolerance),
        );
        let (swept, query) = (swept?, query.map_err(unqueried)?.grown(clearance));
        let label = |(triangle, index)| {
            Label::faceted(triangle, swept.area_vector(index).try_normalize(0.0).unwrap_or_default())
        };
        let triangles = swept.triangles.iter().zip(0..).map(label).collect();
        let (bounds, mesh) =
            (Aabb::of(&swept.points), Polyhedron { points: swept.points, triangles, twins: swept.twins });
        Ok(Self {
            mesh: Arc::new(mesh),
            query: Arc::new(query),
            bounds,
            gap,
            tolerance: mesh_tolerance,
            is_faceted: true,
            is_conservative,
        })
    }
}

fn unqueried(error: QueryError) -> SweepError {
    match error {
        QueryError::Solid(error) => error.into(),
        QueryError::Geometry(_) | QueryError::Unsettled { .. } => Cause::Unresolved(error.to_string()).into(),
        _ => SweepError::bad_input(error.to_string()),
    }
}
