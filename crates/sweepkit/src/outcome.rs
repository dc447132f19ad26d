//! The result of a job of any kind.

use rayon::prelude::*;

use crate::geometry::Point;
use crate::machining::CutPart;
use crate::read_back::checked_step;
use crate::scene::Exact;
use crate::swept_mesh::{GREY, color};
use crate::trim::PointQuery;
use crate::{Error, Findings, Mesh, Report, SceneMesh, Solid, Stopgaps, Sweep, SweptMesh, Watch};

/// The result of [`Job::run`](crate::Job::run): a mesh that has passed its check, and what was found on the way.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) made: Made,
    pub(crate) findings: Findings,
    /// That of STEP.
    pub(crate) tolerance: f64,
    pub(crate) watch: Watch,
}

#[derive(Clone, Debug)]
pub(crate) enum Made {
    Sweep(SweptMesh),
    Scene(SceneMesh),
    Part(CutPart),
}

impl Outcome {
    /// The watertight mesh, in coloured groups by what made them.
    ///
    /// # Errors
    /// If it lies too far from the origin for single precision.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        match &self.made {
            Made::Sweep(sweep) => sweep.mesh(),
            Made::Scene(scene) => scene.mesh(),
            Made::Part(part) => part.mesh(),
        }
    }

    /// The number of the mesh's triangles.
    pub fn triangle_count(&self) -> usize {
        match &self.made {
            Made::Sweep(sweep) => sweep.trimmed().triangles().len(),
            Made::Scene(scene) => scene.combined().polyhedron().triangles.len(),
            Made::Part(part) => part.machined.polyhedron().triangles.len(),
        }
    }

    /// The gouge, the excess, the crashes, the approaches to obstacles, and the notes on the input.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// Those, and the measures of the mesh.
    pub fn report(&self) -> Report<Option<usize>> {
        let report = match &self.made {
            Made::Sweep(sweep) => sweep.report(),
            Made::Scene(scene) => scene.report(),
            Made::Part(part) => part.report(),
        };
        Report { findings: self.findings.clone(), ..report }
    }

    /// The text of an HTML page called `name` that shows the result and what moves. It works offline.
    ///
    /// # Errors
    /// If what moves cannot be meshed.
    pub fn to_html(&self, name: &str) -> Result<String, Error> {
        match &self.made {
            Made::Sweep(sweep) => sweep.to_html(name),
            Made::Scene(scene) => scene.page(name, &self.findings),
            Made::Part(part) => part.page(name, &self.findings),
        }
    }

    /// Finds the exact solid, and gives the text of a STEP file with one product called `name`.
    ///
    /// # Errors
    /// If [`Job::check_step`](crate::Job::check_step) fails, the exact faces cannot be found or fitted, or the file
    /// does not read back as the result.
    pub fn to_step(&self, name: &str) -> Result<String, Error> {
        self.lift(name, |_, _| Ok(())).map(|(text, ())| text)
    }

    /// The same, with a report whose measures and counts are those of the exact solid.
    ///
    /// # Errors
    /// As [`to_step`](Self::to_step), or if a face cannot be integrated.
    pub fn to_step_with_report(&self, name: &str) -> Result<(String, Report<Option<usize>>), Error> {
        let Report { volume, removed_volume, crossing, tolerance, input_accuracy, findings, .. } = self.report();
        let (text, exact) =
            self.lift(name, |solid, stopgaps| Report::of_solid(solid, stopgaps, crossing, tolerance, input_accuracy))?;
        let stock = match &self.made {
            Made::Sweep(_) => None,
            Made::Scene(scene) => scene.scene.stock.as_ref(),
            Made::Part(part) => Some(&part.machining.stock),
        };
        let whole = stock.and_then(|stock| stock.solid()).map(Solid::mass_properties).transpose()?;
        let whole = |removed: f64| whole.map_or(volume + removed, |mass| mass.volume);
        let removed_volume = removed_volume.map(|rough| if rough > 0.0 { whole(rough) - exact.volume } else { 0.0 });
        Ok((text, Report { removed_volume, findings, ..exact }))
    }

    /// The STEP text, and what `measure` makes of the same solid.
    fn lift<T: Send>(
        &self,
        name: &str,
        measure: impl Fn(&Solid, Option<Stopgaps>) -> Result<T, Error> + Sync,
    ) -> Result<(String, T), Error> {
        let (tolerance, watch) = (self.tolerance, &self.watch);
        let lifted = match &self.made {
            Made::Sweep(sweep) => sweep
                .lift_for(|exact: &Sweep| {
                    Ok((exact.to_step(name)?, measure(exact.solid(), Stopgaps::of([exact.swept()]))?))
                })
                .map(|(_, made)| made),
            Made::Scene(result) => result.scene.exact(tolerance, watch, |Exact { solid, bodies, stopgaps }| {
                result.check_exact(&solid)?;
                let text =
                    checked_step(&solid, name, tolerance, |face| bodies[face.0].map_or(GREY, |at| color(at as u32)))?;
                Ok((text, measure(&solid, stopgaps)?))
            }),
            Made::Part(part) => {
                part.machining.check_exact()?;
                let solid = part.machined.lift(tolerance, watch).map_err(Error::from);
                solid.and_then(|solid| Ok((checked_step(&solid, name, tolerance, |_| GREY)?, measure(&solid, None)?)))
            }
        };
        lifted.map_err(Error::with_mesh_at_hand)
    }

    /// For each point, a distance in mm that is negative inside the true result and positive outside. It is found from
    /// the input, not from the mesh. Its size is that to the boundary outside a sweep, and at most that elsewhere.
    ///
    /// # Errors
    /// If a point is not finite, or a solid or a motion cannot be evaluated.
    pub fn signed_distances(&self, points: &[Point]) -> Result<Vec<f64>, Error> {
        if let Some(index) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
            return Err(crate::InputError::new(format!("point {index} is not finite")).into());
        }
        let distances: Vec<_> = match &self.made {
            Made::Sweep(sweep) => {
                let query = PointQuery::new(&sweep.input, sweep.motion.clone(), self.tolerance)?;
                points.par_iter().map(|&point| query.signed_distance(point).map(|(distance, _)| distance)).collect()
            }
            Made::Scene(scene) => points.par_iter().map(|&point| scene.combined().signed_distance(point)).collect(),
            Made::Part(part) => points.par_iter().map(|&point| Ok(part.machined.signed_distance(point))).collect(),
        };
        Ok(distances.into_iter().collect::<Result<_, _>>()?)
    }
}
