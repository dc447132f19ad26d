//! Triangles as a reader gathers them, and the limits on their number.

use nalgebra::Matrix4;
use sweepkit_geometry::Point;

use crate::Mesh;
use crate::polygon::{MOST_CORNERS, span};

const MOST_TRIANGLES: usize = 5_000_000;
pub(super) const MOST_POINTS: usize = 3 * MOST_TRIANGLES;

/// The most nodes of a scene, counted as often as they are placed, and their deepest nesting.
const MOST_NODES: usize = 100_000;
const DEEPEST: usize = 100;

/// Takes a frame with y up to one with z up.
pub(super) const Y_UP_TO_Z_UP: Matrix4<f64> =
    Matrix4::new(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0);

/// Triangles whose corners are all among the points.
#[derive(Default)]
pub(super) struct Soup {
    points: Vec<Point>,
    triangles: Vec<[u32; 3]>,
    nodes: usize,
}

impl Soup {
    pub fn over(points: Vec<Point>) -> Self {
        Self { points, ..Self::default() }
    }

    /// Adds a face. One with fewer than three corners adds nothing.
    pub fn add_face(&mut self, corners: &[u32]) -> Result<(), String> {
        if let Some(index) = corners.iter().find(|&&index| index as usize >= self.points.len()) {
            return Err(format!("a face uses point {index}, but there are only {}", self.points.len()));
        }
        if corners.len() > MOST_CORNERS {
            return Err(format!("a face has more than {MOST_CORNERS} corners"));
        }
        self.make_room(0, corners.len().saturating_sub(2))?;
        self.triangles.extend(span(&self.points, corners));
        Ok(())
    }

    /// Adds triangles that each share a side with the one before.
    pub fn add_strip(&mut self, corners: &[u32]) -> Result<(), String> {
        let mut triangles = corners.windows(3).enumerate();
        triangles.try_for_each(|(at, three)| self.add_face(&[three[0], three[1 + at % 2], three[2 - at % 2]]))
    }

    /// Adds triangles that share the first corner.
    pub fn add_fan(&mut self, corners: &[u32]) -> Result<(), String> {
        corners.windows(2).skip(1).try_for_each(|side| self.add_face(&[corners[0], side[0], side[1]]))
    }

    /// Adds the image of a part under an affine map.
    pub fn add_part(&mut self, part: &Soup, map: &Matrix4<f64>) -> Result<(), String> {
        self.make_room(part.points.len(), part.triangles.len())?;
        let first = self.points.len() as u32;
        let mirrors = map.fixed_view::<3, 3>(0, 0).determinant() < 0.0;
        self.points.extend(part.points.iter().map(|point| Point::from((map * point.to_homogeneous()).xyz())));
        let placed = |&[a, b, c]: &[u32; 3]| if mirrors { [a, c, b] } else { [a, b, c] }.map(|index| first + index);
        self.triangles.extend(part.triangles.iter().map(placed));
        Ok(())
    }

    /// Counts a node of a scene, so that nodes which hold themselves or multiply are refused.
    pub fn enter_node(&mut self, depth: usize) -> Result<(), String> {
        self.nodes += 1;
        if depth > DEEPEST {
            Err(format!("its parts hold themselves, or are nested more than {DEEPEST} deep"))
        } else if self.nodes > MOST_NODES {
            Err(format!("it places more than {MOST_NODES} parts"))
        } else {
            Ok(())
        }
    }

    fn make_room(&self, points: usize, triangles: usize) -> Result<(), String> {
        if self.points.len() + points > MOST_POINTS || self.triangles.len() + triangles > MOST_TRIANGLES {
            return Err(format!("it has more than {MOST_TRIANGLES} triangles or {MOST_POINTS} points"));
        }
        Ok(())
    }

    pub fn into_mesh(self) -> Result<Mesh, String> {
        if self.triangles.is_empty() {
            return Err("it holds no triangles".into());
        }
        let groups = vec![0; self.triangles.len()];
        Mesh::new(self.points, self.triangles, groups).map_err(|error| error.to_string())
    }
}
