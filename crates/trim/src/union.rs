//! What the joins and cuts of labelled meshes share.

use sweepkit_arrange::{Operand, Polyhedron, Triangle};

use crate::Label;

/// How many volumes are joined at a time.
pub(crate) const BRANCHES: usize = 4;
/// Features narrower than this share of a mesh's tolerance are removed.
pub(crate) const NARROWEST: f64 = 0.01;
/// The unit of the move that parts sheets which touch, as a share of that width.
pub(crate) const HAIR: f64 = 0.04;

/// A mesh as an operand that counts as grown by `hair`, and the labels of its triangles.
pub(crate) fn grown(mesh: Polyhedron<Label>, hair: f64) -> (Operand, Vec<Label>) {
    (Operand::grown(mesh.points, mesh.triangles.iter().map(Label::corners).collect(), hair), mesh.triangles)
}
