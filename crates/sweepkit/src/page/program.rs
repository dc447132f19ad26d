//! The page of the part that a program cuts.

use super::contents::{Actor, Contents, Origin};
use super::page;
use super::shape::{Purpose, Shape};
use super::track::Track;
use crate::geometry::Pose;
use crate::machining::{CutPart, MachineTool};
use crate::mill::{Maker, Mark};
use crate::swept_mesh::{GREY, color};
use crate::{Error, Findings, InputError, shapes};

/// How far the tools, their paths and the design may lie from the truth, as a share of the part's tolerance.
const FAITHFUL: f64 = 0.5;

impl CutPart {
    pub fn page(&self, name: &str, findings: &Findings) -> Result<String, Error> {
        let (moves, within) = (self.machined.moves(), FAITHFUL * self.machined.tolerance());
        let mut origins = vec![Origin { name: "the stock".into(), color: GREY, actor: None, face: None }];
        let (mut actors, mut tracks, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
        let tools = (0..).zip(&self.machining.tools);
        for (rank, (&number, tool)) in tools.filter(|(_, (number, _))| moves.iter().any(|one| one.tool == **number)) {
            let (name, color, track) = (format!("tool {number}"), color(rank), tracks.len());
            origins.push(Origin { name: name.clone(), color, actor: Some(actors.len()), face: None });
            actors.push(Actor { name, color, shape: Shape::of_form(&tool.form, Purpose::Measuring(within))?, track });
            actors.extend(holder(tool)?.map(|shape| Actor { name: "holder".into(), color: GREY, shape, track }));
            tracks.push(Track::of_tool(moves, number, tool.length, within));
            numbers.push(number);
        }
        let design = self.machining.design.as_ref().map(|design| Shape::of_form(design, Purpose::Measuring(within)));
        let contents = Contents {
            result: self.shape(&numbers),
            tolerance: self.machined.tolerance(),
            clearance: 0.0,
            origins,
            actors,
            tracks,
            copies: &[Pose::identity()],
            stock: Some(Shape::of_form(&self.machining.stock, Purpose::Looking)?),
            design: design.transpose()?,
            lines: Some(moves.iter().map(|one| one.line).collect()),
            findings,
        };
        Ok(page(&contents, name))
    }

    /// Group 0 is the stock, and the tools with these `numbers` follow. The time is that of the middle of a move.
    fn shape(&self, numbers: &[u32]) -> Shape {
        let (mesh, moves) = (self.machined.polyhedron(), self.machined.moves());
        let facet = |mark: &Mark| match mark.maker {
            Maker::Stock(_) => (mark.corners, 0, 0.0),
            Maker::Move(index) => {
                let group = numbers.partition_point(|&number| number <= moves[index as usize].tool);
                (mark.corners, group as u32, ((f64::from(index) + 0.5) / moves.len() as f64) as f32)
            }
        };
        Shape::of_facets(&mesh.points, mesh.triangles.iter().map(facet))
    }
}

fn holder(tool: &MachineTool) -> Result<Option<Shape>, Error> {
    let Some([diameter, length]) = tool.holder else { return Ok(None) };
    let bar = shapes::cylinder(diameter / 2.0, length).map_err(|error| InputError::new(error.to_string()))?;
    let on_top = Pose::translation(0.0, 0.0, tool.length - length / 2.0);
    Ok(Some(Shape::of_solid(&bar.transformed(&on_top), Purpose::Looking)?))
}
