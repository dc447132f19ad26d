//! How fine a mesh is asked to be, and the working limits that follow from it.

use serde::{Deserialize, Serialize};
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::{BrepError, Solid};

/// How closely a tessellation follows its solid. Each limit may be infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fineness {
    /// The most that a point of a triangle may lie from its face.
    ///
    /// This is estimated from exact normals and confirmed by exact curvatures or at probes, with a margin: it is not
    /// proved. It cannot be held below about twice the solid's accuracy.
    pub chord: f64,
    /// The most, in radians, that the normal or the tangent may turn along a mesh edge. More than 0.8 counts as 0.8.
    /// Mesh edges shorter than a finite `chord` are exempt.
    pub angle: f64,
    /// The greatest length of a mesh edge.
    pub length: f64,
}

impl Fineness {
    /// As few triangles as stay within `chord` of the faces.
    pub fn chord(chord: f64) -> Self {
        Self { chord, angle: WIDEST_ANGLE, length: f64::INFINITY }
    }

    /// Sets the [`angle`](Self::angle).
    #[must_use]
    pub fn with_angle(self, angle: f64) -> Self {
        Self { angle, ..self }
    }

    /// Sets the [`length`](Self::length).
    #[must_use]
    pub fn with_length(self, length: f64) -> Self {
        Self { length, ..self }
    }
}

/// Beyond this turn of the normal, the ends of a mesh edge say too little about its middle.
const WIDEST_ANGLE: f64 = 0.8;
/// The share of the chord limit by which a mesh edge may sag.
const SAG_SHARE: f64 = 0.85;
/// Boundary segments get this share of each limit, so that the edges next to them are not all borderline.
pub const BOUNDARY_SHARE: f64 = 0.9;

/// How the limits change from place to place.
pub struct Grading<'a> {
    /// The limits where the mesh is finest, and where it is coarsest.
    pub extremes: [Limits<'a>; 2],
    /// The detail that is wanted within a distance of a triangle.
    pub detail: &'a (dyn Fn([Point; 3], f64) -> Detail + Sync),
}

/// How fine a part of a graded mesh is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// As a [sketch](Solid::sketch).
    Sketchy,
    /// To the first of two finenesses.
    Coarse,
    /// To the second.
    Fine,
}

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// The most that a triangle may leave its surface.
    pub chord: f64,
    /// The most that a mesh edge may leave its surface. The rest is a margin for the estimates.
    pub sag: f64,
    pub angle: f64,
    pub length: f64,
    /// About the size of the solid.
    pub size: f64,
    /// Points nearer than this cannot be told apart.
    pub noise: f64,
    /// Mesh edges shorter than this are not split for the sake of their angle, which may be a true kink.
    pub shortest: f64,
    /// Triangles thinner than this are as good as their boundary, whichever way they face.
    pub thinnest: f64,
    /// How far an inner edge may stray outside a procedural face, where the boundary bulges in past it.
    pub overhang: f64,
    /// Whether one probe in each triangle of a procedural face will do.
    pub is_coarse: bool,
    pub grading: Option<&'a Grading<'a>>,
}

