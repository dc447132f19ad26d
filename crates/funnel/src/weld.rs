//! Gives each root one number, however many nodes and links share it.
//!
//! Hinges and corners have no width, so many cells meet along the path of a point or along a link at one
//! instant. The roots on each such line are kept in order, and every cell that runs along the line takes them all.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sweepkit_geometry::Point;

/// Where a root lies, by points of the skin and stages of the lattice.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    /// At a point of the skin and a stage.
    Node { point: u32, stage: u32 },
    /// At a point of the skin, a share of the way to the next stage.
    Track { point: u32, stage: u32, share: f64 },
    /// At a stage, a share of the way between two points of the skin.
    Span { ends: [u32; 2], stage: u32, share: f64 },
    /// Between two points of the skin, and a share of the way to the next stage.
    Pinch { ends: [u32; 2], stage: u32, share: f64 },
}

/// A line of the lattice, on which roots are ordered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Line {
    Track { point: u32, stage: u32 },
    Span { ends: [u32; 2], stage: u32 },
}

impl Place {
    /// The one or two points of the skin that the root lies at or between.
    pub fn ends(self) -> [u32; 2] {
        match self {
            Self::Node { point, .. } | Self::Track { point, .. } => [point; 2],
            Self::Span { ends, .. } | Self::Pinch { ends, .. } => ends,
        }
    }

    /// The one or two stages that the root lies at or between.
    pub fn stages(self) -> [u32; 2] {
        match self {
            Self::Node { stage, .. } | Self::Span { stage, .. } => [stage; 2],
            Self::Track { stage, .. } | Self::Pinch { stage, .. } => [stage, stage + 1],
        }
    }

    fn share_on(self, line: Line) -> f64 {
        match (self, line) {
            (Self::Track { share, .. } | Self::Span { share, .. } | Self::Pinch { share, .. }, _) => share,
            (Self::Node { stage, .. }, Line::Track { stage: start, .. }) => f64::from(stage - start),
            (Self::Node { point, .. }, Line::Span { ends, .. }) => f64::from(point == ends[1]),
        }
    }
}

#[derive(Default)]
pub(crate) struct Weld {
    pub points: Vec<Point>,
    pub places: Vec<Place>,
    nodes: FxHashMap<(u32, u32), u32>,
    lines: FxHashMap<Line, SmallVec<[(f64, u32); 1]>>,
    /// The pinch that lies between two roots, the lower-numbered first.
    pinches: FxHashMap<[u32; 2], u32>,
}

impl Weld {
    /// Makes room for roots on so many more lines.
    pub fn reserve(&mut self, lines: usize) {
        self.lines.reserve(lines);
    }

    /// The number of the root at `share` of `line`. Roots nearer than `snap`, also a share, are one.
    pub fn number(&mut self, line: Line, share: f64, snap: f64, position: Point) -> u32 {
        let next = self.points.len() as u32;
        let end = (share.min(1.0 - share) <= snap).then_some(u32::from(share > 0.5));
        let (place, number) = match (line, end) {
            (Line::Track { point, stage }, Some(end)) => self.node(point, stage + end),
            (Line::Span { ends, stage }, Some(end)) => self.node(ends[end as usize], stage),
            (_, None) => {
                let roots = self.lines.entry(line).or_default();
                if let Some(&(_, number)) = roots.iter().find(|(other, _)| (other - share).abs() <= snap) {
                    return number;
                }
                roots.insert(roots.partition_point(|&(other, _)| other < share), (share, next));
                match line {
                    Line::Track { point, stage } => (Place::Track { point, stage, share }, next),
                    Line::Span { ends, stage } => (Place::Span { ends, stage, share }, next),
                }
            }
        };
        if number == next {
            self.points.push(position);
            self.places.push(place);
        }
        number
    }

    /// Adds a point that lies between each of two pairs of roots.
    pub fn add_pinch(&mut self, sides: [[u32; 2]; 2], place: Place, position: Point) {
        self.pinches.extend(sides.map(|[a, b]| ([a.min(b), a.max(b)], self.points.len() as u32)));
        self.points.push(position);
        self.places.push(place);
    }

    /// Where a root lies between two points of the skin and two stages, as a share of each.
    pub fn shares(&self, root: u32, ends: [u32; 2], stage: u32) -> [f64; 2] {
        let place = self.places[root as usize];
        let along = match place {
            Place::Span { share, .. } => share,
            _ => f64::from(place.ends()[0] == ends[1]),
        };
        [along, if let Place::Track { share, .. } = place { share } else { f64::from(place.stages()[0] - stage) }]
    }

    fn node(&mut self, point: u32, stage: u32) -> (Place, u32) {
        (Place::Node { point, stage }, *self.nodes.entry((point, stage)).or_insert(self.points.len() as u32))
    }

    /// The one or two points of the skin that two roots lie at or between, unless there are more.
    pub fn common_ends(&self, a: u32, b: u32) -> Option<[u32; 2]> {
        let [[p, q], [r, s]] = [a, b].map(|root| self.places[root as usize].ends());
        let ends = [p.min(r), q.max(s)];
        [p, q, r, s].iter().all(|point| ends.contains(point)).then_some(ends)
    }

    /// The first and last stage that two roots lie at or between.
    pub fn common_stages(&self, a: u32, b: u32) -> [u32; 2] {
        let [[p, q], [r, s]] = [a, b].map(|root| self.places[root as usize].stages());
        [p.min(r), q.max(s)]
    }

    /// The line that holds both roots.
    pub fn common_line(&self, a: u32, b: u32) -> Option<Line> {
        let (ends, [stage, last]) = (self.common_ends(a, b)?, self.common_stages(a, b));
        if ends[0] == ends[1] {
            Some(Line::Track { point: ends[0], stage })
        } else {
            (stage == last).then_some(Line::Span { ends, stage })
        }
    }

    /// The roots that lie strictly between two on a line, in order from `a` to `b`.
    pub fn between(&self, a: u32, b: u32) -> Vec<u32> {
        let Some((line, roots)) = self.common_line(a, b).and_then(|line| Some((line, self.lines.get(&line)?))) else {
            return self.pinches.get(&[a.min(b), a.max(b)]).into_iter().copied().collect();
        };
        let [from, to] = [a, b].map(|root| self.places[root as usize].share_on(line));
        let inner = roots.iter().filter(|(share, _)| from.min(to) < *share && *share < from.max(to));
        let numbers = inner.map(|&(_, number)| number);
        if from < to { numbers.collect() } else { numbers.rev().collect() }
    }
}
