//! The cut part as an exact solid.

use std::collections::BTreeMap;

use rayon::prelude::*;
use sweepkit_brep::Solid;
use sweepkit_carrier::MESH_SHARE;
use sweepkit_funnel::{SweepError, Watch};
use sweepkit_geometry::{Point, Surface};
use sweepkit_nc::Move;

use crate::check::middle;
use crate::concentric::evened;
use crate::{Machined, Maker, Mark, Workpiece, carriers};

/// The most triangles that the mesh of an exact solid may be expected to have.
const MOST_TRIANGLES: f64 = 3e6;
/// Arcs may be moved by this share of the tolerance to undo the rounding of their radii.
const ROUNDING: f64 = 0.55;
/// Lengths of a move that are under this share of the mesh's tolerance are none.
const NOISE: f64 = 0.05;
/// A triangle may lie this many of the mesh's tolerances from its carrier. An arc whose radii differ is no circle.
const FURTHEST: f64 = 4.0;

impl Machined {
    /// The part as a solid within `tolerance` millimetres, with one face for each smooth region of one surface.
    ///
    /// # Errors
    /// If the stock is a mesh, a move leaves a surface that has no closed form, or the solid cannot be built or fails
    /// its check.
    pub fn lift(&self, tolerance: f64, watch: &Watch) -> Result<Solid, SweepError> {
        let Some(stock) = &self.stock.solid else {
            return Err(SweepError::bad_input("the stock is a mesh, so the part has no exact faces"));
        };
        // What is wrong in the mesh at hand is found before the fine one is made.
        self.carriers(stock)?;
        let (moves, spent) = evened(self.moves(), ROUNDING * tolerance);
        let (tolerance, fine) = (tolerance - spent, MESH_SHARE * (tolerance - spent));
        if self.mesh.triangles.len() as f64 * (self.tolerance / fine).sqrt() > MOST_TRIANGLES {
            let what = "the part has too many curved faces for an exact solid at this `tolerance`";
            return Err(sweepkit_funnel::Cause::Unresolved(what.into()).into());
        }
        let blank = Workpiece::of(stock, fine)?;
        let part = Self::new(&blank, &self.cutters, moves.into(), fine, watch, &|_| ())?;
        let (surfaces, chosen) = part.carriers(stock)?;
        let mut mesh = part.mesh;
        mesh.triangles.iter_mut().zip(chosen).for_each(|(mark, index)| mark.maker = Maker::Stock(index));
        let carrier = |mark: &Mark| match mark.maker {
            Maker::Stock(index) | Maker::Move(index) => index as usize,
        };
        Ok(sweepkit_carrier::lift(&mesh, carrier, &surfaces, tolerance, watch)?.solid)
    }

    /// Some surfaces, and for each triangle the index of the one that it lies on.
    fn carriers(&self, stock: &Solid) -> Result<(Vec<Surface>, Vec<u32>), SweepError> {
        let mut made = BTreeMap::<Maker, Vec<u32>>::new();
        self.mesh.triangles.iter().zip(0..).for_each(|(mark, index)| made.entry(mark.maker).or_default().push(index));
        let of_maker = |(maker, indices): (&Maker, &Vec<u32>)| match *maker {
            Maker::Stock(face) => Ok((vec![stock.faces()[face as usize].surface.clone()], vec![0; indices.len()])),
            Maker::Move(number) => self.carriers_of(&self.moves()[number as usize], indices),
        };
        let found = SweepError::gather(made.par_iter().map(of_maker).collect::<Vec<_>>())?;
        let (mut surfaces, mut chosen) = (Vec::new(), vec![0; self.mesh.triangles.len()]);
        for (indices, (offered, ranks)) in made.values().zip(found) {
            let mut numbers = BTreeMap::new();
            for (&index, rank) in indices.iter().zip(ranks) {
                chosen[index as usize] = *numbers.entry(rank).or_insert_with(|| {
                    surfaces.push(offered[rank].clone());
                    surfaces.len() as u32 - 1
                });
            }
        }
        Ok((surfaces, chosen))
    }

    /// The same for some triangles that one move has made. Not every surface is used.
    fn carriers_of(&self, one: &Move, indices: &[u32]) -> Result<(Vec<Surface>, Vec<usize>), SweepError> {
        let surfaces = carriers::of_move(one, &self.cutters[&one.tool].meridian, NOISE * self.tolerance);
        let rank = |&index: &u32| {
            let (corners, middle) = (self.mesh.triangle(index), middle(&self.mesh, index));
            let widest = |(rank, surface)| {
                let wider = |most: f64, gap: f64| (gap <= FURTHEST * self.tolerance).then_some(most.max(gap));
                Some((rank, [middle].into_iter().chain(corners).map(|at| gap(surface, at)).try_fold(0.0, wider)?))
            };
            let best = surfaces.iter().enumerate().filter_map(widest).min_by(|a, b| a.1.total_cmp(&b.1));
            let what = || format!("line {} leaves a surface that has no closed form", one.line);
            best.map(|best| best.0).ok_or_else(|| SweepError::unresolved(what(), middle))
        };
        let ranks = indices.iter().map(rank).collect::<Result<_, _>>()?;
        Ok((surfaces, ranks))
    }
}

fn gap(surface: &Surface, point: Point) -> f64 {
    let foot = surface.project(point, None).and_then(|uv| surface.point(uv));
    foot.map_or(f64::INFINITY, |foot| (foot - point).norm())
}
