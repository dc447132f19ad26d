//! Chooses knots between which no detail of a formula can hide.
//!
//! First the time is cut into *slices*, on each of which interval bounds prove the formula near a parabola. The
//! values at their ends and middles, the *witnesses*, then stand for the whole formula. Second, the time is halved
//! until five even samples of each part, with their derivatives, foretell every witness in it.

use super::{Formula, quoted};
use crate::spline::Quintic;
use crate::{MotionError, STEPS_BETWEEN_KNOTS as STEPS};

/// A detail may hide if it is below this share of the formula's range.
const FAINT: f64 = 1e-6;

/// The least and the most that this may come to, in the formula's unit: millimetres or degrees.
const FAINT_BOUNDS: [f64; 2] = [1e-9, 1e-5];

/// Nothing is known of a formula to less than this share of its value, or of what it covers in all the time at its
/// present speed.
const NOISE: f64 = 1e-13;

/// Even samples from which the range is taken. A range that they miss only makes the search finer.
const RANGE_SAMPLES: u32 = 61;

/// On a slice this short, a detail may also hide below [`BRIEF_SHARE`] of the way that the formula goes on it.
/// That spares a fast vibration from being bounded to a millionth of its height.
const BRIEF: f64 = 2e-5;
const BRIEF_SHARE: f64 = 1e-2;

/// No time shorter than this is halved.
const SHORTEST: f64 = 1e-11;

/// The most operations on intervals for one formula: some seconds, and enough for the limit on the swings of a motion.
const MOST_OPERATIONS: usize = 50_000_000;

/// A formula is refused at once if so many windows of this length each take ten times their share of the operations,
/// and at least `FEWEST_ENCLOSURES`.
const WINDOWS: u32 = 7;
const WINDOW: f64 = 1e-5;
const FEWEST_ENCLOSURES: usize = 300;

/// The most witnesses, which bounds the memory.
const MOST_WITNESSES: usize = 12_000_000;

/// How far inside a piece its ends are sampled, to get the derivatives of the right side of a kink.
const INSIDE: f64 = 1e-13;

pub(super) fn knots(formula: &Formula) -> Result<Vec<f64>, MotionError> {
    let values = (0..=RANGE_SAMPLES).map(|i| formula.eval(f64::from(i) / f64::from(RANGE_SAMPLES)).value);
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let faint = (FAINT * (high - low)).clamp(FAINT_BOUNDS[0], FAINT_BOUNDS[1]) + NOISE * high.max(-low);
    let mut search = DetailSearch { formula, faint, enclosures_left: MOST_OPERATIONS / formula.expression.size() };
    search.forecast()?;
    let ends: Vec<f64> = [0.0].iter().chain(formula.kinks()).chain(&[1.0]).copied().collect();
    let mut knots = Vec::new();
    for piece in ends.windows(2) {
        let times = [piece[0] + INSIDE, piece[1] - INSIDE];
        let witnesses = search.witnesses(times)?;
        search.divide([piece[0], piece[1]], &witnesses, &mut knots);
    }
    Ok(knots)
}

struct DetailSearch<'a> {
    formula: &'a Formula,
    /// The height of a detail that may hide.
    faint: f64,
    enclosures_left: usize,
}

impl DetailSearch<'_> {
    /// Fails if the search surely would, long before that has spent its operations.
    fn forecast(&self) -> Result<(), MotionError> {
        let enclosures_left = FEWEST_ENCLOSURES.max((10.0 * WINDOW * self.enclosures_left as f64) as usize);
        let mut outcome = Ok(());
        for start in (0..WINDOWS).map(|window| (f64::from(window) + 0.4) / f64::from(WINDOWS)) {
            outcome = Self { enclosures_left, ..*self }.witnesses([start, start + WINDOW]).map(drop);
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    /// Their times, rising.
    fn witnesses(&mut self, times: [f64; 2]) -> Result<Vec<f64>, MotionError> {
        let (mut witnesses, mut waiting) = (Vec::new(), vec![times]);
        while let Some(slice @ [start, end]) = waiting.pop() {
            if self.enclosures_left == 0 || witnesses.len() > MOST_WITNESSES {
                return Err(MotionError::Invalid(format!(
                    "the formula {:?} swings to and fro too often to be bounded; check its frequencies",
                    quoted(&self.formula.text)
                )));
            }
            self.enclosures_left -= 1;
            let middle = start.midpoint(end);
            if end - start <= SHORTEST || self.is_plain(slice) {
                witnesses.extend([middle, end]);
            } else {
                waiting.extend([[middle, end], [start, middle]]);
            }
        }
        Ok(witnesses)
    }

    /// Whether the formula is proved to be near a constant, a line or a parabola through its values at the ends.
    fn is_plain(&self, [start, end]: [f64; 2]) -> bool {
        let (bounds, width) = (self.formula.expression.enclose([start, end]), end - start);
        let hidden =
            bounds.value.width().min(bounds.d1.width() * width / 4.0).min(bounds.d2.width() * width * width / 16.0);
        let way = || {
            let [first, middle, last] = [start, start.midpoint(end), end].map(|time| self.formula.eval(time).value);
            (middle - first).abs() + (last - middle).abs()
        };
        hidden <= self.faint || (width <= BRIEF && hidden <= BRIEF_SHARE * way())
    }

    /// Adds the knots strictly between two times.
    fn divide(&self, [start, end]: [f64; 2], witnesses: &[f64], knots: &mut Vec<f64>) {
        if end - start <= SHORTEST || self.foretells([start + INSIDE, end - INSIDE], witnesses) {
            return;
        }
        let middle = start.midpoint(end);
        let (early, late) = witnesses.split_at(witnesses.partition_point(|&time| time < middle));
        self.divide([start, middle], early, knots);
        knots.push(middle);
        self.divide([middle, end], late, knots);
    }

    fn foretells(&self, [start, end]: [f64; 2], witnesses: &[f64]) -> bool {
        let step = (end - start) / STEPS as f64;
        let samples: [_; STEPS + 1] = std::array::from_fn(|i| self.formula.eval(start + step * i as f64));
        let guesses: [_; STEPS] = std::array::from_fn(|i| Quintic::hermite(samples[i], samples[i + 1], step));
        witnesses.iter().all(|&time| {
            let steps = (time - start) / step;
            let (index, truth) = ((steps as usize).min(STEPS - 1), self.formula.eval(time));
            let foretold_by = |index: usize| {
                let [guess] = guesses[index].derivatives(steps - index as f64);
                (guess - truth.value).abs() <= self.faint + NOISE * (truth.value.abs() + truth.d1.abs())
            };
            // At the edge of a domain, as in `acos(cos(t))` at 0, rounding spoils the derivatives of an outer sample.
            foretold_by(index) || foretold_by(index.clamp(1, STEPS - 2))
        })
    }
}

#[test]
fn the_forecast_refuses_only_endless_swinging() {
    assert!(Formula::parse("sin(1e9 * t)").unwrap_err().to_string().contains("swings to and fro"));
    let in_first_window = format!("sin(1e9 * min(max(t - {}, 0), {WINDOW}))", 0.4 / f64::from(WINDOWS));
    assert!(Formula::parse(&in_first_window).unwrap().knots().len() > 1000);
}
