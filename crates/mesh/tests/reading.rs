//! Mesh files of each format, sound and broken.

use std::io::{Cursor, Write};

use sweepkit_brep::shapes;
use sweepkit_geometry::{Aabb, Point};
use sweepkit_mesh::MeshFormat::{Collada, Glb, Obj, Ply, Stl, ThreeMf};
use sweepkit_mesh::{Mesh, MeshFormat};

/// A corner of a box with sides 1, 2 and 3, whose volume is 1.
const POINTS: [&str; 4] = ["0 0 0", "1 0 0", "0 2 0", "0 0 3"];
const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

fn assert_shape(bytes: impl AsRef<[u8]>, format: MeshFormat, volume: f64, [min, max]: [[f64; 3]; 2]) {
    let mesh = Mesh::parse(bytes.as_ref(), format).unwrap();
    let bounds = Aabb::of(mesh.points());
    assert!((mesh.volume() - volume).abs() < 1e-5 * volume, "{format}: {}", mesh.volume());
    assert!((bounds.min - Point::from(min)).norm() + (bounds.max - Point::from(max)).norm() < 1e-4, "{bounds:?}");
}

fn refusal(bytes: impl AsRef<[u8]>, format: MeshFormat) -> String {
    Mesh::parse(bytes.as_ref(), format).unwrap_err().to_string()
}

fn written() -> [(Vec<u8>, MeshFormat); 4] {
    let mesh = Mesh::of(&shapes::cuboid([2.0, 4.0, 6.0]).unwrap(), 0.01).unwrap();
    let mut files = [Stl, Obj, Glb, ThreeMf].map(|format| (Vec::new(), format));
    mesh.write_stl(&mut files[0].0).unwrap();
    mesh.write_obj(&mut files[1].0).unwrap();
    mesh.write_glb(&mut files[2].0).unwrap();
    mesh.write_3mf(&mut files[3].0).unwrap();
    files
}

fn text_stl() -> String {
    let facet = |face: [usize; 3]| {
        let corners = face.map(|at| format!("vertex {}\n", POINTS[at])).concat();
        format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n")
    };
    format!("solid Gehäuse\n{}endsolid Gehäuse\n", FACES.map(facet).concat())
}

fn ply_header(encoding: &str) -> String {
    let vertex = "element vertex 4\nproperty float x\nproperty float y\nproperty float z";
    format!(
        "ply\nformat {encoding} 1.0\n{vertex}\nelement face 4\nproperty list uchar uchar vertex_indices\nend_header\n"
    )
}

fn text_ply() -> String {
    ply_header("ascii") + &POINTS.join("\n") + &FACES.map(|[a, b, c]| format!("\n3 {a} {b} {c}")).concat() + "\n"
}

fn binary_ply() -> Vec<u8> {
    let numbers =
        POINTS.iter().flat_map(|point| point.split(' ')).flat_map(|x| x.parse::<f32>().unwrap().to_be_bytes());
    let faces = FACES.iter().flat_map(|&[a, b, c]| [3, a as u8, b as u8, c as u8]);
    ply_header("binary_big_endian").bytes().chain(numbers).chain(faces).collect()
}

fn collada(up: &str, nodes: &str) -> String {
    let (points, corners) = (POINTS.join(" "), FACES.concat().iter().map(|at| format!("9 {at} ")).collect::<String>());
    format!(
        r##"<COLLADA><asset><unit meter="0.01"/><up_axis>{up}</up_axis></asset><library_geometries><geometry id="g"><mesh>
        <source id="s"><float_array id="a">{points}</float_array>
        <technique_common><accessor source="#a" count="4" stride="3"/></technique_common></source>
        <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
        <polylist><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>
        <vcount>3 3 3 3</vcount><p>{corners}</p></polylist></mesh></geometry></library_geometries>
        <library_nodes><node id="part"><instance_geometry url="#g"/></node></library_nodes>
        <library_visual_scenes><visual_scene id="all"><node id="top">{nodes}</node></visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url="#all"/></scene></COLLADA>"##
    )
}

