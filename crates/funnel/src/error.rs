//! Why a sweep has no result, and where and when.

use std::fmt;

use sweepkit_brep::BrepError;
use sweepkit_geometry::{GeometryError, Point};

/// What stopped a sweep.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The solid, the motion or the tolerance is not one that can be swept.
    #[error("{0}")]
    BadInput(String),
    /// This sweep or program removes all of the stock. That counts as bad input.
    #[error("the {0} removes all of the stock, so nothing is left to write")]
    NothingLeft(&'static str),
    /// A solver did not converge.
    #[error("could not find {0}")]
    NoConvergence(&'static str),
    /// The boundary has a feature that was not resolved into faces, edges and vertices.
    #[error("could not resolve the boundary: {0}")]
    Unresolved(String),
    /// The result failed a check and was withheld.
    #[error("the result failed its check: {0}")]
    Rejected(String),
    /// No spline follows a face of the result within the tolerance.
    #[error("{0}")]
    Unfitted(String),
    /// The caller stopped it through its [`Watch`](crate::Watch).
    #[error("the sweep was cancelled")]
    Cancelled,
}

/// A [`Cause`] with its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepError {
    /// What went wrong.
    pub cause: Cause,
    /// Where, in world coordinates.
    pub point: Option<Point>,
    /// When, in the motion's time from 0 to 1.
    pub time: Option<f64>,
    /// Further places at which the same stage failed.
    pub elsewhere: Vec<Point>,
}

impl SweepError {
    /// An error in what the caller supplied.
    pub fn bad_input(message: impl Into<String>) -> Self {
        Cause::BadInput(message.into()).into()
    }

    /// A feature near `point` that was not resolved.
    pub fn unresolved(what: impl Into<String>, point: Point) -> Self {
        Self::from(Cause::Unresolved(what.into())).near(point)
    }

    /// Sets the place.
    #[must_use]
    pub fn near(self, point: Point) -> Self {
        Self { point: Some(point), ..self }
    }

    /// Sets the place to the first of some, and keeps the others too.
    #[must_use]
    pub fn near_all(self, places: &[Point]) -> Self {
        Self { point: places.first().copied(), elsewhere: places.iter().skip(1).copied().collect(), ..self }
    }

    /// Every place at which the stage failed.
    pub fn places(&self) -> impl Iterator<Item = Point> {
        self.point.iter().chain(&self.elsewhere).copied()
    }

    /// Sets the time.
    #[must_use]
    pub fn at(self, time: f64) -> Self {
        Self { time: Some(time), ..self }
    }

    /// All values, or else the first error with the places of the others.
    ///
    /// # Errors
    /// If any result is one.
    pub fn gather<T>(results: impl IntoIterator<Item = Result<T, Self>>) -> Result<Vec<T>, Self> {
        let (mut values, mut first) = (Vec::new(), None::<Self>);
        for result in results {
            match (result, &mut first) {
                (Ok(value), _) => values.push(value),
                (Err(error), Some(first)) => first.elsewhere.extend(error.places()),
                (Err(error), None) => first = Some(error),
            }
        }
        first.map_or(Ok(values), Err)
    }

    /// The first of some errors with the places of the others.
    ///
    /// # Errors
    /// If there is any.
    pub fn if_any(errors: impl IntoIterator<Item = Self>) -> Result<(), Self> {
        Self::gather(errors.into_iter().map(Err::<(), _>)).map(drop)
    }

    /// Whether the input is at fault, rather than the job being valid and unsolved.
    pub fn is_bad_input(&self) -> bool {
        matches!(self.cause, Cause::BadInput(_) | Cause::NothingLeft(_))
    }
}

impl fmt::Display for SweepError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = self.cause.to_string();
        out.write_str(&cause)?;
        // A cause that comes from another stage may name the place itself.
        if let Some(point) = self.point.filter(|_| !cause.contains("near (")) {
            write!(out, ", near ({:.4}, {:.4}, {:.4})", point.x, point.y, point.z)?;
        }
        self.time.map_or(Ok(()), |time| write!(out, ", at t = {time:.4}"))
    }
}

impl std::error::Error for SweepError {}

impl From<Cause> for SweepError {
    fn from(cause: Cause) -> Self {
        Self { cause, point: None, time: None, elsewhere: Vec::new() }
    }
}

impl From<GeometryError> for SweepError {
    fn from(error: GeometryError) -> Self {
        match error {
            GeometryError::NoConvergence { what, near } => Self::from(Cause::NoConvergence(what)).near(near),
            GeometryError::InvalidNear { why, near } => Self::unresolved(why, near),
            other => Cause::Unresolved(other.to_string()).into(),
        }
    }
}

impl From<BrepError> for SweepError {
    fn from(error: BrepError) -> Self {
        match error {
            BrepError::Geometry(error) => error.into(),
            BrepError::Unmeshable { near, why, elsewhere, .. } => {
                Self { elsewhere, ..Self::unresolved(format!("a face cannot be meshed: {why}"), near) }
            }
            other => Cause::Unresolved(other.to_string()).into(),
        }
    }
}

impl From<SweepError> for GeometryError {
    fn from(error: SweepError) -> Self {
        match (&error.cause, error.point, error.time) {
            (Cause::NoConvergence(what), Some(near), None) => Self::NoConvergence { what, near },
            (cause, Some(near), None) => Self::InvalidNear { why: cause.to_string(), near },
            (cause, Some(near), Some(time)) => Self::InvalidNear { why: format!("{cause} at t = {time:.4}"), near },
            _ => Self::Invalid(error.to_string()),
        }
    }
}
