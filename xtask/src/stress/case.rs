//! The job that a seed stands for.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use clap::ValueEnum;
use fastrand::Rng;
use sweepkit::Job;
use sweepkit::step::{self, WriteOptions};

use super::motions::Family;
use super::setting::Setting;
use super::{programs, scenes};
use crate::Outcome;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum JobKind {
    /// One solid that moves. A third have 50 faces or more
    Sweep,
    /// One or two bodies cut from stock. Half are on a grid, where much is flush or tangent
    Cut,
    /// Lines, arcs and ramps of one or two cutters
    Program,
    /// A mesh that moves
    Mesh,
    /// An arm of two to four links
    Robot,
    /// A solid that moves, with room round it
    Clearance,
}

/// A job at the usual size, before its tolerances are added.
#[derive(Default)]
pub struct Draft {
    pub about: String,
    pub text: String,
    /// The files that it names, already in their setting.
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// By how much its mesh is coarser than that of a sweep.
    pub coarser: f64,
}

pub struct Case {
    pub seed: u64,
    pub kind: JobKind,
    pub family: Family,
    /// Whether the solid has 50 faces or more.
    pub is_part: bool,
    pub as_splines: bool,
    pub setting: Setting,
    draft: Draft,
}

impl Case {
    /// The `kinds` take turns. With `is_scaled` the job has any size and place.
    pub fn new(seed: u64, kinds: &[JobKind], is_scaled: bool) -> Outcome<Self> {
        let (kind, rank) = (kinds[(seed % kinds.len() as u64) as usize], seed / kinds.len() as u64);
        let (family, random) = (Family::of(rank), &mut Rng::with_seed(seed));
        let setting = if is_scaled { Setting::draw(&mut Rng::with_seed(!seed)) } else { Setting::USUAL };
        // Two in five of the other families, so a third of all.
        let is_part = kind == JobKind::Sweep && family != Family::Cavity && (rank / 6 + rank % 6) % 5 < 2;
        let draft = match kind {
            JobKind::Sweep => scenes::sweep(random, family, is_part),
            JobKind::Cut => scenes::cut(random, rank % 2 == 0),
            JobKind::Program => programs::draw(random, setting),
            JobKind::Mesh => scenes::mesh(random, family, setting)?,
            JobKind::Robot => scenes::robot(random, setting),
            JobKind::Clearance => scenes::clearance(random, family),
        };
        let as_splines = kind == JobKind::Sweep && random.u8(..5) == 0;
        Ok(Self { seed, kind, family, is_part, as_splines, setting, draft })
    }

    pub fn tolerance(&self) -> f64 {
        1e-3 * self.setting.scale
    }

    pub fn mesh_tolerance(&self) -> f64 {
        0.01 * self.draft.coarser * self.setting.scale
    }

    /// The job file. It cannot ask for the conversion to B-splines.
    pub fn text(&self) -> Outcome<String> {
        let (tolerance, mesh, rest) = (self.tolerance(), self.mesh_tolerance(), self.setting.apply(&self.draft.text)?);
        Ok(format!("# {self}\ntolerance = {tolerance:e}\nmesh_tolerance = {mesh:e}\n{rest}"))
    }

    /// Writes the job and the files that it names, and returns its path.
    pub fn write(&self, folder: &Path) -> Outcome<PathBuf> {
        fs::create_dir_all(folder)?;
        self.draft.files.iter().try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))?;
        let job = folder.join(format!("seed-{}.toml", self.seed));
        fs::write(&job, self.text()?)?;
        Ok(job)
    }

    /// The same. A solid of B-splines goes into a STEP file, which adds seams to it.
    pub fn export(&self, folder: &Path) -> Outcome<PathBuf> {
        let job = self.write(folder)?;
        if self.as_splines {
            let options = WriteOptions::new(1e-3 * self.tolerance());
            fs::write(folder.join("solid.step"), step::write(&Job::load(&job)?.solid().to_nurbs()?, &options)?)?;
            let mut table: toml::Table = self.text()?.parse()?;
            table["solid"] = toml::toml! { file = "solid.step" }.into();
            fs::write(&job, table.to_string())?;
        }
        Ok(job)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "seed {} ({}{})", self.seed, self.draft.about, if self.as_splines { ", as B-splines" } else { "" })
    }
}

#[test]
fn every_seed_is_a_valid_job_and_every_kind_of_solid_is_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let load =
        |case: &Case| Job::load(case.write(folder.path()).unwrap()).unwrap_or_else(|why| panic!("{case}: {why}"));
    let (mut kinds, mut parts) = (std::collections::BTreeSet::new(), 0);
    for case in (0..300).map(|seed| Case::new(seed, &[JobKind::Sweep], false).unwrap()) {
        parts += usize::from(load(&case).solid().faces().len() >= 50);
        kinds.insert(case.draft.about.split([' ', ',']).next().unwrap().to_owned());
    }
    assert_eq!((kinds.len(), parts), (13, 100));
    for case in (0..60).map(|seed| Case::new(seed, JobKind::value_variants(), true).unwrap()) {
        assert!(load(&case).tolerance() <= case.tolerance());
    }
}
