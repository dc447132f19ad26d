//! Binary glTF 2.0: the meshes that the nodes of the default scene place.

use gltf::binary::Glb;
use gltf_json::accessor::{ComponentType, Type};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::{self, Valid};
use gltf_json::{Accessor, Index, Node, Root};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use sweepkit_geometry::Point;

use super::MILLIMETRES_PER_METRE;
use super::soup::{Soup, Y_UP_TO_Z_UP};

/// The bytes of a file's header, of which the last four give its length.
const HEADER: usize = 12;

/// Extensions that change where the triangles are.
const UNSUPPORTED: [&str; 5] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "EXT_mesh_gpu_instancing",
];

struct Asset<'a> {
    root: Root,
    binary: &'a [u8],
}

pub(super) fn read(bytes: &[u8]) -> Result<Soup, String> {
    let length = bytes.first_chunk::<HEADER>().and_then(|header| header.last_chunk());
    if length.is_none_or(|&length| (u32::from_le_bytes(length) as usize) < HEADER) {
        return Err("its header is broken".into());
    }
    let chunks = Glb::from_slice(bytes).map_err(|error| error.to_string())?;
    let root = Root::from_slice(&chunks.json).map_err(|error| error.to_string())?;
    if let Some(name) = root.extensions_used.iter().find(|name| UNSUPPORTED.contains(&name.as_str())) {
        return Err(format!("it uses the extension {name}, which is not supported: export it without"));
    }
    let asset = Asset { root, binary: chunks.bin.as_deref().unwrap_or_default() };
    let scene = item(&asset.root.scenes, asset.root.scene.unwrap_or(Index::new(0)), "scene")?;
    let (mut soup, map) = (Soup::default(), Y_UP_TO_Z_UP * Matrix4::new_scaling(MILLIMETRES_PER_METRE));
    scene.nodes.iter().try_for_each(|&node| asset.place(node, &map, 0, &mut soup))?;
    Ok(soup)
}

fn item<'a, T>(list: &'a [T], index: Index<T>, kind: &str) -> Result<&'a T, String> {
    list.get(index.value()).ok_or_else(|| format!("it has no {kind} {}", index.value()))
}

fn transform(node: &Node) -> Matrix4<f64> {
    if let Some(columns) = node.matrix {
        return Matrix4::from_column_slice(&columns.map(f64::from));
    }
    let turn = UnitQuaternion::new_normalize(Quaternion::from(node.rotation.unwrap_or_default().0.map(f64::from)));
    Matrix4::new_translation(&node.translation.unwrap_or_default().map(f64::from).into())
        * turn.to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&node.scale.unwrap_or([1.0; 3]).map(f64::from).into())
}

impl Asset<'_> {
    fn place(&self, node: Index<Node>, outer: &Matrix4<f64>, depth: usize, soup: &mut Soup) -> Result<(), String> {
        soup.enter_node(depth)?;
        let node = item(&self.root.nodes, node, "node")?;
        let map = outer * transform(node);
        if let Some(mesh) = node.mesh {
            let mesh = item(&self.root.meshes, mesh, "mesh")?;
            let mut weights = node.weights.iter().chain(&mesh.weights).take(1).flatten();
            if node.skin.is_some() || weights.any(|&weight| weight != 0.0) {
                return Err("a mesh is deformed by a skin or by morph targets, which is not supported".into());
            }
            for primitive in &mesh.primitives {
                soup.enter_node(depth)?;
                soup.add_part(&self.primitive(primitive)?, &map)?;
            }
        }
        node.children.iter().flatten().try_for_each(|&child| self.place(child, &map, depth + 1, soup))
    }

    fn primitive(&self, primitive: &Primitive) -> Result<Soup, String> {
        let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else {
            return Ok(Soup::default());
        };
        let float = |bytes: &[u8]| bytes.try_into().map_or(f64::NAN, |bytes| f32::from_le_bytes(bytes).into());
        let point = |bytes: &[u8]| Point::new(float(&bytes[..4]), float(&bytes[4..8]), float(&bytes[8..]));
        let points: Vec<Point> = self.elements(positions, Type::Vec3)?.map(point).collect();
        let whole = |bytes: &[u8]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte));
        let corners: Vec<u32> = match primitive.indices {
            Some(indices) => self.elements(indices, Type::Scalar)?.map(whole).collect(),
            None => (0..points.len() as u32).collect(),
        };
        let mut soup = Soup::over(points);
        match primitive.mode {
            Valid(Mode::Triangles) => corners.chunks_exact(3).try_for_each(|face| soup.add_face(face))?,
            Valid(Mode::TriangleStrip) => soup.add_strip(&corners)?,
            Valid(Mode::TriangleFan) => soup.add_fan(&corners)?,
            Valid(_) => {}
            Checked::Invalid => return Err("a primitive has an unknown mode".into()),
        }
        Ok(soup)
    }

    /// The bytes of each element of an accessor: three floats for a vector, or an unsigned number for a scalar.
    fn elements(&self, index: Index<Accessor>, shape: Type) -> Result<impl Iterator<Item = &[u8]>, String> {
        use ComponentType::{F32, U8, U16, U32};
        let accessor = item(&self.root.accessors, index, "accessor")?;
        let fault = |what: &str| format!("accessor {} {what}", index.value());
        let component = if let Valid(component) = accessor.component_type { Some(component.0) } else { None };
        let size = match (accessor.type_ == Valid(shape), shape, component) {
            (true, Type::Vec3, Some(F32)) => 3 * F32.size(),
            (true, Type::Scalar, Some(whole @ (U8 | U16 | U32))) => whole.size(),
            _ => return Err(fault("has the wrong type")),
        };
        let view = accessor.buffer_view.filter(|_| accessor.sparse.is_none());
        let view = view.ok_or_else(|| fault("is sparse, which is not supported"))?;
        let view = item(&self.root.buffer_views, view, "buffer view")?;
        if item(&self.root.buffers, view.buffer, "buffer")?.uri.is_some() {
            return Err(fault("has its data outside the binary chunk"));
        }
        let [start, offset] = [view.byte_offset, accessor.byte_offset].map(|at| at.unwrap_or_default().0 as usize);
        let bytes = self.binary.get(start..).and_then(|rest| rest.get(offset..view.byte_length.0 as usize));
        let (bytes, count) = (bytes.unwrap_or_default(), accessor.count.0 as usize);
        let stride = view.byte_stride.map_or(size, |stride| stride.0.max(size));
        if count > bytes.windows(size).step_by(stride).len() {
            return Err(fault("reaches past the end of its data"));
        }
        Ok(bytes.windows(size).step_by(stride).take(count))
    }
}
