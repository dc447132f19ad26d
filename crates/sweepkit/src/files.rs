//! Reads input files, within limits on their size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::step::{self, Document, ReadError};
use crate::{InputError, Solid};

/// Reads the only solid of a STEP file, in millimetres.
///
/// # Errors
/// If the file cannot be read or is faulty, or holds no solid or several; see [`read_document`] to choose one.
pub fn read_solid(path: impl AsRef<Path>) -> Result<Solid, InputError> {
    let path = path.as_ref();
    read_document(path)?.only_solid().map_err(|error| step_error(path, &error))
}

/// Opens a STEP file and lists its solids.
///
/// # Errors
/// If the file cannot be read, or is not a whole STEP file.
pub fn read_document(path: impl AsRef<Path>) -> Result<Document, InputError> {
    let path = path.as_ref();
    let bytes = read(path, step::limits::FILE_BYTES).map_err(|error| InputError::in_file(path, error))?;
    step::read(&bytes).map_err(|error| step_error(path, &error))
}

pub(crate) fn step_error(path: &Path, error: &ReadError) -> InputError {
    let entity = error.entity().map(|(number, name)| format!("#{number} {name}: ")).unwrap_or_default();
    let message = format!("{entity}{}\nhint: {}", error.message(), error.hint());
    InputError { line: error.line(), ..InputError::in_file(path, message) }
}

/// The bytes of a file, or why not.
pub(crate) fn read(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    let cause = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ if path.is_dir() => "this is a folder, not a file".to_owned(),
        _ => format!("the file cannot be read: {error}"),
    };
    let file = File::open(path).map_err(cause)?;
    let mut bytes = Vec::new();
    // A pipe has no length to ask for, so the reading is limited too.
    let too_large = file.metadata().map_err(cause)?.len() > limit as u64
        || file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(cause)? > limit;
    if too_large { Err(format!("the file is larger than the limit of {} MiB", limit >> 20)) } else { Ok(bytes) }
}
