//! The `[program.tools]` table.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;

use serde::Deserialize;
use toml::Spanned;

use super::solid::{self, SolidTable};
use super::source::JobSource;
use crate::form::Surfaces;
use crate::machining::MachineTool;
use crate::mill::Cutter;
use crate::shapes::{self, Corner};
use crate::{Form, InputError, Solid};

/// The angle at the tip of a common twist drill.
pub(super) const DRILL_DEGREES: f64 = 118.0;

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { diameter = 20, length = 30 }")]
pub(super) struct HolderTable {
    diameter: f64,
    length: f64,
}

/// The tools by number.
pub(super) fn build(
    tables: &BTreeMap<String, Spanned<SolidTable>>,
    source: &mut JobSource,
) -> Result<BTreeMap<u32, MachineTool>, InputError> {
    let mut tools = BTreeMap::new();
    for (key, table) in tables {
        let number = key.strip_prefix(['T', 't']).unwrap_or(key).parse();
        let number =
            number.map_err(|_| source.at(table, format!("a tool goes by its number, such as 1, not {key:?}")))?;
        if tools.insert(number, tool(table, &format!("tool {number}"), source)?).is_some() {
            return Err(source.at(table, format!("tool {number} is listed twice")));
        }
    }
    Ok(tools)
}

fn tool(table: &Spanned<SolidTable>, title: &str, source: &mut JobSource) -> Result<MachineTool, InputError> {
    let solid = match solid::build_tool(table, title, source)?.surfaces() {
        Surfaces::Exact(solid) => Solid::clone(solid),
        Surfaces::Closed(mesh) => super::silhouette::spun(mesh).map_err(|error| source.at(table, error))?,
    };
    let mut cutter = Cutter::of(&solid).map_err(|error| source.at(table, error))?;
    let mut length = cutter.length();
    if let Some(holder) = &table.get_ref().holder {
        let given = holder.get_ref();
        cutter = cutter.with_holder(given.diameter, given.length).map_err(|error| source.at(holder, error))?;
        length += given.length;
    }
    let given = table.get_ref().compensation.as_ref();
    if let Some(given) = given.filter(|given| !given.get_ref().is_finite()) {
        return Err(source.at(given, "`compensation` must be finite"));
    }
    let compensation = given.map_or(cutter.radius(), |given| *given.get_ref());
    let holder = table.get_ref().holder.as_ref().map(|holder| [holder.get_ref().diameter, holder.get_ref().length]);
    Ok(MachineTool { form: Form::from(&solid), cutter, holder, length, compensation })
}

/// A ball at the tip of a cone that widens by `taper_degrees` on each side until it has the shank's `diameter`.
pub(super) fn tapered_ball(tip_diameter: f64, taper_degrees: f64, diameter: f64, length: f64) -> Result<Solid, String> {
    if !(0.0 < taper_degrees && taper_degrees < 90.0) {
        return Err(format!("`taper_degrees` is that of one side, between 0 and 90, not {taper_degrees}"));
    }
    if !(0.0 < tip_diameter && tip_diameter < diameter && tip_diameter < length) {
        return Err("`tip_diameter` must be above zero, and less than `diameter` and `length`".into());
    }
    let (ball, taper, shank) = (tip_diameter / 2.0, taper_degrees.to_radians(), diameter / 2.0);
    // The cone meets the plane of the tip at this radius.
    let foot = ball * (FRAC_PI_4 - taper / 2.0).tan();
    let shoulder = (shank - foot) / taper.tan();
    let side = if shoulder < length {
        vec![[shank, shoulder], [shank, length]]
    } else {
        vec![[foot + length * taper.tan(), length]]
    };
    let mut corners = vec![Corner { at: [0.0; 2], fillet: 0.0 }, Corner { at: [foot, 0.0], fillet: ball }];
    corners.extend(side.into_iter().chain([[0.0, length]]).map(|at| Corner { at, fillet: 0.0 }));
    shapes::revolve(&corners).map_err(|error| error.to_string())
}
