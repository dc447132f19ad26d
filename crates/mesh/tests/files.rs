//! Meshes against closed forms, and their files read back.

use std::collections::HashMap;
use std::f64::consts::PI;

use sweepkit_brep::shapes;
use sweepkit_geometry::{Point, Pose};
use sweepkit_mesh::Mesh;

fn block() -> Mesh {
    Mesh::of(&shapes::cuboid([2.0, 3.0, 4.0]).unwrap(), 0.01).unwrap()
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap())
}

fn point(bytes: &[u8], at: usize) -> Point {
    [0, 4, 8].map(|offset| f64::from(f32::from_bits(word(bytes, at + offset)))).into()
}

/// The mesh as a reader of its STL file sees it.
fn through_stl(mesh: &Mesh) -> Mesh {
    let bytes = written(|out| mesh.write_stl(out));
    let (mut points, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |point: Point| {
        *numbers.entry(point.map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
            points.push(point);
            points.len() as u32 - 1
        })
    };
    let triangles: Vec<_> =
        bytes[84..].chunks(50).map(|record| [12, 24, 36].map(|at| number(point(record, at)))).collect();
    assert_eq!(triangles.len(), word(&bytes, 80) as usize);
    Mesh::new(points, triangles, mesh.groups().to_vec()).unwrap()
}

#[test]
fn measures_agree_with_closed_forms() {
    assert!((block().volume() - 24.0).abs() < 1e-12 && (block().area() - 52.0).abs() < 1e-12);
    assert_eq!(block().genus(), Some(0));
    let ring = Mesh::of(&shapes::torus(15.0, 5.0).unwrap(), 0.01).unwrap();
    assert!((ring.volume() - 750.0 * PI * PI).abs() < 0.01 * ring.area());
    assert_eq!(ring.genus(), Some(1));
}

#[test]
fn a_missing_or_turned_triangle_is_a_leak() {
    let (block, mut turned) = (block(), block().triangles().to_vec());
    turned[0].reverse();
    for triangles in [turned, block.triangles()[1..].to_vec(), Vec::new()] {
        let groups = vec![0; triangles.len()];
        let mesh = Mesh::new(block.points().to_vec(), triangles, groups).unwrap();
        assert!(!mesh.is_watertight() && mesh.genus().is_none());
    }
}

