//! The library, used as another program uses it.

mod arcs;
mod cams;
mod damaged;
mod degenerate;
mod envelopes;
mod fillets;
mod first_attempt;
mod full_turns;
mod hard;
mod holes;
mod job;
mod meshes;
mod motions;
mod oracles;
mod page;
mod programs;
mod scenes;
mod schema;
mod snapshots;
mod support;
mod swerves;
mod through_step;
mod touching;
mod watch;

use std::path::{Path, PathBuf};

/// A file of the project, named from its top folder.
fn project_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)
}
