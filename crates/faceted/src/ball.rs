//! A convex polyhedron that is near a ball.
//!
//! It is an icosahedron whose faces are divided and raised onto a sphere. Its points are shaken a little, so that no
//! side or face of a solid is parallel to its own. Those on the axes stay, at exactly the radius.

use rustc_hash::FxHashMap;
use sweepkit_arrange::{ArrangeError, Polyhedron, ahead};
use sweepkit_geometry::{Point, Vector};

use crate::Hull;

/// How far the points lie outside the unit sphere, and more than any face lies inside it. Both are times the square of
/// the number of parts of an edge.
const LIFT: f64 = 0.175;
const DEPTH: f64 = 0.19;
/// How far points are shaken along each axis, as a share of the length of a side.
const SHAKE: f64 = 0.01;

pub(crate) struct Ball {
    pub hull: Hull,
    /// For each point, a side that leaves it.
    leaving: Vec<u32>,
}

impl Ball {
    /// One that lies within `error` of the sphere of some `radius` round the origin. Each `variant` is shaken
    /// otherwise.
    pub fn new(radius: f64, error: f64, variant: u32) -> Result<Self, ArrangeError> {
        let parts = 2 * ((DEPTH * radius / error).sqrt() / 2.0).ceil().max(1.0) as u32;
        let (directions, triangles) = geodesic(parts);
        let outer = radius * (1.0 + LIFT / f64::from(parts * parts));
        let place = |(direction, index): (&Vector, u32)| {
            let steps = Vector::new(0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902);
            let noise = steps.map(|step| 2.0 * (step * f64::from(index + 1 + 977 * variant).powi(2)).fract() - 1.0);
            let shaken = (direction + noise * (SHAKE / f64::from(parts))).normalize();
            let is_on_axis = direction.amax() > 1.0 - 4.0 * f64::EPSILON;
            Point::from(if is_on_axis { direction.map(f64::round) * radius } else { shaken * outer })
        };
        let hull = Polyhedron::new(directions.iter().zip(0..).map(place).collect(), triangles)?;
        let mut leaving = vec![0; hull.points.len()];
        (0..hull.twins.len() as u32).for_each(|side| leaving[hull.ends(side)[0] as usize] = side);
        Ok(Self { hull, leaving })
    }

    pub fn point(&self, index: u32) -> Vector {
        self.hull.points[index as usize].coords
    }

    /// The sides that leave a point.
    pub fn around(&self, point: u32) -> impl Iterator<Item = u32> {
        let first = self.leaving[point as usize];
        let next = move |&side: &u32| Some(self.hull.twins[ahead(side, 2) as usize]).filter(|&next| next != first);
        std::iter::successors(Some(first), next)
    }

    /// The point that lies farthest in a direction, found by climbing from `start`.
    pub fn farthest(&self, direction: Vector, mut start: u32) -> u32 {
        loop {
            let height = |point: u32| self.point(point).dot(&direction);
            let higher = |best: u32, point: u32| if height(point) > height(best) { point } else { best };
            let best = self.around(start).map(|side| self.hull.ends(side)[1]).fold(start, higher);
            if std::mem::replace(&mut start, best) == best {
                return best;
            }
        }
    }

    /// Adds the points after `from`, up to `to`, of the outline that is seen along `axis`. It runs anticlockwise round
    /// it.
    pub fn outline(&self, axis: Vector, [from, to]: [u32; 2], path: &mut Vec<u32>) {
        let (chord, start) = (self.point(to) - self.point(from), self.point(from));
        let outward = chord.cross(&axis);
        let middle = self.farthest(outward, from);
        // Each half is shorter than the whole, so this ends.
        let along = (self.point(middle) - start).cross(&axis).dot(&outward);
        if middle != to && 0.0 < along && along < outward.norm_squared() {
            self.outline(axis, [from, middle], path);
            self.outline(axis, [middle, to], path);
        } else {
            path.push(to);
        }
    }
}

/// The unit vectors and triangles of an icosahedron with each edge in so many parts.
fn geodesic(parts: u32) -> (Vec<Vector>, Vec<[u32; 3]>) {
    let golden = (1.0 + 5.0_f64.sqrt()) / 2.0;
    let corners: [Vector; 12] = std::array::from_fn(|index| {
        let mut corner = [0.0, [1.0, -1.0][index % 2], [golden, -golden][index / 2 % 2]];
        corner.rotate_right(index / 4);
        corner.into()
    });
    let is_face = |&[a, b, c]: &[usize; 3]| {
        let are_joined = [[a, b], [b, c], [c, a]].iter().all(|&[p, q]| corners[p].dot(&corners[q]) > 0.0);
        a < b.min(c) && b != c && are_joined && corners[a].cross(&corners[b]).dot(&corners[c]) > 0.0
    };
    let (mut numbers, mut points, mut triangles) = (FxHashMap::default(), Vec::new(), Vec::new());
    for face in (0..12 * 12 * 12).map(|code| [code / 144, code / 12 % 12, code % 12]).filter(is_face) {
        let mut number = |[along, across]: [u32; 2]| {
            let mut weights = [0; 12];
            (weights[face[0]], weights[face[1]], weights[face[2]]) = (parts - along - across, along, across);
            *numbers.entry(weights).or_insert_with(|| {
                points.push((0..12).map(|at| corners[at] * f64::from(weights[at])).sum::<Vector>().normalize());
                points.len() as u32 - 1
            })
        };
        for (x, y) in (0..parts).flat_map(|x| (0..parts - x).map(move |y| (x, y))) {
            triangles.push([[x, y], [x + 1, y], [x, y + 1]].map(&mut number));
            triangles.extend((x + y + 1 < parts).then(|| [[x + 1, y], [x + 1, y + 1], [x, y + 1]].map(&mut number)));
        }
    }
    (points, triangles)
}

#[test]
fn a_ball_is_convex_and_within_its_error() {
    for (variant, error) in
        (0..).zip([2.0, 4.0, 6.0, 8.0, 14.0, 40.0, 90.0].map(|parts| 1.001 * DEPTH / (parts * parts)))
    {
        let hull = Ball::new(1.0, error, variant).unwrap().hull;
        assert!(hull.points.iter().all(|point| point.coords.norm() <= 1.0 + error));
        for side in 0..hull.twins.len() as u32 {
            let (normal, corner) = (hull.area_vector(side / 3).normalize(), hull.triangle(side / 3)[0]);
            let beyond = hull.points[hull.ends(ahead(hull.twins[side as usize], 2))[0] as usize];
            assert!(normal.dot(&corner.coords) >= 1.0 - error, "{error}: {}", 1.0 - normal.dot(&corner.coords));
            assert!(normal.dot(&(beyond - corner)) < 0.0, "{error}");
        }
    }
}
