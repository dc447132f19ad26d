//! Writing a solid as STEP (AP214).
//!
//! A [`Solid`] may have procedural geometry and faces without seams. Other systems need explicit geometry, and faces
//! that lie flat in the parameters of their surfaces. So a copy of the solid, the [`draft`], goes through these steps:
//!
//! 1. Procedural edges become B-splines, and [`vertices`] go to where their edges meet. Edges that cross beside the
//!    [`tips`] of faces are bent apart.
//! 2. Faces are parted at their [`pinches`], and [`slivers`] get more vertices. Faces on closed surfaces are cut
//!    open along [`seams`]. Loops that are [`tangents`] of each other are parted, and [`voids`] that touch the outside
//!    get more vertices. Very short arcs become B-splines. On [`flats`], fitted edges give way to others.
//! 3. Each face gets the surface that the file will hold ([`sheet`]). A procedural or offset one is [`fitted`] over the
//!    face's [`outline`]. On fitted faces and on those with seams, the edges also get [`pcurves`], which keep a
//!    [`clearance`] and lose their [`twists`]. A face whose pcurves still have [`crossings`] is refused.
//! 4. The faces are sorted into shells and printed as [`text`].

mod clearance;
mod crossings;
mod draft;
mod fitted;
mod flats;
mod offset;
mod outline;
mod pcurves;
mod pinches;
mod seams;
mod sheet;
mod slivers;
mod tangents;
mod text;
mod tips;
mod twists;
mod vertices;
mod voids;

use rayon::iter::Either::{Left, Right};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sweepkit_brep::{BrepError, EdgeId, FaceId, Solid};
use sweepkit_geometry::{GeometryError, Point};

use self::draft::Draft;

/// How to write a solid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WriteOptions {
    /// How far a fitted B-spline may be from the exact curve or surface, in millimetres. A third of it is aimed at.
    /// If [`Solid::accuracy`] is over four times this, a face that has a step may be missed by half of that.
    pub tolerance: f64,
    /// The name of the part. Any text will do.
    pub name: String,
    /// Red, green and blue for each face, in order. Empty for a solid without colours.
    pub face_colors: Vec<[u8; 3]>,
}

impl WriteOptions {
    /// A part named "solid", without colours.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, name: "solid".to_owned(), face_colors: Vec::new() }
    }

    /// Sets the name of the part.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the colour of each face.
    #[must_use]
    pub fn with_face_colors(self, face_colors: Vec<[u8; 3]>) -> Self {
        Self { face_colors, ..self }
    }
}

impl Default for WriteOptions {
    /// With a tolerance of a micrometre.
    fn default() -> Self {
        Self::new(1e-3)
    }
}

/// Why a solid could not be written.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The options make no sense. The text says which, and why.
    #[error("{0}")]
    Options(String),
    /// An edge has no form that a file can hold.
    #[error("cannot write {edge}: {cause}")]
    Edge {
        /// The edge.
        edge: EdgeId,
        /// What went wrong.
        cause: GeometryError,
    },
    /// A face has no form that a file can hold.
    #[error("cannot write {face}: {cause}")]
    Face {
        /// The face.
        face: FaceId,
        /// What went wrong.
        cause: GeometryError,
    },
    /// Several edges or faces failed in one step. The message is that of the first.
    #[error("{}", errors[0])]
    #[non_exhaustive]
    Several {
        /// Two or more, in the order of the edges or faces.
        errors: Vec<WriteError>,
    },
    /// The shells could not be sorted into outer ones and voids.
    #[error("cannot tell the solid's voids from its outside: {0}")]
    Shells(#[from] BrepError),
}

impl WriteError {
    /// Where it happened, if that is known.
    pub fn place(&self) -> Option<Point> {
        match self {
            Self::Options(_) => None,
            Self::Edge { cause, .. } | Self::Face { cause, .. } => cause.place(),
            Self::Several { errors } => errors.iter().find_map(Self::place),
            Self::Shells(error) => error.place(),
        }
    }
}

/// The text of a STEP file that holds `solid`, in millimetres.
///
/// Analytic and B-spline geometry is written exactly, and procedural and offset geometry is fitted. Faces on closed
/// surfaces get seams, which may split edges. A face is split only if it winds more than once around its surface, or
/// narrows to a point. Equal solids give equal bytes: the file has no date.
///
/// # Errors
///
/// If the tolerance is no positive length, the colours are not one for each face, a fit does not reach the tolerance,
/// or the loops of a face do not enclose a region of its surface.
pub fn write(solid: &Solid, options: &WriteOptions) -> Result<String, WriteError> {
    let (tolerance, colors, faces) = (options.tolerance, options.face_colors.len(), solid.faces().len());
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        return Err(WriteError::Options(format!("the tolerance must be a positive length, not {tolerance}")));
    }
    if colors != 0 && colors != faces {
        return Err(WriteError::Options(format!("there are {colors} colours for {faces} faces")));
    }
    let mut draft = Draft::of(solid, tolerance)?;
    vertices::settle(&mut draft);
    let blame = |face: usize| {
        move |cause: GeometryError| {
            let corner = solid.faces()[face].coedges().next().map(|coedge| solid[solid.ends(coedge)[0]].point);
            WriteError::Face { face: FaceId(face), cause: corner.into_iter().fold(cause, GeometryError::or_near) }
        }
    };
    (0..faces).try_for_each(|face| tips::uncross(&mut draft, face).map_err(blame(face)))?;
    (0..faces).try_for_each(|face| pinches::join(&mut draft, face).map_err(blame(face)))?;
    for face in 0..faces {
        pinches::relink(&mut draft, face).map_err(blame(face))?;
        slivers::halve(&mut draft, face).map_err(blame(face))?;
        seams::cut_open(&mut draft, face).map_err(blame(face))?;
    }
    (0..faces).try_for_each(|face| tangents::part(&mut draft, face).map_err(blame(face)))?;
    let bodies = solid.bodies()?;
    for (outer, void) in bodies.iter().flat_map(|shells| shells[1..].iter().map(|void| (&shells[0], void))) {
        voids::mark(&mut draft, void[0], outer).map_err(blame(void[0].0))?;
    }
    draft.bound_short_arcs()?;
    let parted = in_order((0..faces).into_par_iter().map(|face| flats::part(&draft, face).map_err(blame(face))))?;
    parted.into_iter().flatten().for_each(|(edge, curve)| draft.edges[edge.0].curve = curve);
    let sheets = (0..faces).into_par_iter().with_max_len(1).map(|face| sheet::of(&draft, face).map_err(blame(face)));
    text::print(&draft, &in_order(sheets)?, &bodies, options)
}

/// The results, or all errors in their order.
fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, WriteError>>) -> Result<Vec<T>, WriteError> {
    let (values, mut errors): (Vec<T>, Vec<WriteError>) =
        results.partition_map(|result| result.map_or_else(Right, Left));
    match errors.len() {
        0 => Ok(values),
        1 => Err(errors.remove(0)),
        _ => Err(WriteError::Several { errors }),
    }
}

/// The result of a step that works on one edge or face.
type Step<T> = Result<T, GeometryError>;

fn invalid(why: &str) -> GeometryError {
    GeometryError::Invalid(why.to_owned())
}
