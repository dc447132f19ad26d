//! Covering a solid with triangles.
//!
//! 1. Each edge is sampled once ([`polyline`]), so the faces on its two sides meet exactly.
//! 2. Each face finds those samples on its surface ([`outline`]).
//! 3. It triangulates them in a chart that has no seam ([`cover`] and [`region`], on [`triangulation`]).
//! 4. It lays inner points in rows ([`front`]), and adds more until the limits are met ([`refine`], by [`assess`]).
//!
//! Each of steps 2 to 4 may ask for more samples on an edge. The faces of that edge then start again from step 2.

mod assemble;
mod assess;
mod chart;
mod constrain;
mod cover;
mod front;
mod limits;
mod outline;
mod patch;
mod polyline;
mod refine;
mod region;
mod triangle;
mod triangulation;
mod untangle;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_geometry::{Curve, Point, heaviest_first};

use self::assemble::{MeshedFace, assemble};
use self::cover::Covering;
pub(crate) use self::limits::rough_size;
pub use self::limits::{Detail, Fineness};
use self::limits::{Grading, Limits};
use self::outline::{Known, Outline, Outliner};
use self::patch::Patch;
use self::polyline::{Polyline, Split};
use self::region::FaceRegion;
use crate::tessellation::Survey;
use crate::{BrepError, Edge, FaceId, MOST_TRIANGLES, Solid, Tessellation};

impl Solid {
    /// Covers the solid with triangles, which are long and thin where a face is flat in one direction.
    ///
    /// # Errors
    ///
    /// If a limit is not above zero, the mesh would have more than [`MOST_TRIANGLES`], or the loops of a face do not
    /// enclose a region of its surface.
    pub fn tessellate(&self, fineness: &Fineness) -> Result<Tessellation, BrepError> {
        Ok(self.cover(Limits::new(self, fineness)?, &[])?.tessellation)
    }

    /// Covers the solid with triangles that are fine in some places and coarse in others. `detail` gives the most that
    /// is wanted within a distance of a triangle, which may be degenerate. In doubt it gives more.
    ///
    /// # Errors
    ///
    /// As [`tessellate`](Self::tessellate).
    pub fn tessellate_graded(
        &self,
        [coarse, fine]: [Fineness; 2],
        detail: impl Fn([Point; 3], f64) -> Detail + Sync,
    ) -> Result<Tessellation, BrepError> {
        let extremes = [Limits::new(self, &fine)?, Limits::coarse(self)?];
        let grading = Grading { extremes, detail: &detail };
        let limits = Limits { grading: Some(&grading), ..Limits::new(self, &coarse)? };
        Ok(self.cover(limits, &[])?.tessellation)
    }

    /// A coarse tessellation, and the most that it leaves the faces. It is made once, and shared with the checks.
    ///
    /// # Errors
    ///
    /// As [`tessellate`](Self::tessellate).
    pub fn sketch(&self) -> Result<(&Tessellation, f64), BrepError> {
        self.survey().map(|survey| (&survey.tessellation, survey.chord))
    }

    /// A coarse tessellation that has the solid's topology.
    pub(crate) fn survey(&self) -> Result<&Survey, BrepError> {
        self.survey.get(|| self.cover(Limits::coarse(self)?, &[]))
    }

    /// A coarse tessellation whose inner edges do not cut across the bulges of a procedural face's boundary.
    /// The edges of the `delicate` faces are followed so closely that no triangle overhangs them at all.
    pub(crate) fn survey_within_faces(&self, delicate: &[FaceId]) -> Result<Survey, BrepError> {
        let limits = Limits::coarse(self)?;
        self.cover(Limits { overhang: 1e-5 * limits.size, ..limits }, delicate)
    }

    /// Checks that the loops of some faces enclose regions when they are followed to within `chord`. This finds edges
    /// that cross each other by less than [`check`](Self::check) can see.
    ///
    /// # Errors
    ///
    /// As [`tessellate`](Self::tessellate).
    pub fn check_loops(&self, faces: &[FaceId], chord: f64) -> Result<(), BrepError> {
        if faces.is_empty() {
            return Ok(());
        }
        self.work(&Limits::new(self, &Fineness::chord(chord))?, faces, &[], JobState::LAST_STEP - 1).map(drop)
    }

    fn cover(&self, limits: Limits, delicate: &[FaceId]) -> Result<Survey, BrepError> {
        let faces = Vec::from_iter((0..self.faces().len()).map(FaceId));
        let (polylines, jobs) = self.work(&limits, &faces, delicate, JobState::LAST_STEP)?;
        let caps = jobs.iter().map(|job| job.patch.caps()).collect();
        let pieces =
            jobs.into_iter().filter_map(|job| if let JobState::Done(piece) = job.stage { Some(piece) } else { None });
        Ok(Survey { tessellation: assemble(self, &polylines, pieces.collect())?, caps, chord: limits.chord })
    }

