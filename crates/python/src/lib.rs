#![doc = include_str!("../README.md")]
#![cfg(feature = "module")]

mod arrays;
mod errors;
mod job;
mod outcome;
mod worker;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `sweepkit` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| sweepkit::command::run(arguments))
}

/// The kernel, as the package's own modules use it.
#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<job::LoadedJob>()?;
    module.add_class::<outcome::DoneJob>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(outcome::mesh_file, module)?)
}
