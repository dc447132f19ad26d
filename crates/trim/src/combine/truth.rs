//! The definition of a combination, and the check of its mesh against that, both ways.

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_funnel::{Cause, Focus, SweepError};
use sweepkit_geometry::{Point, Pose};
use sweepkit_query::QueryError;

use super::Volume;
use crate::check::{PRECISION, beside, middle, spread_out};
use crate::{Label, Owner};

/// The stock less all copies of all bodies, or those together if there is no stock.
#[derive(Clone, Debug)]
pub(super) struct Truth {
    pub bodies: Vec<Volume>,
    pub copies: Vec<Pose>,
    pub stock: Option<Volume>,
}

impl Truth {
    /// The signed distance that the operands give, to within `precision`. Beyond `range` either way, it is only
    /// known to be so.
    pub fn distance(&self, point: Point, precision: f64, range: f64) -> Result<f64, QueryError> {
        let places = self.copies.iter().map(|copy| copy.inverse_transform_point(&point));
        let reach = |body: &Volume, place| body.bounds.distance_squared(place).sqrt() - 2.0 * body.tolerance;
        let mut pairs = Vec::from_iter(
            places.flat_map(|place| self.bodies.iter().map(move |body| (reach(body, place), body, place))),
        );
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut least = f64::INFINITY;
        for (reach, body, place) in pairs {
            if reach < least.clamp(0.0, range) && least >= -range {
                least = least.min(body.query.distance_within(place, precision, [-range, least.min(range)])?);
            }
        }
        self.stock.as_ref().map_or(Ok(least), |stock| Ok(stock.query.rough_distance(point, precision)?.max(-least)))
    }

    /// Whether the bodies do more than touch the stock, given the mesh of what they leave.
    pub fn is_cut(&self, mesh: &Polyhedron<Label>) -> bool {
        let Some(stock) = &self.stock else { return false };
        let is_within = |index: u32| {
            let label = &mesh.triangles[index as usize];
            // Its true surface lies at most its shift away.
            let depth = f64::from(label.shifts.amax()) + 0.2 * stock.tolerance;
            let distance = || stock.query.rough_distance(middle(mesh, index), PRECISION * stock.tolerance);
            label.owner != Owner::Stock && !distance().is_ok_and(|distance| distance > -depth)
        };
        mesh.parts().len() != stock.mesh.parts().len() || (0..mesh.triangles.len() as u32).any(is_within)
    }

    /// Points of the mesh must lie on the boundary, and those beside it or beside an operand on the right side of it.
    pub fn check(&self, mesh: &Polyhedron<Label>, tolerance: f64) -> Result<(), SweepError> {
        let gap = self.bodies.iter().chain(&self.stock).map(|volume| volume.gap).fold(0.0, f64::max);
        let (tolerance, locator) = (tolerance + 2.0 * gap, Locator::of(mesh));
        let is_conservative = self.stock.is_none() && self.bodies.iter().all(|body| body.is_conservative);
        let around = |mesh: &Polyhedron<Label>| {
            Vec::from_iter(spread_out(mesh, &Focus::ALL).into_iter().flat_map(|index| beside(mesh, index, tolerance)))
        };
        let of_bodies = self.bodies.iter().flat_map(|body| around(&body.mesh)).zip(self.copies.iter().cycle());
        let of_stock = self.stock.iter().flat_map(|stock| around(&stock.mesh));
        let sides = of_bodies.map(|(point, copy)| copy * point).chain(of_stock).chain(around(mesh));
        let of_parts = mesh.parts().into_iter().map(|part| part[0]);
        let on_mesh =
            spread_out(mesh, &Focus::ALL).into_iter().chain(of_parts).map(|index| (middle(mesh, index), true));
        let check = |(point, is_on_mesh): (Point, bool)| {
            let fault = |what: String| SweepError::from(Cause::Rejected(what)).near(point);
            let distance = self.distance(point, PRECISION * tolerance, tolerance);
            let distance = distance.map_err(|error| fault(error.to_string()))?;
            let is_on_its_side =
                || (locator.winding(point) > 0) == (distance < 0.0) || locator.is_near(point, tolerance);
            let side = if distance < 0.0 { "inside" } else { "outside" };
            match (distance.abs() > tolerance, is_on_mesh) {
                (true, true) => {
                    Err(fault(format!("a point of its mesh lies over {tolerance:.1e} mm {side} the true result")))
                }
                (true, false) if !is_on_its_side() => {
                    Err(fault(format!("a place well {side} the true result is on the other side of its mesh")))
                }
                (false, true) if is_conservative && distance < -2.0 * gap => {
                    Err(fault(format!("a point of its mesh lies {:.1e} mm inside the true result", -distance)))
                }
                _ => Ok(()),
            }
        };
        let points = Vec::from_iter(on_mesh.chain(sides.map(|point| (point, false))));
        SweepError::gather(points.into_par_iter().map(check).collect::<Vec<_>>()).map(|_| ())
    }
}
