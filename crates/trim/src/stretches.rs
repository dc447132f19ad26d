//! From the lattice to the trimmed mesh.
//!
//! The motion is cut into *stretches* in which the solid turns once or twice, or takes a few corners. Each is swept and
//! trimmed alone, and their volumes are joined in a tree. What a stretch hides is so never crossed with the others, and
//! memory follows the result.

use std::sync::Arc;

use rayon::prelude::*;
use sweepkit_arrange::Polyhedron;
use sweepkit_funnel::{Funnel, Lattice, Slab, Stage, SweepError, Watch};
use sweepkit_query::PointQuery;
use sweepkit_scaffold::{CENTER, Grain, Padded, Scaffold, Spot, unarranged};

use crate::Label;
use crate::bubbles::remove_bubbles;
use crate::plugs::plugs;
use crate::union::{BRANCHES, HAIR, NARROWEST};

/// The most slabs in a stretch, where a corner of the motion counts as `CORNER` of them.
const MOST_SLABS: usize = 96;
const CORNER: usize = 18;

/// The most that a facet may sag, as a share of the mesh's tolerance. The rest is for the error of that estimate, for
/// slivers and for rounding.
const SAG: f64 = 0.88;
/// The most facets of one stretch.
const MOST_FACETS: usize = 30_000_000;

/// What all stretches of one mesh share.
pub(crate) struct Mesher<'a> {
    pub funnel: &'a Arc<Funnel>,
    pub lattice: &'a Lattice<'a>,
    pub query: &'a PointQuery,
    pub watch: &'a Watch,
    pub tolerance: f64,
    /// Where facets must be finer than elsewhere.
    pub spots: &'a [Spot],
}

impl Mesher<'_> {
    /// The boundary of what the solid sweeps in some consecutive slabs.
    pub fn mesh(&self, slabs: &[Slab]) -> Result<Polyhedron<Label>, SweepError> {
        Ok(self.finished(self.joined(&stretches(slabs))?))
    }

    /// The same with the solid at some times added.
    pub fn plugged(&self, mesh: Polyhedron<Label>, times: &[f64]) -> Result<Polyhedron<Label>, SweepError> {
        let mut all = plugs(self.funnel, times, SAG * self.tolerance)?;
        all.insert(0, mesh);
        Ok(self.finished(self.cleaned(Polyhedron::union(all, HAIR * self.width()).map_err(unarranged)?)))
    }

    fn cleaned(&self, mut mesh: Polyhedron<Label>) -> Polyhedron<Label> {
        mesh.remove_slivers(self.width());
        remove_bubbles(&mut mesh, self.query, self.tolerance, self.funnel.scales().gap);
        mesh.number_fans();
        mesh
    }

    fn finished(&self, mut mesh: Polyhedron<Label>) -> Polyhedron<Label> {
        mesh.make_manifold(self.width());
        // That may have cut the neck of a bubble.
        remove_bubbles(&mut mesh, self.query, self.tolerance, self.funnel.scales().gap);
        mesh.number_fans();
        mesh
    }

    fn width(&self) -> f64 {
        NARROWEST * self.tolerance.min(self.funnel.scales().thickness)
    }

    fn joined(&self, stretches: &[&[Slab]]) -> Result<Polyhedron<Label>, SweepError> {
        let mesh = match stretches {
            [stretch] => match self.trimmed(stretch)? {
                Some(mesh) => mesh,
                None => return self.joined(&Vec::from_iter(stretch.chunks(stretch.len().div_ceil(BRANCHES)))),
            },
            _ => {
                let groups = stretches.par_chunks(stretches.len().div_ceil(BRANCHES));
                let meshes = SweepError::gather(groups.map(|group| self.joined(group)).collect::<Vec<_>>())?;
                self.watch.begin(Stage::Trimming)?;
                Polyhedron::union(meshes, HAIR * self.width()).map_err(unarranged)?
            }
        };
        Ok(self.cleaned(mesh))
    }

    /// The volume of one stretch, or `None` if its parts are quicker.
    fn trimmed(&self, slabs: &[Slab]) -> Result<Option<Polyhedron<Label>>, SweepError> {
        self.watch.begin(Stage::Envelope)?;
        let mut scaffold = scaffold(self.funnel, self.lattice, slabs, self.tolerance)?;
        if !self.spots.is_empty() {
            scaffold.refine_at(self.spots);
            // Its flips may have made facets beside the spots rougher.
            refine(&mut scaffold, self.tolerance);
        }
        self.watch.begin(Stage::Trimming)?;
        let padded = Padded::new(&scaffold, HAIR * self.width());
        let visible = if slabs.len() > 1 { padded.visible_unless_crowded()? } else { Some(padded.visible()?) };
        let Some(mut visible) = visible else { return Ok(None) };
        padded.raise(&mut visible);
        Ok(Some(visible.map(|piece| {
            let (facet, sag) = padded.facet(piece.triangle);
            let is_doubtful = padded.is_sunk(piece.triangle) || facet.bridging || sag > SAG * self.tolerance;
            let middle = padded.point_in(piece.triangle, CENTER);
            Label::of(facet, middle, self.funnel, is_doubtful).piece(piece)
        })))
    }
}

/// The whole envelope of some consecutive slabs, within a mesh's tolerance.
pub(crate) fn scaffold(
    funnel: &Arc<Funnel>,
    lattice: &Lattice,
    slabs: &[Slab],
    tolerance: f64,
) -> Result<Scaffold, SweepError> {
    let mut scaffold = Scaffold::of(funnel.clone(), lattice.zero_set(slabs)?, Grain::Long);
    scaffold.tidy(SAG * tolerance);
    refine(&mut scaffold, tolerance);
    Ok(scaffold)
}

/// Facets that are out of focus stay as the lattice left them.
fn refine(scaffold: &mut Scaffold, tolerance: f64) {
    let focus = *scaffold.funnel().focus();
    scaffold.refine(MOST_FACETS, |_, corners, _| if focus.is_near(corners) { SAG * tolerance } else { f64::INFINITY });
}

/// Some slabs in runs of about equal weight.
fn stretches(slabs: &[Slab]) -> Vec<&[Slab]> {
    let weight = |slab: &Slab| if slab.progress[0] == 0.0 { CORNER } else { 1 };
    let total: usize = slabs.iter().map(weight).sum();
    let (most, mut sum) = (total.div_ceil(total.div_ceil(MOST_SLABS)), 0);
    let goes_on = |slab: &Slab, _: &Slab| {
        sum = if sum + weight(slab) >= most { 0 } else { sum + weight(slab) };
        sum > 0
    };
    slabs.chunk_by(goes_on).collect()
}
