//! The cut part.

use std::collections::BTreeMap;
use std::sync::Arc;

use sweepkit_arrange::{Border, Polyhedron, Triangle};
use sweepkit_funnel::{Cause, Stage, SweepError, Watch};
use sweepkit_geometry::Point;
use sweepkit_mesh::Mesh;
use sweepkit_nc::Move;

use crate::plan::Plan;
use crate::shares::{NARROWEST, THINNING};
use crate::truth::Truth;
use crate::{Cutter, Workpiece};

/// What made a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Maker {
    /// The face of the stock with this index. It is zero if the stock is a mesh.
    Stock(u32),
    /// The move with this index. Of moves that make the same surface it is any one.
    Move(u32),
}

/// A triangle of the cut part.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// Indices of its points, anticlockwise from outside.
    pub corners: [u32; 3],
    /// What made it.
    pub maker: Maker,
}

impl Triangle for Mark {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn part(&self, corners: [u32; 3], _: [[f64; 3]; 3], _: [Border; 3]) -> Self {
        Self { corners, ..*self }
    }
}

/// What some moves leave of the stock. Its mesh is a manifold, also when rounded to single precision.
#[derive(Clone, Debug)]
pub struct Machined {
    pub(crate) mesh: Polyhedron<Mark>,
    pub(crate) stock: Workpiece,
    pub(crate) cutters: BTreeMap<u32, Cutter>,
    pub(crate) truth: Arc<Truth>,
    pub(crate) tolerance: f64,
}

impl Machined {
    /// Cuts the stock to within `mesh_tolerance` millimetres. `progress` is told the share of the work that is done,
    /// from any thread.
    ///
    /// # Errors
    /// If a tool is not among the cutters, the tolerance is too fine for the job, nothing is left of the stock, or the
    /// mesh fails its check.
    pub fn new(
        stock: &Workpiece,
        cutters: &BTreeMap<u32, Cutter>,
        moves: Arc<Vec<Move>>,
        mesh_tolerance: f64,
        watch: &Watch,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Self, SweepError> {
        let tolerance = mesh_tolerance;
        let mesh = Plan::new(stock, cutters, &moves, tolerance)?.carve(stock, watch, progress)?;
        let truth = Arc::new(Truth::new(cutters, moves, tolerance));
        let mut part = Self { mesh, stock: stock.clone(), cutters: cutters.clone(), truth, tolerance };
        part.remove_flakes();
        part.remove_false_shells();
        part.mesh.remove_slivers(NARROWEST * tolerance);
        part.mesh.simplify(THINNING * tolerance, |mark| mark.maker);
        part.mesh.make_manifold(NARROWEST * tolerance);
        part.remove_flakes();
        watch.begin(Stage::Checking)?;
        part.check()?;
        if part.mesh.triangles.is_empty() {
            return Err(Cause::NothingLeft("program").into());
        }
        progress(1.0);
        Ok(part)
    }

    /// The points, the triangles and how they are joined.
    pub fn polyhedron(&self) -> &Polyhedron<Mark> {
        &self.mesh
    }

    /// The moves that made it.
    pub fn moves(&self) -> &[Move] {
        &self.truth.moves
    }

    /// The most that its mesh lies from the true part, in millimetres.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The volume within its mesh.
    pub fn volume(&self) -> f64 {
        enclosed(&self.mesh)
    }

    /// The volume that was taken from the stock. It is zero if no cutter does more than touch that.
    pub fn removed_volume(&self) -> f64 {
        let removed = enclosed(&self.stock.mesh) - self.volume();
        let cut = (0..).zip(&self.mesh.triangles).filter(|(_, mark)| matches!(mark.maker, Maker::Move(_)));
        let noise = NARROWEST * self.tolerance * self.mesh.area(cut.map(|(index, _)| index));
        let is_cut = (noise > 0.0 && removed > noise) || self.mesh.parts().len() < self.stock.mesh.parts().len();
        if is_cut { removed } else { 0.0 }
    }

    /// Negative inside the true part and positive outside. Its size is the distance to the stock or the cutter that
    /// decides this, which is at most that to the part's boundary.
    pub fn signed_distance(&self, point: Point) -> f64 {
        let whole = self.stock.signed_distance(point);
        let nearest = self.truth.nearest(point, u32::MAX, [f64::NEG_INFINITY, -whole]);
        nearest.map_or(whole, |nearest| -nearest.distance)
    }

    /// The triangles. Those of the stock are group 0, and those of each tool follow in the order of the tools' numbers.
    ///
    /// # Errors
    /// If a point is too far away for single precision.
    pub fn to_mesh(&self) -> Result<Mesh, SweepError> {
        let group = |mark: &Mark| match mark.maker {
            Maker::Stock(_) => 0,
            Maker::Move(index) => self.cutters.range(..=self.moves()[index as usize].tool).count() as u32,
        };
        let (corners, groups) = self.mesh.triangles.iter().map(|mark| (mark.corners, group(mark))).unzip();
        Mesh::new(self.mesh.points.clone(), corners, groups).map_err(|error| Cause::BadInput(error.to_string()).into())
    }
}

fn enclosed(mesh: &Polyhedron<Mark>) -> f64 {
    mesh.enclosed(0..mesh.triangles.len() as u32)
}
