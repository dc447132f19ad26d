//! A sweep as one HTML page that needs nothing else.
//!
//! The page is `viewer/page.html` with `viewer/viewer.js` and a scene put in. The scene is JSON whose arrays are
//! little-endian bytes in Base64; the script's `Scene` type describes it.

mod keys;
mod shape;
mod text;

use self::shape::Shape;
use self::text::{escaped, packed};
use crate::form::Surfaces;
use crate::machining::CutPart;
use crate::mill::Maker;
use crate::scene::SceneBody;
use crate::swept_mesh::{GREY, color};
use crate::trim::{Owner, Source};
use crate::{Error, SceneMesh, SweptMesh};

const PAGE: &str = include_str!("../../viewer/page.html");
const SCRIPT: &str = include_str!("../../viewer/viewer.js");

impl SweptMesh {
    /// The text of an HTML page called `name` that shows the solid moving inside its sweep. It works offline.
    ///
    /// # Errors
    /// If the solid cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        let (sweep, solid) = (Shape::of_sweep(self.trimmed().polyhedron()), Shape::of(&self.input, Owner::Body(0))?);
        Ok(page(&sweep, &solid, keys::of(&self.motion, &solid, &sweep), |_, source| self.color(Some(source)), name))
    }
}

impl SceneMesh {
    /// The text of an HTML page called `name` that shows the result, and the first body that moves. It works offline.
    ///
    /// # Errors
    /// If that solid cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        let index = self.scene.bodies.iter().position(SceneBody::moves).unwrap_or(0);
        let (body, owner) = (&self.scene.bodies[index], Owner::Body(index as u16));
        let solid = match body.form.surfaces() {
            Surfaces::Exact(solid) => Shape::of(solid, owner)?,
            Surfaces::Closed(mesh) => {
                Shape::of_facets(mesh.points(), mesh.triangles().iter().map(|&corners| (corners, owner, 0.0)))
            }
        };
        let sweep = Shape::of_sweep(self.combined().polyhedron());
        Ok(page(
            &sweep,
            &solid,
            keys::of(&body.motion, &solid, &sweep),
            |owner, source| self.color(owner, source),
            name,
        ))
    }
}

impl CutPart {
    /// A page with the part coloured by tool, and the first tool on its way along all moves.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        let (mesh, moves, tools) = (self.machined.polyhedron(), self.machined.moves(), &self.machining.tools);
        let facets = mesh.triangles.iter().map(|mark| match mark.maker {
            Maker::Stock(_) => (mark.corners, Owner::Stock, 0.0),
            Maker::Move(index) => {
                let rank = tools.range(..moves[index as usize].tool).count();
                (mark.corners, Owner::Body(rank as u16), index as f32 / moves.len() as f32)
            }
        });
        let part = Shape::of_facets(&mesh.points, facets);
        let first = moves.first().and_then(|one| tools.get(&one.tool)).and_then(|tool| tool.form.solid());
        let tool =
            Shape::of(first.ok_or_else(|| crate::InputError::new("the program has no move to show"))?, Owner::Stock)?;
        let color = |owner, _| if let Owner::Body(rank) = owner { color(rank.into()) } else { GREY };
        Ok(page(&part, &tool, keys::of_moves(moves, &tool, &part), color, name))
    }
}

fn page(
    sweep: &Shape,
    solid: &Shape,
    keys: Vec<keys::Key>,
    color: impl Fn(Owner, Source) -> [u8; 3],
    name: &str,
) -> String {
    let scene = format!(
        r#"{{"sweep":{},"solid":{},"times":{},"keys":{}}}"#,
        sweep.to_json(&color),
        solid.to_json(&color),
        packed(sweep.nodes.iter().map(|node| node.time.clamp(0.0, 1.0).to_le_bytes())),
        packed(keys.into_iter().flatten().map(f64::to_le_bytes)),
    );
    // The name goes in last, so that nothing in it is taken for a slot.
    PAGE.replace("{{script}}", SCRIPT).replace("{{scene}}", &scene).replace("{{name}}", &escaped(name))
}
