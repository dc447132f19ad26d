//! One triangle of a face, both in its chart and in space.

use sweepkit_geometry::Point;

use super::limits::foot_on_chord;
use super::patch::{Patch, Site};
use super::region::Region;
use super::triangulation::{Spot, add, is_far, is_pole, negate};
use crate::BrepError;

/// A triangle with its corners in one period. A pole has the normal that it has on this side.
pub struct Triangle {
    pub sides: [usize; 3],
    pub vertices: [usize; 3],
    pub spots: [Spot; 3],
    pub sites: [Site; 3],
}

impl Triangle {
    /// The triangle with these corners, at these steps from the first, which is finite.
    pub fn new(patch: &Patch, region: &Region, vertices: [usize; 3], steps: [Spot; 3]) -> Result<Self, BrepError> {
        let mut spots = steps.map(|step| add(region.mesh.spots[vertices[0]], step));
        let mut sites = vertices.map(|vertex| region.outline.sites[vertex]);
        for i in (0..3).filter(|&i| is_pole(vertices[i])) {
            let others =
                [spots[(i + 1) % 3], spots[(i + 2) % 3]].map(|spot| if is_far(spot) { spots[0] } else { spot });
            let x = (others[0][0] + others[1][0]) / 2;
            let y = region.chart.height(patch.poles[vertices[i]].map_or(0.0, |pole| pole.level));
            // Just short of an apex it is certain which half of the cone is meant.
            sites[i].normal = patch.probe(region.chart.uv([x, y + (others[0][1] - y) / 1_000_000]))?.normal;
            spots[i] = [x, y];
        }
        Ok(Self { sides: [0; 3], vertices, spots, sites })
    }

    /// The triangle of a half-edge with a finite origin.
    pub fn of(patch: &Patch, region: &Region, half: usize) -> Result<Self, BrepError> {
        let (mesh, sides) = (&region.mesh, region.mesh.sides(half));
        let steps = [[0, 0], mesh.step(half), negate(mesh.step(sides[2]))];
        Ok(Self { sides, ..Self::new(patch, region, sides.map(|side| mesh.origin(side)), steps)? })
    }

    pub fn chord(&self, i: usize) -> [Point; 2] {
        [self.sites[i].point, self.sites[(i + 1) % 3].point]
    }

    pub fn length(&self, i: usize) -> f64 {
        (self.sites[(i + 1) % 3].point - self.sites[i].point).norm()
    }

    /// The spot with these barycentric weights. A pole has no x, and so no say in it.
    pub fn spot(&self, weights: [f64; 3]) -> Spot {
        let mean = |axis: usize, weights: [f64; 3]| {
            let sum: f64 = (0..3).map(|i| weights[i] * (self.spots[i][axis] - self.spots[0][axis]) as f64).sum();
            self.spots[0][axis] + (sum / weights.iter().sum::<f64>()) as i64
        };
        [mean(0, [0, 1, 2].map(|i| if is_pole(self.vertices[i]) { 0.0 } else { weights[i] })), mean(1, weights)]
    }

    /// The boundary segment, if any, that has `spot` between itself and its curve: outside the face, that is.
    pub fn beyond(&self, region: &Region, spot: Spot, point: Point) -> Option<usize> {
        (0..3).find_map(|i| {
            let segment = region.mesh.segment(self.sides[i])?;
            let (offset, (fraction, _)) = (add(spot, negate(self.spots[i])), foot_on_chord(point, self.chord(i)));
            region.in_bulge(&region.outline.segments[segment], offset, fraction).then_some(segment)
        })
    }
}
