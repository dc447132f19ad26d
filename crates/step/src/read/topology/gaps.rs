//! Measures how far the vertices, edges and faces of a file are from meeting.

use rayon::prelude::*;
use sweepkit_brep::Edge;
use sweepkit_geometry::{Aabb, Curve, GeometryError, Point, Surface, Uv};

use super::{Builder, place};
use crate::read::error::{ReadErrorKind, Result};
use crate::read::limits;

type Measured<T> = std::result::Result<T, GeometryError>;

impl Builder<'_> {
    /// The widest gap found at a sampling of every edge. One that is too wide is an error.
    pub(super) fn widest_gap(&self) -> Result<f64> {
        let invalid = |source: u64, message: String| self.error_at(source, ReadErrorKind::Invalid, message);
        let sampled = self.edges.iter().zip(&self.edge_sources);
        let sampled = sampled.map(|(edge, &source)| samples(edge).map_err(|error| invalid(source, error.to_string())));
        let samples = sampled.collect::<Result<Vec<_>>>()?;
        let size = if samples.is_empty() { 0.0 } else { Aabb::of(samples.iter().flatten().copied()).diagonal() };
        let allowed = limits::GAP.max(limits::RELATIVE_GAP * size);
        let mut widest = 0.0f64;
        let mut admit = |gap: f64, source: u64, what: &dyn Fn() -> String| {
            widest = widest.max(gap);
            let message = || format!("{} by {gap:.3e} mm, past the limit of {allowed:.3} mm", what());
            if gap <= allowed { Ok(()) } else { Err(invalid(source, message())) }
        };

        for ((edge, points), &source) in self.edges.iter().zip(&samples).zip(&self.edge_sources) {
            for (vertex, end) in
                edge.ends.map(|id| self.point(id)).into_iter().zip([points[0], points[points.len() - 1]])
            {
                admit((vertex - end).norm(), source, &|| format!("its curve misses its vertex at {}", place(vertex)))?;
            }
        }
        let per_face = self.faces.par_iter().with_min_len(16).map(|face| {
            let edges = face.loops.iter().flatten().map(|coedge| coedge.edge.0);
            edges.map(|edge| Ok((edge, gap_to(&face.surface, &samples[edge])?))).collect::<Measured<Vec<_>>>()
        });
        for (gaps, &source) in per_face.collect::<Vec<_>>().into_iter().zip(&self.face_sources) {
            for (edge, gap) in gaps.map_err(|error| invalid(source, error.to_string()))? {
                admit(gap, source, &|| format!("its surface misses its edge #{}", self.edge_sources[edge]))?;
            }
        }
        Ok(widest)
    }
}

/// Points along an edge, its ends included. A fitted spline strays most between its knots, so each span has several.
fn samples(edge: &Edge) -> Measured<Vec<Point>> {
    let [low, high] = edge.range;
    let steps = match edge.curve {
        Curve::Line { .. } => 4,
        Curve::Nurbs(_) => (5 * edge.curve.breaks().len()).clamp(17, 499),
        _ => 11,
    };
    (0..=steps).map(|step| edge.curve.point(low + (high - low) * step as f64 / steps as f64)).collect()
}

fn gap_to(surface: &Surface, points: &[Point]) -> Measured<f64> {
    let (mut widest, mut hint) = (0.0f64, None);
    for &point in points {
        let foot = |hint: Option<Uv>| -> Measured<(Uv, f64)> {
            let uv = surface.project(point, hint)?;
            Ok((uv, (surface.point(uv)? - point).norm()))
        };
        // A local search that ends far off may have been led astray by the step along the edge.
        let (uv, gap) = match foot(hint) {
            Ok(near) if hint.is_none() || near.1 <= (4.0 * widest).max(1e-4) => near,
            Ok(near) => foot(None).ok().filter(|global| global.1 < near.1).unwrap_or(near),
            Err(_) => foot(None)?,
        };
        (widest, hint) = (if gap.is_nan() { f64::INFINITY } else { widest.max(gap) }, Some(uv));
    }
    Ok(widest)
}
