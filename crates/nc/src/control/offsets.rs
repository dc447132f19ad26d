//! Work offsets and shifts: G10, G52, G54 to G59.3 and G92.

use std::collections::BTreeMap;

use sweepkit_geometry::Vector;

use super::codes::{Fixture, Special};
use super::track::LONGEST;
use super::{Axes, Interpreter, Target};
use crate::error::{Checked, excerpt};
use crate::text::Block;

/// The work offsets from number 1 on. After them come G54.1 P1, P2 and so on.
const NAMES: [&str; 9] = ["G54", "G55", "G56", "G57", "G58", "G59", "G59.1", "G59.2", "G59.3"];

/// The highest P of G54.1.
const MOST_EXTENDED: u32 = 300;

pub(super) struct Offsets {
    /// The origins in the stock's frame, by number.
    origins: BTreeMap<u32, Axes>,
    chosen: u32,
    /// What G10 L2 has set before the first move, in the machine's frame.
    early: BTreeMap<u32, Target>,
    /// The stock's origin in the machine's frame, once the first move has settled it.
    stock: Option<Axes>,
    /// The offset of the first cut.
    first_cut: Option<u32>,
    /// By G52.
    local: Axes,
    /// By G92.
    shift: Axes,
    is_shifted: bool,
}

impl Offsets {
    pub fn new(listed: &BTreeMap<String, Vector>) -> Checked<Offsets> {
        let entry = |(name, origin): (&String, &Vector)| {
            let known = "G54 to G59, G59.1 to G59.3, and `G54.1 P1` onwards";
            let shown = excerpt(name.as_bytes());
            let number = number_of(name).ok_or(format!("{shown} is no work offset; they are {known}"))?;
            if !origin.iter().all(|length| length.abs() <= LONGEST) {
                return Err(format!("the work offset {shown} must lie within {LONGEST} mm"));
            }
            Ok((number, Axes::new(origin.x, origin.y, origin.z, 0.0, 0.0, 0.0)))
        };
        let origins = listed.iter().map(entry).collect::<Checked<_>>()?;
        let (early, local, shift) = (BTreeMap::new(), Axes::zeros(), Axes::zeros());
        Ok(Offsets { origins, chosen: 1, early, stock: None, first_cut: None, local, shift, is_shifted: true })
    }

    /// Where the program's zero is.
    pub fn origin(&self) -> Axes {
        self.origin_of(self.chosen) + self.shifts()
    }

    fn origin_of(&self, number: u32) -> Axes {
        self.origins.get(&number).copied().unwrap_or_default()
    }

    fn shifts(&self) -> Axes {
        if self.is_shifted { self.local + self.shift } else { self.local }
    }

    pub fn choose(&mut self, fixture: Fixture, block: &mut Block) -> Checked {
        self.chosen = match fixture {
            Fixture::Numbered(number) => number,
            Fixture::Extended => {
                block.take_whole(b'P')?.and_then(extended).ok_or(format!("P must be from 1 to {MOST_EXTENDED}"))?
            }
        };
        Ok(())
    }

    pub fn switch_shift(&mut self, special: Special) {
        self.is_shifted = special == Special::RestoreShift;
        if special == Special::ClearShift {
            (self.shift, self.local) = (Axes::zeros(), Axes::zeros());
        }
    }

    /// Finds the stock in the machine's frame, such that the offset of the first move lies where the setup has it.
    pub fn settle(&mut self) {
        if self.stock.is_none() {
            let (first, listed) = (self.early.get(&self.chosen), self.origin_of(self.chosen));
            let along = |axis: usize| first.and_then(|words| words[axis]).map_or(0.0, |value| value - listed[axis]);
            self.stock = Some(Axes::from_fn(|axis, _| along(axis)));
            std::mem::take(&mut self.early).into_iter().for_each(|(number, words)| self.place(number, words));
        }
    }

    /// Sets an origin in the machine's frame.
    fn place(&mut self, number: u32, words: Target) {
        for (axis, value) in given(words) {
            match self.stock {
                Some(stock) => self.origins.entry(number).or_default()[axis] = value - stock[axis],
                None => self.early.entry(number).or_default()[axis] = Some(value),
            }
        }
    }
}

impl Interpreter<'_> {
    /// G10 L2 and L20.
    pub(super) fn set_offset(&mut self, block: &mut Block) -> Checked {
        let (kind, words) = (block.take_whole(b'L')?, self.take_axes(block)?);
        let number = match block.take_whole(b'P')? {
            _ if !matches!(kind, Some(2 | 20)) => return Err("G10 is supported only with L2 and L20".into()),
            _ if self.is_incremental => return Err("controls differ on G10 under G91; give G90 first".into()),
            Some(0) => self.offsets.chosen,
            Some(number @ 1..=9) => number,
            _ => return Err("G10 needs P from 0 to 9, the number of the work offset".into()),
        };
        if kind == Some(2) {
            self.offsets.place(number, words);
            return Ok(());
        }
        self.offsets.settle();
        for (axis, value) in given(words) {
            let origin = self.offsets.origin_of(number)[axis] + self.offsets.shifts()[axis];
            self.offsets.origins.entry(number).or_default()[axis] += self.position.identify(axis, origin + value);
        }
        Ok(())
    }

    /// G52.
    pub(super) fn shift_locally(&mut self, block: &mut Block) -> Checked {
        given(self.take_axes(block)?).for_each(|(axis, value)| self.offsets.local[axis] = value);
        Ok(())
    }

    /// G92.
    pub(super) fn shift(&mut self, block: &mut Block) -> Checked {
        self.offsets.settle();
        if !std::mem::replace(&mut self.offsets.is_shifted, true) {
            self.offsets.shift = Axes::zeros();
        }
        for (axis, value) in given(self.take_axes(block)?) {
            self.offsets.shift[axis] += self.position.identify(axis, self.offsets.origin()[axis] + value);
        }
        Ok(())
    }

    /// Notes a cut under a second work offset, unless something has said where the two lie.
    pub(super) fn note_offset_of_cut(&mut self) {
        let Offsets { chosen, ref origins, ref mut first_cut, .. } = self.offsets;
        let first = *first_cut.get_or_insert(chosen);
        if chosen != first && !origins.contains_key(&chosen) {
            self.notes.add("offset", self.line, || {
                format!("{} is not among the `offsets`, so its origin is taken to be the stock's", name_of(chosen))
            });
        }
    }
}

/// The axes that have a value.
pub(super) fn given(words: Target) -> impl Iterator<Item = (usize, f64)> {
    words.into_iter().enumerate().filter_map(|(axis, value)| Some((axis, value?)))
}

fn extended(number: u32) -> Option<u32> {
    (1..=MOST_EXTENDED).contains(&number).then(|| NAMES.len() as u32 + number)
}

fn number_of(name: &str) -> Option<u32> {
    let name = name.replace(' ', "").to_ascii_uppercase();
    match name.strip_prefix("G54.1P").or(name.strip_prefix("G154P")) {
        Some(number) => extended(number.parse().ok()?),
        None => Some(NAMES.iter().position(|known| *known == name)? as u32 + 1),
    }
}

fn name_of(number: u32) -> String {
    NAMES
        .get(number as usize - 1)
        .map_or_else(|| format!("G54.1 P{}", number - NAMES.len() as u32), |&name| name.into())
}
