//! The motion as a binary tree of periods, so that a search passes over thousands of spans at once.

use std::cmp::Ordering;

use crate::error::Result;
use crate::spans::Spans;
use crate::track::Frame;

/// Some time of a motion.
#[derive(Clone)]
pub(super) enum Period {
    /// The spans from the first index up to the second, which are at least two.
    Spans([usize; 2]),
    /// The start, the middle and the end of a span, or of a part of one.
    Plain(Box<[Frame; 3]>),
}

impl Spans {
    pub(super) fn whole(&self) -> Period {
        self.period([0, self.frames.len()])
    }

    /// The earlier half and the later.
    pub(super) fn halves(&self, period: &Period) -> Result<[Period; 2]> {
        let between = |start: Frame, end: Frame| {
            self.frame(start.time.midpoint(end.time)).map(|middle| Period::Plain(Box::new([start, middle, end])))
        };
        Ok(match period {
            &Period::Spans([from, to]) => {
                [[from, from.midpoint(to)], [from.midpoint(to), to]].map(|at| self.period(at))
            }
            Period::Plain(frames) => [between(frames[0], frames[1])?, between(frames[1], frames[2])?],
        })
    }

    pub(super) fn start<'a>(&'a self, period: &'a Period) -> &'a Frame {
        match period {
            Period::Spans([from, _]) => &self.frames[*from][0],
            Period::Plain(frames) => &frames[0],
        }
    }

    fn period(&self, [from, to]: [usize; 2]) -> Period {
        if to == from + 1 { Period::Plain(Box::new(self.frames[from])) } else { Period::Spans([from, to]) }
    }
}

/// An item of a heap that gives the lowest rank first.
pub(super) struct Ranked<T>(pub f64, pub T);

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
