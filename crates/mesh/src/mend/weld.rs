//! Shuts cracks whose two sides have points at nearly the same places.

use sweepkit_geometry::{Aabb, Bvh};

use super::Mending;
use super::surface::{Surface, edges};

/// Points on open sides are always joined within this many roundings of single precision.
const ROUNDINGS: f64 = 8.0;

/// Otherwise a crack is narrower than these shares of the open sides at its points, and of the mesh's diagonal.
const OF_SIDE: f64 = 0.1;
const OF_DIAGONAL: f64 = 1e-3;

pub(super) fn weld(surface: &mut Surface, mending: &mut Mending) {
    mending.degenerate = drop_collapsed(surface);
    let open = open_points(surface);
    let place = |point: u32| Aabb::of([surface.points[point as usize]]);
    let tree = Bvh::new(&open.iter().map(|&(point, _)| place(point)).collect::<Vec<_>>());
    let mut targets: Vec<u32> = (0..surface.points.len() as u32).collect();
    for &(point, reach) in &open {
        if targets[point as usize] != point {
            continue;
        }
        // Each point moves once at most, so welds do not add up along a row of points.
        tree.overlapping(&place(point).grown(reach), |near| {
            let (other, gap) = (open[near].0, surface.distance(point, open[near].0));
            if other > point && targets[other as usize] == other && gap <= reach.min(open[near].1) {
                targets[other as usize] = point;
                mending.welded += 1;
                mending.widest_weld = mending.widest_weld.max(gap);
            }
        });
    }
    surface.triangles.iter_mut().flatten().for_each(|corner| *corner = targets[*corner as usize]);
    mending.degenerate += drop_collapsed(surface);
}

fn drop_collapsed(surface: &mut Surface) -> usize {
    let is_whole: Vec<bool> = surface.triangles.iter().map(|[a, b, c]| a != b && b != c && c != a).collect();
    surface.retain(|triangle| is_whole[triangle])
}

/// The points on sides that have no twin, each with the distance that it may be welded across.
fn open_points(surface: &Surface) -> Vec<(u32, f64)> {
    let least = ROUNDINGS * surface.rounding();
    let mut shortest = vec![f64::INFINITY; surface.points.len()];
    for edge in edges(&surface.sides()).filter(|edge| edge.len() % 2 == 1) {
        let [a, b] = edge[0].ends;
        for end in [a, b] {
            shortest[end as usize] = shortest[end as usize].min(surface.distance(a, b));
        }
    }
    let reach = |side: f64| (OF_SIDE * side).min(OF_DIAGONAL * surface.bounds.diagonal()).max(least);
    (0..).zip(shortest).filter(|(_, side)| side.is_finite()).map(|(point, side)| (point, reach(side))).collect()
}
