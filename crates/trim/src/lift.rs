//! Lifts the exact solid: a scaffold of even grain is trimmed, refined where its creases are in doubt, and assembled.

use std::ops::Deref;

use sweepkit_arrange::all_crossings;
use sweepkit_funnel::{Cause, Sheet, Stage, SweepError};
use sweepkit_geometry::Aabb;
use sweepkit_scaffold::{Facet, Padded, Scaffold, Spot};
use sweepkit_topology::{Boundary, Folds, FullTurn, Shell, assemble};

use crate::trimmed::LATTICE;
use crate::troubles::Troubles;
use crate::verify::{Passed, covers, verify};
use crate::{Crossing, Trimmed};

/// Steps of the lattice, in radians. A finer one is used only if the one before missed a feature.
const LATTICES: [f64; 2] = [LATTICE, 0.1];
/// The most times that creases are found and the scaffold is refined around them.
const MOST_ROUNDS: usize = 3;
/// How often the scaffold is refined where a swallowtail may hide.
const FOLD_PASSES: usize = 3;
/// The most times that the places where the result failed are seen to.
const MOST_REPAIRS: u32 = 16;

/// The most facets that refinement makes. A scaffold this large is left as coarse as it is.
const MOST_FACETS: usize = 1_500_000;
/// No further attempt is made once this many facets have been trimmed, beyond ten times those of the first scaffold.
const EFFORT: usize = 2_000_000;

/// The unit of the move that parts sheets which touch, as a share of the resolution.
const HAIR: f64 = 0.02;
/// The most that facets may sag as a share of the radius of what sweeps them. Those of a thin tube would else all
/// cross.
const TUBE_SAG: f64 = 0.1;
/// The most that facets round a cavity may sag, as a share of its volume over its area.
const CAVITY_SAG: f64 = 0.2;

/// In a scaffold with fewer facets than this, finding the deep ones costs as much as it saves.
const MANY_FACETS: usize = 150_000;
/// How far round a crack no facet is taken to be deep, at first, as a share of the solid's size.
const CRACK: f64 = 0.05;

/// A caller's own check of an exact solid.
pub type Accept<'a> = &'a mut (dyn FnMut(&Swept) -> Result<(), SweepError> + Send);

/// The volume that a solid passes through. It dereferences to its [`Boundary`].
#[derive(Clone, Debug)]
pub struct Swept {
    boundary: Boundary,
    crossing: Option<Crossing>,
}

impl Swept {
    /// Where the envelope crossed itself and was trimmed, or `None` if the sweep was simple.
    pub fn crossing(&self) -> Option<Crossing> {
        self.crossing
    }
}

impl Deref for Swept {
    type Target = Boundary;

    fn deref(&self) -> &Boundary {
        &self.boundary
    }
}

impl Trimmed {
    /// An exact solid that has passed its check, and that `accept` has no fault with. If that names the place of a
    /// fault, the lift mends it like its own.
    ///
    /// # Errors
    /// If it could not be built or was not accepted. The error says where and when.
    pub fn lift(&self, accept: Accept) -> Result<Swept, SweepError> {
        rayon::scope(|_| {
            let (cavities, passed) = (self.cavities(), Passed::default());
            let (mut lift, mut failure) = (Lift { trimmed: self, accept, cavities, passed, facets: [0; 2] }, None);
            for angle in LATTICES {
                if lift.is_spent() {
                    break;
                }
                match lift.on_lattice(angle) {
                    Err(error) if !matches!(error.cause, Cause::BadInput(_) | Cause::Cancelled) => {
                        failure = failure.or(Some(error))
                    }
                    outcome => return outcome,
                }
            }
            Err(failure.unwrap_or_else(|| Cause::NoConvergence("the boundary").into()))
        })
    }

    /// For each cavity, a spot within which facets are fine enough to show it.
    fn cavities(&self) -> Vec<Spot> {
        let cavity = |part: Vec<u32>| {
            let volume = -self.mesh.enclosed(part.iter().copied());
            (volume > 0.0).then_some(())?;
            let area = self.mesh.area(part.iter().copied());
            let bounds = Aabb::of(part.iter().flat_map(|&index| self.mesh.triangle(index)));
            Some(Spot { center: bounds.center(), radius: bounds.diagonal() / 2.0, limit: CAVITY_SAG * volume / area })
        };
        self.mesh.parts().into_iter().filter_map(cavity).collect()
    }
}

struct Lift<'a> {
    trimmed: &'a Trimmed,
    accept: Accept<'a>,
    cavities: Vec<Spot>,
    passed: Passed,
    /// The facets of the first scaffold that was trimmed, and of all.
    facets: [usize; 2],
}

