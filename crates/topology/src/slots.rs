//! Removes what turns out to have no size once the edges are exact: edges that are points, and the parts of faces between
//! two edges that are one curve.

use sweepkit_geometry::Point;

use crate::corners::Corners;
use crate::loops::{Coedge, NextCase};
use crate::trace::Trace;

/// A lens inside one face may be this many times wider than a slot between two, since both its edges lie on that face.
const INLAY: f64 = 16.0;

/// Contracts the edges that stay within `width` of their start.
pub(crate) fn drop_specks(corners: &mut Corners, traces: &mut [Option<Trace>], width: f64) {
    for (index, slot) in traces.iter_mut().enumerate() {
        let Some((trace, [kept, dropped])) = slot.as_ref().zip(corners.ends[index]) else { continue };
        let start = corners.corners[kept].point;
        let apart = (corners.corners[dropped].point - start).norm();
        let is_near = |share: f64| trace.at(share).is_some_and(|point| (point - start).norm() < width);
        if apart < width && [0.5, 0.25, 0.75].into_iter().all(is_near) {
            corners.corners[kept].gap = corners.corners[kept].gap.max(corners.corners[dropped].gap + apart);
            corners.ends.iter_mut().flatten().flatten().filter(|end| **end == dropped).for_each(|end| *end = kept);
            *slot = None;
        }
    }
}

/// Closes each slot: two edges in a row that run out and back within `width` of each other. The regions beyond them then
/// share the first. Co-edges that have no edge are dropped.
pub(crate) fn close_slots(
    regions: &mut [Vec<Vec<(Coedge, NextCase)>>],
    corners: &Corners,
    traces: &mut [Option<Trace>],
    width: f64,
) {
    regions.iter_mut().flatten().for_each(|steps| steps.retain(|step| traces[step.0.strand].is_some()));
    let mut pending: Vec<[usize; 2]> = regions
        .iter()
        .enumerate()
        .flat_map(|(region, loops)| (0..loops.len()).map(move |index| [region, index]))
        .collect();
    while let Some([region, index]) = pending.pop() {
        let width = if is_inlay(regions, region) { INLAY * width } else { width };
        let steps = &mut regions[region][index];
        let pair = |first: usize| [first, (first + 1) % steps.len()].map(|step| steps[step].0);
        let Some([kept, dropped]) = (0..steps.len()).map(pair).find(|&pair| is_slot(pair, corners, traces, width))
        else {
            continue;
        };
        steps.retain(|step| step.0 != kept && step.0 != dropped);
        pending.push([region, index]);
        let gap = traces[dropped.strand].take().map_or(0.0, |trace| trace.gap);
        traces[kept.strand].iter_mut().for_each(|trace| trace.gap = trace.gap.max(gap) + width);
        for (region, loops) in regions.iter_mut().enumerate() {
            for (index, steps) in loops.iter_mut().enumerate() {
                for step in steps.iter_mut().filter(|step| step.0.strand == dropped.strand) {
                    step.0 = kept;
                    pending.push([region, index]);
                }
            }
        }
    }
}

/// Whether a region has just two edges, which one other region has in a row. Closing it leaves no edge behind.
fn is_inlay(regions: &[Vec<Vec<(Coedge, NextCase)>>], region: usize) -> bool {
    let [steps] = &regions[region][..] else { return false };
    let &[(first, _), (second, _)] = &steps[..] else { return false };
    let wanted = [second, first].map(|coedge| Coedge { reversed: !coedge.reversed, ..coedge });
    let has_both = |steps: &Vec<(Coedge, NextCase)>| {
        let pairs = steps.iter().zip(steps.iter().cycle().skip(1));
        pairs.map(|(a, b)| [a.0, b.0]).any(|pair| pair == wanted || pair == [wanted[1], wanted[0]])
    };
    first.strand != second.strand && regions.iter().flatten().any(has_both)
}

fn is_slot([out, back]: [Coedge; 2], corners: &Corners, traces: &[Option<Trace>], width: f64) -> bool {
    let end =
        |coedge: Coedge, last: bool| corners.ends[coedge.strand].map(|ends| ends[usize::from(last != coedge.reversed)]);
    let Some((first, second)) = traces[out.strand].as_ref().zip(traces[back.strand].as_ref()) else { return false };
    let lies_on = |own: &Trace, other: &Trace| {
        let near = |point: Point| {
            let along = other.curve.project(point, Some((other.range[0] + other.range[1]) / 2.0)).ok()?;
            let on_edge = other.curve.point(along.clamp(other.range[0], other.range[1])).ok()?;
            Some((on_edge - point).norm() < width)
        };
        [0.5, 0.3, 0.7, 0.1, 0.9].into_iter().all(|share| own.at(share).and_then(near) == Some(true))
    };
    out != back
        && end(out, false) == end(back, true)
        && (out.strand == back.strand || lies_on(first, second) && lies_on(second, first))
}
