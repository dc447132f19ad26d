//! A sweep as one HTML page that needs nothing else.
//!
//! The page is `viewer/page.html` with `viewer/viewer.js` and a scene put in. The scene is JSON whose arrays are
//! little-endian bytes in Base64; the script's `Scene` type describes it.

mod keys;
mod shape;
mod text;

use rayon::prelude::*;

use self::shape::Shape;
use self::text::{escaped, packed};
use crate::brep::FaceId;
use crate::trim::Source;
use crate::{Error, Sweep};

const PAGE: &str = include_str!("../../viewer/page.html");
const SCRIPT: &str = include_str!("../../viewer/viewer.js");

/// The colour of a face of the input that made no face of the sweep.
const GREY: [u8; 3] = [180, 186, 194];

/// Stands for the time of a node at which no contact was found. The page shows it grey.
const UNKNOWN_TIME: f32 = -1.0;

impl Sweep {
    /// The text of an HTML page called `name` that shows the solid moving inside its sweep. It works offline.
    ///
    /// Its meshes are made for the screen: they lie within 0.03% of the size of what they show.
    ///
    /// # Errors
    /// If a face cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        self.output(|sweep| sweep.page(name))
    }

    fn page(&self, name: &str) -> Result<String, Error> {
        let (sweep, solid) = (Shape::of(self.solid())?, Shape::of(self.input())?);
        let colors = self.face_colors();
        let scene = format!(
            r#"{{"sweep":{},"solid":{},"times":{},"keys":{}}}"#,
            sweep.to_json(&colors),
            solid.to_json(&self.input_colors(&colors)),
            packed(self.times(&sweep).into_iter().map(f32::to_le_bytes)),
            packed(keys::of(self.motion(), &solid, &sweep).into_iter().flatten().map(f64::to_le_bytes)),
        );
        // The name goes in last, so that nothing in it is taken for a slot.
        Ok(PAGE.replace("{{script}}", SCRIPT).replace("{{scene}}", &scene).replace("{{name}}", &escaped(name)))
    }

    /// For each face of the input, the colour of the faces that it made.
    fn input_colors(&self, face_colors: &[[u8; 3]]) -> Vec<[u8; 3]> {
        let mut colors = vec![GREY; self.input().faces().len()];
        for (face, &color) in face_colors.iter().enumerate() {
            if let Some(Source::Face(source)) = self.swept().face_sources(FaceId(face)).first() {
                colors[source.0] = color;
            }
        }
        colors
    }

    /// For each node of the sweep's mesh, when the solid touches it.
    fn times(&self, sweep: &Shape) -> Vec<f32> {
        let origins = sweep.nodes.par_iter().map(|node| self.swept().origin(node.face, node.point));
        origins.map(|origin| origin.map_or(UNKNOWN_TIME, |origin| origin.time.clamp(0.0, 1.0) as f32)).collect()
    }
}
