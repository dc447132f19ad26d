//! The triangles that a lift starts from.

use sweepkit_arrange::{Border, Polyhedron, Triangle};

use crate::lengths::Lengths;

/// No index.
pub const NONE: u32 = u32::MAX;
/// Triangles that are narrower than this share of a weld are removed.
const SLIVER: f64 = 0.4;
/// A connected part whose volume over its area is under this share of a weld is a flake between chords.
const FLAKE: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct Tile {
    pub corners: [u32; 3],
    pub carrier: u32,
    /// The known edge that each side lies on, or [`NONE`].
    pub edges: [u32; 3],
}

impl Tile {
    pub fn new(corners: [u32; 3], carrier: usize) -> Self {
        Self { corners, carrier: carrier as u32, edges: [NONE; 3] }
    }
}

impl Triangle for Tile {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn part(&self, corners: [u32; 3], _: [[f64; 3]; 3], borders: [Border; 3]) -> Self {
        let edge = |border| if let Border::Side(side) = border { self.edges[usize::from(side)] } else { NONE };
        Self { corners, carrier: self.carrier, edges: borders.map(edge) }
    }

    /// A side that takes the place of a sliver of its own face takes over that one's edge.
    fn rejoin(tiles: &mut [Self], sides: [u32; 2], over: Option<[u32; 2]>) {
        let Some([first, second]) = over else { return };
        for (side, replaced) in sides.into_iter().zip([second, first]) {
            let (sliver, tile) = (tiles[replaced as usize / 3], &mut tiles[side as usize / 3]);
            if tile.carrier == sliver.carrier && tile.edges[side as usize % 3] == NONE {
                tile.edges[side as usize % 3] = sliver.edges[replaced as usize % 3];
            }
        }
    }
}

/// The known edges that a side and its twin lie on.
pub fn edges_at(mesh: &Polyhedron<Tile>, side: u32) -> [u32; 2] {
    [side, mesh.twins[side as usize]].map(|side| mesh.triangles[side as usize / 3].edges[side as usize % 3])
}

/// The mesh without slivers and flakes and with a point for each fan, if anything is left.
pub fn cleaned(mut mesh: Polyhedron<Tile>, lengths: &Lengths) -> Option<Polyhedron<Tile>> {
    mesh.remove_slivers(SLIVER * lengths.weld);
    let is_flake = |part: &Vec<u32>| {
        mesh.enclosed(part.iter().copied()).abs() <= FLAKE * lengths.weld * mesh.area(part.iter().copied())
    };
    let flakes: Vec<u32> = mesh.parts().into_iter().filter(is_flake).flatten().collect();
    mesh.remove(flakes);
    mesh.number_fans();
    (!mesh.triangles.is_empty()).then_some(mesh)
}
