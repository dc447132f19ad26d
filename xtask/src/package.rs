//! Checks that the project works as others get it: as packaged crates, and by `cargo install` from git.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{Outcome, root, tools};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The ball of `testdata/solids` goes 50 mm along x.
const JOB: &str = "solid.file = 'ball.step'\nmotion = [{ translate = ['50 * t', 0, 0] }]\n";
const VOLUME: f64 = PI * (4000.0 / 3.0 + 5000.0);

const PROGRAM: &str = r#"fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ball = sweepkit::read_solid("ball.step")?;
    let capsule = sweepkit::sweep(&ball, sweepkit::Motion::new().translate(["50 * t", "0", "0"])?, 1e-3)?;
    Ok(std::fs::write("library.step", capsule.to_step("capsule")?)?)
}
"#;

pub fn run() -> Outcome {
    // Packaging reuses stale copies in a target folder that it has used before.
    let fresh = tempfile::tempdir()?;
    let (folder, target) = (fresh.path(), fresh.path().join("target"));
    fs::copy(root().join("testdata/solids/ball.step"), folder.join("ball.step"))?;
    tools::run(tools::cargo().args(["package", "--workspace", "--allow-dirty", "--target-dir"]).arg(&target))?;
    outside_project(folder, &target)?;
    installed_command(folder, &target)
}

fn outside_project(folder: &Path, target: &Path) -> Outcome {
    let mut manifest = format!(
        "[package]\nname = 'outside'\nedition = '2024'\n\n[workspace]\n\n[dependencies]\n\
         sweepkit = {{ version = '{VERSION}', default-features = false }}\n\n[patch.crates-io]\n"
    );
    for entry in fs::read_dir(root().join("crates"))? {
        let part = entry?.file_name().to_string_lossy().into_owned();
        let name = if part == "sweepkit" { part } else { format!("sweepkit-{part}") };
        manifest += &format!("{name}.path = '{}'\n", target.join(format!("package/{name}-{VERSION}")).display());
    }
    let project = folder.join("outside");
    fs::create_dir_all(project.join("src"))?;
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/main.rs"), PROGRAM)?;
    let mut cargo = tools::cargo();
    cargo.current_dir(folder).args(["run", "--manifest-path", "outside/Cargo.toml", "--target-dir"]).arg(target);
    tools::run(&mut cargo)?;
    if fs::read_to_string(project.join("Cargo.lock"))?.contains("name = \"clap\"") {
        return Err("the library pulls in the command's dependencies".into());
    }
    check("an outside project on the packaged crates", &folder.join("library.step"))
}

/// Installs the last commit. It is not optimized, so as to reuse what packaging has compiled.
fn installed_command(folder: &Path, target: &Path) -> Outcome {
    let mut cargo = tools::cargo();
    cargo.current_dir(folder).args(["install", "sweepkit", "--locked", "--debug", "--root", ".", "--target-dir"]);
    tools::run(cargo.arg(target).arg(format!("--git=file://{}", root().display())))?;
    fs::write(folder.join("job.toml"), JOB)?;
    let mut command = Command::new(folder.join("bin/sweepkit"));
    tools::run(command.current_dir(folder).args(["sweep", "job.toml", "-o", "command.step"]))?;
    check("the command installed from git", &folder.join("command.step"))
}

fn check(maker: &str, step: &Path) -> Outcome {
    let volume = sweepkit::read_solid(step)?.mass_properties()?.volume;
    println!("{maker} swept {volume:.3} mm³, where {VOLUME:.3} is right");
    if (volume / VOLUME - 1.0).abs() < 1e-6 { Ok(()) } else { Err("the volume is wrong".into()) }
}
