//! The outputs that are asked for, by format.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{InputError, Mesh};

use crate::command::outputs::Outputs;

type MeshWriter = fn(&Mesh, &mut dyn Write) -> io::Result<()>;

/// The outputs by kind.
#[derive(Default)]
pub struct Wanted<'a> {
    pub steps: Vec<&'a Path>,
    pub pages: Vec<&'a Path>,
    pub meshes: Vec<(&'a Path, MeshWriter)>,
}

impl<'a> Wanted<'a> {
    pub fn of(paths: &'a [PathBuf]) -> Result<Self, InputError> {
        let mut wanted = Self::default();
        for path in paths {
            match extension(path).as_str() {
                "step" | "stp" => wanted.steps.push(path),
                "html" | "htm" => wanted.pages.push(path),
                "stl" => wanted.meshes.push((path, |mesh, out| mesh.write_stl(out))),
                "obj" => wanted.meshes.push((path, |mesh, out| mesh.write_obj(out))),
                "glb" => wanted.meshes.push((path, |mesh, out| mesh.write_glb(out))),
                "3mf" => wanted.meshes.push((path, |mesh, out| mesh.write_3mf(out))),
                _ => {
                    let message = "the extension chooses the format; use .step, .stp, .stl, .obj, .glb, .3mf or .html";
                    return Err(InputError::in_file(path, message));
                }
            }
        }
        Ok(wanted)
    }

    pub fn add_meshes(&self, mesh: &Mesh, tolerance: f64, outputs: &mut Outputs) -> Result<(), InputError> {
        self.check_precision(mesh, tolerance)?;
        self.meshes.iter().try_for_each(|(path, write)| outputs.add(path, |out| write(mesh, out)))
    }

    fn check_precision(&self, mesh: &Mesh, tolerance: f64) -> Result<(), InputError> {
        let Some((path, _)) = self.meshes.iter().find(|(path, _)| extension(path) == "stl") else { return Ok(()) };
        check_single_precision(mesh, tolerance).map_err(|message| InputError::in_file(path, message))
    }
}

/// The bytes that the command would write to `path` for a mesh that is within `tolerance` mm of its result.
///
/// # Errors
/// If the extension is not that of a mesh, or STL would round the points too much.
pub fn mesh_file(mesh: &Mesh, tolerance: f64, path: &Path) -> Result<Vec<u8>, InputError> {
    let (paths, mut bytes) = ([path.to_owned()], Vec::new());
    let wanted = Wanted::of(&paths)?;
    let (_, write) = wanted.meshes.first().ok_or_else(|| InputError::in_file(path, "this is no format of a mesh"))?;
    wanted.check_precision(mesh, tolerance)?;
    write(mesh, &mut bytes).map_err(|error| InputError::in_file(path, error))?;
    Ok(bytes)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// A mesh sets aside at most half its tolerance for rounding.
fn check_single_precision(mesh: &Mesh, tolerance: f64) -> Result<(), String> {
    let errors = mesh.points().iter().map(|point| (point.map(|x| f64::from(x as f32)) - point).norm());
    let worst = errors.fold(0.0, f64::max);
    if worst <= 0.5 * tolerance {
        return Ok(());
    }
    Err(format!(
        "STL has single precision, which moves points this far from the origin by {worst:.1e} mm; \
         raise `mesh_tolerance`, move the job nearer the origin, or write .obj or .3mf"
    ))
}
