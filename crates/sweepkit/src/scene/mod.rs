//! Jobs with more than one solid: several bodies, a pattern of them, and stock to cut them from.

mod exact;
mod obstacles;
mod result;
mod turns;
mod visits;

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

pub(crate) use self::exact::Exact;
pub use self::obstacles::Encounter;
use self::obstacles::in_order;
pub use self::result::SceneMesh;
use self::visits::Visit;
use crate::geometry::{Pose, Vector};
use crate::limits::{CLEARANCE, COPIES, Extent, PARTS};
use crate::swept_mesh::EXACT_SHARE;
use crate::trajectory::State;
use crate::trim::{Allowance, Combined, Focus, Options, Volume};
use crate::{Error, Form, InputError, Motion, Trajectory, Watch};

/// A solid of a scene with its motion.
#[derive(Clone)]
pub(crate) struct SceneBody {
    pub name: String,
    pub form: Form,
    pub motion: Arc<dyn Trajectory>,
    /// Whether a solid is swept as triangles, which takes a motion with thousands of corners as it is.
    pub is_faceted: bool,
    /// Or why the solid has no bounds.
    pub extent: Result<Extent, InputError>,
}

impl SceneBody {
    pub fn new(name: String, form: Form, motion: impl Trajectory + 'static) -> Self {
        let extent = form.bounds().map(|bounds| Extent::of_box(&bounds, &motion));
        Self { name, form, motion: Arc::new(motion), is_faceted: false, extent }
    }

    pub fn moves(&self) -> bool {
        self.extent.as_ref().is_ok_and(|extent| !extent.is_still())
    }
}

/// A motion, and then a constant one to `pose`.
pub(crate) fn carried(motion: Arc<dyn Trajectory>, pose: Pose) -> Arc<dyn Trajectory> {
    struct Resting(Pose);

    impl Trajectory for Resting {
        fn state(&self, _: f64) -> State {
            State::at_rest(self.0)
        }
    }

    if pose == Pose::identity() { motion } else { Arc::new(Motion::new().then(motion).then(Resting(pose))) }
}

/// Bodies that move or rest. Its result is all that they pass through, or what that leaves of the stock.
///
/// ```
/// use sweepkit::{Motion, Scene, shapes};
///
/// let stroke = Motion::new().translate(["20", "0", "30 * t - 15"])?;
/// let flutes = Scene::new(&shapes::sphere(3.0)?, stroke).around([0.0, 0.0, 1.0], [0.0; 3], 8)?;
/// let knob = flutes.cut_from(&shapes::cylinder(20.0, 10.0)?).mesh(0.05)?;
/// assert!(knob.mesh()?.is_watertight());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Scene {
    /// There is at least one.
    pub(crate) bodies: Vec<SceneBody>,
    pub(crate) copies: Vec<Pose>,
    pub(crate) stock: Option<Form>,
    pub(crate) clearance: f64,
    is_conservative: bool,
}

impl Scene {
    /// A scene with one body, which is a `&Solid` or a [`Form`]. With `Motion::new()` it rests.
    pub fn new(solid: impl Into<Form>, motion: impl Trajectory + 'static) -> Self {
        Self::of(Vec::new()).with(solid, motion)
    }

    pub(crate) fn of(bodies: Vec<SceneBody>) -> Self {
        Self { bodies, copies: vec![Pose::identity()], stock: None, clearance: 0.0, is_conservative: false }
    }

    /// Adds a body.
    #[must_use]
    pub fn with(mut self, solid: impl Into<Form>, motion: impl Trajectory + 'static) -> Self {
        self.bodies.push(SceneBody::new(format!("body {}", self.bodies.len()), solid.into(), motion));
        self
    }

    /// Makes the result what the bodies leave of `stock`.
    #[must_use]
    pub fn cut_from(self, stock: impl Into<Form>) -> Self {
        Self { stock: Some(stock.into()), ..self }
    }

    /// Grows every body by `clearance` mm, round at its edges and corners.
    ///
    /// # Errors
    /// If that is negative or past the limit.
    pub fn with_clearance(self, clearance: f64) -> Result<Self, InputError> {
        if !(0.0..=CLEARANCE).contains(&clearance) {
            return Err(InputError::new(format!("`clearance` is {clearance}; it must be from 0 to {CLEARANCE} mm")));
        }
        Ok(Self { clearance, ..self })
    }

    /// Makes the mesh err on one side only: it holds all of the true sweep, and a cut is never too tight.
    #[must_use]
    pub fn conservative(self) -> Self {
        Self { is_conservative: true, ..self }
    }

    /// Has all bodies `count` times, evenly round an axis through `center`. Each is swept once. An earlier pattern is
    /// repeated too.
    ///
    /// # Errors
    /// If the axis has no direction, a number is not finite, or the count is zero or past the limit.
    pub fn around(self, axis: [f64; 3], center: [f64; 3], count: usize) -> Result<Self, InputError> {
        let (axis, center) = (Vector::from(axis).try_normalize(0.0), Vector::from(center));
        let axis = axis.ok_or_else(|| InputError::new("the axis of a pattern must have a direction"))?;
        let turn = |rank: f64| Pose::rotation(axis * (TAU * rank / count as f64));
        self.repeated(count, |rank| Pose::from(center) * turn(rank) * Pose::from(-center))
    }

