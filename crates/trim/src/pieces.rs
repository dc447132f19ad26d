//! Splits each facet into triangles that no other facet crosses.

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::joined;

use crate::crossings::{Crossings, End, Segment, Segments};

/// A triangle within one facet.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub facet: u32,
    /// Points of the scaffold, and after those the points where facets cross.
    pub corners: [u32; 3],
    pub weights: [[f64; 3]; 3],
    /// By how much the winding number rises on stepping over each side within the facet.
    pub rises: [i8; 3],
}

/// The most pairs of segments within facets, each of which may cross, beyond some hundreds for each facet.
const MOST_TANGLE: usize = 5_000_000;
/// How many facets one thread splits in a row.
const RUN: usize = 256;

pub(crate) const WHOLE: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// The pieces of all facets, and the number of points that they refer to.
pub(crate) fn pieces(crossings: &Crossings) -> Result<(Vec<Piece>, usize), SweepError> {
    let by_facet = crossings.by_facet();
    let tangle: usize = by_facet.iter().map(|segments| segments.len().pow(2)).sum();
    if let Some(worst) = (0..by_facet.len()).max_by_key(|&facet| by_facet[facet].len())
        && tangle > MOST_TANGLE + 400 * by_facet.len()
    {
        return Err(crossings.lifted.unresolved("too many sheets cross in one place", worst as u32));
    }
    let (stops, count) = stops(crossings, &by_facet);
    let split = |facets: std::ops::Range<usize>| {
        let likely = facets.clone().map(|facet| 1 + 4 * by_facet[facet].len()).sum();
        let (mut pieces, mut splitter) = (Vec::with_capacity(likely), Splitter::default());
        for (index, facet) in facets.map(|index| (index, index as u32)) {
            if by_facet[index].is_empty() {
                pieces.push(Piece { facet, corners: crossings.lifted.corners[index], weights: WHOLE, rises: [0; 3] });
            } else {
                let failure = || crossings.lifted.unresolved("crossings are too close to be told apart", facet);
                pieces.extend(splitter.split(crossings, facet, &by_facet[index], &stops).ok_or_else(failure)?);
            }
        }
        Ok(pieces)
    };
    let runs = (0..by_facet.len()).into_par_iter().step_by(RUN).map(|first| first..(first + RUN).min(by_facet.len()));
    let lists: Vec<Result<_, SweepError>> = runs.with_max_len(1).map(split).collect();
    Ok((joined(&lists.into_iter().collect::<Result<Vec<_>, _>>()?), count))
}

/// The numbered points along a segment, each with how far along it lies.
type Stops = SmallVec<[(f64, u32); 2]>;

/// The stops of each segment, and the count of all points.
fn stops(crossings: &Crossings, by_facet: &[Segments]) -> (Vec<Stops>, usize) {
    let first = crossings.lifted.places.len();
    let mut numbers = FxHashMap::with_capacity_and_hasher(crossings.segments.len(), Default::default());
    let mut number = |end: &End| {
        let next = (first + numbers.len()) as u32;
        end.pierced.map_or(end.side[0], |(facet, _)| *numbers.entry((end.side, facet)).or_insert(next))
    };
    let ends = |segment: &Segment| Stops::from_buf([(0.0, number(&segment.ends[0])), (1.0, number(&segment.ends[1]))]);
    let (triples, mut stops): (_, Vec<Stops>) =
        rayon::join(|| crossings.triples(by_facet), || crossings.segments.iter().map(ends).collect());
    let mut count = first + numbers.len();
    for triple in triples {
        triple.iter().for_each(|&(segment, share)| stops[segment as usize].push((share, count as u32)));
        count += 1;
    }
    stops.iter_mut().for_each(|stops| stops.sort_by(|a, b| a.0.total_cmp(&b.0)));
    (stops, count)
}

/// Where the end of a segment lies in a facet, by the weights of its second and third corner.
fn place(end: &End, facet: u32, corners: [u32; 3]) -> Point2<f64> {
    let weights = match end.pierced {
        Some((pierced, weights)) if pierced == facet => weights,
        _ => {
            // Rounded so that the two weights add up to 1 exactly, and the point lies exactly on the side.
            let share = (end.share + 1.0) - 1.0;
            corners.map(|corner| {
                f64::from(corner == end.side[0]) * (1.0 - share) + f64::from(corner == end.side[1]) * share
            })
        }
    };
    Point2::new(weights[1], weights[2])
}

/// The room in which facets are split, one after another.
#[derive(Default)]
struct Splitter {
    plane: ConstrainedDelaunayTriangulation<Point2<f64>>,
    /// The vertex of each point, and the point of each vertex.
    handles: FxHashMap<u32, FixedVertexHandle>,
    numbers: Vec<u32>,
    /// By how much the winding number rises on stepping over a part of a segment.
    rises: FxHashMap<[u32; 2], i8>,
}

impl Splitter {
    fn split(
        &mut self,
        crossings: &Crossings,
        facet: u32,
        segments: &[u32],
        stops: &[Stops],
    ) -> Option<impl Iterator<Item = Piece>> {
        let (Self { plane, handles, numbers, rises }, corners) = (self, crossings.lifted.corners[facet as usize]);
        plane.clear();
        handles.clear();
        numbers.clear();
        rises.clear();
        let mut insert = |number: u32, at: Point2<f64>| {
            if let Entry::Vacant(entry) = handles.entry(number) {
                entry.insert(plane.insert(at).ok().filter(|handle| handle.index() == numbers.len())?);
                numbers.push(number);
            }
            Some(())
        };
        (0..3).try_for_each(|corner| insert(corners[corner], Point2::new(WHOLE[corner][1], WHOLE[corner][2])))?;
        for &index in segments {
            let (segment, stops) = (&crossings.segments[index as usize], &stops[index as usize]);
            let [from, to] = segment.ends.map(|end| place(&end, facet, corners));
            for &(share, number) in stops {
                let between = |a: f64, b: f64| a * (1.0 - share) + b * share;
                insert(number, Point2::new(between(from.x, to.x), between(from.y, to.y)))?;
            }
            let behind_on_left = if segment.facets[0] == facet { 1 } else { -1 };
            for pair in stops.windows(2) {
                rises.extend([([pair[0].1, pair[1].1], -behind_on_left), ([pair[1].1, pair[0].1], behind_on_left)]);
            }
        }
        for pair in segments.iter().flat_map(|&index| stops[index as usize].windows(2)) {
            (plane.try_add_constraint(handles[&pair[0].1], handles[&pair[1].1]).len() == 1).then_some(())?;
        }
        Some(plane.inner_faces().map(move |face| {
            let corners = face.vertices().map(|vertex| numbers[vertex.fix().index()]);
            let weights = face.positions().map(|at| [1.0 - at.x - at.y, at.x, at.y]);
            let rise = |side: usize| rises.get(&[corners[side], corners[(side + 1) % 3]]).copied().unwrap_or(0);
            Piece { facet, corners, weights, rises: [0, 1, 2].map(rise) }
        }))
    }
}
