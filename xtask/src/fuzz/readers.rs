//! The readers, and the valid input that their cases start from.

use std::{fs, io};

use sweepkit::trajectory::{Formula, Interpolation, Keyframes, decode_text};
use sweepkit::{Job, Motion, Trajectory, step};

use crate::root;

const FORMULAS: [&str; 6] = [
    "60 * sin(1.85 * pi * t + 0.6) - 3e-1 * t^2",
    "if(t < 0.25, 4 * t, t <= 0.5, 1, 2 - 2 * t)",
    "min(abs(t - 0.3), max(cos(9 * t), 0.1), 1) / (2 + t)",
    "atan2(t, 1 - t) + asin(t / 2) * acos(0.3 * t) - tan(t)",
    "sqrt(1 + t^2)^t * exp(-t) + log(2 + tanh(t))",
    "-(t - 0.5)^3 + (1 + t)^-1.5",
];

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Reader {
    Step,
    Formula,
    Csv,
    Job,
}

impl Reader {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Formula => "txt",
            Self::Csv => "csv",
            Self::Job => "toml",
        }
    }

    pub fn samples(self) -> io::Result<Vec<Vec<u8>>> {
        let folders: &[&str] = match self {
            Self::Formula => return Ok(FORMULAS.map(Vec::from).to_vec()),
            Self::Step => &["solids", "paths"],
            Self::Csv => &["paths"],
            Self::Job => &["jobs"],
        };
        let mut paths = Vec::new();
        for folder in folders {
            for entry in fs::read_dir(root().join("testdata").join(folder))? {
                paths.push(entry?.path());
            }
        }
        paths.retain(|path| path.extension().is_some_and(|extension| extension == self.extension()));
        paths.sort();
        paths.iter().map(fs::read).collect()
    }

    pub fn accepts(self, input: &[u8]) -> bool {
        match self {
            Self::Step => step::read(input).is_ok_and(|document| {
                let has_curves = document.wires().is_ok_and(|wires| !wires.is_empty());
                document.only_solid().is_ok() || has_curves
            }),
            Self::Formula => Formula::parse(&decode_text(input))
                .and_then(|law| Motion::new().translate([law.clone(), law.clone(), law]))
                .is_ok_and(|motion| is_sound(&motion)),
            Self::Csv => [Interpolation::Smooth, Interpolation::Screw]
                .into_iter()
                .all(|interpolation| Keyframes::from_csv(input, interpolation).is_ok_and(|motion| is_sound(&motion))),
            Self::Job => Job::parse(&decode_text(input), root().join("testdata/jobs/mutated.toml"))
                .is_ok_and(|job| is_sound(job.motion())),
        }
    }
}

/// Panics unless the motion keeps the promises of a trajectory.
fn is_sound(motion: &impl Trajectory) -> bool {
    let corners = motion.corners();
    assert!(corners.is_sorted() && corners.iter().all(|&t| 0.0 < t && t < 1.0), "corners {corners:?}");
    for t in (0..=50).map(|i| f64::from(i) / 50.0).chain(corners) {
        let state = motion.state(t);
        let parts =
            [state.pose.translation.vector, state.pose.rotation.imag(), state.twist.linear, state.twist.angular];
        assert!(parts.iter().flatten().all(|x| x.is_finite()), "not finite at {t}: {state:?}");
    }
    true
}
