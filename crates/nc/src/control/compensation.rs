//! G41 and G42: the tool keeps beside the path, rolls round outer corners and stops short at inner ones.

use super::arcs::angle_between;
use super::contour::{Element, Xy, left_of};
use super::track::{Bend, Extent, SAME_PLACE, Step, Track, degrees};
use crate::error::Checked;
use sweepkit_geometry::{Point, Vector};

/// Offset elements whose ends are within so many millimetres are tangent but for the rounding of the program.
const TANGENT_GAP: f64 = 1e-3;

/// An inner corner of fewer radians is passed untrimmed where it cannot be trimmed, as LinuxCNC passes it.
const SLIGHT_CORNER: f64 = 0.05;

/// The path doubles back where the sine of its turn is below this, and the tool then rolls round the end.
const DOUBLING_BACK: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Compensator {
    /// How far to the left of the path the tool keeps.
    left: f64,
    /// The last move across, whose end depends on the next.
    held: Option<Held>,
    /// The moves straight up or down since then.
    plunges: Vec<Step>,
    /// Where the tool is, if compensation has left it beside the path.
    beside: Option<Xy>,
}

struct Held {
    step: Step,
    element: Element,
    /// Where the tool starts, if this is the line that leads onto the offset path.
    lead_in: Option<Xy>,
}

impl Compensator {
    pub fn is_on(&self) -> bool {
        self.left != 0.0
    }

    pub fn expect_off(&self, what: &str) -> Checked {
        if self.is_on() { Err(format!("{what} is not possible under G41 or G42; give G40 first")) } else { Ok(()) }
    }

    pub fn switch(&mut self, left: f64, track: &mut Track) -> Checked {
        if std::mem::replace(&mut self.left, left) != left
            && let Some(held) = self.held.take()
        {
            self.beside = Some(held.element.ends[1]);
            self.release(held, track)?;
        }
        Ok(())
    }

    pub fn push(&mut self, step: Step, track: &mut Track) -> Checked {
        track.count()?;
        if !self.is_on() {
            return match self.beside.take() {
                None => track.push(step),
                Some(_) if step.bend.is_some() => Err("the move after G40 must be straight".into()),
                Some(beside) => track.push(placed(step, [beside, step.to.xy()])),
            };
        }
        if degrees(&step.from) != degrees(&step.to) {
            return Err("rotary axes cannot move under G41 or G42".into());
        }
        let Some(element) = Element::of(&step) else {
            if self.held.is_none() {
                return track.push(placed(step, [self.beside.unwrap_or(step.to.xy()); 2]));
            }
            self.plunges.push(step);
            return Ok(());
        };
        let element = element.offset(self.left).ok_or_else(|| self.too_large("this arc"))?;
        self.held = Some(match self.held.take() {
            None => lead_in(step, element, self.beside.take().unwrap_or(step.from.xy()))?,
            Some(held) => Held { step, element: self.turn_corner(held, &step, element, track)?, lead_in: None },
        });
        Ok(())
    }

    /// Ends the held move, and gives the next element as the corner leaves it.
    fn turn_corner(&mut self, mut held: Held, step: &Step, next: Element, track: &mut Track) -> Checked<Element> {
        let (end, before, after) = (held.element.ends[1], held.element.headings[1], next.headings[0]);
        let inwards = self.left.signum() * before.perp(&after);
        let is_tangent = (next.ends[0] - end).norm() < TANGENT_GAP;
        if !is_tangent && inwards < DOUBLING_BACK {
            self.release(held, track)?;
            track.push(self.roll(step, [end, next.ends[0]]))?;
            return Ok(next);
        }
        let leaves_both = |place: &Xy| {
            let has_rest = |element: Element| element.span > -SAME_PLACE;
            (held.lead_in.is_some() || has_rest(held.element.with_end(1, *place))) && has_rest(next.with_end(0, *place))
        };
        let corner = match held.element.crossing(&next).filter(|place| !is_tangent && leaves_both(place)) {
            Some(place) => place,
            None if is_tangent || before.angle(&after) < SLIGHT_CORNER => end,
            None => return Err(self.too_large("the corner at the start of this move")),
        };
        held.element = held.element.with_end(1, corner);
        self.release(held, track)?;
        Ok(next.with_end(0, corner))
    }

    /// The move round the outer corner at the start of `step`. A rapid one cannot be an arc.
    fn roll(&self, step: &Step, ends: [Xy; 2]) -> Step {
        let (corner, sense) = (step.from.xy(), -self.left.signum());
        let radians = angle_between(ends[0] - corner, ends[1] - corner, sense);
        let bend = Bend { center: step.from.xyz().into(), axis: Vector::z() * sense, radians };
        let extent = if step.extent == Extent::Whole { Extent::Whole } else { Extent::Nothing };
        placed(Step { to: step.from, bend: (!step.is_rapid).then_some(bend), extent, ..*step }, ends)
    }

    fn release(&mut self, Held { step, element, lead_in }: Held, track: &mut Track) -> Checked {
        let bend = element.turn.filter(|_| element.span > SAME_PLACE).map(|(center, sense)| Bend {
            center: Point::new(center.x, center.y, step.from.z),
            axis: Vector::z() * sense,
            radians: element.span,
        });
        let [start, end] = element.ends;
        track.push(placed(Step { bend, ..step }, [lead_in.unwrap_or(start), end]))?;
        self.plunges.drain(..).try_for_each(|plunge| track.push(placed(plunge, [end; 2])))
    }

    fn too_large(&self, what: &str) -> String {
        let hint = "if the path allows for the radius already, set the tool's compensation to 0";
        format!("under G41 or G42 a tool of radius {} mm does not fit {what}; {hint}", self.left.abs())
    }
}

/// The first move under compensation, from the tool's place to the end of the offset element.
fn lead_in(step: Step, element: Element, start: Xy) -> Checked<Held> {
    let Some((_, sense)) = element.turn else { return Ok(Held { step, element, lead_in: Some(start) }) };
    // The arc through the start that ends as the offset one does.
    let (end, inwards) = (element.ends[1], left_of(element.headings[1]) * sense);
    let radius = (start - end).norm_squared() / (2.0 * (start - end).dot(&inwards));
    if !(SAME_PLACE..super::track::LONGEST).contains(&radius) {
        return Err("compensation cannot start on this arc; lead in with a straight move".into());
    }
    let center = end + inwards * radius;
    let span = angle_between(start - center, end - center, sense);
    Ok(Held {
        step,
        element: Element { ends: [start, end], turn: Some((center, sense)), span, ..element },
        lead_in: None,
    })
}

/// The step with other X and Y at its two ends.
fn placed(mut step: Step, [from, to]: [Xy; 2]) -> Step {
    (step.from.x, step.from.y, step.to.x, step.to.y) = (from.x, from.y, to.x, to.y);
    step
}
