//! The trimmed mesh: the first result of every sweep, from which all others are made.

use std::collections::BTreeMap;
use std::sync::Arc;

use sweepkit_arrange::Polyhedron;
use sweepkit_brep::Solid;
use sweepkit_funnel::{Cause, Focus, Funnel, Lattice, Slab, Source, Stage, SweepError, Watch};
use sweepkit_geometry::Point;
use sweepkit_mesh::Mesh;
use sweepkit_query::PointQuery;
use sweepkit_scaffold::{CENTER, Spot};
use sweepkit_topology::FullTurn;
use sweepkit_trajectory::Trajectory;

use crate::check::{faults, times_to_plug};
use crate::stretches::Mesher;
use crate::{Crossing, Label};

/// The step of the lattice, in radians.
pub(crate) const LATTICE: f64 = 0.2;
/// How near the cells of the lattice lie to the solid, as a share of the mesh's tolerance.
const SKIN: f64 = 0.8;
/// The most times that the scaffold is refined where the mesh failed its check.
const MOST_REPAIRS: i32 = 3;
/// The most times in a row that cracks are [plugged](crate::plugs).
const MOST_PLUGGINGS: usize = 6;
/// By how much the sag falls there each time.
const FINER: f64 = 4.0;
/// The tolerance of a mesh that is only looked at or lifted from, as a share of the solid's size.
const VIEW: f64 = 3e-4;

/// What a sweep is asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// In millimetres, the most that the exact result may lie from the true boundary where features too small to
    /// keep are merged. Elsewhere it is exact to solver precision.
    pub tolerance: f64,
    /// Reports progress, and cancels.
    pub watch: Watch,
}

impl Options {
    /// Options with the given tolerance in millimetres.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, watch: Watch::default() }
    }

    /// The tolerance of a mesh that is only looked at or lifted from, for a solid of some `size`.
    pub fn view_tolerance(&self, size: f64) -> f64 {
        VIEW * size
    }
}

/// The boundary of a swept volume as labelled triangles. It is a manifold, also when rounded to single precision.
#[derive(Clone, Debug)]
pub struct Trimmed {
    pub(crate) funnel: Arc<Funnel>,
    pub(crate) query: Arc<PointQuery>,
    pub(crate) watch: Watch,
    pub(crate) mesh: Arc<Polyhedron<Label>>,
    tolerance: f64,
}

impl Trimmed {
    /// Sweeps `solid` along `motion`, to within `mesh_tolerance` millimetres.
    ///
    /// # Errors
    /// If the input is wrong, or the mesh failed its check. The error says where and when.
    pub fn new(
        solid: &Solid,
        motion: Arc<dyn Trajectory>,
        options: &Options,
        mesh_tolerance: f64,
    ) -> Result<Self, SweepError> {
        Self::focused(solid, motion, options, mesh_tolerance, Focus::ALL)
    }

    /// The same, but rough and unchecked out of `focus`.
    pub(crate) fn focused(
        solid: &Solid,
        motion: Arc<dyn Trajectory>,
        options: &Options,
        mesh_tolerance: f64,
        focus: Focus,
    ) -> Result<Self, SweepError> {
        // From a thread of the pool, each of the many small parallel steps starts at once.
        rayon::scope(|_| {
            let funnel = Arc::new(Funnel::new(solid, motion.clone(), options.tolerance)?.with_focus(focus));
            let (lattice, query) = rayon::join(
                || lattice_of(&funnel, mesh_tolerance, 1.0),
                || PointQuery::new(funnel.solid(), motion, options.tolerance),
            );
            let query = Arc::new(query.map_err(|error| Cause::Unresolved(error.to_string()))?);
            Self::on(lattice?, &funnel, query, &options.watch, mesh_tolerance)
        })
    }

