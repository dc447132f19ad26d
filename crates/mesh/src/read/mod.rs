//! Readers of mesh files.

mod collada;
mod glb;
mod plain;
mod soup;
mod three_mf;
mod xml;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Mesh, MeshError};

/// The most bytes of a file, and of the models that a 3MF file unpacks to.
const MOST_BYTES: u64 = 256 << 20;

const MILLIMETRES_PER_METRE: f64 = 1000.0;

/// A kind of mesh file that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// STL, as text or binary.
    Stl,
    /// Wavefront OBJ.
    Obj,
    /// Stanford PLY, as text or binary.
    Ply,
    /// The 3D Manufacturing Format.
    ThreeMf,
    /// Binary glTF 2.0.
    Glb,
    /// COLLADA, whose files end in `.dae`.
    Collada,
}

impl MeshFormat {
    /// The format that a file's extension names, in any letter case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "stl" => Some(Self::Stl),
            "obj" => Some(Self::Obj),
            "ply" => Some(Self::Ply),
            "3mf" => Some(Self::ThreeMf),
            "glb" => Some(Self::Glb),
            "dae" => Some(Self::Collada),
            _ => None,
        }
    }

    /// Whether files of this format have a known unit of length.
    pub fn has_unit(self) -> bool {
        matches!(self, Self::ThreeMf | Self::Glb | Self::Collada)
    }
}

impl fmt::Display for MeshFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stl => "STL",
            Self::Obj => "OBJ",
            Self::Ply => "PLY",
            Self::ThreeMf => "3MF",
            Self::Glb => "GLB",
            Self::Collada => "COLLADA",
        })
    }
}

/// What becomes of the up axis that a COLLADA file declares.
#[derive(Clone, Copy, PartialEq)]
enum UpAxis {
    TurnedToZ,
    Ignored,
}

impl Mesh {
    /// Reads the file's triangles as they are, in the format that its extension names. See [`Mesh::parse`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is broken, or is past a limit. The message does not name the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, MeshError> {
        let (bytes, format) = contents(path.as_ref())?;
        Self::parse(&bytes, format)
    }

    /// Reads a file as a URDF means it, into millimetres: numbers with no unit are metres, and a COLLADA file keeps
    /// its own axes.
    ///
    /// # Errors
    ///
    /// As for [`Mesh::read`].
    pub fn read_for_link(path: impl AsRef<Path>) -> Result<Self, MeshError> {
        let (bytes, format) = contents(path.as_ref())?;
        parse(&bytes, format, UpAxis::Ignored)?.scaled(if format.has_unit() { 1.0 } else { MILLIMETRES_PER_METRE })
    }

    /// The triangles in the bytes of a file, all in one group. A format with a unit gives millimetres with z up, and
    /// the others give the file's own numbers.
    ///
    /// # Errors
    ///
    /// If the bytes are broken, hold no triangles, or are past a limit.
    pub fn parse(bytes: &[u8], format: MeshFormat) -> Result<Self, MeshError> {
        parse(bytes, format, UpAxis::TurnedToZ)
    }
}

fn contents(path: &Path) -> Result<(Vec<u8>, MeshFormat), MeshError> {
    let unknown = || MeshError::Unreadable("a mesh file must end in .stl, .obj, .ply, .3mf, .glb or .dae".into());
    let format = MeshFormat::of_path(path).ok_or_else(unknown)?;
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| MeshError::Unreadable(error.to_string()))?;
    Ok((bytes, format))
}

fn parse(bytes: &[u8], format: MeshFormat, up: UpAxis) -> Result<Mesh, MeshError> {
    let soup = match format {
        _ if bytes.is_empty() => Err("it is empty".into()),
        _ if bytes.len() as u64 > MOST_BYTES => Err(format!("it is larger than {} MiB", MOST_BYTES >> 20)),
        MeshFormat::Stl => plain::stl(bytes),
        MeshFormat::Obj => plain::obj(bytes),
        MeshFormat::Ply => plain::ply(bytes),
        MeshFormat::ThreeMf => three_mf::read(bytes),
        MeshFormat::Glb => glb::read(bytes),
        MeshFormat::Collada => collada::read(bytes, up),
    };
    let mesh = soup.and_then(soup::Soup::into_mesh);
    mesh.map_err(|why| MeshError::Unreadable(format!("the {format} file cannot be used: {why}")))
}

/// The text in some bytes, which are UTF-8 unless a byte-order mark says otherwise.
fn text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}
