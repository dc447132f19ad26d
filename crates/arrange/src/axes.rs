//! The axes along which facets are boxed. The boxes of long facets that lie askew would all overlap.

use nalgebra::Matrix3;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::grid::GridPoint;

/// About how many facets decide on the axes.
const SAMPLES: usize = 500;
/// The axes are turned only if that shrinks the boxes to this share of their area.
const WORTH: f64 = 0.7;

/// A rotation of the grid.
pub(crate) struct Axes(Matrix3<f64>);

impl Axes {
    /// The principal axes of the facets' sides, or the grid's own if those box them about as well.
    pub fn of(facets: &[[u32; 3]], cells: &[GridPoint]) -> Self {
        let triangles =
            || facets.iter().step_by(facets.len() / SAMPLES + 1).map(|corners| corners.map(|at| cells[at as usize]));
        let sides = triangles().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
        let spread: Matrix3<f64> =
            sides.map(|(from, to)| Vector::from(to) - Vector::from(from)).map(|side| side * side.transpose()).sum();
        let area = |axes: &Self| {
            let sizes = triangles().map(|triangle| axes.bounds(triangle)).map(|bounds| bounds.max - bounds.min);
            sizes.map(|size| size.dot(&size.yzx())).sum::<f64>()
        };
        let (own, principal) = (Self(Matrix3::identity()), Self(spread.symmetric_eigen().eigenvectors.transpose()));
        if area(&principal) < WORTH * area(&own) { principal } else { own }
    }

    /// A box round some points, with a unit to spare for rounding.
    pub fn bounds<const N: usize>(&self, points: [GridPoint; N]) -> Aabb {
        Aabb::of(points.map(|point| self.0 * Point::from(point))).grown(1.0)
    }

    /// Tells whether a box may meet the line between two points.
    pub fn meeting(&self, ends: [GridPoint; 2]) -> impl Fn(&Aabb) -> bool {
        let [from, to] = ends.map(|end| self.0 * Point::from(end));
        let (around, middle) = (self.bounds(ends), from.lerp(&to, 0.5));
        let along = (to - from).normalize();
        move |bounds| {
            let (half, across) =
                ((bounds.max - bounds.min).add_scalar(2.0) / 2.0, (bounds.center() - middle).cross(&along));
            let reach = half.yzx().component_mul(&along.zxy().abs()) + half.zxy().component_mul(&along.yzx().abs());
            bounds.overlaps(&around) && (across.abs() - reach).max() <= 1.0
        }
    }
}

#[test]
fn a_facet_that_lies_askew_has_a_narrow_box() {
    let cells = [[0.0; 3], [1000.0; 3], [1001.0, 999.0, 1000.0]];
    let bounds = Axes::of(&[[0, 1, 2]], &cells).bounds(cells);
    let size = bounds.max - bounds.min;
    assert!(size.max() > 1732.0 && size.sum() - size.max() < 7.0, "{size}");
}
