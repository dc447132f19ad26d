//! B-spline curves and surfaces: with explicit knots, or uniform, quasi-uniform or Bézier; rational or not.

use std::iter::repeat_n;
use std::sync::Arc;

use sweepkit_geometry::{Curve, NurbsCurve, NurbsSurface, Point, Surface};

use super::placement::point;
use crate::read::error::Result;
use crate::read::limits;
use crate::read::syntax::{Entity, Field};
use crate::read::units::Units;

pub(super) const CURVES: [&str; 4] =
    ["B_SPLINE_CURVE_WITH_KNOTS", "UNIFORM_CURVE", "QUASI_UNIFORM_CURVE", "BEZIER_CURVE"];

pub(super) const SURFACES: [&str; 4] =
    ["B_SPLINE_SURFACE_WITH_KNOTS", "UNIFORM_SURFACE", "QUASI_UNIFORM_SURFACE", "BEZIER_SURFACE"];

/// `kind` is one of [`CURVES`].
pub(super) fn curve(entity: &Entity<'_>, kind: &str, units: &Units) -> Result<Curve> {
    let fields = entity.item("B_SPLINE_CURVE");
    let degree = fields.get(0, "degree").count(limits::DEGREE)?;
    let points = fields.get(1, "control point").each(|field| point(field, units))?;
    let listed = entity.declared(kind, 6);
    let knots = knots(entity, kind, degree, points.len(), [listed.get(0, "multiplicity"), listed.get(1, "knot")])?;
    const RATIONAL: &str = "RATIONAL_B_SPLINE_CURVE";
    let weights =
        entity.is(RATIONAL).then(|| entity.declared(RATIONAL, 6).get(0, "weight").each(weight)).transpose()?;
    nurbs(entity, degree, knots, points, weights)
}

pub(super) fn nurbs(
    entity: &Entity<'_>,
    degree: usize,
    knots: Vec<f64>,
    points: Vec<Point>,
    weights: Option<Vec<f64>>,
) -> Result<Curve> {
    let curve = NurbsCurve::new(degree, knots, points, weights).map_err(|error| entity.invalid(error))?;
    Ok(Curve::Nurbs(Arc::new(curve)))
}

pub(super) fn polyline(entity: &Entity<'_>, units: &Units) -> Result<Curve> {
    let points = entity.item("POLYLINE").get(0, "point").each(|field| point(field, units))?;
    check_count(entity, 1, points.len())?;
    nurbs(entity, 1, clamped(1, points.len() - 1, 1), points, None)
}

/// `kind` is one of [`SURFACES`].
pub(super) fn surface(entity: &Entity<'_>, kind: &str, units: &Units) -> Result<Surface> {
    let fields = entity.item("B_SPLINE_SURFACE");
    let degrees = [fields.get(0, "u degree").count(limits::DEGREE)?, fields.get(1, "v degree").count(limits::DEGREE)?];
    let rows = fields.get(2, "control point").each(|row| row.each(|field| point(field, units)))?;
    let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
    let listed = entity.declared(kind, 8);
    let knots_along = |way: usize| {
        let lists = [listed.get(way, "multiplicity"), listed.get(2 + way, "knot")];
        knots(entity, kind, degrees[way], counts[way], lists)
    };
    const RATIONAL: &str = "RATIONAL_B_SPLINE_SURFACE";
    let weights = || grid(entity, entity.declared(RATIONAL, 8).get(0, "weight").each(|row| row.each(weight))?, counts);
    let weights = entity.is(RATIONAL).then(weights).transpose()?;
    let surface = NurbsSurface::new(degrees, [knots_along(0)?, knots_along(1)?], grid(entity, rows, counts)?, weights);
    Ok(Surface::Nurbs(Arc::new(surface.map_err(|error| entity.invalid(error))?)))
}

fn grid<T>(entity: &Entity<'_>, rows: Vec<Vec<T>>, counts: [usize; 2]) -> Result<Vec<Vec<T>>> {
    if rows.len() != counts[0] || rows.iter().any(|row| row.len() != counts[1]) {
        return Err(entity.invalid("the rows of control points and of weights must all be of one length"));
    }
    Ok(rows)
}

fn weight(field: Field<'_, '_>) -> Result<f64> {
    let weight = field.number()?;
    if weight > 0.0 { Ok(weight) } else { Err(field.must("positive")) }
}

fn check_count(entity: &Entity<'_>, degree: usize, count: usize) -> Result<()> {
    if count > degree {
        return Ok(());
    }
    Err(entity.invalid(format!("degree {degree} needs at least {} points, but there are {count}", degree + 1)))
}

/// The full knot vector for `count` control points. `lists` are the multiplicities and the knots, if `kind` has them.
fn knots(entity: &Entity<'_>, kind: &str, degree: usize, count: usize, lists: [Field<'_, '_>; 2]) -> Result<Vec<f64>> {
    check_count(entity, degree, count)?;
    let needed = count + degree + 1;
    let knots = match kind.split('_').next() {
        Some("UNIFORM") => (0..needed).map(|index| index as f64 - degree as f64).collect(),
        Some("QUASI") => clamped(degree, count - degree, 1),
        Some("BEZIER") => clamped(degree, (count - 1) / degree, degree),
        _ => {
            let multiplicities = lists[0].each(|field| field.count(degree + 1))?;
            let values = lists[1].each(Field::number)?;
            if multiplicities.len() != values.len() {
                return Err(entity.invalid("there must be one multiplicity for each knot"));
            }
            values.into_iter().zip(multiplicities).flat_map(|(value, times)| repeat_n(value, times)).collect()
        }
    };
    if knots.len() != needed {
        let found = knots.len();
        return Err(entity.invalid(format!("{count} points of degree {degree} need {needed} knots, not {found}")));
    }
    Ok(knots)
}

/// The knots 0 to `spans`, clamped at both ends, with those between repeated `inner` times.
fn clamped(degree: usize, spans: usize, inner: usize) -> Vec<f64> {
    let times = |knot| if knot == 0 || knot == spans { degree + 1 } else { inner };
    (0..=spans).flat_map(|knot| repeat_n(knot as f64, times(knot))).collect()
}