    /// Takes some faces as far as the step `last`. Edges of other faces alone get no samples.
    fn work<'a>(
        &'a self,
        limits: &'a Limits,
        faces: &[FaceId],
        delicate: &[FaceId],
        last: usize,
    ) -> Result<(Vec<Polyline>, Vec<FaceJob<'a>>), BrepError> {
        let (users, mut job_of) = (self.edge_faces(), vec![None; self.faces().len()]);
        faces.iter().enumerate().for_each(|(job, face)| job_of[face.0] = Some(job));
        let is_needed =
            |users: &[FaceId]| faces.len() == job_of.len() || users.iter().any(|face| job_of[face.0].is_some());
        let edges = self.edges().par_iter().zip(fewest_segments(self)).zip(&users).with_max_len(1);
        let mut polylines = in_order(edges.map(|((edge, fewest), faces)| {
            if !is_needed(faces) {
                return Ok(Polyline { samples: Vec::new() });
            }
            let sag = if faces.iter().any(|face| delicate.contains(face)) { limits.overhang } else { limits.sag };
            Polyline::new(self, edge, fewest, &Limits { sag, ..*limits })
        }))?;
        let mut jobs = in_order(faces.par_iter().map(|&face| FaceJob::new(self, face, limits)))?;
        // The cheap steps are settled for all faces before any takes the next. Each job limits its own requests.
        while let Some(step) = jobs.iter().map(|job| job.stage.step()).min().filter(|&step| step < last) {
            let triangles = AtomicUsize::new(jobs.iter().map(FaceJob::triangles).sum());
            let due = jobs.iter_mut().filter(|job| job.stage.step() == step);
            let splits = heaviest_first(due, |job| job.known.len(), |job| job.advance(self, &polylines, &triangles));
            let mut splits = gathered(splits)?.concat();
            splits.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.s.total_cmp(&b.s)));
            let split = |splits: &[Split]| {
                let edge = splits[0].edge;
                Ok((edge, polylines[edge.0].with(&self[edge].curve, splits)?))
            };
            for (edge, polyline) in in_order(splits.par_chunk_by(|a, b| a.edge == b.edge).map(split))? {
                polylines[edge.0] = polyline;
                users[edge.0]
                    .iter()
                    .filter_map(|face| job_of[face.0])
                    .for_each(|job| jobs[job].stage = JobState::Sampled);
            }
            let samples: usize = polylines.iter().map(|polyline| polyline.samples.len()).sum();
            if samples.max(triangles.into_inner()) > MOST_TRIANGLES {
                return Err(BrepError::TooManyTriangles);
            }
        }
        Ok((polylines, jobs))
    }
}

/// The results, or the first error in their order, whichever thread met one first.
pub(crate) fn in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T, BrepError>>,
) -> Result<Vec<T>, BrepError> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// The results, or the first error with the places of the others.
fn gathered<T>(results: Vec<Result<T, BrepError>>) -> Result<Vec<T>, BrepError> {
    let places =
        Vec::from_iter(results.iter().filter_map(|result| result.as_ref().err()).skip(1).filter_map(BrepError::place));
    let mut all: Result<Vec<T>, _> = results.into_iter().collect();
    if let Err(BrepError::Unmeshable { elsewhere, .. }) = &mut all {
        *elsewhere = places;
    }
    all
}

/// For each edge, the fewest segments that keep all segments of the mesh distinct.
fn fewest_segments(solid: &Solid) -> Vec<usize> {
    let ends = |edge: &Edge| (edge.ends[0].min(edge.ends[1]), edge.ends[0].max(edge.ends[1]));
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    solid.edges().iter().for_each(|edge| *counts.entry(ends(edge)).or_default() += 1);
    // Where a solid touches itself along a line, two straight edges lie on each other. Their points must differ.
    let mut lines: FxHashMap<_, usize> = FxHashMap::default();
    let fewest = |edge: &Edge| {
        let earlier = lines.entry(ends(edge)).or_default();
        let extra = if matches!(edge.curve, Curve::Line { .. }) { std::mem::replace(earlier, *earlier + 1) } else { 0 };
        if edge.ends[0] == edge.ends[1] { 3 } else { counts[&ends(edge)].min(2) + extra }
    };
    solid.edges().iter().map(fewest).collect()
}

/// How far a face has come.
enum JobState {
    Sampled,
    Outlined(Outline),
    Covered(Box<FaceRegion>),
    Done(MeshedFace),
}

impl JobState {
    const LAST_STEP: usize = 3;

    fn step(&self) -> usize {
        match self {
            Self::Sampled => 0,
            Self::Outlined(_) => 1,
            Self::Covered(_) => 2,
            Self::Done(_) => Self::LAST_STEP,
        }
    }
}

/// The work on one face.
struct FaceJob<'a> {
    patch: Patch<'a>,
    known: Known,
    stage: JobState,
    /// How often each step has asked for more samples.
    requests: [usize; 3],
    /// How often the whole boundary was split because it enclosed nothing.
    doublings: usize,
}

