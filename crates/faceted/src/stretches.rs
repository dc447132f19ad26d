//! Sweeps a few slabs at a time, and joins their volumes in a tree.

use rayon::prelude::*;
use sweepkit_arrange::{Polyhedron, Triangle, arrange, arrange_unless_crowded};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Pose, Vector};
use sweepkit_scaffold::unarranged;

use crate::envelope::Envelope;
use crate::prisms::Prisms;
use crate::screw::Screw;
use crate::stops::{Stop, runs};
use crate::tidy::Widths;
use crate::twist::untwist;
use crate::{Hull, Timed};

/// The most slabs in a stretch.
const MOST_SLABS: usize = 32;
/// The most triangles times slabs in a stretch, if it has several.
const MOST_PRISMS: usize = 4_000_000;
/// A stretch is divided if the square of the number of triangles that cross one is this in the mean.
const CROWDED: usize = 300;
/// How many volumes are joined at a time.
const BRANCHES: usize = 4;
/// A screw is doubled from this many slabs, and from one more for each `PER_SLAB` triangles of the solid.
const SEED: usize = 4;
const PER_SLAB: usize = 4000;
/// The share of what is left of the error that the thinning of one volume takes. Its parts have the rest.
const OWN: f64 = 0.35;
/// While crossings are found the solid drifts this way, so that no face slides. A drift leaves flat faces flat.
const DRIFT: Vector = Vector::new(0.549_700_477_902, -0.471_043_606_704, 0.689_172_513_396);

type Outcome = Result<Polyhedron<Timed>, SweepError>;

/// What all stretches share.
pub(crate) struct Sweeper<'a> {
    pub hull: &'a Hull,
    pub bounds: Aabb,
    /// The most that the sweep of a side may lie from its triangles.
    pub twist: f64,
    /// Whether the solid has walls that thinning might break through.
    pub is_thin: bool,
    pub widths: Widths,
    pub watch: &'a Watch,
}

/// Some of the motion that is swept alone.
enum Leg<'a> {
    Stretch(&'a [Stop]),
    Screw(Screw, [f64; 2]),
}

impl Leg<'_> {
    fn times(&self) -> [f64; 2] {
        match self {
            Self::Stretch(stops) => [stops[0].time, stops[stops.len() - 1].time],
            Self::Screw(_, times) => *times,
        }
    }
}

