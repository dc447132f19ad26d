//! Sweeps a few slabs at a time, and joins their volumes in a tree.

use rayon::prelude::*;
use sweepkit_arrange::{Polyhedron, Triangle, arrange, arrange_unless_crowded};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::Aabb;

use crate::envelope::Envelope;
use crate::stops::{Stop, places};
use crate::tidy::Widths;
use crate::{Hull, Timed, unarranged};

/// The most slabs in a stretch.
const MOST_SLABS: usize = 32;
/// The most triangles that are trimmed at once, if they come from several slabs.
const MOST_TRIANGLES: usize = 500_000;
/// A stretch ends where the cosine between the steps of two slabs is under this.
const SHARP: f64 = 0.7;
/// How many volumes are joined at a time.
const BRANCHES: usize = 4;
/// The share of what is left of the error that the thinning of one volume takes. Its parts have the rest.
const OWN: f64 = 0.35;

/// What all stretches share.
pub(crate) struct Sweeper<'a> {
    pub hull: &'a Hull,
    /// The most that the sweep of a side may lie from its triangles.
    pub twist: f64,
    pub widths: Widths,
    pub watch: &'a Watch,
}

impl Sweeper<'_> {
    /// The boundary of what the solid sweeps from stop to stop, thinned within `error`.
    pub fn volume(&self, stops: &[Stop], error: f64) -> Result<Polyhedron<Timed>, SweepError> {
        if let [Stop { time, pose }] = stops {
            let mut mesh = self.hull.clone().map(|&corners| Timed { corners, times: [*time as f32; 3] });
            mesh.points.iter_mut().for_each(|point| *point = pose * *point);
            return Ok(mesh);
        }
        self.joined(&self.stretches(stops), error)
    }

    /// Runs of stops with no sharp turn, each of which begins with the last stop of the one before.
    fn stretches<'s>(&self, stops: &'s [Stop]) -> Vec<&'s [Stop]> {
        let bounds = Aabb::of(&self.hull.points);
        let is_sharp = |&at: &usize| {
            let [a, b, c] = [at - 1, at, at + 1].map(|at| places(&bounds, &stops[at].pose));
            let (early, late) = (|at: usize| b[at] - a[at], |at: usize| c[at] - b[at]);
            let sum = |term: &dyn Fn(usize) -> f64| (0..8).map(term).sum::<f64>();
            let lengths = sum(&|at| early(at).norm_squared()) * sum(&|at| late(at).norm_squared());
            sum(&|at| early(at).dot(&late(at))) < SHARP * lengths.sqrt()
        };
        let last = stops.len() - 1;
        let ends = Vec::from_iter([0].into_iter().chain((1..last).filter(is_sharp)).chain([last]));
        let runs = ends.windows(2).map(|ends| &stops[ends[0]..=ends[1]]);
        runs.flat_map(|run| divided(run, (run.len() - 1).div_ceil(MOST_SLABS))).collect()
    }

    fn joined(&self, stretches: &[&[Stop]], error: f64) -> Result<Polyhedron<Timed>, SweepError> {
        let mut mesh = if let [stretch] = stretches {
            let Some(mesh) = self.trimmed(stretch)? else { return self.joined(&divided(stretch, BRANCHES), error) };
            mesh
        } else {
            let groups = stretches.par_chunks(stretches.len().div_ceil(BRANCHES));
            let meshes = groups.map(|group| self.joined(group, (1.0 - OWN) * error)).collect::<Vec<_>>();
            let meshes = SweepError::gather(meshes)?;
            self.watch.begin(Stage::Trimming)?;
            Polyhedron::union(meshes, self.widths.hair).map_err(unarranged)?
        };
        self.widths.tidy(&mut mesh);
        // The solid at the two ends is all that overlaps the neighbours, however thin it is, so it stays as it is.
        let ends = [stretches[0].first(), stretches[stretches.len() - 1].last()];
        let is_end = |triangle: &Timed| ends.iter().flatten().any(|stop| triangle.times == [stop.time as f32; 3]);
        mesh.simplify(OWN * error, |triangle| is_end(triangle).then_some(triangle.corners));
        Ok(mesh)
    }

    /// The volume of one stretch, or `None` if its parts are quicker.
    fn trimmed(&self, stops: &[Stop]) -> Result<Option<Polyhedron<Timed>>, SweepError> {
        self.watch.begin(Stage::Envelope)?;
        let envelope = Envelope::new(self.hull, stops, self.twist, self.widths.sliver);
        self.watch.begin(Stage::Trimming)?;
        let (operands, rule) = ([&envelope.operand], |[winding]: [i32; 1]| winding > 0);
        let visible = match stops.len() - 1 {
            1 => arrange(operands, rule).map(Some),
            _ if envelope.operand.triangles.len() > MOST_TRIANGLES => Ok(None),
            _ => arrange_unless_crowded(operands, rule),
        };
        Ok(visible.map_err(unarranged)?.map(|visible| {
            visible.map(|piece| envelope.triangle(piece.triangle).part(piece.corners, piece.weights, piece.borders))
        }))
    }
}

/// Some stops in at most `count` runs of about as many slabs.
fn divided(stops: &[Stop], count: usize) -> Vec<&[Stop]> {
    let (slabs, count) = (stops.len() - 1, count.min(stops.len() - 1));
    (0..count).map(|run| &stops[run * slabs / count..=(run + 1) * slabs / count]).collect()
}
