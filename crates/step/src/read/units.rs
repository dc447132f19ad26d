//! The units of a representation context, and the values that are read through them.

use serde::{Deserialize, Serialize};

use super::error::Result;
use super::limits;
use super::syntax::{Chain, Entity, Field};

/// The unit in which a file gives the lengths of a solid. What is read is always in millimetres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LengthUnit {
    /// The name in lower case, such as `millimetre` or `inch`.
    pub name: String,
    /// The length of one unit in millimetres.
    pub millimetres: f64,
    /// False if the file names no unit, so that millimetres are assumed.
    pub declared: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Units {
    pub length: LengthUnit,
    /// Radians in one unit of plane angle.
    pub radians: f64,
    /// Whether the values are the two parameters of a surface, and not lengths in space.
    pub in_parameters: bool,
}

impl Default for Units {
    fn default() -> Self {
        Self::new(LengthUnit { name: "millimetre".into(), millimetres: 1.0, declared: false }, 1.0)
    }
}

impl Units {
    pub(super) fn new(length: LengthUnit, radians: f64) -> Self {
        Self { length, radians, in_parameters: false }
    }

    /// The units of a curve in the parameters of a surface, whose coordinates are read as they stand.
    pub(super) fn of_parameters(&self) -> Self {
        Self { radians: self.radians, in_parameters: true, ..Self::default() }
    }

    pub(super) fn of_context(context: &Entity<'_>) -> Result<Self> {
        const ASSIGNED: &str = "GLOBAL_UNIT_ASSIGNED_CONTEXT";
        let mut units = Self::default();
        if !context.is(ASSIGNED) {
            return Ok(units);
        }
        for unit in context.declared(ASSIGNED, 2).get(0, "unit").each(Field::entity)? {
            if unit.is("LENGTH_UNIT") || si_name(&unit).1 == "METRE" {
                let (name, millimetres) = name_and_size(&unit, &Chain::default())?;
                units.length = LengthUnit { name: name.to_lowercase(), millimetres, declared: true };
            } else if unit.is("PLANE_ANGLE_UNIT") || si_name(&unit).1 == "RADIAN" {
                units.radians = exact_degree(name_and_size(&unit, &Chain::default())?.1);
            }
        }
        Ok(units)
    }

    pub(super) fn length(&self, field: Field<'_, '_>) -> Result<f64> {
        let length = field.number()? * self.length.millimetres;
        let too_great = || field.must(&format!("within the limit of {:e} mm", limits::LENGTH));
        if length.abs() <= limits::LENGTH { Ok(length) } else { Err(too_great()) }
    }

    pub(super) fn positive_length(&self, field: Field<'_, '_>) -> Result<f64> {
        let length = self.length(field)?;
        if length > 0.0 { Ok(length) } else { Err(field.must("positive")) }
    }
}

/// Files round the size of a degree to as few as three digits, but mean it exactly.
fn exact_degree(radians: f64) -> f64 {
    let degree = 1f64.to_radians();
    if (radians / degree - 1.0).abs() < 3e-3 { degree } else { radians }
}

/// The prefix and the name of an SI unit. Both are empty for any other unit.
fn si_name(unit: &Entity<'_>) -> (String, String) {
    let fields = unit.declared("SI_UNIT", 1);
    (fields.get(0, "prefix").word().unwrap_or_default(), fields.get(1, "name").word().unwrap_or_default())
}

/// The name of a unit, and its size in millimetres or radians.
fn name_and_size(unit: &Entity<'_>, chain: &Chain) -> Result<(String, f64)> {
    let chain = chain.through(unit)?;
    let kind = unit.kind(&["CONVERSION_BASED_UNIT", "SI_UNIT"], "a unit")?;
    if kind == "SI_UNIT" {
        let (prefix, name) = si_name(unit);
        let power = power_of_ten(&prefix).ok_or_else(|| unit.invalid(format!("{prefix} is not an SI prefix")))?;
        let size = 10f64.powi(if name == "METRE" { power + 3 } else { power });
        return Ok((prefix + &name, size));
    }
    let fields = unit.declared(kind, 1);
    let measure = fields.get(1, "conversion factor").entity()?;
    let parts = measure.declared("MEASURE_WITH_UNIT", 0);
    let factor = parts.get(0, "conversion factor");
    let size = factor.number()? * name_and_size(&parts.get(1, "unit").entity()?, &chain)?.1;
    if !(size > 0.0 && size.is_finite()) {
        return Err(factor.must("positive"));
    }
    Ok((fields.get(0, "name").text(), size))
}

fn power_of_ten(prefix: &str) -> Option<i32> {
    const SMALL: [&str; 8] = ["DECI", "CENTI", "MILLI", "MICRO", "NANO", "PICO", "FEMTO", "ATTO"];
    const LARGE: [&str; 8] = ["DECA", "HECTO", "KILO", "MEGA", "GIGA", "TERA", "PETA", "EXA"];
    const POWERS: [i32; 8] = [1, 2, 3, 6, 9, 12, 15, 18];
    let among = |names: [&str; 8]| names.iter().position(|name| *name == prefix).map(|index| POWERS[index]);
    if prefix.is_empty() { Some(0) } else { among(LARGE).or(among(SMALL).map(|power| -power)) }
}
