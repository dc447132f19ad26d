//! The one way from a job of any kind to its outputs.

use std::io::Write;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::command::inspect::rounded;
use crate::command::outputs::{self, Outputs};
use crate::command::progress::{self, Progress};
use crate::command::wanted::Wanted;
use crate::command::{findings, note, say};
use crate::{Error, Findings, InputError, Job, Report, RunOptions, Stopgaps};

#[derive(clap::Args)]
pub struct OutputArguments {
    /// A file to write: .step, .stp, .stl, .obj, .glb, .3mf or .html. May be given several times
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// Write the volume, the faults and other figures as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// End with status 4 if there is a gouge, a crash or a contact with an obstacle. The outputs are still written
    #[arg(long)]
    fail_on_fault: bool,
}

/// How much of a job is done.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Whole,
    Untrimmed,
    Obstacles,
}

/// How a job that was done ends.
pub enum Verdict {
    Passed,
    Faulty,
}

/// A job on its way to its outputs.
struct Run<'a> {
    job: Job,
    /// That of the product in STEP, and the title of the page.
    name: String,
    wanted: Wanted<'a>,
    report: Option<&'a Path>,
    outputs: Outputs,
}

/// Does the job that `load` gives, which is named after `file`.
pub fn run(
    load: impl FnOnce() -> Result<Job, InputError>,
    file: &Path,
    arguments: &OutputArguments,
    scope: Scope,
) -> Result<Verdict, Error> {
    let wanted = Wanted::of(&arguments.outputs)?;
    if let Some(path) = wanted.steps.first().or(wanted.pages.first()).filter(|_| scope == Scope::Untrimmed) {
        let message = "the untrimmed envelope is no solid, so --untrimmed writes only .stl, .obj, .glb and .3mf";
        return Err(InputError::in_file(path, message).into());
    }
    let job = load()?;
    let paths: Vec<&Path> = arguments.outputs.iter().chain(&arguments.report).map(PathBuf::as_path).collect();
    outputs::check(&paths, job.inputs())?;
    job.notes().iter().for_each(|line| note(&format!("note: {line}")));
    let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut run = Run { job, name, wanted, report: arguments.report.as_deref(), outputs: Outputs::default() };
    let (summary, found) = match scope {
        Scope::Whole => run.whole(arguments.outputs.is_empty())?,
        Scope::Untrimmed => run.untrimmed()?,
        Scope::Obstacles => run.obstacles()?,
    };
    run.outputs.commit()?;
    // Standard output stays free for `--report /dev/stdout`.
    let print = if paths.is_empty() { say } else { note };
    summary.iter().chain(&findings::lines(&found)).for_each(|line| print(line));
    Ok(if arguments.fail_on_fault && found.has_fault() { Verdict::Faulty } else { Verdict::Passed })
}

impl Run<'_> {
    /// Makes the outputs, and sums them up. With `has_no_files` the volume is measured as for a report.
    fn whole(&mut self, has_no_files: bool) -> Result<(Vec<String>, Findings), Error> {
        let Wanted { steps, pages, meshes } = &self.wanted;
        let wants_report = self.report.is_some() || has_no_files;
        if !steps.is_empty() {
            self.job.check_step()?;
        }
        let (progress, mut options) = (Progress::start(), RunOptions::default());
        let cutting = |share| progress.begin(progress::cutting(share));
        let measures_mesh = wants_report && steps.is_empty() && self.job.mesh_tolerance().is_ok();
        options.watch = progress.watch();
        options.progress = Some(&cutting);
        options.is_rough = meshes.is_empty() && !measures_mesh;
        // The process ends next, which frees the result much sooner than dropping it would.
        let outcome = ManuallyDrop::new(self.job.run_with(&options)?);
        let report = if steps.is_empty() {
            progress.begin(progress::MEASURING);
            outcome.report()
        } else {
            progress.begin(progress::FITTING);
            let (text, report) = match wants_report {
                true => outcome.to_step_with_report(&self.name)?,
                false => (outcome.to_step(&self.name)?, outcome.report()),
            };
            add_text(steps, &text, &mut self.outputs)?;
            report
        };
        if !meshes.is_empty() {
            progress.begin(progress::MESHING);
            self.wanted.add_meshes(&outcome.mesh()?, self.job.mesh_tolerance()?, &mut self.outputs)?;
        }
        if !pages.is_empty() {
            progress.begin(progress::DRAWING);
            add_text(pages, &outcome.to_html(&self.name)?, &mut self.outputs)?;
        }
        self.add_report(&report)?;
        Ok((summary(&report, outcome.triangle_count(), wants_report || !options.is_rough), report.findings))
    }

    fn untrimmed(&mut self) -> Result<(Vec<String>, Findings), Error> {
        let _progress = Progress::start();
        let mesh = self.job.untrimmed()?;
        self.wanted.add_meshes(&mesh, self.job.mesh_tolerance()?, &mut self.outputs)?;
        Ok((vec![format!("{} triangles, untrimmed", mesh.triangles().len())], Findings::default()))
    }

    fn obstacles(&mut self) -> Result<(Vec<String>, Findings), Error> {
        let found = self.job.check_obstacles()?;
        if found.obstacles.is_empty() {
            return Err(InputError::in_file(&self.job.inputs()[0], "the job has no table [obstacles]").into());
        }
        self.add_report(&found)?;
        Ok((Vec::new(), found))
    }

    fn add_report(&mut self, report: &impl Serialize) -> Result<(), InputError> {
        let write = |out: &mut dyn Write| {
            serde_json::to_writer_pretty(&mut *out, report)?;
            writeln!(out)
        };
        self.report.iter().try_for_each(|path| self.outputs.add(path, write))
    }
}

fn summary(report: &Report<Option<usize>>, triangles: usize, is_measured: bool) -> Vec<String> {
    let faces = report.faces.map(|faces| format!("{faces} faces, ")).unwrap_or_default();
    let mut lines = vec![format!("{faces}{triangles} triangles")];
    if is_measured || report.removed_volume.is_some() {
        lines[0] += &format!(", volume {} mm³", rounded(report.volume));
    }
    match report.removed_volume {
        Some(0.0) => lines.push("note: the sweep misses the stock, which is left whole".into()),
        Some(removed) => lines[0] += &format!(", removed {} mm³", rounded(removed)),
        None => {}
    }
    let gaps = |gap| format!("note: the input has gaps of up to {gap:.1e} mm, which limit the result's accuracy");
    lines.extend(report.input_accuracy.map(gaps));
    lines.extend(report.stopgaps.map(|Stopgaps { faces, area }| {
        format!("note: {faces} planar faces, {area:.2e} mm² in all, stand in for exact ones within the tolerance")
    }));
    lines
}

fn add_text(paths: &[&Path], text: &str, outputs: &mut Outputs) -> Result<(), InputError> {
    paths.iter().try_for_each(|path| outputs.add(path, |out| out.write_all(text.as_bytes())))
}
