//! The readers, and the valid input that their cases start from.

use std::{fs, io};

use sweepkit::trajectory::{Formula, Interpolation, Keyframes, decode_text};
use sweepkit::{Job, Motion, Trajectory, step};
use sweepkit_nc::{Program, Rotary, Setup};
use sweepkit_robot::{LinkGeometry, Robot};

use crate::root;

const FORMULAS: [&str; 6] = [
    "60 * sin(1.85 * pi * t + 0.6) - 3e-1 * t^2",
    "if(t < 0.25, 4 * t, t <= 0.5, 1, 2 - 2 * t)",
    "min(abs(t - 0.3), max(cos(9 * t), 0.1), 1) / (2 + t)",
    "atan2(t, 1 - t) + asin(t / 2) * acos(0.3 * t) - tan(t)",
    "sqrt(1 + t^2)^t * exp(-t) + log(2 + tanh(t))",
    "-(t - 0.5)^3 + (1 + t)^-1.5",
];

const PROGRAMS: [&str; 2] = [include_str!("samples/fanuc.nc"), include_str!("samples/linuxcnc.nc")];
const URDF: &[u8] = include_bytes!("samples/arm.urdf");
const JOINTS: &[u8] = include_bytes!("samples/joints.csv");

/// A change often makes a loop endless, so programs get a lower limit than usual.
const MOST_MOVES: usize = 20_000;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Reader {
    Step,
    Formula,
    Csv,
    Job,
    Program,
    Urdf,
    Joints,
}

impl Reader {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Formula => "txt",
            Self::Csv | Self::Joints => "csv",
            Self::Program => "nc",
            Self::Urdf => "urdf",
            Self::Job => "toml",
        }
    }

    pub fn samples(self) -> io::Result<Vec<Vec<u8>>> {
        let folders: &[&str] = match self {
            Self::Formula => return Ok(FORMULAS.map(Vec::from).to_vec()),
            Self::Program => return Ok(PROGRAMS.map(Vec::from).to_vec()),
            Self::Urdf => return Ok(vec![URDF.to_vec()]),
            Self::Joints => return Ok(vec![JOINTS.to_vec()]),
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
            Self::Program => runs(input),
            Self::Urdf => plays(input, JOINTS),
            Self::Joints => plays(URDF, input),
            Self::Csv => [Interpolation::Smooth, Interpolation::Screw]
                .into_iter()
                .all(|interpolation| Keyframes::from_csv(input, interpolation).is_ok_and(|motion| is_sound(&motion))),
            Self::Job => Job::parse(&decode_text(input), root().join("testdata/jobs/mutated.toml"))
                .is_ok_and(|job| is_sound(job.motion())),
        }
    }
}

/// Panics unless the moves of the program are finite.
fn runs(text: &[u8]) -> bool {
    let mut setup = Setup::new([(1, 3.0), (2, 1.0)], 100.0);
    setup.machine.head.push(Rotary::new('C'));
    Program::read_within(text, &setup, MOST_MOVES).is_ok_and(|program| {
        for step in &program.moves {
            assert!(step.pose(0.5).to_matrix().iter().all(|x| x.is_finite()), "not finite: {step:?}");
        }
        program.cutting_box().is_some()
    })
}

fn plays(urdf: &[u8], joints: &[u8]) -> bool {
    let parts = Robot::read(urdf, &root()).and_then(|robot| robot.play(joints)?.parts(LinkGeometry::Collision));
    parts.is_ok_and(|parts| parts.iter().all(|part| is_sound(&part.motion)))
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
