//! What made each triangle of a result, and when.

use crate::Outcome;
use crate::mill::{Maker, Mark};
use crate::outcome::Made;
use crate::trim::{Label, Owner, Source};

/// What made a triangle of an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Provenance {
    /// It is left of the stock.
    Stock,
    /// A body swept it.
    Body {
        /// The body's place among the [`body_names`](Outcome::body_names).
        body: usize,
        /// Its face, edge or vertex.
        source: Source,
        /// When that touches the triangle's middle, from 0 to 1.
        time: f32,
    },
    /// A move of a program cut it.
    Move {
        /// The line of the program, from 1.
        line: u32,
        /// The number of the tool.
        tool: u32,
    },
}

impl Outcome {
    /// What made each triangle of the [`mesh`](Self::mesh), in the same order.
    pub fn provenance(&self) -> Vec<Provenance> {
        let swept = |label: &Label| match label.owner {
            Owner::Stock => Provenance::Stock,
            Owner::Body(body) => Provenance::Body {
                body: body.into(),
                source: label.source,
                time: label.times.iter().sum::<f32>() / 3.0,
            },
        };
        match &self.made {
            Made::Sweep(sweep) => sweep.trimmed().triangles().iter().map(swept).collect(),
            Made::Scene(scene) => scene.combined().polyhedron().triangles.iter().map(swept).collect(),
            Made::Part(part) => {
                let cut = |mark: &Mark| match mark.maker {
                    Maker::Stock(_) => Provenance::Stock,
                    Maker::Move(index) => {
                        let made = &part.machined.moves()[index as usize];
                        Provenance::Move { line: made.line, tool: made.tool }
                    }
                };
                part.machined.polyhedron().triangles.iter().map(cut).collect()
            }
        }
    }

    /// The name of each solid that is swept: `body 0` and so on, or a robot's link. The solids of an assembly share
    /// one.
    pub fn body_names(&self) -> Vec<&str> {
        match &self.made {
            Made::Sweep(_) => vec!["body 0"],
            Made::Scene(result) => result.scene.bodies.iter().map(|body| body.name.as_str()).collect(),
            Made::Part(_) => Vec::new(),
        }
    }
}
