//! Finds mesh files without ROS.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(crate) struct Packages {
    /// That of the URDF.
    folder: PathBuf,
    pub given: BTreeMap<String, PathBuf>,
}

impl Packages {
    pub fn new(folder: &Path) -> Packages {
        let folder = Path::new(".").join(folder);
        Packages { folder: folder.canonicalize().unwrap_or(folder), given: BTreeMap::new() }
    }

    /// The file that the `filename` of a mesh stands for.
    pub fn find(&self, filename: &str) -> Result<PathBuf, String> {
        let filename = filename.trim().replace('\\', "/");
        let path = match filename.split_once("://") {
            None => self.folder.join(&filename),
            Some(("file", path)) => self.folder.join(path),
            Some(("package" | "model", rest)) => {
                let (name, path) = rest.split_once('/').unwrap_or((rest, ""));
                let folder = self.package(name).ok_or_else(|| {
                    format!("for `{filename}`, no folder named `{name}` is above the URDF or beside a folder above it")
                })?;
                folder.join(path.trim_start_matches('/'))
            }
            Some(_) => return Err(format!("the mesh `{filename}` is not a local file; save it beside the URDF")),
        };
        if path.is_file() { Ok(path) } else { Err(format!("the mesh `{filename}` is not at {}", path.display())) }
    }

    fn package(&self, name: &str) -> Option<PathBuf> {
        let is_named = |folder: &&Path| folder.file_name().is_some_and(|own| own == name) || declares(folder, name);
        let above = || self.folder.ancestors().find(is_named).map(Path::to_owned);
        let beside = || self.folder.ancestors().map(|folder| folder.join(name)).find(|folder| folder.is_dir());
        self.given.get(name).cloned().or_else(above).or_else(beside)
    }
}

/// Whether a folder holds the package of this name. Downloads often rename the folder itself.
fn declares(folder: &Path, name: &str) -> bool {
    let manifest = std::fs::read_to_string(folder.join("package.xml"));
    manifest.is_ok_and(|text| text.contains(&format!("<name>{name}</name>")))
}
