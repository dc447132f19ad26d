//! What is surely cut away: the sweeps of the cores of bits along single strides, each of which is convex.

use std::cell::Cell;
use std::collections::BTreeMap;

use nalgebra::UnitQuaternion;
use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Bvh, Point, Vector};

use crate::bit::{Bit, LAYERS};
use crate::polygon::halves;
use crate::shares::TWIST;
use crate::slice::Slice;
use crate::stride::Stride;
use crate::tool::{ToolKey, Toolings};

/// How often a polygon is halved in the search for sweeps that bury it together.
const HALVINGS: u32 = 6;

/// The sweep of one slice along one stride.
#[derive(Clone, Copy)]
pub(crate) struct Swath<'a> {
    /// The cores of the bit, and the one in the stride's layer.
    cores: &'a [Slice],
    slice: &'a Slice,
    /// The stride, and its index.
    stride: &'a Stride,
    index: usize,
    /// Whether the tool is not turned at all, as it mostly is not.
    is_plain: bool,
}

impl Swath<'_> {
    #[inline]
    fn holds(&self, point: Point) -> bool {
        let [from, to] = &self.stride.poses;
        if self.is_plain {
            return self.slice.meets(point - from.translation.vector, from.translation.vector - to.translation.vector);
        }
        let start = from.inverse_transform_point(&point);
        self.slice.meets(start, to.inverse_transform_point(&point) - start)
    }
}

/// The strides of one tool that keep one direction, in a hierarchy over the places of the tip; or one that turns.
struct Bundle {
    slice: usize,
    strides: Vec<u32>,
    tips: Option<(UnitQuaternion<f64>, Bvh)>,
}

pub(crate) struct Cover<'a> {
    strides: &'a [Stride],
    /// For each bit, its core in each layer.
    slices: Vec<Vec<Slice>>,
    bundles: Vec<Bundle>,
    tree: Bvh,
    /// The most that a polygon's size times the angle of a stride may be, for its sweep to count as convex there.
    twist: f64,
}

impl<'a> Cover<'a> {
    /// The cover of some strides within `region`, if points are moved by up to `noise`.
    pub fn new(strides: &'a [Stride], tools: &Toolings, region: &Aabb, noise: f64, tolerance: f64) -> Self {
        let mut groups = BTreeMap::<_, Vec<u32>>::new();
        for (stride, index) in strides.iter().zip(0..) {
            let direction = <[u64; 4]>::from(stride.poses[0].rotation.coords.map(f64::to_bits));
            groups.entry((stride.tool, stride.turns().then_some(index), direction)).or_default().push(index);
        }
        let (mut slices, mut ranges) = (Vec::<Vec<Slice>>::new(), BTreeMap::new());
        for (number, tool) in tools {
            let first = slices.len();
            let cores =
                |bit: &Bit| (0..LAYERS).map(|layer| bit.core(layer, tool.slack + 2.0 * noise)).collect::<Option<_>>();
            slices.extend(tool.bits.iter().filter_map(cores));
            ranges.insert(number, first..slices.len());
        }
        let of_group = |(key, indices): (&(ToolKey, Option<u32>, _), &Vec<u32>)| {
            let own = || indices.iter().map(|&index| &strides[index as usize]);
            let turn = strides[indices[0] as usize].poses[0].rotation.inverse();
            let tips = || Bvh::in_parallel(own().map(|stride| Aabb::of(stride.tips().map(|tip| turn * tip))).collect());
            let bundle = |slice: usize| {
                let all = own()
                    .fold(Aabb::EMPTY, |all, stride| all.merged(&stride.bounds(&slices[slice][LAYERS - 1].bounds())));
                // A corner that was clipped to the region may be rounded out of it.
                let bounds = Aabb { min: all.min.sup(&region.min), max: all.max.inf(&region.max) }.grown(tolerance);
                let bundle =
                    || Bundle { slice, strides: indices.clone(), tips: key.1.is_none().then(|| (turn, tips())) };
                all.overlaps(region).then(|| (bundle(), bounds))
            };
            Vec::from_iter(ranges[&key.0].clone().filter_map(bundle))
        };
        let (bundles, boxes) = groups.par_iter().flat_map_iter(of_group).unzip();
        Self { strides, slices, bundles, tree: Bvh::in_parallel(boxes), twist: 8.0 * TWIST * tolerance }
    }

