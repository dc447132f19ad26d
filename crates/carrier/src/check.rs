//! Checks a solid, and holds it against the mesh that it was lifted from.

use rayon::prelude::*;
use sweepkit_brep::{Defect, FaceId, Solid};
use sweepkit_funnel::{Cause, SweepError};
use sweepkit_geometry::{Aabb, Bvh, Point, distance_to_triangle};

use crate::regions::{Regions, foot, middle};
use crate::weaving::weaving;

/// The most triangles of one face or region that are held against the other surface.
const PROBES: usize = 200;
/// Two meshes of one solid may lie this many times the sum of their chords apart, as chords are only estimated.
const APART: f64 = 2.0;

fn rejected(why: impl Into<String>) -> SweepError {
    Cause::Rejected(why.into()).into()
}

/// The solid must be sound, and have the boundary of the mesh. `faces` has the region of each face.
pub fn against_mesh(solid: &Solid, faces: &[usize], regions: &Regions) -> Result<(), SweepError> {
    solid.check().map_err(|defects| located(solid, &defects[0]))?;
    solid.check_loops(&Vec::from_iter((0..faces.len()).map(FaceId)), regions.lengths.coarse())?;
    if let Some(place) = solid.faces().par_iter().find_map_first(|face| weaving(solid, face, regions.lengths.weld)) {
        return Err(rejected("two edges of a planar face lie on each other").near(place));
    }
    faces
        .par_iter()
        .map(|&region| on_carrier(regions, region))
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<(), _>>()?;
    let (sketch, chord) = solid.sketch()?;
    let at = |corners: [u32; 3]| corners.map(|corner| sketch.points[corner as usize]);
    let lifted = Vec::from_iter(sketch.faces.iter().map(|face| Vec::from_iter(face.corners().map(at))));
    let tiles = |&region: &usize| regions.list[region].tiles.iter().map(|&tile| regions.mesh.triangle(tile)).collect();
    let given: Vec<Vec<[Point; 3]>> = (0..regions.list.len()).map(|region| tiles(&region)).collect();
    let allowed = APART * (chord + regions.lengths.coarse()) + regions.lengths.reach;
    match stray(&lifted, &given, allowed).or_else(|| stray(&given, &lifted, allowed)) {
        Some(place) => Err(rejected("the exact solid has another boundary than the mesh").near(place)),
        None => Ok(()),
    }
}

fn located(solid: &Solid, defect: &Defect) -> SweepError {
    let corner = |face: &FaceId| solid[*face].coedges().next().map(|coedge| solid[solid.ends(coedge)[0]].point);
    let place = match defect {
        Defect::EdgeOffFace { at, .. } => Some(*at),
        Defect::VertexOffEdge { vertex, .. } => Some(solid[*vertex].point),
        Defect::InsideOut { face } | Defect::BuriedShell { face } => corner(face),
        Defect::Unusable(error) => error.place(),
        _ => None,
    };
    place.into_iter().fold(rejected(defect.to_string()), SweepError::near)
}

/// The corners of a region's tiles must lie on its carrier.
fn on_carrier(regions: &Regions, region: usize) -> Result<(), SweepError> {
    let (tiles, lengths) = (&regions.list[region].tiles, regions.lengths);
    for &tile in tiles.iter().step_by(tiles.len().div_ceil(PROBES).max(1)) {
        let corner = regions.mesh.triangle(tile)[0];
        if (foot(regions.surface(region), corner, &mut None)?.point - corner).norm()
            > lengths.widest_gap() + lengths.sag
        {
            return Err(rejected("a triangle does not lie on its carrier").near(corner));
        }
    }
    Ok(())
}

/// The middle of a triangle of some groups that is farther than `allowed` from all `others`.
fn stray(groups: &[Vec<[Point; 3]>], others: &[Vec<[Point; 3]>], allowed: f64) -> Option<Point> {
    let others = others.concat();
    let tree = Bvh::in_parallel(others.iter().map(Aabb::of).collect());
    let is_far = |point: &Point| {
        let is_near = |other: usize| distance_to_triangle(*point, others[other]) <= allowed;
        tree.find(&Aabb::of([point]).grown(allowed), is_near).is_none()
    };
    let of_group = |group: &Vec<[Point; 3]>| {
        group.iter().step_by(group.len().div_ceil(PROBES).max(1)).map(|&corners| middle(corners)).find(is_far)
    };
    groups.par_iter().find_map_first(of_group)
}
