//! The jobs of the comparison, and the meshes and poses in which a peer is given one.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use sweepkit::geometry::Pose;
use sweepkit::nc::{Move, Program, Setup, Way};
use sweepkit::{Job, Mesh, Motion, Solid, Trajectory};
use toml::{Table, toml};

use crate::{Outcome, root, tables};

/// Six sweeps of small solids, a part of many faces, a program, and that part as a mesh.
pub const JOBS: [&str; 9] = [
    "capsule-screw",
    "egg-tumbling",
    "ball-mill-five-axis",
    "ring-flipping",
    "capsule-somersault",
    "soap-tumbling",
    "jaw-hinge",
    "dish",
    "mesh-jaw-hinge",
];
/// The chord in millimetres of a solid that a job has as a mesh, and the tolerance of that job.
const MESH_CHORD: f64 = 0.01;
const MESH_TOLERANCE: f64 = 0.05;
/// A height at which a tool is clear of the stock.
const HOME: f64 = 50.0;

/// A job, and what it is made of.
pub struct Entry {
    pub file: PathBuf,
    parts: Parts,
}

enum Parts {
    Solid(Solid, Motion),
    Mesh(Mesh, Motion),
    Program { tool: Solid, moves: Vec<Move>, stock: Solid },
}

/// What a peer works on.
pub struct Task {
    pub body: Mesh,
    pub poses: Vec<Pose>,
    pub stock: Option<Mesh>,
}

impl Entry {
    /// The job `mesh-NAME` is the job `NAME` with its solid as an STL file. Both its files are written to `folder`.
    pub fn named(name: &str, folder: &Path) -> Outcome<Self> {
        let plain = name.trim_start_matches("mesh-");
        let file = root().join(format!("testdata/compare/{plain}.toml"));
        let (job, mut table) = (Job::load(&file)?, fs::read_to_string(&file)?.parse::<Table>()?);
        let Some(solid) = job.exact_solid() else { return Ok(Self { file, parts: Parts::of_program(&job, &table)? }) };
        if plain == name {
            return Ok(Self { file, parts: Parts::Solid(solid.clone(), job.motion().clone()) });
        }
        let (mesh, file) = (Mesh::of(solid, MESH_CHORD)?, folder.join(format!("{name}.toml")));
        mesh.write_stl(&mut File::create(folder.join("solid.stl"))?)?;
        table.extend(toml! { mesh_tolerance = MESH_TOLERANCE  solid = { file = "solid.stl" } });
        fs::write(&file, table.to_string())?;
        Ok(Self { file, parts: Parts::Mesh(mesh, job.motion().clone()) })
    }

    /// With solids as meshes within `chord`, and with `count` poses of a motion or of each arc of a program.
    pub fn task(&self, chord: f64, count: u32) -> Outcome<Task> {
        let shares = |count: u32| (0..count).map(move |index| f64::from(index) / f64::from(count - 1));
        let swept =
            |body, motion: &Motion| Task { body, poses: shares(count).map(|t| motion.pose(t)).collect(), stock: None };
        Ok(match &self.parts {
            Parts::Solid(solid, motion) => swept(Mesh::of(solid, chord)?, motion),
            Parts::Mesh(mesh, motion) => swept(mesh.clone(), motion),
            Parts::Program { tool, moves, stock } => {
                let steps = |one: &Move| if matches!(one.way, Way::Line { .. }) { 2 } else { 4 * count };
                let mut poses = Vec::from_iter(moves.iter().flat_map(|one| shares(steps(one)).map(|t| one.pose(t))));
                poses.dedup();
                Task { body: Mesh::of(tool, chord)?, poses, stock: Some(Mesh::of(stock, chord)?) }
            }
        })
    }
}

impl Parts {
    /// Of a job whose tool 1 makes all moves.
    fn of_program(job: &Job, table: &Table) -> Outcome<Self> {
        let solid = |table| tables::solid(table, &job.inputs()[0]);
        let (tool, program) = (solid(&table["program"]["tools"]["1"])?, fs::read(&job.inputs()[1])?);
        let moves = Program::read(&program, &Setup::new([(1, tool.bounding_box()?.max.x)], HOME))?.moves;
        Ok(Self::Program { tool, moves, stock: solid(&table["stock"])? })
    }
}

#[test]
fn a_peer_gets_each_job_as_closed_meshes_and_poses() {
    let folder = tempfile::tempdir().unwrap();
    for name in JOBS {
        let entry = Entry::named(name, folder.path()).unwrap();
        let (task, job) = (entry.task(0.1, 10).unwrap(), Job::load(&entry.file).unwrap());
        assert!(task.body.is_watertight() && task.poses.len() >= 10, "{name}");
        assert_eq!(task.stock.is_some(), name == "dish");
        assert_eq!(job.exact_solid().is_none(), name == "dish" || name.starts_with("mesh"));
    }
}
