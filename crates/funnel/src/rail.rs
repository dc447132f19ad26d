//! The curves along which sheets of the envelope meet.

use nalgebra::{Matrix2, Vector2};
use sweepkit_brep::{EdgeId, FaceId};
use sweepkit_geometry::{Point, Uv, Vector};
use sweepkit_trajectory::State;

use crate::solve::MOST_STEPS;
use crate::{Coordinate, Exact, Funnel, Sheet, Site, SweepError};

/// A curve on the envelope.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rail {
    /// The path of a corner or an apex of the solid.
    Track {
        /// The point of the solid.
        point: Point,
        /// The index of the pass.
        pass: usize,
    },
    /// An edge of the solid at one instant.
    PosedEdge {
        /// The edge.
        edge: EdgeId,
        /// The index of the pass.
        pass: usize,
        /// The instant.
        progress: f64,
    },
    /// Where a face's contact sheet reaches one of the face's edges: the paper's C^e.
    OnEdge {
        /// The edge.
        edge: EdgeId,
        /// The face.
        face: FaceId,
        /// The index of the pass.
        pass: usize,
    },
    /// A level set on a sheet. With [`Coordinate::Progress`] on a contact sheet it is a curve of contact.
    Level {
        /// The sheet.
        sheet: Sheet,
        /// The function.
        coordinate: Coordinate,
        /// Its value along the curve.
        value: f64,
    },
}

/// A point of a rail.
#[derive(Clone, Copy, Debug)]
pub struct RailPoint {
    /// The point in the world.
    pub point: Point,
    /// The rail's unit tangent, of either sign.
    pub tangent: Vector,
    /// A seed for points nearby.
    pub site: Site,
}

/// The contact function on an edge, at one point of the plane of arc length and progress.
struct OnEdge {
    at: RailPoint,
    /// Derivatives of the world point by arc length and by progress.
    moves: [Vector; 2],
    value: f64,
    gradient: Vector2<f64>,
    /// The derivative of the contact function across the edge.
    inward: f64,
    /// Arc length per unit of the curve's parameter.
    speed: f64,
    state: State,
}

impl Funnel {
    /// The point of `rail` nearest to `point`. `seed` is a site nearby on a sheet that the rail bounds.
    ///
    /// # Errors
    /// If the rail does not pass near the seed, or has no tangent there.
    pub fn rail_foot(&self, rail: &Rail, point: Point, seed: &Site) -> Result<RailPoint, SweepError> {
        match *rail {
            Rail::Track { point: body, pass } => self.track_foot(body, pass, point, seed),
            Rail::PosedEdge { edge, pass, progress } => {
                let (pose, curve) = (self.passes[pass].state(progress).pose, &self.solid[edge].curve);
                let at = curve.eval(curve.project(pose.inverse_transform_point(&point), None)?)?;
                Ok(RailPoint { point: pose * at.point, tangent: pose * at.d1.normalize(), site: *seed })
            }
            Rail::OnEdge { edge, face, pass } => self.edge_contact(edge, face, pass, (point, true), seed),
            Rail::Level { sheet, coordinate: Coordinate::World(axis), value } => {
                self.section_foot(sheet, (axis, value), point, seed)
            }
            Rail::Level { sheet, coordinate, value } => {
                let along = |jet: &crate::SheetJet| jet.d_point * jet.gradient.cross(&coordinate.measure(jet).1);
                let jet = self.newton(sheet, self.first_jet(sheet, point, seed)?, Exact::Jet, |jet| {
                    let ((here, gradient), tangent) = (coordinate.measure(jet), along(jet).normalize());
                    let ahead = ((jet.point - point).dot(&tangent), jet.d_point.tr_mul(&tangent));
                    [(coordinate.difference(here, value), gradient), ahead]
                })?;
                Ok(RailPoint { point: jet.point, tangent: along(&jet).normalize(), site: jet.site })
            }
        }
    }

    /// The point of `rail` nearest to the seed in the solid and in progress, where `point` is the seed's place.
    /// Unlike the foot, this is well defined where the rail has a cusp in the world.
    ///
    /// # Errors
    /// If the rail does not pass near the seed.
    pub fn rail_point(&self, rail: &Rail, point: Point, seed: &Site) -> Result<(Point, Site), SweepError> {
        let found = match *rail {
            Rail::Track { point, pass } => return Ok((self.passes[pass].state(seed.progress).pose * point, *seed)),
            Rail::OnEdge { edge, face, pass } => self.edge_contact(edge, face, pass, (point, false), seed),
            _ => self.rail_foot(rail, point, seed),
        };
        found.map(|found| (found.point, found.site))
    }

