//! The checks that a solid is sound, each with its own kind of [`Defect`].

use std::f64::consts::TAU;

use rayon::prelude::*;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::tessellate::rough_size;
use crate::{BrepError, EdgeId, FaceId, Fineness, Solid, Tessellation, VertexId};

/// Shells that look wrong on a coarse mesh are judged again with this chord, as a share of the solid's size.
const FINE_CHORD: f64 = 2e-5;

/// Something that is wrong with a solid, and where.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Defect {
    /// An edge is not used exactly once in each direction.
    #[error("{edge} is used {forward} times forwards and {backward} times backwards, not once each way")]
    UnpairedEdge {
        /// The edge.
        edge: EdgeId,
        /// How many coedges run with its parameter.
        forward: usize,
        /// How many run against it.
        backward: usize,
    },
    /// A coedge does not end where the next starts.
    #[error("a loop of {face} is broken after {edge}")]
    BrokenLoop {
        /// The face of the loop.
        face: FaceId,
        /// The edge before the break.
        edge: EdgeId,
    },
    /// An edge's curve does not end at its vertex.
    #[error("{vertex} is {gap:.3e} mm from the end of {edge}")]
    VertexOffEdge {
        /// The vertex.
        vertex: VertexId,
        /// The edge.
        edge: EdgeId,
        /// The distance between them.
        gap: f64,
    },
    /// An edge's curve leaves the surface of one of its faces.
    #[error("{edge} is {gap:.3e} mm from {face} at ({:.6}, {:.6}, {:.6})", at.x, at.y, at.z)]
    EdgeOffFace {
        /// The edge.
        edge: EdgeId,
        /// The face.
        face: FaceId,
        /// The widest gap found.
        gap: f64,
        /// Where it is.
        at: Point,
    },
    /// A shell faces inward, but is not a cavity in any material.
    #[error("the shell of {face} is inside out")]
    InsideOut {
        /// The lowest face of the shell.
        face: FaceId,
    },
    /// A shell faces outward, but lies within material.
    #[error("the shell of {face} lies inside the material of another")]
    BuriedShell {
        /// The lowest face of the shell.
        face: FaceId,
    },
    /// A face's loops enclose no region, or some geometry cannot be evaluated.
    #[error(transparent)]
    Unusable(#[from] BrepError),
}

impl Solid {
    /// Checks that edges are paired, loops are closed, vertices lie on their edges and edges on their faces, loops
    /// enclose regions, and shells are oriented and nested rightly.
    ///
    /// Gaps are sampled, and may be up to twice [`accuracy`](Self::accuracy), which is itself a sampled figure. Faces
    /// that cross each other are not looked for.
    ///
    /// # Errors
    ///
    /// The defects found. A check that needs an earlier one to hold is left out if that does not.
    pub fn check(&self) -> Result<(), Vec<Defect>> {
        let unusable = |error| vec![Defect::Unusable(error)];
        let verdict = |defects: Vec<Defect>| if defects.is_empty() { Ok(()) } else { Err(defects) };
        let size = rough_size(self).map_err(unusable)?;
        let reach = self.vertices().iter().map(|vertex| vertex.point.coords.amax()).fold(0.0, f64::max);
        let allowed = 2.0 * self.accuracy() + 1e-9 * size + 1e-13 * reach;
        let gaps = [self.vertices_off_edges(allowed), self.edges_off_faces(allowed)];
        verdict([self.unpaired_edges(), self.broken_loops(), gaps.concat()].concat())?;
        if self.misplaced_shells(&self.survey().map_err(unusable)?.tessellation).is_empty() {
            return Ok(());
        }
        verdict(self.misplaced_shells(&self.tessellate(&Fineness::chord(FINE_CHORD * size)).map_err(unusable)?))
    }

    fn unpaired_edges(&self) -> Vec<Defect> {
        let mut uses = vec![[0; 2]; self.edges().len()];
        for coedge in self.faces().iter().flat_map(|face| face.coedges()) {
            uses[coedge.edge.0][usize::from(coedge.reversed)] += 1;
        }
        let unpaired = uses.into_iter().enumerate().filter(|(_, uses)| *uses != [1, 1]);
        unpaired
            .map(|(edge, [forward, backward])| Defect::UnpairedEdge { edge: EdgeId(edge), forward, backward })
            .collect()
    }