fn package(parts: &[(&str, &str)]) -> Vec<u8> {
    let start = r#"<Relationships><Relationship Target="/3D/a.model"
        Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts.iter().chain(&[("_rels/.rels", start)]) {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn three_mf(components: &str) -> Vec<u8> {
    let vertices =
        [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]].map(|[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>"));
    let triangles = FACES.map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>")).concat();
    let mesh = format!("<mesh><vertices>{}</vertices><triangles>{triangles}</triangles></mesh>", vertices.concat());
    let part = format!("<model unit='centimeter'><resources><object id='1'>{mesh}</object></resources></model>");
    let root = format!(
        "<model unit='centimeter' requiredextensions='p'
        xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06'>
        <resources><object id='2'><components>{components}</components></object></resources>
        <build><item objectid='2' transform='0 1 0 -1 0 0 0 0 1 0 0 5'/></build></model>"
    );
    package(&[("3D/a.model", &root), ("3D/b.model", &part)])
}

#[test]
fn written_files_are_read_back() {
    for (bytes, format) in written() {
        assert_shape(bytes, format, 48.0, [[-1.0, -2.0, -3.0], [1.0, 2.0, 3.0]]);
    }
}

#[test]
fn stl_and_ply_are_read_as_people_save_them() {
    let bounds = [[0.0; 3], [1.0, 2.0, 3.0]];
    let stl = text_stl();
    for text in
        [stl.to_uppercase(), format!("\u{feff}{stl}"), stl.replace('\n', "\r\n"), stl.replace(" Gehäuse", ""), stl]
    {
        assert_shape(text, Stl, 1.0, bounds);
    }
    for bytes in [text_ply().into_bytes(), text_ply().replace('\n', "\r\n").into_bytes(), binary_ply()] {
        assert_shape(bytes, Ply, 1.0, bounds);
    }
    let mut binary = written()[0].0.clone();
    binary[..12].copy_from_slice(b"solid part \n");
    assert_eq!(Mesh::parse(&binary, Stl).unwrap().triangles().len(), 12);
    assert!(refusal(&binary[..84 + 50 * 11], Stl).contains("counts 12 triangles, but holds 11"));
}

#[test]
fn a_face_that_is_not_convex_is_covered_once() {
    let obj = "mtllib none.mtl\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1/1/1 2//2 3 4 -2 -1 # an L";
    assert_eq!(Mesh::parse(obj.as_bytes(), Obj).unwrap().area(), 3.0);
}

#[test]
fn collada_nodes_place_and_mirror_their_parts() {
    let part = r##"<instance_node url="#part"/>"##;
    let nodes =
        format!("<translate>5 0 0</translate><rotate>0 0 1 90</rotate>{part}<node><scale>1 1 -1</scale>{part}</node>");
    assert_shape(collada("Z_UP", &nodes), Collada, 2000.0, [[30.0, 0.0, -30.0], [50.0, 10.0, 30.0]]);
    assert_shape(collada("Y_UP", part), Collada, 1000.0, [[0.0, -30.0, 0.0], [10.0, 0.0, 20.0]]);
    assert_shape(collada("X_UP", part), Collada, 1000.0, [[-20.0, -30.0, 0.0], [0.0, 0.0, 10.0]]);
    assert!(refusal(collada("Z_UP", r##"<instance_node url="#top"/>"##), Collada).contains("hold themselves"));
    assert!(
        refusal(collada("Z_UP", &("<node>".repeat(100_000) + &"</node>".repeat(100_000))), Collada).contains("deep")
    );
}

#[test]
fn components_of_a_3mf_file_are_placed_and_mirrored() {
    let mirrored = "<component objectid='1' p:path='/3D/b.model' transform='-1 0 0 0 1 0 0 0 1 0 0 0'/>";
    assert_shape(three_mf(mirrored), ThreeMf, 1000.0, [[-20.0, -10.0, 50.0], [0.0, 0.0, 80.0]]);
    assert!(refusal(three_mf("<component objectid='2'/>"), ThreeMf).contains("hold themselves"));
}

#[test]
fn a_3mf_file_that_unpacks_to_too_much_is_refused() {
    for (size, why) in [(3_000_000_000_u32, "more than 256 MiB"), (10, "more than it says")] {
        let mut bytes = package(&[("3D/a.model", &" ".repeat(1 << 20))]);
        let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        assert!(refusal(&bytes, ThreeMf).contains(why), "{}", refusal(&bytes, ThreeMf));
    }
}

#[test]
fn broken_files_give_an_error_or_a_closed_mesh() {
    let dae = collada("Z_UP", r##"<instance_node url="#part"/>"##);
    let texts =
        [(text_stl(), Stl), (text_ply(), Ply), (dae, Collada)].map(|(text, format)| (text.into_bytes(), format));
    let mut random = fastrand::Rng::with_seed(2);
    for (sound, format) in written().into_iter().chain(texts).chain([(binary_ply(), Ply)]) {
        let mut refused = 0;
        for _ in 0..2000 {
            let (mut bytes, at) = (sound.clone(), random.usize(..sound.len()));
            match random.u8(..4) {
                0 => bytes.truncate(at),
                1 => bytes[at] = random.u8(..),
                2 => bytes[at] = random.u8(b'0'..=b'9'),
                _ => drop(bytes.splice(at..at, *b"99999999999")),
            }
            match Mesh::parse(&bytes, format).and_then(|mesh| mesh.mended()) {
                Ok((mesh, _)) => assert!(mesh.volume() > 0.0),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 300, "{format}: {refused}");
    }
}
