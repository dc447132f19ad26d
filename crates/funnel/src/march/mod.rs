//! The boundary of the advancing set, prism by prism.
//!
//! The result is a closed oriented surface whatever the signs are, because neighbouring prisms read the same
//! signs and roots. Its corners lie on the envelope, and each triangle knows its sheet and its rails.

mod labels;

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use nalgebra::Vector2;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use sweepkit_geometry::{Point, Uv};

use crate::lattice::{Lattice, Level, LinkRoot, Sign, Slab};
use crate::pinch::crossing;
use crate::polygon::{LEFT_WALL, RIGHT_WALL, Ring, cycles, kind_and_index, simple_parts, triangulate, walls};
use crate::skin::{Cell, Owner};
use crate::weld::{Line, Place, Weld};
use crate::{FaceBounds, Funnel, Rail, Sheet, Site, SweepError};

/// The most slabs whose pieces are held apart from those of the others.
const SLABS_AT_ONCE: usize = 128;

/// A triangle of the envelope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SheetTriangle {
    /// Indices of its points, anticlockwise from the side that the solid enters from.
    pub corners: [u32; 3],
    /// Where each corner lies on the sheet.
    pub sites: [Site; 3],
    /// The sheet that it stands for.
    pub sheet: Sheet,
    /// Whether it is surely inside the volume: swept by a concave edge or by a smooth one that leads its advancing
    /// face, or posed where points start to advance.
    pub buried: bool,
}

/// Triangles that cover all sheets of the envelope.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ZeroSet {
    /// Points on the envelope.
    pub points: Vec<Point>,
    /// The triangles.
    pub pieces: Vec<SheetTriangle>,
    /// The sides that lie on a rail: the piece's index, the corner that the side starts from, and the rail.
    pub rails: Vec<(usize, usize, Rail)>,
    /// Where the faces end, if the lattice lies within some distance of them.
    pub bounds: Option<Arc<FaceBounds>>,
}

/// A corner of a polygon.
#[derive(Clone, Copy)]
struct PolygonCorner {
    number: u32,
    hint: Uv,
    walls: u8,
}

struct March<'a> {
    lattice: &'a Lattice<'a>,
    levels: &'a [Level],
    weld: Weld,
    /// For each level, the roots on links with their numbers.
    on_links: Vec<Vec<(LinkRoot, u32)>>,
    /// For each level, the nodes with a root before the next level, and its number.
    on_nodes: Vec<Vec<(u32, u32)>>,
}

impl Funnel {
    /// Finds every sheet of the envelope, on a lattice along whose steps normals and the motion turn by about
    /// `angle` radians. A part of a sheet that fits between the lattice's points is missed.
    ///
    /// # Errors
    /// If the solid cannot be tessellated or evaluated.
    pub fn zero_set(&self, angle: f64) -> Result<ZeroSet, SweepError> {
        let lattice = Lattice::new(self, angle, f64::INFINITY)?;
        lattice.zero_set(lattice.slabs())
    }
}

impl Lattice<'_> {
    /// Every sheet of the envelope that the solid sweeps in some consecutive [slabs](Self::slabs), as if it moved in
    /// those alone.
    ///
    /// # Errors
    /// If the solid cannot be evaluated.
    pub fn zero_set(&self, slabs: &[Slab]) -> Result<ZeroSet, SweepError> {
        let levels = self.levels(slabs);
        let Some(count) = levels.len().checked_sub(1) else { return Ok(ZeroSet::default()) };
        let march = March::new(self, &levels)?;
        let mut set = ZeroSet { bounds: self.bounds.clone(), ..ZeroSet::default() };
        for first in (0..count).step_by(SLABS_AT_ONCE) {
            let last = count.min(first + SLABS_AT_ONCE);
            // The slabs at the two ends are much the largest, so they are begun first.
            let slabs = |range: Range<usize>| range.into_par_iter().with_max_len(1).map(|slab| march.slab(slab));
            let middle = first.midpoint(last);
            let (early, late): (Vec<_>, Vec<_>) =
                rayon::join(|| slabs(first..middle).collect(), || slabs(middle..last).rev().collect());
            let slabs = early.into_iter().chain(late.into_iter().rev()).collect::<Result<Vec<_>, _>>()?;
            set.pieces.reserve(slabs.iter().map(|slab| slab.pieces.len()).sum());
            for ZeroSet { pieces, rails, .. } in slabs {
                set.rails.extend(rails.into_iter().map(|(piece, side, rail)| (set.pieces.len() + piece, side, rail)));
                set.pieces.extend(pieces);
            }
        }
        set.points = march.weld.points;
        Ok(set)
    }
}

