//! Puts points exactly on sheets.

use nalgebra::Matrix3;
use sweepkit_brep::FaceId;
use sweepkit_geometry::{Local, Point, Vector, bracketed_root};

use crate::cone::ConeTip;
use crate::{Cause, Coordinate, Funnel, Sheet, SheetJet, Site, SweepError};

pub(crate) const MOST_STEPS: usize = 60;

/// Stiffnesses for [`Funnel::settle`]: one that finds the nearest point, and one that copes where a sheet ends.
const FREE: f64 = 1e-12;
const DAMPED: f64 = 1e-4;
/// A search that goes this much deeper into the solid, as a share of its size, has left the sheet.
const ASTRAY: f64 = 8e-3;

/// What a solver must have exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exact {
    /// The point and its normal. That saves a step, and leaves the derivatives right to about five digits.
    Point,
    /// The derivatives too.
    Jet,
}

impl Funnel {
    /// The point of `sheet` nearest to `point`, on the branch of `seed`.
    ///
    /// On a contact sheet this follows the distance to the moving face down to its least value in time. It
    /// therefore finds only points with θ ≥ 0, and is untroubled where branches of the funnel cross.
    ///
    /// # Errors
    /// If there is no such point near the seed.
    pub fn foot(&self, sheet: Sheet, point: Point, seed: &Site) -> Result<(Point, Site), SweepError> {
        let settled = |stiffness: f64| self.settle(sheet, point, seed, stiffness);
        match sheet {
            Sheet::Contact { face, pass } => {
                let body = || self.passes[pass].state(seed.progress).pose.inverse_transform_point(&point);
                if ConeTip::of(self, sheet).is_some_and(|tip| tip.is_near(body())) {
                    return settled(FREE).map(|jet| (jet.point, jet.site));
                }
                self.closest_approach(face, pass, point, seed).or_else(|error| {
                    // The sheet ends in a cusp. Its tangent plane carries it a little way on.
                    let jet = settled(DAMPED)?;
                    let foot = point - jet.site.normal * (point - jet.point).dot(&jet.site.normal);
                    if (foot - jet.point).norm() < (self.scales.resolution.powi(2) * self.scales.size).cbrt() {
                        Ok((foot, jet.site))
                    } else {
                        Err(error)
                    }
                })
            }
            Sheet::EdgeSweep { .. } => {
                // Where the edge moves along itself the sheet folds back, and the point may be found past the fold.
                let SheetJet { point, site, .. } = settled(FREE).or_else(|_| settled(DAMPED))?;
                Ok((
                    point,
                    Site {
                        normal: site.normal * if site.normal.dot(&seed.normal) < -0.9 { -1.0 } else { 1.0 },
                        ..site
                    },
                ))
            }
            Sheet::Posed { .. } => self.jet(sheet, point, seed).map(|jet| (jet.point, jet.site)),
        }
    }

    /// The height of `point` over a sheet to within about `precision`, and the normal under it, if a few steps from the
    /// seed settle that.
    pub fn height(&self, sheet: Sheet, point: Point, seed: &Site, precision: f64) -> Option<(f64, Vector)> {
        let Sheet::Contact { face, pass } = sheet else { return None };
        self.walls.of(face, pass).is_none().then_some(())?;
        let (mut progress, mut hint) = (seed.progress, seed.uv);
        for _ in 0..3 {
            let state = self.passes[pass].state(progress);
            let body = state.pose.inverse_transform_point(&point);
            let (uv, local) = self.touch(face, body, hint).ok()?;
            let f = self.contact((face, pass), body, &local, &state);
            let step = Some(f.value / f.theta).filter(|step| f.theta > 0.0 && step.abs() < self.stride(&state))?;
            // The distance is a parabola in time, whose lowest point lies this much further down.
            let drop = 0.5 * f.value * step;
            if drop < 4.0 * precision {
                let is_square = (body - local.point).cross(&local.normal).norm() < precision;
                return is_square.then(|| ((body - local.point).dot(&local.normal) - drop, state.pose * local.normal));
            }
            (progress, hint) = (progress + step, uv);
        }
        None
    }

