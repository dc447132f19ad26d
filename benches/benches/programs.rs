//! Times NC programs as they grow, and beside the crate cutrail.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::fmt::Write;

use criterion::{Criterion, SamplingMode};
use sweepkit::geometry::Pose;
use sweepkit::shapes;
use sweepkit_mill::{Cutter, Machined, Workpiece};
use sweepkit_nc::{Program, Setup};

const TOLERANCE: f64 = 0.01;
const DIAMETER: f64 = 6.0;
const LENGTH: f64 = 40.0;
const DEPTH: f64 = 20.0;

/// A ball cutter's rows over a wavy square, 1 mm apart, in moves of 1 mm.
struct Relief {
    /// The length of a side, in mm.
    side: u32,
    /// The number of times that it is cut, each deeper than the last.
    levels: u32,
}

impl Relief {
    fn tips(&self) -> impl Iterator<Item = [f64; 3]> {
        let Self { side, levels } = *self;
        (0..levels * side * side).map(move |index| {
            let (level, row, step) = (index / (side * side), index / side % side, index % side);
            let y = f64::from(if level % 2 == 0 { row } else { side - 1 - row });
            let x = f64::from(if row % 2 == 0 { step } else { side - 1 - step });
            // No level repeats the one before from above.
            let (x, y) = (x + (0.37 * f64::from(level)).fract(), y + (0.61 * f64::from(level)).fract());
            [x, y, 2.0 * (x / 9.0).sin() * (y / 13.0).cos() - 3.0 - 10.0 * f64::from(level + 1) / f64::from(levels)]
        })
    }

    fn program(&self) -> String {
        let mut text = String::from("G0 X0 Y0 Z5\nF900\n");
        self.tips().for_each(|[x, y, z]| writeln!(text, "G1 X{x:.4} Y{y:.4} Z{z:.4}").unwrap());
        text
    }

    fn with_sweepkit(&self, program: &str) -> Machined {
        let side = f64::from(self.side);
        let block = shapes::rounded_box([side, side, DEPTH], 0.0).unwrap();
        let stock = block.transformed(&Pose::translation(side / 2.0, side / 2.0, -DEPTH / 2.0));
        let cutters = BTreeMap::from([(1, Cutter::of(&shapes::ball_cutter(DIAMETER, LENGTH).unwrap()).unwrap())]);
        let moves = Program::read(program.as_bytes(), &Setup::new([(1, DIAMETER / 2.0)], 50.0)).unwrap().moves;
        let stock = Workpiece::of(&stock, TOLERANCE).unwrap();
        Machined::new(&stock, &cutters, moves.into(), TOLERANCE, &Default::default(), &|_| ()).unwrap()
    }

    /// Its default tolerance is [`TOLERANCE`]. Returns the number of tiles that are left.
    fn with_cutrail(&self) -> usize {
        let side = f64::from(self.side);
        let stock = cutrail::StockShape::Box { min: [0.0, 0.0, -DEPTH], max: [side, side, 0.0] };
        let options = cutrail::EngineOptions::default().with_tile_size(10.0);
        let mut engine = cutrail::Engine::new(cutrail::ManifoldKernel, &[stock], options).unwrap();
        let poses = Vec::from_iter([[0.0, 0.0, 5.0]].into_iter().chain(self.tips()).map(cutrail::Pose::vertical));
        let segments = Vec::from_iter(poses.windows(2).map(|pair| cutrail::MotionSegment::linear(pair[0], pair[1])));
        engine.cut_batch(&cutrail::Tool::ball_end_mill(DIAMETER, LENGTH), &segments).unwrap();
        engine.meshes().len()
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("programs");
    group.sampling_mode(SamplingMode::Flat);
    let areas = [100, 316, 1000].map(|side| ("area", Relief { side, levels: 1 }));
    let levels = [10, 100].map(|levels| ("levels", Relief { side: 100, levels }));
    for (name, relief) in [("sweepkit", Relief { side: 20, levels: 1 })].into_iter().chain(areas).chain(levels) {
        let program = LazyCell::new(|| relief.program());
        group.bench_function(format!("{name}/{}", relief.levels * relief.side.pow(2)), |bencher| {
            let program = &*program;
            bencher.iter(|| relief.with_sweepkit(program));
        });
    }
    group.bench_function("cutrail/400", |bencher| bencher.iter(|| Relief { side: 20, levels: 1 }.with_cutrail()));
    group.finish();
    criterion.final_summary();
}
