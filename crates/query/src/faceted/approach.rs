//! How near a moving body comes to an obstacle.
//!
//! The body is divided into clusters and the motion into periods, until each pair is known to stay clear. A cluster
//! does if the track of its centre does. A triangle does if a plane lies between it and each triangle of the obstacle.

use std::cell::Cell;
use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};
use sweepkit_arrange::Locator;
use sweepkit_geometry::{Aabb, Point, Vector};

use super::Collider;
use super::collider::{Cluster, Members};
use super::gaps::{nears, point_to_triangle, triangle_to_triangle};
use super::periods::{Period, Ranked};
use crate::error::{QueryError, Result};
use crate::spans::Spans;
use crate::track::{Frame, Stretch};

/// The most pairs of a cluster and a period that one search may look at.
const MOST_PAIRS: usize = 20_000_000;

/// The first contact of a body with an obstacle, or where it comes nearest if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Approach {
    /// The distance, less the clearance. It is zero at a contact.
    pub distance: f64,
    /// The motion's time, from 0 to 1.
    pub time: f64,
    /// The point of the obstacle that is nearest then.
    pub point: Point,
}

impl Approach {
    /// Whether the body, with its clearance, reaches the obstacle.
    pub fn is_contact(&self) -> bool {
        self.distance <= 0.0
    }
}

pub(super) struct Encounter<'a> {
    body: &'a Collider,
    spans: &'a Spans,
    obstacle: &'a Locator,
    precision: f64,
    /// While the first contact is sought, the distance that makes one.
    contact: Option<f64>,
    best: Cell<Approach>,
}

/// A cluster during a period.
struct Passage<'a> {
    cluster: &'a Cluster,
    period: Period,
    /// The most that its centre moves from where it is at the middle.
    reach: f64,
    /// It stays at least so far from the obstacle.
    least: f64,
}

impl<'a> Encounter<'a> {
    pub fn new(body: &'a Collider, spans: &'a Spans, obstacle: &'a Locator, precision: f64) -> Self {
        let best = Cell::new(Approach { distance: f64::INFINITY, time: 0.0, point: Point::origin() });
        Self { body, spans, obstacle, precision, contact: None, best }
    }

    pub fn approach(mut self, clearance: f64) -> Result<Approach> {
        let contact = clearance + self.precision;
        self.search(|best, _| best.distance <= contact)?;
        let mut distance = self.best.get().distance - clearance;
        if self.best.get().distance <= contact {
            (self.contact, distance) = (Some(contact), 0.0);
            self.search(|best, start| start >= best.time)?;
        }
        Ok(Approach { distance, time: Spans::reported(self.best.get().time), ..self.best.get() })
    }

    /// What stays farther away than this does not matter.
    fn level(&self) -> f64 {
        self.contact.unwrap_or(self.best.get().distance) - self.precision
    }

    /// Looks at the nearest passages first, or for a contact at the earliest, until `is_done` with the next one's rank.
    fn search(&self, is_done: impl Fn(Approach, f64) -> bool) -> Result<()> {
        let mut pending = BinaryHeap::from([self.passage(self.body.clusters.len() - 1, self.spans.whole())]);
        for _ in 0..MOST_PAIRS {
            let next = pending.pop().filter(|next| !is_done(self.best.get(), next.0));
            let Some(Ranked(_, (index, passage))) = next else { return Ok(()) };
            let Passage { cluster, period, reach, least } = passage;
            let sag = match (&period, cluster.members) {
                _ if least >= self.level() => continue,
                (Period::Spans(_), _) => reach,
                (Period::Plain(frames), Members::Triangle(index)) if self.stays_clear(index, frames) => continue,
                (Period::Plain(frames), _) => {
                    let track = Stretch::carried(frames, cluster.center);
                    if !nears(self.obstacle, &track, self.level() + cluster.radius + track.sag) {
                        continue;
                    }
                    track.sag
                }
            };
            match cluster.members {
                Members::Clusters(halves) if sag < cluster.radius => {
                    pending.extend(halves.map(|half| self.passage(half, period.clone())));
                }
                _ => pending.extend(self.spans.halves(&period)?.map(|half| self.passage(index, half))),
            }
        }
        Err(QueryError::Unsettled { point: self.best.get().point, time: self.best.get().time })
    }

    fn passage(&self, index: usize, period: Period) -> Ranked<(usize, Passage<'a>)> {
        let cluster = &self.body.clusters[index];
        let (frame, reach) = match &period {
            Period::Spans(run) => self.spans.middle(*run),
            Period::Plain(frames) => (&frames[1], Stretch::carried(frames, cluster.center).reach),
        };
        let (nearest, signed) = self.obstacle.nearest(frame.pose * cluster.center);
        let distance = signed.abs();
        if let Members::Triangle(index) = cluster.members {
            self.measure(index, frame, self.obstacle.triangles()[nearest]);
        }
        // Any order finds the least distance. This one soon finds a distance that rules out most passages.
        let rank = if self.contact.is_some() { self.spans.start(&period).time } else { distance + cluster.radius };
        Ranked(rank, (index, Passage { cluster, period, reach, least: distance - cluster.radius - reach }))
    }

    /// The way to a triangle of the body from the nearest point of another, which is noted if it is the best so far.
    fn measure(&self, index: usize, frame: &Frame, other: [Point; 3]) -> Vector {
        let own = self.body.locator.triangles()[index].map(|corner| frame.pose * corner);
        let ((distance, point), best) = (triangle_to_triangle(own, other), self.best.get());
        if self.contact.map_or(distance < best.distance, |contact| distance <= contact && frame.time < best.time) {
            self.best.set(Approach { distance, time: frame.time, point });
        }
        point_to_triangle(point, own).1 - point
    }

    /// Whether a triangle of the body is known not to matter between some frames.
    fn stays_clear(&self, index: usize, frames: &[Frame; 3]) -> bool {
        let tracks = self.body.locator.triangles()[index].map(|corner| Stretch::carried(frames, corner));
        let swept = tracks.iter().fold(Aabb::EMPTY, |all, track| all.merged(&track.bounds));
        let (reach, is_clear) = (tracks.iter().map(|track| track.reach).fold(0.0, f64::max), Cell::new(true));
        let may_matter = |bounds: &Aabb| {
            let gaps = (bounds.min - swept.max).sup(&(swept.min - bounds.max)).sup(&Vector::zeros());
            is_clear.get() && gaps.norm() <= self.level()
        };
        self.obstacle.tree().search(may_matter, |other| {
            let other = self.obstacle.triangles()[other];
            let way = self.measure(index, &frames[1], other);
            let normal = way.try_normalize(0.0).unwrap_or_default();
            let top = other.iter().map(|corner| corner.coords.dot(&normal)).fold(f64::NEG_INFINITY, f64::max);
            let is_above = |track: &Stretch| {
                track.chord().iter().all(|end| end.coords.dot(&normal) - track.sag - top > self.level())
            };
            if way.norm() - reach <= self.level() && !tracks.iter().all(is_above) {
                for end in [&frames[0], &frames[2]] {
                    self.measure(index, end, other);
                }
                is_clear.set(false);
            }
        });
        is_clear.get() || (self.contact.is_some() && reach <= self.precision / 2.0)
    }
}
