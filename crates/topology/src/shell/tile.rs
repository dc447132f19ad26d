//! A facet with what the lift learns about it.

use std::ops::{Deref, DerefMut};

use sweepkit_arrange::{Border, Triangle};
use sweepkit_funnel::{Sheet, Site};
use sweepkit_geometry::Vector;
use sweepkit_scaffold::{CENTER, Facet, Side, blend};

/// A triangle of a [`Shell`](crate::Shell).
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    facet: Facet,
    /// Whether the exact point at its middle was found to be inside the volume, although the tile shows.
    pub hidden: bool,
    /// How deep that point lies.
    pub depth: f64,
    /// Whether a step was removed from beside it, so that the sheet beyond may be the same surface as its own.
    pub rejoined: bool,
    /// Whether it becomes a planar face of its own.
    pub is_stopgap: bool,
    /// The sag of the facet that it was cut from without being brought nearer to its sheet.
    pub inherited: f64,
    /// The face that it will be part of.
    pub region: u32,
    /// The sheet that stands in for its own, once it has been merged into a neighbouring face.
    pub proxy: Option<Box<(Sheet, Site)>>,
    /// A value at each corner, which is interpolated when the tile is split. It is not a number where a cut stops.
    pub levels: [f64; 3],
}

impl Tile {
    pub fn new(facet: Facet, inherited: f64) -> Self {
        Self {
            facet,
            hidden: false,
            depth: 0.0,
            rejoined: false,
            is_stopgap: false,
            inherited,
            region: 0,
            proxy: None,
            levels: [0.0; 3],
        }
    }

    /// The sheet and a seed on it at barycentric coordinates.
    #[inline]
    pub fn seed(&self, weights: [f64; 3]) -> (Sheet, Site) {
        self.proxy.as_deref().copied().unwrap_or_else(|| (self.sheet, blend(&self.sites, weights)))
    }

    /// The sheet and a seed on it at a corner.
    #[inline]
    pub fn corner_seed(&self, corner: usize) -> (Sheet, Site) {
        self.proxy.as_deref().copied().unwrap_or((self.sheet, self.sites[corner]))
    }

    /// A seed a little way in from a point of the tile, since a sheet may have no normal on its border.
    pub fn inner_seed(&self, weights: [f64; 3]) -> (Sheet, Site) {
        self.seed([0, 1, 2].map(|corner| 0.99 * weights[corner] + 0.01 * CENTER[corner]))
    }

    /// The sheet's normal at the middle of the tile, or zero if it has none.
    pub fn normal(&self) -> Vector {
        self.seed(CENTER).1.normal
    }

    /// Whether it is hidden, and no other sheet stands in for it yet.
    pub fn is_unclaimed(&self) -> bool {
        self.hidden && self.proxy.is_none()
    }
}

impl Deref for Tile {
    type Target = Facet;

    fn deref(&self) -> &Facet {
        &self.facet
    }
}

impl DerefMut for Tile {
    fn deref_mut(&mut self) -> &mut Facet {
        &mut self.facet
    }
}

impl Triangle for Tile {
    fn corners(&self) -> [u32; 3] {
        self.corners
    }

    fn set_corner(&mut self, corner: usize, point: u32) {
        self.corners[corner] = point;
    }

    fn take_corner(&mut self, corner: usize, donor: &Self, donor_corner: usize) {
        self.corners[corner] = donor.corners[donor_corner];
        if donor.sheet == self.sheet {
            self.sites[corner] = donor.sites[donor_corner];
        }
    }

    fn part(&self, corners: [u32; 3], weights: [[f64; 3]; 3], borders: [Border; 3]) -> Self {
        let facet = self.facet.part(corners, weights, borders.map(|border| self.side_at(border)));
        let levels = weights.map(|weights| Vector::from(weights).dot(&Vector::from(self.levels)));
        Self { facet, levels, proxy: self.proxy.clone(), ..*self }
    }

    fn may_be_flat(&self) -> bool {
        self.is_lip() && !self.is_stopgap && !self.sides.contains(&Side::Crease)
    }

    /// A rail stays the border of two sheets, and any other is a crease.
    fn rejoin(tiles: &mut [Self], outer: [u32; 2], over: Option<[u32; 2]>) {
        let label = |side: u32| tiles[side as usize / 3].sides[side as usize % 3];
        let sheet = |side: u32| tiles[side as usize / 3].sheet;
        let (mut labels, across_step) = over.map_or(([Side::Crease, label(outer[1])], true), |inner| {
            let labels = [0, 1].map(|which| match label(outer[which]) {
                Side::Plain if sheet(outer[which]) == sheet(inner[0]) => label(inner[1 - which]),
                own => own,
            });
            (labels, labels.contains(&Side::Crease) || !outer.iter().any(|&side| sheet(side) == sheet(inner[0])))
        });
        if labels.iter().any(|label| matches!(label, Side::Rail(_))) && sheet(outer[0]) != sheet(outer[1]) {
            labels = labels.map(|label| if label == Side::Crease { Side::Plain } else { label });
        } else if across_step || sheet(outer[0]) != sheet(outer[1]) {
            labels = [Side::Crease; 2];
        }
        for (side, label) in outer.into_iter().zip(labels) {
            let tile = &mut tiles[side as usize / 3];
            tile.sides[side as usize % 3] = label;
            tile.rejoined |= across_step;
        }
    }
}
