//! The mesh and its measures.

use std::collections::BTreeMap;

use nalgebra::Matrix4;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use sweepkit_brep::{BrepError, FaceMesh, Fineness, Solid, Tessellation};
use sweepkit_geometry::{Point, Vector};

use crate::classes::Classes;

/// Why a mesh could not be made.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// An argument makes no sense. The text says which, and why.
    #[error("{0}")]
    Invalid(String),
    /// A file cannot be read, is broken, or is past a limit. The text says which.
    #[error("{0}")]
    Unreadable(String),
    /// The triangles do not enclose a solid. The text says why.
    #[error("the mesh has no inside to speak of: {0}")]
    NoInside(String),
    /// The solid could not be tessellated.
    #[error(transparent)]
    Tessellation(#[from] BrepError),
}

/// Triangles over shared points, in numbered groups. Lengths are in millimetres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Mesh {
    points: Vec<Point>,
    triangles: Vec<[u32; 3]>,
    groups: Vec<u32>,
    colors: Vec<[u8; 3]>,
}

#[derive(Deserialize)]
struct Unchecked {
    points: Vec<Point>,
    triangles: Vec<[u32; 3]>,
    groups: Vec<u32>,
    colors: Vec<[u8; 3]>,
}

impl TryFrom<Unchecked> for Mesh {
    type Error = MeshError;

    fn try_from(Unchecked { points, triangles, groups, colors }: Unchecked) -> Result<Self, MeshError> {
        Ok(Self::new(points, triangles, groups)?.with_colors(colors))
    }
}

/// The colour of a group that was given none.
const GREY: [u8; 3] = [180, 186, 194];

