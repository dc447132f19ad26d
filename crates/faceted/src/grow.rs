//! Grows a solid by a distance: its Minkowski sum with a [`Ball`].
//!
//! The sum is the solid, a prism on each triangle, wedges on each convex side and cones on each convex point. Every
//! piece counts once, so their boundary winds round all of the sum and nothing else, also where holes close. Pieces
//! share their walls, which so vanish, except at concave sides. Those walls run down to the solid and are buried,
//! so they are left out of the search for crossings.

use rustc_hash::{FxHashMap, FxHashSet};
use sweepkit_arrange::{Grid, Locator, Operand, ahead};
use sweepkit_funnel::{Stage, SweepError, Watch};
use sweepkit_geometry::{Aabb, Vector};
use sweepkit_scaffold::unarranged;

use crate::Hull;
use crate::ball::Ball;
use crate::heap::Heap;
use crate::tidy::Widths;
use crate::wells::Wells;

/// Stands for the middle of the ball among its points.
const MIDDLE: u32 = u32::MAX;
/// The greatest radius, in errors of the ball. It then has about three million triangles.
const LARGEST: f64 = 1e6;
/// Pieces are crowded if the square of the number of triangles that cross one is this in the mean.
const CROWDED: usize = 3000;
/// A side is folded if the cosine between its normals is under this.
const FOLDED: f64 = -0.999;
/// The thickness that a solid with folded sides is first given, as a share of the error.
const COAT: f64 = 0.05;
/// Where too many pieces cross, this share of the radius goes first, and closes the small hollows.
const FIRST: f64 = 0.25;

/// The solid grown by `radius`, to within `error`.
pub(crate) fn grown(
    mut hull: Hull,
    radius: f64,
    error: f64,
    widths: Widths,
    watch: &Watch,
) -> Result<Hull, SweepError> {
    if radius > LARGEST * error {
        return Err(SweepError::bad_input("the clearance is too large for so fine a mesh tolerance"));
    }
    // The faces of a fin may have changed places by a hair, so that its edge seems concave and gets no wedge. A thin
    // coat loses no more than its own thickness by that.
    let coat = if radius > error && has_fold(&hull) { COAT * error } else { 0.0 };
    let (mut pending, mut variant) = (Vec::from_iter([radius - coat, coat].into_iter().filter(|&step| step > 0.0)), 0);
    while let Some(step) = pending.pop().filter(|_| radius > error) {
        watch.begin(Stage::Envelope)?;
        let own_error = if step == coat { coat } else { (error - coat) * step / radius };
        let ball = Ball::new(step, own_error, variant).map_err(unarranged)?;
        let heap = Sum::of(&hull, &ball, widths.hair / step);
        let crowd = if step > error { CROWDED } else { usize::MAX };
        let sum = heap.boundary(widths.sliver, crowd).map_err(unarranged)?;
        if let Some(sum) = sum {
            let walls = sum.triangles.iter().filter(|part| part.key as usize >= heap.unburied.len());
            let doubtful = walls.flat_map(|part| part.corners).map(|point| sum.points[point as usize]).collect();
            let wells = Wells { solid: Locator::of(&hull), radius: step, error: own_error, widths };
            (hull, variant) = (sum.map(|part| part.corners), variant + 1);
            widths.tidy(&mut hull);
            if step > error {
                hull = wells.filled(hull, doubtful)?;
            }
            hull.simplify(widths.sliver, |_| ());
        } else {
            pending.extend([(1.0 - FIRST) * step, FIRST * step]);
        }
    }
    Ok(hull)
}

fn has_fold(hull: &Hull) -> bool {
    (0..).zip(&hull.twins).any(|(side, &twin)| {
        let [own, other] = [side, twin].map(|side| hull.area_vector(side / 3));
        own.dot(&other) <= FOLDED * own.norm() * other.norm()
    })
}

/// A point of the solid and one of the ball, which add up to a point of the sum.
type Pair = [u32; 2];

struct Sum<'a> {
    hull: &'a Hull,
    ball: &'a Ball,
    faces: Vec<[Pair; 3]>,
    /// The faces that run down to the solid, which are buried.
    walls: Vec<[Pair; 3]>,
    /// For each point of the solid, the steps on the ball at which the strips of its sides end.
    rims: Vec<Vec<[u32; 2]>>,
}

