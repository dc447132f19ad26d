//! A solid and its motion.

use std::sync::Arc;

use sweepkit_brep::{EdgeId, Face, FaceId, Solid};
use sweepkit_geometry::{Local, Point, Surface, Uv};
use sweepkit_trajectory::{State, Trajectory};

use crate::arcs::Arcs;
use crate::bends::Bends;
use crate::course::Course;
use crate::crown::{Walls, tilt, twists};
use crate::pass::Pass;
use crate::{Contact, Focus, Scales, SweepError};

/// A solid under a motion.
#[derive(Debug)]
pub struct Funnel {
    pub(crate) solid: Solid,
    pub(crate) passes: Vec<Pass>,
    pub(crate) scales: Scales,
    pub(crate) center: Point,
    is_parted: bool,
    pub(crate) focus: Focus,
    pub(crate) arcs: Arcs,
    pub(crate) bends: Bends,
    pub(crate) walls: Walls,
}

impl Funnel {
    /// Prepares the sweep of `solid`, whose result may lie `tolerance` millimetres from the true boundary.
    ///
    /// # Errors
    /// If the tolerance is not positive, or the motion is not finite or never moves.
    pub fn new(solid: &Solid, motion: Arc<dyn Trajectory>, tolerance: f64) -> Result<Self, SweepError> {
        if !(tolerance.is_finite() && tolerance > 0.0) {
            return Err(SweepError::bad_input(format!("the tolerance must be positive, not {tolerance}")));
        }
        let solid = &solid.simplified();
        let bounds = solid.bounding_box()?;
        let (size, center) = (bounds.diagonal(), bounds.center());
        let places = (0..=16).map(|index| (motion.pose(f64::from(index) / 16.0) * center).coords.norm());
        let reach = size + places.fold(center.coords.norm(), f64::max);
        let passes = Course { motion, center, radius: 0.5 * size }.passes()?;
        if passes.is_empty() || !reach.is_finite() {
            return Err(SweepError::bad_input("the motion does not move the solid"));
        }
        let parted = solid.parted_ring().filter(|ring| passes.iter().any(|pass| is_level(ring, pass)));
        let scales = Scales::new(size, thickness(solid)?, reach, tolerance, solid.accuracy());
        let mut funnel = Self {
            walls: Walls::default(),
            arcs: Arcs::new(parted.as_ref().unwrap_or(solid), scales.coincidence),
            bends: Bends::of(parted.as_ref().unwrap_or(solid))?,
            focus: Focus::ALL,
            is_parted: parted.is_some(),
            solid: parted.unwrap_or_else(|| solid.clone()),
            passes,
            center,
            scales,
        };
        funnel.walls = Walls::new(&funnel.solid, &funnel.passes, |pass| funnel.sliding(pass))?;
        Ok(funnel)
    }

    /// The same funnel, whose lattices are coarse on the part of the solid that stays out of `focus`.
    #[must_use]
    pub fn with_focus(self, focus: Focus) -> Self {
        Self { focus, ..self }
    }

    /// The part of the sweep that matters.
    pub fn focus(&self) -> &Focus {
        &self.focus
    }

    /// The motion.
    pub fn motion(&self) -> Arc<dyn Trajectory> {
        self.passes[0].motion.clone()
    }

    /// Whether the solid was given as a single face, and is swept as a [parted ring](Solid::parted_ring).
    pub fn is_parted(&self) -> bool {
        self.is_parted
    }

    /// The edge that sheets and rails name in the place of `edge`. Arcs of one circle have the same.
    pub fn leader(&self, edge: EdgeId) -> EdgeId {
        self.arcs.leader(edge)
    }

    /// The arc with this [`leader`](Self::leader) that is at a point of the world at some progress of a pass.
    pub fn arc_at(&self, leader: EdgeId, (pass, progress): (usize, f64), point: Point) -> EdgeId {
        self.arcs.at(&self.solid, leader, || self.passes[pass].state(progress).pose.inverse_transform_point(&point))
    }

    /// The solid that moves, [simplified](Solid::simplified). A ring that stays in its plane has its inner and its
    /// outer half as two faces.
    pub fn solid(&self) -> &Solid {
        &self.solid
    }