    fn broken_loops(&self) -> Vec<Defect> {
        let mut defects = Vec::new();
        for (index, face) in self.faces().iter().enumerate() {
            let pairs = face.loops.iter().flat_map(|coedges| coedges.iter().zip(coedges.iter().cycle().skip(1)));
            let broken = pairs.filter(|&(&coedge, &next)| self.ends(coedge)[1] != self.ends(next)[0]);
            defects.extend(broken.map(|(coedge, _)| Defect::BrokenLoop { face: FaceId(index), edge: coedge.edge }));
        }
        defects
    }

    fn vertices_off_edges(&self, allowed: f64) -> Vec<Defect> {
        let check = |(index, end): (usize, usize)| {
            let edge = &self.edges()[index];
            let vertex = edge.ends[end];
            match edge.curve.point(edge.range[end]).map(|point| (point - self[vertex].point).norm()) {
                Ok(gap) if gap <= allowed => None,
                Ok(gap) => Some(Defect::VertexOffEdge { vertex, edge: EdgeId(index), gap }),
                Err(error) => Some(Defect::Unusable(error.into())),
            }
        };
        (0..self.edges().len()).flat_map(|index| [(index, 0), (index, 1)]).filter_map(check).collect()
    }

    fn edges_off_faces(&self, allowed: f64) -> Vec<Defect> {
        let of_face = |face: FaceId| {
            let mut hint = None;
            self[face].coedges().map(|coedge| coedge.edge).filter_map(move |edge| {
                match self.contacts(&self[edge], face, &mut hint) {
                    Ok(contacts) => {
                        let off = contacts.into_iter().filter(|contact| contact.gap > allowed || contact.gap.is_nan());
                        let worst = off.max_by(|a, b| a.gap.total_cmp(&b.gap))?;
                        Some(Defect::EdgeOffFace { edge, face, gap: worst.gap, at: worst.point })
                    }
                    Err(error) => Some(Defect::Unusable(error)),
                }
            })
        };
        (0..self.faces().len()).into_par_iter().map(FaceId).flat_map_iter(of_face).collect()
    }

    /// An outward shell must lie in no material, and an inward one in some.
    fn misplaced_shells(&self, tessellation: &Tessellation) -> Vec<Defect> {
        let shells: Vec<Shell> = self.shells().iter().filter_map(|faces| Shell::new(faces, tessellation)).collect();
        let check = |shell: &Shell| {
            let others = shells.iter().filter(|other| other.face != shell.face);
            let depth = others.map(|other| other.winding(shell.mark)).sum::<f64>().round();
            match (shell.volume > 0.0, depth as i64) {
                (true, 0) | (false, 1) => None,
                (true, 1..) => Some(Defect::BuriedShell { face: shell.face }),
                _ => Some(Defect::InsideOut { face: shell.face }),
            }
        };
        shells.iter().filter_map(check).collect()
    }
}

struct Shell {
    face: FaceId,
    triangles: Vec<[Point; 3]>,
    extent: Aabb,
    volume: f64,
    /// The middle of its largest triangle, where it is least likely to touch another shell.
    mark: Point,
}

impl Shell {
    fn new(faces: &[FaceId], tessellation: &Tessellation) -> Option<Self> {
        let corners = faces.iter().flat_map(|face| tessellation.faces[face.0].corners());
        let triangles: Vec<_> =
            corners.map(|corners| corners.map(|point| tessellation.points[point as usize])).collect();
        let area = |[a, b, c]: &[Point; 3]| (b - a).cross(&(c - a));
        let [a, b, c] = *triangles.iter().max_by(|a, b| area(a).norm_squared().total_cmp(&area(b).norm_squared()))?;
        let mark = a + ((b - a) + (c - a)) / 3.0;
        let volume = triangles.iter().map(|triangle| area(triangle).dot(&(triangle[0] - mark)) / 6.0).sum();
        Some(Self { face: faces[0], extent: Aabb::of(triangles.iter().flatten()), triangles, volume, mark })
    }

    /// How many times the shell winds around a point.
    fn winding(&self, point: Point) -> f64 {
        if self.extent.distance_squared(point) > 0.0 {
            return 0.0;
        }
        let half_solid_angle = |corners: &[Point; 3]| {
            let [a, b, c]: [Vector; 3] = corners.map(|corner| (corner - point).normalize());
            a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        self.triangles.iter().map(half_solid_angle).sum::<f64>() / TAU
    }
}
