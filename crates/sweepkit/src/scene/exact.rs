//! The exact solid of a scene.

use std::sync::Arc;

use super::obstacles::in_order;
use super::spans::Span;
use super::{Scene, turns};
use crate::geometry::Pose;
use crate::trim::{self, Options};
use crate::{Error, InputError, Solid, Stopgaps, Trajectory, Watch};

/// The result with exact faces.
pub(crate) struct Exact {
    pub solid: Solid,
    /// The body that made each face, which is `None` for the stock.
    pub bodies: Vec<Option<usize>>,
    pub stopgaps: Option<Stopgaps>,
}

impl Scene {
    /// Refuses a scene that cannot have an exact solid.
    pub(crate) fn check_exact(&self) -> Result<(), InputError> {
        let meshes = self.bodies.iter().filter(|body| body.form.solid().is_none()).map(|body| body.name.as_str());
        let stock = self.stock.iter().filter(|stock| stock.solid().is_none()).map(|_| "the stock");
        meshes.chain(stock).next().map_or(Ok(()), |name| Err(crate::form::no_faces(name)))
    }

    pub(crate) fn exact(&self, tolerance: f64, watch: &Watch) -> Result<Exact, Error> {
        self.check_exact()?;
        let mut options = Options::new(tolerance);
        options.watch = watch.clone();
        let mut spans = Vec::new();
        for (index, body) in self.bodies.iter().enumerate() {
            spans.extend(self.spans(body, tolerance)?.into_iter().map(|span| (index, span)));
        }
        let turns = match (&spans[..], &self.stock) {
            ([(_, span)], Some(_)) => turns::split(span, tolerance),
            _ => None,
        };
        let solids = in_order(&self.bodies, |body| {
            let solid = body.form.solid().ok_or_else(|| crate::form::no_faces(&body.name))?;
            let grown = (self.clearance > 0.0).then(|| sweepkit_carrier::grow(solid, self.clearance, tolerance, watch));
            Ok(grown.transpose()?.unwrap_or_else(|| solid.clone()))
        })?;
        let volume = |(index, span): &(usize, Span)| {
            if !(self.bodies[*index].moves() && span.takes_time()) {
                return Ok((solids[*index].transformed(&span.pose(0.0)), None));
            }
            let span = turns.as_ref().map_or(span, |turns| &turns.0);
            let swept = trim::sweep(&solids[*index], Arc::new(span.clone()), &options);
            let swept = swept.map_err(|error| span.dated(error))?;
            Ok((swept.solid().clone(), Some(swept)))
        };
        let (volumes, sweeps): (Vec<_>, Vec<_>) = in_order(&spans, volume)?.into_iter().unzip();
        let stopgaps = Stopgaps::of(sweeps.iter().flatten());
        if let ([solid], [_], None) = (&volumes[..], &self.copies[..], &self.stock) {
            return Ok(Exact { solid: solid.clone(), bodies: vec![Some(0); solid.faces().len()], stopgaps });
        }
        let stock = self.stock.as_ref().and_then(|stock| stock.solid());
        let poses = turns.map_or(vec![Pose::identity()], |turns| turns.1);
        let copies = Vec::from_iter(self.copies.iter().flat_map(|copy| poses.iter().map(move |pose| copy * pose)));
        let carried = sweepkit_carrier::combine(&volumes, &copies, stock, tolerance, watch)?;
        let bodies = carried.sources.iter().map(|face| face.body.map(|volume| spans[volume].0)).collect();
        Ok(Exact { solid: carried.solid, bodies, stopgaps })
    }
}