    /// Has all bodies `count` times in a row, each a `step` from the one before.
    ///
    /// # Errors
    /// As [`around`](Self::around).
    pub fn along(self, step: [f64; 3], count: usize) -> Result<Self, InputError> {
        self.repeated(count, |rank| Pose::from(Vector::from(step) * rank))
    }

    fn repeated(self, count: usize, pose: impl Fn(f64) -> Pose) -> Result<Self, InputError> {
        if !(1..=COPIES).contains(&count.saturating_mul(self.copies.len())) {
            return Err(InputError::new(format!("a pattern must have from 1 to {COPIES} copies in all")));
        }
        let poses = (0..count).map(|rank| pose(rank as f64));
        let copies = Vec::from_iter(poses.flat_map(|pose| self.copies.iter().map(move |copy| pose * copy)));
        if !copies.iter().all(|copy| copy.to_homogeneous().sum().is_finite()) {
            return Err(InputError::new("the numbers of a pattern must be finite"));
        }
        Ok(Self { copies, ..self })
    }

    /// The result as a mesh within `mesh_tolerance` mm of it.
    ///
    /// # Errors
    /// If the scene is past one of the [`limits`](crate::limits), nothing is left of the stock, or the mesh fails its
    /// check.
    pub fn mesh(&self, mesh_tolerance: f64) -> Result<SceneMesh, Error> {
        self.mesh_watched(EXACT_SHARE * mesh_tolerance, mesh_tolerance, &Watch::default())
    }

    pub(crate) fn mesh_watched(&self, tolerance: f64, mesh_tolerance: f64, watch: &Watch) -> Result<SceneMesh, Error> {
        let mut options = Options::new(tolerance);
        options.watch = watch.clone();
        let allowance = Allowance { clearance: self.clearance, is_conservative: self.is_conservative };
        let is_grown = self.clearance > 0.0 || self.is_conservative;
        let volume = |body: &SceneBody, visit: &Visit| {
            let (motion, moves) = (Arc::new(visit.clone()), body.moves() && visit.takes_time());
            let focus = self.focus(body, visit, mesh_tolerance)?;
            let volume = match (body.form.solid(), moves, is_grown) {
                (Some(solid), false, false) => Volume::resting(&solid.transformed(&visit.pose(0.0)), mesh_tolerance),
                (Some(solid), true, false) if !body.is_faceted => {
                    Volume::swept(solid, motion, &options, mesh_tolerance, focus)
                }
                (Some(solid), true, true) if !body.is_faceted => {
                    Volume::grown(solid, motion, allowance, &options, mesh_tolerance, focus)
                }
                _ => Volume::faceted(body.form.figure(), motion, allowance, mesh_tolerance, focus, watch),
            };
            Ok(volume.map_err(|error| visit.dated(error))?.during(visit.times))
        };
        let stock = |stock: &Form| match stock.solid() {
            Some(solid) => Volume::resting(solid, mesh_tolerance),
            None => Volume::faceted(
                stock.figure(),
                Arc::new(Motion::new()),
                Allowance::default(),
                mesh_tolerance,
                Focus::ALL,
                watch,
            ),
        };
        self.check_limits(mesh_tolerance)?;
        let body = |body: &SceneBody| in_order(&self.visits(body, mesh_tolerance)?, |visit| volume(body, visit));
        let (bodies, stock) = (in_order(&self.bodies, body)?, self.stock.as_ref().map(stock).transpose()?);
        let combined = Combined::new(bodies, &self.copies, stock, mesh_tolerance, watch)?;
        Ok(SceneMesh::new(combined, self.clone(), tolerance))
    }

    pub(crate) fn check_limits(&self, mesh_tolerance: f64) -> Result<(), InputError> {
        if self.bodies.len() > PARTS {
            return Err(InputError::new(format!("there are more than the limit of {PARTS} solids")));
        }
        let extents = self.bodies.iter().map(|body| body.extent.clone().map(|extent| extent.grown(self.clearance)));
        let extents = extents.collect::<Result<Vec<_>, _>>()?;
        let stock =
            self.stock.as_ref().map(Form::bounds).transpose()?.map(|stock| Extent::of_box(&stock, &Motion::new()));
        let copies = self.copies.iter().flat_map(|copy| extents.iter().map(|extent| extent.moved(copy)));
        let all = Vec::from_iter(copies.chain(stock));
        all.iter().try_for_each(Extent::check_motion)?;
        Extent::check_meshes(&all, mesh_tolerance)
    }

    /// Whether the scene is no more than one solid with exact faces.
    pub(crate) fn is_plain(&self) -> bool {
        let is_bare = self.copies.len() == 1 && self.stock.is_none() && self.clearance == 0.0 && !self.is_conservative;
        is_bare && matches!(&self.bodies[..], [body] if body.form.solid().is_some() && !body.is_faceted)
    }

    /// The widest gap within any of the solids.
    fn accuracy(&self) -> f64 {
        self.bodies.iter().map(|body| &body.form).chain(&self.stock).map(Form::accuracy).fold(0.0, f64::max)
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Scene({} bodies, {} copies, stock: {})", self.bodies.len(), self.copies.len(), self.stock.is_some())
    }
}
