//! The page of a sweep, and that of a scene.

use super::contents::{Actor, Contents, Origin};
use super::page;
use super::shape::{Purpose, Shape};
use super::track::Track;
use crate::geometry::Pose;
use crate::swept_mesh::{GREY, color};
use crate::trim::{Label, Owner, Source};
use crate::{Error, Findings, SceneMesh, SweptMesh};

impl SweptMesh {
    /// The text of an HTML page called `name` that shows the solid moving inside its sweep. It works offline.
    ///
    /// # Errors
    /// If the solid cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        let (shape, sources) = (Shape::of_solid(&self.input, Purpose::Contact)?, self.trimmed().sources());
        let origin = |&source: &Source| Origin {
            name: title(source),
            color: self.color(Some(source)),
            actor: Some(0),
            face: face(source),
        };
        let group = |label: &Label| sources.partition_point(|&source| source < label.source) as u32;
        let contents = Contents {
            result: Shape::of_sweep(self.trimmed().polyhedron(), group),
            tolerance: self.trimmed().tolerance(),
            clearance: 0.0,
            origins: sources.iter().map(origin).collect(),
            tracks: vec![Track::of(&self.motion, &shape)],
            actors: vec![Actor { name: "the solid".into(), color: GREY, shape, track: 0 }],
            copies: &[Pose::identity()],
            stock: None,
            design: None,
            lines: None,
            findings: &Findings::default(),
        };
        Ok(page(&contents, name))
    }
}

impl SceneMesh {
    /// The text of an HTML page called `name` that shows the result, the stock, and the bodies in their motion. It
    /// works offline.
    ///
    /// # Errors
    /// If one of the solids cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        self.page(name, &Findings::default())
    }

    pub(crate) fn page(&self, name: &str, findings: &Findings) -> Result<String, Error> {
        let (scene, sources) = (&self.scene, self.combined().sources());
        let (mut actors, mut tracks) = (Vec::<Actor>::new(), Vec::new());
        for body in &scene.bodies {
            let shape = Shape::of_form(&body.form, if body.moves() { Purpose::Contact } else { Purpose::Looking })?;
            // The parts of one link have one name, and one colour.
            let first = actors.iter().position(|actor| actor.name == body.name).unwrap_or(actors.len());
            tracks.push(Track::of(&body.motion, &shape));
            actors.push(Actor { name: body.name.clone(), color: color(first as u32), shape, track: actors.len() });
        }
        let origin = |&(owner, source): &(Owner, Source)| {
            let actor = if let Owner::Body(index) = owner { Some(usize::from(index)) } else { None };
            let name = actor.map_or("the stock".into(), |index| {
                // A body that is swept as triangles has one source.
                let is_whole = sources.iter().filter(|other| other.0 == owner).nth(1).is_none();
                let body = &scene.bodies[index].name;
                if is_whole { body.clone() } else { format!("{} of {body}", title(source)) }
            });
            Origin { name, color: self.color(owner, source), actor, face: face(source) }
        };
        let group = |label: &Label| sources.partition_point(|&known| known < (label.owner, label.source)) as u32;
        let contents = Contents {
            result: Shape::of_sweep(self.combined().polyhedron(), group),
            tolerance: self.combined().tolerance(),
            clearance: scene.clearance,
            origins: sources.iter().map(origin).collect(),
            actors,
            tracks,
            copies: &scene.copies,
            stock: scene.stock.as_ref().map(|stock| Shape::of_form(stock, Purpose::Looking)).transpose()?,
            design: None,
            lines: None,
            findings,
        };
        Ok(page(&contents, name))
    }
}

fn face(source: Source) -> Option<usize> {
    if let Source::Face(face) = source { Some(face.0) } else { None }
}

fn title(source: Source) -> String {
    match source {
        Source::Vertex(vertex) => format!("vertex {}", vertex.0),
        Source::Edge(edge) => format!("edge {}", edge.0),
        Source::Face(face) => format!("face {}", face.0),
    }
}
