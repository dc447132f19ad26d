//! The `[solid]` table, and others that take the same.

use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::cutters::{self, HolderTable};
use super::joining::JoiningBudget;
use super::motion::{self, StepTable};
use super::solid_file::{self, MeshUnit};
use super::source::JobSource;
use super::values::ThreeNumbers;
use crate::geometry::{Aabb, Point, Pose, Vector};
use crate::limits::Extent;
use crate::shapes::{self, Corner};
use crate::{Form, InputError, Solid, Trajectory};

/// Declares the built-in solids: for each its key, the table of its dimensions, and how to build it from them.
macro_rules! built_in {
    ($($key:ident: $table:ident { $($(#[$default:meta])? $field:ident: $type:ty),+ } => $build:expr;)+) => {
        $(
            #[derive(Deserialize)]
            #[serde(deny_unknown_fields, expecting = "a table of dimensions, as in sphere = { radius = 10 }")]
            struct $table { $($(#[$default])? $field: $type),+ }
        )+

        #[derive(Deserialize)]
        #[serde(deny_unknown_fields, expecting = "a table [solid] with `file = \"part.step\"` or a built-in solid")]
        pub(super) struct SolidTable {
            file: Option<Spanned<PathBuf>>,
            pub name: Option<String>,
            pub index: Option<usize>,
            pub unit: Option<Spanned<MeshUnit>>,
            pub holder: Option<Spanned<HolderTable>>,
            pub compensation: Option<Spanned<f64>>,
            place: Option<Vec<Spanned<StepTable>>>,
            $($key: Option<Spanned<$table>>),+
        }

        impl SolidTable {
            fn kinds(&self) -> Vec<(&str, bool)> {
                vec![("file", self.file.is_some()), $((stringify!($key).trim_start_matches("r#"), self.$key.is_some())),+]
            }

            fn built_in(&self, source: &JobSource) -> Option<Result<Solid, InputError>> {
                $(if let Some(table) = &self.$key {
                    let $table { $($field),+ } = table.get_ref();
                    return Some($build.map_err(|error| source.at(table, error)));
                })+
                None
            }
        }
    };
}

built_in! {
    sphere: Sphere { radius: f64 } => shapes::sphere(*radius);
    capsule: Capsule { radius: f64, length: f64 } => shapes::capsule(*radius, *length);
    ellipsoid: Ellipsoid { radii: ThreeNumbers } => shapes::ellipsoid(radii.0);
    torus: Torus { major: f64, minor: f64 } => shapes::torus(*major, *minor);
    r#box: Cuboid {
        size: Option<ThreeNumbers>, from: Option<ThreeNumbers>, to: Option<ThreeNumbers>, #[serde(default)] fillet: f64
    } => cuboid(*size, [*from, *to], *fillet);
    cylinder: Cylinder { radius: f64, height: f64 } => shapes::cylinder(*radius, *height);
    cone: Cone { bottom_radius: f64, #[serde(default)] top_radius: f64, height: f64 }
        => shapes::cone(*bottom_radius, *top_radius, *height);
    revolve: Revolve { profile: ProfileValue } => shapes::revolve(&profile.0);
    extrude: Extrude { profile: ProfileValue, #[serde(default)] holes: Vec<ProfileValue>, height: f64 }
        => shapes::extrude(&profile.0, &holes.iter().map(|hole| hole.0.clone()).collect::<Vec<_>>(), *height);
    flat_cutter: FlatCutter { diameter: f64, length: f64 } => shapes::flat_cutter(*diameter, *length);
    ball_cutter: BallCutter { diameter: f64, length: f64 } => shapes::ball_cutter(*diameter, *length);
    bull_cutter: BullCutter { diameter: f64, corner_radius: f64, length: f64 }
        => shapes::bull_cutter(*diameter, *corner_radius, *length);
    v_cutter: VCutter { diameter: f64, degrees: f64, length: f64 } => shapes::v_cutter(*diameter, *degrees, *length);
    drill: Drill { diameter: f64, degrees: Option<f64>, length: f64 }
        => shapes::v_cutter(*diameter, degrees.unwrap_or(cutters::DRILL_DEGREES), *length);
    tapered_ball: TaperedBall { tip_diameter: f64, taper_degrees: f64, diameter: f64, length: f64 }
        => cutters::tapered_ball(*tip_diameter, *taper_degrees, *diameter, *length);
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<Vec<f64>>")]
struct ProfileValue(Vec<Corner>);

impl TryFrom<Vec<Vec<f64>>> for ProfileValue {
    type Error = &'static str;
    fn try_from(corners: Vec<Vec<f64>>) -> Result<Self, Self::Error> {
        let corner = |numbers: Vec<f64>| match numbers[..] {
            [x, y] => Ok(Corner { at: [x, y], fillet: 0.0 }),
            [x, y, fillet] => Ok(Corner { at: [x, y], fillet }),
            _ => Err("a corner of a profile is [x, y] or [x, y, fillet radius]"),
        };
        corners.into_iter().map(corner).collect::<Result<_, _>>().map(Self)
    }
}

/// A box by its size or by two opposite corners.
fn cuboid(size: Option<ThreeNumbers>, corners: [Option<ThreeNumbers>; 2], fillet: f64) -> Result<Solid, String> {
    let (size, center) = match (size, corners.map(|corner| corner.map(|corner| Vector::from(corner.0)))) {
        (Some(size), [None, None]) => return shapes::rounded_box(size.0, fillet).map_err(|error| error.to_string()),
        (None, [Some(from), Some(to)]) => ((to - from).abs(), from.lerp(&to, 0.5)),
        _ => return Err("a box takes either `size`, or two opposite corners as `from` and `to`".into()),
    };
    Ok(shapes::rounded_box(size.into(), fillet).map_err(|error| error.to_string())?.transformed(&Pose::from(center)))
}

/// The solids of a table at their place: one, or all of a STEP file in which none is chosen. Errors call it `title`.
pub(super) fn build(table: &Spanned<SolidTable>, title: &str, source: &mut JobSource) -> Result<Vec<Form>, InputError> {
    refuse_tool_keys(table, source)?;
    placed(table, title, false, source)
}

/// The same for a table that must give one solid.
pub(super) fn build_one(table: &Spanned<SolidTable>, title: &str, source: &mut JobSource) -> Result<Form, InputError> {
    refuse_tool_keys(table, source)?;
    build_tool(table, title, source)
}

/// The same for a table that may also have the keys of a tool.
pub(super) fn build_tool(table: &Spanned<SolidTable>, title: &str, source: &mut JobSource) -> Result<Form, InputError> {
    Ok(placed(table, title, true, source)?.swap_remove(0))
}

fn refuse_tool_keys(table: &Spanned<SolidTable>, source: &JobSource) -> Result<(), InputError> {
    if table.get_ref().holder.is_some() || table.get_ref().compensation.is_some() {
        return Err(source.at(table, "`holder` and `compensation` go only with a tool in [program.tools]"));
    }
    Ok(())
}

fn placed(
    table: &Spanned<SolidTable>,
    title: &str,
    only_one: bool,
    source: &mut JobSource,
) -> Result<Vec<Form>, InputError> {
    let solid = table.get_ref();
    source.one_of(table, title, &solid.kinds())?;
    let forms = match &solid.file {
        Some(file) => solid_file::read(table, file, only_one.then_some(title), source)?,
        None => {
            let is_bare = solid.name.is_none() && solid.index.is_none() && solid.unit.is_none();
            let misplaced = || Err(source.at(table, "`unit`, `name` and `index` go only with `file`"));
            vec![Form::from(&solid.built_in(source).filter(|_| is_bare).unwrap_or_else(misplaced)?)]
        }
    };
    let Some(steps) = &solid.place else { return Ok(forms) };
    let pose = place(steps, source)?;
    forms.iter().map(|form| form.placed(&pose).map_err(|error| source.at(table, error))).collect()
}

/// The pose that the steps of a `place` give.
pub(super) fn place(steps: &[Spanned<StepTable>], source: &mut JobSource) -> Result<Pose, InputError> {
    source.steps = 0;
    steps.iter().try_fold(Pose::identity(), |pose, step| {
        let motion = motion::build(std::slice::from_ref(step), source, &mut JoiningBudget::default())?;
        if !Extent::of_box(&Aabb::of([Point::origin()]).grown(1.0), &motion).is_still() {
            return Err(source.at(step, "the steps of `place` are constant; put what depends on t in the motion"));
        }
        Ok(motion.pose(0.0) * pose)
    })
}
