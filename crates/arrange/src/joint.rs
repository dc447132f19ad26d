//! The corners of outlines.

use crate::NONE;
use crate::crossings::{CrossingSegment, Crossings, End};
use crate::grid::piercing;

/// A corner of an outline, named alike by all facets that have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Joint {
    Point(u32),
    /// The lower-numbered of two joined sides, and the facet that they run through.
    Piercing(u32, u32),
    /// Three facets, in rising order.
    Triple([u32; 3]),
}

impl Joint {
    /// The end of a segment.
    pub fn of(crossings: &Crossings, end: &End) -> Self {
        if end.side == NONE { Self::Point(end.points[0]) } else { Self::piercing(crossings, end.side, end.pierced) }
    }

    /// Where a side runs through a facet.
    pub fn piercing(crossings: &Crossings, side: u32, facet: u32) -> Self {
        Self::Piercing(side.min(crossings.whole.twins[side as usize]), facet)
    }

    /// Where a segment runs through a facet.
    pub fn triple(segment: &CrossingSegment, facet: u32) -> Self {
        let mut three = [segment.facets[0], segment.facets[1], facet];
        three.sort_unstable();
        Self::Triple(three)
    }
}

/// The barycentric coordinates of a joint in one of its facets.
pub(crate) fn locate(crossings: &Crossings, facet: u32, joint: Joint) -> [f64; 3] {
    let corners = crossings.facet(facet).corners;
    match joint {
        Joint::Point(point) => corners.map(|corner| f64::from(corner == point)),
        Joint::Piercing(side, pierced) if pierced == facet => piercing(
            crossings.plane(facet).triangle,
            crossings.whole.ends(side).map(|end| crossings.cells[end as usize]),
        ),
        Joint::Piercing(side, pierced) => {
            let is_on = |end: &&End| {
                end.pierced == pierced
                    && end.side / 3 == facet
                    && end.points.iter().all(|at| crossings.whole.ends(side).contains(at))
            };
            let crossers = crossings.crossers(facet);
            let index = crossers[crossers.partition_point(|entry| entry[0] < pierced)][1];
            let ends = &crossings.segments[index as usize].ends;
            let end = ends.iter().find(is_on).unwrap_or(&ends[0]);
            // Rounded so that the two weights add up to 1 exactly, and the point lies exactly on the side.
            let share = (end.weights[1] + 1.0) - 1.0;
            corners.map(|at| f64::from(at == end.points[0]) * (1.0 - share) + f64::from(at == end.points[1]) * share)
        }
        Joint::Triple([a, b, c]) => crossings.meeting(
            facet,
            if facet == a {
                [b, c]
            } else if facet == b {
                [a, c]
            } else {
                [a, b]
            },
        ),
    }
}
