//! The reader against closed forms and against LinuxCNC's interpreter.

mod bad_input;
mod compensation;
mod language;
mod oracle;
mod paths;
mod random;
mod rotary;

use sweepkit_geometry::Vector;
use sweepkit_nc::{Move, Program, Setup};

const HOME: f64 = 500.0;

/// One tool, of radius 2.
fn setup() -> Setup {
    Setup::new([(1, 2.0)], HOME)
}

/// Lines may be parted by `|`.
fn read_with(text: &str, setup: &Setup) -> Program {
    Program::read(text.replace('|', "\n").as_bytes(), setup).unwrap_or_else(|error| panic!("{error}, in {text}"))
}

fn read(text: &str) -> Program {
    read_with(text, &setup())
}

fn tip(step: &Move, share: f64) -> Vector {
    step.pose(share).translation.vector
}

#[track_caller]
fn assert_near(actual: Vector, expected: [f64; 3]) {
    assert!((actual - Vector::from(expected)).norm() < 1e-9, "{actual:?} is not {expected:?}");
}

/// The tip's places to six decimals, with `>` for a rapid move, `-` for a feed and `|` for a leap.
fn outline(program: &Program) -> String {
    let shown = |place: Vector| [0, 1, 2].map(|axis| ((place[axis] * 1e6).round() / 1e6 + 0.0).to_string()).join(",");
    let (mut text, mut at) = (String::new(), String::new());
    for step in &program.moves {
        if shown(tip(step, 0.0)) != at {
            text += &format!(" | {}", shown(tip(step, 0.0)));
        }
        at = shown(tip(step, 1.0));
        text += &format!(" {} {at}", if step.is_rapid { '>' } else { '-' });
    }
    text.trim_start_matches(" | ").to_owned()
}
