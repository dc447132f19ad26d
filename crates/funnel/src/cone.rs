//! Contact on a cone near its apex.
//!
//! Nearest points are of no use there, since every normal of the cone passes by the apex. In angle and height
//! the contact function is regular, and the sheet carries on smoothly through the path of the apex.

use nalgebra::Matrix3;
use sweepkit_geometry::{Point, Pose, Surface, Uv, Vector};
use sweepkit_trajectory::State;

use crate::{Funnel, Scales, Sheet, SheetJet, Site};

/// Points nearer to the apex than this share of the solid's size are solved in angle and height.
const NEAR: f64 = 0.03;

pub(crate) struct ConeTip {
    frame: Pose,
    radius: f64,
    half_angle: f64,
    outward: f64,
    /// The length that stands for one radian about the axis among a jet's unknowns.
    arm: f64,
    scales: Scales,
}

impl ConeTip {
    /// The jet at the height of `body`, turned from the seed's angle towards contact.
    pub fn jet_near(&self, body: Point, seed: &Site, state: State) -> SheetJet {
        // The normal of a seed is a true mean of those around it, which its parameters are not.
        let facing = (state.pose * self.frame).inverse_transform_vector(&seed.normal) * self.outward;
        let has_normal = facing.xy().norm() > 0.0;
        let angle = if has_normal { facing.y.atan2(facing.x) } else { seed.uv.x };
        let start = self.jet(Uv::new(angle, seed.uv.y), seed.progress, state);
        let rise = (body - start.body).dot(&start.body_step(Vector::y()));
        let start = self.advance(&start, Vector::y() * rise, seed.progress, state);
        let mut jet = start.clone();
        for _ in 0..5 {
            let turn = (-jet.residual / jet.gradient.x).clamp(-0.2 * self.arm, 0.2 * self.arm);
            let rise = (body - jet.body).dot(&jet.body_step(Vector::y()));
            jet = self.advance(
                &jet,
                Vector::new(if turn.is_finite() { turn } else { 0.0 }, rise, 0.0),
                seed.progress,
                state,
            );
        }
        // Where two lines of contact are born, the angle alone leads to the wrong one, or to none.
        let is_settled = jet.residual.abs() < 1e-9 && (jet.site.uv.x - angle).abs() < 0.1;
        if is_settled || !has_normal { jet } else { start }
    }

    pub fn advance(&self, jet: &SheetJet, step: Vector, progress: f64, state: State) -> SheetJet {
        let shift = nalgebra::Vector2::new(step.x * self.outward / self.arm, step.y * self.half_angle.cos());
        let uv = jet.site.uv + shift;
        self.jet(uv, progress, state)
    }

    fn jet(&self, uv: Uv, progress: f64, state: State) -> SheetJet {
        let ((sin, cos), radius) = (self.half_angle.sin_cos(), self.radius + uv.y * self.half_angle.tan());
        let radial = self.frame * Vector::new(uv.x.cos(), uv.x.sin(), 0.0);
        let axis = self.frame * Vector::z();
        let around = axis.cross(&radial) * (self.outward / self.arm);
        let body = Point::from(self.frame.translation.vector + radial * radius + axis * uv.y);
        let (normal, ruling) = ((radial * cos - axis * sin) * self.outward, radial * sin + axis * cos);
        let (spin, w, turn) = (state.twist.angular, state.twist.velocity(body), around * (cos * self.outward));
        let gradient = Vector::new(
            turn.dot(&w) + normal.dot(&spin.cross(&around)) * radius,
            normal.dot(&spin.cross(&ruling)),
            normal.dot(&state.twist_rate.velocity(body)),
        );
        let theta = gradient.x * w.dot(&around) * self.arm * self.arm / radius.max(1e-3 * self.arm)
            + gradient.y * w.dot(&ruling)
            - gradient.z;
        let rotation = state.pose.rotation.to_rotation_matrix().into_inner();
        SheetJet {
            point: state.pose * body,
            body,
            site: Site { progress, uv, normal: rotation * normal, theta: theta * self.arm / NEAR },
            d_point: rotation * Matrix3::from_columns(&[around * radius, ruling, w]),
            d_normal: rotation * Matrix3::from_columns(&[turn, Vector::zeros(), spin.cross(&normal)]),
            d_body: Matrix3::from_columns(&[around * radius, ruling, Vector::zeros()]),
            gradient,
            residual: self.scales.residual(normal.dot(&w), gradient.z),
            d_along: 0.0,
            at_tip: true,
            state,
        }
    }

    /// The cone that `sheet` touches, if it touches one.
    pub fn of(funnel: &Funnel, sheet: Sheet) -> Option<Self> {
        let Sheet::Contact { face, .. } = sheet else { return None };
        let Surface::Cone { frame, radius, half_angle } = funnel.solid[face].surface else { return None };
        let outward = if funnel.solid[face].reversed { -1.0 } else { 1.0 };
        Some(Self { frame, radius, half_angle, outward, arm: NEAR * funnel.scales.size, scales: funnel.scales })
    }

    /// Whether a point of the solid is near the apex.
    pub fn is_near(&self, body: Point) -> bool {
        let local = self.frame.inverse_transform_point(&body);
        (local - Point::new(0.0, 0.0, -self.radius / self.half_angle.tan())).norm() < self.arm
    }
}
