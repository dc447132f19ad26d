//! The top level of a job file.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::body::{BodyTable, JobBody};
use super::motion::StepTable;
use super::program::ProgramTable;
use super::robot::RobotTable;
use super::solid::{self, SolidTable};
use super::source::JobSource;
use super::{Job, Work, pattern};
use crate::limits::{BODIES, Extent};
use crate::scene::SceneBody;
use crate::{Form, InputError, Mesh, Motion, Scene};

const DEFAULT_TOLERANCE: f64 = 1e-3;
const DEFAULT_MESH_TOLERANCE: f64 = 1e-2;
/// A robot is some twenty times the size of a part.
const DEFAULT_MESH_TOLERANCE_OF_ROBOT: f64 = 0.2;

/// The share of `mesh_tolerance` that is spent on making one mesh of a stock of several solids.
const STOCK_SHARE: f64 = 0.2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct JobTable {
    tolerance: Option<Spanned<f64>>,
    mesh_tolerance: Option<Spanned<f64>>,
    clearance: Option<Spanned<f64>>,
    conservative: Option<Spanned<bool>>,
    solid: Option<Spanned<SolidTable>>,
    #[serde(default)]
    motion: Vec<Spanned<StepTable>>,
    #[serde(default)]
    body: Vec<Spanned<BodyTable>>,
    robot: Option<Spanned<RobotTable>>,
    program: Option<Spanned<ProgramTable>>,
    stock: Option<Spanned<SolidTable>>,
    design: Option<Spanned<SolidTable>>,
    pattern: Option<Spanned<pattern::PatternTable>>,
    #[serde(default)]
    obstacles: BTreeMap<String, Spanned<SolidTable>>,
}

/// A job before its tolerances are checked.
struct Plan {
    work: Work,
    motion: Motion,
    log_times: Option<[f64; 2]>,
    joining_error: f64,
    /// What the tolerances must suit.
    extents: Vec<Extent>,
}

impl JobTable {
    pub fn build(mut self, mut source: JobSource) -> Result<Job, InputError> {
        let [tolerance, mesh_tolerance] = self.tolerances();
        let (stock, stock_error) = self.stock(&mut source)?;
        let Plan { work, motion, log_times, joining_error, extents } = match &self.program {
            Some(program) => self.machining(program, stock, &mut source)?,
            None => self.scene(stock, &mut source)?,
        };
        let obstacles = self.obstacles(&mut source)?;
        let placed = |given: &Option<Spanned<f64>>, error: InputError| match given {
            Some(given) => source.at(given, error),
            None => source.fault(error),
        };
        for extent in &extents {
            extent.check_tolerance("tolerance", tolerance).map_err(|error| placed(&self.tolerance, error))?;
            let checked = extent.check_tolerance("mesh_tolerance", mesh_tolerance);
            checked.map_err(|error| placed(&self.mesh_tolerance, error))?;
        }
        let fits = match &work {
            Work::Scene(scene) => scene.check_limits(mesh_tolerance),
            Work::Sweep(_) | Work::Program(_) => Extent::check_meshes(&extents, mesh_tolerance),
        };
        let left = fits.map(|()| mesh_tolerance - joining_error.max(stock_error));
        Ok(Job {
            work,
            motion,
            obstacles,
            log_times,
            tolerance: tolerance - joining_error,
            mesh_tolerance: left.map_err(|error| placed(&self.mesh_tolerance, error)),
            joining_error,
            stated_tolerance: tolerance,
            inputs: source.inputs,
            notes: source.notes,
        })
    }

    fn tolerances(&self) -> [f64; 2] {
        let or = |given: &Option<Spanned<f64>>, default| given.as_ref().map_or(default, |given| *given.get_ref());
        let usual = if self.robot.is_some() { DEFAULT_MESH_TOLERANCE_OF_ROBOT } else { DEFAULT_MESH_TOLERANCE };
        [or(&self.tolerance, DEFAULT_TOLERANCE), or(&self.mesh_tolerance, usual)]
    }

    fn is_conservative(&self) -> bool {
        self.conservative.as_ref().is_some_and(|given| *given.get_ref())
    }

    /// The stock, and how far it lies from what the file says. Several solids, which may overlap, become one mesh.
    fn stock(&self, source: &mut JobSource) -> Result<(Option<Form>, f64), InputError> {
        let Some(table) = &self.stock else { return Ok((None, 0.0)) };
        let mut forms = solid::build(table, "[stock]", source)?;
        if forms.len() == 1 {
            return Ok((forms.pop(), 0.0));
        }
        let (chord, mut points, mut triangles) = (STOCK_SHARE * self.tolerances()[1], Vec::new(), Vec::new());
        for solid in forms.iter().filter_map(Form::solid) {
            let mesh = Mesh::of(solid, chord).map_err(|error| source.at(table, error))?;
            triangles.extend(mesh.triangles().iter().map(|corners| corners.map(|at| at + points.len() as u32)));
            points.extend(mesh.points());
        }
        let groups = vec![0; triangles.len()];
        let joined = Mesh::new(points, triangles, groups).and_then(|mesh| Form::of_mesh(&mesh));
        Ok((Some(joined.map_err(|error| source.at(table, error))?.0), chord))
    }

