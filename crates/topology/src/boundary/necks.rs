//! Parts a face where it has narrowed to a point.
//!
//! The loops then pass that point twice. Each pass must turn within one wedge of the face, or other systems do not
//! find the loop closed.

use std::collections::{BTreeMap, BTreeSet};

use sweepkit_brep::{Coedge, Face, VertexId};
use sweepkit_geometry::{Aabb, Bvh, Point, Pose, Surface, Vector, perpendicular};

use crate::boundary::draft::BoundaryDraft;

/// How far from the vertex the order of its edges is taken, as a share of the shortest.
const RADIUS: f64 = 0.05;

impl BoundaryDraft {
    pub fn part_necks(&mut self) {
        let mut faces_at = vec![BTreeSet::new(); self.vertices.len()];
        for (index, own) in self.faces.iter().enumerate() {
            own.face.coedges().for_each(|coedge| faces_at[self.ends(coedge)[0].0].extend([index]));
        }
        // A procedural face that touches itself has the two places apart in its chart.
        for index in 0..self.faces.len() {
            if !matches!(self.faces[index].face.surface, Surface::Procedural(_)) {
                self.part_face(index, &mut faces_at);
            }
        }
    }

    fn part_face(&mut self, index: usize, faces_at: &mut [BTreeSet<usize>]) {
        let face = self.faces[index].face.clone();
        let pairs = face.loops.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let mut next: BTreeMap<Coedge, Coedge> = pairs.map(|(&arriving, &leaving)| (arriving, leaving)).collect();
        let passes: Vec<[Coedge; 2]> = next.iter().map(|(&arriving, &leaving)| [arriving, leaving]).collect();
        let point = |draft: &Self, pass: [Coedge; 2]| draft.vertices[draft.ends(pass[1])[0].0].point;
        let tree = Bvh::new(&Vec::from_iter(
            passes.iter().map(|&pass| Aabb::of([point(self, pass)]).grown(0.5 * self.scales.resolution)),
        ));
        for first in 0..passes.len() {
            let mut neck = vec![passes[first]];
            tree.overlapping(&Aabb::of([point(self, passes[first])]), |other| {
                neck.extend((other != first).then_some(passes[other]))
            });
            let &[one, other] = &neck[..] else { continue };
            let [kept, dropped] = [one, other].map(|pass| self.ends(pass[1])[0]);
            // Two vertices become one only if that leaves the faces around it in a single fan.
            let is_neck = kept == dropped || faces_at[kept.0].intersection(&faces_at[dropped.0]).count() == 1;
            let Some(wedges) = is_neck.then(|| self.wedges(&face, kept, &neck)).flatten() else { continue };
            if kept != dropped && !wedges.contains(&(one[0], one[1])) {
                self.vertices[kept.0].gap += (point(self, one) - point(self, other)).norm();
                self.edges
                    .iter_mut()
                    .flat_map(|own| &mut own.edge.ends)
                    .filter(|end| **end == dropped)
                    .for_each(|end| *end = kept);
                let moved = std::mem::take(&mut faces_at[dropped.0]);
                faces_at[kept.0].extend(moved);
            }
            next.extend(wedges);
        }
        let ring_from = |mut here: Coedge| {
            Vec::from_iter(std::iter::from_fn(|| next.remove(&here).map(|after| std::mem::replace(&mut here, after))))
        };
        self.faces[index].face.loops = face.coedges().map(ring_from).filter(|ring| !ring.is_empty()).collect();
    }

    /// The coedges that arrive at and leave each wedge of a face at a vertex, if the wedges are clear.
    fn wedges(&self, face: &Face, vertex: VertexId, passes: &[[Coedge; 2]]) -> Option<Vec<(Coedge, Coedge)>> {
        let center = self.vertices[vertex.0].point;
        if let Surface::Torus { frame, .. } = face.surface
            && (frame * Point::origin() - center).norm() < self.scales.resolution
        {
            return self.cusps(frame, passes);
        }
        let natural = face.surface.eval(face.surface.project(center, None).ok()?).ok()?.normal;
        let normal = if face.reversed { -natural } else { natural };
        let offset = |outward: Coedge, share: f64| Some(self.point_of(outward, share)? - center);
        let rays = passes.iter().flat_map(|&[arriving, leaving]| [(arriving.opposite(), true), (leaving, false)]);
        let radius = rays.clone().try_fold(f64::MAX, |least, (ray, _)| Some(least.min(offset(ray, RADIUS)?.norm())))?;
        let x = perpendicular(&normal);
        let angle = |(ray, arrives): (Coedge, bool)| {
            let share =
                (0..4).try_fold(RADIUS, |share, _| Some((share * radius / offset(ray, share)?.norm()).min(0.5)))?;
            let way: Vector = offset(ray, share).filter(|way| way.dot(&normal).abs() < 0.3 * radius)?;
            Some((way.dot(&normal.cross(&x)).atan2(way.dot(&x)), ray, arrives))
        };
        let mut around = rays.map(angle).collect::<Option<Vec<_>>>()?;
        around.sort_by(|a, b| a.0.total_cmp(&b.0));
        let first = around.iter().position(|ray| !ray.2)?;
        around.rotate_left(first);
        around.chunks(2).map(|pair| (!pair[0].2 && pair[1].2).then_some((pair[1].1.opposite(), pair[0].1))).collect()
    }

    /// The same for the two cusps of a horn torus, which meet at its middle from above and from below.
    fn cusps(&self, frame: Pose, passes: &[[Coedge; 2]]) -> Option<Vec<(Coedge, Coedge)>> {
        let is_above = |outward: Coedge| {
            let point = self.point_of(outward, RADIUS)?;
            Some(frame.inverse_transform_point(&point).z > 0.0)
        };
        let &[one, other] = passes else { return None };
        let [a, b, c, d] = [one[0].opposite(), one[1], other[0].opposite(), other[1]].map(is_above);
        (a? != b? && a == d && b == c).then(|| vec![(one[0], other[1]), (other[0], one[1])])
    }
}
