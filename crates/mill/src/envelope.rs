//! The envelope of a bit along a run of strides.
//!
//! On each stride the points of the bit go on one after the other, so each face sweeps three tetrahedra. The envelope
//! bounds the first pose together with those tetrahedra that advance. Their signs are exact on the grid, so its winding
//! number is nowhere negative, and is positive just where the bit passes.

use nalgebra::Matrix3;
use sweepkit_arrange::{Grid, GridPoint};
use sweepkit_geometry::{Point, Pose, Vector};

use crate::bit::Bit;
use crate::stride::Stride;

/// A point of a bit at the start of a stride, or at the end of the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Footing {
    pub pose: u32,
    pub point: u32,
}

/// What tells quickly whether a face of a bit advances.
struct Slope {
    normal: Vector,
    middle: Point,
    /// The length of its longest side, and one over its least height.
    size: f64,
    steepness: f64,
}

impl Slope {
    fn of([a, b, c]: [Point; 3]) -> Self {
        let (normal, size) = ((b - a).cross(&(c - a)), (b - a).norm().max((c - b).norm()).max((a - c).norm()));
        Self {
            normal: normal.normalize(),
            middle: a + ((b - a) + (c - a)) / 3.0,
            size,
            steepness: size / normal.norm(),
        }
    }

    /// Whether it advances when each point `x` moves by `spin * x + step`, give or take `noise`, unless it comes so near
    /// to sliding that its tetrahedra may differ. `rate` is the norm of `spin`.
    #[inline]
    fn sign(&self, (spin, rate): (&Matrix3<f64>, f64), step: Vector, noise: f64) -> Option<bool> {
        let moved = spin * self.middle.coords + step;
        let (speed, spread) = (self.normal.dot(&moved), rate * self.size);
        let lever = 1.0 + self.steepness * (moved.abs().sum() + spread);
        (speed.abs() > 2.0 * (noise + spread) * lever).then_some(speed > 0.0)
    }
}

pub(crate) struct Envelope<'a> {
    bit: &'a Bit,
    grid: &'a Grid,
    /// The rotation and the translation of each pose.
    poses: Vec<(Matrix3<f64>, Vector)>,
    /// Tells its points from those of all other envelopes.
    key: u64,
    layer: usize,
}

impl<'a> Envelope<'a> {
    /// `number` must be another for each envelope in one arrangement.
    pub fn new(bit: &'a Bit, strides: &[Stride], grid: &'a Grid, number: usize) -> Self {
        let poses = strides.iter().take(1).map(|first| &first.poses[0]).chain(strides.iter().map(|at| &at.poses[1]));
        let parts = |pose: &Pose| (pose.rotation.to_rotation_matrix().into_inner(), pose.translation.vector);
        Self { bit, grid, poses: poses.map(parts).collect(), key: (number as u64) << 38, layer: strides[0].layer() }
    }

    #[inline]
    fn carried(&self, pose: u32, point: Point) -> Point {
        let (turn, shift) = &self.poses[pose as usize];
        turn * point + shift
    }

    #[inline]
    pub fn point(&self, at: Footing) -> Point {
        self.carried(at.pose, self.bit.points[at.point as usize])
    }

    /// Where a point is while crossings are found.
    #[inline]
    pub fn grown(&self, at: Footing) -> Point {
        self.carried(at.pose, self.bit.grown(at.point, self.layer))
    }

    #[inline]
    pub fn place(&self, at: Footing) -> GridPoint {
        let number = u64::from(at.pose) * self.bit.points.len() as u64 + u64::from(at.point);
        self.grid.place(self.grown(at), self.key + number)
    }

    /// Gives each triangle to `emit` with the index of its stride, for as long as that returns true.
    pub fn trace(&self, mut emit: impl FnMut([Footing; 3], usize) -> bool) -> bool {
        let faces = &self.bit.triangles;
        let slopes = Vec::from_iter(
            faces.iter().map(|corners| Slope::of(corners.map(|point| self.bit.grown(point, self.layer)))),
        );
        let (mut advancing, mut sure) = (vec![true; faces.len()], vec![None; faces.len()]);
        let last = self.poses.len() as u32 - 1;
        for pose in 0..last {
            let ((turn, shift), (next_turn, next_shift)) = (self.poses[pose as usize], self.poses[pose as usize + 1]);
            let (spin, step) = (turn.tr_mul(&(next_turn - turn)), turn.tr_mul(&(next_shift - shift)));
            let (rate, noise) = (spin.norm(), 2.0 * self.grid.scatter());
            if rate == 0.0 {
                let lever = step.abs().sum();
                let sign = |slope: &Slope| {
                    let speed = slope.normal.dot(&step);
                    (speed.abs() > 2.0 * noise * (1.0 + slope.steepness * lever)).then_some(speed > 0.0)
                };
                sure.iter_mut().zip(&slopes).for_each(|(sure, slope)| *sure = sign(slope));
            } else {
                sure.iter_mut().zip(&slopes).for_each(|(sure, slope)| *sure = slope.sign((&spin, rate), step, noise));
            }
            for (point, spokes) in (0..).zip(&self.bit.spokes) {
                let at = |other: u32| Footing { pose: pose + u32::from(other < point), point: other };
                let (from, to) = (at(point), Footing { pose: pose + 1, point });
                let mut count = 0;
                for index in spokes.iter().map(|spoke| spoke.faces[0] as usize) {
                    let corners = || faces[index].map(at);
                    let exactly = || Grid::is_in_front(corners().map(|at| self.place(at)), self.place(to));
                    let advances = sure[index].unwrap_or_else(exactly);
                    count += usize::from(advances);
                    if std::mem::replace(&mut advancing[index], advances) != advances {
                        let [a, b, c] = corners();
                        if !emit(if advances { [a, c, b] } else { [a, b, c] }, pose as usize) {
                            return false;
                        }
                    }
                }
                for spoke in spokes.iter().filter(|_| count % spokes.len() != 0) {
                    let triangle = match spoke.faces.map(|face| advancing[face as usize]) {
                        [true, false] => [from, at(spoke.to), to],
                        [false, true] => [at(spoke.to), from, to],
                        _ => continue,
                    };
                    if !emit(triangle, pose as usize) {
                        return false;
                    }
                }
            }
        }
        let mut ends = faces.iter().zip(advancing).filter(|(_, advances)| *advances);
        ends.all(|(face, _)| emit(face.map(|point| Footing { pose: last, point }), last as usize - 1))
    }
}
