//! A program with its tools, stock and design, and the part that it cuts.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::form::{Surfaces, no_faces};
use crate::mill::{Cutter, Machined, Workpiece};
use crate::nc::Move;
use crate::swept_mesh::{GREY, color};
use crate::trim::SweepError;
use crate::{Error, Findings, Form, InputError, Mesh, Report, Watch};

#[derive(Clone, Debug)]
pub(crate) struct MachineTool {
    pub form: Form,
    pub cutter: Cutter,
    /// Its diameter and its length.
    pub holder: Option<[f64; 2]>,
    /// From the tip to the top of the holder.
    pub length: f64,
    /// The offset of G41 and G42.
    pub compensation: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Machining {
    pub stock: Form,
    pub design: Option<Form>,
    pub tools: BTreeMap<u32, MachineTool>,
    pub moves: Arc<Vec<Move>>,
}

#[derive(Clone, Debug)]
pub(crate) struct CutPart {
    pub machining: Machining,
    pub machined: Machined,
    design: Option<Workpiece>,
    /// That of STEP.
    tolerance: f64,
}

impl Machining {
    pub fn check_exact(&self) -> Result<(), InputError> {
        self.stock.solid().map(|_| ()).ok_or_else(|| no_faces("the stock"))
    }

    pub fn cut(
        &self,
        tolerance: f64,
        mesh_tolerance: f64,
        watch: &Watch,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<CutPart, SweepError> {
        let workpiece = |form: &Form| match form.surfaces() {
            Surfaces::Exact(solid) => Workpiece::of(solid, mesh_tolerance),
            Surfaces::Closed(mesh) => Workpiece::of_triangles(mesh.points().to_vec(), mesh.triangles().to_vec()),
        };
        let (stock, design) = (workpiece(&self.stock)?, self.design.as_ref().map(workpiece).transpose()?);
        let cutters = self.tools.iter().map(|(&number, tool)| (number, tool.cutter.clone())).collect();
        let machined = Machined::new(&stock, &cutters, self.moves.clone(), mesh_tolerance, watch, progress)?;
        Ok(CutPart { machining: self.clone(), machined, design, tolerance })
    }
}

impl CutPart {
    pub fn add_faults(&self, findings: &mut Findings) -> Result<(), SweepError> {
        let compare = || self.design.as_ref().map(|design| self.machined.compare(design));
        let (crashes, comparison) = rayon::join(|| self.machined.crashes(), compare);
        findings.crashes = crashes?;
        (findings.gouge, findings.excess) = comparison.map_or((None, None), |found| (found.gouge, found.excess));
        Ok(())
    }

    /// What is left of the stock is grey, and each tool has a colour.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        let colors = std::iter::once(GREY).chain((0..self.machining.tools.len() as u32).map(color));
        Ok(self.machined.to_mesh()?.with_colors(colors.collect()))
    }

    pub fn report(&self) -> Report<Option<usize>> {
        let mesh = self.machined.polyhedron();
        Report {
            volume: self.machined.volume(),
            removed_volume: Some(self.machined.removed_volume()),
            area: mesh.area(0..mesh.triangles.len() as u32),
            faces: None,
            edges: None,
            vertices: None,
            shells: mesh.parts().len(),
            simple: true,
            crossing: None,
            tolerance: self.tolerance,
            input_accuracy: Some(self.machining.stock.accuracy()).filter(|&gap| gap > self.tolerance),
            stopgaps: None,
            findings: Findings::default(),
        }
    }
}