impl Limits<'_> {
    pub fn new(solid: &Solid, fineness: &Fineness) -> Result<Self, BrepError> {
        for (name, value) in [("chord", fineness.chord), ("angle", fineness.angle), ("length", fineness.length)] {
            if value.is_nan() || value <= 0.0 {
                return Err(BrepError::Invalid(format!("a mesh's {name} limit must be above zero, not {value}")));
            }
        }
        let extent = rough_extent(solid)?;
        let size = extent.diagonal();
        let noise = (2.0 * solid.accuracy()).max(1e-9 * size).max(1e-13 * extent.center().coords.norm());
        let chord = (fineness.chord - solid.accuracy()).max(fineness.chord / 2.0);
        let slack = if chord.is_finite() { chord.min(1e-3 * size) } else { 0.0 };
        Ok(Self {
            chord,
            sag: SAG_SHARE * chord,
            angle: fineness.angle.min(WIDEST_ANGLE),
            length: fineness.length,
            size,
            noise,
            shortest: slack.max(2e-5 * size),
            thinnest: (slack / 5.0).max(noise.min(1e-5 * size)),
            overhang: f64::INFINITY,
            is_coarse: false,
            grading: None,
        })
    }

    /// Limits for few triangles, which still follow every bend.
    pub fn coarse(solid: &Solid) -> Result<Self, BrepError> {
        let limits = Self::new(solid, &Fineness::chord(4e-3 * rough_size(solid)?))?;
        Ok(Self { shortest: limits.chord, is_coarse: true, ..limits })
    }

    /// The limits where the mesh is finest.
    pub fn finest(&self) -> &Self {
        self.grading.map_or(self, |grading| &grading.extremes[0])
    }

    /// The limits for a triangle whose face lies well `within` a distance of it. They hold it to that distance, since
    /// no more was looked at.
    #[inline]
    pub fn around(&self, corners: [Point; 3], within: impl FnOnce() -> f64) -> Self {
        let Some(Grading { extremes: [fine, sketchy], detail }) = self.grading else { return *self };
        let within = within().max(fine.chord);
        let limits = match detail(corners, within) {
            Detail::Fine => fine,
            Detail::Coarse => self,
            Detail::Sketchy => sketchy,
        };
        Self { chord: limits.chord.min(within), sag: limits.sag.min(SAG_SHARE * within), ..*limits }
    }

    /// Whether the chord alone decides how fine the mesh is, and the mesh is more than a sketch.
    pub fn is_by_chord(&self) -> bool {
        self.grading.is_none()
            && self.chord < 1e-3 * self.size
            && self.angle == WIDEST_ANGLE
            && self.length.is_infinite()
    }

    /// Into how many parts a mesh edge must be cut, given its length, its sag and its turn.
    pub fn excess(&self, length: f64, sag: f64, turn: f64) -> f64 {
        (sag / self.sag).sqrt().max(length / self.length).max((turn / self.angle).min(length / self.shortest))
    }
}

/// About the size of a solid, and no more than it.
pub fn rough_size(solid: &Solid) -> Result<f64, BrepError> {
    Ok(rough_extent(solid)?.diagonal())
}

/// The box of a few points on each edge, and on each face that may reach far beyond its edges.
fn rough_extent(solid: &Solid) -> Result<Aabb, BrepError> {
    const FRACTIONS: [f64; 3] = [0.13, 0.5, 0.79];
    let mut points: Vec<Point> = solid.vertices().iter().map(|vertex| vertex.point).collect();
    for edge in solid.edges() {
        points.push(edge.curve.point(edge.parameter(0.5))?);
    }
    for face in solid.faces().iter().filter(|face| solid.faces().len() == 1 || face.loops.is_empty()) {
        let [[u0, u1], [v0, v1]] = face.surface.bounds();
        let grid = FRACTIONS.iter().flat_map(|a| FRACTIONS.map(|b| [u0 + a * (u1 - u0), v0 + b * (v1 - v0)]));
        let finite = grid.filter(|uv| uv.iter().all(|x| x.is_finite()));
        points.extend(finite.filter_map(|uv| face.surface.point(uv.into()).ok()));
    }
    let extent = Aabb::of(points.iter().copied());
    if points.is_empty() || !(extent.diagonal().is_finite() && extent.diagonal() > 0.0) {
        return Err(BrepError::Invalid("the solid has no finite size".into()));
    }
    Ok(extent)
}

/// The angle between two unit vectors. A zero vector has no direction, and so no angle.
pub fn turn(a: &Vector, b: &Vector) -> f64 {
    if *a == Vector::zeros() || *b == Vector::zeros() {
        return 0.0;
    }
    angle_of_chord((a - b).norm())
}

/// The angle between two unit vectors that lie so far apart.
pub fn angle_of_chord(chord: f64) -> f64 {
    // The series is good to a ten-thousandth for the small angles that are most often asked for.
    if chord < 0.4 { chord + chord.powi(3) / 24.0 } else { 2.0 * (chord / 2.0).min(1.0).asin() }
}

/// A bound on the height of the cubic that leaves a chord with slope `a` and returns with slope `b`, each taken times
/// the chord's length, given `|a + b|` and `|a - b|`.
pub fn cubic_sag(sum: f64, difference: f64) -> f64 {
    sum / 8.0 + 0.048 * difference
}

/// How far along the chord the foot of `point` is, from 0 to 1, and how far `point` is from it.
pub fn foot_on_chord(point: Point, [from, to]: [Point; 2]) -> (f64, f64) {
    let along = to - from;
    let fraction = ((point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (fraction, (point - from - along * fraction).norm())
}
