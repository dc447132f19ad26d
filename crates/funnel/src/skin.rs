//! The solid's boundary as a complex of cells on which the contact function is continuous.
//!
//! A point on an edge has one *node* for each face, because it has one normal for each. Faces are covered
//! by triangles. Between the nodes on the two sides of an edge lies a *hinge*: a cell with no width, across
//! which the normal turns. Seams and poles leave no trace.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sweepkit_brep::{Detail, EdgeId, FaceId, Fineness, Tessellation};
use sweepkit_geometry::{Aabb, Local, Point, Uv, Vector};
use sweepkit_trajectory::Twist;

use crate::{Funnel, SweepError};

/// Normals that differ by less than this many radians belong to a smooth edge, drawn inexactly.
const SMOOTH: f64 = 1e-3;

/// How near the cells out of focus lie to their faces, as a share of the solid's size.
const COARSE: f64 = 4e-3;

/// A normal line of the solid, or its derivative, as the linear form that takes a twist to `f`.
#[derive(Clone, Copy, Default)]
pub(crate) struct NormalLine {
    pub direction: Vector,
    moment: Vector,
}

impl NormalLine {
    pub fn new(point: Point, normal: Vector) -> Self {
        Self { direction: normal, moment: point.coords.cross(&normal) }
    }

    /// The derivative of the normal line along the tangent vector `step`.
    pub fn derivative(local: &Local, step: Vector) -> Self {
        let turn = local.shape * step;
        Self { direction: turn, moment: step.cross(&local.normal) + local.point.coords.cross(&turn) }
    }

    pub fn apply(&self, twist: &Twist) -> f64 {
        self.moment.dot(&twist.angular) + self.direction.dot(&twist.linear)
    }
}

pub(crate) struct SkinNode {
    pub point: u32,
    pub face: FaceId,
    pub uv: Uv,
    /// At the node; then, on a face's border only, the derivative into the face and the line a step inside.
    pub lines: [NormalLine; 3],
}

/// A piece of an edge of the solid between two points of the skin, the lower-numbered point first.
#[derive(Clone, Copy)]
pub(crate) struct EdgeSegment {
    pub edge: EdgeId,
    pub along: [f64; 2],
}

/// A side of a cell, from the node at the lower-numbered point.
pub(crate) struct Link {
    pub nodes: [u32; 2],
    /// Along an edge: the segment, and whether the link's face lies left of the edge.
    pub border: Option<(EdgeSegment, bool)>,
    /// The node whose face gives the normal. Both sides of a smooth edge have the same, and so the same roots.
    pub lead: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Owner {
    Face(FaceId),
    Hinge { segment: EdgeSegment, fold: Fold },
}

/// How two faces meet at an edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fold {
    Convex,
    Smooth,
    Concave,
}

/// Three or four nodes, anticlockwise, and the link that follows each.
pub(crate) struct Cell {
    pub owner: Owner,
    pub nodes: SmallVec<[u32; 4]>,
    pub links: SmallVec<[u32; 4]>,
}

/// What a point of the skin lies on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Feature {
    Face,
    Edge(EdgeId),
    Corner,
    Apex,
}

#[derive(Default)]
pub(crate) struct Skin {
    pub points: Vec<Point>,
    pub features: Vec<Feature>,
    pub nodes: Vec<SkinNode>,
    pub links: Vec<Link>,
    pub cells: Vec<Cell>,
    /// By pair of points, without the seams.
    pub segments: FxHashMap<[u32; 2], EdgeSegment>,
    link_between: FxHashMap<[u32; 2], u32>,
}

