//! Parts a face where it has narrowed to a vertex.
//!
//! The loops then pass that vertex twice. Each pass must turn within one wedge of the face, or other systems do not
//! find the loop closed.

use std::collections::BTreeMap;

use sweepkit_brep::{Coedge, Face, VertexId};
use sweepkit_geometry::{Surface, Vector, perpendicular};

use crate::draft::{Draft, opposite};

/// How far from the vertex the order of its edges is taken, as a share of the shortest.
const RADIUS: f64 = 0.05;

impl Draft {
    pub fn part_necks(&mut self) {
        for index in 0..self.faces.len() {
            let face = &self.faces[index].face;
            let pairs = face.loops.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            let mut next: BTreeMap<Coedge, Coedge> = pairs.map(|(&arriving, &leaving)| (arriving, leaving)).collect();
            let mut passes = BTreeMap::<VertexId, Vec<[Coedge; 2]>>::new();
            for (&arriving, &leaving) in &next {
                passes.entry(self.ends(leaving)[0]).or_default().push([arriving, leaving]);
            }
            let necks = passes.iter().filter(|(_, passes)| passes.len() > 1);
            next.extend(necks.filter_map(|(&vertex, passes)| self.wedges(face, vertex, passes)).flatten());
            let ring_from = |mut here: Coedge| {
                Vec::from_iter(std::iter::from_fn(|| {
                    next.remove(&here).map(|after| std::mem::replace(&mut here, after))
                }))
            };
            self.faces[index].face.loops = face.coedges().map(ring_from).filter(|ring| !ring.is_empty()).collect();
        }
    }

    /// The coedges that arrive at and leave each wedge of a face at a vertex, if the wedges are clear.
    fn wedges(&self, face: &Face, vertex: VertexId, passes: &[[Coedge; 2]]) -> Option<Vec<(Coedge, Coedge)>> {
        // A procedural face that touches itself has the two places apart in its chart.
        (!matches!(face.surface, Surface::Procedural(_))).then_some(())?;
        let center = self.vertices[vertex.0].point;
        let natural = face.surface.eval(face.surface.project(center, None).ok()?).ok()?.normal;
        let normal = if face.reversed { -natural } else { natural };
        let offset = |outward: Coedge, share: f64| {
            Some(self.edge(outward).curve.point(self.parameter(outward, share)).ok()? - center)
        };
        let rays = passes.iter().flat_map(|&[arriving, leaving]| [(opposite(arriving), true), (leaving, false)]);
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
        around.chunks(2).map(|pair| (!pair[0].2 && pair[1].2).then_some((opposite(pair[1].1), pair[0].1))).collect()
    }
}
