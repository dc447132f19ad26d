//! All that a page shows, as the JSON that `viewer/src/model.js` describes and reads.

use super::shape::Shape;
use super::text::{list, packed, quoted, triple};
use super::track::Track;
use crate::Findings;
use crate::geometry::{Point, Pose};
use crate::mill::CrashKind;

pub struct Contents<'a> {
    pub result: Shape,
    /// The most that its mesh lies from the true result.
    pub tolerance: f64,
    pub clearance: f64,
    /// What the groups of the result's nodes stand for.
    pub origins: Vec<Origin>,
    pub actors: Vec<Actor>,
    pub tracks: Vec<Track>,
    /// The poses of a pattern.
    pub copies: &'a [Pose],
    pub stock: Option<Shape>,
    pub design: Option<Shape>,
    /// For a program, the line of each move.
    pub lines: Option<Vec<u32>>,
    pub findings: &'a Findings,
}

/// What made a part of the result.
pub struct Origin {
    pub name: String,
    pub color: [u8; 3],
    /// The index of the actor, unless it is the stock.
    pub actor: Option<usize>,
    /// The group of the actor's nodes that takes the same colour.
    pub face: Option<usize>,
}

/// A body, a link, a tool or a holder.
pub struct Actor {
    pub name: String,
    pub color: [u8; 3],
    pub shape: Shape,
    /// The index of its track.
    pub track: usize,
}

impl Contents<'_> {
    pub fn to_json(&self) -> String {
        let center = self.result.center;
        let or_null = |json: Option<String>| json.unwrap_or_else(|| "null".into());
        let origin = |Origin { name, color, actor, face }: &Origin| {
            let [actor, face] = [actor, face].map(|index| or_null(index.map(|index| index.to_string())));
            format!(r#"{{"name":{},"color":{color:?},"actor":{actor},"face":{face}}}"#, quoted(name))
        };
        let actor = |Actor { name, color, shape, track }: &Actor| {
            let shape = shape.to_json(self.tracks[*track].pivot);
            format!(r#"{{"name":{},"color":{color:?},"shape":{shape},"track":{track}}}"#, quoted(name))
        };
        let copy = |pose: &Pose| {
            let turn = pose.rotation;
            format!(r#"{{"position":{},"rotation":{:?}}}"#, triple(pose * center - center), turn.coords.as_slice())
        };
        let fields = [
            ("center", triple(center.coords)),
            ("tolerance", self.tolerance.to_string()),
            ("clearance", self.clearance.to_string()),
            ("result", self.result.to_json(center)),
            ("times", packed(self.result.nodes.iter().map(|node| node.time.clamp(0.0, 1.0).to_le_bytes()))),
            ("origins", list(self.origins.iter().map(origin))),
            ("actors", list(self.actors.iter().map(actor))),
            ("tracks", list(self.tracks.iter().map(|track| track.to_json(center)))),
            ("copies", list(self.copies.iter().map(copy))),
            ("stock", or_null(self.stock.as_ref().map(|stock| stock.to_json(center)))),
            ("design", or_null(self.design.as_ref().map(|design| design.to_json(center)))),
            ("lines", or_null(self.lines.as_ref().map(|lines| packed(lines.iter().map(|line| line.to_le_bytes()))))),
            ("faults", list(faults(self.findings, center))),
        ];
        format!("{{{}}}", fields.map(|(key, value)| format!(r#""{key}":{value}"#)).join(","))
    }
}

/// The script's `Fault`s.
fn faults(findings: &Findings, center: Point) -> impl Iterator<Item = String> {
    let fault = move |text: String, point: Point, when: String| {
        format!(r#"{{"text":{},"point":{}{when}}}"#, quoted(&text), triple(point - center))
    };
    let at_line = |line: u32| format!(r#","line":{line}"#);
    let gouge = findings.gouge.iter().map(move |one| {
        let text = format!("Gouge of {:.3} mm: line {}, tool {}", one.depth, one.line, one.tool);
        fault(text, one.point, at_line(one.line))
    });
    let excess = findings
        .excess
        .iter()
        .map(move |one| fault(format!("Excess of {:.3} mm", one.depth), one.point, String::new()));
    let crashes = findings.crashes.iter().map(move |one| {
        let what = if one.kind == CrashKind::Rapid { "a rapid move" } else { "the holder" };
        fault(format!("Crash of {what}: line {}, tool {}", one.line, one.tool), one.point, at_line(one.line))
    });
    let encounters = findings.obstacles.iter().map(move |one| {
        let text = match one.contact {
            true => format!("Contact of {} with {}", one.body, one.name),
            false => format!("Nearest to {}: {}, at {:.3} mm", one.name, one.body, one.distance),
        };
        fault(text, one.point, format!(r#","time":{}"#, one.time))
    });
    gouge.chain(excess).chain(crashes).chain(encounters)
}
