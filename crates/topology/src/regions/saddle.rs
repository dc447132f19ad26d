//! Points at which two sheets touch and cross, so that their crease is an X.
//!
//! Triangles seldom show such a vertex. They leave one of the sheets a neck between the two parts of the other, and the
//! edges on its two sides would be free to cross. The neck is therefore cut through the exact point, and the cut has no
//! length. Where they do show the vertex, it is moved to that point, which touching sheets alone would not fix.

use nalgebra::{Matrix2, Matrix3x2, Vector2};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_funnel::{Coordinate, Sheet, Site};
use sweepkit_geometry::{Point, Vector, perpendicular};
use sweepkit_scaffold::{CENTER, Side, is_sheared, on_side};

use crate::regions::{Cut, Regions};
use crate::shell::REACH;

/// The widest angle between facets at a crease from which a saddle is sought.
const SHALLOW: f64 = 0.15;
/// The least ratio of a saddle's two curvatures. Below it the sheets touch along a line.
const LOPSIDED: f64 = 0.05;
/// Two branches of a contact sheet meet where θ, times the solid's size, is under this.
const FORK: f64 = 0.01;
const MOST_STEPS: usize = 8;

/// A saddle in the height of a region's sheet over its neighbour's.
#[derive(Clone, Copy)]
struct Saddle {
    point: Point,
    /// The direction in which the region's own sheet rises.
    ridge: Vector,
}

impl Regions {
    /// The cut across a neck of the region and the point that it is made around, unless it is among those `done`.
    pub fn saddle_cut(&self, region: usize, done: &[Cut]) -> Option<(Cut, Point)> {
        let reach = REACH * self.shell.funnel.scales().size;
        let mut cells = FxHashSet::default();
        let is_start = |&side: &u32| {
            let (facet, own) = self.shell.side(side);
            self.is_shallow_crease(side)
                && cells.insert(self.shell.triangle(facet)[own].map(|x| (x / reach).floor() as i64))
        };
        let starts: Vec<u32> = self.sides(region).filter(is_start).collect();
        let saddles: Vec<Saddle> = starts.into_par_iter().filter_map(|side| self.saddle(side, reach)).collect();
        let is_new = |saddle: &&Saddle| {
            let passes = |&(coordinate, value): &Cut| matches!(coordinate, Coordinate::World(axis) if (saddle.point.coords.dot(&axis) - value).abs() < 0.01 * reach);
            !done.iter().any(passes)
        };
        let Saddle { point, ridge } =
            *saddles.iter().filter(is_new).find(|saddle| self.has_neck(region, saddle, reach))?;
        Some(((Coordinate::World(ridge), point.coords.dot(&ridge)), point))
    }

    /// The saddle that the start of a border side stands for, if four creases meet there and leave no neck to cut.
    pub fn saddle_at(&self, side: u32) -> Option<Point> {
        let scales = self.shell.funnel.scales();
        let around = Vec::from_iter(self.borders_around(side));
        let [one, _, opposite, _] = around[..] else { return None };
        around.iter().all(|&side| self.is_shallow_crease(side)).then_some(())?;
        let [one, opposite] = [one, opposite].map(|side| Some(self.saddle(side, 0.5 * REACH * scales.size)?.point));
        let (one, opposite) = one.zip(opposite)?;
        ((one - opposite).norm() < scales.resolution).then_some(one)
    }

    fn is_shallow_crease(&self, side: u32) -> bool {
        let (facet, own) = self.shell.side(side);
        facet.sides[own] == Side::Crease
            && self.is_border(side)
            && (facet.normal() - self.beyond(side).0.normal()).norm() < SHALLOW
    }

    /// The saddle within `reach` of a crease's side, by Newton's method on the slope of one sheet over the other.
    fn saddle(&self, side: u32, reach: f64) -> Option<Saddle> {
        let ((facet, own), (other, far)) = (self.shell.side(side), self.beyond(side));
        let seeds = [facet.inner_seed(on_side(own, 0.5)), other.inner_seed(on_side(far, 0.5))];
        let (start, normal) = (self.shell.point_in(facet, on_side(own, 0.5)), seeds[0].1.normal);
        let axes = Matrix3x2::from_columns(&[perpendicular(&normal), normal.cross(&perpendicular(&normal))]);
        let (scales, mut point) = (self.shell.funnel.scales(), start);
        for _ in 0..MOST_STEPS {
            let ((foot, height, slope), step) = (self.shell.height(seeds, point)?, 0.01 * reach);
            let change = |axis: usize| {
                let (_, _, beside) = self.shell.height(seeds, foot + axes.column(axis) * step)?;
                Some(axes.tr_mul(&(beside - slope)) / step)
            };
            let bend = Matrix2::from_columns(&[change(0)?, change(1)?]);
            let shift: Vector2<f64> = bend.try_inverse()? * axes.tr_mul(&slope);
            point = Some(foot - axes * shift).filter(|point| (point - start).norm() < reach)?;
            if shift.norm() < scales.weld() {
                let eigen = (bend + bend.transpose()).symmetric_eigen();
                let ((rising, rise), fall) = (eigen.eigenvalues.argmax(), -eigen.eigenvalues.min());
                let is_saddle = rise.min(fall) > LOPSIDED * rise.max(fall) && height.abs() < scales.resolution;
                // At a pinch or a fork both searches end on one branch, and what seems to be a saddle is their noise.
                let is_singular = |&(sheet, seed): &(Sheet, Site)| {
                    let found = self.shell.funnel.foot(sheet, point, &seed);
                    found.is_ok_and(|(_, site)| is_sheared(sheet, &site) || site.theta < FORK)
                };

                return (is_saddle && !seeds.iter().any(is_singular))
                    .then(|| Saddle { point, ridge: axes * eigen.eigenvectors.column(rising) });
            }
        }
        None
    }

    /// Whether the region leads from one side of a saddle to the other within `reach` of it.
    fn has_neck(&self, region: usize, saddle: &Saddle, reach: f64) -> bool {
        let offset = |index: u32| self.shell.point_in(self.facet(index), CENTER) - saddle.point;
        let level = |index: u32| offset(index).dot(&saddle.ridge) / reach;
        let is_near = |&index: &u32| offset(index).norm() < reach;
        let mut pending: Vec<u32> =
            self.members[region].iter().copied().filter(|index| is_near(index) && level(*index) > 0.4).collect();
        let mut seen: FxHashSet<u32> = pending.iter().copied().collect();
        while let Some(index) = pending.pop() {
            if level(index) < -0.4 {
                return true;
            }
            let inner = (3 * index..3 * index + 3).filter(|&side| !self.is_border(side));
            let others = inner.map(|side| self.shell.twins[side as usize] / 3);
            pending.extend(others.filter(|other| is_near(other) && seen.insert(*other)));
        }
        false
    }
}
