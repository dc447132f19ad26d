//! The volumes whose triangles are their own sheets: those of meshes, and those with an allowance.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron, Triangle};
use sweepkit_brep::Solid;
use sweepkit_faceted::Faceted;
use sweepkit_funnel::{Cause, Focus, SweepError, Watch};
use sweepkit_geometry::{Aabb, Point, Vector, nearest_on_triangle};
use sweepkit_query::{Figure, PointQuery, QueryError};
use sweepkit_trajectory::Trajectory;

use super::Volume;
use crate::{Label, Options, Trimmed};

/// The share of the tolerance that the removal of slivers from a combination may take, either way.
const SLIVERS: f64 = 0.05;
/// The share of the rest that a sweep takes if it is then grown: that of an exact solid, and that of triangles.
const BARE: f64 = 0.5;
const BARE_FACETED: f64 = 0.7;
/// The share of a sweep's that the triangles of an exact solid take.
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

impl Allowance {
    /// By how much a volume is grown for a combination within `mesh_tolerance`, and how far its mesh may lie from that.
    fn plan(self, mesh_tolerance: f64) -> Result<[f64; 2], SweepError> {
        if !(mesh_tolerance.is_finite() && mesh_tolerance > 0.0) {
            return Err(SweepError::bad_input(format!("the mesh tolerance must be positive, not {mesh_tolerance}")));
        } else if !(self.clearance.is_finite() && self.clearance >= 0.0) {
            return Err(SweepError::bad_input(format!("the clearance must be zero or more, not {}", self.clearance)));
        }
        // A conservative mesh is one of half the tolerance round a volume that is larger by the other half.
        let margin = if self.is_conservative { mesh_tolerance / 2.0 } else { 0.0 };
        Ok([self.clearance + margin, (1.0 - SLIVERS) * mesh_tolerance - margin])
    }
}

impl Volume {
    /// What `solid` sweeps along `motion` with an allowance, for a combination within `mesh_tolerance` millimetres.
    /// Each triangle has the source and the times of the nearest place of the bare sweep. Out of `focus` its mesh is
    /// rough.
    ///
    /// # Errors
    /// As [`Trimmed::new`], or if the clearance is negative.
    pub fn grown(
        solid: &Solid,
        motion: Arc<dyn Trajectory>,
        allowance: Allowance,
        options: &Options,
        mesh_tolerance: f64,
        focus: Focus,
    ) -> Result<Self, SweepError> {
        let [growth, error] = allowance.plan(mesh_tolerance)?;
        let Trimmed { mesh: bare, .. } =
            Trimmed::focused(solid, motion.clone(), options, BARE * error, focus.grown(growth))?;
        let query = PointQuery::new(solid, motion, QUERY * mesh_tolerance).map_err(unqueried)?;
        let mesh = grown(&bare, growth, (1.0 - BARE) * error, &options.watch)?;
        Ok(Self::of_faceted(mesh, query, allowance, solid.accuracy(), mesh_tolerance))
    }

    /// What a figure sweeps along `motion` with an allowance, for a combination within `mesh_tolerance` millimetres.
    /// The motion may be still. All triangles of the result have the first face as their source. What never comes into
    /// `focus` is left out.
    ///
    /// # Errors
    /// If the figure is not closed or encloses nothing, the clearance is negative, the motion is not finite or too
    /// long, or too many triangles cross.
    pub fn faceted(
        figure: Figure,
        motion: Arc<dyn Trajectory>,
        allowance: Allowance,
        mesh_tolerance: f64,
        focus: Focus,
        watch: &Watch,
    ) -> Result<Self, SweepError> {
        let [growth, error] = allowance.plan(mesh_tolerance)?;
        let bare_error = if growth > 0.0 { BARE_FACETED * error } else { error };
        let (chord, gap) =
            if let Figure::Solid(solid) = figure { (CHORD * bare_error, solid.accuracy()) } else { (0.0, 0.0) };
        let (points, triangles) = figure.triangles(chord).map_err(unqueried)?;
        let solid = Faceted::new(&points, &triangles, bare_error - chord)?;
        // Triangles that are buried, or that enclose less than nothing, are no part of the truth.
        let outer = Figure::Triangles(&solid.polyhedron().points, &solid.polyhedron().triangles);
        let truth = if matches!(figure, Figure::Solid(_)) { figure } else { outer };
        let (swept, query) = rayon::join(
            || solid.within(&focus.body.grown(growth))?.swept(&motion, watch),
            || PointQuery::of(truth, motion.clone(), QUERY * mesh_tolerance),
        );
        let mut mesh = labelled(swept?, |triangle, _, normal| Label::faceted(triangle.corners, triangle.times, normal));
        if growth > 0.0 {
            mesh = grown(&mesh, growth, error - bare_error, watch)?;
        }
        Ok(Self::of_faceted(mesh, query.map_err(unqueried)?, allowance, gap, mesh_tolerance))
    }

    fn of_faceted(mesh: Polyhedron<Label>, bare: PointQuery, allowance: Allowance, gap: f64, tolerance: f64) -> Self {
        let (bounds, query) = (Aabb::of(&mesh.points), Arc::new(bare.grown(allowance.clearance)));
        Self {
            mesh: Arc::new(mesh),
            query,
            bounds,
            gap,
            tolerance,
            is_faceted: true,
            is_conservative: allowance.is_conservative,
        }
    }
}

/// A mesh with the `label` of each triangle, which is also told its points and its normal.
fn labelled<T: Triangle>(
    mesh: Polyhedron<T>,
    label: impl Fn(&T, [Point; 3], Vector) -> Label + Sync,
) -> Polyhedron<Label> {
    let of = |(index, triangle): (usize, &T)| {
        label(
            triangle,
            mesh.triangle(index as u32),
            mesh.area_vector(index as u32).try_normalize(0.0).unwrap_or_default(),
        )
    };
    let triangles = mesh.triangles.par_iter().enumerate().map(of).collect();
    Polyhedron { points: mesh.points, triangles, twins: mesh.twins }
}

/// A labelled mesh grown by `growth`, to within `error`.
fn grown(bare: &Polyhedron<Label>, growth: f64, error: f64, watch: &Watch) -> Result<Polyhedron<Label>, SweepError> {
    let corners = Vec::from_iter(bare.triangles.iter().map(|label| label.corners));
    let (mesh, locator) = (Faceted::new(&bare.points, &corners, error)?.grown(growth, watch)?, Locator::of(bare));
    Ok(labelled(mesh, |&corners, points, normal| {
        let under = points[0] + ((points[1] - points[0]) + (points[2] - points[0])) / 3.0 - normal * growth;
        let (nearest, _) = locator.closest(under);
        let Label { source, times, .. } = bare.triangles[nearest];
        let time = |point: Point| {
            let weights = nearest_on_triangle(point - normal * growth, locator.triangles()[nearest]);
            (0..3).map(|corner| weights[corner] as f32 * times[corner]).sum()
        };
        Label { source, ..Label::faceted(corners, points.map(time), normal) }
    }))
}

fn unqueried(error: QueryError) -> SweepError {
    match error {
        QueryError::Solid(error) => error.into(),
        QueryError::Geometry(_) | QueryError::Unsettled { .. } => Cause::Unresolved(error.to_string()).into(),
        _ => SweepError::bad_input(error.to_string()),
    }
}
