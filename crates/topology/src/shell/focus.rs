//! Where the scaffold must be finer before its crossings can be trusted.
//!
//! Triangles that cross steeply, far from any other crease, cross as the exact sheets do. Where they cross at a
//! shallow angle, or creases meet or end, that is only sure once they lie within the resolution of their sheets.

use sweepkit_geometry::{Aabb, Bvh};
use sweepkit_scaffold::{Side, Spot, width};

use crate::shell::Shell;
use crate::shell::tile::Tile;

/// The most that facets at a crease may sag, as a share of how far their sheets part.
const SHARE_OF_DEPTH: f64 = 0.25;
/// The least sag that is asked for, as a share of the resolution.
const FINE: f64 = 0.7;
/// The least sag that is asked for all along a crease, as a share of the solid's size. Its exact curve is solved later.
const FINE_ALONG: f64 = 1e-4;
/// By how much the sag falls in one round. The creases are found again before it falls further.
pub(crate) const STEP: f64 = 14.0;

impl Shell {
    /// Spots that cover the creases whose facets are not yet fine enough.
    pub fn spots(&self) -> Vec<Spot> {
        let (scales, creases) = (self.funnel.scales(), self.creases());
        let fine = FINE * scales.resolution;
        let mut valence = vec![0_u32; self.points.len()];
        creases.iter().flat_map(|crease| crease.ends).for_each(|end| valence[end as usize] += 1);
        for (side, &twin) in self.twins.iter().enumerate() {
            let (own, other) = (&self.facets[side / 3], &self.facets[twin as usize / 3]);
            let on_rail = own.sides[side % 3] != Side::Crease && other.sides[twin as usize % 3] != Side::Crease;
            valence[own.corners[side % 3] as usize] += u32::from(own.sheet != other.sheet && on_rail);
        }
        let junctions = self.points.iter().zip(&valence).filter(|(_, valence)| ![0, 2].contains(*valence));
        let junctions = Bvh::new(&junctions.map(|(point, _)| Aabb::of([point])).collect::<Vec<_>>());
        let mut spots = Vec::new();
        for (crease, depth) in creases.iter().filter_map(|crease| Some((crease, crease.depth?))) {
            // A sheet that faces into the material shows only where it was sunk through a thin wall.
            let sunk = |facet: &Tile| {
                (facet.buried || facet.sites.iter().all(|site| site.theta < 0.0))
                    && width(self.triangle(facet)) > 10.0 * scales.resolution
            };
            let depth = if crease.facets.iter().any(|&facet| sunk(&self.facets[facet])) { 0.0 } else { depth };
            let sag = self.facets[crease.facets[0]].inherited.max(self.facets[crease.facets[1]].inherited);
            let doubt = 3.0 * sag / crease.angle.max((8.0 * sag / scales.size).sqrt());
            let mut add = |center, radius: f64, wanted: f64| {
                spots.extend((sag > 1.5 * wanted).then(|| Spot {
                    center,
                    radius: radius + doubt,
                    limit: wanted.max(sag / STEP),
                }));
            };
            let [a, b] = crease.ends.map(|end| self.points[end as usize]);
            let count = ((b - a).norm() / (0.02 * scales.size)).ceil().max(1.0);
            for step in 0..count as u32 {
                let wanted = (SHARE_OF_DEPTH * depth).max(fine).max(FINE_ALONG * scales.size);
                add(a.lerp(&b, (f64::from(step) + 0.5) / count), 0.5 * (b - a).norm() / count, wanted);
            }
            // Straight passes make extrusions, whose junctions are solved from afar. If one is wrong the check finds it.
            if crease.facets.iter().all(|&facet| self.funnel.passes()[self.facets[facet].sheet.pass()].is_straight()) {
                continue;
            }
            for end in crease.ends.map(|end| end as usize).into_iter().filter(|&end| valence[end] != 2) {
                let (point, mut near) = (self.points[end], 0);
                junctions.search(|bounds| bounds.distance_squared(point) < 4.0 * doubt * doubt, |_| near += 1);
                // A junction that is alone is where the exact sheets have one.
                if near > 1 || valence[end] != 3 {
                    add(point, 0.0, fine);
                }
            }
        }
        spots
    }
}
