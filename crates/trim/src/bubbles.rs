//! Tells small cavities from the *bubbles* that open between the chords of sheets which touch.

use std::cell::LazyCell;

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::PointQuery;

use crate::Label;
use crate::check::middle;

/// How many places of a thin part are asked whether the solid misses them.
const PROBES: usize = 12;

/// Removes each connected part that is thinner than the `tolerance`, unless the solid stays half a `gap` clear of a
/// place in it. Within the tolerance of the other parts, such a place may just be outside.
pub(crate) fn remove_bubbles(mesh: &mut Polyhedron<Label>, query: &PointQuery, tolerance: f64, gap: f64) {
    let is_sure = |part: &Vec<u32>| 2 * part.len() >= mesh.triangles.len() || depth(mesh, part).abs() > tolerance;
    let (sure, thin): (Vec<_>, Vec<_>) = mesh.parts().into_iter().partition(is_sure);
    let places: Vec<Vec<Point>> = thin.par_iter().map(|part| clear_places(mesh, part, query, gap)).collect();
    let others = LazyCell::new(|| locator(mesh, &sure.concat()));
    let is_bubble = |(_, places): &(_, Vec<Point>)| places.iter().all(|&place| others.is_near(place, 2.0 * tolerance));
    let bubbles: Vec<u32> = thin.into_iter().zip(places).filter(is_bubble).flat_map(|(part, _)| part).collect();
    mesh.remove(bubbles);
}

/// Some places within a cavity of the mesh, of which the solid stays half a `gap` clear.
pub(crate) fn clear_places(mesh: &Polyhedron<Label>, part: &[u32], query: &PointQuery, gap: f64) -> Vec<Point> {
    let depth = depth(mesh, part);
    if depth.is_nan() || depth < 0.1 * gap {
        return Vec::new();
    }
    let center = part.iter().map(|&index| middle(mesh, index).coords).sum::<Vector>() / part.len() as f64;
    let inward =
        |&index: &u32| middle(mesh, index) + mesh.area_vector(index).try_normalize(0.0).unwrap_or_default() * depth;
    let probes = [center.into()].into_iter().chain(part.iter().step_by(part.len() / PROBES + 1).map(inward));
    let own = locator(mesh, part);
    probes.filter(|&probe| own.winding(probe) < 0 && is_clear(query, probe, gap)).collect()
}

pub(crate) fn is_clear(query: &PointQuery, place: Point, gap: f64) -> bool {
    query.depth_exceeds(place, -0.5 * gap).is_ok_and(|time| time.is_none())
}

/// The volume of a cavity over its area. It is negative for a part that is none.
fn depth(mesh: &Polyhedron<Label>, part: &[u32]) -> f64 {
    -mesh.enclosed(part.iter().copied()) / mesh.area(part.iter().copied())
}

fn locator(mesh: &Polyhedron<Label>, part: &[u32]) -> Locator {
    Locator::new(part.iter().map(|&index| mesh.triangle(index)).collect())
}