    /// The nearest point at which a plane cuts the visible branch of a sheet.
    fn section_foot(
        &self,
        sheet: Sheet,
        (axis, value): (Vector, f64),
        point: Point,
        seed: &Site,
    ) -> Result<RailPoint, SweepError> {
        let (mut guess, mut site) = (point + axis * (value - point.coords.dot(&axis)), *seed);
        for _ in 0..MOST_STEPS {
            let foot;
            (foot, site) = self.foot(sheet, guess, &site)?;
            let Some(tangent) = axis.cross(&site.normal).try_normalize(1e-6) else { break };
            let across = tangent.cross(&axis);
            let step = across * ((foot - guess).dot(&site.normal) / across.dot(&site.normal))
                + tangent * tangent.dot(&(point - guess));
            if step.norm() < self.scales.solver {
                return Ok(RailPoint { point: guess, tangent, site });
            }
            guess += step;
        }
        Err(self.failure("a point of a section", sheet.pass(), point, seed))
    }

    fn track_foot(&self, body: Point, pass: usize, point: Point, seed: &Site) -> Result<RailPoint, SweepError> {
        let mut site = *seed;
        for _ in 0..MOST_STEPS {
            let state = self.passes[pass].state(site.progress);
            let (here, ahead) = (state.pose * body, state.pose * state.twist.velocity(body));
            let step = (point - here).dot(&ahead) / ahead.norm_squared();
            if !step.is_finite() {
                break;
            } else if step.abs() * ahead.norm() < self.scales.solver {
                return Ok(RailPoint { point: here, tangent: ahead.normalize(), site });
            }
            site.progress += step * self.share_to_take((pass, site.progress), &state, step);
        }
        Err(self.failure("a point on the path of a vertex", pass, point, seed))
    }

    /// A point of C^e: the nearest to `point` in the world, or else the nearest to the seed.
    fn edge_contact(
        &self,
        edge: EdgeId,
        face: FaceId,
        pass: usize,
        (point, in_world): (Point, bool),
        seed: &Site,
    ) -> Result<RailPoint, SweepError> {
        let body = self.passes[pass].state(seed.progress).pose.inverse_transform_point(&point);
        let mut place = Vector2::new(self.solid[edge].curve.project(body, None)?, seed.progress);
        let mut hint = seed.uv;
        for _ in 0..MOST_STEPS {
            let sample = |place: Vector2<f64>| self.on_edge(edge, face, pass, place, hint);
            let mut here = sample(place)?;
            if here.value.abs().max(here.gradient.norm() * self.scales.size) < 10.0 * self.sliding(pass) {
                // The whole edge is in contact, so the sign just inside the face decides.
                let h = 1e-6 * self.scales.size;
                let ahead = [Vector2::new(h / here.speed, 0.0), Vector2::new(0.0, h)];
                let slopes = Vector2::new(sample(place + ahead[0])?.inward, sample(place + ahead[1])?.inward);
                (here.value, here.gradient) = (here.inward, slopes.add_scalar(-here.inward) / h);
            }
            let gradient = here.gradient;
            let tangent = (here.moves[1] * gradient.x - here.moves[0] * gradient.y).normalize();
            let (along, ahead) = if in_world {
                (here.moves.map(|moves| tangent.dot(&moves)), tangent.dot(&(point - here.at.point)))
            } else {
                ([-gradient.y, gradient.x], 0.0)
            };
            let (system, wanted) =
                (Matrix2::new(gradient.x, gradient.y, along[0], along[1]), Vector2::new(-here.value, ahead));
            let Some(step) = system.lu().solve(&wanted).filter(|step| step.norm().is_finite()) else { break };
            let noise = self.scales.solver + 1e-15 / gradient.norm();
            if (here.moves[0] * step.x + here.moves[1] * step.y).norm() < noise {
                return Ok(RailPoint { tangent, ..here.at });
            }
            let step = step / (step.x.abs() / (0.1 * self.scales.size)).max(1.0);
            let step = step * self.share_to_take((pass, place.y), &here.state, step.y);
            place += Vector2::new(step.x / here.speed, step.y);
            hint = here.at.site.uv;
        }
        Err(self.failure("a point of contact on an edge", pass, point, seed))
    }

    fn on_edge(
        &self,
        edge: EdgeId,
        face: FaceId,
        pass: usize,
        place: Vector2<f64>,
        hint: Uv,
    ) -> Result<OnEdge, SweepError> {
        let at = self.solid[edge].curve.eval(place.x)?;
        let state = self.passes[pass].state(place.y);
        let (uv, local) = self.touch(face, at.point, hint)?;
        let (f, tangent) = (self.contact((face, pass), at.point, &local, &state), at.d1.normalize());
        let site = Site { progress: place.y, uv, normal: state.pose * local.normal, theta: f.theta * self.scales.size };
        Ok(OnEdge {
            at: RailPoint { point: state.pose * at.point, tangent, site },
            moves: [state.pose * tangent, state.pose * state.twist.velocity(at.point)],
            value: f.value,
            gradient: Vector2::new(f.gradient.dot(&tangent), f.rate),
            inward: f.gradient.dot(&local.normal.cross(&tangent)),
            speed: at.d1.norm(),
            state,
        })
    }
}
