use std::collections::BTreeMap;

use sweepkit_brep::{Solid, shapes};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Pose, Vector};
use sweepkit_mill::{Cutter, Machined, Workpiece};
use sweepkit_nc::{Program, Setup};

pub const TOLERANCE: f64 = 0.01;

pub fn block(from: [f64; 3], to: [f64; 3]) -> Solid {
    let (from, to) = (Vector::from(from), Vector::from(to));
    shapes::rounded_box((to - from).into(), 0.0).unwrap().transformed(&Pose::from((from + to) / 2.0))
}

/// 40 by 30 by 10, with its top at z = 0.
pub fn plate() -> Solid {
    block([0.0, 0.0, -10.0], [40.0, 30.0, 0.0])
}

pub fn flat(diameter: f64) -> Cutter {
    Cutter::of(&shapes::flat_cutter(diameter, 30.0).unwrap()).unwrap()
}

pub fn ball(diameter: f64) -> Cutter {
    Cutter::of(&shapes::ball_cutter(diameter, 30.0).unwrap()).unwrap()
}

pub fn revolved(corners: &[[f64; 2]]) -> Result<Cutter, SweepError> {
    Cutter::of(&shapes::revolve(&Vec::from_iter(corners.iter().map(|&at| shapes::Corner { at, fillet: 0.0 }))).unwrap())
}

pub fn try_cut(stock: &Workpiece, cutter: Cutter, program: &str, tolerance: f64) -> Result<Machined, SweepError> {
    let program = Program::read(program.as_bytes(), &Setup::new([(1, cutter.radius())], 80.0)).unwrap();
    Machined::new(stock, &BTreeMap::from([(1, cutter)]), program.moves.into(), tolerance, &Default::default(), &|_| ())
}

pub fn cut(stock: &Solid, cutter: Cutter, program: &str) -> Machined {
    let part = try_cut(&Workpiece::of(stock, TOLERANCE).unwrap(), cutter, program, TOLERANCE).unwrap();
    assert!(part.to_mesh().unwrap().is_watertight());
    part
}

/// The removed volume must be right but for `area` times the tolerance.
#[track_caller]
pub fn assert_removed(part: &Machined, volume: f64, area: f64) {
    let removed = part.removed_volume();
    assert!((removed - volume).abs() <= area * TOLERANCE + 1e-6, "{removed} is removed, not {volume}");
}