impl<'a> March<'a> {
    fn new(lattice: &'a Lattice<'a>, levels: &'a [Level]) -> Result<Self, SweepError> {
        let (skin, snap) = (&lattice.skin, lattice.funnel.scales.weld());
        let link_roots: Result<Vec<_>, _> =
            levels.par_iter().with_max_len(1).map(|level| lattice.link_roots(level)).collect();
        let step =
            |pair: &[Level]| if pair[0].stage == pair[1].stage { 0.0 } else { pair[1].progress - pair[0].progress };
        let placed = |pair: &[Level]| {
            let place = |(node, share): (u32, f64)| {
                let pose = lattice.funnel.passes[pair[0].pass].state(pair[0].progress + step(pair) * share).pose;
                (node, share, pose * skin.position(node))
            };
            lattice.node_roots(&pair[0], &pair[1]).map(|roots| Vec::from_iter(roots.into_iter().map(place)))
        };
        let mut march = Self { lattice, levels, weld: Weld::default(), on_links: Vec::new(), on_nodes: Vec::new() };
        let link_roots = link_roots?;
        march.weld.reserve(link_roots.iter().map(Vec::len).sum::<usize>());
        let number_links = || {
            for (level, roots) in levels.iter().zip(link_roots) {
                let number = |root: LinkRoot| {
                    let nodes = skin.links[root.link as usize].nodes;
                    let line = Line::Span { ends: nodes.map(|node| skin.node(node).point), stage: level.stage };
                    let length = (skin.position(nodes[0]) - skin.position(nodes[1])).norm();
                    (root, march.weld.number(line, root.share, snap / length, level.state.pose * root.point))
                };
                march.on_links.push(roots.into_iter().map(number).collect());
            }
        };
        let ((), node_roots): (_, Vec<_>) = rayon::join(number_links, || levels.par_windows(2).map(placed).collect());
        for (pair, roots) in levels.windows(2).zip(SweepError::gather(node_roots)?) {
            let number = |(node, share, position): (u32, f64, Point)| {
                let line = Line::Track { point: skin.node(node).point, stage: pair[0].stage };
                (node, march.weld.number(line, share, snap / step(pair), position))
            };
            march.on_nodes.push(roots.into_iter().map(number).collect());
        }
        let hinges = Vec::from_iter(skin.cells.iter().filter(|cell| matches!(cell.owner, Owner::Hinge { .. })));
        for slab in (0..levels.len() - 1).filter(|&slab| levels[slab].stage != levels[slab + 1].stage) {
            hinges.iter().try_for_each(|cell| march.find_pinch(slab, cell))?;
        }
        Ok(march)
    }