impl Lift<'_> {
    /// Lifts from one lattice, and sees to the places where that fails.
    fn on_lattice(&mut self, angle: f64) -> Result<Swept, SweepError> {
        let Trimmed { funnel, watch, .. } = self.trimmed;
        watch.begin(Stage::Envelope)?;
        let mut scaffold = Scaffold::new(funnel.clone(), angle)?;
        if let Some(turn) = FullTurn::of(funnel) {
            // If the profile cannot be closed, the envelope is trimmed like any other.
            let outcome = self.revolve(&scaffold, &turn);
            if matches!(outcome, Ok(_) | Err(SweepError { cause: Cause::Cancelled, .. })) {
                return outcome;
            }
        }
        // The slivers that the lattice leaves seldom harm a simple sweep, so it is first tried with them.
        if let Some(swept) = self.simple(&scaffold) {
            return Ok(swept);
        }
        let sag = 0.025 * angle * angle * funnel.scales().size;
        scaffold.tidy(sag);
        if let Some(swept) = self.simple(&scaffold) {
            return Ok(swept);
        }
        let least = 2.0 * funnel.scales().resolution;
        scaffold.refine(MOST_FACETS, |sheet, _, _| (TUBE_SAG * funnel.radius(sheet)).max(least).min(sag));
        scaffold.refine_at(&self.cavities);
        scaffold.mark_repeats();
        let mut troubles = Troubles::new(funnel.scales());
        let mut outcome = self.settled(&mut scaffold, sag).and_then(|shell| self.finish(shell));
        for _ in 0..MOST_REPAIRS {
            let Err(error) = &outcome else { break };
            let refine = |due: &[Spot]| {
                let before = scaffold.points.len();
                scaffold.reveal(due.iter().map(|spot| Aabb::of([spot.center]).grown(spot.radius)));
                scaffold.refine_at(due);
                scaffold.points[before..].to_vec()
            };
            if self.is_spent() || !troubles.see_to(error, refine) {
                break;
            }
            let mut shell = self.shell(&mut scaffold, &troubles.closed)?;
            shell.quarter_at(&troubles.unfitted);
            outcome = self.finish(shell);
        }
        outcome
    }

    /// The result, if the whole scaffold shows.
    fn simple(&mut self, scaffold: &Scaffold) -> Option<Swept> {
        (!is_inside_out(scaffold)).then_some(())?;
        let query = self.trimmed.query.clone();
        let (uncrossed, shell) = rayon::join(|| is_uncrossed(scaffold), || Shell::whole(scaffold, query));
        self.finish(shell.ok().filter(|_| uncrossed)?).ok()
    }

    fn finish(&mut self, mut shell: Shell) -> Result<Swept, SweepError> {
        let crossing = shell.crossing().map(|(point, times)| Crossing { point, times });
        shell.mark_hidden();
        self.trimmed.watch.begin(Stage::Assembly)?;
        assemble(shell).and_then(|boundary| self.checked(boundary, crossing))
    }

    /// The solid of revolution that a full turn makes.
    fn revolve(&mut self, scaffold: &Scaffold, turn: &FullTurn) -> Result<Swept, SweepError> {
        self.trimmed.watch.begin(Stage::Assembly)?;
        let (boundary, touched) = turn.sweep(&Shell::whole(scaffold, self.trimmed.query.clone())?)?;
        self.checked(boundary, touched.map(|point| Crossing { point, times: [0.0, turn.time] }))
    }

    /// The result, if it passes its check and is accepted.
    fn checked(&mut self, boundary: Boundary, crossing: Option<Crossing>) -> Result<Swept, SweepError> {
        self.trimmed.watch.begin(Stage::Checking)?;
        verify(&boundary, &self.trimmed.query, self.trimmed.funnel.scales(), &mut self.passed)?;
        covers(boundary.solid(), self.trimmed)?;
        let swept = Swept { boundary, crossing };
        (self.accept)(&swept).map(|()| swept)
    }

    /// The visible part of the envelope, refined until its creases are those of the exact sheets. Its facets
    /// `sag` by no more than that at first.
    fn settled(&mut self, scaffold: &mut Scaffold, sag: f64) -> Result<Shell, SweepError> {
        let mut shell = self.shell(scaffold, &[])?;
        if scaffold.facets.len() > MANY_FACETS {
            scaffold.hide_under(shell.locator(), sag);
        }
        for round in 0..MOST_ROUNDS {
            let (before, mut spots) = (scaffold.facets.len(), shell.spots());
            if round == 0 {
                let folds = Folds::new(&shell);
                for _ in 0..FOLD_PASSES {
                    let count = scaffold.facets.len();
                    spots.extend(folds.spots(scaffold));
                    scaffold.refine_at(&std::mem::take(&mut spots));
                    if scaffold.facets.len() == count {
                        break;
                    }
                }
            }
            scaffold.refine_at(&spots);
            // A few more facets seldom change the shell, and the result is checked.
            if scaffold.facets.len() <= before + before / 100 {
                break;
            }
            drop(shell);
            shell = self.shell(scaffold, &[])?;
        }
        Ok(shell)
    }

    fn shell(&mut self, scaffold: &mut Scaffold, closed: &[Spot]) -> Result<Shell, SweepError> {
        self.trimmed.watch.begin(Stage::Trimming)?;
        let ([first, all], count) = (self.facets, scaffold.facets.len());
        self.facets = [if all == 0 { count } else { first }, all + count];
        scaffold.mark_deep();
        let mut reach = CRACK * self.trimmed.funnel.scales().size;
        loop {
            let error = match Shell::trimmed(&padded(scaffold), self.trimmed.query.clone(), closed) {
                Ok(shell) => return Ok(shell),
                Err(error) => error,
            };
            if !scaffold.reveal(error.places().map(|place| Aabb::of([place]).grown(reach))) {
                return Err(error);
            }
            reach *= 3.0;
        }
    }

    /// Whether so many facets have been trimmed that a job which keeps failing should end.
    fn is_spent(&self) -> bool {
        let [first, all] = self.facets;
        all > EFFORT + 10 * first
    }
}

fn padded(scaffold: &Scaffold) -> Padded<'_> {
    Padded::new(scaffold, HAIR * scaffold.funnel().scales().resolution)
}

fn is_wide(scaffold: &Scaffold, facet: &Facet) -> bool {
    scaffold.width(facet) > scaffold.funnel().scales().weld()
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
    let padded = padded(scaffold);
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
    let is_harmless = |facets: [u32; 2]| facets.iter().any(|&facet| padded.is_sunk(facet)) || neighbours(facets);
    all_crossings(&padded.operand, is_harmless) == Ok(true)
}
