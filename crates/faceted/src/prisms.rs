//! Which parts of the space that each triangle passes through in a slab are advancing.
//!
//! The corners of a triangle are moved one after the other, in an order that all triangles share. Each move makes a
//! tetrahedron, and the three fill the triangle's *prism*. A point enters the solid only through a tetrahedron of
//! positive volume, so those and the first pose make up the sweep.
//!
//! A narrow triangle has a *contrary* tetrahedron even where it clearly advances or retreats. Amid prisms that do the
//! same, its neighbours make up for that, so the prism counts as a whole and adds no faces.

use nalgebra::Matrix3;
use sweepkit_arrange::ahead;
use sweepkit_geometry::{Point, Pose, Vector};

use crate::Hull;

/// A contrary tetrahedron is made up for if this many times its volume lies between it and any prism of another kind.
const CUSHION: f64 = 4.0;
/// The most prisms that are looked at for that.
const MOST_LOOKS: usize = 48;
/// The corners move in their order along this direction, so that sides which run together are twisted alike.
const ORDER: Vector = Vector::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);

/// For each corner of a triangle one bit, which is set if the tetrahedron of its move is advancing.
pub(crate) type Advance = u8;
pub(crate) const ALL: Advance = 0b111;

/// A solid's boundary, ready to be moved.
pub(crate) struct Mover<'a> {
    pub hull: &'a Hull,
    /// For each triangle its normal, as long as twice its area.
    normals: Vec<Vector>,
    /// For each triangle its corners, in the order of their moves.
    pub orders: Vec<[u8; 3]>,
}

#[derive(Clone, Copy)]
struct Prism {
    /// What all its tetrahedra should be, if the whole triangle advances or retreats throughout.
    clear: Option<Advance>,
    /// What they are.
    own: Advance,
    /// Six times its volume, and that of its greatest contrary tetrahedron.
    volume: f32,
    contrary: f32,
}

/// The prisms of one slab.
pub(crate) struct Layer<'a> {
    hull: &'a Hull,
    /// The step of each point, as the solid sees it at the start.
    steps: Vec<Vector>,
    prisms: Vec<Prism>,
    pub advances: Vec<Advance>,
}

impl<'a> Mover<'a> {
    pub fn new(hull: &'a Hull) -> Self {
        let ranks = Vec::from_iter(hull.points.iter().map(|point| point.coords.dot(&ORDER)));
        let order = |corners: &[u32; 3]| {
            let (mut order, rank) = ([0, 1, 2], |corner: &u8| corners[usize::from(*corner)] as usize);
            order.sort_unstable_by(|a, b| ranks[rank(a)].total_cmp(&ranks[rank(b)]).then(rank(a).cmp(&rank(b))));
            order
        };
        let normals = (0..hull.triangles.len() as u32).map(|index| 2.0 * hull.area_vector(index)).collect();
        Self { hull, normals, orders: hull.triangles.iter().map(order).collect() }
    }

    /// The slab between two poses.
    pub fn layer(&self, from: &Pose, to: &Pose) -> Layer<'a> {
        let step = from.inv_mul(to);
        let turn = step.rotation.to_rotation_matrix().into_inner();
        let moved = |point: &Point| turn * point.coords + step.translation.vector - point.coords;
        let steps = Vec::from_iter(self.hull.points.iter().map(moved));
        let prisms = Vec::from_iter((0..self.orders.len()).map(|index| self.prism(index, &steps, &turn)));
        let mut layer = Layer { hull: self.hull, steps, prisms, advances: Vec::new() };
        layer.advances = (0..self.orders.len()).map(|index| layer.advance(index)).collect();
        layer
    }

    #[inline]
    fn prism(&self, index: usize, steps: &[Vector], turn: &Matrix3<f64>) -> Prism {
        let (corners, order) = (self.hull.triangles[index], self.orders[index].map(usize::from));
        let [a, b, c] = order.map(|corner| corners[corner] as usize);
        let (before, after) = (self.normals[index], turn * self.normals[index]);
        let (early, late) = ([a, b, c].map(|at| before.dot(&steps[at])), [a, b, c].map(|at| after.dot(&steps[at])));
        let points = &self.hull.points;
        let between = (points[b] - points[a] - steps[a]).cross(&(points[c] - points[b])).dot(&steps[b]);
        let between = if (order[0] + 1) % 3 == order[1] { between } else { -between };
        let own = u8::from(early[0] > 0.0) << order[0]
            | u8::from(between > 0.0) << order[1]
            | u8::from(late[2] > 0.0) << order[2];
        let clear = match early.iter().chain(&late).filter(|&&volume| volume > 0.0).count() {
            0 => Some(0),
            6 => Some(ALL),
            _ => None,
        };
        Prism { clear, own, volume: (early[0] + early[1] + early[2]).abs() as f32, contrary: between.abs() as f32 }
    }
}

impl Layer<'_> {
    #[inline]
    fn advance(&self, index: usize) -> Advance {
        let Prism { clear, own, contrary, .. } = self.prisms[index];
        let mut looks = MOST_LOOKS;
        let mut is_cushioned = |side| self.is_cushioned(side, CUSHION * f64::from(contrary), &mut looks);
        clear.filter(|&clear| clear != own && (3 * index as u32..).take(3).all(&mut is_cushioned)).unwrap_or(own)
    }

    /// Whether the prisms beyond a side are like the one before it, in every direction until they have some `volume`.
    fn is_cushioned(&self, side: u32, volume: f64, looks: &mut usize) -> bool {
        let twin = self.hull.twins[side as usize];
        let (own, beyond) = (self.prisms[side as usize / 3], self.prisms[twin as usize / 3]);
        let left = volume - f64::from(beyond.volume);
        *looks = looks.saturating_sub(1);
        *looks > 0
            && own.clear == beyond.clear
            && (left <= 0.0 || [1, 2].into_iter().all(|steps| self.is_cushioned(ahead(twin, steps), left, looks)))
    }

    /// The sides whose sweep may show, and then lies more than `limit` from its two triangles.
    pub fn twisted_sides(&self, limit: f64) -> impl Iterator<Item = u32> {
        let may_show = move |&side: &u32| {
            let [own, other] = [side, self.hull.twins[side as usize]].map(|side| side as usize / 3);
            let clear = self.prisms[own].clear;
            clear != Some(self.advances[own]) || clear != self.prisms[other].clear
        };
        (0..self.hull.twins.len() as u32).filter(may_show).filter(move |&side| self.is_twisted(side, limit))
    }

    fn is_twisted(&self, side: u32, limit: f64) -> bool {
        let [a, b] = self.hull.ends(side).map(|end| end as usize);
        if (self.steps[a] - self.steps[b]).norm_squared() <= (4.0 * limit).powi(2) {
            return false;
        }
        // If the quadrilateral is convex, only the gap between its diagonals counts.
        let along = self.hull.points[b] - self.hull.points[a];
        let (first, second) = (along + self.steps[b], self.steps[a] - along);
        let normal = first.cross(&second);
        let shares = [second, first].map(|other| along.cross(&other).dot(&normal) / normal.norm_squared());
        let skew = (shares[0] - 0.5).abs().max((shares[1] - 0.5).abs());
        !(skew <= 0.5 && along.dot(&normal).abs() * (0.5 + skew) <= limit * normal.norm())
    }
}
