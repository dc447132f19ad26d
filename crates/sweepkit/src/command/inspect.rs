//! `sweepkit inspect`.

use std::collections::BTreeMap;
use std::path::Path;

use crate::geometry::{Aabb, Vector};
use crate::mesh::{MeshError, MeshFormat};
use crate::step::Document;
use crate::{Error, InputError, Mesh, Solid, read_document};

use crate::command::{note, say};

/// An edge is sharp if its faces meet at more than this many degrees somewhere.
const SHARP_DEGREES: f64 = 1.0;

/// Describes every solid. One that is faulty does not hide the others; the last such fault is the outcome.
pub fn run(file: &Path) -> Result<(), Error> {
    if let Some(format) = MeshFormat::of_path(file) {
        return Ok(describe_mesh(file, format).map_err(|error| InputError::in_file(file, error))?);
    }
    let document = read_document(file)?;
    let count = document.solids().len();
    say(&format!("{}: {count} solid{}", file.display(), if count == 1 { "" } else { "s" }));
    let mut outcome = Ok(());
    // With no solid, asking for the first brings the reader's account of what the file holds instead.
    for index in 0..count.max(1) {
        if let Err(error) = describe(file, &document, index)
            && let Err(earlier) = std::mem::replace(&mut outcome, Err(error))
        {
            note(&format!("error: {earlier}"));
        }
    }
    outcome
}

fn describe(file: &Path, document: &Document, index: usize) -> Result<(), Error> {
    if let Some(entry) = document.solids().get(index) {
        say(&format!("\nsolid {index}: {entry}"));
        row(
            "unit",
            format!("{}{}", entry.unit.name.escape_debug(), if entry.unit.declared { "" } else { " (assumed)" }),
        );
    }
    let solid = document.solid(index).map_err(|error| InputError::in_file(file, error))?;
    let bounds = solid.bounding_box()?;
    row("faces", format!("{} ({})", solid.faces().len(), face_kinds(&solid)));
    row("edges", format!("{} ({} sharp)", solid.edges().len(), solid.sharp_edges(SHARP_DEGREES.to_radians())?.len()));
    describe_box(&bounds);
    let mass = solid.mass_properties()?;
    row("volume", format!("{} mm³", rounded(mass.volume)));
    row("area", format!("{} mm²", rounded(mass.area)));
    row("accuracy", format!("{:.1e} mm", solid.accuracy()));
    Ok(())
}

fn describe_mesh(file: &Path, format: MeshFormat) -> Result<(), MeshError> {
    let mesh = Mesh::read(file)?;
    say(&format!("{}: {format} mesh", file.display()));
    row("unit", if format.has_unit() { "the file's own" } else { "mm (assumed; a job can set `unit`)" }.into());
    row("triangles", mesh.triangles().len().to_string());
    describe_box(&Aabb::of(mesh.triangles().iter().flatten().map(|&corner| mesh.points()[corner as usize])));
    let (mesh, mending) = mesh.mended()?;
    row("volume", format!("{} mm³", rounded(mesh.volume())));
    row("area", format!("{} mm²", rounded(mesh.area())));
    row("mended", mending.to_string());
    Ok(())
}

fn describe_box(bounds: &Aabb) {
    let listed = |vector: Vector, between: &str| <[f64; 3]>::from(vector).map(millimetres).join(between);
    row("size", format!("{} mm", listed(bounds.max - bounds.min, " × ")));
    row("center", format!("({}) mm", listed(bounds.center().coords, ", ")));
}

fn row(label: &str, value: String) {
    say(&format!("  {label:<9} {value}"));
}

fn face_kinds(solid: &Solid) -> String {
    let mut counts = BTreeMap::new();
    solid.faces().iter().for_each(|face| *counts.entry(face.surface.kind()).or_insert(0) += 1);
    counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
}

/// To seven significant digits.
pub fn rounded(value: f64) -> String {
    format!("{value:.6e}").parse().unwrap_or(value).to_string()
}

/// To the micrometre.
pub fn millimetres(value: f64) -> String {
    ((value * 1e3).round() / 1e3 + 0.0).to_string()
}
