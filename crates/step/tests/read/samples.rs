//! The project's sample solids, which another kernel wrote.

use std::path::{Path, PathBuf};

use sweepkit_step::read_solid;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/solids")
}

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(folder().join(name).with_extension("step")).unwrap()
}

#[test]
fn every_sample_is_a_valid_solid_without_gaps() {
    let paths = folder().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|extension| extension == "step")).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let solid = read_solid(&std::fs::read(&path).unwrap()).unwrap();
        assert!(solid.check().is_ok(), "{path:?}: {:?}", solid.check());
        assert!(solid.accuracy() < 1e-7, "{path:?}: {}", solid.accuracy());
    }
}

#[test]
fn splines_enclose_the_volume_of_the_analytic_faces_they_stand_for() {
    for name in ["capsule", "soap"] {
        let volume = |name: &str| read_solid(&sample(name)).unwrap().mass_properties().unwrap().volume;
        assert!((volume(&format!("{name}-nurbs")) / volume(name) - 1.0).abs() < 1e-7);
    }
}
