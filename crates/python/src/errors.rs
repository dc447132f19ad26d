//! The package's exceptions, which `_errors.py` defines.

use std::any::Any;

use pyo3::{PyErr, import_exception};
use sweepkit::Error;

import_exception!(sweepkit._errors, InputError);
import_exception!(sweepkit._errors, UnsolvedError);
import_exception!(sweepkit._errors, InternalError);

pub fn of_error(error: Error) -> PyErr {
    match error {
        Error::Input(fault) => {
            InputError::new_err((fault.message, fault.file.map(Into::<std::ffi::OsString>::into), fault.line))
        }
        _ if error.is_bad_input() => InputError::new_err(error.to_string()),
        _ => UnsolvedError::new_err((error.to_string(), error.place().map(|at| (at.x, at.y, at.z)))),
    }
}

pub fn of_panic(panic: &(dyn Any + Send)) -> PyErr {
    let said = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    let cause = said.unwrap_or("no cause is known");
    InternalError::new_err(format!("this is a bug in sweepkit; please report it with the job: {cause}"))
}
