//! What the polygons of a march stand for: their sheets, the sites of their corners and the rails of their sides.

use sweepkit_geometry::Vector;

use super::{March, PolygonCorner};
use crate::lattice::Level;
use crate::skin::{Cell, Feature, Fold, Owner};
use crate::weld::Place;
use crate::{Coordinate, Rail, Sheet, Site, SweepError};

impl March<'_> {
    /// The sheet that a polygon lies on, and whether it is surely buried.
    pub(super) fn sheet_of(
        &self,
        slab: usize,
        cell: &Cell,
        cycle: &[usize],
        polygon: &[PolygonCorner],
    ) -> Result<(Sheet, bool), SweepError> {
        let [before, after] = self.levels(slab);
        let (pass, n) = (before.pass, cell.nodes.len());
        let faces_along = |sheet: Sheet| -> Result<bool, SweepError> {
            let spokes: Vec<Vector> =
                polygon.iter().map(|corner| self.position(corner) - self.position(&polygon[0])).collect();
            let area: Vector = spokes.windows(2).map(|pair| pair[0].cross(&pair[1])).sum();
            let normals: Result<Vec<Site>, _> = polygon.iter().map(|corner| self.site(slab, sheet, corner)).collect();
            Ok(normals?.iter().map(|site| site.normal.dot(&area)).sum::<f64>() >= 0.0)
        };
        Ok(match cell.owner {
            Owner::Face(face) if before.stage == after.stage => {
                let sheet = Sheet::Posed { face, pass, at_end: slab > 0 };
                let starts = |edge: &usize| after.signs[cell.nodes[edge % n] as usize].advancing;
                let at_node = cycle.iter().find(|&&edge| edge >= 2 * n).map(starts);
                (sheet, if let Some(starts) = at_node { starts } else { !faces_along(sheet)? })
            }
            Owner::Face(face) => (Sheet::Contact { face, pass }, false),
            Owner::Hinge { segment, fold } => {
                let convex = fold == Fold::Convex || fold == Fold::Smooth && !self.advances_behind(slab, cell);
                let sheet = |left_advances| Sheet::EdgeSweep { edge: segment.edge, pass, left_advances };
                // The first two nodes of a hinge are on the left, going from its lower-numbered point.
                let forward = segment.along[0] < segment.along[1];
                let pinched = polygon
                    .iter()
                    .any(|corner| matches!(self.weld.places[corner.number as usize], Place::Pinch { .. }));
                let across = cycle.iter().filter(|&&edge| edge < 2 * n && edge % 2 == 1);
                let mut votes = across.map(|edge| {
                    [before, after][edge / n].signs[cell.nodes[usize::from(edge % n == 1)] as usize].advancing
                        == forward
                });
                let first = votes.next().filter(|&first| votes.all(|vote| vote == first) && !pinched);
                // The sweep of a convex edge faces between the edge's two faces, however narrow it is.
                let faces_out = || {
                    let normals = cell.nodes.iter().map(|&node| self.lattice.skin.normal(node));
                    let outward = before.state.pose * normals.sum::<Vector>();
                    let sites = polygon.iter().map(|corner| self.site(slab, sheet(true), corner));
                    sites.map(|site| Ok(site?.normal.dot(&outward))).sum::<Result<f64, SweepError>>()
                };
                // Where `f` is zero at a node, its sign is that of one side and may not be this polygon's.
                let is_zero = |level: &Level| cell.nodes.iter().any(|&node| level.signs[node as usize].value == 0.0);
                let doubtful = first.is_none() || is_zero(before) || is_zero(after);
                let outward = if convex && doubtful { faces_out()? } else { 0.0 };
                let left = match first {
                    _ if outward.abs() > 0.5 => outward > 0.0,
                    Some(left) => left,
                    None => faces_along(sheet(true))?,
                };
                (sheet(left), !convex)
            }
        })
    }

    /// Whether the faces at a smooth hinge advance only behind it, as a concave fillet does beside a wall that slides.
    /// Its sweep is then inside out, like that of a concave edge.
    fn advances_behind(&self, slab: usize, cell: &Cell) -> bool {
        let skin = &self.lattice.skin;
        let along = skin.position(cell.nodes[0]) - skin.position(cell.nodes[1]);
        let mut ahead = 0.0;
        for level in self.levels(slab) {
            for (&node, hand) in cell.nodes.iter().zip([1.0, 1.0, -1.0, -1.0]) {
                let (sign, inward) = (level.signs[node as usize], skin.normal(node).cross(&along) * hand);
                if sign.value != 0.0 {
                    return false;
                } else if sign.advancing {
                    ahead += level.state.twist.velocity(skin.position(node)).dot(&inward);
                }
            }
        }
        ahead < 0.0
    }

    pub(super) fn site(&self, slab: usize, sheet: Sheet, corner: &PolygonCorner) -> Result<Site, SweepError> {
        let ([before, after], place) = (self.levels(slab), self.weld.places[corner.number as usize]);
        let progress = match place {
            Place::Track { share, .. } | Place::Pinch { share, .. } => {
                before.progress + (after.progress - before.progress) * share
            }
            _ if place.stages()[0] == before.stage => before.progress,
            _ => after.progress,
        };
        let seed = Site { progress, uv: corner.hint, normal: Vector::zeros(), theta: 1.0 };
        if self.at_apex(corner) && matches!(sheet, Sheet::Posed { .. }) {
            return Ok(seed);
        }
        Ok(self.lattice.funnel.jet(sheet, self.position(corner), &seed)?.site)
    }

    /// An apex has a different normal in each cell around it.
    pub(super) fn at_apex(&self, corner: &PolygonCorner) -> bool {
        let [first, second] = self.weld.places[corner.number as usize].ends();
        first == second && self.lattice.skin.features[first as usize] == Feature::Apex
    }

    /// The rail that the side of a polygon would lie on, if another sheet were beyond it.
    pub(super) fn rail(&self, slab: usize, sheet: Sheet, a: u32, b: u32) -> Option<Rail> {
        let (skin, pass) = (&self.lattice.skin, sheet.pass());
        let [first, last] = self.weld.common_stages(a, b);
        let instant = self.levels(slab).into_iter().find(|level| level.is_end && [level.stage; 2] == [first, last]);
        let edge = match self.weld.common_ends(a, b) {
            Some([point, other]) if point == other => match skin.features[point as usize] {
                Feature::Edge(edge) => Some(edge),
                Feature::Face => None,
                Feature::Corner | Feature::Apex => {
                    return Some(Rail::Track { point: skin.points[point as usize], pass });
                }
            },
            Some(ends) => skin.segments.get(&ends).map(|segment| segment.edge),
            None => None,
        };
        match (sheet, edge, instant) {
            (_, Some(edge), Some(level)) => Some(Rail::PosedEdge { edge, pass, progress: level.progress }),
            (Sheet::Contact { face, .. }, Some(edge), None) => Some(Rail::OnEdge { edge, face, pass }),
            (Sheet::Contact { .. }, None, Some(level)) => {
                Some(Rail::Level { sheet, coordinate: Coordinate::Progress, value: level.progress })
            }
            _ => None,
        }
    }
}
