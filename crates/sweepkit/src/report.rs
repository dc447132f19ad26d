//! The figures of a finished sweep.

use serde::{Deserialize, Serialize};

use crate::brep::FaceId;
use crate::geometry::Vector;
use crate::mill::{Crash, Excess, Gouge};
use crate::trim::Swept;
use crate::{Crossing, Encounter, Error, Solid};

/// The figures of a sweep. Lengths are in millimetres.
///
/// The counts that only an exact solid has are `Option<usize>` in the report of a [`SweptMesh`](crate::SweptMesh).
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Report<Count = usize> {
    /// The volume within the exact faces, or else within the mesh.
    pub volume: f64,
    /// The volume that was taken from the stock, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub removed_volume: Option<f64>,
    /// The area of the result.
    pub area: f64,
    /// The number of faces.
    pub faces: Count,
    /// The number of edges.
    pub edges: Count,
    /// The number of vertices.
    pub vertices: Count,
    /// The number of closed surfaces: one for each separate solid, and one more for each cavity.
    pub shells: usize,
    /// Whether the envelope was the boundary as it stood, without crossing itself.
    pub simple: bool,
    /// One place where it crossed, if it did.
    pub crossing: Option<Crossing>,
    /// The tolerance that was asked for.
    pub tolerance: f64,
    /// The widest gap within the input solid, if that is wider than the tolerance and so limits the result.
    pub input_accuracy: Option<f64>,
    /// The planar faces that close places which have no exact ones, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopgaps: Option<Stopgaps>,
    /// What was found wrong, mended or assumed. Only the report of an [`Outcome`](crate::Outcome) has any.
    #[serde(flatten)]
    pub findings: Findings,
}

/// Planar faces within the tolerance that close small places where the exact faces could not be joined. Those of a
/// scene are counted on its sweeps, before these are combined.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Stopgaps {
    /// Their number.
    pub faces: usize,
    /// Their area.
    pub area: f64,
}

impl Stopgaps {
    /// Those of some sweeps, if they have any.
    pub(crate) fn of<'a>(sweeps: impl IntoIterator<Item = &'a Swept>) -> Option<Self> {
        let area = |solid: &Solid, face: FaceId| {
            let sides = solid[face].coedges().map(|coedge| solid.ends(coedge).map(|end| solid[end].point.coords));
            sides.map(|[from, to]| from.cross(&to)).sum::<Vector>().norm() / 2.0
        };
        let of = |swept: &'a Swept| swept.stopgaps().iter().map(move |&face| area(swept.solid(), face));
        let areas = Vec::from_iter(sweeps.into_iter().flat_map(of));
        (!areas.is_empty()).then(|| Self { faces: areas.len(), area: areas.iter().sum() })
    }
}

/// What a job found besides its shape.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Findings {
    /// The deepest cut into the design, if there is a design and the cut is deeper than the mesh's tolerance.
    pub gouge: Option<Gouge>,
    /// The thickest stock that is left on the design, likewise.
    pub excess: Option<Excess>,
    /// The rapid moves and the holders that meet the stock, in order.
    pub crashes: Vec<Crash>,
    /// How near the bodies come to each obstacle.
    pub obstacles: Vec<Encounter>,
    /// What was mended in the input or assumed about it, in words.
    pub notes: Vec<String>,
}

impl Findings {
    /// Whether there is a gouge, a crash or a contact with an obstacle.
    pub fn has_fault(&self) -> bool {
        self.gouge.is_some() || !self.crashes.is_empty() || self.obstacles.iter().any(|one| one.contact)
    }
}

impl<Count: From<usize>> Report<Count> {
    /// Measures an exact solid.
    pub(crate) fn of_solid(
        solid: &Solid,
        stopgaps: Option<Stopgaps>,
        crossing: Option<Crossing>,
        tolerance: f64,
        input_accuracy: Option<f64>,
    ) -> Result<Self, Error> {
        let mass = solid.mass_properties()?;
        Ok(Self {
            volume: mass.volume,
            removed_volume: None,
            area: mass.area,
            faces: solid.faces().len().into(),
            edges: solid.edges().len().into(),
            vertices: solid.vertices().len().into(),
            shells: solid.shells().len(),
            simple: crossing.is_none(),
            crossing,
            tolerance,
            input_accuracy,
            stopgaps,
            findings: Findings::default(),
        })
    }
}
