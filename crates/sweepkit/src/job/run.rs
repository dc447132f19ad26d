//! The ways to do a job.

use std::sync::Arc;

use super::{Job, Work};
use crate::limits::Extent;
use crate::outcome::Made;
use crate::trim::{self, Options};
use crate::{Encounter, Error, Findings, InputError, Mesh, Outcome, SceneMesh, Solid, Sweep, SweptMesh, Watch};

/// How [`Job::run_with`] does a job.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    /// Is told of each stage, and can cancel.
    pub watch: Watch,
    /// Is told, from any thread, what share of a program has been cut.
    pub progress: Option<&'a (dyn Fn(f64) + Sync)>,
    /// Whether the mesh of a plain sweep need only lie within 0.03% of the solid's size, as for STEP or the page.
    pub is_rough: bool,
}

impl Job {
    /// Does a job of any kind, to within its `mesh_tolerance`.
    ///
    /// # Errors
    /// If the mesh would be past the [`limits`](crate::limits), or the job cannot be solved.
    pub fn run(&self) -> Result<Outcome, Error> {
        self.run_with(&RunOptions::default())
    }

    /// The same, with progress and cancellation.
    ///
    /// # Errors
    /// As [`run`](Self::run), or an error that [`is_cancelled`](Error::is_cancelled).
    pub fn run_with(&self, RunOptions { watch, progress, is_rough }: &RunOptions) -> Result<Outcome, Error> {
        let mut findings = self.check_obstacles()?;
        let made = match &self.work {
            Work::Sweep(_) => {
                Made::Sweep(self.sweep_mesh((!is_rough).then(|| self.mesh_tolerance()).transpose()?, watch)?)
            }
            Work::Scene(_) => Made::Scene(self.scene_mesh(watch)?),
            Work::Program(machining) => {
                let part = machining.cut(self.tolerance, self.mesh_tolerance()?, watch, progress.unwrap_or(&|_| {}))?;
                part.add_faults(&mut findings)?;
                Made::Part(part)
            }
        };
        Ok(Outcome { made, findings, tolerance: self.tolerance, watch: watch.clone() })
    }

    /// How near the bodies come to each obstacle. This sweeps nothing, and is much quicker than [`run`](Self::run).
    ///
    /// # Errors
    /// If a solid cannot be meshed, or a motion cannot be evaluated.
    pub fn check_obstacles(&self) -> Result<Findings, Error> {
        let mut obstacles = Vec::new();
        if let Some(scene) = self.bodies().filter(|_| !self.obstacles.is_empty()) {
            obstacles = scene.encounters(&self.obstacles, self.mesh_tolerance()?)?;
        }
        let in_log =
            |one: &mut Encounter| one.log_time = self.log_times.map(|[from, to]| from + (to - from) * one.time);
        obstacles.iter_mut().for_each(in_log);
        Ok(Findings { obstacles, notes: self.notes.clone(), ..Findings::default() })
    }

    /// Whether the result can have an exact solid, which is known before any work.
    ///
    /// # Errors
    /// With the reason, if it cannot.
    pub fn check_step(&self) -> Result<(), InputError> {
        let checked = match &self.work {
            Work::Sweep(scene) | Work::Scene(scene) => scene.check_exact(),
            Work::Program(machining) => machining.check_exact(),
        };
        checked.map_err(|error| self.fault(&error.message))
    }

    /// Does a job that is the plain sweep of one solid, as far as the exact solid.
    ///
    /// # Errors
    /// If it cannot be solved.
    pub fn sweep(&self) -> Result<Sweep, Error> {
        self.sweep_watched(&Watch::default())
    }

    /// The same, telling `watch` of each stage, and ending early if that is cancelled.
    ///
    /// # Errors
    /// If it cannot be solved, or an error that [`is_cancelled`](Error::is_cancelled).
    pub fn sweep_watched(&self, watch: &Watch) -> Result<Sweep, Error> {
        self.sweep_mesh(None, watch)?.lift()
    }

    /// Does such a job as far as the mesh, which lies within `mesh_tolerance` mm of the volume, or else within 0.03% of
    /// the solid's size.
    ///
    /// # Errors
    /// If that is past the limits, the mesh fails its check, or `watch` is cancelled.
    pub fn sweep_mesh(&self, mesh_tolerance: Option<f64>, watch: &Watch) -> Result<SweptMesh, Error> {
        let (solid, extent) = self.only_solid()?;
        mesh_tolerance.map(|mm| extent.check_mesh(mm)).transpose()?;
        let (motion, tolerances) = (Arc::new(self.motion.clone()), (self.tolerance, mesh_tolerance));
        let mut swept = SweptMesh::new(solid, motion, tolerances, extent, watch)?;
        swept.stated_tolerance = self.stated_tolerance;
        Ok(swept)
    }

    /// Does any job but a program as a [`Scene`](crate::Scene), to within its `mesh_tolerance`.
    ///
    /// # Errors
    /// As [`Scene::mesh`](crate::Scene::mesh), or if `watch` is cancelled.
    pub fn scene_mesh(&self, watch: &Watch) -> Result<SceneMesh, Error> {
        let scene = self.bodies().ok_or_else(|| self.fault("a program is no scene; call `Job::run`"))?;
        let mut result = scene.mesh_watched(self.tolerance, self.mesh_tolerance()?, watch)?;
        result.stated_tolerance = self.stated_tolerance;
        Ok(result)
    }

    fn only_solid(&self) -> Result<(&Solid, Extent), InputError> {
        let message = "the job is not the plain sweep of one solid with exact faces, so it has no single envelope; \
            leave out --untrimmed, or call `Job::run`";
        match (&self.work, self.exact_solid()) {
            (Work::Sweep(scene), Some(solid)) => Ok((solid, scene.bodies[0].extent.clone()?)),
            _ => Err(self.fault(message)),
        }
    }

    /// The whole envelope as a mesh, with the parts that lie inside the volume left in.
    ///
    /// # Errors
    /// If the mesh would be too large, or the envelope cannot be built.
    pub fn untrimmed(&self) -> Result<Mesh, Error> {
        let (motion, options) = (Arc::new(self.motion.clone()), Options::new(self.tolerance));
        Ok(trim::untrimmed(self.only_solid()?.0, motion, &options, self.mesh_tolerance()?)?)
    }
}