    /// The same volume to within another tolerance.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn within(&self, mesh_tolerance: f64) -> Result<Self, SweepError> {
        if mesh_tolerance == self.tolerance {
            return Ok(self.clone());
        }
        let Self { funnel, query, .. } = self;
        rayon::scope(|_| {
            Self::on(lattice_of(funnel, mesh_tolerance, 1.0)?, funnel, query.clone(), &Watch::default(), mesh_tolerance)
        })
    }

    fn on<'a>(
        mut lattice: Lattice<'a>,
        funnel: &'a Arc<Funnel>,
        query: Arc<PointQuery>,
        watch: &Watch,
        tolerance: f64,
    ) -> Result<Self, SweepError> {
        let (mut spots, mut round) = (Vec::new(), 0);
        loop {
            let mesher = Mesher { funnel, lattice: &lattice, query: &query, watch, tolerance, spots: &spots };
            let (mut mesh, mut pluggings) = (mesher.mesh(without_repeats(funnel, lattice.slabs()))?, 0..MOST_PLUGGINGS);
            let faults = loop {
                watch.begin(Stage::Checking)?;
                let faults = faults(&mesh, funnel, &query, tolerance);
                let times = times_to_plug(&faults, round == MOST_REPAIRS);
                if times.is_empty() || pluggings.next().is_none() {
                    break faults;
                }
                mesh = mesher.plugged(mesh, &times)?;
            };
            if faults.is_empty() || round == MOST_REPAIRS {
                SweepError::if_any(faults.into_iter().map(|fault| fault.error))?;
                return Ok(Self {
                    funnel: funnel.clone(),
                    query,
                    watch: watch.clone(),
                    mesh: Arc::new(mesh),
                    tolerance,
                });
            }
            round += 1;
            let limit = tolerance / FINER.powi(round);
            spots.extend(
                faults.iter().filter_map(|fault| Some(Spot { center: fault.error.point?, radius: fault.reach, limit })),
            );
            // What finer facets did not mend was missed by the lattice.
            if round > 1 {
                lattice = lattice_of(funnel, tolerance, 0.5_f64.powi(round - 1))?;
            }
        }
    }

    /// The points, the triangles and how they are joined.
    pub fn polyhedron(&self) -> &Polyhedron<Label> {
        &self.mesh
    }

    /// The points.
    pub fn points(&self) -> &[Point] {
        &self.mesh.points
    }

    /// The triangles.
    pub fn triangles(&self) -> &[Label] {
        &self.mesh.triangles
    }

    /// The most that it lies from the true boundary, in millimetres.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The volume within the sheets: that of the triangles, and by their normals what bulges over them.
    pub fn volume(&self) -> f64 {
        crate::label::volume(&self.mesh, self.tolerance)
    }

    /// The area of the triangles.
    pub fn area(&self) -> f64 {
        self.mesh.area(0..self.mesh.triangles.len() as u32)
    }

    /// The number of closed surfaces: one, and one more for each cavity.
    pub fn shells(&self) -> usize {
        self.mesh.parts().len()
    }

    /// Where two sheets of the boundary cross steeply, if any do.
    pub fn crossing(&self) -> Option<Crossing> {
        Crossing::steepest(&self.mesh)
    }

    /// The sources of the triangles, in order and each once.
    pub fn sources(&self) -> Vec<Source> {
        let mut sources: Vec<Source> = self.triangles().iter().map(|label| label.source).collect();
        sources.dedup();
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    /// The triangles, each in the group that is the index of its source among the [`sources`](Self::sources).
    ///
    /// # Errors
    /// If a point is too far away for single precision.
    pub fn to_mesh(&self) -> Result<Mesh, SweepError> {
        let ranks: BTreeMap<Source, u32> = self.sources().into_iter().zip(0..).collect();
        mesh_of(self.points(), self.triangles().iter().map(|label| (label.corners, ranks[&label.source])))
    }
}

/// The envelope before trimming, as a closed mesh within about `mesh_tolerance` of it.
///
/// Triangles are grouped by source: a face of the solid by its index, an edge by its index after all faces.
///
/// # Errors
/// If the input is wrong or cannot be evaluated.
pub fn untrimmed(
    solid: &Solid,
    motion: Arc<dyn Trajectory>,
    options: &Options,
    mesh_tolerance: f64,
) -> Result<Mesh, SweepError> {
    let funnel = Arc::new(Funnel::new(solid, motion, options.tolerance)?);
    let lattice = lattice_of(&funnel, mesh_tolerance, 1.0)?;
    let scaffold = crate::stretches::scaffold(&funnel, &lattice, lattice.slabs(), mesh_tolerance)?;
    let group = |facet| match Label::of(facet, scaffold.point_in(facet, CENTER), &funnel, false).source {
        Source::Face(face) => face.0 as u32,
        Source::Edge(edge) => (solid.faces().len() + edge.0) as u32,
        Source::Vertex(_) => u32::MAX,
    };
    mesh_of(&scaffold.points, scaffold.facets.iter().map(|facet| (facet.corners, group(facet))))
}

pub(crate) fn mesh_of(points: &[Point], grouped: impl Iterator<Item = ([u32; 3], u32)>) -> Result<Mesh, SweepError> {
    let (triangles, groups) = grouped.unzip();
    Mesh::new(points.to_vec(), triangles, groups).map_err(|error| Cause::Unresolved(error.to_string()).into())
}

/// The lattice for a mesh, with steps that are a `share` of the usual ones.
fn lattice_of(funnel: &Funnel, mesh_tolerance: f64, share: f64) -> Result<Lattice<'_>, SweepError> {
    if mesh_tolerance.is_finite() && mesh_tolerance > 0.0 {
        Lattice::new(funnel, share * LATTICE, share * SKIN * mesh_tolerance)
    } else {
        Err(SweepError::bad_input(format!("the mesh tolerance must be positive, not {mesh_tolerance}")))
    }
}

/// All slabs, or those of the first full turn if the solid only turns about one axis.
fn without_repeats<'a>(funnel: &Funnel, slabs: &'a [Slab]) -> &'a [Slab] {
    let done = FullTurn::of(funnel).map_or(f64::INFINITY, |turn| turn.time);
    &slabs[..slabs.partition_point(|slab| funnel.passes()[slab.pass].time(slab.progress[0]) < done).max(1)]
}