impl<'a> FaceJob<'a> {
    /// The most requests of each step. Each at least halves a segment.
    const MOST_REQUESTS: [usize; 3] = [100, 40, 24];
    /// Folds are worth this many rounds.
    const MOST_UNFOLDINGS: usize = 6;
    const MOST_DOUBLINGS: usize = 4;
    const FINE_BOUNDARY: usize = 300;
    /// A step that still asks for this many splits after several requests is not converging.
    const MOST_LATE_SPLITS: usize = 1000;

    fn new(solid: &'a Solid, face: FaceId, limits: &'a Limits) -> Result<Self, BrepError> {
        let patch = Patch::new(solid, face, limits)?;
        Ok(Self { patch, known: Known::default(), stage: JobState::Sampled, requests: [0; 3], doublings: 0 })
    }

    fn triangles(&self) -> usize {
        if let JobState::Done(piece) = &self.stage { piece.mesh.triangles.len() } else { 0 }
    }

    /// Takes the next step, or returns the splits that must come first.
    fn advance(
        &mut self,
        solid: &Solid,
        polylines: &[Polyline],
        triangles: &AtomicUsize,
    ) -> Result<Vec<Split>, BrepError> {
        if triangles.load(Ordering::Relaxed) > MOST_TRIANGLES {
            return Err(BrepError::TooManyTriangles);
        }
        let step = self.stage.step();
        let (splits, why) = match std::mem::replace(&mut self.stage, JobState::Sampled) {
            JobState::Sampled => (self.trace(solid, polylines)?, "its boundary jumps on its surface"),
            JobState::Outlined(outline) => (self.cover(solid, outline)?, "its boundary crosses itself"),
            JobState::Covered(region) => (self.refine(*region)?, "its surface is not smooth next to its boundary"),
            JobState::Done(_) => unreachable!("a finished face is never due"),
        };
        triangles.fetch_add(self.triangles(), Ordering::Relaxed);
        self.requests[step] += usize::from(!splits.is_empty());
        let crowded =
            splits.len() > if self.requests[step] > 6 { Self::MOST_LATE_SPLITS } else { MOST_TRIANGLES / 100 };
        match splits.first() {
            Some(split) if crowded || self.requests[step] > Self::MOST_REQUESTS[step] => {
                Err(self.patch.error(solid[split.edge].curve.point(split.s)?, why))
            }
            _ => Ok(splits),
        }
    }

    fn trace(&mut self, solid: &Solid, polylines: &[Polyline]) -> Result<Vec<Split>, BrepError> {
        let tracer = Outliner { solid, patch: &self.patch, polylines };
        let outline = tracer.outline(&mut self.known)?;
        let splits = tracer.splits(&outline);
        if splits.is_empty() {
            self.stage = JobState::Outlined(outline);
        }
        Ok(splits)
    }

    fn cover(&mut self, solid: &Solid, outline: Outline) -> Result<Vec<Split>, BrepError> {
        // Curves that many splits have not parted are nearer to each other than their chords are to them, and the
        // mesh loses nothing by treating them as touching.
        let Limits { noise, thinnest, chord, .. } = *self.patch.limits;
        let noise = match self.requests[1] + 2 * self.doublings {
            0..4 => noise,
            4..8 => noise.max(thinnest),
            _ if chord.is_finite() => noise.max(2.5 * thinnest),
            _ => 4.0 * noise,
        };
        let halves: Vec<Split> = outline.segments.iter().map(|segment| segment.split(0.5)).collect();

        let is_tangled = self.requests[1] + 2 * self.doublings >= 3;
        let mut outcome = cover::cover(solid, &self.patch, outline.clone(), noise, is_tangled)?;
        // Where a chart is sheared, points that touch in space lie far apart in it, and joining them does harm.
        if matches!(outcome, Covering::Unbounded) || is_tangled && matches!(outcome, Covering::Needs(_)) {
            match cover::cover(solid, &self.patch, outline.clone(), 0.0, false)? {
                exact @ Covering::Covered(_) => outcome = exact,
                exact @ Covering::Needs(_) if matches!(outcome, Covering::Unbounded) && !is_tangled => outcome = exact,
                _ => {}
            }
        }
        match outcome {
            Covering::Covered(region) => self.stage = JobState::Covered(region),
            Covering::Needs(splits) => return Ok(splits),
            Covering::Unbounded if self.doublings < Self::MOST_DOUBLINGS && !halves.is_empty() => {
                self.doublings += 1;
                // A boundary that is fine already gains only from being taken more loosely.
                return Ok(if halves.len() < Self::FINE_BOUNDARY { halves } else { halves[..1].to_vec() });
            }
            Covering::Unbounded => {
                return Err(self
                    .patch
                    .error(outline.sharpest_corner(), "its loops do not enclose a region on their left"));
            }
        }
        Ok(Vec::new())
    }

    fn refine(&mut self, mut region: FaceRegion) -> Result<Vec<Split>, BrepError> {
        let mut wishes = refine::refine(&self.patch, &mut region)?;
        if self.requests[2] < Self::MOST_UNFOLDINGS {
            wishes.needed.append(&mut wishes.welcome);
        }
        if wishes.needed.is_empty() {
            self.stage = JobState::Done(MeshedFace::new(&self.patch, region));
        }
        Ok(wishes.needed)
    }
}
