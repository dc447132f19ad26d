//! Tells small cavities from the *bubbles* that open between the chords of sheets which touch.

use std::cell::LazyCell;

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_geometry::{Point, Vector};
use sweepkit_query::PointQuery;

use crate::Label;

/// How many places of a thin part are asked whether the solid misses them.
const PROBES: usize = 12;

/// Removes each connected part that is thinner than the `tolerance`, unless the solid stays half a `gap` clear of a
/// place in it. Within the tolerance of the other parts, such a place may just be outside.
pub(crate) fn remove_bubbles(mesh: &mut Polyhedron<Label>, query: &PointQuery, tolerance: f64, gap: f64) {
    let depth = |part: &[u32]| -mesh.enclosed(part.iter().copied()) / mesh.area(part.iter().copied());
    let is_sure = |part: &Vec<u32>| 2 * part.len() >= mesh.triangles.len() || depth(part).abs() > tolerance;
    let (sure, thin): (Vec<_>, Vec<_>) = mesh.parts().into_iter().partition(is_sure);
    let locator = |part: &[u32]| Locator::new(part.iter().map(|&index| mesh.triangle(index)).collect());
    let clear_places = |part: &Vec<u32>| {
        let depth = depth(part);
        if depth.is_nan() || depth < 0.1 * gap {
            return Vec::new();
        }
        let middle = |index: u32| mesh.triangle(index).iter().map(|corner| corner.coords / 3.0).sum::<Vector>();
        let center = part.iter().map(|&index| middle(index)).sum::<Vector>() / part.len() as f64;
        let inward =
            |&index: &u32| middle(index) + mesh.area_vector(index).try_normalize(0.0).unwrap_or_default() * depth;
        let probes = [center].into_iter().chain(part.iter().step_by(part.len() / PROBES + 1).map(inward));
        let (own, is_clear) =
            (locator(part), |probe| query.depth_exceeds(probe, -0.5 * gap).is_ok_and(|time| time.is_none()));
        probes.map(Point::from).filter(|&probe| own.winding(probe) < 0 && is_clear(probe)).collect()
    };
    let (places, others): (Vec<Vec<Point>>, _) =
        (thin.par_iter().map(clear_places).collect(), LazyCell::new(|| locator(&sure.concat())));
    let is_bubble = |(_, places): &(_, Vec<Point>)| places.iter().all(|&place| others.is_near(place, 2.0 * tolerance));
    let bubbles: Vec<u32> = thin.into_iter().zip(places).filter(is_bubble).flat_map(|(part, _)| part).collect();
    mesh.remove(bubbles);
}