    /// The smooth stretches of the motion, in order.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    /// The lengths that this sweep measures against.
    #[inline]
    pub fn scales(&self) -> Scales {
        self.scales
    }

    /// `f`, its derivatives and θ at a `time` from 0 to 1, at the point of a face's surface that is nearest to `point`.
    /// The point is in the solid's own frame, and rates are by the motion's time.
    ///
    /// # Errors
    /// If there is no such face or time, or the surface cannot be evaluated.
    pub fn contact_at(&self, face: FaceId, point: Point, time: f64) -> Result<Contact, SweepError> {
        let state = self.state_at(time)?;
        let surface = &self
            .solid
            .faces()
            .get(face.0)
            .ok_or_else(|| SweepError::bad_input(format!("the solid has no {face}")))?
            .surface;
        if !point.coords.sum().is_finite() {
            return Err(SweepError::bad_input("a point of the solid is not finite"));
        }
        let (_, local) = self.touch(face, point, surface.project(point, None)?)?;
        Ok(Contact::at(local.point, &local, &state))
    }

    /// The state at a time that a caller gives.
    pub(crate) fn state_at(&self, time: f64) -> Result<State, SweepError> {
        if (0.0..=1.0).contains(&time) {
            Ok(self.passes[0].motion.state(time))
        } else {
            Err(SweepError::bad_input(format!("a time must be from 0 to 1, not {time}")))
        }
    }

    /// Values of `f` below this move a face by far less than the resolution over the pass, and count as zero.
    pub(crate) fn sliding(&self, pass: usize) -> f64 {
        0.1 * self.scales.resolution / (self.scales.size + self.passes[pass].length())
    }

    /// The function whose zeros are a face's sheet in a pass, at a point on the normal line of `local`.
    #[inline(always)]
    pub(crate) fn contact(&self, (face, pass): (FaceId, usize), point: Point, local: &Local, state: &State) -> Contact {
        let wall = self.walls.of(face, pass).and_then(|wall| wall.at(point));
        Contact::at(point, wall.as_ref().unwrap_or(local), state)
    }

    /// The foot of `point` on a face's surface, with the outward normal.
    ///
    /// A bounded surface is continued by its osculating paraboloid, so that solvers may step over its border.
    #[inline(always)]
    pub(crate) fn touch(&self, face: FaceId, point: Point, hint: Uv) -> Result<(Uv, Local), SweepError> {
        let face = &self.solid[face];
        // Where a closed form needs no hint, the next search needs none either.
        match face.surface.local_near(point) {
            Some(local) => Ok((hint, if face.reversed { local.flipped() } else { local })),
            None => self.search(face, point, hint),
        }
    }

    fn search(&self, face: &Face, point: Point, hint: Uv) -> Result<(Uv, Local), SweepError> {
        let (uv, mut local) = face.surface.foot(point, hint)?;
        if face.reversed {
            local = local.flipped();
        }
        let offset = point - local.point;
        let beyond = offset - local.normal * offset.dot(&local.normal);
        if !face.surface.is_analytic() && beyond.norm() > self.scales.solver {
            let turn = local.shape * beyond;
            local.point += beyond - local.normal * (0.5 * turn.dot(&beyond));
            local.normal = (local.normal + turn).normalize();
        }
        Ok((uv, local))
    }
}

/// Whether a ring stays nearly in its own plane throughout a pass. Its crowns are then in contact all round, and other
/// curves of contact cross them. The lattice finds such a crossing only on an edge.
fn is_level(ring: &Solid, pass: &Pass) -> bool {
    let Surface::Torus { frame, major, .. } = ring.faces()[0].surface else { return false };
    tilt(&frame, major, &twists(pass)) < 0.1
}

/// Twice the solid's volume over its area, roughly: the thickness of a plate.
fn thickness(solid: &Solid) -> Result<f64, SweepError> {
    let (mesh, _) = solid.sketch()?;
    let (mut volume, mut area) = (0.0, 0.0);
    for corners in mesh.faces.iter().flat_map(|face| face.corners()) {
        let [a, b, c] = corners.map(|corner| mesh.points[corner as usize] - mesh.points[0]);
        (volume, area) = (volume + a.dot(&b.cross(&c)) / 6.0, area + (b - a).cross(&(c - a)).norm() / 2.0);
    }
    Ok(2.0 * volume.abs() / area)
}
