//! Binary glTF 2.0.

use std::f32::consts::FRAC_1_SQRT_2;
use std::io::{self, Write};

use gltf::binary::{Glb, Header};
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::scene::UnitQuaternion;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Index, Material, Node, Root, Scene};
use nalgebra::Vector3;
use rustc_hash::FxHashMap;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::Mesh;

/// glTF is in metres, with y up.
const MILLIMETRES_PER_METRE: f64 = 1000.0;
const Z_UP_TO_Y_UP: UnitQuaternion = UnitQuaternion([-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]);

/// The most bytes that the headers of a file and the padding of its chunks take.
const FRAMING: usize = 34;

/// The two chunks of a file.
#[derive(Default)]
struct Chunks {
    root: Root,
    binary: Vec<u8>,
}

impl Chunks {
    /// Appends the bytes of an array, and describes them as whole numbers.
    fn append(&mut self, words: impl Iterator<Item = u32>, target: Target) -> Accessor {
        let offset = self.binary.len();
        self.binary.extend(words.flat_map(u32::to_le_bytes));
        let length = self.binary.len() - offset;
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_length: length.into(),
            byte_offset: Some(offset.into()),
            byte_stride: None,
            target: Some(Valid(target)),
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: (length / size_of::<u32>()).into(),
            component_type: Valid(GenericComponentType(ComponentType::U32)),
            type_: Valid(Type::Scalar),
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        }
    }

    fn add_indices(&mut self, indices: Vec<u32>) -> Index<Accessor> {
        let accessor = self.append(indices.into_iter(), Target::ElementArrayBuffer);
        self.root.push(accessor)
    }

    fn add_vectors(&mut self, vectors: &[Vector3<f32>]) -> Index<Accessor> {
        let extent = Aabb::of(vectors.iter().map(|vector| Point::from(vector.cast::<f64>())));
        let [min, max] = [extent.min, extent.max].map(|corner| Some(corner.coords.as_slice().into()));
        let accessor = Accessor {
            count: vectors.len().into(),
            component_type: Valid(GenericComponentType(ComponentType::F32)),
            type_: Valid(Type::Vec3),
            min,
            max,
            ..self.append(vectors.iter().flatten().map(|x| x.to_bits()), Target::ArrayBuffer)
        };
        self.root.push(accessor)
    }

    /// Writes a scene of one mesh, whose origin lies at `translation`.
    fn write(self, primitives: Vec<Primitive>, translation: [f32; 3], mut out: impl Write) -> io::Result<()> {
        let Self { mut root, binary } = self;
        let mesh =
            gltf_json::Mesh { primitives, weights: None, name: None, extensions: None, extras: Default::default() };
        let node = Node {
            mesh: Some(root.push(mesh)),
            translation: Some(translation),
            rotation: Some(Z_UP_TO_Y_UP),
            scale: Some([MILLIMETRES_PER_METRE.recip() as f32; 3]),
            ..Node::default()
        };
        let nodes = vec![root.push(node)];
        root.scene = Some(root.push(Scene { nodes, name: None, extensions: None, extras: Default::default() }));
        let byte_length = binary.len().into();
        root.push(Buffer { byte_length, uri: None, name: None, extensions: None, extras: Default::default() });
        root.asset.generator = Some("sweepkit".to_owned());

        let json = root.to_vec()?;
        let length = u32::try_from(FRAMING + json.len() + binary.len())
            .map_err(|_| io::Error::other("the mesh is too large for a GLB file"))?;
        let header = Header { magic: *b"glTF", version: 2, length };
        let file = Glb { header, json: json.into(), bin: Some(binary.into()) };
        file.to_writer(&mut out).map_err(io::Error::other)?;
        out.flush()
    }
}

impl Mesh {
    /// Writes a GLB file, with a primitive and a material for each group. Shading is smooth within a group.
    ///
    /// # Errors
    ///
    /// If writing fails, the mesh has no triangles, or the file would pass 4 GB.
    pub fn write_glb(&self, out: impl Write) -> io::Result<()> {
        if self.triangles().is_empty() {
            return Err(io::Error::other("a GLB file cannot hold a mesh without triangles"));
        }
        let metres = Aabb::of(self.points()).center().map(|x| (x / MILLIMETRES_PER_METRE) as f32);
        // Points are given from the centre as the file spells it, so that its rounding moves none of them.
        let center = metres.map(|x| x.to_string().parse().unwrap_or(f64::from(x)) * MILLIMETRES_PER_METRE);
        let (mut chunks, mut primitives) = (Chunks::default(), Vec::new());
        for (group, triangles) in self.grouped() {
            let material = chunks.root.push(material(group, self.color(group)));
            primitives.push(self.primitive(&triangles, center, material, &mut chunks));
        }
        chunks.write(primitives, [metres.x, metres.z, -metres.y], out)
    }

    fn primitive(
        &self,
        triangles: &[[u32; 3]],
        center: Point,
        material: Index<Material>,
        chunks: &mut Chunks,
    ) -> Primitive {
        let (mut numbers, mut positions, mut normals) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut indices = Vec::with_capacity(3 * triangles.len());
        for &triangle in triangles {
            let area = self.area_vector(triangle);
            for point in triangle {
                let number = *numbers.entry(point).or_insert_with(|| {
                    positions.push((self.points()[point as usize] - center).cast());
                    normals.push(Vector::zeros());
                    normals.len() - 1
                });
                normals[number] += area;
                indices.push(number as u32);
            }
        }
        let normals: Vec<_> = normals.iter().map(|sum| sum.try_normalize(0.0).unwrap_or(Vector::z()).cast()).collect();
        let [position, normal] = [positions, normals].map(|vectors| chunks.add_vectors(&vectors));
        Primitive {
            attributes: [(Valid(Semantic::Positions), position), (Valid(Semantic::Normals), normal)].into(),
            indices: Some(chunks.add_indices(indices)),
            material: Some(material),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: Default::default(),
        }
    }
}

fn material(group: u32, color: [u8; 3]) -> Material {
    // The transfer function of sRGB.
    let linear = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
    let [red, green, blue] = color.map(|channel| linear(f64::from(channel) / 255.0) as f32);
    let pbr_metallic_roughness = PbrMetallicRoughness {
        base_color_factor: PbrBaseColorFactor([red, green, blue, 1.0]),
        metallic_factor: StrengthFactor(0.0),
        roughness_factor: StrengthFactor(0.6),
        ..Default::default()
    };
    Material { name: Some(format!("group_{group}")), pbr_metallic_roughness, ..Default::default() }
}