impl<'a> Sum<'a> {
    /// The boundary of all pieces. The ball counts as larger by the share `swell`, so that faces which touch are
    /// joined.
    fn of(hull: &'a Hull, ball: &'a Ball, swell: f64) -> Heap {
        let (mut sum, mut top) =
            (Self { hull, ball, faces: Vec::new(), walls: Vec::new(), rims: vec![Vec::new(); hull.points.len()] }, 0);
        let mut tops = Vec::with_capacity(hull.triangles.len());
        for (corners, index) in hull.triangles.iter().zip(0..) {
            top = ball.farthest(hull.area_vector(index), top);
            tops.push(top);
            sum.faces.push(corners.map(|point| [point, top]));
        }
        let mut spokes = vec![Vec::new(); hull.points.len()];
        for (side, &twin) in (0..).zip(&hull.twins) {
            let ([from, to], ends) = (hull.ends(side), [side, twin].map(|side| tops[side as usize / 3]));
            spokes[from as usize].push(hull.points[to as usize] - hull.points[from as usize]);
            if side < twin && ends[0] != ends[1] {
                sum.add_strips(side, ends);
            }
        }
        spokes.iter().zip(0..).for_each(|(spokes, point)| sum.add_cap(point, spokes));
        sum.heap(swell)
    }

    /// Joins the raised triangles on the two sides of a side: round the ball if it is convex, and else by its middle.
    fn add_strips(&mut self, side: u32, tops: [u32; 2]) {
        let (hull, mut path) = (self.hull, vec![tops[0]]);
        let ([from, to], apex) = (hull.ends(side), hull.ends(ahead(hull.twins[side as usize], 2))[0]);
        let from_start = |point: u32| hull.points[point as usize] - hull.points[from as usize];
        if hull.area_vector(side / 3).dot(&from_start(apex)) <= 0.0 {
            self.ball.outline(from_start(to), tops, &mut path);
        } else {
            path.extend([MIDDLE, tops[1]]);
        }
        for &[near, far] in path.array_windows() {
            let faces = if near != MIDDLE && far != MIDDLE { &mut self.faces } else { &mut self.walls };
            faces.extend([[[to, near], [from, near], [from, far]], [[to, near], [from, far], [to, far]]]);
            if near != MIDDLE && far != MIDDLE {
                self.rims[from as usize].push([far, near]);
                self.rims[to as usize].push([near, far]);
            }
        }
    }

    /// Adds the faces of the ball that look away from all `spokes` of a point, and the walls that stay open there.
    fn add_cap(&mut self, point: u32, spokes: &[Vector]) {
        let (ball, mut open) = (self.ball, std::mem::take(&mut self.rims[point as usize]));
        let mut pending = Vec::from_iter(open.iter().flat_map(|step| ball.around(step[0])).map(|side| side / 3));
        let mut seen = FxHashSet::default();
        while let Some(face) = pending.pop() {
            let normal = ball.hull.area_vector(face);
            if spokes.iter().all(|spoke| spoke.dot(&normal) < 0.0) && seen.insert(face) {
                let [a, b, c] = ball.hull.triangles[face as usize];
                self.faces.push([a, b, c].map(|corner| [point, corner]));
                open.extend([[b, a], [c, b], [a, c]]);
                pending.extend(ball.hull.twins[3 * face as usize..][..3].iter().map(|twin| twin / 3));
            }
        }
        open.sort_unstable_by_key(|&[a, b]| (a.min(b), a.max(b), a));
        for alike in open.chunk_by(|&[a, b], other| *other == [a, b] || *other == [b, a]) {
            let (rising, falling) = alike.split_at(alike.partition_point(|[a, b]| a < b));
            let unmatched = rising.iter().skip(falling.len()).chain(falling.iter().skip(rising.len()));
            self.walls.extend(unmatched.map(|&[a, b]| [[point, a], [point, b], [point, MIDDLE]]));
        }
    }

    fn heap(self, swell: f64) -> Heap {
        let (mut operand, mut numbers) = (Operand::default(), FxHashMap::default());
        let mut number = |pair @ [point, top]: Pair| {
            *numbers.entry(pair).or_insert_with(|| {
                let lift = if top == MIDDLE { Vector::zeros() } else { self.ball.point(top) };
                operand.points.push(self.hull.points[point as usize] + lift);
                operand.offsets.push(lift * swell);
                operand.points.len() as u32 - 1
            })
        };
        operand.triangles = self.faces.iter().chain(&self.walls).map(|face| face.map(&mut number)).collect();
        let grid = Grid::over(&Aabb::of(&operand.points));
        let place = |at: usize| grid.place(operand.points[at] + operand.offsets[at], at as u64);
        let witnesses = self.hull.parts().iter().map(|part| self.hull.triangle(part[0])[0]).collect();
        let places = (0..operand.points.len()).map(place).collect();
        Heap { places, unburied: (0..self.faces.len() as u32).collect(), operand, witnesses }
    }
}
