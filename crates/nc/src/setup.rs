//! What a program leaves to the machine and its operator.

use std::collections::BTreeMap;

use sweepkit_geometry::Vector;

use crate::Machine;
use crate::control::LONGEST;
use crate::error::Checked;

/// What a control knows beside the program. Lengths are in millimetres.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The tools by number. If there is just one, it makes all moves.
    pub tools: BTreeMap<u32, ToolSize>,
    /// The rotary axes.
    pub machine: Machine,
    /// The origins of work offsets in the stock's frame, by name: `G54` to `G59`, `G59.1` to `G59.3`, and `G54.1 P1`
    /// onwards. One that is not listed lies at the stock's origin.
    pub offsets: BTreeMap<String, Vector>,
    /// Whether lines that start with `/` are skipped.
    pub block_delete: bool,
    /// A height at which the tip is clear of the stock, however the rotary axes stand.
    pub home: f64,
}

/// What a control knows of a tool.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ToolSize {
    /// How far G41 and G42 keep the tool's axis from the programmed path. It is 0 for a path that allows for the
    /// radius already, and leaves only wear to the control.
    pub radius: f64,
    /// From the tip to the spindle's nose. It matters only where a head tilts without G43.4.
    pub length: f64,
}

impl Setup {
    /// A three-axis mill with these tool numbers and radii, whose tool is clear of the stock at the height `home`.
    pub fn new(radii: impl IntoIterator<Item = (u32, f64)>, home: f64) -> Setup {
        let tools = radii.into_iter().map(|(number, radius)| (number, ToolSize { radius, length: 0.0 })).collect();
        Setup { tools, home, ..Setup::default() }
    }

    pub(crate) fn check(&self) -> Checked {
        if self.tools.is_empty() {
            return Err("no tool is listed".into());
        }
        let is_sound = |size: &ToolSize| [size.radius, size.length].iter().all(|value| (0.0..=LONGEST).contains(value));
        if let Some((number, _)) = self.tools.iter().find(|(_, size)| !is_sound(size)) {
            return Err(format!("the radius and the length of tool {number} must be from 0 to {LONGEST} mm"));
        }
        self.machine.check()?;
        if self.home.is_finite() { Ok(()) } else { Err("the height of home must be finite".into()) }
    }
}
