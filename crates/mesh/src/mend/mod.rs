//! From triangles as files hold them to a closed, oriented surface.

mod doubles;
mod holes;
mod needles;
mod patches;
mod shells;
mod surface;
mod weld;

use std::fmt;

use serde::Serialize;

use crate::{Mesh, MeshError};
use surface::Surface;

/// What [`Mesh::mended`] did. Joining points that are exactly equal is not counted.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mending {
    /// The points that were moved onto a neighbour to shut a crack.
    pub welded: usize,
    /// The farthest that one of them moved.
    pub widest_weld: f64,
    /// The triangles of no area that were taken out.
    pub degenerate: usize,
    /// The triangles that were dropped because they repeat or cancel another.
    pub doubled: usize,
    /// The triangles that were dropped because they make flat sheets that enclose nothing.
    pub loose: usize,
    /// The triangles that were turned to face outwards.
    pub turned: usize,
    /// The holes that were closed.
    pub holes: usize,
    /// The area that closed them.
    pub hole_area: f64,
}

impl Mending {
    /// Whether the mesh was sound.
    pub fn is_nothing(&self) -> bool {
        *self == Self::default()
    }
}

impl fmt::Display for Mending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let deeds = [
            ("welded", self.welded, "point", format!(" across gaps of up to {:.1e} mm", self.widest_weld)),
            ("dropped", self.degenerate, "degenerate triangle", String::new()),
            ("dropped", self.doubled, "doubled triangle", String::new()),
            ("dropped", self.loose, "triangle", " of loose sheets".into()),
            ("turned", self.turned, "triangle", String::new()),
            ("closed", self.holes, "hole", format!(" of {:.3} mm² in all", self.hole_area)),
        ];
        let deeds = deeds.into_iter().filter(|deed| deed.1 > 0).map(|(verb, count, noun, rest)| {
            format!("{verb} {count} {noun}{}{rest}", if count == 1 { "" } else { "s" })
        });
        if self.is_nothing() { f.write_str("nothing") } else { f.write_str(&deeds.collect::<Vec<_>>().join(", ")) }
    }
}

impl Mesh {
    /// The mesh as a closed surface in one group, and what it took.
    ///
    /// Each side is then run along as often in one direction as in the other. Shells may overlap or touch, and the
    /// solid is where they wind at least once. Away from the holes, that is where the generalized winding number of
    /// the original is over a half, once its triangles face outwards.
    ///
    /// # Errors
    ///
    /// If the mesh encloses nothing, or is so open that its inside is a guess.
    pub fn mended(&self) -> Result<(Mesh, Mending), MeshError> {
        let mut mending = Mending::default();
        let mut surface = Surface::of(self);
        weld::weld(&mut surface, &mut mending);
        doubles::drop_doubles(&mut surface, &mut mending);
        patches::orient(&mut surface);
        mending.loose = patches::drop_sheets(&mut surface);
        let given = surface.triangles.len();
        holes::close(&mut surface, &mut mending)?;
        shells::face_outwards(&mut surface);
        shells::require_inside(&surface, given)?;
        mending.turned = surface.turned[..given].iter().filter(|&&turned| turned).count();
        mending.degenerate += needles::flip_away(&mut surface, given);
        Ok((surface.into_mesh()?, mending))
    }
}
