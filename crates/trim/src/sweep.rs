//! The whole sweep: envelope, trimming, assembly and the final check.

use std::cell::Cell;
use std::ops::Deref;
use std::sync::Arc;

use sweepkit_brep::Solid;
use sweepkit_funnel::{Cause, Funnel, Scales, Sheet, Stage, SweepError, Watch};
use sweepkit_geometry::Point;
use sweepkit_mesh::Mesh;
use sweepkit_topology::{Boundary, Facet, FullTurn, Scaffold, Shell, Source, assemble};
use sweepkit_trajectory::Trajectory;

use crate::PointQuery;
use crate::crossings::{Crossings, Segment};
use crate::focus::{self, Spot};
use crate::folds::Folds;
use crate::hull::Hull;
use crate::lift::Lifted;
use crate::pieces::WHOLE;
use crate::verify::{Passed, verify, verify_mesh};

/// Steps of the lattice, in radians. A finer one is used only if the one before missed a feature.
const LATTICES: [f64; 3] = [0.2, 0.13, 0.08];
/// The most times that creases are found and the scaffold is refined around them.
const MOST_ROUNDS: usize = 3;
/// How often the scaffold is refined where a swallowtail may hide.
const FOLD_PASSES: usize = 3;
/// The most times that the scaffold is refined where the result failed.
const MOST_REPAIRS: u32 = 3;

/// The most facets that refinement makes. A scaffold this large is left as coarse as it is.
const MOST_FACETS: usize = 1_500_000;
/// No further attempt is made once this many facets have been trimmed, beyond ten times those of the first scaffold.
const EFFORT: usize = 600_000;
/// The most places at which it is refined at a time.
const MOST_PLACES: usize = 24;

/// What a sweep is asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// In millimetres, the most that the result may lie from the true boundary where features too small to
    /// keep are merged. Elsewhere the result is exact to solver precision.
    pub tolerance: f64,
    /// Reports progress, and cancels.
    pub watch: Watch,
}

impl Options {
    /// Options with the given tolerance in millimetres.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, watch: Watch::default() }
    }
}

/// A place where the envelope crosses itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// A point near the crossing.
    pub point: Point,
    /// The times at which the solid makes the two sheets that cross, the earlier first.
    pub times: [f64; 2],
}

/// The volume that a solid passes through. It dereferences to its [`Boundary`].
#[derive(Clone, Debug)]
pub struct Swept {
    boundary: Boundary,
    crossing: Option<Crossing>,
    query: Arc<PointQuery>,
    /// The farthest that a point of the result may lie from the true boundary.
    gap: f64,
}

impl Swept {
    /// The result, if it passes its check.
    fn checked(
        boundary: Boundary,
        crossing: Option<Crossing>,
        query: &Arc<PointQuery>,
        scales: Scales,
        passed: &mut Passed,
    ) -> Result<Self, SweepError> {
        verify(&boundary, query, scales, passed)?;
        Ok(Self { boundary, crossing, query: query.clone(), gap: scales.gap })
    }

    /// Where the envelope crossed itself and was trimmed, or `None` if the sweep was simple.
    pub fn crossing(&self) -> Option<Crossing> {
        self.crossing
    }

    /// Holds a mesh of the result, grouped by face, against the definition of the swept volume.
    #[doc(hidden)]
    pub fn check_mesh(&self, mesh: &Mesh, tolerance: f64) -> Result<(), SweepError> {
        verify_mesh(mesh, &self.query, tolerance.max(self.gap))
    }
}

impl Deref for Swept {
    type Target = Boundary;

    fn deref(&self) -> &Boundary {
        &self.boundary
    }
}

/// Sweeps `solid` along `motion`.
///
/// # Errors
/// If the input is wrong, or the boundary could not be built or failed its check. The error says where and when.
pub fn sweep(solid: &Solid, motion: Arc<dyn Trajectory>, options: &Options) -> Result<Swept, SweepError> {
    sweep_refined(solid, motion, options, &[])
}

/// As [`sweep`], with a scaffold that is fine from the start around the `places` where earlier results fell short.
#[doc(hidden)]
pub fn sweep_refined(
    solid: &Solid,
    motion: Arc<dyn Trajectory>,
    options: &Options,
    places: &[Point],
) -> Result<Swept, SweepError> {
    // From a thread of the pool, each of the many small parallel steps starts at once.
    rayon::scope(|_| sweep_in_pool(solid, motion, options, places))
}

