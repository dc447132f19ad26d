//! Holds the text of a STEP file against the solid that it was written from.

use crate::geometry::Point;
use crate::step::{self, ReadError, limits};
use crate::trim::{Cause, SweepError};
use crate::{Error, Mesh, Solid};

/// The gaps in a file may be this many times as wide as the tolerance or the solid's own.
const WIDENING: f64 = 5.0;

/// The file must read, and enclose the volume of `solid` as far as coarse meshes of both can tell.
///
/// A file that may be past the reader's limits, by its size or its tolerance, is not checked.
pub(crate) fn check(text: &str, solid: &Solid, tolerance: f64) -> Result<(), Error> {
    let gap = WIDENING * tolerance.max(solid.accuracy());
    if text.len() > limits::FILE_BYTES || gap > limits::GAP {
        return Ok(());
    }
    let rejection = |why: &str| SweepError::from(Cause::Rejected(format!("its STEP file {why}")));
    let bodies = bodies(text).map_err(|error| rejection(&format!("does not read back: {}", error.message())))?;
    let (meant, slack) = sketch(solid)?;
    let read = bodies.iter().map(sketch).collect::<Result<Vec<_>, _>>()?;
    let (volume, slack) = read.iter().fold((0.0, slack), |sum, (mesh, slack)| (sum.0 + mesh.volume(), sum.1 + slack));
    if (volume - meant.volume()).abs() <= slack + gap * meant.area() {
        return Ok(());
    }
    let found: Vec<Point> = read.iter().flat_map(|(mesh, _)| mesh.points()).copied().collect();
    let place = strays(&found, meant.points()).chain(strays(meant.points(), &found)).max_by(|a, b| a.0.total_cmp(&b.0));
    Err(place.into_iter().fold(rejection("has another volume"), |error, (_, point)| error.near(point)).into())
}

fn bodies(text: &str) -> Result<Vec<Solid>, ReadError> {
    let document = step::read(text.as_bytes())?;
    (0..document.solids().len()).map(|index| document.solid(index)).collect()
}

/// A coarse mesh, and by how much its volume may be off.
fn sketch(solid: &Solid) -> Result<(Mesh, f64), Error> {
    let (tessellation, chord) = solid.sketch()?;
    let mesh = Mesh::from_tessellation(tessellation.clone())?;
    let slack = chord * mesh.area();
    Ok((mesh, slack))
}

/// Each of `points`, after its distance to the nearest of `others`.
fn strays(points: &[Point], others: &[Point]) -> impl Iterator<Item = (f64, Point)> {
    points.iter().map(|point| (others.iter().map(|other| (other - point).norm()).fold(f64::MAX, f64::min), *point))
}

#[test]
fn the_file_of_another_solid_or_a_damaged_one_is_refused() {
    let block = |length| crate::shapes::cuboid([length, 10.0, 10.0]).unwrap();
    let text = step::write(&block(10.0), &Default::default()).unwrap();
    check(&text, &block(10.0), 1e-3).unwrap();
    assert_eq!(check(&text, &block(12.0), 1e-3).unwrap_err().place().map(|point| point.y.abs()), Some(5.0));
    let damaged = check(&text.replacen("PLANE(", "PLAIN(", 1), &block(10.0), 1e-3).unwrap_err();
    assert!(!damaged.is_bad_input() && damaged.to_string().contains("does not read back"), "{damaged}");
}
