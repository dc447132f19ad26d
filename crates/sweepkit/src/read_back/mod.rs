//! Holds the text of a STEP file against the solid that it was written from.

mod pinch;

use rayon::prelude::*;

use crate::brep::FaceId;
use crate::geometry::{Aabb, Bvh, Point, distance_to_triangle};
use crate::step::{self, ReadError, ReadOptions, WriteOptions};
use crate::trim::{Cause, SweepError};
use crate::{Error, Mesh, Solid};

/// The gaps in a file may be this many times as wide as the tolerance or the solid's own.
const WIDENING: f64 = 5.0;

/// Coarse meshes of one solid may lie this many times the sum of their chords apart, as they are only lightly probed.
const APART: f64 = 2.0;

/// Vertices are one point to other readers if they lie within the file's gaps and within this share of the tolerance.
const ONE_POINT: f64 = 0.1;

/// The text of a STEP file that reads back as `solid`.
pub(crate) fn checked_step(
    solid: &Solid,
    name: &str,
    tolerance: f64,
    color: impl Fn(FaceId) -> [u8; 3],
) -> Result<String, Error> {
    let colors = (0..solid.faces().len()).map(FaceId).map(color).collect();
    let text = step::write(solid, &WriteOptions::new(tolerance).with_name(name).with_face_colors(colors))?;
    check(&text, solid, tolerance).map(|()| text)
}

/// The file must read, have no face that touches itself, and have the volume and the boundary of `solid` as far as
/// coarse meshes of both can tell.
fn check(text: &str, solid: &Solid, tolerance: f64) -> Result<(), Error> {
    let gap = WIDENING * tolerance.max(solid.accuracy());
    let rejection = |why: &str| SweepError::from(Cause::Rejected(format!("its STEP file {why}")));
    let bodies = bodies(text, gap).map_err(|error| {
        let rejection = rejection(&format!("does not read back: {}", error.message()));
        if let Some(place) = error.place() { rejection.near(place) } else { rejection }
    })?;
    if let Some(place) = bodies.iter().find_map(|body| pinch::find(body, body.accuracy().min(ONE_POINT * tolerance))) {
        return Err(rejection("has a face that touches itself").near(place).into());
    }
    let (meant, chord) = sketch(solid)?;
    let read = bodies.iter().map(sketch).collect::<Result<Vec<_>, _>>()?;
    let volume: f64 = read.iter().map(|(mesh, _)| mesh.volume()).sum();
    let slack = (chord + gap) * meant.area() + read.iter().map(|(mesh, chord)| chord * mesh.area()).sum::<f64>();
    let allowed = APART * (chord + read.iter().map(|body| body.1).fold(0.0, f64::max)) + gap;
    let (found, wanted) =
        (Vec::from_iter(read.iter().flat_map(|(mesh, _)| triangles(mesh))), Vec::from_iter(triangles(&meant)));
    let strays = [farthest(&found, &wanted), farthest(&wanted, &found)];
    let stray = strays.into_iter().flatten().max_by(|a, b| a.0.total_cmp(&b.0));
    let why = if (volume - meant.volume()).abs() > slack {
        "has another volume"
    } else if stray.is_some_and(|(distance, _)| distance > allowed) {
        "has another boundary"
    } else {
        return Ok(());
    };
    Err(stray.into_iter().fold(rejection(why), |error, (_, point)| error.near(point)).into())
}

/// The limits for the files of others do not hold for this one, and nothing in it may need mending.
fn bodies(text: &str, gap: f64) -> Result<Vec<Solid>, ReadError> {
    let mut options = ReadOptions::default();
    (options.file_bytes, options.faces, options.mends_faces) = (usize::MAX, usize::MAX, false);
    options.gap = options.gap.max(gap);
    let document = step::read_with(text.as_bytes(), &options)?;
    (0..document.solids().len()).map(|index| document.solid(index)).collect()
}

/// A coarse mesh, and how far it may lie from the solid.
fn sketch(solid: &Solid) -> Result<(Mesh, f64), Error> {
    let (tessellation, chord) = solid.sketch()?;
    Ok((Mesh::from_tessellation(tessellation.clone())?, chord))
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Point; 3]> {
    mesh.triangles().iter().map(|corners| corners.map(|corner| mesh.points()[corner as usize]))
}

/// Of the middles of some triangles, the one that is farthest from `others`, after its distance.
fn farthest(triangles: &[[Point; 3]], others: &[[Point; 3]]) -> Option<(f64, Point)> {
    let tree = Bvh::new(&Vec::from_iter(others.iter().map(Aabb::of)));
    let measure = |&[a, b, c]: &[Point; 3]| {
        let middle = a + ((b - a) + (c - a)) / 3.0;
        let square = |other: usize| distance_to_triangle(middle, others[other]).powi(2);
        (tree.nearest(middle, square).map_or(f64::INFINITY, |nearest| nearest.1.sqrt()), middle)
    };
    triangles.par_iter().with_min_len(64).map(measure).max_by(|a, b| a.0.total_cmp(&b.0))
}

#[test]
fn the_file_of_another_solid_or_a_damaged_one_is_refused() {
    let block = |length| crate::shapes::cuboid([length, 10.0, 10.0]).unwrap();
    let text = step::write(&block(10.0), &Default::default()).unwrap();
    check(&text, &block(10.0), 1e-3).unwrap();
    assert_eq!(check(&text, &block(12.0), 1e-3).unwrap_err().place().map(|point| point.x.abs()), Some(6.0));
    let as_large = check(&text, &crate::shapes::cuboid([12.5, 10.0, 8.0]).unwrap(), 1e-3).unwrap_err();
    assert!(as_large.to_string().contains("another boundary"), "{as_large}");
    let damaged = check(&text.replacen("PLANE(", "PLAIN(", 1), &block(10.0), 1e-3).unwrap_err();
    assert!(!damaged.is_bad_input() && damaged.to_string().contains("does not read back"), "{damaged}");
}

#[test]
fn the_file_is_checked_at_a_coarse_tolerance_and_is_not_mended() {
    let block = |length| crate::shapes::cuboid([length, 100.0, 100.0]).unwrap();
    let text = step::write(&block(100.0), &Default::default()).unwrap();
    check(&text, &block(100.0), 0.5).unwrap();
    assert!(check(&text, &block(120.0), 0.5).is_err());
    let face = text.lines().find(|line| line.contains("ADVANCED_FACE")).unwrap();
    let turned = if face.contains(".T.") { face.replace(".T.", ".F.") } else { face.replace(".F.", ".T.") };
    let error = check(&text.replace(face, &turned), &block(100.0), 0.5).unwrap_err();
    assert!(error.to_string().contains("does not read back"), "{error}");
}
