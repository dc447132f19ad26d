//! G2 and G3.

use std::f64::consts::TAU;

use nalgebra::Vector2;
use sweepkit_geometry::{Point, Vector};

use super::codes::Mode;
use super::track::{Bend, SAME_PLACE};
use super::{Axes, Interpreter};
use crate::error::Checked;
use crate::text::Block;

/// The radii at the two ends may differ by so many millimetres, as rounding to two decimals of a millimetre or three
/// of an inch makes them. These are LinuxCNC's limits.
const ROUNDING_IN_MILLIMETRES: f64 = 0.02 * std::f64::consts::SQRT_2;
const ROUNDING_IN_INCHES: f64 = 0.002 * std::f64::consts::SQRT_2 * 25.4;

/// They may also differ by this share of the radius, up to so many times the rounding.
const SPIRAL_SHARE: f64 = 1e-3;
const MOST_ROUNDINGS: f64 = 100.0;

/// The most turns of one helix.
const MOST_TURNS: u32 = 10_000;

type Flat = Vector2<f64>;

impl Interpreter<'_> {
    pub(super) fn arc(&mut self, block: &mut Block) -> Checked {
        let ([u, v, across], words) = (self.plane, self.take_axes(block)?);
        let target = self.target(words)?;
        self.position.resume();
        if target[across].is_some() {
            self.place_of(across)?;
        }
        let from = Flat::new(self.place_of(u)?, self.place_of(v)?);
        let to = Flat::new(target[u].unwrap_or(from.x), target[v].unwrap_or(from.y));
        let sense = if self.mode == Mode::Clockwise { -1.0 } else { 1.0 };
        let center = self.center(block, from, to, sense)?;
        let turns = block.take_whole(b'P')?.unwrap_or(1);
        if !(1..=MOST_TURNS).contains(&turns) {
            return Err(format!("P, the number of turns, must be from 1 to {MOST_TURNS}"));
        }
        let radians = angle_between(from - center, to - center, sense) + TAU * f64::from(turns - 1);
        let mut middle = Point::from(self.position.at.xyz());
        (middle[u], middle[v]) = (center.x, center.y);
        self.go(target, false, Some(Bend { center: middle, axis: Vector::ith(across, sense), radians }))
    }

    fn center(&self, block: &mut Block, from: Flat, to: Flat, sense: f64) -> Checked<Flat> {
        let [u, v, across] = self.plane;
        let [first, second, third] = self.plane.map(|axis| self.take_length(block, b"IJK"[axis]));
        let name = |axis: usize| char::from(b"IJK"[axis]);
        if third.is_some_and(|length| length != 0.0) {
            return Err(format!("{} is not in the plane of this arc; is G17, G18 or G19 missing?", name(across)));
        }
        let rounding = if self.unit == 1.0 { ROUNDING_IN_MILLIMETRES } else { ROUNDING_IN_INCHES };
        let center = match (self.take_length(block, b'R'), first, second) {
            (Some(radius), None, None) => center_by_radius(from, to, radius, sense, rounding)?,
            (Some(_), ..) | (None, None, None) => {
                return Err(format!("an arc needs either R, or its centre in {} and {}", name(u), name(v)));
            }
            (None, Some(first), Some(second)) if self.has_absolute_centers => {
                let origin: Axes = self.offsets.origin();
                Flat::new(origin[u] + first, origin[v] + second)
            }
            _ if self.has_absolute_centers => {
                return Err(format!("under G90.1 an arc needs both {} and {}", name(u), name(v)));
            }
            _ => from + Flat::new(first.unwrap_or(0.0), second.unwrap_or(0.0)),
        };
        let (start, end) = ((from - center).norm(), (to - center).norm());
        if start.min(end) < SAME_PLACE {
            return Err("the arc starts or ends at its own centre".into());
        }
        if (start - end).abs() > (SPIRAL_SHARE * start.max(end)).clamp(rounding, MOST_ROUNDINGS * rounding) {
            return Err(format!("the arc's radius is {start:.4} mm at its start but {end:.4} mm at its end"));
        }
        Ok(center)
    }
}

/// A negative radius asks for more than half a turn.
fn center_by_radius(from: Flat, to: Flat, radius: f64, sense: f64, rounding: f64) -> Checked<Flat> {
    let half = (to - from) / 2.0;
    if half.norm() < SAME_PLACE {
        return Err("an arc by R cannot end where it starts; give a full circle by its centre".into());
    }
    if half.norm() > radius.abs() + rounding {
        let (radius, apart) = (radius.abs(), 2.0 * half.norm());
        return Err(format!("the arc's radius of {radius:.4} mm is too small for ends that are {apart:.4} mm apart"));
    }
    let height = (radius * radius - half.norm_squared()).max(0.0).sqrt();
    Ok(from + half + Flat::new(-half.y, half.x).normalize() * height * sense * radius.signum())
}

/// The angle from one spoke to another, above zero and up to a whole turn, which is what equal directions give.
pub(super) fn angle_between(start: Flat, end: Flat, sense: f64) -> f64 {
    let angle = (sense * start.perp(&end)).atan2(start.dot(&end));
    if angle.abs() * start.norm() < SAME_PLACE { TAU } else { angle.rem_euclid(TAU) }
}
