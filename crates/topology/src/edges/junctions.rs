//! The vertices of the result: the exact points where strands end.
//!
//! The scaffold shows a point where four or more faces meet as a cluster of points where three do. Strands
//! that have no length on the exact surfaces are contracted, which joins the cluster.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sweepkit_funnel::{Funnel, Rail, SweepError};
use sweepkit_geometry::{Aabb, Point};

use crate::edges::anchor::{Anchor, distance_to_all, meet};
use crate::edges::strands::Strand;
use crate::regions::Regions;
use crate::shell::REACH;

/// Edges shorter than this many resolutions are contracted.
const SHORT: f64 = 3.0;

#[derive(Clone)]
pub(crate) struct Junction {
    pub point: Point,
    pub gap: f64,
    pub anchors: Vec<Anchor>,
    faces: Vec<Anchor>,
    /// How far the exact point may lie from the rough one.
    reach: f64,
    /// Whether it is a corner of a stopgap, and so stays where the shell has it.
    is_pinned: bool,
    /// The corner that this one was joined to, or itself.
    parent: usize,
    /// A side that starts there.
    pub side: u32,
}

pub(crate) struct Junctions {
    pub corners: Vec<Junction>,
    /// For each strand the corners at its ends, or nothing if it was contracted.
    pub ends: Vec<Option<[usize; 2]>>,
}

impl Junction {
    /// Moves onto the anchors, or failing that onto the faces alone. One that cannot be followed here, such as a
    /// rail at its own cusp, is let go.
    fn settle(mut self, funnel: &Funnel) -> Self {
        let (start, reach, scales) = (self.point, self.reach, funnel.scales());
        if self.is_pinned {
            return Self { gap: distance_to_all(funnel, &self.faces, start), ..self };
        }
        let attempt = |anchors: &mut Vec<Anchor>| {
            anchors.retain(|anchor| anchor.clone().foot(funnel, start).is_some());
            let found = meet(funnel, anchors, start, None, reach).filter(|_| !anchors.is_empty());
            found.map_or((start, f64::INFINITY), |meeting| (meeting.point, meeting.gap))
        };
        (self.point, self.gap) = attempt(&mut self.anchors);
        if self.gap > scales.resolution.max(0.5 * scales.gap) {
            let (point, gap) = attempt(&mut self.faces);
            if gap < 0.5 * self.gap {
                (self.point, self.gap) = (point, gap);
            }
        }
        self
    }
}

impl Junctions {
    /// The strands that are marked `at_pinch` are contracted even if they have a length.
    pub fn new(regions: &Regions, strands: &[Strand], at_pinch: &[bool]) -> Self {
        let funnel: &Funnel = &regions.shell.funnel;
        let (mut by_fan, mut saddles) = (FxHashMap::default(), FxHashMap::default());
        let (mut corners, mut ends) = (Vec::<Junction>::new(), Vec::new());
        for strand in strands {
            let leaving = [strand.sides[0], regions.shell.twins[strand.sides[strand.sides.len() - 1] as usize]];
            let stations = [&strand.stations[0], &strand.stations[strand.sides.len()]];
            ends.push(Some([0, 1].map(|end| {
                let (side, parent) = (leaving[end], corners.len());
                let index = *by_fan.entry(regions.borders_around(side).min()).or_insert(parent);
                if index == parent {
                    let (tile, own) = regions.shell.side(side);
                    corners.push(Junction {
                        point: regions.shell.triangle(tile)[own],
                        gap: 0.0,
                        anchors: Vec::new(),
                        faces: Vec::new(),
                        reach: 0.0,
                        is_pinned: false,
                        parent,
                        side,
                    });
                }
                corners[index].is_pinned |= strand.is_straight(regions);
                saddles.extend(saddle_of(regions, strand).map(|saddle| (index, saddle)));
                corners[index].anchors.extend(stations[end].anchors.iter().cloned());
                // Chords of curves that touch cross about this far from where the curves do.
                let sag = regions.shell.sag(regions.facet(side / 3)).max(regions.shell.sag(regions.beyond(side).0));
                let size = funnel.scales().size;
                corners[index].reach =
                    corners[index].reach.max(2.5 * (sag * size).sqrt()).clamp(2e-3 * size, REACH * size);
                corners[index].faces.extend(stations[end].faces.iter().cloned());
                index
            })));
        }
        let settle = |(index, corner): (usize, Junction)| {
            let from = |point: Point| Junction { point, ..corner.clone() }.settle(funnel);
            if corner.is_pinned {
                return from(corner.point);
            }
            // A cut through a saddle may also end on the border with a third face.
            let saddle = regions.saddle_at(corner.side).or(saddles.get(&index).copied()).map(from);
            saddle.filter(|saddle| saddle.gap <= funnel.scales().gap).unwrap_or_else(|| from(corner.point))
        };
        let mut this = Self { corners: corners.into_par_iter().enumerate().map(settle).collect(), ends };
        let traits: Vec<_> =
            strands.par_iter().zip(at_pinch).map(|(strand, &at_pinch)| (strand.is_spur(regions), at_pinch)).collect();
        while (0..strands.len()).filter(|&index| this.contract(funnel, index, &strands[index], traits[index])).count()
            > 0
        {}
        this.ends = this.ends.iter().map(|ends| ends.map(|ends| ends.map(|end| this.root(end)))).collect();
        this
    }

