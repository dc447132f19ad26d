//! How near the bodies of a scene come to obstacles.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Scene, SceneBody, carried};
use crate::geometry::Point;
use crate::trim::{Approach, Collider};
use crate::{Error, Form, InputError};

/// The first contact with an obstacle, or else the nearest approach to it.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Encounter {
    /// The name of the obstacle.
    pub name: String,
    /// Whether a body, grown by the clearance, touches it.
    pub contact: bool,
    /// The least distance less the clearance, in mm. It is zero for a contact.
    pub distance: f64,
    /// When, from 0 to 1.
    pub time: f64,
    /// The same in the times of a robot's table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub log_time: Option<f64>,
    /// The body or the link.
    pub body: String,
    /// The place on the obstacle.
    pub point: Point,
}

impl Scene {
    /// For each obstacle, given by its name and its solids, how near the moving bodies come, to within `precision` mm.
    /// Bodies at rest, such as the base of a robot, count only if all rest. Nothing is swept.
    ///
    /// # Errors
    /// If an obstacle has no solid, a solid cannot be meshed, or a motion cannot be evaluated.
    pub fn encounters(&self, obstacles: &[(String, Vec<Form>)], precision: f64) -> Result<Vec<Encounter>, Error> {
        let any_moves = self.bodies.iter().any(SceneBody::moves);
        let bodies = Vec::from_iter(self.bodies.iter().filter(|body| !any_moves || body.moves()));
        let colliders = |forms: Vec<&Form>| in_order(&forms, |form| Ok(Collider::new(form.figure(), precision)?));
        let moving = colliders(bodies.iter().map(|body| &body.form).collect())?;
        let placed = bodies.iter().zip(&moving).flat_map(|body| self.copies.iter().map(move |copy| (body, copy)));
        let placed = Vec::from_iter(placed);
        let encounter = |(name, forms): &(String, Vec<Form>)| {
            let parts = colliders(forms.iter().collect())?;
            let pairs = Vec::from_iter(placed.iter().flat_map(|body| parts.iter().map(move |part| (body, part))));
            let approaches = in_order(&pairs, |&(&((body, collider), copy), part)| {
                Ok((collider.approach(carried(body.motion.clone(), *copy), self.clearance, part)?, &body.name))
            })?;
            let rank = |Approach { distance, time, .. }: &Approach| (distance.to_bits(), time.to_bits());
            let first = approaches.into_iter().min_by_key(|(approach, _)| rank(approach));
            let (approach, body) =
                first.ok_or_else(|| InputError::new(format!("the obstacle {name:?} has no solid")))?;
            let (contact, Approach { distance, time, point, .. }) = (approach.is_contact(), approach);
            Ok(Encounter { name: name.clone(), contact, distance, time, log_time: None, body: body.clone(), point })
        };
        obstacles.iter().map(encounter).collect()
    }
}

/// What `work` makes of each item, in parallel, or its error for the first item that has one.
pub(super) fn in_order<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U, Error> + Sync + Send,
) -> Result<Vec<U>, Error> {
    items.par_iter().map(work).collect::<Vec<_>>().into_iter().collect()
}