    /// Numbers the point at which the curves on the two sides of a hinge cross, if they do so in a prism.
    fn find_pinch(&mut self, slab: usize, cell: &Cell) -> Result<(), SweepError> {
        let Owner::Hinge { segment, .. } = cell.owner else { return Ok(()) };
        let [before, after] = [&self.levels[slab], &self.levels[slab + 1]];
        let signs: [_; 8] =
            std::array::from_fn(|corner| [before, after][corner / 4].signs[cell.nodes[corner % 4] as usize]);
        if signs.iter().all(|sign| sign.advancing == signs[0].advancing) {
            return Ok(());
        }
        let ends = [cell.nodes[1], cell.nodes[0]].map(|node| self.lattice.skin.node(node).point);
        let (origin, extent) = (
            Vector2::new(segment.along[0], before.progress),
            Vector2::new(segment.along[1] - segment.along[0], after.progress - before.progress),
        );
        let mut sides = [Vec::new(), Vec::new()];
        for cycle in cycles(&signs).iter() {
            for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                let (wall, roots) =
                    (walls(from, 4) & walls(to, 4), [from, to].map(|edge| self.corner(slab, cell, edge).number));
                if let Some(side) = [LEFT_WALL, RIGHT_WALL].iter().position(|&own| wall & own != 0) {
                    sides[side].extend(self.weld.common_line(roots[0], roots[1]).is_none().then_some(roots));
                }
            }
        }
        for pair in sides[0].iter().flat_map(|&left| sides[1].iter().map(move |&right| [left, right])) {
            let [left, right] =
                pair.map(|side| side.map(|root| Vector2::from(self.weld.shares(root, ends, before.stage))));
            if let Some(shares) = crossing(left, right) {
                // The polygons must be parted where their sides cross, also if the edge only nearly moves along itself.
                let (funnel, crossing) = (self.lattice.funnel, origin + shares.component_mul(&extent));
                let place = funnel.pinch(segment.edge, before.pass, crossing, extent)?.unwrap_or(crossing);
                let (point, progress) = (funnel.solid[segment.edge].curve.point(place.x)?, place.y);
                let point = funnel.passes[before.pass].state(progress).pose * point;
                self.weld.add_pinch(
                    pair,
                    Place::Pinch { ends, stage: before.stage, share: (progress - origin.y) / extent.y },
                    point,
                );
            }
        }
        Ok(())
    }

    fn levels(&self, slab: usize) -> [&Level; 2] {
        [&self.levels[slab], &self.levels[slab + 1]]
    }

    /// The pieces between one level and the next.
    fn slab(&self, slab: usize) -> Result<ZeroSet, SweepError> {
        let levels = self.levels(slab);
        // For each node, one bit if it advances at either level and one if it does not.
        let bit = |sign: &Sign| 1_u8 << u8::from(sign.advancing);
        let seen: Vec<u8> = levels[0].signs.iter().zip(&levels[1].signs).map(|(a, b)| bit(a) | bit(b)).collect();
        let is_cut = |cell: &&Cell| cell.nodes.iter().fold(0, |all, &node| all | seen[node as usize]) == 3;
        let cut: Vec<&Cell> = self.lattice.skin.cells.iter().filter(is_cut).collect();
        let mut set = ZeroSet { pieces: Vec::with_capacity(2 * cut.len()), ..ZeroSet::default() };
        let (mut sites, mut signs) = (FxHashMap::with_capacity_and_hasher(2 * cut.len(), FxBuildHasher), Vec::new());
        for cell in cut {
            signs.clear();
            for level in levels {
                signs.extend(cell.nodes.iter().map(|&node| level.signs[node as usize]));
            }
            for cycle in cycles(&signs).iter() {
                for polygon in simple_parts(&self.walk(slab, cell, cycle), |corner| corner.number) {
                    let (sheet, buried) = self.sheet_of(slab, cell, cycle, &polygon)?;
                    let mut polygon_sites = Ring::new();
                    for corner in &polygon {
                        polygon_sites.push(match sites.entry((corner.number, sheet)) {
                            _ if self.at_apex(corner) => self.site(slab, sheet, corner)?,
                            Entry::Occupied(known) => *known.get(),
                            Entry::Vacant(new) => *new.insert(self.site(slab, sheet, corner)?),
                        });
                    }
                    for triangle in triangulate(polygon.len(), |i, j| self.diagonal_cost(&polygon[i], &polygon[j])) {
                        let corners = triangle.map(|index| polygon[index].number);
                        for side in
                            (0..3).filter(|side| (triangle[*side] + 1) % polygon.len() == triangle[(side + 1) % 3])
                        {
                            let rail = self.rail(slab, sheet, corners[side], corners[(side + 1) % 3]);
                            set.rails.extend(rail.map(|rail| (set.pieces.len(), side, rail)));
                        }
                        set.pieces.push(SheetTriangle {
                            corners,
                            sites: [polygon_sites[triangle[0]], polygon_sites[triangle[1]], polygon_sites[triangle[2]]],
                            sheet,
                            buried,
                        });
                    }
                }
            }
        }
        Ok(set)
    }

    /// The root on an edge of a prism.
    fn corner(&self, slab: usize, cell: &Cell, edge: usize) -> PolygonCorner {
        let n = cell.nodes.len();
        let (kind, index) = kind_and_index(edge, n);
        let (number, hint) = if kind < 2 {
            let roots = &self.on_links[slab + kind];
            let (root, number) = roots[roots.partition_point(|(root, _)| root.link < cell.links[index])];
            (number, root.uv)
        } else {
            let (roots, node) = (&self.on_nodes[slab], cell.nodes[index]);
            (roots[roots.partition_point(|root| root.0 < node)].1, self.lattice.skin.node(node).uv)
        };
        let hint = match cell.owner {
            Owner::Face(_) => hint,
            Owner::Hinge { segment, .. } => Uv::new(0.5 * (segment.along[0] + segment.along[1]), 0.0),
        };
        PolygonCorner { number, hint, walls: walls(edge, n) }
    }

    /// The roots along a cycle, with those of other cells that lie between them.
    fn walk(&self, slab: usize, cell: &Cell, cycle: &[usize]) -> Ring<PolygonCorner> {
        let own: Ring<PolygonCorner> = cycle.iter().map(|&edge| self.corner(slab, cell, edge)).collect();
        let mut walk = Ring::new();
        for (from, to) in own.iter().zip(own.iter().cycle().skip(1)) {
            walk.push(*from);
            let inner = self.weld.between(from.number, to.number);
            walk.extend(inner.into_iter().map(|number| PolygonCorner {
                number,
                hint: from.hint,
                walls: from.walls & to.walls,
            }));
        }
        walk
    }

    /// A diagonal's length, and much more if it lies on a line or a wall that another prism shares.
    fn diagonal_cost(&self, a: &PolygonCorner, b: &PolygonCorner) -> f64 {
        let on_line = self.weld.common_line(a.number, b.number).is_some();
        let penalty = 1e3 * f64::from(on_line) + 1e2 * f64::from(a.walls & b.walls != 0);
        (self.position(a) - self.position(b)).norm() + penalty * self.lattice.funnel.scales.size
    }

    fn position(&self, corner: &PolygonCorner) -> Point {
        self.weld.points[corner.number as usize]
    }
}
