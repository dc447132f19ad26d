//! The `[program]` table.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::cutters;
use super::solid::SolidTable;
use super::source::JobSource;
use super::values::ThreeNumbers;
use crate::geometry::{Aabb, Pose, Vector};
use crate::limits::PROGRAM_BYTES;
use crate::machining::{MachineTool, Machining};
use crate::nc::{Machine, Move, Program, Setup, ToolSize};
use crate::{Form, InputError, shapes};

/// A stock that is not given reaches this many millimetres past the widest tool, and below the deepest cut.
const MARGIN: f64 = 1.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [program] with `file = \"part.nc\"`")]
pub(super) struct ProgramTable {
    file: Spanned<PathBuf>,
    #[serde(default)]
    tools: BTreeMap<String, Spanned<SolidTable>>,
    #[serde(default)]
    machine: Machine,
    #[serde(default)]
    offsets: BTreeMap<String, ThreeNumbers>,
    #[serde(default)]
    block_delete: bool,
    after_line: Option<Spanned<u32>>,
    after_tool: Option<Spanned<u32>>,
}

pub(super) fn build(
    table: &Spanned<ProgramTable>,
    stock: Option<Form>,
    design: Option<Form>,
    source: &mut JobSource,
) -> Result<Machining, InputError> {
    let given = table.get_ref();
    let tools = cutters::build(&given.tools, source)?;
    if tools.is_empty() {
        let example = "1 = { flat_cutter = { diameter = 6, length = 30 } }";
        return Err(source.at(table, format!("the job has no tools; add a table [program.tools] with `{example}`")));
    }
    let (path, bytes) = source.read(&given.file, PROGRAM_BYTES)?;
    let read = |home: f64, source: &JobSource| {
        Program::read(&bytes, &given.setup(&tools, home)).map_err(|error| match error.line {
            Some(line) => InputError { line: Some(line as usize), ..InputError::in_file(&path, error.message) },
            None => source.at(table, error.message),
        })
    };
    let stock = match stock {
        Some(stock) => stock,
        None => {
            let reach = read(0.0, source)?.cutting_box();
            let reach = reach.ok_or_else(|| InputError::in_file(&path, "the program has no cutting move"))?;
            guessed_stock(reach, &tools, source)?
        }
    };
    let Program { mut moves, notes, .. } = read(given.machine.safe_height(&stock.bounds()?), source)?;
    source.notes.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    moves.truncate(given.wanted(&moves, source)?);
    Ok(Machining { stock, design, tools, moves: moves.into() })
}

impl ProgramTable {
    fn setup(&self, tools: &BTreeMap<u32, MachineTool>, home: f64) -> Setup {
        let size = |tool: &MachineTool| ToolSize { radius: tool.compensation, length: tool.length };
        Setup {
            tools: tools.iter().map(|(&number, tool)| (number, size(tool))).collect(),
            machine: self.machine.clone(),
            offsets: self.offsets.iter().map(|(name, origin)| (name.clone(), origin.0.into())).collect(),
            block_delete: self.block_delete,
            home,
        }
    }

    /// How many of the moves are made.
    fn wanted(&self, moves: &[Move], source: &mut JobSource) -> Result<usize, InputError> {
        let last = match (&self.after_line, &self.after_tool) {
            (None, None) => return Ok(moves.len()),
            (Some(given), None) => {
                let line = moves.iter().map(|one| one.line).filter(|line| line <= given.get_ref()).max();
                let last = moves.iter().rposition(|one| Some(one.line) == line);
                last.ok_or_else(|| source.at(given, format!("the program makes no move up to line {given}")))?
            }
            (None, Some(given)) => {
                let last = moves.iter().rposition(|one| one.tool == *given.get_ref());
                last.ok_or_else(|| source.at(given, format!("the program makes no move with tool {given}")))?
            }
            (Some(_), Some(given)) => return Err(source.at(given, "stop after a line or after a tool, not both")),
        };
        source.notes.push(format!(
            "the program stops after line {}, at move {} of {}",
            moves[last].line,
            last + 1,
            moves.len()
        ));
        Ok(last + 1)
    }
}

/// A box round the places where the tip cuts. Its top is at zero if they reach below that, as is the custom.
fn guessed_stock(reach: Aabb, tools: &BTreeMap<u32, MachineTool>, source: &mut JobSource) -> Result<Form, InputError> {
    let side = MARGIN + tools.values().map(|tool| tool.cutter.radius()).fold(0.0, f64::max);
    let (min, mut max) = (reach.min - Vector::new(side, side, MARGIN), reach.max + Vector::new(side, side, 0.0));
    if reach.min.z < 0.0 {
        max.z = 0.0;
    }
    let block = shapes::cuboid((max - min).into()).map_err(|error| source.fault(error))?;
    let [from, to] = [min, max].map(|corner| format!("({:.3}, {:.3}, {:.3})", corner.x, corner.y, corner.z));
    source.notes.push(format!("no stock is given, so it is taken as the box from {from} to {to}"));
    Ok(Form::from(&block.transformed(&Pose::from(Aabb { min, max }.center().coords))))
}
