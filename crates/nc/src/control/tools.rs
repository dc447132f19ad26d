//! Which tool is in the spindle, and the codes that depend on its size.

use super::Interpreter;
use super::codes::Compensation;
use super::track::LONGEST;
use crate::error::Checked;
use crate::machine::Control;
use crate::text::Block;
use crate::{Setup, ToolSize};

pub(super) struct Spindle {
    /// A listed tool.
    pub tool: Option<u32>,
    /// The last T word.
    selected: Option<u32>,
    /// Programs for machines without a changer have no M6, and change the tool by T alone.
    changes_on_selection: bool,
}

impl Spindle {
    pub fn new(setup: &Setup, has_tool_change: bool) -> Spindle {
        let only_tool = setup.tools.keys().next().copied().filter(|_| setup.tools.len() == 1);
        Spindle { tool: only_tool, selected: None, changes_on_selection: !has_tool_change }
    }
}

impl Interpreter<'_> {
    /// T, M6 and M61.
    pub(super) fn change_tool(&mut self, block: &mut Block) -> Checked {
        let before = self.spindle.selected;
        self.spindle.selected = block.take_whole(b'T')?.or(before);
        let number = if block.take_m(6) || (self.spindle.changes_on_selection && self.spindle.selected != before) {
            self.spindle.selected
        } else if block.take_m(61) {
            block.take_whole(b'Q')?
        } else {
            return Ok(());
        };
        self.compensator.expect_off("a tool change")?;
        self.position.leave_for_tool_change();
        if self.setup.tools.len() > 1 {
            let number = number.ok_or("the tool is changed, but no T word has chosen one")?;
            self.spindle.tool = self.setup.tools.contains_key(&number).then_some(number);
            // T0 empties the spindle.
            if self.spindle.tool.is_none() && number != 0 {
                let listed: Vec<String> = self.setup.tools.keys().map(u32::to_string).collect();
                return Err(format!("tool {number} is not listed; the tools are {}", listed.join(", ")));
            }
        }
        self.control_tip(self.track.control() == Control::Tip)
    }

    fn tool_size(&self) -> ToolSize {
        self.spindle.tool.map(|tool| self.setup.tools[&tool]).unwrap_or_default()
    }

    /// G40 to G42.1.
    pub(super) fn compensate(&mut self, compensation: Compensation, block: &mut Block) -> Checked {
        let offset = match (compensation, self.take_length(block, b'D')) {
            (Compensation::Off, _) | (_, Some(0.0)) => 0.0,
            (Compensation::ByTool(side), _) => {
                let radius = self.tool_size().radius;
                if radius > 0.0 {
                    self.notes.add("compensation", self.line, || {
                        format!("G41 and G42 keep the tool its whole radius, here {radius} mm, beside the path")
                    });
                }
                side * radius
            }
            (Compensation::ByWord(side), diameter) => {
                let diameter = diameter.filter(|diameter| diameter.abs() < LONGEST);
                side * diameter.ok_or("G41.1 and G42.1 need the tool's diameter in D")? / 2.0
            }
        };
        self.compensator.switch(offset, &mut self.track)
    }

    /// Turns tool-centre-point control on or off. The tool stays where it is, so its coordinates may change.
    pub(super) fn control_tip(&mut self, is_on: bool) -> Checked {
        let before = self.track.control();
        let after = if is_on { Control::Tip } else { Control::Slides { tool_length: self.tool_size().length } };
        if is_on != (before == Control::Tip) {
            self.compensator.expect_off("a change of tool-centre-point control")?;
            self.position.convert(&self.setup.machine, before, after);
        }
        self.track.set_control(after);
        Ok(())
    }
}
