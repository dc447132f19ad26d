//! What each G and M code means. One that is not here is refused.

use crate::error::Checked;
use crate::text::Block;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Rapid,
    Feed,
    Clockwise,
    Counterclockwise,
}

/// A canned cycle, by what it does between the R plane and the bottom.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cycle {
    RapidOut,
    FeedOut,
    BreakChips,
    Peck,
    BackBore,
}

/// A code that gives the axis words of its block a meaning of its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Special {
    Dwell,
    SetOffset,
    GoHome,
    LocalShift,
    MachineMove,
    Shift,
    ClearShift,
    SuspendShift,
    RestoreShift,
    ToolLength,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compensation {
    Off,
    /// The tool keeps to the left for 1 and to the right for −1.
    ByTool(f64),
    /// The same, with the diameter in D.
    ByWord(f64),
}

/// A work offset.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fixture {
    /// From 1 for G54 to 9 for G59.3.
    Numbered(u32),
    /// G54.1, with its number in P.
    Extended,
}

/// The G codes of one block, by modal group.
#[derive(Default)]
pub(super) struct Codes {
    pub mode: Option<Mode>,
    /// G80 gives `Some(None)`.
    pub cycle: Option<Option<Cycle>>,
    pub special: Option<Special>,
    /// The two axes of the plane and the one across it, right-handed.
    pub plane: Option<[usize; 3]>,
    /// Millimetres for each unit.
    pub unit: Option<f64>,
    pub compensation: Option<Compensation>,
    pub controls_tip: Option<bool>,
    pub fixture: Option<Fixture>,
    pub is_incremental: Option<bool>,
    pub has_absolute_centers: Option<bool>,
    pub returns_to_start: Option<bool>,
}

impl Codes {
    /// Takes the G codes, and the words of those that leave the path alone.
    pub fn take(block: &mut Block) -> Checked<Codes> {
        let mut codes = Codes::default();
        for code in std::mem::take(&mut block.g_codes) {
            let name = || format!("G{}", f64::from(code) / 10.0);
            let agrees = codes.add(code, block).ok_or_else(|| format!("{} is not supported", name()))?;
            if !agrees {
                return Err(format!("{} contradicts another G code on its line", name()));
            }
        }
        Ok(codes)
    }

    /// Whether the code agrees with those before it, if it is known. It is given in tenths.
    fn add(&mut self, code: u32, block: &mut Block) -> Option<bool> {
        let mut ignore = |letters: &[u8]| {
            block.discard(letters);
            true
        };
        Some(match code {
            0 => set(&mut self.mode, Mode::Rapid),
            10 => set(&mut self.mode, Mode::Feed),
            20 => set(&mut self.mode, Mode::Clockwise),
            30 => set(&mut self.mode, Mode::Counterclockwise),
            40 => set(&mut self.special, Special::Dwell),
            100 => set(&mut self.special, Special::SetOffset),
            170 => set(&mut self.plane, [0, 1, 2]),
            180 => set(&mut self.plane, [2, 0, 1]),
            190 => set(&mut self.plane, [1, 2, 0]),
            200 => set(&mut self.unit, 25.4),
            210 => set(&mut self.unit, 1.0),
            280 => set(&mut self.special, Special::GoHome),
            300 => ignore(b"P") && set(&mut self.special, Special::GoHome),
            400 => set(&mut self.compensation, Compensation::Off),
            410 => set(&mut self.compensation, Compensation::ByTool(1.0)),
            411 => set(&mut self.compensation, Compensation::ByWord(1.0)),
            420 => set(&mut self.compensation, Compensation::ByTool(-1.0)),
            421 => set(&mut self.compensation, Compensation::ByWord(-1.0)),
            430 | 490 => set(&mut self.controls_tip, false),
            431 => set(&mut self.special, Special::ToolLength),
            434 | 2340 => set(&mut self.controls_tip, true),
            520 => set(&mut self.special, Special::LocalShift),
            530 => set(&mut self.special, Special::MachineMove),
            540 | 550 | 560 | 570 | 580 | 590 => set(&mut self.fixture, Fixture::Numbered(code / 10 - 53)),
            591..=593 => set(&mut self.fixture, Fixture::Numbered(code - 584)),
            541 | 1540 => set(&mut self.fixture, Fixture::Extended),
            730 => set(&mut self.cycle, Some(Cycle::BreakChips)),
            740 | 840 | 842 | 843 | 850 | 890 => set(&mut self.cycle, Some(Cycle::FeedOut)),
            760 | 810 | 820 | 860 | 880 => set(&mut self.cycle, Some(Cycle::RapidOut)),
            800 => set(&mut self.cycle, None),
            830 => set(&mut self.cycle, Some(Cycle::Peck)),
            870 => set(&mut self.cycle, Some(Cycle::BackBore)),
            900 | 910 => set(&mut self.is_incremental, code == 910),
            901 | 911 => set(&mut self.has_absolute_centers, code == 901),
            920 => set(&mut self.special, Special::Shift),
            921 => set(&mut self.special, Special::ClearShift),
            922 => set(&mut self.special, Special::SuspendShift),
            923 => set(&mut self.special, Special::RestoreShift),
            980 | 990 => set(&mut self.returns_to_start, code == 980),
            // Look-ahead and smoothing. With axis words, G5 and G5.1 are LinuxCNC's splines.
            50 | 51 if block.has_any(b"XYIJ") => return None,
            50 | 51 | 80 | 640 | 1030 | 1870 => {
                block.discard(if code == 51 { b"QR" } else { b"PQE" });
                true
            }
            // Exact stops, kinds of feed and speed, and the ends of modes that are refused.
            90 | 610 | 611 | 930 | 940 | 950 | 970 | 150 | 500 | 670 | 690 | 2550 => true,
            _ => return None,
        })
    }
}

fn set<T: PartialEq + Copy>(group: &mut Option<T>, value: T) -> bool {
    *group.get_or_insert(value) == value
}

/// Takes the M codes that move nothing, with their words, and refuses any other.
pub(super) fn discard_m_codes(block: &mut Block) -> Checked {
    for code in std::mem::take(&mut block.m_codes) {
        match code {
            // Stops, the spindle, coolant, clamps, rigid tapping, conveyors, gears and overrides.
            0 | 1 | 3..=5 | 7..=13 | 29 | 31 | 33..=35 | 41 | 42 | 48 | 49 | 83 | 84 | 88 | 89 => {}
            // The spindle's angle, overrides, and inputs and outputs.
            19 => block.discard(b"PQR"),
            50..=53 | 62..=68 => block.discard(b"PQEL"),
            _ => return Err(format!("M{code} is not supported; if it moves nothing, remove it")),
        }
    }
    Ok(())
}
