//! The two carriers of a strand, and how sharply they cross.

use sweepkit_geometry::{GeometryError, Point};

use crate::anchor::{ALONG_LINE, Anchor, Anchors, Settled};
use crate::lengths::Lengths;
use crate::regions::{Regions, foot};

/// Carriers whose normals differ by more than this are not tangent, however sharply they bend.
const STEEP: f64 = 0.3;
/// The mesh's border may stray this many times as far as it takes the carriers to part by a weld.
const STRAY: f64 = 1.5;

/// How two carriers lie to each other at a point.
#[derive(Clone, Copy)]
pub struct Wedge {
    /// The sine of the angle between them.
    pub sine: f64,
    /// The difference of their curvatures, or zero if the angle is steep.
    pub bend: f64,
    /// Whether they face opposite ways, as at the edge of a knife.
    pub is_knife: bool,
}

impl Wedge {
    /// How far the mesh's border may lie from the true edge.
    pub fn play(&self, lengths: &Lengths) -> f64 {
        (STRAY * (lengths.weld / self.sine).min((2.0 * lengths.weld / self.bend).sqrt())).min(lengths.reach)
    }

    /// About how far away the carriers cross a second time.
    pub fn room(&self) -> f64 {
        if self.bend > 0.0 { 2.0 * self.sine / self.bend } else { f64::INFINITY }
    }

    /// Whether the carriers may be tangent nearby.
    pub fn is_shallow(&self, lengths: &Lengths) -> bool {
        self.sine * self.sine < 8.0 * lengths.weld * self.bend
    }
}

#[derive(Clone)]
pub struct Pair<'a> {
    pub anchors: Anchors<'a>,
    /// Whether exactly one of the faces is reversed.
    is_mixed: bool,
}

impl<'a> Pair<'a> {
    pub fn new(regions: &Regions<'a>, faces: [usize; 2]) -> Self {
        let list = faces.map(|face| Anchor::Surface(regions.surface(face), None)).to_vec();
        let is_mixed = regions.list[faces[0]].reversed != regions.list[faces[1]].reversed;
        Self { anchors: Anchors { list, lengths: regions.lengths }, is_mixed }
    }

    pub fn wedge(&mut self, point: Point) -> Result<Wedge, GeometryError> {
        let mut normals = Vec::with_capacity(2);
        for anchor in &mut self.anchors.list {
            if let Anchor::Surface(surface, hint) = anchor {
                normals.push(foot(surface, point, hint)?.normal);
            }
        }
        let sine = normals[0].cross(&normals[1]).norm();
        let parting = if sine < STEEP { self.anchors.parting([0, 1]).ok().flatten() } else { None };
        let is_knife = (normals[0].dot(&normals[1]) < 0.0) != self.is_mixed;
        Ok(Wedge { sine, bend: parting.map_or(0.0, |parting| parting.1.norm()), is_knife })
    }

    /// The place near a point where the carriers are tangent, if they are.
    pub fn tangency(&mut self, point: Point) -> Option<Settled> {
        let lengths = self.anchors.lengths;
        let wedge = self.wedge(point).ok().filter(|wedge| wedge.is_shallow(&lengths))?;
        let reach = 2.0 * Wedge { sine: 0.0, ..wedge }.play(&lengths);
        let found = self.anchors.touching(point, &[[0, 1]], reach)?;
        // The two sides of a knife would cut through each other if they were taken to touch where they cross.
        let crosses = wedge.is_knife && self.anchors.clone().crossing(point, reach).ok()?.gap < found.gap / 2.0;
        let allowed = if crosses { lengths.fit } else { lengths.weld };
        let there = self.clone().wedge(found.point).ok()?;
        (2.0 * found.gap <= allowed && there.sine.powi(2) <= lengths.fit * there.bend).then_some(found)
    }

    /// Whether the carriers touch in a single point near this one, so that two branches of their intersection cross.
    pub fn has_corner(&mut self, point: Point) -> bool {
        let Some(found) = self.tangency(point).filter(|found| found.gap <= self.anchors.lengths.fit) else {
            return false;
        };
        let parting = self.wedge(found.point).and_then(|_| self.anchors.parting([0, 1])).ok().flatten();
        // This is twice the product of the two rates at which they part, which is negative on a saddle.
        parting.is_some_and(|(_, rates)| {
            rates.trace().powi(2) - rates.norm_squared() < -2.0 * ALONG_LINE * rates.norm_squared()
        })
    }

    /// The point of the edge near a point of the mesh, and how the carriers cross there.
    pub fn settle(&mut self, point: Point, is_tangent: bool) -> Result<(Settled, Wedge), GeometryError> {
        let (lengths, wedge) = (self.anchors.lengths, self.wedge(point)?);
        let reach = 3.0 * wedge.play(&lengths) + 4.0 * self.anchors.gap(point)? / wedge.sine.max(STEEP * STEEP);
        let found = match is_tangent.then(|| self.anchors.touching(point, &[[0, 1]], 2.0 * reach)).flatten() {
            Some(found) if found.gap <= lengths.weld => found,
            _ => self.anchors.crossing(point, reach)?,
        };
        Ok((found, self.wedge(found.point)?))
    }
}
