//! Writes a set of files so that none replaces an earlier one until all are complete.

#[cfg(unix)]
mod signals;
mod staged;

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use crate::InputError;

use self::staged::Staged;

/// Refuses, before any work is done, outputs that could not be written or would overwrite each other or an input.
pub fn check(outputs: &[&Path], inputs: &[PathBuf]) -> Result<(), InputError> {
    let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    let mut targets = Vec::new();
    for &path in outputs {
        let target = target(path).map_err(|error| unwritable(path, &error))?;
        let fault = if target.is_dir() {
            "this is a folder; name a file"
        } else if inputs.contains(&target) {
            "this is an input of the job; choose another name for the output"
        } else if targets.contains(&target) {
            "this output is named twice"
        } else {
            targets.push(target);
            continue;
        };
        return Err(InputError::in_file(path, fault));
    }
    Ok(())
}

/// Files that are complete but not yet in place. Dropping them leaves no trace.
#[derive(Default)]
pub struct Outputs {
    files: Staged,
    /// Pipes and devices, which are written to and never replaced.
    streams: Vec<(File, PathBuf)>,
}

impl Outputs {
    pub fn add(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), InputError> {
        self.stage(path, write).map_err(|error| unwritable(path, &error))
    }

    pub fn commit(self) -> Result<(), InputError> {
        for (mut file, path) in self.streams {
            let copied = file.rewind().and_then(|()| io::copy(&mut file, &mut File::create(&path)?));
            copied.map_err(|error| unwritable(&path, &error))?;
        }
        self.files.rename().map_err(|(path, error)| unwritable(&path, &error))
    }

    fn stage(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill = |file: &File| {
            let mut buffer = BufWriter::with_capacity(1 << 16, file);
            write(&mut buffer).and_then(|()| buffer.flush())
        };
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            let file = tempfile::tempfile()?;
            fill(&file)?;
            self.streams.push((file, path.to_owned()));
            return Ok(());
        }
        let target = target(path)?;
        let file = self.files.create(target)?;
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
        }
        fill(&file)?;
        // Else a crash soon after the rename could leave an empty file in place of the earlier one.
        file.sync_all()
    }
}

/// The file that writing to `path` changes or creates, with links followed.
fn target(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        // Links that go round in a circle give another error, so this chain has an end.
        Err(error) if error.kind() == io::ErrorKind::NotFound => match fs::read_link(path) {
            Ok(link) if !path.exists() => target(&folder(path).join(link)),
            _ => Ok(folder(path).canonicalize()?.join(path.file_name().unwrap_or_default())),
        },
        found => found,
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: &io::Error) -> InputError {
    match error.kind() {
        io::ErrorKind::NotFound => InputError::in_file(path, "the folder does not exist; create it first"),
        _ => InputError::in_file(path, format!("the file cannot be written: {error}")),
    }
}