    fn machining(
        &self,
        program: &Spanned<ProgramTable>,
        stock: Option<Form>,
        source: &mut JobSource,
    ) -> Result<Plan, InputError> {
        let others = [
            ("[solid]", self.solid.is_some()),
            ("[[motion]]", !self.motion.is_empty()),
            ("[[body]]", !self.body.is_empty()),
            ("[robot]", self.robot.is_some()),
            ("[obstacles]", !self.obstacles.is_empty()),
            ("`pattern`", self.pattern.is_some()),
            ("`conservative`", self.is_conservative()),
        ];
        if let Some((key, _)) = others.iter().find(|(_, is_given)| *is_given) {
            return Err(source.at(program, format!("a job with [program] cannot have {key}")));
        }
        if let Some(clearance) = self.clearance.as_ref().filter(|clearance| *clearance.get_ref() != 0.0) {
            return Err(source.at(clearance, "a job with [program] cannot have `clearance`; list larger tools"));
        }
        let design = self.design.as_ref().map(|table| solid::build_one(table, "[design]", source)).transpose()?;
        let machining = super::program::build(program, stock, design, source)?;
        let extent = Extent::of_box(&machining.stock.bounds()?, &Motion::new());
        extent.check_motion().map_err(|error| source.at(program, error))?;
        let work = Work::Program(machining);
        Ok(Plan { work, motion: Motion::new(), log_times: None, joining_error: 0.0, extents: vec![extent] })
    }

    fn scene(&mut self, stock: Option<Form>, source: &mut JobSource) -> Result<Plan, InputError> {
        if let Some(design) = &self.design {
            return Err(source.at(design, "[design] goes only with [program]"));
        }
        let bodies = self.take_bodies(source)?;
        let mut extents: Vec<Extent> = bodies.iter().map(|body| body.extent).collect();
        let named = bodies.iter().enumerate().flat_map(|(index, body)| body.parts(format!("body {index}")));
        let (mut parts, mut log_times): (Vec<SceneBody>, _) = (named.collect(), None);
        if let Some(table) = &self.robot {
            let (links, times) = super::robot::build(table, source)?;
            extents.extend(links.iter().filter_map(|link| link.extent.clone().ok()));
            parts.extend(links);
            log_times = Some(times);
        }
        let motion =
            bodies.first().map_or_else(|| Motion::new().then(parts[0].motion.clone()), |body| body.motion.clone());
        let mut scene = stock.into_iter().fold(Scene::of(parts), Scene::cut_from);
        if let Some(table) = &self.pattern {
            scene = pattern::repeat(scene, table, source)?;
        }
        if let Some(given) = &self.clearance {
            scene = scene.with_clearance(*given.get_ref()).map_err(|error| source.at(given, error))?;
        }
        if self.is_conservative() {
            scene = scene.conservative();
        }
        let work = if scene.is_plain() && !extents[0].is_still() { Work::Sweep(scene) } else { Work::Scene(scene) };
        let joining_error = bodies.iter().map(|body| body.joining_error).fold(0.0, f64::max);
        Ok(Plan { work, motion, log_times, joining_error, extents })
    }

    /// Builds the bodies, of which there is at least one unless there is a robot.
    fn take_bodies(&mut self, source: &mut JobSource) -> Result<Vec<JobBody>, InputError> {
        // Joining moves the solid either way, which a conservative mesh cannot allow.
        let tolerances = if self.is_conservative() { [0.0; 2] } else { self.tolerances() };
        let has_own = self.solid.is_some() || !self.motion.is_empty();
        if let Some(first) = self.body.first().filter(|_| has_own) {
            let message = "a job has either [solid] and [[motion]], or [[body]] tables with their own `motion`";
            return Err(source.at(first, message));
        }
        if let Some(robot) = self.robot.as_ref().filter(|_| has_own) {
            let message =
                "[robot] takes the place of [solid] and [[motion]]; fix a solid to a link with [[robot.payload]]";
            return Err(source.at(robot, message));
        }
        if let Some(extra) = self.body.get(BODIES) {
            return Err(source.at(extra, format!("there are more than the limit of {BODIES} bodies")));
        }
        if !self.body.is_empty() || self.robot.is_some() {
            return self.body.iter().map(|body| body.get_ref().build("`solid`", tolerances, source)).collect();
        }
        let Some(solid) = self.solid.take() else {
            let message =
                "the job has no solid; add a table [solid] with `file = \"part.step\"`, a [program] or a [robot]";
            return Err(source.fault(message));
        };
        if self.motion.is_empty() {
            let message = "the job has no motion; add a table [[motion]] with `translate = [\"9 * t\", 0, 0]`";
            return Err(source.fault(message));
        }
        let table = BodyTable { solid, motion: std::mem::take(&mut self.motion) };
        let body = table.build("[solid]", tolerances, source)?;
        if body.extent.is_still() {
            let message = "nothing in the motion depends on t; a number is a constant, so write \"9 * t\" to move by 9";
            return Err(source.at(&table.motion[0], message));
        }
        Ok(vec![body])
    }

    fn obstacles(&self, source: &mut JobSource) -> Result<Vec<(String, Vec<Form>)>, InputError> {
        if let Some(extra) = self.obstacles.values().nth(BODIES) {
            return Err(source.at(extra, format!("there are more than the limit of {BODIES} obstacles")));
        }
        self.obstacles
            .iter()
            .map(|(name, table)| Ok((name.clone(), solid::build(table, "an obstacle", source)?)))
            .collect()
    }
}
