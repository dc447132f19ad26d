//! The other programs that chores run.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::{Outcome, root};

/// Cargo, in the top folder of the project.
pub fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(root());
    cargo
}

/// The Python of `target/python/NAME`, into which `xtask/python/requirements/NAME.txt` has been installed.
pub fn python(name: &str) -> Outcome<PathBuf> {
    let python = interpreter(name);
    if !python.exists() {
        let system = if cfg!(windows) { "python" } else { "python3" };
        run(Command::new(system).args(["-m", "venv"]).arg(root().join("target/python").join(name)))?;
    }
    let requirements = root().join(format!("xtask/python/requirements/{name}.txt"));
    run(Command::new(&python)
        .args(["-m", "pip", "install", "-q", "--disable-pip-version-check", "-r"])
        .arg(requirements))?;
    Ok(python)
}

/// Where [`python`] puts that.
pub fn interpreter(name: &str) -> PathBuf {
    root().join("target/python").join(name).join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

/// Runs a command that must succeed, and gives its standard output.
pub fn run(command: &mut Command) -> Outcome<String> {
    let output =
        command.stderr(Stdio::inherit()).output().map_err(|error| format!("cannot start {command:?}: {error}"))?;
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    if output.status.success() { Ok(printed) } else { Err(format!("{command:?} failed\n{printed}").into()) }
}

/// The folder `target/NAME`, which is made if need be.
pub fn workshop(name: &str) -> Outcome<PathBuf> {
    let folder = root().join("target").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// The example job of this name.
pub fn example(name: &str) -> PathBuf {
    root().join(format!("testdata/jobs/{name}.toml"))
}
