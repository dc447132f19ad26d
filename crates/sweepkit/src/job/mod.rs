//! Job files: what moves, what it cuts or must miss, and the tolerances, in TOML.

mod body;
mod cutters;
mod follow;
mod joining;
mod keyframes;
mod motion;
mod pattern;
mod program;
mod robot;
mod run;
mod silhouette;
mod solid;
mod solid_file;
mod source;
mod table;
mod values;

use std::path::{Path, PathBuf};

pub use self::run::RunOptions;
use self::source::JobSource;
use self::table::JobTable;
use crate::geometry::Aabb;
use crate::limits::JOB_BYTES;
use crate::machining::Machining;
use crate::trajectory::decode_text;
use crate::{Form, InputError, Motion, Scene, Solid, files};

/// What a job does.
#[derive(Clone, Debug)]
enum Work {
    /// The scene is one solid with exact faces that moves.
    Sweep(Scene),
    Scene(Scene),
    Program(Machining),
}

/// A job file that has been read and checked, with all that it names.
///
/// ```
/// let text = r#"
///     solid.sphere = { radius = 10 }
///     motion = [{ translate = ["50 * t", 0, 0] }]
/// "#;
/// let outcome = sweepkit::Job::parse(text, "ball.toml")?.run()?;
/// assert!(outcome.mesh()?.is_watertight());
/// # Ok::<(), sweepkit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Job {
    work: Work,
    /// That of the first body.
    motion: Motion,
    /// By name, each with its solids.
    obstacles: Vec<(String, Vec<Form>)>,
    /// The times in a robot's table at the start and at the end.
    log_times: Option<[f64; 2]>,
    tolerance: f64,
    mesh_tolerance: Result<f64, InputError>,
    joining_error: f64,
    /// The tolerance as the file gives it.
    stated_tolerance: f64,
    inputs: Vec<PathBuf>,
    notes: Vec<String>,
}

impl Job {
    /// Reads a job file and the files that it names. It is UTF-8, or UTF-16 with a byte-order mark.
    ///
    /// # Errors
    /// With the file and the line, if anything is missing, unknown, impossible or past the [`limits`](crate::limits).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let bytes = files::read(path, JOB_BYTES).map_err(|cause| InputError::in_file(path, cause))?;
        Self::parse(&decode_text(&bytes), path)
    }

    /// Reads a job from `text` as if that were the file at `path`, beside which the files it names are looked for.
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, InputError> {
        let source = JobSource::new(text, path.as_ref());
        source.deserialize::<JobTable>()?.build(source)
    }

    /// The solid to sweep, or that of the first body.
    ///
    /// # Panics
    /// If the job is a program, or that body is a mesh. [`exact_solid`](Self::exact_solid) takes any job.
    pub fn solid(&self) -> &Solid {
        self.exact_solid().expect("a program or a mesh has no solid to sweep")
    }

    /// The same, unless the job is a program or that body is a mesh.
    pub fn exact_solid(&self) -> Option<&Solid> {
        self.bodies()?.bodies[0].form.solid()
    }

    /// Its motion, with dense poses and short lines joined into smooth passes. That of a program rests, as the stock
    /// does.
    pub fn motion(&self) -> &Motion {
        &self.motion
    }

    /// The scene, unless the job is a program or the plain sweep of one solid with exact faces.
    pub fn scene(&self) -> Option<&Scene> {
        if let Work::Scene(scene) = &self.work { Some(scene) } else { None }
    }

    fn bodies(&self) -> Option<&Scene> {
        if let Work::Sweep(scene) | Work::Scene(scene) = &self.work { Some(scene) } else { None }
    }

    /// A box round the solids of all bodies, before they move. It is empty for a program.
    ///
    /// # Errors
    /// If a solid is faulty.
    pub fn bounds(&self) -> Result<Aabb, InputError> {
        let mut bodies = self.bodies().into_iter().flat_map(|scene| &scene.bodies);
        bodies.try_fold(Aabb::EMPTY, |all, body| Ok(all.merged(&body.form.bounds()?)))
    }

    /// The most that the joining has moved a point of the solid, in mm.
    pub fn joining_error(&self) -> f64 {
        self.joining_error
    }

    /// The most that STEP output may lie from the boundary that [`motion`](Self::motion) sweeps, in mm: the job's
    /// `tolerance` less the [`joining_error`](Self::joining_error).
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The same for a mesh, from the job's `mesh_tolerance`.
    ///
    /// # Errors
    /// If such a mesh would have too many triangles. The job may still be swept and written as STEP.
    pub fn mesh_tolerance(&self) -> Result<f64, InputError> {
        self.mesh_tolerance.clone()
    }

    /// The job file and the files that it names.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// What was mended in those files or assumed about them, in words.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn fault(&self, message: &str) -> InputError {
        InputError::in_file(&self.inputs[0], message)
    }
}
