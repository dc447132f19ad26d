//! The 3D Manufacturing Format: its core, and the models in other parts that the production extension allows.

use std::io::{Cursor, Read};

use nalgebra::{Matrix3x4, Matrix4};
use roxmltree::Node;
use rustc_hash::FxHashMap;
use sweepkit_geometry::Point;
use zip::ZipArchive;

use super::soup::Soup;
use super::xml::{attribute, child, children, document, fault, number, numbers};
use super::{MOST_BYTES, text};

const START_PART: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
const PRODUCTION: &str = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";

/// The ends of the names of extensions that leave the shape as the core gives it.
const HARMLESS: [&str; 2] = ["/production/2015/06", "/material/2015/02"];

/// An object of some part, with its placement.
#[derive(Clone)]
struct Use {
    part: String,
    object: u32,
    map: Matrix4<f64>,
}

struct Object {
    mesh: Soup,
    components: Vec<Use>,
}

struct Model {
    millimetres: f64,
    objects: FxHashMap<u32, Object>,
    build: Vec<Use>,
}

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    unpacked: u64,
    models: FxHashMap<String, Model>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Soup, String> {
    let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let mut package = Package { archive, unpacked: 0, models: FxHashMap::default() };
    let relationships = package.unpack("_rels/.rels")?;
    let relationships = document(&relationships)?;
    let start = relationships.descendants().find(|node| node.attribute("Type") == Some(START_PART));
    let model = package.model(attribute(start.ok_or("it names no 3D model")?, "Target")?)?;
    let (mut soup, scale) = (Soup::default(), Matrix4::new_scaling(model.millimetres));
    model.build.clone().iter().try_for_each(|item| package.place(item, &scale, 0, &mut soup))?;
    Ok(soup)
}

impl Package<'_> {
    fn unpack(&mut self, part: &str) -> Result<String, String> {
        let wanted = part.trim_start_matches('/');
        let name = self.archive.file_names().find(|name| name.eq_ignore_ascii_case(wanted)).map(str::to_owned);
        let name = name.ok_or_else(|| format!("it has no part {part:?}"))?;
        let file = self.archive.by_name(&name).map_err(|error| format!("{name}: {error}"))?;
        let (size, mut bytes) = (file.size(), Vec::new());
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > MOST_BYTES {
            return Err(format!("it unpacks to more than {} MiB", MOST_BYTES >> 20));
        }
        let read = file.take(size + 1).read_to_end(&mut bytes).map_err(|error| format!("{name}: {error}"))?;
        if read as u64 > size {
            return Err(format!("{name} unpacks to more than it says"));
        }
        Ok(text(&bytes).into_owned())
    }

    fn model(&mut self, part: &str) -> Result<&Model, String> {
        if !self.models.contains_key(part) {
            let text = self.unpack(part)?;
            let model = model(document(&text)?.root_element(), part)?;
            self.models.insert(part.to_owned(), model);
        }
        Ok(&self.models[part])
    }

    fn place(&mut self, used: &Use, outer: &Matrix4<f64>, depth: usize, soup: &mut Soup) -> Result<(), String> {
        soup.enter_node(depth)?;
        let object = self.model(&used.part)?.objects.get(&used.object);
        let object = object.ok_or_else(|| format!("it has no object {}", used.object))?;
        let map = outer * used.map;
        soup.add_part(&object.mesh, &map)?;
        object.components.clone().iter().try_for_each(|component| self.place(component, &map, depth + 1, soup))
    }
}

fn model(root: Node, part: &str) -> Result<Model, String> {
    for prefix in root.attribute("requiredextensions").unwrap_or_default().split_whitespace() {
        let name = root.lookup_namespace_uri(Some(prefix)).unwrap_or(prefix);
        if !HARMLESS.iter().any(|end| name.ends_with(end)) {
            return Err(format!("it needs the extension {name:?}, which is not supported"));
        }
    }
    let millimetres = match root.attribute("unit").unwrap_or("millimeter") {
        "micron" => 0.001,
        "millimeter" => 1.0,
        "centimeter" => 10.0,
        "inch" => 25.4,
        "foot" => 304.8,
        "meter" => 1000.0,
        other => return Err(format!("its unit {other:?} is unknown")),
    };
    let uses = |holder: Node, list, name| {
        let nodes = children(holder, list).flat_map(|list| children(list, name));
        nodes.map(|node| placed(node, part)).collect::<Result<Vec<_>, _>>()
    };
    let mut objects = FxHashMap::default();
    for node in children(child(root, "resources")?, "object") {
        let is_support = node.attribute("type").is_some_and(|kind| kind.ends_with("support"));
        let mesh = children(node, "mesh").find(|_| !is_support).map(mesh).transpose()?.unwrap_or_default();
        objects.insert(number(node, "id")?, Object { mesh, components: uses(node, "components", "component")? });
    }
    Ok(Model { millimetres, objects, build: uses(root, "build", "item")? })
}

fn placed(node: Node, part: &str) -> Result<Use, String> {
    let mut map = Matrix4::identity();
    match numbers(node, node.attribute("transform"))?.as_slice() {
        [] => {}
        twelve if twelve.len() == 12 => map.fixed_rows_mut::<3>(0).copy_from(&Matrix3x4::from_column_slice(twelve)),
        _ => return Err(fault(node, "must have twelve numbers in its transform")),
    }
    let part = node.attribute((PRODUCTION, "path")).unwrap_or(part).to_owned();
    Ok(Use { part, object: number(node, "objectid")?, map })
}

fn mesh(node: Node) -> Result<Soup, String> {
    let point = |at: Node| Ok(Point::new(number(at, "x")?, number(at, "y")?, number(at, "z")?));
    let mut soup = Soup::over(children(child(node, "vertices")?, "vertex").map(point).collect::<Result<_, String>>()?);
    for triangle in children(child(node, "triangles")?, "triangle") {
        soup.add_face(&[number(triangle, "v1")?, number(triangle, "v2")?, number(triangle, "v3")?])?;
    }
    Ok(soup)
}
