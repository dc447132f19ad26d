//! A procedural face whose surface leaps.

use std::sync::Arc;

use sweepkit_brep::{BrepError, Fineness, Solid, shapes};
use sweepkit_geometry::{GeometryError, Local, Point, ProceduralSurface, Surface, SurfacePoint, Uv, Vector};

/// The plane z = 5, with a disc in its middle raised by this much.
#[derive(Debug)]
struct Boss(f64);

impl ProceduralSurface for Boss {
    fn eval(&self, uv: Uv) -> Result<SurfacePoint, GeometryError> {
        let point = Point::new(uv.x, uv.y, 5.0 + if uv.coords.norm() < 3.0 { self.0 } else { 0.0 });
        Ok(SurfacePoint { point, du: Vector::x(), dv: Vector::y(), normal: Vector::z() })
    }

    fn local(&self, uv: Uv) -> Result<Local, GeometryError> {
        Ok(Local { point: self.eval(uv)?.point, normal: Vector::z(), shape: Default::default() })
    }

    fn project(&self, point: Point, _: Option<Uv>) -> Result<Uv, GeometryError> {
        Ok(point.xy())
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        [[-6.0, 6.0]; 2]
    }
}

fn embossed_cube(height: f64, accuracy: f64) -> Solid {
    let cube = shapes::cuboid([10.0; 3]).unwrap();
    let mut faces = cube.faces().to_vec();
    let top = faces.iter_mut().find(|face| face.coedges().all(|coedge| cube[cube.ends(coedge)[0]].point.z > 0.0));
    let top = top.unwrap();
    (top.surface, top.reversed) = (Surface::Procedural(Arc::new(Boss(height))), false);
    Solid::new(cube.vertices().to_vec(), cube.edges().to_vec(), faces, accuracy).unwrap()
}

#[test]
fn a_step_is_refused_at_its_place() {
    let outcome = embossed_cube(0.1, 1e-9).tessellate(&Fineness::chord(0.01));
    let Err(BrepError::Unmeshable { near, why: "its surface has a step", .. }) = outcome else { panic!("{outcome:?}") };
    assert!((near.xy().coords.norm() - 3.0).abs() < 1e-6);
}

#[test]
fn a_step_within_the_gaps_of_the_solid_is_meshed_across() {
    let mesh = embossed_cube(0.03, 0.05).tessellate(&Fineness::chord(0.01)).unwrap();
    assert!(mesh.points.iter().any(|point| point.z > 5.02) && mesh.points.len() < 5000);
}
