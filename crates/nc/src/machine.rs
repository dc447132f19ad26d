//! The rotary axes of a machine, and where they put the tool.

use nalgebra::{Translation3, UnitQuaternion};
use serde::Deserialize;
use sweepkit_geometry::{Aabb, Point, Pose, Vector};

use crate::control::LONGEST;
use crate::error::Checked;

/// How many millimetres a safe height lies above all that the stock can reach.
const HEADROOM: f64 = 10.0;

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
    /// Whether it takes the short way round to an absolute angle, so that 350 to 10 is a turn of 20 degrees.
    #[serde(default)]
    pub shortest: bool,
}

impl Default for Machine {
    fn default() -> Machine {
        Machine { table: vec![Rotary::new('A')], head: Vec::new() }
    }
}

impl Machine {
    /// A height at which the tool's tip is clear of a stock within this box, however the rotary axes stand.
    pub fn safe_height(&self, stock: &Aabb) -> f64 {
        // A ball round the stock, which each axis from the stock outwards smears into a larger ball.
        let (mut center, mut radius) = (stock.center(), stock.diagonal() / 2.0);
        for rotary in self.table.iter().rev() {
            let (point, axis) = (Point::from(rotary.center), rotary.direction());
            let foot = point + axis * (center - point).dot(&axis);
            (center, radius) = (foot, radius + (center - foot).norm());
        }
        center.z + radius + HEADROOM
    }

    pub(crate) fn check(&self) -> Checked {
        let mut is_listed = [false; 3];
        for rotary in self.table.iter().chain(&self.head) {
            let letter = rotary.letter;
            let index = rotary.index().ok_or(format!("a rotary axis is A, B or C, not {letter:?}"))?;
            if std::mem::replace(&mut is_listed[index], true) {
                return Err(format!("the machine lists the axis {letter} twice"));
            }
            if !rotary.direction().iter().chain(&rotary.center).all(|value| value.abs() <= LONGEST) {
                return Err(format!("the axis {letter} needs a direction, and a centre within {LONGEST} mm"));
            }
        }
        Ok(())
    }

    /// The axis A, B or C for 0, 1 or 2.
    pub(crate) fn rotary(&self, index: usize) -> Option<&Rotary> {
        self.table.iter().chain(&self.head).find(|rotary| rotary.index() == Some(index))
    }

    /// Takes the stock from where it is at zero angles to where it is at `degrees`.
    pub(crate) fn table_pose(&self, degrees: &Vector) -> Pose {
        chain(&self.table, degrees)
    }

    /// At these angles: what takes X, Y and Z to the tip in the stock's frame, and how the tool is turned there.
    pub(crate) fn frame(&self, degrees: &Vector, control: Control) -> (Pose, UnitQuaternion<f64>) {
        let (back, head) = (self.table_pose(degrees).inverse(), chain(&self.head, degrees));
        let frame = match control {
            Control::Tip => Pose::identity(),
            Control::Slides { tool_length } => {
                let tip = Point::new(0.0, 0.0, -tool_length);
                back * Translation3::from(head * tip - tip)
            }
        };
        (frame, back.rotation * head.rotation)
    }

    /// The tool in the stock's frame, when the axes read `place` and `degrees`.
    pub(crate) fn tool_pose(&self, place: Point, degrees: &Vector, control: Control) -> Pose {
        let (frame, rotation) = self.frame(degrees, control);
        Pose::from_parts((frame * place).into(), rotation)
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
        Rotary { letter, axis: None, center: [0.0; 3], shortest: false }
    }

    /// 0, 1 or 2 for A, B or C.
    fn index(&self) -> Option<usize> {
        ['A', 'B', 'C'].iter().position(|letter| letter.eq_ignore_ascii_case(&self.letter))
    }

    fn direction(&self) -> Vector {
        self.axis.map_or(Vector::ith(self.index().unwrap_or(0), 1.0), |axis| Vector::from(axis).normalize())
    }

    fn pose(&self, degrees: &Vector) -> Pose {
        // Whole turns come off first, so that they leave no rounding error.
        let Some(index) = self.index().filter(|&index| degrees[index] % 360.0 != 0.0) else { return Pose::identity() };
        let turn = UnitQuaternion::from_scaled_axis(self.direction() * (degrees[index] % 360.0).to_radians());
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
