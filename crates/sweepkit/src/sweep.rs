//! A sweep with its exact solid, and what can be made of that.

use crate::trim::Swept;
use crate::{Error, Mesh, Report, Solid, Stopgaps, SweptMesh, Trajectory, Watch, read_back};

/// The volume that `solid` passes through in `motion`.
///
/// The faces of the result are exact. `tolerance`, in mm, is the most that its STEP form may lie from them.
///
/// # Errors
/// If the job is past one of the [`limits`](crate::limits), or cannot be solved.
pub fn sweep(solid: &Solid, motion: impl Trajectory + 'static, tolerance: f64) -> Result<Sweep, Error> {
    sweep_watched(solid, motion, tolerance, &Watch::default())
}

/// As [`sweep`], but tells `watch` of each stage, and ends early if that is cancelled.
///
/// # Errors
/// As [`sweep`], or an error that [`is_cancelled`](Error::is_cancelled).
pub fn sweep_watched(
    solid: &Solid,
    motion: impl Trajectory + 'static,
    tolerance: f64,
    watch: &Watch,
) -> Result<Sweep, Error> {
    SweptMesh::of(solid, motion, tolerance, None, watch)?.lift()
}

/// A swept volume with its exact solid, made by [`sweep`], [`Job::sweep`](crate::Job::sweep) or [`SweptMesh::lift`].
#[derive(Clone)]
pub struct Sweep {
    pub(crate) swept: Swept,
    pub(crate) mesh: SweptMesh,
}

impl Sweep {
    /// The volume as a solid, which can be swept again.
    pub fn solid(&self) -> &Solid {
        self.swept.solid()
    }

    /// The solid together with the parts of the input that made each of its faces.
    pub fn swept(&self) -> &Swept {
        &self.swept
    }

    /// The widest gap within the input solid, in mm, if that is wider than the tolerance and so limits the result.
    pub fn limiting_input_accuracy(&self) -> Option<f64> {
        self.mesh.limiting_input_accuracy()
    }

    /// Measures the result.
    ///
    /// # Errors
    /// If a face cannot be integrated.
    pub fn report(&self) -> Result<Report, Error> {
        Report::of_solid(
            self.solid(),
            Stopgaps::of([&self.swept]),
            self.swept.crossing(),
            self.mesh.stated_tolerance,
            self.limiting_input_accuracy(),
        )
    }

    /// A watertight mesh within `mesh_tolerance` mm of the result. Triangles are in one group if one face, edge or
    /// vertex of the input made them.
    ///
    /// # Errors
    /// If the tolerance is past one of the [`limits`](crate::limits), or the mesh fails its check.
    pub fn mesh(&self, mesh_tolerance: f64) -> Result<Mesh, Error> {
        self.mesh.within(mesh_tolerance)?.mesh()
    }

    /// The text of a STEP file (AP214) with one product called `name`. Faces have one colour if one face, edge or
    /// vertex of the input made them.
    ///
    /// # Errors
    /// If a face or an edge cannot be fitted within the tolerance, or the file does not read back as the result.
    pub fn to_step(&self, name: &str) -> Result<String, Error> {
        let color = |face| self.mesh.color(self.swept.face_sources(face).first().copied());
        read_back::checked_step(self.solid(), name, self.mesh.tolerance(), color)
    }

    /// The text of an HTML page called `name` that shows the solid moving inside its sweep. It works offline.
    ///
    /// # Errors
    /// If the solid cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        self.mesh.to_html(name)
    }
}

impl std::fmt::Debug for Sweep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sweep")
            .field("solid", self.solid())
            .field("tolerance", &self.mesh.tolerance())
            .finish_non_exhaustive()
    }
}
