//! Removes the points that a surface can do without, by moving each onto a neighbour.
//!
//! Each triangle carries a bound on its distance from the first surface, to which every move adds. The points are gone
//! through in rounds, in which no two neighbours move, and the cheapest moves are made first.

use nalgebra::Vector3;
use smallvec::SmallVec;

use super::star::{Around, Wedge, errors_after};
use crate::{NONE, Polyhedron, Triangle, ahead};

/// The shares of the distance that are allowed, one after the other.
const STAGES: [f64; 2] = [0.1, 1.0];
/// A point with more triangles than this stays, since the cost of a move grows with the square of their number.
const MOST_WEDGES: usize = 32;
/// A move is not tried if it leaves the planes of the star by this many times the limit in the mean.
const HOPELESS: f64 = 3.0;
/// Of moves that leave the planes by less than this share of the limit, the shortest is tried first.
const LEVEL: f64 = 0.05;

struct Simplifier<'a, T, F> {
    mesh: &'a mut Polyhedron<T>,
    key: F,
    /// For each point a side that leaves it, if it is still there.
    leaving: Vec<u32>,
    /// For each triangle, how far it may lie from the first surface and that from it.
    errors: Vec<f32>,
    /// For each triangle, the unit normal that it had at first.
    facings: Vec<Vector3<f32>>,
    /// For each point, whether its star has changed since it was tried.
    is_due: Vec<bool>,
}

impl<T: Triangle> Polyhedron<T> {
    /// Removes points while the surface stays within `distance` of what it was, and that within `distance` of it. The
    /// bound is proved. The points that stay do not move, but are numbered anew.
    ///
    /// No triangle turns past 60°, and the way in which the surface is connected does not change. Triangles with
    /// different keys are not merged: the borders between keys stay within `distance` as lines, and the points where
    /// three meet stay. Walls that are thinner than twice the distance may come to cross.
    pub fn simplify<K: PartialEq>(&mut self, distance: f64, key: impl Fn(&T) -> K) {
        self.number_fans();
        let mut leaving = vec![NONE; self.points.len()];
        (0..self.twins.len() as u32).for_each(|side| leaving[self.ends(side)[0] as usize] = side);
        let (errors, is_due) = (vec![0.0; self.triangles.len()], vec![false; leaving.len()]);
        let facing = |index: u32| self.area_vector(index).try_normalize(0.0).unwrap_or_default().cast();
        let facings = (0..self.triangles.len() as u32).map(facing).collect();
        let mut simplifier = Simplifier { mesh: self, key, leaving, errors, facings, is_due };
        STAGES.iter().for_each(|share| simplifier.run(share * distance));
        self.compact();
        self.number_fans();
    }
}