#[test]
fn nonsense_is_refused() {
    let ball = shapes::sphere(10.0).unwrap();
    let cases = [
        (Mesh::of(&ball, f64::NAN), "above zero"),
        (Mesh::of(&ball, 1e-9), "more than 20000000 triangles"),
        (Mesh::new(vec![Point::origin()], vec![[0, 0, 1]], vec![0]), "uses point 1"),
        (Mesh::new(vec![Point::origin()], vec![], vec![0]), "groups"),
        (Mesh::new(vec![Point::new(1e300, 0.0, 0.0)], vec![], vec![]), "not finite"),
    ];
    for (result, words) in cases {
        assert!(result.unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn stl_stays_manifold_where_points_round_together() {
    let mut random = fastrand::Rng::with_seed(1);
    for reach in [0.0, 10.0, 1e4, 16_384.0] {
        for solid in [shapes::cylinder(5.0, 1e-5), shapes::rounded_box([9.0, 8.0, 7.0], 1e-4), shapes::torus(3.0, 1.0)]
        {
            let pose = Pose::new([reach, -reach, reach].into(), [random.f64(), random.f64(), 0.0].into());
            let mesh = Mesh::of(&solid.unwrap().transformed(&pose), 0.01).unwrap();
            let read = through_stl(&mesh);
            assert_eq!(read.genus().unwrap(), mesh.genus().unwrap());
            for (&before, &after) in mesh.triangles().as_flattened().iter().zip(read.triangles().as_flattened()) {
                assert!(
                    (mesh.points()[before as usize] - read.points()[after as usize]).norm() < 5e-7 * (reach + 10.0)
                );
            }
        }
    }
}

#[test]
fn stl_refuses_a_mesh_that_single_precision_cannot_hold() {
    let speck = shapes::sphere(1e-3).unwrap().transformed(&Pose::translation(1e5, 0.0, 0.0));
    let error = Mesh::of(&speck, 2e-7).unwrap().write_stl(Vec::new()).unwrap_err();
    assert!(error.to_string().contains("too fine for STL"));
}

#[test]
fn obj_keeps_points_and_groups_exactly() {
    let mesh = Mesh::of(&shapes::cone(3.0, 1.0, 2.0).unwrap(), 0.1).unwrap();
    let (mut points, mut triangles, mut groups, mut group) = (vec![], vec![], vec![], 0);
    for line in String::from_utf8(written(|out| mesh.write_obj(out))).unwrap().lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["v", x, y, z] => points.push([x, y, z].map(|x| x.parse::<f64>().unwrap()).into()),
            ["g", name] => group = name["group_".len()..].parse().unwrap(),
            ["f", a, b, c] => {
                triangles.push([a, b, c].map(|index| index.parse::<u32>().unwrap() - 1));
                groups.push(group);
            }
            _ => assert!(line.starts_with('#')),
        }
    }
    assert_eq!(Mesh::new(points, triangles, groups).unwrap(), mesh);
}

#[test]
fn glb_has_a_coloured_primitive_for_each_group() {
    let (points, triangles) = (block().points().to_vec(), block().triangles().to_vec());
    let groups = block().groups().iter().map(|face| face % 2).collect();
    let mesh = Mesh::new(points, triangles, groups).unwrap().with_colors(vec![[255, 0, 0]]);
    let bytes = written(|out| mesh.write_glb(out));
    assert_eq!((&bytes[..4], word(&bytes, 8) as usize), (&b"glTF"[..], bytes.len()));
    let (json, binary) = bytes[20..].split_at(word(&bytes, 12) as usize);
    let json: serde_json::Value = serde_json::from_slice(json).unwrap();
    assert_eq!(json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"][0], 1.0);
    let number = |value: &serde_json::Value| value.as_u64().unwrap() as usize;
    let array = |accessor: &serde_json::Value| {
        let view = &json["bufferViews"][number(&json["accessors"][number(accessor)]["bufferView"])];
        &binary[8 + number(&view["byteOffset"])..][..number(&view["byteLength"])]
    };
    let (primitives, mut volume) = (json["meshes"][0]["primitives"].as_array().unwrap(), 0.0);
    for primitive in primitives {
        for triangle in array(&primitive["indices"]).chunks(12) {
            let [a, b, c] = [0, 4, 8]
                .map(|at| point(array(&primitive["attributes"]["POSITION"]), 12 * word(triangle, at) as usize));
            volume += a.coords.dot(&b.coords.cross(&c.coords)) / 6.0;
        }
    }
    assert_eq!((primitives.len(), volume), (2, 24.0));
}

#[test]
fn glb_is_valid_and_keeps_its_precision_far_from_the_origin() {
    let far = Pose::translation(1_234_567.891, -7_654_321.123, 55_555.555);
    let mesh = Mesh::of(&shapes::cuboid([2.0, 3.0, 4.0]).unwrap().transformed(&far), 0.01).unwrap();
    let bytes = written(|out| mesh.write_glb(out));
    let binary = gltf::Gltf::from_slice(&bytes).unwrap().blob.unwrap();
    let json: serde_json::Value = serde_json::from_slice(&bytes[20..][..word(&bytes, 12) as usize]).unwrap();
    let [x, y, z] = [0, 1, 2].map(|axis| 1000.0 * json["nodes"][0]["translation"][axis].as_f64().unwrap());
    let first = Point::new(x, -z, y) + point(&binary, 0).coords;
    assert!(mesh.points().iter().any(|point| (point - first).norm() < 1e-6), "{first}");
}

#[test]
fn three_mf_is_an_archive_with_the_model_and_its_colours() {
    let bytes = written(|out| block().with_colors(vec![[1, 2, 255]]).write_3mf(out));
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&bytes)).unwrap();
    let mut files = HashMap::new();
    for index in 0..archive.len() {
        let file = archive.by_index(index).unwrap();
        assert!(file.compressed_size() < file.size(), "{} is not compressed", file.name());
        assert_eq!(file.last_modified().unwrap().year(), 1980);
        files.insert(file.name().to_owned(), std::io::read_to_string(file).unwrap());
    }
    assert!(files["_rels/.rels"].contains("/3D/3dmodel.model") && files.contains_key("[Content_Types].xml"));
    let count = |text: &str| files["3D/3dmodel.model"].matches(text).count();
    assert_eq!(["<vertex ", "<triangle ", "<base ", "#0102FF"].map(count), [8, 12, 6, 1]);
}

#[test]
fn a_mesh_goes_through_serde_and_is_checked_on_the_way_in() {
    let mesh =
        Mesh::of(&sweepkit_brep::shapes::cuboid([1.0, 2.0, 3.0]).unwrap(), 0.1).unwrap().with_colors(vec![[1, 2, 3]]);
    let mut value = serde_json::to_value(&mesh).unwrap();
    assert_eq!(serde_json::from_value::<Mesh>(value.clone()).unwrap(), mesh);
    value["triangles"][0][0] = 99.into();
    assert!(serde_json::from_value::<Mesh>(value).unwrap_err().to_string().contains("uses point 99"));
}
