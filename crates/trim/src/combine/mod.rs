//! Several volumes as one mesh: joined, repeated, and cut from stock.

mod faceted;
mod truth;
mod volume;

use std::ops::Range;

use rayon::prelude::*;
use sweepkit_arrange::{Polyhedron, arrange};
use sweepkit_funnel::{Cause, Source, Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Point, Pose};
use sweepkit_mesh::Mesh;
use sweepkit_query::QueryError;
use sweepkit_scaffold::unarranged;

pub use self::faceted::Allowance;
use self::truth::Truth;
pub use self::volume::Volume;
use crate::trimmed::mesh_of;
use crate::union::{BRANCHES, NARROWEST, moved};
use crate::{Label, Owner, label};

/// A connected part whose volume over its area is under this share of the tolerance is a flake between chords.
const FLAKE: f64 = 0.1;
/// Surfaces touch if they come within twice this share of the tolerance. It is more than the removal of slivers has
/// moved the points of an operand, which would else leave skins where faces are flush.
const TOUCH: f64 = 0.02;
/// The most volumes that are cut from the stock at once. Outside it, little is then made of their crossings.
const MOST_CUT: usize = 16;
/// The precision of [`Combined::signed_distance`], as a share of the tolerance.
const PRECISION: f64 = 1e-4;

/// The stock less all copies of all bodies, or those together if there is no stock, as labelled triangles. It is a
/// manifold, also when rounded to single precision.
#[derive(Clone, Debug)]
pub struct Combined {
    mesh: Polyhedron<Label>,
    truth: Truth,
    tolerance: f64,
    removed: Option<f64>,
    sources: Vec<(Owner, Source)>,
}

impl Combined {
    /// Combines volumes that were made for `mesh_tolerance`. Each body is one or more of them, and is taken to each
    /// pose of `copies`.
    ///
    /// # Errors
    /// If there is no body or copy, nothing is left of the stock, or the mesh failed its check.
    pub fn new(
        bodies: Vec<Vec<Volume>>,
        copies: &[Pose],
        stock: Option<Volume>,
        mesh_tolerance: f64,
        watch: &Watch,
    ) -> Result<Self, SweepError> {
        if copies.is_empty() || bodies.iter().all(Vec::is_empty) || bodies.len() > usize::from(u16::MAX) {
            return Err(SweepError::bad_input("a combination needs from 1 to 65,535 bodies, and a place for them"));
        }
        watch.begin(Stage::Trimming)?;
        let owners =
            Vec::from_iter(bodies.iter().zip(0..).flat_map(|(own, at)| own.iter().map(move |_| Owner::Body(at))));
        let (truth, tolerance) = (Truth { bodies: bodies.concat(), copies: copies.to_vec(), stock }, mesh_tolerance);
        let operand = |index: usize| {
            let (body, is_alone) = (&truth.bodies[index], owners.len() * copies.len() == 1);
            let shifted = body.shifted(owners[index]);
            // A shift may turn a crumpled place inside out, and that would cancel another body which covers it.
            if body.is_faceted || is_alone { Ok(shifted) } else { union(vec![shifted], tolerance) }
        };
        let all = joined(0..owners.len(), &operand, tolerance)?;
        let (mut mesh, whole) = match &truth.stock {
            Some(stock) => {
                let (bounds, stock) = (stock.bounds.grown(tolerance), stock.shifted(Owner::Stock));
                let (own, whole) = (Aabb::of(&all.points), label::volume(&stock, tolerance));
                let near = Vec::from_iter(copies.iter().filter(|copy| own.posed(copy).overlaps(&bounds)));
                let taken = groups(0..near.len(), MOST_CUT, &|index| Ok(moved(&all, near[index])), tolerance)?;
                (cut(stock, taken, tolerance)?, Some(whole))
            }
            None => (joined(0..copies.len(), &|index| Ok(moved(&all, &copies[index])), tolerance)?, None),
        };
        mesh.remove_slivers(TOUCH * tolerance);
        mesh.make_manifold(NARROWEST * tolerance);
        // That may have cut the neck of a flake.
        clean(&mut mesh, tolerance);
        watch.begin(Stage::Checking)?;
        truth.check(&mesh, tolerance)?;
        if mesh.triangles.is_empty() {
            return Err(Cause::NothingLeft("sweep").into());
        }
        let removed = |whole: f64| if truth.is_cut(&mesh) { whole - label::volume(&mesh, tolerance) } else { 0.0 };
        let mut sources = Vec::from_iter(mesh.triangles.iter().map(|label| (label.owner, label.source)));
        sources.dedup();
        sources.sort_unstable();
        sources.dedup();
        Ok(Self { removed: whole.map(|whole| removed(whole).max(0.0)), sources, mesh, truth, tolerance })
    }

