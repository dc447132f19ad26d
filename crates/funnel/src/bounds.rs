//! Where faces end. Their surfaces go on, and so do the solvers on their contact sheets.

use sweepkit_brep::FaceId;
use sweepkit_geometry::{Aabb, Bvh, Point, distance_to_triangle};

use crate::skin::{Owner, Skin};

/// The faces of a solid as the cells of a lattice cover them.
#[derive(Debug)]
pub struct FaceBounds {
    /// For each face, its cells and a tree over them.
    faces: Vec<(Vec<[Point; 3]>, Bvh)>,
    reach: f64,
    /// Outside this the cells tell too little.
    focus: Aabb,
}

impl FaceBounds {
    /// The cells of `skin` lie within `reach` of all points of the `count` faces that are within `focus`.
    pub(crate) fn new(skin: &Skin, count: usize, reach: f64, focus: Aabb) -> Self {
        let mut cells = vec![Vec::new(); count];
        for cell in &skin.cells {
            if let Owner::Face(face) = cell.owner {
                cells[face.0].push([0, 1, 2].map(|corner| skin.position(cell.nodes[corner])));
            }
        }
        let with_tree = |cells: Vec<[Point; 3]>| {
            let tree = Bvh::new(&Vec::from_iter(cells.iter().map(Aabb::of)));
            (cells, tree)
        };
        Self { faces: cells.into_iter().map(with_tree).collect(), reach, focus }
    }

    /// Whether a point of a face's surface, in the solid's frame, lies in the face or about a chord's sag past it.
    pub fn holds(&self, face: FaceId, body: Point) -> bool {
        let (cells, tree) = &self.faces[face.0];
        let is_near = |index: usize| distance_to_triangle(body, cells[index]) <= self.reach;
        tree.find(&Aabb::of([body]).grown(self.reach), is_near).is_some() || self.focus.distance_squared(body) > 0.0
    }
}
