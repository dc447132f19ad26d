//! Checks of a result against the definition of the swept volume: the least signed distance over time.

use std::f64::consts::PI;
use std::sync::Arc;

use fastrand::Rng;
use sweepkit::geometry::{Aabb, Point, Vector};
use sweepkit::trim::PointQuery;
use sweepkit::{Job, Mesh, Motion, Outcome, Solid, step};

use super::case::Case;
use super::verdict::{Failure, Kind};
use crate::tables;

/// How many points each check tries.
const SAMPLES: usize = 150;
/// The precision of distances that are not near a limit, as a share of the tolerance.
const ROUGH: f64 = 0.05;

fn require(holds: bool, what: impl FnOnce() -> String) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(Kind::Wrong.because(what())) }
}

fn near(point: Point) -> String {
    format!("near ({:.5}, {:.5}, {:.5})", point.x, point.y, point.z)
}

enum Definition {
    Sweep(Box<PointQuery>),
    /// Only its distances are used, which come from the job's input.
    Other(Box<Outcome>),
}

pub struct Oracle<'a> {
    case: &'a Case,
    definition: Definition,
}

impl<'a> Oracle<'a> {
    pub fn of_sweep(case: &'a Case, solid: &Solid, motion: Motion) -> Result<Self, Failure> {
        let query = PointQuery::new(solid, Arc::new(motion), case.tolerance()).map_err(Failure::unchecked)?;
        Ok(Self { case, definition: Definition::Sweep(query.into()) })
    }

    pub fn of_outcome(case: &'a Case, outcome: Outcome) -> Self {
        Self { case, definition: Definition::Other(outcome.into()) }
    }

    /// The signed distance from the boundary. It is rough unless its size is near `limit`.
    fn distance(&self, point: Point, limit: f64) -> Result<f64, Failure> {
        match &self.definition {
            Definition::Sweep(query) => match query.rough_distance(point, ROUGH * limit) {
                Ok(rough) if (rough.abs() - limit).abs() > ROUGH * limit => Ok(rough),
                _ => Ok(query.signed_distance(point).map_err(Failure::unchecked)?.0),
            },
            Definition::Other(outcome) => Ok(outcome.signed_distances(&[point]).map_err(Failure::unchecked)?[0]),
        }
    }

    /// The greatest distance from the boundary of a sample of some points.
    pub fn farthest(&self, points: &[Point]) -> Result<f64, Failure> {
        let mut sample = points.iter().step_by(points.len() / SAMPLES + 1);
        sample.try_fold(0.0, |most, &point| Ok(self.distance(point, self.case.tolerance())?.abs().max(most)))
    }

    /// The mesh, if it is closed, lies on the boundary, encloses the right points and has the reported volume.
    pub fn checked(&self, mesh: Result<Mesh, sweepkit::Error>, volume: f64) -> Result<Mesh, Failure> {
        println!("checking the mesh");
        let (mesh, tolerance) = (mesh.map_err(Failure::of_mesh)?, self.case.mesh_tolerance());
        require(mesh.is_watertight() && mesh.volume() > 0.0, || "the mesh is not closed and outward".into())?;
        let (bounds, random) = (Aabb::of(mesh.points().iter().copied()), &mut Rng::with_seed(self.case.seed));
        // Half the triangles are drawn by the square of their length, since a long one may err far and have no area.
        let add_length = |sum: &mut f64, &triangle: &[u32; 3]| {
            *sum += Aabb::of(corners(&mesh, triangle)).diagonal().powi(2);
            Some(*sum)
        };
        let sums: Vec<f64> = mesh.triangles().iter().scan(0.0, add_length).collect();
        // The jobs with a cavity have it here.
        self.check_side(&mesh, self.case.setting.origin.into())?;
        for sample in 0..SAMPLES {
            let drawn = random.f64() * sums[sums.len() - 1];
            let index =
                if sample % 2 == 0 { sums.partition_point(|&sum| sum < drawn) } else { random.usize(..sums.len()) };
            let [a, b, c] = corners(&mesh, mesh.triangles()[index]);
            let middle = Point::from((a.coords + b.coords + c.coords) / 3.0);
            for (point, what) in [(a, "a vertex"), (middle, "a triangle")] {
                let distance = self.distance(point, tolerance)?;
                require(distance.abs() <= tolerance, || {
                    format!("{what} of the mesh lies {distance:.1e} mm from the boundary, {}", near(point))
                })?;
            }
            // From just beyond the mesh's own error to a hundred times that, evenly in the logarithm.
            let reach = 4.0 * tolerance * 100_f64.powf(random.f64());
            self.check_side(&mesh, middle + Vector::from_fn(|_, _| reach * (2.0 * random.f64() - 1.0)))?;
            let shares = Vector::from_fn(|_, _| 1.2 * random.f64() - 0.1);
            self.check_side(&mesh, bounds.min + (bounds.max - bounds.min).component_mul(&shares))?;
        }
        self.check_volume("the mesh's report", volume, &mesh).map(|()| mesh)
    }