impl<T: Triangle, K: PartialEq, F: Fn(&T) -> K> Simplifier<'_, T, F> {
    fn run(&mut self, limit: f64) {
        let mut due = Vec::from_iter((0..self.leaving.len() as u32).filter(|&at| self.leaving[at as usize] != NONE));
        while !due.is_empty() {
            due.iter().for_each(|&point| self.is_due[point as usize] = false);
            for point in std::mem::take(&mut due) {
                if !self.is_due[point as usize] {
                    let rim = self.remove(point, limit).unwrap_or_default();
                    due.extend(rim.into_iter().filter(|&at| !std::mem::replace(&mut self.is_due[at as usize], true)));
                }
            }
            due.sort_unstable();
        }
    }

    /// Moves a point onto the best neighbour that will do, if any. Returns its neighbours.
    fn remove(&mut self, point: u32, limit: f64) -> Option<Around<u32>> {
        let mut star = self.star(point)?;
        let count = star.len();
        let key = |at: usize| (self.key)(&self.mesh.triangles[star[at % count].side as usize / 3]);
        let borders = SmallVec::<[usize; 4]>::from_iter((0..count).filter(|&at| key(at) != key(at + count - 1)));
        let mut turned = 0;
        for target in targets(&star, &borders, limit) {
            star.rotate_left((target + count - turned) % count);
            turned = target;
            let border = borders.iter().find(|&&other| other != target).map(|other| (other + count - target) % count);
            if let Some(errors) = errors_after(&star, border, limit).filter(|_| self.stays_manifold(&star)) {
                return Some(self.collapse(&star, border, &errors));
            }
        }
        None
    }

    fn star(&self, point: u32) -> Option<Around<Wedge>> {
        let (mesh, middle) = (&*self.mesh, self.mesh.points[point as usize]);
        let spoke = |side: u32| mesh.points[mesh.ends(side)[1] as usize] - middle;
        let wedge = |side: u32| Wedge {
            side,
            spoke: spoke(side),
            normal: spoke(side).cross(&spoke(ahead(side, 1))),
            facing: self.facings[side as usize / 3].cast(),
            error: self.errors[side as usize / 3].into(),
        };
        let star = Around::from_iter(mesh.fan(self.leaving[point as usize]).take(MOST_WEDGES + 1).map(wedge));
        (3..=MOST_WEDGES).contains(&star.len()).then_some(star)
    }

    /// Whether the middle and its target have just two neighbours in common, and are not half of a tetrahedron.
    fn stays_manifold(&self, star: &[Wedge]) -> bool {
        let (mesh, mut rim) = (&*self.mesh, Around::from_iter(star.iter().map(|wedge| self.mesh.ends(wedge.side)[1])));
        let (middle, far) = (mesh.ends(star[0].side)[0], &rim[2..star.len() - 1]);
        let beyond = || mesh.fan(mesh.twins[star[0].side as usize]).map(|side| mesh.ends(side)[1]);
        let is_free = !beyond().any(|point| far.contains(&point)) && (star.len() > 3 || beyond().nth(3).is_some());
        rim.push(middle);
        rim.sort_unstable();
        is_free && rim.windows(2).all(|pair| pair[0] != pair[1])
    }

    /// Moves the middle to the end of the first spoke, so that the first and the last triangle go. Returns the rim.
    fn collapse(&mut self, star: &[Wedge], border: Option<usize>, errors: &[f64]) -> Around<u32> {
        let (mesh, last) = (&mut *self.mesh, star.len() - 1);
        let rim = Around::from_iter(star.iter().map(|wedge| mesh.ends(wedge.side)[1]));
        self.leaving[mesh.ends(star[0].side)[0] as usize] = NONE;
        let donors = [ahead(star[0].side, 1), ahead(star[last].side, 2)].map(|side| side as usize);
        let donors = donors.map(|side| (mesh.triangles[side / 3].clone(), side % 3));
        for (index, &error) in (1..last).zip(errors) {
            let (side, (donor, corner)) =
                (star[index].side as usize, &donors[usize::from(index >= border.unwrap_or(star.len() / 2))]);
            mesh.triangles[side / 3].take_corner(side % 3, donor, *corner);
            self.errors[side / 3] = (error as f32).next_up();
        }
        let outer = [0, last].map(|index| mesh.twins[ahead(star[index].side, 1) as usize]);
        let inner = [star[1].side, ahead(star[last - 1].side, 2)];
        for (end, index) in [0, last].into_iter().enumerate() {
            mesh.join([outer[end], inner[end]]);
            mesh.unlink(star[index].side / 3);
            for side in [outer[end], inner[end]] {
                self.leaving[mesh.ends(side)[0] as usize] = side;
            }
        }
        rim
    }
}

/// The spokes that the middle may move along, the most promising first.
fn targets(star: &[Wedge], borders: &[usize], limit: f64) -> impl Iterator<Item = usize> + use<> {
    let area: f64 = star.iter().map(|wedge| wedge.normal.norm()).sum();
    let rated = |index: usize| {
        let spoke = star[index].spoke;
        let lift = star.iter().map(|wedge| wedge.normal.dot(&spoke).abs()).sum::<f64>() / area;
        (lift <= HOPELESS * limit).then(|| (lift.max(LEVEL * limit), spoke.norm_squared(), index))
    };
    let is_allowed = |index: &usize| borders.is_empty() || (borders.len() == 2 && borders.contains(index));
    let mut targets = Around::from_iter((0..star.len()).filter(is_allowed).filter_map(rated));
    targets.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    targets.into_iter().map(|target| target.2)
}
