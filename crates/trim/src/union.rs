//! What the joins and cuts of labelled meshes share.

use sweepkit_arrange::Polyhedron;
use sweepkit_brep::{FaceId, Fineness, Solid};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::Pose;
use sweepkit_scaffold::unarranged;

use crate::Label;

/// How many volumes are joined at a time.
pub(crate) const BRANCHES: usize = 4;
/// Features narrower than this share of a mesh's tolerance are removed.
pub(crate) const NARROWEST: f64 = 0.01;
/// The unit of the move that parts sheets which touch, as a share of that width.
pub(crate) const HAIR: f64 = 0.04;

/// The mesh of a solid at rest.
pub(crate) fn resting(solid: &Solid, chord: f64) -> Result<Polyhedron<Label>, SweepError> {
    let cover = solid.tessellate(&Fineness::chord(chord))?;
    let labels = cover.faces.iter().enumerate().flat_map(|(index, face)| {
        let label = move |nodes: &[u32; 3]| Label::resting(FaceId(index), nodes.map(|at| face.nodes[at as usize]));
        face.triangles.iter().map(label)
    });
    Polyhedron::new(cover.points.clone(), labels.collect()).map_err(unarranged)
}

pub(crate) fn moved(mesh: &Polyhedron<Label>, pose: &Pose) -> Polyhedron<Label> {
    let turn = pose.rotation.cast::<f32>();
    let mut copy = mesh.clone().map(|label| Label { normals: label.normals.map(|normal| turn * normal), ..*label });
    copy.points.iter_mut().for_each(|point| *point = pose * *point);
    copy
}
