//! The jet of each kind of sheet.

use nalgebra::Matrix3;
use sweepkit_brep::{EdgeId, FaceId};
use sweepkit_geometry::{Curve, Point, Uv, Vector};
use sweepkit_trajectory::State;

use crate::cone::ConeTip;
use crate::jet::tangents;
use crate::{Funnel, Sheet, SheetJet, Site, SweepError};

/// The cosine of the widest angle round a tube between a seed and the start of a search from it.
const SAME_SIDE: f64 = 0.85;
/// The same between their normals, on a contact sheet.
const SAME_FACING: f64 = 0.98;
/// The greatest radius of a tube, as a share of the solid's size.
const TUBE: f64 = 0.1;
const CONTINUING_STEPS: usize = 4;

/// A parameter, held to where a curve may be continued: its own length beyond either end.
fn within_reach(curve: &Curve, along: f64) -> f64 {
    let [low, high] = curve.bounds();
    if curve.period().is_some() { along } else { along.clamp(2.0 * low - high, 2.0 * high - low) }
}

impl Funnel {
    /// The jet of `sheet` at the point of the solid that is nearest to `point` at the seed's progress.
    ///
    /// # Errors
    /// If the solid's surface or curve cannot be evaluated there.
    pub fn jet(&self, sheet: Sheet, point: Point, seed: &Site) -> Result<SheetJet, SweepError> {
        let state = self.passes[sheet.pass()].state(seed.progress);
        let body = state.pose.inverse_transform_point(&point);
        if let Some(tip) = ConeTip::of(self, sheet).filter(|tip| tip.is_near(body)) {
            return Ok(tip.jet_near(body, seed, state));
        }
        match sheet {
            Sheet::Contact { face, .. } | Sheet::Posed { face, .. } => {
                self.face_jet(sheet, face, body, seed.uv, seed.progress, state)
            }
            Sheet::EdgeSweep { edge, left_advances, .. } => {
                let along = self.abreast(edge, body, seed.uv.x)?;
                self.edge_jet(edge, left_advances, along, seed.progress, state)
            }
        }
    }

    /// The jet from which to search for `point`.
    ///
    /// A small round edge or a fillet sweeps a narrow tube. A point a little ahead of the seed, or under a chord, is
    /// nearest to any side of it, so the seed tells the side.
    ///
    /// # Errors
    /// As [`jet`](Self::jet).
    pub fn first_jet(&self, sheet: Sheet, point: Point, seed: &Site) -> Result<SheetJet, SweepError> {
        let jet = self.jet(sheet, point, seed)?;
        let facing = |site: &Site| site.normal.dot(&seed.normal);
        if let Sheet::Contact { .. } = sheet
            && facing(&jet.site) < SAME_FACING
            && seed.normal != Vector::zeros()
            && let Some(radius) = jet.tube_radius().filter(|radius| radius.abs() < TUBE * self.scales.size)
        {
            let turned = self.jet(sheet, jet.point + (seed.normal - jet.site.normal) * radius, seed)?;
            return Ok(if facing(&turned.site) > facing(&jet.site) { turned } else { jet });
        }
        if let Sheet::EdgeSweep { edge, left_advances, .. } = sheet
            && let Curve::Circle { .. } | Curve::Ellipse { .. } = self.solid[edge].curve
            && (jet.site.uv.x - seed.uv.x).cos() < SAME_SIDE
        {
            return self.edge_jet(edge, left_advances, seed.uv.x, seed.progress, jet.state);
        }
        Ok(jet)
    }

    /// The parameter of an edge's curve nearest to a point. A bounded curve is continued, as solvers step over its
    /// ends.
    fn abreast(&self, edge: EdgeId, body: Point, hint: f64) -> Result<f64, SweepError> {
        let curve = &self.solid[edge].curve;
        let mut along = curve.project(body, Some(hint))?;
        if curve.period().is_none() && curve.bounds().contains(&along) {
            for _ in 0..CONTINUING_STEPS {
                let at = curve.eval(along)?;
                let step = (body - at.point).dot(&at.d1) / at.d1.norm_squared();
                along = within_reach(curve, along + step);
            }
        }
        Ok(along)
    }