    /// The points, the triangles and how they are joined.
    pub fn polyhedron(&self) -> &Polyhedron<Label> {
        &self.mesh
    }

    /// The most that it lies from the true boundary, in millimetres.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The volume within the sheets.
    pub fn volume(&self) -> f64 {
        label::volume(&self.mesh, self.tolerance)
    }

    /// The volume that was taken from the stock, if there is one. It is zero if the bodies miss or only touch it.
    pub fn removed_volume(&self) -> Option<f64> {
        self.removed
    }

    /// Negative inside the true result and positive outside. Its size is the distance to the nearest operand that
    /// decides this, which is at most that to the result's boundary.
    ///
    /// # Errors
    /// If the point is not finite, or a solid or a motion cannot be evaluated.
    pub fn signed_distance(&self, point: Point) -> Result<f64, QueryError> {
        self.truth.distance(point, PRECISION * self.tolerance, f64::INFINITY)
    }

    /// What made the triangles, in order and each once.
    pub fn sources(&self) -> &[(Owner, Source)] {
        &self.sources
    }

    /// The triangles, each in the group that is its index among the [`sources`](Self::sources).
    ///
    /// # Errors
    /// If a point is too far away for single precision.
    pub fn to_mesh(&self) -> Result<Mesh, SweepError> {
        let group = |label: &Label| self.sources.partition_point(|&source| source < (label.owner, label.source)) as u32;
        mesh_of(&self.mesh.points, self.mesh.triangles.iter().map(|label| (label.corners, group(label))))
    }
}

/// The union of some numbered meshes, made in a tree.
fn joined(
    numbers: Range<usize>,
    mesh: &(impl Fn(usize) -> Result<Polyhedron<Label>, SweepError> + Sync),
    tolerance: f64,
) -> Result<Polyhedron<Label>, SweepError> {
    if numbers.len() == 1 {
        return mesh(numbers.start);
    }
    union(groups(numbers, BRANCHES, mesh, tolerance)?, tolerance)
}

/// What some meshes wind about, in sum.
fn union(meshes: Vec<Polyhedron<Label>>, tolerance: f64) -> Result<Polyhedron<Label>, SweepError> {
    let mut whole = Polyhedron::union(meshes, TOUCH * tolerance / 2.0).map_err(unarranged)?;
    // Wider ones go at the end, since their removal would dent what the next stage must find flush.
    whole.remove_slivers(0.2 * TOUCH * tolerance);
    clean(&mut whole, tolerance);
    Ok(whole)
}

/// The same meshes, joined until they are at most `count`.
fn groups(
    numbers: Range<usize>,
    count: usize,
    mesh: &(impl Fn(usize) -> Result<Polyhedron<Label>, SweepError> + Sync),
    tolerance: f64,
) -> Result<Vec<Polyhedron<Label>>, SweepError> {
    let step = numbers.len().div_ceil(count).max(1);
    let group = |first: usize| joined(first..numbers.end.min(first + step), mesh, tolerance);
    SweepError::gather(numbers.clone().into_par_iter().step_by(step).map(group).collect::<Vec<_>>())
}

/// The stock less some volumes, which take all that they touch.
fn cut(
    stock: Polyhedron<Label>,
    taken: Vec<Polyhedron<Label>>,
    tolerance: f64,
) -> Result<Polyhedron<Label>, SweepError> {
    let (hair, step) = (TOUCH * tolerance, TOUCH * tolerance / taken.len() as f64);
    let (whole, own) = Polyhedron::operand(vec![stock], |_| -hair);
    let (taken, others) = Polyhedron::operand(taken, |later| hair + step * later as f64);
    let left = arrange([&whole, &taken], |[stock, taken]| stock > 0 && taken <= 0).map_err(unarranged)?;
    Ok(left.map(|piece| {
        if piece.operand == 0 {
            return own[piece.triangle as usize].piece(piece);
        }
        let label = others[piece.triangle as usize].piece(piece);
        Label { normals: label.normals.map(|normal| -normal), shifts: -label.shifts, ..label }
    }))
}

/// Removes the flakes. A part that one solid made alone is none, however thin it is.
fn clean(mesh: &mut Polyhedron<Label>, tolerance: f64) {
    let is_flake = |part: &Vec<u32>| {
        let area = mesh.area(part.iter().copied());
        let volume = mesh.enclosed(part.iter().copied());
        let is_whole = |index: &u32| mesh.triangles[*index as usize].owner == mesh.triangles[part[0] as usize].owner;
        volume.abs() <= FLAKE * tolerance * area
            && !(volume > NARROWEST * tolerance * area && part.iter().all(is_whole))
    };
    let flakes: Vec<u32> = mesh.parts().into_iter().filter(is_flake).flatten().collect();
    mesh.remove(flakes);
    mesh.number_fans();
}
