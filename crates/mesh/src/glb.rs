//! Binary glTF 2.0.

use std::f64::consts::FRAC_1_SQRT_2;
use std::io::{self, Write};

use nalgebra::Vector3;
use rustc_hash::FxHashMap;
use sweepkit_geometry::{Aabb, Point, Vector};

use crate::Mesh;

/// The codes of glTF for the types of numbers, and for what a buffer view holds.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ATTRIBUTES: u32 = 34962;
const INDICES: u32 = 34963;

/// The binary chunk, and the JSON of each of its views and accessors.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<String>,
    accessors: Vec<String>,
}

impl Buffer {
    /// Appends an array, and returns the number of its accessor.
    fn add(&mut self, words: impl Iterator<Item = u32>, target: u32, accessor: String) -> usize {
        let (offset, index) = (self.bytes.len(), self.views.len());
        self.bytes.extend(words.flat_map(u32::to_le_bytes));
        let length = self.bytes.len() - offset;
        self.views.push(format!(r#"{{"buffer":0,"byteOffset":{offset},"byteLength":{length},"target":{target}}}"#));
        self.accessors.push(format!(r#"{{"bufferView":{index},{accessor}}}"#));
        index
    }

    fn add_vectors(&mut self, vectors: &[Vector3<f32>]) -> usize {
        let extent = Aabb::of(vectors.iter().map(|vector| Point::from(vector.cast::<f64>())));
        let (count, [min, max]) = (vectors.len(), [extent.min, extent.max].map(<[f64; 3]>::from));
        let accessor = format!(r#""componentType":{FLOAT},"type":"VEC3","count":{count},"min":{min:?},"max":{max:?}"#);
        self.add(vectors.iter().flatten().map(|x| x.to_bits()), ATTRIBUTES, accessor)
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
        let center = Aabb::of(self.points()).center();
        let (mut buffer, mut primitives, mut materials) = (Buffer::default(), Vec::new(), Vec::new());
        for (group, triangles) in self.grouped() {
            primitives.push(self.primitive(&triangles, center, materials.len(), &mut buffer));
            materials.push(material(group, self.color(group)));
        }
        // glTF is in metres, with y up.
        let translation = [center.x, center.z, -center.y].map(|x| x / 1000.0);
        let rotation = [-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2];
        let members = [
            r#""asset":{"version":"2.0","generator":"sweepkit"},"scene":0,"scenes":[{"nodes":[0]}]"#.into(),
            format!(
                r#""nodes":[{{"mesh":0,"translation":{translation:?},"rotation":{rotation:?},"scale":{:?}}}]"#,
                [1e-3; 3]
            ),
            format!(r#""meshes":[{{"primitives":[{}]}}]"#, primitives.join(",")),
            format!(r#""materials":[{}]"#, materials.join(",")),
            format!(r#""accessors":[{}]"#, buffer.accessors.join(",")),
            format!(r#""bufferViews":[{}]"#, buffer.views.join(",")),
            format!(r#""buffers":[{{"byteLength":{}}}]"#, buffer.bytes.len()),
        ];
        write_chunks(out, format!("{{{}}}", members.join(",")).into_bytes(), &buffer.bytes)
    }

    fn primitive(&self, triangles: &[[u32; 3]], center: Point, material: usize, buffer: &mut Buffer) -> String {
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
        let [position, normal] = [positions, normals].map(|vectors| buffer.add_vectors(&vectors));
        let accessor = format!(r#""componentType":{UNSIGNED_INT},"type":"SCALAR","count":{}"#, indices.len());
        let indices = buffer.add(indices.into_iter(), INDICES, accessor);
        format!(
            r#"{{"attributes":{{"POSITION":{position},"NORMAL":{normal}}},"indices":{indices},"material":{material}}}"#
        )
    }
}

fn material(group: u32, color: [u8; 3]) -> String {
    let linear = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
    let [red, green, blue] = color.map(|channel| linear(f64::from(channel) / 255.0));
    let finish =
        format!(r#""baseColorFactor":[{red:.5},{green:.5},{blue:.5},1],"metallicFactor":0,"roughnessFactor":0.6"#);
    format!(r#"{{"name":"group_{group}","pbrMetallicRoughness":{{{finish}}}}}"#)
}

fn write_chunks(mut out: impl Write, mut json: Vec<u8>, binary: &[u8]) -> io::Result<()> {
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |value: usize| {
        u32::try_from(value).map(u32::to_le_bytes).map_err(|_| io::Error::other("the mesh is too large for a GLB file"))
    };
    out.write_all([*b"glTF", word(2)?, word(28 + json.len() + binary.len())?].as_flattened())?;
    for (kind, chunk) in [(b"JSON", &json[..]), (b"BIN\0", binary)] {
        out.write_all([word(chunk.len())?, *kind].as_flattened())?;
        out.write_all(chunk)?;
    }
    out.flush()
}