    /// The jet after a step in the three unknowns.
    pub(crate) fn advance(&self, sheet: Sheet, jet: &SheetJet, step: Vector) -> Result<SheetJet, SweepError> {
        let moves = !matches!(sheet, Sheet::Posed { .. }) && step.z.abs() > 1e-4 * self.scales.solver;
        let progress = jet.site.progress + if moves { step.z } else { 0.0 };
        let state = if moves { self.passes[sheet.pass()].state(progress) } else { jet.state };
        if let Some(tip) = jet.at_tip.then(|| ConeTip::of(self, sheet)).flatten() {
            return Ok(tip.advance(jet, step, progress, state));
        }
        match sheet {
            Sheet::Contact { face, .. } | Sheet::Posed { face, .. } => {
                self.face_jet(sheet, face, jet.body + jet.d_body * step, jet.site.uv, progress, state)
            }
            Sheet::EdgeSweep { edge, left_advances, .. } => {
                self.edge_jet(edge, left_advances, jet.site.uv.x + step.x * jet.d_along, progress, state)
            }
        }
    }

    fn face_jet(
        &self,
        sheet: Sheet,
        face: FaceId,
        body: Point,
        hint: Uv,
        progress: f64,
        state: State,
    ) -> Result<SheetJet, SweepError> {
        let (uv, local) = self.touch(face, body, hint)?;
        let [a, b] = tangents(local.normal);
        let rotation = state.pose.rotation.to_rotation_matrix().into_inner();
        let turning = state.twist.angular.cross(&local.normal);
        let (residual, gradient, theta) = if let Sheet::Contact { .. } = sheet {
            let f = self.contact((face, sheet.pass()), local.point, &local, &state);
            let residual = self.scales.residual(f.value, f.rate);
            (residual, Vector::new(f.gradient.dot(&a), f.gradient.dot(&b), f.rate), f.theta * self.scales.size)
        } else {
            (0.0, Vector::z(), 1.0)
        };
        Ok(SheetJet {
            point: state.pose * local.point,
            body: local.point,
            site: Site { progress, uv, normal: rotation * local.normal, theta },
            d_point: rotation * Matrix3::from_columns(&[a, b, state.twist.velocity(local.point)]),
            d_normal: rotation * Matrix3::from_columns(&[local.shape * a, local.shape * b, turning]),
            d_body: Matrix3::from_columns(&[a, b, Vector::zeros()]),
            gradient,
            residual,
            d_along: 0.0,
            at_tip: false,
            state,
        })
    }

    pub(crate) fn edge_jet(
        &self,
        edge: EdgeId,
        left: bool,
        along: f64,
        progress: f64,
        state: State,
    ) -> Result<SheetJet, SweepError> {
        let along = within_reach(&self.solid[edge].curve, along);
        let at = self.solid[edge].curve.eval(along)?;
        let (tangent, bend) = (at.d1.normalize(), at.d2 / at.d1.norm_squared());
        let (spin, w) = (state.twist.angular, state.twist.velocity(at.point));
        let raw = tangent.cross(&w);
        let scale = if raw.norm() > 1e-5 { raw.norm().recip() } else { 0.0 } * if left { 1.0 } else { -1.0 };
        let normal = raw * scale;
        let turn = |d_raw: Vector| (d_raw - normal * normal.dot(&d_raw)) * scale;
        let by_length = turn(bend.cross(&w) + tangent.cross(&spin.cross(&tangent)));
        let by_progress = turn(tangent.cross(&state.twist_rate.velocity(at.point))) + spin.cross(&normal);
        let rotation = state.pose.rotation.to_rotation_matrix().into_inner();
        let zero = Vector::zeros();
        Ok(SheetJet {
            point: state.pose * at.point,
            body: at.point,
            site: Site { progress, uv: Uv::new(along, raw.norm()), normal: rotation * normal, theta: 1.0 },
            d_point: rotation * Matrix3::from_columns(&[tangent, zero, w]),
            d_normal: rotation * Matrix3::from_columns(&[by_length, zero, by_progress]),
            d_body: Matrix3::from_columns(&[tangent, zero, zero]),
            gradient: Vector::y(),
            residual: 0.0,
            d_along: at.d1.norm().recip(),
            at_tip: false,
            state,
        })
    }
}
