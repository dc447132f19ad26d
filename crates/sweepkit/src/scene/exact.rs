//! The exact solid of a scene.

use super::obstacles::in_order;
use super::{Scene, SceneBody, turns};
use crate::geometry::Pose;
use crate::trim::{self, Options};
use crate::{Error, InputError, Solid, Stopgaps, Watch};

/// The result with exact faces.
pub(crate) struct Exact {
    pub solid: Solid,
    /// The body that made each face, which is `None` for the stock.
    pub bodies: Vec<Option<usize>>,
    pub stopgaps: Option<Stopgaps>,
}

impl Scene {
    /// Refuses a scene that cannot have an exact solid.
    pub(crate) fn check_exact(&self) -> Result<(), InputError> {
        let meshes = self.bodies.iter().filter(|body| body.form.solid().is_none()).map(|body| body.name.as_str());
        let stock = self.stock.iter().filter(|stock| stock.solid().is_none()).map(|_| "the stock");
        meshes.chain(stock).next().map_or(Ok(()), |name| Err(crate::form::no_faces(name)))
    }

    pub(crate) fn exact(&self, tolerance: f64, watch: &Watch) -> Result<Exact, Error> {
        self.check_exact()?;
        let mut options = Options::new(tolerance);
        options.watch = watch.clone();
        let turns = match (&self.bodies[..], &self.stock) {
            ([body], Some(_)) => turns::split(&body.motion, tolerance),
            _ => None,
        };
        let volume = |body: &SceneBody| {
            let solid = body.form.solid().ok_or_else(|| crate::form::no_faces(&body.name))?;
            let grown = (self.clearance > 0.0).then(|| sweepkit_carrier::grow(solid, self.clearance, tolerance, watch));
            let grown = grown.transpose()?;
            let solid = grown.as_ref().unwrap_or(solid);
            if !body.moves() {
                return Ok((solid.transformed(&body.motion.pose(0.0)), None));
            }
            let motion = turns.as_ref().map_or(&body.motion, |turns| &turns.0);
            let swept = trim::sweep(solid, motion.clone(), &options)?;
            Ok((swept.solid().clone(), Some(swept)))
        };
        let (volumes, sweeps): (Vec<_>, Vec<_>) = in_order(&self.bodies, volume)?.into_iter().unzip();
        let stopgaps = Stopgaps::of(sweeps.iter().flatten());
        if let ([solid], [_], None) = (&volumes[..], &self.copies[..], &self.stock) {
            return Ok(Exact { solid: solid.clone(), bodies: vec![Some(0); solid.faces().len()], stopgaps });
        }
        let stock = self.stock.as_ref().and_then(|stock| stock.solid());
        let poses = turns.map_or(vec![Pose::identity()], |turns| turns.1);
        let copies = Vec::from_iter(self.copies.iter().flat_map(|copy| poses.iter().map(move |pose| copy * pose)));
        let carried = sweepkit_carrier::combine(&volumes, &copies, stock, tolerance, watch)?;
        Ok(Exact { solid: carried.solid, bodies: carried.sources.iter().map(|face| face.body).collect(), stopgaps })
    }
}