    fn check_side(&self, mesh: &Mesh, point: Point) -> Result<(), Failure> {
        let limit = 2.0 * self.case.mesh_tolerance();
        let distance = self.distance(point, limit)?;
        let ((expected, side), depth) =
            (if distance < 0.0 { (1.0, "inside") } else { (0.0, "outside") }, distance.abs());
        let winding = if depth > limit { winding_number(mesh, point) } else { expected };
        require((winding - expected).abs() < 0.01, || {
            format!("the mesh winds {winding:.2} times about a point {depth:.1e} mm {side}, {}", near(point))
        })
    }

    /// `volume` differs from that of the mesh by no more than the mesh's tolerance allows.
    pub fn check_volume(&self, what: &str, volume: f64, mesh: &Mesh) -> Result<(), Failure> {
        require((volume - mesh.volume()).abs() <= self.case.mesh_tolerance() * mesh.area(), || {
            format!("{what} has a volume of {volume:.4e} and the mesh of {:.4e}", mesh.volume())
        })
    }
}

/// The volume of all that a STEP file reads back as.
pub fn volume_of_step(text: &str) -> Result<f64, Failure> {
    let volume = || -> crate::Outcome<f64> {
        let document = step::read(text.as_bytes())?;
        (0..document.solids().len()).map(|index| Ok(document.solid(index)?.mass_properties()?.volume)).sum()
    };
    volume().map_err(|error| Kind::Wrong.because(format!("the STEP file does not read back: {error}")))
}

/// Points on the stock of a cut and within it lie in the union of the bodies' sweeps.
pub fn check_nothing_is_left(case: &Case, job: &Job) -> Result<(), Failure> {
    let (file, limit) = (&job.inputs()[0], case.mesh_tolerance());
    let parts = || -> crate::Outcome<_> {
        let mut table: toml::Table = case.text()?.parse()?;
        let stock = tables::solid(&table.remove("stock").ok_or("there is no stock")?, file)?;
        Ok((Mesh::of(&stock, limit)?, Job::parse(&table.to_string(), file)?.run()?))
    };
    let ((stock, bodies), random) = (parts().map_err(Failure::unchecked)?, &mut Rng::with_seed(case.seed));
    let corner = |random: &mut Rng| stock.points()[random.usize(..stock.points().len())];
    let between = Vec::from_iter((0..SAMPLES).map(|_| corner(random).lerp(&corner(random), random.f64())));
    let inner = between.into_iter().filter(|&point| winding_number(&stock, point) > 0.5);
    let points = Vec::from_iter(inner.chain((0..SAMPLES).map(|_| corner(random))));
    let distances = bodies.signed_distances(&points).map_err(Failure::unchecked)?;
    let left = points.iter().zip(distances).find(|(_, distance)| *distance > 2.0 * limit);
    left.map_or(Ok(()), |(&point, _)| Err(Kind::Wrong.because(format!("some stock is left, {}", near(point)))))
}

fn corners(mesh: &Mesh, triangle: [u32; 3]) -> [Point; 3] {
    triangle.map(|corner| mesh.points()[corner as usize])
}

/// The sum of the triangles' solid angles, in whole spheres.
fn winding_number(mesh: &Mesh, point: Point) -> f64 {
    let directions: Vec<Vector> = mesh.points().iter().map(|corner| (corner - point).normalize()).collect();
    let half_angle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| directions[corner as usize]);
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    mesh.triangles().iter().map(half_angle).sum::<f64>() / (2.0 * PI)
}

#[test]
fn the_mesh_of_another_volume_is_called_wrong() {
    let block = |length| sweepkit::shapes::cuboid([length, 10.0, 10.0]).unwrap();
    let motion = Motion::new().translate(["20 * t - 10", "0", "0"]).unwrap();
    let case = Case::new(0, &[super::case::JobKind::Sweep], false).unwrap();
    let oracle = Oracle::of_sweep(&case, &block(10.0), motion).unwrap();
    let check = |length| oracle.checked(Ok(Mesh::of(&block(length), 0.01).unwrap()), 100.0 * length).map(drop);
    assert_eq!(check(30.0), Ok(()));
    for length in [29.9, 30.1] {
        assert_eq!(check(length).unwrap_err().kind, Kind::Wrong);
    }
}
