//! A job that has been done.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use sweepkit::trim::Source;
use sweepkit::{Error, Mesh, Outcome, Provenance};

use crate::arrays::{self, Packed};
use crate::worker::Worker;

/// How many points are queried between two looks at the watch.
const BATCH: usize = 1 << 14;

/// The result of a job, with all that it takes to find its exact solid.
#[pyclass(frozen, module = "sweepkit._native")]
pub struct DoneJob {
    outcome: Arc<Outcome>,
    /// Its watch is the outcome's.
    worker: Worker,
}

impl DoneJob {
    pub fn new(outcome: Outcome, worker: Worker) -> Self {
        Self { outcome: outcome.into(), worker }
    }

    /// Does work that does not look at the outcome's watch, so that interrupting it leaves the outcome of use.
    fn aside<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Outcome, &Worker) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let outcome = Arc::clone(&self.outcome);
        self.worker.another().run(py, None, move |worker| work(&outcome, worker))
    }
}

#[pymethods]
impl DoneJob {
    /// Whether the search for the exact solid was interrupted, after which it cannot be taken up again.
    fn is_cancelled(&self) -> bool {
        self.worker.watch.is_cancelled()
    }

    /// The names of the solids that are swept.
    fn bodies(&self) -> Vec<&str> {
        self.outcome.body_names()
    }

    /// The report as JSON.
    fn report(&self, py: Python<'_>) -> PyResult<String> {
        self.aside(py, |outcome, _| Ok(json(&outcome.report())))
    }

    /// The points, the triangles, their groups, and the colour of each group.
    fn mesh(&self, py: Python<'_>) -> PyResult<(Packed, Packed, Packed, Packed)> {
        self.aside(py, |outcome, _| {
            let mesh = outcome.mesh()?;
            let groups = mesh.groups().iter().max().map_or(0, |last| last + 1);
            let colors = Packed((0..groups).flat_map(|group| mesh.color(group)).collect());
            let triangles = Packed::indices(mesh.triangles().as_flattened());
            Ok((Packed::points(mesh.points()), triangles, Packed::indices(mesh.groups()), colors))
        })
    }

    /// For each triangle its kind, body, index, line and tool, and apart from those its time.
    fn provenance(&self, py: Python<'_>) -> PyResult<(Packed, Packed)> {
        self.aside(py, |outcome, _| {
            let (rows, times): (Vec<_>, Vec<_>) = outcome.provenance().into_iter().map(row).unzip();
            Ok((Packed::indices(rows.as_flattened()), Packed::floats(times)))
        })
    }

    /// The STEP text, and the report of the exact solid as JSON if that is to be `measured`.
    fn step(
        &self,
        py: Python<'_>,
        name: String,
        measured: bool,
        progress: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<(String, Option<String>)> {
        let outcome = Arc::clone(&self.outcome);
        self.worker.run(py, progress, move |_| match measured {
            true => outcome.to_step_with_report(&name).map(|(text, report)| (text, Some(json(&report)))),
            false => outcome.to_step(&name).map(|text| (text, None)),
        })
    }

    /// The page.
    fn html(&self, py: Python<'_>, name: String) -> PyResult<String> {
        self.aside(py, move |outcome, _| outcome.to_html(&name))
    }

    /// The signed distance of each point.
    fn signed_distances(&self, py: Python<'_>, points: &[u8]) -> PyResult<Packed> {
        let points = arrays::points(points);
        self.aside(py, move |outcome, worker| {
            let batches = points.chunks(BATCH).take_while(|_| !worker.watch.is_cancelled());
            let distances = batches.map(|batch| outcome.signed_distances(batch)).collect::<Result<Vec<_>, _>>()?;
            Ok(Packed::floats(distances.concat()))
        })
    }
}

/// The bytes of a file in the format of `path`, from the arrays that `DoneJob.mesh` gave.
#[pyfunction]
pub fn mesh_file(py: Python<'_>, mesh: [Bound<'_, PyAny>; 4], tolerance: f64, path: PathBuf) -> PyResult<Packed> {
    let [points, triangles, groups, colors] = mesh.each_ref().map(|array| array.extract::<&[u8]>());
    let (points, triangles) = (arrays::points(points?), arrays::indices(triangles?).as_chunks().0.to_vec());
    let (groups, colors) = (arrays::indices(groups?), colors?.as_chunks().0.to_vec());
    Worker::new(0).run(py, None, move |_| {
        let mesh = Mesh::new(points, triangles, groups)?.with_colors(colors);
        Ok(Packed(sweepkit::command::mesh_file(&mesh, tolerance, &path)?))
    })
}

pub fn json(report: &impl serde::Serialize) -> String {
    serde_json::to_string(report).expect("a report has only strings as keys")
}

/// The kinds are numbered as `KINDS` in `_result.py`, which reads a field that does not apply as -1.
fn row(made: Provenance) -> ([u32; 5], f64) {
    const NONE: u32 = u32::MAX;
    match made {
        Provenance::Stock => ([0, NONE, NONE, NONE, NONE], f64::NAN),
        Provenance::Move { line, tool } => ([1, NONE, NONE, line, tool], f64::NAN),
        Provenance::Body { body, source, time } => {
            let (kind, index) = match source {
                Source::Face(face) => (2, face.0),
                Source::Edge(edge) => (3, edge.0),
                Source::Vertex(vertex) => (4, vertex.0),
            };
            ([kind, body as u32, index as u32, NONE, NONE], time.into())
        }
    }
}