    /// The `ends` of a strand must lie on their faces, and in order.
    pub fn check(&self, regions: &Regions, strand: &Strand, ends: [usize; 2]) -> Result<(), SweepError> {
        let (funnel, ends) = (&regions.shell.funnel, ends.map(|end| &self.corners[end]));
        let fault = |what, side: u32| {
            let (facet, own) = regions.shell.side(side);
            Err(regions.shell.unresolved(what, facet).near(regions.shell.triangle(facet)[own]))
        };
        match ends.iter().find(|corner| corner.gap > funnel.scales().gap) {
            Some(corner) => fault("faces do not meet in a vertex", corner.side),
            None if runs_backwards(funnel, strand, ends.map(|corner| corner.point)) => {
                fault("two vertices lie in the wrong order", strand.sides[0])
            }
            None => Ok(()),
        }
    }

    fn root(&self, mut index: usize) -> usize {
        while self.corners[index].parent != index {
            index = self.corners[index].parent;
        }
        index
    }

    /// Contracts a strand if it has no length, or runs the wrong way, and its ends can be one point.
    fn contract(&mut self, funnel: &Funnel, index: usize, strand: &Strand, (is_spur, at_pinch): (bool, bool)) -> bool {
        let Some([a, b]) = self.ends[index].map(|ends| ends.map(|end| self.root(end))) else { return false };
        if a != b && self.corners[a].is_pinned && self.corners[b].is_pinned {
            return false;
        }
        let (scales, points) = (funnel.scales(), [self.corners[a].point, self.corners[b].point]);
        let rough = Aabb::of(strand.stations.iter().map(|station| station.point));
        let loose = self.corners[a].gap.max(self.corners[b].gap);
        let short = (points[0] - points[1]).norm() < SHORT * scales.resolution.max(loose.min(scales.gap));
        let is_spur = is_spur && short;
        if rough.diagonal() > REACH * scales.size && !is_spur
            || !(short || at_pinch || loose > scales.gap || runs_backwards(funnel, strand, points))
        {
            return false;
        }
        let moved = (strand.stations[0].point - points[0]).norm()
            + (strand.stations[strand.sides.len()].point - points[1]).norm();
        let middle = &strand.stations[strand.sides.len() / 2];
        let exact = meet(funnel, &mut middle.anchors.clone(), middle.point, None, REACH * scales.size);
        let within = 2.0 * moved + (points[0] - points[1]).norm() + 10.0 * SHORT * scales.resolution;
        if !is_spur
            && !at_pinch
            && exact.is_some_and(|exact| exact.tangent.is_some() && (exact.point - points[0]).norm() > within)
        {
            return false;
        }
        if a != b {
            let anchors = [&self.corners[a].anchors[..], &self.corners[b].anchors].concat();
            let faces = [&self.corners[a].faces[..], &self.corners[b].faces].concat();
            let pinned = [a, b].into_iter().find(|&end| self.corners[end].is_pinned);
            let joined = Junction {
                point: pinned.map_or(points[0].lerp(&points[1], 0.5), |end| self.corners[end].point),
                is_pinned: pinned.is_some(),
                anchors,
                faces,
                reach: self.corners[a].reach.max(self.corners[b].reach),
                ..self.corners[a].clone()
            }
            .settle(funnel);
            if joined.gap > loose.clamp(0.75 * scales.gap, scales.gap) {
                return false;
            }
            (self.corners[a], self.corners[b].parent) = (joined, a);
        }
        self.ends[index] = None;
        true
    }
}

/// Whether the exact ends of a short, straight strand are in the other order than its rough ends.
fn runs_backwards(funnel: &Funnel, strand: &Strand, [start, end]: [Point; 2]) -> bool {
    let rough = strand.stations[strand.sides.len()].point - strand.stations[0].point;
    let extent = Aabb::of(strand.stations.iter().map(|station| station.point)).diagonal();
    extent < REACH * funnel.scales().size && rough.norm() > 0.5 * extent && rough.dot(&(end - start)) < 0.0
}

/// The saddle that a strand was cut across, if any. The same cut may also part the region where it has no neck.
fn saddle_of(regions: &Regions, strand: &Strand) -> Option<Point> {
    let Rail::Level { coordinate, value, .. } = regions.shell.rails[strand.rail? as usize] else { return None };
    let &(_, point) = regions.saddles.iter().find(|(cut, _)| *cut == (coordinate, value))?;
    let widest = 0.5 * REACH * regions.shell.funnel.scales().size;
    strand.stations.iter().all(|station| (station.point - point).norm() < widest).then_some(point)
}
