//! Where the facets of a scaffold cross each other.

use nalgebra::Matrix3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector};

use crate::grid::{Cell, Plane, cells, height, pierce};
use crate::lift::Lifted;

/// An end of a segment: a point that both facets share, or where a side of one pierces the other.
#[derive(Clone, Copy)]
pub(crate) struct End {
    /// The ends of the side, the lower-numbered first; or the shared point twice.
    pub side: [u32; 2],
    pub share: f64,
    /// The facet that is pierced, and where.
    pub pierced: Option<(u32, [f64; 3])>,
}

/// The line along which two facets cross. In the first, what lies behind the second is on the left.
pub(crate) struct Segment {
    pub facets: [u32; 2],
    pub ends: [End; 2],
}

/// The indices of the segments within one facet.
pub(crate) type Segments = SmallVec<[u32; 4]>;

/// A point where three facets cross: its three segments, and how far along each it lies.
pub(crate) type Triple = [(u32, f64); 3];

pub(crate) struct Crossings<'a> {
    pub lifted: &'a Lifted<'a>,
    cells: Vec<Cell>,
    planes: Vec<Plane>,
    pub segments: Vec<Segment>,
}

impl<'a> Crossings<'a> {
    pub fn new(lifted: &'a Lifted) -> Self {
        let cells = cells(&lifted.places);
        let triangles = || lifted.corners.par_iter().map(|corners| corners.map(|point| cells[point as usize]));
        let bounds = |[a, b, c]: [Cell; 3]| Aabb::of([Point::from(a), b.into(), c.into()]);
        let (tree, planes) = rayon::join(
            || Bvh::in_parallel(triangles().map(bounds).collect()),
            || triangles().map(Plane::of).collect(),
        );
        let mut this = Self { lifted, cells, planes, segments: Vec::new() };
        this.segments = tree
            .pairs(|a, b| if this.are_apart(a, b) { None } else { this.segment([a.min(b) as u32, a.max(b) as u32]) });
        this
    }

    /// Whether one of two facets surely lies to one side of the other, but for the points that they share.
    #[inline]
    fn are_apart(&self, a: usize, b: usize) -> bool {
        let shared = |[x, y, z]: [u32; 3], [p, q, r]: [u32; 3]| {
            let is_shared = |point: u32| (point == p) | (point == q) | (point == r);
            [is_shared(x), is_shared(y), is_shared(z)]
        };
        let (first, second) = (self.lifted.corners[a], self.lifted.corners[b]);
        self.planes[a].clears(&self.planes[b].triangle, shared(second, first))
            || self.planes[b].clears(&self.planes[a].triangle, shared(first, second))
    }

    fn corners(&self, facet: u32) -> [u32; 3] {
        self.lifted.corners[facet as usize]
    }

    pub fn plane(&self, facet: u32) -> &Plane {
        &self.planes[facet as usize]
    }

    pub fn triangle(&self, facet: u32) -> [Cell; 3] {
        self.planes[facet as usize].triangle
    }

    /// The point of a facet with the given weights, in the units of the grid.
    pub fn on_grid(&self, facet: u32, weights: [f64; 3]) -> Point {
        let triangle = self.triangle(facet);
        (Matrix3::from_fn(|axis, corner| triangle[corner][axis]) * Vector::from(weights)).into()
    }

    fn segment(&self, facets: [u32; 2]) -> Option<Segment> {
        let corners = [self.corners(facets[0]), self.corners(facets[1])];
        let mut shared = corners[0].into_iter().filter(|point| corners[1].contains(point));
        let common = shared.next();
        if shared.next().is_some() {
            return None;
        }
        let planes = [&self.planes[facets[0] as usize], &self.planes[facets[1] as usize]];
        let straddling = |own: usize| {
            let sign = |corner: usize| {
                if common == Some(corners[own][corner]) {
                    0
                } else {
                    planes[1 - own].side(planes[own].triangle[corner])
                }
            };
            let signs = [sign(0), sign(1), sign(2)];
            (signs.contains(&1) && signs.contains(&-1)).then_some(signs)
        };
        let signs = [straddling(0)?, straddling(1)?];
        let (triangles, mut ends) = ([planes[0].triangle, planes[1].triangle], [None; 2]);
        for (own, from) in (0..2).flat_map(|own| (0..3).map(move |from| (own, from))) {
            let to = (from + 1) % 3;
            if signs[own][from] * signs[own][to] < 0
                && let Some(weights) = pierce(triangles[1 - own], [triangles[own][from], triangles[own][to]])
            {
                let [low, high] = if corners[own][from] < corners[own][to] { [from, to] } else { [to, from] };
                let [start, end] = [low, high].map(|corner| height(triangles[1 - own], triangles[own][corner]));
                let share = start / (start - end);
                let end = End {
                    side: [corners[own][low], corners[own][high]],
                    share,
                    pierced: Some((facets[1 - own], weights)),
                };
                ends[usize::from((signs[own][from] > 0) == (own == 0))] = Some(end);
            }
        }
        ends[0].or(ends[1])?;
        let at_common = common.map(|point| End { side: [point; 2], share: 0.0, pierced: None });
        Some(Segment { facets, ends: [ends[0].or(at_common)?, ends[1].or(at_common)?] })
    }

    /// For each facet, its segments.
    pub fn by_facet(&self) -> Vec<Segments> {
        let mut lists = vec![Segments::new(); self.planes.len()];
        for (index, segment) in self.segments.iter().enumerate() {
            segment.facets.iter().for_each(|&facet| lists[facet as usize].push(index as u32));
        }
        lists
    }

    /// Every point where three facets cross. Each is decided once, from all three of its segments alike.
    pub fn triples(&self, by_facet: &[Segments]) -> Vec<Triple> {
        let between: FxHashMap<[u32; 2], u32> =
            self.segments.iter().zip(0..).map(|(segment, index)| (segment.facets, index)).collect();
        let on_segment = |index: usize| {
            let [a, b] = self.segments[index].facets;
            let fewer = if by_facet[a as usize].len() < by_facet[b as usize].len() { a } else { b };
            let between = &between;
            let thirds = by_facet[fewer as usize].iter().map(|&other| self.segments[other as usize].facets[1]);
            thirds.filter(move |&c| c > b).filter_map(move |c| {
                let segments = [(index as u32, c), (*between.get(&[a, c])?, b), (*between.get(&[b, c])?, a)];
                let [x, y, z] = segments.map(|(segment, facet)| Some((segment, self.share_through(segment, facet)?)));
                Some([x?, y?, z?])
            })
        };
        (0..self.segments.len()).into_par_iter().flat_map_iter(on_segment).collect()
    }

    /// How far along a segment it passes through a facet's plane.
    fn share_through(&self, segment: u32, facet: u32) -> Option<f64> {
        let triangle = self.triangle(facet);
        let [from, to] = self.segments[segment as usize].ends.map(|end| {
            let [a, b] = end.side.map(|point| height(triangle, self.cells[point as usize]));
            a + (b - a) * end.share
        });
        (from * to < 0.0).then(|| from / (from - to))
    }
}
