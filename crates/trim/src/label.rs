//! A triangle of a trimmed mesh, with what made it and when.

use serde::{Deserialize, Serialize};
use sweepkit_arrange::{Border, Piece, Polyhedron, Triangle};
use sweepkit_brep::{FaceId, Node};
use sweepkit_funnel::{Funnel, Sheet, Source};
use sweepkit_geometry::{Point, Vector};
use sweepkit_scaffold::{CENTER, Facet, blend};

/// Sheets whose normals differ by less than this many radians may cross only because their triangles are chords.
const GRAZING: f32 = 0.2;

type Normal = nalgebra::Vector3<f32>;

/// The solid that made a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// The solid that is cut.
    Stock,
    /// The body with this index, which is zero if there is just one.
    Body(u16),
}

/// A triangle of a [`Trimmed`](crate::Trimmed) or [`Combined`](crate::Combined) mesh.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Label {
    /// Indices of its points, anticlockwise from outside.
    pub corners: [u32; 3],
    /// The sheet that it stands for.
    pub sheet: Sheet,
    /// The solid that made it.
    pub owner: Owner,
    /// The face or edge of that solid.
    pub source: Source,
    /// For each corner, the motion's time at which the solid touches it.
    pub times: [f32; 3],
    /// For each corner, the sheet's normal, or zero if it has none.
    pub normals: [Normal; 3],
    /// How far each corner was moved out from its sheet.
    pub(crate) shifts: Normal,
    /// Whether another sheet crosses along each side.
    pub(crate) creases: [bool; 3],
    /// Whether it shows although it should be hidden, or is rougher than was asked.
    pub(crate) is_doubtful: bool,
}

/// A place where the envelope of a sweep crosses itself.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// A point near the crossing.
    pub point: Point,
    /// The times at which the solid makes the two sheets that cross, the earlier first.
    pub times: [f64; 2],
}

impl Label {
    /// The label of a whole facet, whose middle is at `middle`.
    pub(crate) fn of(facet: &Facet, middle: Point, funnel: &Funnel, is_doubtful: bool) -> Self {
        let (sheet, pass) = (facet.sheet, &funnel.passes()[facet.sheet.pass()]);
        Self {
            corners: facet.corners,
            sheet,
            owner: Owner::Body(0),
            source: Source::of(funnel, sheet, blend(&facet.sites, CENTER).progress, middle),
            times: facet.sites.map(|site| pass.time(site.progress) as f32),
            normals: facet.sites.map(|site| site.normal.cast()),
            shifts: Normal::zeros(),
            creases: [false; 3],
            is_doubtful,
        }
    }

    /// The label of a triangle of a face at rest.
    pub(crate) fn resting(face: FaceId, nodes: [Node; 3]) -> Self {
        Self {
            corners: nodes.map(|node| node.point),
            sheet: Sheet::Posed { face, pass: 0, at_end: false },
            owner: Owner::Body(0),
            source: Source::Face(face),
            times: [0.0; 3],
            normals: nodes.map(|node| node.normal.cast()),
            shifts: Normal::zeros(),
            creases: [false; 3],
            is_doubtful: false,
        }
    }

    /// The label of a triangle of a faceted solid's sweep, which is its own sheet.
    pub(crate) fn faceted(corners: [u32; 3], times: [f32; 3], normal: Vector) -> Self {
        Self {
            corners,
            sheet: Sheet::Posed { face: FaceId(0), pass: 0, at_end: false },
            owner: Owner::Body(0),
            source: Source::Face(FaceId(0)),
            times,
            normals: [normal.cast(); 3],
            shifts: Normal::zeros(),
            creases: [true; 3],
            is_doubtful: false,
        }
    }

    /// The label of what an arrangement left of this triangle.
    pub(crate) fn piece(&self, piece: &Piece) -> Self {
        if piece.weights == Piece::WHOLE {
            Self { corners: piece.corners, ..*self }
        } else {
            self.part(piece.corners, piece.weights, piece.borders)
        }
    }

    /// The mean height of its sheet over it, by the normals at its corners.
    fn bulge(&self, corners: [Point; 3]) -> f64 {
        let normals: [Vector; 3] = self.normals.map(|normal| normal.cast());
        let over = |a: usize, b: usize| (corners[b] - corners[a]).dot(&(normals[b] - normals[a])) / 8.0;
        let arch = if normals.contains(&Vector::zeros()) { 0.0 } else { (over(0, 1) + over(1, 2) + over(2, 0)) / 3.0 };
        arch - f64::from(self.shifts.mean())
    }
}

/// The volume within the sheets of a mesh that lies within `tolerance` of them: that of its triangles, and by their
/// normals what bulges over them.
pub(crate) fn volume(mesh: &Polyhedron<Label>, tolerance: f64) -> f64 {
    let all = 0..mesh.triangles.len() as u32;
    let bulge = |index: u32| {
        let height = mesh.triangles[index as usize].bulge(mesh.triangle(index));
        mesh.area_vector(index).norm() * height.clamp(-tolerance, tolerance)
    };
    mesh.enclosed(all.clone()) + all.map(bulge).sum::<f64>()
}

impl Triangle for Label {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn take_corner(&mut self, corner: usize, donor: &Self, donor_corner: usize) {
        self.corners[corner] = donor.corners[donor_corner];
        (self.times[corner], self.normals[corner]) = (donor.times[donor_corner], donor.normals[donor_corner]);
        self.shifts[corner] = donor.shifts[donor_corner];
    }

    fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], borders: [Border; 3]) -> Self {
        let (weights, [a, b, c]) = (weights.map(|weights| Vector::from(weights).cast::<f32>()), self.normals);
        let is_crease = |border| match border {
            Border::Side(side) => self.creases[usize::from(side)],
            other => other == Border::Crease,
        };
        Self {
            corners,
            times: weights.map(|weights| weights.dot(&Normal::from(self.times))),
            normals: weights.map(|at| (a * at.x + b * at.y + c * at.z).try_normalize(0.0).unwrap_or_default()),
            shifts: weights.map(|weights| weights.dot(&self.shifts)).into(),
            creases: borders.map(is_crease),
            ..*self
        }
    }
}

impl Crossing {
    /// The steepest crease of a mesh between sheets that one solid made at different times.
    pub fn steepest(mesh: &Polyhedron<Label>) -> Option<Self> {
        let crease = |side: u32| {
            let (label, own) = (&mesh.triangles[side as usize / 3], side as usize % 3);
            label.creases[own].then_some(())?;
            let twin = sweepkit_arrange::ahead(mesh.twins[side as usize], 1) as usize;
            let (other, far) = (&mesh.triangles[twin / 3], twin % 3);
            let (angle, times) = (label.normals[own].angle(&other.normals[far]), [label.times[own], other.times[far]]);
            let [spread, other_spread] =
                [label, other].map(|label| Normal::from(label.times)).map(|at| at.max() - at.min());
            let point = mesh.points[label.corners[own] as usize];
            (label.owner == other.owner && angle > GRAZING && times[1] - times[0] > spread.min(other_spread) / 2.0)
                .then(|| (angle, Self { point, times: times.map(f64::from) }))
        };
        (0..mesh.twins.len() as u32).filter_map(crease).max_by(|a, b| a.0.total_cmp(&b.0)).map(|found| found.1)
    }
}
