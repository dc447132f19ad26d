//! COLLADA 1.4 and 1.5: the meshes that the nodes of the scene place.

use nalgebra::{Matrix4, Unit};
use roxmltree::Node;
use rustc_hash::FxHashMap;
use sweepkit_geometry::{Point, Vector};

use super::soup::{Soup, Y_UP_TO_Z_UP};
use super::xml::{attribute, child, children, document, fault, number, numbers};
use super::{MILLIMETRES_PER_METRE, UpAxis, text};

/// Takes a frame with x up and -y to the right to one with z up and x to the right.
const X_UP_TO_Z_UP: Matrix4<f64> =
    Matrix4::new(0.0, -1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0);

struct Library<'a> {
    /// The elements by name and id. Some exporters give one id to elements of several kinds.
    elements: FxHashMap<(&'a str, &'a str), Node<'a, 'a>>,
    geometries: FxHashMap<&'a str, Soup>,
}

pub(super) fn read(bytes: &[u8], up: UpAxis) -> Result<Soup, String> {
    let text = text(bytes);
    let document = document(&text)?;
    let root = document.root_element();
    let elements = root.descendants().filter_map(|node| Some(((node.tag_name().name(), node.attribute("id")?), node)));
    let mut library = Library { elements: elements.collect(), geometries: FxHashMap::default() };
    let scene = library.target(child(child(root, "scene")?, "instance_visual_scene")?, "url", "visual_scene")?;
    let mut soup = Soup::default();
    library.place(scene, frame(root, up)?, 0, &mut soup)?;
    Ok(soup)
}

/// The map from the file's unit and axes to millimetres.
fn frame(root: Node, up: UpAxis) -> Result<Matrix4<f64>, String> {
    let setting = |name| children(root, "asset").flat_map(|asset| children(asset, name)).next();
    let unit = setting("unit").filter(|unit| unit.has_attribute("meter"));
    let metres = unit.map_or(Ok(1.0), |unit| number(unit, "meter"))?;
    let turn = match setting("up_axis").and_then(|axis| axis.text()).map_or("Y_UP", str::trim) {
        _ if up == UpAxis::Ignored => Matrix4::identity(),
        "X_UP" => X_UP_TO_Z_UP,
        "Y_UP" => Y_UP_TO_Z_UP,
        "Z_UP" => Matrix4::identity(),
        other => return Err(format!("its up axis {other:?} is unknown")),
    };
    Ok(turn * Matrix4::new_scaling(metres * MILLIMETRES_PER_METRE))
}

impl<'a> Library<'a> {
    /// The element of some kind that an attribute refers to.
    fn target(&self, node: Node<'a, 'a>, name: &str, kind: &'a str) -> Result<Node<'a, 'a>, String> {
        let url = attribute(node, name)?;
        let found = self.elements.get(&(kind, url.strip_prefix('#').unwrap_or(url))).copied();
        found.ok_or_else(|| fault(node, &format!("refers to {url:?}, which is no <{kind}> in this file")))
    }

    fn place(&mut self, node: Node<'a, 'a>, outer: Matrix4<f64>, depth: usize, soup: &mut Soup) -> Result<(), String> {
        soup.enter_node(depth)?;
        let map = node.children().try_fold(outer, |map, step| transform(step).map(|step| map * step))?;
        for inner in node.children() {
            match inner.tag_name().name() {
                "node" => self.place(inner, map, depth + 1, soup)?,
                "instance_node" => self.place(self.target(inner, "url", "node")?, map, depth + 1, soup)?,
                "instance_geometry" => {
                    let url = attribute(inner, "url")?;
                    if !self.geometries.contains_key(url) {
                        self.geometries.insert(url, self.geometry(self.target(inner, "url", "geometry")?)?);
                    }
                    soup.enter_node(depth)?;
                    soup.add_part(&self.geometries[url], &map)?;
                }
                "instance_controller" => return Err(fault(inner, "deforms a mesh, which is not supported")),
                _ => {}
            }
        }
        Ok(())
    }