impl Skin {
    /// Cells in focus lie within `chord` of their faces. If that is infinite, normals turn by at most `angle` along a
    /// link.
    pub fn new(funnel: &Funnel, angle: f64, chord: f64) -> Result<Self, SweepError> {
        // On a small fillet the chord alone bounds what fits between the nodes.
        let widest = if chord.is_finite() { 2.0 * angle } else { angle };
        let fineness = Fineness::chord(chord).with_angle(widest).with_length(funnel.scales.size * angle);
        let detail = |corners: [Point; 3], within: f64| {
            if funnel.focus.body.overlaps(&Aabb::of(corners).grown(within)) { Detail::Fine } else { Detail::Coarse }
        };
        let mesh = if funnel.focus.body.contains(&funnel.solid.bounding_box()?) {
            funnel.solid.tessellate(&fineness)?
        } else {
            let mut coarse = fineness;
            coarse.chord = chord.max(COARSE * funnel.scales.size);
            funnel.solid.tessellate_graded([coarse, fineness], detail)?
        };
        let features = vec![Feature::Face; mesh.points.len()];
        let mut skin = Self { points: mesh.points.clone(), features, ..Self::default() };
        let triangles = skin.add_nodes(&mesh);
        skin.link_between.reserve(2 * triangles.len());
        for &nodes in &triangles {
            skin.add_cell(Owner::Face(skin.node(nodes[0]).face), SmallVec::from_slice(&nodes));
        }
        skin.add_hinges(funnel, &mesh, &triangles)?;
        skin.look_inside(funnel, &triangles)?;
        Ok(skin)
    }

    pub fn node(&self, index: u32) -> &SkinNode {
        &self.nodes[index as usize]
    }

    pub fn position(&self, node: u32) -> Point {
        self.points[self.node(node).point as usize]
    }

    pub fn normal(&self, node: u32) -> Vector {
        self.node(node).lines[0].direction
    }

    /// Makes one node for each face and normal at each point, and returns the triangles on them.
    fn add_nodes(&mut self, mesh: &Tessellation) -> Vec<[u32; 3]> {
        let mut at_point = vec![SmallVec::<[u32; 4]>::new(); mesh.points.len()];
        let mut triangles = Vec::new();
        for (face, part) in mesh.faces.iter().enumerate() {
            let mut index_of = Vec::with_capacity(part.nodes.len());
            for node in &part.nodes {
                let (face, others) = (FaceId(face), &mut at_point[node.point as usize]);
                let alike = |other: &&u32| (self.normal(**other) - node.normal).norm() < SMOOTH;
                if let Some(&same) = others.iter().filter(alike).find(|&&other| self.node(other).face == face) {
                    index_of.push(same);
                    continue;
                }
                let normal = others.iter().find(alike).map_or(node.normal, |&other| self.normal(other));
                let line = NormalLine::new(self.points[node.point as usize], normal);
                let lines = [line, NormalLine::default(), NormalLine::default()];
                others.push(self.nodes.len() as u32);
                index_of.push(self.nodes.len() as u32);
                self.nodes.push(SkinNode { point: node.point, face, uv: node.uv, lines });
            }
            triangles.extend(part.triangles.iter().map(|corners| corners.map(|corner| index_of[corner as usize])));
        }
        triangles
    }

    fn add_cell(&mut self, owner: Owner, nodes: SmallVec<[u32; 4]>) {
        let links = (0..nodes.len()).map(|side| self.link(nodes[side], nodes[(side + 1) % nodes.len()])).collect();
        self.cells.push(Cell { owner, nodes, links });
    }

    fn link(&mut self, a: u32, b: u32) -> u32 {
        let nodes = if (self.node(a).point, a) < (self.node(b).point, b) { [a, b] } else { [b, a] };
        *self.link_between.entry(nodes).or_insert_with(|| {
            self.links.push(Link { nodes, border: None, lead: nodes[0] });
            self.links.len() as u32 - 1
        })
    }

