//! Why a file could not be read.

use std::fmt;

use sweepkit_geometry::Point;

/// A fault in a STEP file, with its place and a hint at what to do.
///
/// It prints as `line 12: #7 CIRCLE: the radius must be positive, but is -1`, followed by a line with the hint.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct ReadError {
    kind: ReadErrorKind,
    line: Option<usize>,
    entity: Option<(u64, String)>,
    place: Option<Box<Point>>,
    message: String,
    hint: &'static str,
}

/// The kinds of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The bytes are empty, or are not a STEP file.
    NotStep,
    /// The file ends before its closing line.
    CutOff,
    /// The text breaks the grammar of ISO 10303-21.
    Syntax,
    /// One of the [`limits`](crate::limits) is passed.
    Limit,
    /// The solid needs an entity that the file does not define.
    MissingEntity,
    /// An entity is defined in terms of itself.
    Cycle,
    /// The solid needs a kind of entity that is not read.
    Unsupported,
    /// An entity has a value that makes no sense.
    Invalid,
    /// The faces do not enclose a volume.
    OpenShell,
    /// The file has no solid, or none of the name or index asked for.
    NoSolid,
    /// Several solids fit, and one must be chosen.
    SeveralSolids,
}

impl ReadErrorKind {
    fn usual_hint(self) -> &'static str {
        match self {
            Self::NotStep => "export the part as STEP (AP203, AP214 or AP242)",
            Self::CutOff => "the file was not written or copied to its end; export or copy it again",
            Self::Syntax | Self::MissingEntity | Self::Cycle => "the file is damaged; export it again",
            Self::Limit => "export only the part that is needed",
            Self::Unsupported => "export the part as a B-rep solid, with its geometry converted to B-splines",
            Self::Invalid => "repair the part in its CAD system and export it again",
            Self::OpenShell => "stitch the faces into a closed solid in the CAD system and export it again",
            Self::NoSolid => "export the part as a solid body, not as a mesh or a wireframe",
            Self::SeveralSolids => "choose one by its name or its index",
        }
    }
}

impl ReadError {
    pub(super) fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        Self { kind, line: None, entity: None, place: None, message: message.into(), hint: kind.usual_hint() }
    }

    pub(super) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn in_entity(self, number: u64, name: &str) -> Self {
        Self { entity: Some((number, name.to_owned())), ..self }
    }

    pub(super) fn near(self, place: Option<Point>) -> Self {
        Self { place: place.map(Box::new), ..self }
    }

    pub(super) fn with_hint(self, hint: &'static str) -> Self {
        Self { hint, ..self }
    }

    /// The kind of fault.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The number and the type name of the entity at fault, if there is one.
    pub fn entity(&self) -> Option<(u64, &str)> {
        self.entity.as_ref().map(|(number, name)| (*number, name.as_str()))
    }

    /// Where the shape is at fault, if it is so at one place: in millimetres, before any assembly moves it.
    pub fn place(&self) -> Option<Point> {
        self.place.as_deref().copied()
    }

    /// What is wrong, without the place or the hint.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What the user can do about it.
    pub fn hint(&self) -> &str {
        self.hint
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if let Some((number, name)) = &self.entity {
            write!(f, "#{number} {name}: ")?;
        }
        write!(f, "{}\nhint: {}", self.message, self.hint)
    }
}

pub(super) type Result<T> = std::result::Result<T, ReadError>;
