//! The distances from segments and triangles to a triangle, each with the nearest point of that.

use std::cell::Cell;

use sweepkit_arrange::Locator;
use sweepkit_geometry::{Point, distance_between_segments, nearest_on_triangle};

use crate::track::Stretch;

type Gap = (f64, Point);

fn lesser(a: Gap, b: Gap) -> Gap {
    if b.0 < a.0 { b } else { a }
}

pub(super) fn point_to_triangle(point: Point, corners @ [a, b, c]: [Point; 3]) -> Gap {
    let [_, v, w] = nearest_on_triangle(point, corners);
    let foot = a + (b - a) * v + (c - a) * w;
    ((point - foot).norm(), foot)
}

fn segment_to_triangle(ends: [Point; 2], corners @ [a, b, c]: [Point; 3]) -> Gap {
    let to_sides = [[a, b], [b, c], [c, a]].map(|side| distance_between_segments(ends, side));
    let from_ends = ends.map(|end| point_to_triangle(end, corners));
    let through = piercing(ends, corners).map(|point| point_to_triangle(point, corners));
    to_sides.into_iter().chain(through).fold(lesser(from_ends[0], from_ends[1]), lesser)
}

pub(super) fn triangle_to_triangle(own @ [a, b, c]: [Point; 3], other @ [p, q, r]: [Point; 3]) -> Gap {
    let from_sides = [[a, b], [b, c], [c, a]].map(|side| segment_to_triangle(side, other));
    let through = [[p, q], [q, r], [r, p]].into_iter().filter_map(|side| piercing(side, own));
    let to_face = other.into_iter().chain(through).map(|point| (point_to_triangle(point, own).0, point));
    from_sides.into_iter().chain(to_face).fold(from_sides[0], lesser)
}

/// Whether a triangle comes within `reach` of the chord of a track.
pub(super) fn nears(mesh: &Locator, track: &Stretch, reach: f64) -> bool {
    let is_near = Cell::new(false);
    let visit = |index: usize| is_near.set(segment_to_triangle(track.chord(), mesh.triangles()[index]).0 <= reach);
    mesh.tree().search(|bounds| !is_near.get() && track.nears(bounds, reach), visit);
    is_near.get()
}

/// Where a segment passes through the plane of a triangle.
fn piercing([from, to]: [Point; 2], [a, b, c]: [Point; 3]) -> Option<Point> {
    let [start, end] = [from, to].map(|point| (b - a).cross(&(c - a)).dot(&(point - a)));
    (start * end < 0.0).then(|| from.lerp(&to, start / (start - end)))
}