    /// Fills every gap between neighbouring triangles: with a hinge at an edge, a wedge of the face at an apex.
    fn add_hinges(&mut self, funnel: &Funnel, mesh: &Tessellation, triangles: &[[u32; 3]]) -> Result<(), SweepError> {
        let mut segments = FxHashMap::default();
        for (edge, samples) in mesh.edges.iter().enumerate() {
            for pair in samples.windows(2) {
                let [a, b] = if pair[0].0 < pair[1].0 { [pair[0], pair[1]] } else { [pair[1], pair[0]] };
                let along = [a.1, b.1].map(|own| funnel.arcs.along(EdgeId(edge), own));
                segments.insert([a.0, b.0], EdgeSegment { edge: funnel.leader(EdgeId(edge)), along });
            }
        }
        let sides = || triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut by_points = FxHashMap::with_capacity_and_hasher(3 * triangles.len(), Default::default());
        by_points.extend(sides().map(|side| (side.map(|node| self.node(node).point), side)));
        for [a, b] in sides() {
            let ends = [self.node(a).point, self.node(b).point];
            let Some(&[other_b, other_a]) = by_points.get(&[ends[1], ends[0]]) else {
                let place = funnel.passes[0].state(0.0).pose * self.position(a);
                return Err(SweepError::bad_input("the solid is not closed").near(place));
            };
            if ends[0] > ends[1] || [a, b] == [other_a, other_b] {
                continue;
            }
            let mut nodes = SmallVec::from_buf([b, a, other_a, other_b]);
            nodes.dedup();
            nodes.truncate(nodes.len() - usize::from(b == other_b));
            let owner = match segments.get(&ends) {
                Some(&segment) if nodes.len() == 4 => self.hinge(segment, [a, b], [other_a, other_b]),
                _ => {
                    self.features[ends[usize::from(a == other_a)] as usize] = Feature::Apex;
                    Owner::Face(self.node(a).face)
                }
            };
            self.add_cell(owner, nodes);
        }
        Ok(())
    }

    /// Records a segment of an edge. Going from its first point to its second, `left` is on the left.
    fn hinge(&mut self, segment: EdgeSegment, left: [u32; 2], right: [u32; 2]) -> Owner {
        let ends = left.map(|node| self.node(node).point);
        self.segments.insert(ends, segment);
        for end in ends {
            let feature = &mut self.features[end as usize];
            *feature = match *feature {
                Feature::Face => Feature::Edge(segment.edge),
                Feature::Edge(edge) if edge != segment.edge => Feature::Corner,
                other => other,
            };
        }
        let smooth = (0..2).all(|end| self.normal(left[end]) == self.normal(right[end]));
        let forward = segment.along[0] < segment.along[1];
        for (nodes, is_left) in [(left, forward), (right, !forward)] {
            let index = self.link(nodes[0], nodes[1]) as usize;
            self.links[index].border = Some((segment, is_left));
            self.links[index].lead = if smooth { left[0].min(right[0]) } else { nodes[0] };
        }
        let turn: Vector = (0..2).map(|end| self.normal(left[end]).cross(&self.normal(right[end]))).sum();
        let is_convex = turn.dot(&(self.position(left[1]) - self.position(left[0]))) >= 0.0;
        Owner::Hinge {
            segment,
            fold: if smooth {
                Fold::Smooth
            } else if is_convex {
                Fold::Convex
            } else {
                Fold::Concave
            },
        }
    }

    /// Gives each node on a face's border the lines that tell the sign of `f` just inside the face.
    fn look_inside(&mut self, funnel: &Funnel, triangles: &[[u32; 3]]) -> Result<(), SweepError> {
        let mut inward = vec![Vector::zeros(); self.nodes.len()];
        for link in &self.links {
            let Some((segment, is_left)) = link.border else { continue };
            for (node, along) in link.nodes.into_iter().zip(segment.along) {
                let tangent = funnel.solid[segment.edge].curve.eval(along)?.d1.try_normalize(0.0).unwrap_or_default();
                inward[node as usize] += self.normal(node).cross(&tangent) * if is_left { 1.0 } else { -1.0 };
            }
        }
        let mut shortest = vec![f64::INFINITY; self.nodes.len()];
        for [a, b] in triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
            shortest[a as usize] = shortest[a as usize].min((self.position(a) - self.position(b)).norm());
        }
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let Some(inward) = inward[index].try_normalize(1e-6) else { continue };
            let point = self.points[node.point as usize];
            let (_, here) = funnel.touch(node.face, point, node.uv)?;
            let (_, inside) = funnel.touch(node.face, point + inward * (0.25 * shortest[index]), node.uv)?;
            node.lines[1] = NormalLine::derivative(&here, inward * (0.1 * funnel.scales.size));
            node.lines[2] = NormalLine::new(inside.point, inside.normal);
        }
        Ok(())
    }
}