impl Mesh {
    /// A mesh of triangles that are anticlockwise from outside, with a group for each.
    ///
    /// # Errors
    ///
    /// If a point is not finite in single precision, an index is out of range, or the groups are too few or too many.
    pub fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>, groups: Vec<u32>) -> Result<Self, MeshError> {
        let why = if let Some(index) = points.iter().position(|point| point.iter().any(|&x| !(x as f32).is_finite())) {
            format!("point {index} of a mesh is not finite")
        } else if let Some(index) = triangles.iter().flatten().find(|&&index| index as usize >= points.len()) {
            format!("a triangle uses point {index}, but the mesh has only {}", points.len())
        } else if groups.len() != triangles.len() {
            format!("a mesh of {} triangles cannot have groups for {}", triangles.len(), groups.len())
        } else {
            return Ok(Self { points, triangles, groups, colors: Vec::new() });
        };
        Err(MeshError::Invalid(why))
    }

    /// A watertight mesh within `tolerance` of a solid, in which each face is the group of its own number.
    ///
    /// Up to half the tolerance is set aside for rounding to single precision. See [`Fineness::chord`] for the rest.
    ///
    /// # Errors
    ///
    /// If the tolerance is not above zero or too fine, or a face cannot be tessellated.
    pub fn of(solid: &Solid, tolerance: f64) -> Result<Self, MeshError> {
        if tolerance.is_nan() || tolerance <= 0.0 {
            return Err(MeshError::Invalid(format!("a mesh's tolerance must be above zero, not {tolerance}")));
        }
        let reach = match solid.vertices().iter().map(|vertex| vertex.point.coords.amax()).reduce(f64::max) {
            Some(reach) => reach,
            None => solid.bounding_box()?.center().coords.amax(),
        };
        let rounding = (f64::from(f32::EPSILON) * reach).min(tolerance / 2.0);
        Self::from_tessellation(solid.tessellate(&Fineness::chord(tolerance - rounding))?)
    }

    /// The mesh of a tessellation, in which each face is the group of its own number.
    ///
    /// # Errors
    ///
    /// As for [`Mesh::new`].
    pub fn from_tessellation(Tessellation { points, faces, .. }: Tessellation) -> Result<Self, MeshError> {
        let groups = (0..).zip(&faces).flat_map(|(group, face)| std::iter::repeat_n(group, face.triangles.len()));
        Self::new(points, faces.iter().flat_map(FaceMesh::corners).collect(), groups.collect())
    }

    /// The same mesh with an sRGB colour for each group number. Groups past the end of the list are grey.
    pub fn with_colors(self, colors: Vec<[u8; 3]>) -> Self {
        Self { colors, ..self }
    }

    /// The image of the mesh under an affine map. If the map mirrors, the outside stays outside.
    ///
    /// # Errors
    ///
    /// If a point of the image is not finite.
    pub fn transformed(self, map: &Matrix4<f64>) -> Result<Self, MeshError> {
        let Self { mut points, mut triangles, groups, colors } = self;
        points.iter_mut().for_each(|point| *point = (map * point.to_homogeneous()).xyz().into());
        if map.fixed_view::<3, 3>(0, 0).determinant() < 0.0 {
            triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        Ok(Self::new(points, triangles, groups)?.with_colors(colors))
    }

    /// The mesh with every coordinate multiplied by `factor`.
    ///
    /// # Errors
    ///
    /// As for [`Mesh::transformed`].
    pub fn scaled(self, factor: f64) -> Result<Self, MeshError> {
        self.transformed(&Matrix4::new_scaling(factor))
    }

    /// The points.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The triangles, as indices of points.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The group of each triangle.
    pub fn groups(&self) -> &[u32] {
        &self.groups
    }

    /// The sRGB colour of a group.
    pub fn color(&self, group: u32) -> [u8; 3] {
        self.colors.get(group as usize).copied().unwrap_or(GREY)
    }

    /// The triangles of each group.
    pub(crate) fn grouped(&self) -> BTreeMap<u32, Vec<[u32; 3]>> {
        let mut grouped: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.groups
            .iter()
            .zip(&self.triangles)
            .for_each(|(&group, &triangle)| grouped.entry(group).or_default().push(triangle));
        grouped
    }

    /// The normal of a triangle times its area.
    pub(crate) fn area_vector(&self, triangle: [u32; 3]) -> Vector {
        let [a, b, c] = triangle.map(|index| self.points[index as usize]);
        (b - a).cross(&(c - a)) / 2.0
    }

    /// The volume enclosed, counted as often as the mesh winds around it.
    pub fn volume(&self) -> f64 {
        let arm = |triangle: [u32; 3]| self.points[triangle[0] as usize] - self.points[0];
        self.triangles.iter().map(|&triangle| self.area_vector(triangle).dot(&arm(triangle)) / 3.0).sum()
    }

    /// The area of the triangles.
    pub fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.area_vector(triangle).norm()).sum()
    }

    fn sides(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
    }

    /// Whether there are triangles, and each side of one is the side of exactly one other, in the opposite direction.
    pub fn is_watertight(&self) -> bool {
        let sides: FxHashSet<[u32; 2]> = self.sides().collect();
        let is_paired = |&[a, b]: &[u32; 2]| a != b && sides.contains(&[b, a]);
        !sides.is_empty() && sides.len() == 3 * self.triangles.len() && sides.iter().all(is_paired)
    }

    /// The number of handles, summed over the connected parts, if the mesh is watertight.
    ///
    /// Sheets that touch only at a point count as apart.
    pub fn genus(&self) -> Option<usize> {
        if !self.is_watertight() {
            return None;
        }
        let mut sides: Vec<([u32; 2], usize)> = self.sides().zip(0..).collect();
        sides.sort_unstable_by_key(|&([a, b], _)| (a.min(b), a.max(b)));
        let (mut parts, mut fans) = (Classes::new(self.triangles.len()), Classes::new(sides.len()));
        let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
        for pair in sides.chunks_exact(2) {
            let (a, b) = (pair[0].1, pair[1].1);
            parts.join(a / 3, b / 3);
            fans.join(a, next(b));
            fans.join(next(a), b);
        }
        Some((2 * parts.count() + self.triangles.len() / 2 - fans.count()) / 2)
    }
}