impl Sweeper<'_> {
    /// The boundary of what the solid sweeps from stop to stop, thinned within `error`.
    pub fn volume(&self, stops: &[Stop], error: f64) -> Outcome {
        if let [Stop { time, pose }] = stops {
            return Ok(moved(self.hull.clone().map(|&corners| Timed { corners, times: [0.0; 3] }), pose, *time));
        }
        let screw = |stops: &[Stop]| {
            Screw::through(stops, &self.bounds).map(|screw| vec![Leg::Screw(screw, Leg::Stretch(stops).times())])
        };
        let legs = |run| screw(run).unwrap_or_else(|| divided(run, (run.len() - 1).div_ceil(self.most_slabs())));
        let legs = screw(stops).unwrap_or_else(|| runs(stops, &self.bounds).into_iter().flat_map(legs).collect());
        self.joined(&legs, error)
    }

    fn most_slabs(&self) -> usize {
        (MOST_PRISMS / self.hull.triangles.len()).clamp(1, MOST_SLABS)
    }

    fn joined(&self, legs: &[Leg], error: f64) -> Outcome {
        let mesh = match legs {
            [Leg::Stretch(stops)] => match self.trimmed(stops)? {
                Some(mesh) => mesh,
                None => return self.joined(&divided(stops, BRANCHES), error),
            },
            [Leg::Screw(screw, _)] => {
                let unit = screw.slabs.div_ceil(SEED).next_power_of_two();
                let mut mesh = self.doubled(screw, screw.slabs.next_multiple_of(unit), 1.0, error)?;
                let times = mesh.triangles.iter_mut().flat_map(|triangle| &mut triangle.times);
                times.for_each(|time| *time = screw.time_of(f64::from(*time)) as f32);
                return Ok(mesh);
            }
            _ => {
                let groups = legs.par_chunks(legs.len().div_ceil(BRANCHES));
                let meshes = groups.map(|group| self.joined(group, (1.0 - OWN) * error)).collect::<Vec<_>>();
                self.union(SweepError::gather(meshes)?)?
            }
        };
        Ok(self.finished(mesh, [legs[0].times()[0], legs[legs.len() - 1].times()[1]], OWN * error))
    }

    /// The volume of a screw up to some of its time, in so many slabs. Its triangles have the screw's times.
    fn doubled(&self, screw: &Screw, slabs: usize, time: f64, error: f64) -> Outcome {
        if slabs <= SEED.max(self.most_slabs().min(SEED + self.hull.triangles.len() / PER_SLAB)) {
            let stop = |at: usize| time * at as f64 / slabs as f64;
            let stops = Vec::from_iter((0..=slabs).map(stop).map(|time| Stop { time, pose: screw.pose(time) }));
            if let Some(mesh) = self.trimmed(&stops)? {
                return Ok(self.finished(mesh, [0.0, time], OWN * error));
            }
        }
        let count = if slabs.is_multiple_of(2) { 2 } else { slabs };
        let first = self.doubled(screw, slabs / count, time / count as f64, (1.0 - OWN) * error)?;
        let copy = |time: f64| moved(first.clone(), &screw.advance(time), time);
        let copies = (0..count).map(|rank| copy(time * rank as f64 / count as f64)).collect();
        Ok(self.finished(self.union(copies)?, [0.0, time], OWN * error))
    }

    fn union(&self, meshes: Vec<Polyhedron<Timed>>) -> Outcome {
        self.watch.begin(Stage::Trimming)?;
        Polyhedron::union(meshes, self.widths.hair).map_err(unarranged)
    }

    /// The volume between two times without its slivers, and thinned within `error`.
    fn finished(&self, mut mesh: Polyhedron<Timed>, ends: [f64; 2], error: f64) -> Polyhedron<Timed> {
        self.widths.tidy(&mut mesh);
        // The solid at the two ends is all that overlaps the neighbours, so a thin one stays as it is there.
        let is_at =
            |triangle: &Timed, end: f64| triangle.times.iter().all(|time| (time - end as f32).abs() <= f32::EPSILON);
        let stays = |triangle: &Timed| self.is_thin && ends.iter().any(|&end| is_at(triangle, end));
        mesh.simplify(error, |triangle| stays(triangle).then_some(triangle.corners));
        mesh
    }

    /// The volume of one stretch, or `None` if its parts are quicker.
    fn trimmed(&self, stops: &[Stop]) -> Result<Option<Polyhedron<Timed>>, SweepError> {
        self.watch.begin(Stage::Envelope)?;
        let drift = DRIFT * (self.widths.sliver / stops.len() as f64);
        let drifted = |(stop, at): (&Stop, u32)| Pose::from(drift * f64::from(at)) * stop.pose;
        let poses = Vec::from_iter(stops.iter().zip(0..).map(drifted));
        let mut prisms = Prisms::new(self.hull.clone(), &poses);
        untwist(&mut prisms, self.twist);
        let envelope = Envelope::new(prisms, stops);
        self.watch.begin(Stage::Trimming)?;
        let (operands, rule) = ([&envelope.operand], |[winding]: [i32; 1]| winding > 0);
        let visible = match stops.len() - 1 {
            1 => arrange(operands, rule).map(Some),
            _ => arrange_unless_crowded(operands, rule, CROWDED),
        };
        Ok(visible.map_err(unarranged)?.map(|visible| {
            visible.map(|piece| envelope.triangle(piece.triangle).part(piece.corners, piece.weights, piece.borders))
        }))
    }
}

/// A volume that is made at another place, and `later` by some time.
fn moved(mut mesh: Polyhedron<Timed>, pose: &Pose, later: f64) -> Polyhedron<Timed> {
    mesh.points.iter_mut().for_each(|point| *point = pose * *point);
    mesh.triangles.iter_mut().flat_map(|triangle| &mut triangle.times).for_each(|time| *time += later as f32);
    mesh
}

/// Some stops in at most `count` stretches of about as many slabs.
fn divided(stops: &[Stop], count: usize) -> Vec<Leg<'_>> {
    let (slabs, count) = (stops.len() - 1, count.min(stops.len() - 1));
    (0..count).map(|run| Leg::Stretch(&stops[run * slabs / count..=(run + 1) * slabs / count])).collect()
}
