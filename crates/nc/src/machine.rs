//! The rotary axes of a machine, and where they put the tool.

use nalgebra::{Translation3, UnitQuaternion};
use serde::Deserialize;
use sweepkit_geometry::{Point, Pose, Vector};

/// The rotary axes of a mill. By default A turns the stock about x.
///
/// In TOML an axis is its letter, or a table with `letter` and any of `axis` and `center`:
///
/// ```toml
/// table = ["A", { letter = "C", center = [50, 40, 0] }]
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Machine {
    /// The axes that turn the stock. Each carries those after it.
    #[serde(default)]
    pub table: Vec<Rotary>,
    /// The axes that turn the tool. Each carries those after it.
    #[serde(default)]
    pub head: Vec<Rotary>,
}

/// A rotary axis, as it lies when all angles are zero.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub struct Rotary {
    /// `A`, `B` or `C`.
    pub letter: char,
    /// A positive angle turns the stock, or the tool, right-handedly about this. By default x, y or z, by the letter.
    #[serde(default)]
    pub axis: Option<[f64; 3]>,
    /// A point of the axis: in the stock's frame for a table, and from the spindle's nose for a head.
    #[serde(default)]
    pub center: [f64; 3],
}

impl Default for Machine {
    fn default() -> Machine {
        Machine { table: vec![Rotary::new('A')], head: Vec::new() }
    }
}

impl Machine {
    /// Takes the stock from where it is at zero angles to where it is at `degrees`.
    pub(crate) fn table_pose(&self, degrees: &Vector) -> Pose {
        chain(&self.table, degrees)
    }

    /// The tool in the stock's frame, when the axes read `place` and `degrees`.
    pub(crate) fn tool_pose(&self, place: Point, degrees: &Vector, control: Control) -> Pose {
        let (table, head) = (self.table_pose(degrees), chain(&self.head, degrees));
        match control {
            Control::Tip => Pose::from_parts(place.into(), table.rotation.inverse() * head.rotation),
            Control::Slides { tool_length } => {
                let nose = Translation3::new(0.0, 0.0, tool_length);
                table.inv_mul(&(Translation3::from(place) * nose * head * nose.inverse()))
            }
        }
    }
}

/// What X, Y and Z mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Control {
    /// The tip in the stock's frame: tool-centre-point control.
    Tip,
    /// Where the tip would be if all angles were zero.
    Slides { tool_length: f64 },
}

fn chain(axes: &[Rotary], degrees: &Vector) -> Pose {
    axes.iter().fold(Pose::identity(), |pose, rotary| pose * rotary.pose(degrees))
}

impl Rotary {
    /// The axis of this letter through the origin.
    pub fn new(letter: char) -> Rotary {
        Rotary { letter, axis: None, center: [0.0; 3] }
    }

    /// 0, 1 or 2 for A, B or C.
    pub(crate) fn index(&self) -> Option<usize> {
        "ABC".find(self.letter.to_ascii_uppercase())
    }

    fn pose(&self, degrees: &Vector) -> Pose {
        // Whole turns come off first, so that they leave no rounding error.
        let Some(index) = self.index().filter(|&index| degrees[index] % 360.0 != 0.0) else { return Pose::identity() };
        let axis = self.axis.map_or(Vector::ith(index, 1.0), |axis| Vector::from(axis).normalize());
        let turn = UnitQuaternion::from_scaled_axis(axis * (degrees[index] % 360.0).to_radians());
        Pose::rotation_wrt_point(turn, self.center.into())
    }
}

impl<'de> Deserialize<'de> for Rotary {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Rotary, D::Error> {
        deserializer.deserialize_any(LetterOrTable)
    }
}

struct LetterOrTable;

impl<'de> serde::de::Visitor<'de> for LetterOrTable {
    type Value = Rotary;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(r#""A", "B", "C" or a table such as { letter = "A", center = [0, 0, -50] }"#)
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Rotary, E> {
        text.parse().map(Rotary::new).map_err(|_| E::invalid_value(serde::de::Unexpected::Str(text), &self))
    }

    fn visit_map<M: serde::de::MapAccess<'de>>(self, map: M) -> Result<Rotary, M::Error> {
        Rotary::deserialize(serde::de::value::MapAccessDeserializer::new(map))
    }
}
