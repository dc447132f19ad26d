//! The triangles round each point of a solid, in the groups that are carried to one place.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{Polyhedron, ahead};
use sweepkit_brep::{Face, Node, Solid, Tessellation};
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Point, Vector};
use sweepkit_scaffold::unarranged;

use super::parallel::Parallel;
use crate::lengths::Lengths;
use crate::tile::{NONE, Tile};

/// Normals of one face at one point are the same unless they differ by more than this, as at an apex.
const SAME: f64 = 1e-6;

/// Triangles round a point that have one normal there.
#[derive(Clone, Copy)]
pub struct Sector {
    pub normal: Vector,
    /// Where the point is carried, and whether it was stopped on the way.
    pub top: (Point, bool),
}

pub struct Sectors<'a> {
    pub solid: &'a Solid,
    /// Each names its face and its edges.
    pub mesh: Polyhedron<Tile>,
    pub distance: f64,
    /// The most that a normal may turn from one point to the next.
    pub step: f64,
    /// An edge is smooth if the normal turns by no more than this across it.
    pub smooth: f64,
    pub lengths: Lengths,
    /// That of each face.
    pub parallels: Vec<Parallel>,
    pub list: Vec<Sector>,
    /// The sector at the start of each side.
    pub of: Vec<usize>,
    /// For each point, the sides that leave it, anticlockwise from outside.
    pub fans: Vec<Vec<u32>>,
}

impl<'a> Sectors<'a> {
    pub fn new(
        solid: &'a Solid,
        cover: &Tessellation,
        distance: f64,
        [step, smooth]: [f64; 2],
        lengths: &Lengths,
    ) -> Result<Self, SweepError> {
        let mut edges = FxHashMap::default();
        for (index, samples) in cover.edges.iter().enumerate() {
            edges.extend(
                samples
                    .windows(2)
                    .flat_map(|at| [[at[0].0, at[1].0], [at[1].0, at[0].0]])
                    .map(|ends| (ends, index as u32)),
            );
        }
        let (mut tiles, mut nodes) = (Vec::new(), Vec::new());
        for (index, (face, mesh)) in solid.faces().iter().zip(&cover.faces).enumerate() {
            mesh.nodes.iter().try_for_each(|node| check_bend(face, node, distance))?;
            nodes.extend(mesh.triangles.iter().flatten().map(|&node| mesh.nodes[node as usize]));
            tiles.extend(mesh.corners().map(|corners| {
                let edge = |side: usize| edges.get(&[corners[side], corners[(side + 1) % 3]]).copied().unwrap_or(NONE);
                Tile { corners, carrier: index as u32, edges: [0, 1, 2].map(edge) }
            }));
        }
        let mesh = Polyhedron::new(cover.points.clone(), tiles).map_err(unarranged)?;
        let parallels = solid.faces().iter().map(|face| Parallel::of_face(face, distance, lengths.weld)).collect();
        let (of, fans) = (vec![0; nodes.len()], fans(&mesh));
        let mut sectors =
            Self { solid, mesh, distance, step, smooth, lengths: *lengths, parallels, list: Vec::new(), of, fans };
        (0..sectors.fans.len()).for_each(|fan| sectors.group(fan, &nodes));
        Ok(sectors)
    }

    pub fn face(&self, side: u32) -> usize {
        self.mesh.triangles[side as usize / 3].carrier as usize
    }

    pub fn start(&self, side: u32) -> Point {
        self.mesh.points[self.mesh.ends(side)[0] as usize]
    }

    /// Parts a fan into sectors, given the node at the start of each side.
    fn group(&mut self, fan: usize, nodes: &[Node]) {
        let mut sides = self.fans[fan].clone();
        let (point, normal) = (self.start(sides[0]), |side: u32| nodes[side as usize].normal);
        let carry = |side: u32, normal: Vector| self.parallels[self.face(side)].carry(point, normal);
        let are_one = |&a: &u32, &b: &u32| {
            let (own, other) = (carry(a, normal(a)), carry(b, normal(b)));
            let allowed = if self.face(a) == self.face(b) { SAME } else { self.smooth };
            (normal(a) - normal(b)).norm() <= allowed
                && (!own.1 && !other.1 || (own.0 - other.0).norm() <= self.lengths.fit)
        };
        let first = (0..sides.len()).find(|&at| !are_one(&sides[(at + sides.len() - 1) % sides.len()], &sides[at]));
        sides.rotate_left(first.unwrap_or(0));
        let sector = |run: &[u32]| {
            let normal = (normal(run[0]) + normal(run[run.len() - 1])).normalize();
            (run.to_vec(), Sector { normal, top: carry(run[0], normal) })
        };
        for (run, sector) in Vec::from_iter(sides.chunk_by(are_one).map(sector)) {
            run.into_iter().for_each(|side| self.of[side as usize] = self.list.len());
            self.list.push(sector);
        }
    }
}

fn fans(mesh: &Polyhedron<Tile>) -> Vec<Vec<u32>> {
    let mut is_seen = vec![false; mesh.twins.len()];
    let fan = |first: u32| {
        let around = std::iter::successors(Some(first), |&side| Some(mesh.twins[ahead(side, 2) as usize]));
        Vec::from_iter(around.take_while(|&side| !std::mem::replace(&mut is_seen[side as usize], true)))
    };
    (0..mesh.twins.len() as u32).map(fan).filter(|fan| !fan.is_empty()).collect()
}

/// Only an analytic face can be stopped in the middle of its hollow.
fn check_bend(face: &Face, node: &Node, distance: f64) -> Result<(), SweepError> {
    if face.surface.is_analytic() {
        return Ok(());
    }
    let at = face.surface.local(node.uv)?;
    let shape = if face.reversed { -at.shape } else { at.shape };
    if shape.symmetric_eigenvalues().min() * distance > -1.0 {
        return Ok(());
    }
    Err(SweepError::unresolved("a free-form hollow whose radius is under the clearance", at.point))
}
