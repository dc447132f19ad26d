//! Binary STL.

use std::io::{self, Write};

use nalgebra::Vector3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use sweepkit_geometry::{Point, Vector};

use crate::Mesh;

/// The most units in the last place that a coordinate is moved to part its point from another.
const FARTHEST: i32 = 6;

/// How many triangles are written at a time.
const BLOCK: usize = 4096;

impl Mesh {
    /// Writes a binary STL file, in which distinct points have distinct coordinates.
    ///
    /// # Errors
    ///
    /// If writing fails, or the mesh is so fine and so far from the origin that single precision cannot hold it.
    pub fn write_stl(&self, mut out: impl Write) -> io::Result<()> {
        let points = rounded_apart(self.points())?;
        let count = u32::try_from(self.triangles().len()).map_err(io::Error::other)?;
        out.write_all(format!("{:80}", "Binary STL from sweepkit, in millimetres").as_bytes())?;
        out.write_all(&count.to_le_bytes())?;
        let record = |&triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| points[index as usize]);
            let normal = self.area_vector(triangle).try_normalize(0.0).unwrap_or_default().cast();
            let mut record = [0; 50];
            for (bytes, value) in record.chunks_exact_mut(4).zip([normal, a, b, c].iter().flatten()) {
                bytes.copy_from_slice(&value.to_le_bytes());
            }
            record
        };
        let (mut ready, mut next) = (Vec::new(), Vec::new());
        for block in self.triangles().chunks(BLOCK).chain([&[][..]]) {
            // One block is written while the next is made.
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| block.par_iter().with_min_len(256).map(record).collect_into_vec(&mut next));
                out.write_all(ready.as_flattened())
            })?;
            std::mem::swap(&mut ready, &mut next);
        }
        out.flush()
    }
}

/// The points in single precision, all different. Parting points keeps the topology, which merging them would not.
fn rounded_apart(points: &[Point]) -> io::Result<Vec<Vector3<f32>>> {
    let reach = points.iter().map(|point| point.coords.amax() as f32).fold(f32::MIN_POSITIVE, f32::max);
    let unit = f64::from(reach.next_up() - reach);
    // On one grid for all coordinates, points also stay apart for a reader that merges within a small distance.
    let cell = |point: &Point| point.coords.map(|x| (x / unit).round() as i32);
    let mut taken = FxHashSet::with_capacity_and_hasher(points.len(), Default::default());
    let mut cells: Vec<Vector3<i32>> = points.par_iter().map(cell).collect();
    let crowded: Vec<usize> = (0..points.len()).filter(|&index| !taken.insert(cells[index])).collect();
    let steps = if crowded.is_empty() { Vec::new() } else { steps() };
    for index in crowded {
        let is_exact = |cell: &Vector3<i32>| cell.iter().all(|x| x.abs() <= 1 << f32::MANTISSA_DIGITS);
        let free = steps.iter().map(|step| cells[index] + step).filter(is_exact).find(|&cell| taken.insert(cell));
        cells[index] = free.ok_or_else(|| {
            io::Error::other(
                "the mesh is too fine for STL this far from the origin: write OBJ or 3MF, or a coarser mesh",
            )
        })?;
    }
    // A point that is alone in its cell keeps whatever further digits single precision has for it.
    let place = |(point, at): (&Point, Vector3<i32>)| {
        let rounded: Vector3<f32> = point.coords.cast().add_scalar(0.0);
        let on_grid: Vector = at.cast() * unit;
        if cell(&rounded.cast::<f64>().into()) == at { rounded } else { on_grid.cast() }
    };
    Ok(points.par_iter().zip(cells).map(place).collect())
}

/// The steps to the cells around one, the shortest first.
fn steps() -> Vec<Vector3<i32>> {
    let range = || -FARTHEST..=FARTHEST;
    let mut steps: Vec<_> =
        range().flat_map(|x| range().flat_map(move |y| range().map(move |z| Vector3::new(x, y, z)))).collect();
    steps.sort_by_key(|step| step.dot(step));
    steps
}
