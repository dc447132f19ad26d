//! Which stretch of its profile a face of revolution uses.
//!
//! A conic that crosses the axis sweeps two sheets with opposite normals, which may even coincide. Exporters write the
//! whole conic all the same, so the face has to tell.

use sweepkit_geometry::GeometryError;

use super::Shapes;
use super::path::Segment;
use crate::read::syntax::{Entity, Field};

/// An edge this near to the profile, in millimetres, runs along it.
const ON_PROFILE: f64 = 1e-5;

impl Shapes<'_> {
    /// A parameter of the profile at which the face has an edge along it.
    pub(super) fn parameter_on_edge(&self, profile: &Segment) -> Result<Option<f64>, GeometryError> {
        for edge in self.used.chunks_exact(Self::POINTS_PER_EDGE) {
            let mut on_profile = Vec::new();
            for &point in edge {
                let s = profile.curve.project(point, None)?;
                on_profile.extend(((profile.curve.point(s)? - point).norm() < ON_PROFILE).then_some(s));
            }
            if on_profile.len() == edge.len() {
                return Ok(Some(on_profile[edge.len() / 2]));
            }
        }
        Ok(None)
    }

    /// A value of v, in the file's unit, at which the face has a pcurve. Faulty pcurves are passed over.
    pub(super) fn parameter_on_pcurve(&self) -> Option<f64> {
        let face = self.face?;
        let surface = face.declared("FACE_SURFACE", 2).get(0, "surface").reference();
        let loops = members(face, "FACE", 1, 0).into_iter().flat_map(|bound| member(&bound, "FACE_BOUND", 1, 0));
        let edges = loops.flat_map(|edge_loop| members(&edge_loop, "PATH", 1, 0));
        let curves = edges.flat_map(|edge| member(&member(&edge, "ORIENTED_EDGE", 3, 0)?, "EDGE_CURVE", 3, 0));
        let pcurves = curves.flat_map(|curve| members(&curve, "SURFACE_CURVE", 1, 1));
        let own = pcurves
            .filter(|pcurve| pcurve.is("PCURVE") && pcurve.item("PCURVE").get(0, "surface").reference() == surface);
        let in_plane = own.flat_map(|pcurve| member(&pcurve, "PCURVE", 1, 1));
        in_plane.flat_map(|holder| members(&holder, "REPRESENTATION", 0, 1)).find_map(|curve| typical_v(&curve))
    }

    /// Whether the face's outward normal is said to be that of its surface.
    pub(super) fn face_sense(&self) -> bool {
        self.face.is_none_or(|face| face.declared("FACE_SURFACE", 2).get(1, "sense").flag().unwrap_or(true))
    }
}

/// The v of a line along u, or of the middle control point of a spline.
fn typical_v(curve: &Entity<'_>) -> Option<f64> {
    let second = |entity: &Entity<'_>, name| entity.item(name).get(0, "value").list().ok()?.nth(1)?.number().ok();
    if curve.is("LINE") {
        let rise = second(&member(&member(curve, "LINE", 1, 1)?, "VECTOR", 1, 0)?, "DIRECTION")?;
        return second(&member(curve, "LINE", 1, 0)?, "CARTESIAN_POINT").filter(|_| rise.abs() < 1e-9);
    }
    let points = members(curve, "B_SPLINE_CURVE", 1, 1);
    second(points.get(points.len() / 2)?, "CARTESIAN_POINT")
}

fn member<'a>(entity: &Entity<'a>, name: &str, inherited: usize, index: usize) -> Option<Entity<'a>> {
    entity.declared(name, inherited).get(index, "member").entity().ok()
}

fn members<'a>(entity: &Entity<'a>, name: &str, inherited: usize, index: usize) -> Vec<Entity<'a>> {
    entity.declared(name, inherited).get(index, "member").list().into_iter().flatten().flat_map(Field::entity).collect()
}
