//! A sweep as a mesh, which every valid job has, and the step from there to the exact solid.

use std::sync::Arc;

use crate::limits::Extent;
use crate::trim::{Cause, Options, Source, Trimmed};
use crate::{Error, Findings, Mesh, Report, Solid, Sweep, Trajectory, Watch};

/// The tolerance of a sweep that is asked for its mesh alone, as a share of the mesh's.
pub(crate) const EXACT_SHARE: f64 = 0.1;
/// The colour of what has no source, or made nothing.
pub(crate) const GREY: [u8; 3] = [180, 186, 194];

/// The volume that `solid` passes through in `motion`, as a mesh within `mesh_tolerance` mm of it.
///
/// This is quicker than [`sweep`](crate::sweep), and also solves the jobs whose exact faces cannot be found.
///
/// # Errors
/// If the job is past one of the [`limits`](crate::limits), or the mesh fails its check.
pub fn sweep_mesh(solid: &Solid, motion: impl Trajectory + 'static, mesh_tolerance: f64) -> Result<SweptMesh, Error> {
    SweptMesh::of(solid, motion, EXACT_SHARE * mesh_tolerance, Some(mesh_tolerance), &Watch::default())
}

/// A swept volume as labelled triangles, made by [`sweep_mesh`] or [`Job::sweep_mesh`](crate::Job::sweep_mesh).
#[derive(Clone)]
pub struct SweptMesh {
    trimmed: Trimmed,
    /// Those of the triangles, in order. Their ranks choose their colours.
    sources: Vec<Source>,
    pub(crate) input: Solid,
    pub(crate) motion: Arc<dyn Trajectory>,
    extent: Extent,
    tolerance: f64,
    /// The same before a share of it was spent on joining the motion.
    pub(crate) stated_tolerance: f64,
}

impl SweptMesh {
    /// Checks a job against the limits, and sweeps it.
    pub(crate) fn of(
        solid: &Solid,
        motion: impl Trajectory + 'static,
        tolerance: f64,
        mesh_tolerance: Option<f64>,
        watch: &Watch,
    ) -> Result<Self, Error> {
        let extent = Extent::of(solid, &motion)?;
        extent.check_motion()?;
        mesh_tolerance.map(|mm| extent.check_mesh(mm)).transpose()?;
        extent.check_tolerance("tolerance", tolerance)?;
        Self::new(solid, Arc::new(motion), (tolerance, mesh_tolerance), extent, watch)
    }

    /// Sweeps a job that is within the limits. Without a tolerance of its own, the mesh is fine enough to be looked at.
    pub(crate) fn new(
        solid: &Solid,
        motion: Arc<dyn Trajectory>,
        (tolerance, mesh_tolerance): (f64, Option<f64>),
        extent: Extent,
        watch: &Watch,
    ) -> Result<Self, Error> {
        let mut options = Options::new(tolerance);
        options.watch = watch.clone();
        let view = options.view_tolerance(solid.bounding_box()?.diagonal());
        let trimmed = Trimmed::new(solid, motion.clone(), &options, mesh_tolerance.unwrap_or(view))?;
        Ok(Self {
            sources: trimmed.sources(),
            trimmed,
            input: solid.clone(),
            motion,
            extent,
            tolerance,
            stated_tolerance: tolerance,
        })
    }

    pub(crate) fn within(&self, mesh_tolerance: f64) -> Result<Self, Error> {
        self.extent.check_mesh(mesh_tolerance)?;
        let trimmed = self.trimmed.within(mesh_tolerance)?;
        Ok(Self { sources: trimmed.sources(), trimmed, ..self.clone() })
    }

    /// The triangles, each with what made it and when.
    pub fn trimmed(&self) -> &Trimmed {
        &self.trimmed
    }

    /// The watertight mesh. Triangles are in one group if one face or edge of the input made them.
    ///
    /// # Errors
    /// If it lies too far from the origin for single precision.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        Ok(self.trimmed.to_mesh()?.with_colors((0..self.sources.len() as u32).map(color).collect()))
    }

    /// The most that STEP output may lie from the true boundary, in mm.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The widest gap within the input solid, in mm, if that is wider than the tolerance and so limits the result.
    pub fn limiting_input_accuracy(&self) -> Option<f64> {
        Some(self.input.accuracy()).filter(|&accuracy| accuracy > self.stated_tolerance)
    }

    /// Measures the mesh. It has no faces, edges or vertices of an exact solid to count.
    pub fn report(&self) -> Report<Option<usize>> {
        let crossing = self.trimmed.crossing();
        Report {
            volume: self.trimmed.volume(),
            removed_volume: None,
            area: self.trimmed.area(),
            faces: None,
            edges: None,
            vertices: None,
            shells: self.trimmed.shells(),
            simple: crossing.is_none(),
            crossing,
            tolerance: self.stated_tolerance,
            input_accuracy: self.limiting_input_accuracy(),
            stopgaps: None,
            findings: Findings::default(),
        }
    }

    /// The same sweep with its exact solid.
    ///
    /// # Errors
    /// If the exact faces cannot be found, or fail their check.
    pub fn lift(&self) -> Result<Sweep, Error> {
        self.lift_for(|_| Ok(())).map(|(sweep, ())| sweep)
    }

    /// The same sweep with an exact solid of which `make` succeeds, and what that made.
    ///
    /// A face may pass the solid's check and still prove too rough to be fitted or measured. The lift then sees to
    /// that place. All that `make` makes comes from the one solid that is returned.
    ///
    /// # Errors
    /// As [`lift`](Self::lift), or the last error of `make`.
    pub fn lift_for<T: Send>(&self, make: impl Fn(&Sweep) -> Result<T, Error> + Sync) -> Result<(Sweep, T), Error> {
        let mut last = None;
        let lifted = self.trimmed.lift(&mut |swept| {
            let sweep = Sweep { swept: swept.clone(), mesh: self.clone() };
            last.insert(make(&sweep).map(|made| (sweep, made))).as_ref().map(drop).map_err(Error::for_lift)
        });
        match (lifted, last) {
            (Err(error), _) if matches!(error.cause, Cause::Cancelled) => Err(error.into()),
            (_, Some(made)) => made,
            (lifted, None) => Err(lifted.err().unwrap_or_else(|| Cause::NoConvergence("the boundary").into()).into()),
        }
    }

    /// The colour of what a source made.
    pub(crate) fn color(&self, source: Option<Source>) -> [u8; 3] {
        source.and_then(|source| self.sources.binary_search(&source).ok()).map_or(GREY, |rank| color(rank as u32))
    }
}

impl std::fmt::Debug for SweptMesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SweptMesh").field("triangles", &self.trimmed.triangles().len()).finish_non_exhaustive()
    }
}

/// Hues a golden angle apart, so that groups with near numbers differ most.
pub(crate) fn color(group: u32) -> [u8; 3] {
    let hue = 3.6 + 2.399_963 * f64::from(group);
    [0.0, 1.0, 2.0].map(|third| (160.0 + 80.0 * (hue - third * std::f64::consts::TAU / 3.0).cos()) as u8)
}
