//! Finds the point that lies on several surfaces and curves, or as near to them all as can be.
//!
//! Surfaces that are tangent have no well-defined intersection. For those the point is sought where their normals
//! agree, halfway between them.

use nalgebra::Matrix3;
use sweepkit_geometry::{Curve, GeometryError, Point, Surface, Uv, Vector, perpendicular};

use crate::lengths::Lengths;
use crate::regions::foot;

/// Each step halves the distance to a double root.
const MOST_STEPS: usize = 60;
/// The damping of a step that is trusted. It only keeps the point from drifting where nothing holds it.
const LEAST_DAMPING: f64 = 1e-13;
/// The damping of the first step after one that led uphill.
const FIRST_DAMPING: f64 = 1e-8;
/// With this damping a point moves only where surfaces cross at more than a few degrees.
const GENTLE_DAMPING: f64 = 1e-3;
/// The weight of agreeing normals against that of lying on a surface.
const TANGENCY_WEIGHT: f64 = 1e-6;
/// Surfaces touch along a line, and not in a point, if they part this much more slowly along it than across.
pub const ALONG_LINE: f64 = 0.01;

/// What a point must lie on, and where the search on it starts.
#[derive(Clone, Copy)]
pub enum Anchor<'a> {
    Surface(&'a Surface, Option<Uv>),
    Curve(&'a Curve, f64),
}

/// A solved point.
#[derive(Clone, Copy, Debug)]
pub struct Settled {
    pub point: Point,
    /// Its greatest distance from an anchor.
    pub gap: f64,
}

/// The normal equations for a step from a point.
struct Equations {
    matrix: Matrix3<f64>,
    slope: Vector,
    cost: f64,
    at: Settled,
}

impl Equations {
    fn add(&mut self, normal: Vector, height: f64, weight: f64) {
        self.matrix += normal * normal.transpose() * weight;
        self.slope += normal * (height * weight);
        self.cost += height * height * weight;
    }

    fn step(&self, damping: f64) -> Vector {
        let matrix = self.matrix + Matrix3::identity() * damping;
        matrix.cholesky().map_or(Vector::zeros(), |matrix| -matrix.solve(&self.slope))
    }
}

#[derive(Clone)]
pub struct Anchors<'a> {
    pub list: Vec<Anchor<'a>>,
    pub lengths: Lengths,
}

impl Anchors<'_> {
    /// The greatest distance of a point from an anchor.
    pub fn gap(&mut self, point: Point) -> Result<f64, GeometryError> {
        Ok(self.equations(point, &[])?.at.gap)
    }

    /// The nearest point to `start` at which the anchors meet or come closest. If that is beyond `reach` they fix no
    /// point, and it is [`gently`](Self::gently) found.
    pub fn crossing(&mut self, start: Point, reach: f64) -> Result<Settled, GeometryError> {
        let (mut trial, mut damping) = (self.clone(), LEAST_DAMPING);
        let mut here = trial.equations(start, &[])?;
        for _ in 0..MOST_STEPS {
            let step = here.step(damping).cap_magnitude(reach.min(self.lengths.reach) / 2.0);
            let mut ahead = trial.clone();
            match ahead.equations(here.at.point + step, &[]) {
                Ok(next) if next.cost < here.cost => {
                    (here, trial, damping) = (next, ahead, LEAST_DAMPING.max(damping / 10.0));
                }
                _ => damping = FIRST_DAMPING.max(10.0 * damping),
            }
            if (here.at.point - start).norm() > reach {
                return self.gently(start);
            } else if step.norm() <= self.lengths.solver {
                break;
            }
        }
        *self = trial;
        Ok(here.at)
    }

    /// A point near `start`, moved only in the directions in which the anchors hold it firmly.
    pub fn gently(&mut self, start: Point) -> Result<Settled, GeometryError> {
        let mut here = self.equations(start, &[])?;
        for _ in 0..3 {
            here = self.equations(here.at.point + here.step(GENTLE_DAMPING), &[])?;
        }
        Ok(here.at)
    }

    /// The point within `reach` of `start` at which some `pairs` of the surfaces are tangent.
    pub fn touching(&self, start: Point, pairs: &[[usize; 2]], reach: f64) -> Option<Settled> {
        let (mut trial, mut point) = (self.clone(), start);
        for _ in 0..MOST_STEPS / 4 {
            let step = trial.equations(point, pairs).ok()?.step(LEAST_DAMPING);
            point += step;
            ((point - start).norm() <= reach).then_some(())?;
            if step.norm() <= self.lengths.solver {
                break;
            }
        }
        Some(Settled { point, gap: trial.gap(point).ok()? })
    }

    fn equations(&mut self, point: Point, pairs: &[[usize; 2]]) -> Result<Equations, GeometryError> {
        let at = Settled { point, gap: 0.0 };
        let mut equations = Equations { matrix: Matrix3::zeros(), slope: Vector::zeros(), cost: 0.0, at };
        let mut planes = Vec::with_capacity(self.list.len());
        for anchor in &mut self.list {
            let (nearest, normal) = match anchor {
                Anchor::Surface(surface, hint) => foot(surface, point, hint).map(|at| (at.point, at.normal))?,
                Anchor::Curve(curve, s) => {
                    *s = curve.project(point, Some(*s)).unwrap_or(*s);
                    let at = curve.eval(*s)?;
                    let first = perpendicular(&at.d1);
                    equations.add(first, first.dot(&(point - at.point)), 1.0);
                    (at.point, first.cross(&at.d1).normalize())
                }
            };
            equations.at.gap = equations.at.gap.max((point - nearest).norm());
            planes.push((normal, normal.dot(&(point - nearest))));
        }
        for &pair in pairs {
            self.add_tangency(&mut equations, pair)?;
            // With one normal between them they no longer pull toward where they cross.
            let [kept, lost] = pair.map(|index| planes[index].0);
            for plane in planes.iter_mut().filter(|plane| plane.0 == lost || plane.0 == -lost) {
                plane.0 = kept * kept.dot(&plane.0).signum();
            }
        }
        planes.into_iter().for_each(|(normal, height)| equations.add(normal, height, 1.0));
        Ok(equations)
    }

    fn add_tangency(&self, equations: &mut Equations, pair: [usize; 2]) -> Result<(), GeometryError> {
        let Some((tilt, parting)) = self.parting(pair)? else { return Ok(()) };
        let eigen = parting.symmetric_eigen();
        for (rate, direction) in eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()) {
            if rate.abs() > ALONG_LINE * eigen.eigenvalues.amax() {
                equations.add(direction.into(), direction.dot(&tilt) / rate, TANGENCY_WEIGHT);
            }
        }
        Ok(())
    }

    /// The difference of two surfaces' normals where they were last searched, and its derivative.
    pub fn parting(&self, pair: [usize; 2]) -> Result<Option<(Vector, Matrix3<f64>)>, GeometryError> {
        let [Anchor::Surface(one, Some(here)), Anchor::Surface(other, Some(there))] = pair.map(|at| self.list[at])
        else {
            return Ok(None);
        };
        let (one, other) = (one.local(here)?, other.local(there)?);
        let other = if one.normal.dot(&other.normal) < 0.0 { other.flipped() } else { other };
        let parting = one.shape - other.shape;
        Ok(parting.norm().is_finite().then_some((one.normal - other.normal, parting)))
    }
}
