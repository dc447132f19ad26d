//! Times the sweeps of meshes and of robots as they grow.

use std::cell::LazyCell;
use std::fs;
use std::path::Path;

use criterion::{Criterion, SamplingMode};
use sweepkit::{Job, Mesh, shapes};

/// A job beside a file that it names.
fn job(text: &str, name: &str, content: Vec<u8>) -> Job {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    fs::write(folder.join(name), content).unwrap();
    Job::parse(text, folder.join("job.toml")).unwrap()
}

/// A ring that flips as it travels. The number of its triangles grows as one over their `chord`.
fn ring(chord: f64) -> Job {
    let mut stl = Vec::new();
    Mesh::of(&shapes::torus(15.0, 5.0).unwrap(), chord).unwrap().write_stl(&mut stl).unwrap();
    let motion = "[{ rotate = { axis = [0, 1, 0], degrees = '120 * t' } }, { translate = ['60 * t', 0, 0] }]";
    job(&format!("mesh_tolerance = 0.05\nsolid.file = 'ring.stl'\nmotion = {motion}"), "ring.stl", stl)
}

/// One reach of the robot of the gallery, logged in so many rows.
fn reach(rows: u32) -> Job {
    let row = |index: u32| {
        let time = f64::from(index) / f64::from(rows - 1);
        let (swivel, shoulder) = (0.9 * (3.0 * time).cos(), 0.6 + 0.3 * (6.0 * time).cos());
        format!("{time:.6},{swivel:.5},{shoulder:.5},{:.5},1.3\n", 1.4 - 0.5 * time)
    };
    let log = (0..rows).fold(String::from("time,swivel,shoulder,elbow,wrist\n"), |log, index| log + &row(index));
    let urdf = Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata/envelopes/arm.urdf");
    job(&format!("mesh_tolerance = 0.5\nrobot = {{ file = {urdf:?}, joints = 'log.csv' }}"), "log.csv", log.into())
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("envelopes");
    group.sampling_mode(SamplingMode::Flat);
    let mut time = |name: String, make: &dyn Fn() -> Job| {
        let job = LazyCell::new(make);
        group.bench_function(name, |bencher| {
            let job = &*job;
            bencher.iter(|| job.run().unwrap());
        });
    };
    for factor in [1, 10, 100] {
        time(format!("triangles/{factor}"), &|| ring(0.2 / f64::from(factor)));
        time(format!("rows/{}", 100 * factor), &|| reach(100 * factor));
    }
    group.finish();
    criterion.final_summary();
}
