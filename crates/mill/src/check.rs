//! Holds the mesh against the definition of the cut, both ways.

use rayon::prelude::*;
use sweepkit_arrange::{Locator, Polyhedron};
use sweepkit_funnel::{Cause, SweepError};
use sweepkit_geometry::Point;

use crate::shares::{FLAKE, NARROWEST};
use crate::{Machined, Maker, Mark};

/// How many triangles or moves each kind of sample takes.
const SAMPLES: usize = 300;
/// How many triangles of a shell show whether it is false.
const WITNESSES: usize = 12;
/// How far from a surface the places beside it are, in tolerances.
const BESIDE: f64 = 2.0;

impl Machined {
    /// The distance to the true part, but little further from zero than the tolerance.
    fn clamped(&self, point: Point) -> f64 {
        let reach = 1.1 * self.tolerance;
        self.stock.signed_distance(point).max(-self.truth.clamped(point, u32::MAX, reach)).min(reach)
    }

    /// Removes the shells that lie inside the cut, where buried triangles were left out.
    pub(crate) fn remove_false_shells(&mut self) {
        let is_false = |part: &Vec<u32>| {
            let is_cut_away = |index: u32| self.clamped(middle(&self.mesh, index)) > self.tolerance;
            by_area(&self.mesh, part, WITNESSES).into_iter().any(is_cut_away)
        };
        let lost: Vec<u32> = self.mesh.parts().into_par_iter().filter(is_false).flatten_iter().collect();
        self.mesh.remove(lost);
    }

    /// Removes the shells that are too thin to be known. One that is all stock is none, unless it has no volume.
    pub(crate) fn remove_flakes(&mut self) {
        let is_flake = |part: &Vec<u32>| {
            let is_stock = part.iter().all(|&at| matches!(self.mesh.triangles[at as usize].maker, Maker::Stock(_)));
            let least = if is_stock { NARROWEST } else { FLAKE } * self.tolerance;
            self.mesh.enclosed(part.iter().copied()).abs() <= least * self.mesh.area(part.iter().copied())
        };
        let flakes: Vec<u32> = self.mesh.parts().into_iter().filter(is_flake).flatten().collect();
        if !flakes.is_empty() {
            self.mesh.remove(flakes);
            self.mesh.number_fans();
        }
    }

    /// Points of the mesh must lie on the boundary. Places beside it, beside the stock and beside the cutters must be
    /// on the right side of it.
    pub(crate) fn check(&self) -> Result<(), SweepError> {
        let (locator, samples) = rayon::join(|| Locator::of(&self.mesh), || self.samples());
        let check = |(point, is_on_mesh): (Point, bool)| {
            let distance = self.clamped(point);
            let side = if distance < 0.0 { "inside" } else { "outside" };
            let fault = if distance.abs() <= self.tolerance {
                return Ok(());
            } else if is_on_mesh {
                format!("a point of its mesh lies {side} the true part by more than the tolerance")
            } else if (locator.winding(point) > 0) != (distance < 0.0) && !locator.is_near(point, self.tolerance) {
                format!("a place {side} the true part is on the other side of its mesh")
            } else {
                return Ok(());
            };
            Err(SweepError::from(Cause::Rejected(fault)).near(point))
        };
        SweepError::gather(samples.into_par_iter().map(check).collect::<Vec<_>>()).map(|_| ())
    }

    /// Points, each with whether it is on the mesh.
    fn samples(&self) -> Vec<(Point, bool)> {
        let (mut samples, step) = (Vec::new(), BESIDE * self.tolerance);
        for (mesh, is_own) in [(&self.mesh, true), (&self.stock.mesh, false)] {
            let all = Vec::from_iter(0..mesh.triangles.len() as u32);
            let by_number = all.iter().copied().step_by(all.len() / SAMPLES + 1);
            for index in by_number.chain(by_area(mesh, &all, SAMPLES)) {
                let (point, normal) =
                    (middle(mesh, index), mesh.area_vector(index).try_normalize(0.0).unwrap_or_default());
                samples.extend([(point, is_own), (point + normal * step, false), (point - normal * step, false)]);
            }
        }
        for (one, rank) in self.moves().iter().step_by(self.moves().len() / SAMPLES + 1).zip(1..) {
            let [share, angle, along] = [2.0, 3.0, 5.0].map(|prime: f64| (f64::from(rank) * prime.sqrt()).fract());
            let (meridian, (sin, cos)) = (&self.cutters[&one.tool].meridian, (std::f64::consts::TAU * angle).sin_cos());
            for at in meridian.0.iter().take(2).map(|flank| flank.at(along)) {
                let place = |outward: f64| {
                    let radius = at.x + outward;
                    (one.pose(share) * Point::new(radius * cos, radius * sin, at.y - outward), false)
                };
                samples.extend([step, -step].map(place));
            }
        }
        samples
    }
}

pub(crate) fn middle(mesh: &Polyhedron<Mark>, index: u32) -> Point {
    let [a, b, c] = mesh.triangle(index);
    a + ((b - a) + (c - a)) / 3.0
}

/// At most `count` of some triangles, spread evenly over their area.
fn by_area(mesh: &Polyhedron<Mark>, indices: &[u32], count: usize) -> Vec<u32> {
    let (step, mut sum) = (mesh.area(indices.iter().copied()) / count as f64, 0.5);
    let passes_a_step = |index: &u32| {
        let before = sum as usize;
        sum += mesh.area_vector(*index).norm() / step;
        sum as usize > before
    };
    indices.iter().copied().filter(passes_a_step).collect()
}
