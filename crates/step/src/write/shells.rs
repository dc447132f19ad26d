//! Which shells bound material from outside, and which are voids in it.

use sweepkit_brep::{BrepError, FaceId, Fineness, Solid, Tessellation};
use sweepkit_geometry::{Aabb, Point};

/// One connected piece of material.
pub struct Body {
    pub outer: Vec<FaceId>,
    pub voids: Vec<Vec<FaceId>>,
}

pub fn bodies(solid: &Solid) -> Result<Vec<Body>, BrepError> {
    let shells = solid.shells();
    if let [outer] = &shells[..] {
        return Ok(vec![Body { outer: outer.clone(), voids: Vec::new() }]);
    }
    let mesh = solid.tessellate(&Fineness { chord: f64::INFINITY, angle: 0.3, length: f64::INFINITY })?;
    let mut shells: Vec<Shell> = shells.into_iter().map(|faces| Shell::of(&mesh, faces)).collect();
    shells.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    let (outers, voids) = shells.split_at(shells.partition_point(|shell| shell.volume > 0.0));
    if outers.is_empty() {
        return Err(BrepError::Invalid("every shell faces inward".to_owned()));
    }
    let mut bodies: Vec<Body> =
        outers.iter().map(|outer| Body { outer: outer.faces.clone(), voids: Vec::new() }).collect();
    for void in voids {
        let holds = |outer: &Shell| outer.volume > -void.volume && outer.surrounds(void.triangles[0][0]);
        bodies[outers.iter().rposition(holds).unwrap_or(0)].voids.push(void.faces.clone());
    }
    Ok(bodies)
}

struct Shell {
    faces: Vec<FaceId>,
    triangles: Vec<[Point; 3]>,
    volume: f64,
}

impl Shell {
    fn of(mesh: &Tessellation, faces: Vec<FaceId>) -> Shell {
        let corners = faces.iter().flat_map(|face| mesh.faces[face.0].corners());
        let triangles: Vec<_> = corners.map(|corners| corners.map(|corner| mesh.points[corner as usize])).collect();
        let center = Aabb::of(triangles.iter().flatten()).center();
        let volume = triangles.iter().map(|[a, b, c]| (a - center).dot(&(b - a).cross(&(c - a))) / 6.0).sum();
        Shell { faces, triangles, volume }
    }

    /// Whether the triangles fill more than half the view from `p`.
    fn surrounds(&self, p: Point) -> bool {
        let half_solid_angle = |triangle: &[Point; 3]| {
            let [a, b, c] = triangle.map(|corner| (corner - p).normalize());
            a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        self.triangles.iter().map(half_solid_angle).sum::<f64>() > std::f64::consts::PI
    }
}
