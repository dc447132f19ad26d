#![doc = include_str!("../README.md")]

mod absorb;
mod anchor;
mod assemble;
mod check;
mod clip;
mod combine;
mod grow;
mod known;
mod lengths;
mod net;
mod pair;
mod regions;
mod tile;
mod trace;
mod weaving;

use sweepkit_arrange::{Polyhedron, Triangle};
use sweepkit_brep::Solid;
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Surface};

pub use crate::clip::clip;
pub use crate::combine::{OperandFace, combine};
pub use crate::grow::grow;
use crate::known::KnownEdge;
use crate::lengths::Lengths;
use crate::net::Net;
use crate::regions::Regions;
use crate::tile::Tile;

/// The most that a mesh may lie from its carriers, as a share of the tolerance of the solid.
pub const MESH_SHARE: f64 = 0.125;

/// An exact solid, and what each of its faces lies on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Carried<S> {
    /// The solid.
    pub solid: Solid,
    /// One for each face. A face that several have made names one of them.
    pub sources: Vec<S>,
}

/// The solid that a closed mesh stands for, to within `tolerance`, with the index of each face's carrier.
///
/// Each triangle must lie within [`MESH_SHARE`] of the tolerance of its carrier, and may face either way on it. A
/// surface may be listed more than once.
///
/// # Errors
/// If the tolerance is no length, a carrier is not listed, the mesh encloses nothing, or the solid fails its check.
pub fn lift<T: Triangle>(
    mesh: &Polyhedron<T>,
    carrier_of: impl Fn(&T) -> usize + Sync,
    carriers: &[Surface],
    tolerance: f64,
    watch: &Watch,
) -> Result<Carried<usize>, SweepError> {
    if mesh.triangles.iter().any(|triangle| carrier_of(triangle) >= carriers.len()) {
        return Err(SweepError::bad_input("a triangle names a carrier that is not listed"));
    }
    let lengths = Lengths::new(tolerance, Aabb::of(&mesh.points).diagonal(), 0.0)?;
    let tiles = mesh.clone().map(|triangle| Tile::new(triangle.corners(), carrier_of(triangle)));
    let nothing = || SweepError::bad_input("the mesh encloses nothing");
    lift_tiles(&tile::cleaned(tiles, &lengths).ok_or_else(nothing)?, carriers, &[], lengths, watch)
}

fn lift_tiles(
    mesh: &Polyhedron<Tile>,
    carriers: &[Surface],
    known: &[KnownEdge],
    lengths: Lengths,
    watch: &Watch,
) -> Result<Carried<usize>, SweepError> {
    watch.begin(Stage::Assembly)?;
    let mut regions = Regions::new(mesh, carriers, lengths)?;
    regions.absorb();
    let mut net = Net::new(regions, known);
    net.solve(watch)?;
    let (solid, faces) = assemble::solid(&net)?;
    watch.begin(Stage::Checking)?;
    check::against_mesh(&solid, &faces, &net.regions)?;
    Ok(Carried { solid, sources: faces.iter().map(|&face| net.regions.list[face].carrier).collect() })
}
