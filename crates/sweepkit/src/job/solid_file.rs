//! The `file` of a solid: STEP or a mesh.

use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::solid::SolidTable;
use super::source::JobSource;
use crate::files::step_error;
use crate::limits::PARTS;
use crate::mesh::MeshFormat;
use crate::step::{self, ReadErrorKind};
use crate::{Form, InputError, Mesh};

/// A mesh with no `unit` whose diagonal is shorter than this many millimetres is likely to be in metres.
const SUSPECT_SIZE: f64 = 1.0;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum MeshUnit {
    Mm,
    Cm,
    M,
    In,
}

impl MeshUnit {
    fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
        }
    }
}

/// The solid that the table chooses, or else all of the file's. With the title of a table that takes `only_one`, a
/// choice must be made.
pub(super) fn read(
    table: &Spanned<SolidTable>,
    file: &Spanned<PathBuf>,
    only_one: Option<&str>,
    source: &mut JobSource,
) -> Result<Vec<Form>, InputError> {
    let format = MeshFormat::of_path(file.get_ref());
    if let Some(unit) = table.get_ref().unit.as_ref().filter(|_| format.is_none_or(MeshFormat::has_unit)) {
        return Err(source.at(unit, "`unit` goes only with STL, OBJ and PLY; other files have their own"));
    }
    match format {
        Some(format) => Ok(vec![mesh(table, file, format, source)?]),
        None => solids(table, file, only_one, source),
    }
}

fn mesh(
    table: &Spanned<SolidTable>,
    file: &Spanned<PathBuf>,
    format: MeshFormat,
    source: &mut JobSource,
) -> Result<Form, InputError> {
    let SolidTable { name, index, unit, .. } = table.get_ref();
    if name.is_some() || index.is_some() {
        return Err(source.at(table, "`name` and `index` go only with a STEP file; a mesh is taken whole"));
    }
    let (path, bytes) = source.read(file, step::limits::FILE_BYTES)?;
    let scale = unit.as_ref().map_or(1.0, |unit| unit.get_ref().millimetres());
    let form = source.mend(&path, Mesh::parse(&bytes, format).and_then(|mesh| mesh.scaled(scale)))?;
    let size = form.bounds()?.diagonal();
    if size < SUSPECT_SIZE && unit.is_none() && !format.has_unit() {
        let path = path.display();
        source.notes.push(format!("{path} is only {size:.3} mm across; if it is in metres, add `unit = \"m\"`"));
    }
    Ok(form)
}

fn solids(
    table: &Spanned<SolidTable>,
    file: &Spanned<PathBuf>,
    only_one: Option<&str>,
    source: &mut JobSource,
) -> Result<Vec<Form>, InputError> {
    let (path, document) = source.read_step(file)?;
    let count = document.solids().len();
    let chosen = match (&table.get_ref().name, table.get_ref().index) {
        (None, None) if count > PARTS && only_one.is_none() => {
            return Err(source.at(file, format!("the file has {count} solids, past the limit of {PARTS}; choose one")));
        }
        (None, None) if count > 1 && only_one.is_none() => {
            let path = path.display();
            source.notes.push(format!("all {count} solids of {path} are taken as one; `name` or `index` chooses one"));
            (0..count).map(|index| document.solid(index)).collect()
        }
        (None, None) => vec![document.only_solid()],
        (None, Some(index)) => vec![document.solid(index)],
        (Some(name), None) => vec![document.find(name).and_then(|index| document.solid(index))],
        (Some(_), Some(_)) => return Err(source.at(table, "choose the solid by `name` or by `index`, not both")),
    };
    let fault = |error: step::ReadError| {
        let mut fault = step_error(&path, &error);
        if let Some(title) = only_one.filter(|_| error.kind() == ReadErrorKind::SeveralSolids) {
            fault.message += &format!(", with `name = \"...\"` or `index = 0` in the job's {title}");
        }
        fault
    };
    chosen.into_iter().map(|solid| solid.map(|solid| Form::from(&solid)).map_err(fault)).collect()
}
