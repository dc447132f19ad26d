//! What a mesh fills when it spins about z.

use crate::geometry::{Aabb, Uv};
use crate::shapes::{self, Corner};
use crate::{Mesh, Solid};

/// Heights and radii that differ by less than this share of the mesh's size are equal. It covers single precision, and
/// text with six digits.
const NOISE: f64 = 1e-5;

/// The most corners of the profile, and the most crossings of sides with heights from which it is found.
const MOST_CORNERS: usize = 500;
const MOST_CROSSINGS: usize = 100_000_000;

/// The solid of revolution that has, at the height of each point of the mesh, the mesh's greatest radius there.
pub(super) fn spun(mesh: &Mesh) -> Result<Solid, String> {
    let noise = NOISE * Aabb::of(mesh.points()).diagonal();
    let mut heights: Vec<f64> = mesh.points().iter().map(|point| point.z).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup_by(|later, earlier| *later - *earlier <= noise);
    let mut outline = Vec::new();
    for (&height, [below, above]) in heights.iter().zip(radii(mesh, &heights)?) {
        outline.extend([Uv::new(below, height), Uv::new(above, height)]);
    }
    let corners = simplified(&outline, noise);
    if corners.len() > MOST_CORNERS {
        return Err(format!(
            "the tool's outline has more than {MOST_CORNERS} corners; give its profile with `revolve`"
        ));
    }
    let corner = |at: &Uv| Corner { at: [if at.x <= noise { 0.0 } else { at.x }, at.y], fillet: 0.0 };
    shapes::revolve(&Vec::from_iter(corners.iter().map(corner))).map_err(|error| format!("the tool's outline: {error}"))
}

/// The greatest radius just below and just above each height.
fn radii(mesh: &Mesh, heights: &[f64]) -> Result<Vec<[f64; 2]>, String> {
    let (mut radii, mut crossings) = (vec![[0.0_f64; 2]; heights.len()], 0);
    for side in mesh.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        // Each side has a twin, so those that rise are enough.
        let [low, high] = side.map(|corner| mesh.points()[corner as usize]);
        let [first, last] = [low.z, high.z].map(|z| heights.partition_point(|&height| height <= z) - 1);
        crossings += last.saturating_sub(first);
        if crossings > MOST_CROSSINGS {
            return Err("the tool's mesh is too fine; give its profile with `revolve`".into());
        }
        for level in (first..=last).filter(|_| first < last) {
            let share = (heights[level] - heights[first]) / (heights[last] - heights[first]);
            let radius = low.lerp(&high, share).coords.xy().norm();
            for (known, is_reached) in radii[level].iter_mut().zip([level > first, level < last]) {
                *known = known.max(if is_reached { radius } else { 0.0 });
            }
        }
    }
    Ok(radii)
}

/// The ends of a line, and those of its points without which it would move by more than `noise`.
fn simplified(line: &[Uv], noise: f64) -> Vec<Uv> {
    let (mut kept, mut waiting) = (vec![0], vec![line.len() - 1]);
    while let Some(&to) = waiting.last().filter(|_| kept.len() <= MOST_CORNERS) {
        let from = kept[kept.len() - 1];
        let chord = line[to] - line[from];
        let gap = |at: usize| {
            let arm = line[at] - line[from];
            (arm - chord * (arm.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)).norm()
        };
        match (from + 1..to).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).filter(|&at| gap(at) > noise) {
            Some(farthest) => waiting.push(farthest),
            None => kept.extend(waiting.pop()),
        }
    }
    kept.into_iter().map(|at| line[at]).collect()
}
