//! How tightly the faces and edges of a solid bend.

use sweepkit_brep::{FaceMesh, Solid, Tessellation};

use crate::{Funnel, Sheet, SweepError};

/// The mean radius of each face and edge, in the direction in which it bends most. It is infinite if it is straight.
#[derive(Debug)]
pub(crate) struct Bends {
    faces: Vec<f64>,
    edges: Vec<f64>,
}

impl Bends {
    pub fn of(solid: &Solid) -> Result<Self, SweepError> {
        let (sketch, _) = solid.sketch()?;
        let faces = sketch.faces.iter().map(|face| face_radius(sketch, face)).collect();
        Ok(Self { faces, edges: sketch.edges.iter().map(|samples| edge_radius(sketch, samples)).collect() })
    }
}

impl Funnel {
    /// The mean radius of the face or edge that sweeps a sheet, across the direction in which it is straightest. That
    /// of a plane, a line or a posed sheet is infinite.
    #[inline]
    pub fn radius(&self, sheet: Sheet) -> f64 {
        match sheet {
            Sheet::Contact { face, .. } => self.bends.faces[face.0],
            Sheet::EdgeSweep { edge, .. } => self.bends.edges[edge.0],
            Sheet::Posed { .. } => f64::INFINITY,
        }
    }
}

fn face_radius(sketch: &Tessellation, face: &FaceMesh) -> f64 {
    let (mut run, mut turn) = (0.0, 0.0);
    for ends in face.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        let [from, to] = ends.map(|end| face.nodes[end as usize]);
        let (chord, bend) =
            (sketch.points[to.point as usize] - sketch.points[from.point as usize], to.normal - from.normal);
        (run, turn) = (run + chord.dot(&bend).abs(), turn + bend.norm_squared());
    }
    if turn > 1e-6 { run / turn } else { f64::INFINITY }
}

fn edge_radius(sketch: &Tessellation, samples: &[(u32, f64)]) -> f64 {
    let chords = Vec::from_iter(
        samples.windows(2).map(|ends| sketch.points[ends[1].0 as usize] - sketch.points[ends[0].0 as usize]),
    );
    let [run, turn] = chords.windows(2).fold([0.0; 2], |[run, turn], pair| {
        [run + pair[0].norm().midpoint(pair[1].norm()), turn + pair[0].angle(&pair[1])]
    });
    if turn > 0.0 { run / turn } else { f64::INFINITY }
}

#[test]
fn a_pin_has_its_radius_and_its_ends_none() {
    let Bends { mut faces, edges } = Bends::of(&sweepkit_brep::shapes::cylinder(0.05, 20.0).unwrap()).unwrap();
    faces.sort_by(f64::total_cmp);
    assert!((faces[0] - 0.05).abs() < 1e-9 && faces[1].is_infinite(), "{faces:?}");
    assert_eq!(edges.iter().filter(|radius| (*radius - 0.05).abs() < 0.005).count(), 2, "{edges:?}");
}
