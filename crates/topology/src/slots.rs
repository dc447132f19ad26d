//! Removes the faces that lie between two edges which turn out to be one curve.

use sweepkit_geometry::Point;

use crate::NextCase;
use crate::loops::Coedge;
use crate::trace::Trace;

/// Closes each region that has just two edges, within `width` of each other. Its neighbours then share the first.
pub(crate) fn close_slots(regions: &mut [Vec<Vec<(Coedge, NextCase)>>], traces: &mut [Option<Trace>], width: f64) {
    for region in 0..regions.len() {
        let steps = regions[region].iter().flatten().map(|step| step.0);
        let edges: Vec<Coedge> = steps.filter(|coedge| traces[coedge.strand].is_some()).take(3).collect();
        let ([kept, dropped], 1) = (&edges[..], regions[region].len()) else { continue };
        let Some((first, second)) = traces[kept.strand].as_ref().zip(traces[dropped.strand].as_ref()) else { continue };
        let lies_on = |own: &Trace, other: &Trace| {
            let near = |point: Point| {
                let along = other.curve.project(point, Some((other.range[0] + other.range[1]) / 2.0)).ok()?;
                let on_edge = other.curve.point(along.clamp(other.range[0], other.range[1])).ok()?;
                Some((on_edge - point).norm() < width)
            };
            let place = |share: f64| own.curve.point(own.range[0] + (own.range[1] - own.range[0]) * share).ok();
            [0.5, 0.3, 0.7, 0.1, 0.9].into_iter().all(|share| place(share).and_then(near) == Some(true))
        };
        if kept.strand == dropped.strand || !lies_on(first, second) || !lies_on(second, first) {
            continue;
        }
        let gap = first.gap.max(second.gap) + width;
        traces[kept.strand].iter_mut().for_each(|trace| trace.gap = gap);
        traces[dropped.strand] = None;
        regions[region].clear();
        regions
            .iter_mut()
            .flatten()
            .flatten()
            .filter(|step| step.0.strand == dropped.strand)
            .for_each(|step| step.0 = *kept);
    }
}
