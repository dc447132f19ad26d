//! The points of a face that its edges enclose and its tiles do not vouch for. The check of the result looks at these.

use std::cell::LazyCell;

use sweepkit_brep::Coedge;
use sweepkit_geometry::{Point, Uv, distance_to_triangle, encloses};
use sweepkit_scaffold::CENTER;

use crate::boundary::draft::{BoundaryDraft, PendingFace};

/// The chords of each edge in a face's outline.
const CHORDS: u32 = 32;
/// The most that they leave the edge in the face's parameters, as a share of the solid's size.
const BOW: f64 = 1e-3;

impl BoundaryDraft {
    /// The middle of a stopgap, or the points of a sheared face that lie far beyond its tiles.
    pub(super) fn overreaches(&self, own: &PendingFace) -> Vec<Point> {
        if own.is_stopgap {
            return vec![own.seeds.world.at(0, CENTER)];
        } else if !own.seeds.is_sheared() || own.face.surface.is_analytic() {
            return Vec::new();
        }
        let border = own.face.coedges().flat_map(|coedge| [0.0, 0.5].map(|share| self.point_of(coedge, share)));
        let outline = LazyCell::new(|| self.outline(own));
        // The way from the tiles to a corner may run along an edge, or just outside it where the sheet is buried.
        let is_on_face = |point: &Point| {
            let found = own.face.surface.project(*point, None).ok();
            let is_same =
                |uv: &Uv| own.face.surface.point(*uv).is_ok_and(|at| (at - point).norm() < self.scales.weld());
            let known = found.filter(is_same).zip(outline.as_ref());
            known.is_none_or(|(uv, outline)| is_well_within(outline, uv, BOW * self.scales.size))
        };
        border.filter_map(|point| own.seeds.overreach(point?)).filter(is_on_face).collect()
    }

    /// The loops of a face as polygons in its parameters.
    fn outline(&self, own: &PendingFace) -> Option<Vec<Vec<Uv>>> {
        let place = |coedge: Coedge, step: u32| {
            own.face.surface.project(self.point_of(coedge, f64::from(step) / f64::from(CHORDS))?, None).ok()
        };
        let polygon = |ring: &Vec<Coedge>| {
            ring.iter().flat_map(|&coedge| (0..CHORDS).map(move |step| place(coedge, step))).collect::<Option<_>>()
        };
        own.face.loops.iter().map(polygon).collect()
    }
}

/// Whether a place lies within an odd number of polygons, and more than `margin` from all their sides.
fn is_well_within(polygons: &[Vec<Uv>], place: Uv, margin: f64) -> bool {
    let flat = |uv: &Uv| Point::new(uv.x, uv.y, 0.0);
    let mut sides = polygons.iter().flat_map(|polygon| polygon.iter().zip(polygon.iter().cycle().skip(1)));
    polygons.iter().filter(|polygon| encloses(polygon, place)).count() % 2 == 1
        && sides.all(|(from, to)| distance_to_triangle(flat(&place), [from, to, to].map(flat)) > margin)
}

#[test]
fn a_place_in_a_hole_or_by_a_side_is_not_well_within() {
    let square =
        |half: f64| [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|at| Uv::from(at) * half).to_vec();
    let within = |x: f64| is_well_within(&[square(4.0), square(1.0)], Uv::new(x, 0.5), 0.1);
    assert_eq!([0.0, 1.05, 2.0, 3.95, 5.0].map(within), [false, false, true, false, false]);
}
