//! The exact solid of a scene.

use std::sync::Arc;

use super::obstacles::in_order;
use super::visits::Visit;
use super::{Scene, turns};
use crate::geometry::{Point, Pose};
use crate::trim::{Cause, Locator, Options, SweepError, Swept, Trimmed};
use crate::{Error, InputError, Solid, Stopgaps, Trajectory, Watch};

/// The most times that a sweep is mended for the sake of the scene.
const MOST_REPAIRS: usize = 5;

/// The result with exact faces.
pub(crate) struct Exact {
    pub solid: Solid,
    /// The body that made each face, which is `None` for the stock.
    pub bodies: Vec<Option<usize>>,
    pub stopgaps: Option<Stopgaps>,
}

/// What one body fills in one visit.
#[derive(Clone)]
struct Filling {
    body: usize,
    solid: Solid,
    /// Unless it rests.
    sweep: Option<(Trimmed, Swept)>,
}

impl Filling {
    fn swept(body: usize, trimmed: &Trimmed, swept: &Swept) -> Self {
        Self { body, solid: swept.solid().clone(), sweep: Some((trimmed.clone(), swept.clone())) }
    }
}

impl Scene {
    /// Refuses a scene that cannot have an exact solid.
    pub(crate) fn check_exact(&self) -> Result<(), InputError> {
        let meshes = self.bodies.iter().filter(|body| body.form.solid().is_none()).map(|body| body.name.as_str());
        let stock = self.stock.iter().filter(|stock| stock.solid().is_none()).map(|_| "the stock");
        meshes.chain(stock).next().map_or(Ok(()), |name| Err(crate::form::no_faces(name)))
    }

    /// What `make` makes of the exact solid.
    ///
    /// A sweep may pass its own check and still prove too rough to be cut or fitted. Its lift then sees to that place.
    pub(crate) fn exact<T: Send>(
        &self,
        tolerance: f64,
        watch: &Watch,
        make: impl Fn(Exact) -> Result<T, Error> + Sync,
    ) -> Result<T, Error> {
        self.check_exact()?;
        let (mut fillings, copies) = self.fillings(tolerance, watch)?;
        let attempt = |fillings: &[Filling]| make(self.combined(fillings, &copies, tolerance, watch)?);
        let error = match attempt(&fillings) {
            Ok(made) => return Ok(made),
            Err(error) => error,
        };
        let Some((index, trimmed)) = error.place().and_then(|place| maker(&fillings, &copies, place)) else {
            return Err(error);
        };
        let fault = |error: &Error| {
            let mut fault = error.for_lift();
            fault.point = fault.point.map(|place| nearest_copy(&trimmed, &copies, place).1);
            fault
        };
        // The lift first comes to the same sweep again.
        let (mut known, mut repairs, mut made) = (Some(fault(&error)), 0..MOST_REPAIRS, None);
        _ = trimmed.lift(&mut |swept| {
            known.take().map_or(Ok(()), Err)?;
            repairs.next().ok_or(SweepError::from(Cause::Cancelled))?;
            fillings[index] = Filling::swept(fillings[index].body, &trimmed, swept);
            made = Some(attempt(&fillings).map_err(|error| fault(&error))?);
            Ok(())
        });
        made.ok_or_else(|| if watch.is_cancelled() { SweepError::from(Cause::Cancelled).into() } else { error })
    }

    /// Those of all bodies, and the poses that each is taken to.
    fn fillings(&self, tolerance: f64, watch: &Watch) -> Result<(Vec<Filling>, Vec<Pose>), Error> {
        let mut options = Options::new(tolerance);
        options.watch = watch.clone();
        let mut visits = Vec::new();
        for (index, body) in self.bodies.iter().enumerate() {
            visits.extend(self.visits(body, tolerance)?.into_iter().map(|visit| (index, visit)));
        }
        let turns = match (&visits[..], &self.stock) {
            ([(_, visit)], Some(_)) => turns::split(visit, tolerance),
            _ => None,
        };
        let solids = in_order(&self.bodies, |body| {
            let solid = body.form.solid().ok_or_else(|| crate::form::no_faces(&body.name))?;
            let grown = (self.clearance > 0.0).then(|| sweepkit_carrier::grow(solid, self.clearance, tolerance, watch));
            Ok(grown.transpose()?.unwrap_or_else(|| solid.clone()))
        })?;
        let filling = |&(body, ref visit): &(usize, Visit)| {
            // The whole solid cuts the same, so it serves if it cannot be clipped.
            let bounds = self.focus(&self.bodies[body], visit, tolerance)?.body;
            let part = sweepkit_carrier::clip(&solids[body], &bounds, tolerance, watch).ok().flatten();
            let (solid, visit) =
                (part.as_ref().unwrap_or(&solids[body]), turns.as_ref().map_or(visit, |turns| &turns.0));
            if !(self.bodies[body].moves() && visit.takes_time()) {
                return Ok(Filling { body, solid: solid.transformed(&visit.pose(0.0)), sweep: None });
            }
            let view = options.view_tolerance(solid.bounding_box()?.diagonal());
            let trimmed = Trimmed::new(solid, Arc::new(visit.clone()), &options, view);
            let swept = trimmed.and_then(|trimmed| Ok(Filling::swept(body, &trimmed, &trimmed.lift(&mut |_| Ok(()))?)));
            Ok(swept.map_err(|error| visit.dated(error))?)
        };
        let fillings = in_order(&visits, filling)?;
        let poses = turns.map_or(vec![Pose::identity()], |turns| turns.1);
        Ok((fillings, self.copies.iter().flat_map(|copy| poses.iter().map(move |pose| copy * pose)).collect()))
    }

    fn combined(&self, fillings: &[Filling], copies: &[Pose], tolerance: f64, watch: &Watch) -> Result<Exact, Error> {
        let stopgaps = Stopgaps::of(fillings.iter().filter_map(|filling| Some(&filling.sweep.as_ref()?.1)));
        if let ([Filling { solid, .. }], [_], None) = (fillings, copies, &self.stock) {
            return Ok(Exact { solid: solid.clone(), bodies: vec![Some(0); solid.faces().len()], stopgaps });
        }
        let solids = Vec::from_iter(fillings.iter().map(|filling| filling.solid.clone()));
        let stock = self.stock.as_ref().and_then(|stock| stock.solid());
        let carried = sweepkit_carrier::combine(&solids, copies, stock, tolerance, watch)?;
        let bodies = carried.sources.iter().map(|face| face.body.map(|index| fillings[index].body)).collect();
        Ok(Exact { solid: carried.solid, bodies, stopgaps })
    }
}

/// The index and the mesh of the sweep whose boundary comes nearest to a place.
fn maker(fillings: &[Filling], copies: &[Pose], place: Point) -> Option<(usize, Trimmed)> {
    let sweeps = fillings.iter().enumerate().filter_map(|(index, filling)| Some((index, &filling.sweep.as_ref()?.0)));
    let distances = sweeps.map(|(index, trimmed)| (nearest_copy(trimmed, copies, place).0, index, trimmed));
    distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index, trimmed)| (index, trimmed.clone()))
}

/// The distance of a place from the boundary of the nearest copy of a sweep, and where the sweep itself has that place.
fn nearest_copy(trimmed: &Trimmed, copies: &[Pose], place: Point) -> (f64, Point) {
    let (locator, places) = (Locator::of(trimmed.polyhedron()), copies.iter().map(|copy| copy.inverse() * place));
    let distances = places.map(|place| (locator.closest(place).1, place));
    distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, place))
}
