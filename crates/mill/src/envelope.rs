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

    /// Whether it advances when its middle is `moved`, and its corners so to within `spread` and `noise`, unless it
    /// comes so near to sliding that its tetrahedra may differ.
    #[inline]
    fn sign(&self, moved: Vector, spread: f64, noise: f64) -> Option<bool> {
        let speed = self.normal.dot(&moved);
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
        let poses = strides
            .iter()
            .take(1)
            .map(|first| &first.poses[0])
            .chain(strides.iter().filter(|at| !at.rests()).map(|at| &at.poses[1]));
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

    /// The number of points that its bit has.
    pub fn points(&self) -> usize {
        self.bit.points.len()
    }

    /// Gives each triangle to `emit` with the index of its stride, for as long as that returns true.
    pub fn trace(&self, mut emit: impl FnMut([Footing; 3], usize) -> bool) -> bool {
        let faces = &self.bit.triangles;
        let slope = |corners: &[u32; 3]| Slope::of(corners.map(|point| self.bit.grown(point, self.layer)));
        let (slopes, last) = (Vec::from_iter(faces.iter().map(slope)), self.poses.len() as u32 - 1);
        let (mut advancing, mut sure) = (vec![true; faces.len()], vec![None; faces.len()]);
        // Whether the faces round each point may differ, from each other or from what they were.
        let mut is_astir = vec![false; self.points()];
        for pose in 0..last {
            self.foresee(pose, &slopes, &mut sure);
            for ((corners, &sure), &advances) in faces.iter().zip(&sure).zip(&advancing) {
                if sure != Some(advances) {
                    corners.iter().for_each(|&point| is_astir[point as usize] = true);
                }
            }
            for (point, is_astir) in (0..).zip(&mut is_astir).filter(|(_, is_astir)| **is_astir) {
                let mut emit = |triangle| emit(triangle, pose as usize).then_some(());
                match self.advance(Footing { pose, point }, &sure, &mut advancing, &mut emit) {
                    Some(may_differ) => *is_astir = may_differ,
                    None => return false,
                }
            }
        }
        let mut ends = faces.iter().zip(advancing).filter(|(_, advances)| *advances);
        ends.all(|(face, _)| emit(face.map(|point| Footing { pose: last, point }), (last as usize).saturating_sub(1)))
    }

    /// Finds for each face whether it surely advances on a stride, or surely does not.
    fn foresee(&self, pose: u32, slopes: &[Slope], sure: &mut [Option<bool>]) {
        let ((turn, shift), (next_turn, next_shift)) = (self.poses[pose as usize], self.poses[pose as usize + 1]);
        let (spin, step) = (turn.tr_mul(&(next_turn - turn)), turn.tr_mul(&(next_shift - shift)));
        let (rate, noise, pairs) = (spin.norm(), 2.0 * self.grid.scatter(), sure.iter_mut().zip(slopes));
        if rate == 0.0 {
            pairs.for_each(|(sure, slope)| *sure = slope.sign(step, 0.0, noise));
        } else {
            pairs.for_each(|(sure, at)| *sure = at.sign(spin * at.middle.coords + step, rate * at.size, noise));
        }
    }

    /// Moves one point on to the next pose, when those before it have gone. Returns whether its faces may differ
    /// at the end of the stride, unless `emit` ends the trace.
    fn advance(
        &self,
        from: Footing,
        sure: &[Option<bool>],
        advancing: &mut [bool],
        emit: &mut impl FnMut([Footing; 3]) -> Option<()>,
    ) -> Option<bool> {
        let at = |point: u32| Footing { pose: from.pose + u32::from(point < from.point), point };
        let (to, spokes) = (Footing { pose: from.pose + 1, ..from }, &self.bit.spokes[from.point as usize]);
        for index in spokes.iter().map(|spoke| spoke.faces[0] as usize) {
            let corners = || self.bit.triangles[index].map(at);
            let exactly = || Grid::is_in_front(corners().map(|at| self.place(at)), self.place(to));
            let advances = sure[index].unwrap_or_else(exactly);
            if std::mem::replace(&mut advancing[index], advances) != advances {
                let [a, b, c] = corners();
                emit(if advances { [a, c, b] } else { [a, b, c] })?;
            }
        }
        let mut differ = spokes.iter().any(|spoke| sure[spoke.faces[0] as usize].is_none());
        for spoke in spokes {
            match spoke.faces.map(|face| advancing[face as usize]) {
                [true, false] => emit([from, at(spoke.to), to])?,
                [false, true] => emit([at(spoke.to), from, to])?,
                _ => continue,
            }
            differ = true;
        }
        Some(differ)
    }
}