fn sweep_in_pool(
    solid: &Solid,
    motion: Arc<dyn Trajectory>,
    options: &Options,
    places: &[Point],
) -> Result<Swept, SweepError> {
    let funnel = Arc::new(Funnel::new(solid, motion.clone(), options.tolerance)?);
    let lattices = &LATTICES[places.len().saturating_sub(1).min(LATTICES.len() - 1)..];
    let scaffold = |angle| options.watch.begin(Stage::Envelope).and_then(|()| Scaffold::new(funnel.clone(), angle));
    let (first, query) =
        rayon::join(|| scaffold(lattices[0]), || PointQuery::new(funnel.solid(), motion, options.tolerance));
    let (mut first, query) = (Some(first), Arc::new(query.map_err(|error| Cause::Unresolved(error.to_string()))?));
    funnel.set_gauge(query.clone());
    let mut failure = None;
    let effort = Effort { watch: &options.watch, facets: Cell::default() };
    for &angle in lattices.iter().take_while(|_| !effort.is_spent()) {
        let scaffold = first.take().unwrap_or_else(|| scaffold(angle));
        match scaffold.and_then(|scaffold| attempt(scaffold, &query, &effort, angle, places)) {
            Err(error) if !matches!(error.cause, Cause::BadInput(_) | Cause::Cancelled) => {
                failure = failure.or(Some(error))
            }
            outcome => return outcome,
        }
    }
    Err(failure.unwrap_or_else(|| Cause::NoConvergence("the boundary").into()))
}

/// Sweeps on one lattice. Where the scaffold proves too coarse to be assembled, it is refined there.
fn attempt(
    mut scaffold: Scaffold,
    query: &Arc<PointQuery>,
    effort: &Effort,
    angle: f64,
    places: &[Point],
) -> Result<Swept, SweepError> {
    let (watch, scales) = (effort.watch, scaffold.funnel().scales());
    let sag = 0.025 * angle * angle * scales.size;
    if places.is_empty()
        && let Some(turn) = FullTurn::of(scaffold.funnel())
    {
        // If the profile cannot be closed, the envelope is trimmed like any other.
        let outcome = revolve(&scaffold, &turn, query, watch);
        if matches!(outcome, Ok(_) | Err(SweepError { cause: Cause::Cancelled, .. })) {
            return outcome;
        }
    }
    let mut passed = Passed::default();
    let mut finish = |(visible, crossing): (Shell, Option<Crossing>)| {
        watch.begin(Stage::Assembly)?;
        let boundary = assemble(visible)?;
        watch.begin(Stage::Checking)?;
        Swept::checked(boundary, crossing, query, scales, &mut passed)
    };
    let mut simple = |scaffold: &Scaffold| {
        (places.is_empty() && !is_inside_out(scaffold)).then_some(())?;
        let (uncrossed, shell) = rayon::join(|| is_uncrossed(scaffold), || Shell::new(scaffold.duplicate()));
        finish((shell.ok().filter(|_| uncrossed)?, None)).ok()
    };
    // The slivers that the lattice leaves seldom harm a simple sweep, so it is first tried with them.
    if let Some(swept) = simple(&scaffold) {
        return Ok(swept);
    }
    scaffold.tidy(sag);
    if let Some(swept) = simple(&scaffold) {
        return Ok(swept);
    }
    scaffold.refine(MOST_FACETS, |_, _| sag);
    scaffold.mark_repeats();
    repair(&mut scaffold, places, 1);
    let mut outcome: Result<Swept, SweepError> = trim(&mut scaffold, query, effort).and_then(&mut finish);
    for round in (0..MOST_REPAIRS).take_while(|_| !effort.is_spent()) {
        let Err(SweepError { point: Some(first), elsewhere, .. }) = &outcome else { break };
        let before = scaffold.facets.len();
        repair(&mut scaffold, [first].into_iter().chain(elsewhere), round);
        if scaffold.facets.len() == before {
            continue;
        }
        outcome = trim(&mut scaffold, query, effort).and_then(&mut finish);
    }
    outcome
}

/// The solid of revolution that a full turn makes.
fn revolve(scaffold: &Scaffold, turn: &FullTurn, query: &Arc<PointQuery>, watch: &Watch) -> Result<Swept, SweepError> {
    watch.begin(Stage::Assembly)?;
    let (boundary, touched) = turn.sweep(scaffold)?;
    watch.begin(Stage::Checking)?;
    let crossing = touched.map(|point| Crossing { point, times: [0.0, turn.time] });
    Swept::checked(boundary, crossing, query, scaffold.funnel().scales(), &mut Passed::default())
}

/// Refines the scaffold around some places, more widely and finely in a later `round`.
fn repair<'a>(scaffold: &mut Scaffold, places: impl IntoIterator<Item = &'a Point>, round: u32) {
    let (scales, step) = (scaffold.funnel().scales(), f64::from(round + 1));
    let spot = |&center| Spot { center, radius: 0.015 * scales.size * step, limit: 0.6 * scales.resolution / step };
    focus::refine(scaffold, &Vec::from_iter(places.into_iter().take(MOST_PLACES).map(spot)));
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
    if !(mesh_tolerance.is_finite() && mesh_tolerance > 0.0) {
        return Err(SweepError::bad_input(format!("the mesh tolerance must be positive, not {mesh_tolerance}")));
    }
    let mut scaffold = Scaffold::new(Arc::new(Funnel::new(solid, motion, options.tolerance)?), LATTICES[0])?;
    scaffold.tidy(0.6 * mesh_tolerance);
    scaffold.refine(MOST_FACETS, |_, _| 0.6 * mesh_tolerance);
    let group = |facet: &Facet| match scaffold.source(facet) {
        Source::Face(face) => face.0 as u32,
        Source::Edge(edge) => (solid.faces().len() + edge.0) as u32,
        Source::Vertex(_) => u32::MAX,
    };
    let (triangles, groups) = scaffold.facets.iter().map(|facet| (facet.corners, group(facet))).unzip();
    Mesh::new(scaffold.points, triangles, groups).map_err(|error| Cause::Unresolved(error.to_string()).into())
}

