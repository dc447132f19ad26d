//! Faces and their bounds.

use sweepkit_brep::{Coedge, Face};
use sweepkit_geometry::{GeometryError, Point, Surface, Vector};

use super::{Builder, backwards};
use crate::read::error::Result;
use crate::read::shape::{Shapes, Sided, frame_along};
use crate::read::syntax::{Chain, Entity};

impl Builder<'_> {
    /// Adds a face, turned over if `flipped`.
    pub(super) fn face(&mut self, entity: &Entity<'_>, flipped: bool, chain: &Chain) -> Result<()> {
        let chain = &chain.through(entity)?;
        let kind = entity.kind(&["ORIENTED_FACE", "ADVANCED_FACE", "FACE_SURFACE", "FACE"], "a face")?;
        if kind == "ORIENTED_FACE" {
            let fields = entity.declared(kind, 2);
            let flipped = flipped == fields.get(1, "orientation").flag()?;
            return self.face(&fields.get(0, "face").entity()?, flipped, chain);
        }
        if !self.read_faces.insert(entity.number) {
            return Err(entity.invalid("the face is listed twice in the solid"));
        }
        let mut loops = entity.item("FACE").get(0, "bound").each(|bound| self.bound(&bound.entity()?))?;
        loops.retain(|coedges| !coedges.is_empty());
        let sided =
            if kind == "FACE" { self.plane_of(entity, &loops)? } else { self.surface_of(entity, &loops, chain)? };
        if loops.is_empty() && sided.surface.bounds().as_flattened().iter().any(|bound| bound.is_infinite()) {
            return Err(entity.invalid("the face has no edges, and its surface is endless"));
        }
        let face = Face { surface: sided.surface, reversed: sided.flipped, loops };
        self.faces.push(if flipped { face.turned_over() } else { face });
        self.face_sources.push(entity.number);
        Ok(())
    }

    fn bound(&mut self, entity: &Entity<'_>) -> Result<Vec<Coedge>> {
        entity.kind(&["FACE_BOUND", "FACE_OUTER_BOUND"], "the bound of a face")?;
        let fields = entity.item("FACE_BOUND");
        let coedges = self.coedges(&fields.get(0, "loop").entity()?)?;
        Ok(if fields.get(1, "orientation").flag()? { coedges } else { backwards(&coedges) })
    }

    /// The surface of a face, and whether its natural normal points into the solid.
    fn surface_of(&self, face: &Entity<'_>, loops: &[Vec<Coedge>], chain: &Chain) -> Result<Sided> {
        let fields = face.declared("FACE_SURFACE", 2);
        let used = self.points_along(&loops.concat()).map_err(|error| face.invalid(error))?;
        let sided = Shapes::new(self.units, &used).of_face(face).surface(&fields.get(0, "surface").entity()?, chain)?;
        Ok(Sided { flipped: sided.flipped == fields.get(1, "sense").flag()?, ..sided })
    }

    /// Three points within each edge, and its two ends.
    fn points_along(&self, coedges: &[Coedge]) -> std::result::Result<Vec<Point>, GeometryError> {
        let edges = coedges.iter().map(|coedge| &self.edges[coedge.edge.0]);
        let points = edges.flat_map(|edge| {
            let [low, high] = edge.range;
            let fractions: [f64; Shapes::POINTS_PER_EDGE] = [0.0, 0.2, 0.45, 0.7, 1.0];
            fractions.map(|fraction| edge.curve.point(low + fraction * (high - low)))
        });
        points.collect()
    }

    /// The plane of a face that has only polygons.
    fn plane_of(&self, face: &Entity<'_>, loops: &[Vec<Coedge>]) -> Result<Sided> {
        let origin = loops.first().map_or(Point::origin(), |first| self.point(self.edges[first[0].edge.0].ends[0]));
        let area = |coedge: &Coedge| {
            let [from, to] = self.edges[coedge.edge.0].ends.map(|vertex| self.point(vertex) - origin);
            if coedge.reversed { to.cross(&from) } else { from.cross(&to) }
        };
        let normal = loops.iter().flatten().map(area).sum::<Vector>().try_normalize(0.0);
        let normal = normal.ok_or_else(|| face.invalid("the face has neither a surface nor an area"))?;
        Ok(Sided { surface: Surface::Plane { frame: frame_along(origin, normal, None) }, flipped: false })
    }
}
