//! The whole job in one call, and what can be made of its result.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::brep::FaceId;
use crate::limits::Extent;
use crate::step::{self, WriteOptions};
use crate::trim::{self, Options, Source, Swept};
use crate::{Crossing, Error, Mesh, Report, Solid, Trajectory, Watch, read_back};

/// The most times that a volume is swept again for one output.
const MOST_REFINEMENTS: usize = 2;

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
    let extent = Extent::of(solid, &motion)?;
    extent.check_motion()?;
    extent.check_tolerance("tolerance", tolerance)?;
    Sweep::new(solid, Arc::new(motion), tolerance, extent, watch)
}

/// A swept volume, made by [`sweep`] or [`Job::sweep`](crate::Job::sweep).
#[derive(Clone)]
pub struct Sweep {
    swept: Swept,
    input: Solid,
    motion: Arc<dyn Trajectory>,
    extent: Extent,
    options: Options,
}

impl Sweep {
    pub(crate) fn new(
        solid: &Solid,
        motion: Arc<dyn Trajectory>,
        tolerance: f64,
        extent: Extent,
        watch: &Watch,
    ) -> Result<Self, Error> {
        let mut options = Options::new(tolerance);
        options.watch = watch.clone();
        let swept = trim::sweep(solid, motion.clone(), &options)?;
        Ok(Self { swept, input: solid.clone(), motion, extent, options })
    }

    /// Makes an output. A face may pass the sweep's check and still prove too rough for a fine mesh or a fit. The
    /// volume is then swept again, more finely around that place.
    pub(crate) fn output<T>(&self, make: impl Fn(&Self) -> Result<T, Error>) -> Result<T, Error> {
        let mut outcome = make(self);
        let mut places = Vec::new();
        while let Some(place) =
            outcome.as_ref().err().and_then(Error::place).filter(|_| places.len() < MOST_REFINEMENTS)
        {
            places.push(place);
            match trim::sweep_refined(&self.input, self.motion.clone(), &self.options, &places).map_err(Error::from) {
                Ok(swept) => outcome = make(&Self { swept, ..self.clone() }),
                Err(error) if error.is_cancelled() => return Err(error),
                Err(_) => break,
            }
        }
        outcome
    }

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
        Some(self.input.accuracy()).filter(|&accuracy| accuracy > self.options.tolerance)
    }

    /// Measures the result.
    ///
    /// # Errors
    /// If a face cannot be integrated.
    pub fn report(&self) -> Result<Report, Error> {
        let solid = self.solid();
        let mass = self.output(|sweep| Ok(sweep.solid().mass_properties()?))?;
        let crossing = self.swept.crossing().map(|at| Crossing { point: at.point.into(), times: at.times });
        Ok(Report {
            volume: mass.volume,
            area: mass.area,
            faces: solid.faces().len(),
            edges: solid.edges().len(),
            vertices: solid.vertices().len(),
            shells: solid.shells().len(),
            simple: crossing.is_none(),
            crossing,
            tolerance: self.options.tolerance,
            input_accuracy: self.limiting_input_accuracy(),
        })
    }

    /// A watertight mesh within `mesh_tolerance` mm of the result. Triangles are in one group if one face, edge or
    /// vertex of the input made them.
    ///
    /// # Errors
    /// If the tolerance is past one of the [`limits`](crate::limits), or a face cannot be meshed, or the mesh
    /// fails its check.
    pub fn mesh(&self, mesh_tolerance: f64) -> Result<Mesh, Error> {
        self.extent.check_mesh(mesh_tolerance)?;
        self.output(|sweep| {
            let groups = sweep.groups();
            let colors = (0..=groups.iter().copied().max().unwrap_or(0)).map(color).collect();
            let mesh = Mesh::of(sweep.solid(), mesh_tolerance)?;
            sweep.swept.check_mesh(&mesh, mesh_tolerance)?;
            Ok(mesh.regrouped(|face| groups[face as usize]).with_colors(colors))
        })
    }

    /// The text of a STEP file (AP214) with one product called `name`. Faces have one colour if one face, edge or
    /// vertex of the input made them.
    ///
    /// # Errors
    /// If a face or an edge cannot be fitted within the tolerance, or the file does not read back as the result.
    pub fn to_step(&self, name: &str) -> Result<String, Error> {
        let options = WriteOptions::new(self.options.tolerance).with_name(name);
        self.output(|sweep| {
            let text = step::write(sweep.solid(), &options.clone().with_face_colors(sweep.face_colors()))?;
            read_back::check(&text, sweep.solid(), options.tolerance).map(|()| text)
        })
    }

    pub(crate) fn input(&self) -> &Solid {
        &self.input
    }

    pub(crate) fn motion(&self) -> &dyn Trajectory {
        &self.motion
    }

    pub(crate) fn face_colors(&self) -> Vec<[u8; 3]> {
        self.groups().into_iter().map(color).collect()
    }

    /// For each face, the rank of its first source among those of all faces.
    fn groups(&self) -> Vec<u32> {
        let source = |face| self.swept.face_sources(FaceId(face)).first().copied();
        let sources: Vec<Option<Source>> = (0..self.solid().faces().len()).map(source).collect();
        let mut ranks: BTreeMap<_, u32> = sources.iter().map(|&source| (source, 0)).collect();
        ranks.values_mut().zip(0..).for_each(|(rank, next)| *rank = next);
        sources.iter().map(|source| ranks[source]).collect()
    }
}

impl std::fmt::Debug for Sweep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sweep")
            .field("solid", self.solid())
            .field("tolerance", &self.options.tolerance)
            .finish_non_exhaustive()
    }
}

/// Hues a golden angle apart, so that groups with near numbers differ most.
fn color(group: u32) -> [u8; 3] {
    let hue = 3.6 + 2.399_963 * f64::from(group);
    [0.0, 1.0, 2.0].map(|third| (160.0 + 80.0 * (hue - third * std::f64::consts::TAU / 3.0).cos()) as u8)
}
