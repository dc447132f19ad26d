//! Finds where a face has narrowed to a line, so that one of its edges lies along the middle of another.
//!
//! The longer edge is split at an end of the shorter, and the loop turns back there. That makes the strip a
//! [tip](super::tips).

use sweepkit_brep::{Coedge, VertexId};
use sweepkit_geometry::{Aabb, Bvh, Point};

use crate::boundary::draft::BoundaryDraft;

/// The box of an edge is found from so many chords.
const CHORDS: usize = 8;

/// A vertex of a face that lies at parameter `s` of a `long` coedge, along which a coedge runs back from the vertex.
struct Strip {
    /// The coedge that leaves the vertex.
    leaving: Coedge,
    long: Coedge,
    s: f64,
}

impl BoundaryDraft {
    pub fn open_strips(&mut self) {
        let mut users = self.users();
        for face in 0..self.faces.len() {
            // Each round takes a vertex off the middle of an edge.
            for _ in 0..self.faces[face].face.coedges().count() {
                let Some(Strip { leaving, long, s }) = self.strip(face, &users) else { break };
                self.split(long, s, self.ends(leaving)[0], users[long.edge.0]);
                users.push(users[long.edge.0]);
                switch(&mut self.faces[face].face.loops, long, leaving);
            }
        }
    }

    /// One on an analytic face.
    fn strip(&self, face: usize, users: &[[usize; 2]]) -> Option<Strip> {
        let is_free = |coedge: &Coedge| users[coedge.edge.0].iter().all(|&face| !self.faces[face].is_stopgap);
        let face = Some(&self.faces[face].face).filter(|face| face.surface.is_analytic())?;
        let coedges = Vec::from_iter(face.coedges().filter(is_free));
        let start = |coedge: Coedge| self.vertices[self.ends(coedge)[0].0].point;
        let tree = Bvh::new(&Vec::from_iter(coedges.iter().map(|&coedge| Aabb::of([start(coedge)]))));
        coedges.iter().find_map(|&long| {
            let mut found = None;
            tree.overlapping(&self.edge(long).outline(CHORDS).ok()?.1, |short| {
                found = found.take().or_else(|| self.along(coedges[short], long))
            });
            found
        })
    }

    fn along(&self, leaving: Coedge, long: Coedge) -> Option<Strip> {
        let (edge, [first, last]) = (self.edge(long), self.ends(leaving));
        let slack = self.edges[long.edge.0].gap + self.edges[leaving.edge.0].gap + self.vertices[first.0].gap;
        let near = self.scales.weld() + slack.min(self.scales.resolution);
        let foot = |point: Point| {
            let s = edge.project(point).ok()?;
            ((edge.curve.point(s).ok()? - point).norm() < near).then_some(s)
        };
        let point = |vertex: VertexId| self.vertices[vertex.0].point;
        let is_apart = |end: &VertexId| (point(*end) - point(first)).norm() > self.scales.resolution;
        (leaving.edge != long.edge && edge.ends.iter().chain([&last]).all(is_apart)).then_some(())?;
        let s = foot(point(first)).filter(|s| (edge.range[0]..edge.range[1]).contains(s))?;
        // Two points more show that the curves are one, and the first of them which way it runs.
        let [ahead, middle] = [0.1, 0.2].map(|share| foot(self.point_of(leaving, share)?));
        (middle.is_some() && (ahead? > s) == long.reversed).then_some(Strip { leaving, long, s })
    }
}

/// Has `leaving` follow `arriving`, and what came before it lead on to what came after that.
fn switch(loops: &mut Vec<Vec<Coedge>>, arriving: Coedge, leaving: Coedge) {
    let take = |loops: &mut Vec<Vec<Coedge>>, coedge: Coedge| {
        let mut ring = loops.remove(loops.iter().position(|ring| ring.contains(&coedge))?);
        let at = ring.iter().position(|&own| own == coedge)?;
        ring.rotate_left(at);
        Some(ring)
    };
    let Some(mut ring) = take(loops, leaving) else { return };
    match (ring.iter().position(|&own| own == arriving), take(loops, arriving)) {
        (Some(at), _) => loops.push(ring.split_off(at + 1)),
        (None, Some(mut other)) => {
            other.rotate_left(1);
            ring.append(&mut other);
        }
        (None, None) => {}
    }
    loops.push(ring);
}
