//! STL, OBJ and PLY, which have no unit and no placements.

use nalgebra::Matrix4;
use ply_rs_bw::parser::{ParseError, Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};
use sweepkit_geometry::Point;

use super::soup::Soup;
use super::text;

/// The bytes before the triangles of a binary STL file, of which the last four count them, and the bytes of each.
const STL_HEADER: usize = 84;
const STL_RECORD: usize = 50;

pub(super) fn stl(bytes: &[u8]) -> Result<Soup, String> {
    // A binary file may also begin with "solid", so the two are told apart by what follows.
    let words = text(bytes);
    let is_text = !words.contains('\0');
    let scene = if is_text {
        // The parser wants keywords in lower case, and a name in ASCII after each "solid".
        let unnamed = |line| ["solid a", "endsolid a"].into_iter().find(|plain| begins_alike(line, plain));
        let lines: Vec<&str> = words.split(['\n', '\r']).map(|line| unnamed(line).unwrap_or(line)).collect();
        if !lines.contains(&"solid a") {
            return Err("it is text, but has no line that begins with \"solid\"".into());
        }
        mesh_loader::stl::from_slice(lines.join("\n").to_ascii_lowercase().as_bytes())
    } else {
        mesh_loader::stl::from_slice(&stl_records(bytes)?)
    };
    let corners = scene.map_err(|error| error.to_string())?.meshes.into_iter().flat_map(|mesh| mesh.vertices);
    let points: Vec<Point> = corners.map(|corner| corner.map(f64::from).into()).collect();
    let (count, mut soup) = (points.len() as u32, Soup::over(points));
    (0..count).step_by(3).try_for_each(|first| soup.add_face(&[first, first + 1, first + 2]))?;
    Ok(soup)
}

/// Whether a line begins with the first word of `plain`, in any letter case.
fn begins_alike(line: &str, plain: &str) -> bool {
    let [word, keyword] = [line, plain].map(|text| text.split_whitespace().next().unwrap_or_default());
    word.eq_ignore_ascii_case(keyword)
}

/// A binary file with a blank header, and with all the triangles that it counts. A count of zero is not believed.
fn stl_records(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let (header, records) = bytes.split_first_chunk::<STL_HEADER>().ok_or("it ends within its header")?;
    let counted = header.last_chunk().map_or(0, |&count| u32::from_le_bytes(count)) as usize;
    let held = records.len() / STL_RECORD;
    if counted > held {
        return Err(format!("it is cut short: it counts {counted} triangles, but holds {held}"));
    }
    Ok([&[0; STL_HEADER], &records[..STL_RECORD * if counted == 0 { held } else { counted }]].concat())
}

pub(super) fn obj(bytes: &[u8]) -> Result<Soup, String> {
    let options = tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    // Only points and faces matter, so a fault in a normal or a material is none.
    let shape: String =
        text(bytes).replace("\\\r\n", " ").replace("\\\n", " ").split(['\n', '\r']).map(obj_shape).collect();
    let loaded = tobj::load_obj_buf(&mut shape.as_bytes(), &options, |_| Ok(Default::default()));
    let mut soup = Soup::default();
    for tobj::Model { mesh, .. } in loaded.map_err(|error| error.to_string())?.0 {
        let mut part = Soup::over(mesh.positions.chunks_exact(3).map(Point::from_slice).collect());
        let (mut arities, mut rest) = (mesh.face_arities.iter(), &mesh.indices[..]);
        while let Some((face, after)) = rest.split_at_checked(arities.next().map_or(3, |&arity| arity as usize)) {
            part.add_face(face)?;
            rest = after;
        }
        soup.add_part(&part, &Matrix4::identity())?;
    }
    Ok(soup)
}

/// What a line says of a point or of the corners of a face.
fn obj_shape(line: &str) -> String {
    let words = line.split('#').next().unwrap_or_default().split_whitespace();
    let words: Vec<&str> = words.filter_map(|word| word.split('/').next()).collect();
    match words.first() {
        Some(&"v") => words[..words.len().min(4)].join(" ") + "\n",
        Some(&"f") => words.join(" ") + "\n",
        _ => String::new(),
    }
}

/// What an element of a PLY file says of a point or a face.
struct PlyElement {
    place: [Option<f64>; 3],
    corners: Option<Vec<u32>>,
}

impl PropertyAccess for PlyElement {
    fn new() -> Self {
        Self { place: [None; 3], corners: None }
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let number = match property {
            Property::Double(number) => Some(number),
            ref other => other.to_f32_lossy().map(f64::from),
        };
        match name {
            "x" => self.place[0] = number,
            "y" => self.place[1] = number,
            "z" => self.place[2] = number,
            "vertex_indices" | "vertex_index" => self.corners = property.to_u32_list(),
            _ => return PropertyAccessResult::Ignored,
        }
        PropertyAccessResult::Set
    }
}

/// A message without the parser's own, which quotes bytes and its grammar.
fn ply_fault(error: &ParseError, part: &str) -> String {
    match (error.kind(), error.line()) {
        (std::io::ErrorKind::UnexpectedEof, _) => format!("it is cut short within {part}"),
        (_, Some(line)) => format!("line {line} is not valid in {part}"),
        (_, None) => format!("{part} is not valid"),
    }
}

pub(super) fn ply(bytes: &[u8]) -> Result<Soup, String> {
    let (parser, mut reader) = (Parser::<PlyElement>::new(), Reader::new(bytes));
    let header = parser.read_header(&mut reader).map_err(|error| ply_fault(&error, "its header"))?;
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for (name, kind) in header.elements.iter().filter(|(_, kind)| !kind.properties.is_empty()) {
        if kind.count > super::soup::MOST_POINTS {
            return Err(format!("it counts {} of {name:?}, which is too many", kind.count));
        }
        let elements = parser.read_payload_for_element(&mut reader, kind, &header);
        for element in elements.map_err(|error| ply_fault(&error, &format!("a {name:?}")))? {
            match (name.as_str(), element.place) {
                ("vertex", [Some(x), Some(y), Some(z)]) => points.push(Point::new(x, y, z)),
                ("vertex", _) => return Err("a vertex lacks x, y or z".into()),
                ("face", _) => faces.push(element.corners.ok_or("a face has no valid vertex_indices")?),
                _ => {}
            }
        }
    }
    let mut soup = Soup::over(points);
    faces.iter().try_for_each(|face| soup.add_face(face))?;
    Ok(soup)
}
