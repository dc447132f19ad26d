//! Canned cycles, with the moves that LinuxCNC makes for them.

use super::codes::Cycle;
use super::track::SAME_PLACE;
use super::{Interpreter, Target};
use crate::error::Checked;
use crate::text::Block;

/// Between pecks the drill comes back to so many millimetres above the bottom.
const PECK_CLEARANCE: f64 = 0.254;

/// A cycle, and the words that it keeps from block to block, in millimetres.
#[derive(Clone, Copy)]
pub(super) struct Drilling {
    pub cycle: Cycle,
    /// The height before the first hole, once there is one. `Some(None)` is somewhere above the stock.
    start: Option<Option<f64>>,
    r: Option<f64>,
    bottom: Option<f64>,
    peck: Option<f64>,
    /// I, J and K of G87: the shift that takes the tool through the hole, and the top of the bore.
    back: [Option<f64>; 3],
}

impl Drilling {
    pub fn new(cycle: Cycle) -> Drilling {
        Drilling { cycle, start: None, r: None, bottom: None, peck: None, back: [None; 3] }
    }
}

/// Heights along the axis of a hole.
#[derive(Clone, Copy)]
struct Levels {
    r: f64,
    bottom: f64,
    /// Where the tool goes afterwards, unless that is somewhere above the stock.
    clear: Option<f64>,
}

impl Interpreter<'_> {
    pub(super) fn drill(&mut self, mut drilling: Drilling, block: &mut Block) -> Checked {
        self.compensator.expect_off("a canned cycle")?;
        self.offsets.settle();
        let (across, mut words) = (self.plane[2], self.take_axes(block)?);
        drilling.bottom = words[across].take().or(drilling.bottom);
        let count = self.take_cycle_words(&mut drilling, block)?;
        if across != 2 {
            self.place_of(across)?;
        }
        let start = *drilling.start.get_or_insert(self.height());
        self.drilling = Some(drilling);
        let levels = self.levels(&drilling, start)?;
        if count > 0 && start.is_some_and(|start| start < levels.r) {
            self.go_to_level(levels.r, true)?;
        }
        for repeat in 0..count {
            let mut target = self.target(words)?;
            if repeat > 0 || self.height().is_some_and(|height| height <= levels.r) {
                target[across] = levels.clear;
            }
            self.go(target, true, None)?;
            self.go_to_level(levels.r, true)?;
            self.make_hole(&drilling, levels)?;
            match levels.clear {
                Some(clear) => self.go_to_level(clear, true)?,
                None => self.lift()?,
            }
        }
        Ok(())
    }

    /// Takes the words other than axes, and gives the number of holes.
    fn take_cycle_words(&self, drilling: &mut Drilling, block: &mut Block) -> Checked<u32> {
        drilling.r = self.take_length(block, b'R').or(drilling.r);
        drilling.peck = self.take_length(block, b'Q').or(drilling.peck);
        match drilling.cycle {
            Cycle::BackBore => {
                drilling.back = [0, 1, 2].map(|axis| self.take_length(block, b"IJK"[axis]).or(drilling.back[axis]));
            }
            // Haas gives the first peck in I and shortens the others by J down to K. The hole is the same.
            Cycle::Peck | Cycle::BreakChips if block.has(b'I') => {
                drilling.peck = self.take_length(block, b'I');
                block.discard(b"JK");
            }
            _ => {}
        }
        // The dwell, and the speed at which a tap backs out.
        block.discard(if drilling.cycle == Cycle::FeedOut { b"PJ" } else { b"P" });
        Ok(block.take_whole(if block.has(b'L') { b'L' } else { b'K' })?.unwrap_or(1))
    }

    fn height(&self) -> Option<f64> {
        self.position.is_known[self.plane[2]].then(|| self.position.at[self.plane[2]])
    }

    fn levels(&self, drilling: &Drilling, start: Option<f64>) -> Checked<Levels> {
        let (r, bottom) = drilling.r.zip(drilling.bottom).ok_or("a canned cycle needs R and the depth of the hole")?;
        let origin = self.offsets.origin()[self.plane[2]];
        let (r, bottom) = if self.is_incremental {
            let start =
                start.ok_or("R counts from the tool's height, which is not known; move to a Z under G90 first")?;
            (start + r, start + r + bottom)
        } else {
            (origin + r, origin + bottom)
        };
        if r < bottom {
            return Err("the R plane of the cycle lies below the bottom of the hole".into());
        }
        Ok(Levels { r, bottom, clear: if self.returns_to_start { start.map(|start| start.max(r)) } else { Some(r) } })
    }

    /// From the R plane to the bottom, and as far back as is not a plain rapid move.
    fn make_hole(&mut self, drilling: &Drilling, levels: Levels) -> Checked {
        match drilling.cycle {
            Cycle::RapidOut => self.go_to_level(levels.bottom, false),
            Cycle::FeedOut => {
                [levels.bottom, levels.r].into_iter().try_for_each(|level| self.go_to_level(level, false))
            }
            Cycle::Peck | Cycle::BreakChips => self.peck(drilling, levels),
            Cycle::BackBore => self.bore_from_behind(drilling, levels),
        }
    }

    fn peck(&mut self, drilling: &Drilling, levels: Levels) -> Checked {
        let peck =
            drilling.peck.filter(|&peck| peck > 0.0).ok_or("G73 and G83 need Q, the depth of a peck, above 0")?;
        let depths = (1..u64::MAX).map(|count| levels.r - peck * count as f64);
        for depth in depths.take_while(|depth| depth - levels.bottom > SAME_PLACE) {
            self.go_to_level(depth, false)?;
            if drilling.cycle == Cycle::Peck {
                self.go_to_level(levels.r, true)?;
            }
            self.go_to_level(depth + PECK_CLEARANCE, true)?;
        }
        self.go_to_level(levels.bottom, false)
    }

    fn bore_from_behind(&mut self, drilling: &Drilling, levels: Levels) -> Checked {
        let [u, v, across] = self.plane;
        let [Some(shift_u), Some(shift_v), Some(top)] = self.plane.map(|axis| drilling.back[axis]) else {
            return Err("G87 needs I, J and K: the shift of the tool, and the top of the bore".into());
        };
        let top = top + if self.is_incremental { levels.bottom } else { self.offsets.origin()[across] };
        let (mut middle, mut aside): (Target, Target) = Default::default();
        for (axis, shift) in [(u, shift_u), (v, shift_v)] {
            let place = self.place_of(axis)?;
            (middle[axis], aside[axis]) = (Some(place), Some(place + shift));
        }
        self.go(aside, true, None)?;
        self.go_to_level(levels.bottom, true)?;
        self.go(middle, true, None)?;
        self.go_to_level(top, false)?;
        self.go_to_level(levels.bottom, false)?;
        self.go(aside, true, None)?;
        self.go_to_level(levels.clear.unwrap_or(levels.r), true)?;
        self.go(middle, true, None)
    }

    fn go_to_level(&mut self, level: f64, is_rapid: bool) -> Checked {
        self.go(std::array::from_fn(|axis| (axis == self.plane[2]).then_some(level)), is_rapid, None)
    }
}