    /// Where the point of a face that is nearest to `body`, in the solid's frame, comes into contact between the
    /// progress of two sites. It does if it advances at just one of them, however fast the curve of contact moves.
    pub fn graze(&self, sheet: Sheet, body: Point, ends: [&Site; 2]) -> Option<SheetJet> {
        let Sheet::Contact { face, pass } = sheet else { return None };
        let (uv, local) = self.touch(face, body, ends[0].uv).ok()?;
        let f = |progress| self.passes[pass].state(progress).twist.velocity(local.point).dot(&local.normal);
        let [from, to] = ends.map(|site| (site.progress, f(site.progress)));
        let progress = (from.1 * to.1 < 0.0).then(|| bracketed_root(f, from, to, self.scales.solver))??;
        self.jet(sheet, self.passes[pass].state(progress).pose * local.point, &Site { progress, uv, ..*ends[0] }).ok()
    }

    /// The point of a contact sheet's face that is nearest to `point` at the seed's progress, if the face slides there.
    /// All such points count as in contact.
    pub fn slide(&self, sheet: Sheet, point: Point, seed: &Site) -> Option<SheetJet> {
        let Sheet::Contact { pass, .. } = sheet else { return None };
        self.jet(sheet, point, seed).ok().filter(|jet| jet.residual.abs() <= 2.0 * self.sliding(pass))
    }

    fn closest_approach(
        &self,
        face: FaceId,
        pass: usize,
        point: Point,
        seed: &Site,
    ) -> Result<(Point, Site), SweepError> {
        let (mut progress, mut hint) = (seed.progress, seed.uv);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut floor = None;
        for _ in 0..MOST_STEPS {
            let state = self.passes[pass].state(progress);
            let body = state.pose.inverse_transform_point(&point);
            let (uv, mut local) = self.touch(face, body, hint)?;
            let height = (body - local.point).dot(&local.normal);
            if height < *floor.get_or_insert(height.min(0.0) - ASTRAY * self.scales.size) {
                break;
            }
            raise(&mut local, height);
            let f = self.contact((face, pass), body, &local, &state);
            let size = self.scales.size;
            if f.value.abs() * size < self.scales.solver || high - low < self.scales.solver {
                let site = Site { progress, uv, normal: state.pose * local.normal, theta: f.theta * size };
                return Ok((point - site.normal * height, site));
            }
            // Newton's last step squares an error that is small already, and needs no trial.
            let (step, bend) = (f.value / f.theta, local.shape.norm() + f.gradient.norm() + f.theta + 1.0 / size);
            if f.theta > 0.0 && (step * bend).powi(2) * size < self.scales.solver && self.walls.of(face, pass).is_none()
            {
                let normal = state.pose * (local.normal - f.gradient * step).normalize();
                let site = Site { progress: progress + step, uv, normal, theta: f.theta * size };
                return Ok((point - normal * (height - 0.5 * f.value * step), site));
            }
            if f.value > 0.0 {
                low = progress
            } else {
                high = progress
            }
            let step = if f.theta > 0.0 { step } else { self.stride(&state).copysign(f.value) };
            let next = progress + step * self.share_to_take((pass, progress), &state, step);
            progress = if low < next && next < high || (high - low).is_infinite() { next } else { 0.5 * (low + high) };
            hint = uv;
            if !(-size..self.passes[pass].length() + size).contains(&progress) {
                break;
            }
        }
        Err(self.failure("a point of contact", pass, point, seed))
    }

