//! What a job found, in words.

use crate::geometry::Point;
use crate::mill::CrashKind;
use crate::{Encounter, Findings};

use crate::command::inspect::millimetres;

/// How many crashes are printed. The report has them all.
const CRASHES: usize = 10;

/// A line for each fault and each obstacle.
pub fn lines(Findings { gouge, excess, crashes, obstacles, .. }: &Findings) -> Vec<String> {
    let mut lines = Vec::new();
    for crash in crashes.iter().take(CRASHES) {
        let what = if crash.kind == CrashKind::Rapid { "a rapid move" } else { "the holder" };
        let (line, tool, at) = (crash.line, crash.tool, place(crash.point));
        lines.push(format!("crash: line {line}, tool {tool}: {what} meets the stock at {at}"));
    }
    if crashes.len() > CRASHES {
        lines.push(format!("and {} more crashes, which --report lists", crashes.len() - CRASHES));
    }
    if let Some(gouge) = gouge {
        let (depth, at) = (millimetres(gouge.depth), place(gouge.point));
        lines.push(format!("gouge: line {}, tool {}: {depth} mm deep at {at}", gouge.line, gouge.tool));
    }
    if let Some(excess) = excess {
        lines.push(format!("excess: {} mm thick at {}", millimetres(excess.depth), place(excess.point)));
    }
    lines.extend(obstacles.iter().map(encounter));
    lines
}

fn encounter(Encounter { name, contact, distance, time, log_time, body, point, .. }: &Encounter) -> String {
    let when = log_time.map_or(format!("t = {time:.4}"), |time| format!("time {time:.3}"));
    let (name, body, at) = (name.escape_debug(), body.escape_debug(), place(*point));
    if *contact {
        format!("contact: {body} meets {name} at {when}, at {at}")
    } else {
        format!("clear: {body} comes within {} mm of {name} at {when}, at {at}", millimetres(*distance))
    }
}

fn place(point: Point) -> String {
    format!("({})", <[f64; 3]>::from(point).map(millimetres).join(", "))
}
