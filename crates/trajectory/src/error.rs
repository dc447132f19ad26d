//! What can be wrong with the description of a motion.

use std::convert::Infallible;

use crate::Vector;

/// The largest coordinate, in mm, that a motion may be given.
pub(crate) const MAX_COORDINATE: f64 = 1e9;

/// Why a motion could not be built. Every case is a fault of the input.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MotionError {
    /// A formula cannot be read.
    #[error("in the formula {formula:?} at character {column}: {cause}")]
    Syntax {
        /// The text of the formula, cut short if it is long.
        formula: String,
        /// Where reading stopped, counted from 1.
        column: usize,
        /// What was expected, with a hint.
        cause: String,
    },
    /// A formula is infinite or undefined at some time.
    #[error("the formula {formula:?} is not finite at t = {time:.6}; it must be finite for all t from 0 to 1")]
    NotFinite {
        /// The text of the formula.
        formula: String,
        /// One such time.
        time: f64,
    },
    /// A formula is discontinuous.
    #[error("the formula {formula:?} jumps from {before:.6} to {after:.6} at t = {time:.6}; its pieces must meet")]
    Jump {
        /// The text of the formula.
        formula: String,
        /// When it jumps.
        time: f64,
        /// The value just before.
        before: f64,
        /// The value just after.
        after: f64,
    },
    /// The derivative of a formula is unbounded, as that of `sqrt(t)` is at 0.
    #[error(
        "the formula {formula:?} has an infinite speed at t = {time:.6}; run the same path at another pace, \
         as in \"t\" and \"t^2\" for \"sqrt(t)\" and \"t\""
    )]
    InfiniteSpeed {
        /// The text of the formula.
        formula: String,
        /// When.
        time: f64,
    },
    /// A keyframe makes no sense, alone or after the one before it.
    #[error("keyframe {}: {cause}", index + 1)]
    Keyframe {
        /// Which one, counted from 0.
        index: usize,
        /// What is wrong, with a hint.
        cause: String,
    },
    /// A table of keyframes cannot be read.
    #[error("line {line}: {cause}")]
    Table {
        /// The line of the file, counted from 1.
        line: usize,
        /// What is wrong, with a hint.
        cause: String,
    },
    /// An axis, a path or a set of keyframes makes no sense, or is past a limit.
    #[error("{0}")]
    Invalid(String),
}

impl From<Infallible> for MotionError {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

pub(crate) fn invalid<T>(cause: impl Into<String>) -> Result<T, MotionError> {
    Err(MotionError::Invalid(cause.into()))
}

/// The coordinates as a vector, if they are finite and within the limit.
pub(crate) fn position(what: &str, xyz: [f64; 3]) -> Result<Vector, MotionError> {
    if xyz.iter().all(|x| x.abs() <= MAX_COORDINATE) {
        Ok(xyz.into())
    } else {
        invalid(format!("{what} is {xyz:?}; coordinates must be finite and at most {MAX_COORDINATE:e}"))
    }
}

/// The coordinates as a unit vector.
pub(crate) fn direction(what: &str, xyz: [f64; 3]) -> Result<Vector, MotionError> {
    let vector = position(what, xyz)?;
    if vector.amax() < f64::MIN_POSITIVE {
        return invalid(format!("{what} is zero; give a direction such as [0, 0, 1]"));
    }
    Ok((vector / vector.amax()).normalize())
}
