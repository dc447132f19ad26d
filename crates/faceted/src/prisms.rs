//! The space that each triangle passes through in each slab, as tetrahedra.
//!
//! The corners of a triangle are moved one after the other, in an order that all triangles share. Each move makes a
//! tetrahedron, and the three fill the triangle's *prism*. A point enters the solid only through a tetrahedron of
//! positive volume, which is *advancing*, so those and the first pose make up the sweep.
//!
//! A narrow triangle may have a *contrary* tetrahedron even where all of it advances or retreats. Amid prisms that do
//! the same, its neighbours make up for that, so the prism counts as a whole and adds no faces.

use sweepkit_arrange::ahead;
use sweepkit_geometry::{Point, Pose, Vector};

use crate::Hull;

/// A contrary tetrahedron is made up for if this many times its volume lies between it and any prism of another kind.
const CUSHION: f64 = 2.0;
/// The most prisms that are looked at for that.
const MOST_LOOKS: usize = 48;
/// The corners move in their order along this direction, so that sides which run together are twisted alike.
const ORDER: Vector = Vector::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);

/// For each corner of a triangle one bit, which is set if the tetrahedron of its move is advancing.
pub(crate) type Advance = u8;
const ALL: Advance = 0b111;

/// A solid's boundary at some poses.
pub(crate) struct Prisms<'a> {
    pub hull: Hull,
    pub poses: &'a [Pose],
    /// Where each point is at each pose.
    places: Vec<Point>,
}

impl<'a> Prisms<'a> {
    pub fn new(hull: Hull, poses: &'a [Pose]) -> Self {
        let mut prisms = Self { places: Vec::with_capacity(hull.points.len() * poses.len()), hull, poses };
        prisms.place_new_points();
        prisms
    }

    /// Halves a side. Returns the four triangles that this makes.
    pub fn halve(&mut self, side: u32) -> [[u32; 2]; 2] {
        let halves = self.hull.split(side, 0.5);
        self.place_new_points();
        halves
    }

    fn place_new_points(&mut self) {
        for point in &self.hull.points[self.places.len() / self.poses.len()..] {
            self.places.extend(self.poses.iter().map(|pose| pose * point));
        }
    }

    pub fn slabs(&self) -> usize {
        self.poses.len() - 1
    }

    /// Where a point is at a stop.
    #[inline]
    pub fn place(&self, point: u32, stop: usize) -> Point {
        self.places[point as usize * self.poses.len() + stop]
    }

    /// The corners of a triangle, in the order of their moves.
    pub fn order(&self, triangle: u32) -> [usize; 3] {
        let ranks =
            self.hull.triangles[triangle as usize].map(|at| (self.hull.points[at as usize].coords.dot(&ORDER), at));
        let mut order = [0, 1, 2];
        order.sort_unstable_by(|&a, &b| ranks[a].0.total_cmp(&ranks[b].0).then(ranks[a].1.cmp(&ranks[b].1)));
        order
    }

    /// Which tetrahedra of a prism count as advancing, given the triangle's `order`.
    #[inline]
    pub fn advance(&self, triangle: u32, order: [usize; 3], slab: usize) -> Advance {
        let corners = self.hull.triangles[triangle as usize];
        let (mut face, mut volumes) = (corners.map(|point| self.place(point, slab)), [0.0; 3]);
        for corner in order {
            let moved = self.place(corners[corner], slab + 1);
            (volumes[corner], face[corner]) = (volume(face, moved), moved);
        }
        let own = u8::from(volumes[0] > 0.0) | u8::from(volumes[1] > 0.0) << 1 | u8::from(volumes[2] > 0.0) << 2;
        if own == 0 || own == ALL {
            return own;
        }
        let (mut looks, cushion) = (MOST_LOOKS, CUSHION * volumes[order[1]].abs());
        let is_whole = |whole: &f64| {
            (3 * triangle..3 * triangle + 3)
                .all(|side| self.is_cushioned(side, slab, cushion.copysign(*whole), &mut looks))
        };
        self.whole(triangle, slab).filter(is_whole).map_or(own, |whole| ALL * u8::from(whole > 0.0))
    }

    /// Whether a triangle advances, if all of it and all its tetrahedra do the same throughout a slab.
    pub fn sense(&self, triangle: u32, slab: usize) -> Option<bool> {
        let is_advancing = self.whole(triangle, slab)? > 0.0;
        (self.advance(triangle, self.order(triangle), slab) == ALL * u8::from(is_advancing)).then_some(is_advancing)
    }

    /// Six times the signed volume of a prism, if the whole triangle advances or retreats throughout.
    fn whole(&self, triangle: u32, slab: usize) -> Option<f64> {
        let corners = self.hull.triangles[triangle as usize];
        let [from, to] = [slab, slab + 1].map(|stop| corners.map(|point| self.place(point, stop)));
        let (early, late) = (to.map(|point| volume(from, point)), from.map(|point| -volume(to, point)));
        early.iter().chain(&late).all(|&own| (own > 0.0) == (early[0] > 0.0)).then(|| early.iter().sum())
    }

    /// Whether the prisms beyond a side are whole and of one sign, in every direction until they make up a `cushion`.
    fn is_cushioned(&self, side: u32, slab: usize, cushion: f64, looks: &mut usize) -> bool {
        let twin = self.hull.twins[side as usize];
        *looks = looks.saturating_sub(1);
        *looks > 0
            && self.whole(twin / 3, slab).is_some_and(|whole| {
                let goes_on = |steps| self.is_cushioned(ahead(twin, steps), slab, cushion - whole, looks);
                whole * cushion > 0.0 && (whole.abs() >= cushion.abs() || [1, 2].into_iter().all(goes_on))
            })
    }
}

/// Six times the volume of a tetrahedron, which is positive if the point is in front of the triangle.
#[inline]
fn volume([a, b, c]: [Point; 3], point: Point) -> f64 {
    (b - a).cross(&(c - a)).dot(&(point - a))
}