fn is_wide(scaffold: &Scaffold, facet: &Facet) -> bool {
    scaffold.width(facet, WHOLE) > scaffold.funnel().scales().weld()
}

/// Whether some part of the envelope is inside out. If none is, it cannot cross itself locally.
fn is_inside_out(scaffold: &Scaffold) -> bool {
    let inside_out = |facet: &Facet| facet.buried || facet.sites.iter().any(|site| site.theta < -1e-6);
    scaffold.facets.iter().any(|facet| inside_out(facet) && is_wide(scaffold, facet))
}

/// Whether no two distant parts cross, of an envelope that is nowhere inside out. Crossings between neighbours are the
/// triangles' own.
fn is_uncrossed(scaffold: &Scaffold) -> bool {
    let (scales, wide) = (scaffold.funnel().scales(), |facet: &Facet| is_wide(scaffold, facet));
    let lifted = Lifted::new(scaffold, 0);
    let neighbours = |facets: [u32; 2]| {
        let [a, b] = facets.map(|facet| &scaffold.facets[facet as usize]);
        let span = |facet: &Facet| {
            facet
                .sites
                .iter()
                .fold([f64::MAX, f64::MIN], |[low, high], site| [low.min(site.progress), high.max(site.progress)])
        };
        let ([a_low, a_high], [b_low, b_high]) = (span(a), span(b));
        let same_time = a.sheet.pass() == b.sheet.pass() && (a_low - b_high).max(b_low - a_high) < 0.05 * scales.size;
        let touch = a.corners.iter().any(|corner| b.corners.contains(corner))
            && !matches!([a.sheet, b.sheet], [Sheet::Posed { .. }, Sheet::Posed { .. }]);
        same_time && (a.normal().dot(&b.normal()) > 0.8 || touch && !(wide(a) && wide(b)))
    };
    let is_harmless =
        |segment: &Segment| segment.facets.iter().any(|&facet| lifted.is_sunk(facet)) || neighbours(segment.facets);
    Crossings::new(&lifted).segments.iter().all(is_harmless)
}

/// The visible part of the envelope, refined until its creases are those of the exact sheets.
fn trim(scaffold: &mut Scaffold, query: &PointQuery, effort: &Effort) -> Result<(Shell, Option<Crossing>), SweepError> {
    let mut hull = effort.hull(scaffold)?;
    let mut creases = hull.creases();
    for round in 0..MOST_ROUNDS {
        let before = scaffold.facets.len();
        let mut spots = hull.spots(&creases);
        if round == 0 {
            let folds = Folds::new(&hull.scaffold, query);
            for _ in 0..FOLD_PASSES {
                let count = scaffold.facets.len();
                spots.extend(folds.spots(scaffold));
                focus::refine(scaffold, &std::mem::take(&mut spots));
                if scaffold.facets.len() == count {
                    break;
                }
            }
        }
        focus::refine(scaffold, &spots);
        // A few more facets seldom change the hull, and the result is checked.
        if scaffold.facets.len() <= before + before / 100 {
            break;
        }
        match effort.hull(scaffold) {
            Ok(finer) => (creases, hull) = (finer.creases(), finer),
            Err(error) if matches!(error.cause, Cause::Cancelled) => return Err(error),
            // Refinement tangles the facets where a sheet degenerates. The coarser hull may do, and is checked.
            Err(_) => break,
        }
    }
    let crossing = hull.crossing(&creases);
    hull.mark_hidden(&creases, query);
    Ok((hull.0, crossing))
}

/// Counts the facets that have been trimmed, so that a job which keeps failing ends in good time.
struct Effort<'a> {
    watch: &'a Watch,
    /// The facets of the first scaffold, and of all.
    facets: Cell<[usize; 2]>,
}

impl Effort<'_> {
    fn hull(&self, scaffold: &Scaffold) -> Result<Hull, SweepError> {
        self.watch.begin(Stage::Trimming)?;
        let ([first, all], count) = (self.facets.get(), scaffold.facets.len());
        self.facets.set([if all == 0 { count } else { first }, all + count]);
        Hull::of(scaffold)
    }

    fn is_spent(&self) -> bool {
        let [first, all] = self.facets.get();
        all > EFFORT + 10 * first
    }
}