    fn geometry(&self, geometry: Node<'a, 'a>) -> Result<Soup, String> {
        let mesh = child(geometry, "mesh")?;
        let source = self.target(input(child(mesh, "vertices")?, "POSITION")?, "source", "source")?;
        let accessor = child(child(source, "technique_common")?, "accessor")?;
        let array = self.target(accessor, "source", "float_array")?;
        let values: Vec<f64> = numbers(array, array.text())?;
        let setting = |name, usual| if accessor.has_attribute(name) { number(accessor, name) } else { Ok(usual) };
        let (offset, stride) = (setting("offset", 0)?, setting("stride", 1)?);
        if stride < 3 {
            return Err(fault(accessor, "must have a stride of three or more"));
        }
        let places = values.get(offset..).unwrap_or_default().chunks(stride).filter_map(|place| place.get(..3));
        let mut soup = Soup::over(places.map(Point::from_slice).collect());
        mesh.children().try_for_each(|primitive| add_primitive(primitive, &mut soup))?;
        Ok(soup)
    }
}

fn input<'a>(node: Node<'a, 'a>, semantic: &str) -> Result<Node<'a, 'a>, String> {
    let found = children(node, "input").find(|input| input.attribute("semantic") == Some(semantic));
    found.ok_or_else(|| fault(node, &format!("has no {semantic} input")))
}

/// The map that a child of a node stands for, which is the identity unless the child is a transform.
fn transform(step: Node) -> Result<Matrix4<f64>, String> {
    let name = step.tag_name().name();
    if !["matrix", "translate", "rotate", "scale", "skew", "lookat"].contains(&name) {
        return Ok(Matrix4::identity());
    }
    match (name, numbers(step, step.text())?.as_slice()) {
        ("matrix", rows) if rows.len() == 16 => Ok(Matrix4::from_row_slice(rows)),
        ("translate", &[x, y, z]) => Ok(Matrix4::new_translation(&Vector::new(x, y, z))),
        ("scale", &[x, y, z]) => Ok(Matrix4::new_nonuniform_scaling(&Vector::new(x, y, z))),
        ("rotate", &[x, y, z, degrees]) => Ok(Unit::try_new(Vector::new(x, y, z), 0.0)
            .map_or(Matrix4::identity(), |axis| Matrix4::from_axis_angle(&axis, degrees.to_radians()))),
        // These place cameras and lights, which have no shape.
        ("skew" | "lookat", _) if !step.next_siblings().any(may_have_shape) => Ok(Matrix4::identity()),
        ("skew" | "lookat", _) => Err(fault(step, "is not supported")),
        _ => Err(fault(step, "has too few or too many numbers")),
    }
}

fn may_have_shape(node: Node) -> bool {
    ["node", "instance_node", "instance_geometry"].contains(&node.tag_name().name())
}

fn add_primitive(primitive: Node, soup: &mut Soup) -> Result<(), String> {
    let kind = primitive.tag_name().name();
    if !["triangles", "polylist", "polygons", "tristrips", "trifans"].contains(&kind) {
        return Ok(());
    }
    if let Ok(holed) = child(primitive, "ph") {
        return Err(fault(holed, "is a polygon with holes, which is not supported: export triangles"));
    }
    // Each corner has one index for each offset among the inputs.
    let offsets = children(primitive, "input").map(|input| number::<u8>(input, "offset"));
    let stride = usize::from(offsets.collect::<Result<Vec<_>, _>>()?.into_iter().max().unwrap_or(0)) + 1;
    for list in children(primitive, "p") {
        let offset = number(input(primitive, "VERTEX")?, "offset")?;
        let corners: Vec<u32> = numbers(list, list.text())?.into_iter().skip(offset).step_by(stride).collect();
        let counts = match kind {
            "polylist" => child(primitive, "vcount").and_then(|counts| numbers(counts, counts.text()))?,
            "triangles" => vec![3; corners.len().div_ceil(3)],
            _ => vec![corners.len()],
        };
        let mut rest = &corners[..];
        for count in counts {
            let face = rest.split_off(..count).ok_or_else(|| fault(list, "has too few indices"))?;
            match kind {
                "tristrips" => soup.add_strip(face)?,
                "trifans" => soup.add_fan(face)?,
                _ => soup.add_face(face)?,
            }
        }
    }
    Ok(())
}
