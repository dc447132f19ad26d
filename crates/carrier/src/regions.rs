//! The tiles of each future face.

use std::f64::consts::PI;

use rayon::prelude::*;
use sweepkit_arrange::Polyhedron;
use sweepkit_funnel::SweepError;
use sweepkit_geometry::{Aabb, GeometryError, Point, Surface, SurfacePoint, Uv, Vector};

use crate::lengths::Lengths;
use crate::tile::{NONE, Tile, edges_at};

/// So many of a region's largest tiles tell which way it faces.
const WITNESSES: usize = 5;
/// A region is nearly closed if its holes have less than about this share of its area.
const OPEN: f64 = 0.1;
/// Two normals agree if their product is above this.
const AGREEING: f64 = 0.9;

#[derive(Clone, Debug)]
pub struct Region {
    pub carrier: usize,
    /// Whether the outward normal is opposite to the carrier's own.
    pub reversed: bool,
    /// None if others have taken them.
    pub tiles: Vec<u32>,
    /// Whether it was absorbed for having no width, so that its tiles may face any way.
    pub was_thin: bool,
}

pub struct Regions<'a> {
    pub mesh: &'a Polyhedron<Tile>,
    pub lengths: Lengths,
    pub list: Vec<Region>,
    /// The region of each tile.
    pub of: Vec<u32>,
    /// The same before any was absorbed.
    first: Vec<u32>,
    carriers: &'a [Surface],
}

impl<'a> Regions<'a> {
    /// A region for each connected set of tiles with one carrier.
    pub fn new(mesh: &'a Polyhedron<Tile>, carriers: &'a [Surface], lengths: Lengths) -> Result<Self, SweepError> {
        let (mut of, mut sets) = (vec![NONE; mesh.triangles.len()], Vec::new());
        for first in 0..mesh.triangles.len() {
            if of[first] != NONE {
                continue;
            }
            let (mut tiles, mut next) = (vec![first as u32], 0);
            of[first] = sets.len() as u32;
            while let Some(&tile) = tiles.get(next) {
                for other in mesh.twins[3 * tile as usize..][..3].iter().map(|twin| *twin as usize / 3) {
                    if of[other] == NONE && mesh.triangles[other].carrier == mesh.triangles[first].carrier {
                        of[other] = of[first];
                        tiles.push(other as u32);
                    }
                }
                next += 1;
            }
            sets.push(tiles);
        }
        let region = |tiles: Vec<u32>| {
            let carrier = mesh.triangles[tiles[0] as usize].carrier as usize;
            Ok(Region { carrier, reversed: is_reversed(mesh, &tiles, &carriers[carrier])?, tiles, was_thin: false })
        };
        let list = SweepError::gather(sets.into_par_iter().map(region).collect::<Vec<_>>())?;
        Ok(Self { mesh, lengths, list, first: of.clone(), of, carriers })
    }

    pub fn surface(&self, region: usize) -> &'a Surface {
        &self.carriers[self.list[region].carrier]
    }

    /// The region beyond a side.
    pub fn beyond(&self, side: u32) -> usize {
        self.of[self.mesh.twins[side as usize] as usize / 3] as usize
    }

    /// Whether a side lies on a known edge that still has both its faces.
    pub fn is_intact(&self, side: u32) -> bool {
        let [own, other] = edges_at(self.mesh, side);
        let was_thin = |side: u32| self.list[self.first[side as usize / 3] as usize].was_thin;
        own != NONE && own == other && !was_thin(side) && !was_thin(self.mesh.twins[side as usize])
    }

    /// Gives a tile to a region. The list of its former one stays as it is.
    pub fn give(&mut self, tile: u32, region: usize) {
        self.of[tile as usize] = region as u32;
        self.list[region].tiles.push(tile);
    }

    /// Whether the part of its own carrier that a tile stands for lies on a region's carrier, and, unless it may face
    /// `any_way`, faces as that does.
    pub fn fits(&self, tile: u32, region: usize, any_way: bool) -> bool {
        let origin = self.first[tile as usize] as usize;
        let [own, other] = [origin, region].map(|region| &self.list[region]);
        let any_way = any_way || own.was_thin;
        let sign = if own.reversed == other.reversed { 1.0 } else { -1.0 };
        if own.carrier == other.carrier {
            return any_way || sign > 0.0;
        }
        let (corners, mut hints) = (self.mesh.triangle(tile), [None; 2]);
        let mut fits_at = |point: Point| {
            let here = foot(self.surface(origin), point, &mut hints[0]).ok()?;
            let there = foot(self.surface(region), here.point, &mut hints[1]).ok()?;
            let agrees = any_way || sign * here.normal.dot(&there.normal) > AGREEING;
            Some(agrees && (here.point - there.point).norm() <= self.lengths.weld)
        };
        std::iter::once(middle(corners)).chain(corners).all(|point| fits_at(point) == Some(true))
    }

    /// Whether the tiles of a region nearly close up, as a sphere with a small hole does.
    pub fn is_nearly_closed(&self, region: usize) -> bool {
        let tiles = || self.list[region].tiles.iter().copied();
        let (whole, area) = (tiles().map(|tile| self.mesh.area_vector(tile)).sum::<Vector>(), self.mesh.area(tiles()));
        let extent = Aabb::of(tiles().flat_map(|tile| self.mesh.triangle(tile))).diagonal();
        // A ribbon that is a weld wide closes up too if it goes all the way round.
        self.surface(region).periods() != [None; 2]
            && whole.norm() < OPEN * area
            && area > PI * extent * self.lengths.weld
    }
}

fn is_reversed(mesh: &Polyhedron<Tile>, tiles: &[u32], surface: &Surface) -> Result<bool, GeometryError> {
    let mut sized = Vec::from_iter(tiles.iter().map(|&tile| (mesh.area_vector(tile), tile)));
    sized.sort_by(|a, b| b.0.norm_squared().total_cmp(&a.0.norm_squared()));
    let vote = |&(area, tile): &(Vector, u32)| {
        foot(surface, middle(mesh.triangle(tile)), &mut None).map(|at| at.normal.dot(&area))
    };
    Ok(sized.iter().take(WITNESSES).map(vote).sum::<Result<f64, _>>()? < 0.0)
}

pub fn middle([a, b, c]: [Point; 3]) -> Point {
    a + ((b - a) + (c - a)) / 3.0
}

/// The nearest point of a surface. The search starts at `hint`, and leaves it there.
pub fn foot(surface: &Surface, point: Point, hint: &mut Option<Uv>) -> Result<SurfacePoint, GeometryError> {
    surface.eval(*hint.insert(surface.project(point, *hint)?))
}
