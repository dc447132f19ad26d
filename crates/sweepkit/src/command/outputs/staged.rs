//! Temporary files beside their targets, which are removed unless they are renamed into place.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// Each temporary file with its target.
type Files = Vec<(TempPath, PathBuf)>;

/// The files go when this is dropped, or when a signal ends the process.
#[derive(Default)]
pub struct Staged {
    /// Made with the first file. The lock keeps a signal waiting while a file is made, or the set is renamed.
    files: Option<Arc<Mutex<Files>>>,
}

impl Staged {
    /// A new file that [`Self::rename`] makes `target`.
    pub fn create(&mut self, target: PathBuf) -> io::Result<File> {
        let files = match &self.files {
            Some(files) => files,
            None => self.files.insert(guarded()?),
        };
        let mut files = lock(files);
        // Opened as any new file is, so that it gets the usual permissions and not those of a private one.
        let new = tempfile::Builder::new()
            .prefix(".sweepkit-")
            .make_in(super::folder(&target), |path| File::create_new(path));
        let (file, path) = new?.into_parts();
        files.push((path, target));
        Ok(file)
    }

    /// Puts every file in place, or gives the target at which that failed.
    pub fn rename(self) -> Result<(), (PathBuf, io::Error)> {
        let Some(files) = &self.files else { return Ok(()) };
        lock(files)
            .drain(..)
            .try_for_each(|(path, target)| path.persist(&target).map_err(|fault| (target, fault.error)))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        self.files.iter().for_each(|files| lock(files).clear());
    }
}

/// An empty list, which is emptied again before a signal ends the process.
fn guarded() -> io::Result<Arc<Mutex<Files>>> {
    let files = Arc::default();
    #[cfg(unix)]
    {
        let files = Arc::clone(&files);
        super::signals::before_ending(move || {
            let mut files = lock(&files);
            files.clear();
            // The lock is kept to the end, so that no further file is made.
            std::mem::forget(files);
        })?;
    }
    Ok(files)
}

fn lock(files: &Mutex<Files>) -> MutexGuard<'_, Files> {
    files.lock().unwrap_or_else(PoisonError::into_inner)
}
