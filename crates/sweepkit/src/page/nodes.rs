//! The corners of triangles, joined into nodes, and the edges between them.

use rayon::prelude::*;

use crate::geometry::Point;

/// Corners at one point are one node only if their times differ by less than this.
const SAME_TIME: f32 = 1e-4;

/// A corner of triangles that look alike there.
#[derive(Clone, Copy)]
pub struct PageNode {
    /// The index of its point.
    pub point: u32,
    /// Triangles of different groups share no node.
    pub group: u32,
    /// When it is touched.
    pub time: f32,
    pub normal: [f32; 3],
}

impl PageNode {
    /// How far the normals of two nodes differ: about the angle between them.
    pub fn fold(&self, other: &Self) -> f32 {
        self.normal.iter().zip(other.normal).map(|(own, other)| (own - other).powi(2)).sum::<f32>().sqrt()
    }
}

/// The nodes, and the triangles between them. Corners are joined if their normals differ by less than `fold`.
pub fn joined(
    points: &[Point],
    corners: impl Iterator<Item = [PageNode; 3]>,
    fold: f32,
) -> (Vec<PageNode>, Vec<[u32; 3]>) {
    let (mut nodes, mut at_point) = (Vec::<PageNode>::new(), vec![Vec::<u32>::new(); points.len()]);
    let mut node = |new: PageNode| {
        let is_alike =
            |old: &PageNode| old.group == new.group && (old.time - new.time).abs() < SAME_TIME && old.fold(&new) < fold;
        let known = &mut at_point[new.point as usize];
        known.iter().copied().find(|&node| is_alike(&nodes[node as usize])).unwrap_or_else(|| {
            known.push(nodes.len() as u32);
            nodes.push(new);
            nodes.len() as u32 - 1
        })
    };
    let triangles = corners.map(|corners| corners.map(&mut node)).collect();
    (nodes, triangles)
}

/// The sides that two triangles share and that `is_edge` picks, given those triangles and their nodes at one end.
/// Each is its start and end on the left triangle, then on the right one.
pub fn segments(
    nodes: &[PageNode],
    triangles: &[[u32; 3]],
    is_edge: impl Fn([usize; 2], [&PageNode; 2]) -> bool,
) -> Vec<[u32; 4]> {
    let ends = |side: usize| [side % 3, (side + 1) % 3].map(|corner| triangles[side / 3][corner]);
    let between = |side: usize| {
        let [from, to] = ends(side).map(|node| nodes[node as usize].point);
        ([from.min(to), from.max(to)], side)
    };
    let mut sides: Vec<_> = (0..3 * triangles.len()).map(between).collect();
    sides.par_sort_unstable();
    let segment = |shared: &[([u32; 2], usize)]| {
        let &[(_, own), (_, twin), ..] = shared else { return None };
        let (left, right) = (ends(own), ends(twin));
        let at_start = [left[0], right[1]].map(|node| &nodes[node as usize]);
        is_edge([own / 3, twin / 3], at_start).then_some([left[0], left[1], right[1], right[0]])
    };
    sides.chunk_by(|a, b| a.0 == b.0).filter_map(segment).collect()
}
