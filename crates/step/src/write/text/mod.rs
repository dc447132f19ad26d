//! The text of the file: a header, one product, its shape and its colours.

mod file;
mod geometry;
mod topology;

use rustc_hash::FxHashMap;
use sweepkit_brep::FaceId;
use sweepkit_geometry::Pose;

use self::file::{Id, List, Printer, Real, Text, record};
use self::topology::Topology;
use super::draft::Draft;
use super::sheet::WrittenFace;
use super::{WriteError, WriteOptions};

/// The stated uncertainty is this many times the widest gap that it must cover.
const SPARE: f64 = 1.05;

pub fn print(
    draft: &Draft,
    sheets: &[WrittenFace],
    bodies: &[Vec<Vec<FaceId>>],
    options: &WriteOptions,
) -> Result<String, WriteError> {
    let (mut file, name) = (Printer::default(), Text(&options.name));
    // Readers widen the tolerances of edges to the gaps that they measure. A wider figure here only has them merge
    // features that are really apart, but Open CASCADE discards a pcurve that ends farther than this from its edge.
    let least = if draft.is_exact { draft.gap().min(draft.tolerance) } else { draft.tolerance };
    let ends = sheets.iter().map(|sheet| sheet.end_gap(draft)).fold(0.0, f64::max);
    let context = context(&mut file, least.max(SPARE * ends));
    let mut items = vec![file.frame(&Pose::identity())];
    let mut topology = Topology::new(&mut file, draft, sheets)?;
    for body in bodies {
        items.push(topology.body(body, &options.name)?);
    }
    let faces = topology.faces;
    let shape = record!(file, "ADVANCED_BREP_SHAPE_REPRESENTATION({name},{},{context})", List(items));
    product(&mut file, &name, shape);
    if !options.face_colors.is_empty() {
        colors(&mut file, &faces, &options.face_colors, context);
    }
    let system = concat!("'sweepkit ", env!("CARGO_PKG_VERSION"), "'");
    Ok(format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME({name},'',(''),(''),{system},{system},'');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        file.text
    ))
}

/// Millimetres and radians, with the distance below which points are one.
fn context(file: &mut Printer, uncertainty: f64) -> Id {
    let length = record!(file, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
    let angle = record!(file, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    let solid_angle = record!(file, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
    let uncertainty = record!(
        file,
        "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
        Real(uncertainty)
    );
    record!(
        file,
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n\
         GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT('',''))"
    )
}

fn product(file: &mut Printer, name: &Text<'_>, shape: Id) {
    let application = record!(file, "APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    record!(file, "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})");
    let discipline = record!(file, "PRODUCT_CONTEXT('',{application},'mechanical')");
    let product = record!(file, "PRODUCT({name},{name},'',({discipline}))");
    record!(file, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))");
    let version = record!(file, "PRODUCT_DEFINITION_FORMATION('','',{product})");
    let stage = record!(file, "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')");
    let definition = record!(file, "PRODUCT_DEFINITION('design','',{version},{stage})");
    let property = record!(file, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
    record!(file, "SHAPE_DEFINITION_REPRESENTATION({property},{shape})");
}

fn colors(file: &mut Printer, faces: &[(FaceId, Id)], colors: &[[u8; 3]], context: Id) {
    let mut styles = FxHashMap::default();
    let styled = |&(face, item): &(FaceId, Id)| {
        let style = *styles.entry(colors[face.0]).or_insert_with(|| style(file, colors[face.0]));
        record!(file, "STYLED_ITEM('color',({style}),{item})")
    };
    let items: List<Id> = faces.iter().map(styled).collect();
    record!(file, "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{context})");
}

fn style(file: &mut Printer, color: [u8; 3]) -> Id {
    let [red, green, blue] = color.map(|level| Real(f64::from(level) / 255.0));
    let color = record!(file, "COLOUR_RGB('',{red},{green},{blue})");
    let fill = record!(file, "FILL_AREA_STYLE_COLOUR('',{color})");
    let area = record!(file, "FILL_AREA_STYLE('',({fill}))");
    let surface = record!(file, "SURFACE_STYLE_FILL_AREA({area})");
    let side = record!(file, "SURFACE_SIDE_STYLE('',({surface}))");
    let usage = record!(file, "SURFACE_STYLE_USAGE(.BOTH.,{side})");
    record!(file, "PRESENTATION_STYLE_ASSIGNMENT(({usage}))")
}
