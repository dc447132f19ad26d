//! The `[robot]` table.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::motion::StepTable;
use super::solid::{self, SolidTable};
use super::source::JobSource;
use crate::limits::{PARTS, TABLE_BYTES};
use crate::robot::{LinkGeometry, LinkPart, LinkShape, Robot};
use crate::scene::{SceneBody, carried};
use crate::{Form, InputError, Mesh, Trajectory, shapes};

const MILLIMETRES_PER_METRE: f64 = 1000.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [robot] with `file = \"arm.urdf\"` and `joints = \"path.csv\"`")]
pub(super) struct RobotTable {
    file: Spanned<PathBuf>,
    joints: Spanned<PathBuf>,
    #[serde(default)]
    geometry: LinkGeometry,
    #[serde(default)]
    packages: BTreeMap<String, PathBuf>,
    #[serde(default)]
    place: Vec<Spanned<StepTable>>,
    #[serde(default)]
    payload: Vec<PayloadTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [[robot.payload]] with `link` and `solid`")]
struct PayloadTable {
    link: Spanned<String>,
    solid: Spanned<SolidTable>,
}

/// The parts of the links and the payloads, of which there is at least one, and the first and last time of the table.
pub(super) fn build(
    table: &Spanned<RobotTable>,
    source: &mut JobSource,
) -> Result<(Vec<SceneBody>, [f64; 2]), InputError> {
    let given = table.get_ref();
    let (urdf, _) = source.read(&given.file, TABLE_BYTES)?;
    let robot = Robot::open(&urdf).map_err(|error| InputError::in_file(&urdf, error))?;
    let robot =
        given.packages.iter().fold(robot, |robot, (name, folder)| robot.with_package(name, &source.beside(folder)));
    let (csv, bytes) = source.read(&given.joints, TABLE_BYTES)?;
    let played = robot.play(&bytes).map_err(|error| InputError::in_file(&csv, error))?;
    let base = solid::place(&given.place, source)?;
    let body = |name: String, form: Form, link: Arc<dyn Trajectory>| SceneBody {
        is_faceted: true,
        ..SceneBody::new(name, form, carried(link, base))
    };
    let parts = played.parts(given.geometry).map_err(|error| InputError::in_file(&urdf, error))?;
    if parts.len() > PARTS {
        return Err(InputError::in_file(&urdf, format!("the links have more than the limit of {PARTS} shapes")));
    }
    let bare = played.links_without(given.geometry);
    if !bare.is_empty() {
        source.notes.push(format!("these links have no shape of the chosen `geometry`, and are left out: {bare:?}"));
    }
    let mut bodies = Vec::new();
    for part in parts {
        bodies.push(body(part.link.clone(), form(&part, &urdf, source)?, part.motion));
    }
    for PayloadTable { link, solid } in &given.payload {
        let motion = played.link(link.get_ref()).map_err(|error| source.at(link, error))?;
        let forms = solid::build(solid, "a payload", source)?.into_iter();
        bodies.extend(forms.map(|form| body(format!("the payload of {link}"), form, motion.clone())));
    }
    if bodies.is_empty() {
        return Err(InputError::in_file(&urdf, "no link has a shape"));
    }
    Ok((bodies, [played.time(0.0), played.time(1.0)]))
}

/// A part in the frame of its link.
fn form(part: &LinkPart, urdf: &Path, source: &mut JobSource) -> Result<Form, InputError> {
    let solid = match part.shape {
        LinkShape::Box { size } => shapes::cuboid(size.into()),
        LinkShape::Cylinder { radius, length } => shapes::cylinder(radius, length),
        LinkShape::Sphere { radius } => shapes::sphere(radius),
        LinkShape::Capsule { radius, length } => shapes::capsule(radius, length + 2.0 * radius),
        LinkShape::Mesh { ref path, scale } => {
            source.inputs.push(path.clone());
            let map = part.pose.to_homogeneous().prepend_nonuniform_scaling(&(scale / MILLIMETRES_PER_METRE));
            return source.mend(path, Mesh::read_for_link(path).and_then(|mesh| mesh.transformed(&map)));
        }
    };
    let solid = solid.map_err(|error| InputError::in_file(urdf, format!("link {:?}: {error}", part.link)))?;
    Ok(Form::from(&solid.transformed(&part.pose)))
}