    /// A point of `sheet` near both `point` and the seed, whatever the sign of θ.
    ///
    /// `stiffness` weighs squared steps in the solid and in progress against squared distance in the world.
    ///
    /// # Errors
    /// If Newton's method does not reach the sheet.
    pub fn settle(&self, sheet: Sheet, point: Point, seed: &Site, stiffness: f64) -> Result<SheetJet, SweepError> {
        let mut jet = self.first_jet(sheet, point, seed)?;
        for round in 0..MOST_STEPS {
            // A stiff search wants any point nearby, so after a few steps it only returns to the sheet.
            let pulls = stiffness < DAMPED || round < if stiffness > DAMPED { 2 } else { 12 };
            if pulls && round > 25 {
                break;
            }
            let pull = if pulls { jet.d_point.tr_mul(&(point - jet.point)) } else { Vector::zeros() };
            let mut metric = jet.d_point.tr_mul(&jet.d_point) + Matrix3::identity() * stiffness;
            if let Sheet::EdgeSweep { .. } = sheet {
                // Outside a tight bend of the path, steps would else leap to and fro across it.
                let swerve = jet.state.pose * jet.state.twist_rate.velocity(jet.body);
                metric.m33 += (jet.point - point).dot(&swerve).max(0.0);
            }
            let Some(step) = step_along(&jet, metric, pull) else { break };
            let on_sheet = jet.residual.abs() * self.scales.size < self.scales.solver;
            if on_sheet && (!pulls || (jet.d_point * step).norm() < self.scales.solver) {
                return Ok(jet);
            }
            jet = self.advance(sheet, &jet, self.limited(sheet, &jet, step))?;
        }
        Err(self.failure("a point of the envelope", sheet.pass(), point, seed))
    }

    /// The point of `sheet` that best matches `point` and the seed's normal and progress together. `weights` are
    /// the lengths that a radian of the normal and a unit of progress count for.
    ///
    /// # Errors
    /// If Newton's method does not reach the sheet.
    pub fn resemble(&self, sheet: Sheet, point: Point, seed: &Site, weights: [f64; 2]) -> Result<SheetJet, SweepError> {
        let [turn, lapse] = weights.map(|weight| weight * weight);
        let mut jet = self.first_jet(sheet, point, seed)?;
        for round in 0..MOST_STEPS {
            let pulls = round < 3;
            if !pulls && jet.residual.abs() * self.scales.size < self.scales.solver {
                return Ok(jet);
            }
            let metric = jet.d_point.tr_mul(&jet.d_point)
                + jet.d_normal.tr_mul(&jet.d_normal) * turn
                + Matrix3::from_diagonal(&Vector::new(1e-6, 1e-6, lapse));
            let pull = jet.d_point.tr_mul(&(point - jet.point))
                + jet.d_normal.tr_mul(&(seed.normal - jet.site.normal)) * turn
                + Vector::z() * (lapse * (seed.progress - jet.site.progress));
            let Some(step) = step_along(&jet, metric, pull * f64::from(pulls)) else { break };
            jet = self.advance(sheet, &jet, self.limited(sheet, &jet, step))?;
        }
        Err(self.failure("a point of the envelope", sheet.pass(), point, seed))
    }

    /// The point of `sheet` at which two coordinates have the given values.
    ///
    /// # Errors
    /// If they are no chart between `start` and that point.
    pub fn locate(
        &self,
        sheet: Sheet,
        start: Point,
        seed: &Site,
        targets: [(Coordinate, f64); 2],
        exact: Exact,
    ) -> Result<SheetJet, SweepError> {
        if let Sheet::EdgeSweep { edge, pass, left_advances } = sheet
            && let [(Coordinate::Along { .. }, along), (Coordinate::Progress, progress)] = targets
        {
            // The sheet is explicit in these, even at a pinch, where its normal would never settle.
            return self.edge_jet(edge, left_advances, along, progress, self.passes[pass].state(progress));
        }
        self.newton(sheet, self.first_jet(sheet, start, seed)?, exact, |jet| {
            let miss = |(coordinate, target): &(Coordinate, f64)| {
                let (value, gradient) = coordinate.measure(jet);
                (coordinate.difference(value, *target), gradient)
            };
            [miss(&targets[0]), miss(&targets[1])]
        })
    }

