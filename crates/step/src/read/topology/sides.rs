//! Turns shells so that their normals point away from the material.
//!
//! Exporters disagree on whether the faces of a void are reversed as well as its shell, and a surface model has no
//! outside at all. So the geometry decides: the largest shell faces outwards, and any other is a void.

use sweepkit_brep::{BrepError, FaceId, Fineness, Solid, Tessellation};
use sweepkit_geometry::Point;

use super::faces::turned_over;

pub(super) fn facing_out(solid: Solid) -> Result<Solid, BrepError> {
    let fineness = Fineness { chord: f64::INFINITY, angle: 0.25, length: f64::INFINITY };
    let (mesh, shells) = (solid.tessellate(&fineness)?, solid.shells());
    let volumes: Vec<f64> = shells.iter().map(|shell| volume(&triangles(&mesh, shell))).collect();
    let Some(outer) = (0..shells.len()).max_by(|&a, &b| volumes[a].abs().total_cmp(&volumes[b].abs())) else {
        return Ok(solid);
    };
    let mut faces = solid.faces().to_vec();
    for (index, shell) in shells.iter().enumerate() {
        if (index != outer) == (volumes[index] > 0.0) {
            shell.iter().for_each(|face| faces[face.0] = turned_over(&faces[face.0]));
        }
    }
    Solid::new(solid.vertices().to_vec(), solid.edges().to_vec(), faces, solid.accuracy())
}

fn triangles(mesh: &Tessellation, shell: &[FaceId]) -> Vec<[Point; 3]> {
    let of_face = |face: &FaceId| {
        let part = &mesh.faces[face.0];
        part.triangles.iter().map(|triangle| triangle.map(|node| mesh.points[part.nodes[node as usize].point as usize]))
    };
    shell.iter().flat_map(of_face).collect()
}

/// The signed volume that triangles enclose.
fn volume(triangles: &[[Point; 3]]) -> f64 {
    let origin = triangles.first().map_or(Point::origin(), |triangle| triangle[0]);
    triangles.iter().map(|[a, b, c]| (a - origin).dot(&(b - origin).cross(&(c - origin))) / 6.0).sum()
}
