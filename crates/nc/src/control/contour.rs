//! Lines and arcs in the XY plane: their offsets, and where two of them cross.

use nalgebra::Vector2;

use super::track::{SAME_PLACE, Step};

pub(super) type Xy = Vector2<f64>;

/// A line or an arc, seen from above.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub ends: [Xy; 2],
    /// The centre, and 1 for a turn to the left or −1 for one to the right.
    pub turn: Option<(Xy, f64)>,
    /// The length of a line, or the angle of an arc. Trimming can make it negative.
    pub span: f64,
    /// The directions at the two ends before any trimming.
    pub headings: [Xy; 2],
}

pub(super) fn left_of(heading: Xy) -> Xy {
    Xy::new(-heading.y, heading.x)
}

impl Element {
    /// The step, unless it goes straight up or down.
    pub fn of(step: &Step) -> Option<Element> {
        let ends = [step.from.xy(), step.to.xy()];
        let Some(bend) = step.bend else {
            let heading = (ends[1] - ends[0]).try_normalize(SAME_PLACE)?;
            return Some(Element { ends, turn: None, span: (ends[1] - ends[0]).norm(), headings: [heading; 2] });
        };
        let (center, sense) = (bend.center.coords.xy(), bend.axis.z);
        let headings = ends.map(|end| left_of(end - center).normalize() * sense);
        Some(Element { ends, turn: Some((center, sense)), span: bend.radians, headings })
    }

    /// The element so far to the left, unless that is past the centre of an arc.
    pub fn offset(self, left: f64) -> Option<Element> {
        let fits =
            |(center, sense): (Xy, f64)| self.ends.iter().all(|end| (end - center).norm() - sense * left > SAME_PLACE);
        let ends = [0, 1].map(|end| self.ends[end] + left_of(self.headings[end]) * left);
        self.turn.is_none_or(fits).then_some(Element { ends, ..self })
    }

    /// The element with its start (0) or its end (1) moved along it to `place`.
    pub fn with_end(mut self, end: usize, place: Xy) -> Element {
        let before = std::mem::replace(&mut self.ends[end], place);
        let ahead = match self.turn {
            None => (place - before).dot(&self.headings[end]),
            Some((center, sense)) => {
                let (old, new) = (before - center, place - center);
                (sense * old.perp(&new)).atan2(old.dot(&new))
            }
        };
        self.span += if end == 1 { ahead } else { -ahead };
        self
    }

    /// Where the whole line or circle of this element crosses that of the next, nearest to the corner between them.
    pub fn crossing(&self, next: &Element) -> Option<Xy> {
        let (end, start) = (self.ends[1], next.ends[0]);
        let places = match (self.turn, next.turn) {
            (None, None) => {
                let along = (start - end).perp(&next.headings[0]) / self.headings[1].perp(&next.headings[0]);
                [end + self.headings[1] * along; 2]
            }
            (None, Some((center, _))) => on_circle(end, self.headings[1], center, start),
            (Some((center, _)), None) => on_circle(start, next.headings[0], center, end),
            (Some((first, _)), Some((second, _))) => {
                // The crossings of two circles lie on their radical line.
                let between = second - first;
                let excess = (end - first).norm_squared() - (start - second).norm_squared();
                let foot = first + between * (0.5 + 0.5 * excess / between.norm_squared());
                on_circle(foot, left_of(between).normalize(), first, end)
            }
        };
        let distance = |place: &Xy| (place - end).norm() + (place - start).norm();
        let is_behind = |place: &Xy| self.with_end(1, *place).span <= self.span + SAME_PLACE;
        let real = places.into_iter().filter(|place| distance(place).is_finite() && is_behind(place));
        real.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

/// Where a line meets the circle through `rim`. The places are not finite if it does not.
fn on_circle(point: Xy, heading: Xy, center: Xy, rim: Xy) -> [Xy; 2] {
    let foot = point + heading * (center - point).dot(&heading);
    let half = ((rim - center).norm_squared() - (foot - center).norm_squared()).sqrt();
    [foot + heading * half, foot - heading * half]
}
