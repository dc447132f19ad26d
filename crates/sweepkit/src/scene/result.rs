//! The result of a scene.

use super::obstacles::in_order;
use crate::brep::Edge;
use crate::geometry::Curve;
use crate::swept_mesh::{GREY, color};
use crate::trim::{Cause, Combined, Owner, Source, SweepError};
use crate::{Crossing, Error, Findings, Mesh, Report, Scene, Solid};

/// About the most points of an exact solid that are held against the true result.
const PROBES: usize = 1500;
/// The shares of an edge at which it is. One that has no closed form may stray anywhere, and gets them all.
const SHARES: [f64; 5] = [0.5, 0.08, 0.27, 0.73, 0.92];

/// The result of a [`Scene`] as labelled triangles.
#[derive(Clone, Debug)]
pub struct SceneMesh {
    combined: Combined,
    pub(crate) scene: Scene,
    pub(crate) stated_tolerance: f64,
}

impl SceneMesh {
    pub(crate) fn new(combined: Combined, scene: Scene, stated_tolerance: f64) -> Self {
        Self { combined, scene, stated_tolerance }
    }

    /// The triangles, each with what made it and when, and the distance to the true result.
    pub fn combined(&self) -> &Combined {
        &self.combined
    }

    /// The watertight mesh. Triangles are in one group if one face or edge of one solid made them.
    ///
    /// # Errors
    /// If it lies too far from the origin for single precision.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        let colors = self.combined.sources().iter().map(|&(owner, source)| self.color(owner, source));
        Ok(self.combined.to_mesh()?.with_colors(colors.collect()))
    }

    /// Measures the mesh. It has no faces, edges or vertices of an exact solid to count.
    pub fn report(&self) -> Report<Option<usize>> {
        let mesh = self.combined.polyhedron();
        let (gap, crossing) = (self.scene.accuracy(), Crossing::steepest(mesh));
        Report {
            volume: self.combined.volume(),
            removed_volume: self.combined.removed_volume(),
            area: mesh.area(0..mesh.triangles.len() as u32),
            faces: None,
            edges: None,
            vertices: None,
            shells: mesh.parts().len(),
            simple: crossing.is_none(),
            crossing,
            tolerance: self.stated_tolerance,
            input_accuracy: Some(gap).filter(|&gap| gap > self.stated_tolerance),
            stopgaps: None,
            findings: Findings::default(),
        }
    }

    /// Holds the exact solid of the same scene against the definition of the result, and against the mesh's volume.
    pub(crate) fn check_exact(&self, solid: &Solid) -> Result<(), Error> {
        let allowed = self.stated_tolerance + 2.0 * self.scene.accuracy();
        let shares = |edge: &Edge| &SHARES[..if matches!(edge.curve, Curve::Nurbs(_)) { SHARES.len() } else { 1 }];
        let places =
            Vec::from_iter(solid.edges().iter().flat_map(|edge| shares(edge).iter().map(move |&at| (edge, at))));
        let places = places.iter().step_by(places.len() / PROBES + 1);
        let points =
            places.map(|(edge, share)| edge.curve.point(edge.parameter(*share))).collect::<Result<Vec<_>, _>>();
        let rejection = |why: String| SweepError::from(Cause::Rejected(why));
        in_order(&points.map_err(|error| rejection(error.to_string()))?, |&point| {
            let distance = self.combined.signed_distance(point)?.abs();
            let stray = || rejection(format!("an edge lies {distance:.1e} mm from the true result")).near(point).into();
            if distance <= allowed { Ok(()) } else { Err(stray()) }
        })?;
        let (mass, rough) = (solid.mass_properties()?, self.combined.volume());
        if (mass.volume - rough).abs() > (self.combined.tolerance() + allowed) * mass.area {
            return Err(rejection(format!("its volume is {}, but that of its mesh is {rough}", mass.volume)).into());
        }
        Ok(())
    }

    /// The colour of what a source made. The stock is grey, and each link of a robot has one colour.
    pub(crate) fn color(&self, owner: Owner, source: Source) -> [u8; 3] {
        if let Owner::Body(index) = owner
            && let body = &self.scene.bodies[usize::from(index)]
            && body.is_faceted
        {
            return color(self.scene.bodies.iter().take_while(|other| other.name != body.name).count() as u32);
        }
        let rank = self.combined.sources().binary_search(&(owner, source)).ok().filter(|_| owner != Owner::Stock);
        rank.map_or(GREY, |rank| color(rank as u32))
    }
}
