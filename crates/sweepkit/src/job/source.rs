//! The text of a job file, which gives errors their lines and hints.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::mesh::MeshError;
use crate::step::{self, Document};
use crate::{Form, InputError, Mesh, files};

pub(super) struct JobSource<'a> {
    text: &'a str,
    path: &'a Path,
    /// The files read so far.
    pub inputs: Vec<PathBuf>,
    /// How many steps of the motion have been built.
    pub steps: usize,
    /// What was mended or assumed so far.
    pub notes: Vec<String>,
}

impl<'a> JobSource<'a> {
    pub fn new(text: &'a str, path: &'a Path) -> Self {
        Self { text, path, inputs: vec![path.to_owned()], steps: 0, notes: Vec::new() }
    }

    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        if self.text.trim_start().starts_with("ISO-10303-21") {
            return Err(self.fault("this is a STEP file, not a job; name it in a job's [solid] as `file = \"...\"`"));
        }
        if self.text.contains('\0') {
            return Err(
                self.fault("the file is not text in UTF-8, or in UTF-16 with a byte-order mark; save it in UTF-8")
            );
        }
        toml::from_str(self.text).map_err(|error| {
            let line = error.span().map(|span| self.line(span.start));
            let written = line.and_then(|line| self.text.lines().nth(line - 1)).unwrap_or_default().trim();
            let mut message = printable(&error.message().trim_end().replace("unknown field", "unknown key"), 500);
            if !written.is_empty() {
                message += &format!("\n  | {}", printable(written, 120));
            }
            if let Some(hint) = hint(error.message(), written) {
                message += &format!("\nhint: {hint}");
            }
            InputError { line, ..self.fault(message) }
        })
    }

    /// A fault of the job as a whole.
    pub fn fault(&self, message: impl Display) -> InputError {
        InputError::in_file(self.path, message)
    }

    /// A fault of one value.
    pub fn at<T>(&self, value: &Spanned<T>, message: impl Display) -> InputError {
        InputError { line: Some(self.line(value.span().start)), ..self.fault(message) }
    }

    /// Which one of `keys` a table has.
    pub fn one_of<T>(&self, table: &Spanned<T>, what: &str, keys: &[(&str, bool)]) -> Result<(), InputError> {
        let given: Vec<&str> = keys.iter().filter(|(_, given)| *given).map(|(key, _)| *key).collect();
        let all: Vec<&str> = keys.iter().map(|(key, _)| *key).collect();
        match given[..] {
            [_] => Ok(()),
            [] => Err(self.at(table, format!("{what} needs one of `{}`", all.join("`, `")))),
            [first, second, ..] => {
                Err(self.at(table, format!("{what} has both `{first}` and `{second}`; it takes one")))
            }
        }
    }

    /// Where a file or folder is that the job names.
    pub fn beside(&self, name: &Path) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(name)
    }

    /// The path and the bytes of a file that the job names.
    pub fn read(&mut self, name: &Spanned<PathBuf>, limit: usize) -> Result<(PathBuf, Vec<u8>), InputError> {
        let path = self.beside(name.get_ref());
        let bytes = files::read(&path, limit).map_err(|cause| {
            let path = printable(&path.to_string_lossy(), 500);
            self.at(name, format!("{path}: {cause}\nhint: paths are relative to the job file's folder"))
        })?;
        self.inputs.push(path.clone());
        Ok((path, bytes))
    }

    pub fn read_step(&mut self, name: &Spanned<PathBuf>) -> Result<(PathBuf, Document), InputError> {
        let (path, bytes) = self.read(name, step::limits::FILE_BYTES)?;
        let document = step::read(&bytes).map_err(|error| files::step_error(&path, &error))?;
        Ok((path, document))
    }

    /// The inside of a mesh that was read from `path`, with a note of what was mended.
    pub fn mend(&mut self, path: &Path, mesh: Result<Mesh, MeshError>) -> Result<Form, InputError> {
        let mended = mesh.and_then(|mesh| Form::of_mesh(&mesh));
        let (form, mending) = mended.map_err(|error| InputError::in_file(path, error))?;
        self.notes.extend((!mending.is_nothing()).then(|| format!("{} was mended: {mending}", path.display())));
        Ok(form)
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }
}

/// The text cut to `length` characters, with nothing in it that a terminal would act on.
fn printable(text: &str, length: usize) -> String {
    let shown = text.chars().take(length).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(length).map(|_| '…')).collect()
}

/// Advice for the mistakes that are easiest to make in TOML.
fn hint(message: &str, line: &str) -> Option<String> {
    if message.starts_with("unknown ") {
        let mut names = message.split('`').skip(1).step_by(2);
        let unknown = names.next()?;
        if ["tolerance", "mesh_tolerance", "clearance", "conservative"].contains(&unknown) {
            return Some(format!("put `{unknown}` at the top of the file, above the first table"));
        }
        let synonym = match unknown {
            "angle" | "deg" => "degrees",
            "path" => "file",
            "origin" => "center",
            "units" => "unit",
            "urdf" => "file",
            other => other,
        };
        let lower = synonym.chars().take(40).collect::<String>().to_lowercase();
        let (distance, nearest) = names.map(|name| (edit_distance(&lower, name), name)).min()?;
        return (3 * distance <= nearest.len()).then(|| format!("did you mean `{nearest}`?"));
    }
    let hint = if line == "[motion]" {
        "each step is a table [[motion]], with two brackets"
    } else if message.contains("duplicate key")
        && ["translate", "rotate", "follow"].iter().any(|key| line.starts_with(key))
    {
        "each step needs a [[motion]] line of its own"
    } else if message.contains("escape") {
        "write a path with / or in single quotes, as in 'C:\\parts\\a.step'"
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes"
    } else if line.contains('\u{a0}') {
        "the line has a no-break space, as text copied from a page may; type a plain one"
    } else if !message.starts_with("invalid type")
        && line.split('"').step_by(2).any(|bare| bare.contains(['*', '^', '(']))
    {
        "a formula goes in quotes, as in \"9 * t\""
    } else {
        return None;
    };
    Some(hint.to_owned())
}

fn edit_distance(from: &str, to: &str) -> usize {
    let mut row: Vec<usize> = (0..=to.chars().count()).collect();
    for a in from.chars() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, b) in to.chars().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[row.len() - 1]
}
