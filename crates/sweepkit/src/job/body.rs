//! A solid with its motion: `[solid]` and `[[motion]]`, or a `[[body]]`.

use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::joining::JoiningBudget;
use super::motion::{self, StepTable};
use super::solid::{self, SolidTable};
use super::source::JobSource;
use crate::geometry::Aabb;
use crate::limits::Extent;
use crate::scene::SceneBody;
use crate::{Form, InputError, Motion};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [[body]] with `solid` and `motion`")]
pub(super) struct BodyTable {
    pub solid: Spanned<SolidTable>,
    #[serde(default)]
    pub motion: Vec<Spanned<StepTable>>,
}

#[derive(Clone, Debug)]
pub(super) struct JobBody {
    /// One, or those of an assembly.
    pub forms: Vec<Form>,
    pub motion: Motion,
    pub extent: Extent,
    /// The most that joining has moved a point of the solid, in mm.
    pub joining_error: f64,
}

impl JobBody {
    /// Its solids, all under one name.
    pub fn parts(&self, name: String) -> impl Iterator<Item = SceneBody> {
        self.forms.iter().map(move |form| {
            let (name, form, motion) = (name.clone(), form.clone(), self.motion.clone());
            match self.forms.len() {
                1 => SceneBody { name, form, motion: Arc::new(motion), is_faceted: false, extent: Ok(self.extent) },
                _ => SceneBody::new(name, form, motion),
            }
        })
    }
}

impl BodyTable {
    /// Errors call the solid's table `title`. Its motion is joined within a share of the job's two `tolerances`.
    pub fn build(&self, title: &str, tolerances: [f64; 2], source: &mut JobSource) -> Result<JobBody, InputError> {
        let mut budget = JoiningBudget::new(tolerances[0], tolerances[1], motion::count_joinable(&self.motion));
        source.steps = 0;
        let motion = motion::build(&self.motion, source, &mut budget)?;
        let forms = solid::build(&self.solid, title, source)?;
        let bounds = forms.iter().try_fold(Aabb::EMPTY, |all, form| form.bounds().map(|own| all.merged(&own)));
        let bounds = bounds.map_err(|error| source.at(&self.solid, error))?;
        let motion = budget.keyframes(motion, &bounds);
        let extent = Extent::of_box(&bounds, &motion);
        extent.check_motion().map_err(|error| match self.motion.first() {
            Some(step) => source.at(step, error),
            None => source.at(&self.solid, error),
        })?;
        Ok(JobBody { forms, motion, extent, joining_error: budget.spent })
    }
}