    /// A sweep that holds a point, of a move whose index is less than `before`.
    pub fn find(&self, point: Point, before: u32) -> Option<Swath<'_>> {
        self.find_where(point, |swath| swath.stride.maker < before && swath.holds(point))
    }

    /// A sweep that comes near a point and `suits`.
    #[inline]
    fn find_where(&self, point: Point, suits: impl Fn(Swath) -> bool) -> Option<Swath<'_>> {
        let found = Cell::new(None);
        self.tree.find(&Aabb::of([point]), |index| {
            let Bundle { slice, strides, tips } = &self.bundles[index];
            let (cores, slice) = (&self.slices[*slice], &self.slices[*slice][LAYERS - 1]);
            let visit = |item: usize| {
                let swath = self.swath(cores, strides[item] as usize);
                if suits(swath) {
                    found.set(Some(swath));
                }
            };
            match tips {
                Some((turn, tree)) => {
                    let point = turn * point;
                    tree.search(|origins| found.get().is_none() && slice.reaches(point, origins), visit);
                }
                None => visit(0),
            }
            found.get().is_some()
        });
        found.get()
    }

    /// The same for any move. The sweep `near` is tried first, with those before and after it.
    #[inline]
    pub fn holder<'s>(&'s self, point: Point, near: Option<Swath<'s>>) -> Option<Swath<'s>> {
        let beside = |near: Swath<'s>| {
            let is_alike = |&at: &usize| self.strides.get(at).is_some_and(|other| other.tool == near.stride.tool);
            let others = [near.index + 1, near.index.wrapping_sub(1)].into_iter().filter(is_alike);
            [near].into_iter().chain(others.map(|at| self.swath(near.cores, at))).find(|swath| swath.holds(point))
        };
        near.and_then(beside).or_else(|| self.find(point, u32::MAX))
    }

    #[inline]
    fn swath<'s>(&'s self, cores: &'s [Slice], index: usize) -> Swath<'s> {
        let stride = &self.strides[index];
        let is_plain = stride.poses.iter().all(|pose| pose.rotation.imag() == Vector::zeros());
        Swath { cores, slice: &cores[stride.layer()], stride, index, is_plain }
    }

    /// Whether the first or the last of the sweeps that hold the corners of a triangle holds it all.
    #[inline]
    pub fn is_one(&self, swaths: [Swath; 3], corners: &[Point; 3]) -> bool {
        let holds_all = |own: Swath| {
            let is_own = |other: Swath| std::ptr::eq(own.stride, other.stride) && std::ptr::eq(own.slice, other.slice);
            (0..3).all(|at| is_own(swaths[at]) || own.holds(corners[at])) && self.is_convex(own, corners)
        };
        holds_all(swaths[2]) || holds_all(swaths[0])
    }

    /// Whether a sweep holds a polygon if it holds its corners.
    #[inline]
    fn is_convex(&self, swath: Swath, corners: &[Point]) -> bool {
        let [from, to] = &swath.stride.poses;
        swath.is_plain
            || 2.0 * (to.rotation.coords - from.rotation.coords).norm() * Aabb::of(corners).diagonal() <= self.twist
    }

    /// Whether one sweep holds all of a polygon, or else a corner that none holds. `hint` is tried first, and is left
    /// as the last that was found.
    pub fn holds<'s>(&'s self, corners: &[Point], before: u32, hint: &mut Option<Swath<'s>>) -> Result<bool, Point> {
        // How many corners some sweep is known to hold.
        let mut known = 0;
        loop {
            let missed = |swath: Swath| (known..corners.len()).find(|&corner| !swath.holds(corners[corner]));
            let Some(corner) = hint.map_or(Some(0), missed) else {
                let holds_the_rest = |swath: Swath| corners[..known].iter().all(|&corner| swath.holds(corner));
                return Ok(hint.is_some_and(|swath| self.is_convex(swath, corners) && holds_the_rest(swath)));
            };
            *hint = Some(self.find(corners[corner], before).ok_or(corners[corner])?);
            known = corner + 1;
        }
    }

    /// Whether a polygon is surely buried.
    pub fn buries<'s>(&'s self, corners: &[Point], hint: &mut Option<Swath<'s>>) -> bool {
        self.buries_in_parts(corners, hint, HALVINGS)
    }

    fn buries_in_parts<'s>(&'s self, corners: &[Point], hint: &mut Option<Swath<'s>>, halvings: u32) -> bool {
        self.holds(corners, u32::MAX, hint).is_ok_and(|is_held| {
            // The first sweeps that are found may hold little more than the corners.
            let holds_all = |swath: Swath| corners.iter().all(|&at| swath.holds(at)) && self.is_convex(swath, corners);
            is_held
                || match halvings.checked_sub(1) {
                    Some(left) => halves(corners).iter().all(|half| self.buries_in_parts(half, hint, left)),
                    None => self.find_where(corners[0], holds_all).is_some(),
                }
        })
    }
}