    /// Newton's method on the sheet's equation and two more, each given as its value and gradient.
    pub(crate) fn newton(
        &self,
        sheet: Sheet,
        mut jet: SheetJet,
        exact: Exact,
        equations: impl Fn(&SheetJet) -> [(f64, Vector); 2],
    ) -> Result<SheetJet, SweepError> {
        let (point, seed) = (jet.point, jet.site);
        for _ in 0..MOST_STEPS {
            let [(a, da), (b, db)] = equations(&jet);
            let columns = [da.cross(&db), db.cross(&jet.gradient), jet.gradient.cross(&da)];
            let step = -(columns[0] * jet.residual + columns[1] * a + columns[2] * b) / jet.gradient.dot(&columns[0]);
            if !step.norm().is_finite() {
                break;
            }
            let (shift, turn) = (jet.d_point * step, jet.d_normal * step);
            if shift.norm() < self.scales.solver && turn.norm() < 1e-7 {
                return Ok(jet);
            }
            // A step whose square is negligible needs no trial.
            let error = (step.norm() / self.scales.size + turn.norm()).powi(2) * self.scales.size;
            if exact == Exact::Point && error < self.scales.solver {
                (jet.point, jet.body) = (jet.point + shift, jet.body + jet.d_body * step);
                (jet.site.normal, jet.site.progress) = (jet.site.normal + turn, jet.site.progress + step.z);
                jet.site.uv.x += step.x * jet.d_along;
                return Ok(jet);
            }
            jet = self.advance(sheet, &jet, self.limited(sheet, &jet, step))?;
        }
        Err(self.failure("a point of a face", sheet.pass(), point, &seed))
    }

    pub(crate) fn failure(&self, what: &'static str, pass: usize, point: Point, seed: &Site) -> SweepError {
        SweepError::from(Cause::NoConvergence(what)).near(point).at(self.passes[pass].time(seed.progress))
    }
}

/// Gives `local` the curvature of the parallel surface at `height`, short of where that folds.
fn raise(local: &mut Local, height: f64) {
    let trace = local.shape.trace();
    let gauss = (trace * trace - local.shape.norm_squared()) / 2.0;
    let stretch = 1.0 + height * (trace + height * gauss);
    if stretch > 0.5 && (height * trace).abs() < 0.5 {
        let tangential = Matrix3::identity() - local.normal * local.normal.transpose();
        local.shape = (local.shape + tangential * (height * gauss)) * stretch.recip();
    } else {
        local.shape /= (1.0 + height * trace).max(0.5);
    }
}

/// The Gauss–Newton step that follows `pull` as far as it can while returning to the sheet.
#[inline(always)]
fn step_along(jet: &SheetJet, metric: Matrix3<f64>, pull: Vector) -> Option<Vector> {
    // The factors L D Lᵀ, which unlike Cholesky's need no square roots.
    let first = metric.m11.recip();
    let (a, b) = (metric.m21 * first, metric.m31 * first);
    let second = (metric.m22 - a * metric.m21).recip();
    let c = (metric.m32 - b * metric.m21) * second;
    let third = (metric.m33 - b * metric.m31 - c * (metric.m32 - b * metric.m21)).recip();
    (first > 0.0 && second > 0.0 && third > 0.0).then_some(())?;
    let solve = |side: Vector| {
        let middle = side.y - a * side.x;
        let z = (side.z - b * side.x - c * middle) * third;
        let y = middle * second - c * z;
        Vector::new(side.x * first - a * y - b * z, y, z)
    };
    let (free, across) = (solve(pull), solve(jet.gradient));
    let step = free - across * ((jet.residual + jet.gradient.dot(&free)) / jet.gradient.dot(&across));
    step.norm().is_finite().then_some(step)
}
