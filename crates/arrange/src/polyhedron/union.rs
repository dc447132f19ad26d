//! Joins the volumes of several polyhedra.

use crate::{ArrangeError, Operand, Piece, Polyhedron, Triangle, arrange};

impl<T: Triangle> Polyhedron<T> {
    /// Some volumes as one operand, and its triangles. Each counts as grown by the `hair` for the number of those that
    /// follow it.
    pub fn operand(meshes: Vec<Self>, hair: impl Fn(usize) -> f64) -> (Operand, Vec<T>) {
        let (mut all, mut triangles) = (Operand::default(), Vec::new());
        for (later, mesh) in (0..meshes.len()).rev().zip(meshes) {
            let (first, corners) = (all.points.len() as u32, mesh.triangles.iter().map(T::corners).collect());
            let own = Operand::grown(mesh.points, corners, hair(later));
            all.triangles.extend(own.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
            all.points.extend(own.points);
            all.offsets.extend(own.offsets);
            triangles.extend(mesh.triangles);
        }
        (all, triangles)
    }

    /// The boundary of a few volumes together. The last counts as grown by `hair`, and each one before it by as much
    /// more, so that volumes which touch are joined, and the earlier shows where they coincide.
    ///
    /// # Errors
    /// As [`arrange`].
    pub fn union(meshes: Vec<Self>, hair: f64) -> Result<Self, ArrangeError> {
        let (all, triangles) = Self::operand(meshes, |later| (later + 1) as f64 * hair);
        Ok(arrange([&all], |[winding]| winding > 0)?.map(|piece| {
            let mut whole = triangles[piece.triangle as usize].clone();
            if piece.weights != Piece::WHOLE {
                return whole.part(piece.corners, piece.weights, piece.borders);
            }
            (0..3).for_each(|corner| whole.set_corner(corner, piece.corners[corner]));
            whole
        }))
    }
}
